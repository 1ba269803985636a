//! One level's Newton-Krylov iteration.

use edgewind_partition::{Level, World};

use super::brakes::Brakes;
use super::control::{COLD_CFL, LEAST_CFL, Leniency, Step};
use super::trim::{Linearised, Trim};
use super::update::advance;
use crate::linear::{Gmres, Outcome};
use crate::memory::discard;
use crate::number::{parts, parts_mut};
use crate::physics::{Flux, State};
use crate::residual::{Equations, Preconditioner, narrow};
use crate::threads::in_blocks;

const LINEAR_TOLERANCE: f64 = 0.2;
const MOST_ITERATIONS: usize = 40;
/// The last step aims this far below the tolerance, and no further.
const LAST_STEP_AIM: f64 = 0.7;
/// A linear solve that leaves more than this gives no direction worth trying.
const USELESS_REDUCTION: f64 = 0.9;
const STEP_LENGTHS: [f64; 5] = [1.0, 0.5, 0.25, 0.125, 0.0625];
/// A correction is a short linear solve with the step's Jacobian. It removes the local errors that
/// nonlinearity leaves, unless the residual has grown beyond hope.
const CORRECTIONS: usize = 2;
const CORRECTION_ITERATIONS: usize = 3;
const CORRECTION_TOLERANCE: f64 = 0.3;
const HOPELESS_GROWTH: f64 = 30.0;

/// On a rank with more vertices, the Krylov basis and the residual's arrays take turns in memory.
/// That costs a little time for fresh pages.
const MANY_VERTICES: usize = if cfg!(test) { 0 } else { 2_000_000 };

/// The most that one update turns the free stream, in degrees.
const MOST_TURN: f64 = 2.0;

/// The unknowns.
#[derive(Clone)]
pub struct Iterate<const D: usize, const K: usize> {
    pub state: Vec<State<f64, D, K>>,
    /// In degrees. It only changes if the lift is fixed.
    pub alpha: f64,
}

impl<const D: usize, const K: usize> Iterate<D, K> {
    pub(super) fn copy_from(&mut self, other: &Self, level: &Level) {
        in_blocks(&mut self.state, &level.block_starts, |state, block| {
            state.copy_from_slice(&other.state[block])
        });
        self.state[level.owned()..].copy_from_slice(&other.state[level.owned()..]);
        self.alpha = other.alpha;
    }
}

pub struct Newton<'a, const D: usize, const F: usize, const K: usize> {
    pub equations: Equations<'a, D, K>,
    pub preconditioner: Preconditioner<'a, F, K>,
    gmres: Gmres,
    trim: Trim<D, K>,
    /// After a change from outside, [`Self::refresh`] must follow.
    pub now: Iterate<D, K>,
    pub(super) trial: Iterate<D, K>,
    /// The trial before a correction.
    pub(super) spare: Iterate<D, K>,
    /// The residual that was last taken, each equation's sum of its squares, and its border.
    pub(super) rows: Vec<Flux<f64, D, K>>,
    squares: Flux<f64, D, K>,
    miss: f64,
    /// The right-hand side of a linear solve, which its solution replaces, and its border.
    pub(super) linear: Vec<Flux<f32, D, K>>,
    border: f64,
    /// The norm of the free stream's residual.
    reference: f64,
    leniency: Leniency,
    brakes: Brakes,
    pub cfl: f64,
}

fn total<const D: usize, const K: usize>(squares: &Flux<f64, D, K>) -> f64 {
    parts::<f64, _>(squares).iter().sum::<f64>().sqrt()
}

