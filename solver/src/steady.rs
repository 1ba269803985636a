//! The iteration to a steady state.

use edgewind_numerics::number::FlushSubnormals;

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
        let _flush = FlushSubnormals::new();
        if let Some(goal) = self.problem.fixed_alpha() {
            self.system.ramp(goal);
        }
        let step = self.stepper.step(&mut self.system, self.problem.tolerance);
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

    /// Steps until the residual has reached the tolerance, or the solve must end.
    pub(crate) fn converge<E>(&mut self, observer: &mut dyn Observer<E>) -> Result<Ending, E> {
        loop {
            if self.residual() <= self.problem.tolerance
                && !self.is_ramping()
                && !self.system.is_forced_turbulent()
            {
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
            let step = self.step();
            observer.after_step(self, &step)?;
        }
    }
}
