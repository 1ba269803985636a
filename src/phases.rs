//! Where the main thread's time goes.

use std::cell::RefCell;
use std::time::Instant;

#[derive(Clone, Copy)]
pub enum Phase {
    Residual,
    /// Assembling and factorising the preconditioner.
    Jacobian,
    Multigrid,
    /// The product with the exact Jacobian.
    Derivative,
    Orthogonalisation,
}

#[derive(Clone, Copy, Default)]
pub struct Spent {
    pub seconds: f64,
    pub calls: usize,
}

/// Counts until it is dropped.
pub struct Timer(Phase, Instant);

thread_local!(static SPENT: RefCell<[Spent; Phase::NAMES.len()]> = RefCell::default());

impl Phase {
    pub const NAMES: [&str; 5] = [
        "residual",
        "jacobian",
        "multigrid",
        "derivative",
        "orthogonalisation",
    ];

    pub fn start(self) -> Timer {
        Timer(self, Instant::now())
    }

    /// What each phase has taken since the last call.
    pub fn take() -> [Spent; Self::NAMES.len()] {
        SPENT.take()
    }
}

impl Drop for Timer {
    fn drop(&mut self) {
        SPENT.with_borrow_mut(|spent| {
            spent[self.0 as usize].seconds += self.1.elapsed().as_secs_f64();
            spent[self.0 as usize].calls += 1;
        });
    }
}
