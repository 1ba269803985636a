//! How a rank waits. MPICH spins, which on a shared core holds up the rank that is waited for.

use std::cell::Cell;

use mpi::request::{Request, Scope};

use super::World;

thread_local!(static IS_CROWDED: Cell<bool> = const { Cell::new(false) });

impl World {
    /// Whether ranks give up their cores while they wait. All of the job's must agree.
    pub fn set_crowded(self, is_crowded: bool) {
        IS_CROWDED.set(is_crowded);
    }
}

/// The same on all ranks, since a blocking collective does not match an immediate one.
pub(super) fn is_crowded() -> bool {
    IS_CROWDED.get()
}

pub(super) fn finish<'a, D: ?Sized, S: Scope<'a>>(mut request: Request<'a, D, S>) {
    if !is_crowded() {
        request.wait();
        return;
    }
    while let Err(pending) = request.test() {
        request = pending;
        std::thread::yield_now();
    }
}
