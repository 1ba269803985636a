//! The averages and the history of a time-accurate run.

use super::axis::Scale;
use super::history::residuals;
use super::html::{self, symbol};
use super::plot::{Plot, Stroke};
use crate::Coefficient;
use crate::run::{History, Summary};
use crate::sheet::significant;

const TIME_LABEL: &str = "time, in reference lengths travelled";
/// The forces of the impulsive start would dwarf the rest, so one part in so many is left out.
const START_UP: usize = 20;

/// The headline of a run that has averages.
pub(super) fn cards(summary: Summary) -> String {
    let average = |key: &str| summary.number(&format!("averages.{key}"));
    let card = |coefficient: Coefficient| {
        let remark = match average(&format!("{}_rms", coefficient.key())) {
            Some(rms) => format!("rms fluctuation {}", significant(rms, 4)),
            None => "nose up is positive".into(),
        };
        let label = format!("{} <small>mean</small>", symbol(coefficient));
        html::card(&label, &significant(average(coefficient.key()), 6), &remark)
    };
    let mut cards = [Coefficient::Cl, Coefficient::Cd, Coefficient::Cm]
        .map(card)
        .concat();
    let strouhal = average("strouhal");
    let (remark, periods) = match strouhal {
        Some(frequency) => (
            format!("period {}", significant(frequency.recip(), 4)),
            ", over whole periods of the lift",
        ),
        None => ("no regular oscillation of the lift".into(), ""),
    };
    cards += &html::card("Strouhal number", &significant(strouhal, 4), &remark);
    let [from, to] = ["from", "to"].map(|end| significant(average(end), 5));
    html::group("cards", &cards)
        + &html::note(&format!(
            "The averages are from time {from} to {to}{periods}. \
             Fields, forces by boundary and wall plots show the last instant."
        ))
}

pub(super) fn figures(history: &History, summary: Summary) -> String {
    let time = history.column("time");
    let interval = summary
        .number("averages.from")
        .zip(summary.number("averages.to"));
    let forces = |start: usize, remark: &str| {
        let figure = |(coefficient, name): (Coefficient, &str)| {
            let values = history.column(coefficient.key());
            let mut plot = Plot::new(TIME_LABEL, Scale::Linear);
            let shown = values.get(start..).unwrap_or_default();
            plot.add(name, Stroke::Line, &time[start..], shown);
            if let (Some((from, to)), Some(mean)) = (interval, summary.coefficient(coefficient)) {
                plot.add("mean", Stroke::Dashed, &[from, to], &[mean; 2]);
            }
            plot.figure(&format!("{} {remark}", symbol(coefficient)))
        };
        [(Coefficient::Cl, "lift"), (Coefficient::Cd, "drag")]
            .map(figure)
            .concat()
    };
    let start = time.len() / START_UP;
    let mut figures = forces(start, "against time");
    let averaged = interval.and_then(|(from, _)| time.iter().position(|&t| t >= from));
    if let Some(first) = averaged.filter(|&first| first > 2 * start) {
        figures += &forces(first, "in the averaged interval");
    }
    figures +=
        &residuals(history, TIME_LABEL, time).figure("Relative residuals that each time step left");
    html::group("figures", &figures)
}
