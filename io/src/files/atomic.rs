//! Replacing a file so that a crash leaves the old one or the new one, never a part.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::error::{Error, Result};

const BUFFER_BYTES: usize = 1 << 16;
/// How the name of a file starts while it is being written.
const UNFINISHED: &str = ".edgewind-";

/// Removes what a killed program was writing. No other may be writing to the folder now.
pub fn remove_unfinished(folder: &Path) {
    for entry in std::fs::read_dir(folder).into_iter().flatten().flatten() {
        if entry.file_name().to_string_lossy().starts_with(UNFINISHED) {
            // One that stays only takes up room.
            let _ = std::fs::remove_file(entry.path());
        }
    }
}

/// Writes a temporary file beside `path`, syncs it and renames it to `path`.
pub fn write_atomically(
    path: &Path,
    write: impl FnOnce(&mut BufWriter<File>) -> io::Result<()>,
) -> Result<()> {
    let whole = |temporary: &Path| {
        let mut writer = BufWriter::with_capacity(BUFFER_BYTES, File::create(temporary)?);
        write(&mut writer)?;
        writer.flush().map(|()| Vec::new())
    };
    Unfinished::new(path, whole)?.finish()
}

fn folder_of(path: &Path) -> &Path {
    let folder = path.parent();
    (folder.filter(|folder| !folder.as_os_str().is_empty())).unwrap_or(Path::new("."))
}

/// A file under a temporary name, with gaps for its large arrays. Any number of processes may fill
/// those. Dropping it removes the file.
pub struct Unfinished {
    temporary: NamedTempFile,
    path: PathBuf,
    gaps: Vec<Gap>,
}

/// The first byte of a gap, and the one after its last.
pub type Gap = [u64; 2];

impl Unfinished {
    /// `frame` writes all but the gaps into the file that it is given, and returns those.
    pub(crate) fn new(
        path: &Path,
        frame: impl FnOnce(&Path) -> io::Result<Vec<Gap>>,
    ) -> Result<Self> {
        // The default of `tempfile` would hide the result from the user's group.
        let temporary = tempfile::Builder::new()
            .prefix(UNFINISHED)
            .make_in(folder_of(path), |name| File::create_new(name))
            .map_err(Error::writing(path))?;
        Ok(Self {
            gaps: frame(temporary.path()).map_err(Error::writing(path))?,
            temporary,
            path: path.into(),
        })
    }

    /// The temporary name, without the folder.
    pub fn name(&self) -> String {
        let name = self.temporary.path().file_name().unwrap_or_default();
        name.to_string_lossy().into_owned()
    }

    pub fn gaps(&self) -> &[Gap] {
        &self.gaps
    }

    /// Puts one of the `arrays` in each gap, and finishes the file.
    pub(crate) fn fill(self, arrays: impl IntoIterator<Item = Vec<u8>>) -> Result<()> {
        let filler = Filler::open(&self.path, &self.name())?;
        for (array, &[start, end]) in arrays.into_iter().zip(&self.gaps) {
            assert_eq!(array.len() as u64, end - start);
            filler.put(start, &array)?;
        }
        self.finish()
    }

    /// Syncs the file, and gives it its name.
    pub fn finish(self) -> Result<()> {
        let attempt = || {
            self.temporary.as_file().sync_all()?;
            self.temporary.persist(&self.path)?;
            // Some network file systems cannot sync a folder; the file is whole regardless.
            let _ = File::open(folder_of(&self.path)).and_then(|folder| folder.sync_all());
            Ok(())
        };
        attempt().map_err(Error::writing(&self.path))
    }
}

/// One process's access to the gaps of an [`Unfinished`] file.
pub struct Filler<'a> {
    file: File,
    path: &'a Path,
}

impl<'a> Filler<'a> {
    /// Opens the file that is to become `path`, and has the temporary `name`.
    pub fn open(path: &'a Path, name: &str) -> Result<Self> {
        let file = File::options().write(true).open(folder_of(path).join(name));
        Ok(Self {
            file: file.map_err(Error::writing(path))?,
            path,
        })
    }

    pub fn put(&self, start: u64, bytes: &[u8]) -> Result<()> {
        (self.file.write_all_at(bytes, start)).map_err(Error::writing(self.path))
    }

    /// Waits until all that was put is on the disk.
    pub fn sync(self) -> Result<()> {
        self.file.sync_data().map_err(Error::writing(self.path))
    }
}
