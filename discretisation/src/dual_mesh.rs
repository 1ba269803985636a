//! The control volumes of one level. In 2D, the third component of every vector is zero.

use edgewind_numerics::number::{add_scaled, difference, dot, norm};
use edgewind_partition::Level;

use crate::Periods;

/// Faces of one boundary that meet at an angle whose cosine is below this stay apart at a vertex.
const SAME_PLANE: f64 = 0.999;

/// A vertex's part of a boundary.
#[derive(Clone, Copy, Debug)]
pub struct Patch {
    pub vertex: usize,
    pub boundary: usize,
    /// The area times the outward normal.
    pub area: [f64; 3],
}

/// Part of a patch, over which the flux is a neighbour's.
#[derive(Clone, Copy, Debug)]
pub struct Seam {
    pub vertex: usize,
    pub neighbour: usize,
    pub boundary: usize,
    pub area: [f64; 3],
}

pub struct DualMesh {
    pub dimension: usize,
    pub periods: Periods,
    /// Of the owned vertices and the ghosts.
    pub points: Vec<[f64; 3]>,
    /// To the nearest wall, likewise. Infinite without walls.
    pub distance: Vec<f64>,
    pub volumes: Vec<f64>,
    /// Zero ahead of a fixed transition, and otherwise one. Empty if there is none.
    pub tripped: Vec<f64>,
    /// For each entry of the level's graph, the area times the normal that leaves its row.
    pub areas: Vec<[f64; 3]>,
    /// For each entry, if the mesh is rough: along each axis, the sum over the face of the area
    /// vector times the distance from the edge's midpoint.
    pub moments: Vec<[[f64; 3]; 3]>,
    /// Whether each owned vertex is in a triangle or a tetrahedron. Empty if few are, and on agglomerates.
    pub in_simplex: Vec<bool>,
    /// Sorted by vertex, then by boundary.
    pub patches: Vec<Patch>,
    /// Agglomerates have none.
    pub seams: Vec<Seam>,
}

impl DualMesh {
    /// Has room for the vertices and edges of `level`.
    pub fn empty(dimension: usize, level: &Level) -> Self {
        Self {
            dimension,
            periods: Periods::default(),
            points: vec![[0.0; 3]; level.with_ghosts()],
            distance: vec![0.0; level.with_ghosts()],
            volumes: vec![0.0; level.owned()],
            areas: vec![[0.0; 3]; level.graph.entry_count()],
            moments: Vec::new(),
            in_simplex: Vec::new(),
            tripped: Vec::new(),
            patches: Vec::new(),
            seams: Vec::new(),
        }
    }

    #[inline]
    pub fn offset(&self, from: usize, to: usize) -> [f64; 3] {
        (self.periods).shortest(difference(self.points[to], self.points[from]))
    }

    /// How much the wall distance grows along an edge.
    pub(crate) fn rise(&self, from: usize, to: usize) -> f64 {
        match self.distance[from].is_finite() {
            true => self.distance[to] - self.distance[from],
            false => 0.0,
        }
    }

    /// Sorts the patches, and joins those of one vertex and boundary that lie in one plane.
    pub fn merge_patches(&mut self) {
        let key = |patch: &Patch| (patch.vertex, patch.boundary);
        self.patches.sort_by_key(key);
        let mut merged: Vec<Patch> = Vec::new();
        for patch in &self.patches {
            let mut same_place = merged
                .iter_mut()
                .rev()
                .take_while(|other| key(other) == key(patch));
            let parallel =
                |area| dot(area, patch.area) > SAME_PLANE * norm(area) * norm(patch.area);
            match same_place.find(|other| parallel(other.area)) {
                Some(other) => add_scaled(&mut other.area, 1.0, patch.area),
                None => merged.push(*patch),
            }
        }
        self.patches = merged;
    }
}
