//! The product with the transposed Jacobian, which the adjoint equations need.
//!
//! It undoes the residual's passes in the reverse order. What is pointwise comes from the
//! residual's own kernels, and the linear sums over neighbours are transposed by hand. A
//! *cotangent* is the derivative of the multipliers' product with the residual.

mod curvature;
mod geometry;
mod kernels;
mod neighbours;
mod operations;
mod programs;

use std::convert::identity;

use bytemuck::{cast_slice, zeroed_vec};
use edgewind_numerics::memory::discard;
use edgewind_numerics::number::Precision;
use edgewind_numerics::phases::Phase;
use edgewind_numerics::transpose::Program;
use edgewind_physics::turbulence::TurbulenceModel;
use edgewind_physics::{Flux, State, Stencil};

use crate::boundaries::{BoundaryJacobian, Constraint};
use crate::residual::Residual;
use curvature::Curvature;
pub use geometry::ByGeometry;
use kernels::{Base, Cotangents};
use neighbours::{Neighbours, Terms};
pub use operations::operations;
use programs::Programs;

/// What does not depend on the precision.
struct Plan<const D: usize, const K: usize> {
    programs: Programs,
    boundaries: BoundaryJacobian<D, K>,
    curvature: Option<Curvature<D, K>>,
    neighbours: Neighbours,
}

pub struct Transpose<const D: usize, const K: usize> {
    plan: Plan<D, K>,
    room: Cotangents<f32, D, K>,
}

impl<const D: usize, const K: usize> Transpose<D, K> {
    /// At `states`, about which the `residual` is linearised.
    pub fn new<M: TurbulenceModel<K>>(
        residual: &Residual<M, D, K>,
        states: &[State<f64, D, K>],
    ) -> Self {
        Self {
            plan: Plan {
                programs: Programs::new(residual, Program::transposing),
                boundaries: BoundaryJacobian::new(&residual.boundaries, &residual.physics, states),
                curvature: Curvature::new(residual, states),
                neighbours: Neighbours::new(&residual.level),
            },
            room: Cotangents::new(residual),
        }
    }

    /// Collective.
    pub fn multiply<M: Sync>(
        &mut self,
        residual: &Residual<M, D, K>,
        multipliers: &mut [Flux<f32, D, K>],
        rows: &mut [Flux<f32, D, K>],
    ) {
        let base = Base::new(
            residual,
            &residual.single,
            &residual.base,
            &residual.base_stencils,
        );
        self.plan.sum(&base, multipliers, &mut self.room);
        (self.plan.boundaries).constrain_transposed(base.boundaries, &mut self.room.states);
        let (sums, mach): (&[Flux<f32, D, K>], _) =
            (cast_slice(&self.room.states), residual.physics.stream.mach);
        (base.context.threads).in_blocks(rows, &base.level.block_starts, |rows, block| {
            for (row, vertex) in rows.iter_mut().zip(block) {
                *row = residual.scales[vertex].apply_transposed(sums[vertex], mach);
            }
        });
    }

    /// Collective.
    pub fn multiply_exactly<M>(
        &mut self,
        residual: &Residual<M, D, K>,
        states: &[State<f64, D, K>],
        multipliers: &mut [Flux<f64, D, K>],
        source: &[State<f64, D, K>],
        rows: &mut [State<f64, D, K>],
    ) {
        // The two precisions take turns in memory.
        discard(&mut self.room.stencils);
        discard(&mut self.room.entries);
        let base = Base::new(residual, &residual.double, states, &residual.stencils);
        let mut room = Cotangents::new(residual);
        self.plan.sum(&base, multipliers, &mut room);
        (room.states.iter_mut().zip(source)).for_each(|(sum, &source)| *sum = *sum - source);
        (self.plan.boundaries).constrain_transposed(base.boundaries, &mut room.states);
        rows.copy_from_slice(&room.states[..rows.len()]);
    }
}

impl<T: Precision, const D: usize, const K: usize> Cotangents<T, D, K> {
    fn new<M>(residual: &Residual<M, D, K>) -> Self {
        Self {
            states: zeroed_vec(residual.level.with_ghosts()),
            stencils: zeroed_vec(residual.level.with_ghosts()),
            entries: zeroed_vec(residual.double.probes.len()),
        }
    }
}

impl<const D: usize, const K: usize> Plan<D, K> {
    /// Leaves the owned states' cotangents in `sums`. Collective.
    fn sum<T: Precision>(
        &self,
        base: &Base<T, D, K>,
        multipliers: &mut [Flux<T, D, K>],
        sums: &mut Cotangents<T, D, K>,
    ) {
        let (context, level, boundaries) = (base.context, base.level, base.boundaries);
        let _timer = context.phases.start(Phase::Derivative);
        (boundaries.mirrors.iter()).for_each(|mirror| mirror.apply::<T, D>(multipliers));
        level.halo.exchange(multipliers);
        sums.states[level.owned()..].fill(State::zero());
        base.run(&self.programs, multipliers, sums);
        if let Some(curvature) = &self.curvature {
            curvature.add_transposed(base, &self.neighbours, sums);
        }

        let Cotangents {
            states,
            stencils,
            entries,
        } = sums;
        boundaries.mirror(stencils, base.is_central);
        let weights = &base.metrics.weights;
        let by_jump = identity(
            #[inline(always)]
            |vertex: usize, entry: usize| {
                let (stencil, weight): (&Stencil<T, D, K>, _) =
                    (&stencils[vertex], &weights[entry]);
                base.laplacian(stencil).scale_add(
                    weight.laplacian,
                    State::along(&stencil.gradient, weight.gradient),
                )
            },
        );
        (self.neighbours).spread(context, level, states, Terms::Differences, by_jump);
        if !entries.is_empty() {
            let by_neighbour = |_, entry: usize| entries[entry];
            (self.neighbours).spread(context, level, states, Terms::Values, by_neighbour);
        }
        (self.boundaries).add_transposed(&context.comm, multipliers, states);
        level.halo.accumulate(states, |a, b| a + b);
    }
}
