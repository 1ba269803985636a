//! Writing the nodes of a CGNS tree into HDF5.

use std::path::Path;

use hdf5::plist::group_create::LinkCreationOrder;
use hdf5::types::FixedAscii;
use hdf5::{Dataset, File, Group, H5Type, Result};

use crate::files::{Gap, hdf};
use crate::formats::cgns::hdf::DATA;

/// The most bytes in the name of a node.
pub(super) const NAME_BYTES: usize = 32;

/// A type of value that a node can hold.
pub(super) trait Value: H5Type {
    const CODE: &str;
}

impl Value for i8 {
    const CODE: &str = "C1";
}

impl Value for i32 {
    const CODE: &str = "I4";
}

impl Value for f32 {
    const CODE: &str = "R4";
}

impl Value for f64 {
    const CODE: &str = "R8";
}

pub(super) struct NewNode(Group);

/// Creates a file, and has `fill` add the children of its root.
pub(super) fn create(path: &Path, fill: impl FnOnce(&NewNode) -> Result<()>) -> Result<()> {
    // Viewers bring their own HDF5, which may be as old as 1.8.
    let file = File::with_options()
        .with_fapl(|access| access.file_locking(false).libver_v18())
        .with_fcpl(|p| {
            p.obj_track_times(false)
                .link_creation_order(LinkCreationOrder::Indexed)
        })
        .create(path)?;
    let root = NewNode(file.group("/")?);
    root.describe("HDF5 MotherNode", "Root Node of HDF5 File", "MT")?;
    let format = match cfg!(target_endian = "little") {
        true => "IEEE_LITTLE_32\0",
        false => "IEEE_BIG_32\0",
    };
    let (major, minor, patch) = hdf5::library_version();
    let version = format!("{:\0<33}", format!("HDF5 Version {major}.{minor}.{patch}"));
    for (name, text) in [(" format", format), (" hdf5version", &version)] {
        (root.dataset::<i8>(name, &[text.len()])?).write_raw(&characters(text))?;
    }
    fill(&root)?;
    drop(root);
    file.flush()?;
    file.close()
}

fn characters(text: &str) -> Vec<i8> {
    text.bytes().map(|byte| byte as i8).collect()
}

impl NewNode {
    /// Adds a child without values.
    pub fn empty(&self, name: &str, label: &str) -> Result<NewNode> {
        self.child(name, label, "MT")
    }

    pub fn text(&self, name: &str, label: &str, text: &str) -> Result<NewNode> {
        self.array(name, label, &[text.len()], &characters(text))
    }

    /// The last index of `shape` runs fastest, which is the reverse of the standard's notation.
    pub fn array<T: Value>(
        &self,
        name: &str,
        label: &str,
        shape: &[usize],
        values: &[T],
    ) -> Result<NewNode> {
        let child = self.child(name, label, T::CODE)?;
        child.dataset::<T>(DATA, shape)?.write_raw(values)?;
        Ok(child)
    }

    /// Adds a `DataArray_t`, and returns it with the gap for its values.
    pub fn reserve<T: Value>(&self, name: &str, length: usize) -> Result<(NewNode, Gap)> {
        let child = self.child(name, "DataArray_t", T::CODE)?;
        let gap = hdf::reserve::<T>(&child.0, DATA, &[length])?;
        Ok((child, gap))
    }

    fn child(&self, name: &str, label: &str, code: &str) -> Result<NewNode> {
        let group = (self.0.create_group_builder())
            .with_gcpl(|p| {
                p.obj_track_times(false)
                    .link_creation_order(LinkCreationOrder::Indexed)
            })
            .create(name)?;
        let child = NewNode(group);
        child.describe(name, label, code)?;
        child
            .0
            .new_attr::<i32>()
            .shape(1)
            .create("flags")?
            .write_raw(&[1])?;
        Ok(child)
    }

    fn describe(&self, name: &str, label: &str, code: &str) -> Result<()> {
        self.attribute::<{ NAME_BYTES + 1 }>("name", name)?;
        self.attribute::<{ NAME_BYTES + 1 }>("label", label)?;
        self.attribute::<3>("type", code)
    }

    fn attribute<const N: usize>(&self, key: &str, text: &str) -> Result<()> {
        let text = FixedAscii::<N>::from_ascii(text).map_err(|error| error.to_string())?;
        self.0
            .new_attr::<FixedAscii<N>>()
            .create(key)?
            .write_scalar(&text)
    }

    fn dataset<T: Value>(&self, name: &str, shape: &[usize]) -> Result<Dataset> {
        let builder = self.0.new_dataset::<T>().obj_track_times(false);
        builder.no_chunk().shape(shape).create(name)
    }
}
