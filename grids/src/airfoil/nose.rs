//! The shape of a section's nose.

use super::plane::{Point, cross, leftmost, length, unit};
use super::spline::Spline;

/// The nose is a corner if the surface turns this many times more there than at both neighbours
/// together, and by `CORNER_TURN` radians. A coarsely tabulated round nose turns at them too.
const CORNER_CONTRAST: f64 = 40.0;
const CORNER_TURN: f64 = 1.0;
/// A round nose that turns by more radians than this at one point is coarsely tabulated.
const COARSE_TURN: f64 = 0.3;
/// Each interval of such a section is cut into this many.
const SUBDIVISIONS: u32 = 8;
/// The mean line's direction is taken from the points this far behind the tip.
const AXIS_REACH: f64 = 0.1;
/// The middle of the nose is sought this far to either side of its foremost point.
const REACH: f64 = 0.05;
const SAMPLES: i32 = 500;

#[derive(Clone, Copy, Debug)]
pub struct Nose {
    /// The spline's parameter in the middle of the nose.
    pub middle: f64,
    pub radius: f64,
}

/// The curve through the clockwise points of a section, and its nose.
pub fn fit(points: &[Point]) -> (Spline, Nose) {
    let tip = leftmost(points).clamp(2, points.len() - 3);
    let turn = |k: usize| {
        ((points[k + 1] - points[k]) / (points[k] - points[k - 1]))
            .arg()
            .abs()
    };
    if turn(tip) > CORNER_TURN.max(CORNER_CONTRAST * (turn(tip - 1) + turn(tip + 1))) {
        let spline = Spline::through(points, Some(tip));
        let middle = spline.knot(tip);
        return (
            spline,
            Nose {
                middle,
                radius: 0.0,
            },
        );
    }
    let filled = match focus(points, tip) {
        Some(focus) if turn(tip) > COARSE_TURN => &fill_in(points, focus),
        _ => points,
    };
    let spline = Spline::through(filled, None);
    let nose = measure(&spline, spline.knot(leftmost(filled)));
    (spline, nose)
}

/// The focus of the parabola through the tip and its neighbours whose axis follows the mean line,
/// if it lies within their angle.
fn focus(points: &[Point], index: usize) -> Option<Point> {
    let tip = points[index];
    let is_behind = |point: &&Point| length(*point - tip) > AXIS_REACH;
    let lower = points[..index].iter().rfind(is_behind)?;
    let upper = points[index..].iter().find(is_behind)?;
    let axis = unit(unit(lower - tip) + unit(upper - tip));
    let [p, q] = [index - 1, index + 1].map(|k| (points[k] - tip) / axis);
    // The parabola is x = a y^2 + b y.
    let a = (p.re / p.im - q.re / q.im) / (p.im - q.im);
    let b = p.re / p.im - a * p.im;
    let focus = Point::new(1.0 - b * b, -2.0 * b) / (4.0 * a);
    (cross(p, focus) > 0.0 && cross(focus, q) > 0.0).then(|| tip + focus * axis)
}

/// Adds points between the given ones.
///
/// A spline through few points misses a round nose by up to 1e-3 chords. The square root about the
/// nose's focus opens it into a nearly straight line, which a spline follows closely.
fn fill_in(points: &[Point], focus: Point) -> Vec<Point> {
    let mut roots = vec![(points[0] - focus).sqrt()];
    for pair in points.windows(2) {
        roots.push(roots[roots.len() - 1] * ((pair[1] - focus) / (pair[0] - focus)).sqrt());
    }
    let spline = Spline::through(&roots, None);
    let mut filled = vec![points[0]];
    for (k, &next) in points[1..].iter().enumerate() {
        let step = (spline.knot(k + 1) - spline.knot(k)) / f64::from(SUBDIVISIONS);
        let root = |part| spline.at(spline.knot(k) + f64::from(part) * step);
        filled.extend((1..SUBDIVISIONS).map(|part| focus + root(part).powi(2)));
        filled.push(next);
    }
    filled
}

/// A round nose near the parameter `tip`.
///
/// Its middle and its curvature are means weighted by the square of the curvature, which rough
/// points disturb far less than they do its maximum.
fn measure(spline: &Spline, tip: f64) -> Nose {
    let step = REACH / f64::from(SAMPLES);
    let (mut weights, mut middle, mut curvatures) = (0.0, 0.0, 0.0);
    for k in -SAMPLES..=SAMPLES {
        let parameter = tip + f64::from(k) * step;
        let [before, here, after] = [-step, 0.0, step].map(|by| spline.at(parameter + by));
        let curvature = length(unit(after - here) - unit(here - before)) / step;
        let weight = curvature * curvature + f64::EPSILON;
        weights += weight;
        middle += weight * parameter;
        curvatures += weight * curvature;
    }
    Nose {
        middle: middle / weights,
        radius: weights / curvatures,
    }
}
