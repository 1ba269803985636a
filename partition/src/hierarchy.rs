//! Builds the multigrid levels, each from the one before.

use crate::agglomerate::{absorb, pair};
use crate::links::{Link, link};
use crate::relocation::relocate;
use crate::{Graph, Layout, Level, Links};

/// Coarsening ends at a level of this many vertices, or where it no longer pays.
const COARSEST_VERTICES: f64 = 40.0;
const LEAST_COARSENING: f64 = 1.5;
/// Blocks are merged until they have this many vertices. Smaller ones would wait for messages
/// longer than they work, and their borders would spoil the agglomerates and the sweeps.
const FEWEST_IN_BLOCK: f64 = 1000.0;

/// Cells that are long in one direction alone, as in a wing's wake, are not joined along it. The
/// smoother leaves errors there that are rough only that way, and the coarse level must hold them.
const WEAKEST_THIRD_PAIR: f32 = 0.15;

/// Coarsens `finest` into at most `most` levels, itself the first. Collective.
///
/// `pinned` vertices, which carry a fixed value, only join each other.
pub fn hierarchy(
    finest: Level,
    points: &[[f64; 3]],
    pinned: &[bool],
    stream: [f64; 3],
    dimension: usize,
    most: usize,
) -> Vec<Level> {
    let comm = finest.comm().clone();
    let inside = |&[a, b]: &[u32; 2]| finest.block_of(a) == finest.block_of(b);
    let graph = Graph::from_arcs(finest.owned(), finest.graph.arcs().filter(inside));
    let class = |v: usize| 2 * finest.block_of(v as u32) + u32::from(pinned[v]);
    let crossing = finest.graph.arcs().filter(|arc| !inside(arc));
    let mut stage = Stage {
        links: Links::new(graph, points, stream),
        class: (0..finest.owned()).map(class).collect(),
        crossing: crossing.map(|arc| (arc, link(points, arc))).collect(),
    };
    let threads = finest.block_starts.len() - 1;
    // Every so many ranks have vertices, in so many blocks altogether.
    let (mut stride, mut blocks) = (1, comm.size() * threads);

    let mut levels = vec![finest];
    while levels.len() < most {
        let fine = levels.last_mut().expect("the finest level is there");
        let mut parent: Vec<u32> = (0..fine.owned() as u32).collect();
        stage.agglomerate(dimension, &mut parent);
        let [before, after] = comm.sum([fine.owned() as f64, stage.links.len() as f64]);
        let is_crowded = |blocks: usize| blocks > 1 && after < FEWEST_IN_BLOCK * blocks as f64;
        let is_futile = before < LEAST_COARSENING * after && !is_crowded(blocks);
        if before <= COARSEST_VERTICES || is_futile {
            break;
        }
        let layout = Layout::new(&stage.links, |v| stage.class[v] / 2, threads);
        let owned = stage.links.len();
        stage.contract(&layout.number, owned, &mut parent);
        let halo = fine.halo.coarsen(&mut parent, owned);
        let mut coarse = layout.into_level(fine.graph.contract(&parent, owned), halo);
        for (arc, _) in &mut stage.crossing {
            *arc = arc.map(|v| parent[v as usize]);
        }
        fine.parent = parent;
        if is_crowded(blocks) {
            while is_crowded(comm.size().div_ceil(stride)) {
                stride *= 2;
            }
            blocks = comm.size().div_ceil(stride);
            (coarse, stage) = relocate(coarse, &stage, stride);
        }
        levels.push(coarse);
    }
    levels
}

/// The graph between two passes of pairing.
pub(crate) struct Stage {
    /// They have no edges between blocks.
    pub(crate) links: Links,
    /// Twice the block, plus one if pinned.
    pub(crate) class: Vec<u32>,
    /// The edges between blocks, in the last whole level's numbering. They may repeat.
    pub(crate) crossing: Vec<([u32; 2], Link)>,
}

impl Stage {
    fn pinned(&self) -> Vec<bool> {
        self.class.iter().map(|class| class % 2 == 1).collect()
    }

    fn agglomerate(&mut self, dimension: usize, parent: &mut [u32]) {
        self.links.forget_contacts();
        for pass in 0..dimension {
            let weakest = if pass == 2 { WEAKEST_THIRD_PAIR } else { 0.0 };
            let (pairs, groups) = pair(&self.links, &self.pinned(), weakest);
            self.contract(&pairs, groups, parent);
        }
        let mut members = vec![0; self.links.len()];
        parent
            .iter()
            .for_each(|&group| members[group as usize] += 1);
        let (hosts, groups) = absorb(&self.links, &self.pinned(), &members, 1 << (dimension - 2));
        self.contract(&hosts, groups, parent);
    }

    /// Merges vertices as `merge` says, and carries `parent` on to the result.
    pub(crate) fn contract(&mut self, merge: &[u32], groups: usize, parent: &mut [u32]) {
        parent.iter_mut().for_each(|p| *p = merge[*p as usize]);
        let mut class = vec![0; groups];
        for (&group, &member) in merge.iter().zip(&self.class) {
            class[group as usize] = member;
        }
        (self.links, self.class) = (self.links.contract(merge, groups), class);
    }
}
