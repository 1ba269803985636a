//! Pointwise physics: pure functions that see no mesh, no MPI and no case.
//!
//! The free stream's density and speed of sound are one, and so is its temperature, which is the
//! square of the speed of sound. Lengths are the mesh's. `D` is the dimension and `K` the number
//! of turbulence equations.

mod boundary;
mod central;
mod edge;
mod face;
mod first_order;
mod inviscid;
mod limiter;
mod model;
mod state;
mod turbulence;
mod upwind;
mod viscous;
mod waves;
mod wind;

pub use boundary::{Condition, point_vortex, seam_residual};
pub use edge::{Side, Stencil};
pub use face::Edge;
pub use first_order::FirstOrder;
pub use limiter::{Limiter, Spread};
pub use model::{FluxScheme, Model};
pub use state::{FREE_PRESSURE, Flux, GAMMA, State};
pub use turbulence::{Form, NU_TILDE_UNIT, Place, Turbulence, TurbulenceModel, rotation_function};
pub use upwind::Reach;
pub use viscous::Transport;
pub use wind::{Axes, Wind};
