//! `edgewind mesh`.

use std::path::{Path, PathBuf};

use clap::{Args, Subcommand, ValueEnum};
use edgewind_io::{Mesh, MeshInfo, ReadOptions, read_mesh, write_mesh};

use super::{print, print_json};
use crate::case::{Loaded, airfoil, built_in};
use crate::failure::{Result, bad_input};

#[derive(Subcommand)]
pub(super) enum MeshCommand {
    /// Write one level of a generated family
    Generate {
        /// A generator, a built-in case that uses it, or an airfoil: a NACA name or a coordinate file
        name: String,
        /// 1 is the finest
        #[arg(long, value_name = "L")]
        level: u32,
        /// The extension picks the format: .su2, .ugrid, .lb8.ugrid, .vtu, .h5, ...
        #[arg(long, value_name = "FILE")]
        out: PathBuf,
        /// For an airfoil: the Reynolds number that sets the wall spacing [default: Euler flow]
        #[arg(long, value_name = "RE")]
        reynolds: Option<f64>,
    },
    /// Report a mesh's counts, boundaries and quality
    Info {
        #[command(flatten)]
        source: Source,
        #[arg(long)]
        json: bool,
    },
    /// Write a mesh in another format
    Convert {
        #[command(flatten)]
        source: Source,
        out: PathBuf,
        /// Also cut the cells up, with no new points
        #[arg(long, value_name = "CELLS")]
        split: Option<Cells>,
    },
    /// Halve every edge
    Refine {
        #[command(flatten)]
        source: Source,
        out: PathBuf,
    },
}

#[derive(Args)]
pub(super) struct Source {
    file: PathBuf,
    /// The .nmf or .mapbc [default: the one beside the file]
    #[arg(long, value_name = "FILE")]
    map: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
pub(super) enum Cells {
    /// Hexahedra into prisms that stand on the wall
    Prisms,
    /// Everything into triangles or tetrahedra
    Simplices,
}

impl Source {
    fn read(&self) -> Result<Mesh> {
        Ok(read_mesh(
            &self.file,
            &ReadOptions {
                map: self.map.clone(),
            },
        )?)
    }

    fn rewrite(
        &self,
        out: &Path,
        change: impl FnOnce(Mesh) -> std::result::Result<Mesh, edgewind_io::Error>,
    ) -> Result<()> {
        let mesh = change(self.read()?).map_err(|error| error.in_file(&self.file))?;
        write(out, &mesh)
    }
}

fn write(path: &Path, mesh: &Mesh) -> Result<()> {
    match edgewind_io::takes_index(path) {
        true => crate::geometry::write_with_lines(path, mesh)?,
        false => write_mesh(path, mesh)?,
    }
    log::info!(
        "wrote {}: {} vertices, {} cells",
        path.display(),
        mesh.points.len(),
        mesh.cells.len()
    );
    Ok(())
}

impl MeshCommand {
    pub(super) fn execute(self) -> Result<()> {
        match self {
            Self::Generate {
                name,
                level,
                out,
                reynolds,
            } => {
                if edgewind_grids::Airfoil::is_naca_name(&name) && built_in(&name).is_err()
                    || Path::new(&name).is_file()
                {
                    return write(&out, &airfoil(name.as_ref())?.generate(level, reynolds)?);
                } else if reynolds.is_some() {
                    return Err(bad_input!(
                        "--reynolds is for an airfoil. Give a name such as \"NACA 0012\", or a coordinate file"
                    ));
                }
                let case = built_in(&name).and_then(|text| Loaded::from_text(&name, text));
                let generator = case
                    .ok()
                    .and_then(|loaded| loaded.case.mesh.generate)
                    .unwrap_or(name);
                write(&out, &edgewind_grids::generate(&generator, level)?)
            }
            Self::Info { source, json } => {
                let info = MeshInfo::new(&source.read()?);
                if json {
                    print_json(&info)
                } else {
                    print(&info)
                }
            }
            Self::Convert { source, out, split } => source.rewrite(&out, |mesh| match split {
                None => Ok(mesh),
                Some(Cells::Prisms) => edgewind_io::split_into_prisms(&mesh),
                Some(Cells::Simplices) => edgewind_io::split_into_simplices(&mesh),
            }),
            Self::Refine { source, out } => source.rewrite(&out, |mesh| edgewind_io::refine(&mesh)),
        }
    }
}
