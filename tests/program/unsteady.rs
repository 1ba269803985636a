//! Time-accurate runs.

use crate::support::{Scratch, Summary};

const CASE: &str =
    "cylinder --set mesh.level=6 --set time.tolerance=1e-6 --set time.average_from=0";

fn march(scratch: &Scratch, ranks: usize, out: &str, options: &str) -> Summary {
    scratch.expect(0, ranks, &format!("run {CASE} --out {out} {options}"));
    let summary = scratch.json(&format!("{out}/summary.json"));
    assert!(summary.0["status"] == "completed" && summary.0["message"].is_null());
    summary
}

#[test]
fn the_error_falls_with_the_square_of_the_time_step() {
    let scratch = Scratch::new();
    // The impulsive start is not smooth, so it is left behind first.
    march(
        &scratch,
        0,
        "start",
        "--set time.step=0.5 --set time.end=30",
    );
    let lifts = [0.1, 0.05, 0.025].map(|step| {
        let options = format!("--from start/checkpoint.h5 --set time.step={step} --set time.end=2");
        march(&scratch, 0, "out", &options).get("cl")
    });
    let order = ((lifts[0] - lifts[1]) / (lifts[1] - lifts[2])).log2();
    println!("order {order:.2}");
    assert!((1.85..2.15).contains(&order), "{order} from {lifts:?}");
}

#[test]
fn a_restart_changes_neither_the_flow_nor_its_averages_and_snapshots() {
    let scratch = Scratch::new();
    let options = "--set time.step=0.25 --set time.end=3 --set time.snapshots=1";
    let whole = march(&scratch, 0, "whole", options);
    scratch.expect(
        3,
        2,
        &format!("run {CASE} {options} --set solver.max_steps=5 --out out"),
    );
    let resumed = march(&scratch, 3, "out", &format!("{options} --resume"));
    resumed.assert_agrees(&whole, 1e-6);
    assert_eq!((resumed.get("steps"), resumed.get("time")), (12.0, 3.0));
    let mean = |summary: Summary| summary.0["averages"]["cd"].as_f64().unwrap();
    assert!((mean(resumed) - mean(whole)).abs() < 1e-5);
    assert_eq!(scratch.read("out/flow.pvd"), scratch.read("whole/flow.pvd"));
    assert_eq!(
        std::fs::read_dir(scratch.path("out/snapshots"))
            .unwrap()
            .count(),
        3
    );
}

#[test]
fn a_stable_flow_settles_on_the_steady_solution() {
    let scratch = Scratch::new();
    let case = "naca0012-laminar --set mesh.level=7 --set flow.alpha=1";
    scratch.expect(
        0,
        0,
        &format!("run {case} --set time.step=5 --set time.end=600 --out time"),
    );
    scratch
        .json("time/summary.json")
        .assert_agrees(&scratch.solve(0, case), 1e-6);
}
