//! Full multigrid as a first guess: each agglomerated level is solved roughly, and starts the next
//! finer one.

use std::sync::Arc;

use edgewind_discretisation::DualMesh;
use edgewind_numerics::Context;
use edgewind_partition::Level;
use edgewind_physics::{FluxScheme, Scheme};

use super::{Newton, System};
use crate::Problem;
use crate::layer::Layer;

struct Guess {
    state: Vec<f64>,
    alpha: f64,
    cfl: f64,
}

/// Gives `system`, which is at the free stream on the first of `levels`, a first guess. It keeps
/// the free stream if the mesh is too small, or the guess has diverged. Collective.
pub fn start_cold(
    system: &mut System,
    problem: &Problem,
    levels: &[Arc<Level>],
    dual: &DualMesh,
    must_stop: &mut dyn FnMut() -> bool,
) {
    let mut coarse = problem.on_agglomerates();
    coarse.flow.scheme.dissipation = problem.tuning.start.dissipation;
    coarse.tuning.linear.most_iterations = problem.tuning.start.most_iterations;
    let guess = first_guess(
        &system.space.context,
        &coarse,
        levels,
        (dual, system.layer()),
        must_stop,
    );
    take_over(system, guess, problem);
    system.force_turbulence(problem, problem.tuning.transition.first);
}

impl Problem {
    /// With the matrix flux, and without what needs a regular mesh.
    pub(super) fn on_agglomerates(&self) -> Self {
        let mut coarse = self.clone();
        coarse.flow.scheme.flux = FluxScheme::Matrix;
        if let Some(turbulence) = &mut coarse.flow.turbulence {
            turbulence.name = turbulence.name.without_curvature_correction();
        }
        coarse
    }
}

/// A guess for the first of `levels`, from the others.
fn first_guess(
    context: &Context,
    problem: &Problem,
    levels: &[Arc<Level>],
    (dual, layer): (&DualMesh, Option<&Layer>),
    must_stop: &mut dyn FnMut() -> bool,
) -> Option<Guess> {
    let (fine, levels, tuning) = (&levels[0], &levels[1..], &problem.tuning);
    let vertices = levels.first()?.total();
    if vertices < tuning.start.fewest_vertices {
        return None;
    }
    let dual = dual.coarsen(fine, &levels[0]);
    let layer = layer.map(|layer| layer.coarsened(fine, &levels[0]));
    let guess = first_guess(context, problem, levels, (&dual, layer.as_ref()), must_stop);

    let mut system = System::new(context, problem, levels, &dual);
    // Agglomerates are too rough to predict transition.
    system.force_turbulence(problem, 1.0);
    let is_coarsest = guess.is_none();
    let mut effort = Effort {
        newton: Newton::new(&system),
        must_stop,
        solved: take_over(&mut system, guess, problem),
        steps: 0,
        iterations: 0,
    };
    if is_coarsest {
        // Strong shocks form and find their places best with the most dissipative flux.
        let first_order = Scheme {
            flux: FluxScheme::Scalar,
            first_order: true,
            cutoff_mach: None,
            ..problem.flow.scheme
        };
        // Its lift is far too low, and would turn the stream up to the stall.
        let lift = system.fixed_lift();
        system.set_fixed_lift(None);
        system.change(|_, equations| equations.set_scheme(first_order));
        effort.settle(&mut system, tuning.start.first_order_reduction, 0.0);
        system.change(|_, equations| equations.set_scheme(problem.flow.scheme));
        system.set_fixed_lift(lift);
        system.cfl = system.cfl.min(tuning.start.second_order_cfl);
    }
    system.couple(layer);
    effort.settle(
        &mut system,
        tuning.start.reduction,
        tuning.start.small_change,
    );
    log::info!(
        "start on {vertices:>8} agglomerates: {} steps, {} linear iterations, residual {:.1e}",
        effort.steps,
        effort.iterations,
        system.residual()
    );
    (!system.has_diverged()).then(|| Guess {
        state: system.space.prolong(system.state(), fine),
        alpha: system.alpha(),
        cfl: system.cfl.clamp(tuning.cfl.cold, tuning.start.handed_cfl),
    })
}

/// Gives `system` the `guess`, at an angle that is a stride nearer to the problem's. Returns the
/// guess's own angle. Collective.
fn take_over(system: &mut System, guess: Option<Guess>, problem: &Problem) -> f64 {
    let solved = guess.map_or(
        0.0,
        |Guess {
             mut state,
             alpha,
             cfl,
         }| {
            keep_turbulent(system, &mut state);
            system.start_from(&state, alpha, cfl);
            alpha
        },
    );
    let alpha = problem
        .tuning
        .ramp
        .next(solved, problem.fixed_alpha().unwrap_or(system.alpha()));
    if alpha != system.alpha() {
        system.turn_to(alpha);
    }
    solved
}

/// Raises the nu-tilde of a `guess` to the free stream's, at which `system` still is. Agglomerates leave
/// it near zero round a stagnation point.
fn keep_turbulent(system: &System, guess: &mut [f64]) {
    let width = system.space.width;
    for k in system.unknowns_with_a_false_root() {
        for (own, free) in guess.chunks_mut(width).zip(system.state().chunks(width)) {
            own[k] = own[k].max(free[k]);
        }
    }
}

/// The mean change of the velocity since the state was `old`, over the free stream's speed. Collective.
fn mean_change(system: &System, old: &[f64]) -> f64 {
    let space = &system.space;
    let change = |(old, new): (&[f64], &[f64])| {
        let squares = (1..=space.dimension).map(|k| (new[k] - old[k]).powi(2));
        squares.sum::<f64>().sqrt()
    };
    let pairs = old
        .chunks(space.width)
        .zip(system.state().chunks(space.width));
    let [sum] = space.context.comm.sum([pairs.map(change).sum()]);
    sum / (space.level.total() * system.equations().stream().mach)
}

/// The work on one level.
struct Effort<'a> {
    newton: Newton,
    must_stop: &'a mut dyn FnMut() -> bool,
    /// The coarser level's angle.
    solved: f64,
    steps: usize,
    iterations: usize,
}

impl Effort<'_> {
    fn settle(&mut self, system: &mut System, reduction: f64, small_change: f64) {
        let (tuning, first) = (system.tuning.start, system.residual());
        let (mut best, mut stalled, mut old) = (f64::INFINITY, 0, system.state().to_vec());
        for _ in 0..tuning.most_steps {
            if system.has_diverged() || (self.must_stop)() {
                return;
            }
            old.copy_from_slice(system.state());
            let step = self.newton.step(system, 0.0);
            log::debug!("residual {:.2e} after {step:.2?}", system.residual());
            self.steps += 1;
            self.iterations += step.linear_iterations;
            // A coarse level may stall below a lift that the mesh itself can reach.
            if system.tuning.ramp.next(self.solved, system.alpha()) != system.alpha() {
                system.set_fixed_lift(None);
            }
            stalled += step.linear_iterations;
            if system.residual() < tuning.progress * best {
                (best, stalled) = (system.residual(), 0);
            }
            let is_solved =
                system.residual() <= reduction * first && system.cfl >= tuning.settled_cfl;
            let is_at_rest = step.cfl >= tuning.rough_cfl
                && system.residual() < tuning.rough_reduction * first
                && mean_change(system, &old) < step.length * small_change;
            if is_solved || is_at_rest || stalled > tuning.patience {
                return;
            }
        }
    }
}
