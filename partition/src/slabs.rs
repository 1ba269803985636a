//! An array over the whole mesh, in the mesh's own order, of which each rank holds one stretch.
//!
//! Files are read and written in slabs, and ranks find each other's values through them.

use std::ops::Range;

use bytemuck::Pod;
use rustc_hash::FxHashMap;

use crate::Communicator;

#[derive(Clone)]
pub struct Slabs {
    comm: Communicator,
    /// Each rank's first row, and the end of the last.
    starts: Vec<usize>,
}

impl Slabs {
    pub fn even(comm: &Communicator, rows: usize) -> Self {
        let ranks = comm.size();
        Self {
            comm: comm.clone(),
            starts: (0..=ranks).map(|rank| rows * rank / ranks).collect(),
        }
    }

    /// The root holds all the rows.
    pub fn on_root(comm: &Communicator, rows: usize) -> Self {
        let ranks = comm.size();
        Self {
            comm: comm.clone(),
            starts: (0..=ranks).map(|rank| rows * rank.min(1)).collect(),
        }
    }

    pub fn comm(&self) -> &Communicator {
        &self.comm
    }

    pub fn total(&self) -> usize {
        self.starts[self.comm.size()]
    }

    pub fn of(&self, rank: usize) -> Range<usize> {
        self.starts[rank]..self.starts[rank + 1]
    }

    pub fn own(&self) -> Range<usize> {
        self.of(self.comm.rank())
    }

    /// This rank's slab of the root's `whole` array, whose rows have `width` values. Collective.
    pub fn scatter<T: Pod>(&self, whole: &[T], width: usize) -> Vec<T> {
        let rows = |rank| self.of(rank).start * width..self.of(rank).end * width;
        self.comm.scatter(|rank| whole[rows(rank)].to_vec())
    }

    pub(crate) fn holder(&self, row: u32) -> usize {
        self.starts.partition_point(|&start| start <= row as usize) - 1
    }

    /// Sends the `width` values that belong to each of `rows` to the row's holder.
    fn send_to_holders<T: Pod>(&self, rows: &[u32], values: &[T], width: usize) -> Vec<Vec<T>> {
        let mut lists = vec![Vec::new(); self.starts.len() - 1];
        for (&row, values) in rows.iter().zip(values.chunks(width)) {
            lists[self.holder(row)].extend_from_slice(values);
        }
        self.comm.all_to_all(lists)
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
        if self.comm.size() == 1 {
            return look_up(wanted);
        }
        let asked = self.send_to_holders(wanted, wanted, 1).into_iter();
        let answers = self
            .comm
            .all_to_all(asked.map(|rows| look_up(&rows)).collect());
        self.in_order(&answers, width, wanted)
    }

    /// Joins each holder's `answers` for the rows that were `wanted`.
    fn in_order<T: Pod>(&self, answers: &[Vec<T>], width: usize, wanted: &[u32]) -> Vec<T> {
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
        self.merge(values, width, rows, |_, new| new)
    }

    /// The same with one value a row, where all that come for one row are taken in by `add`. Collective.
    pub fn accumulate<T: Pod>(
        &self,
        values: &[T],
        rows: &[u32],
        add: impl Fn(T, T) -> T,
    ) -> Vec<T> {
        self.merge(values, 1, rows, add)
    }

    /// Makes the ranks agree on their `values` of the `rows` that they have in common, by `pick`. Collective.
    pub fn unify<T: Pod>(&self, values: &mut [T], rows: &[u32], pick: impl Fn(T, T) -> T) {
        if self.comm.size() == 1 {
            return;
        }
        let (own, homes) = (self.own(), || rows.iter().map(|&row| self.holder(row)));
        let (mut slab, mut is_set) = (vec![T::zeroed(); own.len()], vec![false; own.len()]);
        let arrived = self
            .comm
            .all_to_all_items(homes().zip(values.iter().copied()));
        for (row, value) in self
            .comm
            .all_to_all_items(homes().zip(rows.iter().copied()))
            .into_iter()
            .zip(arrived)
        {
            let place = row as usize - own.start;
            let is_first = !std::mem::replace(&mut is_set[place], true);
            slab[place] = if is_first {
                value
            } else {
                pick(slab[place], value)
            };
        }
        values.copy_from_slice(&self.fetch(&slab, 1, rows));
    }

    /// Numbers the distinct `keys` of all ranks after the rows, and gives the count of both together. A
    /// key starts with a row. Collective.
    pub fn number_after<const N: usize>(&self, keys: &[[u32; N]]) -> (Vec<u32>, usize) {
        let firsts = Vec::from_iter(keys.iter().map(|key| key[0]));
        let mut known = FxHashMap::default();
        let mut number = |key: &[u32; N]| {
            let next = known.len() as u32;
            *known.entry(*key).or_insert(next)
        };
        let asked = self
            .send_to_holders(&firsts, keys.as_flattened(), N)
            .into_iter();
        let mut lists = Vec::from_iter(
            asked.map(|keys| Vec::from_iter(keys.as_chunks().0.iter().map(&mut number))),
        );
        let first = (self.total() + self.comm.sum_before(known.len())) as u32;
        lists
            .iter_mut()
            .flatten()
            .for_each(|number| *number = number.wrapping_add(first));
        let [count] = self.comm.sum([known.len() as f64]);
        (
            self.in_order(&self.comm.all_to_all(lists), 1, &firsts),
            self.total() + count as usize,
        )
    }

    fn merge<T: Pod>(
        &self,
        values: &[T],
        width: usize,
        rows: &[u32],
        join: impl Fn(T, T) -> T,
    ) -> Vec<T> {
        let own = self.own();
        let mut slab = bytemuck::zeroed_vec(own.len() * width);
        let mut place = |rows: &[u32], values: &[T]| {
            for (&row, values) in rows.iter().zip(values.chunks(width)) {
                let row = slab[(row as usize - own.start) * width..].iter_mut();
                row.zip(values)
                    .for_each(|(old, &new)| *old = join(*old, new));
            }
        };
        if self.comm.size() == 1 {
            place(rows, values);
        } else {
            let (rows, values) = (
                self.send_to_holders(rows, rows, 1),
                self.send_to_holders(rows, values, width),
            );
            (rows.iter().zip(&values)).for_each(|(rows, values)| place(rows, values));
        }
        slab
    }
}
