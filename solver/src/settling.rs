//! How far the forces still are from those of the converged solution.
//!
//! Near a solution, a coefficient's error is linear in the residual. A Newton step removes most of
//! both, so its change of the coefficient, over the residual before it, measures that slope.

use crate::{Coefficients, Step};

/// The slope depends on the residual's direction, so the largest of this many steps is taken.
const STEPS: usize = 3;
/// What the slope is multiplied by, for the directions that those steps did not meet.
const SAFETY: f64 = 30.0;
/// A step measures the slope only if it is nearly Newton's, and leaves less than this share of
/// the residual.
const LEAST_CFL: f64 = 1e4;
const MOST_LEFT: f64 = 0.7;
/// The lift may be this many times further off than the drag.
const LIFT_ALLOWANCE: f64 = 10.0;

/// A state's residual and forces.
#[derive(Clone, Copy)]
pub(crate) struct Sample {
    pub residual: f64,
    pub forces: Coefficients,
}

/// The slopes of the latest unbroken series of steps that measure one.
#[derive(Default)]
pub(crate) struct Settling {
    slopes: Vec<f64>,
    is_newton: bool,
}

impl Settling {
    pub fn record(&mut self, step: &Step, before: Sample, after: Sample) {
        self.is_newton = step.cfl >= LEAST_CFL;
        if after.residual < MOST_LEFT * before.residual {
            let drag = (after.forces.cd - before.forces.cd).abs();
            let lift = (after.forces.cl - before.forces.cl).abs() / LIFT_ALLOWANCE;
            self.slopes.push(drag.max(lift) / before.residual);
        } else {
            self.slopes.clear();
        }
    }

    /// The residual at which the drag's error will be within `tolerance`, as far as that is known.
    pub fn enough(&self, tolerance: f64) -> f64 {
        let latest = self.slopes.iter().rev().take(STEPS).copied();
        latest
            .reduce(f64::max)
            .map_or(0.0, |slope| tolerance / (SAFETY * slope))
    }

    /// The drag's error at `residual`, erring on the high side. Nothing while it is unknown.
    pub fn error(&self, residual: f64) -> Option<f64> {
        let latest = self.slopes.last_chunk::<STEPS>()?;
        let slope = latest.iter().copied().fold(0.0, f64::max);
        self.is_newton.then_some(SAFETY * slope * residual)
    }
}
