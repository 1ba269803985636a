//! The checks on a mesh that is read in shares. They only tell whether it is sound and needs no
//! repair. Any other mesh is read whole, which repairs it or names its fault.
//!
//! Cells of positive volume fill a domain once if each face that is not in its boundary occurs as
//! often one way round as the other. A sum of signed hashes shows that without matching the faces.

use rustc_hash::FxHashMap;

use super::{Draft, boundaries, cells, collapsed, namesakes, points};
use crate::mesh::faces::Face;
use crate::mesh::fingerprint::mix;
use crate::mesh::{Elements, Mesh, Shape, Skin};

/// The faces of some cells, in the whole mesh's numbers.
#[derive(Default)]
pub struct CellFaces {
    /// Those whose vertices are all on boundaries.
    pub on_skin: Elements,
    /// Those of them that are of tetrahedra.
    pub of_tetrahedra: Vec<[u32; 3]>,
    /// The others' signed hashes. Their wrapping sum over a sound mesh is zero.
    pub imbalance: u64,
}

impl CellFaces {
    /// Checks each cell of `mesh`, and turns it the right way round. `numbers` has each point's
    /// number in the whole mesh.
    pub fn check(mesh: &mut Mesh, numbers: &[u32], is_on_skin: &[bool]) -> Option<Self> {
        let is_usable = |x: &[f64; 3]| points::is_sound(x) && (mesh.dimension == 3 || x[2] == 0.0);
        let is_plain = |(shape, cell): (Shape, &[u32])| {
            shape.dimension() == mesh.dimension && !collapsed::repeats(cell)
        };
        let is_solid = matches!(mesh.dimension, 2 | 3) && mesh.cells.iter().all(is_plain);
        (is_solid && mesh.points.iter().all(is_usable)).then_some(())?;
        cells::orient(mesh).ok()?;
        let mut faces = Self::default();
        for (shape, cell) in mesh.cells.iter() {
            for own in Face::all(shape, cell) {
                let face = Face::new(own.iter().map(|&v| numbers[v as usize]));
                if !own.iter().all(|&v| is_on_skin[v as usize]) {
                    faces.imbalance = faces.imbalance.wrapping_add(signed_hash(&face));
                    continue;
                }
                faces.on_skin.push_face(&face);
                if shape == Shape::Tetrahedron {
                    faces.of_tetrahedra.push([face[0], face[1], face[2]]);
                }
            }
        }
        Some(faces)
    }
}

/// It changes its sign when the face is turned over, and is the same from whichever corner.
fn signed_hash(face: &[u32]) -> u64 {
    let (count, lowest) = (
        face.len(),
        (0..face.len()).min_by_key(|&k| face[k]).unwrap_or(0),
    );
    let corner = |by: usize| face[(lowest + by) % count];
    let is_forward = match count {
        2 => lowest == 0,
        _ => corner(1) < corner(count - 1),
    };
    let along = (0..count).map(|by| corner(if is_forward { by } else { count - by }));
    let hash = along.fold(0, |hash, vertex| mix(hash, vertex.into()));
    if is_forward {
        hash
    } else {
        hash.wrapping_neg()
    }
}

/// The boundaries as a file lists them.
pub struct ListedBoundaries {
    /// It has no points and no cells. Boundaries after the `declared` take only what those leave.
    mesh: Mesh,
    declared: usize,
}

impl ListedBoundaries {
    pub(crate) fn new(
        Draft {
            mut mesh,
            fallbacks,
        }: Draft,
    ) -> Self {
        let declared = mesh.boundaries.len();
        mesh.boundaries.extend(fallbacks);
        Self { mesh, declared }
    }

    /// Sorted, and each once.
    pub fn vertices(&self) -> Vec<u32> {
        let lists = self.mesh.boundaries.iter();
        let lists = lists.flat_map(|whole| whole.patches.iter().chain([whole]));
        let mut vertices = Vec::from_iter(lists.flat_map(|list| list.faces.vertices()));
        vertices.sort_unstable();
        vertices.dedup();
        vertices
    }

    /// Matches them with the faces that all the cells have [on the skin](CellFaces::on_skin).
    /// `points` are those of [`Self::vertices`].
    pub fn into_skin(self, points: Vec<[f64; 3]>, mut on_skin: Elements) -> Option<Skin> {
        let (numbers, Self { mut mesh, declared }) = (self.vertices(), self);
        let place = |vertex: u32| numbers.partition_point(|&other| other < vertex) as u32;
        mesh.points = points;
        mesh.renumber(place);
        on_skin.renumber(place);
        let is_face = |(shape, face): (Shape, &[u32])| {
            shape.dimension() + 1 == mesh.dimension && !collapsed::repeats(face)
        };
        (mesh
            .boundaries
            .iter()
            .all(|list| list.faces.iter().all(is_face)))
        .then_some(())?;

        let faces = on_skin
            .iter()
            .map(|(_, face)| Face::new(face.iter().copied()));
        let mut sides = Vec::from_iter(faces.clone().map(|face| (Face::key(&face), face)));
        sides.sort_unstable();
        let mut outer = FxHashMap::default();
        for sides in sides.chunk_by(|a, b| a.0 == b.0) {
            match sides {
                &[(key, face)] => drop(outer.insert(key, (face, None))),
                [(_, a), (_, b)] if a.opposes(b) => {}
                _ => return None,
            }
        }
        boundaries::attach_to(&mut mesh, declared, outer, faces).ok()?;
        namesakes::merge(&mut mesh);
        Some(mesh.skin_among(|vertex| numbers[vertex as usize]))
    }
}
