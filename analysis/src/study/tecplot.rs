//! A study's table in the layout of the Turbulence Modeling Resource.

use super::Study;
use crate::Coefficient;
use crate::run::Summary;

/// TMR's column names, in its order.
const COLUMNS: [(&str, Coefficient); 5] = [
    ("CL", Coefficient::Cl),
    ("CD", Coefficient::Cd),
    ("CMy", Coefficient::Cm),
    ("CDp", Coefficient::CdPressure),
    ("CDv", Coefficient::CdViscous),
];
/// So many of the columns have means in time.
const AVERAGED_COLUMNS: usize = 3;

impl Study {
    /// The Tecplot table. Levels that are not extrapolated from appear as comments.
    pub fn tecplot(&self) -> String {
        let levels = || self.levels.iter().map(Summary);
        let dimension = levels().map(Summary::dimension).max().unwrap_or(2);
        let spacing = if dimension == 3 {
            "h=(1/N)^(1/3)"
        } else {
            "h=sqrt(1/N)"
        };
        let columns = match levels().any(Summary::is_averaged) {
            true => &COLUMNS[..AVERAGED_COLUMNS],
            false => &COLUMNS[..],
        };
        let names: String = columns
            .iter()
            .map(|(name, _)| format!(" \"{name}\""))
            .collect();
        let zone = format!("Edgewind, {}", one_line(&self.title));
        let zone = zone
            .trim_end_matches([',', ' '])
            .replace('\\', "\\\\")
            .replace('"', "\\\"");
        let mut text = format!("VARIABLES = \"N\" \"{spacing}\"{names}\nZONE T=\"{zone}\"\n");
        for level in levels() {
            text += &row(level, dimension, columns).unwrap_or_else(|| {
                one_line(&format!(
                    "# {}: {}",
                    level.text("folder"),
                    level.text("status")
                ))
            });
            text.push('\n');
        }
        text
    }
}

fn row(level: Summary, dimension: usize, columns: &[(&str, Coefficient)]) -> Option<String> {
    let count = level.get("h").and(level.number("vertices"))?;
    let mut row = format!("{count:10} {:.9E}", count.powf(-1.0 / dimension as f64));
    for &(_, coefficient) in columns {
        row += &format!(" {:20.12E}", level.coefficient(coefficient)?);
    }
    Some(row)
}

fn one_line(text: &str) -> String {
    text.replace(char::is_control, " ")
}
