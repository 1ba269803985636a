//! Transition by the e^N criterion, on the Spalart-Allmaras model.
//!
//! The second unknown is the envelope `n` of the amplification of laminar waves, over its critical value. In
//! a laminar layer it obeys Coder's amplification factor transport, as NASA's Turbulence Modeling Resource
//! defines it for SA-AFT2019b, but with a lower limit on the shape factor. Round the critical value, it switches the production of nu-tilde on.
//!
//! That model keeps a layer turbulent by a third equation, in which eddy viscosity sustains itself. On cells
//! that are long beside the layer's thickness, a front then stays wherever the first guess had it. Here
//! turbulence only raises `n`, and by little in one cell, so the answer does not depend on the start.

use edgewind_numerics::number::{
    Dual, Real, dot, dot_constant, exponential, polynomial, power, tanh,
};

use super::logarithm::leaning;
use super::{
    Diffusivities, Place, SaVariant, SpalartAllmaras, Turbulence, TurbulenceModel, UpdateLimit,
    Variable, square_vorticity,
};
use crate::{FreeStream, State, Stencil, Transport};

/// The shape factors that count, from a stagnation point to a separated layer. Where a shear layer leaves the wall,
/// the local estimate is far above the layer's own.
const SHAPES: [f64; 2] = [2.2, 5.0];
/// The production of nu-tilde rises from zero to its whole between these multiples of the critical `n`. They are
/// calibrated on XFOIL's results. A narrower ramp slows Newton's method.
const RAMP: [f64; 2] = [0.75, 1.55];
/// Between these ratios of the eddy viscosity to the molecular one, turbulence takes over the growth of `n`.
const TAKING_OVER: [f64; 2] = [1.0, 8.0];
/// It adds the critical value over this many reference lengths, plus this many cells. With fewer cells, a front
/// could hold itself in place.
const GROWTH_LENGTH: f64 = 0.1;
const GROWTH_CELLS: f64 = 4.0;
/// It mixes the exponential of this multiple of the second unknown.
const MIXED_EXPONENT: f64 = 15.0;
/// TMR's `F_crit` is a step, which would leave the equations without a solution wherever a vertex lies on it.
/// Here it rises over about this share of the critical Reynolds number on either side.
const CRITICAL_WIDTH: f64 = 0.1;

/// Mack's critical amplification factor for a turbulence `intensity`, as a fraction, with Drela's limit.
pub fn critical_n(intensity: f64) -> f64 {
    -8.43 - 2.4 * (0.025 * (intensity / 0.025).tanh()).ln()
}

/// The inverse of [`critical_n`].
pub fn intensity_of_critical_n(critical_n: f64) -> f64 {
    0.025 * ((-(critical_n + 8.43) / 2.4).exp() / 0.025).atanh()
}

#[derive(Clone, Copy)]
pub struct Amplification {
    base: SpalartAllmaras,
    transport: Transport,
    critical_n: f64,
    least_intermittency: f64,
    length: f64,
}

/// Rises smoothly from zero to one between the `ends`.
#[inline(always)]
fn smooth_step<T: Real>(x: T, [low, high]: [f64; 2]) -> T {
    polynomial(
        x.plus(-low).times(1.0 / (high - low)).clamped(0.0, 1.0),
        [0.0, 0.0, 3.0, -2.0],
    )
}

/// `F_growth dn/dRe_theta`, and the vorticity Reynolds number above which waves grow, for a shape factor.
#[inline(always)]
fn envelope<T: Real>(h12: T) -> [T; 2] {
    let excess = h12.plus(-1.0);
    let inverse = excess.recip();
    let l = polynomial(h12, [-14.07, 6.54]) / h12.square();
    let m_times_l = (h12.plus(-4.0).square() * inverse)
        .times(0.058)
        .plus(-0.068);
    let f_growth = (h12 * inverse).times(2.4) * (l + m_times_l).times(0.5);
    let dip = exponential(-inverse.times(3.87).plus(-2.52).square());
    let slope = excess.times(0.028) - dip.times(0.0345);

    let decades =
        tanh(inverse.times(14.0).plus(-9.24)).times(0.7) + power(excess, -0.43).times(2.492);
    let re_theta_0 = exponential(decades.plus(0.62).times(std::f64::consts::LN_10));
    [
        f_growth * slope,
        re_theta_0 / polynomial(h12, [4.3273, -2.5394, 0.4036]),
    ]
}

impl Amplification {
    pub fn new(turbulence: &Turbulence, stream: &FreeStream, transport: Transport) -> Self {
        let variant = SaVariant {
            ft2: false,
            ..SaVariant::NEG
        };
        Self {
            base: SpalartAllmaras::new(variant, turbulence, stream, transport),
            transport,
            critical_n: turbulence.critical_n,
            least_intermittency: 0.0,
            length: stream.length,
        }
    }

