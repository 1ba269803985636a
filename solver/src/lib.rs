//! A flow solver on a distributed mesh.
//!
//! A [`Solver`] writes no file, installs no handler and holds no global. Whatever should be shown
//! or saved while it works is an [`Observer`]. Functions that take a context, and all of a
//! solver's that do more than read a field, are collective.

// Short arrays are indexed by one counter, as their formulas are.
#![allow(clippy::needless_range_loop)]

mod adjoint;
mod drag_split;
mod error;
mod estimate;
mod forces;
mod kernels;
mod layer;
mod mesh;
mod nonlinear;
mod observer;
mod peak_stress;
mod problem;
mod settling;
mod solution;
mod solver;
mod steady;
mod trim;
mod tuning;
mod unsteady;
#[cfg(test)]
mod verification;

pub use adjoint::{Adjoint, Output};
pub use drag_split::DragSplit;
pub use edgewind_discretisation::Flow;
pub use error::Error;
pub use estimate::Estimate;
pub use forces::{Coefficients, WallPoint};
pub use kernels::Arithmetic;
pub use layer::BoundaryLayer;
pub use mesh::{
    DistributedMesh, Donor, Excerpt, MeshChunk, Periodicity, Piece, Trip, Warp, merge_in_tiles,
};
pub use nonlinear::Step;
pub use observer::{Ending, Observer, Status};
pub use problem::{Method, Problem, Reference, Time, Unknown};
pub use solution::{Clock, Past, Progress, Solution};
pub use solver::Solver;
pub use tuning::Tuning;
