//! The central flux with matrix or scalar dissipation (Mavriplis, equations 9 to 14).

use super::inviscid::flux_euler;
use super::waves::{Floors, Waves};
use super::{Flux, FluxScheme, Model, Side, State};
use crate::number::{Real, dot, dot_constant};

/// The weight of the first difference for each unit of the pressure sensor.
const SWITCH_GAIN: f64 = 6.0;
/// Below this the switch goes with the square of the sensor, and so fades fast in smooth flow.
const SMOOTH_SENSOR: f64 = 0.02;
/// The fourth power of the Mach number at which the switch is half open.
const HALF_FAST: f64 = 0.25;
/// The change of normal velocity over which the switch closes between compression and expansion.
const WEAK_COMPRESSION: f64 = 0.03;
/// Turns the square of the sensor into a shock's strength.
const THICKENING: f64 = 10.0;
/// This weight of the first difference gives the first-order upwind flux.
const UPWIND: f64 = 0.5;

impl Model {
    #[inline(always)]
    pub(super) fn flux_central<T: Real, const D: usize, const K: usize>(
        &self,
        left: &Side<T, D, K>,
        right: &Side<T, D, K>,
        normal: [T::Value; D],
    ) -> Flux<T, D, K> {
        let (mean, first) = (left.state.mean(right.state), right.state - left.state);
        let third = right.stencil.control - left.stencil.control;
        let laplacians = [
            left.stencil.control.pressure,
            right.stencil.control.pressure,
        ];
        let sensor = shock_sensor(&mean, laplacians, dot_constant(first.velocity, normal));
        let least = if self.first_order { UPWIND } else { 0.0 };
        let switch = sensor
            .times(SWITCH_GAIN)
            .min(T::of(UPWIND))
            .max(T::of(least));
        let background = switch
            .times(1.0 / self.dissipation)
            .square()
            .plus(1.0)
            .recip()
            .times(self.dissipation);
        let mut waves = self.waves(&mean, normal, Floors::RESIDUAL);
        waves.thicken(sensor.square().times(THICKENING), mean.temperature);
        flux_euler(&mean, normal) - waves.dissipation(&(first * switch - third * background))
    }

    #[inline(always)]
    pub(super) fn waves<T: Real, const D: usize, const K: usize>(
        &self,
        mean: &State<T, D, K>,
        normal: [T::Value; D],
        floors: Floors,
    ) -> Waves<T, D> {
        let mut waves = Waves::new(mean, normal, floors, self.square_slowed(mean));
        if self.flux == FluxScheme::Scalar {
            waves.level(mean.temperature);
        }
        waves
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
