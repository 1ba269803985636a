//! What the turbulence models make of the gradients, before the fluxes and sources need it.

use edgewind_partition::Graph;

use super::interior::Arrays;
use super::metrics::Vertex;
use super::pass::Pass;
use crate::number::{Dual, Isa, Kernel, Lanes, MAX_LANES, Real, Scalar};
use crate::physics::{Model, State, Stencil, rotation_function};

/// SST's blending function and time scale.
pub struct Close<'a, P: Pass, const D: usize, const K: usize> {
    pub model: &'a Model,
    pub vertices: &'a [Vertex<P::Scalar>],
    pub states: [&'a [State<P::Scalar, D, K>]; 2],
    /// These two start at vertex `first`.
    pub stencils: &'a mut [Stencil<P::Scalar, D, K>],
    pub base_stencils: &'a [Stencil<P::Scalar, D, K>],
    pub first: usize,
}

impl<P: Pass, const D: usize, const K: usize> Kernel for Close<'_, P, D, K> {
    type Output = ();

    #[inline(always)]
    fn run<S: Isa>(self) {
        let (width, count) = (P::Lanes::<S>::WIDTH, self.stencils.len());
        let (Some(transport), turbulence) = (self.model.transport, self.model.turbulence) else {
            return;
        };
        let mut split = [[P::Scalar::zero(); 2]; MAX_LANES];
        for start in (0..count).step_by(width) {
            let packet = P::Lanes::<S>::packet(self.first + start, self.first + count);
            let local = P::Lanes::<S>::packet(start, count);
            let vertex: Vertex<P::Lanes<S>> = P::Lanes::<S>::gather(self.vertices, &packet);
            let state: State<P::Number<S>, D, K> =
                P::gather::<S, _, State<P::Lanes<S>, D, K>, _>(self.states, &packet);
            let stencils = [&*self.stencils, self.base_stencils];
            let stencil: Stencil<P::Number<S>, D, K> =
                P::gather::<S, _, Stencil<P::Lanes<S>, D, K>, _>(stencils, &local);
            let closure =
                turbulence.sst_closure(&transport, &state, &stencil.gradient, vertex.nearness);
            P::split::<S, _, [P::Lanes<S>; 2], _>(&closure, &mut split);
            for (stencil, closure) in self.stencils[start..].iter_mut().zip(&split[..width]) {
                stencil.closure.copy_from_slice(&closure[..K]);
            }
        }
    }
}

/// SA's rotation function, which needs the neighbours' gradients.
pub fn rotate<T: Scalar, const D: usize, const K: usize>(
    graph: &Graph,
    model: &Model,
    arrays: &mut Arrays<T, D, K>,
) {
    let is_derivative = !arrays.base.is_empty();
    let joined = |own: [T; D], base: Option<[T; D]>| -> [Dual<f64>; D] {
        std::array::from_fn(|k| Dual {
            value: base.unwrap_or(own)[k].into(),
            tangent: base.map_or(0.0, |_| own[k].into()),
        })
    };
    for vertex in 0..graph.rows() {
        let gradient_at = |v: usize| -> [_; D] {
            let (own, base) = (&arrays.stencils[v], arrays.base_stencils.get(v));
            let base = |j: usize| base.map(|base| base.gradient[j].velocity);
            std::array::from_fn(|j| joined(own.gradient[j].velocity, base(j)))
        };
        let base = arrays.base.get(vertex).map(|state| state.velocity);
        let velocity = joined(arrays.states[vertex].velocity, base);
        let (gradient, mut carried) = (gradient_at(vertex), [[Dual::zero(); D]; D]);
        let weights = &arrays.metrics.weights[graph.entries(vertex)];
        for (&neighbour, weight) in graph.neighbours(vertex).iter().zip(weights) {
            let along = crate::number::dot_constant(velocity, weight.gradient.map(Into::into));
            let other = gradient_at(neighbour as usize);
            for j in 0..D {
                (0..D).for_each(|i| carried[j][i] += along * (other[j][i] - gradient[j][i]));
            }
        }
        let fr1 = rotation_function(gradient, carried, model.turbulence.faint_rate);
        let wanted = if is_derivative {
            fr1.tangent
        } else {
            fr1.value
        };
        arrays.stencils[vertex].closure.fill(T::of(wanted));
    }
}
