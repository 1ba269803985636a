//! Identities that the discrete equations satisfy on any mesh.

use std::sync::Arc;

use edgewind_discretisation::{Damping, Equations, PseudoTime};
use edgewind_io::Shape;
use edgewind_numerics::number::{InstructionSet, add_scaled, norm};
use edgewind_physics::boundary::{
    BoundaryCondition, Inflow, NoSlipWall, Outflow, SlipWall, Symmetry,
};
use edgewind_physics::turbulence::{ModelName, SaVariant, SstVariant, Turbulence};
use edgewind_physics::{FluxScheme, Gradients, Limiter};

use super::fixture::{Domain, FAR, PLANAR, SA, SOLID, WALL, largest, noise, problem};

const FLUXES: [FluxScheme; 4] = [
    FluxScheme::Matrix,
    FluxScheme::Roe,
    FluxScheme::Scalar,
    FluxScheme::Cusp,
];

fn shapes() -> impl Iterator<Item = (Shape, usize)> {
    (PLANAR.into_iter().chain(SOLID)).map(|shape| (shape, shape.dimension()))
}

fn shifted(state: &[f64], change: &[f64], factor: f64) -> Vec<f64> {
    state
        .iter()
        .zip(change)
        .map(|(x, dx)| x + dx * factor)
        .collect()
}

fn residual(equations: &mut dyn Equations, state: &mut [f64]) -> Vec<f64> {
    let mut rows = vec![0.0; state.len()];
    equations.residual(state, &mut rows);
    rows
}

fn widened(narrow: &[f32]) -> Vec<f64> {
    narrow.iter().map(|&x| x.into()).collect()
}

fn relative_difference(a: &[f64], b: &[f64]) -> f64 {
    largest(shifted(a, b, -1.0)) / largest(a.iter().copied())
}

/// A rough state, and its residual's derivative along a rough direction.
struct Probe {
    state: Vec<f64>,
    rows: Vec<f64>,
    direction: Vec<f32>,
    image: Vec<f32>,
}

impl Probe {
    fn new(equations: &mut dyn Equations, cfl: f64) -> Self {
        let free = equations.initial_state();
        let mut state = shifted(&free, &noise(free.len(), 1), 1.0);
        let rows = residual(equations, &mut state);
        let mut direction: Vec<f32> = noise(free.len(), 2).iter().map(|&x| x as f32).collect();
        let mut image = direction.clone();
        equations.linearise(&state, PseudoTime::uniform(cfl));
        equations.derivative(&mut direction, &mut image);
        Self {
            state,
            rows,
            direction,
            image,
        }
    }

    /// What one multigrid cycle makes of the derivative.
    fn preconditioned(&self, equations: &mut dyn Equations, cfl: f64) -> Vec<f64> {
        let mut back = self.direction.clone();
        equations.linearise(&self.state, PseudoTime::uniform(cfl));
        equations.update_preconditioner(Damping {
            coarse_dissipation: 0.0,
            upwinding: 0.6,
            line_upwinding: 0.6,
            post_smoothing: edgewind_numerics::linear::PostSmoothing::Symmetric,
            turbulence_cfl: f64::INFINITY,
        });
        equations.precondition(&self.image, &mut back);
        widened(&back)
    }
}

/// How far the derivative is from central differences of the residual.
pub fn derivative_error(equations: &mut dyn Equations) -> f64 {
    const STEP: f64 = 1e-7;
    let Probe { state, image, .. } = Probe::new(equations, f64::INFINITY);
    let change = noise(state.len(), 2);
    let [after, before] =
        [STEP, -STEP].map(|step| residual(equations, &mut shifted(&state, &change, step)));
    let slopes = shifted(&after, &before, -1.0)
        .into_iter()
        .map(|rise| rise / (2.0 * STEP));
    relative_difference(&slopes.collect::<Vec<_>>(), &widened(&image))
}

