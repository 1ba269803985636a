//! Cuts space into a box for each rank, by recursive coordinate bisection of a sample of points.

use crate::Communicator;

const SAMPLES_A_RANK: usize = 256;
/// Its multiples sample a lattice without falling in step with it.
const GOLDEN_RATIO: f64 = 0.618_033_988_749_895;
/// The cuts lean a little, so that none runs along a plane of points.
const LEAN: [f64; 2] = [5.7e-4, 3.2e-4];

/// Node `n` has the children `2n` and `2n + 1`, each with half of its ranks. The root is 1.
pub struct Bisection {
    /// Each node's axis, and the place along it.
    cuts: Vec<[f64; 2]>,
    ranks: usize,
}

fn along(point: &[f64; 3], axis: usize) -> f64 {
    point[axis] + LEAN[0] * point[(axis + 1) % 3] + LEAN[1] * point[(axis + 2) % 3]
}

fn quantile(points: &mut [[f64; 3]], axis: usize, place: usize) -> f64 {
    let order = |a: &[f64; 3], b: &[f64; 3]| along(a, axis).total_cmp(&along(b, axis));
    along(points.select_nth_unstable_by(place, order).1, axis)
}

fn cut(cuts: &mut [[f64; 2]], node: usize, ranks: usize, points: &mut [[f64; 3]]) {
    let count = points.len();
    if ranks < 2 || count == 0 {
        return;
    }
    // The quartiles leave out the far field, which is as wide as it is long.
    let spreads =
        [0, 1, 2].map(|k| quantile(points, k, 3 * count / 4) - quantile(points, k, count / 4));
    let axis = (0..3)
        .max_by(|&a, &b| spreads[a].total_cmp(&spreads[b]))
        .unwrap_or(0);
    let half = count * (ranks / 2) / ranks;
    cuts[node] = [axis as f64, quantile(points, axis, half)];
    cut(cuts, 2 * node, ranks / 2, &mut points[..half]);
    cut(cuts, 2 * node + 1, ranks - ranks / 2, &mut points[half..]);
}

impl Bisection {
    /// Balances the `points`, of which each rank has about as many. Collective.
    pub fn new(comm: &Communicator, points: &[[f64; 3]]) -> Self {
        let pick =
            |k: usize| points[((k as f64 * GOLDEN_RATIO).fract() * points.len() as f64) as usize];
        let mut samples = comm.gather((0..SAMPLES_A_RANK.min(points.len())).map(pick).collect());
        let mut cuts = vec![[0.0; 2]; comm.size().next_power_of_two()];
        cut(&mut cuts, 1, comm.size(), &mut samples);
        Self {
            cuts: comm.broadcast(cuts),
            ranks: comm.size(),
        }
    }

    pub fn rank_of(&self, point: &[f64; 3]) -> usize {
        let (mut node, mut first, mut ranks) = (1, 0, self.ranks);
        while ranks > 1 {
            let [axis, place] = self.cuts[node];
            (node, first, ranks) = match along(point, axis as usize) < place {
                true => (2 * node, first, ranks / 2),
                false => (2 * node + 1, first + ranks / 2, ranks - ranks / 2),
            };
        }
        first
    }
}
