//! Edgewind's own HDF5 mesh. `docs/meshes.md` gives its layout.

use std::path::Path;

use hdf5::File;

use crate::check::Draft;
use crate::error::Result;
use crate::files::hdf::{self, Format};
use crate::mesh::{Boundary, BoundaryKind, Elements, Mesh, Shape};

pub(super) const FORMAT: Format = Format {
    name: "edgewind mesh",
    version: 1,
};

pub(super) fn write(file: &File, mesh: &Mesh) -> hdf5::Result<()> {
    hdf::write_scalar(file, "dimension", &(mesh.dimension as u32))?;
    hdf::write_table(file, "points", mesh.points.as_flattened(), 3)?;
    write_elements(file, "cells", &mesh.cells)?;
    let boundaries = mesh.boundaries.iter();
    hdf::write_strings(file, "boundary_names", boundaries.clone().map(|b| &b.name))?;
    let kinds = boundaries
        .clone()
        .map(|b| b.kind.map_or("", BoundaryKind::name));
    hdf::write_strings(file, "boundary_types", kinds)?;
    boundaries.enumerate().try_for_each(|(number, boundary)| {
        write_elements(file, &format!("boundary_{number}"), &boundary.faces)
    })
}

pub(super) fn read(path: &Path) -> Result<Draft> {
    FORMAT.read(path, |file| {
        let mut mesh = read_boundaries(file, "points")?;
        mesh.cells = read_elements(file, "cells")?;
        Ok(mesh.into())
    })
}

/// A mesh without cells, whose points are the table `points`.
pub(super) fn read_boundaries(file: &File, points: &str) -> hdf5::Result<Mesh> {
    let mut mesh = Mesh {
        dimension: hdf::read_scalar::<u32>(file, "dimension")? as usize,
        points: hdf::read_table(file, points, 3)?.as_chunks().0.to_vec(),
        ..Mesh::default()
    };
    let kinds = hdf::read_strings(file, "boundary_types")?;
    let names = hdf::read_strings(file, "boundary_names")?;
    for (number, (name, word)) in names.into_iter().zip(kinds).enumerate() {
        let kind = BoundaryKind::ALL
            .into_iter()
            .find(|kind| kind.name() == word);
        let faces = read_elements(file, &format!("boundary_{number}"))?;
        mesh.boundaries.push(Boundary { name, kind, faces });
    }
    Ok(mesh)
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

fn read_elements(file: &File, prefix: &str) -> hdf5::Result<Elements> {
    let mut elements = Elements::default();
    for shape in Shape::ALL {
        let name = format!("{prefix}_{}", shape.name());
        if file.link_exists(&name) {
            *elements.of_mut(shape) = hdf::read_table(file, &name, shape.vertex_count())?;
        }
    }
    Ok(elements)
}
