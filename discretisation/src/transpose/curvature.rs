//! The transpose of [`close_by_curvature`](crate::closure::close_by_curvature).

use bytemuck::zeroed_vec;
use edgewind_numerics::number::{Dual, Precision, Real, add_scaled, dot};
use edgewind_physics::State;
use edgewind_physics::turbulence::{TurbulenceModel, VelocityDerivatives};

use super::kernels::{Base, Cotangents};
use super::neighbours::{Neighbours, Terms};
use crate::residual::Residual;

/// For each vertex, its closures' derivatives by the velocity's gradient, by that gradient's change along
/// the velocity, and by its change along each axis's own row, whose sum is the Laplacian.
pub struct Curvature<const D: usize, const K: usize>(Vec<[[[[f64; K]; D]; D]; 3]>);

impl<const D: usize, const K: usize> Curvature<D, K> {
    pub fn new<M: TurbulenceModel<K>>(
        residual: &Residual<M, D, K>,
        states: &[State<f64, D, K>],
    ) -> Option<Self> {
        let closure = residual.physics.turbulence.curvature_closure::<D>()?;
        let graph = &residual.level.graph;
        let gradient = |v: usize| residual.stencils[v].gradient.map(|row| row.velocity);
        let slopes = |vertex: usize| {
            let mut parts = [gradient(vertex), [[0.0; D]; D], [[0.0; D]; D]];
            for (entry, &other) in graph.entries(vertex).zip(graph.neighbours(vertex)) {
                let along = dot(
                    states[vertex].velocity,
                    residual.double.weights[entry].gradient,
                );
                for (j, row) in gradient(other as usize).iter().enumerate() {
                    for i in 0..D {
                        let jump = row[i] - parts[0][j][i];
                        parts[1][j][i] += along * jump;
                        parts[2][j][i] += residual.double.weights[entry].gradient[j] * jump;
                    }
                }
            }
            let slope = |part: usize, j: usize, i: usize| {
                let mut moved = parts.map(|tensor| tensor.map(|row| row.map(Dual::of)));
                moved[part][j][i].tangent = 1.0;
                let [gradient, convected, terms] = moved;
                let closures = closure(&VelocityDerivatives {
                    gradient,
                    convected,
                    laplacian: std::array::from_fn(|i| {
                        terms.iter().fold(Dual::zero(), |sum, row| sum + row[i])
                    }),
                });
                closures.map(|closure| closure.tangent)
            };
            [0, 1, 2]
                .map(|part| std::array::from_fn(|j| std::array::from_fn(|i| slope(part, j, i))))
        };
        Some(Self((0..graph.rows()).map(slopes).collect()))
    }

    /// The cotangent of the gradient's weight for an `other` vertex, if the `vertex` has this cotangent
    /// of its `closures`.
    pub fn by_weight(
        &self,
        base: &Base<f64, D, K>,
        closures: [f64; K],
        vertex: usize,
        other: usize,
    ) -> [f64; D] {
        let term = |part: usize, j: usize| {
            let jump = base.stencils[other].gradient[j] - base.stencils[vertex].gradient[j];
            dot(
                jump.velocity,
                self.0[vertex][part][j].map(|slopes| dot(slopes, closures)),
            )
        };
        let by_along: f64 = (0..D).map(|j| term(1, j)).sum();
        std::array::from_fn(|j| by_along * base.states[vertex].velocity[j] + term(2, j))
    }

    /// Passes the closures' cotangents on to the velocities and their gradients. Collective.
    pub fn add_transposed<T: Precision>(
        &self,
        base: &Base<T, D, K>,
        neighbours: &Neighbours,
        sums: &mut Cotangents<T, D, K>,
    ) {
        let (level, weights) = (base.level, &base.metrics.weights);
        let mut room: Vec<State<T, D, 0>> = zeroed_vec(level.with_ghosts());
        for j in 0..D {
            let cotangent = |vertex: usize, part: usize| {
                let closures = sums.stencils[vertex].closure.map(Into::into);
                let weighed = |slopes: [f64; K]| (0..K).map(|k| slopes[k] * closures[k]).sum();
                self.0[vertex][part][j].map(|slopes| T::of(weighed(slopes)))
            };
            let by_jump = |vertex: usize, entry: usize| {
                let along = dot(base.states[vertex].velocity, weights[entry].gradient);
                let mut velocity = cotangent(vertex, 1).map(|x| x * along);
                add_scaled(
                    &mut velocity,
                    weights[entry].gradient[j],
                    cotangent(vertex, 2),
                );
                State {
                    velocity,
                    ..State::zero()
                }
            };
            room.fill(State::zero());
            neighbours.spread(base.context, level, &mut room, Terms::Differences, by_jump);
            level.halo.accumulate(&mut room, |a, b| a + b);
            for (vertex, sum) in room[..level.owned()].iter_mut().enumerate() {
                let ([direct, convected], graph) =
                    ([0, 1].map(|k| cotangent(vertex, k)), &level.graph);
                (0..D).for_each(|i| sum.velocity[i] += direct[i]);
                for (entry, &other) in graph.entries(vertex).zip(graph.neighbours(vertex)) {
                    let [to, from] = [other as usize, vertex].map(|v| base.stencils[v].gradient[j]);
                    let by_along = dot((to - from).velocity, convected);
                    let velocity = &mut sums.states[vertex].velocity;
                    (0..D).for_each(|k| velocity[k] += by_along * weights[entry].gradient[k]);
                }
            }
            for (stencil, sum) in sums.stencils.iter_mut().zip(&room[..level.owned()]) {
                (0..D).for_each(|i| stencil.gradient[j].velocity[i] += sum.velocity[i]);
            }
        }
    }
}
