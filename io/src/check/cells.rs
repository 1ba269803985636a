//! Checks on each cell by itself.

use super::weld::is_collapsed;
use crate::error::{Result, refuse};
use crate::mesh::faces::Face;
use crate::mesh::geometry::{cross, dot};
use crate::mesh::{Mesh, Shape};

/// Gives every cell a positive volume. A cell that is inverted among its neighbours shows up
/// afterwards, as a face with both of its cells on one side.
pub(crate) fn orient(mesh: &mut Mesh) -> Result<()> {
    for shape in Shape::ALL {
        let mut cells = std::mem::take(mesh.cells.of_mut(shape));
        for cell in cells.chunks_exact_mut(shape.vertex_count()) {
            let volume = mesh.volume(shape, cell);
            if volume < 0.0 {
                shape.mirror(cell);
            }
            check(mesh, shape, cell, volume)?;
        }
        cells.shrink_to_fit();
        *mesh.cells.of_mut(shape) = cells;
    }
    Ok(())
}

fn check(mesh: &Mesh, shape: Shape, cell: &[u32], volume: f64) -> Result<()> {
    let name = shape.name();
    for &[a, b] in shape.edges() {
        if is_collapsed(mesh, [cell[a], cell[b]]) {
            refuse!(
                "a {name} has two coincident points at {}; merge them, or export the mesh in \
                 double precision",
                mesh.place(&[cell[a]])
            );
        }
    }
    let is_folded = match shape {
        Shape::Triangle | Shape::Tetrahedron => false,
        Shape::Quadrilateral => is_bow_tie(mesh, cell),
        _ => Face::all(shape, cell).any(|face| face.len() == 4 && is_bow_tie(mesh, &face)),
    };
    if is_folded {
        let place = mesh.place(cell);
        refuse!("the {name} at {place} is folded, as its sides cross; repair the mesh there");
    }
    if volume == 0.0 {
        refuse!(
            "the {name} at {} has no volume; repair the mesh there",
            mesh.place(cell)
        );
    }
    Ok(())
}

/// One reflex corner makes a concave quadrilateral, which does no harm. Two make a bow tie.
fn is_bow_tie(mesh: &Mesh, corners: &[u32]) -> bool {
    let sides = [0, 1, 2, 3].map(|at| mesh.edge(corners[at], corners[(at + 1) % 4]));
    let turns = [0, 1, 2, 3].map(|at| cross(sides[at], sides[(at + 1) % 4]));
    // Opposite corners turn opposite ways in both pairs only if the sides cross.
    dot(turns[0], turns[2]) < 0.0 && dot(turns[1], turns[3]) < 0.0
}
