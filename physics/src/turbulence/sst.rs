//! Menter's SST model, as NASA's Turbulence Modeling Resource defines SSTm and SST-2003m.
//!
//! The unknowns are the logarithms of k and omega, and their equations are those of k and omega,
//! divided by them. Both span twenty orders and must stay positive, and `F1` depends on their
//! relative gradients however faint they are. A vertex's closure holds `F1` and `nu_t`.

use edgewind_numerics::number::{Dual, Real, exponential, tanh};

use super::inner_layer::KOmega;
use super::logarithm::{TYPICAL_K, diffusivities};
use super::{
    Diffusivities, LOG_OF_ZERO, Place, SstVariant, Turbulence, TurbulenceModel, UpdateLimit,
    Variable, WallFunction, square_strain, square_vorticity,
};
use crate::{FreeStream, State, Stencil, Transport};

/// Pairs are the inner and the outer constant.
const SIGMA_K: [f64; 2] = [0.85, 1.0];
const SIGMA_OMEGA: [f64; 2] = [0.5, 0.856];
const BETA: [f64; 2] = [0.075, 0.0828];
const BETA_STAR: f64 = 0.09;
const KAPPA: f64 = 0.41;
const A1: f64 = 0.31;
/// Beyond this argument the blending functions are one, to rounding.
const SATURATED: f64 = 4.5;

/// `F1 phi_1 + (1 - F1) phi_2`.
#[inline(always)]
fn blend<T: Real>(f1: T, [inner, outer]: [f64; 2]) -> T {
    f1.times(inner - outer).plus(outer)
}

#[derive(Clone, Copy)]
pub struct Sst {
    variant: SstVariant,
    transport: Transport,
    /// The unknowns are the logarithms of k over the first, and of omega over the second.
    k_unit: f64,
    free_omega: f64,
    free_k: f64,
    /// The floor of `CD_k_omega`, which TMR gives without a unit. Here it is in those of the free
    /// stream's density and speed of sound and of the reference length.
    least_cd: f64,
    stream_speed: f64,
}

impl Sst {
    pub fn new(
        variant: SstVariant,
        turbulence: &Turbulence,
        stream: &FreeStream,
        transport: Transport,
    ) -> Self {
        Self {
            variant,
            transport,
            k_unit: TYPICAL_K * stream.mach * stream.mach,
            free_omega: turbulence.omega / transport.free_viscosity,
            free_k: turbulence.k,
            stream_speed: stream.mach,
            least_cd: if variant.is_2003 { 1e-10 } else { 1e-20 } / stream.length.powi(2),
        }
    }

    #[inline(always)]
    pub(super) fn k<T: Real, const D: usize, const K: usize>(&self, state: &State<T, D, K>) -> T {
        exponential(state.turbulence[0]).times(self.k_unit)
    }

    #[inline(always)]
    pub(super) fn omega<T: Real, const D: usize, const K: usize>(
        &self,
        state: &State<T, D, K>,
    ) -> T {
        exponential(state.turbulence[1]).times(self.free_omega)
    }

    /// The second unknown of omega's asymptote `6 nu / (beta_1 d^2)` at a distance `d` from a wall.
    fn asymptote(&self, nu: f64, d: f64) -> f64 {
        (6.0 * nu / (BETA[0] * d * d * self.free_omega)).ln()
    }

    /// The inner and the outer `gamma`.
    #[inline(always)]
    fn gamma(&self) -> [f64; 2] {
        let mut gamma = [5.0 / 9.0, 0.44];
        if !self.variant.is_2003 {
            for i in 0..2 {
                gamma[i] = BETA[i] / BETA_STAR - SIGMA_OMEGA[i] * KAPPA * KAPPA / BETA_STAR.sqrt();
            }
        }
        gamma
    }

