//! The turbulence models. Each is a type that implements [`TurbulenceModel`], in a file of its own.
//!
//! Every equation has the non-conservative form `u . grad q = div(diffusivity grad q) + source`.

mod advection;
mod amplification;
mod corrections;
mod detached_eddy;
mod inner_layer;
mod k_kl;
mod laminar;
mod langtry_menter;
mod logarithm;
mod name;
mod spalart_allmaras;
mod sst;
mod variable;
mod wall_function;

use edgewind_numerics::number::{Dual, Real};
use edgewind_numerics::record;

use crate::{FreeStream, State, Stencil};
pub(crate) use advection::{Crossing, advection};
pub use amplification::{Amplification, critical_n, intensity_of_critical_n};
pub use k_kl::KKl;
pub use laminar::Laminar;
pub use langtry_menter::LangtryMenter;
pub use name::{ModelName, SaVariant, SstVariant};
pub use spalart_allmaras::SpalartAllmaras;
pub use sst::Sst;
pub use variable::{LOG_OF_ZERO, UpdateLimit, Variable};
pub use wall_function::WallFunction;

/// Keeps the derivatives of the vorticity and the strain finite in uniform flow.
const LEAST_SQUARE_RATE: f64 = 1e-24;

/// A model's name and its values in the free stream, as a case gives them.
#[derive(Clone, Copy, Debug)]
pub struct Turbulence {
    pub name: ModelName,
    /// Nu-tilde over the viscosity.
    pub nu_tilde_ratio: f64,
    /// Over the square of the speed of sound.
    pub k: f64,
    /// Times the kinematic viscosity, over the same.
    pub omega: f64,
    /// Whether k and omega keep those values up to the body, and only decay from there on.
    pub is_held_upstream: bool,
    /// The amplification factor at which transition begins.
    pub critical_n: f64,
    /// Only such a flow has eddies to resolve.
    pub is_time_accurate: bool,
}

/// Work that is compiled for each model.
pub trait ModelVisitor {
    type Output;
    fn visit<M: TurbulenceModel<K>, const K: usize>(self, model: M) -> Self::Output;
}

/// Makes the model that `turbulence` names, and gives it to the `visitor`.
pub fn with_model<V: ModelVisitor>(
    turbulence: Option<&Turbulence>,
    stream: &FreeStream,
    visitor: V,
) -> V::Output {
    let (Some(turbulence), Some(transport)) = (turbulence, stream.transport) else {
        return visitor.visit(Laminar);
    };
    match turbulence.name {
        ModelName::Sa(variant) => {
            visitor.visit(SpalartAllmaras::new(variant, turbulence, stream, transport))
        }
        ModelName::Sst(variant) => visitor.visit(Sst::new(variant, turbulence, stream, transport)),
        ModelName::SaEn => visitor.visit(Amplification::new(turbulence, stream, transport)),
        ModelName::SstLm => visitor.visit(LangtryMenter::new(turbulence, stream, transport)),
        ModelName::KKl => visitor.visit(KKl::new(turbulence, stream, transport)),
    }
}

/// Where a vertex lies, as far as a model cares.
#[derive(Clone, Copy)]
pub struct Place<T> {
    /// The inverse square of the wall distance, and zero on a wall.
    pub nearness: T,
    /// The share of the production that is let through: zero ahead of a fixed transition.
    pub tripped: T,
    /// All zero, unless the model [reads them](TurbulenceModel::reads_surroundings).
    pub surroundings: Surroundings<T>,
}

impl<T: Real> Place<T> {
    /// The square of the wall distance. It is zero on a wall, and where there is none.
    #[inline(always)]
    fn square_distance(&self) -> T {
        let inverse = self.nearness.max(T::of(1e-18)).recip();
        T::zero().if_below(self.nearness, inverse, T::zero())
    }
}

record! {
    /// What few models need to know of the mesh round a vertex.
    pub struct Surroundings<T> {
        /// The gradient of the wall distance. Its length is only roughly one.
        pub wall_normal: [T; 3],
        pub longest_edge: T,
        /// One ahead of all walls, and otherwise zero.
        pub upstream: T,
    }
}

/// What turbulence does at a face.
pub struct Diffusivities<T, const K: usize> {
    /// The dynamic eddy viscosity.
    pub eddy: T,
    /// Each equation's diffusivity, as seen from the vertex on either side.
    pub equations: [[T; 2]; K],
    /// Likewise, a factor on its first-order advection. It is one unless the unknown is a logarithm.
    pub upwinding: [[T; 2]; K],
}

pub struct VelocityDerivatives<const D: usize> {
    /// `du_i/dx_j` at `[j][i]`.
    pub gradient: [[Dual<f64>; D]; D],
    /// That gradient's derivative along the velocity, and its divergence.
    pub convected: [[Dual<f64>; D]; D],
    pub laplacian: [Dual<f64>; D],
}

