//! `history.csv`, and the iterative error that it reveals.

use std::path::Path;

use super::columns::Columns;
use crate::Coefficient;
use crate::convergence::finite;
use crate::error::Result;

pub(super) const HISTORY_FILE: &str = "history.csv";
/// The iterative error is judged over the last fall of the residual by this factor.
const DECADE: f64 = 10.0;

pub(crate) struct History(Columns);

impl History {
    pub fn read(dir: &Path) -> Result<Option<Self>> {
        let Some(columns) = Columns::read(&dir.join(HISTORY_FILE))? else {
            return Ok(None);
        };
        columns.required("step")?;
        columns.required("residual")?;
        Ok(Some(Self(columns)))
    }

    /// The column's values; none if there is no such column.
    pub fn column(&self, name: &str) -> &[f64] {
        self.0.optional(name).unwrap_or_default()
    }

    pub fn is_time_accurate(&self) -> bool {
        self.0.optional("time").is_some()
    }

    /// Each equation's name and residuals.
    pub fn residuals(&self) -> impl Iterator<Item = (&str, &[f64])> {
        let columns = self.0.numbers.iter();
        columns.filter_map(|(name, values)| Some((name.strip_prefix("residual_")?, &values[..])))
    }

    /// How far the coefficient moved while the residual fell by its last factor of ten.
    ///
    /// If the error is proportional to the residual, that is nine times the error that is left.
    /// A Newton step can gain many decades at once; the movement is then scaled back to one.
    pub fn iterative_error(&self, coefficient: Coefficient) -> Option<f64> {
        // What moves from one time step to the next is the flow, not an error.
        if self.is_time_accurate() {
            return None;
        }
        // The parts of the drag have no history of their own.
        let is_drag = matches!(
            coefficient,
            Coefficient::CdPressure | Coefficient::CdViscous
        );
        let values = self.column(if is_drag { "cd" } else { coefficient.key() });
        let (last_value, earlier) = values.split_last()?;
        let (last_residual, residuals) = self.column("residual").split_last()?;
        let start = residuals
            .iter()
            .rposition(|&residual| residual >= DECADE * last_residual);
        let scale = start.map_or(1.0, |start| DECADE * last_residual / residuals[start]);
        let movements = earlier[start.unwrap_or(0)..]
            .iter()
            .map(|value| (value - last_value).abs());
        finite(scale * movements.reduce(f64::max)?)
    }
}
