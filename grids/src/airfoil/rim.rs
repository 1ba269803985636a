//! The innermost row of the finest grid: the wall, with its base or with both sides of a wake cut.

use super::plane::{Point, length, unit};
use super::rows::FAR_FIELD;
use super::surface::Surface;
use crate::stretching::Line;

/// The cells of a row, without the even ones.
const CELLS: usize = 7168;
/// Of those, the cells along each side of the cut behind a sharp edge.
const WAKE_CELLS: usize = 1280;
/// Or the cells across the base of a blunt edge.
const BASE_CELLS: usize = 512;
/// The spacing at a sharp edge, and the greatest at the corners of a blunt one.
const EDGE_SPACING: f64 = 1.25e-5;
/// The spacing at the corners of a base, as a part of the mean across it.
const CORNER_CLUSTERING: f64 = 0.6;
/// The cut leaves along the edge's bisector, and turns to the x direction over this many chords.
const WAKE_TURN_LENGTH: f64 = 0.5;

/// A point of the rim.
#[derive(Clone, Copy)]
pub struct Foot {
    pub point: Point,
    /// The distance along the wake cut; zero on the wall.
    pub behind: f64,
}

pub fn cells(surface: &Surface) -> usize {
    CELLS + 2 * surface.even_cells
}

/// The cells along each side of the wake cut; none if the edge is blunt.
pub fn wake_cells(surface: &Surface) -> usize {
    if surface.is_sharp() { WAKE_CELLS } else { 0 }
}

/// Both ends of every cell, clockwise. The last is the same as the first.
pub fn feet(surface: &Surface) -> Vec<Foot> {
    match surface.is_sharp() {
        true => with_wake(surface),
        false => with_base(surface),
    }
}

fn on_wall(point: Point) -> Foot {
    Foot { point, behind: 0.0 }
}

fn with_wake(surface: &Surface) -> Vec<Foot> {
    let wall = surface.divide(CELLS / 2 - WAKE_CELLS, EDGE_SPACING);
    let edge = wall[0];
    let bisector = unit(unit(edge - wall[1]) + unit(edge - wall[wall.len() - 2]));
    let line = Line {
        length: FAR_FIELD,
        cells: WAKE_CELLS,
        first: EDGE_SPACING,
    };
    let distance = line.geometric();
    let cut = (1..=WAKE_CELLS).map(|k| {
        let behind = distance(k as f64 / WAKE_CELLS as f64);
        let along_bisector = -WAKE_TURN_LENGTH * (-behind / WAKE_TURN_LENGTH).exp_m1();
        let point = edge + along_bisector * bisector + (behind - along_bisector);
        Foot { point, behind }
    });
    cut.clone()
        .rev()
        .chain(wall.into_iter().map(on_wall))
        .chain(cut)
        .collect()
}

fn with_base(surface: &Surface) -> Vec<Foot> {
    let [lower, upper] = surface.corners();
    let height = length(upper - lower);
    let first = EDGE_SPACING.min(CORNER_CLUSTERING * height / BASE_CELLS as f64);
    let distance = Line {
        length: height,
        cells: BASE_CELLS,
        first,
    }
    .two_sided();
    let across = |k| upper + distance(k as f64 / BASE_CELLS as f64) * unit(lower - upper);
    let wall = surface.divide((CELLS - BASE_CELLS) / 2, first);
    let base = (1..BASE_CELLS).map(across).chain([lower]);
    wall.into_iter().chain(base).map(on_wall).collect()
}
