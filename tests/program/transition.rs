//! The models that predict transition.

use crate::support::{Scratch, Summary, assert_says};

const SECTION: &str = "
[mesh]
generate = 'airfoil'
airfoil = 'naca2412'
level = 7
[flow]
mach = 0.1
alpha = 2
reynolds = 1e6
[turbulence]
model = 'sa-en'
";

fn with_section() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("case.toml", SECTION);
    scratch
}

fn place(summary: &Summary, side: usize, event: &str) -> Option<f64> {
    summary.0["transition"][side][event].as_f64()
}

/// Ahead of transition the friction is Blasius's, and a noisier stream moves it forwards. Its place is a
/// regression value.
#[test]
fn a_plate_is_laminar_up_to_a_place_that_follows_the_intensity() {
    let (scratch, case) = (
        Scratch::new(),
        "flat-plate --set mesh.level=4 --set turbulence.model=sa-en --set turbulence.advection_order=2",
    );
    let quiet = place(&scratch.solve(2, case), 0, "transition").unwrap();
    assert!((quiet - 0.805).abs() < 0.02, "{quiet}");
    assert!((scratch.friction_at(0.2) * 1e6_f64.sqrt() / 0.664 - 1.0).abs() < 0.03);
    let noisy = scratch.solve(0, &format!("{case} --set turbulence.intensity=0.005"));
    assert!(place(&noisy, 0, "transition").unwrap() < 0.6 * quiet);
}

/// XFOIL 6.99, with a critical N of 9, gives transition at 0.52 on the upper side.
#[test]
fn a_section_has_xfoils_transition_from_any_start() {
    let scratch = with_section();
    let default = scratch.solve(0, "case.toml --set mesh.level=6");
    assert!((place(&default, 0, "transition").unwrap() - 0.52).abs() < 0.05);
    let cold = scratch.solve(0, "case.toml");
    assert_says(
        &scratch.read("out/report.html"),
        &["Transition", "upper side"],
    );
    // From there, one front has to move aft and the other forwards.
    scratch.expect(0, 0, "run case.toml --set flow.alpha=5 --out steep");
    scratch
        .solve(2, "case.toml --from steep/checkpoint.h5")
        .assert_agrees(&cold, 1e-7);
}

#[test]
fn a_bubble_separates_before_its_transition_and_reattaches_behind_it() {
    let summary = with_section().solve(0, "case.toml --set flow.reynolds=2e5 --set flow.alpha=3");
    let places = ["laminar_separation", "transition", "reattachment"]
        .map(|event| place(&summary, 0, event).unwrap());
    assert!(
        places.is_sorted() && places[2] - places[0] > 0.05,
        "{places:?}"
    );
    assert!(summary.warnings().is_empty());
}

#[test]
fn a_bubble_at_the_leading_edge_is_warned_of() {
    let summary = with_section().solve(0, "case.toml --set flow.alpha=8");
    assert_eq!(summary.warnings(), ["leading-edge-bubble"]);
}

/// OVERFLOW's and FUN3D's friction, from TMR. This grid is four times as coarse as the case's. An intensity
/// that is given at the leading edge stands for the same stream.
#[test]
fn the_t3a_plate_has_the_published_friction() {
    let scratch = Scratch::new();
    let case = scratch.result("cases t3a");
    let lines = case.lines().filter(|line| !line.starts_with("omega"));
    let lines = lines.map(|line| {
        if line.starts_with("k =") {
            "intensity = 0.033"
        } else {
            line
        }
    });
    scratch.write("held.toml", lines.collect::<Vec<_>>().join("\n"));
    for case in ["t3a", "held.toml"] {
        scratch.solve(0, &format!("{case} --set mesh.level=5"));
        assert!(
            (scratch.friction_at(0.25) / 3.33e-3 - 1.0).abs() < 0.06,
            "{case}"
        );
        assert!(
            (scratch.friction_at(2.5) / 4.09e-3 - 1.0).abs() < 0.02,
            "{case}"
        );
        assert!(
            scratch.friction_at(0.55) < 3e-3 && scratch.friction_at(1.4) > 4.3e-3,
            "{case}"
        );
    }
}

#[test]
fn a_free_stream_that_is_unclear_or_unused_is_refused() {
    let scratch = with_section();
    for (keys, words) in [
        ("intensity=1", "1% is 0.01"),
        (
            "intensity=0.01 --set turbulence.critical_n=9",
            "either this or `intensity`",
        ),
        (
            "critical_n=9 --set turbulence.model=sa",
            "only a model of transition",
        ),
        (
            "model=sst-2003-lm2009 --set turbulence.k=1e-6",
            "both `k` and `omega`",
        ),
        ("model=SA-AFT2019b", "is `sa-en`"),
    ] {
        assert_says(
            &scratch.log(2, 0, &format!("check case.toml --set turbulence.{keys}")),
            &[words],
        );
    }
}
