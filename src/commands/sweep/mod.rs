//! `edgewind sweep`: one mesh at many conditions, each started from the solved ones beside it.

mod points;

use std::path::{Path, PathBuf};

use edgewind_analysis::SweepPoint;
use edgewind_partition::World;

use super::{SolveOptions, print};
use crate::case::{Loaded, Setup};
use crate::failure::{Result, on_root, share};
use crate::job::{Input, Site, Task};
use crate::output::{self, CHECKPOINT, Folder, Solution, Status, Summary};
use crate::runtime::Runtime;

/// What each rank of a group has.
struct Sweep<'a> {
    options: &'a SolveOptions,
    runtime: &'a Runtime,
    path: &'a Path,
    setup: Setup,
    points: Vec<SweepPoint>,
    is_solved: Vec<bool>,
}

pub(super) fn sweep(options: &SolveOptions, runtime: &Runtime) -> Result<u8> {
    let (world, loaded) = (World::get(), options.load()?);
    let plan = on_root(|| {
        let loaded = loaded.as_ref().expect("this is the root");
        let missing = "add this table, with a list such as alpha = [0, 2, 4]";
        let keys = loaded
            .case
            .sweep
            .as_ref()
            .ok_or_else(|| loaded.fault(&["sweep"], missing))?;
        let most = world.size().min(points::list(&loaded.case).len());
        Ok((
            keys.groups.unwrap_or(1).min(most),
            options.folder(&format!("{}-sweep", loaded.name)),
        ))
    })?;
    let (groups, path): (usize, PathBuf) = share(plan.as_ref());
    let group = world.rank() * groups / world.size();
    let runtime = &runtime.shared_by(groups);

    let input = world.in_group(group, || {
        let load = || loaded.map_or_else(|| Loaded::new(&options.case.case, &options.case.set), Ok);
        let input = Input::load(on_root(load)?.as_ref(), runtime)?;
        let guess = options.first_guess(&input.setup)?;
        Ok((input, guess))
    });
    let (input, guess) = crate::failure::agreed(input)?;
    let points = points::list(&input.setup.case);
    // The folder is touched only once all the input is known to be good.
    let claimed = on_root(|| {
        let folder = Folder::claim(&path)?;
        let is_solved = |point: &SweepPoint| {
            let (path, case) = (
                path.join(&point.folder),
                points::case_at(&input.setup.case, point),
            );
            let is_done =
                options.resume && Summary::is_done(&path, &case) && is_of_mesh(&path, &input.setup);
            if !is_done {
                output::clear_results(&path);
            }
            is_done
        };
        Ok((folder, points.iter().map(is_solved).collect::<Vec<_>>()))
    })?;
    let is_solved = share(claimed.as_ref().map(|(_, is_solved)| is_solved));

    let (mut sweep, code) = world.in_group(group, || {
        let (setup, site) = input.distribute(runtime);
        let own = points::share(&points, group, groups);
        let mut sweep = Sweep {
            options,
            runtime,
            path: &path,
            setup,
            points,
            is_solved,
        };
        let code = sweep.solve_all(&own, site, guess, world.is_root());
        (sweep, code)
    });
    sweep.collect_failures();
    on_root(|| sweep.analyse(true))?;
    Ok(world.max([code.into()])[0] as u8)
}

fn is_of_mesh(folder: &Path, setup: &Setup) -> bool {
    let stored = edgewind_io::Checkpoint::open(&folder.join(CHECKPOINT));
    stored.is_ok_and(|(head, _)| head.mesh_fingerprint == setup.fingerprint)
}

