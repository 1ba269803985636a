//! The cotangents of the metrics that the kernels read.

use std::ops::Range;

use bytemuck::Zeroable;
use edgewind_numerics::number::{add_scaled, dot, norm, padded};
use edgewind_numerics::transpose::Program;
use edgewind_physics::turbulence::Surroundings;
use edgewind_physics::{Edge, Flux, MusclOffsets, State, Stencil};

use super::Sums;
use crate::DualMesh;
use crate::boundaries::{product, symmetric, tangential};
use crate::metrics::Vertex;
use crate::surroundings::longest_edge;
use crate::transpose::curvature::Curvature;
use crate::transpose::kernels::Base;
use crate::transpose::programs::Programs;

impl<const D: usize> Sums<D> {
    /// The sources and the closures.
    pub(super) fn add_vertices<const K: usize>(
        &mut self,
        base: &Base<f64, D, K>,
        programs: &Programs,
        multipliers: &[Flux<f64, D, K>],
        by_stencils: &[Stencil<f64, D, K>],
    ) {
        let sources = (K > 0).then_some((&programs.sources, true));
        for (program, is_source) in sources
            .into_iter()
            .chain(programs.closure.iter().zip([false]))
        {
            program.for_each(
                base.context.instructions,
                &mut self.block.clone(),
                &mut |vertex, feed| {
                    feed.push(&base.states[vertex]);
                    feed.push(&base.stencils[vertex]);
                    feed.push(&base.metrics.vertices[vertex]);
                    feed.push(
                        base.metrics
                            .surroundings
                            .get(vertex)
                            .unwrap_or(&Zeroable::zeroed()),
                    );
                    match is_source {
                        true => feed.push(&multipliers[vertex]),
                        false => feed.push(&by_stencils[vertex]),
                    }
                },
                &mut |vertex, drain| {
                    let (term, sum): (Vertex<f64>, _) =
                        (drain.pop(), &mut self.vertices[vertex - self.block.start]);
                    (sum.volume, sum.nearness) =
                        (sum.volume + term.volume, sum.nearness + term.nearness);
                    let term: Surroundings<f64> = drain.pop();
                    if let Some(sum) = self.surroundings.get_mut(vertex - self.block.start) {
                        add_scaled(&mut sum.wall_normal, 1.0, term.wall_normal);
                        sum.longest_edge += term.longest_edge;
                    }
                },
            );
        }
    }

    /// An edge between blocks is in both. Each takes half of what they share.
    pub(super) fn add_edges<const K: usize>(
        &mut self,
        base: &Base<f64, D, K>,
        dual: &DualMesh,
        program: &Program,
        mut edges: Range<usize>,
        multipliers: &[Flux<f64, D, K>],
    ) {
        let (metrics, graph) = (base.metrics, &base.level.graph);
        let ends = |edge: usize| base.edges.ends[edge].map(|vertex| vertex as usize);
        let entry =
            |from, to| graph.entry(from, to).expect("edges come from the graph") - self.first_entry;
        program.for_each(
            base.context.instructions,
            &mut edges,
            &mut |edge, feed| {
                for vertex in ends(edge) {
                    feed.push(&base.states[vertex]);
                    feed.push(&base.stencils[vertex]);
                }
                feed.push(&metrics.edges[edge]);
                feed.push(
                    metrics
                        .muscl_offsets
                        .get(edge)
                        .unwrap_or(&Zeroable::zeroed()),
                );
                feed.push(metrics.moments.get(edge).unwrap_or(&Zeroable::zeroed()));
                feed.push(&ends(edge).map(|vertex| multipliers[vertex]));
            },
            &mut |edge, drain| {
                let ([left, right], sum): (_, Edge<f64, D>) = (ends(edge), drain.pop());
                let (offsets, moment): (MusclOffsets<f64, D>, [[f64; D]; D]) =
                    (drain.pop(), drain.pop());
                let (own, is_inside) = (entry(left, right), self.block.contains(&right));
                let share = if is_inside { 1.0 } else { 0.5 };
                let planes = || base.boundaries.planes_of(left, dual.offset(left, right));
                let area = planes().fold(padded(sum.area), |area, normal| tangential(normal, area));
                add_scaled(&mut self.spokes[own].area, share, area);
                add_scaled(&mut self.spokes[own].offset, share, padded(sum.offset));
                if let Some(sum) = self.moments.get_mut(own) {
                    let moment =
                        [0, 1, 2].map(|k| moment.get(k).map_or([0.0; 3], |&row| padded(row)));
                    let moment = planes().fold(moment, |moment, normal| symmetric(normal, moment));
                    (0..3).for_each(|k| add_scaled(&mut sum[k], share, moment[k]));
                }
                if !base.is_central {
                    self.tamed[own] = offsets.left;
                    if is_inside {
                        self.tamed[entry(right, left)] = offsets.right;
                    }
                }
            },
        );
    }

