//! The lift as an equation, and the angle of attack as its unknown.

use edgewind_partition::World;

use super::Equations;
use crate::number::{Scalar, convert, dot, padded};
use crate::physics::{FREE_PRESSURE, Flux, Model, State};

#[derive(Clone, Copy, Debug)]
pub struct FixedLift {
    pub coefficient: f64,
    pub area: f64,
}

impl<const D: usize, const K: usize> Equations<'_, D, K> {
    /// Turns the free stream.
    pub fn set_alpha(&mut self, alpha: f64) {
        if alpha != self.wind.alpha {
            self.wind.alpha = alpha;
            self.model.direction = self.wind.axes().drag;
        }
    }

    /// Turns a force into its part of the lift coefficient.
    fn lift_weights(&self, fixed: &FixedLift) -> [f64; 3] {
        let force = self.model.dynamic_pressure() * fixed.area;
        self.wind.axes().lift.map(|x| x / force)
    }

    /// This rank's part of the lift coefficient of the pressures above `datum`. With a datum of
    /// zero and a change of the state, it is the lift's change, but for that of the friction.
    pub fn pressure_lift<S: Scalar>(
        &self,
        fixed: &FixedLift,
        states: &[State<S, D, K>],
        datum: f64,
    ) -> f64 {
        let weights = self.lift_weights(fixed);
        let body = self.borders.faces.iter().filter(|f| f.condition.is_body());
        body.map(|face| {
            let pressure: f64 = states[face.patch.vertex].pressure.into();
            (pressure - datum) * dot(padded(face.patch.area), weights)
        })
        .sum()
    }

    /// How far the state whose residual was last taken is above the fixed lift. Collective.
    pub fn excess_lift(&self, states: &[State<f64, D, K>]) -> f64 {
        let Some(fixed) = &self.fixed_lift else {
            return 0.0;
        };
        let (weights, pinned) = (self.lift_weights(fixed), self.borders.pinned.iter());
        let friction: f64 = pinned.map(|p| dot(padded(p.friction), weights)).sum();
        let own = self.pressure_lift(fixed, states, FREE_PRESSURE) + friction;
        World::get().sum([own])[0] - fixed.coefficient
    }

    /// The derivative of the scaled residual by the angle of attack, in degrees.
    pub fn derivative_by_alpha(&self, states: &[State<f64, D, K>], rows: &mut [Flux<f32, D, K>]) {
        const NUDGE: f64 = 1e-4;
        let turned = |by: f64| Model {
            direction: self.wind.at(self.wind.alpha + by).axes().drag,
            ..self.model
        };
        let (up, down) = (turned(NUDGE), turned(-NUDGE));
        let fluxes = self
            .borders
            .fluxes(&up, states)
            .zip(self.borders.fluxes(&down, states));
        rows.fill(Flux::zero());
        for ((vertex, up), (_, down)) in fluxes {
            let mut slope = [Flux::<f32, D, K>::zero()];
            convert::<f64, f32>(&[(up - down) * (0.5 / NUDGE)], &mut slope);
            rows[vertex] = rows[vertex] + self.scales[vertex].apply(slope[0]);
        }
        self.borders.drop_fixed(rows);
    }
}
