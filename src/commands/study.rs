//! `edgewind study`: a family of meshes from coarse to fine, and what it converges to.

use std::path::PathBuf;

use edgewind_io::Mesh;
use edgewind_partition::{Slabs, World};

use super::{SolveOptions, print};
use crate::case::{Loaded, Setup};
use crate::failure::{Result, bad_input, on_root, share};
use crate::geometry::transfer;
use crate::job::{Input, Task};
use crate::output::{self, CHECKPOINT, Folder, SUMMARY, Solution, Status, Summary};
use crate::runtime::Runtime;

/// Without `--levels`, a generated family starts this many levels coarser than the case's.
const COARSER_BY_DEFAULT: u32 = 2;
/// Each level of a generated family has every other point of the next finer one.
const NESTED_RATIO: f64 = 2.0;

/// Reads `7..3`, `3..7` or `5`, as the coarsest and the finest level.
pub(super) fn parse_levels(text: &str) -> std::result::Result<[u32; 2], String> {
    let (first, second) = text.split_once("..").unwrap_or((text, text));
    match [first, second].map(|level| level.trim().parse::<u32>()) {
        [Ok(a @ 1..), Ok(b @ 1..)] => Ok([a.max(b), a.min(b)]),
        _ => Err("expected a range of levels such as 7..3, where 1 is the finest".into()),
    }
}

/// What only the root has.
struct Root {
    loaded: Loaded,
    folder: Folder,
    attempted: Vec<String>,
    /// A level that was set up to check the case.
    ready: Option<(u32, (Setup, Mesh))>,
}

struct Study<'a> {
    options: &'a SolveOptions,
    runtime: &'a Runtime,
    root: Option<Root>,
    /// The finest level that has a solution so far.
    coarser: Option<(u32, Setup)>,
}

pub(super) fn study(
    options: &SolveOptions,
    wanted: Option<[u32; 2]>,
    runtime: &Runtime,
) -> Result<u8> {
    let loaded = options.load()?;
    let root = on_root(|| {
        let loaded = loaded.expect("this is the root");
        let levels @ [coarsest, finest] = levels(&loaded, wanted)?;
        // A fault of the case itself shows on every mesh, and must not touch the folder.
        let set_up = |level| Ok((level, loaded.at_level(level).set_up(runtime.room)?));
        let finer = || {
            (finest..coarsest)
                .rev()
                .filter(|_| loaded.case.mesh.files.is_some())
        };
        let ready = set_up(coarsest)
            .or_else(|failure| finer().find_map(|level| set_up(level).ok()).ok_or(failure));
        let ready: Result<_> = ready;
        let root = Root {
            ready: Some(ready?),
            folder: Folder::claim(&options.folder(&format!("{}-study", loaded.name)))?,
            loaded,
            attempted: Vec::new(),
        };
        Ok((root, levels))
    })?;
    let (root, levels) = root.unzip();
    let [coarsest, finest] = share(levels.as_ref());
    let mut study = Study {
        options,
        runtime,
        root,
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
        let is_interrupted = level > finest && runtime.is_interrupted();
        let is_last = level == finest || is_interrupted;
        on_root(|| {
            study
                .root
                .as_ref()
                .expect("this is the root")
                .analyse(is_last)
        })?;
        if is_interrupted {
            return Ok(Status::Interrupted.exit_code());
        }
    }
    Ok(worst)
}

