//! Checks on the points.

use super::SURFACE_ONLY;
use crate::error::{Result, refuse};
use crate::mesh::Mesh;
use crate::mesh::geometry::{bounds, norm, sub};

/// Volumes and their products stay finite below this.
const MAX_COORDINATE: f64 = 1e30;
/// The thickness, relative to the mesh's size, that rounding may give a plane mesh.
const FLATNESS: f64 = 1e-9;

pub(super) fn is_sound(point: &[f64; 3]) -> bool {
    point.iter().all(|x| x.abs() < MAX_COORDINATE)
}

/// Checks that every vertex is a finite point, and lays a 2D mesh in the x-y plane.
pub(super) fn check(mesh: &mut Mesh) -> Result<()> {
    let count = mesh.points.len();
    for elements in mesh.element_lists() {
        if let Some(vertex) = elements.vertices().find(|&vertex| vertex as usize >= count) {
            refuse!(
                "an element uses point {vertex}, counting from 0, but there are only {count}; \
                 export the mesh again"
            );
        }
    }
    if let Some(index) = mesh.points.iter().position(|point| !is_sound(point)) {
        refuse!(
            "point {index}, counting from 0, is at {:?}, which is no usable position; export the \
             mesh again",
            mesh.points[index]
        );
    }
    if mesh.dimension == 2 && mesh.points.iter().any(|point| point[2] != 0.0) {
        let [low, high] = bounds(mesh.cells.vertices().map(|vertex| mesh.point(vertex)));
        let size = sub(high, low);
        let Some(across) = (0..3).rfind(|&axis| size[axis] <= FLATNESS * norm(size)) else {
            refuse!("{SURFACE_ONLY}. A 2D mesh must lie in a plane of constant x, y or z");
        };
        for point in &mut mesh.points {
            point.copy_within(across + 1.., across);
            point[2] = 0.0;
        }
    }
    Ok(())
}

/// Removes the points of no cell. The others keep their order.
pub(super) fn drop_unused(mesh: &mut Mesh) {
    let mut numbers = vec![0; mesh.points.len()];
    mesh.cells
        .vertices()
        .for_each(|vertex| numbers[vertex as usize] = 1);
    if numbers.contains(&0) {
        let mut kept = 0;
        for (vertex, number) in numbers.iter_mut().enumerate() {
            mesh.points[kept as usize] = mesh.points[vertex];
            kept += std::mem::replace(number, kept);
        }
        mesh.points.truncate(kept as usize);
        mesh.renumber(|vertex| numbers[vertex as usize]);
    }
    mesh.points.shrink_to_fit();
}
