//! What each rank has of a mesh before it is distributed, and where that is to go.

use edgewind_io::{Elements, Mesh, Shape, Skin};
use edgewind_numerics::Context;
use edgewind_partition::{Graph, LineGraph, Links, SlabGraph, Slabs};
use rustc_hash::FxHashMap;

use crate::Error;

/// The root partitions a mesh of up to so many vertices alone, if it has it whole.
const ROOT_VERTICES: usize = 500_000;

pub struct MeshChunk {
    pub(crate) dimension: usize,
    pub(crate) slabs: Slabs,
    /// For each vertex of this rank's slab. The blocks are numbered over all ranks.
    pub(crate) points: Vec<[f64; 3]>,
    pub(crate) block_of: Vec<u32>,
    /// Any of the cells, in the whole mesh's numbers.
    pub(crate) cells: Elements,
    /// Empty but on the root.
    pub(crate) skin: Skin,
}

pub fn edges(cells: &Elements) -> impl Iterator<Item = [u32; 2]> + Clone {
    cells
        .iter()
        .flat_map(|(shape, cell)| shape.edges().iter().map(|edge| edge.map(|k| cell[k])))
}

/// A part of a mesh, as a mesh of its own.
pub struct Excerpt {
    pub mesh: Mesh,
    /// Each of its points' number in the whole mesh.
    pub numbers: Vec<u32>,
}

impl Excerpt {
    /// The elements of `mesh` have the whole mesh's numbers, and each rank has a slab of that one's
    /// `points`. Collective.
    pub fn new(mut mesh: Mesh, slabs: &Slabs, points: &[[f64; 3]]) -> Self {
        let (mut places, mut numbers) = (FxHashMap::default(), Vec::new());
        mesh.renumber(|vertex| {
            *places.entry(vertex).or_insert_with(|| {
                numbers.push(vertex);
                numbers.len() as u32 - 1
            })
        });
        mesh.points = slabs.fetch(points, 1, &numbers);
        Self { mesh, numbers }
    }

    /// The graph of the whole mesh, whose cells the ranks' excerpts share out. Collective.
    pub(crate) fn whole_graph<'a>(&self, slabs: &'a Slabs) -> SlabGraph<'a> {
        let own = Graph::from_edges(self.numbers.len(), edges(&self.mesh.cells));
        SlabGraph::new(
            slabs,
            own.arcs().map(|arc| arc.map(|v| self.numbers[v as usize])),
        )
    }

    /// In the whole mesh's numbers.
    pub fn cells(&self) -> Elements {
        let mut cells = self.mesh.cells.clone();
        cells.renumber(|v| self.numbers[v as usize]);
        cells
    }
}

fn blocks(context: &Context) -> usize {
    context.comm.size() * context.threads.count()
}

fn partition_alone(mesh: &Mesh, blocks: usize) -> Result<Vec<u32>, edgewind_partition::Error> {
    if blocks == 1 {
        return Ok(vec![0; mesh.points.len()]);
    }
    let graph = Graph::from_edges(mesh.points.len(), edges(&mesh.cells));
    let (lines, line_of) =
        LineGraph::new(&Links::new(graph, &mesh.points, [1.0, 0.0, 0.0]), blocks);
    let block_of = lines.partition(blocks)?;
    Ok(line_of
        .iter()
        .map(|&line| block_of[line as usize])
        .collect())
}

/// Gives every rank the root's failure. Collective.
fn agreed<T>(context: &Context, result: Result<T, edgewind_partition::Error>) -> Result<T, Error> {
    let own = result
        .as_ref()
        .err()
        .map(ToString::to_string)
        .unwrap_or_default();
    let cause = context.comm.broadcast(own.into_bytes());
    let value = result.ok().filter(|_| cause.is_empty());
    value.ok_or_else(|| Error::Partition(String::from_utf8_lossy(&cause).into()))
}

/// All of these are collective.
impl MeshChunk {
    /// The root has the whole `mesh`, and the other ranks an empty one.
    pub fn from_root(context: &Context, mesh: Mesh) -> Result<Self, Error> {
        let comm = &context.comm;
        let [dimension, vertices] = comm.broadcast(vec![[mesh.dimension, mesh.points.len()]])[0];
        if comm.size() == 1 || vertices <= ROOT_VERTICES {
            let block_of = partition_alone(&mesh, if comm.is_root() { blocks(context) } else { 1 });
            return Ok(Self {
                dimension,
                slabs: Slabs::on_root(comm, vertices),
                block_of: agreed(context, block_of)?,
                skin: mesh.skin(),
                points: mesh.points,
                cells: mesh.cells,
            });
        }
        let (slabs, mut own) = (Slabs::even(comm, vertices), Mesh::default());
        own.dimension = dimension;
        for shape in Shape::ALL {
            let rows = Slabs::even(comm, mesh.cells.count(shape));
            (own.cells).push(
                shape,
                &rows.scatter(mesh.cells.of(shape), shape.vertex_count()),
            );
        }
        let (points, skin) = (slabs.scatter(&mesh.points, 1), mesh.skin());
        drop(mesh);
        Self::from_shares(context, Excerpt::new(own, &slabs, &points), points, skin)
    }

    /// Each rank has an even slab of the `points`, and a `share` of the cells. The root has the `skin`.
    pub fn from_shares(
        context: &Context,
        share: Excerpt,
        points: Vec<[f64; 3]>,
        skin: Skin,
    ) -> Result<Self, Error> {
        let [vertices] = context.comm.sum([points.len() as f64]);
        let slabs = Slabs::even(&context.comm, vertices as usize);
        let block_of = (share.whole_graph(&slabs)).partition(&points, context.threads.count());
        Ok(Self {
            dimension: share.mesh.dimension,
            block_of: agreed(context, block_of)?,
            cells: share.cells(),
            slabs,
            points,
            skin,
        })
    }

    /// Sends elements to each rank that owns any of their vertices.
    pub(super) fn send_to_owners(&self, context: &Context, elements: Elements) -> Elements {
        let comm = &context.comm;
        if comm.size() == 1 {
            return elements;
        }
        let mut received = Elements::default();
        for shape in Shape::ALL {
            let (vertices, corners) = (elements.of(shape), shape.vertex_count());
            if !comm.any(!vertices.is_empty()) {
                continue;
            }
            let mut ranks = self.slabs.fetch(&self.block_of, 1, vertices);
            ranks
                .iter_mut()
                .for_each(|block| *block /= context.threads.count() as u32);
            let mut lists = vec![Vec::new(); comm.size()];
            for (element, ranks) in vertices.chunks(corners).zip(ranks.chunks(corners)) {
                for k in (0..corners).filter(|&k| !ranks[..k].contains(&ranks[k])) {
                    lists[ranks[k] as usize].extend_from_slice(element);
                }
            }
            drop(ranks);
            comm.all_to_all(lists)
                .into_iter()
                .for_each(|list| received.push(shape, &list));
        }
        received
    }
}
