//! Wall functions.

use crate::support::{Scratch, assert_says};

const FUNCTION: &str = "--set boundaries.airfoil={type=\"wall\",function=true}";

/// CFL3D's drag on a resolved grid is 0.00819 with SA and 0.00809 with SST, from TMR. The grid is made for a far lower
/// Reynolds number, so its first cells reach the logarithmic layer.
#[test]
fn a_coarse_wall_has_the_resolved_drag_and_no_warning() {
    let scratch = Scratch::new();
    scratch.result("mesh generate naca0012 --level 6 --reynolds 3000 --out coarse.h5");
    let case = "naca0012 --set mesh.file=coarse.h5 --set flow.alpha=0";
    for (ranks, model, drag) in [(2, "sa-neg", 0.00819), (0, "sst-2003m", 0.00809)] {
        let summary = scratch.solve(
            ranks,
            &format!("{case} {FUNCTION} --set turbulence.model={model}"),
        );
        summary.assert_near("cd", drag, 0.04 * drag);
        assert!(summary.get("yplus_max") > 25.0 && summary.warnings().is_empty());
    }
    assert_eq!(scratch.solve(0, case).warnings(), ["yplus"]);
}

#[test]
fn a_wall_function_is_refused_where_it_does_not_hold() {
    let scratch = Scratch::new();
    for (key, words) in [
        ("turbulence.model=sa-en", "fully turbulent"),
        ("turbulence.model=k-kl-meah2015", "SA or an SST"),
        ("flow.equations=laminar", "fully turbulent"),
        ("boundaries.airfoil.temperature=1.1", "adiabatic"),
    ] {
        assert_says(
            &scratch.log(2, 0, &format!("check naca0012 {FUNCTION} --set {key}")),
            &[words],
        );
    }
}
