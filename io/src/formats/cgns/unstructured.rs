//! Unstructured zones.

use rustc_hash::FxHashSet;

use super::condition::{Condition, Families};
use super::read_points;
use super::section::Section;
use super::tree::Node;
use crate::check::weld::{spacings, weld};
use crate::check::{Draft, check_size};
use crate::error::{Result, refuse};
use crate::mesh::faces::{Face, visit_faces};
use crate::mesh::union::Union;
use crate::mesh::{Boundary, Mesh};

pub(super) fn read(zones: &[Node], families: &Families) -> Result<Draft> {
    let mut draft = Draft::default();
    let mut parts = Vec::new();
    for zone in zones {
        let first = draft.mesh.points.len();
        let count = zone.integers()?.first().map_or(0, |&count| count as usize);
        read_points(zone, count, &mut draft.mesh.points)?;
        check_size(draft.mesh.points.len(), "points")?;
        let mut sections = Vec::new();
        for node in zone.children("Elements_t")? {
            sections.push(Section::read(&node, first as u32, count)?);
        }
        parts.push((first as u32, sections, families.conditions(zone)?));
    }
    let sections = parts.iter().flat_map(|(_, sections, _)| sections);
    draft.mesh.dimension = sections.map(Section::dimension).max().unwrap_or(0).max(2);

    let mut by_points = Vec::new();
    for (first, sections, conditions) in parts {
        by_points.extend(add_zone(&mut draft, first, sections, conditions)?);
    }
    if zones.len() > 1 || !by_points.is_empty() {
        use_outer_faces(&mut draft, by_points, zones.len() > 1);
    }
    Ok(draft)
}

/// Adds the cells and the boundaries of a zone whose points start at `first`. Returns the boundaries
/// that are given by their points, with those.
pub(super) fn add_zone(
    draft: &mut Draft,
    first: u32,
    sections: Vec<Section>,
    conditions: Vec<Condition>,
) -> Result<Vec<(Boundary, FxHashSet<u32>)>> {
    let (dimension, mut by_points) = (draft.mesh.dimension, Vec::new());
    for condition in conditions {
        let mut boundary = Boundary::new(&condition.name, condition.kind);
        let namesake = sections
            .iter()
            .find(|section| section.name == condition.own_name);
        match (&*condition.location, namesake) {
            ("Vertex", Some(section)) => boundary.faces = section.of_dimension(dimension - 1),
            ("Vertex", None) => {
                let count = draft.mesh.points.len();
                let points = numbers(&condition, count)?.into_iter();
                let points = points.map(|point| (point as u32).wrapping_add(first).wrapping_sub(1));
                by_points.push((boundary, points.collect()));
                continue;
            }
            _ => add_faces(&mut boundary, &condition, &sections, dimension)?,
        }
        draft.mesh.boundaries.push(boundary);
    }
    for section in sections {
        draft.mesh.cells.append(section.of_dimension(dimension));
        let faces = section.of_dimension(dimension - 1);
        draft.fallbacks.push(Boundary {
            faces,
            ..Boundary::new(section.name, None)
        });
    }
    Ok(by_points)
}

/// The numbers that a condition lists, of which there can be no more than `most`.
fn numbers(condition: &Condition, most: usize) -> Result<Vec<i32>> {
    match (condition.is_range, &condition.indices[..]) {
        (false, list) => Ok(list.to_vec()),
        (true, &[a, b]) if (a.abs_diff(b) as usize) < most => Ok((a.min(b)..=a.max(b)).collect()),
        (_, range) => {
            refuse!(
                "boundary `{}` has the impossible range {range:?}; export it again",
                condition.name
            )
        }
    }
}

fn add_faces(
    boundary: &mut Boundary,
    condition: &Condition,
    sections: &[Section],
    dimension: usize,
) -> Result<()> {
    for number in numbers(condition, sections.iter().map(Section::len).sum())? {
        let Some(element) = sections.iter().find_map(|section| section.get(number)) else {
            refuse!(
                "boundary `{}` lists element {number}, which is in no section; export it again",
                boundary.name
            );
        };
        // Some writers also put conditions on cells, edges and points.
        if let (Some(shape), face) = element
            && shape.dimension() + 1 == dimension
        {
            boundary.faces.push(shape, face);
        }
    }
    Ok(())
}

/// Finds the faces of the boundaries that are given by their points, and joins the zones where
/// they have no boundary.
fn use_outer_faces(draft: &mut Draft, mut by_points: Vec<(Boundary, FxHashSet<u32>)>, join: bool) {
    // A face whose points are in two sets goes to the smaller: a side of a thin extrusion, say,
    // and not the two planes that hold every point.
    by_points.sort_by_key(|(_, points)| points.len());
    let mesh = &draft.mesh;
    let faces = mesh
        .boundaries
        .iter()
        .flat_map(|boundary| boundary.faces.iter());
    let declared: FxHashSet<Face> = faces.map(|(_, face)| Face::key(face)).collect();
    let mut loose = Vec::new();
    visit_faces(mesh, |sides| {
        let face = sides[0].face;
        if sides.len() == 1 && !declared.contains(&Face::key(&face)) {
            match by_points
                .iter_mut()
                .find(|(_, points)| face.iter().all(|v| points.contains(v)))
            {
                Some((boundary, _)) => boundary.faces.push_face(&face),
                None => loose.extend(face.iter()),
            }
        }
    });
    draft
        .mesh
        .boundaries
        .extend(by_points.into_iter().map(|(boundary, _)| boundary));
    if join {
        join_zones(&mut draft.mesh, &mut draft.fallbacks, loose);
    }
}

fn join_zones(mesh: &mut Mesh, fallbacks: &mut Vec<Boundary>, loose: Vec<u32>) {
    let mut union = Union::new(mesh.points.len());
    weld(mesh, &spacings(mesh), loose, &mut union);
    let declared = mesh.boundaries.len();
    mesh.boundaries.append(fallbacks);
    union.apply(mesh);
    *fallbacks = mesh.boundaries.split_off(declared);
}
