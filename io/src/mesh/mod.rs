//! The mesh container.

mod elements;
pub(crate) mod faces;
pub(crate) mod fingerprint;
pub(crate) mod geometry;
mod info;
mod shape;
mod skin;
pub(crate) mod union;

pub use elements::Elements;
pub use info::{BoundaryInfo, MeshInfo, Quality};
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
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Mesh {
    /// 2 or 3.
    pub dimension: usize,
    /// The third coordinate is zero in 2D.
    pub points: Vec<[f64; 3]>,
    pub cells: Elements,
    pub boundaries: Vec<Boundary>,
}

impl Mesh {
    /// The cells, then each boundary's faces.
    pub(crate) fn element_lists(&mut self) -> impl Iterator<Item = &mut Elements> {
        let faces = self
            .boundaries
            .iter_mut()
            .map(|boundary| &mut boundary.faces);
        std::iter::once(&mut self.cells).chain(faces)
    }

    /// Gives each vertex of each element the number that `new` returns for it.
    pub(crate) fn renumber(&mut self, new: impl Fn(u32) -> u32) {
        self.element_lists()
            .for_each(|elements| elements.renumber(&new));
    }
}

/// A named set of outer faces.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Boundary {
    pub name: String,
    /// The type that the mesh or its map file gives, if any.
    pub kind: Option<BoundaryKind>,
    pub faces: Elements,
}

impl Boundary {
    /// A boundary with no faces yet.
    pub(crate) fn new(name: impl Into<String>, kind: Option<BoundaryKind>) -> Self {
        Boundary {
            name: name.into(),
            kind,
            faces: Elements::default(),
        }
    }
}

/// The boundary conditions that a mesh file can ask for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BoundaryKind {
    Wall,
    Slip,
    Symmetry,
    Farfield,
    Inflow,
    Outflow,
}

impl BoundaryKind {
    pub const ALL: [BoundaryKind; 6] = [
        BoundaryKind::Wall,
        BoundaryKind::Slip,
        BoundaryKind::Symmetry,
        BoundaryKind::Farfield,
        BoundaryKind::Inflow,
        BoundaryKind::Outflow,
    ];

    /// The word for it in a case file.
    pub const fn name(self) -> &'static str {
        match self {
            BoundaryKind::Wall => "wall",
            BoundaryKind::Slip => "slip",
            BoundaryKind::Symmetry => "symmetry",
            BoundaryKind::Farfield => "farfield",
            BoundaryKind::Inflow => "inflow",
            BoundaryKind::Outflow => "outflow",
        }
    }
}
