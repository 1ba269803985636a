//! Finds the nearest of many facets.

use glam::DVec3 as Point;

use super::bounds::{Bounds, Item, tree};

/// A triangle, or a segment with its second corner repeated.
pub type Facet = [[f64; 3]; 3];

const LEAF_FACETS: usize = 4;
const ROUNDING: f64 = 1e-12;

fn to_segment(point: Point, from: Point, to: Point) -> f64 {
    let (along, offset) = (to - from, point - from);
    let share = (offset.dot(along) / along.length_squared()).clamp(0.0, 1.0);
    (offset - share * along).length_squared()
}

fn square_distance(&[a, b, c]: &Facet, point: Point) -> f64 {
    let (a, b, c) = (Point::from(a), Point::from(b), Point::from(c));
    if b == c {
        return to_segment(point, a, b);
    }
    let normal = (b - a).cross(c - a);
    let mut to_side = f64::INFINITY;
    for (from, to) in [(a, b), (b, c), (c, a)] {
        if (to - from).cross(point - from).dot(normal) <= 0.0 {
            to_side = to_side.min(to_segment(point, from, to));
        }
    }
    match to_side < f64::INFINITY {
        true => to_side,
        false => (point - a).dot(normal).powi(2) / normal.length_squared(),
    }
}

/// A quick bound, which is close from afar: the square distance is convex, and so above its tangent.
fn least_square_distance(facet: &Facet, point: Point) -> f64 {
    let [a, b, c] = facet.map(Point::from);
    let offset = point - a;
    offset.length_squared() - 2.0 * offset.dot(b - a).max(offset.dot(c - a)).max(0.0)
}

/// The shares of a facet's corners in its point that is nearest to `point`.
fn shares(facet: &Facet, point: Point) -> [f64; 3] {
    let x = facet.map(Point::from);
    let normal = (x[1] - x[0]).cross(x[2] - x[0]);
    let ends = |k: usize| [(k + 1) % 3, (k + 2) % 3];
    let opposite = |k: usize| {
        let [from, to] = ends(k).map(|end| x[end]);
        (to - from).cross(point - from).dot(normal)
    };
    let sides = (0..3).filter(|&k| opposite(k) <= 0.0).map(ends);
    let square = |[from, to]: [usize; 2]| to_segment(point, x[from], x[to]);
    let sides = sides.filter(|&[from, to]| x[from] != x[to]);
    let Some([from, to]) = sides.min_by(|&a, &b| square(a).total_cmp(&square(b))) else {
        return [0, 1, 2].map(|k| opposite(k) / normal.length_squared());
    };
    let (along, mut shares) = (x[to] - x[from], [0.0; 3]);
    shares[to] = ((point - x[from]).dot(along) / along.length_squared()).clamp(0.0, 1.0);
    shares[from] = 1.0 - shares[to];
    shares
}

pub struct FacetTree {
    /// Each with its place in the list that was given.
    facets: Vec<Item<3>>,
    nodes: Vec<Bounds>,
}

/// A facet, and the square of the distance to it.
type Candidate = (usize, f64);

impl FacetTree {
    pub fn new(facets: Vec<Facet>) -> Self {
        let mut facets = Vec::from_iter(facets.into_iter().zip(0..));
        Self {
            nodes: tree(&mut facets, LEAF_FACETS),
            facets,
        }
    }

    /// The distance to the nearest facet, which `guess` is set to. A good guess saves most of
    /// the search. Infinite without facets.
    pub fn distance(&self, point: [f64; 3], guess: &mut usize) -> f64 {
        let Some((facet, _)) = self.facets.get(*guess) else {
            return f64::INFINITY;
        };
        let mut best = (*guess, square_distance(facet, point.into()));
        self.search(1, 0..self.facets.len(), point.into(), &mut best);
        *guess = best.0;
        best.1.sqrt()
    }

    /// The place, in the list that was given, of the facet that [`Self::distance`] has `found`, and the
    /// shares of its corners in the nearest point.
    pub fn foot(&self, point: [f64; 3], found: usize) -> (usize, [f64; 3]) {
        let (facet, place) = &self.facets[found];
        (*place as usize, shares(facet, point.into()))
    }

    fn search(
        &self,
        node: usize,
        facets: std::ops::Range<usize>,
        point: Point,
        best: &mut Candidate,
    ) {
        if facets.len() <= LEAF_FACETS {
            for facet in facets {
                let corners = &self.facets[facet].0;
                if least_square_distance(corners, point) > best.1 * (1.0 + ROUNDING) {
                    continue;
                }
                let square = square_distance(corners, point);
                if square < best.1 {
                    *best = (facet, square);
                }
            }
            return;
        }
        let middle = facets.start + facets.len() / 2;
        let child = |node: usize, facets| (self.nodes[node].square_distance(point), node, facets);
        let mut children = [
            child(2 * node, facets.start..middle),
            child(2 * node + 1, middle..facets.end),
        ];
        if children[1].0 < children[0].0 {
            children.swap(0, 1);
        }
        for (bound, node, facets) in children {
            if bound < best.1 {
                self.search(node, facets, point, best);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tree_finds_what_a_full_search_finds() {
        let mut random = fastrand::Rng::with_seed(7);
        let mut point = |size: f64| [(); 3].map(|()| size * (random.f64() - 0.5));
        for count in [1, 4, 5, 9, 333] {
            let mut facet = |k| {
                let centre = Point::from(point(4.0));
                let [a, b, c] = [(); 3].map(|()| (centre + Point::from(point(0.5))).into());
                if k % 3 == 0 { [a, b, b] } else { [a, b, c] }
            };
            let facets: Vec<Facet> = (0..count).map(&mut facet).collect();
            let (tree, mut guess) = (FacetTree::new(facets.clone()), 0);
            for x in (0..200).map(|k| point(if k % 2 == 0 { 4.0 } else { 400.0 })) {
                let nearest = facets
                    .iter()
                    .map(|facet| square_distance(facet, x.into()))
                    .fold(f64::MAX, f64::min);
                assert!((tree.distance(x, &mut guess) - nearest.sqrt()).abs() < 1e-12);
            }
        }
    }

    #[test]
    fn the_nearest_point_may_be_in_the_face_on_a_side_or_at_a_corner() {
        let facet = [[0.0, 0.0, 0.0], [2.0, 0.0, 0.0], [0.0, 2.0, 0.0]];
        for (point, square) in [
            ([0.5, 0.5, 3.0], 9.0),
            ([2.0, 2.0, 1.0], 3.0),
            ([5.0, -4.0, 0.0], 25.0),
        ] {
            assert_eq!(square_distance(&facet, point.into()), square);
            let parts = facet.iter().zip(shares(&facet, point.into()));
            let foot: Point = parts
                .map(|(&corner, share)| share * Point::from(corner))
                .sum();
            assert_eq!(foot.distance_squared(point.into()), square);
        }
    }
}
