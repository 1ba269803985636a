//! Euler flow with an integral boundary layer, coupled by transpiration (Mavriplis, section 2.2).
//!
//! The layer is a function of the flow on the wall, and has no unknowns of its own. So it is a term of the
//! residual, and its linearisation is part of Newton's method and of the adjoint. Every rank marches all of it.

mod march;
mod strips;

use std::sync::Arc;

use bytemuck::{cast_slice, cast_slice_mut, zeroed_vec};
use edgewind_discretisation::Equations;
use edgewind_numerics::Context;
use edgewind_numerics::number::{Real, Scalar, Tape, Taped};
use edgewind_partition::{Communicator, Level};
use edgewind_physics::{Axes, IntegralLayer};

use crate::mesh::Hull;
use crate::{DistributedMesh, Problem};
pub use march::Effect;
use march::Wall;
use strips::Strips;

/// The numbers of a state in 3D, and of an effect. The latter begin with those of a row.
const STATE: usize = 5;
const EFFECT: usize = size_of::<Effect<f64>>() / size_of::<f64>();

/// A boundary layer on the boundaries that `is_on` picks.
#[derive(Clone, Debug)]
pub struct BoundaryLayer {
    pub physics: IntegralLayer,
    pub is_on: Vec<bool>,
}

/// The layer of one level.
pub struct Layer {
    comm: Communicator,
    wall: Arc<Wall>,
    physics: IntegralLayer,
    /// Pairs of an owned vertex and a vertex of the wall that it holds, sorted by the first.
    held: Vec<[usize; 2]>,
    /// The wall's states and their effects at the last evaluation, and the axes then.
    states: Vec<f64>,
    effects: Vec<Effect<f64>>,
    axes: Axes,
    /// At the last linearisation: the effects by the states, and the factors that scale the rows.
    tape: Option<Tape>,
    scales: Vec<f64>,
}

impl Layer {
    /// Nothing unless the `problem` has one. Collective.
    pub fn new(context: &Context, mesh: &DistributedMesh, problem: &Problem) -> Option<Self> {
        let (layer, axes) = (problem.layer.as_ref()?, problem.flow.stream.wind.axes());
        let hull = Hull::broadcast(&context.comm, &mesh.piece.skin, |k| layer.is_on[k]);
        let place = |number: u32| hull.numbers.binary_search(&number).ok();
        let held = (mesh.piece.numbers.iter().enumerate())
            .filter_map(|(vertex, &number)| Some([vertex, place(number)?]));
        let (held, dimension) = (held.collect(), mesh.dimension());
        Some(Self {
            comm: context.comm.clone(),
            physics: layer.physics,
            held,
            wall: Arc::new(Wall {
                strips: Strips::new(&hull.mesh, dimension, axes),
                hull,
                dimension,
            }),
            states: Vec::new(),
            effects: Vec::new(),
            axes,
            tape: None,
            scales: Vec::new(),
        })
    }

    /// The same on the agglomerates of the next level. Collective.
    pub fn coarsened(&self, fine: &Level, coarse: &Level) -> Self {
        let homes =
            coarse.values_to_formed((0..coarse.owned()).map(|v| [self.comm.rank(), v]).collect());
        let mut lists = vec![Vec::new(); self.comm.size()];
        for &[vertex, place] in &self.held {
            let [rank, agglomerate] = homes[fine.parent[vertex] as usize];
            lists[rank].push([agglomerate, place]);
        }
        let mut held = self.comm.all_to_all(lists).concat();
        held.sort_unstable();
        Self {
            comm: self.comm.clone(),
            wall: self.wall.clone(),
            held,
            states: Vec::new(),
            effects: Vec::new(),
            tape: None,
            scales: Vec::new(),
            ..*self
        }
    }

    /// For each number of an owned vertex on the wall: its place in a state or in the rows, and its place among
    /// the wall's numbers, of which a vertex has `width`.
    fn numbers(&self, width: usize) -> impl Iterator<Item = [usize; 2]> {
        let own = self.wall.dimension + 2;
        let solid = move |k: usize| if k + 1 == own { STATE - 1 } else { k };
        (self.held.iter()).flat_map(move |&[vertex, place]| {
            (0..own).map(move |k| [vertex * own + k, place * width + solid(k)])
        })
    }

    /// Gives every rank the whole wall's `values`, with room for `width` a vertex. Collective.
    fn gather(&self, values: &[impl Scalar], width: usize) -> Vec<f64> {
        let [mut own, mut all] = [(); 2].map(|()| vec![0.0; self.wall.hull.numbers.len() * width]);
        self.numbers(width)
            .for_each(|[from, to]| own[to] = values[from].into());
        self.comm.sum_into(&own, &mut all);
        all
    }

