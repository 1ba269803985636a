//! Edgewind, a RANS solver for aerodynamic drag. The program is the interface; see `docs/`.
//!
//! Data goes one way: case, geometry, residual, solver, forces, output.

// Kernels index several short arrays by one counter, as their formulas do.
#![allow(clippy::needless_range_loop)]

mod case;
mod commands;
mod failure;
mod forces;
mod geometry;
mod job;
mod linear;
mod memory;
mod number;
mod output;
mod phases;
mod physics;
mod residual;
mod runtime;
mod solver;
mod threads;
#[cfg(test)]
mod verification;

pub use commands::main;
pub use memory::HugePages;
