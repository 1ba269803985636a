//! Gives each rank only those tiles of a large wall that can hold the nearest facet to one of its points.

use edgewind_partition::{Communicator, Slabs};
use glam::DVec3;

use super::bounds::{Bounds, Item, extremes, tree};
use super::facets::{Facet, FacetTree};

const TILE: usize = 64;
/// Keeps a tile that rounding might rule out.
const SLACK: f64 = 1.0 + 1e-9;

/// Orders the `facets` so that each run of [`TILE`] of them lies close together.
fn sort_into_tiles(facets: &mut [Facet]) {
    if facets.len() <= TILE {
        return;
    }
    let (low, high) = extremes(facets.iter().map(|facet| facet[0].into()));
    let (axis, half) = (
        (high - low).max_position(),
        facets.len().div_ceil(TILE) / 2 * TILE,
    );
    facets.select_nth_unstable_by(half, |a, b| a[0][axis].total_cmp(&b[0][axis]));
    sort_into_tiles(&mut facets[..half]);
    sort_into_tiles(&mut facets[half..]);
}

/// The tiles' boxes, and which of those are wanted.
struct Tiles {
    boxes: Vec<Item<8>>,
    nodes: Vec<Bounds>,
    /// For each node, whether all its tiles are.
    is_wanted: Vec<bool>,
    wanted: Vec<u32>,
}

impl Tiles {
    fn new(boxes: &[Bounds]) -> Self {
        let mut boxes = Vec::from_iter(boxes.iter().map(Bounds::corners).zip(0..));
        let nodes = tree(&mut boxes, 1);
        Self {
            is_wanted: vec![false; nodes.len()],
            wanted: Vec::new(),
            boxes,
            nodes,
        }
    }

    /// Wants those of a node's `tiles` that come within the `reach` of `point`.
    fn want(&mut self, node: usize, tiles: std::ops::Range<usize>, point: DVec3, reach: f64) {
        if self.is_wanted[node] || self.nodes[node].square_distance(point) > reach * reach {
            return;
        }
        if tiles.len() == 1 {
            self.is_wanted[node] = true;
            return self.wanted.push(self.boxes[tiles.start].1);
        }
        let middle = tiles.start + tiles.len() / 2;
        self.want(2 * node, tiles.start..middle, point, reach);
        self.want(2 * node + 1, middle..tiles.end, point, reach);
        self.is_wanted[node] = self.is_wanted[2 * node] && self.is_wanted[2 * node + 1];
    }
}

/// Among them is the nearest of the root's `facets` to each of the `points`. Collective.
pub fn near_facets(comm: &Communicator, mut facets: Vec<Facet>, points: &[[f64; 3]]) -> Vec<Facet> {
    sort_into_tiles(&mut facets);
    if let Some(&last) = facets.last() {
        facets.resize(facets.len().next_multiple_of(TILE), last);
    }
    let slabs = Slabs::even(comm, comm.broadcast(vec![facets.len() / TILE])[0]);
    let own = slabs.scatter(&facets, TILE);
    drop(facets);
    let bounds = |tile: &[Facet]| Bounds::round(&Vec::from_iter(tile.iter().copied().zip(0..)));
    let mut tiles =
        Tiles::new(&comm.broadcast(comm.gather(own.chunks(TILE).map(bounds).collect())));
    // The wall is no further away than any sample of it.
    let samples = comm.broadcast(comm.gather(own.iter().step_by(TILE).copied().collect()));
    let (samples, mut nearest) = (FacetTree::new(samples), 0);
    let size = tiles.nodes[1]
        .corners()
        .as_flattened()
        .iter()
        .fold(0.0, |most, x| x.abs().max(most));
    for &point in points {
        let reach = SLACK * samples.distance(point, &mut nearest) + (SLACK - 1.0) * size;
        tiles.want(1, 0..slabs.total(), point.into(), reach);
    }
    log::debug!(
        "this rank needs {} of the wall's {} tiles",
        tiles.wanted.len(),
        slabs.total()
    );
    slabs.fetch(&own, TILE, &tiles.wanted)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cloud_beside_a_sphere_gets_its_nearest_facets_and_few_others() {
        let on_sphere = |i: usize, j: usize| {
            let (latitude, longitude) = (0.03 * i as f64 - 1.5, 0.06 * j as f64);
            let ring = latitude.cos();
            [
                ring * longitude.cos(),
                ring * longitude.sin(),
                latitude.sin(),
            ]
        };
        let facet = |(i, j)| [on_sphere(i, j), on_sphere(i + 1, j), on_sphere(i, j + 1)];
        let facets = Vec::from_iter((0..9999).map(|k| facet((k / 100, k % 100))));
        let mut random = fastrand::Rng::with_seed(11);
        let mut point = |size: f64| [1.0, 0.0, 0.0].map(|x| size * (x + 0.3 * random.f64()));
        let points = Vec::from_iter((0..300).map(|k| point([0.9, 1.0, 50.0][k % 3])));

        let near = near_facets(&Communicator::single(), facets.clone(), &points);
        assert!(near.len() < facets.len() / 4, "{}", near.len());
        let (near, all) = (FacetTree::new(near), FacetTree::new(facets));
        for point in points {
            assert_eq!(near.distance(point, &mut 0), all.distance(point, &mut 0));
        }
    }
}
