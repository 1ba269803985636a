//! One rank's share of a mesh file.

use std::ops::Range;
use std::path::Path;

use super::name::{Format, Name};
use super::{ReadOptions, cgns, native, ugrid};
use crate::check::{Draft, ListedBoundaries};
use crate::mesh::{Elements, MAX_COUNT};

/// One of so many equal parts.
#[derive(Clone, Copy)]
pub struct Part {
    pub index: usize,
    pub count: usize,
}

impl Part {
    pub(crate) const WHOLE: Self = Self { index: 0, count: 1 };

    pub(crate) fn of(self, rows: usize) -> Range<usize> {
        rows * self.index / self.count..rows * (self.index + 1) / self.count
    }

    /// The first part also holds the boundaries.
    pub(crate) fn is_first(self) -> bool {
        self.index == 0
    }
}

/// A part of the points, and an unrelated part of the cells. Nothing is checked but the vertices' range.
pub struct Share {
    pub dimension: usize,
    /// Of the whole mesh.
    pub vertices: usize,
    pub points: Vec<[f64; 3]>,
    pub cells: Elements,
    /// Empty but in the first part.
    pub boundaries: ListedBoundaries,
}

impl Share {
    /// Nothing if the file has a fault, or is of a kind that can only be read whole.
    pub fn read(path: &Path, options: &ReadOptions, part: Part) -> Option<Self> {
        let name = Name::new(path);
        let (vertices, mut draft): (usize, Draft) = match name.format.filter(|_| !name.gzipped)? {
            Format::Ugrid(flavour) => {
                let map = options.map.clone().or_else(|| name.find_beside("mapbc"));
                ugrid::read_share(path, flavour, map.as_deref(), part)?
            }
            _ if options.map.is_some() => return None,
            Format::Cgns => cgns::read_share(path, part)?,
            Format::Native => native::read_share(path, part).ok()?,
            _ => return None,
        };
        let share = Self {
            dimension: draft.mesh.dimension,
            vertices,
            points: std::mem::take(&mut draft.mesh.points),
            cells: std::mem::take(&mut draft.mesh.cells),
            boundaries: ListedBoundaries::new(draft),
        };
        let used = share.cells.vertices().chain(share.boundaries.vertices());
        let is_in_range = used.max().is_none_or(|last| (last as usize) < vertices);
        (is_in_range && vertices <= MAX_COUNT).then_some(share)
    }
}
