//! The turbulence models and fixed transition.

use edgewind_io::Checkpoint;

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

/// TMR gives 0.003595 for CFL3D and 0.003586 for FUN3D, on a grid that is 16 times as fine.
#[test]
fn k_kl_has_the_bumps_drag() {
    let case = "bump --set mesh.level=5 --set turbulence.model=k-kL-MEAH2015";
    Scratch::new()
        .solve(2, case)
        .assert_near("cd", 0.00359, 0.01 * 0.00359);
}

/// The shield keeps an attached layer in RANS.
#[test]
fn ddes_keeps_the_plates_friction_and_warns_of_a_steady_run() {
    let (scratch, case) = (Scratch::new(), "flat-plate --set mesh.level=4");
    let rans = scratch.solve(0, case).get("cd");
    let ddes = scratch.solve(0, &format!("{case} --set turbulence.model=sa-neg-ddes"));
    ddes.assert_near("cd", rans, 0.01 * rans);
    assert_eq!(ddes.warnings(), ["no-eddies"]);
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

#[test]
fn sst_has_one_answer_in_any_units_and_no_negative_k() {
    let scratch = Scratch::new();
    for model in ["sstm", "sst-2003m", "sst-sust-m"] {
        let [metres, millimetres] = [1.0, 1000.0].map(|scale| {
            let mut mesh = edgewind_grids::generate("naca0012-family2", 7).unwrap();
            (mesh.points.as_flattened_mut().iter_mut()).for_each(|x| *x *= scale);
            edgewind_io::write_mesh(&scratch.path("mesh.h5"), &mesh).unwrap();
            let units = format!("--set reference.length={scale} --set reference.area={scale}");
            scratch.solve(
                0,
                &format!("naca0012 --set mesh.file=mesh.h5 --set turbulence.model={model} {units} --set solver.tolerance=1e-12"),
            )
        });
        metres.assert_agrees(&millimetres, 1e-8);
        assert_eq!(metres.0["case"]["turbulence"]["model"], model);
        let (head, state) = Checkpoint::open(&scratch.path("out/checkpoint.h5")).unwrap();
        assert_eq!(head.variables[4..], ["k", "log_omega"]);
        let state = state.read(0..head.vertices).unwrap();
        assert!(state.chunks(6).all(|row| row[4] >= 0.0));
    }
}

/// In a uniform stream `omega = omega_0 / (1 + beta_2 omega_0 t)`, and k goes with omega to the
/// power `beta* / beta_2` (Spalart and Rumsey). Their sustaining terms hold both.
#[test]
fn the_free_stream_decays_unless_the_model_is_sustained() {
    let scratch = Scratch::new();
    let points = edgewind_grids::generate("flat-plate", 4).unwrap().points;
    // Far above the plate, and near its end.
    let distance = |v: &usize| (points[*v][0] - 1.5).hypot(points[*v][1] - 0.5).to_bits();
    let vertex = (0..points.len()).min_by_key(distance).unwrap();
    let (time, first_omega) = ((points[vertex][0] + 1.0 / 3.0) / 0.2, 1e-7 * 5e6 / 0.2);
    for (model, beta) in [("sstm", 0.0828), ("sst-2003-sust-m", 0.0)] {
        let keys = "--set turbulence.omega=1e-7 --set turbulence.k=9e-9 --set turbulence.advection_order=2";
        scratch.solve(
            0,
            &format!("flat-plate --set mesh.level=4 --set turbulence.model={model} {keys}"),
        );
        let (_, state) = Checkpoint::open(&scratch.path("out/checkpoint.h5")).unwrap();
        let [.., k, log_omega] = state.read(vertex..vertex + 1).unwrap()[..] else {
            panic!("too few variables")
        };
        let decay: f64 = 1.0 / (1.0 + beta * first_omega * time);
        assert!(
            (log_omega.exp() / decay - 1.0).abs() < 0.03,
            "{model}: {log_omega}"
        );
        assert!(
            (k / 9e-9 / decay.powf(0.09 / 0.0828) - 1.0).abs() < 0.03,
            "{model}: {k}"
        );
    }
}
