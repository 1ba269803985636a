//! Gauss-Seidel over implicit lines, each solved by the block Thomas algorithm.
//!
//! A sweep downstream remembers what the lines behind it contributed. The sweep back reuses that,
//! and so does the defect: each reads the couplings of one side only.

use std::ops::Range;

use bytemuck::{Zeroable, zeroed_vec};
use edgewind_partition::Level;

use super::block::Loaded;
use super::part::{LOWER, UPPER};
use super::{Block, Part, Vector};
use crate::memory::discard;
use crate::number::{Column, Isa, Kernel, prefetch};
use crate::threads::Threads;

/// How many rows ahead of their use blocks are fetched: downstream, and back, where a whole line must be.
const LEADS: [usize; 2] = [24, 128];

/// What a sweep knows of the lines that it has not reached yet.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ahead {
    Zero,
    /// They are as the sweep downstream left them.
    Remembered,
    Changed,
}

pub struct Smoother<const F: usize, const K: usize> {
    pub matrix: Part<F, K>,
    /// The right-hand side, less the external couplings times `seen`.
    pub rhs: Vec<Vector<f32, F, K>>,
    /// The value that each external coupling last saw.
    pub seen: Vec<Vector<f32, F, K>>,
    /// What the earlier lines gave each row in the last sweep downstream.
    sums: Vec<Vector<f32, F, K>>,
}

impl<const F: usize, const K: usize> Smoother<F, K> {
    pub fn for_blocks(threads: &Threads, level: &Level) -> Vec<Self> {
        threads.map_each(level.blocks(), |rows| Self::new(Part::new(level, rows)))
    }

    /// What a sweep downstream and one back read and write, if nothing stays in the cache.
    pub fn bytes_swept(&self) -> usize {
        let (rows, couplings) = (self.rhs.len(), self.matrix.columns.len());
        // Each sweep reads the line's factors, the offsets, `rhs` and `x`, writes `x`, and reads or
        // writes `sums`. Both read the couplings behind them, and the first also those ahead.
        let row = 3 * size_of::<Block<f32, F, K>>() + 4 * size_of::<Vector<f32, F, K>>() + 4;
        2 * rows * row + 3 * couplings / 2 * (size_of::<Block<f32, F, K>>() + 4)
    }

    fn new(matrix: Part<F, K>) -> Self {
        let rows = matrix.rows.len();
        Self {
            rhs: zeroed_vec(rows),
            seen: zeroed_vec(matrix.external.len()),
            sums: zeroed_vec(rows),
            matrix,
        }
    }

    pub fn discard_vectors(&mut self) {
        discard(&mut self.rhs);
        discard(&mut self.sums);
    }

    /// Takes in the other blocks' latest values, and reports the change of each row's defect.
    pub fn look_outside(
        &mut self,
        x: &[Vector<f32, F, K>],
        mut changed: impl FnMut(usize, Loaded<F, K>),
    ) {
        let blocks = &self.matrix.blocks[self.matrix.external_start()..];
        for ((&[row, column], block), seen) in
            self.matrix.external.iter().zip(blocks).zip(&mut self.seen)
        {
            let (row, now) = (row as usize, x[column as usize]);
            let change = block.load().apply(seen.load() - now.load(), Loaded::zero());
            (self.rhs[row].load() + change).store(&mut self.rhs[row]);
            changed(row, change);
            *seen = now;
        }
    }
}

/// Runs ahead of a sweep through an array, to fetch its items in time. It goes steadily, also where
/// a sweep back takes the lines in reverse but each of them forwards.
struct Scout {
    place: usize,
    step: isize,
}

impl Scout {
    /// Of the `items` of so many `rows`.
    #[inline(always)]
    fn new(items: Range<usize>, rows: usize, is_back: bool) -> Self {
        let lead = LEADS[usize::from(is_back)] * items.len() / rows.max(1);
        match is_back {
            true => Self {
                place: items.end.wrapping_sub(lead),
                step: -1,
            },
            false => Self {
                place: items.start + lead,
                step: 1,
            },
        }
    }

    #[inline(always)]
    fn advance(&mut self) -> usize {
        self.place = self.place.wrapping_add_signed(self.step);
        self.place
    }
}

/// The couplings of one side of a matrix.
struct Couplings<'a, const F: usize, const K: usize> {
    offsets: &'a [u32],
    columns: &'a [u32],
    blocks: &'a [Block<f32, F, K>],
    scout: Scout,
}

impl<'a, const F: usize, const K: usize> Couplings<'a, F, K> {
    #[inline(always)]
    fn new(matrix: &'a Part<F, K>, side: usize, is_back: bool) -> Self {
        let offsets = &matrix.offsets[side];
        Self {
            scout: Scout::new(
                offsets[0] as usize..offsets[matrix.rows.len()] as usize,
                matrix.rows.len(),
                is_back,
            ),
            offsets: &matrix.offsets[side][..=matrix.rows.len()],
            columns: &matrix.columns,
            blocks: &matrix.blocks[3 * matrix.rows.len()..][..matrix.columns.len()],
        }
    }

