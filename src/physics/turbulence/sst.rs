//! Menter's SST model, as NASA's Turbulence Modeling Resource defines SSTm and SST-2003m.
//!
//! The second unknown is the logarithm of omega, which spans ten orders and must stay positive.
//! Its equation is omega's, divided by omega. A vertex's closure holds `F1`, and the time scale
//! `nu_t / k`.

use super::{Form, Mixing, Place, Turbulence, square_rate};
use crate::number::{Real, exponential, tanh};
use crate::physics::{State, Stencil, Transport};

/// Pairs are the inner and the outer constant.
const SIGMA_K: [f64; 2] = [0.85, 1.0];
const SIGMA_OMEGA: [f64; 2] = [0.5, 0.856];
const BETA: [f64; 2] = [0.075, 0.0828];
const BETA_STAR: f64 = 0.09;
const KAPPA: f64 = 0.41;
const A1: f64 = 0.31;
/// Beyond this argument the blending functions are one, to rounding.
const SATURATED: f64 = 4.5;
/// Keeps `F1` smooth where k and the cross diffusion vanish together. It is in the unknown's unit.
const FAINT_K: f64 = 1e-4;

#[inline(always)]
fn blend<T: Real>(f1: T, [inner, outer]: [f64; 2]) -> T {
    f1.times(inner - outer).plus(outer)
}

impl Turbulence {
    /// An undershoot of k makes no eddy viscosity.
    #[inline(always)]
    fn k<T: Real, const D: usize, const K: usize>(&self, state: &State<T, D, K>) -> T {
        state.turbulence[0].max(T::zero()).times(self.k_unit)
    }

    #[inline(always)]
    fn omega<T: Real, const D: usize, const K: usize>(&self, state: &State<T, D, K>) -> T {
        exponential(state.turbulence[1]).times(self.free_omega)
    }

    /// `2 sigma_omega2 grad k . grad omega / omega`.
    #[inline(always)]
    fn cross_diffusion<T: Real, const D: usize, const K: usize>(
        &self,
        gradient: &[State<T, D, K>; D],
    ) -> T {
        let mut sum = T::zero();
        for row in gradient {
            sum = row.turbulence[0].mul_add(row.turbulence[1], sum);
        }
        sum.times(2.0 * SIGMA_OMEGA[1] * self.k_unit)
    }

    /// The second unknown of omega's asymptote `6 nu / (beta_1 d^2)` at a `distance` from a wall.
    pub fn sst_asymptote(&self, kinematic_viscosity: f64, distance: f64) -> f64 {
        (6.0 * kinematic_viscosity / (BETA[0] * distance * distance * self.free_omega)).ln()
    }

    /// How fast omega decays at a `distance` from a wall, before the flow is known.
    pub fn sst_typical_rate(&self, transport: &Transport, distance: f64) -> f64 {
        BETA[0] * self.free_omega + 6.0 * transport.free_viscosity / (distance * distance)
    }

    #[inline(always)]
    pub fn sst_closure<T: Real, const D: usize, const K: usize>(
        &self,
        transport: &Transport,
        state: &State<T, D, K>,
        gradient: &[State<T, D, K>; D],
        nearness: T::Value,
    ) -> [T; 2] {
        let (k, omega, density) = (self.k(state), self.omega(state), state.density());
        let (sign, least_cross) = match self.model.form {
            Form::Sst2003m => (1.0, 1e-10),
            _ => (-1.0, 1e-20),
        };
        // The arguments are squared, so that k needs no root.
        let near = omega.recip().scale(nearness);
        let turbulent = (k * near / omega).times(BETA_STAR.powi(-2));
        let nu = transport.viscosity(state.temperature) / density;
        let viscous = (nu * near).times(500.0).min(T::of(SATURATED)).square();
        let cross = (density * self.cross_diffusion(gradient)).max(T::of(least_cross));
        let room = (density * k.plus(FAINT_K * self.k_unit))
            .times(4.0 * SIGMA_OMEGA[1])
            .scale(nearness);
        let bound = (room / cross.max(room.times(1.0 / SATURATED))).square();
        let f1 = tanh(turbulent.max(viscous).min(bound).square());
        let f2 = tanh(turbulent.times(4.0).max(viscous));
        let shear = (square_rate(gradient, sign).sqrt() * f2).times(1.0 / A1);
        [f1, omega.max(shear).recip()]
    }

