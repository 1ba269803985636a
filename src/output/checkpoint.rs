//! A solution's way to and from a checkpoint.

use std::collections::BTreeMap;
use std::path::Path;

use edgewind_io::{Checkpoint, StoredState};
use edgewind_partition::{Communicator, Slabs};
use edgewind_solver::{Clock, Observer, Past, Progress, Solution, Solver, Unknown};

use super::shared_file::write_shared;
use super::{CHECKPOINT, Folder};
use crate::case::Setup;
use crate::collective::Collective;
use crate::error::{Error, Result, bad_input};
use crate::runtime::Runtime;

/// The root writes a state of up to so many vertices, with the checksums that any HDF5 reader checks.
const ROOT_VERTICES: usize = 200_000;
/// How the names of the state, of the one before it, and of the mean state start.
const KINDS: [&str; 3] = ["", "earlier_", "mean_"];
const VELOCITIES: [&str; 3] = ["velocity_x", "velocity_y", "velocity_z"];

/// An unknown as a file has it.
struct Variable(Unknown);

impl Variable {
    fn stored_name(&self) -> &'static str {
        self.0.stored_name
    }

    fn encode(&self, value: f64) -> f64 {
        match self.stored_name() == self.0.name {
            true => self.0.quantity(value),
            false => value,
        }
    }

    fn decode(&self, stored: f64) -> f64 {
        match self.stored_name() == self.0.name {
            true => self.0.value(stored),
            false => stored,
        }
    }
}

/// The free stream has the velocity `stream`.
fn variables(setup: &Setup, stream: [f64; 3]) -> Vec<Variable> {
    let mut unknowns = setup.unknowns();
    (0..setup.dimension).for_each(|k| unknowns[1 + k].free_stream = stream[k]);
    unknowns.into_iter().map(Variable).collect()
}

/// A checkpoint as it is stored, with this rank's slab of the state.
struct Stored {
    names: Vec<String>,
    scalars: BTreeMap<String, f64>,
    slab: Vec<f64>,
}

/// Each rank's slab of the `state` that the root alone can read. Collective.
fn scatter(slabs: &Slabs, state: Option<&StoredState>) -> Result<Vec<f64>> {
    let mut outcome = Ok(());
    let slab = slabs.comm().scatter(|rank| {
        let slab = state.map(|state| state.read(slabs.of(rank)));
        let slab = slab.transpose().map_err(|error| outcome = Err(error));
        slab.ok().flatten().unwrap_or_default()
    });
    slabs.comm().root_does(|| Ok(outcome?))?;
    Ok(slab)
}

/// Collective.
fn checksum(comm: &Communicator, slab: &[f64]) -> u64 {
    comm.wrapping_sum(Checkpoint::checksum(comm.sum_before(slab.len()), slab))
}

impl Stored {
    fn read(comm: &Communicator, path: &Path, setup: &Setup) -> Result<Self> {
        let file = comm.on_root(|| {
            let (mut head, state) = Checkpoint::open(path)?;
            let differs = head.mesh_fingerprint != setup.fingerprint;
            // The fingerprint counts the prisms, and a few may differ if the mesh was merged whole.
            if differs && setup.is_merged_in_tiles && head.vertices == setup.vertices {
                log::warn!(
                    "{} has as many vertices as this mesh, but not its fingerprint. It is taken for \
                     this mesh with some other prisms",
                    path.display()
                );
            } else if differs || head.vertices != setup.vertices {
                return Err(bad_input!(
                    "{}: this checkpoint belongs to another mesh, of {} vertices; the case's has \
                     {}. Use the same mesh, or start afresh",
                    path.display(),
                    head.vertices,
                    setup.vertices
                ));
            }
            head.solver.retain(|_, value| value.is_finite());
            Ok(((head.variables, head.solver), state))
        })?;
        let (names, scalars) = comm.broadcast_value(file.as_ref().map(|(head, _)| head));
        let (slabs, state) = (
            Slabs::even(comm, setup.vertices),
            file.map(|(_, state)| state),
        );
        let slab = match comm.all_see(path) {
            true => {
                let own = Checkpoint::open(path).and_then(|(_, state)| state.read(slabs.own()));
                comm.agree(own.map_err(Into::into))?
            }
            false => scatter(&slabs, state.as_ref())?,
        };
        let checksum = checksum(comm, &slab);
        comm.root_does(|| Ok(state.map_or(Ok(()), |state| state.confirm(checksum))?))?;
        Ok(Self {
            names,
            scalars,
            slab,
        })
    }

