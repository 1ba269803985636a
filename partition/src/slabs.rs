//! An array over the whole mesh, in the mesh's own order, of which each rank holds one stretch.
//!
//! Files are read and written in slabs, and ranks find each other's values through them.

use std::ops::Range;

use bytemuck::Pod;

use crate::World;

pub struct Slabs {
    /// Each rank's first row, and the end of the last.
    starts: Vec<usize>,
}

impl Slabs {
    pub fn even(rows: usize) -> Self {
        let ranks = World::get().size();
        Self {
            starts: (0..=ranks).map(|rank| rows * rank / ranks).collect(),
        }
    }

    /// The root holds all the rows.
    pub fn on_root(rows: usize) -> Self {
        let ranks = World::get().size();
        Self {
            starts: (0..=ranks).map(|rank| rows * rank.min(1)).collect(),
        }
    }

    pub fn of(&self, rank: usize) -> Range<usize> {
        self.starts[rank]..self.starts[rank + 1]
    }

    pub fn own(&self) -> Range<usize> {
        self.of(World::get().rank())
    }

    fn holder(&self, row: u32) -> usize {
        self.starts.partition_point(|&start| start <= row as usize) - 1
    }

    /// Sends the `width` values that belong to each of `rows` to the row's holder.
    fn deal<T: Pod>(&self, rows: &[u32], values: &[T], width: usize) -> Vec<Vec<T>> {
        let mut lists = vec![Vec::new(); self.starts.len() - 1];
        for (&row, values) in rows.iter().zip(values.chunks(width)) {
            lists[self.holder(row)].extend_from_slice(values);
        }
        World::get().deal(lists)
    }

    /// The `wanted` rows, each of `width` values. Collective.
    pub fn fetch<T: Pod>(&self, slab: &[T], width: usize, wanted: &[u32]) -> Vec<T> {
        let first = self.own().start;
        let look_up = |rows: &[u32]| {
            let mut values = Vec::with_capacity(rows.len() * width);
            for &row in rows {
                values.extend_from_slice(&slab[(row as usize - first) * width..][..width]);
            }
            values
        };
        if World::get().size() == 1 {
            return look_up(wanted);
        }
        let asked = self.deal(wanted, wanted, 1).into_iter();
        let answers = World::get().deal(asked.map(|rows| look_up(&rows)).collect());
        let mut answers: Vec<_> = answers.iter().map(|list| list.chunks(width)).collect();
        let mut values = Vec::with_capacity(wanted.len() * width);
        for &row in wanted {
            let answer = answers[self.holder(row)].next();
            values.extend_from_slice(answer.expect("every question has its answer"));
        }
        values
    }

    /// This rank's slab, from the `values` that each rank has for its `rows`. Collective.
    pub fn collect<T: Pod>(&self, values: &[T], width: usize, rows: &[u32]) -> Vec<T> {
        let own = self.own();
        let mut slab = bytemuck::zeroed_vec(own.len() * width);
        let mut place = |rows: &[u32], values: &[T]| {
            for (&row, values) in rows.iter().zip(values.chunks(width)) {
                slab[(row as usize - own.start) * width..][..width].copy_from_slice(values);
            }
        };
        if World::get().size() == 1 {
            place(rows, values);
        } else {
            let (rows, values) = (self.deal(rows, rows, 1), self.deal(rows, values, width));
            (rows.iter().zip(&values)).for_each(|(rows, values)| place(rows, values));
        }
        slab
    }
}
