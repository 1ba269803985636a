//! Linear agglomeration multigrid. Coarse operators are plain sums of the fine blocks.

use std::sync::Arc;

use bytemuck::{Zeroable, zeroed_vec};
use edgewind_partition::Level;

use super::packed::Pack;
use super::redistribution::CoarseRedistribution;
use super::smoother::{Course, Factorise, Restrict, Smoother, Sweep};
use super::{Block, Part, Vector};
use crate::Context;
use crate::memory::discard;
use crate::number::{Halves, Isa, Kernel, prefetch};
use crate::threads::pieces;

/// What follows a coarse correction. A symmetric sweep comes before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PostSmoothing {
    Downstream,
    Symmetric,
}

pub struct Multigrid<const F: usize, const K: usize> {
    grids: Vec<Grid<F, K>>,
}

struct Grid<const F: usize, const K: usize> {
    context: Context,
    level: Arc<Level>,
    smoothers: Vec<Smoother<F, K>>,
    /// For each part, the slot on the next level that each of its blocks is added to, if any.
    coarse_slots: Vec<Vec<u32>>,
    x: Vec<Vector<f32, F, K>>,
    /// If the level has moved onto fewer ranks.
    moved: Option<CoarseRedistribution<F, K>>,
}

impl<const F: usize, const K: usize> Multigrid<F, K> {
    pub fn new(context: &Context, levels: &[Arc<Level>]) -> Self {
        let grid = |level: &Arc<Level>| Grid {
            context: context.clone(),
            level: level.clone(),
            smoothers: Smoother::for_blocks(&context.threads, level),
            moved: CoarseRedistribution::new(&context.threads, level),
            coarse_slots: Vec::new(),
            x: zeroed_vec(level.with_ghosts()),
        };
        let mut grids: Vec<_> = levels.iter().map(grid).collect();
        for k in 1..grids.len() {
            let [fine, coarse] = &mut grids[k - 1..=k] else {
                unreachable!()
            };
            let (level, parts) = (&fine.level, fine.smoothers.iter().zip(coarse.formed()));
            fine.coarse_slots = context.threads.map_each(parts, |(fine, coarse)| {
                coarse_slots(level, &fine.matrix, &coarse.matrix)
            });
        }
        Self { grids }
    }

    /// The finest matrix, to be filled in before [`Self::factorise`].
    pub fn parts(&mut self) -> impl Iterator<Item = &mut Part<F, K>> {
        self.grids[0]
            .smoothers
            .iter_mut()
            .map(|smoother| &mut smoother.matrix)
    }

    /// Each level has `coarse_dissipation` more of its own dissipation between the lines than the one before.
    pub fn factorise(&mut self, coarse_dissipation: f32) {
        let (mut grids, mut dissipation) = (&mut self.grids[..], 0.0);
        while let Some((fine, coarser)) = grids.split_first_mut() {
            if let Some(coarse) = coarser.first_mut() {
                let parts = fine.smoothers.iter().zip(&fine.coarse_slots);
                let instructions = fine.context.instructions;
                fine.context
                    .threads
                    .each(parts.zip(coarse.formed()), |((fine, slots), coarse)| {
                        let kernel = Coarsen {
                            fine: &fine.matrix.blocks,
                            slots,
                            coarse: &mut coarse.matrix.blocks,
                        };
                        kernel.dispatch(instructions);
                    });
                if let Some(moved) = &mut coarse.moved {
                    moved.send_matrix(&coarse.level, &mut coarse.smoothers[0].matrix);
                }
            }
            fine.context
                .threads
                .each(fine.smoothers.iter_mut(), |smoother| {
                    if dissipation > 0.0 {
                        smoother.matrix.add_dissipation(dissipation);
                    }
                    Factorise(&mut smoother.matrix).dispatch(fine.context.instructions);
                    Pack(&mut smoother.matrix.blocks).dispatch(fine.context.instructions);
                });
            (grids, dissipation) = (coarser, dissipation + coarse_dissipation);
        }
    }

    /// Frees what only the assembly needs, until the next one.
    pub fn discard_spare(&mut self) {
        let smoothers = self.grids.iter_mut().flat_map(|grid| &mut grid.smoothers);
        smoothers.for_each(|smoother| smoother.matrix.discard_spare());
    }

    /// Frees the finest level's vectors until the next cycle.
    pub fn discard_vectors(&mut self) {
        let Grid { smoothers, x, .. } = &mut self.grids[0];
        smoothers.iter_mut().for_each(Smoother::discard_vectors);
        discard(x);
    }

    /// What an update reads and writes at the least: each block is written, read for the next
    /// level's sums, and read again to be factorised.
    pub fn bytes_updated(&self) -> usize {
        let smoothers = self.grids.iter().flat_map(|grid| &grid.smoothers);
        smoothers
            .map(|smoother| 3 * size_of_val(&smoother.matrix.blocks[..]))
            .sum()
    }

    /// What [`Self::sweep`] reads and writes.
    pub fn bytes_swept(&self) -> usize {
        self.grids[0]
            .smoothers
            .iter()
            .map(Smoother::bytes_swept)
            .sum()
    }

    /// One symmetric sweep on the finest level.
    pub fn sweep(&mut self) {
        self.grids[0].smooth(Course::Downstream);
    }

