//! The Newton-Krylov method with pseudo-time continuation and a line search.

use edgewind_discretisation::{Damping, PseudoTime};
use edgewind_numerics::linear::{Bordered, Gmres, Outcome};
use edgewind_numerics::memory::discard;

use super::fixed_lift::{AlphaRow, Jacobian};
use super::line_search::NonMonotoneLineSearch;
use super::local_cfl::LocalCflLimiter;
use super::system::Iterate;
use super::update::advance;
use super::{Step, System};

pub struct Newton {
    /// Made for the first step, and after [`Self::release_basis`].
    gmres: Option<Gmres>,
    alpha_row: AlphaRow,
    /// The unknowns before the step, and before a correction.
    origin: Iterate,
    uncorrected: Iterate,
    /// The right-hand side of a linear solve, which its solution replaces.
    linear: Bordered,
    line_search: NonMonotoneLineSearch,
    local_cfl: Option<LocalCflLimiter>,
    /// Whether this rank has local pseudo-time steps in the present step.
    has_local_steps: bool,
    /// [`System::drift`], with the present step's updates.
    drift: f64,
    damping: Damping,
    /// The next step's, unless less will reach the target.
    linear_tolerance: f64,
    /// Whether the linear solves and the residuals take turns in memory.
    is_frugal: bool,
}

impl Newton {
    /// Collective.
    pub fn new(system: &System) -> Self {
        let room = || Iterate {
            state: vec![0.0; system.space.with_ghosts()],
            alpha: 0.0,
        };
        let [most_owned] = system
            .space
            .context
            .comm
            .max([system.space.level.owned() as f64]);
        Self {
            is_frugal: most_owned as usize > system.tuning.linear.frugal_vertices,
            gmres: None,
            alpha_row: AlphaRow::default(),
            origin: room(),
            uncorrected: room(),
            linear: Bordered {
                values: vec![0.0; system.space.owned()],
                extra: 0.0,
            },
            line_search: NonMonotoneLineSearch::default(),
            local_cfl: (!system.equations().variables().is_empty())
                .then(|| LocalCflLimiter::new(&system.space)),
            has_local_steps: false,
            linear_tolerance: system.tuning.linear.tolerance,
            drift: f64::INFINITY,
            damping: system
                .tuning
                .linear
                .lightened(system.damping(), system.space.dimension),
        }
    }

    /// Gives the Krylov vectors' memory back, until the next step.
    pub fn release_basis(&mut self) {
        self.gmres = None;
    }

    /// One step towards a residual of `target`. A rejected step leaves the state as it was.
    pub fn step(&mut self, system: &mut System, target: f64) -> Step {
        let (tuning, before, cfl) = (system.tuning, system.norm(), system.cfl);
        let aim = tuning.linear.last_step_aim;
        let linear_tolerance = (aim * target / system.residual()).clamp(self.linear_tolerance, aim);
        let pseudo_time = match &mut self.local_cfl {
            Some(limiter) => limiter.pseudo_time(&tuning, cfl),
            None => PseudoTime::uniform(cfl),
        };
        let is_steady = cfl >= tuning.cfl.felt;
        self.has_local_steps = !pseudo_time.local.is_empty();
        system.linearise(pseudo_time);
        system.space.narrow(system.rows(), &mut self.linear.values);
        self.linear.extra = system.lift_row();
        if self.is_frugal {
            system.discard_rows();
            discard(&mut self.origin.state);
            discard(&mut self.uncorrected.state);
        }
        self.drift = system.drift;
        if !(is_steady && self.drift < tuning.linear.most_drift) {
            system.update_preconditioner(self.damping);
            self.drift = 0.0;
        }
        if self.is_frugal {
            system.linearised().discard_assembly();
        }
        self.alpha_row.linearise(system);

        let outcome = self.solve(system, before, linear_tolerance, usize::MAX);
        system.space.copy(system.iterate(), &mut self.origin);
        let mut step = Step {
            cfl,
            linear_iterations: outcome.iterations,
            linear_reduction: outcome.reduction,
            linear_tolerance,
            ..Step::default()
        };
        if outcome.reduction < tuning.linear.useless {
            step.is_altered = self.apply_solution(system, before);
            self.search_line(system, &mut step, before);
        }
        if step.length == 0.0 {
            system.change(|iterate, _| std::mem::swap(iterate, &mut self.origin));
        }
        if step.is_poorly_solved(&tuning) {
            tuning.linear.raise(&mut self.damping);
        } else if is_steady && step.is_clean() && step.growth < tuning.local_cfl.poor_growth {
            system.drift = self.drift;
        }
        self.line_search.record(&tuning.line_search, &step, before);
        system.cfl = step.next_cfl(&tuning);
        self.linear_tolerance = step.next_linear_tolerance(&tuning);
        step
    }

