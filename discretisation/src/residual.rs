//! The residual and its derivative.
//!
//! The residual is computed in double precision. Its derivative in a direction comes from the
//! same kernels, run on dual numbers in single precision.

use std::sync::Arc;

use bytemuck::{Pod, cast_slice, cast_slice_mut, zeroed_vec};
use edgewind_numerics::Context;
use edgewind_numerics::memory::discard;
use edgewind_numerics::number::{converted, norm, parts, parts_mut};
use edgewind_numerics::phases::Phase;
use edgewind_numerics::threads::{Threads, pieces};
use edgewind_partition::Level;
use edgewind_physics::turbulence::TurbulenceModel;
use edgewind_physics::{Flux, Physics, State, Stencil};

use crate::boundaries::Constraint;
use crate::edges::Edges;
use crate::interior::Interior;
use crate::metrics::Metrics;
use crate::pass::{Arrays, Differentiate, Evaluate};
use crate::scale::Scale;
use crate::surroundings::surroundings;
use crate::{Boundaries, DualMesh, Flow, Forcing, PerEquation, PseudoTime};

pub struct Residual<M, const D: usize, const K: usize> {
    pub context: Context,
    pub level: Arc<Level>,
    pub physics: Physics<M>,
    pub edges: Edges,
    pub double: Metrics<f64, D>,
    pub single: Metrics<f32, D>,
    pub boundaries: Boundaries,
    pub scales: Vec<Scale<K>>,
    pub forcing: Forcing,
    /// Of the state whose residual was last taken.
    pub stencils: Vec<Stencil<f64, D, K>>,
    /// Where the equations were last linearised.
    pub base: Vec<State<f32, D, K>>,
    pub base_stencils: Vec<Stencil<f32, D, K>>,
    /// What the [`PseudoTime::local`] steps of that linearisation add to their vertices' inertia.
    pub local_inertia: Vec<(u32, f32)>,
    tangent_stencils: Vec<Stencil<f32, D, K>>,
    /// Room for each block's part of a sum, for each equation.
    partial_sums: Vec<Flux<f64, D, K>>,
}

impl<M: TurbulenceModel<K>, const D: usize, const K: usize> Residual<M, D, K> {
    /// Collective.
    pub fn new(
        context: &Context,
        flow: &Flow,
        model: M,
        level: &Arc<Level>,
        dual: &DualMesh,
    ) -> Self {
        let boundaries = Boundaries::new(&flow.boundaries, &model, &level.graph, dual);
        let edges = Edges::new(level, context.instructions.lanes());
        let rate = |distance| model.typical_rates(distance);
        let (mut double, scales) = Metrics::new(
            &context.threads,
            flow,
            (&rate, M::VARIABLES.map(|one| one.weight)),
            level,
            dual,
            &edges,
            &boundaries,
        );
        if model.reads_surroundings() {
            double.surroundings = surroundings(level, dual, &boundaries, &double.weights);
        }
        let count = level.with_ghosts();
        Self {
            context: context.clone(),
            level: level.clone(),
            physics: Physics {
                stream: flow.stream,
                scheme: flow.scheme,
                turbulence: model,
                has_sharp_nose: boundaries.has_sharp_nose(&flow.stream, level, dual),
            },
            edges,
            single: double.narrowed(),
            double,
            boundaries,
            scales,
            forcing: Forcing::default(),
            stencils: zeroed_vec(count),
            base: zeroed_vec(count),
            base_stencils: zeroed_vec(count),
            local_inertia: Vec::with_capacity(level.owned()),
            tangent_stencils: zeroed_vec(count),
            partial_sums: vec![Flux::zero(); level.blocks().count()],
        }
    }

    pub fn initial_state(&self) -> Vec<State<f64, D, K>> {
        let Physics {
            stream, turbulence, ..
        } = &self.physics;
        let mut states =
            vec![stream.state(turbulence.free_stream_values()); self.level.with_ghosts()];
        for (state, vertex) in states.iter_mut().zip(&self.double.vertices) {
            state.turbulence = turbulence.initial_values(vertex.nearness.sqrt().recip());
        }
        states
    }

    pub fn eddy_viscosities(&self, states: &[State<f64, D, K>]) -> Vec<f64> {
        let Some(transport) = self.physics.stream.transport.filter(|_| K > 0) else {
            return Vec::new();
        };
        let ratio = |(state, stencil): (_, &Stencil<f64, D, K>)| {
            self.physics
                .turbulence
                .eddy_viscosity(state, stencil.closure)
                / transport.free_viscosity
        };
        let owned = &states[..self.level.owned()];
        owned.iter().zip(&self.stencils).map(ratio).collect()
    }

