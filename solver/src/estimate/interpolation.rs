//! Interpolates onto the embedded mesh: cubically along an edge that has straight continuations,
//! and otherwise linearly. Gradients would not serve, as a curved wall's edges dip into its layer.

use edgewind_io::Parents;
use edgewind_numerics::number::{difference, dot, norm};
use edgewind_partition::Graph;

/// An edge continues another if the cosine between them is above this, and no third comes so near.
const STRAIGHT: f64 = 0.9;

pub struct Interpolation {
    graph: Graph,
    /// For each entry, the vertex behind its row's, and their distance over the entry's length.
    behind: Vec<Option<(u32, f32)>>,
}

/// The edges among some vertices, and the weight with which each one's bulge reaches their centre.
pub fn edges_among<'a>(
    graph: &'a Graph,
    vertices: &'a [u32],
) -> (impl Iterator<Item = [usize; 2]> + 'a, f64) {
    let pairs =
        (1..vertices.len()).flat_map(move |j| (0..j).map(move |i| [vertices[i], vertices[j]]));
    let pairs = pairs.map(|pair| pair.map(|v| v as usize));
    (
        pairs.filter(|&[a, b]| graph.entry(a, b).is_some()),
        2.0 / vertices.len() as f64,
    )
}

impl Interpolation {
    /// The `graph` has a row for each parent, and its `points` include their neighbours.
    pub fn new(graph: Graph, points: &[[f64; 3]]) -> Self {
        let offset = |from: u32, to: u32| difference(points[to as usize], points[from as usize]);
        let behind = |[from, to]: [u32; 2]| {
            let ahead = offset(from, to);
            let mut straight = graph.neighbours(from as usize).iter().filter_map(|&other| {
                let back = offset(other, from);
                let lengths = [norm(back), norm(ahead)];
                (dot(back, ahead) > STRAIGHT * lengths[0] * lengths[1])
                    .then_some((other, (lengths[0] / lengths[1]) as f32))
            });
            straight.next().filter(|_| straight.next().is_none())
        };
        Self {
            behind: graph.arcs().map(behind).collect(),
            graph,
        }
    }

    /// The new vertices' values from the old ones' `values`, of which each vertex has `width`.
    pub fn prolong(&self, parents: &Parents, values: &[f64], width: usize) -> Vec<f64> {
        let mut new = Vec::new();
        for parents in parents.iter() {
            let first = new.len();
            for k in 0..width {
                let sum: f64 = parents
                    .iter()
                    .map(|&v| values[v as usize * width + k])
                    .sum();
                new.push(sum / parents.len() as f64);
            }
            let (edges, weight) = edges_among(&self.graph, parents);
            for [a, b] in edges {
                let behind =
                    [(a, b), (b, a)].map(|(from, to)| self.behind[self.graph.entry(from, to)?]);
                for k in 0..width {
                    new[first + k] += weight * bulge(|v| values[v * width + k], [a, b], behind);
                }
            }
        }
        new
    }
}

/// How far the value at an edge's midpoint is above the mean of its `ends`. At a shock, it stays
/// between them.
fn bulge(value: impl Fn(usize) -> f64, ends: [usize; 2], behind: [Option<(u32, f32)>; 2]) -> f64 {
    let jump = value(ends[1]) - value(ends[0]);
    let of_parabola = |end: usize, jump: f64| {
        let (other, ratio) =
            behind[end].map(|(other, ratio)| (other as usize, f64::from(ratio)))?;
        Some(((value(ends[end]) - value(other)) / ratio - jump) / (4.0 * (1.0 + ratio)))
    };
    let (mean, agreed) = match [of_parabola(0, jump), of_parabola(1, -jump)] {
        [Some(a), Some(b)] => (0.5 * (a + b), f64::from(a * b > 0.0) * a.abs().min(b.abs())),
        [Some(one), None] | [None, Some(one)] => (one, 0.0),
        [None, None] => return 0.0,
    };
    let most = 0.25 * jump.abs() + agreed;
    mean.max(-most).min(most)
}
