//! Geometry of points in the plane.

pub type Point = num_complex::Complex64;

/// Positive if `b` points to the left of `a`.
pub fn cross(a: Point, b: Point) -> f64 {
    a.re * b.im - a.im * b.re
}

/// Several times faster than `norm`, which guards against overflow.
pub fn length(vector: Point) -> f64 {
    vector.norm_sqr().sqrt()
}

pub fn unit(vector: Point) -> Point {
    vector / length(vector)
}

/// The area of a polygon, positive if it runs anticlockwise.
pub fn area(polygon: &[Point]) -> f64 {
    let triangle = |side: &[Point]| 0.5 * cross(side[0] - polygon[0], side[1] - polygon[0]);
    polygon.windows(2).map(triangle).sum()
}

/// The pairs of segments of a line that cross, each segment by the index of its first point.
pub fn crossings(line: &[Point]) -> impl Iterator<Item = (usize, usize)> {
    let straddles = |a: usize, b: usize| {
        let side = |k: usize| cross(line[a + 1] - line[a], line[k] - line[a]) > 0.0;
        side(b) != side(b + 1)
    };
    // Rounding can make distant segments of one straight line straddle each other.
    let are_near = |a: usize, b: usize| {
        length(line[a] - line[b]) <= length(line[a + 1] - line[a]) + length(line[b + 1] - line[b])
    };
    let segments = line.len() - 1;
    let pairs = (0..segments).flat_map(move |a| (a + 2..segments).map(move |b| (a, b)));
    pairs.filter(move |&(a, b)| straddles(a, b) && straddles(b, a) && are_near(a, b))
}

/// The index of the point with the least x.
pub fn leftmost(points: &[Point]) -> usize {
    let by_x = |a: &usize, b: &usize| points[*a].re.total_cmp(&points[*b].re);
    (0..points.len()).min_by(by_x).unwrap_or(0)
}
