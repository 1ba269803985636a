//! `edgewind run`, and the options that it shares with the batches.

use std::path::{Path, PathBuf};

use edgewind_partition::World;

use super::{SolveOptions, print};
use crate::case::{Loaded, Setup};
use crate::failure::{Failure, Result, on_root};
use crate::job::{Input, Task};
use crate::output::{CHECKPOINT, Folder, PREVIOUS_CHECKPOINT, Solution};
use crate::runtime::Runtime;

impl SolveOptions {
    /// Only the root gets the case. Collective.
    pub(super) fn load(&self) -> Result<Option<Loaded>> {
        on_root(|| Loaded::new(&self.case.case, &self.case.set))
    }

    pub(super) fn folder(&self, default_name: &str) -> PathBuf {
        self.out
            .clone()
            .unwrap_or_else(|| Path::new("results").join(default_name))
    }

    /// What `--resume` finds in the root's `folder`. Collective.
    pub(super) fn resumed(
        &self,
        folder: Option<&Folder>,
        setup: &Setup,
    ) -> Result<Option<Solution>> {
        let [last, previous] =
            [CHECKPOINT, PREVIOUS_CHECKPOINT].map(|name| folder.map(|f| f.path.join(name)));
        if !self.resume || !World::get().any(last.as_ref().is_some_and(|path| path.exists())) {
            return Ok(None);
        }
        let solution = Solution::read(last.as_deref(), setup).or_else(|failure| {
            let Ok(solution) = Solution::read(previous.as_deref(), setup) else {
                return Err(failure);
            };
            log::warn!("{failure}. Falling back to {PREVIOUS_CHECKPOINT}");
            // The damaged file must not become the next one's predecessor.
            let (previous, last) = previous.zip(last).unwrap_or_default();
            on_root(|| std::fs::rename(previous, &last).map_err(Failure::writing(&last)))?;
            Ok(solution)
        })?;
        match solution.progress {
            Some(progress) => log::info!("resuming after step {}", progress.step),
            None => {
                log::warn!("{CHECKPOINT} is of other conditions, so it serves as a first guess")
            }
        }
        Ok(Some(solution))
    }

    /// What `--from` names. Collective.
    pub(super) fn first_guess(&self, setup: &Setup) -> Result<Option<Solution>> {
        let read = |path| Solution::read(Some(path), setup).map(Solution::into_guess);
        self.from.as_deref().map(read).transpose()
    }
}

pub(super) fn run(options: &SolveOptions, runtime: &Runtime) -> Result<u8> {
    let loaded = options.load()?;
    let input = Input::load(loaded.as_ref(), runtime)?;
    // The folder is touched only once all the input is known to be good.
    let path = loaded.map(|loaded| options.folder(&loaded.name));
    let can_resume = options.resume
        && path
            .as_ref()
            .is_some_and(|path| path.join(CHECKPOINT).exists());
    let guess = match World::get().any(can_resume) {
        true => None,
        false => options.first_guess(&input.setup)?,
    };
    let folder = on_root(|| Folder::claim(&path.expect("this is the root")))?;
    let start = options.resumed(folder.as_ref(), &input.setup)?.or(guess);

    let (setup, mut site) = input.distribute(runtime);
    let task = Task {
        setup: &setup,
        runtime,
        folder: folder.as_ref(),
        starts: start.into_iter().collect(),
        began: 0.0,
        has_sequel: false,
    };
    let summary = task.solve(&mut site)?;
    on_root(|| print(&summary))?;
    Ok(summary.status.exit_code())
}
