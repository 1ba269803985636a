//! The boundaries: fluxes through most, and fixed values on walls and symmetry planes.

mod fixed;
mod fluxes;
mod geometry;
mod nose;
mod transpose;

use std::sync::Arc;

use edgewind_numerics::number::{dot, norm};
use edgewind_partition::{Graph, Level};
use edgewind_physics::boundary::BoundaryCondition;
use edgewind_physics::turbulence::{TurbulenceModel, WallFunction};

use crate::{DualMesh, Patch, Seam};
use fixed::Mirror;
pub use fixed::Pinned;
pub(crate) use fixed::{Constraint, symmetric, tangential};
pub(crate) use transpose::{BoundaryJacobian, product};

#[derive(Clone)]
pub struct Face {
    pub patch: Patch,
    pub condition: Arc<dyn BoundaryCondition>,
    /// The patch's area vector, averaged with its mirror images.
    area: [f64; 3],
    point: [f64; 3],
    /// Its vertex's [`Pinned::offset`], if a wall function gives its friction.
    offset: Option<f64>,
}

/// Each list is sorted by vertex.
#[derive(Default)]
pub struct Boundaries {
    /// All but those of symmetry planes, whose only flux is normal momentum.
    pub faces: Vec<Face>,
    pub pinned: Vec<Pinned>,
    /// Present on all ranks, if any condition needs it.
    pub(crate) wall_function: Option<WallFunction>,
    pub(crate) mirrors: Vec<Mirror>,
    /// Each with whether flow crosses it.
    seams: Vec<(Seam, bool)>,
    /// The lift of the pressure, if any condition needs it.
    lift: Option<f64>,
    /// For each face, the derivative of its flux by each unknown.
    jacobians: Vec<f32>,
}

impl Boundaries {
    pub(crate) fn new<M: TurbulenceModel<K>, const K: usize>(
        conditions: &[Arc<dyn BoundaryCondition>],
        model: &M,
        graph: &Graph,
        dual: &DualMesh,
    ) -> Self {
        let is_needed = conditions
            .iter()
            .any(|condition| condition.has_wall_function());
        let wall_function = is_needed.then(|| model.wall_function()).flatten();
        let fixed = M::VARIABLES.iter().take_while(|one| one.is_fixed_on_walls);
        Self::with(conditions, wall_function, fixed.count(), graph, dual)
    }

    /// Walls fix so many of the turbulence's unknowns.
    fn with(
        conditions: &[Arc<dyn BoundaryCondition>],
        wall_function: Option<WallFunction>,
        fixed_turbulence: usize,
        graph: &Graph,
        dual: &DualMesh,
    ) -> Self {
        let mut openings = conditions
            .iter()
            .filter_map(|condition| condition.opening());
        let mut boundaries = Self {
            lift: openings.any(|opening| opening.needs_lift()).then_some(0.0),
            wall_function,
            ..Self::default()
        };
        for patches in dual.patches.chunk_by(|a, b| a.vertex == b.vertex) {
            let patches = patches
                .iter()
                .map(|&patch| (patch, &conditions[patch.boundary]));
            for (patch, _) in patches
                .clone()
                .filter(|(_, condition)| condition.is_mirror())
            {
                let new = boundaries.in_mirrors(&patch);
                if norm(new) > 0.01 * norm(patch.area) {
                    boundaries.mirrors.push(Mirror {
                        vertex: patch.vertex,
                        normal: new.map(|x| x / norm(new)),
                    });
                }
            }
            let first = boundaries.faces.len();
            for (patch, condition) in patches.filter(|(_, condition)| !condition.is_mirror()) {
                boundaries.faces.push(Face {
                    patch,
                    condition: condition.clone(),
                    area: boundaries.in_mirrors(&patch),
                    point: dual.points[patch.vertex],
                    offset: None,
                });
            }
            if let Some(pinned) = Pinned::at(
                &boundaries.faces[first..],
                fixed_turbulence,
                boundaries.wall_function.as_ref(),
                graph,
                dual,
            ) {
                for face in &mut boundaries.faces[first..] {
                    face.offset = pinned.offset.filter(|_| face.condition.has_wall_function());
                }
                boundaries.pinned.push(pinned);
            }
        }
        for &seam in &dual.seams {
            // A no-slip wall's seams only move friction from one vertex to the next.
            let condition = &conditions[seam.boundary];
            if !condition.is_mirror() {
                boundaries.seams.push((seam, condition.opening().is_some()));
            }
        }
        boundaries
    }

    /// Where a vertex's faces stand among all.
    pub fn face_numbers(&self, vertex: usize) -> std::ops::Range<usize> {
        let place = |vertex| (self.faces).partition_point(|face| face.patch.vertex < vertex);
        place(vertex)..place(vertex + 1)
    }

    pub(crate) fn faces_at(&self, vertex: usize) -> &[Face] {
        &self.faces[self.face_numbers(vertex)]
    }

    /// One for each vertex and ghost that has a face, and zero for the others. Collective.
    pub(crate) fn marks(&self, level: &Level) -> Vec<u8> {
        let mut marks = vec![0; level.with_ghosts()];
        (self.faces.iter()).for_each(|face| marks[face.patch.vertex] = 1);
        level.halo.exchange(&mut marks);
        marks
    }

    /// The part of a patch's area vector that lies in the symmetry planes of its vertex.
    fn in_mirrors(&self, patch: &Patch) -> [f64; 3] {
        let mirrors = self.mirrors_at(patch.vertex).iter();
        mirrors.fold(patch.area, |area, mirror| mirror.tangential(area))
    }

    /// This rank's part of the force on the body along `axis`, of the `pressure` at each vertex.
    pub fn pressure_force(&self, axis: [f64; 3], pressure: impl Fn(usize) -> f64) -> f64 {
        let body = self.faces.iter().filter(|face| face.condition.is_body());
        body.map(|Face { patch, .. }| pressure(patch.vertex) * dot(patch.area, axis))
            .sum()
    }
}
