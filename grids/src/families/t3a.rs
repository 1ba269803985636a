//! The plate of the T3A experiment on bypass transition, in metres, as TMR verifies models on it.

use edgewind_io::Mesh;

use crate::channel::Channel;
use crate::family::{Family, Level};
use crate::lattice::{FARFIELD, Lattice};
use crate::stretching::Line;

pub const FAMILY: Family = Family {
    name: "t3a",
    description: "the T3A plate of transition, with TMR's distance from the inflow",
    dimension: 2,
    coarsest_level: 6,
    count,
    build,
};

const LEADING_EDGE_SPACING: f64 = 2e-4;
const UPSTREAM: Line = Line {
    length: 0.25,
    cells: 192,
    first: LEADING_EDGE_SPACING,
};
const PLATE: Line = Line {
    length: 5.0,
    cells: 1216,
    first: LEADING_EDGE_SPACING,
};
const NORMAL: Line = Line {
    length: 5.0,
    cells: 768,
    first: 2e-6,
};

fn count(level: Level) -> usize {
    (level.cells(UPSTREAM.cells + PLATE.cells) + 1) * (level.cells(NORMAL.cells) + 1)
}

fn build(level: Level) -> Mesh {
    let (upstream, normal) = (UPSTREAM.one_sided(), NORMAL.one_sided());
    let ahead = level.fractions(UPSTREAM.cells).skip(1);
    let mut stations: Vec<_> = ahead.map(|u| -upstream(u)).collect();
    stations.reverse();
    stations.extend(level.fractions(PLATE.cells).map(PLATE.one_sided()));
    Channel {
        wall: level.cells(UPSTREAM.cells)..stations.len(),
        stations,
        rows: level.cells(NORMAL.cells),
        height: |_, v| normal(v),
        top: FARFIELD,
    }
    .mesh()
}
