//! Stopping and going on.

use std::io::{BufRead, BufReader};
use std::process::{Child, Stdio};

use crate::support::{Scratch, mpi_turn, signal, text};

const CASE: &str = "naca0012 --set mesh.level=6";

#[test]
fn a_run_stopped_on_two_ranks_finishes_on_three() {
    let scratch = Scratch::new();
    // With nothing to resume, it starts afresh.
    let whole = scratch.solve(0, &format!("{CASE} --resume"));
    scratch.expect(
        3,
        2,
        &format!("run {CASE} --set solver.max_steps=4 --out out"),
    );
    assert_eq!(scratch.json("out/summary.json").0["status"], "unconverged");

    let resumed = scratch.solve(3, &format!("{CASE} --resume"));
    resumed.assert_agrees(&whole, 1e-7);
    assert!(resumed.get("steps") <= whole.get("steps") + 3.0);
    let steps = scratch.column("out/history.csv", "step");
    assert!(
        steps
            .into_iter()
            .eq((0..=resumed.get("steps") as u32).map(f64::from))
    );

    // The residual is the same number after a restart, so nothing is left to do.
    let again = scratch.solve(0, &format!("{CASE} --resume"));
    assert_eq!(again.get("steps"), resumed.get("steps"));
    assert!((again.get("residual") / resumed.get("residual") - 1.0).abs() < 0.01);
}

#[test]
fn a_checkpoint_is_a_first_guess_for_other_conditions() {
    let scratch = Scratch::new();
    let case = "naca0012 --set mesh.level=7";
    scratch.expect(0, 0, &format!("run {case} --out ten"));
    let other = format!("{case} --set flow.alpha=8 --set flow.mach=0.2");
    let warm = scratch.solve(0, &format!("{other} --from ten/checkpoint.h5"));
    warm.assert_agrees(&scratch.solve(0, &other), 1e-7);
}

/// Starts a run that cannot end by itself soon, and returns once it has taken two steps.
fn endless_run(scratch: &Scratch, ranks: usize, options: &str) -> Child {
    let mut command = scratch.command(
        ranks,
        &format!("run {CASE} --set solver.tolerance=1e-30 --out out {options}"),
    );
    let mut child = command
        .stdout(Stdio::null())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut log = BufReader::new(child.stderr.take().unwrap())
        .lines()
        .map(Result::unwrap);
    assert!(log.any(|line| line.starts_with("    2  ")));
    std::thread::spawn(|| log.count());
    child
}

#[test]
fn a_signal_stops_the_run_with_a_checkpoint() {
    let scratch = Scratch::new();
    // Launchers pass only SIGUSR1 on and wait.
    for (ranks, name) in [(0, "TERM"), (0, "INT"), (0, "USR1"), (3, "USR1")] {
        let _turn = mpi_turn();
        let mut child = endless_run(&scratch, ranks, "");
        assert!(signal(name, child.id()));
        assert_eq!(child.wait().unwrap().code(), Some(5));
        assert_eq!(scratch.json("out/summary.json").0["status"], "interrupted");
    }
    scratch.solve(0, &format!("{CASE} --resume"));
}

#[test]
fn a_killed_run_resumes_from_its_periodic_checkpoint_and_keeps_others_out() {
    let scratch = Scratch::new();
    let mut child = endless_run(&scratch, 0, "--set output.checkpoint_seconds=0");
    let second = scratch.expect(2, 0, &format!("run {CASE} --out out"));
    assert!(text(&second.stderr).contains("another job"));
    child.kill().unwrap();
    child.wait().unwrap();
    let log = scratch
        .expect(0, 0, &format!("run {CASE} --resume --out out"))
        .stderr;
    assert!(text(&log).contains("resuming after step"));
}

#[test]
fn a_time_limit_leaves_an_unconverged_run() {
    let scratch = Scratch::new();
    scratch.expect(
        3,
        0,
        &format!("run {CASE} --set solver.max_seconds=1e-6 --out out"),
    );
    assert!(scratch.path("out/checkpoint.h5").exists());
}

#[test]
fn a_damaged_checkpoint_falls_back_to_its_predecessor() {
    let scratch = Scratch::new();
    scratch.expect(
        3,
        0,
        &format!("run {CASE} --set solver.max_steps=3 --set output.checkpoint_seconds=0 --out out"),
    );
    let mut bytes = std::fs::read(scratch.path("out/checkpoint.h5")).unwrap();
    let middle = bytes.len() / 2;
    bytes[middle] ^= 1;
    scratch.write("out/checkpoint.h5", bytes);
    let log = text(
        &scratch
            .expect(0, 0, &format!("run {CASE} --resume --out out"))
            .stderr,
    );
    assert!(
        log.contains("Falling back") && log.contains("resuming after step 2"),
        "{log}"
    );
}

#[test]
fn a_run_stopped_on_its_way_to_a_high_angle_goes_on() {
    let scratch = Scratch::new();
    let case = "naca0012 --set mesh.level=7 --set flow.alpha=15";
    scratch.expect(
        3,
        0,
        &format!("run {case} --set solver.max_steps=2 --out out"),
    );
    let stopped = scratch.json("out/summary.json");
    assert!(stopped.get("alpha") < 15.0 && stopped.0["message"].is_string());
    assert!(
        scratch
            .log(0, 0, &format!("run {case} --resume --out out"))
            .contains("resuming after step 2")
    );
    assert_eq!(scratch.json("out/summary.json").get("alpha"), 15.0);
}
