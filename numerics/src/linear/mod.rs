//! Linear algebra in single precision. It sees no physics: a vertex has `F` coupled unknowns,
//! four or five, and `K` more that are coupled only to their own kind.

mod basis;
mod block;
mod gmres;
mod multigrid;
mod packed;
mod part;
mod redistribution;
mod smoother;
#[cfg(test)]
mod tests;

pub use basis::Basis;
pub use block::{Block, Vector};
pub use gmres::{Bordered, Gmres, Operator, Outcome};
pub use multigrid::{Multigrid, PostSmoothing};
pub use part::Part;
