//! How a rank waits for the others, and what it counts meanwhile.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;

use rustix::time::{ClockId, clock_gettime};

use super::{Communicator, Handle, Transport};

/// The halo exchanges, relocations and reductions of one rank.
#[derive(Clone, Copy, Debug, Default)]
pub struct Traffic {
    /// Each has a message for every neighbour.
    pub exchanges: f64,
    pub messages: f64,
    pub bytes: f64,
    pub reductions: f64,
    pub seconds_waited: f64,
}

/// Lets another thread see whether a rank is stuck in one call to MPI. It ticks when a call
/// starts and when it ends.
#[derive(Clone, Default)]
pub struct WaitClock(Arc<Counters>);

#[derive(Default)]
struct Counters {
    ticks: AtomicU64,
    /// The processor time of the calls, most of which goes on polling.
    nanoseconds: AtomicU64,
}

/// With the thread's processor time at its start.
pub(super) struct Waiting<'a>(&'a Counters, u64);

fn nanoseconds(clock: ClockId) -> u64 {
    let time = clock_gettime(clock);
    time.tv_sec as u64 * 1_000_000_000 + time.tv_nsec as u64
}

impl WaitClock {
    pub(super) fn start(&self) -> Waiting<'_> {
        self.0.ticks.fetch_add(1, Ordering::Relaxed);
        Waiting(&self.0, nanoseconds(ClockId::ThreadCPUTime))
    }

    /// A number for the call that the rank is waiting in, if it is in one.
    pub fn current_wait(&self) -> Option<u64> {
        Some(self.0.ticks.load(Ordering::Relaxed)).filter(|ticks| ticks % 2 == 1)
    }
}

impl Drop for Waiting<'_> {
    fn drop(&mut self) {
        let spent = nanoseconds(ClockId::ThreadCPUTime) - self.1;
        self.0.nanoseconds.fetch_add(spent, Ordering::Relaxed);
        self.0.ticks.fetch_add(1, Ordering::Relaxed);
    }
}

impl Handle {
    /// Makes a call that may wait for other ranks.
    pub(super) fn call<T>(&self, call: impl FnOnce(&dyn Transport) -> T) -> T {
        let _waiting = self.clock.start();
        call(self.transport())
    }

    /// The same, and counts its time.
    pub(super) fn timed(&self, call: impl FnOnce(&dyn Transport)) {
        let start = Instant::now();
        self.call(call);
        self.count(|traffic| traffic.seconds_waited += start.elapsed().as_secs_f64());
    }

    pub(super) fn count<T>(&self, change: impl FnOnce(&mut Traffic) -> T) -> T {
        change(&mut self.traffic.lock().expect("counting does not panic"))
    }
}

#[doc(hidden)]
impl Communicator {
    /// What there has been since the last call.
    pub fn take_traffic(&self) -> Traffic {
        (self.peers()).map_or_else(Traffic::default, |peers| peers.count(std::mem::take))
    }

    /// The calling thread's processor time so far, less that in calls to MPI.
    pub fn busy_seconds(&self) -> f64 {
        let in_calls =
            (self.peers()).map_or(0, |peers| peers.clock.0.nanoseconds.load(Ordering::Relaxed));
        1e-9 * nanoseconds(ClockId::ThreadCPUTime).saturating_sub(in_calls) as f64
    }

    /// It covers the communicators that are split from this one too.
    pub fn wait_clock(&self) -> Option<WaitClock> {
        self.peers().map(|peers| peers.clock.clone())
    }
}
