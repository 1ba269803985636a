//! Cuts space into boxes, by recursive coordinate bisection of a sample of points.

use crate::Slabs;

const SAMPLES_A_BOX: usize = 256;
/// Its multiples sample a lattice without falling in step with it.
const GOLDEN_RATIO: f64 = 0.618_033_988_749_895;
/// The cuts lean a little, so that none runs along a plane of points.
const LEAN: [f64; 2] = [5.7e-4, 3.2e-4];

/// Node `n` has the children `2n` and `2n + 1`, each with half of its boxes. The root is 1.
pub struct Bisection {
    /// Each node's axis, and the place along it.
    cuts: Vec<[f64; 2]>,
    boxes: usize,
}

fn along(point: &[f64; 3], axis: usize) -> f64 {
    point[axis] + LEAN[0] * point[(axis + 1) % 3] + LEAN[1] * point[(axis + 2) % 3]
}

fn quantile(points: &mut [[f64; 3]], axis: usize, place: usize) -> f64 {
    let order = |a: &[f64; 3], b: &[f64; 3]| along(a, axis).total_cmp(&along(b, axis));
    along(points.select_nth_unstable_by(place, order).1, axis)
}

fn cut(cuts: &mut [[f64; 2]], node: usize, boxes: usize, points: &mut [[f64; 3]]) {
    let count = points.len();
    if boxes < 2 || count == 0 {
        return;
    }
    // The quartiles leave out the far field, which is as wide as it is long.
    let spreads =
        [0, 1, 2].map(|k| quantile(points, k, 3 * count / 4) - quantile(points, k, count / 4));
    let axis = (0..3)
        .max_by(|&a, &b| spreads[a].total_cmp(&spreads[b]))
        .unwrap_or(0);
    let half = count * (boxes / 2) / boxes;
    cuts[node] = [axis as f64, quantile(points, axis, half)];
    cut(cuts, 2 * node, boxes / 2, &mut points[..half]);
    cut(cuts, 2 * node + 1, boxes - boxes / 2, &mut points[half..]);
}

impl Bisection {
    /// So many `boxes` share the `points` of all `slabs` evenly. They do not depend on the ranks. Collective.
    pub fn new(slabs: &Slabs, points: &[[f64; 3]], boxes: usize) -> Self {
        let (comm, own, total) = (slabs.comm(), slabs.own(), slabs.total());
        let pick = |k: usize| ((k as f64 * GOLDEN_RATIO).fract() * total as f64) as usize;
        let picked = (0..total.min(SAMPLES_A_BOX * boxes))
            .map(pick)
            .filter(|row| own.contains(row));
        let mut samples = comm.gather(picked.map(|row| points[row - own.start]).collect());
        let mut cuts = vec![[0.0; 2]; boxes.next_power_of_two()];
        cut(&mut cuts, 1, boxes, &mut samples);
        Self {
            cuts: comm.broadcast(cuts),
            boxes,
        }
    }

    pub fn box_of(&self, point: &[f64; 3]) -> usize {
        let (mut node, mut first, mut boxes) = (1, 0, self.boxes);
        while boxes > 1 {
            let [axis, place] = self.cuts[node];
            (node, first, boxes) = match along(point, axis as usize) < place {
                true => (2 * node, first, boxes / 2),
                false => (2 * node + 1, first + boxes / 2, boxes - boxes / 2),
            };
        }
        first
    }
}
