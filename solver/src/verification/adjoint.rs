//! The transposed Jacobian and the adjoint, against the forward mode and central differences.

use std::convert::Infallible;
use std::process::Command;
use std::sync::Arc;

use edgewind_discretisation::{PseudoTime, exact_derivative};
use edgewind_io::Shape;
use edgewind_numerics::linear::{Bordered, Operator};
use edgewind_partition::Communicator;
use edgewind_physics::boundary::{
    BoundaryCondition, Farfield, Inflow, NoSlipWall, Outflow, SlipWall, Symmetry,
};
use edgewind_physics::turbulence::{
    Amplification, KKl, Laminar, LangtryMenter, ModelName, SaVariant, SpalartAllmaras, Sst,
    SstVariant,
};
use edgewind_physics::{FluxScheme, Limiter};

use super::fixture::{Domain, WALL, noise, perturbed, problem, unit_box};
use crate::nonlinear::gmres_for;
use crate::{DistributedMesh, Observer, Output, Problem, Solver, Status};

type Derivative = Box<dyn Fn(&mut [f64]) -> Vec<f64>>;

const CORRECTED_SA: ModelName = ModelName::Sa(SaVariant {
    rc: true,
    qcr: true,
    ..SaVariant::NEG
});
const DDES: ModelName = ModelName::Sa(SaVariant {
    ddes: true,
    ..SaVariant::NEG
});
const SST: ModelName = ModelName::Sst(SstVariant {
    is_2003: true,
    is_sustained: false,
});

fn forward_mode(
    context: &edgewind_numerics::Context,
    mesh: &DistributedMesh,
    problem: &Problem,
    state: &[f64],
) -> Derivative {
    let (flow, on) = (&problem.flow, (&mesh.levels[0], &*mesh.dual));
    let Some((keys, transport)) = flow.turbulence.zip(flow.stream.transport) else {
        return Box::new(exact_derivative::<_, 2, 0>(
            Laminar, context, flow, on, state,
        ));
    };
    match (keys.name, mesh.dimension()) {
        (ModelName::Sst(variant), _) => {
            let model = Sst::new(variant, &keys, &flow.stream, transport);
            Box::new(exact_derivative::<_, 2, 2>(model, context, flow, on, state))
        }
        (ModelName::SaEn, _) => {
            let model = Amplification::new(&keys, &flow.stream, transport);
            Box::new(exact_derivative::<_, 2, 2>(model, context, flow, on, state))
        }
        (ModelName::KKl, _) => {
            let model = KKl::new(&keys, &flow.stream, transport);
            Box::new(exact_derivative::<_, 2, 2>(model, context, flow, on, state))
        }
        (ModelName::SstLm, _) => {
            let model = LangtryMenter::new(&keys, &flow.stream, transport);
            Box::new(exact_derivative::<_, 2, 4>(model, context, flow, on, state))
        }
        (ModelName::Sa(variant), dimension) => {
            let model = SpalartAllmaras::new(variant, &keys, &flow.stream, transport);
            match dimension {
                2 => Box::new(exact_derivative::<_, 2, 1>(model, context, flow, on, state)),
                _ => Box::new(exact_derivative::<_, 3, 1>(model, context, flow, on, state)),
            }
        }
    }
}

fn dot(comm: &Communicator, a: &[f64], b: &[f64]) -> f64 {
    comm.sum([a.iter().zip(b).map(|(a, b)| a * b).sum()])[0]
}

