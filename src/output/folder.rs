//! A result folder, which one job at a time may write to.

use std::fs::{File, TryLockError};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use edgewind_partition::Communicator;

use crate::collective::Collective;
use crate::error::{Error, Result, bad_input};

pub const CHECKPOINT: &str = "checkpoint.h5";
pub const PREVIOUS_CHECKPOINT: &str = "checkpoint.previous.h5";
pub const SUMMARY: &str = "summary.json";
pub const GRADIENT: &str = "gradient.json";
pub const SENSITIVITY: &str = "sensitivity.csv";
const REPORT: &str = "report.html";
const LOCK: &str = ".lock";

pub struct Folder {
    pub path: PathBuf,
    comm: Communicator,
    /// Only the root has it.
    lock: Option<Lock>,
}

struct Lock {
    /// The system drops the lock when the process ends, however it ends.
    file: File,
    /// What this job writes into the lock. Where there are no locks, another job overwrites it.
    token: String,
}

impl Lock {
    fn take(path: &Path) -> Result<Self> {
        if path.is_file() {
            return Err(bad_input!(
                "{} is a file; --out needs a folder",
                path.display()
            ));
        }
        std::fs::create_dir_all(path).map_err(Error::writing(path))?;
        let lock = File::options()
            .append(true)
            .create(true)
            .open(path.join(LOCK));
        let lock = lock.map_err(Error::writing(path))?;
        // Some cluster file systems have no locks, which is no reason to refuse a job.
        if let Err(TryLockError::WouldBlock) = lock.try_lock() {
            return Err(bad_input!(
                "another job is writing to {}. Wait for it, or choose another --out",
                path.display()
            ));
        }
        let token = format!(
            "process {} at {:?}\n",
            std::process::id(),
            SystemTime::now()
        );

        Ok(Self { file: lock, token })
    }
}

/// All of these are collective.
impl Folder {
    /// Creates the folder if need be, and finds out now whether it can be written to.
    pub fn claim(comm: &Communicator, path: &Path) -> Result<Self> {
        Ok(Self {
            path: path.into(),
            comm: comm.clone(),
            lock: comm.on_root(|| Lock::take(path))?,
        })
    }

    fn with_lock(&self, work: impl FnOnce(&Lock) -> Result<()>) -> Result<()> {
        self.comm.agree(self.lock.as_ref().map_or(Ok(()), work))
    }

    /// Marks the folder as this job's, once nothing is left that could refuse the job.
    pub fn sign(&self) -> Result<()> {
        self.with_lock(|Lock { file, token }| {
            edgewind_io::remove_unfinished(&self.path);
            let signed = file
                .set_len(0)
                .and_then(|()| (&*file).write_all(token.as_bytes()));
            signed
                .and_then(|()| file.sync_all())
                .map_err(Error::writing(&self.path))
        })
    }

    /// Fails if another job has signed the folder since.
    pub fn confirm(&self) -> Result<()> {
        self.with_lock(|lock| match std::fs::read_to_string(self.path.join(LOCK)) {
            Ok(token) if token != lock.token => Err(Error::Machine(format!(
                "another job has started writing to {}, so this one stops. Give each job its own --out",
                self.path.display()
            ))),
            _ => Ok(()),
        })
    }

    /// Removes the checkpoint's predecessor. If the checkpoint `is_kept`, it gets that name too,
    /// and so outlives its replacement.
    pub fn renew_previous_checkpoint(&self, is_kept: bool) {
        let previous = self.path.join(PREVIOUS_CHECKPOINT);
        if self.lock.is_some() {
            // Without hard links there is no predecessor, and the checkpoint is still replaced safely.
            let _ = std::fs::remove_file(&previous);
            let _ = is_kept.then(|| std::fs::hard_link(self.path.join(CHECKPOINT), previous));
        }
    }
}

/// Removes what an earlier run wrote at its end, so that it cannot pass for this run's.
pub fn clear_results(folder: &Path) {
    let results = [
        SUMMARY,
        GRADIENT,
        SENSITIVITY,
        REPORT,
        "surface.csv",
        "sections.csv",
        "loading.csv",
        "surface.vtu",
        "flow.vtu",
        "flow.cgns",
    ];
    for name in results.into_iter().chain(edgewind_analysis::PICTURE_FILES) {
        // If the file is there and stays, writing its successor reports why.
        let _ = std::fs::remove_file(folder.join(name));
    }
}

/// Removes all that an earlier adaptation left of a cycle, with the files of its `mesh`.
/// The folder stays if anything else is in it.
pub fn clear_cycle(folder: &Path, mesh: &[&str]) {
    clear_results(folder);
    for name in [CHECKPOINT, PREVIOUS_CHECKPOINT, "history.csv", LOCK]
        .iter()
        .chain(mesh)
    {
        let _ = std::fs::remove_file(folder.join(name));
    }
    let _ = std::fs::remove_dir(folder);
}

pub fn write_text(path: &Path, text: &str) -> Result<()> {
    Ok(edgewind_io::write_atomically(path, |file| {
        file.write_all(text.as_bytes())
    })?)
}

pub fn write_json(path: &Path, value: &impl serde::Serialize) -> Result<()> {
    let text = serde_json::to_string_pretty(value).map_err(Error::writing(path))?;
    write_text(path, &(text + "\n"))
}

/// Writes the report of a folder of results, and returns its path.
pub fn write_report(folder: &Path) -> Result<PathBuf> {
    let path = folder.join(REPORT);
    write_text(&path, &edgewind_analysis::report(folder)?)?;
    Ok(path)
}
