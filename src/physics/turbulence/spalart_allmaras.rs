//! The Spalart-Allmaras model, as NASA's Turbulence Modeling Resource defines it, with its
//! note 1(c) for the modified vorticity.

use super::{Form, Mixing, Place, Turbulence, square_rate};
use crate::number::{Dual, Real, exponential, inverse_sixth_root};
use crate::physics::{State, Stencil, Transport};

/// The unknown is nu-tilde in units of this many free-stream viscosities, and so of order one.
pub const NU_TILDE_UNIT: f64 = 1000.0;

const CB1: f64 = 0.1355;
const CB2: f64 = 0.622;
const SIGMA: f64 = 2.0 / 3.0;
const KAPPA: f64 = 0.41;
const CW1: f64 = CB1 / (KAPPA * KAPPA) + (1.0 + CB2) / SIGMA;
const CW2: f64 = 0.3;
const CW3: f64 = 2.0;
const CV1: f64 = 7.1;
const CT3: f64 = 1.2;
const CT4: f64 = 0.5;
const C2: f64 = 0.7;
const C3: f64 = 0.9;
const CN1: f64 = 16.0;
const R_LIMIT: f64 = 10.0;

#[inline(always)]
fn cube<T: Real>(x: T) -> T {
    x.square() * x
}

#[inline(always)]
fn fv1<T: Real>(chi: T) -> T {
    cube(chi) / cube(chi).plus(CV1 * CV1 * CV1)
}

/// `g ((1 + cw3^6) / (g^6 + cw3^6))^(1/6)`, arranged so that no power overflows.
#[inline(always)]
fn fw<T: Real>(r: T) -> T {
    let g = r + (cube(r).square() - r).times(CW2);
    let over_larger = g.max(T::of(CW3)).recip();
    let ratio = g.min(T::of(CW3)) * over_larger;
    let root = inverse_sixth_root(cube(ratio).square().plus(1.0));
    (g * over_larger * root).times((1.0 + CW3.powi(6)).powf(1.0 / 6.0))
}

#[inline(always)]
fn nu_tilde<T: Real>(transport: &Transport, unknown: T) -> T {
    unknown.times(NU_TILDE_UNIT * transport.free_viscosity)
}

#[inline(always)]
pub(super) fn eddy_viscosity<T: Real, const D: usize, const K: usize>(
    transport: &Transport,
    state: &State<T, D, K>,
) -> T {
    let scaled = state.density() * nu_tilde(transport, state.turbulence[0].max(T::zero()));
    scaled * fv1(scaled / transport.viscosity(state.temperature))
}

/// The `cb2` term is part of the diffusivities, since `|grad n|^2 = div(n grad n) - n div(grad n)`.
#[inline(always)]
pub(super) fn mixing<T: Real, const D: usize, const K: usize>(
    transport: &Transport,
    [left, right]: [&State<T, D, K>; 2],
) -> Mixing<T, K> {
    let face = left.mean(*right);
    let viscosity = transport.viscosity(face.temperature);
    let value = nu_tilde(transport, face.turbulence[0]);
    let chi_cubed = cube(value * face.density() / viscosity).min(T::zero());
    let f_n = chi_cubed.plus(CN1) / (-chi_cubed).plus(CN1);
    let common = value
        .mul_add(f_n, viscosity / face.density())
        .times(1.0 / SIGMA);
    let jump = nu_tilde(transport, right.turbulence[0] - left.turbulence[0]);
    let lean = jump.times(0.5 * CB2 / SIGMA);
    Mixing {
        eddy: eddy_viscosity(transport, &face),
        diffusivities: [[common + lean, common - lean]; K],
    }
}

impl Turbulence {
    /// Growth would weaken the diagonal, so only decay counts.
    #[inline(always)]
    pub(super) fn sa_decay_rate<T: Real<Value = T>, const D: usize, const K: usize>(
        &self,
        transport: &Transport,
        state: &State<T, D, K>,
        stencil: &Stencil<T, D, K>,
        place: Place<T>,
    ) -> T {
        let moved: State<Dual<T>, D, K> = Dual::<T>::zip(state, &State::unit(D + 2));
        let frozen = Dual::<T>::zip(stencil, &bytemuck::Zeroable::zeroed());
        (-self.sa_source(transport, &moved, &frozen, place).tangent).max(T::zero())
    }

    #[inline(always)]
    pub(super) fn sa_source<T: Real, const D: usize, const K: usize>(
        &self,
        transport: &Transport,
        state: &State<T, D, K>,
        stencil: &Stencil<T, D, K>,
        place: Place<T::Value>,
    ) -> T {
        let vorticity = square_rate(&stencil.gradient, -1.0).sqrt();
        let unknown = state.turbulence[0];
        let nu_tilde = nu_tilde(transport, unknown);
        let damping = nu_tilde.scale(place.nearness);
        let chi = (nu_tilde * state.density() / transport.viscosity(state.temperature)).abs();

        let fv2 = (-chi / (chi * fv1(chi)).plus(1.0)).plus(1.0);
        let mixing = damping.abs().times(1.0 / (KAPPA * KAPPA));
        let s_bar = mixing * fv2;
        let kept_positive = vorticity * (vorticity.times(C2 * C2) + s_bar.times(C3))
            / (vorticity.times(C3 - 2.0 * C2) - s_bar);
        let s_tilde = vorticity + s_bar.if_below(vorticity.times(-C2), kept_positive, s_bar);
        let r = mixing / s_tilde.max(mixing.times(1.0 / R_LIMIT));
        let ft2 = match self.model.form {
            Form::SaNoft2 => T::zero(),
            _ => exponential(chi.square().times(-CT4)).times(CT3),
        };
        let fr1 = if self.model.rc {
            stencil.closure[0]
        } else {
            T::of(1.0)
        };
        let production = ((fr1 - ft2) * s_tilde).times(CB1).scale(place.tripped);
        let destruction = (fw(r).times(CW1) - ft2.times(CB1 / (KAPPA * KAPPA))) * damping;

        // The plain models are not defined below zero. An undershoot of theirs is only damped.
        let negative = match self.model.form {
            Form::SaNeg => vorticity.times(CB1 * (1.0 - CT3)) + damping.times(CW1),
            _ => damping.times(CW1),
        };
        unknown * unknown.if_below(T::zero(), negative, production - destruction)
    }
}
