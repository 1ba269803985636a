//! Borders Newton's system with the lift's equation, so that the angle converges with the flow.

use edgewind_discretisation::Equations;
use edgewind_numerics::linear::{Bordered, Operator};
use edgewind_numerics::number::dot;
use edgewind_physics::FREE_PRESSURE;

use super::System;
use crate::Problem;

#[derive(Clone, Copy)]
pub struct FixedLift {
    coefficient: f64,
    /// The force of a lift coefficient of one.
    unit: f64,
    /// The factor on the lift coefficient in its row.
    weight: f64,
}

impl FixedLift {
    /// `reference` is the norm of the free stream's residual.
    pub(super) fn new(problem: &Problem, reference: f64) -> Option<Self> {
        Some(Self {
            coefficient: problem.target_cl?,
            unit: problem.flow.stream.dynamic_pressure() * problem.reference.area,
            weight: problem.tuning.lift.weight * reference,
        })
    }

    /// The weighted excess of the lift. Collective.
    pub(super) fn row(&self, system: &System) -> f64 {
        let (boundaries, axis) = (
            system.equations().boundaries(),
            system.equations().stream().wind.axes().lift,
        );
        let gauge = |vertex: usize| system.state()[vertex * system.space.width] - FREE_PRESSURE;
        let friction: f64 = boundaries
            .pinned
            .iter()
            .map(|p| dot(p.friction, axis))
            .sum();
        let [lift] = system
            .space
            .context
            .comm
            .sum([boundaries.pressure_force(axis, gauge) + friction]);
        let lift = lift + system.layer().map_or(0.0, |layer| layer.friction(axis));
        self.weight * (lift / self.unit - self.coefficient)
    }
}

/// The extra row and column of one linearisation. Without a fixed lift they are empty.
#[derive(Default)]
pub struct AlphaRow {
    /// The row's pseudo-time term, for a degree.
    pub inertia: f64,
    /// What the preconditioner takes for the row's derivative by the angle.
    diagonal: f64,
    /// The residual's derivative by the angle, and the preconditioner's answer to it.
    column: Vec<f32>,
    response: Vec<f32>,
}

impl AlphaRow {
    pub fn linearise(&mut self, system: &mut System) {
        let Some(lift) = system.fixed_lift() else {
            return *self = Self::default();
        };
        let slope = lift.weight * system.tuning.lift.slope;
        self.inertia = slope * system.tuning.lift.responsive_cfl / system.cfl;
        self.diagonal = slope + self.inertia;
        self.column.resize(system.space.owned(), 0.0);
        self.response.resize(system.space.with_ghosts(), 0.0);
        system
            .equations()
            .derivative_by_alpha(&system.iterate().state, &mut self.column);
        system
            .linearised()
            .precondition(&self.column, &mut self.response);
    }
}

/// The linear system of one step. The lift's row leaves out the change of the friction's lift.
pub struct Jacobian<'a> {
    pub system: &'a mut System,
    pub alpha_row: &'a AlphaRow,
}

impl Operator for Jacobian<'_> {
    fn precondition(&mut self, rhs: &Bordered, direction: &mut Bordered) {
        self.system
            .linearised()
            .precondition(&rhs.values, &mut direction.values);
        let AlphaRow {
            diagonal, response, ..
        } = self.alpha_row;
        direction.extra = self
            .system
            .fixed_lift()
            .map_or(0.0, |_| rhs.extra / diagonal);
        for (change, &response) in direction.values.iter_mut().zip(response) {
            *change -= response * direction.extra as f32;
        }
    }

    fn multiply(&mut self, direction: &mut Bordered, image: &mut Bordered) {
        self.system
            .linearised()
            .derivative(&mut direction.values, &mut image.values);
        if let Some(layer) = self.system.layer() {
            layer.add_derivative(&direction.values, &mut image.values);
        }
        for (row, &slope) in image.values.iter_mut().zip(&self.alpha_row.column) {
            *row += slope * direction.extra as f32;
        }
        let (equations, space): (&dyn Equations, _) = (self.system.equations(), &self.system.space);
        image.extra = self.system.fixed_lift().map_or(0.0, |lift| {
            let pressure = |vertex: usize| direction.values[vertex * space.width].into();
            let force = (equations.boundaries())
                .pressure_force(equations.stream().wind.axes().lift, pressure);
            let inertia = f64::from(space.context.comm.is_root()) * self.alpha_row.inertia;
            lift.weight * force / lift.unit + inertia * direction.extra
        });
    }
}
