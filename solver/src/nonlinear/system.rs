//! The equations of one level, their unknowns, and the residual of those.

use std::sync::Arc;

use edgewind_discretisation::{Damping, DualMesh, Equations, PerEquation, PseudoTime};
use edgewind_numerics::Context;
use edgewind_numerics::linear::PostSmoothing;
use edgewind_numerics::memory::discard;
use edgewind_partition::Level;
use edgewind_physics::turbulence::UpdateLimit;

use super::fixed_lift::FixedLift;
use crate::layer::Layer;
use crate::{Problem, Tuning};

/// The unknowns.
#[derive(Clone, Default)]
pub struct Iterate {
    pub state: Vec<f64>,
    /// The angle of attack, in degrees.
    pub alpha: f64,
}

/// How a level's arrays are laid out, and what works on them.
#[derive(Clone)]
pub struct Space {
    pub context: Context,
    pub level: Arc<Level>,
    pub dimension: usize,
    /// The unknowns of a vertex.
    pub width: usize,
}

impl Space {
    /// The numbers of the owned vertices.
    pub fn owned(&self) -> usize {
        self.width * self.level.owned()
    }

    pub fn with_ghosts(&self) -> usize {
        self.width * self.level.with_ghosts()
    }

    pub fn copy(&self, from: &Iterate, to: &mut Iterate) {
        let starts = &self.level.block_starts;
        self.context
            .threads
            .in_rows(&mut to.state, starts, self.width, |to, numbers| {
                to.copy_from_slice(&from.state[numbers])
            });
        to.state[self.owned()..].copy_from_slice(&from.state[self.owned()..]);
        to.alpha = from.alpha;
    }

    pub fn narrow(&self, wide: &[f64], narrow: &mut [f32]) {
        self.context
            .threads
            .narrow(wide, narrow, &self.level.block_starts, self.width);
    }
}

/// The unknowns only change in [`System::change`], so the residual is always theirs.
pub struct System {
    pub space: Space,
    pub tuning: Tuning,
    /// The CFL number of the next step.
    pub cfl: f64,
    /// Above zero on the way from fully turbulent flow to a model of transition.
    pub(super) least_intermittency: f64,
    /// How far Newton's steps have moved the unknowns since the preconditioner's update. It is infinite
    /// after any other change.
    pub(crate) drift: f64,
    equations: Box<dyn Equations>,
    layer: Option<Layer>,
    iterate: Iterate,
    rows: Vec<f64>,
    /// Each equation's sum of the squares of its rows.
    squares: PerEquation,
    /// The norm of the free stream's residual.
    reference: f64,
    fixed_lift: Option<FixedLift>,
    /// The row of the lift's equation.
    lift_row: f64,
}

impl System {
    /// At the free stream, on the first of `levels`, whose dual is `dual`. Collective.
    pub fn new(
        context: &Context,
        problem: &Problem,
        levels: &[Arc<Level>],
        dual: &DualMesh,
    ) -> Self {
        let equations = edgewind_discretisation::equations(context, &problem.flow, levels, dual);
        Self::with_equations(context, problem, &levels[0], dual.dimension, equations)
    }

    pub fn with_equations(
        context: &Context,
        problem: &Problem,
        level: &Arc<Level>,
        dimension: usize,
        mut equations: Box<dyn Equations>,
    ) -> Self {
        let space = Space {
            context: context.clone(),
            level: level.clone(),
            dimension,
            width: dimension + 2 + equations.variables().len(),
        };
        let (mut state, mut rows) = (equations.initial_state(), vec![0.0; space.owned()]);
        let squares = equations.residual(&mut state, &mut rows);
        // Where the free stream solves the problem, its residual is rounding error, and no scale.
        let unit = level.total().sqrt();
        let reference = Some(total(&squares))
            .filter(|&free| free > 1e-12 * unit)
            .unwrap_or(unit);
        let mut system = Self {
            space,
            tuning: problem.tuning,
            cfl: problem.tuning.cfl.cold,
            iterate: Iterate {
                state,
                alpha: equations.stream().wind.alpha,
            },
            equations,
            layer: None,
            least_intermittency: 0.0,
            drift: f64::INFINITY,
            rows,
            squares,
            reference,
            fixed_lift: FixedLift::new(problem, reference),
            lift_row: 0.0,
        };
        system.evaluate_lift();
        system
    }

    /// Changes the unknowns or the equations, and takes the new residual. Collective.
    pub fn change<T>(&mut self, change: impl FnOnce(&mut Iterate, &mut dyn Equations) -> T) -> T {
        let result = change(&mut self.iterate, &mut *self.equations);
        self.drift = f64::INFINITY;
        self.equations.set_alpha(self.iterate.alpha);
        if let Some(layer) = &mut self.layer {
            layer.evaluate(
                &self.iterate.state,
                self.space.owned(),
                &mut *self.equations,
            );
        }
        self.squares = self
            .equations
            .residual(&mut self.iterate.state, &mut self.rows);
        self.evaluate_lift();
        result
    }

