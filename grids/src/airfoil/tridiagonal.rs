//! Tridiagonal systems of equations for points.

use super::plane::Point;

/// Solves by the Thomas algorithm, in place. `row(k)` gives the coefficients of the unknowns
/// `k - 1`, `k` and `k + 1`, and must be diagonally dominant.
pub fn solve(row: impl Fn(usize) -> [f64; 3], values: &mut [Point]) {
    let mut factors = Vec::with_capacity(values.len());
    let (mut factor, mut previous) = (0.0, Point::ZERO);
    for (k, value) in values.iter_mut().enumerate() {
        let [below, diagonal, above] = row(k);
        let pivot = 1.0 / (diagonal - below * factor);
        factor = above * pivot;
        previous = (*value - below * previous) * pivot;
        *value = previous;
        factors.push(factor);
    }
    let mut next = Point::ZERO;
    for (value, factor) in values.iter_mut().zip(factors).rev() {
        *value -= factor * next;
        next = *value;
    }
}