    /// Makes the transpiration of this `state` the forcing of the `equations`. Collective.
    pub fn evaluate(&mut self, state: &[f64], owned: usize, equations: &mut dyn Equations) {
        (self.states, self.axes) = (self.gather(state, STATE), equations.stream().wind.axes());
        self.effects = (self.wall).effects(
            &self.physics,
            &self.axes,
            &self.wall.hull.mesh.points,
            cast_slice(&self.states),
        );
        let (rows, effects): (_, &[f64]) =
            (&mut equations.forcing().rows, cast_slice(&self.effects));
        rows.resize(owned, 0.0);
        self.numbers(EFFECT).for_each(|[row, _]| rows[row] = 0.0);
        self.numbers(EFFECT)
            .for_each(|[row, from]| rows[row] += effects[from]);
    }

    /// At the last evaluation, if the owned `vertex` is on the wall.
    pub fn effect(&self, vertex: usize) -> Option<&Effect<f64>> {
        let index = self
            .held
            .binary_search_by_key(&vertex, |pair| pair[0])
            .ok()?;
        Some(&self.effects[self.held[index][1]])
    }

    /// The friction on the whole wall at the last evaluation, along an `axis`.
    pub fn friction(&self, axis: [f64; 3]) -> f64 {
        self.effects
            .iter()
            .map(|effect| edgewind_numerics::number::dot(effect.friction, axis))
            .sum()
    }

    /// Records the effects at the last evaluation, by the states or else by the wall's coordinates.
    fn record(&self, by_states: bool) -> Tape {
        let all: [&[f64]; 2] = [self.wall.hull.mesh.points.as_flattened(), &self.states];
        let fixed = Vec::from_iter(all[usize::from(!by_states)].iter().map(|&x| Taped::of(x)));
        Tape::record(all[usize::from(by_states)], |varied| {
            let (points, states) = if by_states {
                (&fixed[..], varied)
            } else {
                (varied, &fixed[..])
            };
            bytemuck::cast_vec(self.wall.effects::<Taped>(
                &self.physics,
                &self.axes,
                cast_slice(points),
                cast_slice(states),
            ))
        })
    }

    /// About the last evaluation. `scale` turns the rows, or their transposes, into their scaled values.
    pub fn linearise(&mut self, owned: usize, scale: impl FnOnce(&mut [f64])) {
        self.tape = Some(self.record(true));
        self.scales = vec![1.0; owned];
        scale(&mut self.scales);
    }

    fn tape(&self) -> &Tape {
        self.tape
            .as_ref()
            .expect("a product follows a linearisation")
    }

    /// Adds the derivative along a `direction` to the scaled `rows`. Collective.
    pub fn add_derivative(&self, direction: &[f32], rows: &mut [f32]) {
        let changes = self.tape().forward(&self.gather(direction, STATE));
        self.numbers(EFFECT)
            .for_each(|[row, from]| rows[row] -= (self.scales[row] * changes[from]) as f32);
    }

    /// Adds the transposed product with the `multipliers` to the scaled `rows`. Collective.
    pub fn add_transposed<T: Scalar>(&self, multipliers: &[T], rows: &mut [T]) {
        let sums = self.tape().reverse(&self.gather(multipliers, EFFECT));
        self.numbers(STATE)
            .for_each(|[row, from]| rows[row] -= T::of(self.scales[row] * sums[from]));
    }

    /// The weights of the effects in an output. It changes `by_force` of the friction at each point, and
    /// `by_drag` of the drag.
    fn weights(&self, by_force: &dyn Fn([f64; 3]) -> [f64; 3], by_drag: f64) -> Vec<Effect<f64>> {
        let mut weights: Vec<Effect<f64>> = zeroed_vec(self.effects.len());
        for (weight, &point) in weights.iter_mut().zip(&self.wall.hull.mesh.points) {
            (weight.friction, weight.drag) = (by_force(point), by_drag);
        }
        weights
    }

    /// Adds such an output's derivative by the unknowns to the `sums`.
    pub fn add_by_unknowns(
        &self,
        by_force: &dyn Fn([f64; 3]) -> [f64; 3],
        by_drag: f64,
        sums: &mut [f64],
    ) {
        let slopes = self
            .record(true)
            .reverse(cast_slice(&self.weights(by_force, by_drag)));
        self.numbers(STATE)
            .for_each(|[own, from]| sums[own] += slopes[from]);
    }

    /// Adds the derivative by the coordinates of that output plus the rows times their `multipliers`. A wing's strips
    /// are taken to move with its vertices. Collective.
    pub fn add_by_points(
        &self,
        by_force: &dyn Fn([f64; 3]) -> [f64; 3],
        by_drag: f64,
        multipliers: &[f64],
        sums: &mut [[f64; 3]],
    ) {
        let mut weights = self.weights(by_force, by_drag);
        let weights: &mut [f64] = cast_slice_mut(&mut weights);
        (weights.iter_mut().zip(self.gather(multipliers, EFFECT)))
            .for_each(|(weight, x)| *weight -= x);
        let slopes = self.record(false).reverse(weights);
        for &[vertex, place] in &self.held {
            (0..3).for_each(|k| sums[vertex][k] += slopes[3 * place + k]);
        }
    }
}
