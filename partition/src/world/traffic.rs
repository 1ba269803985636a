//! Counts what a rank sends, and how long it waits.

use std::cell::RefCell;
use std::time::Instant;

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

thread_local!(static TRAFFIC: RefCell<Traffic> = RefCell::default());

impl Traffic {
    /// What there has been since the last call.
    pub fn take() -> Self {
        TRAFFIC.take()
    }
}

pub(super) fn count(add: impl FnOnce(&mut Traffic)) {
    TRAFFIC.with_borrow_mut(add);
}

pub(super) fn waiting(call: impl FnOnce()) {
    let start = Instant::now();
    call();
    count(|traffic| traffic.seconds_waited += start.elapsed().as_secs_f64());
}