    pub fn evaluate(
        &mut self,
        state: &mut [State<f64, D, K>],
        rows: &mut [Flux<f64, D, K>],
    ) -> PerEquation {
        let _timer = self.context.phases.start(Phase::Residual);
        self.boundaries.constrain(&self.physics.turbulence, state);
        let mut stencils = std::mem::take(&mut self.stencils);
        let arrays = Arrays {
            metrics: &self.double,
            states: state,
            stencils: &mut stencils,
            base: &[],
            base_stencils: &[],
        };
        self.interior().sum::<Evaluate, D, K>(arrays, rows);
        self.stencils = stencils;
        let forcing: &[Flux<f64, D, K>] = cast_slice(&self.forcing.rows);
        for (v, (row, &forcing)) in rows.iter_mut().zip(forcing).enumerate() {
            let content = self.forcing.rate * self.double.vertices[v].volume;
            *row = *row + state[v].conserved() * content - forcing;
        }
        let far = (
            &self.physics.stream,
            self.physics.turbulence.free_stream_values(),
        );
        self.boundaries
            .add_residuals(&self.context.comm, far, state, rows);
        let blocks = pieces(rows, &self.level.block_starts).zip(self.level.blocks());
        self.context.threads.each(
            blocks.zip(&mut self.partial_sums),
            |((rows, block), total)| {
                let mut squares = Flux::zero();
                for (row, scale) in rows.iter_mut().zip(&self.scales[block]) {
                    *row = scale.apply(*row);
                    squares = squares + squared(*row);
                }
                *total = squares;
            },
        );
        self.total()
    }

