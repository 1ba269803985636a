//! The plots of a sweep: polars, and curves against the Mach number.

use super::axis::Scale;
use super::case::rounded;
use super::html;
use super::plot::{Plot, Stroke};
use crate::run::Summary;
use crate::sheet::significant;
use crate::sweep::SAME_CONDITION;
use crate::sweep::text::value;

/// A column of the sweep's table, and its name on an axis.
type Abscissa = (&'static str, &'static str);
const ALPHA: Abscissa = ("alpha", "angle of attack, degrees");
const LIFT: Abscissa = ("cl", "lift coefficient");
const DRAG: Abscissa = ("cd", "drag coefficient");
const MACH: Abscissa = ("mach", "Mach number");

/// The points that share one condition, in the order of the other.
struct Curve<'a> {
    name: String,
    points: Vec<Summary<'a>>,
}

/// A condition that the sweep varies.
#[derive(Clone, Copy)]
enum Condition {
    Mach,
    /// The target lift if there is one, or else the angle.
    Incidence,
}

impl Condition {
    fn of(self, point: Summary) -> f64 {
        let value = match self {
            Self::Mach => point.number("mach"),
            Self::Incidence => point.number("target_cl").or(point.number("alpha")),
        };
        // Adding zero makes one value of 0 and -0.
        value.unwrap_or_default() + 0.0
    }

    fn name(self, point: Summary) -> String {
        let value = rounded(self.of(point));
        match (self, point.number("target_cl")) {
            (Self::Mach, _) => format!("Mach {value}"),
            (Self::Incidence, Some(_)) => format!("lift {value}"),
            (Self::Incidence, None) => format!("α = {value}°"),
        }
    }
}

pub(super) fn sections(points: &[Summary], aspect_ratio: Option<f64>) -> String {
    let polars = curves(points, Condition::Mach, Condition::Incidence);
    let rises = curves(points, Condition::Incidence, Condition::Mach);
    let [cl, cd, cm] = ["cl", "cd", "cm"].map(html::column_name);
    let profile_drag = match aspect_ratio {
        Some(ratio) => format!("{cd} − {cl}²/(π AR), AR = {}", significant(ratio, 4)),
        None => format!("{cd}, with no induced drag"),
    };
    let profile_drag = format!("Idealised profile drag {profile_drag}");
    let (lift, moment) = (format!("Lift {cl}"), format!("Pitching moment {cm}"));
    let mut figures = [
        figure(&polars, ALPHA, "cl", &lift),
        figure(&polars, DRAG, "cl", &format!("Polar: {cl} against {cd}")),
        figure(&polars, ALPHA, "cm", &moment),
        figure(&rises, MACH, "cd", &format!("Drag rise {cd}")),
        figure(&polars, LIFT, "cd_profile", &profile_drag),
    ]
    .concat();
    if polars.is_empty() {
        let has_target = |point: &Summary| point.number("target_cl").is_some();
        figures += &match points.iter().any(has_target) {
            true => figure(&rises, MACH, "alpha", "Angle of attack, degrees"),
            false => figure(&rises, MACH, "cl", &lift),
        };
        figures += &figure(&rises, MACH, "cm", &moment);
    }
    let mut body = html::group("figures", &figures);
    if !body.is_empty() && !points.iter().all(|point| point.is_success()) {
        body += &html::note(
            "A cross marks a point that did not converge. Points that diverged, failed or are \
             pending are not drawn. A curve breaks at any of these.",
        );
    }
    html::section("Curves", &body)
}

/// A diverged point's values mean nothing, and could squeeze all others into a corner.
fn is_drawn(point: Summary) -> bool {
    value(point, "cd").is_some() && point.text("status") != "diverged"
}

/// A curve for each value of `fixed`; none if no curve would have two points.
fn curves<'a>(points: &[Summary<'a>], fixed: Condition, varied: Condition) -> Vec<Curve<'a>> {
    let by = |condition: Condition| {
        move |a: &Summary, b: &Summary| condition.of(*a).total_cmp(&condition.of(*b))
    };
    let mut points = points.to_vec();
    points.sort_by(by(fixed));
    let curve = |points: &mut [Summary<'a>]| {
        points.sort_by(by(varied));
        Curve {
            name: fixed.name(points[0]),
            points: points.to_vec(),
        }
    };
    let curves: Vec<Curve> = points
        .chunk_by_mut(|a, b| fixed.of(*b) - fixed.of(*a) <= SAME_CONDITION)
        .map(curve)
        .collect();
    let has_extent = |curve: &Curve| {
        let drawn = curve.points.iter().filter(|point| is_drawn(**point));
        let mut places = drawn.map(|point| varied.of(*point));
        let first = places.next();
        places.any(|place| Some(place) != first)
    };
    match curves.iter().any(has_extent) {
        true => curves,
        false => Vec::new(),
    }
}

fn figure(curves: &[Curve], (x, x_label): Abscissa, y: &str, caption_html: &str) -> String {
    let mut plot = Plot::new(x_label, Scale::Linear).ordered();
    for Curve { name, points } in curves {
        // What is not a number lifts the pen.
        let coordinates = |is_success: bool| -> (Vec<f64>, Vec<f64>) {
            let place = |&point: &Summary| {
                let is_wanted = is_drawn(point) && point.is_success() == is_success;
                let place = value(point, x).zip(value(point, y)).filter(|_| is_wanted);
                place.unwrap_or((f64::NAN, f64::NAN))
            };
            points.iter().map(place).unzip()
        };
        for stroke in [Stroke::Line, Stroke::Dots, Stroke::Crosses] {
            let (x, y) = coordinates(stroke != Stroke::Crosses);
            plot.add(name, stroke, &x, &y);
        }
    }
    plot.figure(caption_html)
}
