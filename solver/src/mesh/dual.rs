//! The median dual: control volumes bounded by edge midpoints, face centres and cell centres.
//!
//! [`super::centres`] says how cells with triangles depart from it.

use edgewind_discretisation::{DualMesh, Patch};
use edgewind_io::{Mesh, Shape};
use edgewind_numerics::number::{Real, add_scaled, cross, difference, dot};
use edgewind_partition::Level;

use super::centres::{Corners, Placement, Point, corners, has_triangles, mean};
use super::local::LocalMesh;
use super::{moments, seams};

/// With fewer of its vertices in triangles, a mesh has them only at a few singular places, such as a
/// wing tip's collapsed cells. They are then treated like the cells round them.
const LEAST_SHARE_IN_TRIANGLES: f64 = 0.1;

/// The area vector of a triangle.
#[inline]
fn triangle<T: Real>(a: Point<T>, b: Point<T>, c: Point<T>) -> [T; 3] {
    cross(difference(b, a), difference(c, a)).map(|x| x.times(0.5))
}

/// The area vector on the right of a segment in the plane.
#[inline]
fn segment<T: Real>(from: Point<T>, to: Point<T>) -> [T; 3] {
    [to[1] - from[1], from[0] - to[0], T::zero()]
}

/// A flat piece of the dual face of an edge.
pub struct Piece<T> {
    /// The edge, as corners of the cell. The piece faces the second.
    pub ends: [usize; 2],
    middle: Point<T>,
    cell: Point<T>,
    /// In 3D, the centre of the cell's face that the piece reaches.
    face: Option<Point<T>>,
}

impl<T: Real> Piece<T> {
    #[inline]
    pub fn area(&self) -> [T; 3] {
        match self.face {
            None => segment(self.middle, self.cell),
            Some(face) => triangle(self.middle, self.cell, face),
        }
    }

    /// What it adds to the volume of each of its ends, among the corners `x`.
    #[inline]
    pub fn cone(&self, x: &Corners<T>) -> T {
        let dimension = 2 + usize::from(self.face.is_some());
        dot(self.area(), difference(self.middle, x[self.ends[0]])) / T::of(dimension as f64)
    }

    /// From the edge's midpoint to the piece's centroid.
    pub fn arm(&self) -> [T; 3] {
        let (middle, cell) = (self.middle, self.cell);
        let centroid = match self.face {
            None => mean([middle, cell].into_iter()),
            Some(face) => mean([middle, cell, face].into_iter()),
        };
        difference(centroid, middle)
    }

    /// The graph's entries of the edge, for those of its ends that this rank owns: each with that
    /// vertex, and the sign that makes the piece face away from it.
    #[inline]
    pub fn entries(
        &self,
        cell: &[u32],
        level: &Level,
    ) -> impl Iterator<Item = (usize, usize, f64)> {
        let [a, b] = self.ends.map(|corner| cell[corner] as usize);
        let owned = [(a, b, 1.0), (b, a, -1.0)].into_iter();
        owned
            .filter(|&(from, ..)| from < level.owned())
            .map(|(from, to, sign)| {
                let entry = level.graph.entry(from, to);
                (entry.expect("the graph has every edge"), from, sign)
            })
    }
}

/// Visits all those in one cell.
#[inline]
pub fn for_each_piece<T: Real>(
    x: &Corners<T>,
    shape: Shape,
    placement: Placement,
    mut visit: impl FnMut(Piece<T>),
) {
    let (cell, is_solid) = (placement.of_cell(x, shape), shape.dimension() == 3);
    for corners in shape.faces() {
        let face = is_solid.then(|| placement.of_face(x, corners));
        // A polygon's side is one edge, and a solid's face is a ring of them.
        for k in 0..if is_solid { corners.len() } else { 1 } {
            let ends = [corners[k], corners[(k + 1) % corners.len()]];
            let middle = mean(ends.into_iter().map(|end| x[end]));
            visit(Piece {
                ends,
                middle,
                cell,
                face,
            });
        }
    }
}

/// Whether each owned vertex is in a cell of a wanted shape.
fn vertices_in(mesh: &Mesh, level: &Level, is_wanted: impl Fn(Shape) -> bool) -> Vec<bool> {
    let mut marks = vec![false; mesh.points.len()];
    for (_, cell) in mesh.cells.iter().filter(|&(shape, _)| is_wanted(shape)) {
        (cell.iter()).for_each(|&vertex| marks[vertex as usize] = true);
    }
    marks.truncate(level.owned());
    marks
}

