//! What the user watches. A terminal gets a bar under the table, and a log file only the table.

use std::io::IsTerminal;

use edgewind_partition::{Level, World};
use log::info;

use super::{History, Row};
use crate::case::Setup;

const BAR_WIDTH: usize = 40;
const ERASE_LINE: &str = "\r\x1b[K";

pub struct Display {
    tolerance: f64,
    /// Of a time-accurate run.
    end: Option<f64>,
    has_bar: bool,
}

impl Display {
    pub fn new(setup: &Setup) -> Self {
        let last = History::last_column(setup).map_or(String::new(), |name| format!("{name:>11}"));
        info!("");
        info!(
            " step   residual          CL           CD           CM       CFL  linear  seconds{last}"
        );
        let is_capable = std::env::var("TERM").is_ok_and(|terminal| terminal != "dumb");
        Self {
            tolerance: setup.case.solver.tolerance,
            end: setup.case.time.map(|time| time.end),
            has_bar: std::io::stderr().is_terminal()
                && is_capable
                && log::log_enabled!(log::Level::Info),
        }
    }

    pub fn show(&self, row: &Row) {
        self.erase();
        let (forces, step) = (&row.coefficients, &row.step);
        let last = row
            .last
            .map_or(String::new(), |last| format!("{last:11.5}"));
        let note = match step.length {
            _ if step.linear_iterations == 0 => "",
            0.0 => "  rejected",
            1.0 => "",
            _ => "  shortened",
        };
        info!(
            "{:5}  {:9.2e}  {:10.7}  {:11.8}  {:11.8}  {:8.1e}  {:6}  {:7.2}{last}{note}",
            row.number,
            row.residual,
            forces.cl,
            forces.cd,
            forces.cm,
            step.cfl,
            step.linear_iterations,
            row.seconds
        );
        log::debug!("{step:.2?}");
        if self.has_bar {
            let (reached, wanted, unit) = match row.last.zip(self.end) {
                Some((time, end)) => (time, end, "in time"),
                None => (-row.residual.log10(), -self.tolerance.log10(), "orders"),
            };
            let done = ((reached / wanted).clamp(0.0, 1.0) * BAR_WIDTH as f64) as usize;
            let left = BAR_WIDTH - done;
            eprint!(
                "       {:█<done$}{:░<left$} {reached:.1} of {wanted:.0} {unit}",
                "", ""
            );
        }
    }

    pub fn erase(&self) {
        if self.has_bar {
            eprint!("{ERASE_LINE}");
        }
    }
}

impl Drop for Display {
    fn drop(&mut self) {
        self.erase();
    }
}

/// Collective.
pub fn log_hierarchy(levels: &[Level]) {
    let world = World::get();
    info!("");
    info!(
        "multigrid level    vertices  coarsening       lines  mean length  ranks  ghosts  balance"
    );
    let mut finer = None;
    for (index, level) in levels.iter().enumerate() {
        let counts = [
            level.owned(),
            level.line_starts.len() - 1,
            level.halo.ghosts(),
            level.owned().min(1),
        ];
        let [vertices, lines, ghosts, ranks] = world.sum(counts.map(|count| count as f64));
        let balance = world.max([level.owned() as f64])[0] * ranks / vertices;
        let coarsening = finer.map_or(String::new(), |finer: f64| {
            format!("{:.2}", finer / vertices)
        });
        info!(
            "{:15}  {vertices:10}  {coarsening:>10}  {lines:10}  {:11.1}  {ranks:5}  {:5.1}%  {balance:7.2}",
            index + 1,
            vertices / lines,
            100.0 * ghosts / vertices
        );
        finer = Some(vertices);
    }
    info!("");
}
