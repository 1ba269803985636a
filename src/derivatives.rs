//! The coefficients' derivatives by the conditions and by the body's shape.

use edgewind_solver::{Output, Solver, Status, Warp};
use serde::Serialize;

use crate::adjoints::Adjoints;
use crate::case::CaseKeys;

/// The residual is differenced over this share of the Mach number and of the Reynolds number.
const NUDGE: f64 = 1e-5;

/// The derivatives of one coefficient. At a fixed lift they hold that lift, but for `alpha`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Gradient {
    /// Whether its adjoints have converged. Otherwise the derivatives are not to be trusted.
    #[serde(skip)]
    pub status: Status,
    /// The coefficient itself.
    pub value: f64,
    /// By the angle of attack, in degrees. At a fixed lift, that is along the polar.
    pub alpha: f64,
    /// By the Mach number, at a fixed Reynolds number.
    pub mach: f64,
    /// By the Reynolds number. Zero in Euler flow.
    pub reynolds: f64,
    /// By the lift, if that is fixed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub target_cl: Option<f64>,
    /// By the coordinates of each of the [wall's points](crate::Simulation::wall_points), as the mesh follows.
    #[serde(skip)]
    pub walls: Vec<[f64; 3]>,
    /// Of its adjoint.
    pub linear_iterations: usize,
    /// The share of the adjoint equations' first residual that is left.
    pub residual: f64,
    /// The time of its adjoint.
    pub seconds: f64,
    /// The time from the adjoint to the derivatives by the shape.
    pub shape_seconds: f64,
}

/// All methods are collective.
impl Adjoints<'_> {
    /// Leaves the derivatives by the Mach and Reynolds numbers as NaN.
    pub fn gradient(&mut self, solver: &mut Solver, warp: &Warp, output: Output) -> Gradient {
        let (adjoint, target_cl) = (self.of_case(solver, output), self.by_target(solver, output));
        let began = std::time::Instant::now();
        let walls = warp.transposed(&solver.derivatives_by_coordinates(&adjoint));
        let entry = &self.solved[&output];
        Gradient {
            status: match adjoint.residual <= self.tolerance {
                true => Status::Converged,
                false => self.stop.unwrap_or(Status::Unconverged),
            },
            value: output.of(&solver.forces()),
            alpha: entry.by_alpha,
            mach: f64::NAN,
            reynolds: f64::NAN,
            target_cl,
            walls,
            linear_iterations: entry.adjoint.linear_iterations,
            residual: adjoint.residual,
            seconds: entry.seconds,
            shape_seconds: began.elapsed().as_secs_f64(),
        }
    }

    /// Fills those in.
    pub fn complete(&mut self, solver: &mut Solver, gradients: &mut [(Output, Gradient)]) {
        let of_case = Vec::from_iter(gradients.iter().map(|&(one, _)| self.of_case(solver, one)));
        let (setup, flow) = (self.setup, &self.setup.case.flow);
        let by = |value: f64, set: fn(&mut CaseKeys, f64)| {
            let problems = [NUDGE, -NUDGE].map(|share| {
                let mut case = setup.case.clone();
                set(&mut case, value * (1.0 + share));
                setup.with_conditions(&case).problem()
            });
            solver.derivatives(&of_case, problems, NUDGE * value)
        };
        let by_mach = by(flow.mach, |case, mach| case.flow.mach = mach);
        let by_reynolds = match flow
            .reynolds
            .filter(|_| setup.stream().transport.is_some() || flow.boundary_layer)
        {
            Some(value) => by(value, |case, reynolds| case.flow.reynolds = Some(reynolds)),
            None => vec![0.0; gradients.len()],
        };
        for (k, (_, gradient)) in gradients.iter_mut().enumerate() {
            (gradient.mach, gradient.reynolds) = (by_mach[k], by_reynolds[k]);
        }
    }
}
