//! Reading a part of a binary UGRID, in which the counts fix where each number lies.

use std::fs::File;
use std::ops::Range;
use std::os::unix::fs::FileExt;
use std::path::Path;

use super::read::{apply_map, read_boundaries, read_vertices};
use super::{CELLS, FACES, Flavour};
use crate::check::Draft;
use crate::files::{Binary, ByteOrder, Cursor, find_records};
use crate::formats::Part;
use crate::mesh::{MAX_COUNT, Mesh};

/// A file with more Fortran records than this is read whole, which is quicker than seeking each.
const MOST_RECORDS: usize = 1000;

/// A file's content, without the marks of its records.
struct Content {
    file: File,
    order: ByteOrder,
    records: Vec<Range<usize>>,
}

impl Content {
    fn open(path: &Path, flavour: Flavour) -> Option<Self> {
        let (file, order) = (File::open(path).ok()?, flavour.order?);
        let length = file.metadata().ok()?.len() as usize;
        let mut marks = 0..2 * MOST_RECORDS;
        let mark = |at: usize, width: usize| {
            let rest = &mut [0; 8][..width];
            marks.next()?;
            file.read_exact_at(rest, at as u64).ok()?;
            Binary { rest, order }.integer(width).ok()
        };
        let records = match flavour.records {
            true => find_records(length, mark)?,
            false => std::iter::once(0..length).collect(),
        };
        Some(Self {
            file,
            order,
            records,
        })
    }

    /// Gives `parse` the bytes that are `wanted`, if the file has them.
    fn read<T>(
        &self,
        wanted: Range<usize>,
        parse: impl FnOnce(&mut Cursor) -> Option<T>,
    ) -> Option<T> {
        (wanted.end <= self.records.iter().map(Range::len).sum()).then_some(())?;
        let (mut bytes, mut first) = (vec![0; wanted.len()], 0);
        for record in &self.records {
            let (start, end) = (
                wanted.start.max(first),
                wanted.end.min(first + record.len()),
            );
            if start < end {
                let room = &mut bytes[start - wanted.start..end - wanted.start];
                (self
                    .file
                    .read_exact_at(room, (record.start + start - first) as u64))
                .ok()?;
            }
            first += record.len();
        }
        parse(&mut Cursor::Binary(Binary {
            rest: &bytes,
            order: self.order,
        }))
    }
}

/// The number of all the points, and a `part` of them and of the cells.
pub(in crate::formats) fn read_share(
    path: &Path,
    flavour: Flavour,
    map: Option<&Path>,
    part: Part,
) -> Option<(usize, Draft)> {
    let (content, integer) = (Content::open(path, flavour)?, flavour.integer_width);
    let mut counts = [0_usize; 7];
    content.read(0..7 * integer, |cursor| {
        counts.iter_mut().try_for_each(|count| {
            *count = cursor.integer(integer, "a count").ok()?;
            (*count <= MAX_COUNT).then_some(())
        })
    })?;
    let [points, counts @ ..] = counts;

    // Gives the bytes of a part of the next table.
    let mut end = 7 * integer;
    let mut next = |rows: usize, width: usize, part: Part| {
        let (first, own) = (end, part.of(rows));
        end += rows * width;
        first + own.start * width..first + own.end * width
    };
    let mut mesh = Mesh {
        dimension: 3,
        points: content.read(next(points, 3 * flavour.real_width, part), |cursor| {
            let own = part
                .of(points)
                .map(|_| cursor.point(flavour.real_width).ok());
            own.collect()
        })?,
        ..Mesh::default()
    };
    let with_tags = (FACES.iter().zip(counts)).map(|(shape, n)| n * (shape.vertex_count() + 1));
    let faces = next(with_tags.sum(), integer, Part::WHOLE);
    if part.is_first() {
        mesh.boundaries = content.read(faces, |cursor| {
            read_boundaries(cursor, flavour, [counts[0], counts[1]], points).ok()
        })?;
        apply_map(map, &mut mesh.boundaries).ok()?;
    }
    for (shape, &count) in CELLS.into_iter().zip(&counts[2..]) {
        let bytes = next(count, shape.vertex_count() * integer, part);
        *mesh.cells.of_mut(shape) = content.read(bytes, |cursor| {
            read_vertices(cursor, flavour, shape, part.of(count).len(), points).ok()
        })?;
    }
    Some((points, mesh.into()))
}
