//! Checks on how cells meet each other and the boundaries.

use std::collections::HashMap;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::error::{Error, Result, invalid, refuse};
use crate::mesh::faces::{Face, Side, for_each_face};
use crate::mesh::{Boundary, Elements, InteriorMarker, Mesh};

/// Matches outer faces with boundary faces one to one, and turns the latter outward. The
/// boundaries after the first `declared` take only what is left.
pub(super) fn attach(mesh: &mut Mesh, declared: usize) -> Result<()> {
    let (outer, cells) = (outer_faces(mesh)?, std::mem::take(&mut mesh.cells));
    let faces = cells
        .iter()
        .flat_map(|(shape, cell)| Face::all(shape, cell));
    attach_to(mesh, declared, outer, faces)?;
    mesh.cells = cells;
    Ok(())
}

/// The faces of only one cell, by key, each with a place for its boundary.
type OuterFaces = FxHashMap<Face, (Face, Option<usize>)>;

/// The same without the cells. `faces` has at least those of theirs that a boundary might list.
pub(super) fn attach_to(
    mesh: &mut Mesh,
    declared: usize,
    mut outer: OuterFaces,
    faces: impl Iterator<Item = Face>,
) -> Result<()> {
    let mut boundaries = std::mem::take(&mut mesh.boundaries);
    let mut inner = Vec::new();
    for index in 0..boundaries.len() {
        let mut oriented = Elements::default();
        for (_, listed) in boundaries[index].faces.iter() {
            let name = &boundaries[index].name;
            match outer.get_mut(&Face::key(listed)) {
                Some((face, owner @ None)) => {
                    oriented.push_face(face);
                    *owner = Some(index);
                }
                _ if index >= declared => {}
                Some((_, Some(owner))) if boundaries[*owner].name == *name => {}
                Some((_, Some(owner))) => refuse!(
                    "the face at {} is in both boundary `{}` and boundary `{name}`; keep it in one",
                    mesh.place(listed),
                    boundaries[*owner].name
                ),
                None => inner.push((index, Face::new(listed.iter().copied()))),
            }
        }
        boundaries[index].faces = oriented;
    }
    let markers = interior_markers(mesh, &boundaries[..declared], &inner, faces)?;
    mesh.annotations.interior_markers.extend(markers);
    let open = outer
        .values()
        .filter(|(_, owner)| owner.is_none())
        .map(|&(face, _)| face);
    let mut open: Vec<Face> = open.collect();
    if !open.is_empty() {
        open.sort_unstable();
        return Err(open_boundary(mesh, &open));
    }
    boundaries.retain(|boundary| !boundary.faces.is_empty());
    mesh.boundaries = boundaries;
    Ok(())
}

fn outer_faces(mesh: &Mesh) -> Result<OuterFaces> {
    let mut outer = FxHashMap::default();
    for_each_face(&mesh.cells, mesh.points.len(), |sides| {
        match sides {
            [Side { face, .. }] => drop(outer.insert(Face::key(face), (*face, None))),
            [a, b] if a.face.opposes(&b.face) => {}
            [a, b] => return Err(fold(mesh, [a, b])),
            _ => refuse!(
                "{} cells share the face at {}; remove the cells that are repeated or overlap",
                sides.len(),
                mesh.place(&sides[0].face)
            ),
        }
        Ok(())
    })?;
    Ok(outer)
}

fn fold(mesh: &Mesh, sides: [&Side; 2]) -> Error {
    let [first, second] = sides.map(|side| {
        let (shape, cell) = mesh.cells.get(side.cell as usize);
        format!("{} at {}", shape.name(), mesh.place(cell))
    });
    invalid!(
        "a cell is folded or inverted: the {first} and the {second} overlap, on the same side of \
         their common face; repair the mesh there"
    )
}

/// Accounts for the listed faces that are no outer faces, each with the index of its boundary.
/// They must lie between two cells, and make up all that has their boundary's name.
fn interior_markers(
    mesh: &Mesh,
    boundaries: &[Boundary],
    inner: &[(usize, Face)],
    faces: impl Iterator<Item = Face>,
) -> Result<Vec<InteriorMarker>> {
    let mut strays: FxHashSet<Face> = inner.iter().map(|(_, face)| Face::key(face)).collect();
    for face in faces {
        if strays.is_empty() {
            break;
        }
        strays.remove(&Face::key(&face));
    }
    if let Some((index, face)) = inner.iter().find(|(_, f)| strays.contains(&Face::key(f))) {
        refuse!(
            "the face at {} of boundary `{}` belongs to no cell; export the boundaries and the \
             cells from the same mesh",
            mesh.place(face),
            boundaries[*index].name
        );
    }
    let mut markers: Vec<InteriorMarker> = Vec::new();
    for faces in inner.chunk_by(|a, b| a.0 == b.0) {
        let (index, face) = &faces[0];
        let Boundary { name, number, .. } = &boundaries[*index];
        if (boundaries.iter()).any(|other| other.name == *name && !other.faces.is_empty()) {
            refuse!(
                "the face at {} of boundary `{name}` lies between two cells, though others of its \
                 faces do not; take it out of the boundary, or give each side of a thin wall its \
                 own points",
                mesh.place(face)
            );
        }
        if markers.iter().all(|marker| marker.name != *name) {
            markers.push(InteriorMarker {
                name: name.clone(),
                number: *number,
            });
        }
    }
    Ok(markers)
}

fn open_boundary(mesh: &Mesh, open: &[Face]) -> Error {
    let mut seen = HashMap::new();
    for &vertex in open.iter().flat_map(|face| face.iter()) {
        // Adding zero makes -0 and 0 the same.
        let position = mesh.point(vertex).map(|x| (x + 0.0).to_bits());
        if *seen.entry(position).or_insert(vertex) != vertex {
            return invalid!(
                "there are coincident points at {}, which leave an open boundary between their \
                 cells; merge duplicate points in the mesher",
                mesh.place(&[vertex])
            );
        }
    }
    invalid!(
        "open boundary: the outer face at {} is in no boundary ({} such in all); put every outer \
         face into a boundary (in Gmsh, a physical group), and look for missing cells",
        mesh.place(&open[0]),
        open.len()
    )
}
