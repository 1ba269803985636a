//! The crate as its users see it, in one binary to save link time.

mod benchmarks;
mod folders;
mod methods;
mod published;
mod reports;
mod separation;
mod studies;
mod sweeps;
mod tables;
mod unsteady;

use edgewind_analysis::{ConvergeOptions, Convergence, converge};

#[track_caller]
fn assert_close(found: impl Into<Option<f64>>, expected: f64, tolerance: f64) {
    let found = found.into().expect("a value");
    assert!(
        (found - expected).abs() <= tolerance,
        "{found} is not {expected} ± {tolerance}"
    );
}

#[track_caller]
fn analyse(table: &str) -> Convergence {
    converge(table, &ConvergeOptions::default()).unwrap_or_else(|error| panic!("{error}\n{table}"))
}

fn halving() -> ConvergeOptions {
    ConvergeOptions {
        ratio: Some(2.0),
        ..Default::default()
    }
}
