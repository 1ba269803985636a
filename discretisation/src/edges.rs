//! Each block's edges, with the work that needs no ghosts set apart from the rest.

use std::ops::Range;

use edgewind_partition::Level;

pub struct Edges {
    /// The left vertex is in the block. An edge between blocks is in both.
    pub ends: Vec<[u32; 2]>,
    pub blocks: Vec<BlockEdges>,
}

pub struct BlockEdges {
    /// The edges within the rank, and then those to ghosts. The second are in their vertices' order.
    pub inner: Range<usize>,
    pub outer: Range<usize>,
    /// The runs of vertices that have a ghost for a neighbour.
    pub rim: Vec<Range<usize>>,
}

impl BlockEdges {
    pub fn all(&self) -> Range<usize> {
        self.inner.start..self.outer.end
    }
}

impl Edges {
    /// Kernels take so many `lanes` of single precision at once.
    pub fn new(level: &Level, lanes: usize) -> Self {
        let mut ends = Vec::new();
        let mut list = |block: &Range<usize>, to_ghosts: bool| {
            let start = ends.len();
            for left in block.clone() {
                let is_wanted = |right: usize| {
                    !(block.start..left).contains(&right) && (right >= level.owned()) == to_ghosts
                };
                let neighbours = level.graph.neighbours(left).iter();
                let new = neighbours.filter(|&&right| is_wanted(right as usize));
                ends.extend(new.map(|&right| [left as u32, right]));
            }
            start..ends.len()
        };
        let ranges: Vec<_> = (level.blocks().map(|b| (list(&b, false), list(&b, true)))).collect();
        ends.shrink_to_fit();
        (ranges.iter()).for_each(|(inner, _)| share_left_ends(&mut ends[inner.clone()], lanes));
        let block = |(inner, outer): (_, Range<usize>)| {
            let runs = ends[outer.clone()].chunk_by(|a, b| b[0] <= a[0] + 1);
            let rim = runs.map(|run| run[0][0] as usize..run[run.len() - 1][0] as usize + 1);
            BlockEdges {
                inner,
                outer,
                rim: rim.collect(),
            }
        };
        Self {
            blocks: ranges.into_iter().map(block).collect(),
            ends,
        }
    }
}

/// Reorders edges that are in their left vertices' order. So many `lanes` of those vertices give their
/// first edges to one packet, and their second to the next, while all have one. The rest fill other packets.
fn share_left_ends(ends: &mut [[u32; 2]], lanes: usize) {
    let stars = Vec::from_iter(ends.chunk_by(|a, b| a[0] == b[0]));
    let (mut ordered, mut rest) = (Vec::with_capacity(ends.len()), Vec::new());
    for group in stars.chunks(lanes) {
        let counts = group.iter().map(|star| star.len());
        let common = counts.min().filter(|_| group.len() == lanes).unwrap_or(0);
        ordered.extend((0..common).flat_map(|turn| group.iter().map(move |star| star[turn])));
        rest.extend(group.iter().flat_map(|star| &star[common..]));
        ordered.extend(rest.drain(..rest.len() / lanes * lanes));
    }
    ordered.append(&mut rest);
    ends.copy_from_slice(&ordered);
}
