//! Gradients and Laplacians.

use std::ops::Range;

use edgewind_partition::Graph;

use crate::star::Weight;
use edgewind_numerics::number::{Isa, Kernel, Scalar, parts_mut, prefetch, prefetch_run};
use edgewind_physics::{State, Stencil};

/// How many vertices ahead of their use arrays are fetched.
const LEAD: usize = 16;

/// Weighted sums of the differences to the neighbours. They are linear, so they also serve as
/// their own derivative.
pub struct Gather<'a, T, const D: usize, const K: usize> {
    pub graph: &'a Graph,
    pub weights: &'a [Weight<T, D>],
    pub states: &'a [State<T, D, K>],
    pub stencils: &'a mut [Stencil<T, D, K>],
    pub block: Range<usize>,
    /// Whether the flow's Laplacian is wanted, besides the turbulence's.
    pub central: bool,
    /// Otherwise this stands in its place: the factor of no limiter, or that factor's derivative.
    pub unlimited: T,
}

impl<T: Scalar, const D: usize, const K: usize> Kernel for Gather<'_, T, D, K> {
    #[inline(always)]
    fn run<S: Isa>(self) {
        let last = self.block.end.saturating_sub(1);
        for (vertex, stencil) in self.block.zip(self.stencils) {
            let soon = (vertex + LEAD).min(last);
            let entry = self.graph.entries(soon).start;
            prefetch_run(self.weights, entry + 2 * LEAD * D, 2 * D);
            prefetch(self.graph.neighbours(soon), 2 * LEAD * D);
            // The last neighbour is the one that no earlier vertex has read.
            if let Some(&neighbour) = self.graph.neighbours(soon).last() {
                prefetch(self.states, neighbour as usize);
            }
            prefetch(std::slice::from_ref(stencil), LEAD);
            let (mut gradient, mut laplacian) = ([State::zero(); D], State::zero());
            let (own, weights) = (
                self.states[vertex],
                &self.weights[self.graph.entries(vertex)],
            );
            for (&neighbour, weight) in self.graph.neighbours(vertex).iter().zip(weights) {
                let jump = self.states[neighbour as usize] - own;
                for k in 0..D {
                    gradient[k] = jump.scale_add(weight.gradient[k], gradient[k]);
                }
                laplacian = jump.scale_add(weight.laplacian, laplacian);
            }
            if !self.central {
                parts_mut(&mut laplacian)[..D + 2].fill(self.unlimited);
            }
            *stencil = Stencil::new(gradient, laplacian);
        }
    }
}