/// Collective.
fn placement(mesh: &Mesh, level: &Level) -> Placement {
    let marks = vertices_in(mesh, level, has_triangles);
    let [count] = level
        .comm()
        .sum([marks.into_iter().filter(|&mark| mark).count() as f64]);
    match count >= LEAST_SHARE_IN_TRIANGLES * level.total() {
        true => Placement::Aligned,
        false => Placement::Median,
    }
}

/// The choices that were made for a dual.
pub struct Recipe {
    pub placement: Placement,
    /// For each vertex and ghost.
    pub has_moments: Vec<bool>,
}

/// Leaves the wall distance at zero. Collective.
pub fn median_dual(mesh: &LocalMesh, level: &Level) -> (DualMesh, Recipe) {
    let mut dual = DualMesh::empty(mesh.dimension, level);
    dual.periods = mesh.periods.clone();
    dual.points
        .copy_from_slice(&mesh.points[..level.with_ghosts()]);
    let placement = placement(mesh, level);
    if placement == Placement::Aligned {
        let is_simplex = |shape| matches!(shape, Shape::Triangle | Shape::Tetrahedron);
        dual.in_simplex = vertices_in(mesh, level, is_simplex);
    }
    for (shape, cell) in mesh.cells.iter() {
        let x = corners(mesh, cell);
        for_each_piece(&x, shape, placement, |piece| {
            let (area, cone) = (piece.area(), piece.cone(&x));
            for (entry, vertex, sign) in piece.entries(cell, level) {
                dual.volumes[vertex] += cone;
                add_scaled(&mut dual.areas[entry], sign, area);
            }
        });
    }
    add_patches(&mut dual, mesh, placement);
    dual.merge_patches();
    let mut has_moments = vec![false; level.with_ghosts()];
    // With the moments, rough prisms and pyramids do not converge.
    let is_stable = mesh.dimension == 2 || placement == Placement::Median;
    if is_stable && moments::is_rough(&dual, level) {
        let skipped = moments::near_sharp_edges(&dual, level);
        dual.moments = moments::of_faces(mesh, level, placement, &skipped);
        has_moments = skipped.iter().map(|skipped| !skipped).collect();
    }
    dual.seams = seams::all(mesh, placement, &has_moments[..level.owned()]);
    (
        dual,
        Recipe {
            placement,
            has_moments,
        },
    )
}

/// The part of a boundary face, with so many `corners`, that belongs to corner `k`: its area vector,
/// and the way from the corner to its centroid.
pub fn patch<T: Real>(
    x: &Corners<T>,
    corners: usize,
    k: usize,
    placement: Placement,
) -> ([T; 3], [T; 3]) {
    let (next, previous) = (x[(k + 1) % corners], x[(k + corners - 1) % corners]);
    if corners == 2 {
        let arm = difference(next, x[k]).map(|x| x.times(0.25));
        return (segment(x[0], x[1]).map(|x| x.times(0.5)), arm);
    }
    let centre = placement.of_face(x, &[0, 1, 2, 3][..corners]);
    let halves = [
        (triangle(x[k], next, centre), next),
        (triangle(x[k], centre, previous), previous),
    ];
    let (mut area, mut arm) = ([T::zero(); 3], [T::zero(); 3]);
    (halves.iter()).for_each(|&(half, _)| add_scaled(&mut area, T::of(0.5), half));
    for (half, neighbour) in halves {
        let share = dot(half, area).times(0.5) / dot(area, area).max(T::of(f64::MIN_POSITIVE));
        add_scaled(&mut arm, share / T::of(6.0), difference(neighbour, x[k]));
        add_scaled(&mut arm, share / T::of(3.0), difference(centre, x[k]));
    }
    (area, arm)
}

fn add_patches(dual: &mut DualMesh, mesh: &LocalMesh, placement: Placement) {
    for (boundary, faces) in mesh.boundaries.iter().map(|b| &b.faces).enumerate() {
        for (_, face) in faces.iter() {
            let x = corners(mesh, face);
            for k in (0..face.len()).filter(|&k| (face[k] as usize) < dual.volumes.len()) {
                let (vertex, (area, _)) = (face[k] as usize, patch(&x, face.len(), k, placement));
                dual.patches.push(Patch {
                    vertex,
                    boundary,
                    area,
                });
            }
        }
    }
}