    /// Backtracks from the full update, and sets the step's length if any trial is accepted.
    fn search_line(&mut self, system: &mut System, step: &mut Step, before: f64) {
        let tuning = system.tuning;
        for length in (0..=tuning.line_search.halvings).map(|halvings| 0.5_f64.powi(halvings)) {
            if length < 1.0 {
                system.change(|trial, _| {
                    for (trial, origin) in trial.state.iter_mut().zip(&self.origin.state) {
                        *trial = 0.5 * (*trial + origin);
                    }
                    trial.alpha = trial.alpha.midpoint(self.origin.alpha);
                });
            }
            step.growth = self.unsteady_residual(system) / before;
            if let (Some(limiter), 1.0) = (&mut self.local_cfl, length) {
                let norms = [before, step.growth * before];
                step.is_held_locally = limiter.learn(
                    &tuning.local_cfl,
                    &system.space,
                    [&self.origin.state, system.state()],
                    &self.linear.values,
                    norms,
                    step.cfl,
                );
            }
            if length >= 0.5 {
                let promised = tuning.line_search.expected_miss * step.linear_reduction;
                self.correct(
                    system,
                    step,
                    before,
                    (1.0 - 0.5 * length).max(promised).min(1.0),
                );
            }
            if self
                .line_search
                .accepts(&tuning.line_search, before, step.growth)
            {
                step.length = length;
                return;
            }
        }
    }

    /// Corrects the trial while the residual's growth is above what was `expected`.
    fn correct(&mut self, system: &mut System, step: &mut Step, before: f64, expected: f64) {
        let tuning = system.tuning.line_search;
        for _ in 0..tuning.corrections {
            if !(expected..tuning.hopeless_growth).contains(&step.growth) {
                return;
            }
            system.space.copy(system.iterate(), &mut self.uncorrected);
            if self.is_frugal {
                system.discard_rows();
            }
            let norm = step.growth * before;
            let outcome = self.solve(
                system,
                norm,
                tuning.correction_tolerance,
                tuning.correction_iterations,
            );
            self.apply_solution(system, norm);
            step.linear_iterations += outcome.iterations;
            step.is_altered = true;
            let growth = self.unsteady_residual(system) / before;
            if growth < step.growth {
                step.growth = growth;
            } else {
                return system.change(|trial, _| std::mem::swap(trial, &mut self.uncorrected));
            }
        }
    }

    /// Solves for the right-hand side in `linear`, whose length is `norm`.
    fn solve(&mut self, system: &mut System, norm: f64, tolerance: f64, most: usize) -> Outcome {
        let vectors = system.tuning.linear.most_iterations;
        let gmres = self.gmres.get_or_insert_with(|| gmres_for(system, vectors));
        let mut jacobian = Jacobian {
            system,
            alpha_row: &self.alpha_row,
        };
        let outcome = gmres.solve(&mut jacobian, &mut self.linear, norm, tolerance, most);
        if self.is_frugal {
            gmres.discard_basis();
            system.linearised().discard_linear_workspace();
        }
        outcome
    }

    /// Moves the unknowns by the solution for a right-hand side of length `norm`, and says whether
    /// the update was limited anywhere.
    fn apply_solution(&mut self, system: &mut System, norm: f64) -> bool {
        let (space, tuning, update) = (system.space.clone(), system.tuning, &self.linear);
        let factor = norm.min(tuning.lift.most_turn / update.extra.abs());
        let moved = system.change(|trial, equations| {
            trial.alpha -= factor * update.extra;
            advance(
                &space,
                &tuning.update,
                equations,
                &mut trial.state,
                &update.values,
                -factor,
            )
        });
        // A pseudo-time term on any rank makes the preconditioner unfit for the next step.
        let [is_limited, distance] = space.context.comm.max([
            f64::from(moved.is_limited || factor < norm),
            if self.has_local_steps {
                f64::INFINITY
            } else {
                moved.distance
            },
        ]);
        self.drift += distance;
        is_limited > 0.0
    }

    /// Puts the trial's residual, with its pseudo-time term, in `linear`, and returns its norm.
    fn unsteady_residual(&mut self, system: &mut System) -> f64 {
        self.linear.extra =
            system.lift_row() + self.alpha_row.inertia * (system.alpha() - self.origin.alpha);
        (system.unsteady_residual(&self.origin, &mut self.linear.values)).hypot(self.linear.extra)
    }
}

/// Collective.
pub fn gmres_for(System { space, .. }: &System, vectors: usize) -> Gmres {
    let starts = (space.level.block_starts.iter()).map(|&start| start * space.width as u32);
    Gmres::new(
        &space.context,
        starts.collect(),
        space.with_ghosts(),
        vectors,
    )
}
