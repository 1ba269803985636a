//! CGNS trees in HDF5, by the standard's file mapping: a node is a group with the attributes
//! `name`, `label` and `type`, and its values are the dataset ` data`.
//!
//! The CGNS library is not used for these, as it takes file locks, which Lustre and NFS may refuse.

use std::ops::Range;
use std::path::Path;
use std::rc::Rc;

use hdf5::types::{FixedAscii, FixedUnicode};
use hdf5::{Dataset, File, Group, H5Type};
use hdf5_sys::h5::{H5_index_t, H5_iter_order_t};
use hdf5_sys::h5o::H5Oopen_by_idx;
use hdf5_sys::h5p::H5P_DEFAULT;

use super::storage::{Link, Stored, Values, check_room, damaged, trimmed};
use crate::error::Result;
use crate::files::hdf::MAX_COMPRESSION;

pub(super) const DATA: &str = " data";

struct HdfNode {
    group: Group,
    file_bytes: u64,
}

pub(super) fn open(path: &Path, file_bytes: u64) -> Result<Rc<dyn Stored>> {
    let mut options = File::with_options();
    let file = options
        .with_fapl(|access| access.file_locking(false))
        .open(path);
    let group = file.and_then(|file| file.group("/")).map_err(damaged)?;
    Ok(Rc::new(HdfNode { group, file_bytes }))
}

impl Stored for HdfNode {
    fn name(&self) -> Result<String> {
        self.attribute("name")
    }

    fn label(&self) -> Result<String> {
        self.attribute("label")
    }

    fn link(&self) -> Result<Option<Link>> {
        if self.attribute("type")? != "LK" {
            return Ok(None);
        }
        Ok(Some(Link::new(&self.text(" file")?, &self.text(" path")?)))
    }

    fn children(&self) -> Result<Vec<Rc<dyn Stored>>> {
        let mut children = Vec::new();
        for index in 0..self.group.info().map_err(damaged)?.nlinks {
            // Old files do not record the order of creation.
            let orders = [H5_index_t::H5_INDEX_CRT_ORDER, H5_index_t::H5_INDEX_NAME];
            let member = orders
                .into_iter()
                .find_map(|order| self.member(order, index));
            let member = member.ok_or_else(|| damaged("a node cannot be opened"))?;
            children.extend(member.map(|group| self.sibling(group)));
        }
        Ok(children)
    }

    fn child(&self, name: &str) -> Option<Rc<dyn Stored>> {
        Some(self.sibling(self.group.group(name).ok()?))
    }

    fn values(&self) -> Result<Values> {
        let kind = self.attribute("type")?;
        Ok(match &*kind {
            "C1" => Values::Text(self.text(DATA)?),
            "I4" => Values::Integers(self.data(DATA)?),
            "I8" => Values::LongIntegers(self.data(DATA)?),
            "R4" | "R8" => Values::Reals(self.data(DATA)?),
            _ => Values::Other,
        })
    }

    fn stretch(&self, pick: &dyn Fn(usize) -> Range<usize>) -> Option<(usize, Values)> {
        fn read<T: H5Type>(list: &Dataset, range: Range<usize>) -> Option<Vec<T>> {
            match range.is_empty() {
                true => Some(Vec::new()),
                false => Some(list.read_slice_1d(range).ok()?.into_raw_vec_and_offset().0),
            }
        }
        let list = self.group.dataset(DATA).ok()?;
        let length = list.size();
        (list.ndim() == 1 && length as u64 <= self.file_bytes).then_some(())?;
        let values = match &*self.attribute("type").ok()? {
            "I4" => Values::Integers(read(&list, pick(length))?),
            "I8" => Values::LongIntegers(read(&list, pick(length))?),
            "R4" | "R8" => Values::Reals(read(&list, pick(length))?),
            _ => Values::Other,
        };
        Some((length, values))
    }
}

impl HdfNode {
    /// Another node of the same file.
    fn sibling(&self, group: Group) -> Rc<dyn Stored> {
        Rc::new(HdfNode { group, ..*self })
    }

    /// A member, if it can be opened, and then if it is a group. It is found by its place, since
    /// its name need not be UTF-8.
    fn member(&self, order: H5_index_t, index: u64) -> Option<Option<Group>> {
        let (parent, rising) = (self.group.id(), H5_iter_order_t::H5_ITER_INC);
        // SAFETY: the lock is held and the group is open. The new identifier gets a single owner.
        hdf5::sync::sync(|| unsafe {
            let id = H5Oopen_by_idx(parent, c".".as_ptr(), order, rising, index, H5P_DEFAULT);
            (id >= 0).then(|| hdf5::from_id(id).ok())
        })
    }

    fn attribute(&self, name: &str) -> Result<String> {
        let attribute = self.group.attr(name).map_err(damaged)?;
        // HDF5 does not convert between the two character sets.
        let texts = match attribute.read_raw::<FixedAscii<64>>() {
            Ok(texts) => texts.first().map(|text| trimmed(text.as_bytes())),
            Err(_) => {
                let texts = attribute.read_raw::<FixedUnicode<64>>().map_err(damaged)?;
                texts.first().map(|text| trimmed(text.as_bytes()))
            }
        };
        Ok(texts.unwrap_or_default())
    }

    /// Characters are signed on some machines and not on others, and 16 bits hold both kinds.
    fn text(&self, name: &str) -> Result<Vec<u8>> {
        Ok(self.data::<i16>(name)?.iter().map(|&c| c as u8).collect())
    }

    fn data<T: H5Type>(&self, name: &str) -> Result<Vec<T>> {
        if !self.group.link_exists(name) {
            return Ok(Vec::new());
        }
        let dataset = self.group.dataset(name).map_err(damaged)?;
        let lengths = dataset.shape().into_iter().map(|length| length as u64);
        let bytes = lengths.fold(size_of::<T>() as u64, u64::saturating_mul);
        // Values may be read at twice the width that they are stored in.
        let packing = if dataset.filters().is_empty() {
            2
        } else {
            MAX_COMPRESSION
        };
        check_room(self, bytes, self.file_bytes.saturating_mul(packing))?;
        dataset.read_raw().map_err(damaged)
    }
}
