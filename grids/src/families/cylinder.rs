//! Polar grids round a cylinder of unit diameter, for laminar vortex shedding.

use std::f64::consts::PI;

use edgewind_io::{BoundaryKind, Mesh};
use num_complex::Complex64;

use crate::family::{Family, Level};
use crate::lattice::{FARFIELD, Lattice, Patch, Side};
use crate::stretching::{Line, Zone};

pub const FAMILY: Family = Family {
    name: "cylinder",
    description: "O-grids round a circular cylinder, clustered towards its wake",
    dimension: 2,
    coarsest_level: 6,
    count: |level| level.cells(CELLS_ROUND) * (level.cells(CELLS_OUT) + 1),
    build,
};

const CYLINDER: Patch = ("cylinder", BoundaryKind::Wall);
const CELLS_ROUND: usize = 1024;
const CELLS_OUT: usize = 768;
const RADIUS: f64 = 0.5;
const FAR_FIELD: f64 = 100.0;
const WALL_SPACING: f64 = 1.25e-3;
/// The angular step is this part below its mean behind the cylinder, and above it ahead.
const WAKE_BIAS: f64 = 0.55;

const WALL_DENSITY: f64 = 70.0;
#[rustfmt::skip]
const ZONES: [Zone; 2] = [
    // The near wake, where the vortices form and set the frequency.
    Zone { from: 1.0, density: 150.0 },
    // The far field, whose coarse cells damp the vortices before they reach the boundary.
    Zone { from: 8.0, density: 30.0 },
];

/// `i` runs clockwise from the middle of the wake.
struct PolarGrid {
    /// The directions of the upper half, from behind the cylinder to ahead of it.
    spokes: Vec<Complex64>,
    radii: Vec<f64>,
}

impl Lattice for PolarGrid {
    fn cells(&self) -> [usize; 2] {
        [2 * (self.spokes.len() - 1), self.radii.len() - 1]
    }

    fn point(&self, i: usize, j: usize) -> [f64; 2] {
        let half = self.spokes.len() - 1;
        let point = self.spokes[half - i.abs_diff(half)] * self.radii[j];
        match i {
            _ if i.is_multiple_of(half) => [point.re, 0.0],
            _ if i < half => [point.re, -point.im],
            _ => [point.re, point.im],
        }
    }

    fn patch(&self, side: Side, _: usize) -> Option<Patch> {
        match side {
            Side::South => Some(CYLINDER),
            Side::North => Some(FARFIELD),
            Side::East | Side::West => None,
        }
    }

    fn twin(&self, i: usize, _: usize) -> Option<usize> {
        (i == self.cells()[0]).then_some(0)
    }
}

fn build(level: Level) -> Mesh {
    let spoke = |u: f64| Complex64::cis(PI * u - WAKE_BIAS * (PI * u).sin());
    let radial = Line {
        length: FAR_FIELD - RADIUS,
        cells: CELLS_OUT,
        first: WALL_SPACING,
    };
    let distance = radial.graded(WALL_DENSITY, &ZONES);
    PolarGrid {
        spokes: level.fractions(CELLS_ROUND / 2).map(spoke).collect(),
        radii: level
            .fractions(CELLS_OUT)
            .map(|v| RADIUS + distance(v))
            .collect(),
    }
    .mesh()
}
