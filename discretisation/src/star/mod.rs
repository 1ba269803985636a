//! A vertex's *star* is its edges, or *spokes*. Its gradient, its Laplacian and its extrapolations
//! depend on nothing else.
//!
//! These functions have no branch on a number, so that they can be recorded for the shape derivatives.

mod bends;
mod laplacian;
mod weights;

use edgewind_numerics::number::Real;
use edgewind_numerics::record;
use edgewind_partition::Level;
use edgewind_physics::Scheme;

use crate::{Boundaries, DualMesh};
pub use bends::Bend;
pub use weights::Weight;

record! {
    pub struct Spoke<T> {
        pub offset: [T; 3],
        pub area: [T; 3],
        /// How much the wall distance grows along it.
        pub rise: T,
    }
}

record! {
    /// What does not change when the mesh moves.
    pub struct Role<T> {
        /// How often a spoke occurs, with its mirror images.
        pub images: T,
        /// Zero from a boundary inwards, since a one-sided Laplacian would be a first difference.
        pub in_laplacian: T,
    }
}

pub struct Star<T> {
    pub spokes: Vec<(Spoke<T>, Role<T>)>,
    /// The normals of the vertex's symmetry planes, and the area vectors of its other boundaries.
    pub mirrors: Vec<[T; 3]>,
    pub faces: Vec<[T; 3]>,
    /// To the wall, and zero without one.
    pub distance: T,
    /// The most that an extrapolation may amplify the neighbours' differences.
    pub most_gain: T,
    pub is_in_simplex: bool,
}

/// The stars of a level.
pub struct Stars<'a> {
    level: &'a Level,
    dual: &'a DualMesh,
    boundaries: &'a Boundaries,
    on_boundary: Vec<u8>,
}

impl<T: Real> Star<T> {
    pub fn empty() -> Self {
        Self {
            spokes: Vec::new(),
            mirrors: Vec::new(),
            faces: Vec::new(),
            distance: T::zero(),
            most_gain: T::zero(),
            is_in_simplex: false,
        }
    }

    /// Appends a weight for each spoke. Gives the bend, if the `scheme` extrapolates.
    pub fn measure<const D: usize>(
        &self,
        scheme: &Scheme,
        weights: &mut Vec<Weight<T, D>>,
    ) -> Option<Bend<T, D>> {
        let (first, extrapolates) = (weights.len(), scheme.flux.reconstructs());
        self.weigh(scheme.gradients, weights);
        let weights = &mut weights[first..];
        let bend = (extrapolates || self.is_in_simplex).then(|| self.bend(weights))?;
        if self.is_in_simplex {
            self.reweigh(&bend, weights);
        }
        extrapolates.then_some(bend)
    }
}

impl<'a> Stars<'a> {
    /// Collective.
    pub fn new(level: &'a Level, dual: &'a DualMesh, boundaries: &'a Boundaries) -> Self {
        Self {
            level,
            dual,
            boundaries,
            on_boundary: boundaries.marks(level),
        }
    }

    /// Of an owned vertex. The `star` lends its memory.
    pub fn load(&self, vertex: usize, star: &mut Star<f64>) {
        let Self {
            level,
            dual,
            boundaries,
            on_boundary,
        } = self;
        let (graph, faces) = (&level.graph, boundaries.faces_at(vertex));
        let mirrors = boundaries.mirrors_at(vertex);
        let spoke = |(entry, &to): (usize, &u32)| {
            let (to, offset) = (to as usize, dual.offset(vertex, to as usize));
            let role = Role {
                images: boundaries.images(vertex, offset),
                in_laplacian: f64::from(on_boundary[vertex] <= on_boundary[to]),
            };
            (
                Spoke {
                    offset,
                    area: dual.areas[entry],
                    rise: dual.rise(vertex, to),
                },
                role,
            )
        };
        star.spokes.clear();
        (star.spokes).extend(
            graph
                .entries(vertex)
                .zip(graph.neighbours(vertex))
                .map(spoke),
        );
        star.mirrors = mirrors.iter().map(|mirror| mirror.normal).collect();
        star.faces = faces.iter().map(|face| face.patch.area).collect();
        star.distance = Some(dual.distance[vertex])
            .filter(|x| x.is_finite())
            .unwrap_or(0.0);
        star.most_gain = match faces
            .iter()
            .all(|face| face.condition.has_no_slip() && !face.condition.has_wall_function())
        {
            true => bends::MOST_GAIN[dual.dimension - 2],
            false => bends::MOST_GAIN_ON_BOUNDARY,
        };
        star.is_in_simplex = dual.in_simplex.get(vertex) == Some(&true);
    }
}
