//! Graphs, implicit lines, agglomeration, METIS partitions and halo exchange. No physics.
//!
//! A rank numbers its vertices block by block (a block is one thread's share), line by line in
//! sweep order, and along each line. Lines and blocks are therefore index ranges.

mod agglomerate;
mod bisection;
mod communicator;
mod decompose;
mod error;
mod graph;
mod halo;
mod hierarchy;
mod layout;
mod level;
mod lines;
mod links;
mod relocation;
mod slab_graph;
mod slabs;

pub use bisection::Bisection;
pub use communicator::{
    Communicator, Reduction, RollCall, Round, Swap, Traffic, Transport, WaitClock, launched_rank,
    launched_size,
};
pub use decompose::LineGraph;
pub use error::Error;
pub use graph::Graph;
pub use halo::Halo;
pub use hierarchy::hierarchy;
pub use layout::Layout;
pub use level::Level;
pub use links::Links;
pub use relocation::{Relocation, Route};
pub use slab_graph::SlabGraph;
pub use slabs::Slabs;
