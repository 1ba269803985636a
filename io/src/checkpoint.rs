//! The restart file. `docs/checkpoint.md` gives its layout.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::{Path, PathBuf};

use crate::error::Result;
use crate::files::Unfinished;
use crate::files::hdf::{self, Format};
use crate::mesh::fingerprint::mix;

const CHECKSUM: &str = "state_checksum";
const FORMAT: Format = Format {
    name: "edgewind checkpoint",
    version: 1,
};

/// With its state, all that is needed to continue a run on any number of ranks.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Checkpoint {
    /// [`Mesh::fingerprint`](crate::Mesh::fingerprint) of the mesh that the state is on.
    pub mesh_fingerprint: u64,
    pub variables: Vec<String>,
    pub vertices: usize,
    /// The case, as TOML.
    pub case: String,
    pub program_version: String,
    /// Named scalars, such as the step and the CFL number.
    pub solver: BTreeMap<String, f64>,
}

/// The state of a checkpoint that is open, to be read in pieces.
#[derive(Debug)]
pub struct StoredState {
    path: PathBuf,
    table: hdf5::Dataset,
    checksum: Option<u64>,
}

impl Checkpoint {
    /// Replaces `path` atomically. The `state` is vertices x variables, in the mesh's vertex
    /// order, and comes in pieces of whole rows.
    pub fn write(&self, path: &Path, state: impl IntoIterator<Item = Vec<f64>>) -> Result<()> {
        FORMAT.write(path, |file| {
            self.describe(file)?;
            hdf::write_pieces(file, "state", [self.vertices, self.variables.len()], state)
        })
    }

    /// The same with a gap for the state, in this machine's byte order. HDF5 cannot check what others
    /// write there, so the file holds the wrapping sum of the pieces' [checksums](Self::checksum).
    pub fn frame(&self, path: &Path, checksum: u64) -> Result<Unfinished> {
        FORMAT.frame(path, |file| {
            self.describe(file)?;
            hdf::write_scalar(file, CHECKSUM, &checksum)?;
            let shape = [self.vertices, self.variables.len()];
            Ok(vec![hdf::reserve::<f64>(file, "state", &shape)?])
        })
    }

    /// Of a piece of the state, which has so many numbers `before` it.
    pub fn checksum(before: usize, piece: &[f64]) -> u64 {
        let hashes = (before as u64..)
            .zip(piece)
            .map(|(place, x)| mix(place, x.to_bits()));
        hashes.fold(0, u64::wrapping_add)
    }

    fn describe(&self, file: &hdf5::File) -> hdf5::Result<()> {
        hdf::write_scalar(file, "mesh_fingerprint", &self.mesh_fingerprint)?;
        hdf::write_string(file, "program_version", &self.program_version)?;
        hdf::write_table(file, "case", self.case.as_bytes(), 1)?;
        hdf::write_strings(file, "variables", &self.variables)?;
        hdf::write_strings(file, "solver_names", self.solver.keys())?;
        let values: Vec<f64> = self.solver.values().copied().collect();
        hdf::write_table(file, "solver_values", &values, 1)
    }

    pub fn open(path: &Path) -> Result<(Checkpoint, StoredState)> {
        FORMAT.read(path, |file| {
            let variables = hdf::read_strings(file, "variables")?;
            let names = hdf::read_strings(file, "solver_names")?;
            let values = hdf::read_table(file, "solver_values", 1)?;
            if variables.is_empty() || names.len() != values.len() {
                return Err("its names and values do not match".into());
            }
            let (table, vertices) = hdf::open_table(file, "state", variables.len())?;
            let checkpoint = Checkpoint {
                mesh_fingerprint: hdf::read_scalar(file, "mesh_fingerprint")?,
                vertices,
                variables,
                case: String::from_utf8_lossy(&hdf::read_table(file, "case", 1)?).into_owned(),
                program_version: hdf::read_string(file, "program_version")?,
                solver: names.into_iter().zip(values).collect(),
            };
            let checksum = file.attr(CHECKSUM).ok().map(|sum| sum.read_scalar());
            let state = StoredState {
                path: path.into(),
                table,
                checksum: checksum.transpose()?,
            };
            Ok((checkpoint, state))
        })
    }
}

impl StoredState {
    pub fn read(&self, vertices: Range<usize>) -> Result<Vec<f64>> {
        let rows = hdf::read_rows(&self.table, vertices);
        rows.map_err(|cause| FORMAT.damaged(cause).in_file(&self.path))
    }

    /// Refuses a state whose pieces, as they were read, have another `checksum` than was written.
    pub fn confirm(&self, checksum: u64) -> Result<()> {
        match self.checksum.is_none_or(|written| written == checksum) {
            true => Ok(()),
            false => Err(FORMAT
                .damaged("its state fails the checksum".into())
                .in_file(&self.path)),
        }
    }
}
