//! Runs the transposed kernels on each thread's block.

use std::ops::Range;

use bytemuck::Zeroable;
use edgewind_numerics::Context;
use edgewind_numerics::number::{Precision, parts_mut, prefetch};
use edgewind_numerics::threads::pieces;
use edgewind_numerics::transpose::{BATCH, Machine, Program};
use edgewind_partition::Level;
use edgewind_physics::{Flux, State, Stencil};

use super::programs::Programs;
use crate::Boundaries;
use crate::edges::Edges;
use crate::metrics::Metrics;
use crate::residual::Residual;

/// The equations, and where they are linearised, in one precision.
pub struct Base<'a, T, const D: usize, const K: usize> {
    pub context: &'a Context,
    pub level: &'a Level,
    pub boundaries: &'a Boundaries,
    pub is_central: bool,
    pub metrics: &'a Metrics<T, D>,
    pub states: &'a [State<T, D, K>],
    pub stencils: &'a [Stencil<T, D, K>],
    pub edges: &'a Edges,
}

pub struct Cotangents<T, const D: usize, const K: usize> {
    pub states: Vec<State<T, D, K>>,
    pub stencils: Vec<Stencil<T, D, K>>,
    /// With a limiter, what each entry of the graph adds to its neighbour's state.
    pub entries: Vec<State<T, D, K>>,
}

/// One block's part of the cotangents.
struct Sums<'a, T, const D: usize, const K: usize> {
    block: Range<usize>,
    states: &'a mut [State<T, D, K>],
    stencils: &'a mut [Stencil<T, D, K>],
    entries: &'a mut [State<T, D, K>],
}

/// The indices of a batch.
struct Indices([u32; BATCH], usize);

impl Indices {
    fn of(indices: impl Iterator<Item = usize>) -> Self {
        let mut all = Self([0; BATCH], 0);
        for (slot, index) in all.0.iter_mut().zip(indices) {
            (*slot, all.1) = (index as u32, all.1 + 1);
        }
        all
    }

    /// Counted from `first`. Those before it are then out of every range.
    fn from(&self, first: usize) -> Self {
        Self(self.0.map(|index| index.wrapping_sub(first as u32)), self.1)
    }
}

impl std::ops::Deref for Indices {
    type Target = [u32];
    fn deref(&self) -> &[u32] {
        &self.0[..self.1]
    }
}

fn batches(range: Range<usize>) -> impl Iterator<Item = Indices> {
    let end = range.end;
    range.step_by(BATCH).map(move |at| Indices::of(at..end))
}

impl<T: Precision, const D: usize, const K: usize> Sums<'_, T, D, K> {
    /// Takes in the state and the stencil that leave by `port` and the next.
    fn add(&mut self, machine: &Machine<T>, port: usize, vertices: &Indices) {
        let local = vertices.from(self.block.start);
        machine.add(port, self.states, &local);
        machine.add(port + 1, self.stencils, &local);
    }
}

impl<'a, T: Precision, const D: usize, const K: usize> Base<'a, T, D, K> {
    pub fn new<M>(
        residual: &'a Residual<M, D, K>,
        metrics: &'a Metrics<T, D>,
        states: &'a [State<T, D, K>],
        stencils: &'a [Stencil<T, D, K>],
    ) -> Self {
        Self {
            context: &residual.context,
            level: &residual.level,
            boundaries: &residual.boundaries,
            is_central: !residual.physics.scheme.flux.reconstructs(),
            edges: &residual.edges,
            metrics,
            states,
            stencils,
        }
    }

    /// Sets the owned vertices' cotangents to what all the kernels give them.
    pub fn run(
        &self,
        programs: &Programs,
        multipliers: &[Flux<T, D, K>],
        sums: &mut Cotangents<T, D, K>,
    ) {
        let (level, mut entries) = (self.level, &mut sums.entries[..]);
        let starts = &level.block_starts;
        let arrays = pieces(&mut sums.states, starts).zip(pieces(&mut sums.stencils, starts));
        let blocks = level
            .blocks()
            .zip(arrays)
            .map(|(block, (states, stencils))| {
                let counts = block.clone().map(|v| level.graph.entries(v).len());
                let count = if entries.is_empty() { 0 } else { counts.sum() };
                Sums {
                    entries: entries.split_off_mut(..count).unwrap_or_default(),
                    block,
                    states,
                    stencils,
                }
            });
        (self.context.threads).each(blocks.zip(&self.edges.blocks), |(mut sums, edges)| {
            sums.states.fill(State::zero());
            sums.stencils.fill(Stencil::zeroed());
            sums.entries.fill(State::zero());
            if K > 0 {
                self.on_vertices(&programs.sources, Some(multipliers), &mut sums);
            }
            self.on_edges(&programs.edge, edges.all(), multipliers, &mut sums);
            if let Some(program) = &programs.closure {
                self.on_vertices(program, None, &mut sums);
            }
            for (&neighbours, program) in &programs.limiters {
                self.on_stencils(program, neighbours, &mut sums);
            }
        });
    }

