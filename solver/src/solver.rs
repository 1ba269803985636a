//! The solver, and the ways to change what it solves.

use edgewind_numerics::Context;
use edgewind_numerics::number::FlushSubnormals;

use crate::forces::Forces;
use crate::layer::Layer;
use crate::nonlinear::{Stepper, System, start_cold};
use crate::peak_stress::peak_stresses;
use crate::unsteady::March;
use crate::{
    Clock, Coefficients, DistributedMesh, Ending, Error, Observer, Problem, Progress, Solution,
    Status, Step, WallPoint,
};

/// A problem on a mesh, and its solution so far.
pub struct Solver {
    pub(crate) problem: Problem,
    pub(crate) mesh: DistributedMesh,
    pub(crate) system: System,
    pub(crate) stepper: Stepper,
    pub(crate) march: Option<March>,
    pub(crate) forces: Forces,
    steps: usize,
    linear_iterations: usize,
    /// Whether it has a first guess.
    is_started: bool,
    pub(crate) is_stalled: bool,
}

impl Solver {
    /// At the free stream. A mesh that was distributed for other walls is made anew.
    pub fn new(context: &Context, mut mesh: DistributedMesh, problem: Problem) -> Self {
        let _flush = FlushSubnormals::new();
        // Each solver times its own phases.
        let context = &Context {
            phases: Default::default(),
            ..context.clone()
        };
        if !mesh.suits(&problem) {
            mesh = mesh.rebuilt(context, mesh.coordinates(), &problem);
        }
        let (stepper, mut system) = Stepper::new(context, &problem, &mesh.levels, &mesh.dual);
        system.couple(Layer::new(context, &mesh, &problem));
        let mut forces = Forces::new(&problem, &mesh, system.equations().boundaries());
        forces.integrate(&system);
        Self {
            problem,
            mesh,
            system,
            stepper,
            march: None,
            forces,
            steps: 0,
            linear_iterations: 0,
            is_started: false,
            is_stalled: false,
        }
    }

    /// Solves on another mesh from now on, from a cold start unless a state is set.
    pub fn set_mesh(&mut self, mesh: DistributedMesh, problem: Problem) {
        self.release_basis();
        *self = Self::new(self.context(), mesh, problem);
    }

    /// Solves another problem from now on. The present solution becomes the first guess, unless
    /// the problem has other unknowns.
    pub fn set_conditions(&mut self, problem: Problem) {
        self.replace(self.mesh.clone(), problem);
    }

    /// Moves the vertices to this rank's slab of `points`. The present solution becomes the first
    /// guess. After an error, nothing has changed.
    pub fn set_coordinates(&mut self, points: Vec<[f64; 3]>) -> Result<(), Error> {
        self.mesh.check_coordinates(&points)?;
        let mesh = self.mesh.rebuilt(self.context(), points, &self.problem);
        self.replace(mesh, self.problem.clone());
        Ok(())
    }

    fn replace(&mut self, mesh: DistributedMesh, problem: Problem) {
        let names = |problem: &Problem| {
            Vec::from_iter(
                problem
                    .unknowns(mesh.dimension())
                    .iter()
                    .map(|one| one.name),
            )
        };
        let is_usable = self.is_started
            && !self.system.has_diverged()
            && names(&problem) == names(&self.problem);
        let guess = is_usable.then(|| self.state().into_guess());
        self.set_mesh(mesh, problem);
        self.set_state(guess.into_iter().collect());
    }

