//! The embedded mesh. Each rank refines its own cells, and the root the boundaries too.

use std::sync::Arc;

use edgewind_io::{MAX_COUNT, Mesh, Parents, refine_with_parents};
use edgewind_partition::{Graph, Slabs};
use edgewind_physics::boundary::BoundaryCondition;
use rustc_hash::FxHashMap;

use super::interpolation::Interpolation;
use super::walls;
use crate::mesh::Excerpt;
use crate::{DistributedMesh, Error, MeshChunk};

/// The way between the slabs of a mesh and those of its embedded mesh. All methods are collective.
pub struct Embedding {
    coarse_slabs: Slabs,
    slabs: Slabs,
    /// This rank's vertices of the coarse mesh, so many that are `old`, and then their neighbours.
    coarse_numbers: Vec<u32>,
    old: usize,
    /// This rank's vertices of the embedded mesh: the old ones, and then those that have `parents`.
    numbers: Vec<u32>,
    parents: Parents,
    interpolation: Interpolation,
}

impl Embedding {
    /// The embedded mesh stays on the ranks that have the `mesh`, whose boundaries have the `conditions`.
    pub fn new(
        mesh: &DistributedMesh,
        conditions: &[Arc<dyn BoundaryCondition>],
    ) -> Result<(Self, MeshChunk), Error> {
        let (coarse_slabs, points, skin) = (mesh.slabs(), mesh.coordinates(), &mesh.piece.skin);
        let mut own = Mesh {
            dimension: mesh.dimension(),
            ..skin.mesh.clone()
        };
        own.renumber(|v| skin.numbers[v as usize]);
        own.cells = mesh.piece.cells.clone();
        let coarse = Excerpt::new(own, &coarse_slabs, &points);
        let (comm, refined) = (coarse_slabs.comm(), refine_with_parents(&coarse.mesh));
        let has_failed = comm.any(refined.is_err());
        let (fine, parents) = (refined.ok().filter(|_| !has_failed)).ok_or(Error::Embedding)?;

        let key = |parents: &[u32]| {
            let mut key = [u32::MAX; 8];
            (key.iter_mut().zip(parents)).for_each(|(slot, &v)| *slot = coarse.numbers[v as usize]);
            key.sort_unstable();
            key
        };
        let (new, vertices) = coarse_slabs.number_after(&Vec::from_iter(parents.iter().map(key)));
        if vertices > MAX_COUNT {
            return Err(Error::Embedding);
        }
        let slabs = Slabs::even(comm, vertices);
        let mut fine = Excerpt {
            mesh: fine,
            numbers: [&coarse.numbers[..], &new].concat(),
        };
        walls::curve(&coarse.mesh, (&mut fine, &slabs), &parents, conditions);

        // The vertices over a wall's new vertex have their parents in the same lines, and so stay together.
        let mut block_of = coarse_slabs.fetch(&mesh.blocks(), 1, &coarse.numbers);
        for parents in parents.iter() {
            block_of.push(
                parents
                    .iter()
                    .fold(u32::MAX, |least, &v| least.min(block_of[v as usize])),
            );
        }
        let chunk = MeshChunk {
            dimension: mesh.dimension(),
            slabs: slabs.clone(),
            points: slabs.collect(&fine.mesh.points, 1, &fine.numbers),
            block_of: slabs.collect(&block_of, 1, &fine.numbers),
            cells: fine.cells(),
            skin: fine.mesh.skin_among(|v| fine.numbers[v as usize]),
        };
        let (graph, coarse_numbers) = stars(&coarse, &coarse_slabs);
        let embedding = Self {
            interpolation: Interpolation::new(
                graph,
                &coarse_slabs.fetch(&points, 1, &coarse_numbers),
            ),
            old: coarse.numbers.len(),
            numbers: fine.numbers,
            coarse_slabs,
            slabs,
            coarse_numbers,
            parents,
        };
        Ok((embedding, chunk))
    }

    /// Interpolates a `slab` that has `width` values for each vertex.
    pub fn prolong(&self, slab: &[f64], width: usize) -> Vec<f64> {
        let mut values = self.coarse_slabs.fetch(slab, width, &self.coarse_numbers);
        let new = self.interpolation.prolong(&self.parents, &values, width);
        values.truncate(self.old * width);
        values.extend(new);
        self.slabs.collect(&values, width, &self.numbers)
    }

    /// Shares each new vertex's value among its parents.
    pub fn restrict(&self, slab: &[f64]) -> Vec<f64> {
        let (ones, add) = (vec![1.0; self.numbers.len()], |a: f64, b: f64| a + b);
        let ranks = self.slabs.accumulate(&ones, &self.numbers, add);
        let each = Vec::from_iter(slab.iter().zip(ranks).map(|(value, ranks)| value / ranks));
        let mut values = self.slabs.fetch(&each, 1, &self.numbers);
        for (parents, value) in self.parents.iter().zip(values.split_off(self.old)) {
            let share = value / parents.len() as f64;
            parents.iter().for_each(|&v| values[v as usize] += share);
        }
        (self.coarse_slabs).accumulate(&values, &self.numbers[..self.old], add)
    }
}

/// All the edges of the vertices of an `excerpt`, and the numbers of its vertices and then of the
/// others that those reach. Collective.
fn stars(excerpt: &Excerpt, slabs: &Slabs) -> (Graph, Vec<u32>) {
    let mut numbers = excerpt.numbers.clone();
    let mut arcs = excerpt.whole_graph(slabs).arcs_from(&numbers);
    let mut places: FxHashMap<u32, u32> = numbers.iter().copied().zip(0..).collect();
    for vertex in arcs.as_flattened_mut() {
        *vertex = *places.entry(*vertex).or_insert_with(|| {
            numbers.push(*vertex);
            numbers.len() as u32 - 1
        });
    }
    (
        Graph::from_arcs(excerpt.numbers.len(), arcs.iter().copied()),
        numbers,
    )
}