#[test]
fn the_duals_close_and_fill_the_domain_on_every_level() {
    for (shape, dimension) in shapes() {
        let mesh =
            Domain::distorted(shape, &problem(dimension, FluxScheme::Matrix, None, FAR)).mesh;
        let mut dual = mesh.dual;
        for (index, level) in mesh.levels.iter().enumerate() {
            let mut sums = vec![[0.0; 3]; level.owned()];
            let inner = level
                .graph
                .arcs()
                .map(|arc| arc[0] as usize)
                .zip(dual.areas.iter().copied());
            for (vertex, area) in
                inner.chain(dual.patches.iter().map(|patch| (patch.vertex, patch.area)))
            {
                add_scaled(&mut sums[vertex], 1.0, area);
            }
            assert!(largest(sums.into_iter().map(norm)) < 1e-15, "{shape:?}");
            assert!(
                (dual.volumes.iter().sum::<f64>() - 1.0).abs() < 1e-13,
                "{shape:?}"
            );
            if let Some(coarse) = mesh.levels.get(index + 1) {
                dual = Arc::new(dual.coarsen(level, coarse));
            }
        }
    }
}

#[test]
fn a_uniform_flow_is_preserved() {
    for ((shape, dimension), flux) in shapes().flat_map(|shape| FLUXES.map(|flux| (shape, flux))) {
        let problem = problem(dimension, flux, Some(100.0), FAR);
        let mut equations = Domain::distorted(shape, &problem).equations(&problem);
        let mut state = equations.initial_state();
        assert!(
            largest(residual(&mut *equations, &mut state)) < 1e-14,
            "{shape:?} {flux:?}"
        );
    }
}

#[test]
fn gradients_are_exact_for_linear_fields() {
    for (shape, dimension) in shapes() {
        for gradients in [Gradients::LeastSquares, Gradients::GreenGauss] {
            let mut problem = problem(dimension, FluxScheme::Matrix, Some(100.0), FAR);
            problem.flow.scheme.gradients = gradients;
            let (domain, width) = (Domain::distorted(shape, &problem), dimension + 3);
            let mut equations = domain.equations(&problem);
            let (mut state, slopes) = (equations.initial_state(), noise(dimension * width, 3));
            for (state, point) in state.chunks_mut(width).zip(domain.points()) {
                for (k, slope) in slopes.iter().enumerate() {
                    state[k % width] += slope * point[k / width];
                }
            }
            residual(&mut *equations, &mut state);
            let errors = equations.gradients().into_iter().zip(slopes.iter().cycle());
            assert!(
                largest(errors.map(|(a, b)| a - b)) < 1e-13,
                "{shape:?} {gradients:?}"
            );
        }
    }
}

#[test]
fn the_wall_distance_is_to_the_face_and_not_to_a_vertex() {
    for (shape, dimension) in shapes() {
        let problem = problem(dimension, FluxScheme::Matrix, Some(100.0), WALL);
        let dual = Domain::distorted(shape, &problem).mesh.dual;
        let errors = dual
            .points
            .iter()
            .zip(&dual.distance)
            .map(|(x, d)| d - x[1]);
        assert!(largest(errors) < 1e-15, "{shape:?}");
    }
}

#[test]
fn ssts_derivative_matches_differences_of_the_residual() {
    for (is_2003, temperature) in [(false, None), (true, Some(1.3))] {
        let mut problem = problem(2, FluxScheme::Matrix, Some(1e4), NoSlipWall { temperature });
        let name = ModelName::Sst(SstVariant {
            is_2003,
            is_sustained: is_2003,
        });
        problem.flow.turbulence = Some(Turbulence { name, ..SA });
        let mut equations = Domain::distorted(Shape::Triangle, &problem).equations(&problem);
        assert!(derivative_error(&mut *equations) < 1e-4);
    }
}

