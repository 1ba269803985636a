//! Merging triplets of tetrahedra into the prisms that they were cut from, after Mavriplis,
//! "Aerodynamic drag prediction using unstructured mesh solvers", section 3.2.1.
//!
//! Layers of prisms grow from the walls. Those whose quadrilaterals then find no partner are given
//! up again.

mod close;
mod grow;
mod tetrahedra;
mod tiles;

use close::Closer;
use rustc_hash::FxHashMap;
use tetrahedra::Tetrahedra;
pub use tiles::{Claim, Tile, merge_tiles};

use super::map_faces;
use crate::mesh::faces::Face;
use crate::mesh::{BoundaryKind, Elements, Mesh, Shape};

/// What becomes of a mesh's tetrahedra.
#[derive(Default)]
pub struct Merged {
    /// Prisms, pyramids, and the tetrahedra that are left.
    pub cells: Elements,
    /// Each new outer quadrilateral, and the two triangles that it replaces, whose last vertices repeat.
    pub sides: Vec<[[u32; 4]; 3]>,
}

impl Merged {
    /// Changes a `mesh` that has all of the boundaries or none, and any of the cells.
    pub fn apply(self, mesh: &mut Mesh) {
        let mut outer = FxHashMap::default();
        for [side, lower, upper] in self.sides {
            outer.extend([
                (Face::key(&lower[..3]), Some(side)),
                (Face::key(&upper[..3]), None),
            ]);
        }
        mesh.boundaries = map_faces(mesh, |shape, face, faces| {
            match outer.get(&Face::key(face)) {
                Some(quadrilateral) => quadrilateral.iter().for_each(|face| faces.push_face(face)),
                None => faces.push(shape, face),
            }
        });
        *mesh.cells.of_mut(Shape::Tetrahedron) = Vec::new();
        mesh.cells.append(self.cells);
    }
}

/// The triangles of the boundaries of kind `Wall`.
fn walls(mesh: &Mesh) -> Vec<[u32; 3]> {
    let walls = (mesh.boundaries.iter()).filter(|b| b.kind == Some(BoundaryKind::Wall));
    let triangles = walls.flat_map(|wall| wall.faces.of(Shape::Triangle).as_chunks().0);
    triangles.copied().collect()
}

/// Merges the tetrahedral layers on the boundaries of kind `Wall` into prisms, with pyramids where
/// a layer ends. The points stay as they are. Returns the number of prisms made.
pub fn merge_prisms(mesh: &mut Mesh) -> usize {
    let triangles = walls(mesh);
    if triangles.is_empty() || mesh.cells.count(Shape::Tetrahedron) == 0 {
        return 0;
    }
    let tetrahedra = Tetrahedra::new(mesh);
    let mut closer = Closer::new(grow::grow(&tetrahedra, &triangles, None));
    closer.settle_all();
    closer.dissolve_scraps();
    let (mut merged, is_merged) = closer.collect();
    for (tetrahedron, _) in
        (tetrahedra.vertices.iter().zip(is_merged)).filter(|(_, is_merged)| !is_merged)
    {
        merged.cells.push(Shape::Tetrahedron, tetrahedron);
    }
    let prisms = merged.cells.count(Shape::Prism);
    merged.apply(mesh);
    prisms
}
