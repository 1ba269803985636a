//! Roe's dissipation matrix `|A| = R |Lambda| R^-1`, which all dissipation is built from.
//!
//! The symbols are those of Weiss and Smith (AIAA J. 33, 1995), whose low-Mach preconditioning
//! slows sound to a reference speed `U_r`. With `U_r = c` this is Roe's own matrix (J. Comput.
//! Phys. 43, 1981). For the normal velocity `u`, the eigenvalues are `u` and `u' +- c'`:
//!
//! ```text
//! alpha = (1 - U_r^2 / c^2) / 2      u' = u (1 - alpha)      c' = sqrt(alpha^2 u^2 + U_r^2)
//! c*    = (|u' + c'| + |u' - c'|) / 2                        M* = (|u' + c'| - |u' - c'|) / (2 c')
//! ```

use edgewind_numerics::number::{Real, dot, dot_constant};

use super::state::{Flux, GAMMA, State};

/// Harten's entropy fix: the least wave speeds, as fractions of `c'` (Mavriplis, equations 11
/// to 13).
#[derive(Clone, Copy, Debug)]
pub struct EntropyFix {
    pub convective: f64,
    pub acoustic: f64,
}

impl EntropyFix {
    pub const RESIDUAL: Self = Self {
        convective: 0.03,
        acoustic: 0.1,
    };
    /// Streaks along the flow cross no face, and Roe's flux would otherwise hardly damp them.
    pub const UPWIND_IN_3D: Self = Self {
        convective: 0.06,
        ..Self::RESIDUAL
    };
    /// A wider fix keeps the smoother stable at stagnation points and shocks.
    pub const PRECONDITIONER: Self = Self {
        convective: 0.07,
        acoustic: 0.15,
    };
}

/// `|x|`, with Harten's parabola at its foot, which keeps it above `least` and differentiable.
#[inline(always)]
pub fn entropy_fix<T: Real>(x: T, least: f64) -> T {
    let parabola = x.square().times(0.25 / least).plus(least);
    x.abs().if_below(T::of(2.0 * least), parabola, x.abs())
}

/// `|A|` at a face.
pub struct RoeMatrix<T: Real, const D: usize> {
    density: T,
    velocity: [T; D],
    enthalpy: T,
    /// `1 / c^2`.
    inverse_temperature: T,
    normal: [T::Value; D],
    u: T,
    /// `|u|`, the speed of the entropy and shear waves.
    abs_u: T,
    /// What the two sound waves make of a jump. The mass flux from one of pressure is
    /// `(c* - alpha u M*) / U_r^2`, the force from one of `u` is `rho (c* + alpha u M*)`, and
    /// `M*` gives each from the other.
    mass_by_pressure: T,
    force_by_velocity: T,
    m_star: T,
}

impl<T: Real, const D: usize> RoeMatrix<T, D> {
    /// `square_reference_mach` is `(U_r / c)^2`.
    #[inline(always)]
    pub fn new<const K: usize>(
        face: &State<T, D, K>,
        normal: [T::Value; D],
        fix: EntropyFix,
        square_reference_mach: T,
    ) -> Self {
        let u = dot_constant(face.velocity, normal);
        let alpha_u = (T::one() - square_reference_mach).times(0.5) * u;
        let square_u_r = square_reference_mach * face.temperature;
        let (u_prime, c_prime) = (u - alpha_u, (alpha_u.square() + square_u_r).sqrt());
        // The eigenvalues are in units of c'.
        let per_c_prime = c_prime.recip();
        let mach = u_prime * per_c_prime;
        let forward = entropy_fix(mach.plus(1.0), fix.acoustic);
        let backward = entropy_fix(mach.plus(-1.0), fix.acoustic);
        let c_star = (forward + backward).times(0.5) * c_prime;
        let m_star = (forward - backward).times(0.5);
        let density = face.density();
        Self {
            density,
            velocity: face.velocity,
            enthalpy: face.total_enthalpy(),
            inverse_temperature: face.temperature.recip(),
            normal,
            u,
            abs_u: c_prime * entropy_fix(u * per_c_prime, fix.convective),
            mass_by_pressure: (c_star - alpha_u * m_star) / square_u_r,
            force_by_velocity: (c_star + alpha_u * m_star) * density,
            m_star,
        }
    }

    /// Replaces every eigenvalue by the spectral radius `|u| + c`, as scalar dissipation does.
    #[inline(always)]
    pub fn make_scalar(&mut self, temperature: T) {
        self.abs_u += temperature.sqrt();
        self.mass_by_pressure = self.abs_u * self.inverse_temperature;
        self.force_by_velocity = self.abs_u * self.density;
        self.m_star = T::zero();
    }

    /// Where a shock's `strength` passes one, adds the spectral radius to every eigenvalue. The
    /// slow waves would otherwise hold a strong shock in its cell, and make carbuncles.
    #[inline(always)]
    pub fn cure_carbuncle(&mut self, strength: T, temperature: T) {
        let speed = strength / strength.plus(1.0) * (self.abs_u + temperature.sqrt());
        self.abs_u += speed;
        self.mass_by_pressure += speed * self.inverse_temperature;
        self.force_by_velocity += speed * self.density;
    }

    /// Multiplies every eigenvalue.
    #[inline(always)]
    pub fn weigh(&mut self, factor: T) {
        self.abs_u = self.abs_u * factor;
        self.mass_by_pressure = self.mass_by_pressure * factor;
        self.force_by_velocity = self.force_by_velocity * factor;
        self.m_star = self.m_star * factor;
    }

    /// `|A|` times a small change of the state.
    #[inline(always)]
    pub fn times<const K: usize>(&self, change: &State<T, D, K>) -> Flux<T, D, K> {
        let density = change.pressure.times(GAMMA) - self.density * change.temperature;
        self.times_jump(change, density * self.inverse_temperature)
    }

    /// The same for any jump, if the face has Roe's average. Each term is a wave's strength and
    /// speed, times its eigenvector:
    ///
    /// ```text
    /// entropy (1, v, v^2 / 2) + shear (0, dv, v . dv) + mass (1, v, H) + force (0, n, u)
    /// ```
    #[inline(always)]
    pub fn times_jump<const K: usize>(
        &self,
        jump: &State<T, D, K>,
        density_jump: T,
    ) -> Flux<T, D, K> {
        let (dp, du) = (jump.pressure, dot_constant(jump.velocity, self.normal));
        let entropy = self.abs_u * (density_jump - dp * self.inverse_temperature);
        let shear = self.abs_u * self.density;
        let mass = dot(
            [self.mass_by_pressure, self.m_star * self.density],
            [dp, du],
        );
        // The shear term takes in the normal velocity too, so that is taken out again here.
        let force = dot([self.m_star, self.force_by_velocity - shear], [dp, du]);

        let mut flux = Flux::zero();
        flux.mass = entropy + mass;
        for k in 0..D {
            let carried = flux
                .mass
                .mul_add(self.velocity[k], shear * jump.velocity[k]);
            flux.momentum[k] = force.scale_add(self.normal[k], carried);
        }
        let kinetic = dot(self.velocity, self.velocity).times(0.5);
        flux.energy = dot(
            [entropy, mass, force, shear],
            [
                kinetic,
                self.enthalpy,
                self.u,
                dot(self.velocity, jump.velocity),
            ],
        );
        flux
    }
}
