//! What the turbulence models make of the gradients, before the fluxes and sources need it.

use edgewind_partition::Graph;

use crate::metrics::Metrics;
use crate::pass::{Arrays, Pass};
use edgewind_numerics::number::{Dual, Isa, Kernel, Lanes, MAX_LANES, Real, Scalar};
use edgewind_physics::turbulence::{TurbulenceModel, VelocityDerivatives};
use edgewind_physics::{State, Stencil};

/// Each vertex's [`TurbulenceModel::closure`].
pub struct Close<'a, M, P: Pass, const D: usize, const K: usize> {
    pub model: &'a M,
    pub metrics: &'a Metrics<P::Scalar, D>,
    pub states: [&'a [State<P::Scalar, D, K>]; 2],
    /// These two start at vertex `first`.
    pub stencils: &'a mut [Stencil<P::Scalar, D, K>],
    pub base_stencils: &'a [Stencil<P::Scalar, D, K>],
    pub first: usize,
}

impl<M: TurbulenceModel<K>, P: Pass, const D: usize, const K: usize> Kernel
    for Close<'_, M, P, D, K>
{
    #[inline(always)]
    fn run<S: Isa>(self) {
        let (width, count) = (P::Lanes::<S>::WIDTH, self.stencils.len());
        let model = *self.model;
        let mut split = [[P::Scalar::zero(); K]; MAX_LANES];
        for start in (0..count).step_by(width) {
            let packet = P::Lanes::<S>::packet(self.first + start, self.first + count);
            let local = P::Lanes::<S>::packet(start, count);
            let (_, place) = self.metrics.gather_vertices::<P::Lanes<S>>(&packet);
            let state: State<P::Number<S>, D, K> =
                P::gather::<S, _, State<P::Lanes<S>, D, K>, _>(self.states, &packet);
            let stencils = [&*self.stencils, self.base_stencils];
            let stencil: Stencil<P::Number<S>, D, K> =
                P::gather::<S, _, Stencil<P::Lanes<S>, D, K>, _>(stencils, &local);
            let closure = model.closure(&state, &stencil.gradient, place);
            P::split::<S, _, [P::Lanes<S>; K], _>(&closure, &mut split);
            for (stencil, closure) in self.stencils[start..].iter_mut().zip(&split[..width]) {
                stencil.closure = *closure;
            }
        }
    }
}

/// Each vertex's [`TurbulenceModel::curvature_closure`], which needs the neighbours' gradients.
pub fn close_by_curvature<T: Scalar, const D: usize, const K: usize>(
    graph: &Graph,
    closure: impl Fn(&VelocityDerivatives<D>) -> [Dual<f64>; K],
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
        let (gradient, mut convected) = (gradient_at(vertex), [[Dual::zero(); D]; D]);
        let mut laplacian = [Dual::zero(); D];
        let weights = &arrays.metrics.weights[graph.entries(vertex)];
        for (&neighbour, weight) in graph.neighbours(vertex).iter().zip(weights) {
            let along =
                edgewind_numerics::number::dot_constant(velocity, weight.gradient.map(Into::into));
            let other = gradient_at(neighbour as usize);
            for j in 0..D {
                for i in 0..D {
                    let jump = other[j][i] - gradient[j][i];
                    convected[j][i] += along * jump;
                    laplacian[i] += jump.times(weight.gradient[j].into());
                }
            }
        }
        let wanted = |x: Dual<f64>| T::of(if is_derivative { x.tangent } else { x.value });
        arrays.stencils[vertex].closure = closure(&VelocityDerivatives {
            gradient,
            convected,
            laplacian,
        })
        .map(wanted);
    }
}