fn levels(loaded: &Loaded, wanted: Option<[u32; 2]>) -> Result<[u32; 2]> {
    let mesh = &loaded.case.mesh;
    let (last, usual) = match (mesh.coarsest_level()?, &mesh.files) {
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
            return Err(loaded.fault(
                &["mesh"],
                "a study needs a family: `generate`, or `files` from coarse to fine",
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
    /// Collective.
    fn solve(&mut self, level: u32, is_first: bool) -> Result<u8> {
        let (runtime, began) = (self.runtime, self.runtime.seconds());
        log::info!("\n== level {level} ==");
        let prepared = on_root(|| {
            self.root
                .as_mut()
                .expect("this is the root")
                .prepare(level, runtime)
        })?;
        let (whole, folder) = prepared.unzip();
        let setup: Setup = share(whole.as_ref().map(|(setup, _)| setup));
        let resumed = self.options.resumed(folder.as_ref(), &setup)?;
        let is_done = folder
            .as_ref()
            .is_some_and(|folder| Summary::is_done(&folder.path, &setup.case));
        if resumed.is_some() && World::get().any(is_done) {
            log::info!("it is done already");
            self.coarser = Some((level, setup));
            return Ok(0);
        }
        let start = match resumed {
            None if is_first => self.options.first_guess(&setup)?,
            None => self.refined(&setup, whole.as_ref().map(|(_, mesh)| mesh))?,
            resumed => resumed,
        };
        let (setup, mut site) = Input::of_root(whole, runtime)?.distribute(runtime);
        let task = Task {
            setup: &setup,
            runtime,
            folder: folder.as_ref(),
            starts: start.into_iter().collect(),
            began,
            has_sequel: false,
        };
        let summary = task.solve(&mut site)?;
        on_root(|| print(&summary))?;
        if summary.status.exit_code() == 0 {
            self.coarser = Some((level, setup));
        }
        Ok(summary.status.exit_code())
    }

    /// The coarser level's solution on the root's `mesh`. Collective.
    fn refined(&self, setup: &Setup, mesh: Option<&Mesh>) -> Result<Option<Solution>> {
        let Some((level, coarser)) = &self.coarser else {
            return Ok(None);
        };
        let (world, root) = (World::get(), self.root.as_ref());
        let path = root.map(|root| root.path(*level).join(CHECKPOINT));
        let mut solution = Solution::read(path.as_deref(), coarser)?.into_guess();
        let values = world.gather(std::mem::take(&mut solution.values));
        let values = on_root(|| {
            let (root, mesh) = root.zip(mesh).expect("this is the root");
            let (_, coarse) = root.loaded.at_level(*level).set_up(self.runtime.room)?;
            Ok(transfer(&coarse, &values, mesh, |name| setup.is_wall(name)))
        })?;
        let (slabs, width) = (Slabs::even(setup.vertices), setup.unknowns());
        let values = values.unwrap_or_default();
        solution.values = world.scatter(|rank| {
            values[slabs.of(rank).start * width..slabs.of(rank).end * width].to_vec()
        });
        Ok(Some(solution))
    }
}

impl Root {
    fn path(&self, level: u32) -> PathBuf {
        self.folder.path.join(format!("level-{level}"))
    }

    fn prepare(&mut self, level: u32, runtime: &Runtime) -> Result<((Setup, Mesh), Folder)> {
        let whole = match self.ready.take_if(|(ready, _)| *ready == level) {
            Some((_, whole)) => Ok(whole),
            None => self.loaded.at_level(level).set_up(runtime.room),
        };
        // An earlier study's results for a level that fails now are kept, but not analysed.
        if whole.is_ok() || !self.path(level).join(SUMMARY).exists() {
            self.attempted.push(format!("level-{level}"));
        }
        Ok((whole?, Folder::claim(&self.path(level))?))
    }

    fn analyse(&self, is_last: bool) -> Result<()> {
        let (path, case) = (&self.folder.path, &self.loaded.case);
        let ratio = case.mesh.generate.as_ref().map(|_| NESTED_RATIO);
        let study =
            edgewind_analysis::analyse_study(path, &self.attempted, &case.benchmark, ratio)?;
        output::write_json(&path.join("study.json"), &study)?;
        output::write_text(&path.join("study.dat"), &study.tecplot())?;
        let report = output::write_report(path)?;
        if is_last {
            log::info!("\nthe study's report is {}", report.display());
            print(&format_args!("\n{study}"))?;
        }
        Ok(())
    }
}
