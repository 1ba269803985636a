//! The residual's kernels, recorded and transposed.

use std::collections::BTreeMap;

use bytemuck::Zeroable;
use edgewind_numerics::number::padded;
use edgewind_numerics::transpose::{Program, Recorder, Symbol, Traced};
use edgewind_physics::turbulence::TurbulenceModel;
use edgewind_physics::{Edge, Flux, Limiter, Side, Spread, State, Stencil, flux_of_moments};

use crate::metrics::Vertex;
use crate::residual::Residual;

/// [`Program::transposing`], or [`Program::by_parameters`] for the cotangents of the metrics.
pub type Direction = fn(&dyn Fn(&mut Recorder)) -> Program;

/// Every program's first two ports are a vertex's state and stencil.
pub struct Programs {
    /// Then come the right vertex's, the edge, its offsets and its moments, and both multipliers.
    pub edge: Program,
    /// Then come the vertex's metrics, its surroundings and its multipliers.
    pub sources: Program,
    /// Then come the metrics, the surroundings, and the stencil's cotangent.
    pub closure: Option<Program>,
    /// For each number of neighbours. Then come each one's state and probe, and the stencil's
    /// cotangent.
    pub limiters: BTreeMap<usize, Program>,
}

fn state<const D: usize, const K: usize>(recorder: &mut Recorder) -> State<Traced, D, K> {
    recorder.variable::<State<Symbol, D, K>, _>()
}

fn side<const D: usize, const K: usize>(recorder: &mut Recorder) -> Side<Traced, D, K> {
    Side {
        state: state(recorder),
        stencil: recorder.variable::<Stencil<Symbol, D, K>, _>(),
    }
}

fn limiter<const D: usize, const K: usize>(
    limiter: Limiter,
    neighbours: usize,
    direction: Direction,
) -> Program {
    direction(&|recorder| {
        let own = side::<D, K>(recorder);
        let (mut differences, mut changes) = (Spread::empty(), Spread::empty());
        for _ in 0..neighbours {
            let (other, probe): (_, [Symbol; 4]) = (state(recorder), recorder.parameter());
            let change = State::along(&own.stencil.gradient, padded(probe));
            limiter.widen(&mut differences, &(other - own.state), probe[3]);
            limiter.widen(&mut changes, &change, probe[3]);
        }
        let mut result = Stencil::zeroed();
        result.set_limiter(&limiter.factors(&changes, &differences));
        recorder.result(&result);
    })
}

impl Programs {
    pub fn new<M: TurbulenceModel<K>, const D: usize, const K: usize>(
        residual: &Residual<M, D, K>,
        direction: Direction,
    ) -> Self {
        let (physics, metrics) = (&residual.physics, &residual.double);
        let (model, graph) = (&physics.turbulence, &residual.level.graph);
        let edge = direction(&|recorder| {
            let (left, right) = (side::<D, K>(recorder), side(recorder));
            let edge: Edge<Symbol, D> = recorder.parameter();
            let offsets = Some(recorder.parameter()).filter(|_| physics.scheme.flux.reconstructs());
            let moments = recorder.parameter();
            let mut fluxes = physics.edge_residuals(&left, &right, &edge, offsets.as_ref());
            if !metrics.moments.is_empty() {
                let flux = flux_of_moments([&left, &right], edge.offset, &moments);
                fluxes = [fluxes[0] + flux, fluxes[1] - flux];
            }
            fluxes.iter().for_each(|flux| recorder.result(flux));
        });
        let sources = direction(&|recorder| {
            let (own, vertex): (_, Vertex<Symbol>) = (side::<D, K>(recorder), recorder.parameter());
            let place = vertex.place(recorder.parameter());
            let sources = Flux::<Traced, D, K> {
                turbulence: model.sources(&own.state, &own.stencil, place),
                ..Flux::zero()
            };
            recorder.result(&sources.scale(-vertex.volume));
        });
        let closure = |recorder: &mut Recorder| {
            let (own, vertex): (_, Vertex<Symbol>) = (side::<D, K>(recorder), recorder.parameter());
            let place = vertex.place(recorder.parameter());
            let mut result = Stencil::<Traced, D, K>::zeroed();
            result.closure = model.closure(&own.state, &own.stencil.gradient, place);
            recorder.result(&result);
        };
        let mut limiters = BTreeMap::new();
        for vertex in (0..graph.rows()).filter(|_| !metrics.probes.is_empty()) {
            let count = graph.entries(vertex).len();
            let record = || limiter::<D, K>(physics.scheme.limiter, count, direction);
            limiters.entry(count).or_insert_with(record);
        }
        Self {
            edge,
            sources,
            closure: model.has_closure().then(|| direction(&closure)),
            limiters,
        }
    }
}
