//! One solve, from a distributed mesh to a folder of results.

mod begin;
mod results;
mod site;
mod steady;
mod unsteady;

use edgewind_partition::{Slabs, World};
use log::warn;

use crate::case::Setup;
use crate::failure::{Result, on_root};
use crate::forces::{Coefficients, Forces};
use crate::geometry::Domain;
use crate::number::parts;
use crate::output::{self, Display, Folder, History, Progress, Row, Solution, Status, Summary};
use crate::physics::State;
use crate::runtime::Runtime;
use crate::solver::{Solver, Step};
pub use site::{Input, Site, Visitor};
use unsteady::March;

pub struct Task<'a> {
    pub setup: &'a Setup,
    pub runtime: &'a Runtime,
    /// Only the root has it.
    pub folder: Option<&'a Folder>,
    /// A solution to resume, or first guesses to choose from. With none, the start is cold.
    pub starts: Vec<Solution>,
    /// When the work for this solve began, in seconds since the program started.
    pub began: f64,
    /// Whether the site must serve again.
    pub has_sequel: bool,
}

impl Task<'_> {
    /// Collective.
    pub fn solve(self, site: &mut Site) -> Result<Summary> {
        site.accept(self.setup, self)
    }

    fn deadline(&self) -> f64 {
        self.setup.case.solver.max_seconds.unwrap_or(f64::INFINITY)
    }
}

/// How a solve has ended, and what the user should know of that.
struct Ending {
    status: Status,
    message: Option<String>,
}

impl From<Status> for Ending {
    fn from(status: Status) -> Self {
        Self {
            status,
            message: None,
        }
    }
}

struct Job<'a, const D: usize, const F: usize, const K: usize> {
    task: Task<'a>,
    domain: &'a Domain<D>,
    solver: Solver<'a, D, F, K>,
    forces: Forces,
    /// Only the root has it.
    history: Option<History>,
    display: Display,
    steps: usize,
    linear_iterations: usize,
    march: Option<March<D, K>>,
    /// Whether the folder's checkpoint is this run's, and when the next is due.
    has_checkpoint: bool,
    next_checkpoint: f64,
}

impl<const D: usize, const F: usize, const K: usize> Job<'_, D, F, K> {
    /// Between two steps: says if the run must stop, and saves it when that is due. Collective.
    fn pause(&mut self) -> Result<Option<Status>> {
        let (case, runtime) = (&self.task.setup.case, self.task.runtime);
        let [is_interrupted, is_late, is_due] =
            runtime.check([self.task.deadline(), self.next_checkpoint]);
        if is_interrupted {
            return Ok(Some(Status::Interrupted));
        } else if is_late || case.solver.max_steps.is_some_and(|most| self.steps >= most) {
            return Ok(Some(Status::Unconverged));
        } else if is_due {
            self.save(&self.solution())?;
            self.next_checkpoint = runtime.seconds() + case.output.checkpoint_seconds;
        }
        Ok(None)
    }

    fn alpha(&self) -> f64 {
        self.solver.newton.now.alpha
    }

    /// This rank's slab of what the ranks have for their owned vertices. Collective.
    fn slab(&self, values: &[f64], width: usize) -> Vec<f64> {
        Slabs::even(self.task.setup.vertices).collect(values, width, &self.domain.piece.numbers)
    }

    fn slab_of_states(&self, states: &[State<f64, D, K>]) -> Vec<f64> {
        self.slab(bytemuck::cast_slice(states), F + K)
    }

    /// Collective.
    fn solution(&self) -> Solution {
        Solution {
            values: self.slab_of_states(&self.solver.newton.now.state),
            alpha: self.alpha(),
            stream: self.task.setup.stream(self.alpha()),
            progress: Some(Progress {
                step: self.steps,
                linear_iterations: self.linear_iterations,
                cfl: self.solver.newton.cfl,
            }),
            past: self.march.as_ref().map(|march| self.past(march)),
        }
    }

    fn save(&mut self, solution: &Solution) -> Result<()> {
        let path = on_root(|| {
            let folder = self.task.folder.expect("this is the root");
            folder.confirm()?;
            // A checkpoint of another run is no predecessor.
            match self.has_checkpoint {
                true => folder.keep_checkpoint(),
                false => folder.drop_previous_checkpoint(),
            }
            Ok(folder.path.join(output::CHECKPOINT))
        })?;
        self.has_checkpoint = true;
        solution.write(path.as_deref(), self.task.setup)
    }

    fn coefficients(&mut self) -> Coefficients {
        let newton = &self.solver.newton;
        self.forces.integrate(&newton.equations, &newton.now.state)
    }

    /// Counts a step, unless it is the start. Shows it, and adds it to the history.
    fn record(&mut self, step: Option<Step>) -> Result<Coefficients> {
        self.steps += usize::from(step.is_some());
        let step = step.unwrap_or(Step {
            cfl: self.solver.newton.cfl,
            ..Step::default()
        });
        self.linear_iterations += step.linear_iterations;
        let residuals = self.solver.newton.residuals();
        let alpha = self.task.setup.case.flow.target_cl.map(|_| self.alpha());
        let row = Row {
            number: self.steps,
            seconds: self.task.runtime.seconds(),
            residual: self.solver.newton.residual(),
            residuals: parts(&residuals),
            coefficients: self.coefficients(),
            step,
            last: self.march.as_ref().map(|march| march.clock.time).or(alpha),
        };
        self.display.show(&row);
        on_root(|| {
            self.history
                .as_mut()
                .expect("this is the root")
                .append(&row)
        })?;
        Ok(row.coefficients)
    }

    /// Names the largest residual's place and equation. Collective.
    fn divergence(&self) -> Ending {
        let rows = bytemuck::cast_slice::<_, f64>(self.solver.newton.rows());
        let worst = rows
            .iter()
            .map(|x| x.abs())
            .enumerate()
            .max_by(|a, b| a.1.total_cmp(&b.1));
        let worst = worst.map(|(index, size)| {
            [
                &[size, (index % (F + K)) as f64][..],
                &self.domain.dual.points[index / (F + K)],
            ]
            .concat()
        });
        let all = World::get().gather(worst.unwrap_or_default());
        let message = all
            .chunks(2 + D)
            .max_by(|a, b| a[0].total_cmp(&b[0]))
            .map(|worst| {
                let equation = History::equations(self.task.setup)[worst[1] as usize];
                format!(
                    "no step is accepted any more. The largest residual is that of the {equation} \
                 equation at {:.6?}. Check the mesh and the boundary conditions there",
                    &worst[2..]
                )
            });
        self.display.erase();
        message
            .iter()
            .for_each(|message| warn!("diverged: {message}"));
        Ending {
            status: Status::Diverged,
            message,
        }
    }
}
