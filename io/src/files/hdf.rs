//! What Edgewind's HDF5 files have in common: a name, a version, checksums and no timestamps.

use std::io;
use std::ops::Range;
use std::path::Path;

use hdf5::plist::dataset_create::{AllocTime, FillTime};
use hdf5::types::FixedUnicode;
use hdf5::{Dataset, File, FileBuilder, Group, H5Type};
use ndarray::ArrayView2;

use super::{Gap, Unfinished, with_unpacked};
use crate::error::{Error, Result, invalid, refuse};

/// Values in a chunk, which is the unit of checksumming.
const CHUNK_VALUES: usize = 1 << 16;
/// Deflate packs no tighter than this, so a larger dataset is not really in its file.
pub(crate) const MAX_COMPRESSION: u64 = 1032;

/// Strings have a fixed length. Those of variable length live in a heap without checksums, and
/// damage to that crashes the library.
type Word = FixedUnicode<256>;

/// A kind of file, as its root attributes `format` and `format_version` give it.
pub(crate) struct Format {
    pub name: &'static str,
    pub version: u32,
}

impl Format {
    pub fn write(&self, path: &Path, fill: impl FnOnce(&File) -> hdf5::Result<()>) -> Result<()> {
        let whole = |file: &File| fill(file).map(|()| Vec::new());
        self.frame(path, whole)?.finish()
    }

    /// `fill` returns the gaps that it has left.
    pub fn frame(
        &self,
        path: &Path,
        fill: impl FnOnce(&File) -> hdf5::Result<Vec<Gap>>,
    ) -> Result<Unfinished> {
        let write = |temporary: &Path| {
            let file = options()
                .with_fcpl(|p| p.obj_track_times(false))
                .create(temporary)?;
            write_string(&file, "format", self.name)?;
            write_scalar(&file, "format_version", &self.version)?;
            let gaps = fill(&file)?;
            file.flush()?;
            file.close().map(|()| gaps)
        };
        Unfinished::new(path, |temporary| write(temporary).map_err(system_error))
    }

    pub fn damaged(&self, cause: hdf5::Error) -> Error {
        let name = self.name;
        invalid!("this is no {name}, or it is truncated or damaged ({cause}); use another copy")
    }

    pub fn read<T>(&self, path: &Path, load: impl FnOnce(&File) -> hdf5::Result<T>) -> Result<T> {
        let name = self.name;
        let damaged = |cause| self.damaged(cause);
        let read = |path: &Path| {
            let file = options().open(path).map_err(damaged)?;
            if read_string(&file, "format").ok().as_deref() != Some(name) {
                refuse!("this HDF5 file is no {name}; give a file that Edgewind wrote as one");
            }
            let version: u32 = read_scalar(&file, "format_version").map_err(damaged)?;
            if !(1..=self.version).contains(&version) {
                refuse!(
                    "this {name} has format version {version}, and this program reads up to \
                     version {}; use a newer Edgewind",
                    self.version
                );
            }
            load(&file).map_err(damaged)
        };
        with_unpacked(path, &format!("an {name}"), read).map_err(|error| error.in_file(path))
    }
}

/// The library buries the system's reason, such as a full disk, in a long message.
pub(crate) fn system_error(error: hdf5::Error) -> io::Error {
    let text = error.to_string();
    let digits = |rest: &str| rest.split(',').next()?.parse().ok();
    let number = text.split("errno = ").nth(1).and_then(digits);
    number.map_or_else(|| io::Error::other(text), io::Error::from_raw_os_error)
}

/// Locks fail on NFS and Lustre, and renaming finished files makes them needless. The format of
/// HDF5 1.10 has checksums on its metadata.
fn options() -> FileBuilder {
    let mut options = File::with_options();
    options.with_fapl(|access| access.file_locking(false).libver_v110());
    options
}

pub(crate) fn write_scalar<T: H5Type>(file: &File, name: &str, value: &T) -> hdf5::Result<()> {
    file.new_attr::<T>().create(name)?.write_scalar(value)
}

pub(crate) fn read_scalar<T: H5Type>(file: &File, name: &str) -> hdf5::Result<T> {
    file.attr(name)?.read_scalar()
}

fn unicode(text: &str) -> hdf5::Result<Word> {
    text.parse()
        .map_err(|error| format!("`{text}` cannot be stored as a name: {error}").into())
}

