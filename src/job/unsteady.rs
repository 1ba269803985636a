//! The march through time, with its mean state and its snapshots.

use super::{Ending, Job, Task};
use crate::case::Time;
use crate::failure::{Result, on_root};
use crate::geometry::Domain;
use crate::number::{difference, norm, padded};
use crate::output::{Clock, Past, Snapshots, Solution, Status};
use crate::physics::State;
use crate::solver::{Bdf2, Inner, Newton, WARM_CFL};

/// The kick fades over so many reference lengths. What lay further upstream would arrive late.
const KICK_REACH: f64 = 2.0;

pub(super) struct March<const D: usize, const K: usize> {
    pub clock: Clock,
    bdf2: Bdf2<D, K>,
    mean: Vec<State<f64, D, K>>,
    /// The case's unit of time in the physics' units.
    unit: f64,
    /// Only the root has them.
    snapshots: Option<Snapshots>,
}

impl<const D: usize, const K: usize> March<D, K> {
    /// Without a `start`, the flow starts impulsively. Collective.
    pub fn new<const F: usize>(
        task: &Task,
        time: Time,
        start: Option<&Solution>,
        newton: &mut Newton<D, F, K>,
        domain: &Domain<D>,
    ) -> Result<Self> {
        let (case, piece) = (&task.setup.case, &domain.piece);
        if start.is_none() {
            let stream = task.setup.stream(case.flow.alpha + time.kick);
            let mut state = newton.equations.free_stream();
            for (state, &point) in state.iter_mut().zip(&domain.dual.points) {
                let distance = norm(difference(padded(point), task.setup.centre));
                let share = (-(distance / (KICK_REACH * case.reference.length)).powi(2)).exp();
                (0..D).for_each(|k| state.velocity[k] += share * (stream[k] - state.velocity[k]));
            }
            newton.start_from(&state, case.flow.alpha, WARM_CFL);
        }
        let (now, past) = (
            &newton.now.state[..piece.numbers.len()],
            start.and_then(|s| s.past.as_ref()),
        );
        let (clock, unit) = (
            past.map_or(Clock::default(), |past| past.clock),
            case.reference.length / case.flow.mach,
        );
        let resumed = start
            .and_then(|start| start.progress)
            .map(|progress| progress.step);
        Ok(Self {
            bdf2: Bdf2 {
                earlier: past.map_or(now.to_vec(), |past| task.owned(&past.earlier, piece)),
                last_step: clock.last_step * unit,
            },
            mean: past.map_or(now.to_vec(), |past| task.owned(&past.mean, piece)),
            snapshots: on_root(|| {
                Snapshots::open(&task.folder.expect("this is the root").path, resumed)
            })?,
            clock,
            unit,
        })
    }

    /// Moves the clock on by a step that has led to `state`.
    fn tick(&mut self, time: Time, state: &[State<f64, D, K>]) {
        let clock = &mut self.clock;
        // Rounded, so that the sum of many steps does not drift from their product.
        let scale = 10_f64.powi(9 - time.step.log10() as i32);
        (clock.time, clock.last_step) = (
            ((clock.time + time.step) * scale).round() / scale,
            time.step,
        );
        if time
            .average_from
            .is_some_and(|from| clock.time > from + 0.5 * time.step)
        {
            clock.averaged += time.step;
            for (mean, &state) in self.mean.iter_mut().zip(state) {
                *mean = (state - *mean).scale_add(time.step / clock.averaged, *mean);
            }
        }
    }
}

impl<const D: usize, const F: usize, const K: usize> Job<'_, D, F, K> {
    /// Collective.
    pub(super) fn past(&self, march: &March<D, K>) -> Past {
        Past {
            clock: march.clock,
            earlier: self.slab_of_states(&march.bdf2.earlier),
            mean: self.slab_of_states(&march.mean),
        }
    }

    fn marching(&mut self) -> &mut March<D, K> {
        self.march.as_mut().expect("the run is time-accurate")
    }

    pub(super) fn march(&mut self, time: Time) -> Result<Ending> {
        let tolerances = [time.tolerance, self.task.setup.case.solver.tolerance];
        while self.marching().clock.time < time.end - 0.5 * time.step {
            if let Some(status) = self.pause()? {
                return Ok(status.into());
            }
            let march = self.march.as_mut().expect("the run is time-accurate");
            let (inner, step) =
                march
                    .bdf2
                    .advance(&mut self.solver, time.step * march.unit, tolerances);
            if inner == Inner::Diverged {
                return Ok(self.divergence());
            }
            march.clock.missed += usize::from(inner == Inner::Unconverged);
            march.tick(time, &self.solver.newton.now.state);
            let now = march.clock.time;
            self.record(Some(step))?;
            let count = |every: f64, at: f64| ((at + 0.5 * time.step) / every).floor();
            if time
                .snapshots
                .is_some_and(|every| count(every, now) > count(every, now - time.step))
            {
                self.take_snapshot(now)?;
            }
        }
        let missed = self.marching().clock.missed;
        let message =
            format!("{missed} of the time steps missed time.tolerance. Shorten time.step");
        Ok(Ending {
            status: Status::Completed,
            message: (missed > 0).then_some(message),
        })
    }

    fn take_snapshot(&mut self, time: f64) -> Result<()> {
        let (step, volume) = (self.steps, self.volume(self.solution().into_guess()));
        let snapshots = &mut self.marching().snapshots;
        let path = on_root(|| snapshots.as_ref().expect("this is the root").path(step))?;
        volume.write_vtu(path.as_deref())?;
        on_root(|| {
            snapshots
                .as_mut()
                .expect("this is the root")
                .add(step, time)
        })
        .map(drop)
    }
}
