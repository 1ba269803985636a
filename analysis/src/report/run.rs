//! The page of one run.

use std::path::Path;

use serde_json::{Map, Value};

use super::html::{self, Heading};
use super::{case, history, images, loading, sensitivity, unsteady, walls};
use crate::Coefficient;
use crate::error::Result;
use crate::run::{History, Summary, Warning, read_json};
use crate::sheet::{Sheet, significant};

/// The coefficients that only a 3D run has.
const LATERAL: [&str; 3] = ["cy", "c_roll", "c_yaw"];
/// Drag counts in a unit of the drag coefficient.
const COUNTS: f64 = 1e4;

pub(super) fn page(dir: &Path, summary: Summary) -> Result<String> {
    let status = summary.text("status");
    let [warnings, badge] = html::warnings(&Warning::gather([summary]));
    let heading = Heading {
        kind: "Run",
        title: summary.text("title"),
        conditions: case::conditions(&[summary]),
        badges_html: html::badge(status, status) + &badge,
        version: summary.text("version"),
    };
    let body = warnings + &cards(summary) + &caution(summary) + &evidence(dir, summary)?;
    Ok(html::document(&heading, &body))
}

/// The headline figures.
pub(super) fn cards(summary: Summary) -> String {
    if summary.is_averaged() {
        return unsteady::cards(summary);
    }
    let card = |coefficient: Coefficient| {
        let value = summary.number(coefficient.key());
        let remark = match coefficient {
            Coefficient::Cl => summary.number("target_cl").map(|cl| format!("target {cl}")),
            Coefficient::Cm => Some("nose up is positive".into()),
            _ => value.map(|drag| format!("{:.2} counts", COUNTS * drag)),
        };
        html::card(
            &html::symbol(coefficient),
            &significant(value, 6),
            &remark.unwrap_or_default(),
        )
    };
    let mut cards = html::group("cards", &Coefficient::ALL.map(card).concat());
    if summary.number("time").is_some() {
        cards += &html::note("The run has no averages. These are the values of its last instant.");
    }
    cards
}

/// What went wrong, and the run's own message.
fn caution(summary: Summary) -> String {
    let message = summary.text("message");
    let (goal, consequence) = match summary.number("time") {
        Some(_) => (
            "the end time",
            "The figures below are of an unfinished run.",
        ),
        None => (
            "the tolerance",
            "The figures below are not a converged solution.",
        ),
    };
    let cause = match summary.text("status") {
        "unconverged" if !message.is_empty() => Some("The run did not reach its goal.".into()),
        "unconverged" => Some(format!("A limit on steps or time came before {goal}.")),
        "diverged" => Some("The run diverged.".into()),
        "interrupted" => Some(format!("The run was interrupted before it reached {goal}.")),
        _ => None,
    };
    let mut html = cause.map_or(String::new(), |cause| {
        html::warning(&format!("{cause} {consequence}"))
    });
    if !message.is_empty() {
        html += &html::warning(message);
    }
    html
}

/// Everything below the headline, which a study shows for its finest level.
pub(super) fn evidence(dir: &Path, summary: Summary) -> Result<String> {
    let [in_time, iterative] = match History::read(dir)? {
        Some(rows) if rows.is_time_accurate() => [unsteady::figures(&rows, summary), String::new()],
        Some(rows) => [String::new(), history::figures(&rows, summary)],
        None => Default::default(),
    };
    Ok([
        images::figures(dir)?,
        html::section("Transition", &html::table(&transition(summary))),
        html::section("Discretisation error", &errors(dir, summary)?),
        html::section(
            "Derivatives",
            &(derivatives(dir)? + &sensitivity::figures(dir, summary.dimension())?),
        ),
        html::section("History in time", &in_time),
        html::section("Forces by boundary", &html::table(&forces(summary))),
        html::section("Far-field split of drag", &loading::drag_split(summary)),
        html::section("Span loading", &loading::span_loading(dir)?),
        walls::section(dir, summary.dimension())?,
        html::section("Iterative convergence", &iterative),
        case::sections(summary),
    ]
    .concat())
}

fn transition(summary: Summary) -> Sheet {
    let mut sheet = Sheet::new([
        "boundary layer",
        "laminar separation",
        "transition",
        "reattachment",
    ]);
    let layers = summary
        .get("transition")
        .and_then(Value::as_array)
        .into_iter()
        .flatten();
    for layer in layers.filter_map(Value::as_object).map(Summary) {
        let station = layer
            .number("station")
            .map_or(String::new(), |span| format!(" at {span:.4}"));
        let name = format!(
            "{}, {} side{station}",
            layer.text("boundary"),
            layer.text("side")
        );
        let place = |key| {
            layer
                .number(key)
                .map_or("none".into(), |x| format!("x = {x:.4}"))
        };
        sheet.push(
            &name,
            ["laminar_separation", "transition", "reattachment"].map(place),
        );
    }
    sheet
}

fn errors(dir: &Path, summary: Summary) -> Result<String> {
    let mut sheet = Sheet::new([
        "coefficient",
        "on this mesh",
        "estimated change",
        "on ever finer meshes",
    ]);
    for key in Coefficient::ALL.map(Coefficient::key) {
        if let Some((value, change)) = summary
            .number(key)
            .zip(summary.number(&format!("error_estimate.{key}")))
        {
            sheet.push(
                key,
                [
                    significant(value, 7),
                    format!("{change:+.2e}"),
                    significant(value + change, 7),
                ],
            );
        }
    }
    Ok(html::table(&sheet) + &html::group("figures", &images::error(dir)?))
}

fn derivatives(dir: &Path) -> Result<String> {
    let path = dir.join("gradient.json");
    if !path.is_file() {
        return Ok(String::new());
    }
    let gradient: Map<String, Value> = read_json(&path)?;
    let mut sheet = Sheet::new([
        "of",
        "by the angle, in degrees",
        "by the Mach number",
        "by the Reynolds number",
    ]);
    for key in Coefficient::ALL
        .map(Coefficient::key)
        .into_iter()
        .filter(|&key| gradient.contains_key(key))
    {
        let slope = |by: &str| Summary(&gradient).number(&format!("{key}.{by}"));
        sheet.push(
            key,
            ["alpha", "mach", "reynolds"].map(|by| significant(slope(by), 7)),
        );
    }
    let is_doubtful = !Summary(&gradient).is_success() && !sheet.rows.is_empty();
    let caution = is_doubtful
        .then(|| html::warning("An adjoint has not converged, so these are not to be trusted."));
    Ok(caution.unwrap_or_default() + &html::table(&sheet))
}

fn forces(summary: Summary) -> Sheet {
    let mut keys = Coefficient::ALL.map(Coefficient::key).to_vec();
    if summary.get("dimension").and_then(Value::as_u64) != Some(2) {
        keys.extend(LATERAL.into_iter().filter(|key| summary.get(key).is_some()));
    }
    let mut sheet = Sheet::new(std::iter::once(&"boundary").chain(&keys));
    let boundaries = summary
        .get("boundaries")
        .and_then(Value::as_object)
        .into_iter()
        .flatten();
    let parts = boundaries.filter_map(|(name, forces)| Some((name.as_str(), forces.as_object()?)));
    for (name, forces) in parts.chain([("total", summary.0)]) {
        sheet.push(
            name,
            keys.iter()
                .map(|key| significant(Summary(forces).number(key), 7)),
        );
    }
    sheet
}
