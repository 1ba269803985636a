//! The transpose of a sum over each vertex's neighbours.

use std::ops::{Add, Range, Sub};

use edgewind_numerics::Context;
use edgewind_numerics::number::{Isa, Kernel};
use edgewind_partition::{Graph, Level};

/// What a vertex sums.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Terms {
    /// Its neighbours' values.
    Values,
    /// Those less its own.
    Differences,
}

pub struct Neighbours {
    /// The neighbour, the vertex and the entry of each entry that leaves its block, in rising order.
    crossing: Vec<[usize; 3]>,
}

impl Neighbours {
    pub fn new(level: &Level) -> Self {
        let (graph, mut crossing) = (&level.graph, Vec::new());
        for block in level.blocks() {
            for vertex in block.clone() {
                let others = graph.neighbours(vertex).iter().map(|&to| to as usize);
                let all =
                    (others.zip(graph.entries(vertex))).map(|(to, entry)| [to, vertex, entry]);
                crossing.extend(all.filter(|[to, ..]| !block.contains(to)));
            }
        }
        crossing.sort_unstable();
        Self { crossing }
    }

    /// Adds the `cotangent` of the term of each vertex and entry to the `sums` of the values in that
    /// term. Each thread writes to its own block alone.
    pub fn spread<T: Copy + Send + Add<Output = T> + Sub<Output = T>>(
        &self,
        context: &Context,
        level: &Level,
        sums: &mut [T],
        terms: Terms,
        cotangent: impl Fn(usize, usize) -> T + Sync,
    ) {
        let add_crossing = |sums: &mut [T], block: Range<usize>| {
            let place = |vertex| self.crossing.partition_point(|&[to, ..]| to < vertex);
            for &[to, vertex, entry] in &self.crossing[place(block.start)..place(block.end)] {
                let sum = &mut sums[to - block.start];
                *sum = *sum + cotangent(vertex, entry);
            }
        };
        (context.threads).in_blocks(sums, &level.block_starts, |sums, block| {
            add_crossing(sums, block.clone());
            let kernel = Spread {
                graph: &level.graph,
                sums,
                first: block.start,
                terms,
                cotangent: &cotangent,
            };
            kernel.dispatch(context.instructions);
        });
        let ghosts = level.owned()..level.with_ghosts();
        add_crossing(&mut sums[ghosts.clone()], ghosts);
    }
}

/// Within one block.
struct Spread<'a, T, Cotangent> {
    graph: &'a Graph,
    sums: &'a mut [T],
    first: usize,
    terms: Terms,
    cotangent: &'a Cotangent,
}

impl<T, Cotangent> Kernel for Spread<'_, T, Cotangent>
where
    T: Copy + Add<Output = T> + Sub<Output = T>,
    Cotangent: Fn(usize, usize) -> T,
{
    #[inline(always)]
    fn run<S: Isa>(self) {
        for row in 0..self.sums.len() {
            let (vertex, mut own) = (self.first + row, self.sums[row]);
            for (entry, &to) in (self.graph.entries(vertex)).zip(self.graph.neighbours(vertex)) {
                let cotangent = (*self.cotangent)(vertex, entry);
                own = own - cotangent;
                if let Some(sum) = self.sums.get_mut((to as usize).wrapping_sub(self.first)) {
                    *sum = *sum + cotangent;
                }
            }
            if self.terms == Terms::Differences {
                self.sums[row] = own;
            }
        }
    }
}
