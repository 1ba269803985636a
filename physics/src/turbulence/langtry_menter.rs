//! Langtry and Menter's transition model on SST, as NASA's Turbulence Modeling Resource defines
//! SST-2003-LM2009.
//!
//! The third unknown is the intermittency `gamma`, which switches the production of k. The fourth carries the
//! momentum-thickness Reynolds number of transition, `Re_theta_t`, from the free stream into the boundary layer.

use edgewind_numerics::number::{Dual, Real, dot, exponential, polynomial, power};

use super::sst::Terms;
use super::{
    Diffusivities, Place, Sst, SstVariant, Turbulence, TurbulenceModel, UpdateLimit, Variable,
    exact_production, square_strain, square_vorticity,
};
use crate::{FreeStream, State, Stencil, Transport};

const CA1: f64 = 2.0;
const CA2: f64 = 0.06;
const CE2: f64 = 50.0;
const C_THETA: f64 = 0.03;
const SIGMA_THETA: f64 = 2.0;
const S1: f64 = 2.0;
const LEAST_RE_THETA: f64 = 20.0;
/// The fourth unknown is `Re_theta_t` over this.
const RE_THETA_UNIT: f64 = 1000.0;
/// `sqrt(gamma F_onset)` has an infinite slope at zero, which is rounded off below this value of its square.
const ROUNDED_ONSET: f64 = 1e-3;
/// Speeds count as at least this share of the stream's.
const LEAST_SPEED: f64 = 1e-4;

/// `exp(-x^4)` for `x >= 0`.
#[inline(always)]
fn cut_off<T: Real>(x: T) -> T {
    exponential(-x.min(T::of(2.5)).square().square())
}

/// `Re_theta_t` without a pressure gradient, for the intensity `tu` in per cent.
#[inline(always)]
fn flat_plate_onset<T: Real>(tu: T) -> T {
    let low = polynomial(tu, [1173.51, -589.428]) + tu.square().recip().times(0.2196);
    let high = power(tu.max(T::one()).plus(-0.5658), -0.671).times(331.5);
    tu.if_below(T::of(1.3), low, high)
}

/// `Re_theta_t` in equilibrium. The `acceleration` is `nu / U^2 dU/ds`. Thwaites's `lambda` depends on the
/// result, so it is found by damped substitution.
#[inline(always)]
fn equilibrium_onset<T: Real>(tu: T, acceleration: T) -> T {
    const ITERATIONS: usize = 6;
    const DAMPING: f64 = 0.8;
    let (plain, relative) = (flat_plate_onset(tu), tu.times(1.0 / 1.5));
    let adverse = exponential(-(relative * relative.sqrt()));
    let favourable = exponential(tu.times(-2.0)).times(0.275);
    let (mut f_lambda, plain_lambda) = (T::one(), plain.square() * acceleration);
    for _ in 0..ITERATIONS {
        let lambda = (plain_lambda * f_lambda.square()).clamped(-0.1, 0.1);
        let change = lambda.if_below(
            T::zero(),
            polynomial(lambda, [0.0, 12.986, 123.66, 405.689]) * adverse,
            (T::one() - exponential(lambda.times(-35.0))) * favourable,
        );
        f_lambda += (change.plus(1.0) - f_lambda).times(DAMPING);
    }
    (plain * f_lambda).max(T::of(LEAST_RE_THETA))
}

/// `Re_theta_c`, where the intermittency starts to rise.
#[inline(always)]
fn critical_reynolds<T: Real>(re: T) -> T {
    let low = polynomial(
        re,
        [-3.96035, 1.0120656, -868.230e-6, 696.506e-9, -174.105e-12],
    );
    re.if_below(
        T::of(1870.0),
        low,
        re - re.plus(-1870.0).times(0.482).plus(593.11),
    )
}

