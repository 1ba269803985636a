//! Euler flow with a coupled boundary layer.

use crate::support::{Scratch, assert_says};

const COUPLED: &str = "--set flow.equations=euler --set flow.boundary_layer=true";
const AIRFOIL: &str = "naca0012 --set mesh.level=6";

/// CFL3D's drag with SA is 0.00819, from TMR.
#[test]
fn a_section_has_the_drag_of_rans() {
    let summary = Scratch::new().solve(0, &format!("{AIRFOIL} {COUPLED} --set flow.alpha=0"));
    summary.assert_near("cd", 0.00819, 0.05 * 0.00819);
    assert!(summary.get("cd_viscous") > 0.75 * summary.get("cd") && summary.warnings().is_empty());
}

/// Both sides of a flat plate of the mean chord have a friction of 0.0073, by Karman and Schoenherr's law.
#[test]
fn the_layer_lowers_a_wings_lift_alike_on_any_ranks() {
    let (scratch, wing) = (Scratch::new(), "wing.toml --set mesh.level=7");
    scratch.write("wing.toml", include_str!("../../examples/loft.toml"));
    let inviscid = scratch
        .solve(0, &format!("{wing} --set flow.equations=euler"))
        .get("cl");
    let coupled = scratch.solve(0, &format!("{wing} {COUPLED}"));
    assert!((0.9 * inviscid..inviscid).contains(&coupled.get("cl")));
    coupled.assert_near("cd_viscous", 0.0073, 0.1 * 0.0073);
    scratch
        .solve(3, &format!("{wing} {COUPLED}"))
        .assert_agrees(&coupled, 1e-8);
}

#[test]
fn a_fixed_lift_is_met_and_separation_is_warned_of() {
    let (scratch, case) = (
        Scratch::new(),
        format!("naca0012 --set mesh.level=7 {COUPLED}"),
    );
    let trimmed = scratch.solve(
        0,
        &format!("{case} --set flow.alpha=3 --set flow.target_cl=0.4"),
    );
    trimmed.assert_near("cl", 0.4, 1e-7);
    let steep = scratch.solve(
        0,
        &format!("{case} --set flow.alpha=14 --set flow.reynolds=5e5"),
    );
    assert!(steep.warnings().contains(&"separated"));
}

#[test]
fn the_layer_is_refused_where_it_does_not_hold() {
    let scratch = Scratch::new();
    for (key, words) in [
        ("flow.equations=rans", "is for Euler flow"),
        ("flow.reynolds=1e3", "1e5 or more"),
        ("time={step=1,end=2}", "steady flow"),
        ("output.drag_split=true", "drag_split"),
    ] {
        assert_says(
            &scratch.log(2, 0, &format!("check {AIRFOIL} {COUPLED} --set {key}")),
            &[words],
        );
    }
}
