//! The ranks of a job, and what they tell each other.
//!
//! A communicator of one rank leaves MPI alone, which saves its start-up time. Any other may only
//! communicate from the thread that made it.

mod launch;
mod messages;
mod roll_call;
mod transport;
mod waiting;

use std::sync::{Arc, Mutex};

use bytemuck::Pod;

pub use launch::{launched_rank, launched_size};
pub use roll_call::RollCall;
pub use transport::{Reduction, Round, Swap, Transport};
pub use waiting::{Traffic, WaitClock};

/// The ranks that work on one solution: all of a job's, or one group of them.
///
/// A function that is called *collective* must be called by all of them, in the same order.
/// Clones are cheap, and refer to the same ranks.
#[derive(Clone)]
pub struct Communicator {
    rank: usize,
    size: usize,
    /// Absent for a single rank that no launcher started.
    handle: Option<Arc<Handle>>,
}

struct Handle {
    /// Only absent while it is dropped.
    transport: Option<Box<dyn Transport>>,
    traffic: Mutex<Traffic>,
    clock: WaitClock,
}

impl Handle {
    fn transport(&self) -> &dyn Transport {
        self.transport.as_deref().expect("it is not being dropped")
    }
}

impl Drop for Handle {
    fn drop(&mut self) {
        let _waiting = self.clock.start();
        self.transport = None;
    }
}

impl Communicator {
    /// This process alone. It needs no MPI, and may be used from any thread.
    pub fn single() -> Self {
        Self {
            rank: 0,
            size: 1,
            handle: None,
        }
    }

    /// The ranks that a `transport` connects.
    pub fn over(transport: Box<dyn Transport>) -> Self {
        Self::new(transport, WaitClock::default())
    }

    fn new(transport: Box<dyn Transport>, clock: WaitClock) -> Self {
        Self {
            rank: transport.rank(),
            size: transport.size(),
            handle: Some(Arc::new(Handle {
                transport: Some(transport),
                traffic: Mutex::default(),
                clock,
            })),
        }
    }

    /// Nothing for a single rank, which has nobody to talk to.
    fn peers(&self) -> Option<&Handle> {
        self.handle.as_deref().filter(|_| self.size > 1)
    }

    fn derive(&self, group: Option<u16>) -> Self {
        let part =
            |peers: &Handle| Self::new(peers.call(|all| all.split(group)), peers.clock.clone());
        self.peers().map_or_else(Self::single, part)
    }

    /// The ranks that give the same `group`, as a communicator of their own. Collective.
    pub fn split(&self, group: u16) -> Self {
        self.derive(Some(group))
    }

    /// The ranks that share this one's memory. Collective.
    #[doc(hidden)]
    pub fn split_by_node(&self) -> Self {
        self.derive(None)
    }

    /// This process's number, from zero.
    pub fn rank(&self) -> usize {
        self.rank
    }

    /// The number of ranks.
    pub fn size(&self) -> usize {
        self.size
    }

    /// Whether this is rank zero, which reads and writes files.
    pub fn is_root(&self) -> bool {
        self.rank == 0
    }
}

/// Reductions. All are collective.
#[doc(hidden)]
impl Communicator {
    pub fn sum<const N: usize>(&self, values: [f64; N]) -> [f64; N] {
        self.reduce(values, Reduction::Sum)
    }

    pub fn max<const N: usize>(&self, values: [f64; N]) -> [f64; N] {
        self.reduce(values, Reduction::Max)
    }

    /// Whether `condition` holds on any rank.
    pub fn any(&self, condition: bool) -> bool {
        self.max([f64::from(condition)])[0] > 0.0
    }

    /// The sum of the earlier ranks' counts.
    pub fn sum_before(&self, count: usize) -> usize {
        self.all_gather(count)[..self.rank].iter().sum()
    }

    pub fn wrapping_sum(&self, hash: u64) -> u64 {
        self.all_gather(hash).into_iter().fold(0, u64::wrapping_add)
    }

    /// The `value`, unless any rank lacks its own.
    pub fn all_have<T>(&self, value: Option<T>) -> Option<T> {
        let is_missing = self.any(value.is_none());
        value.filter(|_| !is_missing)
    }

    pub fn sum_into(&self, values: &[f64], sums: &mut [f64]) {
        self.reduce_into(values, sums, Reduction::Sum);
    }

    fn reduce<const N: usize>(&self, values: [f64; N], operation: Reduction) -> [f64; N] {
        let mut results = values;
        self.reduce_into(&values, &mut results, operation);
        results
    }

    fn reduce_into(&self, values: &[f64], results: &mut [f64], operation: Reduction) {
        let Some(peers) = self.peers() else {
            return results.copy_from_slice(values);
        };
        peers.count(|traffic| traffic.reductions += 1.0);
        peers.timed(|all| all.reduce(values, results, operation));
    }

    /// Every rank's `value`, in rank order.
    pub fn all_gather<T: Pod>(&self, value: T) -> Vec<T> {
        let mut values = vec![value; self.size];
        if let Some(peers) = self.peers() {
            let bytes = bytemuck::cast_slice_mut::<T, u8>(&mut values);
            peers.call(|all| all.all_gather(bytemuck::bytes_of(&value), bytes));
        }
        values
    }
}
