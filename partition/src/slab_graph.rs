//! A graph whose rows lie in slabs, and its partition by all ranks together.
//!
//! Each rank finds the lines in one box of space. If they are many, it has METIS gather them into
//! clusters. The root then cuts the graph of the clusters, whose size does not grow with the mesh.

use rustc_hash::FxHashMap;

use crate::decompose::{contacts, longest_line};
use crate::links::{cosine, link, strength};
use crate::{Bisection, Error, Graph, LineGraph, Links, Slabs};

/// The root cuts a graph of so many lines as it is.
const ROOT_LINES: usize = 30_000;
/// Otherwise a block is made of about so many clusters.
const CLUSTERS_A_BLOCK: usize = 128;
/// A vertex follows its shortest edge if the next one's goes on at a cosine above this.
const STRAIGHTNESS: f32 = 0.5;

pub struct SlabGraph<'a> {
    slabs: &'a Slabs,
    /// Its rows are this rank's slab, and its neighbours have the whole mesh's numbers.
    rows: Graph,
}

impl<'a> SlabGraph<'a> {
    /// Each rank gives any of the `arcs`, which may repeat. Collective.
    pub fn new(slabs: &'a Slabs, arcs: impl Iterator<Item = [u32; 2]>) -> Self {
        let arcs = slabs
            .comm()
            .all_to_all_items(arcs.map(|arc| (slabs.holder(arc[0]), arc)));
        let own = slabs.own();
        let arcs = arcs.iter().map(|&[a, b]| [a - own.start as u32, b]);
        Self {
            slabs,
            rows: Graph::from_arcs(own.len(), arcs),
        }
    }

    /// The arcs that leave the `wanted` vertices. Collective.
    pub fn arcs_from(&self, wanted: &[u32]) -> Vec<[u32; 2]> {
        let (comm, first) = (self.slabs.comm(), self.slabs.own().start);
        let asked = wanted
            .iter()
            .map(|&v| (self.slabs.holder(v), [comm.rank() as u32, v]));
        comm.all_to_all_items(comm.all_to_all_items(asked).into_iter().flat_map(
            |[rank, vertex]| {
                let neighbours = self.rows.neighbours(vertex as usize - first).iter();
                neighbours.map(move |&n| (rank as usize, [vertex, n]))
            },
        ))
    }

    /// The block of each vertex of the slab, from the slab's `points`. Each rank is to have so many
    /// `threads`. Collective.
    pub fn partition(&self, points: &[[f64; 3]], threads: usize) -> Result<Vec<u32>, Error> {
        let (slabs, comm) = (self.slabs, self.slabs.comm());
        let homes = self.boxes(points, comm.size()).into_iter().zip(slabs.own());
        let vertices =
            comm.all_to_all_items(homes.map(|(rank, vertex)| (rank as usize, vertex as u32)));

        let places: FxHashMap<u32, u32> = vertices.iter().copied().zip(0..).collect();
        let (mut inner, mut outer) = (Vec::new(), Vec::new());
        for [a, b] in self.arcs_from(&vertices) {
            match places.get(&b) {
                Some(&place) => inner.push([places[&a], place]),
                None => outer.push([places[&a], b]),
            }
        }
        let graph = Graph::from_arcs(vertices.len(), inner.iter().copied());
        let links = Links::new(graph, &slabs.fetch(points, 1, &vertices), [1.0, 0.0, 0.0]);
        let blocks = comm.size() * threads;
        let (lines, line_of) = LineGraph::capped(&links, longest_line(slabs.total(), blocks));
        drop((links, inner, places));

        let [all_lines] = comm.sum([lines.lengths.len() as f64]);
        let count = match all_lines as usize <= ROOT_LINES {
            true => lines.lengths.len(),
            false => lines.lengths.len().min(CLUSTERS_A_BLOCK * threads),
        };
        let cluster_of_line = agreed(slabs, lines.clusters(count))?;
        let first = comm.sum_before(count) as u32;
        let cluster = |line: u32| first + cluster_of_line[line as usize];
        let mut sizes = vec![0; count];
        (cluster_of_line.iter().zip(&lines.lengths))
            .for_each(|(&c, length)| sizes[c as usize] += length);
        let own = Vec::from_iter(line_of.into_iter().map(cluster));
        let cluster_of = slabs.collect(&own, 1, &vertices);
        let beyond = slabs.fetch(
            &cluster_of,
            1,
            &Vec::from_iter(outer.iter().map(|arc| arc[1])),
        );
        // The other rank lists the same edge the other way round.
        let across =
            (outer.iter().zip(beyond)).map(|(arc, other)| [own[arc[0] as usize], other, 1]);
        let within = (lines.contacts.iter()).map(|&[a, b, edges]| [cluster(a), cluster(b), edges]);
        let clusters = LineGraph {
            lengths: comm.gather(sizes),
            contacts: comm.gather(contacts(within.chain(across.filter(|arc| arc[0] < arc[1])))),
        };
        let block_of = comm.broadcast(agreed(slabs, clusters.partition(blocks))?);
        Ok(cluster_of
            .iter()
            .map(|&cluster| block_of[cluster as usize])
            .collect())
    }

    /// Puts each vertex of the slab in one of so many boxes of space, with the line that it is in. Collective.
    pub fn boxes(&self, points: &[[f64; 3]], count: usize) -> Vec<u32> {
        let feet = self.slabs.fetch(points, 1, &self.feet(points));
        let boxes = Bisection::new(self.slabs, &feet, count);
        feet.iter().map(|foot| boxes.box_of(foot) as u32).collect()
    }

    /// Where each vertex of the slab gets to along the shortest edges, while they run straight. In a
    /// boundary layer that is the wall. Collective.
    fn feet(&self, points: &[[f64; 3]]) -> Vec<u32> {
        let (slabs, heads) = (self.slabs, Vec::from_iter(self.rows.arcs().map(|[_, b]| b)));
        let ends = slabs.fetch(points, 1, &heads);
        let shortest = |(row, vertex): (usize, usize)| {
            let edge = |entry: usize| (heads[entry], link(&[points[row], ends[entry]], [0, 1]));
            let edge = self
                .rows
                .entries(row)
                .map(edge)
                .max_by_key(|edge| strength(edge.1).to_bits());
            edge.unwrap_or((vertex as u32, [0.0; 3]))
        };
        let (mut feet, links): (Vec<_>, Vec<_>) = slabs.own().enumerate().map(shortest).unzip();
        let onward = slabs.fetch(&links, 1, &feet);
        for ((vertex, foot), (link, onward)) in
            slabs.own().zip(&mut feet).zip(links.iter().zip(onward))
        {
            // Two vertices that are each other's nearest end a path at the lower number.
            let is_pair = onward == link.map(|x| -x);
            let goes_on = match is_pair {
                true => *foot < vertex as u32,
                false => cosine(*link, onward).abs() > STRAIGHTNESS,
            };
            *foot = if goes_on { *foot } else { vertex as u32 };
        }
        // Each round doubles the way that has been gone, so these reach round any ring too.
        for _ in 0..u32::BITS - (slabs.total() as u32).leading_zeros() {
            let further = slabs.fetch(&feet, 1, &feet);
            if !slabs
                .comm()
                .any(std::mem::replace(&mut feet, further) != feet)
            {
                break;
            }
        }
        feet
    }
}

/// Fails on every rank if it has on any. Collective.
fn agreed<T>(slabs: &Slabs, result: Result<T, Error>) -> Result<T, Error> {
    match slabs.comm().any(result.is_err()) {
        true => result.and(Err(Error::Metis("on another rank".into()))),
        false => result,
    }
}