    /// The terms of the two equations, each over its own k or omega, with the closures `F1` and `nu_t`.
    /// `production` is `P / (rho k)` before its limit, and the sustaining terms are weighed by `sustained`.
    #[inline(always)]
    pub(super) fn terms<T: Real, const D: usize, const K: usize>(
        &self,
        state: &State<T, D, K>,
        stencil: &Stencil<T, D, K>,
        production: T,
        sustained: T::Value,
    ) -> Terms<T> {
        let ([f1, nu_t], k) = ([stencil.closure[0], stencil.closure[1]], self.k(state));
        let (omega, beta, is_2003) = (self.omega(state), blend(f1, BETA), self.variant.is_2003);
        let limit = if is_2003 { 10.0 } else { 20.0 } * BETA_STAR;
        let limited = production.min(omega.times(limit));
        let of_omega = blend(f1, self.gamma()) * if is_2003 { limited } else { production };
        Terms {
            production: [limited, of_omega / (nu_t / k * omega)],
            destruction: [omega.times(BETA_STAR), beta * omega],
            sustaining: [
                (T::of(BETA_STAR * self.free_omega * self.free_k) / k).scale(sustained),
                (beta / omega)
                    .times(self.free_omega * self.free_omega)
                    .scale(sustained),
            ],
            cross_diffusion: (T::one() - f1) * k * cross_gradients(&stencil.gradient) / omega,
        }
    }

    /// With the production `mu_t S^2`, which the "m" in a model's name stands for.
    #[inline(always)]
    fn own_terms<T: Real, const D: usize>(
        &self,
        state: &State<T, D, 2>,
        stencil: &Stencil<T, D, 2>,
    ) -> Terms<T> {
        let production = square_strain(&stencil.gradient) * (stencil.closure[1] / self.k(state));
        let sustained = Real::of(f64::from(self.variant.is_sustained));
        self.terms(state, stencil, production, sustained)
    }
}

pub(super) struct Terms<T> {
    pub production: [T; 2],
    pub destruction: [T; 2],
    /// Those of Spalart and Rumsey (AIAA J. 45, 2007), whose ambient values are the free stream's.
    sustaining: [T; 2],
    cross_diffusion: T,
}

impl<T: Real> Terms<T> {
    /// Only the share `tripped` of k's production counts.
    #[inline(always)]
    pub fn sources(&self, tripped: T::Value) -> [T; 2] {
        [
            self.production[0].scale(tripped) - self.destruction[0] + self.sustaining[0],
            self.production[1] - self.destruction[1] + self.sustaining[1] + self.cross_diffusion,
        ]
    }

    #[inline(always)]
    pub fn decay_rates(&self) -> [T; 2] {
        let of_omega = self.production[1].max(T::zero()) + self.destruction[1] + self.sustaining[1];
        [self.sustaining[0], of_omega + self.cross_diffusion.abs()]
    }
}

/// `2 sigma_omega2 grad k . grad omega / (k omega)`.
#[inline(always)]
fn cross_gradients<T: Real, const D: usize, const K: usize>(gradient: &[State<T, D, K>; D]) -> T {
    let mut sum = T::zero();
    for row in gradient {
        sum = row.turbulence[0].mul_add(row.turbulence[1], sum);
    }
    sum.times(2.0 * SIGMA_OMEGA[1])
}

