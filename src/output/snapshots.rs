//! The fields of a time-accurate run as it goes, and ParaView's list of them.

use std::path::{Path, PathBuf};

use super::write_text;
use crate::failure::{Failure, Result};

const FOLDER: &str = "snapshots";
const LIST: &str = "flow.pvd";

pub struct Snapshots {
    folder: PathBuf,
    /// Each one's step, and its line in the list.
    entries: Vec<(usize, String)>,
}

fn name(step: usize) -> String {
    format!("{FOLDER}/flow-{step:07}.vtu")
}

impl Snapshots {
    /// Keeps the listed snapshots up to step `resumed`, and removes the others.
    pub fn open(folder: &Path, resumed: Option<usize>) -> Result<Self> {
        let list = std::fs::read_to_string(folder.join(LIST)).unwrap_or_default();
        let entry = |line: &str| {
            let step = line
                .split_once("/flow-")?
                .1
                .split_once('.')?
                .0
                .parse()
                .ok()?;
            Some((step, format!("{line}\n")))
        };
        let (entries, stale): (Vec<_>, Vec<_>) =
            (list.lines().filter_map(entry)).partition(|&(step, _)| Some(step) <= resumed);
        let snapshots = Self {
            folder: folder.into(),
            entries,
        };
        if !stale.is_empty() {
            snapshots.write_list()?;
        }
        for (step, _) in stale {
            // One that stays is no longer listed.
            let _ = std::fs::remove_file(folder.join(name(step)));
        }
        Ok(snapshots)
    }

    /// Where a step's snapshot goes.
    pub fn path(&self, step: usize) -> Result<PathBuf> {
        let folder = self.folder.join(FOLDER);
        std::fs::create_dir_all(&folder).map_err(Failure::writing(&folder))?;
        Ok(self.folder.join(name(step)))
    }

    pub fn add(&mut self, step: usize, time: f64) -> Result<()> {
        let line = format!("<DataSet timestep=\"{time}\" file=\"{}\"/>\n", name(step));
        self.entries.push((step, line));
        self.write_list()
    }

    fn write_list(&self) -> Result<()> {
        let lines: String = self.entries.iter().map(|(_, line)| &line[..]).collect();
        let text = format!(
            "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"1.0\">\n\
             <Collection>\n{lines}</Collection>\n</VTKFile>\n"
        );
        write_text(&self.folder.join(LIST), &text)
    }
}
