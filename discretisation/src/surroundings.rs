//! What the turbulence models are told of each vertex's place.

use edgewind_numerics::number::{add_scaled, norm, padded};
use edgewind_partition::Level;
use edgewind_physics::turbulence::Surroundings;

use crate::normals::Way;
use crate::star::Weight;
use crate::{Boundaries, DualMesh};

/// How far a wall function has moved the wall away from each vertex. Empty without one. Collective.
pub fn wall_offsets(level: &Level, dual: &DualMesh, boundaries: &Boundaries) -> Vec<f64> {
    if boundaries.wall_function.is_none() {
        return Vec::new();
    }
    let mut offsets = vec![0.0; level.with_ghosts()];
    for pinned in &boundaries.pinned {
        offsets[pinned.vertex] = pinned.offset.unwrap_or(0.0);
    }
    dual.greatest_along_normals(level, Way::ToWall, &mut offsets);
    offsets
}

/// A vertex's longest edge: its entry in the graph, and its offset.
pub fn longest_edge(level: &Level, dual: &DualMesh, vertex: usize) -> (usize, [f64; 3]) {
    let offsets =
        (level.graph.neighbours(vertex).iter()).map(|&to| dual.offset(vertex, to as usize));
    let edges = level.graph.entries(vertex).zip(offsets);
    (edges.max_by(|a, b| norm(a.1).total_cmp(&norm(b.1)))).unwrap_or_default()
}

/// Of the owned vertices, whose gradients have these `weights`. Collective.
pub fn surroundings<const D: usize>(
    level: &Level,
    dual: &DualMesh,
    boundaries: &Boundaries,
    weights: &[Weight<f64, D>],
) -> Vec<Surroundings<f64>> {
    let walls = boundaries.pinned.iter().filter(|pinned| pinned.has_no_slip);
    let ahead = walls.map(|pinned| -dual.points[pinned.vertex][0]);
    let nose = -level.comm().max([ahead.fold(f64::MIN, f64::max)])[0];
    let of_vertex = |vertex: usize| {
        let mut normal = [0.0; D];
        for (entry, &to) in level
            .graph
            .entries(vertex)
            .zip(level.graph.neighbours(vertex))
        {
            add_scaled(
                &mut normal,
                dual.rise(vertex, to as usize),
                weights[entry].gradient,
            );
        }
        let mirrors = boundaries.mirrors_at(vertex).iter();
        Surroundings {
            wall_normal: mirrors.fold(padded(normal), |normal, mirror| mirror.tangential(normal)),
            longest_edge: norm(longest_edge(level, dual, vertex).1),
            upstream: f64::from(dual.points[vertex][0] < nose),
        }
    };
    (0..level.owned()).map(of_vertex).collect()
}
