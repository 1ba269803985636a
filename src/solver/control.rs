//! Chooses the pseudo-time step from how the last one went.

/// The first CFL number from the free stream, and from a solution that is close.
pub const COLD_CFL: f64 = 10.0;
pub const WARM_CFL: f64 = 1e3;
/// Below this the run has diverged.
pub const LEAST_CFL: f64 = 1e-6;
const MOST_CFL: f64 = 1e12;
/// Above this the time term does nothing, so a retreat starts from here.
pub const FELT_CFL: f64 = 1e6;
/// A linear solve that leaves more of the residual than this went badly.
const POOR_REDUCTION: f64 = 0.5;

/// What one step did.
#[derive(Clone, Copy, Debug, Default)]
pub struct Step {
    pub cfl: f64,
    pub linear_iterations: usize,
    /// The share of the residual that the linear solve left, and that it was allowed to leave.
    pub linear_reduction: f64,
    pub linear_tolerance: f64,
    /// The share of the update that was taken. Zero if it was rejected.
    pub length: f64,
    /// The unsteady residual after the step, over the residual before it.
    pub growth: f64,
    /// Whether the update had to be limited or corrected.
    pub is_altered: bool,
    /// Whether all that went wrong is now held by brakes.
    pub is_braked: bool,
}

impl Step {
    pub fn is_poorly_solved(&self) -> bool {
        self.linear_reduction > POOR_REDUCTION.max(self.linear_tolerance)
    }

    pub fn next_cfl(&self) -> f64 {
        let least = match self.is_braked && !self.is_poorly_solved() {
            true if self.length > 0.0 => self.cfl,
            true => 0.4 * self.cfl,
            false => 0.0,
        };
        self.unbraked_cfl().max(least)
    }

    fn unbraked_cfl(&self) -> f64 {
        if self.length == 0.0 {
            0.1 * self.cfl.min(FELT_CFL)
        } else if self.is_poorly_solved() || self.length < 0.5 || self.growth > 1.0 {
            0.4 * self.cfl.min(FELT_CFL)
        } else if self.length < 1.0 || self.linear_reduction > self.linear_tolerance {
            self.cfl
        } else {
            (self.cfl * if self.is_altered { 2.0 } else { 4.0 }).min(MOST_CFL)
        }
    }
}

/// Lets the residual grow now and then, as it must when a front moves, but not in a cycle.
#[derive(Default)]
pub struct Leniency {
    /// The residual before it last grew, and the steps until that is forgiven.
    owed: f64,
    steps_left: usize,
}

impl Leniency {
    pub fn most_growth(&self, residual: f64) -> f64 {
        const MOST_GROWTH: f64 = 2.0;
        const REPAID: f64 = 0.7;
        let is_clear = self.steps_left == 0 || residual < REPAID * self.owed;
        if is_clear { MOST_GROWTH } else { 1.0 }
    }

    pub fn record(&mut self, step: &Step, before: f64) {
        const PROBATION: usize = 6;
        self.steps_left = self.steps_left.saturating_sub(1);
        if step.length > 0.0 && step.growth > 1.0 {
            (self.owed, self.steps_left) = (before, PROBATION);
        }
    }
}
