//! The case file: its keys, their defaults, and the checks on them.

mod boundaries;
mod builtin;
mod geometry;
mod keys;
mod load;
mod mesh;
mod naming;
mod origin;
mod rewrite;
mod setup;
mod sweep;
mod turbulence;
mod validate;

pub use boundaries::BoundaryType;
pub use builtin::{BUILT_IN, built_in};
pub use keys::{Adapt, CaseKeys, FlowEquations};
pub use load::Case;
pub use mesh::airfoil;
pub use setup::Setup;
pub use sweep::Values;
