//! Identities that the discrete equations satisfy on any mesh.

use edgewind_io::Shape;

use super::fixture::{FAR, PLANAR, SOLID, domain, perturbed, problem, unit_box};
use crate::geometry::Domain;
use crate::number::{InstructionSet, convert, dot, norm, parts, parts_mut};
use crate::physics::{Condition, Flux, FluxScheme, Form, Limiter, State, TurbulenceModel};
use crate::residual::{Equations, Gradients, Preconditioner, Problem};

const FLUXES: [FluxScheme; 4] = [
    FluxScheme::Matrix,
    FluxScheme::Roe,
    FluxScheme::Scalar,
    FluxScheme::Cusp,
];

/// Runs a check, generic over the dimension and the flow equations, on every cell type.
macro_rules! on_every_shape {
    ($check:ident) => {
        PLANAR.into_iter().for_each($check::<2, 4>);
        SOLID.into_iter().for_each($check::<3, 5>);
    };
}

fn distorted<const D: usize>(shape: Shape, problem: &Problem) -> Domain<D> {
    domain(&perturbed(unit_box(shape, 5), 0.025), problem, 2)
}

fn largest(values: impl Iterator<Item = f64>) -> f64 {
    values.map(f64::abs).max_by(f64::total_cmp).unwrap()
}

fn residual<const D: usize, const K: usize>(
    equations: &mut Equations<D, K>,
    state: &mut [State<f64, D, K>],
) -> Vec<f64> {
    let mut rows = vec![Flux::zero(); state.len()];
    equations.residual(state, &mut rows);
    bytemuck::cast_vec(rows)
}

/// Rough values of about a tenth of the unknowns' sizes.
fn noise<const D: usize, const K: usize>(count: usize, seed: u64) -> Vec<State<f64, D, K>> {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut states = vec![State::zero(); count];
    bytemuck::cast_slice_mut::<_, f64>(&mut states).fill_with(|| 0.16 * (random.f64() - 0.5));
    states
}

fn shifted<const D: usize, const K: usize>(
    state: &[State<f64, D, K>],
    change: &[State<f64, D, K>],
    factor: f64,
) -> Vec<State<f64, D, K>> {
    state
        .iter()
        .zip(change)
        .map(|(&state, &change)| state + change * factor)
        .collect()
}

#[test]
fn the_duals_close_and_fill_the_domain_on_every_level() {
    fn check<const D: usize, const F: usize>(shape: Shape) {
        let Domain {
            levels, mut dual, ..
        } = distorted::<D>(shape, &problem(D, FluxScheme::Matrix, None, FAR));
        for (index, level) in levels.iter().enumerate() {
            let mut sums = vec![[0.0; D]; level.owned()];
            let inner = level
                .graph
                .arcs()
                .map(|arc| arc[0] as usize)
                .zip(dual.areas.iter().copied());
            for (vertex, area) in
                inner.chain(dual.patches.iter().map(|patch| (patch.vertex, patch.area)))
            {
                (0..D).for_each(|k| sums[vertex][k] += area[k]);
            }
            assert!(largest(sums.into_iter().map(norm)) < 1e-15, "{shape:?}");
            assert!(
                (dual.volumes.iter().sum::<f64>() - 1.0).abs() < 1e-13,
                "{shape:?}"
            );
            if let Some(coarse) = levels.get(index + 1) {
                dual = dual.coarsen(level, coarse);
            }
        }
    }
    on_every_shape!(check);
}

#[test]
fn a_uniform_flow_is_preserved() {
    fn check<const D: usize, const F: usize>(shape: Shape) {
        for flux in FLUXES {
            let problem = problem(D, flux, Some(100.0), FAR);
            let domain = distorted::<D>(shape, &problem);
            let mut equations = Equations::<D, 1>::new(&problem, &domain.levels[0], &domain.dual);
            let mut state = equations.free_stream();
            assert!(
                largest(residual(&mut equations, &mut state).into_iter()) < 1e-14,
                "{shape:?} {flux:?}"
            );
        }
    }
    on_every_shape!(check);
}

