//! Writes a job's results.

use std::collections::BTreeMap;

use edgewind_numerics::phases::Phase;
use edgewind_solver::{Ending, Solver, WallPoint};
use log::info;

use super::Job;
use crate::case::Setup;
use crate::collective::Collective;
use crate::error::Result;
use crate::memory::peak_memory;
use crate::output::{self, Communication, LayerEvents, Seconds, Summary, Surface, Volume};
use crate::runtime::Runtime;
use crate::warnings::Review;

/// The work began, the set-up ended, and the first step began, at the three times. Collective.
pub fn summarise(
    runtime: &Runtime,
    setup: &Setup,
    solver: &Solver,
    ending: Ending,
    [began, set_up, started]: [f64; 3],
) -> Summary {
    let (context, levels) = (solver.context(), &solver.mesh().levels);
    let (comm, solve) = (&context.comm, runtime.seconds() - set_up);
    let (spent, traffic) = (context.phases.take(), comm.take_traffic());
    let phases = Phase::NAMES
        .iter()
        .zip(spent)
        .map(|(name, spent)| (name.to_string(), spent.seconds));
    let residuals = spent[Phase::Residual as usize];
    let level = &levels[0];
    let [ghosts, waited] = comm.sum([level.halo.ghosts() as f64, traffic.seconds_waited]);
    let counts = [
        level.owned() as f64,
        traffic.exchanges,
        traffic.messages,
        traffic.bytes,
        traffic.reductions,
    ];
    let [owned, exchanges, messages, bytes, reductions] =
        comm.max(counts).map(|count| count as u64);
    let by_boundary = setup
        .boundaries
        .iter()
        .cloned()
        .zip(solver.forces_by_boundary().iter().copied());
    let transition = layer_events(setup, solver);
    let review = Review::new(setup, solver, ending.status, &transition);
    Summary {
        status: ending.status,
        message: ending.message,
        warnings: review.warnings,
        title: setup.case.title.clone(),
        coefficients: solver.forces(),
        error_estimate: BTreeMap::new(),
        drag_split: setup.case.output.drag_split.then(|| solver.drag_split()),
        yplus_max: review.yplus_max,
        transition,
        alpha: solver.alpha(),
        target_cl: setup.case.flow.target_cl,
        beta: setup.case.flow.beta,
        mach: setup.case.flow.mach,
        dimension: setup.dimension,
        vertices: setup.vertices,
        ranks: comm.size(),
        threads: context.threads.count(),
        simd: context.instructions.name().into(),
        multigrid_levels: levels.len(),
        balance: owned as f64 * comm.size() as f64 / setup.vertices as f64,
        halo_share: ghosts / setup.vertices as f64,
        steps: solver.progress().step,
        linear_iterations: solver.progress().linear_iterations,
        residual: solver.residual(),
        time: solver.clock().map(|clock| clock.time),
        averages: None,
        seconds: Seconds {
            setup: set_up - began,
            solve,
            total: 0.0,
            waiting: waited / comm.size() as f64,
            phases: phases.chain([("start".into(), started - set_up)]).collect(),
        },
        work_units: solve * residuals.calls as f64 / residuals.seconds.max(f64::MIN_POSITIVE),
        communication: Communication {
            exchanges,
            messages,
            bytes,
            reductions,
        },
        peak_memory_bytes: Vec::new(),
        busy_seconds: None,
        boundaries: by_boundary
            .filter(|(name, _)| setup.is_body(name))
            .collect(),
        version: env!("CARGO_PKG_VERSION").into(),
        case: setup.case.clone(),
    }
}

/// Collective.
fn layer_events(setup: &Setup, solver: &Solver) -> Vec<LayerEvents> {
    if !setup.case.predicts_transition() {
        return Vec::new();
    }
    let comm = &solver.context().comm;
    let surface = Surface::new(
        setup,
        &solver.mesh().piece.skin,
        comm.gather(solver.wall_points()),
    );
    comm.broadcast_value(Some(&surface.layer_events(setup)))
}

impl Job<'_> {
    /// Writes all but the checkpoint, and completes the summary. Collective.
    pub fn write(
        &self,
        mut summary: Summary,
        volume: &Volume,
        wall: Vec<WallPoint>,
    ) -> Result<Summary> {
        let (comm, case, folder) = (self.runtime.comm(), &self.setup.case, &self.folder.path);
        let surface = Surface::new(self.setup, &volume.piece.skin, comm.gather(wall));
        comm.root_does(|| {
            surface.write_tables(folder, self.setup, summary.alpha)?;
            match case.output.fields {
                true => surface.write_vtu(&folder.join("surface.vtu")),
                false => Ok(()),
            }
        })?;
        volume.draw(folder, &surface)?;
        if case.output.fields {
            volume.write_vtu(&folder.join("flow.vtu"))?;
        }
        if case.output.cgns {
            volume.write_cgns(&folder.join("flow.cgns"))?;
        }
        summary.peak_memory_bytes = comm.all_gather(peak_memory());
        if let Some(busy) = &mut summary.busy_seconds {
            // Until now it has held the times at which the solve ended.
            let ends = busy
                .output
                .iter_mut()
                .zip(comm.all_gather(comm.busy_seconds()));
            ends.for_each(|(output, now)| *output = now - *output);
        }
        summary.seconds.total = self.runtime.seconds() - self.began;
        comm.on_root(|| {
            if let Some(from) = case.time.and_then(|time| time.average_from) {
                summary.averages = edgewind_analysis::time_averages(folder, from)?;
            }
            output::write_json(&folder.join(output::SUMMARY), &summary)?;
            output::write_report(folder)
        })?;
        info!("");
        if comm.size() > 1 {
            let Summary {
                balance,
                halo_share,
                seconds,
                ..
            } = &summary;
            let (ghosts, waited, solve) = (100.0 * halo_share, seconds.waiting, seconds.solve);
            info!(
                "balance {balance:.2}, ghosts {ghosts:.1}%, waiting {waited:.2} s of {solve:.2} s"
            );
        }
        info!("results are in {}", folder.display());
        Ok(summary)
    }
}
