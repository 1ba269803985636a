//! The reasons to doubt a result that the solver itself has no quarrel with.
//!
//! Each check gives at most one warning, which names the cause and the remedy.

mod boundaries;
mod farfield;
mod flow;
mod reference;
mod survey;
mod walls;

use std::fmt;

use edgewind_io::Mesh;
use edgewind_solver::{Solver, Status};
use serde::{Deserialize, Serialize};

use crate::case::Setup;
use crate::collective::Collective;
use crate::output::LayerEvents;
use survey::Survey;

/// Above this residual, an unfinished solution says nothing about its mesh or its boundaries.
const SETTLED_RESIDUAL: f64 = 1e-4;

/// A reason to doubt a result, even a converged one.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[non_exhaustive]
pub struct Warning {
    /// The kind of trouble, such as `yplus` or `no-wall`. Codes stay the same between releases.
    pub code: String,
    /// The cause and the remedy.
    pub message: String,
}

impl Warning {
    pub(crate) fn new(code: &str, message: impl Into<String>) -> Self {
        Self {
            code: code.into(),
            message: message.into(),
        }
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "[{}] {}", self.code, self.message)
    }
}

/// Those that need no solution, at the angle of attack `alpha`. The `mesh` needs no cells.
pub fn of_case(setup: &Setup, mesh: &Mesh, alpha: f64) -> Vec<Warning> {
    of_survey(&Survey::new(setup, mesh, alpha))
}

fn of_survey(survey: &Survey) -> Vec<Warning> {
    let checks = [
        boundaries::no_wall,
        boundaries::no_friction,
        boundaries::no_inflow,
        boundaries::direction,
        boundaries::symmetry_crossed,
        reference::size_or_centre,
        flow::reynolds,
        flow::angle_offset,
        flow::eddies,
    ];
    checks.iter().filter_map(|check| check(survey)).collect()
}

/// What there is to say of a solution.
#[derive(Deserialize, Serialize)]
pub struct Review {
    /// Those of the case come first.
    pub warnings: Vec<Warning>,
    /// Nothing without a no-slip wall.
    pub yplus_max: Option<f64>,
}

impl Review {
    /// Of a solve that has ended with `status`. Collective.
    pub fn new(setup: &Setup, solver: &Solver, status: Status, layers: &[LayerEvents]) -> Self {
        let (comm, skin) = (&solver.context().comm, &solver.mesh().piece.skin);
        let survey = Survey::new(setup, &skin.mesh, solver.alpha());
        let walls = walls::WallValues::gather(solver);
        let velocities = flow::boundary_velocities(setup, solver);
        let is_settled = status.is_success()
            || setup.case.time.is_none() && solver.residual() < SETTLED_RESIDUAL;
        let review = comm.is_root().then(|| {
            let mut warnings = of_survey(&survey);
            warnings.extend(flow::stalled(solver));
            if is_settled {
                // Cells that miss the boundary layer tell nothing of its separation.
                warnings.extend((walls.too_coarse(&survey)).or_else(|| walls.separated(&survey)));
                warnings.extend(walls.layer_separated(&survey));
                warnings.extend(walls::leading_edge_bubble(&survey, layers));
                warnings.extend(flow::reversed(&survey, &velocities));
                warnings.extend(flow::negative_drag(&survey, solver.forces()));
                warnings.extend(farfield::near(&survey, solver.forces()));
            }
            Self {
                warnings,
                yplus_max: walls.largest_yplus(survey.faces().filter(|face| face.has_no_slip)),
            }
        });
        comm.broadcast_value(review.as_ref())
    }
}

/// To three significant digits, as a message quotes a measure.
fn rounded(value: f64) -> f64 {
    format!("{value:.2e}").parse().unwrap_or(value)
}

/// The names in backticks, as in "`root`, `tip`".
fn quoted(names: &[&str]) -> String {
    format!("`{}`", names.join("`, `"))
}
