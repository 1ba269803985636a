//! Reads a case from a file or by name.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use edgewind_grids::Airfoil;
use toml::Table;

use super::origin::{Origin, nearest};
use super::rewrite::{MESH_SOURCES, apply, expand_boundaries, lend_mach, lower_choices};
use super::{BUILT_IN, Case};
use crate::failure::{Failure, Result, bad_input};

#[derive(Clone)]
pub struct Loaded {
    pub case: Case,
    /// The built-in case's name, or the file's without its extension.
    pub name: String,
    origin: Origin,
}

pub fn built_in(name: &str) -> Result<&'static str> {
    let found = BUILT_IN.iter().find(|(known, _)| *known == name);
    found.map(|(_, text)| *text).ok_or_else(|| {
        let hint = nearest(name, BUILT_IN.iter().map(|(name, _)| *name));
        bad_input!(
            "`{name}` is neither a case file nor a built-in case{hint} `edgewind cases` lists those"
        )
    })
}

impl Loaded {
    /// `source` is a file or a built-in case, and each of `sets` is `KEY=VALUE`.
    pub fn new(source: &Path, sets: &[String]) -> Result<Self> {
        let name = source.to_string_lossy();
        if source.is_file() || source.extension().is_some() {
            Self::parse(
                source,
                name.to_string(),
                edgewind_io::read_text(source)?,
                sets,
            )
        } else {
            Self::parse(
                source,
                format!("built-in case {name}"),
                built_in(&name)?.into(),
                sets,
            )
        }
    }

    pub fn from_text(name: &str, text: &str) -> Result<Self> {
        Self::parse(Path::new(name), name.into(), text.into(), &[])
    }

    fn parse(source: &Path, label: String, text: String, sets: &[String]) -> Result<Self> {
        let mut origin = Origin {
            label,
            text,
            overrides: Vec::new(),
        };
        let mut table: Table = origin
            .text
            .parse()
            .map_err(|error| origin.syntax_fault(&error))?;
        expand_boundaries(&mut table);
        for set in sets {
            origin.overrides.push(apply(&mut table, set)?);
        }
        lower_choices(&mut table);
        lend_mach(&mut table);
        let case =
            serde_path_to_error::deserialize(table).map_err(|error| origin.key_fault(&error))?;

        let name = source
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned();
        let mut loaded = Self { case, name, origin };
        loaded.anchor_paths(source.parent().unwrap_or(Path::new("")));
        if loaded.case.title.is_empty() {
            loaded.case.title = loaded.name.clone();
        }
        let mesh = &mut loaded.case.mesh;
        if mesh.generate.as_deref() == Some(super::mesh::AIRFOIL) {
            mesh.level.get_or_insert(Airfoil::DEFAULT_LEVEL);
        }
        loaded.validate()?;
        Ok(loaded)
    }

    /// Paths in a file start from its folder, and those on the command line from the current one.
    fn anchor_paths(&mut self, folder: &Path) {
        let (origin, mesh) = (&self.origin, &mut self.case.mesh);
        let anchor = |key: &str, path: &mut PathBuf| {
            if !origin.is_override(&["mesh", key]) {
                // A case from Windows may separate folders by backslashes.
                let portable = folder.join(path.to_string_lossy().replace('\\', "/"));
                *path = Some(folder.join(&path))
                    .filter(|path| path.exists())
                    .unwrap_or(portable);
            }
        };
        mesh.file.iter_mut().for_each(|path| anchor("file", path));
        let coordinates = mesh
            .airfoil
            .iter_mut()
            .filter(|name| !Airfoil::is_naca_name(&name.to_string_lossy()));
        coordinates.for_each(|path| anchor("airfoil", path));
        mesh.map.iter_mut().for_each(|path| anchor("map", path));
        mesh.files
            .iter_mut()
            .flatten()
            .for_each(|path| anchor("files", path));
    }

    pub fn fault(&self, key: &[&str], message: impl Display) -> Failure {
        self.origin.fault(key, message)
    }

    pub(super) fn is_override(&self, key: &[&str]) -> bool {
        self.origin.is_override(key)
    }

    /// Whether a key was written for another mesh than the one that the command line names.
    pub(super) fn is_inherited(&self, key: &[&str]) -> bool {
        !self.is_override(key) && self.is_mesh_replaced()
    }

    pub(super) fn is_mesh_replaced(&self) -> bool {
        MESH_SOURCES
            .iter()
            .any(|source| self.is_override(&["mesh", source]))
    }
}
