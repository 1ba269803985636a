//! DPW-6 case 1 and the other built-in 2D cases, against published results.

use crate::support::{Scratch, text};

/// The grid-converged values are those of Roy, Rumsey and Tinoco. TAU is 2.8 counts off here.
#[test]
fn the_main_job_converges_under_mpirun() {
    let scratch = Scratch::new();
    let output = scratch.expect(0, 2, "run naca0012 --set solver.tolerance=1e-13");
    let summary = scratch.json("results/naca0012/summary.json");
    summary.assert_near("cl", 1.091, 0.003);
    summary.assert_near("cd", 0.0122725, 2.8e-4);
    summary.assert_near("cm", 0.00678, 8e-4);
    assert!(summary.get("residual") <= 1e-13);
    // Regression bounds.
    assert!(summary.get("steps") <= 20.0 && summary.get("linear_iterations") <= 250.0);

    let (result, log) = (text(&output.stdout), text(&output.stderr));
    assert_eq!(
        result.matches(&format!("{:.8}", summary.get("cd"))).count(),
        1
    );
    assert!(log.contains("multigrid level") && !log.contains(['\r', '\x1b']));
    for file in ["checkpoint.h5", "flow.vtu", "surface.vtu", "report.html"] {
        assert!(scratch.path("results/naca0012").join(file).exists());
    }
    let history = |heading| scratch.column("results/naca0012/history.csv", heading);
    assert_eq!(
        history("linear_iterations").iter().sum::<f64>(),
        summary.get("linear_iterations")
    );
    assert_eq!(history("cd").last(), Some(&summary.get("cd")));

    // The wall runs from the trailing edge round the nose and back, through stagnation.
    let surface = |heading| scratch.column("results/naca0012/surface.csv", heading);
    let x = surface("x");
    assert!(x.len() == 256 && x[..=128].iter().rev().is_sorted() && x[128..].is_sorted());
    let stagnation = surface("cp").into_iter().fold(0.0, f64::max);
    assert!(
        (stagnation - (1.0 + 0.15 * 0.15 / 4.0)).abs() < 0.005,
        "{stagnation}"
    );
}

#[test]
fn multigrid_saves_most_iterations() {
    let scratch = Scratch::new();
    let with = scratch.solve(0, "naca0012 --set mesh.level=6");
    let without = scratch.solve(
        0,
        "naca0012 --set mesh.level=6 --set solver.multigrid_levels=1",
    );
    without.assert_agrees(&with, 1e-7);
    assert!(without.get("linear_iterations") > 3.0 * with.get("linear_iterations"));
}

/// The options differ by discretisation error alone, which on this level TAU has 13 counts of.
#[test]
fn every_option_converges_to_about_the_same_lift() {
    let scratch = Scratch::new();
    for options in [
        "turbulence.model=SA",
        "turbulence.model=sa-noft2",
        "turbulence.advection_order=1",
        "scheme.low_mach=false",
        "scheme.flux=roe",
        "scheme.flux=roe --set scheme.gradients=green-gauss --set scheme.limiter=none",
    ] {
        let summary = scratch.solve(0, &format!("naca0012 --set mesh.level=6 --set {options}"));
        summary.assert_near("cl", 1.091, 0.015);
        // A regression bound.
        summary.assert_near("cd", 0.0122725, 15e-4);
    }
}

/// TMR: both of its codes give 0.002705.
#[test]
fn the_flat_plate_has_the_published_friction() {
    let scratch = Scratch::new();
    scratch.solve(0, "flat-plate");
    assert!((scratch.friction_at(0.970084) / 0.002705 - 1.0).abs() < 0.005);
}

/// Blasius: C_f = 0.664 / sqrt(Re_x).
#[test]
fn a_laminar_plate_follows_blasius() {
    let scratch = Scratch::new();
    scratch.solve(
        0,
        "flat-plate --set flow.equations=laminar --set flow.reynolds=1e5",
    );
    assert!((scratch.friction_at(1.0) * 1e5_f64.sqrt() / 0.664 - 1.0).abs() < 0.02);
}

/// Swanson and Langer, case 1, and Vassberg and Jameson, on coarse grids.
#[test]
fn the_laminar_and_euler_benchmarks_are_approached() {
    let scratch = Scratch::new();
    let laminar = scratch.solve(0, "naca0012-laminar --set mesh.level=6");
    laminar.assert_near("cd", 0.0556505, 0.001);
    laminar.assert_near("cl", 0.0, 1e-8);
    for flux in ["matrix", "roe", "scalar", "cusp"] {
        let case = format!("naca0012-euler --set mesh.level=6 --set scheme.flux={flux}");
        let subsonic = scratch.solve(0, &case);
        subsonic.assert_near("cl", 0.180346, 0.008);
        // The exact drag is zero, and a second-order error falls about fourfold on each level.
        let coarser = scratch.solve(0, &format!("{case} --set mesh.level=7"));
        subsonic.assert_near("cd", 0.0, coarser.get("cd") / 3.0);
        let transonic = scratch.solve(
            0,
            &format!("{case} --set flow.mach=0.8 --set flow.alpha=0 --set mesh.level=5"),
        );
        transonic.assert_near("cd", 0.008342, 6e-4);
    }
}

#[test]
fn every_built_in_case_can_be_printed_and_checked() {
    let scratch = Scratch::new();
    let list = text(&scratch.expect(0, 0, "cases").stdout);
    assert_eq!(list.lines().count(), 10);
    for name in list.lines().filter_map(|line| line.split(' ').next()) {
        scratch.write(
            "case.toml",
            scratch.expect(0, 0, &format!("cases {name}")).stdout,
        );
        scratch.expect(0, 0, "check case.toml");
    }
}
