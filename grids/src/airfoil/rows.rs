//! The distances of the rows from the wall.

use std::ops::RangeInclusive;

use crate::Error;
use crate::stretching::{Line, Zone};

/// The cells from the wall to the far field.
pub const CELLS: usize = 2048;
/// The nominal distance of the far field, in chords.
pub const FAR_FIELD: f64 = 500.0;
const REYNOLDS_NUMBERS: RangeInclusive<f64> = 100.0..=1e9;

/// The height of the coarsest level's first cell in Euler flow, and its greatest in any flow.
const INVISCID_HEIGHT: f64 = 2e-3;
/// That cell is about this many times as high as the finest level's.
const COARSEST_TO_FINEST: f64 = 100.0;
/// The skin friction under the suction peak near stall, on the free stream's dynamic pressure, is
/// taken as `LAMINAR_FRICTION / sqrt(Re) + TURBULENT_FRICTION`.
const LAMINAR_FRICTION: f64 = 100.0;
const TURBULENT_FRICTION: f64 = 0.03;

/// Cells grow fastest in the linear sublayer, and slowest from there to the outer flow.
const SUBLAYER_DENSITY: f64 = 62.0;
const LAYER_DENSITY: f64 = 120.0;
/// Where the sublayer's growth ends, in heights of the coarsest level's first cell.
const SUBLAYER_HEIGHT: f64 = 60.0;
const OUTER_ZONE: Zone = Zone {
    from: 2.0,
    density: 75.0,
};
/// The rows along a wake cut open into a wedge of this slope.
const WAKE_SPREAD: f64 = 0.1;

/// A row of the grid.
#[derive(Clone, Copy, Default)]
pub struct Row {
    /// The normalised index.
    pub fraction: f64,
    from_wall: f64,
}

impl Row {
    /// The distance from a point of the rim that is `behind` the trailing edge.
    pub fn distance(self, behind: f64) -> f64 {
        self.from_wall + WAKE_SPREAD * behind * (self.fraction - self.from_wall / FAR_FIELD)
    }
}

/// The rows with these normalised indices.
pub fn at(fractions: impl Iterator<Item = f64>, reynolds: Option<f64>) -> Result<Vec<Row>, Error> {
    let height = match reynolds {
        None => INVISCID_HEIGHT,
        Some(number) if REYNOLDS_NUMBERS.contains(&number) => {
            wall_unit(number).min(INVISCID_HEIGHT)
        }
        Some(number) => return Err(Error::Reynolds(format!("{number:e}"))),
    };
    let line = Line {
        length: FAR_FIELD,
        cells: CELLS,
        first: height / COARSEST_TO_FINEST,
    };
    let layer = Zone {
        from: SUBLAYER_HEIGHT * height,
        density: LAYER_DENSITY,
    };
    let zones = [layer, OUTER_ZONE];
    let distance = line.graded(SUBLAYER_DENSITY, &zones);
    let row = |fraction| Row {
        fraction,
        from_wall: distance(fraction),
    };
    Ok(fractions.map(row).collect())
}

/// The height at which y+ is 1 under the suction peak.
fn wall_unit(reynolds: f64) -> f64 {
    let friction = LAMINAR_FRICTION / reynolds.sqrt() + TURBULENT_FRICTION;
    1.0 / (reynolds * (0.5 * friction).sqrt())
}