    pub fn interior(&self) -> Interior<'_, M> {
        Interior {
            context: &self.context,
            level: &self.level,
            physics: &self.physics,
            edges: &self.edges,
            boundaries: &self.boundaries,
        }
    }

    /// Of the partial sums on all ranks.
    fn total(&self) -> PerEquation {
        let local = (self.partial_sums.iter()).fold(Flux::zero(), |sum, &part| sum + part);
        let mut total = PerEquation::default();
        self.context
            .comm
            .sum_into(parts(&local), &mut total[..D + 2 + K]);
        total
    }

    pub fn linearise(&mut self, state: &[State<f64, D, K>], step: PseudoTime) {
        let _timer = self.context.phases.start(Phase::Jacobian);
        let (threads, starts) = (&self.context.threads, &self.level.block_starts);
        fn narrow<Wide: Pod>(
            threads: &Threads,
            wide: &[Wide],
            narrow: &mut [impl Pod],
            starts: &[u32],
        ) {
            let width = size_of::<Wide>() / size_of::<f64>();
            threads.narrow(cast_slice(wide), cast_slice_mut(narrow), starts, width);
        }
        narrow(threads, state, &mut self.base, starts);
        narrow(threads, &self.stencils, &mut self.base_stencils, starts);
        let far = (
            &self.physics.stream,
            self.physics.turbulence.free_stream_values(),
        );
        self.boundaries.linearise(far, state);
        threads.in_blocks(&mut self.single.vertices, starts, |vertices, block| {
            for (vertex, state) in vertices.iter_mut().zip(&self.base[block]) {
                let speed = norm(state.velocity) + state.temperature.sqrt();
                vertex.inertia = vertex.section * speed / step.cfl as f32
                    + vertex.volume * self.forcing.rate as f32;
            }
        });
        let inertia = |&(v, inverse_cfl): &(u32, f32)| {
            (v, inverse_cfl * self.single.vertices[v as usize].section)
        };
        self.local_inertia.clear();
        self.local_inertia.extend(step.local.iter().map(inertia));
    }

    pub fn derivative(&mut self, direction: &mut [State<f32, D, K>], rows: &mut [Flux<f32, D, K>]) {
        let _timer = self.context.phases.start(Phase::Derivative);
        self.boundaries
            .constrain_change(&self.physics.turbulence, &self.base, direction);
        let mut stencils = std::mem::take(&mut self.tangent_stencils);
        let arrays = Arrays {
            metrics: &self.single,
            states: direction,
            stencils: &mut stencils,
            base: &self.base,
            base_stencils: &self.base_stencils,
        };
        self.interior().sum::<Differentiate, D, K>(arrays, rows);
        self.tangent_stencils = stencils;
        for &(v, inertia) in &self.local_inertia {
            (0..K).for_each(|k| {
                rows[v as usize].turbulence[k] += inertia * direction[v as usize].turbulence[k]
            });
        }
        self.boundaries.add_derivatives(&self.base, direction, rows);
        self.context
            .threads
            .in_blocks(rows, &self.level.block_starts, |rows, block| {
                for (row, scale) in rows.iter_mut().zip(&self.scales[block]) {
                    *row = scale.apply(*row);
                }
            });
    }

    /// Frees the room of the forward derivative until it is next taken.
    pub fn discard_tangents(&mut self) {
        discard(&mut self.tangent_stencils);
    }

    /// Only the boundaries' fluxes depend on the angle.
    pub fn derivative_by_alpha(&self, states: &[State<f64, D, K>], rows: &mut [Flux<f32, D, K>]) {
        const NUDGE: f64 = 1e-4;
        let Physics {
            stream, turbulence, ..
        } = &self.physics;
        let [up, down] = [NUDGE, -NUDGE].map(|by| {
            let far = (
                &stream.at(stream.wind.alpha + by),
                turbulence.free_stream_values(),
            );
            self.boundaries.fluxes(far, states)
        });
        rows.fill(Flux::zero());
        for ((vertex, up), (_, down)) in up.zip(down) {
            let slope = converted::<f64, f32, _>(&((up - down) * (0.5 / NUDGE)));
            rows[vertex] = rows[vertex] + self.scales[vertex].apply(slope);
        }
        self.boundaries.drop_fixed::<f32, D>(rows);
    }

    pub fn add_pseudo_time(
        &mut self,
        old: &[State<f64, D, K>],
        new: &[State<f64, D, K>],
        rows: &[Flux<f64, D, K>],
        sums: &mut [Flux<f32, D, K>],
    ) -> f64 {
        let blocks = pieces(sums, &self.level.block_starts).zip(self.level.blocks());
        self.context.threads.each(
            blocks.zip(&mut self.partial_sums),
            |((sums, block), total)| {
                let first = self
                    .local_inertia
                    .partition_point(|local| (local.0 as usize) < block.start);
                let (mut squares, mut locals) =
                    (Flux::zero(), self.local_inertia[first..].iter().peekable());
                let pinned = &self.boundaries.pinned;
                let mut pinned = pinned[pinned.partition_point(|p| p.vertex < block.start)..]
                    .iter()
                    .peekable();
                for (v, narrow) in block.zip(sums) {
                    let vertex = &self.single.vertices[v];
                    let inertia =
                        f64::from(vertex.inertia - vertex.volume * self.forcing.rate as f32);
                    let change = new[v].conserved() - old[v].conserved();
                    let mut term = change * inertia;
                    if let Some(&(_, local)) = locals.next_if(|local| local.0 as usize == v) {
                        (0..K).for_each(|k| {
                            term.turbulence[k] += f64::from(local) * change.turbulence[k]
                        });
                    }
                    if let Some(pinned) = pinned.next_if(|pinned| pinned.vertex == v) {
                        pinned.project::<f64, D>(parts_mut(&mut term));
                    }
                    let sum = rows[v] + self.scales[v].apply(term);
                    squares = squares + squared(sum);
                    *narrow = converted::<f64, f32, _>(&sum);
                }
                *total = squares;
            },
        );
        self.total().iter().sum::<f64>().sqrt()
    }

    /// What a residual, and a derivative, read and write if nothing stays in the cache from the
    /// gradients to the sources, from those to the fluxes, and from those to the scaling.
    pub fn bytes_passed(&self) -> [usize; 2] {
        let (stencils, states) = (
            size_of_val(&self.stencils[..]),
            2 * size_of_val(&self.base[..]),
        );
        let Metrics {
            vertices,
            weights,
            edges,
            muscl_offsets,
            ..
        } = &self.double;
        let metrics = size_of_val(&vertices[..])
            + size_of_val(&weights[..])
            + size_of_val(&edges[..])
            + size_of_val(&muscl_offsets[..]);
        let indices = size_of_val(&self.edges.ends[..]) + 4 * weights.len() + 16 * vertices.len();
        let own = metrics + 3 * stencils + 8 * states;
        [own + indices, own / 2 + stencils + states + indices]
    }
}

fn squared<const D: usize, const K: usize>(mut row: Flux<f64, D, K>) -> Flux<f64, D, K> {
    (parts_mut::<f64, _>(&mut row).iter_mut()).for_each(|part| *part *= *part);
    row
}