    fn column(&self, kind: &str, variable: &Variable) -> Option<usize> {
        let wanted = [kind, variable.stored_name()].concat();
        self.names.iter().position(|name| *name == wanted)
    }

    /// What the file lacks is the free stream's.
    fn values(&self, kind: &str, variables: &[Variable]) -> Vec<f64> {
        let columns: Vec<_> = variables
            .iter()
            .map(|v| (v, self.column(kind, v)))
            .collect();
        let mut values = Vec::with_capacity(self.slab.len() / self.names.len() * columns.len());
        for row in self.slab.chunks(self.names.len()) {
            values.extend(
                columns
                    .iter()
                    .map(|(v, c)| c.map_or(v.0.free_stream, |c| v.decode(row[c]))),
            );
        }
        values
    }

    fn scalar(&self, name: &str) -> Option<f64> {
        self.scalars.get(name).copied()
    }

    fn progress(&self) -> Option<Progress> {
        Some(Progress {
            step: self.scalar("step")? as usize,
            linear_iterations: self.scalar("linear_iterations")? as usize,
            cfl: self.scalar("cfl").filter(|&cfl| cfl > 0.0)?,
        })
    }

    fn past(&self, variables: &[Variable]) -> Option<Past> {
        Some(Past {
            clock: Clock {
                time: self.scalar("time")?,
                last_step: self.scalar("time_step")?,
                averaged: self.scalar("averaged_time")?,
                missed: self.scalar("missed_steps")? as usize,
            },
            earlier: self.values(KINDS[1], variables),
            mean: self.values(KINDS[2], variables),
        })
    }
}

/// Collective.
pub fn write(comm: &Communicator, path: &Path, setup: &Setup, solution: &Solution) -> Result<()> {
    let variables = variables(setup, solution.stream);
    let free = |v: &Variable| {
        (
            format!("free_{}", v.stored_name()),
            v.encode(v.0.free_stream),
        )
    };
    let mut solver: BTreeMap<String, f64> = variables.iter().map(free).collect();
    let progress = solution.progress.unwrap_or_default();
    let mut scalars = vec![
        ("step", progress.step as f64),
        ("linear_iterations", progress.linear_iterations as f64),
        ("cfl", progress.cfl),
        ("alpha", solution.alpha),
    ];
    scalars.push(match setup.case.flow.target_cl {
        Some(lift) => ("target_cl", lift),
        None => ("target_alpha", setup.case.flow.alpha),
    });
    let mut states = vec![&solution.values];
    if let Some(Past {
        clock,
        earlier,
        mean,
    }) = &solution.past
    {
        states.extend([earlier, mean]);
        scalars.extend([
            ("time", clock.time),
            ("time_step", clock.last_step),
            ("averaged_time", clock.averaged),
            ("missed_steps", clock.missed as f64),
        ]);
    }
    solver.extend(
        scalars
            .into_iter()
            .map(|(name, value)| (name.into(), value)),
    );

    let mut slab = Vec::with_capacity(states.len() * solution.values.len());
    for first in (0..solution.values.len()).step_by(variables.len()) {
        for state in &states {
            slab.extend(
                state[first..]
                    .iter()
                    .zip(&variables)
                    .map(|(&x, v)| v.encode(x)),
            );
        }
    }
    let named = |kind: &&str| {
        variables
            .iter()
            .map(|v| [*kind, v.stored_name()].concat())
            .collect::<Vec<_>>()
    };
    let checkpoint = Checkpoint {
        mesh_fingerprint: setup.fingerprint,
        vertices: setup.vertices,
        variables: KINDS[..states.len()].iter().flat_map(named).collect(),
        case: comm.agree(toml::to_string(&setup.case).map_err(Error::writing(path)))?,
        program_version: env!("CARGO_PKG_VERSION").into(),
        solver,
    };
    if setup.vertices <= ROOT_VERTICES {
        let written = comm.funnel([slab], |slabs| checkpoint.write(path, slabs));
        return comm.agree(written.unwrap_or(Ok(())).map_err(Into::into));
    }
    let (checksum, piece) = (checksum(comm, &slab), bytemuck::cast_slice(&slab).to_vec());
    write_shared(
        comm,
        path,
        || Ok(checkpoint.frame(path, checksum)?),
        [piece],
    )
}

