//! Borders Newton's system with the lift's equation, so that the angle converges with the flow.

use crate::linear::Operator;
use crate::physics::{Flux, State};
use crate::residual::{Equations, Preconditioner};

/// In the residual's norm, an error of one in the lift counts as this much of the free stream's.
const WEIGHT: f64 = 0.01;
/// Thin-airfoil theory's lift for a degree, which is all that the preconditioner needs to know.
const SLOPE: f64 = 0.11;
/// Below about this CFL number the lift lags far behind the angle, so the angle is held back.
const RESPONSIVE_CFL: f64 = 1e3;

pub(super) struct Trim<const D: usize, const K: usize> {
    /// The factor on the lift in the border's row.
    pub weight: f64,
    /// The pseudo-time term of that row, for a degree.
    pub inertia: f64,
    /// The residual's derivative by the angle, and the preconditioner's answer to it.
    push: Vec<Flux<f32, D, K>>,
    response: Vec<State<f32, D, K>>,
}

impl<const D: usize, const K: usize> Trim<D, K> {
    /// `reference` is the norm of the free stream's residual. Without a fixed lift, the border
    /// stays zero.
    pub fn new(equations: &Equations<D, K>, reference: f64) -> Self {
        let is_fixed = usize::from(equations.fixed_lift.is_some());
        Self {
            weight: WEIGHT * reference,
            inertia: 0.0,
            push: vec![Flux::zero(); is_fixed * equations.level.owned()],
            response: vec![State::zero(); is_fixed * equations.level.with_ghosts()],
        }
    }

    pub fn linearise<const F: usize>(
        &mut self,
        equations: &Equations<D, K>,
        preconditioner: &mut Preconditioner<F, K>,
        state: &[State<f64, D, K>],
        cfl: f64,
    ) {
        if equations.fixed_lift.is_some() {
            self.inertia = self.weight * SLOPE * RESPONSIVE_CFL / cfl;
            equations.derivative_by_alpha(state, &mut self.push);
            preconditioner.apply(equations, &self.push, &mut self.response);
        }
    }
}

/// The linear system of one step.
pub(super) struct Linearised<'a, 'b, const D: usize, const F: usize, const K: usize> {
    pub equations: &'b mut Equations<'a, D, K>,
    pub preconditioner: &'b mut Preconditioner<'a, F, K>,
    pub trim: &'b Trim<D, K>,
}

impl<const D: usize, const F: usize, const K: usize> Operator for Linearised<'_, '_, D, F, K> {
    fn precondition(&mut self, rhs: &[f32], border: f64, direction: &mut [f32]) -> f64 {
        let (trim, direction) = (self.trim, bytemuck::cast_slice_mut(direction));
        (self.preconditioner).apply(self.equations, bytemuck::cast_slice(rhs), direction);
        let turn = border / (trim.weight * SLOPE + trim.inertia);
        for (change, &response) in direction.iter_mut().zip(&trim.response) {
            *change = *change - response * turn as f32;
        }
        turn
    }

    fn multiply(&mut self, direction: &mut [f32], turn: f64, image: &mut [f32]) -> f64 {
        let (trim, direction) = (self.trim, bytemuck::cast_slice_mut(direction));
        let image = bytemuck::cast_slice_mut(image);
        self.equations.derivative(direction, image);
        for (row, &push) in image.iter_mut().zip(&trim.push) {
            *row = *row + push * turn as f32;
        }
        let Some(fixed) = &self.equations.fixed_lift else {
            return 0.0;
        };
        let is_root = edgewind_partition::World::get().is_root();
        trim.weight * self.equations.pressure_lift(fixed, direction, 0.0)
            + f64::from(is_root) * trim.inertia * turn
    }
}
