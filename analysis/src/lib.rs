//! Grid-convergence analysis and HTML reports.
//!
//! The crate knows no solver. [`converge`] analyses a table of any code's results,
//! [`analyse_study`] the folders of a study's levels, and [`report`] turns the files of a run or a
//! study into one page, with the [`Pictures`] that were left there.
//!
//! [`analyse_sweep`] collects the points of a sweep, which [`report`] plots too, and
//! [`time_averages`] reduces the history of a time-accurate run.

mod benchmark;
mod converge;
mod convergence;
mod error;
mod pictures;
mod report;
mod run;
mod sheet;
mod study;
mod sweep;
mod table;

pub use benchmark::{Benchmark, BenchmarkResult, Coefficient, Verdict};
pub use converge::{
    ConvergeOptions, Convergence, Difference, GridDifference, ZoneConvergence, ZoneDifference,
    converge,
};
pub use convergence::{Behaviour, DESIGN_ORDER, GridValue, Quantity, WallConvergence, WallError};
pub use error::Error;
pub use pictures::{PICTURE_FILES, PictureKind, Pictures};
pub use report::report;
pub use run::{Averages, Separation, SeparationKind, csv_name, separation_points, time_averages};
pub use study::{Study, analyse_study};
pub use sweep::{Sweep, SweepPoint, analyse_sweep};
