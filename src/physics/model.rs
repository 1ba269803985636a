//! The equations to solve and the scheme to solve them with.

use serde::{Deserialize, Serialize};

use super::{FREE_PRESSURE, Limiter, NU_TILDE_UNIT, State, Transport, Turbulence};
use crate::number::Real;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum FluxScheme {
    Matrix,
    Roe,
    Scalar,
    Cusp,
}

impl FluxScheme {
    /// Whether the flux is a function of states extrapolated to the face.
    pub fn reconstructs(self) -> bool {
        matches!(self, Self::Roe | Self::Cusp)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Model {
    pub mach: f64,
    /// The free stream's unit vector.
    pub direction: [f64; 3],
    /// Absent in Euler flow.
    pub transport: Option<Transport>,
    /// Ignored without a turbulence equation.
    pub turbulence: Turbulence,
    pub flux: FluxScheme,
    pub limiter: Limiter,
    /// The coefficient of the fourth difference of the central fluxes.
    pub dissipation: f64,
    /// Whether the wave speeds in the dissipation are preconditioned for slow flow.
    pub low_mach: bool,
    /// Makes the central fluxes first-order upwind, for the coarse levels of a start or a cycle.
    pub first_order: bool,
}

impl Model {
    pub fn free_stream<const D: usize, const K: usize>(&self) -> State<f64, D, K> {
        State {
            pressure: FREE_PRESSURE,
            velocity: std::array::from_fn(|k| self.mach * self.direction[k]),
            temperature: 1.0,
            turbulence: std::array::from_fn(|k| self.turbulence.free[k]),
        }
    }

    pub fn dynamic_pressure(&self) -> f64 {
        0.5 * self.mach * self.mach
    }

    /// The diffusivity of turbulence to expect at a `distance` from the wall, before the flow is known.
    pub fn typical_diffusivity(&self, distance: f64) -> f64 {
        /// Karman's constant times a typical friction velocity, over the stream's speed.
        const MIXING: f64 = 0.41 * 0.04;
        let molecular = self
            .transport
            .map_or(0.0, |transport| transport.free_viscosity);
        let eddy = (MIXING * self.mach * distance).min(NU_TILDE_UNIT * molecular);
        molecular + eddy
    }

    /// In the dissipation, sound is slowed to about the speed of the flow, and never below the
    /// free stream's. This is the square of the factor.
    #[inline(always)]
    pub(super) fn square_slowed<T: Real, const D: usize, const K: usize>(
        &self,
        face: &State<T, D, K>,
    ) -> T {
        match self.low_mach {
            true => face
                .square_mach()
                .plus(self.mach * self.mach)
                .min(T::of(1.0)),
            false => T::of(1.0),
        }
    }
}
