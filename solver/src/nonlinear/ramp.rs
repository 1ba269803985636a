//! Reaches a high angle of attack in strides. A cold start there separates on the coarse levels,
//! and takes very long to attach again.

use super::System;
use crate::tuning::AlphaRamp;

impl AlphaRamp {
    /// The angle on the way to `goal` that a solution at the angle `solved` can start.
    pub(crate) fn next(&self, solved: f64, goal: f64) -> f64 {
        goal.clamp(
            (-self.easy).min(solved - self.stride),
            self.easy.max(solved + self.stride),
        )
    }
}

impl System {
    /// Turns the flow with the free stream. Slow flow, as in a boundary layer, turns less.
    /// Collective.
    pub fn turn_to(&mut self, alpha: f64) {
        let (dimension, width) = (self.space.dimension, self.space.width);
        self.change(|iterate, equations| {
            let stream = equations.stream();
            let [from, to] = [iterate.alpha, alpha].map(|alpha| stream.wind.at(alpha).axes().drag);
            for state in iterate.state.chunks_mut(width) {
                let velocity = &mut state[1..=dimension];
                let speed = velocity
                    .iter()
                    .map(|u| u * u)
                    .sum::<f64>()
                    .sqrt()
                    .min(stream.mach);
                (0..dimension).for_each(|k| velocity[k] += speed * (to[k] - from[k]));
            }
            iterate.alpha = alpha;
        });
    }

    /// Takes the next stride towards `goal`, if the present angle is solved. Collective.
    pub fn ramp(&mut self, goal: f64) {
        let ramp = self.tuning.ramp;
        if goal != self.alpha() && self.residual() < ramp.rough_residual {
            self.stride_to(ramp.next(self.alpha(), goal));
        }
    }

    /// Turns a solved flow, and shortens the pseudo-time step to suit. Collective.
    pub fn stride_to(&mut self, alpha: f64) {
        self.turn_to(alpha);
        let ramp = self.tuning.ramp;
        let most = self.layer().map_or(ramp.most_cfl, |_| ramp.coupled_cfl);
        self.cfl = self.cfl.min(most);
    }
}
