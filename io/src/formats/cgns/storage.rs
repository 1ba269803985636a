//! What the two containers of a CGNS tree, ADF and HDF5, have in common.

use std::fmt::Display;
use std::ops::Range;
use std::path::PathBuf;
use std::rc::Rc;

use crate::error::{Error, Result, invalid, refuse};
use crate::files::decode;

/// A node as its container holds it, which may be a link to another.
pub(super) trait Stored {
    fn name(&self) -> Result<String>;
    /// Not for a link.
    fn label(&self) -> Result<String>;
    fn link(&self) -> Result<Option<Link>>;
    /// In the order in which they were written.
    fn children(&self) -> Result<Vec<Rc<dyn Stored>>>;
    fn child(&self, name: &str) -> Option<Rc<dyn Stored>>;
    fn values(&self) -> Result<Values>;
    /// The length of a list of numbers, and the stretch that `pick` takes for that length. Nothing
    /// if the container can only give it whole.
    fn stretch(&self, _pick: &dyn Fn(usize) -> Range<usize>) -> Option<(usize, Values)> {
        None
    }
}

pub(super) struct Link {
    /// Empty for a link within one file.
    pub file: PathBuf,
    /// The names from the root down, parted by slashes.
    pub path: String,
}

pub(super) enum Values {
    Text(Vec<u8>),
    Integers(Vec<i32>),
    LongIntegers(Vec<i64>),
    Reals(Vec<f64>),
    /// No data, or data of a type that no mesh has.
    Other,
}

impl Values {
    /// Integers of either width. All that Edgewind can use fit in 32 bits. `name` is their node's.
    pub fn integers(self, name: &str) -> Result<Vec<i32>> {
        match self {
            Values::Integers(values) => Ok(values),
            Values::LongIntegers(values) => {
                let narrow = values.into_iter().map(i32::try_from);
                narrow.collect::<Result<_, _>>().map_err(|_| {
                    let limit = i32::MAX;
                    invalid!("`{name}` counts beyond the limit of {limit}; use a coarser mesh")
                })
            }
            _ => refuse!("`{name}` holds no integers; export it again"),
        }
    }

    pub fn reals(self, name: &str) -> Result<Vec<f64>> {
        match self {
            Values::Reals(values) => Ok(values),
            _ => refuse!("`{name}` holds no real numbers; export it again"),
        }
    }
}

pub(super) fn damaged(cause: impl Display) -> Error {
    invalid!("this CGNS file is truncated or damaged ({cause}); copy or export it again")
}

/// Refuses an array before memory is taken for it, if it is larger than its file has `room` for.
pub(super) fn check_room(node: &dyn Stored, bytes: u64, room: u64) -> Result<()> {
    if bytes > room {
        refuse!(
            "`{}` claims {bytes} bytes, more than the file can hold; it is damaged",
            node.name()?
        );
    }
    Ok(())
}

/// The text up to the first zero byte.
pub(super) fn trimmed(bytes: &[u8]) -> String {
    let bytes = bytes.split(|&byte| byte == 0).next().unwrap_or_default();
    decode(bytes.to_vec()).trim().to_owned()
}

impl Link {
    pub fn new(file: &[u8], path: &[u8]) -> Link {
        Link {
            file: trimmed(file).into(),
            path: trimmed(path),
        }
    }
}
