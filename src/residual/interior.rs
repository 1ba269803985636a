//! Runs the kernels in order, and overlaps them with the exchanges of ghosts.

use std::ops::Range;

use super::Equations;
use super::closure::{Close, rotate};
use super::limit::Limit;
use super::metrics::Metrics;
use super::pass::Pass;
use super::stencil::Gather;
use super::sums::{Fields, Fluxes, Sources};
use crate::number::{Real, dispatch};
use crate::physics::{Flux, Limiter, State, Stencil};
use crate::threads::{each, pieces};

/// The arrays of a pass. A derivative is taken at the base, which is otherwise empty.
pub struct Arrays<'a, T, const D: usize, const K: usize> {
    pub metrics: &'a Metrics<T, D>,
    pub states: &'a mut [State<T, D, K>],
    pub stencils: &'a mut [Stencil<T, D, K>],
    pub base: &'a [State<T, D, K>],
    pub base_stencils: &'a [Stencil<T, D, K>],
}

impl<const D: usize, const K: usize> Equations<'_, D, K> {
    /// Everything but the boundaries' fluxes. The states get their ghosts. Collective.
    pub(super) fn sum<P: Pass>(
        &self,
        mut arrays: Arrays<P::Scalar, D, K>,
        rows: &mut [Flux<P::Scalar, D, K>],
    ) {
        self.gather::<P>(&mut arrays);
        self.complete::<P>(&mut arrays);
        let Arrays {
            metrics,
            states,
            stencils,
            base,
            base_stencils,
        } = arrays;
        let (level, model) = (self.level, &self.model);
        let mut add = |stencils: &[Stencil<P::Scalar, D, K>], is_inner: bool| {
            let fields = Fields {
                states: [states, base],
                stencils: [stencils, base_stencils],
            };
            let blocks = level.blocks().zip(&self.edges.blocks);
            each(
                pieces(rows, &level.block_starts).zip(blocks),
                |(rows, (block, edges))| {
                    let (first, vertices, ends) =
                        (block.start, &metrics.vertices[..], &self.edges.ends[..]);
                    if is_inner {
                        dispatch(
                            self.instructions,
                            Sources::<P, D, K> {
                                model,
                                fields,
                                vertices,
                                rows,
                                first,
                            },
                        );
                    }
                    let edges = if is_inner { &edges.inner } else { &edges.outer }.clone();
                    dispatch(
                        self.instructions,
                        Fluxes::<P, D, K> {
                            model,
                            fields,
                            metrics,
                            ends,
                            edges,
                            rows,
                            first,
                        },
                    );
                },
            );
        };
        level
            .halo
            .exchange_during(stencils, |stencils| add(stencils, true));
        if level.halo.ghosts() > 0 {
            add(stencils, false);
        }
    }

    /// What a residual, and a derivative, read and write if nothing stays in the cache from the
    /// gradients to the sources, from those to the fluxes, and from those to the scaling.
    pub fn bytes_passed(&self) -> [usize; 2] {
        let (stencils, states) = (
            size_of_val(&self.stencils[..]),
            2 * size_of_val(&self.base[..]),
        );
        let Metrics {
            vertices,
            weights,
            edges,
            reaches,
            ..
        } = &self.double;
        let metrics = size_of_val(&vertices[..])
            + size_of_val(&weights[..])
            + size_of_val(&edges[..])
            + size_of_val(&reaches[..]);
        let indices = size_of_val(&self.edges.ends[..]) + 4 * weights.len() + 16 * vertices.len();
        let own = metrics + 3 * stencils + 8 * states;
        [own + indices, own / 2 + stencils + states + indices]
    }

    /// Gradients and Laplacians. The rim's are taken again when its ghosts have come.
    fn gather<P: Pass>(&self, arrays: &mut Arrays<P::Scalar, D, K>) {
        let (level, central) = (self.level, !self.model.flux.reconstructs());
        let (graph, weights, stencils) = (
            &level.graph,
            &arrays.metrics.weights[..],
            &mut *arrays.stencils,
        );
        let mut gather = |states: &[State<P::Scalar, D, K>], is_rim: bool| {
            let blocks = level.blocks().zip(&self.edges.blocks);
            each(
                pieces(stencils, &level.block_starts).zip(blocks),
                |(stencils, (all, edges))| {
                    let runs: &[Range<usize>] = if is_rim {
                        &edges.rim
                    } else {
                        std::slice::from_ref(&all)
                    };
                    for block in runs.iter().cloned() {
                        let stencils = &mut stencils[block.start - all.start..];
                        dispatch(
                            self.instructions,
                            Gather {
                                graph,
                                weights,
                                states,
                                stencils,
                                block,
                                central,
                                unlimited: P::Scalar::of(f64::from(!P::IS_DERIVATIVE)),
                            },
                        );
                    }
                },
            );
        };
        level
            .halo
            .exchange_during(arrays.states, |states| gather(states, false));
        if level.halo.ghosts() > 0 {
            gather(arrays.states, true);
        }
        self.borders.mirror(stencils, central);
    }

    /// The limiter and the turbulence model's closure, where there are any.
    fn complete<P: Pass>(&self, arrays: &mut Arrays<P::Scalar, D, K>) {
        let (level, model, metrics) = (self.level, &self.model, arrays.metrics);
        let (graph, states) = (&level.graph, [&*arrays.states, arrays.base]);
        let is_limited = model.flux.reconstructs() && model.limiter != Limiter::None;
        if is_limited || K == 2 {
            let blocks = pieces(arrays.stencils, &level.block_starts).zip(level.blocks());
            each(blocks, |(stencils, block)| {
                let base_stencils = arrays.base_stencils.get(block.clone()).unwrap_or_default();
                if K == 2 {
                    let (vertices, first) = (&metrics.vertices[..], block.start);
                    dispatch(
                        self.instructions,
                        Close::<P, D, K> {
                            model,
                            vertices,
                            states,
                            stencils,
                            base_stencils,
                            first,
                        },
                    );
                }
                if is_limited {
                    let (limiter, probes) = (model.limiter, &metrics.probes[..]);
                    dispatch(
                        self.instructions,
                        Limit::<P, D, K> {
                            limiter,
                            graph,
                            probes,
                            states,
                            stencils,
                            base_stencils,
                            block,
                        },
                    );
                }
            });
        }
        if K == 2 {
            // A wall has no nearness to show that the inner constants hold there.
            let f1 = P::Scalar::of(f64::from(!P::IS_DERIVATIVE));
            for pinned in &self.borders.pinned {
                arrays.stencils[pinned.vertex].closure[0] = f1;
            }
        } else if K == 1 && model.turbulence.model.rc {
            level.halo.exchange(arrays.stencils);
            rotate(graph, model, arrays);
        }
    }
}
