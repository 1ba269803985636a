//! The median dual: control volumes bounded by edge midpoints, face centres and cell centres.

use edgewind_io::Mesh;
use edgewind_partition::Level;

use super::seams::{self, Seam};
use crate::number::{cross, difference, dot, norm};

/// Faces of one boundary that meet at an angle whose cosine is below this stay apart at a vertex.
const SAME_PLANE: f64 = 0.999;

/// A vertex's share of a boundary.
#[derive(Clone, Copy, Debug)]
pub struct Patch<const D: usize> {
    pub vertex: usize,
    pub boundary: usize,
    /// The area times the outward normal.
    pub area: [f64; D],
}

pub struct DualMesh<const D: usize> {
    /// Of the owned vertices and the ghosts.
    pub points: Vec<[f64; D]>,
    /// To the nearest wall, likewise. Infinite without walls.
    pub distance: Vec<f64>,
    pub volumes: Vec<f64>,
    /// Zero ahead of a fixed transition, and otherwise one. Empty if there is none.
    pub tripped: Vec<f64>,
    /// For each entry of the level's graph, the area times the normal that leaves its row.
    pub areas: Vec<[f64; D]>,
    /// Sorted by vertex, then by boundary.
    pub patches: Vec<Patch<D>>,
    /// Agglomerates have none.
    pub seams: Vec<Seam<D>>,
}

pub(super) fn add<const D: usize>(sum: &mut [f64; D], factor: f64, term: &[f64]) {
    (0..D).for_each(|k| sum[k] += factor * term[k]);
}

#[inline]
fn centre(corners: impl ExactSizeIterator<Item = [f64; 3]>) -> [f64; 3] {
    let share = 1.0 / corners.len() as f64;
    let mut centre = [0.0; 3];
    corners.for_each(|corner| add(&mut centre, share, &corner));
    centre
}

/// An element's corners as seen from its first, which keeps the digits of small cells.
#[inline]
fn corners(mesh: &Mesh, element: &[u32]) -> [[f64; 3]; 8] {
    let mut corners = [[0.0; 3]; 8];
    for (corner, &vertex) in corners.iter_mut().zip(element) {
        *corner = difference(
            mesh.points[vertex as usize],
            mesh.points[element[0] as usize],
        );
    }
    corners
}

/// The area vector of a triangle.
#[inline]
fn triangle(a: [f64; 3], b: [f64; 3], c: [f64; 3]) -> [f64; 3] {
    cross(difference(b, a), difference(c, a)).map(|x| 0.5 * x)
}

/// The area vector on the right of a segment in the plane.
#[inline]
fn segment(from: [f64; 3], to: [f64; 3]) -> [f64; 3] {
    [to[1] - from[1], from[0] - to[0], 0.0]
}

impl<const D: usize> DualMesh<D> {
    pub(super) fn empty(level: &Level) -> Self {
        Self {
            points: vec![[0.0; D]; level.with_ghosts()],
            distance: vec![0.0; level.with_ghosts()],
            volumes: vec![0.0; level.owned()],
            areas: vec![[0.0; D]; level.graph.entry_count()],
            tripped: Vec::new(),
            patches: Vec::new(),
            seams: Vec::new(),
        }
    }

    /// Leaves the wall distance at zero.
    pub fn new(mesh: &Mesh, level: &Level) -> Self {
        let mut dual = Self::empty(level);
        for (point, full) in dual.points.iter_mut().zip(&mesh.points) {
            point.copy_from_slice(&full[..D]);
        }
        for (shape, cell) in mesh.cells.iter() {
            let x = corners(mesh, cell);
            let cell_centre = centre(x[..cell.len()].iter().copied());
            for face in shape.faces() {
                let face_centre = centre(face.iter().map(|&k| x[k]));
                // A polygon's side is one edge, and a solid's face is a ring of them.
                for k in 0..if D == 2 { 1 } else { face.len() } {
                    let (a, b) = (face[k], face[(k + 1) % face.len()]);
                    let middle = centre([x[a], x[b]].into_iter());
                    let area = match D {
                        2 => segment(middle, cell_centre),
                        _ => triangle(middle, cell_centre, face_centre),
                    };
                    let cone = dot(area, difference(middle, x[a])) / D as f64;
                    for (from, to, sign) in [(cell[a], cell[b], 1.0), (cell[b], cell[a], -1.0)] {
                        if let Some(volume) = dual.volumes.get_mut(from as usize) {
                            *volume += cone;
                            let entry = level.graph.entry(from as usize, to as usize);
                            add(
                                &mut dual.areas[entry.expect("the graph has every edge")],
                                sign,
                                &area,
                            );
                        }
                    }
                }
            }
        }

        let seam_weight = seams::weights(mesh);
        for (boundary, faces) in mesh.boundaries.iter().map(|b| &b.faces).enumerate() {
            for (_, face) in faces.iter() {
                let (x, count, weight) = (corners(mesh, face), face.len(), seam_weight(face));
                let face_centre = centre(x[..count].iter().copied());
                for k in (0..count).filter(|&k| (face[k] as usize) < level.owned()) {
                    let mut area = [0.0; D];
                    if D == 2 {
                        add(&mut area, 0.5, &segment(x[0], x[1]));
                    } else {
                        add(
                            &mut area,
                            0.5,
                            &triangle(x[k], x[(k + 1) % count], face_centre),
                        );
                        add(
                            &mut area,
                            0.5,
                            &triangle(x[k], face_centre, x[(k + count - 1) % count]),
                        );
                    }
                    dual.patches.push(Patch {
                        vertex: face[k] as usize,
                        boundary,
                        area,
                    });
                    if let Some(weight) = weight {
                        let (vertex, area) = (face[k] as usize, area.map(|x| weight * x));
                        let sides = [face[(k + 1) % count], face[(k + count - 1) % count]];
                        let seam = |&n: &u32| Seam {
                            vertex,
                            neighbour: n as usize,
                            boundary,
                            area,
                        };
                        dual.seams.extend(sides[..D - 1].iter().map(seam));
                    }
                }
            }
        }
        dual.merge_patches();
        dual
    }

    pub fn offset(&self, from: usize, to: usize) -> [f64; D] {
        difference(self.points[to], self.points[from])
    }

    pub(super) fn merge_patches(&mut self) {
        let key = |patch: &Patch<D>| (patch.vertex, patch.boundary);
        self.patches.sort_by_key(key);
        let mut merged: Vec<Patch<D>> = Vec::new();
        for patch in &self.patches {
            let mut same_place = merged
                .iter_mut()
                .rev()
                .take_while(|other| key(other) == key(patch));
            let parallel =
                |area| dot(area, patch.area) > SAME_PLANE * norm(area) * norm(patch.area);
            match same_place.find(|other| parallel(other.area)) {
                Some(other) => add(&mut other.area, 1.0, &patch.area),
                None => merged.push(*patch),
            }
        }
        self.patches = merged;
    }
}
