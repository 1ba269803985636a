//! Wall functions that hold at any y+.
//!
//! A wall's vertex stands for the flow at a small `offset` above the wall. Its speed gives the friction
//! velocity, by the model's own [inner layer](super::inner_layer), and that gives the friction and the
//! turbulence there. As the offset shrinks, they become the wall's own conditions.

use std::sync::Arc;

use edgewind_numerics::number::{Elementary, Real, dot};

use super::LOG_OF_ZERO;
use super::inner_layer::{self, KOmega, Table};
use crate::boundary::Number;
use crate::{State, Transport};

/// The speed counts as at least this share of the stream's. The turbulence would otherwise have an
/// infinite slope at a point of stagnation or separation.
const LEAST_SPEED: f64 = 0.01;

#[derive(Clone)]
pub struct WallFunction {
    table: Arc<Table>,
    transport: Transport,
    stream_speed: f64,
    unknowns: Unknowns,
}

/// Each has its units.
#[derive(Clone, Copy)]
enum Unknowns {
    NuTilde(f64),
    LogarithmsOfKAndOmega([f64; 2]),
}

impl WallFunction {
    pub(super) fn of_sa(transport: Transport, stream_speed: f64, unit: f64) -> Self {
        Self {
            table: Arc::new(inner_layer::spalart_allmaras()),
            transport,
            stream_speed,
            unknowns: Unknowns::NuTilde(unit),
        }
    }

    pub(super) fn of_k_omega(
        transport: Transport,
        stream_speed: f64,
        model: KOmega,
        units: [f64; 2],
    ) -> Self {
        Self {
            table: Arc::new(inner_layer::k_omega(model)),
            transport,
            stream_speed,
            unknowns: Unknowns::LogarithmsOfKAndOmega(units),
        }
    }

    /// The offset under a first cell of this `height`. The profile bends most in the buffer layer, so thin cells
    /// start further out. Thick ones start nearer, since the flow below the offset is lost.
    pub fn offset(&self, height: f64) -> f64 {
        const TYPICAL_FRICTION_VELOCITY: f64 = 0.04;
        const BUFFER_LAYER: f64 = 25.0;
        let y_plus =
            height * TYPICAL_FRICTION_VELOCITY * self.stream_speed / self.transport.free_viscosity;
        height * (0.6 + 1.4 / (1.0 + y_plus / BUFFER_LAYER))
    }

    /// The kinematic viscosity, and the table's row for the Reynolds number of the speed and the offset.
    /// Beyond its ends each quantity follows a power law.
    fn look_up<const D: usize, const K: usize>(
        &self,
        state: &State<Number, D, K>,
        offset: f64,
    ) -> (Number, [Number; 4]) {
        let nu = self.transport.viscosity(state.temperature) / state.density();
        let speed = dot(state.velocity, state.velocity)
            .plus((LEAST_SPEED * self.stream_speed).powi(2))
            .sqrt();
        let wanted = (speed.times(offset) / nu).ln();
        let next = self.table.partition_point(|row| row[0] < wanted.value);
        let next = next.clamp(1, self.table.len() - 1);
        let [low, high] = [self.table[next - 1], self.table[next]];
        let share = wanted.plus(-low[0]).times((high[0] - low[0]).recip());
        (
            nu,
            std::array::from_fn(|k| share.times(high[k] - low[k]).plus(low[k])),
        )
    }

    /// The force of the flow on a unit of the wall's area.
    pub fn stress<const D: usize, const K: usize>(
        &self,
        state: &State<Number, D, K>,
        offset: f64,
    ) -> [Number; D] {
        let (nu, [reynolds, y_plus, ..]) = self.look_up(state, offset);
        let y_over_u = (y_plus.times(2.0) - reynolds).exp();
        let factor = (state.density() * nu * y_over_u).times(offset.recip());
        state.velocity.map(|u| u * factor)
    }

    pub fn turbulence<const D: usize, const K: usize>(
        &self,
        state: &State<Number, D, K>,
        offset: f64,
    ) -> [Number; K] {
        let (nu, [_, y_plus, first, second]) = self.look_up(state, offset);
        let values = match self.unknowns {
            Unknowns::NuTilde(unit) => [(first.exp() * nu).times(unit.recip()), Number::zero()],
            Unknowns::LogarithmsOfKAndOmega([k, omega]) => {
                let square_friction_velocity = (y_plus + nu.ln()).plus(-offset.ln()).times(2.0);
                [
                    (first + square_friction_velocity)
                        .plus(-k.ln())
                        .max(Number::of(LOG_OF_ZERO)),
                    (second + square_friction_velocity - nu.ln()).plus(-omega.ln()),
                ]
            }
        };
        std::array::from_fn(|k| values[k])
    }
}
