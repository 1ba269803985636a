//! Marches a row of points away from the wall.
//!
//! Each step moves the points along the row's normals, and then diffuses them along the row. The
//! diffusivity is proportional to the distance from the wall. So grid lines leave the wall at right
//! angles, while at any distance the row has forgotten all detail smaller than that: clustered
//! lines fan out, and those from a hollow part before they can cross.

use super::plane::{Point, length, unit};
use super::rim::Foot;
use super::rows::Row;
use super::tridiagonal;

/// The diffusivity over the distance from the wall.
///
/// Diffusion also slows a convex row: a circle's radius settles at the part `r` of the distance
/// marched for which `r (1 - r) = DIFFUSION`. Above 1/4 there is none, and the row collapses.
const DIFFUSION: f64 = 0.2;

/// The points of the row `to`, given those of the row `from`.
///
/// A closed row ends with its first point. An open one ends on the outflow boundary.
pub fn advance(
    points: &[Point],
    feet: &[Foot],
    [from, to]: [Row; 2],
    is_closed: bool,
) -> Vec<Point> {
    let last = points.len() - 1;
    let tangents: Vec<_> = points.windows(2).map(|p| unit(p[1] - p[0])).collect();
    let tangent = |i: usize| match i {
        _ if 0 < i && i < last => unit(tangents[i - 1] + tangents[i]),
        _ if is_closed => unit(tangents[last - 1] + tangents[0]),
        0 => -Point::ONE,
        _ => Point::ONE,
    };
    let step = |i: usize| to.distance(feet[i].behind) - from.distance(feet[i].behind);
    let moved = |i: usize| points[i] + step(i) * Point::I * tangent(i);
    let mut points: Vec<_> = (0..=last).map(moved).collect();

    let widths: Vec<_> = points.windows(2).map(|p| length(p[1] - p[0])).collect();
    let weight = |i: usize| {
        let width = 0.5 * (widths[i] + widths[if i == 0 { last } else { i } - 1]);
        DIFFUSION * to.distance(feet[i].behind) * step(i) / (width * width)
    };
    let weights: Vec<_> = (0..last).map(weight).collect();
    diffuse(&mut points, &weights, is_closed);
    points
}

/// Solves `new[i] - weights[i] (new[i - 1] - 2 new[i] + new[i + 1]) = points[i]`.
///
/// The unknowns are the changes, so that rounding spares the thinnest cells.
fn diffuse(points: &mut [Point], weights: &[f64], is_closed: bool) {
    let last = points.len() - 1;
    let pull = |before: usize, i: usize| {
        weights[i] * ((points[before] - points[i]) + (points[i + 1] - points[i]))
    };
    let row = |k: usize| [-weights[k + 1], 1.0 + 2.0 * weights[k + 1], -weights[k + 1]];
    let mut changes: Vec<_> = (1..last).map(|i| pull(i - 1, i)).collect();
    tridiagonal::solve(row, &mut changes);

    if is_closed {
        // The ends were held still. Add the response to their common change, which follows from
        // their own equation. The offset of one keeps the response clear of slow subnormal numbers.
        let mut response = vec![Point::ONE; last - 1];
        response[0] += 2.0 * weights[1];
        response[last - 2] += 2.0 * weights[last - 1];
        tridiagonal::solve(row, &mut response);
        let response = |k: usize| response[k].re - 1.0;
        let pulled = pull(last - 1, 0) + weights[0] * (changes[0] + changes[last - 2]);
        let seam = pulled / (1.0 + weights[0] * (2.0 - response(0) - response(last - 2)));
        for (k, change) in changes.iter_mut().enumerate() {
            *change += response(k) * seam;
        }
        points[0] += seam;
        points[last] = points[0];
    }
    for (point, change) in points[1..].iter_mut().zip(changes) {
        *point += change;
    }
}
