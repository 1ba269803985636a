//! The mesh container.

mod annotations;
mod elements;
pub(crate) mod faces;
pub(crate) mod fingerprint;
pub(crate) mod geometry;
mod info;
mod kind;
mod names;
mod section;
mod shape;
mod skin;
pub(crate) mod union;

use serde::{Deserialize, Serialize};

pub use annotations::{AngleOffsets, Annotations, InteriorMarker};
pub use elements::Elements;
pub use fingerprint::Fingerprint;
pub use info::{BoundaryInfo, MeshInfo, Quality};
pub use kind::BoundaryKind;
pub use section::{Curve, CurvePoint, Cut, curves};
pub use shape::Shape;
pub use skin::Skin;

/// The most points, and the most cells, in a mesh. Both are numbered in 32 bits, and most formats
/// spend one of those on the sign.
pub const MAX_COUNT: usize = i32::MAX as usize;

/// Stands for no vertex or no cell.
pub(crate) const NONE: u32 = u32::MAX;

/// An unstructured mesh.
///
/// A mesh that a reader or a generator returns has no unused points, its cells have positive
/// volume in [`Shape`]'s vertex order, and each outer face is in exactly one boundary, with its
/// normal pointing out of the domain.
#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize)]
pub struct Mesh {
    /// 2 or 3.
    pub dimension: usize,
    /// The third coordinate is zero in 2D.
    pub points: Vec<[f64; 3]>,
    pub cells: Elements,
    pub boundaries: Vec<Boundary>,
    pub annotations: Annotations,
}

impl Mesh {
    /// The cells, then the faces of each boundary and of its patches.
    pub(crate) fn element_lists(&mut self) -> impl Iterator<Item = &mut Elements> {
        let faces = self.boundaries.iter_mut().flat_map(|boundary| {
            let patches = boundary.patches.iter_mut().map(|patch| &mut patch.faces);
            std::iter::once(&mut boundary.faces).chain(patches)
        });
        std::iter::once(&mut self.cells).chain(faces)
    }

    /// Gives each vertex of each element the number that `new` returns for it.
    pub fn renumber(&mut self, mut new: impl FnMut(u32) -> u32) {
        self.element_lists()
            .for_each(|elements| elements.renumber(&mut new));
    }
}

/// A named set of outer faces.
#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize)]
pub struct Boundary {
    pub name: String,
    /// The type that the mesh or its map file gives, if any.
    pub kind: Option<BoundaryKind>,
    pub faces: Elements,
    /// The number of its Gmsh physical group or its UGRID tag, which serves as a second name.
    pub number: Option<i64>,
    /// The parts that the file lists separately under this name, if there are several. Their faces
    /// are also in `faces`, until [`Mesh::address`] makes one a boundary of its own.
    pub patches: Vec<Boundary>,
}

impl Boundary {
    /// A boundary with no faces yet.
    pub(crate) fn new(name: impl Into<String>, kind: Option<BoundaryKind>) -> Self {
        Boundary {
            name: name.into(),
            kind,
            ..Boundary::default()
        }
    }
}
