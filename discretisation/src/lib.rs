//! The discrete equations on one level: their residual, its derivative and its preconditioner.
//!
//! The kernels are generic over the dimension, the turbulence model, the number type and the
//! instruction set. All of that ends at [`Equations`], so no other crate compiles a kernel.

// Kernels index several short arrays by one counter, as their formulas do.
#![allow(clippy::needless_range_loop)]

mod agglomerates;
mod boundaries;
mod closure;
mod dual_mesh;
mod edges;
mod equations;
mod interior;
mod jacobian;
mod limit;
mod metrics;
mod normals;
mod pass;
mod periods;
mod preconditioner;
mod residual;
mod scale;
mod star;
mod stencil;
mod sums;
mod surroundings;
mod tangent;
mod transpose;
mod variant;

pub use boundaries::{Boundaries, Face, Pinned};
pub use dual_mesh::{DualMesh, Patch, Seam};
pub use equations::{Damping, Equations, Flow, Forcing, KernelBytes, PerEquation, PseudoTime};
pub use normals::Way;
pub use periods::Periods;
pub use tangent::exact_derivative;
pub use transpose::ByGeometry;
pub use variant::{equations, equations_with};
