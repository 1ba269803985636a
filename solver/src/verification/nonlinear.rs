//! The nonlinear solvers on small flows.

use std::convert::Infallible;

use edgewind_io::Shape;
use edgewind_physics::FluxScheme;
use edgewind_physics::boundary::NoSlipWall;

use super::fixture::{Domain, WALL, largest, perturbed, problem, unit_box};
use crate::nonlinear::System;
use crate::{Method, Observer, Problem, Solver, Status};

/// A laminar boundary layer in the unit square.
fn layer() -> Problem {
    let mut problem = problem(2, FluxScheme::Matrix, Some(100.0), WALL);
    (problem.flow.turbulence, problem.flow.stream.wind.alpha) = (None, 0.0);
    problem
}

fn solver(problem: Problem) -> Solver {
    let Domain { context, mesh } = Domain::new(
        perturbed(unit_box(Shape::Quadrilateral, 32), 0.0),
        &problem,
        1,
    );
    Solver::new(&context, mesh, problem)
}

fn solve(solver: &mut Solver) -> Status {
    let nobody: &mut [&mut dyn Observer<Infallible>; 0] = &mut [];
    solver.solve(nobody).unwrap().status
}

fn solved(problem: Problem) -> Solver {
    let mut solver = solver(problem);
    assert_eq!(solve(&mut solver), Status::Converged);
    solver
}

fn distance(a: &Solver, b: &Solver) -> f64 {
    largest(
        a.state()
            .values
            .iter()
            .zip(b.state().values)
            .map(|(a, b)| a - b),
    )
}

/// An overshoot could give a first guess a negative temperature.
#[test]
fn prolongation_stays_within_the_coarse_values() {
    let problem = problem(3, FluxScheme::Matrix, Some(100.0), WALL);
    for shape in [Shape::Hexahedron, Shape::Prism, Shape::Tetrahedron] {
        let Domain { context, mesh } = Domain::distorted(shape, &problem);
        let (fine, coarse) = (&mesh.levels[0], &mesh.levels[1..]);
        let dual = mesh.dual.coarsen(fine, &coarse[0]);
        let system = System::new(&context, &problem, coarse, &dual);
        for peak in (0..system.state().len()).step_by(system.space.width) {
            let mut values = vec![0.0; system.state().len()];
            values[peak] = 1.0;
            let prolonged = system.space.prolong(&values, fine);
            assert!(prolonged.iter().all(|x| (x - 0.5).abs() < 0.5 + 1e-12));
        }
    }
}

/// Near a root, an inexact Newton step leaves what its linear solve leaves (Dembo, Eisenstat and
/// Steihaug).
#[test]
fn newtons_method_gains_what_its_linear_solves_gain() {
    let mut solver = solved(Problem {
        tolerance: 1e-6,
        ..layer()
    });
    (solver.problem.tolerance, solver.system.cfl) = (0.0, 1e12);
    for _ in 0..3 {
        let (before, step) = (solver.residual(), solver.step());
        assert!((solver.residual() / before / step.linear_reduction - 1.0).abs() < 0.02);
    }
}

#[test]
fn a_rejected_step_leaves_the_state_as_it_was() {
    let mut problem = layer();
    problem.tuning.line_search.most_growth = 0.0;
    let mut solver = solver(problem);
    let (before, residual, step) = (solver.state(), solver.residual(), solver.step());
    assert!(step.length == 0.0 && solver.progress().cfl < step.cfl);
    assert!(solver.state().values == before.values && solver.residual() == residual);
    assert_eq!(solve(&mut solver), Status::Diverged);
}

#[test]
fn arrays_that_take_turns_in_memory_change_nothing() {
    let mut frugal = layer();
    frugal.tuning.linear.frugal_vertices = 0;
    assert_eq!(distance(&solved(frugal), &solved(layer())), 0.0);
}

#[test]
fn a_preconditioner_is_kept_only_while_the_state_hardly_moves() {
    let mut fresh = layer();
    fresh.tuning.linear.most_drift = 0.0;
    let (fresh, mut kept) = (solved(fresh), solved(layer()));
    let [least, taken] = [&fresh, &kept].map(|solver| solver.progress().linear_iterations);
    assert!(10 * taken <= 11 * least, "{taken} and {least}");
    assert!(distance(&fresh, &kept) < 1e-8);
    assert!(kept.system.drift > fresh.system.drift);
    kept.system.turn_to(1.0);
    assert_eq!(kept.system.drift, f64::INFINITY);
}

#[test]
fn nonlinear_multigrid_finds_newtons_solution() {
    let fas = solved(Problem {
        method: Method::Fas,
        ..layer()
    });
    assert!(distance(&fas, &solved(layer())) < 1e-8);
}

#[test]
fn a_fixed_lift_finds_the_angle_that_gave_it() {
    let mut turned = layer();
    turned.flow.stream.wind.alpha = -3.0;
    let target_cl = Some(solved(turned).forces().cl);
    assert!(
        (solved(Problem {
            target_cl,
            ..layer()
        })
        .alpha()
            + 3.0)
            .abs()
            < 1e-6
    );
}

#[test]
fn an_isothermal_wall_has_its_temperature() {
    let mut problem = layer();
    problem.flow.boundaries[0] = std::sync::Arc::new(NoSlipWall {
        temperature: Some(1.5),
    });
    let solver = solved(problem);
    for (state, point) in solver
        .state()
        .values
        .chunks(4)
        .zip(solver.mesh().coordinates())
    {
        assert_eq!(state[3] == 1.5, point[1] == 0.0);
    }
}