    /// Goes on from that of the `starts` whose residual is least. One with progress is resumed,
    /// and any other is first fitted to the problem. Those after the first are extrapolations.
    pub fn set_state(&mut self, mut starts: Vec<Solution>) {
        let _flush = FlushSubnormals::new();
        let (system, control) = (&mut self.system, self.problem.tuning.cfl);
        if let Some((nearest, extrapolations)) = starts.split_first_mut() {
            for k in system.unknowns_with_a_false_root() {
                (extrapolations.iter_mut())
                    .for_each(|one| one.keep_above_half(nearest, k, system.space.width));
            }
        }
        let mut try_out = |start: &mut Solution| {
            start.fit_to(&self.problem, system.space.dimension, system.space.width);
            let cfl = start
                .progress
                .map_or(control.warm, |progress| progress.cfl.max(control.cold));
            system.start_from(
                &self.mesh.to_owned(&start.values, system.space.width),
                start.alpha,
                cfl,
            );
            log::debug!("a first guess has the residual {:.2e}", system.residual());
            // A NaN sorts last.
            system.residual().abs().to_bits()
        };
        let Some((_, best)) = starts.iter_mut().map(&mut try_out).zip(0..).min() else {
            return;
        };
        if best + 1 < starts.len() {
            try_out(&mut starts[best]);
        }
        if best > 0 {
            system.cfl = control.extrapolated;
        }
        self.begin(Some(&starts[best]));
    }

    /// The first guess stands, and came from `start` unless it is cold.
    fn begin(&mut self, start: Option<&Solution>) {
        let progress = start.and_then(|start| start.progress).unwrap_or_default();
        (self.steps, self.linear_iterations) = (progress.step, progress.linear_iterations);
        let past = start.and_then(|start| start.past.as_ref());
        self.march = self.problem.time.map(|_| March::new(self, past));
        self.forces.integrate(&self.system);
        self.is_started = true;
    }

    /// Makes a first guess, unless there is one. It ends early when `must_stop` says so.
    pub fn start(&mut self, must_stop: &mut dyn FnMut() -> bool) {
        if self.is_started {
            return;
        }
        let _flush = FlushSubnormals::new();
        if !self.mesh.suits(&self.problem) {
            self.set_mesh(self.mesh.clone(), self.problem.clone());
        }
        match self.problem.time {
            Some(time) => self.start_impulsively(time),
            None => start_cold(
                &mut self.system,
                &self.problem,
                &self.mesh.levels,
                &self.mesh.dual,
                must_stop,
            ),
        }
        self.begin(None);
    }

    /// Steps until the problem is solved, or the `observer` or a limit ends the solve.
    pub fn solve<E>(&mut self, observer: &mut dyn Observer<E>) -> Result<Ending, E> {
        self.start(&mut || observer.stop().is_some());
        observer.started(self)?;
        match self.problem.time {
            Some(time) => self.march(time, observer),
            None => self.iterate(observer),
        }
    }

    /// Between two steps: says why the solve must end, if it must.
    pub(crate) fn pause<E>(&mut self, observer: &mut dyn Observer<E>) -> Result<Option<Status>, E> {
        let is_spent = self
            .problem
            .max_steps
            .is_some_and(|most| self.steps >= most);
        let status = observer.stop().or(is_spent.then_some(Status::Unconverged));
        if status.is_none() {
            observer.before_step(self)?;
        }
        Ok(status)
    }

    pub(crate) fn count(&mut self, step: &Step) {
        self.steps += 1;
        self.linear_iterations += step.linear_iterations;
        self.forces.integrate(&self.system);
    }

    /// Names its place and equation. Collective.
    pub(crate) fn largest_residual(&self) -> String {
        let (space, rows) = (&self.system.space, self.system.rows().iter());
        let worst = rows
            .map(|x| x.abs())
            .enumerate()
            .max_by(|a, b| a.1.total_cmp(&b.1));
        let own = worst.map_or([[-1.0; 3]; 2], |(index, size)| {
            [
                [size, (index % space.width) as f64, 0.0],
                self.mesh.dual.points[index / space.width],
            ]
        });
        let all = space.context.comm.all_gather(own).into_iter();
        let [[_, equation, _], place] = all
            .max_by(|a, b| a[0][0].total_cmp(&b[0][0]))
            .unwrap_or(own);
        let equation = self.problem.unknowns(space.dimension)[equation as usize].equation;
        let place = &place[..space.dimension];
        format!("largest residual is that of the {equation} equation at {place:.6?}")
    }

    pub(crate) fn divergence(&self) -> Ending {
        Ending {
            status: Status::Diverged,
            message: Some(format!(
                "no step is accepted any more. The {}. Check the mesh and the boundary conditions there",
                self.largest_residual()
            )),
        }
    }

    /// Frees the geometry that only a change of the problem needs. Such a change then takes longer.
    pub fn release_geometry(&mut self) {
        self.mesh.release_areas();
    }

