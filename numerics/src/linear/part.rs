//! One thread's rows of a block-sparse matrix.

use std::ops::Range;

use bytemuck::zeroed_vec;
use edgewind_partition::Level;

use super::Block;
use super::packed::PackedBlock;
use crate::memory::discard;

/// Couplings to earlier lines, and to later lines.
pub const LOWER: usize = 0;
pub const UPPER: usize = 1;

/// The blocks lie in the order in which they are swept: the diagonal, the couplings to the
/// previous and to the next vertex of the line, those to earlier and to later lines, and last
/// those to other threads' and other ranks' vertices.
pub struct Part<const F: usize, const K: usize> {
    /// The rows, in the level's numbering. All other indices of rows count from their start.
    pub rows: Range<usize>,
    /// All must be set anew for each factorisation, which packs them.
    pub blocks: Vec<Block<f32, F, K>>,
    pub(super) line_starts: Vec<u32>,
    /// For either side, where each row's couplings start in `columns`.
    pub(super) offsets: [Vec<u32>; 2],
    pub(super) columns: Vec<u32>,
    /// The row, and the column in the level's numbering.
    pub(super) external: Vec<[u32; 2]>,
}

impl<const F: usize, const K: usize> Part<F, K> {
    pub(super) fn new(level: &Level, rows: Range<usize>) -> Self {
        let place = |vertex: usize| {
            level
                .line_starts
                .partition_point(|&s| (s as usize) < vertex)
        };
        let starts = &level.line_starts[place(rows.start)..=place(rows.end)];
        let local = |vertex: u32| vertex - rows.start as u32;
        let mut columns = Vec::new();
        let offsets = [LOWER, UPPER].map(|side| {
            let mut offsets = vec![columns.len() as u32];
            for line in starts.windows(2) {
                let wanted = [rows.start as u32..line[0], line[1]..rows.end as u32];
                for row in line[0]..line[1] {
                    let neighbours = level.graph.neighbours(row as usize).iter();
                    columns.extend(
                        neighbours
                            .filter(|n| wanted[side].contains(n))
                            .map(|&n| local(n)),
                    );
                    offsets.push(columns.len() as u32);
                }
            }
            offsets
        });
        columns.shrink_to_fit();
        let mut external = Vec::new();
        for row in rows.clone() {
            let neighbours = level.graph.neighbours(row).iter();
            let outside = neighbours.filter(|&&n| !rows.contains(&(n as usize)));
            external.extend(outside.map(|&n| [local(row as u32), n]));
        }
        Self {
            blocks: zeroed_vec(3 * rows.len() + columns.len() + external.len()),
            line_starts: starts.iter().map(|&start| local(start)).collect(),
            rows,
            offsets,
            columns,
            external,
        }
    }

    /// Adds a `share` of the dissipation between the lines to the flow's equations. That dissipation is
    /// the part that a coupling has in common with its reverse.
    pub(super) fn add_dissipation(&mut self, share: f32) {
        let (diagonal, rest) = self.blocks.split_at_mut(self.rows.len());
        let couplings = &mut rest[2 * diagonal.len()..];
        let entries = |side: usize, row: usize| {
            self.offsets[side][row] as usize..self.offsets[side][row + 1] as usize
        };
        for row in 0..diagonal.len() {
            for entry in entries(LOWER, row) {
                let column = self.columns[entry] as usize;
                let Some(reverse) =
                    entries(UPPER, column).find(|&k| self.columns[k] as usize == row)
                else {
                    continue;
                };
                let mut common = couplings[entry];
                common.add(1.0, &couplings[reverse]);
                common.uncoupled = [0.0; K];
                [entry, reverse]
                    .into_iter()
                    .for_each(|k| couplings[k].add(0.5 * share, &common));
                [row, column]
                    .into_iter()
                    .for_each(|k| diagonal[k].add(-0.5 * share, &common));
            }
        }
    }

    /// The factorised blocks.
    #[inline(always)]
    pub(super) fn packed(&self) -> &[PackedBlock<F, K>] {
        PackedBlock::all_in(&self.blocks)
    }

    /// Frees the memory that the factorised blocks leave over.
    pub(super) fn discard_spare(&mut self) {
        let used = size_of_val(self.packed());
        discard(&mut bytemuck::cast_slice_mut::<_, u8>(&mut self.blocks)[used..]);
    }

    pub(super) fn external_start(&self) -> usize {
        3 * self.rows.len() + self.columns.len()
    }

    /// Whether the coupling in a `slot` joins two vertices of one line.
    #[inline(always)]
    pub fn is_along_line(&self, slot: u32) -> bool {
        (self.rows.len()..3 * self.rows.len()).contains(&(slot as usize))
    }

    /// Where in `blocks` the coupling of two neighbours is. Both are in the level's numbering.
    pub fn slot(&self, row: usize, column: usize) -> u32 {
        let (count, local) = (self.rows.len(), row - self.rows.start);
        if column == row {
            return local as u32;
        }
        if !self.rows.contains(&column) {
            let entry = self
                .external
                .partition_point(|&e| e < [local as u32, column as u32]);
            return (self.external_start() + entry) as u32;
        }
        let side = usize::from(column > row);
        let wanted = (column - self.rows.start) as u32;
        match self
            .entries(side, local)
            .find(|&entry| self.columns[entry] == wanted)
        {
            Some(entry) => (3 * count + entry) as u32,
            None => ((1 + side) * count + local) as u32,
        }
    }

    #[inline(always)]
    pub(super) fn entries(&self, side: usize, row: usize) -> Range<usize> {
        self.offsets[side][row] as usize..self.offsets[side][row + 1] as usize
    }
}