#[test]
fn gradients_are_exact_for_linear_fields() {
    fn check<const D: usize, const F: usize>(shape: Shape) {
        for gradients in [Gradients::LeastSquares, Gradients::GreenGauss] {
            let problem = Problem {
                gradients,
                ..problem(D, FluxScheme::Matrix, Some(100.0), FAR)
            };
            let domain = distorted::<D>(shape, &problem);
            let mut equations = Equations::<D, 1>::new(&problem, &domain.levels[0], &domain.dual);
            let slopes: [State<f64, D, 1>; D] = noise(D, 3).try_into().unwrap();
            let field = |&x: &[f64; D]| problem.model.free_stream() + State::along(&slopes, x);
            residual(
                &mut equations,
                &mut domain.dual.points.iter().map(field).collect::<Vec<_>>(),
            );
            let errors = equations
                .stencils()
                .iter()
                .flat_map(|s| (0..D).map(|k| s.gradient[k] - slopes[k]));
            assert!(
                largest(errors.map(|error| largest(parts(&error).iter().copied()))) < 1e-13,
                "{shape:?} {gradients:?}"
            );
        }
    }
    on_every_shape!(check);
}

#[test]
fn the_wall_distance_is_to_the_face_and_not_to_a_vertex() {
    fn check<const D: usize, const F: usize>(shape: Shape) {
        let dual = distorted::<D>(
            shape,
            &problem(D, FluxScheme::Matrix, Some(100.0), Condition::Wall),
        )
        .dual;
        assert!(
            largest(
                dual.points
                    .iter()
                    .zip(&dual.distance)
                    .map(|(x, d)| d - x[1])
            ) < 1e-15,
            "{shape:?}"
        );
    }
    on_every_shape!(check);
}

/// A rough state's residual, its derivative along a rough direction, and one multigrid cycle.
fn kernels<const D: usize, const F: usize>(problem: &Problem, domain: &Domain<D>) -> [Vec<f64>; 3] {
    let mut equations = Equations::<D, 1>::new(problem, &domain.levels[0], &domain.dual);
    let count = domain.piece.numbers.len();
    let mut state = shifted(&equations.free_stream(), &noise(count, 1), 1.0);
    let rows = residual(&mut equations, &mut state);
    let widened = |narrow: &[f32]| narrow.iter().map(|&x| f64::from(x)).collect();

    let (mut direction, mut image) = (vec![State::zero(); count], vec![Flux::zero(); count]);
    convert::<f64, f32>(&noise::<D, 1>(count, 2), &mut direction);
    equations.linearise(&state, f64::INFINITY);
    equations.derivative(&mut direction, &mut image);

    equations.linearise(&state, 10.0);
    let mut preconditioner = Preconditioner::<F, 1>::new(&equations, &domain.levels);
    preconditioner.update(&equations);
    preconditioner.apply(&equations, &image, &mut direction);
    [
        rows,
        widened(bytemuck::cast_slice(&image)),
        widened(bytemuck::cast_slice(&direction)),
    ]
}

fn relative_difference(a: &[f64], b: &[f64]) -> f64 {
    largest(a.iter().zip(b).map(|(a, b)| a - b)) / largest(a.iter().copied())
}

fn derivative_error<const D: usize, const K: usize>(shape: Shape, problem: &Problem) -> f64 {
    const STEP: f64 = 1e-7;
    let domain = distorted::<D>(shape, problem);
    let mut equations = Equations::<D, K>::new(problem, &domain.levels[0], &domain.dual);
    let count = domain.piece.numbers.len();
    let (mut state, change) = (
        shifted(&equations.free_stream(), &noise(count, 1), 1.0),
        noise(count, 2),
    );
    residual(&mut equations, &mut state);
    let (mut direction, mut image) = (vec![State::zero(); count], vec![Flux::zero(); count]);
    convert::<f64, f32>(&change, &mut direction);
    equations.linearise(&state, f64::INFINITY);
    equations.derivative(&mut direction, &mut image);

    let [after, before] =
        [STEP, -STEP].map(|step| residual(&mut equations, &mut shifted(&state, &change, step)));
    let differences: Vec<f64> = after
        .iter()
        .zip(before)
        .map(|(a, b)| (a - b) / (2.0 * STEP))
        .collect();
    let image: Vec<f64> = bytemuck::cast_slice::<_, f32>(&image)
        .iter()
        .map(|&x| x.into())
        .collect();
    relative_difference(&differences, &image)
}

#[test]
fn ssts_derivative_matches_differences_of_the_residual() {
    for form in [Form::Sstm, Form::Sst2003m] {
        let mut problem = problem(2, FluxScheme::Matrix, Some(1e4), Condition::Wall);
        let turbulence = &mut problem.model.turbulence;
        (turbulence.model, turbulence.free[0]) = (TurbulenceModel::plain(form), 0.5);
        assert!(derivative_error::<2, 2>(Shape::Triangle, &problem) < 1e-4);
    }
}

