//! Sweeps, on a parabolic polar.

use std::f64::consts::PI;
use std::fs;
use std::path::Path;

use edgewind_analysis::{SweepPoint, analyse_sweep, report};
use serde_json::json;

use crate::assert_close;
use crate::folders::{AWKWARD, amend_summary};
use crate::reports::assert_sound;

const ASPECT_RATIO: f64 = 8.0;
const PROFILE_DRAG: f64 = 0.012;
/// For each degree.
const LIFT_SLOPE: f64 = 0.1;

/// Writes a converged run of an elliptic wing for each Mach number with each angle or lift.
fn write_points(dir: &Path, machs: &[f64], settings: &[f64], fixes_lift: bool) -> Vec<SweepPoint> {
    let pairs = machs
        .iter()
        .flat_map(|&mach| settings.iter().map(move |&x| (mach, x)));
    let write = |(index, (mach, setting)): (usize, (f64, f64))| {
        let alpha = setting / if fixes_lift { LIFT_SLOPE } else { 1.0 };
        let cl = LIFT_SLOPE * alpha;
        let summary = json!({
            "status": "converged", "mach": mach, "alpha": alpha, "cl": cl, "cm": -0.1 * cl,
            "cd": PROFILE_DRAG + cl * cl / (PI * ASPECT_RATIO), "residual": 1e-11, "steps": 30,
            "seconds": { "total": 2.5 }, "unknown": [1, 2],
        });
        let folder = format!("point-{:03}", index + 1);
        let run = dir.join(&folder);
        fs::create_dir_all(&run).unwrap();
        fs::write(run.join("summary.json"), summary.to_string()).unwrap();
        fs::write(run.join("report.html"), "").unwrap();
        SweepPoint {
            folder,
            mach,
            alpha: (!fixes_lift).then_some(setting),
            target_cl: fixes_lift.then_some(setting),
            failure: None,
        }
    };
    pairs.enumerate().map(write).collect()
}

fn page(dir: &Path, points: &[SweepPoint]) -> String {
    let sweep = analyse_sweep(dir, AWKWARD, points, Some(ASPECT_RATIO)).unwrap();
    fs::write(dir.join("sweep.json"), json!(sweep).to_string()).unwrap();
    let page = report(dir).unwrap();
    assert_sound(&page);
    page
}

fn plots(page: &str) -> Vec<&str> {
    let figures = page.split("<figure>").skip(1);
    figures
        .filter_map(|rest| rest.split("</figure>").next())
        .collect()
}

#[test]
fn an_elliptic_wing_has_one_profile_drag() {
    let dir = tempfile::tempdir().unwrap();
    let points = write_points(dir.path(), &[0.5], &[4.0, -2.0, 0.0], false);
    let wing = analyse_sweep(dir.path(), "", &points, Some(ASPECT_RATIO)).unwrap();
    let section = json!(analyse_sweep(dir.path(), "", &points, None).unwrap());
    for (index, point) in json!(wing)["points"].as_array().unwrap().iter().enumerate() {
        assert_close(point["cd_profile"].as_f64(), PROFILE_DRAG, 1e-15);
        assert_eq!(point["alpha"].as_f64(), points[index].alpha);
        assert_eq!(point["unknown"], json!([1, 2]));
        assert_eq!(section["points"][index]["cd_profile"], point["cd"]);
    }
    let row = "point-003,converged,0.5,0,,0,0.012,,,0.012,-0,1e-11,30,,2.5";
    assert_eq!(wing.csv().lines().last(), Some(row));
    assert!(analyse_sweep(dir.path(), "", &points, Some(0.0)).is_err());
}

#[test]
fn points_without_results_keep_their_places() {
    let dir = tempfile::tempdir().unwrap();
    let mut points = write_points(dir.path(), &[0.5], &[0.1, 0.2, 0.3, 0.4, 0.5], true);
    points[0].failure = Some("no memory".into());
    fs::write(dir.path().join("point-002/summary.json"), "{\"cl\": 0.").unwrap();
    fs::remove_dir_all(dir.path().join("point-003")).unwrap();
    points[3].mach = 0.6;
    let sweep = analyse_sweep(dir.path(), "", &points, None).unwrap();
    let listed = &json!(sweep)["points"];
    for (index, status) in ["failed", "failed", "pending", "pending"]
        .into_iter()
        .enumerate()
    {
        assert_eq!(listed[index]["status"], status);
        assert_eq!(listed[index]["target_cl"].as_f64(), points[index].target_cl);
        assert_eq!(listed[index].get("cd"), Some(&json!(null)));
    }
    for message in ["point-001: no memory", "summary.json: EOF", "mach = 0.5"] {
        assert!(sweep.to_string().contains(message), "{message}");
    }
    let page = page(dir.path(), &points);
    assert_eq!(page.matches("<a href").count(), 1);
    assert!(page.contains("href=\"./point-005/report.html\"") && page.contains("no memory"));

    fs::write(dir.path().join("sweep.json"), "{\"title\": \"\"").unwrap();
    assert!(
        report(dir.path())
            .unwrap_err()
            .to_string()
            .contains("sweep.json: EOF")
    );
}

#[test]
fn the_plots_follow_from_the_lists_but_not_from_their_order() {
    let cases: [(&[f64], &[f64], usize, bool); 5] = [
        (&[], &[], 0, false),
        (&[0.5], &[0.2], 0, false),
        (&[0.5], &[0.2, 0.6, 0.4], 4, false),
        (&[0.7, 0.5, 0.6], &[0.2], 3, true),
        (&[0.7, 0.5, 0.6], &[0.2, 0.6, 0.4], 5, true),
    ];
    for (machs, settings, count, has_drag_rise) in cases {
        for fixes_lift in [false, true] {
            let dir = tempfile::tempdir().unwrap();
            let mut points = write_points(dir.path(), machs, settings, fixes_lift);
            let asked = page(dir.path(), &points);
            assert_eq!(plots(&asked).len(), count);
            assert_eq!(asked.contains("Drag rise"), has_drag_rise);
            points.reverse();
            assert_eq!(plots(&asked), plots(&page(dir.path(), &points)));
        }
    }
}

#[test]
fn a_curve_breaks_at_a_point_that_did_not_converge() {
    let dir = tempfile::tempdir().unwrap();
    let points = write_points(dir.path(), &[0.5], &[0.0, 1.0, 2.0, 3.0, 4.0], false);
    let segments_and_crosses = |status: &str| {
        amend_summary(&dir.path().join("point-003"), json!({ "status": status }));
        let page = page(dir.path(), &points);
        let (_, paths) = plots(&page)[0].split_once("<svg").unwrap();
        ["L", "l8 8"].map(|command| paths.matches(command).count())
    };
    assert_eq!(segments_and_crosses("completed"), [4, 0]);
    assert_eq!(segments_and_crosses("unconverged"), [2, 1]);
    assert_eq!(segments_and_crosses("diverged"), [2, 0]);
}
