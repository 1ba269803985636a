//! How memory is taken, and whether there is enough.

mod allocator;
mod discard;
mod room;

pub use allocator::HugePages;
pub use discard::discard;
pub use room::{Room, peak_memory};

/// A multiple of any usual page size.
const HUGE_PAGE: usize = 2 << 20;
