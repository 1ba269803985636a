//! The turbulence equations, in non-conservative form: one for Spalart-Allmaras, two for SST.

mod corrections;
mod name;
mod spalart_allmaras;
mod sst;

use super::{State, Stencil, Transport};
use crate::number::{Real, dot};

pub(super) use corrections::quadratic_stress;
pub use corrections::rotation_function;
pub use name::{Form, TurbulenceModel};
pub use spalart_allmaras::NU_TILDE_UNIT;

/// Keeps the derivatives of the vorticity and the strain finite in uniform flow.
const LEAST_SQUARE_RATE: f64 = 1e-24;
/// The dissipation of second-order advection, which is that of U-MUSCL with kappa = 1/2.
const THIRD_DIFFERENCE: f64 = 1.0 / 16.0;
/// A Laplacian above this many times the local value, and above this height, marks a front.
const FRONT_CURVATURE: f64 = 1.5;
const FRONT_HEIGHT: f64 = 1e-3;

#[derive(Clone, Copy, Debug)]
pub struct Turbulence {
    pub model: TurbulenceModel,
    pub second_order: bool,
    /// The unknowns in the free stream.
    pub free: [f64; 2],
    /// SST's unknowns are k over the first, and the logarithm of omega over the second.
    pub k_unit: f64,
    pub free_omega: f64,
    /// The free stream's omega decays no further than this.
    pub ambient_omega: f64,
    /// The corrections fade out where the velocity's gradient is below this.
    pub faint_rate: f64,
}

/// Where a vertex lies, as far as a model cares.
#[derive(Clone, Copy)]
pub struct Place<T> {
    /// The inverse square of the wall distance.
    pub nearness: T,
    /// The share of the production that is let through: zero ahead of a fixed transition.
    pub tripped: T,
}

/// What turbulence does at a face.
pub(super) struct Mixing<T, const K: usize> {
    /// The dynamic eddy viscosity.
    pub eddy: T,
    /// Each equation's diffusivity, as seen from the vertex on either side.
    pub diffusivities: [[T; 2]; K],
}

/// `2 S_ij S_ij` if `sign` is one, and `2 W_ij W_ij` if it is minus one.
#[inline(always)]
fn square_rate<T: Real, const D: usize, const K: usize>(
    gradient: &[State<T, D, K>; D],
    sign: f64,
) -> T {
    let mut sum = T::of(LEAST_SQUARE_RATE);
    for i in 0..D {
        for j in 0..i {
            sum += (gradient[i].velocity[j] + gradient[j].velocity[i].times(sign)).square();
        }
        if sign > 0.0 {
            sum += gradient[i].velocity[i].square().times(2.0);
        }
    }
    sum
}

impl Turbulence {
    /// The dynamic eddy viscosity, given the [`Stencil::closure`].
    #[inline(always)]
    pub fn eddy_viscosity<T: Real, const D: usize, const K: usize>(
        &self,
        transport: &Transport,
        state: &State<T, D, K>,
        closure: [T; K],
    ) -> T {
        match K {
            0 => T::zero(),
            1 => spalart_allmaras::eddy_viscosity(transport, state),
            _ => state.density() * self.sst_eddy_viscosity(state, closure),
        }
    }

    #[inline(always)]
    pub(super) fn mixing<T: Real, const D: usize, const K: usize>(
        &self,
        transport: &Transport,
        states: [&State<T, D, K>; 2],
        closures: [[T; K]; 2],
    ) -> Mixing<T, K> {
        match K {
            0 => Mixing {
                eddy: T::zero(),
                diffusivities: [[T::zero(); 2]; K],
            },
            1 => spalart_allmaras::mixing(transport, states),
            _ => self.sst_mixing(transport, states, closures),
        }
    }

    /// Production less destruction, per unit volume and in the unknowns' units.
    #[inline(always)]
    pub fn sources<T: Real, const D: usize, const K: usize>(
        &self,
        transport: &Transport,
        state: &State<T, D, K>,
        stencil: &Stencil<T, D, K>,
        place: Place<T::Value>,
    ) -> [T; K] {
        match K {
            0 => [T::zero(); K],
            1 => [self.sa_source(transport, state, stencil, place); K],
            _ => self.sst_sources(state, stencil, place),
        }
    }

    /// How fast each source pulls its own unknown back, for the preconditioner.
    #[inline(always)]
    pub fn decay_rates<T: Real<Value = T>, const D: usize, const K: usize>(
        &self,
        transport: &Transport,
        state: &State<T, D, K>,
        stencil: &Stencil<T, D, K>,
        place: Place<T>,
    ) -> [T; K] {
        match K {
            0 => [T::zero(); K],
            1 => [self.sa_decay_rate(transport, state, stencil, place); K],
            _ => self.sst_decay_rates(state, stencil),
        }
    }

    /// The advection of equation `k` at a face, as seen from the vertex on either side. Second
    /// order gives way to first at fronts, where an undershoot would switch the model off in a
    /// boundary layer.
    #[inline(always)]
    pub(super) fn advection<T: Real>(
        &self,
        k: usize,
        velocity: T,
        [mean, jump]: [T; 2],
        laplacians: [T; 2],
    ) -> [T; 2] {
        let mut upwinding = jump.times(0.5);
        if self.second_order {
            // The second unknown is a logarithm, whose differences are relative already.
            let value = if k == 0 { mean } else { T::of(1.0) };
            let size = (value.times(FRONT_CURVATURE).square()).plus(FRONT_HEIGHT * FRONT_HEIGHT);
            let smoothness = size / (size + dot(laplacians, laplacians));
            let third = laplacians[1] - laplacians[0];
            upwinding -= smoothness * (upwinding + third.times(THIRD_DIFFERENCE));
        }
        let (central, upwinding) = (velocity * jump.times(0.5), velocity.abs() * upwinding);
        [central - upwinding, central + upwinding]
    }
}
