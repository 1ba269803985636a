//! Boundary conditions, as fluxes out of the domain.

use std::f64::consts::TAU;

use super::inviscid::{flux_euler, flux_roe};
use super::state::HEAT_CAPACITY;
use super::{FREE_PRESSURE, Flux, GAMMA, Model, State};
use crate::number::{Dual, Real, dot, dot_constant, norm, parts, parts_mut};

/// Pressures and temperatures are ratios to the free stream's static values.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Condition {
    /// Adiabatic, and without slip.
    Wall,
    Slip,
    Symmetry,
    Farfield {
        vortex: bool,
    },
    Inflow {
        total_pressure: f64,
        total_temperature: f64,
    },
    Outflow {
        pressure: f64,
    },
}

impl Condition {
    /// Whether the force on it counts as a force on the body.
    pub fn is_body(self) -> bool {
        matches!(self, Self::Wall | Self::Slip)
    }
}

/// Boundaries are few, so their fluxes always come with a derivative.
type Number = Dual<f64>;

fn power(x: Number, exponent: f64) -> Number {
    let value = x.value.powf(exponent);
    x.chain(value, exponent * value / x.value)
}

impl Model {
    /// What a boundary face with the outward `area` vector adds to its vertex's residual. `far`
    /// is the state beyond a far field.
    pub fn boundary_residual<const D: usize, const K: usize>(
        &self,
        condition: Condition,
        inside: &State<Number, D, K>,
        far: &State<f64, D, K>,
        area: [f64; D],
    ) -> Flux<Number, D, K> {
        let size = norm(area);
        let normal = area.map(|component| component / size.max(f64::MIN_POSITIVE));
        let mut outside = State::<Number, D, K>::zero();
        for (part, &value) in parts_mut(&mut outside).iter_mut().zip(parts(far)) {
            *part = Number::of(value);
        }
        match condition {
            Condition::Wall | Condition::Slip | Condition::Symmetry => {
                let gauge = inside.pressure.plus(-FREE_PRESSURE);
                let momentum = area.map(|component| gauge.scale(component));
                return Flux {
                    momentum,
                    ..Flux::zero()
                };
            }
            Condition::Farfield { .. } => {}
            Condition::Inflow {
                total_pressure,
                total_temperature,
            } => {
                // The speed comes from inside, and the direction is the free stream's.
                let sonic = Real::of(2.0 * total_temperature / (GAMMA + 1.0));
                let square_speed = dot(inside.velocity, inside.velocity).min(sonic);
                let cooling = square_speed.times(-0.5 / HEAT_CAPACITY);
                outside.temperature = cooling.plus(total_temperature);
                let ratio = outside.temperature.times(1.0 / total_temperature);
                outside.pressure =
                    power(ratio, GAMMA * HEAT_CAPACITY).times(total_pressure * FREE_PRESSURE);
                let speed = square_speed.plus(f64::MIN_POSITIVE).sqrt();
                outside.velocity = std::array::from_fn(|k| speed.times(self.direction[k]));
            }
            // Flow that leaves supersonically learns nothing from outside.
            Condition::Outflow { pressure } => {
                outside = *inside;
                let subsonic =
                    dot_constant(inside.velocity, normal).value < inside.temperature.value.sqrt();
                if subsonic {
                    outside.pressure = Real::of(pressure * FREE_PRESSURE);
                }
            }
        }
        let mut flux = flux_roe(inside, &outside, normal, Real::of(1.0), Real::zero());
        let inflow = dot_constant(inside.velocity, normal).min(Real::zero());
        for k in 0..K {
            flux.turbulence[k] = inflow * (outside.turbulence[k] - inside.turbulence[k]);
        }
        flux.scale(size)
    }
}

/// What a vertex's residual gains if, over `area`, its `own` flux gives way to its `neighbour`'s.
/// A closed boundary has only the flux of pressure.
pub fn seam_residual<T: Real, const D: usize, const K: usize>(
    own: &State<T, D, K>,
    neighbour: &State<T, D, K>,
    area: [T::Value; D],
    is_open: bool,
) -> Flux<T, D, K> {
    let jump = *neighbour - *own;
    if !is_open {
        let momentum = area.map(|component| jump.pressure.scale(component));
        return Flux {
            momentum,
            ..Flux::zero()
        };
    }
    let turbulence = jump
        .turbulence
        .map(|x| x * dot_constant(own.velocity, area));
    Flux {
        turbulence,
        ..flux_euler(neighbour, area) - flux_euler(own, area)
    }
}

/// The 2D flow at `offset` from a point vortex that carries the force `lift` (Thomas and Salas,
/// AIAA J. 24, 1986). It has the free stream's entropy and total enthalpy.
pub fn point_vortex<const D: usize, const K: usize>(
    free: &State<f64, D, K>,
    lift: f64,
    offset: [f64; D],
) -> State<f64, D, K> {
    let square_mach = dot(free.velocity, free.velocity);
    let circulation = lift / square_mach.sqrt();
    let across = free.velocity[0] * offset[1] - free.velocity[1] * offset[0];
    let stretched_square_radius = dot(offset, offset) - across * across;
    let swirl = circulation * (1.0 - square_mach).sqrt() / (TAU * stretched_square_radius);
    let mut far = *free;
    far.velocity[0] += swirl * offset[1];
    far.velocity[1] -= swirl * offset[0];
    far.temperature += 0.5 * (square_mach - dot(far.velocity, far.velocity)) / HEAT_CAPACITY;
    far.pressure *= far.temperature.powf(GAMMA * HEAT_CAPACITY);
    far
}
