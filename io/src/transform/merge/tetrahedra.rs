//! Walking from tetrahedron to tetrahedron, and the prisms that three of them can make.

use rustc_hash::FxHashMap;

use crate::mesh::faces::{Face, visit_faces};
use crate::mesh::{Mesh, NONE, Shape};

pub(super) struct Tetrahedra<'a> {
    pub mesh: &'a Mesh,
    pub vertices: &'a [[u32; 4]],
    /// The tetrahedron opposite each corner.
    pub neighbours: Vec<[u32; 4]>,
    /// The tetrahedron on each outer triangle, by the triangle's key.
    pub on_boundary: FxHashMap<Face, u32>,
}

#[derive(Clone, Copy)]
pub(super) struct Prism {
    /// Anticlockwise when seen from the top.
    pub base: [u32; 3],
    pub top: [u32; 3],
    /// Its tetrahedra, from the base to the top.
    pub parts: [u32; 3],
}

/// One of the two triangles of a prism's side.
pub(super) struct Half {
    pub triangle: [u32; 3],
    /// The tetrahedron outside it.
    pub outside: Option<u32>,
}

impl Prism {
    /// The quadrilateral on the edge of the base that starts at `corner`, facing outward.
    pub fn side(&self, corner: usize) -> [u32; 4] {
        let next = (corner + 1) % 3;
        [
            self.base[corner],
            self.base[next],
            self.top[next],
            self.top[corner],
        ]
    }
}

impl<'a> Tetrahedra<'a> {
    pub fn new(mesh: &'a Mesh) -> Self {
        let (vertices, _) = mesh.cells.of(Shape::Tetrahedron).as_chunks::<4>();
        let mut neighbours = vec![[NONE; 4]; vertices.len()];
        let mut on_boundary = FxHashMap::default();
        // Tetrahedra come first among the cells of a 3D mesh.
        visit_faces(mesh, |sides| match sides {
            _ if sides
                .iter()
                .any(|side| side.cell as usize >= vertices.len()) => {}
            [side] => drop(on_boundary.insert(Face::key(&side.face), side.cell)),
            [a, b] => {
                for [own, other] in [[a, b], [b, a]] {
                    let cell = own.cell as usize;
                    neighbours[cell][off_face(&vertices[cell], &own.face)] = other.cell;
                }
            }
            _ => {}
        });
        Tetrahedra {
            mesh,
            vertices,
            neighbours,
            on_boundary,
        }
    }

    /// The vertex of a tetrahedron that is not on one of its faces.
    pub fn apex(&self, tetrahedron: u32, face: &[u32]) -> u32 {
        let vertices = &self.vertices[tetrahedron as usize];
        vertices[off_face(vertices, face)]
    }

    /// The tetrahedron on the other side of a face.
    pub fn beyond(&self, tetrahedron: u32, face: &[u32]) -> Option<u32> {
        let corner = off_face(&self.vertices[tetrahedron as usize], face);
        Some(self.neighbours[tetrahedron as usize][corner]).filter(|&next| next != NONE)
    }

    /// The prisms on `base` whose first part is `first`. Each part lifts one corner of the
    /// triangle that the part below leaves, so there is a candidate for each order of the corners.
    pub fn prisms_on(&self, base: [u32; 3], first: u32) -> impl Iterator<Item = Prism> {
        const ORDERS: [[usize; 3]; 6] = [
            [0, 1, 2],
            [0, 2, 1],
            [1, 0, 2],
            [1, 2, 0],
            [2, 0, 1],
            [2, 1, 0],
        ];
        ORDERS.into_iter().filter_map(move |order| {
            let (mut top, mut parts) = (base, [first; 3]);
            for (step, corner) in order.into_iter().enumerate() {
                if step > 0 {
                    parts[step] = self.beyond(parts[step - 1], &top)?;
                }
                let apex = self.apex(parts[step], &top);
                top[corner] = Some(apex).filter(|apex| !base.contains(apex))?;
            }
            Some(Prism { base, top, parts })
        })
    }

    /// The lower and the upper triangle of a side.
    pub fn halves(&self, prism: Prism, corner: usize) -> impl Iterator<Item = Half> {
        let side = prism.side(corner);
        prism.parts.into_iter().filter_map(move |part| {
            let mut on_side = side
                .into_iter()
                .filter(|v| self.vertices[part as usize].contains(v));
            let triangle = [on_side.next()?, on_side.next()?, on_side.next()?];
            Some(Half {
                triangle,
                outside: self.beyond(part, &triangle),
            })
        })
    }
}

fn off_face(tetrahedron: &[u32; 4], face: &[u32]) -> usize {
    tetrahedron
        .iter()
        .position(|vertex| !face.contains(vertex))
        .unwrap_or(0)
}
