//! Edgewind, a RANS solver for aerodynamic drag on unstructured meshes.
//!
//! A [`Case`] says what to solve, in the keys of a case file. A [`Context`] has the ranks and the
//! threads to solve it with. A [`Simulation`] holds the mesh and the solution, and can be changed
//! and solved again. It writes no file and installs no handler. Its progress goes to the
//! [`log`] crate.
//!
//! ```
//! use edgewind::{Case, Communicator, Context, Simulation};
//!
//! let context = Context::new(Communicator::world()?, Some(1))?;
//! let case = Case::load("naca0012", &["mesh.level=7", "flow.alpha=2"])?;
//! let mut simulation = Simulation::new(&context, &case)?;
//! assert!(simulation.solve().status.is_success());
//! let before = simulation.forces();
//!
//! simulation.set(&["flow.alpha=4"])?;
//! let outcome = simulation.solve();
//! assert!(outcome.status.is_success() && outcome.warnings.is_empty());
//! assert!(simulation.forces().cl > before.cl);
//! # Ok::<(), edgewind::Error>(())
//! ```
//!
//! What is documented here stays compatible from release to release. Hidden items, and the crates
//! below this one, are internal.

#![warn(missing_docs)]

mod adaptation;
mod adjoints;
mod case;
mod collective;
#[doc(hidden)]
pub mod commands;
mod communicator;
mod context;
mod derivatives;
mod error;
mod job;
mod memory;
mod merging;
mod output;
#[doc(hidden)]
pub mod program;
mod runtime;
mod simulation;
mod warnings;

pub use case::Case;
pub use communicator::Communicator;
pub use context::Context;
pub use derivatives::Gradient;
pub use edgewind_solver::{Coefficients, Output, Status};
pub use error::Error;
#[doc(hidden)]
pub use simulation::Results;
pub use simulation::{Outcome, Report, Simulation};
pub use warnings::Warning;
