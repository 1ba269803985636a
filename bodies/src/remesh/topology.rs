//! How the remesher's vertices and triangles hang together, and how good those are.

use glam::{DMat3, DVec3};

use super::{Cell, Remesher, Vertex};
use crate::surface::Foot;
use crate::{NONE, Triangle, area, centroid, sides};

/// A triangle whose normal is further from the surface's than the angle of this cosine is poor, however
/// good its shape. One at right angles is worthless.
const ALIGNED: f64 = 0.85;
const ALIGNED_AT_CORNER: f64 = 0.7;

impl Remesher<'_> {
    pub(super) fn vertex(&self, vertex: u32) -> &Vertex {
        &self.vertices[vertex as usize]
    }

    pub(super) fn cell(&self, cell: u32) -> &Cell {
        &self.cells[cell as usize]
    }

    pub(super) fn live_vertices(&self) -> Vec<u32> {
        Vec::from_iter((0..self.vertices.len() as u32).filter(|&v| !self.vertex(v).ball.is_empty()))
    }

    pub(super) fn add_cell(&mut self, corners: Triangle, foot: Foot) {
        let number = self.cells.len() as u32;
        self.cells.push(Cell { corners, foot });
        corners
            .iter()
            .for_each(|&v| self.vertices[v as usize].ball.push(number));
    }

    /// With `NONE` for the `corners`, this removes the cell.
    pub(super) fn set_corners(&mut self, cell: u32, corners: Triangle) {
        let old = std::mem::replace(&mut self.cells[cell as usize].corners, corners);
        for vertex in old.into_iter().filter(|v| !corners.contains(v)) {
            self.vertices[vertex as usize]
                .ball
                .retain(|&other| other != cell);
        }
        for vertex in corners
            .into_iter()
            .filter(|v| *v != NONE && !old.contains(v))
        {
            self.vertices[vertex as usize].ball.push(cell);
        }
    }

    pub(super) fn link(&mut self, [a, b]: [u32; 2], ridge: u32) {
        self.vertices[a as usize].ridges.push((b, ridge));
        self.vertices[b as usize].ridges.push((a, ridge));
    }

    pub(super) fn unlink(&mut self, [a, b]: [u32; 2]) {
        self.vertices[a as usize]
            .ridges
            .retain(|&(end, _)| end != b);
        self.vertices[b as usize]
            .ridges
            .retain(|&(end, _)| end != a);
    }

    pub(super) fn ridge_of(&self, [a, b]: [u32; 2]) -> Option<u32> {
        let mut links = self.vertex(a).ridges.iter();
        links.find(|&&(end, _)| end == b).map(|&(_, ridge)| ridge)
    }

    pub(super) fn is_corner(&self, vertex: &Vertex) -> bool {
        match vertex.ridges[..] {
            [] => false,
            [(_, first), (_, second)] => {
                first != second
                    || vertex.point == self.surface.ridges[first as usize].curve.points[0]
            }
            _ => true,
        }
    }

    /// An edge inside the surface must not lie in the symmetry plane.
    pub(super) fn is_in_plane(&self, ends: [u32; 2]) -> bool {
        self.surface.side.is_some() && ends.iter().all(|&v| self.vertex(v).point.y == 0.0)
    }

    /// The cells on an edge, each with its third corner.
    pub(super) fn cells_on(&self, [a, b]: [u32; 2]) -> impl Iterator<Item = (u32, u32)> {
        self.vertex(a).ball.iter().filter_map(move |&cell| {
            let corners = self.cell(cell).corners;
            let third = corners.into_iter().find(|&v| v != a && v != b)?;
            corners.contains(&b).then_some((cell, third))
        })
    }

    pub(super) fn ring(&self, vertex: u32) -> Vec<u32> {
        let corners = self
            .vertex(vertex)
            .ball
            .iter()
            .flat_map(|&cell| self.cell(cell).corners);
        let mut ring: Vec<_> = corners.filter(|&v| v != vertex).collect();
        ring.sort_unstable();
        ring.dedup();
        ring
    }

    pub(super) fn edges(&self) -> Vec<[u32; 2]> {
        let all = self
            .cells
            .iter()
            .filter(|cell| cell.corners[0] != NONE)
            .flat_map(|cell| sides(cell.corners));
        all.filter(|&[a, b]| a < b || self.is_in_plane([a, b]))
            .collect()
    }

    /// Below a `point`, on the same side of any ridge as a nearby `cell`.
    pub(super) fn foot_of(&self, point: DVec3, cell: u32) -> Foot {
        self.surface.project(point, self.cell(cell).foot.facet)
    }

    pub(super) fn centre_foot(&mut self, cell: u32) {
        let middle = centroid(self.cell(cell).corners.map(|v| self.vertex(v).point));
        self.cells[cell as usize].foot = self.foot_of(middle, cell);
    }

    /// The nearest point on a `ridge` or else beside a `cell`, with the normal of a vertex there.
    pub(super) fn place_on(
        &self,
        point: DVec3,
        cell: u32,
        ridge: Option<u32>,
    ) -> (DVec3, Option<DVec3>) {
        let Some(ridge) = ridge else {
            let foot = self.foot_of(point, cell);
            return (foot.point, Some(foot.normal));
        };
        let curve = &self.surface.ridges[ridge as usize].curve;
        let (piece, t) = curve.nearest(point);
        (curve.at(piece, t), None)
    }

    /// Over the wanted one.
    pub(super) fn length(&self, ends: [u32; 2]) -> f64 {
        let [a, b] = ends.map(|v| self.vertex(v));
        let [first, second] = [a, b].map(|end| (end.transform * (b.point - a.point)).length());
        (first * second).sqrt()
    }

    /// One if the triangle is equilateral by the wanted sizes, and has the surface's `normal`.
    pub(super) fn quality(&self, corners: Triangle, normal: DVec3) -> f64 {
        let vertices = corners.map(|v| self.vertex(v));
        let points = vertices.map(|vertex| vertex.point);
        let transform: DMat3 = vertices.iter().map(|vertex| vertex.transform).sum();
        let [a, b] = [1, 2].map(|k| transform * (points[k] - points[0]));
        let squares = a.length_squared() + b.length_squared() + a.distance_squared(b);
        let shape = 12.0_f64.sqrt() * a.cross(b).length() / squares.max(f64::MIN_POSITIVE);
        let own = area(points).normalize_or_zero();
        let at_corners = vertices
            .iter()
            .filter_map(|vertex| Some(own.dot(vertex.normal?) / ALIGNED_AT_CORNER));
        let alignment = at_corners
            .fold(own.dot(normal) / ALIGNED, f64::min)
            .min(1.0);
        // Where there are rows, a blunt angle is worse than any shape.
        let bluntness = |k: usize| {
            let [a, b] =
                [1, 2].map(|step| (points[(k + step) % 3] - points[k]).normalize_or_zero());
            -a.dot(b)
        };
        let settled = (0..3).filter(|&k| vertices[k].is_settled);
        let sharpness = ((1.05 - settled.map(bluntness).fold(0.0, f64::max)) / 0.6).clamp(0.4, 1.0);
        match alignment > 0.0 {
            true => shape * sharpness * alignment.powi(3),
            false => alignment,
        }
    }

    pub(super) fn worst_quality(&self, vertex: u32) -> f64 {
        let cells = self.vertex(vertex).ball.iter().map(|&cell| self.cell(cell));
        cells
            .map(|cell| self.quality(cell.corners, cell.foot.normal))
            .fold(1.0, f64::min)
    }
}
