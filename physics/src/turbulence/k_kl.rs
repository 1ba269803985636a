//! The k-kL model, as NASA's Turbulence Modeling Resource defines k-kL-MEAH2015.
//!
//! As in [SST](super::Sst), the unknowns are logarithms, and each equation is divided by its quantity.
//! A vertex's closure is `U''`, the length of the velocity's Laplacian.

use edgewind_numerics::number::{Dual, Real, dot, exponential};

use super::logarithm::{TYPICAL_K, diffusivities};
use super::{
    Diffusivities, LOG_OF_ZERO, Place, Turbulence, TurbulenceModel, UpdateLimit, Variable,
    VelocityDerivatives, exact_production, square_strain,
};
use crate::{FreeStream, State, Stencil, Transport};

const ZETA: [f64; 3] = [1.2, 0.97, 0.13];
const KAPPA: f64 = 0.41;
const C_MU: f64 = 0.09;
const C_11: f64 = 10.0;
const C_12: f64 = 1.3;
const C_D1: f64 = 4.7;
/// A boundary layer's eddy viscosity is about this many times the molecular one.
const TYPICAL_EDDY_RATIO: f64 = 1000.0;
/// Keeps the derivative of `U''` finite in uniform flow. It is in stream speeds per square reference length.
const FAINT_CURVATURE: f64 = 1e-9;

#[derive(Clone, Copy)]
pub struct KKl {
    transport: Transport,
    /// Of k and kL.
    units: [f64; 2],
    free_stream: [f64; 2],
    faint_curvature: f64,
}

/// The terms of the two equations, each over its own quantity.
struct Terms<T> {
    production: T,
    /// `sqrt(k) / L`.
    frequency: T,
    /// `zeta_2 (L / L_vk)^2`.
    length_limit: T,
    near_wall: [T; 2],
}

impl KKl {
    /// The free stream has the eddy viscosity `k / omega`.
    pub fn new(turbulence: &Turbulence, stream: &FreeStream, transport: Transport) -> Self {
        let (nu, k_unit) = (
            transport.free_viscosity,
            TYPICAL_K * stream.mach * stream.mach,
        );
        let kl = |k: f64, eddy_ratio: f64| eddy_ratio * nu * k.sqrt() / C_MU.powf(0.25);
        let units = [k_unit, kl(k_unit, TYPICAL_EDDY_RATIO)];
        let free = [
            turbulence.k,
            kl(turbulence.k, turbulence.k / turbulence.omega),
        ];
        Self {
            transport,
            units,
            free_stream: [0, 1].map(|i| (free[i] / units[i]).ln()),
            faint_curvature: FAINT_CURVATURE * stream.mach / stream.length.powi(2),
        }
    }

    /// `nu_t = C_mu^(1/4) kL / sqrt(k)`.
    #[inline(always)]
    fn nu_t<T: Real, const D: usize>(&self, state: &State<T, D, 2>) -> T {
        let [k, kl] = state.turbulence;
        exponential(kl - k.times(0.5)).times(TYPICAL_EDDY_RATIO * self.transport.free_viscosity)
    }

    #[inline(always)]
    fn terms<T: Real, const D: usize>(
        &self,
        state: &State<T, D, 2>,
        stencil: &Stencil<T, D, 2>,
        place: Place<T::Value>,
    ) -> Terms<T> {
        let [log_k, log_kl] = state.turbulence;
        let root_k = exponential(log_k.times(0.5)).times(self.units[0].sqrt());
        let length = exponential(log_kl - log_k).times(self.units[1] / self.units[0]);
        let frequency = root_k / length;
        let dissipation = frequency.times(C_MU.powf(0.75));
        let time_scale = frequency.recip().times(C_MU.powf(0.25));
        let production =
            exact_production(&stencil.gradient, time_scale).min(dissipation.times(20.0));

        // `L / L_vk`, with `L_vk = kappa U' / U''` between `L / C_11` and `C_12 kappa d f_p`.
        let (above, below) = (
            length * stencil.closure[0],
            square_strain(&stencil.gradient).sqrt().times(KAPPA),
        );
        let f_p = (production / dissipation).clamped(0.5, 1.0);
        let over_d = place.nearness.max(Real::of(1e-18)).sqrt();
        let least = length.scale(over_d) / f_p.times(C_12 * KAPPA);
        let ratio = (above / below.max(above.times(1.0 / C_11)))
            .max(least)
            .min(T::of(C_11));

        let nu = self.transport.viscosity(state.temperature) / state.density();
        let xi = (root_k.times(0.3_f64.sqrt() / 20.0) / nu.scale(over_d)).min(T::of(1e3));
        let f_phi = xi.times(C_D1).plus(1.0) / xi.square().square().plus(1.0);
        let viscous = nu.scale(place.nearness);
        Terms {
            production,
            frequency,
            length_limit: ratio.square().times(ZETA[1]),
            near_wall: [viscous.times(2.0), (viscous * f_phi).times(6.0)],
        }
    }
}

