//! The iteration to a steady state.

use edgewind_numerics::number::FlushSubnormals;

use crate::settling::{Sample, Settling};
use crate::{Ending, Observer, Solver, Status, Step};

impl Solver {
    /// Whether the angle is still on its way to the problem's.
    fn is_ramping(&self) -> bool {
        self.problem
            .fixed_alpha()
            .is_some_and(|goal| goal != self.alpha())
    }

    /// One step in pseudo-time. A rejected step leaves the state as it was.
    pub fn step(&mut self) -> Step {
        self.step_towards(self.problem.tolerance)
    }

    /// Its linear solve goes no further than a residual of `target` needs.
    fn step_towards(&mut self, target: f64) -> Step {
        let _flush = FlushSubnormals::new();
        if let Some(goal) = self.problem.fixed_alpha() {
            self.system.ramp(goal);
        }
        let step = self.stepper.step(&mut self.system, target);
        self.system.release_turbulence(&step);
        self.count(&step);
        step
    }

    pub(crate) fn iterate<E>(&mut self, observer: &mut dyn Observer<E>) -> Result<Ending, E> {
        match self.problem.target_cl {
            Some(target) => self.trim(target, observer),
            None => self.converge(observer),
        }
    }

    fn sample(&self) -> Sample {
        Sample {
            residual: self.residual(),
            forces: self.forces(),
        }
    }

    fn meets_a_tolerance(&self, settling: &Settling) -> bool {
        let residual = self.residual();
        let forces = settling
            .error(residual)
            .zip(self.problem.coefficient_tolerance);
        residual <= self.problem.tolerance || forces.is_some_and(|(error, most)| error <= most)
    }

    /// Steps until a tolerance is met, or the solve must end.
    pub(crate) fn converge<E>(&mut self, observer: &mut dyn Observer<E>) -> Result<Ending, E> {
        let mut settling = Settling::default();
        loop {
            let is_on_the_way = self.is_ramping() || self.system.is_forced_turbulent();
            if !is_on_the_way && self.meets_a_tolerance(&settling) {
                return Ok(Status::Converged.into());
            } else if self.system.has_diverged() {
                return Ok(self.divergence());
            } else if let Some(status) = self.pause(observer)? {
                let message = match self.is_ramping() {
                    true => Some(format!(
                        "the angle has reached {} degrees on its way",
                        self.alpha()
                    )),
                    false => (status == Status::Unconverged)
                        .then(|| format!("the {}", self.largest_residual())),
                };
                return Ok(Ending { status, message });
            }
            let before = self.sample();
            // Each step must still gain enough to measure how the forces depend on the residual.
            let enough =
                (self.problem.coefficient_tolerance).map_or(0.0, |most| settling.enough(most));
            let gaining = self.problem.tuning.linear.tolerance * before.residual;
            let step = self.step_towards(enough.min(gaining).max(self.problem.tolerance));
            if !is_on_the_way {
                settling.record(&step, before, self.sample());
            }
            observer.after_step(self, &step)?;
        }
    }
}
