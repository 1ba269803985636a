//! Arrays of any length, from rank to rank.

use bytemuck::Pod;
use mpi::request::scope;
use mpi::traits::*;

use super::waiting::finish;
use super::{World, everyone, traffic};

/// MPI counts in 32 bits, so longer messages go in pieces of this many bytes.
const PIECE: usize = 1 << 30;

/// How many items go to and come from another rank.
pub(crate) struct Swap {
    pub(crate) rank: usize,
    pub(crate) send: usize,
    pub(crate) receive: usize,
}

impl World {
    /// Gives every rank the root's `values`.
    pub fn broadcast<T: Pod>(self, mut values: Vec<T>) -> Vec<T> {
        if self.size > 1 {
            let all = everyone();
            let source = all.process_at_rank(0);
            let mut length = values.len() as u64;
            source.broadcast_into(&mut length);
            values.resize(length as usize, T::zeroed());
            for piece in bytemuck::cast_slice_mut::<T, u8>(&mut values).chunks_mut(PIECE) {
                source.broadcast_into(piece);
            }
        }
        values
    }

    fn send<T: Pod>(self, to: usize, values: &[T]) {
        let all = everyone();
        let target = all.process_at_rank(to as i32);
        // Waiting for the receiver keeps many small messages from piling up there.
        target.synchronous_send(&(values.len() as u64));
        for piece in bytemuck::cast_slice::<T, u8>(values).chunks(PIECE) {
            target.send(piece);
        }
    }

    fn receive<T: Pod>(self, from: usize) -> Vec<T> {
        let all = everyone();
        let source = all.process_at_rank(from as i32);
        let mut values = bytemuck::zeroed_vec(source.receive::<u64>().0 as usize);
        for piece in bytemuck::cast_slice_mut::<T, u8>(&mut values).chunks_mut(PIECE) {
            source.receive_into(piece);
        }
        values
    }

    /// Every rank's `values` in rank order on the root, and nothing elsewhere.
    pub fn gather<T: Pod>(self, values: Vec<T>) -> Vec<T> {
        let gathered = self.funnel([values], |pieces| pieces.flatten().collect());
        gathered.unwrap_or_default()
    }

    /// Passes every rank's first array to `consume` on the root, in rank order, then every rank's
    /// second, and so on. The root holds one piece at a time, and may stop early.
    pub fn funnel<T: Pod, R>(
        self,
        arrays: impl IntoIterator<Item = Vec<T>>,
        consume: impl FnOnce(&mut dyn Iterator<Item = Vec<T>>) -> R,
    ) -> Option<R> {
        let arrays = arrays.into_iter();
        if !self.is_root() {
            arrays.for_each(|array| self.send(0, &array));
            return None;
        }
        let others = || (1..self.size).map(move |rank| self.receive(rank));
        let mut pieces = arrays.flat_map(|own| std::iter::once(own).chain(others()));
        let result = consume(&mut pieces);
        pieces.for_each(drop);
        Some(result)
    }

    /// Gives each rank what the root makes for it. The root holds one share at a time.
    pub fn scatter<T: Pod>(self, mut share: impl FnMut(usize) -> Vec<T>) -> Vec<T> {
        if !self.is_root() {
            return self.receive(0);
        }
        (1..self.size).for_each(|rank| self.send(rank, &share(rank)));
        share(0)
    }

    /// Sends each rank its list, and returns the list that each has sent here.
    pub fn deal<T: Pod>(self, mut lists: Vec<Vec<T>>) -> Vec<Vec<T>> {
        if self.size == 1 {
            return lists;
        }
        let all = everyone();
        let lengths: Vec<u64> = lists.iter().map(|list| list.len() as u64).collect();
        let mut coming = lengths.clone();
        all.all_to_all_into(&lengths[..], &mut coming[..]);
        let room = |&length: &u64| bytemuck::zeroed_vec(length as usize);
        let mut received: Vec<Vec<T>> = coming.iter().map(room).collect();
        received[self.rank] = std::mem::take(&mut lists[self.rank]);
        let others = || (0..self.size).filter(|&rank| rank != self.rank);
        scope(|scope| {
            let mut sending = Vec::new();
            for rank in others() {
                let pieces = bytemuck::cast_slice::<T, u8>(&lists[rank]).chunks(PIECE);
                let peer = all.process_at_rank(rank as i32);
                sending.extend(pieces.map(|piece| peer.immediate_send(scope, piece)));
            }
            for rank in others() {
                let bytes = bytemuck::cast_slice_mut::<T, u8>(&mut received[rank]);
                for piece in bytes.chunks_mut(PIECE) {
                    all.process_at_rank(rank as i32).receive_into(piece);
                }
            }
            sending.into_iter().for_each(|request| _ = request.wait());
        });
        received
    }

    /// Swaps items of `width` bytes with all `peers` at once, and does `work` while they travel.
    pub(crate) fn swap(
        self,
        peers: &[Swap],
        width: usize,
        [send, receive]: [&mut [u8]; 2],
        work: &mut dyn FnMut(),
    ) {
        // The recursion keeps the requests on the stack.
        fn post(
            peers: &[Swap],
            width: usize,
            [send, receive]: [&mut [u8]; 2],
            work: &mut dyn FnMut(),
        ) {
            let Some((peer, others)) = peers.split_first() else {
                return work();
            };
            let (send, later_send) = send.split_at_mut(peer.send * width);
            let (receive, later_receive) = receive.split_at_mut(peer.receive * width);
            traffic::count(|traffic| {
                traffic.messages += f64::from(!send.is_empty());
                traffic.bytes += send.len() as f64;
            });
            let all = everyone();
            let process = all.process_at_rank(peer.rank as i32);
            scope(|scope| {
                let receiving =
                    (peer.receive > 0).then(|| process.immediate_receive_into(scope, receive));
                let sending = (peer.send > 0).then(|| process.immediate_send(scope, &*send));
                post(others, width, [later_send, later_receive], work);
                traffic::waiting(|| {
                    receiving.into_iter().for_each(finish);
                    sending.into_iter().for_each(finish);
                });
            });
        }
        traffic::count(|traffic| traffic.exchanges += f64::from(!peers.is_empty()));
        post(peers, width, [send, receive], work);
    }
}