    #[inline(always)]
    fn apply<C: Column>(&mut self, row: usize, x: &[Vector<f32, F, K>]) -> Loaded<F, K, C> {
        let mut sum = Loaded::zero();
        for entry in self.offsets[row] as usize..self.offsets[row + 1] as usize {
            let soon = self.scout.advance();
            prefetch(self.blocks, soon);
            sum = (self.blocks[entry].load()).apply_stored(&x[self.columns[entry] as usize], sum);
        }
        sum
    }
}

/// Replaces the diagonal by the inverse pivots, and the line's couplings by minus their products with them.
pub struct Factorise<'a, const F: usize, const K: usize>(pub &'a mut Part<F, K>);

impl<const F: usize, const K: usize> Kernel for Factorise<'_, F, K> {
    #[inline(always)]
    fn run<S: Isa>(self) {
        let rows = self.0.rows.len();
        let (diagonal, rest) = self.0.blocks.split_at_mut(rows);
        let (previous, next) = rest.split_at_mut(rows);
        for line in self.0.line_starts.windows(2) {
            let line = line[0] as usize..line[1] as usize;
            // These are not assembled, and might hold what an earlier failure left.
            previous[line.start] = Block::zeroed();
            next[line.end - 1] = Block::zeroed();
            let zero = Block::zeroed().load::<S::Column>();
            let mut eliminated = zero;
            for row in line {
                for blocks in [&*diagonal, previous, next] {
                    prefetch(blocks, row + LEADS[0]);
                }
                let before = previous[row].load();
                let inverse = before.product(&eliminated, diagonal[row].load()).inverse();
                eliminated = inverse.negated().product(&next[row].load(), zero);
                inverse.store(&mut diagonal[row]);
                eliminated.store(&mut next[row]);
                inverse
                    .negated()
                    .product(&before, zero)
                    .store(&mut previous[row]);
            }
        }
    }
}

/// One sweep over the lines, which has the couplings of side `behind` behind it.
pub struct Sweep<'a, const F: usize, const K: usize> {
    pub smoother: &'a mut Smoother<F, K>,
    pub x: &'a mut [Vector<f32, F, K>],
    pub behind: usize,
    pub ahead: Ahead,
}

impl<const F: usize, const K: usize> Kernel for Sweep<'_, F, K> {
    #[inline(always)]
    fn run<S: Isa>(self) {
        let Smoother {
            matrix, rhs, sums, ..
        } = self.smoother;
        let rows = matrix.rows.len();
        let (x, rhs) = (&mut self.x[..rows], &rhs[..rows]);
        let pivots = &matrix.blocks[..rows];
        let (previous, next) = (
            &matrix.blocks[rows..][..rows],
            &matrix.blocks[2 * rows..][..rows],
        );
        let is_back = self.behind == UPPER;
        let mut behind = Couplings::new(matrix, self.behind, is_back);
        let mut ahead = Couplings::new(matrix, 1 - self.behind, is_back);
        let mut scout = Scout::new(0..rows, rows, is_back);
        let sums = &mut sums[..rows];

        let lines = matrix.line_starts.len() - 1;
        for turn in 0..lines {
            let line = if self.behind == UPPER {
                lines - 1 - turn
            } else {
                turn
            };
            let line = matrix.line_starts[line] as usize..matrix.line_starts[line + 1] as usize;
            assert!(line.end <= rows);
            let mut carried = Loaded::<F, K, S::Column>::zero();
            for row in line.clone() {
                let soon = scout.advance();
                prefetch(x, soon);
                prefetch(rhs, soon);
                prefetch(sums, soon);
                prefetch(pivots, soon);
                prefetch(previous, soon);
                prefetch(next, soon);
                let sum = behind.apply(row, x);
                if self.behind == LOWER {
                    sum.store(&mut sums[row]);
                }
                let other = match self.ahead {
                    Ahead::Zero => Loaded::zero(),
                    Ahead::Remembered => sums[row].load(),
                    Ahead::Changed => ahead.apply(row, x),
                };
                let own = (pivots[row].load()).apply(rhs[row].load() - sum - other, Loaded::zero());
                carried = previous[row].load().apply(carried, own);
                carried.store(&mut x[row]);
            }
            for row in (line.start..line.end - 1).rev() {
                carried = next[row].load().apply(carried, x[row].load());
                carried.store(&mut x[row]);
            }
        }
    }
}

/// Sums over each agglomerate the defect that a sweep upstream left.
pub struct Restrict<'a, const F: usize, const K: usize> {
    pub smoother: &'a Smoother<F, K>,
    pub x: &'a [Vector<f32, F, K>],
    pub parent: &'a [u32],
    pub coarse: &'a mut Smoother<F, K>,
}

impl<const F: usize, const K: usize> Kernel for Restrict<'_, F, K> {
    #[inline(always)]
    fn run<S: Isa>(self) {
        let mut ahead = Couplings::new(&self.smoother.matrix, LOWER, false);
        let first = self.coarse.matrix.rows.start;
        for (row, assumed) in self.smoother.sums.iter().enumerate() {
            let sum = &mut self.coarse.rhs[self.parent[row] as usize - first];
            (sum.load::<S::Column>() + assumed.load() - ahead.apply(row, self.x)).store(sum);
        }
    }
}
