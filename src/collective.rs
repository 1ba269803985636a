//! Work that only the root does, and how all ranks come to agree on its outcome.

use std::os::unix::fs::MetadataExt;
use std::path::Path;

use edgewind_partition::Communicator;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::error::{Error, Result};

/// Every method is collective.
pub trait Collective {
    /// Makes every rank fail, with the same error, if any has.
    fn agree<T>(&self, result: Result<T>) -> Result<T>;

    /// Does `work` on the root, which alone gets its result. If it fails, every rank fails alike.
    fn on_root<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<Option<T>>;

    /// The same for work whose only result is its effect.
    fn root_does(&self, work: impl FnOnce() -> Result<()>) -> Result<()> {
        self.on_root(work).map(drop)
    }

    /// The same, and gives every rank the result.
    fn root_gives<T: Serialize + DeserializeOwned>(
        &self,
        work: impl FnOnce() -> Result<T>,
    ) -> Result<T> {
        Ok(self.broadcast_value(self.on_root(work)?.as_ref()))
    }

    /// Whether every rank finds a file at `path`, of the same size and age.
    fn all_see(&self, path: &Path) -> bool;

    /// Gives every rank the value that the root has.
    fn broadcast_value<T: Serialize + DeserializeOwned>(&self, value: Option<&T>) -> T;
}

impl Collective for Communicator {
    fn agree<T>(&self, result: Result<T>) -> Result<T> {
        if !self.any(result.is_err()) {
            return result;
        }
        let own = result
            .err()
            .map(|error| [&[error.exit_code()], error.to_string().as_bytes()].concat());
        let first = self.funnel([own.unwrap_or_default()], |all| {
            all.filter(|bytes| !bytes.is_empty()).min()
        });
        let bytes = self.broadcast(first.flatten().unwrap_or_default());
        let cause = String::from_utf8_lossy(&bytes[1..]).into_owned();
        Err(match bytes[0] {
            1 => Error::Machine(cause),
            _ => Error::Input(cause),
        })
    }

    fn on_root<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<Option<T>> {
        self.agree(self.is_root().then(work).transpose())
    }

    fn all_see(&self, path: &Path) -> bool {
        let file = std::fs::metadata(path).ok().filter(|file| file.is_file());
        let own = file.map_or([-1; 3], |file| {
            [file.len() as i64, file.mtime(), file.mtime_nsec()]
        });
        self.all_gather(own).iter().all(|other| *other == own) && own[0] >= 0
    }

    fn broadcast_value<T: Serialize + DeserializeOwned>(&self, value: Option<&T>) -> T {
        let bytes = value.map(|value| serde_json::to_vec(value).expect("plain data"));
        serde_json::from_slice(&self.broadcast(bytes.unwrap_or_default()))
            .expect("the root wrote it")
    }
}
