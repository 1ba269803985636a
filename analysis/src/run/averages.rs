//! The means, the fluctuations and the frequency of a time-accurate run.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::columns::Columns;
use super::history::HISTORY_FILE;
use super::signal::Signal;
use crate::error::{Error, Result};

/// A time that is a sum of steps may fall short of a round number by this fraction.
const TIME_ROUNDING: f64 = 1e-12;

/// Statistics of the coefficients. Times are in reference lengths travelled by the free stream.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Averages {
    /// The start of the interval that was averaged. If the lift oscillates, it holds whole periods.
    pub from: f64,
    pub to: f64,
    pub cl: f64,
    pub cd: f64,
    pub cm: f64,
    /// The root mean square of the difference from the mean.
    pub cl_rms: f64,
    pub cd_rms: f64,
    /// The frequency of the lift, if it has a regular and lasting oscillation.
    pub strouhal: Option<f64>,
}

/// Averages the history in `dir` from the time `from` on.
///
/// None if fewer than two rows lie at or after `from`. Last rows that are not finite, as a
/// diverged run may leave them, do not count.
pub fn time_averages(dir: &Path, from: f64) -> Result<Option<Averages>> {
    if from.is_nan() {
        return Err(Error::input("the start of the averages is not a number"));
    }
    let path = dir.join(HISTORY_FILE);
    let Some(history) = Columns::read(&path)? else {
        return Ok(None);
    };
    let [time, cl, cd, cm] = ["time", "cl", "cd", "cm"].map(|name| history.required(name));
    let columns @ [time, cl, cd, cm] = [time?, cl?, cd?, cm?];
    let is_finite = |row: usize| columns.iter().all(|column| column[row].is_finite());
    let end = (0..time.len())
        .rposition(is_finite)
        .map_or(0, |row| row + 1);
    let fault = |row: usize, cause| Error::file(&path, format!("line {}: {cause}", row + 2));
    if let Some(row) = (0..end).find(|&row| !is_finite(row)) {
        return Err(fault(row, "the time or a coefficient is not finite"));
    }
    if let Some(row) = (1..end).find(|&row| time[row] <= time[row - 1]) {
        return Err(fault(row, "the time does not increase"));
    }

    let start = time[..end].partition_point(|t| t + TIME_ROUNDING * t.abs() < from);
    if end - start < 2 {
        return Ok(None);
    }
    let [lift, drag, moment] = [cl, cd, cm].map(|values| Signal {
        time: &time[start..end],
        values: &values[start..end],
    });
    let oscillation = lift.oscillation();
    let interval = oscillation.map_or(lift.extent(), |found| found.whole_periods);
    Ok(Some(Averages {
        from: interval[0],
        to: interval[1],
        cl: lift.mean(interval),
        cd: drag.mean(interval),
        cm: moment.mean(interval),
        cl_rms: lift.rms(interval),
        cd_rms: drag.rms(interval),
        strouhal: oscillation.map(|found| found.period.recip()),
    }))
}
