//! The `[sweep]` table.

use serde::{Deserialize, Serialize};

use super::Loaded;
use crate::failure::Result;

const MOST_POINTS: usize = 10_000;

#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct Sweep {
    pub mach: Option<Values>,
    pub alpha: Option<Values>,
    pub cl: Option<Values>,
    pub groups: Option<usize>,
}

#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(
    untagged,
    deny_unknown_fields,
    expecting = "must be a list such as [0, 2, 4], or a range such as { from = 0, to = 4, step = 2 }"
)]
pub enum Values {
    One(f64),
    List(Vec<f64>),
    Range { from: f64, to: f64, step: f64 },
}

impl Values {
    /// A range that would be too long is cut short, though not so short as to be valid.
    pub fn list(&self) -> Vec<f64> {
        match *self {
            Self::One(value) => vec![value],
            Self::List(ref values) => values.clone(),
            Self::Range { from, to, step } => {
                let count = ((to - from) / step + 1.0 + 1e-9) as usize;
                // Rounded, so that three steps of 0.1 make 0.3.
                let value = |k: usize| ((from + k as f64 * step) * 1e10).round() / 1e10;
                (0..count.min(MOST_POINTS + 1)).map(value).collect()
            }
        }
    }
}

impl Loaded {
    pub(super) fn validate_sweep(&self, sweep: &Sweep) -> Result<()> {
        let has_one = sweep.alpha.is_none() || sweep.cl.is_none();
        self.require(has_one, &["sweep", "cl"], "give either `alpha` or `cl`")?;
        self.require(
            sweep.groups != Some(0),
            &["sweep", "groups"],
            "must be at least 1",
        )?;
        let mut points = 1;
        for (name, values, range) in [
            ("mach", &sweep.mach, super::validate::MACH),
            ("alpha", &sweep.alpha, super::validate::ALPHA),
            ("cl", &sweep.cl, super::validate::LIFT),
        ] {
            let (key, Some(mut values)) = (["sweep", name], values.as_ref().map(Values::list))
            else {
                continue;
            };
            points *= values.len();
            self.require(
                points > 0,
                &key,
                "is empty. A range's step must lead from `from` to `to`",
            )?;
            self.require(
                points <= MOST_POINTS,
                &key,
                &format!("makes more than {MOST_POINTS} points"),
            )?;
            (values.iter()).try_for_each(|&value| self.within(&key, value, range.clone()))?;
            values.sort_by(f64::total_cmp);
            let is_distinct = values.windows(2).all(|pair| pair[0] < pair[1]);
            self.require(is_distinct, &key, "has a value twice. Remove one")?;
        }
        Ok(())
    }
}
