//! `history.csv`, which gets a row as each step ends.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use crate::case::Setup;
use crate::failure::{Failure, Result};
use crate::forces::Coefficients;
use crate::solver::Step;

pub struct Row<'a> {
    pub number: usize,
    pub seconds: f64,
    pub residual: f64,
    pub residuals: &'a [f64],
    pub coefficients: Coefficients,
    pub step: Step,
    /// The time, or else the angle of attack if the lift is fixed.
    pub last: Option<f64>,
}

pub struct History {
    path: PathBuf,
    file: BufWriter<File>,
}

impl History {
    /// The names of the equations, in the solver's order.
    pub fn equations(setup: &Setup) -> Vec<&'static str> {
        let momentum = &["momentum_x", "momentum_y", "momentum_z"][..setup.dimension];
        let turbulence = [&[][..], &["nu_tilde"], &["k", "omega"]][setup.turbulence_equations()];
        [&["mass"], momentum, &["energy"], turbulence].concat()
    }

    /// The name of [`Row::last`].
    pub fn last_column(setup: &Setup) -> Option<&'static str> {
        let time = setup.case.time.map(|_| "time");
        time.or(setup.case.flow.target_cl.map(|_| "alpha"))
    }

    /// Keeps the whole rows up to step `resumed`, and drops all if there is none.
    pub fn open(folder: &Path, setup: &Setup, resumed: Option<usize>) -> Result<Self> {
        let path = folder.join("history.csv");
        let residuals = Self::equations(setup).join(",residual_");
        let last = Self::last_column(setup).map_or(String::new(), |name| format!(",{name}"));
        let mut text = format!(
            "step,seconds,residual,residual_{residuals},cl,cd,cm,cfl,linear_iterations{last}\n"
        );
        let old = std::fs::read_to_string(&path).unwrap_or_default();
        if let Some(rows) = old.strip_prefix(&text) {
            let number = |row: &str| row.split(',').next()?.parse::<usize>().ok();
            let is_kept =
                |row: &&str| row.ends_with('\n') && number(row).is_some_and(|n| Some(n) <= resumed);
            text.extend(rows.split_inclusive('\n').filter(is_kept));
        }
        super::write_text(&path, &text)?;
        let file = File::options()
            .append(true)
            .open(&path)
            .map_err(Failure::writing(&path))?;
        Ok(Self {
            path,
            file: BufWriter::new(file),
        })
    }

    pub fn append(&mut self, row: &Row) -> Result<()> {
        let write = |file: &mut BufWriter<File>| -> io::Result<()> {
            write!(
                file,
                "{},{:.3},{:.6e}",
                row.number, row.seconds, row.residual
            )?;
            row.residuals
                .iter()
                .try_for_each(|residual| write!(file, ",{residual:.6e}"))?;
            let Coefficients { cl, cd, cm, .. } = row.coefficients;
            write!(
                file,
                ",{cl:?},{cd:?},{cm:?},{:.3e},{}",
                row.step.cfl, row.step.linear_iterations
            )?;
            row.last
                .iter()
                .try_for_each(|last| write!(file, ",{last:?}"))?;
            writeln!(file)?;
            file.flush()
        };
        write(&mut self.file).map_err(Failure::writing(&self.path))
    }
}
