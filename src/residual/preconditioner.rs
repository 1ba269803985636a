//! Multigrid on the first-order Jacobian. `F` is the number of flow equations.

use edgewind_partition::Level;

use super::Equations;
use super::jacobian::{Couple, Diagonal, ELSEWHERE, add_borders};
use crate::linear::{Block, Multigrid};
use crate::number::dispatch;
use crate::phases::Phase;
use crate::physics::{Flux, State};
use crate::threads::{each, in_blocks};

/// The weight of the dissipation. With a half, the true upwind flux, line Gauss-Seidel amplifies
/// errors from line to line, and fails on fine meshes.
const UPWINDING: f64 = 0.6;
const MOST_UPWINDING: f64 = 0.9;

pub struct Preconditioner<'a, const F: usize, const K: usize> {
    multigrid: Multigrid<'a, F, K>,
    /// For each edge, where its left and its right row couple to the other vertex.
    slots: Vec<[u32; 2]>,
    upwinding: f64,
}

impl<'a, const F: usize, const K: usize> Preconditioner<'a, F, K> {
    /// `levels` starts with that of the equations.
    pub fn new<const D: usize>(equations: &Equations<D, K>, levels: &'a [Level]) -> Self {
        const { assert!(F == D + 2) };
        let mut multigrid = Multigrid::new(levels, equations.instructions);
        let mut slots = Vec::with_capacity(equations.edges.ends.len());
        for (part, edges) in multigrid.parts().zip(&equations.edges.blocks) {
            slots.extend(equations.edges.ends[edges.all()].iter().map(|ends| {
                let [left, right] = ends.map(|v| v as usize);
                let is_here = part.rows.contains(&right);
                [
                    part.slot(left, right),
                    if is_here {
                        part.slot(right, left)
                    } else {
                        ELSEWHERE
                    },
                ]
            }));
        }
        Self {
            multigrid,
            slots,
            upwinding: UPWINDING,
        }
    }

    /// Makes the smoother more stable from the next update on, and the operator a little less true.
    pub fn grow_cautious(&mut self) {
        self.upwinding = (1.15 * self.upwinding).min(MOST_UPWINDING);
    }

    /// Catches up with the equations' last linearisation.
    pub fn update<const D: usize>(&mut self, equations: &Equations<D, K>) {
        let _timer = Phase::Jacobian.start();
        each(
            self.multigrid.parts().zip(&equations.edges.blocks),
            |(part, edges)| {
                dispatch(equations.instructions, Diagonal { equations, part });
                dispatch(
                    equations.instructions,
                    Couple {
                        equations,
                        part,
                        edges: edges.all(),
                        slots: &self.slots,
                        upwinding: self.upwinding,
                    },
                );
                add_borders(equations, part);
            },
        );
        self.multigrid.factorise();
    }

    /// What an update reads and writes at the least: each block is written, read for the next
    /// level's sums, and read again to be factorised.
    pub fn bytes_updated(&self) -> usize {
        3 * self.multigrid.blocks() * size_of::<Block<f32, F, K>>()
    }

    /// The bytes of the finest level that one symmetric sweep reads and writes, and that sweep.
    pub fn smoother(&mut self) -> (usize, impl FnMut()) {
        self.multigrid.smoother()
    }

    /// An approximate solution for the scaled right-hand side `rows`, without its ghosts.
    pub fn apply<const D: usize>(
        &mut self,
        equations: &Equations<D, K>,
        rows: &[Flux<f32, D, K>],
        solution: &mut [State<f32, D, K>],
    ) {
        let _timer = Phase::Multigrid.start();
        let unscaled = |vertex: usize| {
            bytemuck::must_cast(equations.scales[vertex].undo_roughly(rows[vertex]))
        };
        let found = bytemuck::must_cast_slice(self.multigrid.solve(unscaled));
        in_blocks(
            solution,
            &equations.level.block_starts,
            |solution, block| solution.copy_from_slice(&found[block]),
        );
    }
}
