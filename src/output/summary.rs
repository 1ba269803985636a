//! `summary.json`, and the result as the user reads it.

use std::collections::BTreeMap;
use std::fmt;
use std::path::Path;

use edgewind_analysis::Averages;
use serde::{Deserialize, Serialize};

use super::LayerEvents;
use crate::case::CaseKeys;
use crate::warnings::Warning;
use edgewind_solver::{Coefficients, DragSplit, Output, Status};

/// The program's exit code after a solve.
pub fn exit_code(status: Status) -> u8 {
    match status {
        Status::Diverged => 4,
        Status::Interrupted => 5,
        _ if status.is_success() => 0,
        _ => 3,
    }
}

#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct Seconds {
    pub setup: f64,
    pub solve: f64,
    pub total: f64,
    /// The mean over ranks of the time in halo exchanges and reductions.
    pub waiting: f64,
    /// The parts of `solve`: the first guess, and the root's phases on the mesh itself.
    pub phases: BTreeMap<String, f64>,
}

/// Each rank's processor time, without that in which it waits for others.
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
pub struct BusySeconds {
    /// From the start of the program to that of the solve.
    pub setup: Vec<f64>,
    /// From the end of the solve to this summary.
    pub output: Vec<f64>,
}

/// The busiest rank's counts during the steps on the mesh itself.
#[derive(Clone, Copy, Debug, Deserialize, Serialize)]
pub struct Communication {
    pub exchanges: u64,
    pub messages: u64,
    pub bytes: u64,
    pub reductions: u64,
}

#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct Summary {
    pub status: Status,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub message: Option<String>,
    #[serde(default)]
    pub warnings: Vec<Warning>,
    pub title: String,
    #[serde(flatten)]
    pub coefficients: Coefficients,
    /// The grid-converged values less these, as the adjoints estimate them.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub error_estimate: BTreeMap<Output, f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub drag_split: Option<DragSplit>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub yplus_max: Option<f64>,
    /// With a model that predicts it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub transition: Vec<LayerEvents>,
    pub alpha: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub target_cl: Option<f64>,
    pub beta: f64,
    pub mach: f64,
    pub dimension: usize,
    pub vertices: usize,
    pub ranks: usize,
    pub threads: usize,
    pub simd: String,
    pub multigrid_levels: usize,
    /// The largest rank's vertices over the mean.
    pub balance: f64,
    /// Ghosts over owned vertices.
    pub halo_share: f64,
    pub steps: usize,
    pub linear_iterations: usize,
    pub residual: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub averages: Option<Averages>,
    pub seconds: Seconds,
    /// The time of the solve over that of one residual.
    pub work_units: f64,
    pub communication: Communication,
    pub peak_memory_bytes: Vec<u64>,
    /// Only a `run` on several ranks has it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub busy_seconds: Option<BusySeconds>,
    pub boundaries: BTreeMap<String, Coefficients>,
    pub version: String,
    pub case: CaseKeys,
}

impl Summary {
    /// The keys that decide a converged solution on a given mesh, as text.
    pub fn problem(case: &CaseKeys) -> String {
        let CaseKeys {
            flow,
            turbulence,
            boundaries,
            reference,
            scheme,
            time,
            ..
        } = case;
        serde_json::to_string(&(flow, turbulence, boundaries, reference, scheme, time))
            .expect("plain data")
    }

    /// Whether the folder holds a finished solution of `case`. Limits may have changed.
    pub fn is_done(folder: &Path, case: &CaseKeys) -> bool {
        let text = std::fs::read_to_string(folder.join(super::SUMMARY)).unwrap_or_default();
        serde_json::from_str::<Self>(&text).is_ok_and(|old| {
            let (then, now) = (&old.case.solver, &case.solver);
            let both = then.coefficient_tolerance.zip(now.coefficient_tolerance);
            let has_settled = old.residual > then.tolerance && both.is_some_and(|(a, b)| a <= b);
            let is_converged =
                old.status == Status::Converged && (old.residual <= now.tolerance || has_settled);
            let lacks_estimate = case.output.error_estimate && !old.case.output.error_estimate;
            let lacks_split = case.output.drag_split && old.drag_split.is_none();
            (is_converged || old.status == Status::Completed)
                && !(lacks_estimate || lacks_split)
                && Self::problem(&old.case) == Self::problem(case)
        })
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let (forces, status) = (
            &self.coefficients,
            format!("{:?}", self.status).to_lowercase(),
        );
        writeln!(out, "{}", self.title)?;
        writeln!(
            out,
            "  {status}: residual {:.1e} after {} steps and {} linear iterations, in {:.1} s",
            self.residual, self.steps, self.linear_iterations, self.seconds.total
        )?;
        if let Some(message) = &self.message {
            writeln!(out, "  {message}")?;
        }
        if self.target_cl.is_some() {
            writeln!(out, "  angle      = {:11.8} degrees", self.alpha)?;
        }
        writeln!(out, "  lift    CL = {:11.8}", forces.cl)?;
        writeln!(
            out,
            "  drag    CD = {:11.8}  (pressure {:.8}, friction {:.8})",
            forces.cd, forces.cd_pressure, forces.cd_viscous
        )?;
        write!(out, "  moment  CM = {:11.8}", forces.cm)?;
        if self.dimension == 3 {
            write!(
                out,
                "\n  side    CY = {:11.8}  (roll {:.8}, yaw {:.8})",
                forces.cy, forces.c_roll, forces.c_yaw
            )?;
        }
        (self.transition.iter()).try_for_each(|events| write!(out, "\n  {events}"))?;
        if let Some(split) = &self.drag_split {
            write!(
                out,
                "\n  the drag is {:.6} induced, {:.6} wave, {:.6} viscous and {:.6} spurious",
                split.induced, split.wave, split.viscous, split.spurious
            )?;
        }
        for (output, error) in &self.error_estimate {
            let (name, limit) = (output.name().to_uppercase(), output.of(forces) + error);
            write!(
                out,
                "\n  on ever finer meshes, {name} is estimated to change by {error:+.2e}, to {limit:.8}"
            )?;
        }
        if let Some(mean) = &self.averages {
            write!(
                out,
                "\n  from time {:.2} to {:.2}: CL = {:.6} (rms {:.6}), CD = {:.6} (rms {:.6})",
                mean.from, mean.to, mean.cl, mean.cl_rms, mean.cd, mean.cd_rms
            )?;
            (mean.strouhal.iter())
                .try_for_each(|number| write!(out, "\n  Strouhal number {number:.4}"))?;
        }
        (self.warnings.iter()).try_for_each(|warning| write!(out, "\n  warning: {warning}"))
    }
}
