//! The linear solvers on model problems with known solutions.

use std::sync::Arc;

use bytemuck::Zeroable;
use edgewind_partition::{Communicator, Graph, Halo, Layout, Level, Links, hierarchy};

use super::{Block, Bordered, Gmres, Multigrid, Operator, Part, PostSmoothing, Vector};
use crate::Context;
use crate::number::Halves;
use crate::threads::Threads;

fn context(threads: usize) -> Context {
    Context::new(Communicator::single(), Threads::new(threads).unwrap())
}

fn noise(count: usize) -> Vec<f32> {
    let mut random = fastrand::Rng::with_seed(5);
    (0..count).map(|_| random.f32() - 0.5).collect()
}

fn length(values: impl Iterator<Item = f32>) -> f64 {
    values.map(|x| f64::from(x).powi(2)).sum::<f64>().sqrt()
}

/// A diagonal matrix. Its extra row and column couple the first unknown to the extra one.
struct Diagonal {
    entries: Vec<f32>,
    coupling: f64,
}

impl Operator for Diagonal {
    fn precondition(&mut self, rhs: &Bordered, direction: &mut Bordered) {
        direction.values[..rhs.values.len()].copy_from_slice(&rhs.values);
        direction.extra = rhs.extra;
    }

    fn multiply(&mut self, direction: &mut Bordered, image: &mut Bordered) {
        for (k, image) in image.values.iter_mut().enumerate() {
            *image = self.entries[k] * direction.values[k];
        }
        image.values[0] += (self.coupling * direction.extra) as f32;
        image.extra = direction.extra - self.coupling * f64::from(direction.values[0]);
    }
}

/// Gives the outcome's iterations and reduction, and the true reduction. Directions have `room`.
fn solve(mut matrix: Diagonal, tolerance: f64, room: usize) -> (usize, f64, f64) {
    let (count, extra) = (matrix.entries.len(), matrix.coupling);
    let rhs = || Bordered {
        values: noise(count),
        extra,
    };
    let norm = length(rhs().values.into_iter()).hypot(extra);
    let mut gmres = Gmres::new(&context(2), vec![0, 37, count as u32], room, 40);
    let (mut x, mut image) = (rhs(), rhs());
    let outcome = gmres.solve(&mut matrix, &mut x, norm, tolerance, usize::MAX);
    matrix.multiply(&mut x, &mut image);
    let left = (image.values.iter().zip(rhs().values)).map(|(a, b)| a - b / norm as f32);
    let left = length(left).hypot(image.extra - extra / norm);
    (outcome.iterations, outcome.reduction, left)
}

/// The Krylov space is whole after as many iterations as there are distinct eigenvalues.
#[test]
fn gmres_ends_with_the_degree_of_the_minimal_polynomial() {
    let matrix = Diagonal {
        entries: (0..100).map(|k| [1.0, -2.0, 5.0, 9.0][k % 4]).collect(),
        coupling: 0.0,
    };
    let (iterations, _, left) = solve(matrix, 1e-2, 100);
    assert_eq!(iterations, 4);
    assert!(left < 1e-3, "{left}");
}

/// With long directions, only the first few are kept.
#[test]
fn gmres_reports_the_true_residual_of_a_bordered_system() {
    for room in [100, 4_000_000] {
        let matrix = Diagonal {
            entries: (0..100).map(|k| 1.0 + 0.3 * k as f32).collect(),
            coupling: 3.0,
        };
        let (iterations, reduction, left) = solve(matrix, 1e-2, room);
        assert!(iterations > 5 && reduction <= 1e-2);
        assert!((left - reduction).abs() < 2e-4, "{left} {reduction}");
    }
}

/// Sixteen bits round a vector by 1e-5 of itself, and single precision by 1e-7.
#[test]
fn a_precise_gmres_solves_beyond_the_rounding_of_sixteen_bits() {
    let entries: Vec<_> = (0..100).map(|k| 1.0 + 0.02 * k as f32).collect();
    let mut matrix = Diagonal {
        entries: entries.clone(),
        coupling: 0.0,
    };
    let (values, norm) = (noise(100), length(noise(100).into_iter()));
    let mut gmres = Gmres::new(&context(2), vec![0, 37, 100], 100, 40);
    gmres.make_precise();
    let mut rhs = Bordered { values, extra: 0.0 };
    let outcome = gmres.solve(&mut matrix, &mut rhs, norm, 1e-7, usize::MAX);
    let mut x = vec![0.0; 100];
    gmres.solution(outcome.iterations, &mut x);
    let left = (x.iter().zip(entries).zip(noise(100)))
        .map(|((x, a), b)| (x * f64::from(a) - f64::from(b) / norm) as f32);
    assert!(length(left) < 1e-6);
}

#[test]
fn gmres_says_that_a_singular_system_is_not_solved() {
    let matrix = Diagonal {
        entries: vec![0.0; 100],
        coupling: 0.0,
    };
    assert!(solve(matrix, 1e-2, 100).1.is_nan());
}

#[test]
fn a_block_times_its_inverse_is_the_identity() {
    let mut block: Block<f32, 5, 2> =
        bytemuck::pod_read_unaligned(bytemuck::cast_slice(&noise(27)));
    (0..5).for_each(|k| block.columns[k][k] += 3.0);
    let (loaded, mut product) = (block.load::<Halves>(), Block::zeroed());
    (loaded.product(&loaded.inverse(), product.load())).store(&mut product);
    (0..5).for_each(|k| product.columns[k][k] -= 1.0);
    product.uncoupled = product.uncoupled.map(|x| x - 1.0);
    assert!(length(crate::number::parts(&product).iter().copied()) < 1e-6);
}