/// `F_length,1`.
#[inline(always)]
fn transition_length<T: Real>(re: T) -> T {
    let low = polynomial(re, [39.8189, -119.270e-4, -132.567e-6]);
    let middle = polynomial(re, [263.404, -123.939e-2, 194.548e-5, -101.695e-8]);
    let high = re.plus(-596.0).times(-3e-4).plus(0.5).max(T::of(0.3188));
    re.if_below(T::of(400.0), low, re.if_below(T::of(596.0), middle, high))
}

#[derive(Clone, Copy)]
pub struct LangtryMenter {
    base: Sst,
    transport: Transport,
    is_held_upstream: bool,
    least_intermittency: f64,
    free_re_theta: f64,
    stream_speed: f64,
}

/// What the transition equations do at a vertex.
struct Rates<T> {
    /// `P_gamma` over `1 - gamma`, and `E_gamma` over `gamma (c_e2 gamma - 1)`.
    onset: T,
    decay: T,
    /// `P_theta_t` over the distance to `equilibrium`.
    attraction: T,
    equilibrium: T,
    gamma_eff: T,
}

impl LangtryMenter {
    pub fn new(turbulence: &Turbulence, stream: &FreeStream, transport: Transport) -> Self {
        let variant = SstVariant {
            is_2003: true,
            is_sustained: false,
        };
        let tu = 100.0 * (turbulence.k / 1.5).sqrt() / stream.mach;
        Self {
            base: Sst::new(variant, turbulence, stream, transport),
            transport,
            is_held_upstream: turbulence.is_held_upstream,
            least_intermittency: 0.0,
            free_re_theta: flat_plate_onset(tu.clamp(0.027, 100.0)).max(LEAST_RE_THETA),
            stream_speed: stream.mach,
        }
    }

    #[inline(always)]
    fn rates<T: Real, const D: usize>(
        &self,
        state: &State<T, D, 4>,
        gradient: &[State<T, D, 4>; D],
        place: Place<T::Value>,
    ) -> Rates<T> {
        let (one, k, omega) = (T::one(), self.base.k(state), self.base.omega(state));
        let gamma = state.turbulence[2].max(T::zero());
        let re_theta = state.turbulence[3]
            .times(RE_THETA_UNIT)
            .max(T::of(LEAST_RE_THETA));
        let nu = self.transport.viscosity(state.temperature) / state.density();
        let (strain, vorticity) = (
            square_strain(gradient).sqrt(),
            square_vorticity(gradient).sqrt(),
        );
        let time = nu.recip().scale(place.square_distance());
        let (r_t, re_omega) = (
            (k / (nu * omega)).min(T::of(100.0)),
            (time * omega).min(T::of(1e6)),
        );

        let re_v_over_critical = (time * strain / critical_reynolds(re_theta)).min(T::of(100.0));
        let f_onset_1 = re_v_over_critical.times(1.0 / 2.193);
        let f_onset_2 = f_onset_1.max(f_onset_1.square().square()).min(T::of(2.0));
        let f_onset_3 = (one - (r_t.square() * r_t).times(2.5_f64.powi(-3))).max(T::zero());
        let square_onset = gamma * (f_onset_2 - f_onset_3).max(T::zero());
        let f_sublayer = exponential(-re_omega.times(1.0 / 200.0).min(T::of(6.0)).square());
        let f_length = transition_length(re_theta) * (one - f_sublayer) + f_sublayer.times(40.0);

        let square_speed =
            dot(state.velocity, state.velocity).plus((LEAST_SPEED * self.stream_speed).powi(2));
        let d_over_delta = square_speed
            / (vorticity * nu * re_theta)
                .times(375.0)
                .max(square_speed.times(0.4));
        let f_wake = exponential(-re_omega.times(1e-5).square());
        let laminar = one
            - gamma
                .times(CE2)
                .plus(-1.0)
                .times(1.0 / (CE2 - 1.0))
                .square();
        let f_theta = (f_wake * cut_off(d_over_delta)).max(laminar).min(one);
        let mut along = T::zero();
        for j in 0..D {
            along += state.velocity[j] * dot(state.velocity, gradient[j].velocity);
        }
        let tu = (k / square_speed)
            .times(1e4 / 1.5)
            .clamped(0.027 * 0.027, 1e4)
            .sqrt();
        let separation = re_v_over_critical
            .times(1.0 / 3.235)
            .plus(-1.0)
            .max(T::zero());
        let gamma_sep = (separation.times(S1 * f64::from(self.least_intermittency < 1.0))
            * cut_off(r_t.times(1.0 / 20.0)))
        .min(T::of(2.0));
        Rates {
            onset: (f_length * strain).times(CA1 * f64::from(self.least_intermittency < 1.0))
                * square_onset
                / square_onset.plus(ROUNDED_ONSET).sqrt(),
            decay: (vorticity * cut_off(r_t.times(0.25)))
                .times(CA2 * f64::from(self.least_intermittency < 1.0)),
            attraction: (square_speed / nu).times(C_THETA / 500.0) * (one - f_theta),
            equilibrium: equilibrium_onset(tu, nu * (along / square_speed) / square_speed),
            gamma_eff: gamma
                .times(1.0 - self.least_intermittency)
                .plus(self.least_intermittency)
                .max(gamma_sep * f_theta),
        }
    }

