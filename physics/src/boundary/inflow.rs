//! An inflow from a reservoir, in the free stream's direction.

use edgewind_numerics::number::{Elementary, Real, dot};

use super::{BoundaryFace, BoundaryState, Opening, constant};
use crate::state::HEAT_CAPACITY;
use crate::{FREE_PRESSURE, GAMMA};

#[derive(Debug)]
pub struct Inflow {
    pub total_pressure: f64,
    pub total_temperature: f64,
}

impl Opening for Inflow {
    /// The gas expands isentropically. In a subsonic stream its speed comes from inside. A
    /// supersonic stream learns nothing from there, and has the free stream's Mach number.
    fn outer_state(&self, inner: &BoundaryState, face: &BoundaryFace) -> BoundaryState {
        let square_mach = face.free_stream.square_mach();
        let square_speed = if square_mach >= 1.0 {
            let heating = 1.0 + 0.5 * square_mach / HEAT_CAPACITY;
            Real::of(square_mach * self.total_temperature / heating)
        } else {
            let sonic = Real::of(2.0 * self.total_temperature / (GAMMA + 1.0));
            dot(inner.velocity, inner.velocity).min(sonic)
        };
        let temperature = square_speed
            .times(-0.5 / HEAT_CAPACITY)
            .plus(self.total_temperature);
        let expansion = temperature
            .times(1.0 / self.total_temperature)
            .powf(GAMMA * HEAT_CAPACITY);
        let speed = square_speed.plus(f64::MIN_POSITIVE).sqrt();
        BoundaryState {
            pressure: expansion.times(self.total_pressure * FREE_PRESSURE),
            velocity: face.direction.map(|share| speed.times(share)),
            temperature,
            ..constant(&face.free_stream)
        }
    }
}
