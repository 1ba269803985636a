//! One solve, from a distributed mesh to a folder of results.

mod input;
mod results;
mod shares;

use edgewind_solver::{DistributedMesh, Observer, Output, Solution, Solver, Status};

use crate::adjoints::Adjoints;
use crate::case::Setup;
use crate::error::{Error, Result};
use crate::output::{
    self, BusySeconds, Checkpoints, Display, Folder, History, Snapshots, Summary, Volume,
};
use crate::runtime::{Limits, Runtime};
pub use input::Input;
pub use results::summarise;

pub struct Job<'a> {
    pub runtime: &'a Runtime,
    pub setup: &'a Setup,
    pub folder: &'a Folder,
    /// When the work for this solve began, in seconds since the program started.
    pub began: f64,
}

/// A solve that has ended. Only its checkpoint is written so far.
pub struct Solved<S = Solver> {
    pub solver: S,
    pub summary: Summary,
    /// More fields to write, each a name and this rank's slab.
    pub fields: Vec<(String, Vec<f64>)>,
}

impl Job<'_> {
    /// `starts` has a solution to resume, or first guesses to choose from. With none, the start is
    /// cold. Collective.
    pub fn solve(&self, mesh: DistributedMesh, starts: Vec<Solution>) -> Result<Summary> {
        let mut solved = self.converge(mesh, starts, false)?;
        if self.setup.case.output.error_estimate {
            Adjoints::rough(self.runtime, self.setup)
                .estimate(&mut solved, &[Output::Cd, Output::Cl]);
        }
        self.finish(solved)
    }

    /// The first part of [`Self::solve`]. Derivatives by the conditions need a solver that
    /// `keeps_geometry`.
    pub fn converge(
        &self,
        mesh: DistributedMesh,
        starts: Vec<Solution>,
        keeps_geometry: bool,
    ) -> Result<Solved> {
        let Self {
            runtime,
            setup,
            folder,
            ..
        } = *self;
        let (comm, resumed) = (
            runtime.comm(),
            starts.first().and_then(|start| Some(start.progress?.step)),
        );
        folder.sign()?;
        if comm.is_root() {
            output::clear_results(&folder.path);
        }
        let mut history = History::open(runtime, &folder.path, setup, resumed)?;
        let mut snapshots = Snapshots::open(comm, &folder.path, setup, resumed)?;

        let (set_up, mut limits) = (runtime.seconds(), Limits(runtime, &setup.case));
        let mut solver = Solver::new(&runtime.context.numerics, mesh, setup.problem());
        let busy_in_setup = comm.busy_seconds();
        solver.set_state(starts);
        solver.start(&mut || limits.stop().is_some());
        if !keeps_geometry && !setup.case.output.drag_split {
            solver.release_geometry();
        }

        let mut checkpoints = Checkpoints::new(runtime, setup, folder, resumed.is_some());
        // The summary's phases and messages are those of the steps on the mesh itself.
        let (started, ..) = (
            runtime.seconds(),
            solver.context().phases.take(),
            comm.take_traffic(),
        );
        let ending = {
            let display = &mut Display::new(runtime, setup);
            let mut observers: [&mut dyn Observer<Error>; _] = [
                &mut limits,
                display,
                &mut history,
                &mut checkpoints,
                &mut snapshots,
            ];
            solver.solve(&mut observers)?
        };
        if let (Status::Diverged, Some(message)) = (ending.status, &ending.message) {
            log::warn!("diverged: {message}");
        }

        let busy_seconds = (self.began == 0.0 && comm.size() > 1).then(|| BusySeconds {
            setup: comm.all_gather(busy_in_setup),
            output: comm.all_gather(comm.busy_seconds()),
        });
        let mut summary = summarise(
            runtime,
            setup,
            &solver,
            ending,
            [self.began, set_up, started],
        );
        summary.busy_seconds = busy_seconds;
        // The output needs memory of its own.
        solver.release_basis();
        checkpoints.save(&solver.state())?;
        Ok(Solved {
            solver,
            summary,
            fields: Vec::new(),
        })
    }

    /// The second part: writes the results.
    pub fn finish(
        &self,
        Solved {
            solver,
            summary,
            fields,
        }: Solved,
    ) -> Result<Summary> {
        let mut volume = Volume::new(self.setup, &solver, solver.state());
        volume.more = fields;
        let wall = solver.wall_points();
        drop(solver);
        self.write(summary, &volume, wall)
    }
}
