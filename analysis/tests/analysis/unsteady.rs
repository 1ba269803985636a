//! Time-accurate runs, on sampled sines.

use std::f64::consts::{SQRT_2, TAU};
use std::fs;
use std::path::Path;

use edgewind_analysis::{Averages, analyse_study, report, time_averages};
use serde_json::json;

use crate::assert_close;
use crate::folders::{amend_summary, write_level};
use crate::reports::assert_sound;

const STROUHAL: f64 = 0.1643;

fn wave(time: f64) -> f64 {
    (TAU * STROUHAL * time).sin()
}

/// Samples up to time 100, in uneven steps. The drag has twice the frequency, as on a cylinder.
fn write_history(dir: &Path, mut lift: impl FnMut(f64) -> f64) {
    let mut text = String::from("step,residual,cl,cd,cm,time\n");
    for step in 1..=1000 {
        let time = 0.1 * f64::from(step) + 0.01 * f64::from(step % 2);
        let drag = 1.3 + 0.01 * wave(2.0 * time);
        text += &format!("{step},1e-6,{},{drag},{},{time}\n", lift(time), 0.5 * time);
    }
    fs::write(dir.join("history.csv"), text).unwrap();
}

fn averages(from: f64, lift: impl FnMut(f64) -> f64) -> Option<Averages> {
    let dir = tempfile::tempdir().unwrap();
    write_history(dir.path(), lift);
    time_averages(dir.path(), from).unwrap()
}

#[test]
fn a_sine_gives_its_mean_rms_and_frequency_over_whole_periods() {
    let found = averages(70.0, |t| 0.2 + 0.3 * wave(t)).unwrap();
    assert_close(found.strouhal, STROUHAL, 1e-5);
    assert_close((found.to - found.from) * STROUHAL, 4.0, 1e-4);
    assert_close(found.cl, 0.2, 1e-5);
    assert_close(found.cl_rms, 0.3 / SQRT_2, 1e-5);
    assert_close(found.cd, 1.3, 1e-6);
    assert_close(found.cd_rms, 0.01 / SQRT_2, 1e-6);
    assert_close(found.cm, 0.25 * (found.from + found.to), 1e-10);
}

#[test]
fn a_ripple_does_not_change_the_frequency() {
    let found = averages(20.0, |t| wave(t) + 0.15 * wave(13.0 * t + 3.0)).unwrap();
    assert_close(found.strouhal, STROUHAL, 1e-3);
}

#[test]
fn only_a_lasting_regular_oscillation_has_a_frequency() {
    let mut random = fastrand::Rng::with_seed(1);
    let cases = [
        ("steady", averages(50.0, |_| 0.4)),
        ("drifting", averages(50.0, |t| t)),
        ("round-off", averages(50.0, |t| 1e-13 * wave(t))),
        ("noise", averages(50.0, |_| random.f64())),
        ("odd and even", averages(50.0, |t| (5.0 * TAU * t).cos())),
        ("decaying", averages(50.0, |t| (-0.01 * t).exp() * wave(t))),
        (
            "decayed",
            averages(50.0, |t| (-0.2 * (t - 50.0)).exp() * wave(t)),
        ),
        ("stopped", averages(50.0, |t| wave(t.min(13.0 / STROUHAL)))),
        ("irregular", averages(50.0, |t| wave(0.01 * t * t))),
        ("one period", averages(88.0, wave)),
    ];
    for (name, found) in cases {
        let found = found.unwrap();
        assert_eq!((found.strouhal, found.to), (None, 100.0), "{name}");
    }
    assert_close(averages(50.0, |t| t).unwrap().cl, 75.0, 1e-10);
    assert!(averages(99.95, wave).is_none());
}

#[test]
fn a_cut_history_is_averaged_and_a_bad_one_is_named() {
    let dir = tempfile::tempdir().unwrap();
    let read = |text: &str| {
        fs::write(dir.path().join("history.csv"), text).unwrap();
        time_averages(dir.path(), 0.0).map_err(|error| error.to_string())
    };
    let start = "cl,cd,cm,time\n1,0,0,1\n3,0,0,2\n";
    for end in ["5,0,", "NaN,0,0,3\n"] {
        assert_close(
            read(&format!("{start}{end}")).unwrap().unwrap().cl,
            2.0,
            0.0,
        );
    }
    for (end, cause) in [
        ("1,0,0,2\n", "line 4: the time does not increase"),
        ("NaN,0,0,3\n1,0,0,4\n", "line 4: the time or a coefficient"),
        ("1,0\n", "history.csv"),
    ] {
        assert!(read(&format!("{start}{end}")).unwrap_err().contains(cause));
    }
    assert!(
        read("cl,cd,cm\n1,0,0\n")
            .unwrap_err()
            .contains("no column \"time\"")
    );
    assert!(read("").unwrap().is_none());
}

#[test]
fn completed_runs_are_reported_and_extrapolated_by_their_means() {
    let dir = tempfile::tempdir().unwrap();
    let folders = ["coarse", "medium", "fine"];
    for (folder, h) in folders.into_iter().zip([4.0, 2.0, 1.0]) {
        let level = dir.path().join(folder);
        write_level(&level, h, "completed", 0);
        write_history(&level, |t| 0.2 + 0.01 * h * h + 0.3 * wave(t));
        let averages = time_averages(&level, 50.0).unwrap();
        amend_summary(&level, json!({ "time": 100.0, "averages": averages }));
    }
    let page = report(&dir.path().join("fine")).unwrap();
    assert_sound(&page);
    for part in [
        "good\">completed",
        ">0.1643<",
        "against time",
        "whole periods",
    ] {
        assert!(page.contains(part), "{part}");
    }
    assert!(!page.contains("class=\"warning\""));

    let study = analyse_study(dir.path(), &folders, &[], Some(2.0)).unwrap();
    assert_close(study.quantities["cl"].richardson, 0.2, 1e-4);
    let table = study.tecplot();
    assert!(
        !table.contains("CDp") && !table.contains("# fine"),
        "{table}"
    );
    fs::write(dir.path().join("study.json"), json!(study).to_string()).unwrap();
    assert!(report(dir.path()).unwrap().contains("3 of 3 levels"));
}
