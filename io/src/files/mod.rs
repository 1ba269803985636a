//! Bytes to and from the disk, with no knowledge of meshes.

mod atomic;
mod binary;
mod cursor;
pub(crate) mod hdf;
mod input;
mod scanner;

pub use atomic::{remove_unfinished, write_atomically};
pub(crate) use binary::{Binary, ByteOrder, strip_records};
pub(crate) use cursor::Cursor;
pub use input::read_text;
pub(crate) use input::{decode, is_text, read_bytes, with_unpacked};
pub(crate) use scanner::{Scanner, parse_real};