impl Sweep<'_> {
    /// Solves this group's `own` points, and returns the highest exit code. Collective.
    fn solve_all(
        &mut self,
        own: &[usize],
        mut site: Site,
        mut guess: Option<Solution>,
        reports: bool,
    ) -> u8 {
        let deadline = self.setup.case.solver.max_seconds.unwrap_or(f64::INFINITY);
        let mut worst = 0;
        for (turn, &index) in own.iter().enumerate() {
            match self.runtime.check([deadline; 2]) {
                _ if self.is_solved[index] => continue,
                [true, ..] => return Status::Interrupted.exit_code(),
                [_, true, _] => return worst.max(Status::Unconverged.exit_code()),
                _ => log::info!(
                    "\n== point {} of {}: {} ==",
                    turn + 1,
                    own.len(),
                    self.points[index].folder
                ),
            }
            let code = self
                .solve(index, &mut site, guess.take())
                .unwrap_or_else(|failure| {
                    log::error!("this point failed: {failure}");
                    self.points[index].failure = Some(failure.to_string());
                    failure.exit_code()
                });
            (self.is_solved[index], worst) = (code == 0, worst.max(code));
            if let (true, Some(Err(failure))) =
                (turn + 1 < own.len(), reports.then(|| self.analyse(false)))
            {
                log::warn!("{failure}");
            }
        }
        worst
    }

    fn solve(&self, index: usize, site: &mut Site, guess: Option<Solution>) -> Result<u8> {
        let (point, began) = (&self.points[index], self.runtime.seconds());
        let setup = Setup {
            case: points::case_at(&self.setup.case, point),
            ..self.setup.clone()
        };
        let folder = on_root(|| Folder::claim(&self.path.join(&point.folder)))?;
        let starts = match self.options.resumed(folder.as_ref(), &setup)?.or(guess) {
            Some(start) => vec![start],
            None => self.predictions(point, &setup),
        };
        let task = Task {
            setup: &setup,
            runtime: self.runtime,
            folder: folder.as_ref(),
            starts,
            began,
            has_sequel: true,
        };
        Ok(task.solve(site)?.status.exit_code())
    }

    /// The nearest solved point's solution, and polynomials of rising order through more.
    fn predictions(&self, point: &SweepPoint, setup: &Setup) -> Vec<Solution> {
        let solved = self
            .points
            .iter()
            .zip(&self.is_solved)
            .filter(|(_, is_solved)| **is_solved);
        let (neighbours, weights) =
            points::neighbours(point, solved.map(|(point, _)| point).collect());
        let read = |point: &&SweepPoint| {
            let solution =
                Solution::read(Some(&self.path.join(&point.folder).join(CHECKPOINT)), setup);
            solution.inspect_err(|failure| log::warn!("{failure}")).ok()
        };
        // Time-accurate solutions are out of phase with each other.
        let most = if setup.case.time.is_some() {
            1
        } else {
            usize::MAX
        };
        let solutions: Vec<Solution> = neighbours.iter().take(most).map_while(read).collect();
        let blend = |weights: &Vec<f64>| {
            Solution::blend(&weights.iter().copied().zip(&solutions).collect::<Vec<_>>())
        };
        weights[..solutions.len()].iter().map(blend).collect()
    }

    /// Tells the first rank of the other groups' failures. Collective over all groups.
    fn collect_failures(&mut self) {
        let own: Vec<_> = self.points.iter().map(|point| &point.failure).collect();
        World::get().funnel([serde_json::to_vec(&own).expect("plain data")], |ranks| {
            for bytes in ranks {
                let failures: Vec<Option<String>> =
                    serde_json::from_slice(&bytes).expect("a rank wrote it");
                // Only a group's root knows the cause.
                for (point, failure) in self.points.iter_mut().zip(failures) {
                    point.failure = point.failure.take().max(failure);
                }
            }
        });
    }

    fn analyse(&self, is_last: bool) -> Result<()> {
        let case = &self.setup.case;
        let sweep = edgewind_analysis::analyse_sweep(
            self.path,
            &case.title,
            &self.points,
            case.reference.aspect_ratio,
        )?;
        output::write_json(&self.path.join("sweep.json"), &sweep)?;
        output::write_text(&self.path.join("sweep.csv"), &sweep.csv())?;
        let report = output::write_report(self.path)?;
        if is_last {
            log::info!("\nthe sweep's report is {}", report.display());
            print(&sweep)?;
        }
        Ok(())
    }
}
