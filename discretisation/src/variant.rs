//! Compiles the equations for each dimension and turbulence model, and hides which it is.

use std::array::from_fn;
use std::sync::Arc;

use bytemuck::{cast_slice, cast_slice_mut};
use edgewind_numerics::Context;
use edgewind_numerics::memory::discard;
use edgewind_partition::Level;
use edgewind_physics::turbulence::{ModelVisitor, TurbulenceModel, Variable, with_model};
use edgewind_physics::{Flux, FreeStream, Scheme, State};

use crate::preconditioner::Preconditioner;
use crate::residual::Residual;
use crate::scale::Scale;
use crate::transpose::{Transpose, operations};
use crate::{
    Boundaries, ByGeometry, Damping, DualMesh, Equations, Flow, Forcing, KernelBytes, PerEquation,
    PseudoTime,
};

const NOT_TRANSPOSED: &str = "a transposed product follows `linearise_transposed`";

/// The equations on the first of `levels`, whose dual is `dual`. The preconditioner cycles on all
/// of them. Collective.
pub fn equations(
    context: &Context,
    flow: &Flow,
    levels: &[Arc<Level>],
    dual: &DualMesh,
) -> Box<dyn Equations> {
    struct Build<'a>(&'a Context, &'a Flow, &'a [Arc<Level>], &'a DualMesh);
    impl ModelVisitor for Build<'_> {
        type Output = Box<dyn Equations>;
        fn visit<M: TurbulenceModel<K>, const K: usize>(self, model: M) -> Self::Output {
            let Self(context, flow, levels, dual) = self;
            match dual.dimension {
                2 => equations_with::<M, 2, 4, K>(model, context, flow, levels, dual),
                _ => equations_with::<M, 3, 5, K>(model, context, flow, levels, dual),
            }
        }
    }
    with_model(
        flow.turbulence.as_ref(),
        &flow.stream,
        Build(context, flow, levels, dual),
    )
}

/// The same for any `model`, in `D` dimensions and so with `F = D + 2` equations of flow.
pub fn equations_with<M: TurbulenceModel<K>, const D: usize, const F: usize, const K: usize>(
    model: M,
    context: &Context,
    flow: &Flow,
    levels: &[Arc<Level>],
    dual: &DualMesh,
) -> Box<dyn Equations> {
    let residual = Residual::<M, D, K>::new(context, flow, model, &levels[0], dual);
    Box::new(Variant {
        preconditioner: Preconditioner::<F, K>::new(context, &residual.edges, levels),
        variables: M::VARIABLES,
        residual,
        transpose: None,
    })
}

struct Variant<M, const D: usize, const F: usize, const K: usize> {
    residual: Residual<M, D, K>,
    preconditioner: Preconditioner<F, K>,
    variables: [Variable; K],
    transpose: Option<Transpose<D, K>>,
}

