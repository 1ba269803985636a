//! Runs the kernels in order, and overlaps them with the exchanges of ghosts.

use std::ops::Range;

use edgewind_numerics::Context;
use edgewind_numerics::number::{Kernel, Real};
use edgewind_numerics::threads::pieces;
use edgewind_partition::Level;
use edgewind_physics::turbulence::TurbulenceModel;
use edgewind_physics::{Flux, Limiter, Physics, State, Stencil};

use crate::Boundaries;
use crate::closure::{Close, close_by_curvature};
use crate::edges::Edges;
use crate::limit::Limit;
use crate::pass::{Arrays, Pass, run};
use crate::stencil::Gather;
use crate::sums::{Fields, Fluxes, Sources};

pub struct Interior<'a, M> {
    pub context: &'a Context,
    pub level: &'a Level,
    pub physics: &'a Physics<M>,
    pub edges: &'a Edges,
    pub boundaries: &'a Boundaries,
}

impl<M> Interior<'_, M> {
    /// Everything but the boundaries' fluxes. The states get their ghosts. Collective.
    pub fn sum<P: Pass, const D: usize, const K: usize>(
        &self,
        mut arrays: Arrays<P::Scalar, D, K>,
        rows: &mut [Flux<P::Scalar, D, K>],
    ) where
        M: TurbulenceModel<K>,
    {
        self.gather::<P, D, K>(&mut arrays);
        self.complete::<P, D, K>(&mut arrays);
        let Arrays {
            metrics,
            states,
            stencils,
            base,
            base_stencils,
        } = arrays;
        let (level, physics, instructions) = (self.level, self.physics, self.context.instructions);
        let mut add = |stencils: &[Stencil<P::Scalar, D, K>], is_inner: bool| {
            let fields = Fields {
                states: [states, base],
                stencils: [stencils, base_stencils],
            };
            let blocks =
                pieces(rows, &level.block_starts).zip(level.blocks().zip(&self.edges.blocks));
            self.context.threads.each(blocks, |(rows, (block, edges))| {
                let (first, ends) = (block.start, &self.edges.ends[..]);
                if is_inner {
                    let model = &physics.turbulence;
                    let kernel = Sources::<M, P, D, K> {
                        model,
                        fields,
                        metrics,
                        rows,
                        first,
                    };
                    run::<M, K>(kernel, instructions);
                }
                let edges = if is_inner { &edges.inner } else { &edges.outer }.clone();
                let kernel = Fluxes::<M, P, D, K> {
                    physics,
                    fields,
                    metrics,
                    ends,
                    edges,
                    rows,
                    first,
                };
                run::<M, K>(kernel, instructions);
            });
        };
        level
            .halo
            .exchange_during(stencils, |stencils| add(stencils, true));
        if level.halo.ghosts() > 0 {
            add(stencils, false);
        }
    }

    /// Gradients and Laplacians. The rim's are taken again when its ghosts have come.
    fn gather<P: Pass, const D: usize, const K: usize>(
        &self,
        arrays: &mut Arrays<P::Scalar, D, K>,
    ) {
        let (level, central) = (self.level, !self.physics.scheme.flux.reconstructs());
        let (graph, weights, stencils) = (
            &level.graph,
            &arrays.metrics.weights[..],
            &mut *arrays.stencils,
        );
        let (
            Context {
                threads,
                instructions,
                ..
            },
            edges,
        ) = (self.context, self.edges);
        let unlimited = P::Scalar::of(f64::from(!P::IS_DERIVATIVE));
        let mut gather = |states: &[State<P::Scalar, D, K>], is_rim: bool| {
            let blocks =
                pieces(stencils, &level.block_starts).zip(level.blocks().zip(&edges.blocks));
            threads.each(blocks, |(stencils, (all, edges))| {
                let runs: &[Range<usize>] = if is_rim {
                    &edges.rim
                } else {
                    std::slice::from_ref(&all)
                };
                for block in runs.iter().cloned() {
                    let stencils = &mut stencils[block.start - all.start..];
                    Gather {
                        graph,
                        weights,
                        states,
                        stencils,
                        block,
                        central,
                        unlimited,
                    }
                    .dispatch(*instructions);
                }
            });
        };
        level
            .halo
            .exchange_during(arrays.states, |states| gather(states, false));
        if level.halo.ghosts() > 0 {
            gather(arrays.states, true);
        }
        self.boundaries.mirror(stencils, central);
    }

    /// The limiter and the turbulence model's closure, where there are any.
    fn complete<P: Pass, const D: usize, const K: usize>(
        &self,
        arrays: &mut Arrays<P::Scalar, D, K>,
    ) where
        M: TurbulenceModel<K>,
    {
        let (level, metrics, instructions) =
            (self.level, arrays.metrics, self.context.instructions);
        let (scheme, model) = (self.physics.scheme, &self.physics.turbulence);
        let (graph, states) = (&level.graph, [&*arrays.states, arrays.base]);
        let is_limited = scheme.flux.reconstructs() && scheme.limiter != Limiter::None;
        if is_limited || model.has_closure() {
            let blocks = pieces(arrays.stencils, &level.block_starts).zip(level.blocks());
            self.context.threads.each(blocks, |(stencils, block)| {
                let base_stencils = arrays.base_stencils.get(block.clone()).unwrap_or_default();
                if model.has_closure() {
                    let first = block.start;
                    let kernel = Close::<M, P, D, K> {
                        model,
                        metrics,
                        states,
                        stencils,
                        base_stencils,
                        first,
                    };
                    run::<M, K>(kernel, instructions);
                }
                if is_limited {
                    let (limiter, probes) = (scheme.limiter, &metrics.probes[..]);
                    Limit::<P, D, K> {
                        limiter,
                        graph,
                        probes,
                        states,
                        stencils,
                        base_stencils,
                        block,
                    }
                    .dispatch(instructions);
                }
            });
        }
        if let Some(closure) = model.curvature_closure::<D>() {
            level.halo.exchange(arrays.stencils);
            close_by_curvature(graph, closure, arrays);
        }
    }
}
