//! Second-order backward differences in time, each step solved in pseudo-time (Swanson and
//! Langer, section 4.2).

use super::{Solver, Step};
use crate::physics::State;

/// A time step gets at most this many steps in pseudo-time.
const MOST_INNER_STEPS: usize = 25;

pub struct Bdf2<const D: usize, const K: usize> {
    /// The owned vertices' state one time step ago, and that step. The first step has none before
    /// it, and so is of first order.
    pub earlier: Vec<State<f64, D, K>>,
    pub last_step: f64,
}

/// How a time step's inner iteration ended.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Inner {
    Converged,
    Unconverged,
    /// The time step was not taken.
    Diverged,
}

impl<const D: usize, const K: usize> Bdf2<D, K> {
    /// Advances by `step`, in the physics' units. The inner iteration ends when the residual has
    /// fallen to the share `reduction`, or to `floor`.
    pub fn advance<const F: usize>(
        &mut self,
        solver: &mut Solver<D, F, K>,
        step: f64,
        [reduction, floor]: [f64; 2],
    ) -> (Inner, Step) {
        let ratio = if self.last_step > 0.0 {
            step / self.last_step
        } else {
            0.0
        };
        let (of_now, of_earlier) = ((1.0 + ratio) / step, -ratio * ratio / (1.0 + ratio) / step);
        let (equations, state) = (&mut solver.newton.equations, &mut solver.newton.now.state);
        let start = state[..self.earlier.len()].to_vec();
        equations.rate = of_now + of_earlier;
        equations.forcing.clear();
        for (vertex, (&now, &earlier)) in start.iter().zip(&self.earlier).enumerate() {
            let known = now.conserved() * of_now + earlier.conserved() * of_earlier;
            equations.forcing.push(known * equations.volume(vertex));
            let guess = now + (now - earlier) * ratio.min(1.0);
            if guess.pressure > 0.5 * now.pressure && guess.temperature > 0.5 * now.temperature {
                state[vertex] = guess;
            }
        }
        solver.newton.refresh();

        let target = floor.max(reduction * solver.newton.residual());
        let mut whole = Step {
            cfl: solver.newton.cfl,
            length: 1.0,
            ..Step::default()
        };
        for _ in 0..MOST_INNER_STEPS {
            if solver.newton.residual() <= target || solver.newton.has_diverged() {
                break;
            }
            whole.linear_iterations += solver.step(target).linear_iterations;
        }
        let newton = &mut solver.newton;
        if newton.has_diverged() {
            newton.start_from(&start, newton.now.alpha, newton.cfl);
            return (Inner::Diverged, whole);
        }
        (self.earlier, self.last_step) = (start, step);
        match newton.residual() <= target {
            true => (Inner::Converged, whole),
            false => (Inner::Unconverged, whole),
        }
    }
}
