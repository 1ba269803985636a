//! Elements that repeat a vertex, as at the pole of a structured grid, become the shapes that
//! they really are.

use crate::error::{Result, refuse};
use crate::mesh::faces::Face;
use crate::mesh::{Elements, Mesh, Shape};

pub(super) fn simplify(mesh: &mut Mesh) -> Result<()> {
    for (shape, cell) in take_collapsed(&mut mesh.cells).iter() {
        if shape.dimension() == 3 && distinct(cell).len() > 4 && solid(shape, cell).is_none() {
            fill_from_centre(mesh, shape, cell);
            continue;
        }
        let simpler = match shape.dimension() {
            2 => Some((Shape::Triangle, outline(cell))).filter(|(_, corners)| corners.len() == 3),
            _ => solid(shape, cell),
        };
        let Some((shape, cell)) = simpler.filter(|(_, cell)| !repeats(cell)) else {
            refuse!(
                "the {} at {} repeats a vertex, and what is left is no supported cell; repair the \
                 mesh there",
                shape.name(),
                mesh.place(cell)
            );
        };
        mesh.cells.push(shape, &cell);
    }
    for boundary in &mut mesh.boundaries {
        for (_, face) in take_collapsed(&mut boundary.faces).iter() {
            let corners = outline(face);
            if corners.len() == 3 {
                boundary.faces.push_face(&corners);
            }
        }
    }
    Ok(())
}

pub(super) fn repeats(vertices: &[u32]) -> bool {
    (1..vertices.len()).any(|at| vertices[..at].iter().any(|&vertex| vertex == vertices[at]))
}

fn take_collapsed(elements: &mut Elements) -> Elements {
    let mut collapsed = Elements::default();
    for shape in Shape::ALL {
        let all = || elements.of(shape).chunks_exact(shape.vertex_count());
        collapsed
            .of_mut(shape)
            .extend(all().filter(|element| repeats(element)).flatten());
        if collapsed.count(shape) > 0 {
            let kept = all()
                .filter(|element| !repeats(element))
                .flatten()
                .copied()
                .collect();
            *elements.of_mut(shape) = kept;
        }
    }
    collapsed
}

/// A polygon without its sides of no length.
fn outline(polygon: &[u32]) -> Vec<u32> {
    let sides = polygon.iter().zip(polygon.iter().cycle().skip(1));
    sides
        .filter(|(from, to)| from != to)
        .map(|(&from, _)| from)
        .collect()
}

/// Recognises a solid by the faces that it has left.
fn solid(shape: Shape, cell: &[u32]) -> Option<(Shape, Vec<u32>)> {
    let faces: Vec<_> = Face::all(shape, cell).map(|face| outline(&face)).collect();
    let with = |size: usize| faces.iter().filter(move |face| face.len() == size);
    let (simpler, base_size) = match (with(3).count(), with(4).count()) {
        (4, 0) => (Shape::Tetrahedron, 3),
        (4, 1) => (Shape::Pyramid, 4),
        (2, 3) => (Shape::Prism, 3),
        _ => return None,
    };
    let base = with(base_size).next()?;
    let mut vertices = base.clone();
    for &vertex in &base[..simpler.vertex_count() - base_size] {
        vertices.push(shape.above(cell, base, vertex)?);
    }
    Some((simpler, vertices))
}

fn distinct(cell: &[u32]) -> Vec<u32> {
    let mut vertices = cell.to_vec();
    vertices.sort_unstable();
    vertices.dedup();
    vertices
}

/// Replaces a solid of no standard shape, such as a hexahedron with one collapsed edge, by a cone
/// from each face to a new point. Without that point, a face would have to be cut.
fn fill_from_centre(mesh: &mut Mesh, shape: Shape, cell: &[u32]) {
    let apex = mesh.points.len() as u32;
    mesh.points.push(mesh.centre(&distinct(cell)));
    for face in Face::all(shape, cell) {
        let mut cone = outline(&face);
        if cone.len() >= 3 && !repeats(&cone) {
            cone.push(apex);
            mesh.cells
                .push([Shape::Tetrahedron, Shape::Pyramid][cone.len() - 4], &cone);
        }
    }
}
