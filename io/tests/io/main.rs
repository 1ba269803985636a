//! The crate as its users see it, in one binary to keep the build short.

mod cgns;
mod checkpoint;
mod checks;
mod formats;
mod names;
mod plot3d;
mod properties;
mod public_grids;
mod shares;
mod support;
mod text;
mod transforms;