/// Every flux, limiter, model, boundary condition and cell, in turn.
pub(super) fn problems() -> Vec<(Shape, Problem)> {
    use FluxScheme::{Cusp, Matrix, Roe, Scalar};
    use Shape::{Hexahedron, Prism, Pyramid, Quadrilateral, Tetrahedron, Triangle};
    fn one(condition: impl BoundaryCondition + 'static) -> Arc<dyn BoundaryCondition> {
        Arc::new(condition)
    }
    let heated = NoSlipWall {
        temperature: Some(1.2),
    };
    let vortex = Farfield {
        vortex: Some([0.4, 0.3, 0.0]),
    };
    let inflow = Inflow {
        total_pressure: 1.2,
        total_temperature: 1.05,
    };
    let (far, sa) = (
        one(Farfield { vortex: None }),
        ModelName::Sa(SaVariant::NEG),
    );
    let rows = [
        (Quadrilateral, Matrix, Some(sa), [one(WALL), one(vortex)]),
        (
            Triangle,
            Roe,
            Some(CORRECTED_SA),
            [one(heated), far.clone()],
        ),
        (Triangle, Matrix, Some(SST), [one(WALL), one(inflow)]),
        (
            Quadrilateral,
            Cusp,
            Some(SST),
            [one(Symmetry), one(Outflow { pressure: 0.9 })],
        ),
        (Triangle, Scalar, None, [one(SlipWall), far.clone()]),
        (
            Hexahedron,
            Matrix,
            Some(CORRECTED_SA),
            [one(Symmetry), one(WALL)],
        ),
        (Tetrahedron, Roe, Some(sa), [one(Symmetry), far.clone()]),
        (
            Quadrilateral,
            Matrix,
            Some(ModelName::SaEn),
            [one(WALL), far.clone()],
        ),
        (
            Triangle,
            Matrix,
            Some(ModelName::KKl),
            [one(WALL), far.clone()],
        ),
        (
            Quadrilateral,
            Roe,
            Some(ModelName::SstLm),
            [one(WALL), far.clone()],
        ),
        (Triangle, Matrix, Some(DDES), [one(WALL), far.clone()]),
        (Prism, Scalar, Some(sa), [one(WALL), far.clone()]),
        (Pyramid, Cusp, Some(sa), [one(SlipWall), far]),
    ];
    let made = rows.map(|(shape, flux, model, boundaries)| {
        let mut problem = problem(shape.dimension(), flux, model.map(|_| 300.0), WALL);
        problem.flow.boundaries = boundaries.into();
        if let Some((keys, name)) = problem.flow.turbulence.as_mut().zip(model) {
            keys.name = name;
        }
        if flux == Cusp {
            problem.flow.scheme.limiter = Limiter::BarthJespersen;
        }
        (shape, problem)
    });
    made.into()
}

fn check_dot_products(comm: &Communicator, threads: usize) {
    for (shape, problem) in problems() {
        let cells = if shape.dimension() == 2 { 12 } else { 5 };
        let mesh = perturbed(unit_box(shape, cells), 0.12 / cells as f64);
        let domain = Domain::on(comm.clone(), mesh, &problem, threads);
        let (mut equations, seed) = (domain.equations(&problem), 10 * comm.rank() as u64);
        let mut state = equations.initial_state();
        let (count, level) = (state.len(), &domain.mesh.levels[0]);
        (state.iter_mut().zip(noise(count, seed))).for_each(|(x, noise)| *x += noise);
        let owned = count / level.with_ghosts() * level.owned();
        let mut rows = vec![0.0; owned];
        equations.residual(&mut state, &mut rows);
        let (direction, mut multipliers) = (noise(count, seed + 1), noise(count, seed + 2));
        let image =
            forward_mode(&domain.context, &domain.mesh, &problem, &state)(&mut direction.clone());
        let (forward, length) = (dot(comm, &multipliers, &image), |x: &[f64]| {
            dot(comm, &x[..owned], x).sqrt()
        });
        let scale = length(&multipliers) * length(&image);

        equations.linearise_transposed(&state);
        equations.transposed_exactly(&state, &mut multipliers.clone(), &[], &mut rows);
        let gap = (forward - dot(comm, &rows, &direction)).abs();
        assert!(
            gap < 1e-12 * forward.abs().min(scale),
            "{shape:?} {:?}: {gap:e}",
            problem.flow
        );

        // Single precision gives the same product, to its own accuracy.
        equations.drop_fixed(&mut multipliers);
        let (mut narrow, mut rough) = (
            Vec::from_iter(multipliers.iter().map(|&x| x as f32)),
            vec![0.0; owned],
        );
        equations.transposed(&mut narrow, &mut rough);
        equations.transposed_exactly(&state, &mut multipliers, &[], &mut rows);
        equations.scale_transposed(&mut rows);
        let misses = Vec::from_iter(rows.iter().zip(rough).map(|(a, b)| a - f64::from(b)));
        assert!(length(&misses) < 1e-4 * length(&rows), "{shape:?}");

        // And the forward mode is the derivative of the residual, the point vortex included.
        let [up, down] = [1e-7, -1e-7].map(|step| {
            let mut moved = Vec::from_iter(state.iter().zip(&direction).map(|(x, d)| x + step * d));
            equations.residual(&mut moved, &mut rows);
            equations.unscale(&mut rows);
            dot(comm, &rows, &multipliers)
        });
        let wanted = dot(comm, &multipliers, &image);
        assert!(
            ((up - down) / 2e-7 - wanted).abs() < 1e-6 * scale,
            "{shape:?} {:?}",
            problem.flow
        );
    }
}

#[test]
fn the_transposed_product_passes_the_dot_product_test() {
    check_dot_products(&Communicator::single(), 3);
}

