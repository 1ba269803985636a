//! Errors that end the program, and how all ranks come to agree on one.

use std::fmt::Display;
use std::path::Path;

use edgewind_partition::World;

pub type Result<T> = std::result::Result<T, Failure>;

#[derive(Debug, thiserror::Error)]
pub enum Failure {
    /// The disk, the memory or MPI failed us.
    #[error("{0}")]
    Machine(String),
    #[error("{0}")]
    Input(String),
}

impl Failure {
    pub fn exit_code(&self) -> u8 {
        match self {
            Self::Machine(_) => 1,
            Self::Input(_) => 2,
        }
    }

    pub fn writing<Cause: Display>(path: &Path) -> impl Fn(Cause) -> Self {
        move |cause| Self::Machine(format!("cannot write {}: {cause}", path.display()))
    }
}

/// Formats a [`Failure::Input`].
macro_rules! bad_input {
    ($($message:tt)*) => { $crate::failure::Failure::Input(format!($($message)*)) };
}
pub(crate) use bad_input;

impl From<edgewind_io::Error> for Failure {
    fn from(error: edgewind_io::Error) -> Self {
        match error.is_bad_input() {
            true => Self::Input(error.to_string()),
            false => Self::Machine(error.to_string()),
        }
    }
}

impl From<edgewind_analysis::Error> for Failure {
    fn from(error: edgewind_analysis::Error) -> Self {
        match error {
            edgewind_analysis::Error::Write { .. } => Self::Machine(error.to_string()),
            _ => Self::Input(error.to_string()),
        }
    }
}

impl From<edgewind_grids::Error> for Failure {
    fn from(error: edgewind_grids::Error) -> Self {
        Self::Input(error.to_string())
    }
}

impl From<edgewind_partition::Error> for Failure {
    fn from(error: edgewind_partition::Error) -> Self {
        Self::Machine(error.to_string())
    }
}

/// Makes every rank fail if any has. The root learns the cause. Collective.
pub fn agreed<T>(result: Result<T>) -> Result<T> {
    let world = World::get();
    let [code] = world.max([result
        .as_ref()
        .map_or_else(|f| f.exit_code().into(), |_| 0.0)]);
    if code == 0.0 {
        return result;
    }
    let own = result
        .err()
        .map(|failure| failure.to_string())
        .unwrap_or_default();
    let cause = world.funnel([own.into_bytes()], |causes| {
        causes.filter(|cause| !cause.is_empty()).last()
    });
    let cause = String::from_utf8_lossy(&cause.flatten().unwrap_or_default()).into_owned();
    Err(if code == 1.0 {
        Failure::Machine(cause)
    } else {
        Failure::Input(cause)
    })
}

/// Does `work` on the root, which alone gets its result. If it fails, every rank fails alike.
pub fn on_root<T>(work: impl FnOnce() -> Result<T>) -> Result<Option<T>> {
    agreed(World::get().is_root().then(work).transpose())
}

/// Gives every rank the root's value.
pub fn share<T: serde::Serialize + serde::de::DeserializeOwned>(value: Option<&T>) -> T {
    let bytes = value.map(|value| serde_json::to_vec(value).expect("plain data"));
    let bytes = World::get().broadcast(bytes.unwrap_or_default());
    serde_json::from_slice(&bytes).expect("the root wrote it")
}
