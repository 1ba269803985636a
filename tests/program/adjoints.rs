//! `edgewind gradient`, and the error estimate.

use serde_json::Value;

use crate::support::{NACA0012_DRAG, Scratch, assert_says};

const TIGHT: &str = "--set solver.tolerance=1e-12 --set output.fields=false";

fn gradient(scratch: &Scratch, ranks: usize, case: &str) -> Value {
    scratch.expect(0, ranks, &format!("gradient {case} --out gradient"));
    scratch.json("gradient/gradient.json").0
}

/// Compares the derivatives by a `key` of `[flow]` with those of two whole solves.
#[track_caller]
fn assert_differences(
    scratch: &Scratch,
    case: &str,
    gradient: &Value,
    key: &str,
    [value, step]: [f64; 2],
) {
    let [up, down] = [step, -step].map(|by| {
        let start = "--from gradient/checkpoint.h5";
        scratch.solve(
            0,
            &format!("{TIGHT} {case} {start} --set flow.{key}={}", value + by),
        )
    });
    for output in ["cd", "cl", "cm"]
        .into_iter()
        .filter(|&output| gradient.get(output).is_some())
    {
        let (found, wanted) = (
            gradient[output][key].as_f64().unwrap(),
            (up.get(output) - down.get(output)) / (2.0 * step),
        );
        assert!(
            (found / wanted - 1.0).abs() < 1e-5,
            "{output} by {key}: {found}, not {wanted}"
        );
    }
}

#[test]
fn derivatives_match_central_differences_with_every_wall_treatment_and_the_newer_models() {
    let scratch = Scratch::new();
    let airfoil = "naca0012 --set mesh.level=7 --set flow.alpha=2 --set flow.mach=0.4";
    // Transition makes the drag so curved that it needs a short step, and so tighter solves.
    let laminar = "--set turbulence.model=sa-en --set solver.tolerance=1e-13";
    for (case, reynolds) in [
        (format!("{airfoil} {laminar} --set flow.reynolds=2e6"), 2e6),
        (
            format!("{airfoil} --set boundaries.airfoil={{type=\"wall\",function=true}}"),
            6e6,
        ),
        (
            format!("{airfoil} --set flow.equations=euler --set flow.boundary_layer=true"),
            6e6,
        ),
        ("t3a --set mesh.level=6".into(), 2e5),
        (
            "flat-plate --set mesh.level=5 --set turbulence.model=k-kl-meah2015".into(),
            5e6,
        ),
    ] {
        let gradient = gradient(&scratch, 2, &format!("{case} {TIGHT} --of cd"));
        let share = if case.contains(laminar) { 2e-5 } else { 2e-4 };
        assert_differences(
            &scratch,
            &case,
            &gradient,
            "reynolds",
            [reynolds, share * reynolds],
        );
    }
}

#[test]
fn derivatives_match_central_differences_with_the_point_vortex_on_two_ranks() {
    let (scratch, case) = (
        Scratch::new(),
        "naca0012 --set mesh.level=7 --set flow.alpha=4 --set boundaries.farfield.vortex=true",
    );
    let gradient = gradient(&scratch, 2, case);
    for (key, place) in [
        ("alpha", [4.0, 2e-4]),
        ("mach", [0.15, 5e-5]),
        ("reynolds", [6e6, 1e3]),
    ] {
        assert_differences(&scratch, case, &gradient, key, place);
    }
    assert_eq!(gradient["cd"]["value"], gradient["flow"]["cd"]);
    assert_says(&scratch.read("gradient/report.html"), &["Derivatives"]);
}

#[test]
fn derivatives_at_a_fixed_lift_match_them() {
    let (scratch, case) = (
        Scratch::new(),
        "naca0012-euler --set mesh.level=7 --set flow.mach=0.7 --set flow.target_cl=0.5 --set scheme.flux=roe",
    );
    let gradient = gradient(&scratch, 0, &format!("{case} --of cd,cm"));
    assert_differences(&scratch, case, &gradient, "mach", [0.7, 2e-6]);
    assert_differences(&scratch, case, &gradient, "target_cl", [0.5, 2e-5]);
    assert_eq!(gradient["cd"]["reynolds"], 0.0);
}

#[test]
fn derivatives_in_three_dimensions_match_them() {
    let (scratch, case) = (Scratch::new(), "bump3d --set mesh.level=6");
    let gradient = gradient(&scratch, 0, &format!("{case} --of cd"));
    assert_differences(&scratch, case, &gradient, "reynolds", [3e6, 5e2]);
}

#[test]
fn an_unconverged_flow_has_no_derivatives_and_no_estimate() {
    let (scratch, case) = (
        Scratch::new(),
        "naca0012 --set mesh.level=7 --set solver.max_steps=1",
    );
    scratch.expect(
        3,
        0,
        &format!("gradient {case} --set output.error_estimate=true --out out"),
    );
    let (gradient, summary) = (
        scratch.json("out/gradient.json").0,
        scratch.json("out/summary.json"),
    );
    assert!(gradient.get("cd").is_none() && summary.0.get("error_estimate").is_none());
    assert_eq!(summary.warnings(), ["no-estimate"]);
    assert_says(&scratch.log(2, 0, "gradient cylinder"), &["steady"]);
    assert_says(
        &scratch.log(2, 0, "gradient naca0012 --of drag"),
        &["cd, cl or cm"],
    );
}

#[test]
fn the_estimate_finds_the_published_drag_from_a_coarse_mesh_on_any_ranks() {
    let scratch = Scratch::new();
    for ranks in [0, 2] {
        let summary = scratch.solve(
            ranks,
            "naca0012 --set mesh.level=6 --set output.error_estimate=true",
        );
        let share = summary.0["error_estimate"]["cd"].as_f64().unwrap()
            / (NACA0012_DRAG - summary.get("cd"));
        // DPW-6's band for the lift is 1.0909 to 1.0911.
        let of_lift =
            summary.0["error_estimate"]["cl"].as_f64().unwrap() / (1.091 - summary.get("cl"));
        assert!(
            [share, of_lift]
                .iter()
                .all(|share| (0.6..1.5).contains(share)),
            "{share} {of_lift}"
        );
    }
    assert_says(
        &scratch.read("out/report.html"),
        &["Discretisation error", "Sources of the error"],
    );
    assert_says(
        &crate::support::text(&std::fs::read(scratch.path("out/flow.vtu")).unwrap()[..4000]),
        &["error_cd", "error_cl"],
    );
}
