//! `summary.json`, kept whole so that keys unknown here survive a copy.

use std::path::Path;

use serde::de::DeserializeOwned;
use serde_json::{Map, Value};

use crate::Coefficient;
use crate::error::{Error, Result};

pub(crate) fn read_json<T: DeserializeOwned>(path: &Path) -> Result<T> {
    let bytes = std::fs::read(path).map_err(|error| Error::file(path, error))?;
    serde_json::from_slice(&bytes).map_err(|error| Error::file(path, error))
}

/// Look-ups in a summary. A value that is absent or `null` gives `None` or no text.
#[derive(Clone, Copy)]
pub(crate) struct Summary<'a>(pub &'a Map<String, Value>);

impl<'a> Summary<'a> {
    /// Follows a path such as `case.flow.mach`.
    pub fn get(self, path: &str) -> Option<&'a Value> {
        let mut keys = path.split('.');
        let top = self.0.get(keys.next()?)?;
        keys.try_fold(top, |value, key| value.get(key))
    }

    pub fn number(self, path: &str) -> Option<f64> {
        self.get(path)?.as_f64()
    }

    pub fn text(self, path: &str) -> &'a str {
        self.get(path).and_then(Value::as_str).unwrap_or_default()
    }

    /// Whether a steady run converged, or a time-accurate one reached its end.
    pub fn is_success(self) -> bool {
        matches!(self.text("status"), "converged" | "completed")
    }

    pub fn is_averaged(self) -> bool {
        self.get("averages").is_some_and(Value::is_object)
    }

    /// The run's result: the mean in time if it has averages, which the parts of the drag lack.
    pub fn coefficient(self, coefficient: Coefficient) -> Option<f64> {
        match self.is_averaged() {
            true => self.get("averages")?.get(coefficient.key())?.as_f64(),
            false => self.number(coefficient.key()),
        }
    }

    pub fn dimension(self) -> usize {
        if self.number("dimension") == Some(3.0) {
            3
        } else {
            2
        }
    }
}
