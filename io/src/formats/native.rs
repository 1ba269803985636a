//! Edgewind's own HDF5 mesh. `docs/meshes.md` gives its layout.

use std::path::Path;

use hdf5::File;

use super::Part;
use crate::check::Draft;
use crate::error::Result;
use crate::files::hdf::{self, Format};
use crate::mesh::{
    AngleOffsets, Annotations, Boundary, BoundaryKind, Elements, InteriorMarker, Mesh, Shape,
};

pub(super) const FORMAT: Format = Format {
    name: "edgewind mesh",
    version: 1,
};

pub(super) fn write(file: &File, mesh: &Mesh) -> hdf5::Result<()> {
    hdf::write_scalar(file, "dimension", &(mesh.dimension as u32))?;
    hdf::write_table(file, "points", mesh.points.as_flattened(), 3)?;
    write_elements(file, "cells", &mesh.cells)?;
    write_boundaries(file, "boundary", &mesh.boundaries)?;
    write_annotations(file, &mesh.annotations)
}

/// Writes the boundaries of a mesh, or the patches of one of them.
fn write_boundaries(file: &File, prefix: &str, boundaries: &[Boundary]) -> hdf5::Result<()> {
    let names = boundaries.iter().map(|b| (&*b.name, b.number));
    write_names(file, prefix, &Vec::from_iter(names))?;
    let kinds = (boundaries.iter()).map(|b| b.kind.map_or("", BoundaryKind::name));
    hdf::write_strings(file, &format!("{prefix}_types"), kinds)?;
    for (index, boundary) in boundaries.iter().enumerate() {
        write_elements(file, &format!("{prefix}_{index}"), &boundary.faces)?;
        if !boundary.patches.is_empty() {
            write_boundaries(file, &format!("{prefix}_{index}_patch"), &boundary.patches)?;
        }
    }
    Ok(())
}

fn write_names(file: &File, prefix: &str, names: &[(&str, Option<i64>)]) -> hdf5::Result<()> {
    hdf::write_strings(file, &format!("{prefix}_names"), names.iter().map(|n| n.0))?;
    if names.iter().all(|(_, number)| number.is_none()) {
        return Ok(());
    }
    let numbers = (names.iter()).map(|(_, number)| number.map_or(String::new(), |n| n.to_string()));
    hdf::write_strings(file, &format!("{prefix}_numbers"), numbers)
}

fn write_annotations(file: &File, annotations: &Annotations) -> hdf5::Result<()> {
    let markers = &annotations.interior_markers;
    if !markers.is_empty() {
        let names = markers.iter().map(|marker| (&*marker.name, marker.number));
        write_names(file, "interior", &Vec::from_iter(names))?;
    }
    let offsets @ AngleOffsets { alpha, beta } = annotations.angle_offsets;
    if offsets != AngleOffsets::default() {
        hdf::write_scalar(file, "alpha_offset", &alpha)?;
        hdf::write_scalar(file, "beta_offset", &beta)?;
    }
    Ok(())
}

pub(super) fn read(path: &Path) -> Result<Draft> {
    Ok(read_share(path, Part::WHOLE)?.1)
}

/// The number of all the points, and a `part` of them and of the cells.
pub(super) fn read_share(path: &Path, part: Part) -> Result<(usize, Draft)> {
    FORMAT.read(path, |file| {
        let (points, count) = hdf::open_table(file, "points", 3)?;
        let mut mesh = Mesh {
            dimension: hdf::read_scalar::<u32>(file, "dimension")? as usize,
            points: (hdf::read_rows(&points, part.of(count))?.as_chunks().0).to_vec(),
            cells: read_elements(file, "cells", part)?,
            ..Mesh::default()
        };
        if part.is_first() {
            (mesh.boundaries, mesh.annotations) = (read_boundaries(file)?, read_annotations(file)?);
        }
        Ok((count, mesh.into()))
    })
}

fn read_boundaries(file: &File) -> hdf5::Result<Vec<Boundary>> {
    let mut boundaries = read_list(file, "boundary")?;
    for (index, boundary) in boundaries.iter_mut().enumerate() {
        let prefix = format!("boundary_{index}_patch");
        if has_attribute(file, &format!("{prefix}_names")) {
            boundary.patches = read_list(file, &prefix)?;
        }
    }
    Ok(boundaries)
}

fn has_attribute(file: &File, name: &str) -> bool {
    file.attr(name).is_ok()
}

fn read_list(file: &File, prefix: &str) -> hdf5::Result<Vec<Boundary>> {
    let kinds = hdf::read_strings(file, &format!("{prefix}_types"))?;
    let entries = read_names(file, prefix)?.into_iter().zip(kinds).enumerate();
    entries
        .map(|(index, ((name, number), word))| {
            let mut kinds = BoundaryKind::ALL.into_iter();
            Ok(Boundary {
                number,
                faces: read_elements(file, &format!("{prefix}_{index}"), Part::WHOLE)?,
                ..Boundary::new(name, kinds.find(|kind| kind.name() == word))
            })
        })
        .collect()
}

fn read_names(file: &File, prefix: &str) -> hdf5::Result<Vec<(String, Option<i64>)>> {
    let (names, key) = (format!("{prefix}_names"), format!("{prefix}_numbers"));
    let numbers = has_attribute(file, &key).then(|| hdf::read_strings(file, &key));
    let mut numbers = numbers.transpose()?.into_iter().flatten();
    let numbered = |name| (name, numbers.next().and_then(|text| text.parse().ok()));
    let names = hdf::read_strings(file, &names)?;
    Ok(names.into_iter().map(numbered).collect())
}

fn read_annotations(file: &File) -> hdf5::Result<Annotations> {
    let mut annotations = Annotations::default();
    if has_attribute(file, "interior_names") {
        let marker = |(name, number)| InteriorMarker { name, number };
        let names = read_names(file, "interior")?;
        annotations.interior_markers = names.into_iter().map(marker).collect();
    }
    if has_attribute(file, "alpha_offset") {
        annotations.angle_offsets = AngleOffsets {
            alpha: hdf::read_scalar(file, "alpha_offset")?,
            beta: hdf::read_scalar(file, "beta_offset")?,
        };
    }
    Ok(annotations)
}

fn write_elements(file: &File, prefix: &str, elements: &Elements) -> hdf5::Result<()> {
    for shape in Shape::ALL
        .into_iter()
        .filter(|&shape| elements.count(shape) > 0)
    {
        let name = format!("{prefix}_{}", shape.name());
        hdf::write_table(file, &name, elements.of(shape), shape.vertex_count())?;
    }
    Ok(())
}

fn read_elements(file: &File, prefix: &str, part: Part) -> hdf5::Result<Elements> {
    let mut elements = Elements::default();
    for shape in Shape::ALL {
        let name = format!("{prefix}_{}", shape.name());
        if file.link_exists(&name) {
            let (table, rows) = hdf::open_table(file, &name, shape.vertex_count())?;
            *elements.of_mut(shape) = hdf::read_rows(&table, part.of(rows))?;
        }
    }
    Ok(elements)
}