    /// After the edges. A limiter's probes are half of the tamed offsets.
    pub(super) fn add_limiters<const K: usize>(
        &mut self,
        base: &Base<f64, D, K>,
        programs: &Programs,
        by_stencils: &[Stencil<f64, D, K>],
    ) {
        let graph = &base.level.graph;
        for (&neighbours, program) in &programs.limiters {
            program.for_each(
                base.context.instructions,
                &mut (self.block.clone())
                    .filter(|&vertex| graph.entries(vertex).len() == neighbours),
                &mut |vertex, feed| {
                    feed.push(&base.states[vertex]);
                    feed.push(&base.stencils[vertex]);
                    for (entry, &other) in graph.entries(vertex).zip(graph.neighbours(vertex)) {
                        feed.push(&base.states[other as usize]);
                        feed.push(&base.metrics.probes[entry]);
                    }
                    feed.push(&by_stencils[vertex]);
                },
                &mut |vertex, drain| {
                    for entry in graph.entries(vertex) {
                        let probe: [f64; 4] = drain.pop();
                        add_scaled(
                            &mut self.tamed[entry - self.first_entry],
                            0.5,
                            padded(probe),
                        );
                    }
                },
            );
        }
    }

    /// The stencils are linear in the weights.
    pub(super) fn add_weights<const K: usize>(
        &mut self,
        base: &Base<f64, D, K>,
        curvature: Option<&Curvature<D, K>>,
        by_stencils: &[Stencil<f64, D, K>],
    ) {
        let graph = &base.level.graph;
        for vertex in self.block.clone() {
            let (stencil, own) = (&by_stencils[vertex], base.states[vertex]);
            let laplacian = base.laplacian(stencil);
            for (entry, &other) in graph.entries(vertex).zip(graph.neighbours(vertex)) {
                let (jump, sum) = (
                    base.states[other as usize] - own,
                    &mut self.weights[entry - self.first_entry],
                );
                let along = |row: &State<f64, D, K>| product::<f64>(row, &jump);
                (sum.gradient, sum.laplacian) =
                    (stencil.gradient.each_ref().map(along), along(&laplacian));
                if let Some(curvature) = curvature {
                    let by_weight =
                        curvature.by_weight(base, stencil.closure, vertex, other as usize);
                    add_scaled(&mut sum.gradient, 1.0, by_weight);
                }
            }
        }
    }

    /// After the vertices and the weights.
    pub(super) fn add_surroundings<const K: usize>(
        &mut self,
        base: &Base<f64, D, K>,
        dual: &DualMesh,
    ) {
        let graph = &base.level.graph;
        for (vertex, sum) in self.block.clone().zip(&self.surroundings) {
            let mirrors = base.boundaries.mirrors_at(vertex).iter();
            let normal =
                padded(mirrors.fold(sum.wall_normal, |normal, mirror| mirror.tangential(normal)));
            for (entry, &other) in graph.entries(vertex).zip(graph.neighbours(vertex)) {
                let (own, rise) = (entry - self.first_entry, dual.rise(vertex, other as usize));
                add_scaled(&mut self.weights[own].gradient, rise, normal);
                self.spokes[own].rise += dot(normal, base.metrics.weights[entry].gradient);
            }
            let (entry, offset) = longest_edge(base.level, dual, vertex);
            let spoke = &mut self.spokes[entry - self.first_entry];
            add_scaled(&mut spoke.offset, sum.longest_edge / norm(offset), offset);
        }
    }
}
