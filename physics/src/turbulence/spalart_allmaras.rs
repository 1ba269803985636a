//! The Spalart-Allmaras model, as NASA's Turbulence Modeling Resource defines it, with its
//! note 1(c) for the modified vorticity.

use edgewind_numerics::number::{Dual, Real, exponential, inverse_sixth_root};

use super::corrections::{quadratic_stress, rotation_function};
use super::detached_eddy;
use super::{
    Diffusivities, Place, SaVariant, Turbulence, TurbulenceModel, UpdateLimit, Variable,
    VelocityDerivatives, WallFunction, square_vorticity,
};
use crate::{FreeStream, State, Stencil, Transport};

/// The unknown is nu-tilde in units of this many free-stream viscosities, and so of order one.
const UNIT: f64 = 1000.0;
/// RC and QCR fade out below this velocity gradient, in stream speeds per reference length.
const FAINT_RATE: f64 = 1e-3;

pub(super) const CB1: f64 = 0.1355;
const CB2: f64 = 0.622;
const SIGMA: f64 = 2.0 / 3.0;
pub(super) const KAPPA: f64 = 0.41;
pub(super) const CW1: f64 = CB1 / (KAPPA * KAPPA) + (1.0 + CB2) / SIGMA;
const CW2: f64 = 0.3;
const CW3: f64 = 2.0;
const CV1: f64 = 7.1;
pub(super) const CT3: f64 = 1.2;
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
pub(super) fn fv1<T: Real>(chi: T) -> T {
    cube(chi) / cube(chi).plus(CV1 * CV1 * CV1)
}

