//! The turbulence models and fixed transition.

use crate::support::Scratch;

/// CFL3D's changes of the pressure drag on 353 x 161, from TMR. This grid is half as fine.
#[test]
fn the_corrections_move_the_bumps_drag_as_published() {
    let scratch = Scratch::new();
    let drag = |ranks, model| {
        scratch
            .solve(ranks, &format!("bump --set turbulence.model={model}"))
            .get("cd_pressure")
    };
    let plain = drag(0, "sa");
    for (model, change) in [
        ("SA-RC", 4.22e-5),
        ("SA-QCR2000", 1.74e-5),
        ("SA-RC-QCR2000", 5.71e-5),
    ] {
        let found = drag(2, model) - plain;
        assert!((found / change - 1.0).abs() < 0.15, "{model}: {found}");
    }
}

/// TMR gives 0.00269 for SST on its finest grid.
#[test]
fn sst_has_the_plates_friction() {
    let scratch = Scratch::new();
    for (ranks, model) in [(0, "SSTm"), (2, "SST-2003m")] {
        scratch.solve(ranks, &format!("flat-plate --set turbulence.model={model}"));
        assert!(
            (scratch.friction_at(0.970084) / 0.00269 - 1.0).abs() < 0.02,
            "{model}"
        );
    }
}

/// In attached flow the lift hardly depends on the model.
#[test]
fn sst_has_sas_lift_on_a_wing() {
    let scratch = Scratch::new();
    let wing = "onera-m6 --set mesh.level=6 --set flow.mach=0.5 --set flow.reynolds=1e5";
    let lift = scratch.solve(0, wing).get("cl");
    let sst = scratch.solve(0, &format!("{wing} --set turbulence.model=sst-2003m"));
    sst.assert_near("cl", lift, 0.03 * lift);
}

/// Ahead of the trip the friction is Blasius's, and behind it above the fully turbulent plate's,
/// whose layer is thicker.
#[test]
fn a_plate_is_laminar_up_to_its_trip() {
    let scratch = Scratch::new();
    for (ranks, model) in [(2, "sa"), (0, "sst-2003m")] {
        let trip = "--set turbulence.transition=[{x=0.5}]";
        scratch.solve(
            ranks,
            &format!("flat-plate --set mesh.level=4 --set turbulence.model={model} {trip}"),
        );
        let laminar = scratch.friction_at(0.25) * (5e6_f64 * 0.25).sqrt();
        assert!((laminar / 0.664 - 1.0).abs() < 0.03, "{model}: {laminar}");
        assert!(scratch.friction_at(0.970084) > 0.002705, "{model}");
    }
}
