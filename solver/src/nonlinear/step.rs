//! What a step did, and the choice of the next pseudo-time step from that.

use crate::Tuning;

#[derive(Clone, Copy, Debug, Default)]
pub struct Step {
    pub cfl: f64,
    pub linear_iterations: usize,
    /// The share of the residual that the linear solve left, and that it was allowed to leave.
    pub linear_reduction: f64,
    pub linear_tolerance: f64,
    /// The share of the update that the line search took. Zero if it was rejected.
    pub length: f64,
    /// The unsteady residual after the step, over the residual before it.
    pub growth: f64,
    /// Whether the update had to be limited or corrected.
    pub is_altered: bool,
    /// Whether all that went wrong is now held by local CFL numbers.
    pub is_held_locally: bool,
}

impl Step {
    pub(super) fn is_poorly_solved(&self, tuning: &Tuning) -> bool {
        self.linear_reduction > tuning.linear.poor.max(self.linear_tolerance)
    }

    /// Whether it was taken in full, without help.
    pub(super) fn is_clean(&self) -> bool {
        self.length == 1.0 && !self.is_altered
    }

    /// Each new solve must build its Krylov space again. So they get longer for as long as the
    /// equations behave as linear ones.
    pub(super) fn next_linear_tolerance(&self, tuning: &Tuning) -> f64 {
        let linear = &tuning.linear;
        let is_linear = self.is_clean()
            && self.next_cfl(tuning) >= linear.tightening_cfl
            && self.growth < linear.linear_miss * self.linear_reduction;
        match is_linear {
            true => (linear.tightening * self.linear_tolerance).max(linear.least_tolerance),
            false => linear.tolerance,
        }
    }

    pub(super) fn next_cfl(&self, tuning: &Tuning) -> f64 {
        let (control, is_poor) = (&tuning.cfl, self.is_poorly_solved(tuning));
        let next = if self.length == 0.0 {
            control.after_rejected * self.cfl.min(control.felt)
        } else if is_poor || self.length < 0.5 || self.growth > 1.0 {
            control.after_poor * self.cfl.min(control.felt)
        } else if self.length < 1.0 || self.linear_reduction > self.linear_tolerance {
            self.cfl
        } else if self.is_altered {
            (control.after_altered * self.cfl).min(control.most)
        } else {
            (control.after_clean * self.cfl).min(control.most)
        };
        match self.is_held_locally && !is_poor {
            true if self.length > 0.0 => next.max(self.cfl),
            true => next.max(control.after_poor * self.cfl),
            false => next,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_cfl_number_follows_how_well_a_step_went() {
        let clean = Step {
            cfl: 100.0,
            linear_reduction: 0.1,
            linear_tolerance: 0.2,
            length: 1.0,
            growth: 0.1,
            ..Step::default()
        };
        let from_best_to_worst = [
            clean,
            Step {
                is_altered: true,
                ..clean
            },
            Step {
                length: 0.5,
                ..clean
            },
            Step {
                linear_reduction: 0.8,
                ..clean
            },
            Step {
                length: 0.0,
                ..clean
            },
        ];
        let tuning = Tuning::default();
        let next = from_best_to_worst.map(|step| step.next_cfl(&tuning));
        assert!(
            next.is_sorted_by(|a, b| a > b) && next[2] == clean.cfl,
            "{next:?}"
        );

        let local = Step {
            length: 0.125,
            is_held_locally: true,
            ..clean
        };
        assert_eq!(local.next_cfl(&tuning), clean.cfl);
        let huge = Step {
            cfl: 1e12,
            length: 0.0,
            ..clean
        };
        assert!(huge.next_cfl(&tuning) < tuning.cfl.felt);
    }

    #[test]
    fn linear_solves_tighten_only_while_the_equations_behave_as_linear_ones() {
        let tuning = Tuning::default();
        let mut step = Step {
            cfl: 1e9,
            linear_tolerance: tuning.linear.tolerance,
            length: 1.0,
            ..Step::default()
        };
        for _ in 0..9 {
            (step.linear_reduction, step.growth) = (step.linear_tolerance, step.linear_tolerance);
            step.linear_tolerance = step.next_linear_tolerance(&tuning);
        }
        assert_eq!(step.linear_tolerance, tuning.linear.least_tolerance);
        for other in [
            Step {
                growth: 0.1,
                ..step
            },
            Step { cfl: 1e3, ..step },
            Step {
                length: 0.5,
                ..step
            },
        ] {
            assert_eq!(
                other.next_linear_tolerance(&tuning),
                tuning.linear.tolerance
            );
        }
    }
}
