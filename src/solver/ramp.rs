//! Reaches a high angle of attack in strides. A cold start there separates on the coarse levels,
//! and takes very long to attach again.

use super::{Iterate, Newton};
use crate::number::norm;

/// In degrees: the angle that any start can take, and the most to add to a solved one.
const EASY_ALPHA: f64 = 8.0;
const STRIDE: f64 = 2.0;
/// An angle on the way counts as solved at this residual.
const ROUGH_RESIDUAL: f64 = 1e-3;
const MOST_CFL_AFTER_TURN: f64 = 1e5;

/// The angle on the way to `goal` that a solution at the angle `solved` can start.
pub fn next_alpha(solved: f64, goal: f64) -> f64 {
    goal.clamp(
        (-EASY_ALPHA).min(solved - STRIDE),
        EASY_ALPHA.max(solved + STRIDE),
    )
}

impl<const D: usize, const F: usize, const K: usize> Newton<'_, D, F, K> {
    /// Turns the flow with the free stream. Slow flow, as in a boundary layer, turns less.
    /// Collective.
    pub(super) fn turn_to(&mut self, alpha: f64) {
        let (Iterate { state, alpha: old }, equations) = (&mut self.now, &self.equations);
        let [from, to] = [*old, alpha].map(|alpha| equations.wind.at(alpha).axes().drag);
        for state in state {
            let speed = norm(state.velocity).min(equations.model.mach);
            (0..D).for_each(|k| state.velocity[k] += speed * (to[k] - from[k]));
        }
        *old = alpha;
        self.refresh();
    }

    /// Takes the next stride towards `goal`, if the present angle is solved. Collective.
    pub(super) fn ramp(&mut self, goal: f64) {
        if goal != self.now.alpha && self.residual() < ROUGH_RESIDUAL {
            self.turn_to(next_alpha(self.now.alpha, goal));
            self.cfl = self.cfl.min(MOST_CFL_AFTER_TURN);
        }
    }
}
