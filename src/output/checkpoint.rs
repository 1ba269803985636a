//! A solution's way to and from a checkpoint. The root reads and writes one slab at a time.

use std::collections::BTreeMap;
use std::path::Path;

use edgewind_io::Checkpoint;
use edgewind_partition::{Slabs, World};

use super::{Clock, Past, Progress, Solution};
use crate::case::Setup;
use crate::failure::{Failure, Result, bad_input, on_root, share};
use crate::physics::{FREE_PRESSURE, NU_TILDE_UNIT};

/// How the names of the state, of the one before it, and of the mean state start.
const KINDS: [&str; 3] = ["", "earlier_", "mean_"];
const VELOCITIES: [&str; 3] = ["velocity_x", "velocity_y", "velocity_z"];

/// An unknown's name, its unit in a file, and its value in the free stream.
struct Variable {
    name: &'static str,
    unit: f64,
    free: f64,
}

fn variables(setup: &Setup, stream: [f64; 3]) -> Vec<Variable> {
    let turbulence = setup.turbulence();
    let velocities = (0..setup.dimension).map(|k| (VELOCITIES[k], 1.0, stream[k]));
    let turbulent = match setup.turbulence_equations() {
        0 => vec![],
        1 => vec![("nu_tilde", NU_TILDE_UNIT, turbulence.free[0])],
        _ => vec![
            ("k", turbulence.k_unit, turbulence.free[0]),
            ("log_omega", 1.0, 0.0),
        ],
    };
    let all = [("pressure", 1.0, FREE_PRESSURE)]
        .into_iter()
        .chain(velocities);
    let all = all.chain([("temperature", 1.0, 1.0)]).chain(turbulent);
    all.map(|(name, unit, free)| Variable { name, unit, free })
        .collect()
}

/// A checkpoint as it is stored, with this rank's slab of the state.
struct Stored {
    names: Vec<String>,
    scalars: BTreeMap<String, f64>,
    slab: Vec<f64>,
}

impl Stored {
    fn read(path: Option<&Path>, setup: &Setup) -> Result<Self> {
        let file = on_root(|| {
            let path = path.expect("the root has the path");
            let (mut head, state) = Checkpoint::open(path)?;
            if head.mesh_fingerprint != setup.fingerprint || head.vertices != setup.vertices {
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
        let (names, scalars) = share(file.as_ref().map(|(head, _)| head));
        let (slabs, mut outcome) = (Slabs::even(setup.vertices), Ok(()));
        let slab = World::get().scatter(|rank| {
            let (_, state) = file.as_ref().expect("the root has the file");
            let slab = state.read(slabs.of(rank));
            slab.map_err(|error| outcome = Err(error))
                .unwrap_or_default()
        });
        on_root(|| Ok(outcome?))?;
        Ok(Self {
            names,
            scalars,
            slab,
        })
    }

    fn column(&self, kind: &str, variable: &Variable) -> Option<usize> {
        let wanted = [kind, variable.name].concat();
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
                    .map(|(v, c)| c.map_or(v.free, |c| row[c] / v.unit)),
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

impl Solution {
    /// Only the root has a `path`. Collective.
    pub fn write(&self, path: Option<&Path>, setup: &Setup) -> Result<()> {
        let variables = variables(setup, self.stream);
        let free = |v: &Variable| (format!("free_{}", v.name), v.free * v.unit);
        let mut solver: BTreeMap<String, f64> = variables.iter().map(free).collect();
        let progress = self.progress.unwrap_or_default();
        let mut scalars = vec![
            ("step", progress.step as f64),
            ("linear_iterations", progress.linear_iterations as f64),
            ("cfl", progress.cfl),
            ("alpha", self.alpha),
        ];
        scalars.push(match setup.case.flow.target_cl {
            Some(lift) => ("target_cl", lift),
            None => ("target_alpha", setup.case.flow.alpha),
        });
        let mut states = vec![&self.values];
        if let Some(Past {
            clock,
            earlier,
            mean,
        }) = &self.past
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

        let mut slab = Vec::with_capacity(states.len() * self.values.len());
        for first in (0..self.values.len()).step_by(variables.len()) {
            for state in &states {
                slab.extend(
                    state[first..]
                        .iter()
                        .zip(&variables)
                        .map(|(x, v)| x * v.unit),
                );
            }
        }
        let named = |kind: &&str| {
            variables
                .iter()
                .map(|v| [*kind, v.name].concat())
                .collect::<Vec<_>>()
        };
        let written = World::get().funnel([slab], |slabs| {
            let path = path.expect("the root has the path");
            let checkpoint = Checkpoint {
                mesh_fingerprint: setup.fingerprint,
                vertices: setup.vertices,
                variables: KINDS[..states.len()].iter().flat_map(named).collect(),
                case: toml::to_string(&setup.case).map_err(Failure::writing(path))?,
                program_version: env!("CARGO_PKG_VERSION").into(),
                solver,
            };
            Ok(checkpoint.write(path, slabs)?)
        });
        on_root(|| written.expect("this is the root")).map(drop)
    }

    /// Reads a checkpoint of the mesh of `setup`. One of other conditions counts as a first guess.
    /// Only the root has a `path`. Collective.
    pub fn read(path: Option<&Path>, setup: &Setup) -> Result<Self> {
        let (stored, flow) = (Stored::read(path, setup)?, &setup.case.flow);
        let alpha = stored.scalar("alpha").unwrap_or(flow.alpha);
        let is_on_way =
            flow.target_cl.is_some() || stored.scalar("target_alpha") == Some(flow.alpha);
        let wanted = setup.stream(if is_on_way { alpha } else { flow.alpha });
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
        let first = Slabs::even(setup.vertices).own().start;
        let [vertex] = World::get().max([unsound.map_or(-1.0, |row| (first + row) as f64)]);
        if vertex >= 0.0 {
            let path = path.unwrap_or(Path::new("")).display();
            return Err(bad_input!(
                "{path}: the state of vertex {vertex} is not physical. Start afresh"
            ));
        }

        let kinds = if past.is_some() { KINDS.len() } else { 1 };
        let is_same = (0..3).all(|k| (stream[k] - wanted[k]).abs() < 1e-14)
            && stored.names.len() == kinds * variables.len()
            && stored.scalar("target_cl") == flow.target_cl
            && past.is_some() == setup.case.time.is_some();
        let solution = Self {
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
}
