//! A first guess from the agglomerated levels: each is solved roughly and starts the next finer.

use edgewind_partition::{Level, World};

use super::{COLD_CFL, Iterate, Newton, WARM_CFL, next_alpha};
use crate::geometry::DualMesh;
use crate::physics::{FluxScheme, Model, State};
use crate::residual::{Equations, Problem};

/// A level with fewer vertices says nothing about the flow.
const FEWEST_VERTICES: f64 = 500.0;
/// Agglomerates are irregular, and take the central flux with this much dissipation.
const DISSIPATION: f64 = 1.0 / 16.0;
/// A level is done when its residual has fallen this far and its CFL number has risen this high.
const REDUCTION: f64 = 1e-3;
const SETTLED_CFL: f64 = 1e4;
const MOST_STEPS: usize = 30;
/// Agglomerates may have no steady solution, and then drift from a good guess. So a level ends
/// after so many linear iterations in which its least residual has not fallen to this share.
const PATIENCE: usize = 80;
const PROGRESS: f64 = 0.8;

/// The coarsest level begins at first order, and goes on at second with this CFL number.
const FIRST_ORDER_REDUCTION: f64 = 1e-2;
const SECOND_ORDER_CFL: f64 = 100.0;

pub struct Guess<const D: usize, const K: usize> {
    iterate: Iterate<D, K>,
    cfl: f64,
}

/// A first guess on the first of `levels`. Nothing if the mesh is too small, or the guess has
/// diverged. Collective.
pub fn first_guess<const D: usize, const F: usize, const K: usize>(
    problem: &Problem,
    levels: &[Level],
    dual: &DualMesh<D>,
    must_stop: &dyn Fn() -> bool,
) -> Option<Guess<D, K>> {
    let (fine, levels) = (&levels[0], &levels[1..]);
    let [vertices] = World::get().sum([levels.first().map_or(0, Level::owned) as f64]);
    if vertices < FEWEST_VERTICES {
        return None;
    }
    let dual = dual.coarsen(fine, &levels[0]);
    let guess = first_guess::<D, F, K>(problem, levels, &dual, must_stop);

    let mut central = problem.clone();
    (central.model.flux, central.model.dissipation) = (FluxScheme::Matrix, DISSIPATION);
    // The strain's derivative is mostly noise on agglomerates.
    central.model.turbulence.model.rc = false;
    let mut newton = Newton::<D, F, K>::new(Equations::new(&central, &levels[0], &dual), levels);
    let (is_coarsest, solved) = (
        guess.is_none(),
        guess.as_ref().map_or(0.0, |guess| guess.iterate.alpha),
    );
    take_over(&mut newton, guess, problem.fixed_alpha());
    let mut effort = Effort {
        must_stop,
        solved,
        steps: 0,
        iterations: 0,
    };
    if is_coarsest {
        // Strong shocks form and find their places best with the most dissipative flux.
        let model = &mut newton.equations.model;
        (model.first_order, model.flux, model.low_mach) = (true, FluxScheme::Scalar, false);
        effort.settle(&mut newton, FIRST_ORDER_REDUCTION);
        let direction = newton.equations.model.direction;
        newton.equations.model = Model {
            direction,
            ..central.model
        };
        newton.cfl = newton.cfl.min(SECOND_ORDER_CFL);
    }
    effort.settle(&mut newton, REDUCTION);
    let (
        Effort {
            steps, iterations, ..
        },
        residual,
    ) = (effort, newton.residual());
    log::info!(
        "start on {vertices:>8} agglomerates: {steps} steps, {iterations} linear iterations, residual {residual:.1e}"
    );
    (!newton.has_diverged()).then(|| Guess {
        iterate: Iterate {
            state: interpolate(fine, &levels[0].values_to_formed(newton.now.state)),
            alpha: newton.now.alpha,
        },
        cfl: newton.cfl.clamp(COLD_CFL, WARM_CFL),
    })
}

/// Gives `newton` the `guess`, at an angle that is a stride nearer to `goal`. Collective.
pub(super) fn take_over<const D: usize, const F: usize, const K: usize>(
    newton: &mut Newton<D, F, K>,
    guess: Option<Guess<D, K>>,
    goal: Option<f64>,
) {
    let solved = guess.map_or(0.0, |Guess { iterate, cfl }| {
        newton.start_from(&iterate.state, iterate.alpha, cfl);
        iterate.alpha
    });
    let alpha = next_alpha(solved, goal.unwrap_or(newton.now.alpha));
    if alpha != newton.now.alpha {
        newton.turn_to(alpha);
    }
}

/// The work on one level.
struct Effort<'a> {
    must_stop: &'a dyn Fn() -> bool,
    /// The coarser level's angle.
    solved: f64,
    steps: usize,
    iterations: usize,
}

impl Effort<'_> {
    fn settle<const D: usize, const F: usize, const K: usize>(
        &mut self,
        newton: &mut Newton<D, F, K>,
        reduction: f64,
    ) {
        newton.refresh();
        let target = reduction * newton.residual();
        let (mut best, mut stalled) = (f64::INFINITY, 0);
        for _ in 0..MOST_STEPS {
            if newton.has_diverged() || (self.must_stop)() {
                return;
            }
            let step = newton.step(0.0);
            log::debug!("residual {:.2e} after {step:.2?}", newton.residual());
            (self.steps, self.iterations) =
                (self.steps + 1, self.iterations + step.linear_iterations);
            // A coarse level may stall below a lift that the mesh itself can reach.
            if next_alpha(self.solved, newton.now.alpha) != newton.now.alpha {
                newton.equations.fixed_lift = None;
                newton.refresh();
            }
            stalled += step.linear_iterations;
            if newton.residual() < PROGRESS * best {
                (best, stalled) = (newton.residual(), 0);
            }
            if stalled > PATIENCE || newton.residual() <= target && newton.cfl >= SETTLED_CFL {
                return;
            }
        }
    }
}

/// Each vertex takes its agglomerate's value, moved a quarter of the way to each neighbouring
/// agglomerate's. That is linear interpolation where the agglomerates are regular.
pub(super) fn interpolate<const D: usize, const K: usize>(
    fine: &Level,
    coarse: &[State<f64, D, K>],
) -> Vec<State<f64, D, K>> {
    let inherited = |vertex: usize| coarse[fine.parent[vertex] as usize];
    let mut state: Vec<_> = (0..fine.owned()).map(inherited).collect();
    for (vertex, value) in state.iter_mut().enumerate() {
        let neighbours = fine.graph.neighbours(vertex);
        let weight = 0.25 * ((2 * D) as f64 / neighbours.len() as f64).min(1.0);
        for &neighbour in neighbours {
            *value = *value + (inherited(neighbour as usize) - inherited(vertex)) * weight;
        }
    }
    state
}
