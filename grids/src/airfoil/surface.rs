//! The smooth surface of a section, and the spread of grid points along it.

use super::nose::{self, Nose};
use super::plane::Point;
use super::spline::Spline;
use crate::stretching::{Line, invert};

/// The spacing at the nose as a part of its radius, and the bounds on it in chords.
const NOSE_RESOLUTION: f64 = 1.25e-3;
const NOSE_SPACINGS: [f64; 2] = [2e-6, 2.5e-5];

/// A section from the lower trailing edge round the nose to the upper one.
#[derive(Clone, Debug)]
pub struct Surface {
    spline: Spline,
    nose: Nose,
    /// So many more cells are spread evenly along each side.
    pub even_cells: usize,
}

impl Surface {
    pub fn through(points: &[Point]) -> Surface {
        let (spline, nose) = nose::fit(points);
        Surface {
            spline,
            nose,
            even_cells: 0,
        }
    }

    /// The lower and the upper corner of the trailing edge.
    pub fn corners(&self) -> [Point; 2] {
        [0.0, self.spline.length()].map(|end| self.spline.at(end))
    }

    pub fn has_sharp_nose(&self) -> bool {
        self.nose.radius == 0.0
    }

    pub fn is_sharp(&self) -> bool {
        let [lower, upper] = self.corners();
        lower == upper
    }

    /// The ends of `cells` cells on each side of the nose, with `edge_spacing` at the trailing edge, and
    /// of the even ones among them.
    pub fn divide(&self, cells: usize, edge_spacing: f64) -> Vec<Point> {
        let Nose { middle, radius } = self.nose;
        let first = (NOSE_RESOLUTION * radius).clamp(NOSE_SPACINGS[0], NOSE_SPACINGS[1]);
        let side = |end: f64| {
            let run = end - middle;
            let arc = Line {
                length: run.abs(),
                cells,
                first,
            }
            .two_sided_to(edge_spacing);
            let index =
                move |u: f64| cells as f64 * u + self.even_cells as f64 * arc(u) / run.abs();
            let fraction = move |k: usize| match self.even_cells {
                0 => k as f64 / cells as f64,
                _ => invert(index, k as f64, [0.0, 1.0]),
            };
            let inner =
                (1..cells + self.even_cells).map(move |k| middle + arc(fraction(k)).copysign(run));
            inner.chain([end])
        };
        let parameters = side(0.0)
            .rev()
            .chain([middle])
            .chain(side(self.spline.length()));
        parameters
            .map(|parameter| self.spline.at(parameter))
            .collect()
    }
}
