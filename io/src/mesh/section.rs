//! The curves that boundary faces make in 2D, and in which a plane cuts them in 3D.

use std::collections::{BTreeMap, BTreeSet};

/// A place on the edge between two vertices. In 2D it is a vertex, and both ends are that.
#[derive(Clone, Copy, Debug)]
pub struct CurvePoint {
    pub ends: [u32; 2],
    /// The second end's share.
    pub share: f64,
}

impl CurvePoint {
    /// Interpolates what `of` gives for a vertex.
    pub fn blend(&self, of: impl Fn(usize) -> f64) -> f64 {
        (1.0 - self.share) * of(self.ends[0] as usize) + self.share * of(self.ends[1] as usize)
    }
}

pub struct Curve {
    /// A closed curve starts where x is greatest, and does not repeat that point.
    pub points: Vec<CurvePoint>,
    pub is_closed: bool,
}

/// The place of each vertex along the span, and the station to cut at.
pub struct Cut<'a> {
    pub span: &'a dyn Fn(u32) -> f64,
    pub station: f64,
    /// Whether a vertex on the plane counts as beyond it. Otherwise it counts as before.
    pub is_last: bool,
}

/// Joins the `faces` into curves, which need a `cut` in 3D. The open ones come first.
pub fn curves<'a>(
    points: &[[f64; 3]],
    faces: impl Iterator<Item = &'a [u32]>,
    cut: Option<&Cut>,
) -> Vec<Curve> {
    let segment = |face: &[u32]| {
        let Some(&Cut {
            span,
            station,
            is_last,
        }) = cut
        else {
            return Some([[face[0]; 2], [face[1]; 2]]);
        };
        let is_beyond = |v: u32| span(v) > station || is_last && span(v) == station;
        let sides = (0..face.len()).map(|k| [face[k], face[(k + 1) % face.len()]]);
        let crossing =
            |outward: bool| (sides.clone()).find(|side| side.map(is_beyond) == [!outward, outward]);
        let [beyond, before] = crossing(false)?;
        Some([crossing(true)?, [before, beyond]])
    };
    let point = |ends @ [a, b]: [u32; 2]| CurvePoint {
        ends,
        share: cut.map_or(0.0, |Cut { span, station, .. }| {
            (station - span(a)) / (span(b) - span(a))
        }),
    };
    let x = |edge| point(edge).blend(|v| points[v][0]);

    let mut next: BTreeMap<_, _> = faces
        .filter_map(segment)
        .map(|[from, to]| (from, to))
        .collect();
    let ends: BTreeSet<_> = next.values().copied().collect();
    let (mut open, mut rest): (Vec<_>, Vec<_>) = next.keys().partition(|key| !ends.contains(*key));
    open.sort_by(|&a, &b| x(a).total_cmp(&x(b)));
    rest.sort_by(|&a, &b| x(b).total_cmp(&x(a)));
    let mut curves = Vec::new();
    for start in open.into_iter().chain(rest) {
        let (mut at, mut points) = (next.contains_key(&start).then_some(start), Vec::new());
        while let Some(key) = at {
            points.push(point(key));
            at = next.remove(&key).filter(|&key| key != start);
        }
        if !points.is_empty() {
            curves.push(Curve {
                points,
                is_closed: ends.contains(&start),
            });
        }
    }
    curves
}
