//! Uniform subdivision.

use rustc_hash::FxHashMap;

use super::map_faces;
use crate::check::cells::orient;
use crate::check::check_size;
use crate::error::Result;
use crate::mesh::faces::Face;
use crate::mesh::geometry::{norm, sub};
use crate::mesh::{Elements, Mesh, Shape};

/// A vertex of a child, as the set of the parent's corners whose centre it is: a bit for each.
type Corners = u8;

const LINE: [[Corners; 2]; 2] = [[1, 3], [3, 2]];
const TRIANGLE: [[Corners; 3]; 4] = [[1, 3, 5], [3, 2, 6], [5, 6, 4], [3, 6, 5]];
const QUADRILATERAL: [[Corners; 4]; 4] =
    [[1, 3, 15, 9], [2, 6, 15, 3], [4, 12, 15, 6], [8, 9, 15, 12]];
/// The diagonals of the octahedron that is left of a tetrahedron without its four tips.
const DIAGONALS: [[Corners; 2]; 3] = [[3, 12], [5, 10], [9, 6]];
/// The most children of a cell, which a pyramid has.
const MAX_CHILDREN: usize = 10;

/// Halves every edge. The old vertices keep their numbers. New ones lie on the old edges and
/// faces, so a curved boundary keeps its facets.
pub fn refine(mesh: &Mesh) -> Result<Mesh> {
    refine_with_parents(mesh)?.0.validated()
}

/// For each new vertex of a refined mesh, the old ones whose centre it is.
#[derive(Default)]
pub struct Parents {
    vertices: Vec<u32>,
    counts: Vec<u8>,
}

impl Parents {
    pub fn iter(&self) -> impl Iterator<Item = &[u32]> {
        let mut rest = &self.vertices[..];
        (self.counts.iter()).filter_map(move |&count| rest.split_off(..usize::from(count)))
    }
}

/// As [`refine`], and says where the new vertices came from. The `mesh` may be a part of one.
pub fn refine_with_parents(mesh: &Mesh) -> Result<(Mesh, Parents)> {
    let most = if mesh.dimension == 2 { 4 } else { MAX_CHILDREN };
    check_size(most * mesh.cells.len(), "cells after refining")?;
    let mut refiner = Refiner {
        mesh,
        points: mesh.points.clone(),
        shared: FxHashMap::default(),
        parents: Parents::default(),
    };
    let mut cells = Elements::default();
    mesh.cells
        .iter()
        .for_each(|(shape, cell)| refiner.divide(shape, cell, &mut cells));
    let boundaries = map_faces(mesh, |shape, face, faces| {
        refiner.divide(shape, face, faces)
    });
    drop(refiner.shared);
    let mut refined = Mesh {
        dimension: mesh.dimension,
        points: refiner.points,
        cells,
        boundaries,
        annotations: mesh.annotations.clone(),
    };
    // Only the children of these two shapes need turning the right way.
    if mesh.cells.count(Shape::Tetrahedron) + mesh.cells.count(Shape::Pyramid) > 0 {
        orient(&mut refined)?;
    }
    Ok((refined, refiner.parents))
}

struct Refiner<'a> {
    mesh: &'a Mesh,
    points: Vec<[f64; 3]>,
    /// The new vertex of each edge and quadrilateral.
    shared: FxHashMap<Face, u32>,
    parents: Parents,
}

impl Refiner<'_> {
    fn divide(&mut self, shape: Shape, parent: &[u32], children: &mut Elements) {
        let mut known = [None; 1 << Corners::BITS];
        let mesh = self.mesh;
        let mut add = |shape: Shape, child: &[Corners]| {
            for &corners in child {
                let vertex =
                    known[usize::from(corners)].get_or_insert_with(|| self.vertex(parent, corners));
                children.of_mut(shape).push(*vertex);
            }
        };
        match shape {
            Shape::Line => LINE.iter().for_each(|child| add(shape, child)),
            Shape::Triangle => TRIANGLE.iter().for_each(|child| add(shape, child)),
            Shape::Quadrilateral => QUADRILATERAL.iter().for_each(|child| add(shape, child)),
            Shape::Prism => stack(TRIANGLE, |child| add(shape, child)),
            Shape::Hexahedron => stack(QUADRILATERAL, |child| add(shape, child)),
            Shape::Tetrahedron => divide_tetrahedron(mesh, parent, |child| add(shape, child)),
            Shape::Pyramid => divide_pyramid(add),
        }
    }

    fn vertex(&mut self, parent: &[u32], corners: Corners) -> u32 {
        let mut add = |vertices: &[u32]| {
            self.points.push(self.mesh.centre(vertices));
            self.parents.vertices.extend(vertices);
            self.parents.counts.push(vertices.len() as u8);
            self.points.len() as u32 - 1
        };
        match corners.count_ones() {
            1 => parent[corners.trailing_zeros() as usize],
            8 => add(parent),
            _ => {
                let key = Face::key(&select(parent, corners));
                *self.shared.entry(key).or_insert_with(|| add(&key))
            }
        }
    }
}

fn select(parent: &[u32], corners: Corners) -> Face {
    Face::new(
        (0..parent.len())
            .filter(|at| corners >> at & 1 == 1)
            .map(|at| parent[at]),
    )
}

/// Two layers of the children of a solid's base.
fn stack<const N: usize>(base: [[Corners; N]; 4], mut add: impl FnMut(&[Corners])) {
    for child in base {
        let middle = child.map(|corners| corners | corners << N);
        add([child, middle].as_flattened());
        add([middle, child.map(|corners| corners << N)].as_flattened());
    }
}

/// Cutting along the shortest diagonal keeps repeated refinement from flattening the children.
fn divide_tetrahedron(mesh: &Mesh, parent: &[u32], mut add: impl FnMut(&[Corners])) {
    for tip in [1, 2, 4, 8] {
        add(&[1, 2, 4, 8].map(|corner| corner | tip));
    }
    let length = |ends: &[Corners; 2]| {
        let [from, to] = ends.map(|corners| mesh.centre(&select(parent, corners)));
        norm(sub(to, from))
    };
    let mut diagonals = DIAGONALS;
    diagonals.sort_by(|a, b| length(a).total_cmp(&length(b)));
    let [[from, to], second, third] = diagonals;
    for left in second {
        third
            .into_iter()
            .for_each(|right| add(&[from, to, left, right]));
    }
}

/// Six pyramids, and four tetrahedra between those on the base.
fn divide_pyramid(mut add: impl FnMut(Shape, &[Corners])) {
    const APEX: Corners = 16;
    const BASE: Corners = 15;
    for [corner, side, _, other_side] in QUADRILATERAL {
        add(
            Shape::Pyramid,
            &[corner, side, BASE, other_side, corner | APEX],
        );
        add(
            Shape::Tetrahedron,
            &[side, BASE, corner | APEX, (side ^ corner) | APEX],
        );
    }
    for tip in [APEX, BASE] {
        add(
            Shape::Pyramid,
            &[1 | APEX, 2 | APEX, 4 | APEX, 8 | APEX, tip],
        );
    }
}
