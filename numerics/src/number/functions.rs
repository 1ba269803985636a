//! Vector algebra, and the elementary functions that SIMD lanes lack.

use glam::{DMat3, DVec3};

use super::Real;

#[inline(always)]
pub fn dot<T: Real, const D: usize>(a: [T; D], b: [T; D]) -> T {
    let mut sum = a[0] * b[0];
    for k in 1..D {
        sum = a[k].mul_add(b[k], sum);
    }
    sum
}

/// The dot product with a vector that has no derivative.
#[inline(always)]
pub fn dot_constant<T: Real, const D: usize>(a: [T; D], b: [T::Value; D]) -> T {
    let mut sum = a[0].scale(b[0]);
    for k in 1..D {
        sum = a[k].scale_add(b[k], sum);
    }
    sum
}

#[inline(always)]
pub fn norm<T: Real, const D: usize>(a: [T; D]) -> T {
    dot(a, a).sqrt()
}

#[inline(always)]
pub fn difference<T: Real, const D: usize>(mut a: [T; D], b: [T; D]) -> [T; D] {
    for k in 0..D {
        a[k] -= b[k];
    }
    a
}

/// `sum += factor * term`.
#[inline]
pub fn add_scaled<T: Real, const D: usize>(sum: &mut [T; D], factor: T, term: [T; D]) {
    (0..D).for_each(|k| sum[k] += factor * term[k]);
}

/// A vector with zeros appended, or cut short.
#[inline]
pub fn padded<T: Real, const D: usize, const N: usize>(vector: [T; D]) -> [T; N] {
    std::array::from_fn(|k| vector.get(k).copied().unwrap_or(T::zero()))
}

#[inline]
pub fn cross<T: Real>(a: [T; 3], b: [T; 3]) -> [T; 3] {
    [
        a[1] * b[2] - a[2] * b[1],
        a[2] * b[0] - a[0] * b[2],
        a[0] * b[1] - a[1] * b[0],
    ]
}

/// The matrix `a b^T`.
#[inline]
pub fn outer(a: DVec3, b: DVec3) -> DMat3 {
    DMat3::from_cols(a * b.x, a * b.y, a * b.z)
}

/// `sum += a b^T`, row by row.
#[inline]
pub fn add_outer<T: Real, const D: usize>(sum: &mut [[T; D]; D], a: [T; D], b: [T; D]) {
    (0..D).for_each(|k| add_scaled(&mut sum[k], a[k], b));
}

/// Solves a positive definite system by elimination, which unlike Cramer's rule bears the
/// huge condition numbers of thin layers.
pub fn solve_definite<T: Real>(mut matrix: [[T; 3]; 3], mut x: [T; 3]) -> [T; 3] {
    for pivot in 0..3 {
        let row = matrix[pivot];
        for other in (0..3).filter(|&other| other != pivot) {
            let factor = matrix[other][pivot] / row[pivot];
            add_scaled(&mut matrix[other], -factor, row);
            let change = factor * x[pivot];
            x[other] -= change;
        }
    }
    [0, 1, 2].map(|k| x[k] / matrix[k][k])
}

/// `exp(x)`, with `x` held within 40 of zero: a Taylor series for its 64th root, squared.
#[inline(always)]
pub fn exponential<T: Real>(x: T) -> T {
    const FARTHEST: f64 = 40.0;
    let held = x.value().min(Real::of(FARTHEST)).max(Real::of(-FARTHEST));
    let (small, mut result) = (held.times(1.0 / 64.0), T::Value::of(1.0));
    for term in (1..=8).rev() {
        result = result.mul_add(small.times(1.0 / f64::from(term)), Real::of(1.0));
    }
    for _ in 0..6 {
        result = result.square();
    }
    x.chain(result, result)
}

/// For `x >= 0`.
#[inline(always)]
pub fn tanh<T: Real>(x: T) -> T {
    const SATURATED: f64 = 18.0;
    let small = exponential(x.min(T::of(SATURATED)).times(-2.0));
    (-small).plus(1.0) / small.plus(1.0)
}

/// `ln(x)` for `x` from 1e-4 to 1e4: the series of `2 artanh((y - 1) / (y + 1))` for its 16th root `y`.
#[inline(always)]
pub fn logarithm<T: Real>(x: T) -> T {
    let root = x.value().sqrt().sqrt().sqrt().sqrt();
    let (small, mut sum) = (root.plus(-1.0) / root.plus(1.0), T::Value::zero());
    for term in (0..7).rev() {
        sum = sum.mul_add(small.square(), Real::of(1.0 / f64::from(2 * term + 1)));
    }
    x.chain((small * sum).times(32.0), x.value().recip())
}

/// `x^exponent`, for `x` as in [`logarithm`].
#[inline(always)]
pub fn power<T: Real>(x: T, exponent: f64) -> T {
    exponential(logarithm(x).times(exponent))
}

/// The polynomial with these `coefficients`, from the constant up.
#[inline(always)]
pub fn polynomial<T: Real, const N: usize>(x: T, coefficients: [f64; N]) -> T {
    let mut sum = T::of(coefficients[N - 1]);
    for k in (0..N - 1).rev() {
        sum = (sum * x).plus(coefficients[k]);
    }
    sum
}

/// Thomas's algorithm. Each of the `rows` has the factors on the unknown before, its own and the next.
/// The solution replaces the right-hand side `x`.
pub fn solve_tridiagonal<T: Real>(rows: &[[T; 3]], x: &mut [T]) {
    let (mut uppers, mut last) = (Vec::with_capacity(rows.len()), [T::zero(); 2]);
    for (&[lower, diagonal, upper], x) in rows.iter().zip(x.iter_mut()) {
        let pivot = (diagonal - lower * last[0]).recip();
        last = [upper * pivot, (*x - lower * last[1]) * pivot];
        uppers.push(last[0]);
        *x = last[1];
    }
    for k in (1..x.len()).rev() {
        x[k - 1] -= uppers[k - 1] * x[k];
    }
}

/// `x^(-1/6)` for `x` from 1 to 2, by Newton's method from the chord.
#[inline(always)]
pub fn inverse_sixth_root<T: Real>(x: T) -> T {
    const CHORD_SLOPE: f64 = -0.109;
    let value = x.value();
    let mut root = value.times(CHORD_SLOPE).plus(1.0 - CHORD_SLOPE);
    for _ in 0..4 {
        let sixth_power = (root.square() * root).square();
        root = root * (value * sixth_power).times(-1.0 / 6.0).plus(7.0 / 6.0);
    }
    x.chain(root, root.times(-1.0 / 6.0) / value)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_series_match_the_standard_library() {
        for k in 0..=1000 {
            let t = f64::from(k) / 1000.0;
            assert!((exponential(-60.0 * t * t) - (-60.0 * t * t).exp()).abs() < 1e-14);
            assert!((exponential(30.0 * t) / (30.0 * t).exp() - 1.0).abs() < 1e-6);
            assert!((logarithm((18.0 * t - 9.0).exp()) - (18.0 * t - 9.0)).abs() < 2e-8);
            assert!((tanh(30.0 * t) - (30.0 * t).tanh()).abs() < 5e-14);
            assert!((inverse_sixth_root(1.0 + t) - (1.0 + t).powf(-1.0 / 6.0)).abs() < 1e-15);
        }
    }
}
