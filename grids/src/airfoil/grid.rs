//! One level of the grid round a section.
//!
//! Every level marches the same rows, which have all the finest level's points, and takes its own
//! points from them. That is what nests the levels.

use edgewind_io::Mesh;

use super::plane::{Point, cross};
use super::surface::Surface;
use super::{front, rim, rows};
use crate::family::{Error, Level};
use crate::lattice::{AIRFOIL, FARFIELD, Lattice, Patch, Side};

/// The marching steps, which are the rows of level 4. Finer levels interpolate between them.
const STEPS: usize = 256;
/// The first few are replaced by many that shrink towards the wall, because a step much longer
/// than the distance already covered would fold the fan at a corner.
const REPLACED_STEPS: usize = 4;
const SHORT_STEPS: i32 = 40;
const SHORT_STEP_RATIO: f64 = 0.8;

/// `i` runs clockwise, from the lower outflow boundary or from the lower corner of the base.
struct Grid {
    rows: Vec<Vec<Point>>,
    /// The cells along each side of the wake cut; none in an O-grid.
    wake: usize,
}

pub fn point_count(surface: &Surface, level: Level) -> usize {
    let (columns, rows) = (level.cells(rim::cells(surface)), level.cells(rows::CELLS));
    match level.cells(rim::wake_cells(surface)) {
        0 => columns * (rows + 1),
        wake => (columns + 1) * (rows + 1) - (wake + 1),
    }
}

pub fn generate(surface: &Surface, level: Level, reynolds: Option<f64>) -> Result<Mesh, Error> {
    let marched = rows::at(marching_fractions(), reynolds)?;
    let wanted = rows::at(level.fractions(rows::CELLS), reynolds)?;
    let feet = rim::feet(surface);
    let columns = (0..feet.len()).step_by(rim::cells(surface) / level.cells(rim::cells(surface)));

    let mut wanted = wanted.into_iter().peekable();
    let mut rows = Vec::new();
    let mut inner: Vec<_> = feet.iter().map(|foot| foot.point).collect();
    for (&from, &to) in marched.iter().zip(&marched[1..]) {
        let outer = front::advance(&inner, &feet, [from, to], !surface.is_sharp());
        while let Some(row) = wanted.next_if(|row| row.fraction <= to.fraction) {
            let point = |i: usize| {
                let [low, here, high] = [from, row, to].map(|row| row.distance(feet[i].behind));
                inner[i] + (here - low) / (high - low) * (outer[i] - inner[i])
            };
            rows.push(columns.clone().map(point).collect());
        }
        inner = outer;
    }
    let wake = level.cells(rim::wake_cells(surface));
    let grid = Grid { rows, wake };
    grid.check()?;
    Ok(grid.mesh())
}

/// The normalised indices of the marched rows.
fn marching_fractions() -> impl Iterator<Item = f64> {
    let regular = |k: usize| k as f64 / STEPS as f64;
    let short = move |k| regular(REPLACED_STEPS) * SHORT_STEP_RATIO.powi(k);
    let near_wall = std::iter::once(0.0).chain((1..=SHORT_STEPS).rev().map(short));
    near_wall.chain((REPLACED_STEPS..=STEPS).map(regular))
}

impl Grid {
    /// Refuses a grid with a cell that is not convex, and names the wall point under it.
    fn check(&self) -> Result<(), Error> {
        for pair in self.rows.windows(2) {
            let is_convex = |&i: &usize| {
                let cell = [pair[0][i], pair[0][i + 1], pair[1][i + 1], pair[1][i]];
                (0..4)
                    .all(|k| cross(cell[(k + 1) % 4] - cell[k], cell[(k + 3) % 4] - cell[k]) > 0.0)
            };
            if let Some(i) = (0..self.cells()[0]).find(|i| !is_convex(i)) {
                let [x, y] = self.point(i.clamp(self.wake, self.cells()[0] - self.wake), 0);
                let place = format!("x = {x:.4}, y = {y:.4}");
                return Err(Error::Folded { place });
            }
        }
        Ok(())
    }
}

impl Lattice for Grid {
    fn cells(&self) -> [usize; 2] {
        [self.rows[0].len() - 1, self.rows.len() - 1]
    }

    fn point(&self, i: usize, j: usize) -> [f64; 2] {
        [self.rows[j][i].re, self.rows[j][i].im]
    }

    fn patch(&self, side: Side, i: usize) -> Option<Patch> {
        match side {
            Side::South => (self.wake..self.cells()[0] - self.wake)
                .contains(&i)
                .then_some(AIRFOIL),
            Side::North => Some(FARFIELD),
            Side::East | Side::West => (self.wake > 0).then_some(FARFIELD),
        }
    }

    fn twin(&self, i: usize, j: usize) -> Option<usize> {
        let from_end = self.cells()[0] - i;
        (from_end <= self.wake && (j == 0 || self.wake == 0)).then_some(from_end)
    }
}