    /// The kinematic eddy viscosity.
    #[inline(always)]
    pub(super) fn sst_eddy_viscosity<T: Real, const D: usize, const K: usize>(
        &self,
        state: &State<T, D, K>,
        closure: [T; K],
    ) -> T {
        self.k(state) * closure[1]
    }

    #[inline(always)]
    pub(super) fn sst_mixing<T: Real, const D: usize, const K: usize>(
        &self,
        transport: &Transport,
        [left, right]: [&State<T, D, K>; 2],
        closures: [[T; K]; 2],
    ) -> Mixing<T, K> {
        let face = left.mean(*right);
        let viscosity = transport.viscosity(face.temperature);
        let kinematic = self.sst_eddy_viscosity(left, closures[0])
            + self.sst_eddy_viscosity(right, closures[1]);
        let eddy = face.density() * kinematic.times(0.5);
        let f1 = (closures[0][0] + closures[1][0]).times(0.5);
        let of_k = blend(f1, SIGMA_K).mul_add(eddy, viscosity);
        let of_omega = blend(f1, SIGMA_OMEGA).mul_add(eddy, viscosity);
        // A jump x of the logarithm is one of exp(x) - 1 in omega over this side's. These factors
        // on x agree with that to second order, stay positive, and grow only linearly.
        let lean = (right.turbulence[1] - left.turbulence[1]).times(0.5);
        let common = lean.square().plus(1.0).sqrt();
        let volumes = [left.density().recip(), right.density().recip()];
        let mut diffusivities = [[of_k * volumes[0], of_k * volumes[1]]; K];
        diffusivities[1] = [
            of_omega * (common + lean) * volumes[0],
            of_omega * (common - lean) * volumes[1],
        ];
        Mixing {
            eddy,
            diffusivities,
        }
    }

    /// `P / mu_t` in the equation of k, and `gamma P / mu_t` in that of omega.
    #[inline(always)]
    fn productions<T: Real, const D: usize, const K: usize>(
        &self,
        omega: T,
        stencil: &Stencil<T, D, K>,
    ) -> [T; 2] {
        let (f1, square_strain) = (stencil.closure[0], square_rate(&stencil.gradient, 1.0));
        let destruction = omega.times(BETA_STAR) / stencil.closure[1];
        if self.model.form == Form::Sst2003m {
            let limited = square_strain.min(destruction.times(10.0));
            return [limited, blend(f1, [5.0 / 9.0, 0.44]) * limited];
        }
        let mut gamma = [0.0; 2];
        for k in 0..2 {
            gamma[k] = BETA[k] / BETA_STAR - SIGMA_OMEGA[k] * KAPPA * KAPPA / BETA_STAR.sqrt();
        }
        let limited = square_strain.min(destruction.times(20.0));
        [limited, blend(f1, gamma) * square_strain]
    }

    #[inline(always)]
    pub(super) fn sst_sources<T: Real, const D: usize, const K: usize>(
        &self,
        state: &State<T, D, K>,
        stencil: &Stencil<T, D, K>,
        place: Place<T::Value>,
    ) -> [T; K] {
        let (f1, omega, k) = (stencil.closure[0], self.omega(state), state.turbulence[0]);
        let [of_k, of_omega] = self.productions(omega, stencil);
        let production = (k.max(T::zero()) * stencil.closure[1] * of_k).scale(place.tripped);
        let cross = (-f1).plus(1.0) * self.cross_diffusion(&stencil.gradient);
        // The sustaining terms of Spalart and Rumsey (AIAA J. 45, 2007).
        let sustained = self.ambient_omega.square();
        let sustained_k = sustained * self.free[0] / self.free_omega;
        let mut sources = [production - (omega * k).plus(-sustained_k).times(BETA_STAR); K];
        sources[1] =
            (of_omega + cross + blend(f1, BETA).times(sustained)) / omega - blend(f1, BETA) * omega;
        sources
    }

    #[inline(always)]
    pub(super) fn sst_decay_rates<T: Real, const D: usize, const K: usize>(
        &self,
        state: &State<T, D, K>,
        stencil: &Stencil<T, D, K>,
    ) -> [T; K] {
        let (f1, omega) = (stencil.closure[0], self.omega(state));
        let cross = (-f1).plus(1.0) * self.cross_diffusion(&stencil.gradient).abs();
        let mut rates = [omega.times(BETA_STAR); K];
        rates[1] = (self.productions(omega, stencil)[1] + cross) / omega + blend(f1, BETA) * omega;
        rates
    }
}
