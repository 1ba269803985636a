//! A first guess from the agglomerated levels: each is solved roughly and starts the next finer.

use edgewind_partition::{Level, World};

use super::{COLD_CFL, Iterate, Newton, WARM_CFL};
use crate::geometry::DualMesh;
use crate::physics::{FluxScheme, State};
use crate::residual::{Equations, Problem};

/// A level with fewer vertices says nothing about the flow.
const FEWEST_VERTICES: f64 = 500.0;
/// Agglomerates are irregular, and take the central flux with this much dissipation.
const DISSIPATION: f64 = 1.0 / 16.0;
/// A level is done when its residual has fallen this far and its CFL number has risen this high.
const REDUCTION: f64 = 1e-3;
const SETTLED_CFL: f64 = 1e4;
const MOST_STEPS: usize = 30;

/// A first guess on the first of `levels`, and the CFL number to go on with. Nothing if the mesh
/// is too small, or the guess has diverged. Collective.
pub fn first_guess<const D: usize, const F: usize, const K: usize>(
    problem: &Problem,
    levels: &[Level],
    dual: &DualMesh<D>,
    must_stop: &dyn Fn() -> bool,
) -> Option<(Iterate<D, K>, f64)> {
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
    if let Some((guess, cfl)) = guess {
        newton.start_from(&guess.state, guess.alpha, cfl);
    }
    let (mut steps, mut iterations, target) = (0, 0, REDUCTION * newton.residual());
    while steps < MOST_STEPS && !newton.has_diverged() && !must_stop() {
        let step = newton.step(0.0);
        log::debug!("residual {:.2e} after {step:.2?}", newton.residual());
        iterations += step.linear_iterations;
        steps += 1;
        if newton.residual() <= target && newton.cfl >= SETTLED_CFL {
            break;
        }
    }
    let residual = newton.residual();
    log::info!(
        "start on {vertices:>8} agglomerates: {steps} steps, {iterations} linear iterations, residual {residual:.1e}"
    );
    (!newton.has_diverged()).then(|| {
        let state = interpolate(fine, &levels[0].values_to_formed(newton.now.state));
        let alpha = newton.now.alpha;
        (
            Iterate { state, alpha },
            newton.cfl.clamp(COLD_CFL, WARM_CFL),
        )
    })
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
