//! Plots of the iterative convergence.

use super::axis::Scale;
use super::html::{self, symbol};
use super::plot::{Plot, Stroke};
use crate::Coefficient;
use crate::run::{History, Summary};

pub(super) fn figures(history: &History, summary: Summary) -> String {
    let steps = history.column("step");
    let mut residuals = residuals(history, "step", steps);
    if let (Some(tolerance), [first, .., last]) = (summary.number("case.solver.tolerance"), steps) {
        residuals.add(
            "tolerance",
            Stroke::Dashed,
            &[*first, *last],
            &[tolerance; 2],
        );
    }

    let mut settling = Plot::new("step", Scale::Logarithmic);
    let mut values = String::new();
    for coefficient in [Coefficient::Cl, Coefficient::Cd, Coefficient::Cm] {
        let column = history.column(coefficient.key());
        let Some(last) = column.last() else { continue };
        let distances: Vec<f64> = column.iter().map(|value| value - last).collect();
        settling.add(coefficient.key(), Stroke::Line, steps, &distances);
        if coefficient != Coefficient::Cm {
            // The first steps' swings would dwarf the rest.
            let start = steps.len() / 10;
            let mut plot = Plot::new("step", Scale::Linear);
            plot.add("", Stroke::Line, &steps[start..], &column[start..]);
            values += &plot.figure(&symbol(coefficient));
        }
    }
    let mut angle = Plot::new("step", Scale::Linear);
    angle.add("", Stroke::Line, steps, history.column("alpha"));
    values += &angle.figure("Angle of attack, degrees");
    let figures = residuals.figure("Relative residuals")
        + &settling.figure("Distance of the coefficients from their last values")
        + &values;
    html::group("figures", &figures)
}

/// The residual of all equations and of each, against `x`.
pub(super) fn residuals(history: &History, x_label: &str, x: &[f64]) -> Plot {
    let mut plot = Plot::new(x_label, Scale::Logarithmic);
    plot.add("all", Stroke::Line, x, history.column("residual"));
    for (equation, values) in history.residuals() {
        plot.add(&equation.replace('_', " "), Stroke::Line, x, values);
    }
    plot
}
