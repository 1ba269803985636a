//! The smooth surface of a section, and the spread of grid points along it.

use super::plane::{Point, leftmost, length, unit};
use super::spline::Spline;
use crate::stretching::Line;

/// The nose is a corner if the surface turns this many times more there than at both neighbours
/// together, and by `CORNER_TURN` radians. A coarsely tabulated round nose turns at them too.
const CORNER_CONTRAST: f64 = 40.0;
const CORNER_TURN: f64 = 1.0;
/// The middle of the nose is sought this far to either side of its foremost point.
const NOSE_REACH: f64 = 0.05;
const NOSE_SAMPLES: i32 = 500;
/// The spacing at the nose as a part of its radius, and the bounds on it in chords.
const NOSE_RESOLUTION: f64 = 1.25e-3;
const NOSE_SPACINGS: [f64; 2] = [2e-6, 2.5e-5];

/// A section from the lower trailing edge round the nose to the upper one.
#[derive(Clone, Debug)]
pub struct Surface {
    spline: Spline,
    /// The parameter of the middle of the nose.
    nose: f64,
    nose_radius: f64,
}

impl Surface {
    pub fn through(points: &[Point]) -> Surface {
        let tip = leftmost(points).clamp(2, points.len() - 3);
        let turn = |k: usize| {
            ((points[k + 1] - points[k]) / (points[k] - points[k - 1]))
                .arg()
                .abs()
        };
        let is_corner =
            turn(tip) > CORNER_TURN.max(CORNER_CONTRAST * (turn(tip - 1) + turn(tip + 1)));
        let spline = Spline::through(points, is_corner.then_some(tip));
        let (nose, nose_radius) = match is_corner {
            true => (spline.knot(tip), 0.0),
            false => round_nose(&spline, spline.knot(tip)),
        };
        Surface {
            spline,
            nose,
            nose_radius,
        }
    }

    /// The lower and the upper corner of the trailing edge.
    pub fn corners(&self) -> [Point; 2] {
        [0.0, self.spline.length()].map(|end| self.spline.at(end))
    }

    pub fn is_sharp(&self) -> bool {
        let [lower, upper] = self.corners();
        lower == upper
    }

    /// The ends of `cells` cells on each side of the nose, with `edge_spacing` at the trailing edge.
    pub fn divide(&self, cells: usize, edge_spacing: f64) -> Vec<Point> {
        let first = (NOSE_RESOLUTION * self.nose_radius).clamp(NOSE_SPACINGS[0], NOSE_SPACINGS[1]);
        let side = |end: f64| {
            let run = end - self.nose;
            let arc = Line {
                length: run.abs(),
                cells,
                first,
            }
            .two_sided_to(edge_spacing);
            let inner =
                (1..cells).map(move |k| self.nose + arc(k as f64 / cells as f64).copysign(run));
            inner.chain([end])
        };
        let parameters = side(0.0)
            .rev()
            .chain([self.nose])
            .chain(side(self.spline.length()));
        parameters
            .map(|parameter| self.spline.at(parameter))
            .collect()
    }
}

/// The middle and the radius of a nose near the parameter `tip`.
///
/// Both are means weighted by the square of the curvature, which rough points disturb far less than
/// they do its maximum.
fn round_nose(spline: &Spline, tip: f64) -> (f64, f64) {
    let step = NOSE_REACH / f64::from(NOSE_SAMPLES);
    let (mut weights, mut middle, mut curvatures) = (0.0, 0.0, 0.0);
    for k in -NOSE_SAMPLES..=NOSE_SAMPLES {
        let parameter = tip + f64::from(k) * step;
        let [before, here, after] = [-step, 0.0, step].map(|by| spline.at(parameter + by));
        let curvature = length(unit(after - here) - unit(here - before)) / step;
        let weight = curvature * curvature + f64::EPSILON;
        weights += weight;
        middle += weight * parameter;
        curvatures += weight * curvature;
    }
    (middle / weights, weights / curvatures)
}