/// A model of `K` equations, at most [`crate::MAX_TURBULENCE`]. Values are in the unknowns' units.
///
/// The methods with a default are for what few models have. The generic methods run in SIMD
/// kernels: they must be `#[inline(always)]`, and use loops rather than closures.
pub trait TurbulenceModel<const K: usize>: Copy + Send + Sync + 'static {
    const VARIABLES: [Variable; K];
    /// The kernels of the other models are not compiled for AVX-512, which shortens the build.
    const IS_COMMON: bool = true;
    /// The preconditioner does not couple the equations. If they are coupled strongly, it solves for these
    /// combinations of the unknowns, by the same combinations of the equations. The matrix must be its own inverse.
    const COMBINATIONS: Option<[[f32; K]; K]> = None;

    /// What each unknown, or its exponential if it is a logarithm, is multiplied by in results.
    fn units(&self) -> [f64; K];

    fn free_stream_values(&self) -> [f64; K];

    /// The first guess at a `distance` from the wall.
    fn initial_values(&self, distance: f64) -> [f64; K];

    /// The values on a wall, whose first vertex above it is at `height`. Only those count that are
    /// [fixed there](Variable::is_fixed_on_walls).
    fn wall_values<const D: usize>(
        &self,
        state: &State<Dual<f64>, D, K>,
        height: f64,
    ) -> [Dual<f64>; K];

    /// How fast the sources act at a `distance` from the wall, before the flow is known. It weighs
    /// the equations in the residual's norm.
    fn typical_rates(&self, distance: f64) -> [f64; K];

    /// The dynamic eddy viscosity at a vertex.
    fn eddy_viscosity<T: Real, const D: usize>(&self, state: &State<T, D, K>, closure: [T; K])
    -> T;

    /// At the face between two vertices.
    fn diffusivities<T: Real, const D: usize>(
        &self,
        states: [&State<T, D, K>; 2],
        closures: [[T; K]; 2],
    ) -> Diffusivities<T, K>;

    /// Production less destruction, per unit volume.
    fn sources<T: Real, const D: usize>(
        &self,
        state: &State<T, D, K>,
        stencil: &Stencil<T, D, K>,
        place: Place<T::Value>,
    ) -> [T; K];

    /// How fast each source pulls its own unknown back, or its [combination](Self::COMBINATIONS), for the preconditioner. Never negative.
    fn decay_rates<T: Real<Value = T>, const D: usize>(
        &self,
        state: &State<T, D, K>,
        stencil: &Stencil<T, D, K>,
        place: Place<T>,
    ) -> [T; K];

    /// If it predicts transition: keeps its intermittency above this, on the way to a solution. One gives fully
    /// turbulent flow, and zero the model itself.
    fn set_least_intermittency(&mut self, _least: f64) {}

    /// Whether [`Self::closure`] gives anything.
    #[inline(always)]
    fn has_closure(&self) -> bool {
        false
    }

    /// Functions of a vertex's state and gradients that its faces need too. They are stored in
    /// [`Stencil::closure`].
    #[inline(always)]
    fn closure<T: Real, const D: usize>(
        &self,
        _state: &State<T, D, K>,
        _gradient: &[State<T, D, K>; D],
        _place: Place<T::Value>,
    ) -> [T; K] {
        [T::zero(); K]
    }

    /// A closure that needs second derivatives of the velocity, in place of [`Self::closure`].
    fn curvature_closure<const D: usize>(
        &self,
    ) -> Option<impl Fn(&VelocityDerivatives<D>) -> [Dual<f64>; K]> {
        None::<fn(&VelocityDerivatives<D>) -> _>
    }

    /// Whether it needs [`Place::surroundings`].
    #[inline(always)]
    fn reads_surroundings(&self) -> bool {
        false
    }

    /// The stress on a face beyond Boussinesq's, for a unit eddy viscosity.
    #[inline(always)]
    fn nonlinear_stress<T: Real, const D: usize>(
        &self,
        _gradient: &[State<T, D, K>; D],
        _normal: [T::Value; D],
    ) -> Option<[T; D]> {
        None
    }

    /// The isotropic part of the turbulent stress, `2/3 rho k`, if the model keeps it.
    #[inline(always)]
    fn turbulent_pressure<T: Real, const D: usize>(&self, _state: &State<T, D, K>) -> Option<T> {
        None
    }

    /// The share of the central flux's fourth difference that a face keeps, if eddies are resolved.
    #[inline(always)]
    fn dissipation_share<T: Real>(&self, _closures: [[T; K]; 2]) -> Option<T> {
        None
    }

    /// What stands for its inner layer on a wall that does not resolve it.
    fn wall_function(&self) -> Option<WallFunction> {
        None
    }
}

/// The production of k by Boussinesq's whole stress, over `rho k`. The `time_scale` is `nu_t / k`.
#[inline(always)]
fn exact_production<T: Real, const D: usize, const K: usize>(
    gradient: &[State<T, D, K>; D],
    time_scale: T,
) -> T {
    let mut divergence = T::zero();
    for i in 0..D {
        divergence += gradient[i].velocity[i];
    }
    square_strain(gradient) * time_scale
        - (divergence * (divergence * time_scale).plus(1.0)).times(2.0 / 3.0)
}

/// `2 S_ij S_ij`.
#[inline(always)]
fn square_strain<T: Real, const D: usize, const K: usize>(gradient: &[State<T, D, K>; D]) -> T {
    let mut sum = T::of(LEAST_SQUARE_RATE);
    for i in 0..D {
        for j in 0..i {
            sum += (gradient[i].velocity[j] + gradient[j].velocity[i]).square();
        }
        sum += gradient[i].velocity[i].square().times(2.0);
    }
    sum
}

/// `2 W_ij W_ij`.
#[inline(always)]
fn square_vorticity<T: Real, const D: usize, const K: usize>(gradient: &[State<T, D, K>; D]) -> T {
    let mut sum = T::of(LEAST_SQUARE_RATE);
    for i in 0..D {
        for j in 0..i {
            sum += (gradient[i].velocity[j] - gradient[j].velocity[i]).square();
        }
    }
    sum
}
