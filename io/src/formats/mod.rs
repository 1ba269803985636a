//! Mesh files, told apart by their names.

mod cgns;
mod gmsh;
mod name;
mod native;
mod plot3d;
mod share;
mod stl;
mod su2;
mod surface;
mod ugrid;
mod vtu;

use std::path::{Path, PathBuf};

pub use cgns::{CgnsLayout, write_cgns};
use name::{Format, Name};
pub use share::{Part, Share};
pub use stl::Solid;
pub use surface::{SurfaceFile, read_surface};
pub use vtu::{Field, VtuLayout, write_vtu};

use crate::check::Draft;
use crate::error::{Result, refuse};
use crate::files::{read_bytes, with_unpacked};
use crate::mesh::{AngleOffsets, Mesh};

/// How to read a mesh.
#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    /// The `.nmf` of a Plot3D grid or the `.mapbc` of a UGRID. By default, the one beside it.
    pub map: Option<PathBuf>,
}

/// Reads and checks a mesh. The vertices keep the file's order, less unused and joined points.
pub fn read_mesh(path: &Path, options: &ReadOptions) -> Result<Mesh> {
    read_draft(path, options)
        .and_then(Draft::finish)
        .map_err(|error| error.in_file(path))
}

fn read_draft(path: &Path, options: &ReadOptions) -> Result<Draft> {
    let name = Name::new(path);
    let map = |extension| options.map.clone().or_else(|| name.find_beside(extension));
    let bytes = || read_bytes(path, "a mesh");
    match name.format {
        Some(Format::Plot3d) => plot3d::read(bytes()?, map("nmf").as_deref()),
        Some(Format::Ugrid(flavour)) => ugrid::read(bytes()?, flavour, map("mapbc").as_deref()),
        Some(Format::Vtu) | None => refuse!(
            "the name does not tell a mesh format that can be read; it must end in .su2, .ugrid, \
             .cgns, .msh, .h5, or for Plot3D .p2dfmt, .p3dfmt, .xyz or .x, and may add .gz"
        ),
        _ if options.map.is_some() => {
            refuse!("only Plot3D and UGRID meshes take a map file; leave the map out")
        }
        Some(Format::Su2) => su2::read(bytes()?),
        Some(Format::Gmsh) => gmsh::read(bytes()?),
        Some(Format::Cgns) => with_unpacked(path, "a mesh", |copy| cgns::read(copy, path)),
        Some(Format::Native) => native::read(path),
    }
}

/// Writes a mesh in the format that the name of the file asks for, and replaces it atomically. A
/// UGRID gets a `.mapbc` beside it, and holds a 2D mesh as an extrusion.
pub fn write_mesh(path: &Path, mesh: &Mesh) -> Result<()> {
    let name = Name::new(path);
    let write = || match name.format {
        Some(Format::Su2) => name.write(|mut out| su2::write(&mut out, mesh)),
        Some(Format::Ugrid(flavour)) => ugrid::write(&name, flavour, mesh),
        Some(Format::Vtu) if !name.gzipped => write_vtu(path, &mesh.points, &mesh.cells, &[]),
        Some(Format::Cgns) if name.is_plain_cgns() => write_cgns(path, mesh, &[]),
        Some(Format::Native) if !name.gzipped => {
            native::FORMAT.write(path, |file| native::write(file, mesh))
        }
        _ => refuse!(
            "the name does not tell a mesh format that can be written; it must end in .su2, \
             .su2.gz, .ugrid (also .b8.ugrid, .lb8.ugrid and so on), .ugrid.gz, .cgns, .vtu or .h5"
        ),
    };
    write().map_err(|error| error.in_file(path))?;
    warn_of_losses(path, name.format, mesh);
    Ok(())
}

/// A solution on the new file would not be told of these, so the user is told now.
fn warn_of_losses(path: &Path, format: Option<Format>, mesh: &Mesh) {
    if matches!(format, Some(Format::Native | Format::Vtu)) {
        return;
    }
    let path = path.display();
    for marker in &mesh.annotations.interior_markers {
        let name = &marker.name;
        log::warn!("the marker `{name}` lies inside the fluid, and is left out of {path}");
    }
    let offsets @ AngleOffsets { alpha, beta } = mesh.annotations.angle_offsets;
    if offsets != AngleOffsets::default() && !matches!(format, Some(Format::Su2)) {
        log::warn!(
            "{path} cannot hold AOA_OFFSET= {alpha} and AOS_OFFSET= {beta}. Add them to the \
             case's angles to match SU2"
        );
    }
}
