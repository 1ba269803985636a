//! Writes a job's results.

use edgewind_partition::{Traffic, World};
use log::info;

use super::{Ending, Job};
use crate::failure::{Result, on_root};
use crate::forces::WallPoint;
use crate::memory::peak_memory;
use crate::number::padded;
use crate::output::{self, Communication, Seconds, Solution, Summary, Surface, Volume};
use crate::phases::Phase;

impl<'a, const D: usize, const F: usize, const K: usize> Job<'a, D, F, K> {
    /// Collective.
    pub(super) fn volume(&self, solution: Solution) -> Volume<'a> {
        let (newton, domain) = (&self.solver.newton, self.domain);
        let points: Vec<[f64; 3]> = domain
            .dual
            .points
            .iter()
            .map(|&point| padded(point))
            .collect();
        let eddy = newton.equations.eddy_viscosities(&newton.now.state);
        Volume {
            setup: self.task.setup,
            piece: &domain.piece,
            points: self.slab(points.as_flattened(), 3).as_chunks().0.to_vec(),
            solution,
            eddy_viscosity: if K > 0 { self.slab(&eddy, 1) } else { eddy },
        }
    }

    /// The set-up ended, and the first step began, at the two `times`. Collective.
    fn summary(&mut self, ending: Ending, [set_up, started]: [f64; 2]) -> Summary {
        let (world, setup, runtime) = (World::get(), self.task.setup, self.task.runtime);
        let (solve, spent, traffic) = (runtime.seconds() - set_up, Phase::take(), Traffic::take());
        let phases = Phase::NAMES
            .iter()
            .zip(spent)
            .map(|(name, spent)| (name.to_string(), spent.seconds));
        let residuals = spent[Phase::Residual as usize];
        let level = &self.domain.levels[0];
        let [ghosts, waited] = world.sum([level.halo.ghosts() as f64, traffic.seconds_waited]);
        let counts = [
            level.owned() as f64,
            traffic.exchanges,
            traffic.messages,
            traffic.bytes,
            traffic.reductions,
        ];
        let [owned, exchanges, messages, bytes, reductions] =
            world.max(counts).map(|count| count as u64);
        let coefficients = self.coefficients();
        let by_boundary = setup
            .boundaries
            .iter()
            .cloned()
            .zip(self.forces.by_boundary.clone());
        Summary {
            status: ending.status,
            message: ending.message,
            title: setup.case.title.clone(),
            coefficients,
            alpha: self.alpha(),
            target_cl: setup.case.flow.target_cl,
            beta: setup.case.flow.beta,
            mach: setup.case.flow.mach,
            dimension: D,
            vertices: setup.vertices,
            ranks: world.size(),
            threads: runtime.threads,
            simd: runtime.instructions.name().into(),
            multigrid_levels: self.domain.levels.len(),
            balance: owned as f64 * world.size() as f64 / setup.vertices as f64,
            halo_share: ghosts / setup.vertices as f64,
            steps: self.steps,
            linear_iterations: self.linear_iterations,
            residual: self.solver.newton.residual(),
            time: self.march.as_ref().map(|march| march.clock.time),
            averages: None,
            seconds: Seconds {
                setup: set_up - self.task.began,
                solve,
                total: 0.0,
                waiting: waited / world.size() as f64,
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
            boundaries: by_boundary
                .filter(|(name, _)| setup.is_body(name))
                .collect(),
            version: env!("CARGO_PKG_VERSION").into(),
            case: setup.case.clone(),
        }
    }

    pub(super) fn finish(mut self, ending: Ending, times: [f64; 2]) -> Result<Summary> {
        self.display.erase();
        let summary = self.summary(ending, times);
        // The output needs memory of its own.
        self.solver.newton.release_basis();
        let solution = self.solution();
        self.save(&solution)?;
        let (newton, volume) = (&self.solver.newton, self.volume(solution));
        let wall = self
            .forces
            .wall_points(self.domain, &newton.equations, &newton.now.state);
        drop(self.solver);
        self.task.write(summary, &volume, wall)
    }
}

impl super::Task<'_> {
    /// Writes all but the checkpoint, and completes the summary. Collective.
    fn write(
        &self,
        mut summary: Summary,
        volume: &Volume,
        wall: Vec<WallPoint>,
    ) -> Result<Summary> {
        let (world, setup, case) = (World::get(), self.setup, &self.setup.case);
        let (wall, folder) = (
            world.gather(wall),
            self.folder.map(|folder| folder.path.as_path()),
        );
        let surface = on_root(|| {
            let (surface, folder) = (
                Surface::new(setup, &volume.piece.skin, wall),
                folder.expect("this is the root"),
            );
            surface.write_tables(folder, setup)?;
            if case.output.fields {
                surface.write_vtu(&folder.join("surface.vtu"))?;
            }
            Ok(surface)
        })?;
        volume.draw(folder.zip(surface.as_ref()))?;
        if case.output.fields {
            volume.write_vtu(folder.map(|folder| folder.join("flow.vtu")).as_deref())?;
        }
        summary.peak_memory_bytes = world.all_gather(peak_memory());
        summary.seconds.total = self.runtime.seconds() - self.began;
        on_root(|| {
            let folder = folder.expect("this is the root");
            if let Some(from) = case.time.and_then(|time| time.average_from) {
                summary.averages = edgewind_analysis::time_averages(folder, from)?;
            }
            output::write_json(&folder.join(output::SUMMARY), &summary)?;
            output::write_report(folder)
        })?;
        info!("");
        if world.size() > 1 {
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
        folder.inspect(|folder| info!("results are in {}", folder.display()));
        Ok(summary)
    }
}
