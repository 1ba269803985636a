//! Pointwise physics: pure functions that see no mesh, no MPI and no case.
//!
//! The free stream's density and speed of sound are one, and so is its temperature, which is the
//! square of the speed of sound. Lengths are the mesh's. `D` is the dimension and `K` the number
//! of turbulence equations.

// Kernels index several short arrays by one counter, as their formulas do.
#![allow(clippy::needless_range_loop)]

pub mod boundary;
mod central;
mod edge;
mod face;
mod first_order;
mod free_stream;
mod integral_layer;
mod inviscid;
mod limiter;
mod roe_matrix;
mod scheme;
mod state;
pub mod turbulence;
mod upwind;
mod viscous;

pub use edge::{Physics, Side, Stencil, flux_of_moments};
pub use face::Edge;
pub use first_order::{FirstOrder, shock_damping};
pub use free_stream::{Axes, FreeStream, Wind};
pub use integral_layer::{IntegralLayer, Station};
pub use inviscid::flux_euler;
pub use limiter::{Limiter, Spread};
pub use scheme::{FluxScheme, Gradients, Scheme};
pub use state::{FREE_PRESSURE, Flux, GAMMA, MAX_TURBULENCE, MAX_UNKNOWNS, State};
pub use upwind::MusclOffsets;
pub use viscous::Transport;
