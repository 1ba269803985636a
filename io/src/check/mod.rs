//! From what a file holds to a mesh that keeps the promises of [`Mesh`].

mod boundaries;
pub(crate) mod cells;
mod collapsed;
mod namesakes;
mod points;
mod shares;
mod symmetry;
pub(crate) mod weld;

use serde::{Deserialize, Serialize};

pub use shares::{CellFaces, ListedBoundaries};
pub use symmetry::check_symmetry_planes;

use crate::error::{Result, refuse};
use crate::mesh::{Boundary, MAX_COUNT, Mesh};

pub(crate) const SURFACE_ONLY: &str = "this is a surface mesh with no volume cells; fill the space \
    round the surface with a volume mesher, and export that mesh (in Gmsh, with the volume \
    in a physical group)";

/// A mesh as a reader found it.
#[derive(Default, Deserialize, Serialize)]
pub(crate) struct Draft {
    /// Its cells face either way, and several boundaries may share a name.
    pub mesh: Mesh,
    /// Sets of faces that become boundaries where they are outer faces that no other one has.
    pub fallbacks: Vec<Boundary>,
}

impl From<Mesh> for Draft {
    fn from(mesh: Mesh) -> Draft {
        Draft {
            mesh,
            fallbacks: Vec::new(),
        }
    }
}

impl Draft {
    pub fn finish(self) -> Result<Mesh> {
        let Draft {
            mut mesh,
            fallbacks,
        } = self;
        let declared = mesh.boundaries.len();
        mesh.boundaries.extend(fallbacks);
        check_shapes(&mesh)?;
        points::check(&mut mesh)?;
        collapsed::simplify(&mut mesh)?;
        cells::orient(&mut mesh)?;
        boundaries::attach(&mut mesh, declared)?;
        namesakes::merge(&mut mesh);
        points::drop_unused(&mut mesh);
        Ok(mesh)
    }
}

impl Mesh {
    /// Checks a mesh as the readers do. Turns cells and faces the right way round, and drops
    /// unused points.
    pub fn validated(self) -> Result<Mesh> {
        Draft::from(self).finish()
    }
}

/// Refuses more points or cells than can be numbered.
pub(crate) fn check_size(count: usize, items: &str) -> Result<()> {
    if count > MAX_COUNT {
        refuse!("{count} {items} are more than the limit of {MAX_COUNT}; use a coarser mesh");
    }
    Ok(())
}

fn check_shapes(mesh: &Mesh) -> Result<()> {
    let dimension = mesh.dimension;
    check_size(mesh.points.len(), "points")?;
    check_size(mesh.cells.len(), "cells")?;
    let has_faces = mesh
        .boundaries
        .iter()
        .any(|boundary| !boundary.faces.is_empty());
    if !mesh
        .cells
        .iter()
        .any(|(shape, _)| shape.dimension() == dimension.max(2))
    {
        if dimension == 3 && (has_faces || !mesh.cells.is_empty()) {
            refuse!("{SURFACE_ONLY}");
        }
        refuse!(
            "there are no {}D cells; mesh the domain and export its cells",
            dimension.max(2)
        );
    }
    if let Some((shape, _)) = mesh
        .cells
        .iter()
        .find(|cell| cell.0.dimension() != dimension)
    {
        refuse!(
            "a {} cannot be a cell of a {dimension}D mesh; remove it",
            shape.name()
        );
    }
    for Boundary { name, faces, .. } in &mesh.boundaries {
        if let Some((shape, _)) = faces
            .iter()
            .find(|face| face.0.dimension() + 1 != dimension)
        {
            let shape = shape.name();
            refuse!("boundary `{name}` has a {shape}, which is no face in {dimension}D; remove it");
        }
    }
    Ok(())
}