    /// Adds a boundary layer to the equations, if there is one. Collective.
    pub fn couple(&mut self, layer: Option<Layer>) {
        self.layer = layer;
        if self.layer.is_some() {
            self.change(|_, _| ());
        }
    }

    pub fn layer(&self) -> Option<&Layer> {
        self.layer.as_ref()
    }

    fn evaluate_lift(&mut self) {
        self.lift_row = self.fixed_lift.map_or(0.0, |lift| lift.row(self));
    }

    /// Goes on from the owned vertices' `state`. Collective.
    pub fn start_from(&mut self, state: &[f64], alpha: f64, cfl: f64) {
        let owned = self.space.owned();
        self.cfl = cfl;
        self.change(|iterate, _| {
            iterate.state[..owned].copy_from_slice(&state[..owned]);
            iterate.alpha = alpha;
        });
    }

    /// Without a fixed lift, the present angle is kept from now on. Collective.
    pub fn set_fixed_lift(&mut self, lift: Option<FixedLift>) {
        self.fixed_lift = lift;
        self.evaluate_lift();
    }

    pub fn fixed_lift(&self) -> Option<FixedLift> {
        self.fixed_lift
    }

    pub fn equations(&self) -> &dyn Equations {
        &*self.equations
    }

    /// The places, among a vertex's unknowns, of nu-tilde if there is one. Zero is a root of its equation too, which
    /// Newton's method takes many steps to leave. So a first guess must keep away from it.
    pub fn unknowns_with_a_false_root(&self) -> impl Iterator<Item = usize> {
        let variables = (self.space.dimension + 2..).zip(self.equations.variables());
        variables
            .filter_map(|(k, one)| matches!(one.limit, UpdateLimit::Relative { .. }).then_some(k))
    }

    /// For products and cycles with the last linearisation, which leave the residual as it is.
    pub fn linearised(&mut self) -> &mut dyn Equations {
        &mut *self.equations
    }

    pub fn iterate(&self) -> &Iterate {
        &self.iterate
    }

    pub fn alpha(&self) -> f64 {
        self.iterate.alpha
    }

    /// Without the ghosts.
    pub fn state(&self) -> &[f64] {
        &self.iterate.state[..self.space.owned()]
    }

    pub fn rows(&self) -> &[f64] {
        &self.rows
    }

    pub fn lift_row(&self) -> f64 {
        self.lift_row
    }

    pub fn norm(&self) -> f64 {
        total(&self.squares).hypot(self.lift_row)
    }

    /// The norm of the residual, relative to the free stream's.
    pub fn residual(&self) -> f64 {
        self.norm() / self.reference
    }

    /// Each equation's part of [`Self::residual`].
    pub fn residuals(&self) -> impl Iterator<Item = f64> {
        (self.squares[..self.space.width].iter()).map(|square| square.sqrt() / self.reference)
    }

    pub fn has_diverged(&self) -> bool {
        self.cfl < self.tuning.cfl.least || !self.residual().is_finite()
    }

    /// That of a preconditioner that must be stable without GMRES.
    pub fn damping(&self) -> Damping {
        Damping {
            upwinding: self.tuning.linear.safe_upwinding,
            line_upwinding: self.tuning.linear.safe_upwinding,
            coarse_dissipation: 0.0,
            post_smoothing: PostSmoothing::Symmetric,
            turbulence_cfl: f64::INFINITY,
        }
    }

    /// Linearises about the unknowns. The preconditioner stays as it was.
    pub fn linearise(&mut self, step: PseudoTime) {
        self.equations.linearise(&self.iterate.state, step);
        if let Some(layer) = &mut self.layer {
            layer.linearise(self.space.owned(), |factors| {
                self.equations.unscale(factors);
                factors.iter_mut().for_each(|x| *x = x.recip());
            });
        }
    }

    /// For the last linearisation.
    pub fn update_preconditioner(&mut self, damping: Damping) {
        self.equations.update_preconditioner(damping);
        self.drift = f64::INFINITY;
    }

    /// Linearises for products with the transposed Jacobian, and updates the preconditioner.
    pub fn linearise_transposed(&mut self, damping: Damping) {
        self.equations.linearise_transposed(&self.iterate.state);
        self.update_preconditioner(damping);
        if let Some(layer) = &mut self.layer {
            layer.linearise(self.space.owned(), |factors| {
                self.equations.scale_transposed(factors)
            });
        }
    }

    /// Sets `sums` to the residual plus the pseudo-time term of the step from `origin`, and
    /// returns their norm. Collective.
    pub fn unsteady_residual(&mut self, origin: &Iterate, sums: &mut [f32]) -> f64 {
        (self.equations).add_pseudo_time(&origin.state, &self.iterate.state, &self.rows, sums)
    }

    /// Frees the residual's arrays until the next change. Its norms stay.
    pub fn discard_rows(&mut self) {
        self.equations.discard_stencils();
        discard(&mut self.rows);
    }
}

fn total(squares: &PerEquation) -> f64 {
    squares.iter().sum::<f64>().sqrt()
}
