//! Bytes to and from the disk, with no knowledge of meshes.

mod atomic;
mod binary;
mod cursor;
pub(crate) mod hdf;
mod input;
mod isolation;
mod scanner;
mod signature;
mod text;

pub use atomic::{Filler, Gap, Unfinished, remove_unfinished, write_atomically};
pub(crate) use binary::{Binary, ByteOrder, find_records, strip_records};
pub(crate) use cursor::Cursor;
pub(crate) use input::{read_bytes, with_unpacked};
pub(crate) use isolation::{in_child_process, with_time_limit};
pub(crate) use scanner::{Scanner, parse_real};
pub use text::read_text;
pub(crate) use text::{decode, is_text};