    /// SST's, with k's production and destruction switched by `gamma_eff`.
    #[inline(always)]
    fn terms<T: Real, const D: usize>(
        &self,
        state: &State<T, D, 4>,
        stencil: &Stencil<T, D, 4>,
        gamma_eff: T,
        place: Place<T::Value>,
    ) -> Terms<T> {
        let production =
            exact_production(&stencil.gradient, stencil.closure[1] / self.base.k(state));
        let mut terms = (self.base).terms(state, stencil, production, place.surroundings.upstream);
        terms.production[0] = terms.production[0] * gamma_eff;
        terms.destruction[0] = terms.destruction[0] * gamma_eff.clamped(0.1, 1.0);
        terms
    }
}

impl TurbulenceModel<4> for LangtryMenter {
    const IS_COMMON: bool = false;
    const VARIABLES: [Variable; 4] = [
        Sst::VARIABLES[0],
        Sst::VARIABLES[1],
        Variable {
            name: "intermittency",
            is_logarithm: false,
            is_fixed_on_walls: false,
            stored_name: "intermittency",
            weight: 0.01,
            limit: UpdateLimit::Between([0.01, 1.05]),
        },
        Variable {
            name: "re_theta_t",
            is_logarithm: false,
            is_fixed_on_walls: false,
            stored_name: "re_theta_t",
            weight: 0.03,
            limit: UpdateLimit::Between([0.01, 3.0]),
        },
    ];

    fn units(&self) -> [f64; 4] {
        let [k, omega] = self.base.units();
        [k, omega, 1.0, RE_THETA_UNIT]
    }

    fn free_stream_values(&self) -> [f64; 4] {
        self.initial_values(f64::INFINITY)
    }

    fn initial_values(&self, distance: f64) -> [f64; 4] {
        let [k, omega] = self.base.initial_values(distance);
        [k, omega, 1.0, self.free_re_theta / RE_THETA_UNIT]
    }

    fn wall_values<const D: usize>(
        &self,
        state: &State<Dual<f64>, D, 4>,
        height: f64,
    ) -> [Dual<f64>; 4] {
        let [k, omega] = self.base.wall_values(&state.leading(), height);
        [k, omega, Dual::zero(), Dual::zero()]
    }

    fn set_least_intermittency(&mut self, least: f64) {
        self.least_intermittency = least;
    }

    fn typical_rates(&self, distance: f64) -> [f64; 4] {
        let attraction =
            C_THETA / 500.0 * self.stream_speed.powi(2) / self.transport.free_viscosity;
        let [k, omega] = self.base.typical_rates(distance);
        [k, omega, 0.0, attraction]
    }

