//! `edgewind mesh`.

use std::path::{Path, PathBuf};

use edgewind_grids::Airfoil;
use edgewind_io::{Mesh, MeshInfo, ReadOptions, read_mesh, write_mesh};

use super::{print, print_json};
use crate::case::{Case, airfoil, built_in};
use crate::error::{Result, bad_input};
use crate::memory::MemoryBudget;

pub struct Source {
    pub file: PathBuf,
    pub map: Option<PathBuf>,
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

    pub fn info(&self, json: bool) -> Result<()> {
        let info = MeshInfo::new(&self.read()?);
        if json {
            print_json(&info)
        } else {
            print(&info)
        }
    }

    /// Writes what `change` makes of the mesh.
    pub fn rewrite(
        &self,
        out: &Path,
        change: impl FnOnce(Mesh) -> std::result::Result<Mesh, edgewind_io::Error>,
    ) -> Result<()> {
        let mesh = change(self.read()?).map_err(|error| error.in_file(&self.file))?;
        write(out, &mesh)
    }
}

fn write(path: &Path, mesh: &Mesh) -> Result<()> {
    write_mesh(path, mesh)?;
    log::info!(
        "wrote {}: {} vertices, {} cells",
        path.display(),
        mesh.points.len(),
        mesh.cells.len()
    );
    Ok(())
}

/// `name` is a generator, a case, or an airfoil. Only a case has a level of its own.
pub fn generate(name: &str, level: Option<u32>, reynolds: Option<f64>, out: &Path) -> Result<()> {
    let has_geometry = |case: Case| case.keys.geometry.is_some();
    let is_case_file = Path::new(name)
        .extension()
        .is_some_and(|ending| ending.eq_ignore_ascii_case("toml"));
    if is_case_file
        || built_in(name)
            .and_then(Case::from_toml)
            .is_ok_and(has_geometry)
    {
        let level = level.map(|level| format!("mesh.level={level}"));
        let reynolds = reynolds.map(|reynolds| format!("flow.reynolds={reynolds:?}"));
        let sets: Vec<_> = level.iter().chain(&reynolds).map(String::as_str).collect();
        return write(
            out,
            &Case::load(name, &sets)?.set_up(MemoryBudget::UNLIMITED)?.1,
        );
    }
    let own = built_in(name)
        .and_then(Case::from_toml)
        .ok()
        .and_then(|case| case.keys.mesh.level);
    let level = level
        .or(own)
        .ok_or_else(|| bad_input!("add --level; 1 is the finest"))?;
    let is_case = built_in(name).is_ok() && reynolds.is_none();
    if Airfoil::is_naca_name(name) && !is_case || Path::new(name).is_file() {
        return write(out, &airfoil(name.as_ref())?.generate(level, reynolds)?);
    } else if reynolds.is_some() {
        return Err(bad_input!(
            "--reynolds is for an airfoil. Give a name such as \"NACA 0012\", or a coordinate file"
        ));
    }
    let case = built_in(name).and_then(Case::from_toml).ok();
    let generator = case.and_then(|case| case.keys.mesh.generate);
    write(
        out,
        &edgewind_grids::generate(generator.as_deref().unwrap_or(name), level)?,
    )
}
