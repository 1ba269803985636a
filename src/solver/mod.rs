//! The nonlinear solvers, the first guess for them, and the steps in time.

mod bdf2;
mod control;
mod fas;
mod newton;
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
pub use start::first_guess;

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
}

impl<'a, const D: usize, const F: usize, const K: usize> Solver<'a, D, F, K> {
    /// Starts from the free stream. Collective.
    pub fn new(problem: &Problem, method: Method, levels: &'a [Level], dual: &DualMesh<D>) -> Self {
        let equations = Equations::new(problem, &levels[0], dual);
        let is_fas = method == Method::Fas;
        Self {
            newton: Newton::new(
                equations,
                if is_fas && crate::tun("FMG", 0.0) == 0.0 {
                    &levels[..1]
                } else {
                    levels
                },
            ),
            fas: is_fas.then(|| Fas::new(problem, levels, dual)),
        }
    }

    /// One step towards a residual of `target`. A rejected step leaves the state as it was.
    pub fn step(&mut self, target: f64) -> Step {
        match &mut self.fas {
            Some(fas) => fas.step(&mut self.newton),
            None => self.newton.step(target),
        }
    }
}
