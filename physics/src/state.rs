//! The unknowns, the equations and the perfect gas.

use edgewind_numerics::arithmetic;
use edgewind_numerics::number::{Real, dot, padded, parts_mut};
use edgewind_numerics::record;

pub const GAMMA: f64 = 1.4;
pub const FREE_PRESSURE: f64 = 1.0 / GAMMA;
pub const HEAT_CAPACITY: f64 = 1.0 / (GAMMA - 1.0);
/// The most equations that a turbulence model may have, and so the most unknowns at a vertex.
pub const MAX_TURBULENCE: usize = 4;
pub const MAX_UNKNOWNS: usize = 5 + MAX_TURBULENCE;

record! {
    /// The unknowns at a point, or a difference of them.
    pub struct State<T, const D: usize, const K: usize> {
        pub pressure: T,
        pub velocity: [T; D],
        pub temperature: T,
        pub turbulence: [T; K],
    }
}
arithmetic!(State);

record! {
    /// One number for each equation.
    pub struct Flux<T, const D: usize, const K: usize> {
        pub mass: T,
        pub momentum: [T; D],
        pub energy: T,
        pub turbulence: [T; K],
    }
}
arithmetic!(Flux);

impl<T: Real, const D: usize, const K: usize> State<T, D, K> {
    /// A change of one in a single unknown.
    #[inline(always)]
    pub fn unit(unknown: usize) -> Self {
        let mut unit = Self::zero();
        parts_mut(&mut unit)[unknown] = T::of(1.0);
        unit
    }

    #[inline(always)]
    pub fn density(&self) -> T {
        self.pressure.times(GAMMA) / self.temperature
    }

    #[inline(always)]
    pub fn total_enthalpy(&self) -> T {
        let kinetic = dot(self.velocity, self.velocity).times(0.5);
        self.temperature.scale_add(Real::of(HEAT_CAPACITY), kinetic)
    }

    #[inline(always)]
    pub fn square_mach(&self) -> T {
        dot(self.velocity, self.velocity) * self.temperature.recip()
    }

    /// The quantities whose rates of change the equations give.
    #[inline(always)]
    pub fn conserved(&self) -> Flux<T, D, K> {
        let density = self.density();
        let mut momentum = self.velocity;
        for component in &mut momentum {
            *component = *component * density;
        }
        Flux {
            mass: density,
            momentum,
            energy: density * self.total_enthalpy() - self.pressure,
            turbulence: self.turbulence,
        }
    }

    #[inline(always)]
    pub fn mean(self, other: Self) -> Self {
        (self + other).scale(Real::of(0.5))
    }

    /// The same state with components dropped, or with zeros appended.
    pub fn resized<const E: usize, const L: usize>(&self) -> State<T, E, L> {
        State {
            pressure: self.pressure,
            velocity: padded(self.velocity),
            temperature: self.temperature,
            turbulence: padded(self.turbulence),
        }
    }

    /// The same with its first `L` turbulence unknowns alone, for a model that builds on another.
    #[inline(always)]
    pub(crate) fn leading<const L: usize>(&self) -> State<T, D, L> {
        let mut turbulence = [T::zero(); L];
        turbulence.copy_from_slice(&self.turbulence[..L]);
        State {
            pressure: self.pressure,
            velocity: self.velocity,
            temperature: self.temperature,
            turbulence,
        }
    }

    /// The change along `offset` that a gradient predicts.
    #[inline(always)]
    pub fn along(gradient: &[Self; D], offset: [T::Value; D]) -> Self {
        let mut change = gradient[0].scale(offset[0]);
        for k in 1..D {
            change = gradient[k].scale_add(offset[k], change);
        }
        change
    }

    /// `self * factor + sum`.
    #[inline(always)]
    pub fn scale_add(self, factor: T::Value, mut sum: Self) -> Self {
        sum.pressure = self.pressure.scale_add(factor, sum.pressure);
        for k in 0..D {
            sum.velocity[k] = self.velocity[k].scale_add(factor, sum.velocity[k]);
        }
        sum.temperature = self.temperature.scale_add(factor, sum.temperature);
        for k in 0..K {
            sum.turbulence[k] = self.turbulence[k].scale_add(factor, sum.turbulence[k]);
        }
        sum
    }
}
