//! Numbers from binary files of either byte order.

use std::ops::Range;

use crate::error::{Result, invalid};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ByteOrder {
    Little,
    Big,
}

impl ByteOrder {
    pub const BOTH: [ByteOrder; 2] = [ByteOrder::Little, ByteOrder::Big];

    /// Turns little-endian bytes into this order, or the reverse.
    pub fn arrange<const N: usize>(self, mut bytes: [u8; N]) -> [u8; N] {
        if self == ByteOrder::Big {
            bytes.reverse();
        }
        bytes
    }
}

/// A cursor over binary numbers that are 4 or 8 bytes wide.
#[derive(Clone)]
pub(crate) struct Binary<'a> {
    pub rest: &'a [u8],
    pub order: ByteOrder,
}

impl Binary<'_> {
    fn take<const N: usize>(&mut self) -> Result<[u8; N]> {
        let truncated = || invalid!("the binary data end too soon; the file is truncated");
        let (bytes, rest) = self.rest.split_first_chunk().ok_or_else(truncated)?;
        self.rest = rest;
        Ok(self.order.arrange(*bytes))
    }

    pub fn integer(&mut self, width: usize) -> Result<i64> {
        match width {
            4 => self.take().map(|bytes| i32::from_le_bytes(bytes).into()),
            _ => self.take().map(i64::from_le_bytes),
        }
    }

    pub fn real(&mut self, width: usize) -> Result<f64> {
        match width {
            4 => self.take().map(|bytes| f32::from_le_bytes(bytes).into()),
            _ => self.take().map(f64::from_le_bytes),
        }
    }
}

/// If `bytes` is a sequence of Fortran records, leaves only their contents and returns true.
pub(crate) fn strip_records(bytes: &mut Vec<u8>, order: ByteOrder) -> bool {
    let mark = |at: usize, width: usize| {
        let rest = bytes.get(at..)?;
        Binary { rest, order }.integer(width).ok()
    };
    let Some(records) = find_records(bytes.len(), mark) else {
        return false;
    };
    let mut length = 0;
    for record in records {
        bytes.copy_within(record.clone(), length);
        length += record.len();
    }
    bytes.truncate(length);
    true
}

/// The contents of the records of a file of this `length`. Each lies between two marks of its length,
/// which is negative in the parts of a record above 2 GB. `mark` reads one of a width at a place.
pub(crate) fn find_records(
    length: usize,
    mut mark: impl FnMut(usize, usize) -> Option<i64>,
) -> Option<Vec<Range<usize>>> {
    [4, 8].into_iter().find_map(|width| {
        let mut size = |at: usize| usize::try_from(mark(at, width)?.unsigned_abs()).ok();
        let (mut records, mut at) = (Vec::new(), 0);
        while at < length {
            let before = size(at)?;
            let end = (at + width).checked_add(before)?;
            (size(end)? == before).then_some(())?;
            records.push(at + width..end);
            at = end + width;
        }
        Some(records)
    })
}