impl<'a, const D: usize, const F: usize, const K: usize> Newton<'a, D, F, K> {
    /// Starts from the free stream. `levels` starts with that of the equations. Collective.
    pub fn new(mut equations: Equations<'a, D, K>, levels: &'a [Level]) -> Self {
        let level = equations.level;
        let mut now = Iterate {
            state: equations.free_stream(),
            alpha: equations.wind.alpha,
        };
        let mut rows = vec![Flux::zero(); level.owned()];
        let squares = equations.residual(&mut now.state, &mut rows);
        // Where the free stream solves the problem, its residual is rounding error, and no scale.
        let unit = World::get().sum([level.owned() as f64])[0].sqrt();
        let reference = Some(total(&squares))
            .filter(|&free| free > 1e-12 * unit)
            .unwrap_or(unit);
        let trim = Trim::new(&equations, reference);
        let starts = level
            .block_starts
            .iter()
            .map(|&start| start * (F + K) as u32);
        Self {
            reference,
            squares,
            miss: trim.weight * equations.excess_lift(&now.state),
            trim,
            preconditioner: Preconditioner::new(&equations, levels),
            gmres: Gmres::new(
                starts.collect(),
                level.with_ghosts() * (F + K),
                MOST_ITERATIONS,
                equations.instructions,
            ),
            leniency: Leniency::default(),
            brakes: Brakes::new::<K>(level),
            trial: now.clone(),
            spare: now.clone(),
            linear: vec![Flux::zero(); level.owned()],
            border: 0.0,
            equations,
            now,
            rows,
            cfl: COLD_CFL,
        }
    }

    /// Goes on from the owned vertices' `state`. Collective.
    pub fn start_from(&mut self, state: &[State<f64, D, K>], alpha: f64, cfl: f64) {
        let owned = self.equations.level.owned();
        self.now.state[..owned].copy_from_slice(&state[..owned]);
        (self.now.alpha, self.cfl) = (alpha, cfl);
        self.refresh();
    }

    /// Takes the residual of the unknowns. Collective.
    pub fn refresh(&mut self) {
        self.equations.set_alpha(self.now.alpha);
        self.squares = self.equations.residual(&mut self.now.state, &mut self.rows);
        self.miss = self.trim.weight * self.equations.excess_lift(&self.now.state);
    }

    fn norm(&self) -> f64 {
        total(&self.squares).hypot(self.miss)
    }

    /// The norm of the residual, relative to the free stream's.
    pub fn residual(&self) -> f64 {
        self.norm() / self.reference
    }

    /// Each equation's part of [`Self::residual`].
    pub fn residuals(&self) -> Flux<f64, D, K> {
        let mut residuals = self.squares;
        for part in parts_mut::<f64, _>(&mut residuals) {
            *part = part.sqrt() / self.reference;
        }
        residuals
    }

    pub fn rows(&self) -> &[Flux<f64, D, K>] {
        &self.rows
    }

    /// Gives the Krylov vectors' memory back. No step can be taken after this.
    pub fn release_basis(&mut self) {
        self.gmres = Gmres::new(vec![0], 1, 0, self.equations.instructions);
    }

    fn is_frugal(&self) -> bool {
        self.equations.level.owned() > MANY_VERTICES
    }

    pub fn has_diverged(&self) -> bool {
        self.cfl < LEAST_CFL || !self.residual().is_finite()
    }