    /// How fast the second unknown grows while it is small.
    #[inline(always)]
    fn growth<T: Real, const D: usize>(
        &self,
        state: &State<T, D, 2>,
        gradient: &[State<T, D, 2>; D],
        place: Place<T::Value>,
    ) -> T {
        let mut normal = [Real::zero(); D];
        normal.copy_from_slice(&place.surroundings.wall_normal[..D]);
        // The distance's own curvature has no part along its gradient, and so drops out of `H_L`.
        let stretching = dot_constant(State::along(gradient, normal).velocity, normal)
            .scale(dot(normal, normal).plus(1e-6).recip());
        let mu = self.transport.viscosity(state.temperature);
        let time = (state.density() / mu).scale(place.square_distance());
        let h12 = polynomial(time * stretching, [2.4, 0.26]).clamped(SHAPES[0], SHAPES[1]);
        let ([rate, critical], vorticity) = (envelope(h12), square_vorticity(gradient).sqrt());
        let f_crit = smooth_step(
            time * vorticity / critical,
            [1.0 - CRITICAL_WIDTH, 1.0 + CRITICAL_WIDTH],
        );
        let laminar = (vorticity * f_crit * rate)
            .times(f64::from(self.least_intermittency < 1.0) / self.critical_n);

        let length = place
            .surroundings
            .longest_edge
            .times(GROWTH_CELLS)
            .plus(GROWTH_LENGTH * self.length);
        let turbulent = dot(state.velocity, state.velocity)
            .plus(1e-12)
            .sqrt()
            .scale(length.recip());
        let share = smooth_step(self.eddy_viscosity(state, [T::zero(); 2]) / mu, TAKING_OVER);
        laminar + share * (turbulent - laminar)
    }

    #[inline(always)]
    fn source_of_nu_tilde<T: Real, const D: usize>(
        &self,
        state: &State<T, D, 2>,
        gradient: &[State<T, D, 2>; D],
        place: Place<T::Value>,
    ) -> T {
        let step = smooth_step(state.turbulence[1], RAMP);
        let intermittency = step
            .times(1.0 - self.least_intermittency)
            .plus(self.least_intermittency);
        let factors = [intermittency, T::zero(), T::one().scale(place.nearness)];
        self.base.source(state, gradient, factors, place.tripped)
    }
}

/// The share of its growth that the second unknown keeps. It levels off at two.
#[inline(always)]
fn saturation<T: Real>(n: T) -> T {
    T::one() - n.plus(-1.0).max(T::zero()).square()
}

impl TurbulenceModel<2> for Amplification {
    const IS_COMMON: bool = false;
    const VARIABLES: [Variable; 2] = [
        Variable {
            weight: 10.0,
            limit: UpdateLimit::Relative {
                undershoot: 1e-3,
                free_rise: 0.01,
            },
            ..SpalartAllmaras::VARIABLES[0]
        },
        Variable {
            name: "amplification",
            is_logarithm: false,
            is_fixed_on_walls: false,
            stored_name: "amplification",
            weight: 0.03,
            limit: UpdateLimit::Absolute(0.3),
        },
    ];

    fn units(&self) -> [f64; 2] {
        [self.base.units()[0], self.critical_n]
    }

    fn free_stream_values(&self) -> [f64; 2] {
        [self.base.free_stream_values()[0], 0.0]
    }

    fn initial_values(&self, _: f64) -> [f64; 2] {
        self.free_stream_values()
    }

    fn wall_values<const D: usize>(&self, _: &State<Dual<f64>, D, 2>, _: f64) -> [Dual<f64>; 2] {
        [Dual::zero(); 2]
    }

    fn set_least_intermittency(&mut self, least: f64) {
        self.least_intermittency = least;
    }

    fn typical_rates(&self, _: f64) -> [f64; 2] {
        [0.0; 2]
    }

    #[inline(always)]
    fn reads_surroundings(&self) -> bool {
        true
    }

    #[inline(always)]
    fn eddy_viscosity<T: Real, const D: usize>(&self, state: &State<T, D, 2>, _: [T; 2]) -> T {
        self.base.eddy_viscosity(&state.leading(), [T::zero()])
    }

    /// Turbulence mixes an exponential of `n`, as the waves' amplitude is. So it spreads a peak of `n` through the
    /// layer, and hardly lowers it.
    #[inline(always)]
    fn diffusivities<T: Real, const D: usize>(
        &self,
        [left, right]: [&State<T, D, 2>; 2],
        _: [[T; 2]; 2],
    ) -> Diffusivities<T, 2> {
        let base = (self.base).diffusivities([&left.leading(), &right.leading()], [[T::zero()]; 2]);
        let mu = self.transport.viscosity(left.mean(*right).temperature);
        let factors = leaning((right.turbulence[1] - left.turbulence[1]).times(MIXED_EXPONENT));
        let own = [
            base.eddy.mul_add(factors[0], mu) / left.density(),
            base.eddy.mul_add(factors[1], mu) / right.density(),
        ];
        Diffusivities {
            eddy: base.eddy,
            equations: [base.equations[0], own],
            upwinding: [[T::one(); 2]; 2],
        }
    }

    #[inline(always)]
    fn sources<T: Real, const D: usize>(
        &self,
        state: &State<T, D, 2>,
        Stencil { gradient, .. }: &Stencil<T, D, 2>,
        place: Place<T::Value>,
    ) -> [T; 2] {
        [
            self.source_of_nu_tilde(state, gradient, place),
            self.growth(state, gradient, place) * saturation(state.turbulence[1]),
        ]
    }

    #[inline(always)]
    fn decay_rates<T: Real<Value = T>, const D: usize>(
        &self,
        state: &State<T, D, 2>,
        Stencil { gradient, .. }: &Stencil<T, D, 2>,
        place: Place<T>,
    ) -> [T; 2] {
        let moved: State<Dual<T>, D, 2> = Dual::<T>::zip(state, &State::unit(D + 2));
        let frozen = Dual::<T>::zip(gradient, &[State::zero(); D]);
        let slope = state.turbulence[1].plus(-1.0).max(T::zero()).times(2.0);
        [
            (-self.source_of_nu_tilde(&moved, &frozen, place).tangent).max(T::zero()),
            self.growth(state, gradient, place) * slope,
        ]
    }
}
