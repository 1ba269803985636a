//! How the multipliers' product with the residual changes with the dual mesh, at a fixed state.
//!
//! The kernels give the cotangents of the metrics, and the stars pass those on to the dual.

mod metrics;
mod stars;

use std::ops::Range;

use bytemuck::zeroed_vec;
use edgewind_numerics::number::{add_scaled, padded};
use edgewind_numerics::transpose::Program;
use edgewind_physics::turbulence::{Surroundings, TurbulenceModel};
use edgewind_physics::{Flux, State};

use super::Transpose;
use super::kernels::{Base, Cotangents};
use super::programs::Programs;
use crate::metrics::Vertex;
use crate::residual::Residual;
use crate::star::{Spoke, Stars, Weight};
use crate::{DualMesh, Seam};

/// The cotangents of the like-named fields of a [`DualMesh`]. Those of ghosts belong to their owners.
pub struct ByGeometry {
    pub points: Vec<[f64; 3]>,
    pub distance: Vec<f64>,
    pub volumes: Vec<f64>,
    pub areas: Vec<[f64; 3]>,
    pub moments: Vec<[[f64; 3]; 3]>,
    /// Of the patch of each of the boundaries' faces.
    pub faces: Vec<[f64; 3]>,
    /// Each with its cotangent for an area.
    pub seams: Vec<Seam>,
}

/// The cotangents of one block's vertices and of their entries in the graph.
struct Sums<const D: usize> {
    block: Range<usize>,
    first_entry: usize,
    vertices: Vec<Vertex<f64>>,
    surroundings: Vec<Surroundings<f64>>,
    distance: Vec<f64>,
    spokes: Vec<Spoke<f64>>,
    weights: Vec<Weight<f64, D>>,
    /// Of the bent offsets, if the flux extrapolates.
    tamed: Vec<[f64; D]>,
    moments: Vec<[[f64; 3]; 3]>,
    /// Each with the number of its boundary face.
    faces: Vec<(usize, [f64; 3])>,
}

impl<const D: usize> Sums<D> {
    fn new<const K: usize>(base: &Base<f64, D, K>, block: Range<usize>) -> Self {
        let graph = &base.level.graph;
        let entries = block
            .clone()
            .map(|vertex| graph.entries(vertex).len())
            .sum();
        Self {
            first_entry: block
                .clone()
                .next()
                .map_or(0, |vertex| graph.entries(vertex).start),
            vertices: zeroed_vec(block.len()),
            surroundings: zeroed_vec(block.len().min(base.metrics.surroundings.len())),
            distance: zeroed_vec(block.len()),
            spokes: zeroed_vec(entries),
            weights: zeroed_vec(entries),
            tamed: zeroed_vec(entries * usize::from(!base.is_central)),
            moments: zeroed_vec(entries * usize::from(!base.metrics.moments.is_empty())),
            faces: Vec::new(),
            block,
        }
    }

    /// Blocks come in their order.
    fn add_to<const K: usize>(self, base: &Base<f64, D, K>, dual: &DualMesh, all: &mut ByGeometry) {
        let graph = &base.level.graph;
        for ((vertex, sum), by_distance) in self.block.zip(self.vertices).zip(self.distance) {
            all.volumes.push(sum.volume * dual.volumes[vertex].signum());
            let nearness = base.metrics.vertices[vertex].nearness;
            all.distance[vertex] += by_distance - 2.0 * sum.nearness * nearness * nearness.sqrt();
            for (entry, &other) in graph.entries(vertex).zip(graph.neighbours(vertex)) {
                let spoke = self.spokes[entry - self.first_entry];
                all.areas.push(spoke.area);
                for (end, sign) in [(other as usize, 1.0), (vertex, -1.0)] {
                    add_scaled(
                        &mut all.points[end],
                        sign,
                        padded::<_, D, 3>(padded(spoke.offset)),
                    );
                    all.distance[end] += sign * spoke.rise;
                }
            }
        }
        all.moments.extend(self.moments);
        (self.faces.into_iter()).for_each(|(face, sum)| all.faces[face] = sum);
    }
}

impl<const D: usize, const K: usize> Transpose<D, K> {
    /// The `residual` was made on the `dual`. Collective.
    pub fn by_geometry<M: TurbulenceModel<K>>(
        &self,
        residual: &Residual<M, D, K>,
        dual: &DualMesh,
        states: &[State<f64, D, K>],
        multipliers: &mut [Flux<f64, D, K>],
    ) -> ByGeometry {
        let base = &Base::new(residual, &residual.double, states, &residual.stencils);
        let (level, boundaries, physics) = (base.level, base.boundaries, &residual.physics);
        let mut by_state = Cotangents::new(residual);
        self.plan.sum(base, multipliers, &mut by_state);
        let (programs, stars) = (
            Programs::new(residual, Program::by_parameters),
            Stars::new(level, dual, boundaries),
        );
        let (multipliers, scheme) = (&*multipliers, physics.scheme);
        let blocks = (base.context.threads).map_each(
            level.blocks().zip(&base.edges.blocks),
            |(block, edges)| {
                let mut sums = Sums::new(base, block);
                sums.add_vertices(base, &programs, multipliers, &by_state.stencils);
                sums.add_edges(base, dual, &programs.edge, edges.all(), multipliers);
                sums.add_limiters(base, &programs, &by_state.stencils);
                sums.add_weights(base, self.plan.curvature.as_ref(), &by_state.stencils);
                sums.add_surroundings(base, dual);
                sums.add_stars(base, &scheme, &stars);
                sums
            },
        );
        let mut all = ByGeometry {
            points: zeroed_vec(level.with_ghosts()),
            distance: zeroed_vec(level.with_ghosts()),
            volumes: Vec::with_capacity(level.owned()),
            areas: Vec::with_capacity(level.graph.entry_count()),
            moments: Vec::new(),
            faces: zeroed_vec(boundaries.faces.len()),
            seams: Vec::new(),
        };
        (blocks.into_iter()).for_each(|sums| sums.add_to(base, dual, &mut all));
        let by_lift = (self.plan.boundaries).by_lift::<f64>(&base.context.comm, multipliers);
        boundaries.add_fluxes_by_geometry(physics, states, multipliers, by_lift, &mut all);
        boundaries.add_walls_by_geometry(
            &physics.turbulence,
            (level, dual),
            [states, &by_state.states],
            &mut all,
        );
        all
    }
}
