//! The central flux of Jameson, Schmidt and Turkel (JST, AIAA paper 81-1259), with scalar or matrix
//! dissipation (Mavriplis, equations 9 to 14):
//!
//! `F = F((W_L + W_R) / 2) - |A| (eps2 (W_R - W_L) - eps4 (L_R - L_L))`,
//!
//! where `L` is the undivided Laplacian of the state `W`.

use super::inviscid::flux_euler;
use super::roe_matrix::{EntropyFix, RoeMatrix};
use super::{Flux, FluxScheme, Scheme, Side, State};
use edgewind_numerics::number::{Real, dot, dot_constant};

/// The weight of the first difference for each unit of the pressure sensor.
const SWITCH_GAIN: f64 = 6.0;
/// Below this the switch goes with the square of the sensor, and so fades fast in smooth flow.
const SMOOTH_SENSOR: f64 = 0.02;
/// The fourth power of the Mach number at which the switch is half open.
const HALF_FAST: f64 = 0.25;
/// The change of normal velocity over which the switch closes between compression and expansion.
const WEAK_COMPRESSION: f64 = 0.03;
/// Turns the square of the sensor into a shock's strength.
const SHOCK_GAIN: f64 = 10.0;
/// This weight of the first difference gives the first-order upwind flux.
const UPWIND: f64 = 0.5;

impl Scheme {
    /// Where eddies are resolved, it keeps only a `share` of the fourth difference.
    #[inline(always)]
    pub(super) fn flux_central<T: Real, const D: usize, const K: usize>(
        &self,
        left: &Side<T, D, K>,
        right: &Side<T, D, K>,
        normal: [T::Value; D],
        slip: T,
        share: Option<T>,
    ) -> Flux<T, D, K> {
        let (mean, first) = (left.state.mean(right.state), right.state - left.state);
        let third = *right.stencil.laplacian() - *left.stencil.laplacian();
        let laplacians = [
            left.stencil.laplacian().pressure,
            right.stencil.laplacian().pressure,
        ];
        let sensor = shock_sensor(&mean, laplacians, dot_constant(first.velocity, normal));
        let least = if self.first_order { UPWIND } else { 0.0 };
        let eps2 = (sensor.times(SWITCH_GAIN) + slip)
            .min(T::of(UPWIND))
            .max(T::of(least));
        let mut eps4 = eps2
            .times(1.0 / self.dissipation)
            .square()
            .plus(1.0)
            .recip()
            .times(self.dissipation);
        if let Some(share) = share {
            eps4 = eps4 * share;
        }
        let mut matrix = self.roe_matrix(&mean, normal, EntropyFix::RESIDUAL);
        matrix.cure_carbuncle(sensor.square().times(SHOCK_GAIN) + slip, mean.temperature);
        flux_euler(&mean, normal) - matrix.times(&(first * eps2 - third * eps4))
    }

    #[inline(always)]
    pub(super) fn roe_matrix<T: Real, const D: usize, const K: usize>(
        &self,
        mean: &State<T, D, K>,
        normal: [T::Value; D],
        fix: EntropyFix,
    ) -> RoeMatrix<T, D> {
        let mut matrix = RoeMatrix::new(mean, normal, fix, self.square_reference_mach(mean));
        if self.flux == FluxScheme::Scalar {
            matrix.make_scalar(mean.temperature);
        }
        matrix
    }
}

/// Jameson's pressure sensor, made differentiable, and closed in
/// slow or expanding flow, where there is no shock but a coarse leading edge would open it.
#[inline(always)]
fn shock_sensor<T: Real, const D: usize, const K: usize>(
    mean: &State<T, D, K>,
    laplacians: [T; 2],
    expansion: T,
) -> T {
    let fast = mean.square_mach().square();
    let fast = fast / fast.plus(HALF_FAST);
    let sign = expansion
        / expansion
            .square()
            .plus(WEAK_COMPRESSION * WEAK_COMPRESSION)
            .sqrt();
    let compressed = sign.times(-0.5).plus(0.5);
    let square_sensor =
        dot(laplacians, laplacians) * (fast * compressed / mean.pressure.times(4.0)).square();
    square_sensor / square_sensor.plus(SMOOTH_SENSOR * SMOOTH_SENSOR).sqrt()
}
