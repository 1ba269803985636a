//! Counts the arithmetic of the residual, its derivative and its transpose, for benchmarks.

use edgewind_numerics::transpose::Program;
use edgewind_physics::turbulence::TurbulenceModel;

use super::programs::{Direction, Programs};
use crate::residual::Residual;

/// The floating-point operations of each on this rank, without those of the boundaries.
pub fn operations<M: TurbulenceModel<K>, const D: usize, const K: usize>(
    residual: &Residual<M, D, K>,
) -> [usize; 3] {
    let (graph, width) = (&residual.level.graph, D + 2 + K);
    // A difference, and its products with the weights of the gradient and of the Laplacian.
    let stencils = graph.entry_count() * width * (1 + 2 * (D + 1));
    let directions: [Direction; 3] = [
        Program::evaluating,
        Program::differentiating,
        Program::transposing,
    ];
    directions.map(|direction| {
        let programs = Programs::new(residual, direction);
        let vertex = programs.sources.operations()
            + programs
                .closure
                .iter()
                .map(Program::operations)
                .sum::<usize>();
        let limiters = (0..graph.rows())
            .filter_map(|vertex| programs.limiters.get(&graph.entries(vertex).len()));
        stencils
            + residual.edges.ends.len() * (programs.edge.operations() + 2 * width)
            + graph.rows() * vertex
            + limiters.map(Program::operations).sum::<usize>()
    })
}