    /// Frees the Krylov vectors until the next step.
    pub fn release_basis(&mut self) {
        if let Stepper::Newton(newton) = &mut self.stepper {
            newton.release_basis();
        }
    }
}

/// The solution so far.
impl Solver {
    pub fn context(&self) -> &Context {
        &self.system.space.context
    }

    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    pub fn mesh(&self) -> &DistributedMesh {
        &self.mesh
    }

    /// In degrees. It differs from the problem's at a fixed lift, and on the way to a high angle.
    pub fn alpha(&self) -> f64 {
        self.system.alpha()
    }

    /// Relative to the free stream's.
    pub fn residual(&self) -> f64 {
        self.system.residual()
    }

    /// Each equation's part of [`Self::residual`].
    pub fn residuals(&self) -> impl Iterator<Item = f64> {
        self.system.residuals()
    }

    pub fn progress(&self) -> Progress {
        Progress {
            step: self.steps,
            linear_iterations: self.linear_iterations,
            cfl: self.system.cfl,
        }
    }

    /// Of a time-accurate solve.
    pub fn clock(&self) -> Option<Clock> {
        self.march.as_ref().map(|march| march.clock)
    }

    pub fn forces(&self) -> Coefficients {
        self.forces.total
    }

    /// In the mesh's order of the boundaries.
    pub fn forces_by_boundary(&self) -> &[Coefficients] {
        &self.forces.by_boundary
    }

    /// This rank's vertices of the body. Collective.
    pub fn wall_points(&self) -> Vec<WallPoint> {
        let turbulence = self.problem.flow.turbulence;
        let peaks = match turbulence.is_some_and(|one| one.name.predicts_transition()) {
            true => peak_stresses(&self.mesh.dual, &self.system),
            false => Vec::new(),
        };
        self.forces.wall_points(&self.mesh, &self.system, &peaks)
    }

    /// All that it takes to resume.
    pub fn state(&self) -> Solution {
        self.solution_of(self.system.state())
    }

    fn solution_of(&self, owned: &[f64]) -> Solution {
        Solution {
            values: self.mesh.to_slab(owned, self.system.space.width),
            alpha: self.alpha(),
            stream: self.system.equations().stream().velocity(),
            progress: Some(self.progress()),
            past: self.march.as_ref().map(|march| march.past(self)),
        }
    }

    /// The state as a first guess to interpolate. A logarithm is singular on a wall, so there it is
    /// kept near its value at the nearest vertex.
    pub fn smooth_state(&self) -> Solution {
        /// Halfway, this gives the ninth that a cube of the wall distance falls to.
        const MOST_JUMP: f64 = 4.4;
        let (space, all) = (&self.system.space, &self.system.iterate().state);
        let (equations, distances, mut values) = (
            self.system.equations(),
            &self.mesh.dual.distance,
            self.system.state().to_vec(),
        );
        for pinned in equations
            .boundaries()
            .pinned
            .iter()
            .filter(|pinned| pinned.has_fixed_velocity())
        {
            let mut neighbours = space
                .level
                .graph
                .neighbours(pinned.vertex)
                .iter()
                .map(|&n| n as usize);
            let above = neighbours
                .find(|&n| distances[n] == pinned.height)
                .unwrap_or(pinned.vertex);
            let unknowns = (space.dimension + 2..).zip(equations.variables());
            for (k, _) in unknowns.filter(|(_, variable)| variable.is_logarithm) {
                let (value, inner) = (
                    &mut values[pinned.vertex * space.width + k],
                    all[above * space.width + k],
                );
                *value = value.max(inner - MOST_JUMP).min(inner + MOST_JUMP);
            }
        }
        self.solution_of(&values).into_guess()
    }

    /// This rank's slab, over the free stream's viscosity. Nothing without turbulence.
    pub fn eddy_viscosities(&self) -> Option<Vec<f64>> {
        let (equations, state) = (self.system.equations(), &self.system.iterate().state);
        (!equations.variables().is_empty())
            .then(|| self.mesh.to_slab(&equations.eddy_viscosities(state), 1))
    }
}
