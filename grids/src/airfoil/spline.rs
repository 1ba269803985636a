//! Cubic splines through points, with the length of their polygon as the parameter.

use super::plane::{Point, length};
use super::tridiagonal;

#[derive(Clone, Debug)]
pub struct Spline {
    knots: Vec<f64>,
    points: Vec<Point>,
    /// The second derivatives, which are zero at the ends and at a corner.
    bends: Vec<Point>,
}

impl Spline {
    /// The curve is twice differentiable, except at the point with the index `corner`.
    pub fn through(points: &[Point], corner: Option<usize>) -> Spline {
        let mut knots = vec![0.0];
        for pair in points.windows(2) {
            knots.push(knots[knots.len() - 1] + length(pair[1] - pair[0]));
        }
        let is_free = |k: usize| k == 0 || k + 1 == points.len() || Some(k) == corner;
        let width = |k: usize| knots[k + 1] - knots[k];
        let slope = |k: usize| (points[k + 1] - points[k]) / width(k);
        let kink = |k| {
            if is_free(k) {
                Point::ZERO
            } else {
                6.0 * (slope(k) - slope(k - 1))
            }
        };
        let row = |k| match is_free(k) {
            true => [0.0, 1.0, 0.0],
            false => [width(k - 1), 2.0 * (width(k - 1) + width(k)), width(k)],
        };
        let mut bends: Vec<_> = (0..points.len()).map(kink).collect();
        tridiagonal::solve(row, &mut bends);
        let points = points.to_vec();
        Spline {
            knots,
            points,
            bends,
        }
    }

    /// The parameter of one of the given points.
    pub fn knot(&self, index: usize) -> f64 {
        self.knots[index]
    }

    /// The parameter of the last point.
    pub fn length(&self) -> f64 {
        self.knots[self.knots.len() - 1]
    }

    pub fn at(&self, parameter: f64) -> Point {
        let after = self.knots.partition_point(|&knot| knot <= parameter);
        let k = after.clamp(1, self.knots.len() - 1) - 1;
        let width = self.knots[k + 1] - self.knots[k];
        let ahead = (parameter - self.knots[k]) / width;
        let share = |k: usize, weight: f64| {
            weight
                * (self.points[k] + (weight * weight - 1.0) * width * width / 6.0 * self.bends[k])
        };
        share(k, 1.0 - ahead) + share(k + 1, ahead)
    }
}
