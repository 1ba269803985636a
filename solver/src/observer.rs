//! How a caller watches a solve, and learns how it ended.

use serde::{Deserialize, Serialize};

use crate::{Solver, Step};

/// How a solve has ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Status {
    /// The residual or the coefficients have reached their tolerance.
    Converged,
    /// A time-accurate run has reached its end.
    Completed,
    /// The steps or the time ran out, or the wanted lift cannot be reached.
    Unconverged,
    /// No step is accepted any more.
    Diverged,
    /// The caller asked the solver to stop.
    Interrupted,
}

impl Status {
    /// Whether the solver has done all that it was asked to.
    pub fn is_success(self) -> bool {
        matches!(self, Self::Converged | Self::Completed)
    }
}

/// A status, and what the user should know of it.
#[derive(Clone, Debug)]
pub struct Ending {
    pub status: Status,
    pub message: Option<String>,
}

impl From<Status> for Ending {
    fn from(status: Status) -> Self {
        Self {
            status,
            message: None,
        }
    }
}

/// Is called on every rank, and must give the same answer on all. An error ends the solve.
#[expect(unused_variables, reason = "the defaults do nothing")]
pub trait Observer<Error> {
    /// Says why the solve must end now, if it must. It is asked before every step, also on the
    /// coarse levels of a cold start.
    fn stop(&mut self) -> Option<Status> {
        None
    }

    /// The first guess stands.
    fn started(&mut self, solver: &Solver) -> Result<(), Error> {
        Ok(())
    }

    /// The solve goes on, and another step is about to be taken.
    fn before_step(&mut self, solver: &Solver) -> Result<(), Error> {
        Ok(())
    }

    /// In a time-accurate run, `step` sums up a whole time step.
    fn after_step(&mut self, solver: &Solver, step: &Step) -> Result<(), Error> {
        Ok(())
    }
}

/// Several observers, called in their order.
impl<Error, const N: usize> Observer<Error> for [&mut dyn Observer<Error>; N] {
    fn stop(&mut self) -> Option<Status> {
        self.iter_mut().find_map(|one| one.stop())
    }

    fn started(&mut self, solver: &Solver) -> Result<(), Error> {
        self.iter_mut().try_for_each(|one| one.started(solver))
    }

    fn before_step(&mut self, solver: &Solver) -> Result<(), Error> {
        self.iter_mut().try_for_each(|one| one.before_step(solver))
    }

    fn after_step(&mut self, solver: &Solver, step: &Step) -> Result<(), Error> {
        self.iter_mut()
            .try_for_each(|one| one.after_step(solver, step))
    }
}