impl TurbulenceModel<2> for Sst {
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
            name: "omega",
            is_logarithm: true,
            is_fixed_on_walls: true,
            stored_name: "log_omega",
            weight: 1.0,
            limit: UpdateLimit::Absolute(1.5),
        },
    ];

    fn units(&self) -> [f64; 2] {
        [self.k_unit, self.free_omega * self.transport.free_viscosity]
    }

    fn free_stream_values(&self) -> [f64; 2] {
        [(self.free_k / self.k_unit).ln(), 0.0]
    }

    fn initial_values(&self, distance: f64) -> [f64; 2] {
        [
            self.free_stream_values()[0],
            self.asymptote(self.transport.free_viscosity, distance)
                .max(0.0),
        ]
    }

    /// Menter's omega: ten times its asymptote at the first vertex above the wall.
    fn wall_values<const D: usize>(
        &self,
        state: &State<Dual<f64>, D, 2>,
        height: f64,
    ) -> [Dual<f64>; 2] {
        let nu = self.transport.viscosity(state.temperature) / state.density();
        let log_omega = match height > 0.0 {
            true => nu.chain(self.asymptote(10.0 * nu.value, height), nu.value.recip()),
            false => Dual::zero(),
        };
        [Dual::of(LOG_OF_ZERO), log_omega]
    }

    fn typical_rates(&self, distance: f64) -> [f64; 2] {
        [BETA[0] * self.free_omega + 6.0 * self.transport.free_viscosity / (distance * distance); 2]
    }

    fn wall_function(&self) -> Option<WallFunction> {
        let inner = KOmega {
            sigma: [SIGMA_K[0], SIGMA_OMEGA[0]],
            beta: [BETA_STAR, BETA[0]],
            gamma: self.gamma()[0],
        };
        let units = [self.k_unit, self.free_omega];
        Some(WallFunction::of_k_omega(
            self.transport,
            self.stream_speed,
            inner,
            units,
        ))
    }

    #[inline(always)]
    fn has_closure(&self) -> bool {
        true
    }

    /// `F1`, and `nu_t = a_1 k / max(a_1 omega, S F2)`. The version of 1994 has the vorticity for S.
    #[inline(always)]
    fn closure<T: Real, const D: usize>(
        &self,
        state: &State<T, D, 2>,
        gradient: &[State<T, D, 2>; D],
        place: Place<T::Value>,
    ) -> [T; 2] {
        let (k, omega, rho) = (self.k(state), self.omega(state), state.density());
        let nu = self.transport.viscosity(state.temperature) / rho;
        let square_rate = match self.variant.is_2003 {
            true => square_strain(gradient),
            false => square_vorticity(gradient),
        };
        let cd_over_rho_k = cross_gradients(gradient).max(T::of(self.least_cd) / (rho * k));

        // arg_1 = min(max(turbulent, viscous), crossed), and arg_2 = max(2 turbulent, viscous), with
        //   turbulent = sqrt(k) / (beta* omega d),
        //   viscous   = 500 nu / (d^2 omega),
        //   crossed   = 4 rho sigma_omega2 k / (CD_k_omega d^2).
        // All are squared here, so that k needs no root.
        let over_d2_omega = omega.recip().scale(place.nearness);
        let turbulent = (k * over_d2_omega / omega).times(BETA_STAR.powi(-2));
        let viscous = (nu * over_d2_omega)
            .times(500.0)
            .min(T::of(SATURATED))
            .square();
        let numerator = T::of(4.0 * SIGMA_OMEGA[1]).scale(place.nearness);
        let crossed = (numerator / cd_over_rho_k.max(numerator.times(1.0 / SATURATED))).square();
        let f1 = tanh(turbulent.max(viscous).min(crossed).square());
        let f2 = tanh(turbulent.times(4.0).max(viscous));

        // A wall has no nearness to show that the inner constants hold there.
        let f1 = T::zero().if_below(numerator, f1, T::one());
        [f1, k / omega.max((square_rate.sqrt() * f2).times(1.0 / A1))]
    }

    #[inline(always)]
    fn eddy_viscosity<T: Real, const D: usize>(
        &self,
        state: &State<T, D, 2>,
        [_, nu_t]: [T; 2],
    ) -> T {
        state.density() * nu_t
    }

    #[inline(always)]
    fn diffusivities<T: Real, const D: usize>(
        &self,
        [left, right]: [&State<T, D, 2>; 2],
        closures: [[T; 2]; 2],
    ) -> Diffusivities<T, 2> {
        let face = left.mean(*right);
        let mu = self.transport.viscosity(face.temperature);
        let mu_t = face.density() * (closures[0][1] + closures[1][1]).times(0.5);
        let f1 = (closures[0][0] + closures[1][0]).times(0.5);
        let both = [
            blend(f1, SIGMA_K).mul_add(mu_t, mu),
            blend(f1, SIGMA_OMEGA).mul_add(mu_t, mu),
        ];
        diffusivities([left, right], mu_t, both, 1)
    }

    #[inline(always)]
    fn sources<T: Real, const D: usize>(
        &self,
        state: &State<T, D, 2>,
        stencil: &Stencil<T, D, 2>,
        place: Place<T::Value>,
    ) -> [T; 2] {
        self.own_terms(state, stencil).sources(place.tripped)
    }

    #[inline(always)]
    fn decay_rates<T: Real<Value = T>, const D: usize>(
        &self,
        state: &State<T, D, 2>,
        stencil: &Stencil<T, D, 2>,
        _: Place<T>,
    ) -> [T; 2] {
        self.own_terms(state, stencil).decay_rates()
    }
}