#[test]
fn the_derivative_matches_differences_of_the_residual() {
    let floors: [Arc<dyn BoundaryCondition>; _] = [
        Arc::new(WALL),
        Arc::new(NoSlipWall {
            temperature: Some(0.8),
        }),
        Arc::new(SlipWall),
        Arc::new(Symmetry),
        Arc::new(Inflow {
            total_pressure: 1.2,
            total_temperature: 1.05,
        }),
        Arc::new(Outflow { pressure: 0.9 }),
    ];
    let mut limiters = [
        Limiter::Venkatakrishnan,
        Limiter::None,
        Limiter::BarthJespersen,
        Limiter::Venkatakrishnan,
        Limiter::None,
    ]
    .into_iter()
    .cycle();
    for ((shape, dimension), flux) in shapes().flat_map(|shape| FLUXES.map(|flux| (shape, flux))) {
        for (floor, limiter) in floors.iter().zip(&mut limiters) {
            let mut problem = problem(dimension, flux, Some(1e4), FAR);
            let (rc, qcr) = (floor.has_no_slip(), floor.has_no_slip() || !floor.is_body());
            let name = ModelName::Sa(SaVariant {
                rc,
                qcr,
                ..SaVariant::NEG
            });
            problem.flow.turbulence = Some(Turbulence { name, ..SA });
            (problem.flow.boundaries[0], problem.flow.scheme.limiter) = (floor.clone(), limiter);
            let error =
                derivative_error(&mut *Domain::distorted(shape, &problem).equations(&problem));
            assert!(
                error < 1e-4,
                "{shape:?} {flux:?} {floor:?} {limiter:?}: {error:e}"
            );
        }
    }
}

#[test]
fn the_simd_kernels_match_the_scalar_ones() {
    for ((shape, dimension), flux) in shapes().flat_map(|shape| FLUXES.map(|flux| (shape, flux))) {
        let problem = problem(dimension, flux, Some(1e4), WALL);
        let mut domain = Domain::distorted(shape, &problem);
        let mut results = InstructionSet::available().map(|instructions| {
            domain.context.instructions = instructions;
            let equations = &mut *domain.equations(&problem);
            let probe = Probe::new(equations, f64::INFINITY);
            [
                probe.preconditioned(equations, 10.0),
                widened(&probe.image),
                probe.rows,
            ]
        });
        let scalar = results.next().unwrap();
        for wide in results {
            for (k, tolerance) in [1e-4, 1e-4, 1e-13].into_iter().enumerate() {
                assert!(
                    relative_difference(&scalar[k], &wide[k]) < tolerance,
                    "{shape:?} {flux:?} kernel {k}"
                );
            }
        }
    }
}

/// With a small time step the time term dominates both, so the preconditioner is the inverse.
#[test]
fn the_preconditioner_inverts_the_derivative_at_a_small_time_step() {
    for ((shape, dimension), temperature) in
        shapes().flat_map(|shape| [(shape, None), (shape, Some(1.2))])
    {
        let problem = problem(
            dimension,
            FluxScheme::Matrix,
            Some(1e4),
            NoSlipWall { temperature },
        );
        let equations = &mut *Domain::distorted(shape, &problem).equations(&problem);
        let probe = Probe::new(equations, 1e-3);
        let back = probe.preconditioned(equations, 1e-3);
        assert!(
            largest(shifted(&back, &widened(&probe.direction), -1.0)) < 1e-3,
            "{shape:?}"
        );
    }
}

#[test]
fn a_symmetry_plane_passes_no_flow() {
    let problem = problem(3, FluxScheme::Matrix, Some(1e4), Symmetry);
    let domain = Domain::distorted(Shape::Hexahedron, &problem);
    let mut equations = domain.equations(&problem);
    let mut state = equations.initial_state();
    residual(&mut *equations, &mut state);
    for (state, point) in state.chunks(6).zip(domain.points()) {
        assert_eq!(state[2].abs() < 1e-15, point[1] == 0.0);
    }
}
