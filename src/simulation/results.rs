//! A solve's results in memory, which can become a folder like that of `edgewind run`.

use std::path::Path;
use std::time::Duration;

use edgewind_solver::{Output, WallPoint};

use super::Simulation;
use crate::adjoints::Adjoints;
use crate::collective::Collective;
use crate::context::Context;
use crate::error::{Result, bad_input};
use crate::job::{Job, Solved};
use crate::output::{self, CHECKPOINT, Folder, Summary, Surface, Volume, checkpoint};
use crate::runtime::Runtime;

/// They outlive any change of their simulation.
pub struct Results {
    context: Context,
    summary: Summary,
    history: String,
    volume: Volume,
    wall: Vec<WallPoint>,
    /// Whether the mesh is not the case's.
    has_own_mesh: bool,
}

impl Simulation {
    /// Those of the last solve, with the error estimate if the case asks for it. Collective.
    #[doc(hidden)]
    pub fn results(&mut self) -> Result<Results> {
        let (summary, history) =
            (self.last.clone()).ok_or_else(|| bad_input!("there are no results. Solve first"))?;
        let runtime = self.runtime();
        let mut solved = Solved {
            solver: &mut self.solver,
            summary,
            fields: Vec::new(),
        };
        if self.setup.case.output.error_estimate {
            Adjoints::rough(&runtime, &self.setup).estimate(&mut solved, &[Output::Cd, Output::Cl]);
        }
        let mut volume = Volume::new(&self.setup, solved.solver, solved.solver.state());
        volume.more = solved.fields;
        Ok(Results {
            context: self.context.clone(),
            wall: solved.solver.wall_points(),
            summary: solved.summary,
            has_own_mesh: self.design.has_own_mesh,
            history,
            volume,
        })
    }
}

/// All methods that give a `Result` are collective.
impl Results {
    /// The content of `summary.json`.
    pub fn summary(&self) -> String {
        serde_json::to_string(&self.summary).expect("plain data")
    }

    /// The content of `history.csv`.
    pub fn history(&self) -> &str {
        &self.history
    }

    /// The content of `surface.csv`, on every rank.
    pub fn surface(&self) -> Result<String> {
        let (comm, Volume { setup, piece, .. }) = (self.context.communicator(), &self.volume);
        let (surface, mut text) = (
            Surface::new(setup, &piece.skin, comm.gather(self.wall.clone())),
            Vec::new(),
        );
        (surface.write_vertices(&mut text, setup.dimension)).expect("memory takes any text");
        Ok(String::from_utf8_lossy(&comm.broadcast(text)).into_owned())
    }

    /// A mesh that has been moved is written too, as `mesh.h5`, and the checkpoint is for that.
    pub fn write(&self, path: &Path) -> Result<()> {
        let (comm, volume) = (self.context.communicator(), &self.volume);
        let folder = &Folder::claim(comm, path)?;
        folder.sign()?;
        let mesh = self
            .has_own_mesh
            .then(|| volume.piece.gathered(comm, volume.points.clone()));
        let setup = &comm.root_gives(|| {
            output::clear_results(path);
            output::write_text(&path.join("history.csv"), &self.history)?;
            let Some(mesh) = &mesh else {
                return Ok(volume.setup.clone());
            };
            edgewind_io::write_mesh(&path.join("mesh.h5"), mesh)?;
            Ok(volume.setup.on_mesh(mesh))
        })?;
        folder.renew_previous_checkpoint(false);
        checkpoint::write(comm, &path.join(CHECKPOINT), setup, &volume.solution)?;
        let started =
            std::time::Instant::now() - Duration::from_secs_f64(self.summary.seconds.total);
        let runtime = &Runtime::new(self.context.clone(), started, std::sync::Arc::new(|| false));
        let job = Job {
            runtime,
            setup,
            folder,
            began: 0.0,
        };
        job.write(self.summary.clone(), volume, self.wall.clone())
            .map(drop)
    }
}

impl std::fmt::Display for Results {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.summary.fmt(out)
    }
}
