//! The nonlinear solvers, the first guess for them, and the steps in time.

mod bdf2;
mod brakes;
mod control;
mod fas;
mod newton;
mod ramp;
mod start;
mod trim;
mod update;

use edgewind_partition::Level;
use serde::{Deserialize, Serialize};

use crate::geometry::DualMesh;
use crate::residual::{Equations, Problem};
pub use bdf2::{Bdf2, Inner};
pub use control::{COLD_CFL, Step, WARM_CFL};
use fas::Fas;
pub use newton::{Iterate, Newton};
pub use ramp::next_alpha;
pub use start::{Guess, first_guess};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Method {
    Newton,
    Fas,
}

pub struct Solver<'a, const D: usize, const F: usize, const K: usize> {
    /// It holds the equations and the unknowns for either method.
    pub newton: Newton<'a, D, F, K>,
    fas: Option<Fas<'a, D, F, K>>,
    /// The case's angle of attack, unless the lift is fixed.
    pub goal: Option<f64>,
}

impl<'a, const D: usize, const F: usize, const K: usize> Solver<'a, D, F, K> {
    /// Starts from the free stream. Collective.
    pub fn new(problem: &Problem, method: Method, levels: &'a [Level], dual: &DualMesh<D>) -> Self {
        let equations = Equations::new(problem, &levels[0], dual);
        let is_fas = method == Method::Fas;
        Self {
            newton: Newton::new(equations, if is_fas { &levels[..1] } else { levels }),
            goal: problem.fixed_alpha(),
            fas: is_fas.then(|| Fas::new(problem, levels, dual)),
        }
    }

    /// Goes on from a guess of the agglomerated levels, or without one from the free stream.
    /// Collective.
    pub fn start_cold(&mut self, guess: Option<Guess<D, K>>) {
        start::take_over(&mut self.newton, guess, self.goal);
    }

    /// Whether the angle is still on its way to the case's.
    pub fn is_ramping(&self) -> bool {
        self.goal.is_some_and(|goal| goal != self.newton.now.alpha)
    }

    /// One step towards a residual of `target`. A rejected step leaves the state as it was.
    pub fn step(&mut self, target: f64) -> Step {
        if let Some(goal) = self.goal {
            self.newton.ramp(goal);
        }
        match &mut self.fas {
            Some(fas) => fas.step(&mut self.newton),
            None => self.newton.step(target),
        }
    }
}
