//! Gauss-Seidel over implicit lines, each solved by the block Thomas algorithm.
//!
//! A sweep downstream remembers what the lines behind it contributed. The sweep back reuses that,
//! and so does the defect: each reads the couplings of one side only.

use std::ops::Range;

use bytemuck::{Zeroable, zeroed_vec};
use edgewind_partition::Level;

use super::block::Loaded;
use super::packed::PackedBlock;
use super::part::{LOWER, UPPER};
use super::{Block, Part, Vector};
use crate::memory::discard;
use crate::number::{Column, Isa, Kernel, prefetch};
use crate::threads::Threads;

/// How many rows ahead of their use blocks are fetched: downstream, and back, where a whole line must be.
const LEADS: [usize; 2] = [24, 128];

/// The way that a sweep goes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Course {
    /// Downstream, while the lines ahead are still zero.
    FromZero,
    Downstream,
    /// Upstream, straight after a sweep downstream.
    Back,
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
        let block = size_of::<PackedBlock<F, K>>();
        let row = 3 * block + 4 * size_of::<Vector<f32, F, K>>() + 4;
        2 * rows * row + 3 * couplings / 2 * (block + 4)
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
        let blocks = &self.matrix.packed()[self.matrix.external_start()..];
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

    /// For indices, which must have come by the time that their items are fetched.
    #[inline(always)]
    fn further(&self) -> usize {
        self.place.wrapping_add_signed(64 * self.step)
    }
}

/// The couplings of one side of a matrix.
struct Couplings<'a, const F: usize, const K: usize> {
    offsets: &'a [u32],
    columns: &'a [u32],
    blocks: &'a [PackedBlock<F, K>],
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
            blocks: &matrix.packed()[3 * matrix.rows.len()..][..matrix.columns.len()],
        }
    }

    /// Adds the products of one row's with `x` to `sum`.
    #[inline(always)]
    fn apply<C: Column>(
        &mut self,
        row: usize,
        x: &[Vector<f32, F, K>],
        mut sum: Loaded<F, K, C>,
    ) -> Loaded<F, K, C> {
        for entry in self.offsets[row] as usize..self.offsets[row + 1] as usize {
            let soon = self.scout.advance();
            prefetch(self.blocks, soon);
            prefetch(self.columns, self.scout.further());
            if let Some(&column) = self.columns.get(soon) {
                prefetch(x, column as usize);
            }
            sum = self.blocks[entry].apply(&x[self.columns[entry] as usize], sum);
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

/// One sweep over the lines.
pub struct Sweep<'a, const F: usize, const K: usize> {
    pub smoother: &'a mut Smoother<F, K>,
    pub x: &'a mut [Vector<f32, F, K>],
    pub course: Course,
}

impl<const F: usize, const K: usize> Kernel for Sweep<'_, F, K> {
    #[inline(always)]
    fn run<S: Isa>(self) {
        // Each course is compiled on its own, without the others' branches.
        match self.course {
            Course::FromZero => self.follow::<S::Column>(Course::FromZero),
            Course::Downstream => self.follow::<S::Column>(Course::Downstream),
            Course::Back => self.follow::<S::Column>(Course::Back),
        }
    }
}

impl<const F: usize, const K: usize> Sweep<'_, F, K> {
    #[inline(always)]
    fn follow<C: Column>(self, course: Course) {
        let Smoother {
            matrix, rhs, sums, ..
        } = self.smoother;
        let (rows, is_back) = (matrix.rows.len(), course == Course::Back);
        let (x, rhs, sums) = (&mut self.x[..rows], &rhs[..rows], &mut sums[..rows]);
        let (pivots, rest) = matrix.packed().split_at(rows);
        let (previous, next) = (&rest[..rows], &rest[rows..][..rows]);
        let mut lower = Couplings::new(matrix, LOWER, is_back);
        let mut upper = Couplings::new(matrix, UPPER, is_back);
        let mut scout = Scout::new(0..rows, rows, is_back);

        let lines = matrix.line_starts.len() - 1;
        for turn in 0..lines {
            let line = if is_back { lines - 1 - turn } else { turn };
            let line = matrix.line_starts[line] as usize..matrix.line_starts[line + 1] as usize;
            assert!(line.end <= rows);
            let mut carried = Loaded::<F, K, C>::zero();
            for row in line.clone() {
                let soon = scout.advance();
                prefetch(x, soon);
                prefetch(rhs, soon);
                prefetch(sums, soon);
                prefetch(pivots, soon);
                prefetch(previous, soon);
                prefetch(next, soon);
                let mut sum;
                if is_back {
                    prefetch(upper.offsets, scout.further());
                    sum = sums[row].load();
                } else {
                    sum = lower.apply(row, x, Loaded::zero());
                    sum.store(&mut sums[row]);
                }
                if course != Course::FromZero {
                    sum = upper.apply(row, x, sum);
                }
                let own = pivots[row].times(rhs[row].load() - sum);
                carried = previous[row].load().apply(carried, own);
                carried.store(&mut x[row]);
            }
            let all_but_last = line.start..line.end - 1;
            for (x, next) in (x[all_but_last.clone()].iter_mut().zip(&next[all_but_last])).rev() {
                carried = next.load().apply(carried, x.load());
                carried.store(x);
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
            prefetch(&self.smoother.sums, row + LEADS[0]);
            let sum = &mut self.coarse.rhs[self.parent[row] as usize - first];
            (sum.load::<S::Column>() + assumed.load() - ahead.apply(row, self.x, Loaded::zero()))
                .store(sum);
        }
    }
}
