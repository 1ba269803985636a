//! The case file: its keys, their defaults, and the checks on them.

mod boundaries;
mod builtin;
mod keys;
mod load;
mod mesh;
mod origin;
mod problem;
mod rewrite;
mod sweep;
mod validate;

pub use builtin::BUILT_IN;
pub use keys::{Case, FlowEquations, Levels, Time, Up};
pub use load::{Loaded, built_in};
pub use mesh::{Setup, airfoil};
pub use sweep::Values;