    /// One step towards a residual of `target`. A rejected step leaves the state as it was.
    pub fn step(&mut self, target: f64) -> Step {
        let before = self.norm();
        let linear_tolerance =
            (LAST_STEP_AIM * target / self.residual()).clamp(LINEAR_TOLERANCE, LAST_STEP_AIM);
        self.brakes.apply(&mut self.equations, self.cfl);
        self.equations.linearise(&self.now.state, self.cfl);
        self.preconditioner.update(&self.equations);
        (self.trim).linearise(
            &self.equations,
            &mut self.preconditioner,
            &self.now.state,
            self.cfl,
        );
        narrow(
            &self.rows,
            &mut self.linear,
            &self.equations.level.block_starts,
        );
        self.border = self.miss;
        self.trial.copy_from(&self.now, self.equations.level);
        if self.is_frugal() {
            self.equations.discard_stencils();
            discard(&mut self.rows);
            discard(&mut self.spare.state);
        }
        let (outcome, is_limited) = self.improve_trial(before, linear_tolerance, usize::MAX);
        let mut step = Step {
            cfl: self.cfl,
            linear_iterations: outcome.iterations,
            linear_reduction: outcome.reduction,
            linear_tolerance,
            is_altered: is_limited,
            ..Step::default()
        };

        let lengths = STEP_LENGTHS
            .into_iter()
            .filter(|_| outcome.reduction < USELESS_REDUCTION);
        for length in lengths {
            step.growth = self.evaluate_trial() / before;
            if length == 1.0 {
                let norms = [before, step.growth * before];
                step.is_braked =
                    (self.brakes).learn(self.equations.level, &self.linear, norms, self.cfl);
            }
            if length >= 0.5 {
                let expected = (1.0 - 0.5 * length).max(1.2 * outcome.reduction).min(1.0);
                self.correct_trial(&mut step, before, expected);
            }
            if step.growth < self.leniency.most_growth(before) {
                step.length = length;
                break;
            }
            for (trial, &state) in self.trial.state.iter_mut().zip(&self.now.state) {
                *trial = trial.mean(state);
            }
            self.trial.alpha = self.trial.alpha.midpoint(self.now.alpha);
        }
        if step.length > 0.0 {
            std::mem::swap(&mut self.now, &mut self.trial);
        } else {
            self.refresh();
        }
        if step.is_poorly_solved() {
            self.preconditioner.grow_cautious();
        }
        self.leniency.record(&step, before);
        self.cfl = step.next_cfl();
        step
    }

    /// Solves for the right-hand side in `linear`, whose length is `norm`, and moves the trial.
    fn improve_trial(&mut self, norm: f64, tolerance: f64, most: usize) -> (Outcome, bool) {
        let mut operator = Linearised {
            equations: &mut self.equations,
            preconditioner: &mut self.preconditioner,
            trim: &self.trim,
        };
        let x = (bytemuck::cast_slice_mut(&mut self.linear), &mut self.border);
        let outcome = self.gmres.solve(&mut operator, x, norm, tolerance, most);
        if self.is_frugal() {
            self.gmres.discard_basis();
        }
        let factor = norm.min(MOST_TURN / self.border.abs());
        self.trial.alpha -= factor * self.border;
        let (update, mach) = (
            bytemuck::cast_slice(&self.linear),
            self.equations.model.mach,
        );
        let is_limited = advance(
            self.equations.level,
            &mut self.trial.state,
            update,
            -factor,
            mach,
        ) || factor < norm;
        (outcome, World::get().any(is_limited))
    }

    /// Puts the trial's unsteady residual in `linear`, and returns its norm.
    fn evaluate_trial(&mut self) -> f64 {
        std::mem::swap(&mut self.now, &mut self.trial);
        self.refresh();
        std::mem::swap(&mut self.now, &mut self.trial);
        let (now, trial) = (&self.now, &self.trial);
        self.border = self.miss + self.trim.inertia * (trial.alpha - now.alpha);
        let flow =
            (self.equations).unsteady(&now.state, &trial.state, &self.rows, &mut self.linear);
        flow.hypot(self.border)
    }

    /// Corrects the trial while the residual's growth is above what was `expected`.
    fn correct_trial(&mut self, step: &mut Step, before: f64, expected: f64) {
        for _ in 0..CORRECTIONS {
            if !(expected..HOPELESS_GROWTH).contains(&step.growth) {
                return;
            }
            self.spare.copy_from(&self.trial, self.equations.level);
            let (outcome, _) = self.improve_trial(
                step.growth * before,
                CORRECTION_TOLERANCE,
                CORRECTION_ITERATIONS,
            );
            step.linear_iterations += outcome.iterations;
            step.is_altered = true;
            let growth = self.evaluate_trial() / before;
            if growth < step.growth {
                step.growth = growth;
            } else {
                std::mem::swap(&mut self.spare, &mut self.trial);
                self.evaluate_trial();
                return;
            }
        }
    }
}
