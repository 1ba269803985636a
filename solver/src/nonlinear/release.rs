//! Reaches a flow with transition from a fully turbulent one. If its layers turned laminar at once, they would
//! separate and shed vortices before the model could make them turbulent again.

use super::{Step, System};
use crate::Problem;

impl System {
    /// Keeps the intermittency above `least`, if the `problem` predicts transition. Collective.
    pub fn force_turbulence(&mut self, problem: &Problem, least: f64) {
        if problem
            .flow
            .turbulence
            .is_some_and(|one| one.name.predicts_transition())
        {
            self.set_least_intermittency(least);
        }
    }

    fn set_least_intermittency(&mut self, least: f64) {
        self.least_intermittency = least;
        self.change(|_, equations| equations.set_least_intermittency(least));
    }

    pub fn is_forced_turbulent(&self) -> bool {
        self.least_intermittency > 0.0
    }

    /// Lowers that floor after a `step` that has gone well. Collective.
    pub fn release_turbulence(&mut self, step: &Step) {
        let release = self.tuning.transition;
        if self.is_forced_turbulent() && step.length > 0.0 && step.growth < release.most_growth {
            let next = release.factor * self.least_intermittency;
            self.set_least_intermittency(if next < release.last { 0.0 } else { next });
        }
    }
}
