//! Multigrid on the first-order Jacobian. `F` is the number of flow equations.

use std::sync::Arc;

use edgewind_numerics::Context;
use edgewind_numerics::linear::{Block, Multigrid, PostSmoothing};
use edgewind_numerics::number::dot;
use edgewind_numerics::phases::Phase;
use edgewind_partition::Level;
use edgewind_physics::turbulence::TurbulenceModel;
use edgewind_physics::{Flux, State};

use crate::Damping;
use crate::edges::Edges;
use crate::jacobian::{Couple, Diagonal, ELSEWHERE, add_boundaries, add_constraints};
use crate::pass::run;
use crate::residual::Residual;
use crate::scale::Scale;

pub struct Preconditioner<const F: usize, const K: usize> {
    pub multigrid: Multigrid<F, K>,
    /// For each edge, where its left and its right row couple to the other vertex.
    slots: Vec<[u32; 2]>,
    post_smoothing: PostSmoothing,
}

impl<const F: usize, const K: usize> Preconditioner<F, K> {
    /// `edges` are those of the first of `levels`.
    pub fn new(context: &Context, edges: &Edges, levels: &[Arc<Level>]) -> Self {
        let mut multigrid = Multigrid::new(context, levels);
        let mut slots = Vec::with_capacity(edges.ends.len());
        for (part, block) in multigrid.parts().zip(&edges.blocks) {
            slots.extend(edges.ends[block.all()].iter().map(|ends| {
                let [left, right] = ends.map(|v| v as usize);
                let back = part.rows.contains(&right).then(|| part.slot(right, left));
                [part.slot(left, right), back.unwrap_or(ELSEWHERE)]
            }));
        }
        Self {
            multigrid,
            slots,
            post_smoothing: PostSmoothing::Symmetric,
        }
    }

    pub fn update<M: TurbulenceModel<K>, const D: usize>(
        &mut self,
        residual: &Residual<M, D, K>,
        Damping {
            upwinding,
            line_upwinding,
            coarse_dissipation,
            turbulence_cfl,
            post_smoothing,
        }: Damping,
        is_transposed: bool,
    ) {
        const { assert!(F == D + 2) };
        let Context {
            threads,
            instructions,
            phases,
            ..
        } = &residual.context;
        let _timer = phases.start(Phase::Jacobian);
        threads.each(
            self.multigrid.parts().zip(&residual.edges.blocks),
            |(part, edges)| {
                let kernel = Diagonal {
                    residual,
                    part,
                    turbulence_cfl,
                };
                run::<M, K>(kernel, *instructions);
                let (edges, slots) = (edges.all(), &self.slots[..]);
                let kernel = Couple {
                    residual,
                    part,
                    edges,
                    slots,
                    upwinding: [upwinding as f32, line_upwinding as f32],
                    is_transposed,
                };
                run::<M, K>(kernel, *instructions);
                add_boundaries(residual, part);
                if is_transposed {
                    part.blocks.iter_mut().for_each(Block::transpose);
                }
                add_constraints(residual, part);
            },
        );
        self.multigrid.factorise(coarse_dissipation as f32);
        self.post_smoothing = post_smoothing;
    }

    /// The unscaled rows' turbulence equations are mixed by the `combinations`, and so is the solution.
    pub fn apply<M: Sync, const D: usize>(
        &mut self,
        residual: &Residual<M, D, K>,
        rows: &[Flux<f32, D, K>],
        unscale: impl Fn(Scale<K>, Flux<f32, D, K>) -> Flux<f32, D, K> + Sync,
        combinations: Option<[[f32; K]; K]>,
        solution: &mut [State<f32, D, K>],
    ) {
        let _timer = residual.context.phases.start(Phase::Multigrid);
        let mixed = |numbers: [f32; K]| {
            combinations.map_or(numbers, |rows| rows.map(|row| dot(row, numbers)))
        };
        let unscaled = |vertex: usize| {
            let mut row = unscale(residual.scales[vertex], rows[vertex]);
            row.turbulence = mixed(row.turbulence);
            bytemuck::must_cast(row)
        };
        let found = bytemuck::must_cast_slice(self.multigrid.solve(self.post_smoothing, unscaled));
        residual.context.threads.in_blocks(
            solution,
            &residual.level.block_starts,
            |solution, block| {
                solution.copy_from_slice(&found[block]);
                if combinations.is_some() {
                    (solution.iter_mut())
                        .for_each(|state| state.turbulence = mixed(state.turbulence));
                }
            },
        );
    }
}
