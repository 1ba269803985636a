//! A family of nested grids, and its levels.

use edgewind_io::Mesh;

use crate::FAMILIES;

/// Why a grid cannot be generated.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    #[error(
        "there is no grid family `{name}`; the families are {}",
        family_names()
    )]
    UnknownFamily { name: String },
    #[error("`{family}` has no level {level}; its levels are 1 (finest) to {coarsest}")]
    UnknownLevel {
        family: &'static str,
        level: u32,
        coarsest: u32,
    },
    #[error("`{name}` is not a usable NACA section: {problem}")]
    Naca { name: String, problem: String },
    /// A fault in a coordinate file. The message names the line, if one is to blame.
    #[error("{0}")]
    Coordinates(String),
    #[error("an airfoil grid needs a Reynolds number from 100 to 1e9 on the chord, not {0}")]
    Reynolds(String),
    #[error(
        "the grid folds over near {place}; smooth any notch, step or stray point of the section \
         there, or supply a mesh file"
    )]
    Folded { place: String },
}

fn family_names() -> String {
    let names: Vec<_> = FAMILIES.iter().map(|family| family.name).collect();
    names.join(", ")
}

/// A sequence of grids, each made of every other point of the one before.
#[derive(Clone, Copy, Debug)]
pub struct Family {
    pub name: &'static str,
    pub description: &'static str,
    /// 2 or 3.
    pub dimension: usize,
    /// The levels run from 1, the finest, to this one.
    pub coarsest_level: u32,
    pub(crate) count: fn(Level) -> usize,
    pub(crate) build: fn(Level) -> Mesh,
}

impl Family {
    /// Finds a family in [`FAMILIES`].
    pub fn named(name: &str) -> Result<&'static Family, Error> {
        let family = FAMILIES.iter().find(|family| family.name == name);
        family.ok_or_else(|| Error::UnknownFamily { name: name.into() })
    }

    /// The number of points of a level, without generating it.
    pub fn point_count(&self, level: u32) -> Result<usize, Error> {
        self.level(level).map(self.count)
    }

    pub fn generate(&self, level: u32) -> Result<Mesh, Error> {
        self.level(level).map(self.build)
    }

    fn level(&self, level: u32) -> Result<Level, Error> {
        Level::new(self.name, level, self.coarsest_level)
    }
}

/// A level that its family has.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Level(u32);

impl Level {
    pub fn new(family: &'static str, level: u32, coarsest: u32) -> Result<Level, Error> {
        if (1..=coarsest).contains(&level) {
            Ok(Level(level))
        } else {
            Err(Error::UnknownLevel {
                family,
                level,
                coarsest,
            })
        }
    }

    pub fn coarser(self) -> Level {
        Level(self.0 + 1)
    }

    /// The number of cells that stand for `finest` cells of level 1.
    pub fn cells(self, finest: usize) -> usize {
        finest >> (self.0 - 1)
    }

    /// The normalised indices, from 0 to 1, of the points that bound those cells.
    pub fn fractions(self, finest: usize) -> impl Iterator<Item = f64> {
        let cells = self.cells(finest);
        (0..=cells).map(move |index| index as f64 / cells as f64)
    }
}
