//! What was solved, and what it cost.

use serde_json::Value;

use super::html::{self, escape};
use crate::run::Summary;
use crate::sheet::{scientific, significant};

/// The flow's conditions on one line, with the range of those that differ between the runs.
pub(super) fn conditions(runs: &[Summary]) -> String {
    let range = |key: &str| {
        let values = || runs.iter().filter_map(|run| run.number(key)).map(rounded);
        let (low, high) = (values().reduce(f64::min)?, values().reduce(f64::max)?);
        Some(match low == high {
            true => low.to_string(),
            false => format!("{low} to {high}"),
        })
    };
    let solved = runs.iter().copied().find(|run| run.get("case").is_some());
    let reynolds = solved
        .filter(|run| run.text("case.flow.equations") != "euler")
        .and_then(|run| run.number("case.flow.reynolds"));
    let parts = [
        solved.map(model),
        range("mach").map(|mach| format!("Mach {mach}")),
        range("target_cl").map(|lift| format!("target lift {lift}")),
        range("alpha").map(|alpha| format!("α = {alpha}°")),
        reynolds.map(|re| {
            if re < 1e5 {
                format!("Re {re}")
            } else {
                format!("Re {re:e}")
            }
        }),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join(" · ")
}

/// A condition to four decimals, and never -0.
pub(super) fn rounded(value: f64) -> f64 {
    (value * 1e4).round() / 1e4 + 0.0
}

fn model(summary: Summary) -> String {
    let equations = match summary.text("case.flow.equations") {
        "rans" => format!(
            "RANS {}",
            summary.text("case.turbulence.model").to_uppercase()
        ),
        "euler" => "Euler".into(),
        other => other.into(),
    };
    format!("{}D {equations}", summary.dimension())
        .trim()
        .to_owned()
}

pub(super) fn sections(summary: Summary) -> String {
    let mut settings = Vec::new();
    for (key, value) in summary
        .get("case")
        .and_then(Value::as_object)
        .into_iter()
        .flatten()
    {
        flatten(key, value, &mut settings);
    }
    html::section("Computation", &facts(cost(summary))) + &html::section("Case", &facts(settings))
}

fn cost(summary: Summary) -> Vec<(String, String)> {
    let mut facts = Vec::new();
    for key in ["vertices", "steps", "linear_iterations", "ranks", "threads"] {
        facts.extend(
            summary
                .number(key)
                .map(|count| (key.replace('_', " "), count.to_string())),
        );
    }
    facts.extend(
        summary
            .number("residual")
            .map(|r| ("relative residual".into(), scientific(r))),
    );
    facts.extend(
        summary
            .number("time")
            .map(|time| ("flow time reached".into(), significant(time, 5))),
    );
    for phase in ["setup", "solve", "total"] {
        let seconds = summary.number(&format!("seconds.{phase}"));
        facts
            .extend(seconds.map(|s| (format!("{phase} time"), format!("{} s", significant(s, 3)))));
    }
    if let Some(by_rank) = summary.get("peak_memory_bytes").and_then(Value::as_array) {
        let megabytes = by_rank.iter().filter_map(Value::as_f64).sum::<f64>() / 1e6;
        facts.push((
            "peak memory, all ranks".into(),
            format!("{megabytes:.0} MB"),
        ));
    }
    facts
}

/// Lists the settings under the dotted keys that `--set` takes.
fn flatten(key: &str, value: &Value, settings: &mut Vec<(String, String)>) {
    match value {
        Value::Null => {}
        Value::Object(table) => {
            table
                .iter()
                .for_each(|(name, value)| flatten(&format!("{key}.{name}"), value, settings));
        }
        Value::Array(items) if items.iter().all(Value::is_object) => {
            (1..)
                .zip(items)
                .for_each(|(n, item)| flatten(&format!("{key}[{n}]"), item, settings));
        }
        Value::String(text) => settings.push((key.into(), text.clone())),
        // With spaces, a long list can wrap between its items.
        Value::Array(items) => {
            let items: Vec<String> = items.iter().map(Value::to_string).collect();
            settings.push((key.into(), format!("[{}]", items.join(", "))));
        }
        other => settings.push((key.into(), other.to_string())),
    }
}

fn facts(facts: Vec<(String, String)>) -> String {
    let fact = |(name, value): &(String, String)| {
        format!(
            "<dl><dt>{}</dt><dd>{}</dd></dl>",
            escape(name),
            escape(value)
        )
    };
    html::group("facts", &facts.iter().map(fact).collect::<String>())
}
