//! The linearisation of an edge that the preconditioner uses: first-order upwinding, viscous
//! terms along the edge alone, frozen coefficients, and no coupling of flow and turbulence.

use super::face::{Edge, Face};
use super::inviscid::flux_euler;
use super::roe_matrix::{EntropyFix, RoeMatrix};
use super::turbulence::TurbulenceModel;
use super::viscous::flux_viscous;
use super::{Flux, Physics, State};
use edgewind_numerics::number::{Dual, Real, dot};

/// Turns the square of a relative jump of pressure into the root of a shock's strength.
const SHOCK_GAIN: f64 = 8.0;
/// The inverse of the CFL number that the strongest shock gets.
const MOST_DAMPING: f64 = 0.5;

pub struct FirstOrder<T: Real<Value = T>, const D: usize, const K: usize> {
    mean: State<T, D, K>,
    face: Face<T, D>,
    matrix: RoeMatrix<T, D>,
    viscosities: [T; 2],
    /// How strongly each side's turbulence equation pulls it towards the other side's value.
    pub turbulence: [[T; K]; 2],
}

impl<T: Real<Value = T>, const D: usize, const K: usize> FirstOrder<T, D, K> {
    /// `upwinding` weighs the dissipation; a half is the true upwind flux.
    #[inline(always)]
    pub fn new(
        physics: &Physics<impl TurbulenceModel<K>>,
        [left, right]: [State<T, D, K>; 2],
        closures: [[T; K]; 2],
        edge: &Edge<T, D>,
        upwinding: T,
    ) -> Self {
        let (mean, face) = (left.mean(right), Face::new(edge));
        let mut matrix = physics
            .scheme
            .roe_matrix(&mean, face.normal, EntropyFix::PRECONDITIONER);
        let strength = ((right.pressure - left.pressure) / mean.pressure).square();
        matrix.cure_carbuncle(
            strength + physics.slip(&(right - left), face.normal),
            mean.temperature,
        );
        matrix.weigh(upwinding);
        let mut viscosities = [T::zero(); 2];
        let mut turbulence = [[T::zero(); K]; 2];
        if let Some(transport) = &physics.stream.transport {
            let diffusivities = physics.turbulence.diffusivities([&left, &right], closures);
            viscosities = [transport.viscosity(mean.temperature), diffusivities.eddy];
            let velocity = dot(mean.velocity, face.normal);
            let inflow = [(-velocity).max(T::zero()), velocity.max(T::zero())];
            for k in 0..K {
                let diffusivity = diffusivities.equations[k];
                for side in 0..2 {
                    let diffusion = diffusivity[side].max(T::zero()) * dot(face.slope, face.normal);
                    turbulence[side][k] =
                        (inflow[side] * diffusivities.upwinding[k][side] + diffusion) * face.area;
                }
            }
        }
        Self {
            mean,
            face,
            matrix,
            viscosities,
            turbulence,
        }
    }

    /// How the flux changes when the left state, and when the right state, changes by `change`.
    #[inline(always)]
    pub fn response(&self, change: State<T, D, K>) -> [Flux<T, D, K>; 2] {
        let Face {
            area,
            normal,
            slope,
        } = self.face;
        let moved: State<Dual<T>, D, K> = Dual::<T>::zip(&self.mean, &change);
        let central: Flux<T, D, K> = Dual::<T>::tangents(&flux_euler(&moved, normal));
        let mut gradient = [change; D];
        for k in 0..D {
            gradient[k] = change * slope[k];
        }
        let [molecular, eddy] = self.viscosities;
        let diffusive = self.matrix.times(&change)
            + flux_viscous(self.mean.velocity, &gradient, normal, molecular, eddy);
        let central = central * T::of(0.5);
        [(central + diffusive) * area, (central - diffusive) * area]
    }
}

/// A speed that the preconditioner adds to the pseudo-time term in a strong shock, at a vertex of
/// this `size`. Waves run into a shock from both sides, so with frozen coefficients the matrix
/// would be nearly singular there, and the smoother unstable. A subsonic stream, whose `mach` is
/// below one, has no such shock.
#[inline(always)]
pub fn shock_damping<T: Real, const D: usize, const K: usize>(
    mach: f64,
    state: &State<T, D, K>,
    gradient: &[State<T, D, K>; D],
    size: T,
) -> T {
    let mut square_jump = T::zero();
    for row in gradient {
        square_jump += (row.pressure * size / state.pressure).square();
    }
    let strength = square_jump.times(SHOCK_GAIN).square();
    let speed = dot(state.velocity, state.velocity).sqrt() + state.temperature.sqrt();
    (speed * strength / strength.plus(1.0)).times(MOST_DAMPING * (1.0 - mach.powi(-2)).max(0.0))
}
