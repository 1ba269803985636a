//! How memory is taken, and whether there is enough.

mod allocator;
mod room;

pub use allocator::HugePages;
pub use room::{Room, peak_memory};
