//! Sweeps, fixed lift and generated airfoils.

use crate::support::{Scratch, Summary};

const CASE: &str = "naca0012 --set mesh.level=7";

fn points(scratch: &Scratch, folder: &str) -> Vec<Summary> {
    let sweep = scratch.json(&format!("{folder}/sweep.json")).0;
    sweep["points"]
        .as_array()
        .unwrap()
        .iter()
        .cloned()
        .map(Summary)
        .collect()
}

#[test]
fn a_sweep_gives_the_cold_runs_answers_in_the_order_asked() {
    let scratch = Scratch::new();
    let sweep = format!("sweep {CASE} --set sweep.alpha=[2,-2,0,4] --set sweep.mach=[0.2,0.3]");
    scratch.expect(0, 0, &format!("{sweep} --out alone"));
    let alone = points(&scratch, "alone");
    assert!(
        alone
            .iter()
            .map(|point| point.get("alpha"))
            .eq([2.0, -2.0, 0.0, 4.0].repeat(2))
    );
    alone[1].assert_near("cl", -alone[0].get("cl"), 1e-7);
    let cold = scratch.solve(0, &format!("{CASE} --set flow.alpha=4 --set flow.mach=0.3"));
    alone[7].assert_agrees(&cold, 1e-7);
    assert!(alone[7].get("linear_iterations") < cold.get("linear_iterations"));
    assert_eq!(scratch.column("alone/sweep.csv", "mach").len(), 8);
    assert!(scratch.read("alone/report.html").contains("<svg"));

    scratch.expect(0, 3, &format!("{sweep} --set sweep.groups=2 --out groups"));
    let grouped = points(&scratch, "groups");
    assert_eq!([0, 7].map(|k| grouped[k].get("ranks")), [2.0, 1.0]);
    for (grouped, alone) in grouped.iter().zip(&alone) {
        grouped.assert_agrees(alone, 1e-7);
    }
}

#[test]
fn a_coefficient_tolerance_holds_saves_work_and_is_heeded_by_a_resumed_sweep() {
    let scratch = Scratch::new();
    let sweep = format!("sweep {CASE} --set sweep.alpha=[0,3,6,9] --resume");
    let with =
        |tolerance| format!("{sweep} --set solver.coefficient_tolerance={tolerance} --out a");
    scratch.expect(0, 0, &format!("{sweep} --out full"));
    let full = points(&scratch, "full");
    let work = |all: &[Summary]| {
        all.iter()
            .map(|one| one.get("linear_iterations"))
            .sum::<f64>()
    };
    for tolerance in [1e-5, 1e-7] {
        assert!(scratch.log(0, 2, &with(tolerance)).contains("== point"));
        let short = points(&scratch, "a");
        for (short, full) in short.iter().zip(&full) {
            short.assert_near("cd", full.get("cd"), tolerance);
            short.assert_near("cl", full.get("cl"), 10.0 * tolerance);
        }
        assert!(tolerance < 1e-5 || work(&short) < 0.7 * work(&full));
        assert!(!scratch.log(0, 0, &with(1e-5)).contains("== point"));
    }
}

#[test]
fn a_sweep_survives_a_failed_point_and_resumes() {
    let scratch = Scratch::new();
    let sweep = format!("sweep {CASE} --set sweep.alpha=[0,1,2] --out out --resume");
    std::fs::create_dir(scratch.path("out")).unwrap();
    scratch.write("out/mach0.15_alpha1", "in the way");
    scratch.expect(2, 2, &sweep);
    let statuses = || {
        points(&scratch, "out")
            .into_iter()
            .map(|point| point.0["status"].clone())
    };
    assert!(statuses().eq(["converged", "failed", "converged"]));

    std::fs::remove_file(scratch.path("out/mach0.15_alpha1")).unwrap();
    assert_eq!(scratch.log(0, 0, &sweep).matches("== point").count(), 1);
    assert!(statuses().eq(["converged"; 3]));
}

#[test]
fn a_fixed_lift_is_held_at_the_angle_that_gives_it() {
    let scratch = Scratch::new();
    let case = "naca0012 --set mesh.level=6";
    let fixed = format!("{case} --set flow.target_cl=0.8 --set flow.alpha=2");
    let trimmed = scratch.solve(0, &fixed);
    trimmed.assert_near("cl", 0.8, 1e-6);
    let plain = scratch.solve(
        0,
        &format!("{case} --set flow.alpha={}", trimmed.get("alpha")),
    );
    plain.assert_agrees(&trimmed, 1e-7);
    assert!(trimmed.get("linear_iterations") <= 1.5 * plain.get("linear_iterations"));

    scratch.expect(
        3,
        2,
        &format!("run {fixed} --set solver.max_steps=3 --out out"),
    );
    scratch
        .solve(3, &format!("{fixed} --resume"))
        .assert_near("alpha", trimmed.get("alpha"), 1e-6);
}

/// Thin-airfoil theory gives 0.11 a degree. Thickness adds to that, and friction takes it back.
#[test]
fn a_coordinate_file_gives_a_polar() {
    let scratch = Scratch::new();
    let case = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/polar.toml");
    scratch.link("polar.toml", case.as_ref());
    scratch.link(
        "section.dat",
        &std::path::Path::new(case).with_file_name("section.dat"),
    );
    scratch.expect(
        0,
        0,
        "sweep polar.toml --set mesh.level=6 --set sweep.alpha=[0,2] --out out",
    );
    let polar = points(&scratch, "out");
    polar[1].assert_near("cl", polar[0].get("cl") + 0.22, 0.015);
    let heights = scratch.column("out/mach0.2_alpha2/surface.csv", "yplus");
    assert!(heights.into_iter().all(|height| height < 1.0));
}

#[test]
fn fas_converges_to_newtons_answer() {
    let scratch = Scratch::new();
    for case in [CASE, "naca0012-euler --set mesh.level=7"] {
        let fas = scratch.solve(2, &format!("{case} --set solver.method=fas"));
        fas.assert_agrees(&scratch.solve(0, case), 1e-7);
    }
}