#[test]
fn the_derivative_matches_differences_of_the_residual() {
    fn check<const D: usize, const F: usize>(shape: Shape) {
        let inflow = Condition::Inflow {
            total_pressure: 1.2,
            total_temperature: 1.05,
        };
        let floors = [
            Condition::Wall,
            Condition::Slip,
            Condition::Symmetry,
            inflow,
            Condition::Outflow { pressure: 0.9 },
        ];
        let limiters = [
            Limiter::Venkatakrishnan,
            Limiter::None,
            Limiter::BarthJespersen,
        ]
        .into_iter()
        .cycle();
        for ((flux, floor), limiter) in FLUXES
            .into_iter()
            .flat_map(|flux| floors.map(|floor| (flux, floor)))
            .zip(limiters)
        {
            let mut problem = problem(D, flux, Some(1e4), floor);
            problem.model.limiter = limiter;
            problem.model.turbulence.model.rc = floor == Condition::Wall;
            problem.model.turbulence.model.qcr = floor != Condition::Slip;
            let error = derivative_error::<D, 1>(shape, &problem);
            assert!(
                error < 1e-4,
                "{shape:?} {flux:?} {floor:?} {limiter:?}: {error:e}"
            );
        }
    }
    on_every_shape!(check);
}

#[test]
fn the_simd_kernels_match_the_scalar_ones() {
    fn check<const D: usize, const F: usize>(shape: Shape) {
        for flux in FLUXES {
            let mut problem = problem(D, flux, Some(1e4), Condition::Wall);
            let domain = distorted::<D>(shape, &problem);
            let mut results = InstructionSet::available().map(|instructions| {
                problem.instructions = instructions;
                kernels::<D, F>(&problem, &domain)
            });
            let scalar = results.next().unwrap();
            for wide in results {
                for (k, tolerance) in [1e-13, 1e-4, 1e-4].into_iter().enumerate() {
                    assert!(
                        relative_difference(&scalar[k], &wide[k]) < tolerance,
                        "{shape:?} {flux:?} kernel {k}"
                    );
                }
            }
        }
    }
    on_every_shape!(check);
}

/// With a small time step the time term dominates both, so the preconditioner is the inverse.
#[test]
fn the_preconditioner_inverts_the_derivative_at_a_small_time_step() {
    fn check<const D: usize, const F: usize>(shape: Shape) {
        let problem = problem(D, FluxScheme::Matrix, Some(1e4), Condition::Wall);
        let domain = distorted::<D>(shape, &problem);
        let mut equations = Equations::<D, 1>::new(&problem, &domain.levels[0], &domain.dual);
        let count = domain.piece.numbers.len();
        let mut state = shifted(&equations.free_stream(), &noise(count, 1), 1.0);
        residual(&mut equations, &mut state);
        equations.linearise(&state, 1e-3);
        let mut preconditioner = Preconditioner::<F, 1>::new(&equations, &domain.levels);
        preconditioner.update(&equations);

        let (mut direction, mut image) = (vec![State::zero(); count], vec![Flux::zero(); count]);
        convert::<f64, f32>(&noise::<D, 1>(count, 2), &mut direction);
        equations.derivative(&mut direction, &mut image);
        let mut back = direction.clone();
        preconditioner.apply(&equations, &image, &mut back);
        for (mut back, direction) in back.into_iter().zip(direction) {
            back = back - direction;
            assert!(
                parts_mut::<f32, _>(&mut back)
                    .iter()
                    .all(|x| x.abs() < 1e-3),
                "{shape:?}"
            );
        }
    }
    on_every_shape!(check);
}

#[test]
fn a_symmetry_plane_passes_no_flow() {
    let problem = problem(3, FluxScheme::Matrix, Some(1e4), Condition::Symmetry);
    let domain = distorted::<3>(Shape::Hexahedron, &problem);
    let mut equations = Equations::<3, 1>::new(&problem, &domain.levels[0], &domain.dual);
    let mut state = equations.free_stream();
    residual(&mut equations, &mut state);
    for (state, point) in state.iter().zip(&domain.dual.points) {
        assert_eq!(
            dot(state.velocity, [0.0, 1.0, 0.0]).abs() < 1e-15,
            point[1] == 0.0
        );
    }
}
