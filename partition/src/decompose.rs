//! Splits a graph into blocks of whole lines with METIS (Mavriplis, section 4.3).

use metis::option::UFactor;

use crate::lines::Lines;
use crate::{Error, Graph, Links};

/// A block holds at least this many of the longest lines, so that blocks can be balanced.
const LINES_PER_BLOCK: usize = 4;
const SHORTEST_CAP: usize = 16;

/// The graph whose vertices are the lines of a mesh.
pub struct LineGraph {
    pub lengths: Vec<u32>,
    /// Two lines, the lower number first, and how many edges join them.
    pub contacts: Vec<[u32; 3]>,
}

pub(crate) fn longest_line(vertices: usize, blocks: usize) -> usize {
    (vertices / (blocks * LINES_PER_BLOCK)).max(SHORTEST_CAP)
}

/// [`LineGraph::contacts`] from some that may repeat, have either order, or join a line to itself.
pub(crate) fn contacts(all: impl Iterator<Item = [u32; 3]>) -> Vec<[u32; 3]> {
    let ordered = all.map(|[a, b, edges]| [a.min(b), a.max(b), edges]);
    let mut all = Vec::from_iter(ordered.filter(|[a, b, _]| a != b));
    all.sort_unstable();
    let summed = |run: &[[u32; 3]]| [run[0][0], run[0][1], run.iter().map(|one| one[2]).sum()];
    all.chunk_by(|a, b| a[..2] == b[..2]).map(summed).collect()
}

impl LineGraph {
    /// Finds lines that suit up to so many `blocks`. Also gives the line of each vertex.
    pub fn new(links: &Links, blocks: usize) -> (Self, Vec<u32>) {
        Self::capped(links, longest_line(links.len(), blocks))
    }

    pub(crate) fn capped(links: &Links, longest: usize) -> (Self, Vec<u32>) {
        let lines = Lines::find(links, longest);
        let line_of = lines.membership();
        let (mut contacts, mut touched) = (Vec::new(), Vec::new());
        for (line, number) in lines.iter().zip(0..) {
            let neighbours = line
                .iter()
                .flat_map(|&v| links.graph.neighbours(v as usize));
            touched.clear();
            touched.extend(
                neighbours
                    .map(|&n| line_of[n as usize])
                    .filter(|&n| n > number),
            );
            touched.sort_unstable();
            let runs = touched.chunk_by(|a, b| a == b);
            contacts.extend(runs.map(|run| [number, run[0], run.len() as u32]));
        }
        let lengths = lines.iter().map(|line| line.len() as u32).collect();
        (Self { lengths, contacts }, line_of)
    }

    /// The block of each line. Blocks with close numbers lie close together, and may be empty.
    pub fn partition(&self, blocks: usize) -> Result<Vec<u32>, Error> {
        self.cut(blocks, |graph, parts| {
            graph.set_option(UFactor(10)).part_recursive(parts)
        })
    }

    /// The same more quickly, for many small parts whose order and sizes matter little.
    pub(crate) fn clusters(&self, count: usize) -> Result<Vec<u32>, Error> {
        self.cut(count, |graph, parts| {
            graph.set_option(UFactor(200)).part_kway(parts)
        })
    }

    fn cut(
        &self,
        blocks: usize,
        method: impl FnOnce(metis::Graph, &mut [i32]) -> metis::Result<i32>,
    ) -> Result<Vec<u32>, Error> {
        let lines = self.lengths.len();
        if blocks == 1 || lines <= blocks {
            return Ok((0..lines).map(|line| (line % blocks) as u32).collect());
        }
        // METIS sums the weights in 32 bits too, so those of a huge mesh are scaled down.
        let room = i32::MAX as usize / 2;
        let edges: usize = self.contacts.iter().map(|c| 2 * c[2] as usize).sum();
        let vertices: usize = self.lengths.iter().map(|&length| length as usize).sum();
        if 2 * self.contacts.len() > room || vertices > i32::MAX as usize {
            return Err(Error::TooLarge);
        }
        let unit = edges.div_ceil(room).max(1) as u32;

        let graph = Graph::from_edges(lines, self.contacts.iter().map(|&[a, b, _]| [a, b]));
        let mut cut = vec![0; graph.entry_count()];
        for &[a, b, edges] in &self.contacts {
            let entries = [(a, b), (b, a)].map(|(a, b)| graph.entry(a as usize, b as usize));
            for entry in entries.into_iter().flatten() {
                cut[entry] = edges.div_ceil(unit) as i32;
            }
        }
        let ends = (0..lines).map(|line| graph.entries(line).end as i32);
        let offsets: Vec<i32> = [0].into_iter().chain(ends).collect();
        let neighbours: Vec<i32> = graph.arcs().map(|[_, b]| b as i32).collect();
        let mut parts = vec![0; lines];
        let weighted = metis::Graph::new(1, blocks as i32, &offsets, &neighbours)
            .map_err(|error| Error::Metis(error.to_string()))?
            .set_vwgt(bytemuck::cast_slice(&self.lengths))
            .set_adjwgt(&cut);
        method(weighted, &mut parts).map_err(|error| Error::Metis(error.to_string()))?;
        Ok(parts.into_iter().map(|part| part as u32).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ring(length: u32, edges: u32) -> LineGraph {
        LineGraph {
            lengths: vec![length; 8],
            contacts: (0..8).map(|k| [k % 7, 7.min(k + 1), edges]).collect(),
        }
    }

    #[test]
    fn counts_past_32_bits_are_scaled_or_refused() {
        let blocks = ring(1 << 27, 1 << 30).partition(2).unwrap();
        assert_eq!(blocks.iter().sum::<u32>(), 4);
        assert_eq!(
            blocks
                .windows(2)
                .filter(|b| b[0] != b[1])
                .count()
                .div_ceil(2),
            1
        );
        assert!(matches!(
            ring(1 << 29, 1).partition(2),
            Err(Error::TooLarge)
        ));
    }
}
