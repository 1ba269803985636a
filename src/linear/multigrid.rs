//! Linear agglomeration multigrid. Coarse operators are plain sums of the fine blocks.

use bytemuck::Zeroable;
use edgewind_partition::Level;

use super::part::{LOWER, UPPER};
use super::shuttle::Shuttle;
use super::smoother::{Ahead, Factorise, Restrict, Smoother, Sweep};
use super::{Part, Vector};
use crate::number::{InstructionSet, dispatch};
use crate::threads::{each, map_each, pieces};

pub struct Multigrid<'a, const F: usize, const K: usize> {
    grids: Vec<Grid<'a, F, K>>,
}

struct Grid<'a, const F: usize, const K: usize> {
    level: &'a Level,
    instructions: InstructionSet,
    smoothers: Vec<Smoother<F, K>>,
    /// For each part, the slot on the next level that each of its blocks is added to, if any.
    coarse_slots: Vec<Vec<u32>>,
    x: Vec<Vector<f32, F, K>>,
    /// If the level has moved onto fewer ranks.
    shuttle: Option<Shuttle<'a, F, K>>,
}

impl<'a, const F: usize, const K: usize> Multigrid<'a, F, K> {
    pub fn new(levels: &'a [Level], instructions: InstructionSet) -> Self {
        let grid = |level: &'a Level| Grid {
            level,
            instructions,
            smoothers: Smoother::for_blocks(level),
            shuttle: Shuttle::new(level),
            coarse_slots: Vec::new(),
            x: vec![Vector::zeroed(); level.with_ghosts()],
        };
        let mut grids: Vec<_> = levels.iter().map(grid).collect();
        for k in 1..grids.len() {
            let [fine, coarse] = &mut grids[k - 1..=k] else {
                unreachable!()
            };
            let (level, parts) = (fine.level, fine.smoothers.iter().zip(coarse.formed()));
            fine.coarse_slots = map_each(parts, |(fine, coarse)| {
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

    pub fn factorise(&mut self) {
        let mut grids = &mut self.grids[..];
        while let Some((fine, coarser)) = grids.split_first_mut() {
            if let Some(coarse) = coarser.first_mut() {
                let parts = fine.smoothers.iter().zip(&fine.coarse_slots);
                each(parts.zip(coarse.formed()), |((fine, slots), coarse)| {
                    coarse.matrix.blocks.fill(Zeroable::zeroed());
                    for (block, &slot) in fine.matrix.blocks.iter().zip(slots) {
                        if let Some(sum) = coarse.matrix.blocks.get_mut(slot as usize) {
                            sum.add(1.0, block);
                        }
                    }
                });
                if let Some(shuttle) = &mut coarse.shuttle {
                    shuttle.send_matrix(coarse.level, &mut coarse.smoothers[0].matrix);
                }
            }
            each(fine.smoothers.iter_mut(), |smoother| {
                dispatch(fine.instructions, Factorise(&mut smoother.matrix));
            });
            grids = coarser;
        }
    }

    /// On all levels.
    pub fn blocks(&self) -> usize {
        let smoothers = self.grids.iter().flat_map(|grid| &grid.smoothers);
        smoothers.map(|smoother| smoother.matrix.blocks.len()).sum()
    }

    /// The bytes of the finest level that one symmetric sweep reads and writes, and that sweep.
    pub fn smoother(&mut self) -> (usize, impl FnMut()) {
        let finest = &mut self.grids[0];
        let bytes = finest.smoothers.iter().map(Smoother::bytes_swept).sum();
        (bytes, || finest.smooth(Ahead::Changed))
    }

    /// One cycle from zero on the right-hand side that `rhs` gives for each row. The solution's
    /// ghosts are out of date.
    pub fn solve(
        &mut self,
        rhs: impl Fn(usize) -> Vector<f32, F, K> + Sync,
    ) -> &[Vector<f32, F, K>] {
        each(self.grids[0].smoothers.iter_mut(), |smoother| {
            for (slot, row) in smoother.rhs.iter_mut().zip(smoother.matrix.rows.clone()) {
                *slot = rhs(row);
            }
        });
        cycle(&mut self.grids);
        &self.grids[0].x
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

/// A V-cycle from zero, with one symmetric sweep before the correction and one after it.
fn cycle<const F: usize, const K: usize>(grids: &mut [Grid<F, K>]) {
    let Some((fine, coarser)) = grids.split_first_mut() else {
        return;
    };
    fine.smooth(Ahead::Zero);
    if let Some(coarse) = coarser.first_mut() {
        fine.restrict(coarse);
        cycle(coarser);
        fine.correct(&mut coarser[0]);
    }
    fine.smooth(Ahead::Changed);
}

impl<const F: usize, const K: usize> Grid<'_, F, K> {
    /// What the finer level sums into.
    fn formed(&mut self) -> &mut [Smoother<F, K>] {
        match &mut self.shuttle {
            Some(shuttle) => &mut shuttle.formed,
            None => &mut self.smoothers,
        }
    }

    /// Sweeps downstream and back.
    fn smooth(&mut self, first: Ahead) {
        for (behind, ahead) in [(LOWER, first), (UPPER, Ahead::Remembered)] {
            if ahead == Ahead::Zero {
                self.smoothers
                    .iter_mut()
                    .for_each(|s| s.seen.fill(Vector::zeroed()));
            } else {
                self.level.halo.exchange(&mut self.x);
                each(self.smoothers.iter_mut(), |s| {
                    s.look_outside(&self.x, |_, _| ())
                });
            }
            let blocks = self
                .smoothers
                .iter_mut()
                .zip(pieces(&mut self.x, &self.level.block_starts));
            each(blocks, |(smoother, x)| {
                dispatch(
                    self.instructions,
                    Sweep {
                        smoother,
                        x,
                        behind,
                        ahead,
                    },
                );
            });
        }
    }

    fn restrict(&mut self, coarse: &mut Self) {
        self.level.halo.exchange(&mut self.x);
        each(
            self.smoothers.iter_mut().zip(coarse.formed()),
            |(smoother, coarse)| {
                let rows = smoother.matrix.rows.clone();
                let (x, parent) = (&self.x[rows.clone()], &self.level.parent[rows]);
                coarse.rhs.fill(Vector::zeroed());
                smoother.look_outside(&self.x, |row, change| {
                    let sum = &mut coarse.rhs[parent[row] as usize - coarse.matrix.rows.start];
                    (sum.load() + change).store(sum);
                });
                dispatch(
                    self.instructions,
                    Restrict {
                        smoother,
                        x,
                        parent,
                        coarse,
                    },
                );
            },
        );
        if let Some(shuttle) = &mut coarse.shuttle {
            shuttle.send_rhs(&mut coarse.smoothers[0].rhs);
        }
    }

    fn correct(&mut self, coarse: &mut Self) {
        let mut correction = &coarse.x;
        if let Some(shuttle) = &mut coarse.shuttle {
            shuttle.fetch_solution(correction);
            correction = &shuttle.x;
        }
        let blocks = pieces(&mut self.x, &self.level.block_starts).zip(self.level.blocks());
        each(blocks, |(x, rows)| {
            for (x, &parent) in x.iter_mut().zip(&self.level.parent[rows]) {
                (x.load() + correction[parent as usize].load()).store(x);
            }
        });
    }
}