    /// One cycle from zero on the right-hand side that `rhs` gives for each row. The solution's
    /// ghosts are out of date.
    pub fn solve(
        &mut self,
        after: PostSmoothing,
        rhs: impl Fn(usize) -> Vector<f32, F, K> + Sync,
    ) -> &[Vector<f32, F, K>] {
        let finest = &mut self.grids[0];
        finest
            .context
            .threads
            .each(finest.smoothers.iter_mut(), |smoother| {
                for (slot, row) in smoother.rhs.iter_mut().zip(smoother.matrix.rows.clone()) {
                    *slot = rhs(row);
                }
            });
        cycle(&mut self.grids, after);
        &self.grids[0].x
    }
}

/// The Galerkin product: each block is added to that between its vertices' agglomerates.
struct Coarsen<'a, const F: usize, const K: usize> {
    fine: &'a [Block<f32, F, K>],
    slots: &'a [u32],
    coarse: &'a mut [Block<f32, F, K>],
}

impl<const F: usize, const K: usize> Kernel for Coarsen<'_, F, K> {
    #[inline(always)]
    fn run<S: Isa>(self) {
        const LEAD: usize = 32;
        self.coarse.fill(Zeroable::zeroed());
        for (index, (block, &slot)) in self.fine.iter().zip(self.slots).enumerate() {
            prefetch(self.fine, index + LEAD);
            if let Some(sum) = self.coarse.get_mut(slot as usize) {
                sum.add(1.0, block);
            }
        }
    }
}

fn coarse_slots<const F: usize, const K: usize>(
    level: &Level,
    fine: &Part<F, K>,
    coarse: &Part<F, K>,
) -> Vec<u32> {
    let mut slots = vec![u32::MAX; fine.blocks.len()];
    let parent = |vertex: usize| level.parent[vertex] as usize;
    for row in fine.rows.clone() {
        let neighbours = level.graph.neighbours(row).iter().map(|&n| n as usize);
        for column in neighbours.chain([row]) {
            slots[fine.slot(row, column) as usize] = coarse.slot(parent(row), parent(column));
        }
    }
    slots
}

/// A V-cycle from zero.
fn cycle<const F: usize, const K: usize>(grids: &mut [Grid<F, K>], after: PostSmoothing) {
    let Some((fine, coarser)) = grids.split_first_mut() else {
        return;
    };
    fine.smooth(Course::FromZero);
    if let Some(coarse) = coarser.first_mut() {
        fine.restrict(coarse);
        cycle(coarser, after);
        fine.prolong(&mut coarser[0]);
    }
    match after {
        PostSmoothing::Downstream => fine.sweep(Course::Downstream),
        PostSmoothing::Symmetric => fine.smooth(Course::Downstream),
    }
}

impl<const F: usize, const K: usize> Grid<F, K> {
    /// What the finer level sums into.
    fn formed(&mut self) -> &mut [Smoother<F, K>] {
        match &mut self.moved {
            Some(moved) => &mut moved.formed,
            None => &mut self.smoothers,
        }
    }

    /// Sweeps downstream and back.
    fn smooth(&mut self, first: Course) {
        self.sweep(first);
        self.sweep(Course::Back);
    }

    fn sweep(&mut self, course: Course) {
        if course == Course::FromZero {
            self.smoothers
                .iter_mut()
                .for_each(|s| s.seen.fill(Vector::zeroed()));
        } else {
            self.level.halo.exchange(&mut self.x);
            self.context.threads.each(self.smoothers.iter_mut(), |s| {
                s.look_outside(&self.x, |_, _| ())
            });
        }
        let blocks = self
            .smoothers
            .iter_mut()
            .zip(pieces(&mut self.x, &self.level.block_starts));
        self.context.threads.each(blocks, |(smoother, x)| {
            Sweep {
                smoother,
                x,
                course,
            }
            .dispatch(self.context.instructions);
        });
    }

    /// Restriction: each agglomerate's right-hand side is the sum of its vertices' defects.
    fn restrict(&mut self, coarse: &mut Self) {
        self.level.halo.exchange(&mut self.x);
        self.context.threads.each(
            self.smoothers.iter_mut().zip(coarse.formed()),
            |(smoother, coarse)| {
                let rows = smoother.matrix.rows.clone();
                let (x, parent) = (&self.x[rows.clone()], &self.level.parent[rows]);
                coarse.rhs.fill(Vector::zeroed());
                smoother.look_outside(&self.x, |row, change| {
                    let sum = &mut coarse.rhs[parent[row] as usize - coarse.matrix.rows.start];
                    (sum.load() + change).store(sum);
                });
                Restrict {
                    smoother,
                    x,
                    parent,
                    coarse,
                }
                .dispatch(self.context.instructions);
            },
        );
        if let Some(moved) = &mut coarse.moved {
            moved.send_rhs(&mut coarse.smoothers[0].rhs);
        }
    }

    /// Prolongation by injection: each vertex gains its agglomerate's correction.
    fn prolong(&mut self, coarse: &mut Self) {
        let mut correction = &coarse.x;
        if let Some(moved) = &mut coarse.moved {
            moved.fetch_solution(correction);
            correction = &moved.x;
        }
        let blocks = pieces(&mut self.x, &self.level.block_starts).zip(self.level.blocks());
        self.context.threads.each(blocks, |(x, rows)| {
            for (x, &parent) in x.iter_mut().zip(&self.level.parent[rows]) {
                (x.load::<Halves>() + correction[parent as usize].load()).store(x);
            }
        });
    }
}
