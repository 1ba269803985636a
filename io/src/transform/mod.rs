//! Making one mesh from another.

mod extrusion;
mod layers;
mod merge;
mod refine;
mod simplices;

pub use extrusion::{Flattened, SPAN_ENDS, extrude, extrude_layers, flatten_extrusion};
pub use layers::split_into_prisms;
pub use merge::{Claim, Merged, Tile, merge_prisms, merge_tiles};
pub use refine::{Parents, refine, refine_with_parents};
pub use simplices::split_into_simplices;

use crate::error::Result;
use crate::mesh::{Boundary, Elements, Mesh, Shape};

/// The boundaries of `mesh`, with what `replace` adds for each of their faces.
fn map_faces(mesh: &Mesh, mut replace: impl FnMut(Shape, &[u32], &mut Elements)) -> Vec<Boundary> {
    let mut map = |old: &Boundary| {
        let mut new = Boundary::new(&old.name, old.kind);
        new.number = old.number;
        old.faces
            .iter()
            .for_each(|(shape, face)| replace(shape, face, &mut new.faces));
        new
    };
    let with_patches = |old: &Boundary| {
        let mut new = map(old);
        let patches = old.patches.iter().map(&mut map);
        new.patches = patches.filter(|patch| !patch.faces.is_empty()).collect();
        new
    };
    mesh.boundaries.iter().map(with_patches).collect()
}

/// A checked mesh of other elements on the points of `mesh`.
fn on_same_points(mesh: &Mesh, cells: Elements, boundaries: Vec<Boundary>) -> Result<Mesh> {
    Mesh {
        dimension: mesh.dimension,
        points: mesh.points.clone(),
        cells,
        boundaries,
        annotations: mesh.annotations.clone(),
    }
    .validated()
}