    /// Without the limiter's factors, which take its place unless the flux is central.
    #[inline(always)]
    pub fn laplacian(&self, stencil: &Stencil<T, D, K>) -> State<T, D, K> {
        let mut laplacian = *stencil.laplacian();
        if !self.is_central {
            parts_mut(&mut laplacian)[..D + 2].fill(T::zero());
        }
        laplacian
    }

    fn load(&self, machine: &mut Machine<T>, port: usize, vertices: &Indices) {
        machine.load(port, self.states, vertices);
        machine.load(port + 1, self.stencils, vertices);
    }

    /// Without `multipliers`, the program's result is part of the stencil.
    fn on_vertices(
        &self,
        program: &Program,
        multipliers: Option<&[Flux<T, D, K>]>,
        sums: &mut Sums<T, D, K>,
    ) {
        let machine = &mut Machine::new(program, self.context.instructions);
        for vertices in batches(sums.block.clone()) {
            self.load(machine, 0, &vertices);
            machine.load(2, &self.metrics.vertices, &vertices);
            if !self.metrics.surroundings.is_empty() {
                machine.load(3, &self.metrics.surroundings, &vertices);
            }
            match multipliers {
                Some(multipliers) => machine.load(4, multipliers, &vertices),
                None => machine.load(4, sums.stencils, &vertices.from(sums.block.start)),
            }
            machine.run();
            sums.add(machine, 0, &vertices);
        }
    }

    /// An edge between blocks is in both, and each takes its own vertex's part.
    fn on_edges(
        &self,
        program: &Program,
        edges: Range<usize>,
        multipliers: &[Flux<T, D, K>],
        sums: &mut Sums<T, D, K>,
    ) {
        let (machine, metrics) = (
            &mut Machine::new(program, self.context.instructions),
            self.metrics,
        );
        let last = edges.end;
        for edges in batches(edges) {
            let next = edges[edges.len() - 1] as usize + 1;
            let soon = &self.edges.ends[next..last.min(next + BATCH)];
            let ends = edges.iter().map(|&edge| self.edges.ends[edge as usize]);
            let ends = [0, 1].map(|end| Indices::of(ends.clone().map(|ends| ends[end] as usize)));
            for (end, vertices) in ends.iter().enumerate() {
                self.load(machine, 2 * end, vertices);
                machine.load(7 + end, multipliers, vertices);
            }
            machine.load(4, &metrics.edges, &edges);
            if !metrics.muscl_offsets.is_empty() {
                machine.load(5, &metrics.muscl_offsets, &edges);
            }
            if !metrics.moments.is_empty() {
                machine.load(6, &metrics.moments, &edges);
            }
            for &vertex in ends.iter().flat_map(|end| end.iter()) {
                let row = (vertex as usize).wrapping_sub(sums.block.start);
                prefetch(sums.states, row);
                prefetch(sums.stencils, row);
            }
            machine.run();
            metrics.prefetch_edges(next, BATCH);
            for vertex in soon.as_flattened().iter().map(|&vertex| vertex as usize) {
                prefetch(self.states, vertex);
                prefetch(self.stencils, vertex);
                prefetch(multipliers, vertex);
            }
            for (end, vertices) in ends.iter().enumerate() {
                sums.add(machine, 2 * end, vertices);
            }
        }
    }

    /// The limiters of the vertices that have so many `neighbours`.
    fn on_stencils(&self, program: &Program, neighbours: usize, sums: &mut Sums<T, D, K>) {
        let (machine, graph) = (
            &mut Machine::new(program, self.context.instructions),
            &self.level.graph,
        );
        let (block, first) = (sums.block.clone(), sums.block.start);
        let mut wanted = block.filter(|&v| graph.entries(v).len() == neighbours);
        let batch = || Some(Indices::of(&mut wanted)).filter(|batch| !batch.is_empty());
        for vertices in std::iter::from_fn(batch) {
            let each = || vertices.iter().map(|&v| v as usize);
            let entries = |turn| Indices::of(each().map(|v| graph.entries(v).start + turn));
            self.load(machine, 0, &vertices);
            for turn in 0..neighbours {
                let others = Indices::of(each().map(|v| graph.neighbours(v)[turn] as usize));
                machine.load(2 + 2 * turn, self.states, &others);
                machine.load(3 + 2 * turn, &self.metrics.probes, &entries(turn));
            }
            machine.load(2 + 2 * neighbours, sums.stencils, &vertices.from(first));
            machine.run();
            sums.add(machine, 0, &vertices);
            for turn in 0..neighbours {
                let local = entries(turn).from(graph.entries(first).start);
                machine.add(2 + turn, sums.entries, &local);
            }
        }
    }
}