    #[inline(always)]
    fn has_closure(&self) -> bool {
        true
    }

    #[inline(always)]
    fn reads_surroundings(&self) -> bool {
        self.is_held_upstream
    }

    /// SST's, with `F1` kept at one in a laminar boundary layer by `F3`.
    #[inline(always)]
    fn closure<T: Real, const D: usize>(
        &self,
        state: &State<T, D, 4>,
        gradient: &[State<T, D, 4>; D],
        place: Place<T::Value>,
    ) -> [T; 4] {
        let mut leading = [State::zero(); D];
        for j in 0..D {
            leading[j] = gradient[j].leading();
        }
        let [f1, nu_t] = self.base.closure(&state.leading(), &leading, place);
        let nu = self.transport.viscosity(state.temperature) / state.density();
        let square_r_y = (self.base.k(state) / nu).scale(place.square_distance()) / nu;
        let f3 = cut_off(square_r_y.times(120.0_f64.powi(-2)));
        [f1.max(f3), nu_t, T::zero(), T::zero()]
    }

    #[inline(always)]
    fn eddy_viscosity<T: Real, const D: usize>(
        &self,
        state: &State<T, D, 4>,
        [_, nu_t, ..]: [T; 4],
    ) -> T {
        state.density() * nu_t
    }

    #[inline(always)]
    fn turbulent_pressure<T: Real, const D: usize>(&self, state: &State<T, D, 4>) -> Option<T> {
        Some((state.density() * self.base.k(state)).times(2.0 / 3.0))
    }

    #[inline(always)]
    fn diffusivities<T: Real, const D: usize>(
        &self,
        [left, right]: [&State<T, D, 4>; 2],
        [on_left, on_right]: [[T; 4]; 2],
    ) -> Diffusivities<T, 4> {
        let closures = [[on_left[0], on_left[1]], [on_right[0], on_right[1]]];
        let Diffusivities {
            eddy,
            equations,
            upwinding,
        } = (self.base).diffusivities([&left.leading(), &right.leading()], closures);
        let both = self.transport.viscosity(left.mean(*right).temperature) + eddy;
        let own = [both / left.density(), both / right.density()];
        Diffusivities {
            eddy,
            equations: [
                equations[0],
                equations[1],
                own,
                [own[0].times(SIGMA_THETA), own[1].times(SIGMA_THETA)],
            ],
            upwinding: [upwinding[0], upwinding[1], [T::one(); 2], [T::one(); 2]],
        }
    }

    #[inline(always)]
    fn sources<T: Real, const D: usize>(
        &self,
        state: &State<T, D, 4>,
        stencil: &Stencil<T, D, 4>,
        place: Place<T::Value>,
    ) -> [T; 4] {
        let ([.., gamma, re_theta], rates) = (
            state.turbulence,
            self.rates(state, &stencil.gradient, place),
        );
        let [k, omega] = self
            .terms(state, stencil, rates.gamma_eff, place)
            .sources(place.tripped);
        [
            k,
            omega,
            rates.onset * (T::one() - gamma)
                - rates.decay * gamma.abs() * gamma.times(CE2).plus(-1.0),
            rates.attraction * (rates.equilibrium.times(1.0 / RE_THETA_UNIT) - re_theta),
        ]
    }

    #[inline(always)]
    fn decay_rates<T: Real<Value = T>, const D: usize>(
        &self,
        state: &State<T, D, 4>,
        stencil: &Stencil<T, D, 4>,
        place: Place<T>,
    ) -> [T; 4] {
        let rates = self.rates(state, &stencil.gradient, place);
        let [k, omega] = self
            .terms(state, stencil, rates.gamma_eff, place)
            .decay_rates();
        let slope = state.turbulence[2]
            .times(2.0 * CE2)
            .plus(-1.0)
            .max(T::one());
        [
            k,
            omega,
            rates.onset + rates.decay * slope,
            rates.attraction,
        ]
    }
}
