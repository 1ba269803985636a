//! The discrete adjoint, and the derivatives that it gives.
//!
//! An output `J` has the Lagrangian `L = J - psi . R`, where `R` is the residual before it is
//! scaled. The adjoint `psi` makes `L` stationary in the unknowns. So `L` at a fixed state changes
//! with any parameter as the converged `J` does, and it removes the first-order error of a state
//! that has not converged.

mod solve;

use edgewind_numerics::number::FlushSubnormals;
use serde::{Deserialize, Serialize};

use crate::forces::Forces;
use crate::layer::Layer;
use crate::nonlinear::System;
use crate::{Coefficients, Problem, Solver};

/// The angle is differenced over so many degrees.
const ALPHA_NUDGE: f64 = 1e-3;

/// A coefficient that has an adjoint.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Output {
    /// Drag.
    Cd,
    /// Lift.
    Cl,
    /// The pitching moment.
    Cm,
}

impl Output {
    /// All of them, in the order of their declaration.
    pub const ALL: [Self; 3] = [Self::Cd, Self::Cl, Self::Cm];

    /// As in case files and results.
    pub fn name(self) -> &'static str {
        ["cd", "cl", "cm"][self as usize]
    }

    /// Its value among the `forces`.
    pub fn of(self, forces: &Coefficients) -> f64 {
        [forces.cd, forces.cl, forces.cm][self as usize]
    }
}

/// The adjoint of a weighted sum of [`Output::ALL`].
#[derive(Clone)]
pub struct Adjoint {
    weights: [f64; 3],
    /// This rank's slab, with a number for each equation. A no-slip wall has the force's direction
    /// for its momentum, as the continuous adjoint does.
    pub values: Vec<f64>,
    pub linear_iterations: usize,
    /// The share of the adjoint equations' first residual that is left.
    pub residual: f64,
}

impl Adjoint {
    /// Makes it that of its own output less `factor` times the `other`'s.
    pub fn subtract(&mut self, factor: f64, other: &Self) {
        let own = self.values.iter_mut().chain(&mut self.weights);
        (own.zip(other.values.iter().chain(&other.weights))).for_each(|(a, b)| *a -= factor * b);
        self.residual = self.residual.max(other.residual);
    }

    /// The weighted sum of the `forces`.
    pub(crate) fn output(&self, forces: &Coefficients) -> f64 {
        let terms = Output::ALL.iter().zip(self.weights);
        terms.map(|(one, weight)| weight * one.of(forces)).sum()
    }

    /// The same output's adjoint with other `values`, as on another mesh.
    pub(crate) fn with_values(&self, values: Vec<f64>) -> Self {
        Self { values, ..*self }
    }
}

impl Solver {
    /// The adjoint of an `output` at the present state and a fixed angle, to a relative residual of
    /// `tolerance` if that can be reached. A `guess` is a slab like [`Adjoint::values`].
    pub fn adjoint(
        &mut self,
        output: Output,
        tolerance: f64,
        guess: Option<&[f64]>,
        must_stop: &mut dyn FnMut() -> bool,
    ) -> Adjoint {
        let _flush = FlushSubnormals::new();
        self.release_basis();
        let (weights, width) = (
            Output::ALL.map(|one| f64::from(one == output)),
            self.system.space.width,
        );
        let derivative = self.forces.derivative(&self.system, weights);
        let guess = guess.map(|slab| self.mesh.to_owned(slab, width));
        let (values, outcome) =
            solve::solve(&mut self.system, derivative, guess, tolerance, must_stop);
        Adjoint {
            weights,
            values: self.mesh.to_slab(&values, width),
            linear_iterations: outcome.iterations,
            residual: outcome.reduction,
        }
    }

    /// Each owned vertex's part of `psi . R`.
    pub(crate) fn weighted_residuals(&self, system: &System, adjoint: &Adjoint) -> Vec<f64> {
        let (width, mut rows) = (system.space.width, system.rows().to_vec());
        system.equations().unscale(&mut rows);
        let multipliers = self.mesh.to_owned(&adjoint.values, width);
        let product = |(a, b): (&[f64], &[f64])| a.iter().zip(b).map(|(a, b)| a * b).sum();
        (rows.chunks(width).zip(multipliers.chunks(width)))
            .map(product)
            .collect()
    }

    fn lagrangians_of(&self, system: &System, forces: &Forces, adjoints: &[Adjoint]) -> Vec<f64> {
        let lagrangian = |adjoint: &Adjoint| {
            let own = self.weighted_residuals(system, adjoint).iter().sum();
            adjoint.output(&forces.total) - self.context().comm.sum([own])[0]
        };
        adjoints.iter().map(lagrangian).collect()
    }

    /// Each output, corrected for the present residual.
    pub(crate) fn lagrangians(&self, adjoints: &[Adjoint]) -> Vec<f64> {
        self.lagrangians_of(&self.system, &self.forces, adjoints)
    }

    /// The outputs' derivatives by a parameter. The `problems` have it `nudge` above and below the
    /// present one's; only the residual is differenced, at the present state and angle. The solver
    /// must not have released its geometry.
    pub fn derivatives(
        &self,
        adjoints: &[Adjoint],
        problems: [Problem; 2],
        nudge: f64,
    ) -> Vec<f64> {
        let _flush = FlushSubnormals::new();
        let (levels, dual) = (&self.mesh.levels[..1], &self.mesh.dual);
        let lagrangians = problems.map(|problem| {
            let mut system = System::new(self.context(), &problem, levels, dual);
            system.couple(Layer::new(self.context(), &self.mesh, &problem));
            system.start_from(self.system.state(), self.alpha(), self.system.cfl);
            let mut forces = Forces::new(&problem, &self.mesh, system.equations().boundaries());
            forces.integrate(&system);
            self.lagrangians_of(&system, &forces, adjoints)
        });
        central_differences(lagrangians, nudge)
    }

    /// This rank's slab of an output's derivatives by every vertex's coordinates. An adjoint must have been
    /// solved for at the present state, and the solver must not have released its geometry.
    pub fn derivatives_by_coordinates(&self, adjoint: &Adjoint) -> Vec<[f64; 3]> {
        let (_flush, system) = (FlushSubnormals::new(), &self.system);
        let (equations, space) = (system.equations(), &system.space);
        let mut multipliers = self.mesh.to_owned(&adjoint.values, space.width);
        multipliers.iter_mut().for_each(|x| *x = -*x);
        multipliers.resize(space.with_ghosts(), 0.0);
        let mut sums =
            equations.by_geometry(&self.mesh.dual, &system.iterate().state, &mut multipliers);
        self.forces
            .add_by_geometry(system, adjoint.weights, &multipliers, &mut sums);
        (self.mesh).by_coordinates(self.context(), equations.boundaries(), sums)
    }

    /// The outputs' derivatives by the angle of attack, in degrees.
    pub fn derivatives_by_alpha(&mut self, adjoints: &[Adjoint]) -> Vec<f64> {
        let (_flush, alpha) = (FlushSubnormals::new(), self.alpha());
        let [up, down, _] = [ALPHA_NUDGE, -ALPHA_NUDGE, 0.0].map(|by| {
            self.system.change(|iterate, _| iterate.alpha = alpha + by);
            self.forces.integrate(&self.system);
            self.lagrangians(adjoints)
        });
        central_differences([up, down], ALPHA_NUDGE)
    }
}

fn central_differences([up, down]: [Vec<f64>; 2], nudge: f64) -> Vec<f64> {
    let slope = |(up, down): (&f64, f64)| (up - down) / (2.0 * nudge);
    up.iter().zip(down).map(slope).collect()
}
