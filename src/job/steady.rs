//! The iteration to a steady state.

use super::{Ending, Job};
use crate::failure::Result;
use crate::output::Status;

/// A lift is out of reach when turning this many degrees towards it has brought it no nearer.
const FUTILE_TURN: f64 = 4.0;

/// The angle and the lift that have come nearest to a fixed lift.
struct Nearest {
    target: f64,
    best: Option<[f64; 2]>,
}

impl Nearest {
    /// Says so if the lift has stalled short of its target.
    fn watch(&mut self, alpha: f64, lift: f64) -> Option<String> {
        let target = self.target;
        let [best_alpha, best_lift] = self.best.get_or_insert([alpha, lift]);
        if (lift - target).abs() < (*best_lift - target).abs() {
            (*best_alpha, *best_lift) = (alpha, lift);
        }
        let is_short = (target - lift) * (target - *best_lift) > 0.0;
        let turn = (alpha - *best_alpha) * (target - lift).signum();
        (is_short && turn > FUTILE_TURN).then(|| {
            format!(
                "the lift {target} cannot be reached. The nearest was about {best_lift:.3}, at \
                 {best_alpha:.1} degrees, and at {alpha:.1} degrees it is {lift:.3}"
            )
        })
    }
}

impl<const D: usize, const F: usize, const K: usize> Job<'_, D, F, K> {
    pub(super) fn iterate(&mut self) -> Result<Ending> {
        let case = &self.task.setup.case;
        let mut nearest = case
            .flow
            .target_cl
            .map(|target| Nearest { target, best: None });
        loop {
            if self.solver.newton.residual() <= case.solver.tolerance && !self.solver.is_ramping() {
                return Ok(Status::Converged.into());
            } else if self.solver.newton.has_diverged() {
                return Ok(self.divergence());
            } else if let Some(status) = self.pause()? {
                let message = format!("the angle has reached {} degrees on its way", self.alpha());
                let message = self.solver.is_ramping().then_some(message);
                return Ok(Ending { status, message });
            }
            let step = self.solver.step(case.solver.tolerance);
            let (lift, alpha) = (self.record(Some(step))?.cl, self.alpha());
            if let message @ Some(_) = nearest.as_mut().and_then(|n| n.watch(alpha, lift)) {
                let status = Status::Unconverged;
                return Ok(Ending { status, message });
            }
        }
    }
}
