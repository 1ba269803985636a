//! The waves of the Euler equations, which all dissipation is built from.

use super::state::{Flux, GAMMA, State};
use crate::number::{Real, dot, dot_constant};

/// The least wave speeds, as fractions of the speed of sound (Mavriplis, equations 11 to 13).
#[derive(Clone, Copy, Debug)]
pub struct Floors {
    pub convective: f64,
    pub acoustic: f64,
}

impl Floors {
    pub const RESIDUAL: Self = Self {
        convective: 0.03,
        acoustic: 0.1,
    };
    /// Higher floors keep the smoother stable at stagnation points and shocks.
    pub const PRECONDITIONER: Self = Self {
        convective: 0.07,
        acoustic: 0.15,
    };
}

/// `|x|`, with a parabola at its foot that keeps it above `floor` and differentiable (Harten).
#[inline(always)]
pub fn smooth_abs<T: Real>(x: T, floor: f64) -> T {
    let parabola = x.square().times(0.25 / floor).plus(floor);
    x.abs().if_below(T::of(2.0 * floor), parabola, x.abs())
}

/// The absolute value of the flux Jacobian at a face: the sum of the waves, each times its speed
/// (Roe, J. Comput. Phys. 43, 1981).
pub struct Waves<T: Real, const D: usize> {
    density: T,
    velocity: [T; D],
    enthalpy: T,
    inverse_temperature: T,
    normal: [T::Value; D],
    normal_velocity: T,
    /// The speed of the entropy and shear waves.
    convective: T,
    /// What the two sound waves make of a jump: mass flux from pressure, force from normal
    /// velocity, and each from the other.
    mass_by_pressure: T,
    force_by_velocity: T,
    crossed: T,
}

impl<T: Real, const D: usize> Waves<T, D> {
    /// Sound travels at `slowed` times its true speed in still gas. Below one, this is low-Mach
    /// preconditioning (Weiss and Smith, AIAA J. 33, 1995), which balances the dissipation of
    /// pressure and velocity in slow flow. `square_slowed` is its square.
    #[inline(always)]
    pub fn new<const K: usize>(
        face: &State<T, D, K>,
        normal: [T::Value; D],
        floors: Floors,
        square_slowed: T,
    ) -> Self {
        let normal_velocity = dot_constant(face.velocity, normal);
        let lag = (-square_slowed).plus(1.0).times(0.5) * normal_velocity;
        let square_reference = square_slowed * face.temperature;
        let sound = (lag.square() + square_reference).sqrt();
        let inverse_sound = sound.recip();
        let mach = (normal_velocity - lag) * inverse_sound;
        let forward = smooth_abs(mach.plus(1.0), floors.acoustic);
        let backward = smooth_abs(mach.plus(-1.0), floors.acoustic);
        let (mean, crossed) = (
            (forward + backward).times(0.5) * sound,
            (forward - backward).times(0.5),
        );
        let density = face.density();
        Self {
            density,
            velocity: face.velocity,
            enthalpy: face.total_enthalpy(),
            inverse_temperature: face.temperature.recip(),
            normal,
            normal_velocity,
            convective: sound * smooth_abs(normal_velocity * inverse_sound, floors.convective),
            mass_by_pressure: (mean - lag * crossed) / square_reference,
            force_by_velocity: (mean + lag * crossed) * density,
            crossed,
        }
    }

    /// Gives every wave the speed of the fastest, as scalar dissipation does.
    #[inline(always)]
    pub fn level(&mut self, temperature: T) {
        self.convective += temperature.sqrt();
        self.mass_by_pressure = self.convective * self.inverse_temperature;
        self.force_by_velocity = self.convective * self.density;
        self.crossed = T::zero();
    }

    /// Where a shock's `strength` passes one, adds the fastest wave's speed to every wave's. The
    /// slow waves would otherwise hold a strong shock in its cell, and make carbuncles.
    #[inline(always)]
    pub fn thicken(&mut self, strength: T, temperature: T) {
        let speed = strength / strength.plus(1.0) * (self.convective + temperature.sqrt());
        self.convective += speed;
        self.mass_by_pressure += speed * self.inverse_temperature;
        self.force_by_velocity += speed * self.density;
    }

    /// Multiplies every wave's speed.
    #[inline(always)]
    pub fn weigh(&mut self, factor: f64) {
        self.convective = self.convective.times(factor);
        self.mass_by_pressure = self.mass_by_pressure.times(factor);
        self.force_by_velocity = self.force_by_velocity.times(factor);
        self.crossed = self.crossed.times(factor);
    }

    /// `|A|` times a small jump of the state.
    #[inline(always)]
    pub fn dissipation<const K: usize>(&self, jump: &State<T, D, K>) -> Flux<T, D, K> {
        let density = jump.pressure.times(GAMMA) - self.density * jump.temperature;
        self.dissipation_with(jump, density * self.inverse_temperature)
    }

    /// The same for any jump, if the face has Roe's average.
    #[inline(always)]
    pub fn dissipation_with<const K: usize>(
        &self,
        jump: &State<T, D, K>,
        density_jump: T,
    ) -> Flux<T, D, K> {
        let normal_jump = dot_constant(jump.velocity, self.normal);
        let entropy = self.convective * (density_jump - jump.pressure * self.inverse_temperature);
        let shear = self.convective * self.density;
        let sound = dot(
            [self.mass_by_pressure, self.crossed * self.density],
            [jump.pressure, normal_jump],
        );
        let push = dot(
            [self.crossed, self.force_by_velocity - shear],
            [jump.pressure, normal_jump],
        );

        let mut flux = Flux::zero();
        flux.mass = entropy + sound;
        for k in 0..D {
            let carried = flux
                .mass
                .mul_add(self.velocity[k], shear * jump.velocity[k]);
            flux.momentum[k] = push.scale_add(self.normal[k], carried);
        }
        let kinetic = dot(self.velocity, self.velocity).times(0.5);
        flux.energy = dot(
            [entropy, sound, push, shear],
            [
                kinetic,
                self.enthalpy,
                self.normal_velocity,
                dot(self.velocity, jump.velocity),
            ],
        );
        flux
    }
}
