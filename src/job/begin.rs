//! Sets a job up from its first guess, and sees it through.

use edgewind_partition::{Slabs, Traffic};

use super::{Job, March, Task, Visitor};
use crate::failure::{Result, on_root};
use crate::forces::Forces;
use crate::geometry::{Domain, Piece};
use crate::output::{self, Display, History, Solution, Summary};
use crate::phases::Phase;
use crate::physics::State;
use crate::solver::{self, COLD_CFL, Newton, Solver, WARM_CFL};

/// An extrapolation that beats its nearest point is close enough for Newton's method itself.
const EXTRAPOLATED_CFL: f64 = 1e6;

impl Task<'_> {
    /// The owned vertices' states, from every rank's `slab`. Collective.
    pub(super) fn owned<const D: usize, const K: usize>(
        &self,
        slab: &[f64],
        piece: &Piece,
    ) -> Vec<State<f64, D, K>> {
        let values = Slabs::even(self.setup.vertices).fetch(slab, D + 2 + K, &piece.numbers);
        bytemuck::cast_slice(&values).to_vec()
    }

    /// Gives `newton` the start with the least residual, and returns that start.
    fn choose_start<const D: usize, const F: usize, const K: usize>(
        &mut self,
        newton: &mut Newton<D, F, K>,
        piece: &Piece,
    ) -> Option<Solution> {
        let mut starts = std::mem::take(&mut self.starts);
        let mut try_out = |start: &mut Solution| {
            start.adapt(self.setup);
            let cfl = start
                .progress
                .map_or(WARM_CFL, |progress| progress.cfl.max(COLD_CFL));
            newton.start_from(&self.owned(&start.values, piece), start.alpha, cfl);
            log::debug!("a first guess has the residual {:.2e}", newton.residual());
            // A NaN sorts last.
            newton.residual().abs().to_bits()
        };
        let (count, residuals) = (starts.len(), starts.iter_mut().map(&mut try_out));
        let (_, best) = residuals.zip(0..).min()?;
        let mut start = starts.swap_remove(best);
        if best + 1 < count {
            try_out(&mut start);
        }
        if best > 0 {
            newton.cfl = EXTRAPOLATED_CFL;
        }
        Some(start)
    }
}

impl Visitor for Task<'_> {
    type Output = Result<Summary>;

    fn visit<const D: usize, const F: usize, const K: usize>(
        mut self,
        domain: &mut Domain<D>,
    ) -> Result<Summary> {
        let (setup, runtime, case) = (self.setup, self.runtime, &self.setup.case);
        let resumed = self.starts.first().and_then(|start| start.progress);
        let history = on_root(|| {
            let folder = self.folder.expect("this is the root");
            folder.sign()?;
            output::clear_results(&folder.path);
            History::open(&folder.path, setup, resumed.map(|progress| progress.step))
        })?;
        let (problem, set_up) = (setup.problem(runtime.instructions), runtime.seconds());

        let must_stop = || runtime.check([self.deadline(); 2]).contains(&true);
        let is_cold = self.starts.is_empty() && case.time.is_none();
        let guess = is_cold.then(|| {
            solver::first_guess::<D, F, K>(&problem, &domain.levels, &domain.dual, &must_stop)
        });
        let mut solver =
            Solver::<D, F, K>::new(&problem, case.solver.method, &domain.levels, &domain.dual);
        if !self.has_sequel {
            domain.dual.areas = Vec::new();
        }
        if let Some(guess) = guess {
            solver.start_cold(guess);
        }
        let start = self.choose_start(&mut solver.newton, &domain.piece);
        let march = case
            .time
            .map(|time| March::new(&self, time, start.as_ref(), &mut solver.newton, domain));
        drop(start);

        let progress = resumed.unwrap_or_default();
        let mut job = Job {
            forces: Forces::new(setup, domain, &solver.newton.equations),
            task: self,
            domain,
            solver,
            history,
            display: Display::new(setup),
            steps: progress.step,
            linear_iterations: progress.linear_iterations,
            march: march.transpose()?,
            has_checkpoint: resumed.is_some(),
            next_checkpoint: runtime.seconds() + case.output.checkpoint_seconds,
        };
        if resumed.is_none() {
            job.record(None)?;
        }
        let (started, ..) = (runtime.seconds(), Phase::take(), Traffic::take());
        let ending = match case.time {
            Some(time) => job.march(time)?,
            None => job.iterate()?,
        };
        job.finish(ending, [set_up, started])
    }
}
