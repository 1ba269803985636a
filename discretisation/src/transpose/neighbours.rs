//! The transpose of a sum over each vertex's neighbours.

use std::ops::{Add, Range, Sub};

use edgewind_numerics::Context;
use edgewind_numerics::number::{Isa, Kernel};
use edgewind_partition::{Graph, Level};

const TO_GHOST: u32 = u32::MAX;

pub struct Neighbours {
    /// For each entry of the graph, its place among those of its neighbour that lead back.
    back: Vec<u32>,
    /// The vertex, the entry and the ghost of those that have none.
    to_ghosts: Vec<[usize; 3]>,
}

impl Neighbours {
    pub fn new(Level { graph, .. }: &Level) -> Self {
        let (mut back, mut to_ghosts) = (Vec::with_capacity(graph.entry_count()), Vec::new());
        for (entry, arc) in graph.arcs().enumerate() {
            let [from, to] = arc.map(|vertex| vertex as usize);
            if to < graph.rows() {
                let entry = graph.entry(to, from).expect("edges go both ways");
                back.push((entry - graph.entries(to).start) as u32);
            } else {
                back.push(TO_GHOST);
                to_ghosts.push([from, entry, to]);
            }
        }
        Self { back, to_ghosts }
    }

    /// For each entry of each vertex, the neighbour's sum gains what is `given`, and the vertex's own
    /// loses what is `taken`. Each thread writes to its own block alone.
    pub fn spread<T: Copy + Send + Add<Output = T> + Sub<Output = T>>(
        &self,
        context: &Context,
        level: &Level,
        sums: &mut [T],
        given: impl Fn(usize, usize) -> T + Sync,
        taken: impl Fn(usize, usize) -> T + Sync,
    ) {
        let graph = &level.graph;
        (context.threads).in_blocks(sums, &level.block_starts, |sums, block| {
            let kernel = Spread {
                back: &self.back,
                graph,
                sums,
                block,
                given: &given,
                taken: &taken,
            };
            kernel.dispatch(context.instructions);
        });
        for &[vertex, entry, ghost] in &self.to_ghosts {
            sums[ghost] = sums[ghost] + given(vertex, entry);
        }
    }
}

struct Spread<'a, T, Given, Taken> {
    back: &'a [u32],
    graph: &'a Graph,
    sums: &'a mut [T],
    block: Range<usize>,
    given: &'a Given,
    taken: &'a Taken,
}

impl<T, Given, Taken> Kernel for Spread<'_, T, Given, Taken>
where
    T: Copy + Add<Output = T> + Sub<Output = T>,
    Given: Fn(usize, usize) -> T,
    Taken: Fn(usize, usize) -> T,
{
    #[inline(always)]
    fn run<S: Isa>(self) {
        let graph = self.graph;
        for (slot, vertex) in self.sums.iter_mut().zip(self.block) {
            let mut sum = *slot;
            for (entry, &other) in graph.entries(vertex).zip(graph.neighbours(vertex)) {
                let (other, back) = (other as usize, self.back[entry]);
                sum = sum - (*self.taken)(vertex, entry);
                if back != TO_GHOST {
                    sum = sum + (*self.given)(other, graph.entries(other).start + back as usize);
                }
            }
            *slot = sum;
        }
    }
}