/// Reads a checkpoint of the mesh of `setup`. One of other conditions counts as a first guess.
/// Collective.
pub fn read(comm: &Communicator, path: &Path, setup: &Setup) -> Result<Solution> {
    let (stored, flow) = (Stored::read(comm, path, setup)?, &setup.case.flow);
    let alpha = stored.scalar("alpha").unwrap_or(flow.alpha);
    let is_on_way = flow.target_cl.is_some() || stored.scalar("target_alpha") == Some(flow.alpha);
    let wanted = setup
        .stream()
        .at(if is_on_way { alpha } else { flow.alpha })
        .velocity();
    let stream = [0, 1, 2].map(|k| {
        stored
            .scalar(&format!("free_{}", VELOCITIES[k]))
            .unwrap_or(wanted[k])
    });
    let variables = variables(setup, stream);
    let (values, past) = (stored.values(KINDS[0], &variables), stored.past(&variables));

    let is_sound = |row: &[f64]| {
        row.iter().all(|x| x.is_finite()) && row[0] > 0.0 && row[setup.dimension + 1] > 0.0
    };
    let unsound = values
        .chunks(variables.len())
        .position(|row| !is_sound(row));
    let first = Slabs::even(comm, setup.vertices).own().start;
    let [vertex] = comm.max([unsound.map_or(-1.0, |row| (first + row) as f64)]);
    if vertex >= 0.0 {
        let path = path.display();
        return Err(bad_input!(
            "{path}: the state of vertex {vertex} is not physical. Start afresh"
        ));
    }

    let kinds = if past.is_some() { KINDS.len() } else { 1 };
    let is_same = (0..3).all(|k| (stream[k] - wanted[k]).abs() < 1e-14)
        && stored.names.len() == kinds * variables.len()
        && stored.scalar("target_cl") == flow.target_cl
        && past.is_some() == setup.case.time.is_some();
    let solution = Solution {
        values,
        alpha,
        stream,
        progress: stored.progress(),
        past,
    };
    Ok(if is_same && solution.progress.is_some() {
        solution
    } else {
        solution.into_guess()
    })
}

/// Saves a solve whenever the case's time between checkpoints has passed.
pub struct Checkpoints<'a> {
    runtime: &'a Runtime,
    setup: &'a Setup,
    folder: &'a Folder,
    /// Whether the folder's checkpoint is this run's.
    is_own: bool,
    last_seconds: f64,
}

impl<'a> Checkpoints<'a> {
    pub fn new(
        runtime: &'a Runtime,
        setup: &'a Setup,
        folder: &'a Folder,
        is_resumed: bool,
    ) -> Self {
        Self {
            runtime,
            setup,
            folder,
            is_own: is_resumed,
            last_seconds: runtime.comm().max([runtime.seconds()])[0],
        }
    }

    /// Collective.
    pub fn save(&mut self, solution: &Solution) -> Result<()> {
        self.folder.confirm()?;
        // A checkpoint of another run is no predecessor.
        self.folder.renew_previous_checkpoint(self.is_own);
        self.is_own = true;
        write(
            self.runtime.comm(),
            &self.folder.path.join(CHECKPOINT),
            self.setup,
            solution,
        )?;
        [self.last_seconds] = self.runtime.comm().max([self.runtime.seconds()]);
        Ok(())
    }
}

impl Observer<Error> for Checkpoints<'_> {
    fn before_step(&mut self, solver: &Solver) -> Result<()> {
        let age = self.runtime.polled_seconds.get() - self.last_seconds;
        match age.max(0.0) >= self.setup.case.output.checkpoint_seconds {
            true => self.save(&solver.state()),
            false => Ok(()),
        }
    }
}