impl TurbulenceModel<2> for KKl {
    const IS_COMMON: bool = false;
    const VARIABLES: [Variable; 2] = [
        Variable {
            name: "k",
            is_logarithm: true,
            is_fixed_on_walls: true,
            stored_name: "k",
            weight: 1.0,
            limit: UpdateLimit::Absolute(1.5),
        },
        Variable {
            name: "kl",
            is_logarithm: true,
            is_fixed_on_walls: true,
            stored_name: "log_kl",
            weight: 1.0,
            limit: UpdateLimit::Absolute(1.5),
        },
    ];

    /// Both sources mostly follow `sqrt(k) / L`, whose logarithm is the second.
    const COMBINATIONS: Option<[[f32; 2]; 2]> = Some([[1.0, 0.0], [1.5, -1.0]]);

    fn units(&self) -> [f64; 2] {
        self.units
    }

    fn free_stream_values(&self) -> [f64; 2] {
        self.free_stream
    }

    fn initial_values(&self, _: f64) -> [f64; 2] {
        self.free_stream
    }

    /// Both vanish, and kL so much faster that the eddy viscosity does too.
    fn wall_values<const D: usize>(&self, _: &State<Dual<f64>, D, 2>, _: f64) -> [Dual<f64>; 2] {
        [Dual::of(LOG_OF_ZERO), Dual::of(1.5 * LOG_OF_ZERO)]
    }

    fn typical_rates(&self, distance: f64) -> [f64; 2] {
        let [k, kl] = [0, 1].map(|i| self.units[i] * self.free_stream[i].exp());
        [ZETA[2] * k.powf(1.5) / kl + 6.0 * self.transport.free_viscosity / (distance * distance);
            2]
    }

    fn curvature_closure<const D: usize>(
        &self,
    ) -> Option<impl Fn(&VelocityDerivatives<D>) -> [Dual<f64>; 2]> {
        Some(
            |&VelocityDerivatives { laplacian, .. }: &VelocityDerivatives<D>| {
                let square = dot(laplacian, laplacian).plus(self.faint_curvature.powi(2));
                [square.sqrt(), Dual::zero()]
            },
        )
    }

    #[inline(always)]
    fn eddy_viscosity<T: Real, const D: usize>(&self, state: &State<T, D, 2>, _: [T; 2]) -> T {
        state.density() * self.nu_t(state)
    }

    #[inline(always)]
    fn turbulent_pressure<T: Real, const D: usize>(&self, state: &State<T, D, 2>) -> Option<T> {
        Some((state.density() * exponential(state.turbulence[0])).times(2.0 / 3.0 * self.units[0]))
    }

    #[inline(always)]
    fn diffusivities<T: Real, const D: usize>(
        &self,
        [left, right]: [&State<T, D, 2>; 2],
        _: [[T; 2]; 2],
    ) -> Diffusivities<T, 2> {
        let face = left.mean(*right);
        let mu_t = face.density() * (self.nu_t(left) + self.nu_t(right)).times(0.5);
        let diffusivity = self.transport.viscosity(face.temperature) + mu_t;
        diffusivities([left, right], mu_t, [diffusivity; 2], 2)
    }

    #[inline(always)]
    fn sources<T: Real, const D: usize>(
        &self,
        state: &State<T, D, 2>,
        stencil: &Stencil<T, D, 2>,
        place: Place<T::Value>,
    ) -> [T; 2] {
        let Terms {
            production,
            frequency,
            length_limit,
            near_wall,
        } = self.terms(state, stencil, place);
        let production = production.scale(place.tripped);
        [
            production - frequency.times(C_MU.powf(0.75)) - near_wall[0],
            (T::of(ZETA[0]) - length_limit) * production - frequency.times(ZETA[2]) - near_wall[1],
        ]
    }

    #[inline(always)]
    fn decay_rates<T: Real<Value = T>, const D: usize>(
        &self,
        state: &State<T, D, 2>,
        stencil: &Stencil<T, D, 2>,
        place: Place<T>,
    ) -> [T; 2] {
        let Terms {
            production,
            frequency,
            length_limit,
            ..
        } = self.terms(state, stencil, place);
        let (production, dissipation) =
            (production.max(T::zero()), frequency.times(C_MU.powf(0.75)));
        let of_frequency = length_limit.times(3.0).plus(1.5 - ZETA[0]) * production
            + dissipation.times(1.5)
            - frequency.times(ZETA[2]);
        // k acts on itself only through the frequency. Three times that rate serves best.
        [
            ((production + dissipation) * length_limit * production / of_frequency).times(3.0),
            of_frequency,
        ]
    }
}