#[test]
fn the_transposed_product_passes_it_on_three_ranks() {
    const INSIDE: &str = "EDGEWIND_TEST_RANK";
    if std::env::var_os(INSIDE).is_some() {
        let world = edgewind_mpi::world().unwrap();
        super::coordinates::check(&world, 1);
        return check_dot_products(&world, 1);
    }
    let flags = [
        "OMPI_ALLOW_RUN_AS_ROOT",
        "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM",
        "OMPI_MCA_rmaps_base_oversubscribe",
        "OMPI_MCA_mpi_yield_when_idle",
        INSIDE,
    ];
    let output = Command::new(std::env::var("MPIRUN").unwrap_or("mpirun".into()))
        .args(["-n", "3"])
        .arg(std::env::current_exe().unwrap())
        .arg("passes_it_on_three_ranks")
        .envs(flags.map(|name| (name, "1")))
        .env("PRTE_MCA_rmaps_default_mapping_policy", ":oversubscribe")
        .output()
        .unwrap();
    let passes = String::from_utf8_lossy(&output.stdout)
        .matches("1 passed")
        .count();
    assert!(output.status.success() && passes == 3, "{output:?}");
}

struct Forward<'a>(&'a mut dyn edgewind_discretisation::Equations);

impl Operator for Forward<'_> {
    fn precondition(&mut self, rhs: &Bordered, direction: &mut Bordered) {
        self.0.precondition(&rhs.values, &mut direction.values);
    }

    fn multiply(&mut self, direction: &mut Bordered, image: &mut Bordered) {
        self.0.derivative(&mut direction.values, &mut image.values);
    }
}

/// The flow's response to the angle, by the forward mode, gives each output's derivative.
#[test]
fn the_adjoints_derivatives_are_those_of_the_forward_mode() {
    let mut problem = problem(2, FluxScheme::Matrix, Some(1e3), WALL);
    (problem.flow.stream.wind.alpha, problem.tolerance) = (-5.0, 1e-13);
    let Domain { context, mesh } =
        Domain::new(perturbed(unit_box(Shape::Triangle, 20), 0.005), &problem, 1);
    let (mut solver, comm) = (Solver::new(&context, mesh, problem.clone()), &context.comm);
    let nobody: &mut [&mut dyn Observer<Infallible>; 0] = &mut [];
    assert_eq!(solver.solve(nobody).unwrap().status, Status::Converged);
    let adjoints = Output::ALL.map(|output| solver.adjoint(output, 1e-12, None, &mut || false));
    let by_adjoints = solver.derivatives_by_alpha(&adjoints);

    const NUDGE: f64 = 1e-3;
    let [(up, higher), (down, lower), _] = [NUDGE, -NUDGE, 0.0].map(|by| {
        solver.system.change(|iterate, _| iterate.alpha = -5.0 + by);
        solver.forces.integrate(&solver.system);
        let mut rows = solver.system.rows().to_vec();
        solver.system.equations().unscale(&mut rows);
        (rows, solver.forces())
    });
    let derivative = forward_mode(&context, &solver.mesh, &problem, solver.system.state());
    let mut sizes = vec![1.0; up.len()];
    solver.system.equations().unscale(&mut sizes);
    solver.system.linearise(PseudoTime::uniform(f64::INFINITY));
    solver.system.update_preconditioner(solver.system.damping());
    let (mut response, mut gmres) = (vec![0.0; up.len()], gmres_for(&solver.system, 60));
    for _ in 0..6 {
        let mut rest = derivative(&mut response);
        (0..rest.len())
            .for_each(|k| rest[k] = (rest[k] + (up[k] - down[k]) / (2.0 * NUDGE)) / sizes[k]);
        solver.system.equations().drop_fixed(&mut rest);
        let norm = dot(comm, &rest, &rest).sqrt();
        let mut x = Bordered {
            values: rest.iter().map(|x| (x / norm) as f32).collect(),
            extra: 0.0,
        };
        gmres.solve(
            &mut Forward(solver.system.linearised()),
            &mut x,
            1.0,
            1e-3,
            60,
        );
        (response.iter_mut().zip(x.values)).for_each(|(sum, x)| *sum -= norm * f64::from(x));
    }
    let image = derivative(&mut response);
    for (output, by_adjoint) in Output::ALL.into_iter().zip(by_adjoints) {
        let weights = Output::ALL.map(|one| f64::from(one == output));
        let [by_unknowns, by_friction] = solver.forces.derivative(&solver.system, weights);
        let direct = (output.of(&higher) - output.of(&lower)) / (2.0 * NUDGE);
        let forward = direct + dot(comm, &by_unknowns, &response) - dot(comm, &by_friction, &image);
        assert!(
            (by_adjoint / forward - 1.0).abs() < 1e-8,
            "{output:?}: {by_adjoint} and {forward}"
        );
    }
}
