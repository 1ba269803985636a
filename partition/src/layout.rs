//! The order of one rank's vertices: by block, by line in stream order, and along the line.

use crate::lines::Lines;
use crate::{Graph, Halo, Level, Links};

pub struct Layout {
    /// The new number of each vertex.
    pub number: Vec<u32>,
    line_starts: Vec<u32>,
    block_starts: Vec<u32>,
}

impl Layout {
    /// `links` join only vertices of the same block.
    pub fn new(links: &Links, block_of: impl Fn(usize) -> u32, blocks: usize) -> Self {
        let lines = Lines::find(links, usize::MAX);
        let block_of_line: Vec<u32> = lines.iter().map(|l| block_of(l[0] as usize)).collect();
        let (lines, block_starts) = lines.grouped(&block_of_line, blocks);
        Self {
            number: lines.numbering(),
            line_starts: lines.starts,
            block_starts,
        }
    }

    /// Ghosts, which follow the owned vertices, keep their numbers.
    pub fn renumbered(&self, vertex: u32) -> u32 {
        self.number.get(vertex as usize).copied().unwrap_or(vertex)
    }

    /// `graph` and `halo` have the new numbers.
    pub fn into_level(self, graph: Graph, halo: Halo) -> Level {
        Level {
            graph,
            halo,
            line_starts: self.line_starts,
            block_starts: self.block_starts,
            parent: Vec::new(),
            relocation: None,
        }
    }
}
