//! The nonlinear solvers, the first guess for them, and the steps in time.

mod bdf2;
mod fas;
mod fixed_lift;
mod full_multigrid;
mod line_search;
mod local_cfl;
mod newton;
mod ramp;
mod release;
mod step;
mod system;
mod transfer;
mod update;

use std::sync::Arc;

use edgewind_discretisation::DualMesh;
use edgewind_numerics::Context;
use edgewind_partition::Level;

use crate::{Method, Problem};
pub use bdf2::{Bdf2, Inner};
use fas::Fas;
pub use fixed_lift::FixedLift;
pub use full_multigrid::start_cold;
pub use newton::{Newton, gmres_for};
pub use step::Step;
pub use system::System;

/// A method of taking steps in pseudo-time.
pub enum Stepper {
    Newton(Box<Newton>),
    Fas(Fas),
}

impl Stepper {
    /// Also gives the system on the first of `levels`, at the free stream. Collective.
    pub fn new(
        context: &Context,
        problem: &Problem,
        levels: &[Arc<Level>],
        dual: &DualMesh,
    ) -> (Self, System) {
        match problem.method {
            Method::Newton => {
                let system = System::new(context, problem, levels, dual);
                (Self::Newton(Box::new(Newton::new(&system))), system)
            }
            Method::Fas => {
                let system = System::new(context, problem, &levels[..1], dual);
                (Self::Fas(Fas::new(context, problem, levels, dual)), system)
            }
        }
    }

    /// One step towards a residual of `target`. A rejected step leaves the state as it was.
    pub fn step(&mut self, system: &mut System, target: f64) -> Step {
        match self {
            Self::Newton(newton) => newton.step(system, target),
            Self::Fas(fas) => fas.step(system),
        }
    }
}