/// The levels of a lattice whose rows are `spacing` apart, and whose columns are one apart.
fn lattice(
    [columns, rows]: [u32; 2],
    spacing: f64,
    most: usize,
) -> (Vec<Arc<Level>>, Vec<[f64; 3]>) {
    let (all, stream) = (0..columns * rows, [1.0, 0.0, 0.0]);
    let point = |v: u32| {
        [
            f64::from(v % columns),
            spacing * f64::from(v / columns),
            0.0,
        ]
    };
    let old: Vec<_> = all.clone().map(point).collect();
    let along = all.clone().filter(|v| v % columns > 0).map(|v| [v - 1, v]);
    let edges = along.chain((columns..all.end).map(|v| [v - columns, v]));
    let layout = Layout::new(
        &Links::new(Graph::from_edges(old.len(), edges.clone()), &old, stream),
        |_| 0,
        1,
    );
    let mut points = old.clone();
    all.for_each(|v| points[layout.renumbered(v) as usize] = point(v));
    let graph = Graph::from_edges(
        old.len(),
        edges.map(|edge| edge.map(|v| layout.renumbered(v))),
    );
    let finest = layout.into_level(graph, Halo::new(&Communicator::single(), &[], |v| v));
    let levels = hierarchy(finest, &points, &vec![false; old.len()], stream, 2, most);
    (levels.into_iter().map(Arc::new).collect(), points)
}

/// The error that so many `cycles` leave of a smooth solution of a diffusion equation, with
/// upwind advection along x at the `speed`.
fn error_after(cycles: usize, size: [u32; 2], spacing: f64, speed: f32, levels: usize) -> f64 {
    let (levels, points) = lattice(size, spacing, levels);
    let graph = &levels[0].graph;
    let weight = |row: usize, to: usize| match points[to][0] - points[row][0] {
        0.0 => spacing.powi(-2) as f32,
        -1.0 => 1.0 + speed,
        _ => 1.0,
    };
    let diagonal = 2.0 + speed + 2.0 * spacing.powi(-2) as f32;
    let uniform = |value: f32| {
        let mut block = Block::<f32, 4, 1>::zeroed();
        (0..4).for_each(|k| block.columns[k][k] = value);
        block.uncoupled = [value];
        block
    };
    let mut multigrid = Multigrid::<4, 1>::new(&context(1), &levels);
    for part in multigrid.parts() {
        let diagonals = (0..points.len()).map(|row| (row, row, diagonal));
        let arcs = graph.arcs().map(|arc| arc.map(|v| v as usize));
        for (row, to, value) in diagonals.chain(arcs.map(|[row, to]| (row, to, -weight(row, to)))) {
            let slot = part.slot(row, to) as usize;
            part.blocks[slot] = uniform(value);
        }
    }
    multigrid.factorise(0.0);

    let mut error = vec![1.0_f32; points.len()];
    for _ in 0..cycles {
        let defect = |row: usize| {
            let neighbours = graph.neighbours(row).iter().map(|&to| to as usize);
            let value = diagonal * error[row]
                - neighbours
                    .map(|to| weight(row, to) * error[to])
                    .sum::<f32>();
            Vector {
                coupled: [value; 4],
                uncoupled: [value],
            }
        };
        let correction = multigrid.solve(PostSmoothing::Symmetric, defect);
        assert!(
            correction
                .iter()
                .all(|x| (x.coupled[3] - x.uncoupled[0]).abs() < 1e-4)
        );
        (error.iter_mut().zip(correction)).for_each(|(error, x)| *error -= x.coupled[0]);
    }
    length(error.into_iter()) / (points.len() as f64).sqrt()
}

/// Between two lines, central advection has the couplings `a` and `-a`, and dissipation `-d` and `-d`.
#[test]
fn only_the_dissipation_between_lines_is_added_to() {
    let (levels, _) = lattice([2, 9], 0.1, 1);
    let (level, (a, d)) = (&levels[0], (3.0, 2.0));
    let mut part = Part::<4, 1>::new(level, 0..level.owned());
    let arcs = Vec::from_iter(level.graph.arcs().map(|arc| arc.map(|v| v as usize)));
    let advection = |[row, to]: [usize; 2]| if to > row { a } else { -a };
    for &arc in &arcs {
        let slot = part.slot(arc[0], arc[1]) as usize;
        part.blocks[slot].columns[0][0] = advection(arc) - d;
    }
    part.add_dissipation(0.5);
    for &arc in &arcs {
        let slot = part.slot(arc[0], arc[1]);
        let factor = if part.is_along_line(slot) { 1.0 } else { 1.5 };
        assert_eq!(
            part.blocks[slot as usize].columns[0][0],
            advection(arc) - factor * d
        );
        assert_eq!(part.blocks[arc[0]].columns[0][0], 0.5 * d);
    }
}

/// The Thomas algorithm is a direct solver.
#[test]
fn the_smoother_solves_a_single_line_at_once() {
    assert!(error_after(1, [1, 50], 1.0, 0.0, 1) < 1e-6);
}

/// Gauss-Seidel in stream order is a direct solver for upwind advection.
#[test]
fn one_sweep_downstream_solves_advection() {
    assert!(error_after(1, [40, 20], 0.1, 1e6, 1) < 1e-5);
}

/// Relaxation alone takes as many sweeps as the square of the lattice's side.
#[test]
fn coarse_levels_remove_the_smooth_error_that_the_smoother_leaves() {
    assert!(error_after(10, [64, 64], 1.0, 0.0, 1) > 0.5);
    assert!(error_after(10, [64, 64], 1.0, 0.0, usize::MAX) < 0.2);
}