#[inline(always)]
pub(super) fn fv2<T: Real>(chi: T) -> T {
    T::one() - chi / (T::one() + chi * fv1(chi))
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

/// With RC, a vertex's closure is the rotation function `f_r1`. With DDES, it is the share of the
/// dissipation.
#[derive(Clone, Copy)]
pub struct SpalartAllmaras {
    variant: SaVariant,
    transport: Transport,
    free_stream: f64,
    /// The stream's speed over the reference length.
    stream_rate: f64,
    stream_speed: f64,
    fades_dissipation: bool,
}

impl SpalartAllmaras {
    pub fn new(
        variant: SaVariant,
        turbulence: &Turbulence,
        stream: &FreeStream,
        transport: Transport,
    ) -> Self {
        Self {
            variant,
            transport,
            free_stream: turbulence.nu_tilde_ratio / UNIT,
            stream_rate: stream.mach / stream.length,
            stream_speed: stream.mach,
            fades_dissipation: variant.ddes && turbulence.is_time_accurate,
        }
    }

    #[inline(always)]
    fn nu_tilde<T: Real>(&self, unknown: T) -> T {
        unknown.times(UNIT * self.transport.free_viscosity)
    }

    #[inline(always)]
    fn chi<T: Real, const D: usize, const K: usize>(&self, state: &State<T, D, K>) -> T {
        let mu = self.transport.viscosity(state.temperature);
        (self.nu_tilde(state.turbulence[0]) * state.density() / mu).abs()
    }

    #[inline(always)]
    fn ft2<T: Real>(&self, chi: T) -> T {
        match self.variant.ft2 {
            true => exponential(chi.square().times(-CT4)).times(CT3),
            false => T::zero(),
        }
    }

    #[inline(always)]
    fn eddies<T: Real, const D: usize>(
        &self,
        state: &State<T, D, 1>,
        gradient: &[State<T, D, 1>; D],
        place: Place<T::Value>,
    ) -> detached_eddy::Eddies<T> {
        let mu = self.transport.viscosity(state.temperature);
        let viscosity = (mu + self.eddy_viscosity(state, [T::zero()])) / state.density();
        detached_eddy::Eddies::new(viscosity, gradient, place)
    }

    /// Production less destruction of the first unknown. `nearness` is the inverse square of the
    /// model's length, which is the wall distance in RANS.
    #[inline(always)]
    pub(super) fn source<T: Real, const D: usize, const K: usize>(
        &self,
        state: &State<T, D, K>,
        gradient: &[State<T, D, K>; D],
        [fr1, ft2, nearness]: [T; 3],
        tripped: T::Value,
    ) -> T {
        let (unknown, chi) = (state.turbulence[0], self.chi(state));
        let vorticity = square_vorticity(gradient).sqrt();
        let over_d2 = self.nu_tilde(unknown) * nearness;
        let over_kappa_d2 = over_d2.abs().times(1.0 / (KAPPA * KAPPA));

        let s_bar = over_kappa_d2 * fv2(chi);
        let kept_positive = vorticity * (vorticity.times(C2 * C2) + s_bar.times(C3))
            / (vorticity.times(C3 - 2.0 * C2) - s_bar);
        let s_tilde = vorticity + s_bar.if_below(vorticity.times(-C2), kept_positive, s_bar);
        let r = over_kappa_d2 / s_tilde.max(over_kappa_d2.times(1.0 / R_LIMIT));
        let production = ((fr1 - ft2) * s_tilde).times(CB1).scale(tripped);
        let destruction = (fw(r).times(CW1) - ft2.times(CB1 / (KAPPA * KAPPA))) * over_d2;

        // The plain models are not defined below zero. An undershoot of theirs is only damped.
        let negative = match self.variant.neg {
            true => vorticity.times(CB1 * (1.0 - CT3)) + over_d2.times(CW1),
            false => over_d2.times(CW1),
        };
        unknown * unknown.if_below(T::zero(), negative, production - destruction)
    }
}

impl TurbulenceModel<1> for SpalartAllmaras {
    const VARIABLES: [Variable; 1] = [Variable {
        name: "nu_tilde",
        is_logarithm: false,
        is_fixed_on_walls: true,
        stored_name: "nu_tilde",
        weight: 1.0,
        limit: UpdateLimit::Relative {
            undershoot: 0.003,
            free_rise: 0.02,
        },
    }];

    fn units(&self) -> [f64; 1] {
        [UNIT]
    }

    fn free_stream_values(&self) -> [f64; 1] {
        [self.free_stream]
    }

    fn initial_values(&self, _: f64) -> [f64; 1] {
        [self.free_stream]
    }

    fn wall_values<const D: usize>(&self, _: &State<Dual<f64>, D, 1>, _: f64) -> [Dual<f64>; 1] {
        [Dual::zero()]
    }

    fn typical_rates(&self, _: f64) -> [f64; 1] {
        [0.0; 1]
    }

    #[inline(always)]
    fn has_closure(&self) -> bool {
        self.fades_dissipation
    }

    #[inline(always)]
    fn reads_surroundings(&self) -> bool {
        self.variant.ddes
    }

    #[inline(always)]
    fn closure<T: Real, const D: usize>(
        &self,
        state: &State<T, D, 1>,
        gradient: &[State<T, D, 1>; D],
        place: Place<T::Value>,
    ) -> [T; 1] {
        [(self.eddies(state, gradient, place)).dissipation_share(self.stream_rate)]
    }

    #[inline(always)]
    fn dissipation_share<T: Real>(&self, [[left], [right]]: [[T; 1]; 2]) -> Option<T> {
        match self.fades_dissipation {
            true => Some((left + right).times(0.5)),
            false => None,
        }
    }

    fn wall_function(&self) -> Option<WallFunction> {
        let unit = UNIT * self.transport.free_viscosity;
        Some(WallFunction::of_sa(self.transport, self.stream_speed, unit))
    }

    fn curvature_closure<const D: usize>(
        &self,
    ) -> Option<impl Fn(&VelocityDerivatives<D>) -> [Dual<f64>; 1]> {
        let fr1 = |derivatives: &VelocityDerivatives<D>| {
            [rotation_function(
                derivatives,
                FAINT_RATE * self.stream_rate,
            )]
        };
        self.variant.rc.then_some(fr1)
    }

    #[inline(always)]
    fn eddy_viscosity<T: Real, const D: usize>(&self, state: &State<T, D, 1>, _: [T; 1]) -> T {
        let rho_nu_tilde = state.density() * self.nu_tilde(state.turbulence[0].max(T::zero()));
        rho_nu_tilde * fv1(rho_nu_tilde / self.transport.viscosity(state.temperature))
    }

    /// The `cb2` term is part of the diffusivities, since `|grad n|^2 = div(n grad n) - n div(grad n)`.
    #[inline(always)]
    fn diffusivities<T: Real, const D: usize>(
        &self,
        [left, right]: [&State<T, D, 1>; 2],
        closures: [[T; 1]; 2],
    ) -> Diffusivities<T, 1> {
        let face = left.mean(*right);
        let mu = self.transport.viscosity(face.temperature);
        let nu_tilde = self.nu_tilde(face.turbulence[0]);
        let chi_cubed = cube(nu_tilde * face.density() / mu).min(T::zero());
        let f_n = chi_cubed.plus(CN1) / (T::of(CN1) - chi_cubed);
        let common = nu_tilde
            .mul_add(f_n, mu / face.density())
            .times(1.0 / SIGMA);
        let jump = self.nu_tilde(right.turbulence[0] - left.turbulence[0]);
        let cb2_term = jump.times(0.5 * CB2 / SIGMA);
        Diffusivities {
            eddy: self.eddy_viscosity(&face, closures[0]),
            equations: [[common + cb2_term, common - cb2_term]],
            upwinding: [[T::one(); 2]],
        }
    }

    #[inline(always)]
    fn nonlinear_stress<T: Real, const D: usize>(
        &self,
        gradient: &[State<T, D, 1>; D],
        normal: [T::Value; D],
    ) -> Option<[T; D]> {
        match self.variant.qcr {
            true => Some(quadratic_stress(
                gradient,
                normal,
                FAINT_RATE * self.stream_rate,
            )),
            false => None,
        }
    }

    #[inline(always)]
    fn sources<T: Real, const D: usize>(
        &self,
        state: &State<T, D, 1>,
        stencil: &Stencil<T, D, 1>,
        place: Place<T::Value>,
    ) -> [T; 1] {
        let chi = self.chi(state);
        let ft2 = self.ft2(chi);
        let mut over_d2 = T::one().scale(place.nearness);
        if self.variant.ddes {
            let eddies = self.eddies(state, &stencil.gradient, place);
            over_d2 = eddies.inverse_square_length(chi, ft2);
        }
        let fr1 = if self.variant.rc {
            stencil.closure[0]
        } else {
            T::one()
        };
        [self.source(state, &stencil.gradient, [fr1, ft2, over_d2], place.tripped)]
    }

    /// Growth would weaken the diagonal, so only decay counts.
    #[inline(always)]
    fn decay_rates<T: Real<Value = T>, const D: usize>(
        &self,
        state: &State<T, D, 1>,
        stencil: &Stencil<T, D, 1>,
        place: Place<T>,
    ) -> [T; 1] {
        let moved: State<Dual<T>, D, 1> = Dual::<T>::zip(state, &State::unit(D + 2));
        let frozen = Dual::<T>::zip(stencil, &bytemuck::Zeroable::zeroed());
        [(-self.sources(&moved, &frozen, place)[0].tangent).max(T::zero())]
    }
}
