//! One cycle: the flow, its adjoint and its error on one mesh.

use edgewind_physics::turbulence::ModelName;
use edgewind_solver::{Ending, Output};

use super::control::{Record, bound};
use super::ending::stopped;
use super::remesh::{Guide, Stage};
use super::{Adaptation, MESH, SIZING};
use crate::adjoints::Adjoints;
use crate::case::FlowEquations;
use crate::collective::Collective;
use crate::error::Result;
use crate::job::{Input, Job};
use crate::output::{self, Folder};

/// A flow with a residual below this shows where the next mesh needs its points.
const GUIDING_RESIDUAL: f64 = 1e-2;

impl Adaptation<'_> {
    /// Gives the ending, if no cycle is to follow. Collective.
    pub(super) fn cycle(&mut self, mut stage: Stage) -> Result<Option<Ending>> {
        let (runtime, comm, output) = (self.runtime, self.runtime.comm(), self.keys.output);
        let (number, began) = (self.outcome.history.len() + 1, runtime.seconds());
        log::info!("\n== cycle {number} ==");
        let folder = &Folder::claim(comm, &self.path(number))?;
        let setup = comm.root_gives(|| {
            edgewind_io::write_mesh(&folder.path.join(MESH), &stage.mesh)?;
            if let Some(sizing) = &stage.sizing {
                output::write_json(&folder.path.join(SIZING), sizing)?;
            }
            let mut setup = self.setup.on_mesh(&stage.mesh);
            // Both orders have the same limit, and the correction is for the second.
            setup.case.turbulence.advection_order = 2;
            Ok(setup)
        })?;
        let mut start = match stage.flow.take() {
            None => self.options.resumed(comm, folder, &setup)?,
            guess => guess,
        };
        let (setup, mesh) = Input::from_root(&runtime.context, (setup, stage.mesh.clone()))?
            .distribute(&runtime.context);
        if let (Some(flow), Some(donor)) = (&mut start, stage.donor.take()) {
            flow.values = donor.transfer(&flow.values, setup.unknowns().len(), &mesh);
        }
        let job = Job {
            runtime,
            setup: &setup,
            folder,
            began,
        };
        let mut solved = job.converge(mesh, start.into_iter().collect(), false)?;
        let flow_ended = runtime.seconds();
        self.outcome.seconds.flow += flow_ended - began;

        let mut adjoints = Adjoints::rough(runtime, &setup);
        (adjoints.guesses, adjoints.stop) = (
            std::mem::take(&mut stage.adjoints),
            runtime.poll(setup.case.solver.max_seconds),
        );
        adjoints.estimate(&mut solved, &[output]);
        let correction = solved.summary.error_estimate.get(&output).copied();
        let estimated = runtime.seconds();
        let mut gross_error = None;
        if adjoints.stop.is_none()
            && (correction.is_some() || solved.solver.residual() < GUIDING_RESIDUAL)
        {
            let region = self.start.region.as_ref();
            let guide = Guide::new(region, &stage, &mut solved, &mut adjoints, output);
            if guide.gross_error.is_finite() {
                (gross_error, self.guide) = (Some(guide.gross_error), Some(guide));
            }
        }
        let guiding = runtime.seconds() - estimated;
        self.outcome.seconds.remeshing += guiding;
        if let (Some(status), None) = (adjoints.stop, correction) {
            job.finish(solved)?;
            return Ok(Some(stopped(status)));
        }

        let history = &mut self.outcome.history;
        history.push(Record {
            vertices: setup.vertices,
            corrected: correction.map(|by| output.of(&solved.summary.coefficients) + by),
            correction,
            gross_error,
            error: None,
        });
        // SST's omega on a wall is set from the first cell's height.
        let is_first_order = setup.case.flow.equations == FlowEquations::Rans
            && matches!(
                setup.case.turbulence.model,
                ModelName::Sst(_) | ModelName::SstLm
            );
        history[number - 1].error = bound(history, setup.dimension, is_first_order);
        // The other coefficients are only corrected where they are wanted.
        let is_last = self.is_met(solved.summary.status) || self.is_full();
        if correction.is_some() && (is_last || setup.case.output.error_estimate) {
            let others = Output::ALL
                .into_iter()
                .filter(|&one| one != output && (is_last || one != Output::Cm));
            adjoints.estimate(&mut solved, &others.collect::<Vec<_>>());
        }
        self.outcome.seconds.adjoint += runtime.seconds() - flow_ended - guiding;
        let summary = job.finish(solved)?;
        log::info!("{summary}");
        self.outcome.add(&summary);
        Ok(self.ending(summary.status))
    }
}
