//! `edgewind study`: a family of meshes from coarse to fine, and what it converges to.

use std::path::PathBuf;

use edgewind_solver::{DistributedMesh, Donor, Solution, Status};

use super::SolveOptions;
use crate::case::{Case, Setup};
use crate::collective::Collective;
use crate::error::{Result, bad_input};
use crate::job::{Input, Job};
use crate::output::{self, CHECKPOINT, Folder, SUMMARY, Summary, checkpoint, exit_code};
use crate::runtime::Runtime;

/// Without `--levels`, a generated family starts this many levels coarser than the case's.
const COARSER_BY_DEFAULT: u32 = 2;
/// Each level of a generated family has twice the spacing of the next finer one.
const NESTED_RATIO: f64 = 2.0;

struct Study<'a> {
    options: &'a SolveOptions,
    runtime: &'a Runtime,
    case: Case,
    folder: Folder,
    attempted: Vec<String>,
    /// A level that was set up to check the case.
    ready: Option<(u32, Input)>,
    /// The finest level that has a solution so far.
    coarser: Option<(u32, Setup, Donor)>,
}

/// `wanted` has the coarsest and the finest level. Returns the exit code. Collective.
pub fn study(options: &SolveOptions, wanted: Option<[u32; 2]>, runtime: &Runtime) -> Result<u8> {
    let (comm, case) = (runtime.comm(), options.case.load(runtime.comm())?);
    let [coarsest, finest] = levels(&case, wanted)?;
    let case = case.studied_to(finest);
    // A fault of the case itself shows on every mesh, and must not touch the folder.
    let set_up = |level| Ok((level, Input::load(&runtime.context, &case.at_level(level))?));
    let mut finer = (finest..coarsest).rev();
    let ready: Result<_> = set_up(coarsest)
        .or_else(|failure| finer.find_map(|level| set_up(level).ok()).ok_or(failure));
    let mut study = Study {
        options,
        runtime,
        ready: Some(ready?),
        folder: Folder::claim(comm, &options.folder(&format!("{}-study", case.name())))?,
        case,
        attempted: Vec::new(),
        coarser: None,
    };

    let mut worst = 0;
    for level in (finest..=coarsest).rev() {
        let code = study
            .solve(level, level == coarsest)
            .unwrap_or_else(|failure| {
                log::error!("level {level} failed: {failure}");
                failure.exit_code()
            });
        worst = worst.max(code);
        let is_interrupted = level > finest && runtime.poll(None).is_some();
        comm.root_does(|| study.analyse(level == finest || is_interrupted))?;
        if is_interrupted {
            return Ok(exit_code(Status::Interrupted));
        }
    }
    Ok(worst)
}

fn levels(case: &Case, wanted: Option<[u32; 2]>) -> Result<[u32; 2]> {
    let mesh = &case.keys.mesh;
    let (last, usual) = match (case.keys.coarsest_level()?, &mesh.files) {
        (Some(last), _) => {
            let own = mesh.level.unwrap_or(1);
            (
                last,
                [
                    own.saturating_add(COARSER_BY_DEFAULT).min(last).max(own),
                    own,
                ],
            )
        }
        (_, Some(files)) => (files.len() as u32, [files.len() as u32, 1]),
        _ => {
            return Err(case.fault(
                &["mesh"],
                "a study needs a family: `generate`, `files` from coarse to fine, or a [geometry]",
            ));
        }
    };
    match wanted.unwrap_or(usual) {
        [coarsest, _] if coarsest > last => Err(bad_input!(
            "this family has no level {coarsest}; its levels are {last}..1"
        )),
        levels => Ok(levels),
    }
}

impl Study<'_> {
    fn path(&self, level: u32) -> PathBuf {
        self.folder.path.join(format!("level-{level}"))
    }

    /// Collective.
    fn solve(&mut self, level: u32, is_first: bool) -> Result<u8> {
        let (runtime, comm, began) = (self.runtime, self.runtime.comm(), self.runtime.seconds());
        log::info!("\n== level {level} ==");
        let input = match self.ready.take_if(|(ready, _)| *ready == level) {
            Some((_, input)) => Ok(input),
            None => Input::load(&runtime.context, &self.case.at_level(level)),
        };
        // An earlier study's results for a level that fails now are kept, but not analysed.
        if input.is_ok() || !self.path(level).join(SUMMARY).exists() {
            self.attempted.push(format!("level-{level}"));
        }
        let (input, folder) = (input?, &Folder::claim(comm, &self.path(level))?);
        let resumed = self.options.resumed(comm, folder, &input.setup)?;
        if resumed.is_some()
            && comm.root_gives(|| Ok(Summary::is_done(&folder.path, &input.setup.case)))?
        {
            log::info!("it is done already");
            self.coarser = Some((
                level,
                input.setup.clone(),
                input.into_donor(&runtime.context),
            ));
            return Ok(0);
        }
        let (setup, mesh) = input.distribute(&runtime.context);
        let start = match resumed {
            None if is_first => self.options.first_guess(comm, &setup)?,
            None => self.refined(&setup, &mesh)?,
            resumed => resumed,
        };
        let donor = Donor::new(&mesh);
        let job = Job {
            runtime,
            setup: &setup,
            folder,
            began,
        };
        let summary = job.solve(mesh, start.into_iter().collect())?;
        comm.root_does(|| self.runtime.show(&summary))?;
        if summary.status.is_success() {
            self.coarser = Some((level, setup, donor));
        }
        Ok(exit_code(summary.status))
    }

    /// The coarser level's solution on `mesh`. Collective.
    fn refined(&self, setup: &Setup, mesh: &DistributedMesh) -> Result<Option<Solution>> {
        let Some((level, coarser, donor)) = &self.coarser else {
            return Ok(None);
        };
        let path = self.path(*level).join(CHECKPOINT);
        let mut solution = checkpoint::read(self.runtime.comm(), &path, coarser)?.into_guess();
        solution.values = donor.transfer(&solution.values, setup.unknowns().len(), mesh);
        Ok(Some(solution))
    }

    fn analyse(&self, is_last: bool) -> Result<()> {
        let (path, case) = (&self.folder.path, &self.case.keys);
        let ratio = case.is_generated().then_some(NESTED_RATIO);
        let study =
            edgewind_analysis::analyse_study(path, &self.attempted, &case.benchmark, ratio)?;
        output::write_json(&path.join("study.json"), &study)?;
        output::write_text(&path.join("study.dat"), &study.tecplot())?;
        let report = output::write_report(path)?;
        if is_last {
            log::info!("\nthe study's report is {}", report.display());
            self.runtime.show(&format_args!("\n{study}"))?;
        }
        Ok(())
    }
}
