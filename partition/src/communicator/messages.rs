//! Arrays of any length, from rank to rank.

use std::time::Instant;

use bytemuck::Pod;

use super::{Communicator, Handle, Swap};

impl Handle {
    fn send<T: Pod>(&self, to: usize, values: &[T]) {
        self.call(|all| {
            all.send(to, bytemuck::bytes_of(&values.len()));
            all.send(to, bytemuck::cast_slice(values));
        });
    }

    fn receive<T: Pod>(&self, from: usize) -> Vec<T> {
        self.call(|all| {
            let mut length = 0_usize;
            all.receive(from, bytemuck::bytes_of_mut(&mut length));
            let mut values = bytemuck::zeroed_vec(length);
            all.receive(from, bytemuck::cast_slice_mut(&mut values));
            values
        })
    }
}

/// All of these are collective.
#[doc(hidden)]
impl Communicator {
    /// Gives every rank the root's `values`.
    pub fn broadcast<T: Pod>(&self, mut values: Vec<T>) -> Vec<T> {
        if let Some(peers) = self.peers() {
            peers.call(|all| {
                let mut length = values.len();
                all.broadcast(bytemuck::bytes_of_mut(&mut length));
                values.resize(length, T::zeroed());
                all.broadcast(bytemuck::cast_slice_mut(&mut values));
            });
        }
        values
    }

    /// Every rank's `values` in rank order on the root, and nothing elsewhere.
    pub fn gather<T: Pod>(&self, values: Vec<T>) -> Vec<T> {
        let gathered = self.funnel([values], |pieces| pieces.flatten().collect());
        gathered.unwrap_or_default()
    }

    /// Passes every rank's first array to `consume` on the root, in rank order, then every rank's
    /// second, and so on. The root holds one piece at a time, and may stop early.
    pub fn funnel<T: Pod, R>(
        &self,
        arrays: impl IntoIterator<Item = Vec<T>>,
        consume: impl FnOnce(&mut dyn Iterator<Item = Vec<T>>) -> R,
    ) -> Option<R> {
        let mut arrays = arrays.into_iter();
        let Some(peers) = self.peers() else {
            return Some(consume(&mut arrays));
        };
        if !self.is_root() {
            arrays.for_each(|array| peers.send(0, &array));
            return None;
        }
        let others = || (1..self.size).map(move |rank| peers.receive(rank));
        let mut pieces = arrays.flat_map(|own| std::iter::once(own).chain(others()));
        let result = consume(&mut pieces);
        pieces.for_each(drop);
        Some(result)
    }

    /// Gives each rank what the root makes for it. The root holds one piece at a time.
    pub fn scatter<T: Pod>(&self, mut piece: impl FnMut(usize) -> Vec<T>) -> Vec<T> {
        match self.peers() {
            Some(peers) if !self.is_root() => return peers.receive(0),
            Some(peers) => (1..self.size).for_each(|rank| peers.send(rank, &piece(rank))),
            None => {}
        }
        piece(0)
    }

    /// Sends each rank its list, and returns the list that each has sent here.
    pub fn all_to_all<T: Pod>(&self, mut lists: Vec<Vec<T>>) -> Vec<Vec<T>> {
        let Some(peers) = self.peers() else {
            return lists;
        };
        let lengths: Vec<u64> = lists.iter().map(|list| list.len() as u64).collect();
        let mut coming = lengths.clone();
        peers.call(|all| all.all_to_all(&lengths, &mut coming));
        let room = |&length: &u64| bytemuck::zeroed_vec(length as usize);
        let mut received: Vec<Vec<T>> = coming.iter().map(room).collect();
        received[self.rank] = std::mem::take(&mut lists[self.rank]);
        let send = lists
            .iter()
            .map(|list| bytemuck::cast_slice(list))
            .collect();
        let receive = received
            .iter_mut()
            .map(|list| bytemuck::cast_slice_mut(list))
            .collect();
        peers.call(|all| all.send_and_receive(send, receive));
        received
    }

    /// Sends each item to its rank. Returns those that come here, in the order of their senders.
    pub fn all_to_all_items<T: Pod>(&self, items: impl Iterator<Item = (usize, T)>) -> Vec<T> {
        let mut lists = vec![Vec::new(); self.size];
        items.for_each(|(rank, item)| lists[rank].push(item));
        self.all_to_all(lists).concat()
    }

    /// Passes a value from rank to rank, each of which makes its `change`. All get the last one's.
    pub fn relay<T: Pod>(&self, first: T, change: impl FnOnce(T) -> T) -> T {
        let Some(peers) = self.peers() else {
            return change(first);
        };
        let own = change(
            self.rank
                .checked_sub(1)
                .map_or(first, |from| peers.receive(from)[0]),
        );
        if self.rank + 1 < self.size {
            peers.send(self.rank + 1, &[own]);
        }
        self.all_gather(own)[self.size - 1]
    }

    /// Swaps items of `width` bytes with all `peers` at once, and does `work` while they travel.
    pub(crate) fn swap(
        &self,
        peers: &[Swap],
        width: usize,
        messages: [&mut [u8]; 2],
        work: &mut dyn FnMut(),
    ) {
        let Some(handle) = self.peers() else {
            return work();
        };
        let mut waiting = None;
        handle.transport().swap(peers, width, messages, &mut || {
            work();
            waiting = Some((handle.clock.start(), Instant::now()));
        });
        handle.count(|traffic| {
            traffic.exchanges += f64::from(!peers.is_empty());
            traffic.seconds_waited +=
                waiting.map_or(0.0, |(_, since)| since.elapsed().as_secs_f64());
            for peer in peers {
                traffic.messages += f64::from(peer.send > 0);
                traffic.bytes += (peer.send * width) as f64;
            }
        });
    }
}