fn owned(text: &Word) -> String {
    String::from_utf8_lossy(text.as_bytes()).into_owned()
}

pub(crate) fn write_string(file: &File, name: &str, text: &str) -> hdf5::Result<()> {
    write_scalar(file, name, &unicode(text)?)
}

pub(crate) fn read_string(file: &File, name: &str) -> hdf5::Result<String> {
    read_scalar(file, name).map(|text| owned(&text))
}

pub(crate) fn write_strings(
    file: &File,
    name: &str,
    texts: impl IntoIterator<Item = impl AsRef<str>>,
) -> hdf5::Result<()> {
    let texts = texts.into_iter().map(|text| unicode(text.as_ref()));
    let texts = texts.collect::<hdf5::Result<Vec<_>>>()?;
    file.new_attr::<Word>()
        .shape(texts.len())
        .create(name)?
        .write_raw(&texts)
}

pub(crate) fn read_strings(file: &File, name: &str) -> hdf5::Result<Vec<String>> {
    Ok(file.attr(name)?.read_raw()?.iter().map(owned).collect())
}

fn create_table<T: H5Type>(
    file: &File,
    name: &str,
    rows: usize,
    columns: usize,
) -> hdf5::Result<Dataset> {
    let mut builder = file.new_dataset::<T>().obj_track_times(false);
    if rows > 0 {
        builder = builder
            .chunk(((CHUNK_VALUES / columns).clamp(1, rows), columns))
            .fletcher32();
    }
    builder.shape((rows, columns)).create(name)
}

/// Makes room for a dataset in one stretch of the file, and writes none of its values.
pub(crate) fn reserve<T: H5Type>(group: &Group, name: &str, shape: &[usize]) -> hdf5::Result<Gap> {
    let builder = group.new_dataset::<T>().obj_track_times(false).no_chunk();
    let builder = builder
        .alloc_time(Some(AllocTime::Early))
        .fill_time(FillTime::Never);
    let dataset = builder.shape(shape).create(name)?;
    let start = dataset.offset().unwrap_or(0);
    Ok([start, start + dataset.storage_size()])
}

/// Writes `values` as rows of `columns`.
pub(crate) fn write_table<T: H5Type>(
    file: &File,
    name: &str,
    values: &[T],
    columns: usize,
) -> hdf5::Result<()> {
    write_pieces(file, name, [values.len() / columns, columns], [values])
}

/// Writes a table from successive pieces of whole rows.
pub(crate) fn write_pieces<T: H5Type>(
    file: &File,
    name: &str,
    [rows, columns]: [usize; 2],
    pieces: impl IntoIterator<Item = impl AsRef<[T]>>,
) -> hdf5::Result<()> {
    let (table, mut done) = (create_table::<T>(file, name, rows, columns)?, 0);
    for piece in pieces {
        let (values, count) = (piece.as_ref(), piece.as_ref().len() / columns);
        if !values.is_empty() {
            let view = ArrayView2::from_shape((count, columns), values)?;
            table.write_slice(view, (done..done + count, ..))?;
        }
        done += count;
    }
    if done != rows {
        return Err(format!("`{name}` got {done} of its {rows} rows").into());
    }
    // Dropping the table would write what is cached, but would hide a failure.
    file.flush()
}

/// A table and its number of rows.
pub(crate) fn open_table(
    file: &File,
    name: &str,
    columns: usize,
) -> hdf5::Result<(Dataset, usize)> {
    let table = file.dataset(name)?;
    let room = file.size().saturating_mul(MAX_COMPRESSION) / table.dtype()?.size().max(1) as u64;
    match table.shape()[..] {
        [rows, found] if found == columns && rows.saturating_mul(columns) as u64 <= room => {
            Ok((table, rows))
        }
        ref shape => Err(format!("`{name}` has the impossible shape {shape:?}").into()),
    }
}

pub(crate) fn read_table<T: H5Type>(
    file: &File,
    name: &str,
    columns: usize,
) -> hdf5::Result<Vec<T>> {
    open_table(file, name, columns)?.0.read_raw()
}

pub(crate) fn read_rows<T: H5Type>(table: &Dataset, rows: Range<usize>) -> hdf5::Result<Vec<T>> {
    if rows.is_empty() {
        return Ok(Vec::new());
    }
    Ok(table.read_slice_2d((rows, ..))?.into_raw_vec_and_offset().0)
}
