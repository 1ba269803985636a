//! A tree of boxes, each turned to lie along what it holds.
//!
//! Seen from the far field all parts of a wall are almost equally far, and boxes along the axes would
//! be too loose to rule any out.

use bytemuck::{Pod, Zeroable};
use edgewind_numerics::number::outer;
use glam::{DMat3, DVec3 as Point};

/// The power method takes the power of two to this.
const SQUARINGS: usize = 6;

/// The corners of a thing, and its place in a list.
pub type Item<const N: usize> = ([[f64; 3]; N], u32);

/// The direction in which a `spread` is widest, by the power method. Nothing if it has none.
fn widest_direction(mut spread: DMat3) -> Option<Point> {
    for _ in 0..SQUARINGS {
        spread /= spread.diagonal().element_sum();
        spread *= spread;
    }
    spread.col(spread.diagonal().max_position()).try_normalize()
}

/// Orthonormal columns, along the eigenvectors of a `spread` as nearly as a tight box needs.
fn principal_axes(spread: DMat3) -> DMat3 {
    let first = widest_direction(spread).unwrap_or(Point::X);
    let (a, b) = first.any_orthonormal_pair();
    let (aa, ab, bb) = (a.dot(spread * a), a.dot(spread * b), b.dot(spread * b));
    let (sin, cos) = (0.5 * (2.0 * ab).atan2(aa - bb)).sin_cos();
    DMat3::from_cols(first, cos * a + sin * b, cos * b - sin * a)
}

/// The least and the greatest coordinates.
pub fn extremes(points: impl Iterator<Item = Point>) -> (Point, Point) {
    points.fold((Point::MAX, Point::MIN), |(low, high), x| {
        (low.min(x), high.max(x))
    })
}

#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Bounds {
    /// Its rows are the box's axes.
    frame: DMat3,
    low: Point,
    high: Point,
}

impl Bounds {
    /// Along the principal axes of the corners.
    pub fn round<const N: usize>(items: &[Item<N>]) -> Self {
        let corners = || {
            items
                .iter()
                .flat_map(|(corners, _)| corners.map(Point::from))
        };
        let centre = corners().sum::<Point>() / (N * items.len()) as f64;
        let frame =
            principal_axes(corners().map(|x| outer(x - centre, x - centre)).sum()).transpose();
        let (low, high) = extremes(corners().map(|x| frame * x));
        Self { frame, low, high }
    }

    pub fn corners(&self) -> [[f64; 3]; 8] {
        let corner = |k: usize| [0, 1, 2].map(|axis| [self.low, self.high][k >> axis & 1][axis]);
        std::array::from_fn(|k| (self.frame.transpose() * Point::from(corner(k))).into())
    }

    #[inline]
    pub fn square_distance(&self, point: Point) -> f64 {
        let turned = self.frame * point;
        (self.low - turned)
            .max(turned - self.high)
            .max(Point::ZERO)
            .length_squared()
    }
}

/// Node `n` has the children `2n` and `2n + 1`, each with half of its items, until those are no more
/// than a `leaf` holds. The root is 1. Puts the `items` in the order of the leaves.
pub fn tree<const N: usize>(items: &mut [Item<N>], leaf: usize) -> Vec<Bounds> {
    fn build<const N: usize>(
        nodes: &mut [Bounds],
        node: usize,
        items: &mut [Item<N>],
        leaf: usize,
    ) {
        nodes[node] = Bounds::round(items);
        if items.len() > leaf {
            // Not across the box's longest side: long slivers side by side would never part.
            let centre = |(corners, _): &Item<N>| {
                nodes[node].frame * corners.map(Point::from).iter().sum::<Point>()
            };
            let (low, high) = extremes(items.iter().map(centre));
            let axis = nodes[node].frame.row((high - low).max_position());
            let place = |(corners, _): &Item<N>| {
                corners
                    .iter()
                    .map(|&x| axis.dot(Point::from(x)))
                    .sum::<f64>()
            };
            let half = items.len() / 2;
            items.select_nth_unstable_by(half, |a, b| place(a).total_cmp(&place(b)));
            build(nodes, 2 * node, &mut items[..half], leaf);
            build(nodes, 2 * node + 1, &mut items[half..], leaf);
        }
    }
    let mut nodes = vec![Bounds::default(); 2 * items.len().div_ceil(leaf).next_power_of_two()];
    if !items.is_empty() {
        build(&mut nodes, 1, items, leaf);
    }
    nodes
}
