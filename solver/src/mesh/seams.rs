//! The quadrature of boundary faces that belong to triangles, tetrahedra and pyramids.
//!
//! The edge fluxes of these cells are exact for a linear field only if each boundary vertex takes
//! a little of its neighbours' flux in place of its own. Needles and the other cells need none of
//! it. Where the inner faces have their [moments](super::moments), every cell needs as much as moves
//! the flux to the patch's centroid.

use std::collections::HashMap;

use edgewind_discretisation::Seam;
use edgewind_io::{Mesh, Shape};
use edgewind_numerics::number::{Real, difference, dot};

use super::centres::{Corners, Placement, cell_stoutness, corners};
use super::dual::patch;
use super::local::LocalMesh;

/// A pyramid's weight is exact where six of them make a cube.
fn weight(cell: Shape, corners: usize) -> Option<f64> {
    match (cell, corners) {
        (Shape::Triangle, _) => Some(1.0 / 6.0),
        (Shape::Tetrahedron | Shape::Pyramid, 3) => Some(1.0 / 8.0),
        (Shape::Pyramid, _) => Some(2.0 / 15.0),
        _ => None,
    }
}

fn key(face: impl Iterator<Item = u32>) -> [u32; 4] {
    let mut key = [u32::MAX; 4];
    key.iter_mut()
        .zip(face)
        .for_each(|(slot, vertex)| *slot = vertex);
    key.sort_unstable();
    key
}

/// The cell behind each boundary face that may have seams.
pub struct CellsBehind<'a>(HashMap<[u32; 4], (Shape, &'a [u32])>);

impl<'a> CellsBehind<'a> {
    /// Each owned vertex may have faces with moments.
    pub fn new(mesh: &'a Mesh, has_moments: &[bool]) -> Self {
        let (mut on_boundary, is_rough) =
            (vec![false; mesh.points.len()], has_moments.contains(&true));
        for (_, face) in (mesh.boundaries.iter()).flat_map(|boundary| boundary.faces.iter()) {
            (face.iter()).for_each(|&vertex| on_boundary[vertex as usize] = true);
        }
        let mut cells = HashMap::new();
        for (shape, cell) in
            (mesh.cells.iter()).filter(|&(shape, _)| is_rough || weight(shape, 3).is_some())
        {
            for face in shape.faces() {
                let vertices = face.iter().map(|&k| cell[k]);
                if vertices.clone().all(|vertex| on_boundary[vertex as usize]) {
                    cells.insert(key(vertices), (shape, cell));
                }
            }
        }
        Self(cells)
    }

    pub fn get(&self, face: &[u32]) -> Option<(Shape, &'a [u32])> {
        self.0.get(&key(face.iter().copied())).copied()
    }
}

/// The multiples of two `sides` that add up to `arm`. A segment has one side.
fn resolve<T: Real>(arm: [T; 3], [a, b]: [[T; 3]; 2], is_segment: bool) -> [T; 2] {
    if is_segment {
        return [dot(arm, a) / dot(a, a), T::zero()];
    }
    let (aa, ab, bb) = (dot(a, a), dot(a, b), dot(b, b));
    let shares = [
        bb * dot(arm, a) - ab * dot(arm, b),
        aa * dot(arm, b) - ab * dot(arm, a),
    ];
    // At a straight corner the two sides do not span the face.
    shares.map(|share| (share / (aa * bb - ab * ab).max(aa.times(1e-6) * bb)).clamped(0.0, 0.5))
}

/// A boundary face with so many corners `x`, on a cell of this shape and stoutness.
pub struct Site<'a, T> {
    pub x: &'a Corners<T>,
    pub count: usize,
    pub shape: Shape,
    pub stoutness: T,
}

impl<T: Real> Site<'_, T> {
    /// Corner `k`'s neighbours on the face, each with its share of that corner's patch.
    pub fn shares(
        &self,
        k: usize,
        placement: Placement,
        has_moments: bool,
    ) -> impl Iterator<Item = (usize, T)> + use<T> {
        let Self {
            x,
            count,
            shape,
            stoutness,
        } = *self;
        let sides = [(k + 1) % count, (k + count - 1) % count];
        let plain = T::of(weight(shape, count).unwrap_or(0.0));
        let shares = match (has_moments, placement) {
            (true, _) => {
                let (_, arm) = patch(x, count, k, placement);
                resolve(arm, sides.map(|n| difference(x[n], x[k])), count == 2)
                    .map(|share| share * stoutness)
            }
            (false, Placement::Aligned) => [plain * stoutness; 2],
            (false, Placement::Median) => [plain; 2],
        };
        sides.into_iter().zip(shares).take(count - 1)
    }
}

/// Those of the owned vertices, of which some may have faces with moments.
pub fn all(mesh: &LocalMesh, placement: Placement, has_moments: &[bool]) -> Vec<Seam> {
    let (cells, mut seams) = (CellsBehind::new(mesh, has_moments), Vec::new());
    for (boundary, faces) in mesh.boundaries.iter().map(|b| &b.faces).enumerate() {
        for (_, face) in faces.iter() {
            let Some((shape, cell)) = cells.get(face) else {
                continue;
            };
            let (x, count) = (&corners(mesh, face), face.len());
            let site = Site {
                x,
                count,
                shape,
                stoutness: cell_stoutness(&corners(mesh, cell), shape),
            };
            for k in (0..count).filter(|&k| (face[k] as usize) < has_moments.len()) {
                let (area, _) = patch(x, count, k, placement);
                let seam = |(side, share): (usize, f64)| Seam {
                    vertex: face[k] as usize,
                    neighbour: face[side] as usize,
                    boundary,
                    area: area.map(|x| share * x),
                };
                let shares = site.shares(k, placement, has_moments[face[k] as usize]);
                seams.extend(shares.filter(|&(_, share)| share > 0.0).map(seam));
            }
        }
    }
    seams
}