impl<M: TurbulenceModel<K>, const D: usize, const F: usize, const K: usize> Equations
    for Variant<M, D, F, K>
{
    fn stream(&self) -> &FreeStream {
        &self.residual.physics.stream
    }

    fn set_alpha(&mut self, alpha: f64) {
        self.residual.physics.stream.wind.alpha = alpha;
    }

    fn set_scheme(&mut self, scheme: Scheme) {
        let old = std::mem::replace(&mut self.residual.physics.scheme, scheme);
        assert_eq!(old.flux.reconstructs(), scheme.flux.reconstructs());
    }

    fn set_least_intermittency(&mut self, least: f64) {
        self.residual
            .physics
            .turbulence
            .set_least_intermittency(least);
    }

    fn variables(&self) -> &[Variable] {
        &self.variables
    }

    fn boundaries(&self) -> &Boundaries {
        &self.residual.boundaries
    }

    fn volume(&self, vertex: usize) -> f64 {
        self.residual.double.vertices[vertex].volume
    }

    fn forcing(&mut self) -> &mut Forcing {
        &mut self.residual.forcing
    }

    fn initial_state(&self) -> Vec<f64> {
        bytemuck::cast_vec(self.residual.initial_state())
    }

    fn make_conserved(&self, state: &mut [f64]) {
        for state in cast_slice_mut::<_, State<f64, D, K>>(state) {
            *state = bytemuck::must_cast(state.conserved());
        }
    }

    fn unscale(&self, rows: &mut [f64]) {
        let rows = cast_slice_mut::<_, Flux<f64, D, K>>(rows).iter_mut();
        rows.zip(&self.residual.scales)
            .for_each(|(row, scale)| *row = scale.undo(*row));
    }

    fn residual(&mut self, state: &mut [f64], rows: &mut [f64]) -> PerEquation {
        self.residual
            .evaluate(cast_slice_mut(state), cast_slice_mut(rows))
    }

    fn gradients(&self) -> Vec<f64> {
        let owned = self.residual.stencils[..self.residual.level.owned()].iter();
        bytemuck::cast_vec(owned.map(|stencil| stencil.gradient).collect())
    }

    fn eddy_viscosities(&self, state: &[f64]) -> Vec<f64> {
        self.residual.eddy_viscosities(cast_slice(state))
    }

    fn discard_stencils(&mut self) {
        discard(&mut self.residual.stencils);
    }

    fn discard_assembly(&mut self) {
        self.preconditioner.multigrid.discard_spare();
    }

    fn discard_linear_workspace(&mut self) {
        self.residual.discard_tangents();
        self.preconditioner.multigrid.discard_vectors();
    }

    fn linearise(&mut self, state: &[f64], step: PseudoTime) {
        self.transpose = None;
        self.residual.linearise(cast_slice(state), step);
    }

    fn derivative(&mut self, direction: &mut [f32], rows: &mut [f32]) {
        self.residual
            .derivative(cast_slice_mut(direction), cast_slice_mut(rows));
    }

    fn derivative_by_alpha(&self, state: &[f64], rows: &mut [f32]) {
        self.residual
            .derivative_by_alpha(cast_slice(state), cast_slice_mut(rows));
    }

    fn add_pseudo_time(&mut self, old: &[f64], new: &[f64], rows: &[f64], sums: &mut [f32]) -> f64 {
        self.residual.add_pseudo_time(
            cast_slice(old),
            cast_slice(new),
            cast_slice(rows),
            cast_slice_mut(sums),
        )
    }

    fn update_preconditioner(&mut self, damping: Damping) {
        let is_transposed = self.transpose.is_some();
        (self.preconditioner).update(&self.residual, damping, is_transposed);
    }

    fn precondition(&mut self, rows: &[f32], solution: &mut [f32]) {
        let (residual, rows, solution) =
            (&self.residual, cast_slice(rows), cast_slice_mut(solution));
        let mach = residual.physics.stream.mach;
        let transposed = |scale: Scale<K>, row| scale.undo_transposed(row, mach);
        let swapped = M::COMBINATIONS.map(|rows| from_fn(|i| from_fn(|j| rows[j][i])));
        match &self.transpose {
            None => (self.preconditioner).apply(
                residual,
                rows,
                Scale::undo_roughly,
                M::COMBINATIONS,
                solution,
            ),
            Some(_) => (self.preconditioner).apply(residual, rows, transposed, swapped, solution),
        }
    }

    fn linearise_transposed(&mut self, state: &[f64]) {
        self.linearise(state, PseudoTime::uniform(f64::INFINITY));
        self.residual.discard_tangents();
        self.transpose = Some(Transpose::new(&self.residual, cast_slice(state)));
    }

    fn transposed(&mut self, multipliers: &mut [f32], rows: &mut [f32]) {
        let (residual, multipliers) = (&self.residual, cast_slice_mut(multipliers));
        residual.boundaries.drop_fixed::<f32, D>(multipliers);
        let transpose = self.transpose.as_mut().expect(NOT_TRANSPOSED);
        transpose.multiply(residual, multipliers, cast_slice_mut(rows));
    }

    fn transposed_exactly(
        &mut self,
        state: &[f64],
        multipliers: &mut [f64],
        source: &[f64],
        rows: &mut [f64],
    ) {
        let transpose = self.transpose.as_mut().expect(NOT_TRANSPOSED);
        transpose.multiply_exactly(
            &self.residual,
            cast_slice(state),
            cast_slice_mut(multipliers),
            cast_slice(source),
            cast_slice_mut(rows),
        );
    }

    fn by_geometry(&self, dual: &DualMesh, state: &[f64], multipliers: &mut [f64]) -> ByGeometry {
        let transpose = self.transpose.as_ref().expect(NOT_TRANSPOSED);
        transpose.by_geometry(
            &self.residual,
            dual,
            cast_slice(state),
            cast_slice_mut(multipliers),
        )
    }

    fn scale_transposed(&self, rows: &mut [f64]) {
        let mach = self.stream().mach;
        let rows = cast_slice_mut::<_, Flux<f64, D, K>>(rows).iter_mut();
        (rows.zip(&self.residual.scales))
            .for_each(|(row, scale)| *row = scale.apply_transposed(*row, mach));
    }

    fn drop_fixed(&self, multipliers: &mut [f64]) {
        let multipliers = cast_slice_mut::<_, Flux<f64, D, K>>(multipliers);
        self.residual.boundaries.drop_fixed::<f64, D>(multipliers);
    }

    fn sweep(&mut self) {
        self.preconditioner.multigrid.sweep();
    }

    fn kernel_operations(&self) -> [usize; 3] {
        operations(&self.residual)
    }

    fn kernel_bytes(&self) -> KernelBytes {
        let ([residual, derivative], multigrid) =
            (self.residual.bytes_passed(), &self.preconditioner.multigrid);
        KernelBytes {
            residual,
            derivative,
            jacobian: multigrid.bytes_updated(),
            smoother: multigrid.bytes_swept(),
        }
    }
}
