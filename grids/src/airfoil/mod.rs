//! Grids round any airfoil: a C-grid if its trailing edge is sharp, and an O-grid if it is blunt.

mod contour;
mod coordinates;
mod elements;
mod front;
mod grid;
mod lines;
mod naca;
mod nose;
mod outline;
mod plane;
mod rim;
mod rows;
mod spline;
mod surface;
mod tridiagonal;

use edgewind_io::Mesh;

use crate::family::{Error, Level};
pub use outline::Outline;
pub use spline::Spline;
use surface::Surface;

/// A wing section of unit chord, with its nose near the origin.
///
/// ```
/// let mesh = edgewind_grids::Airfoil::naca("NACA 2412")?.generate(7, Some(6e6))?;
/// assert_eq!(mesh.cells.len(), 112 * 32);
/// # Ok::<(), edgewind_grids::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Airfoil {
    surface: Surface,
}

impl Airfoil {
    /// The levels run from 1, the finest, to this one.
    pub const COARSEST_LEVEL: u32 = 7;
    pub const DEFAULT_LEVEL: u32 = 5;

    /// A NACA section of four or five digits, with the standard open trailing edge.
    pub fn naca(name: &str) -> Result<Airfoil, Error> {
        let points = naca::points(name).map_err(|problem| Error::Naca {
            name: name.into(),
            problem: problem.into(),
        })?;
        let surface = Surface::through(&points);
        Ok(Airfoil { surface })
    }

    /// Whether `name` is meant as a NACA section and not as a file: digits, with or without
    /// "NACA" before them. [`Airfoil::naca`] may still refuse it, and then says why.
    pub fn is_naca_name(name: &str) -> bool {
        naca::digits(name).is_some()
    }

    /// The section in the text of a Selig or a Lednicer coordinate file.
    pub fn parse(text: &str) -> Result<Airfoil, Error> {
        let points = coordinates::read(text).and_then(contour::prepare);
        let surface = Surface::through(&points.map_err(Error::Coordinates)?.0);
        Ok(Airfoil { surface })
    }

    /// Adds cells along the surface, so that on the default level none is longer than 0.7% of the chord.
    /// That resolves transition and a laminar separation bubble, wherever they are.
    pub fn for_transition(mut self) -> Airfoil {
        const EVEN_CELLS: usize = 1792;
        self.surface.even_cells = EVEN_CELLS;
        self
    }

    /// The number of points of a level, without generating it.
    pub fn point_count(&self, level: u32) -> Result<usize, Error> {
        Ok(grid::point_count(&self.surface, Self::level(level)?))
    }

    /// One level of the family for a Reynolds number on the chord, or for Euler flow if `None`.
    pub fn generate(&self, level: u32, reynolds: Option<f64>) -> Result<Mesh, Error> {
        grid::generate(&self.surface, Self::level(level)?, reynolds)
    }

    fn level(level: u32) -> Result<Level, Error> {
        Level::new("airfoil", level, Self::COARSEST_LEVEL)
    }
}
