//! What each rank has of a mesh before it is distributed, and where that is to go.

use std::path::Path;

use edgewind_io::{Elements, Groups, Mesh, Outline, Skin, Slab};
use edgewind_partition::{Graph, LineGraph, Links, Slabs, World};

use crate::failure::{Result, on_root};

pub struct Share {
    pub(super) slabs: Slabs,
    /// For each vertex of this rank's slab. The blocks are numbered over all ranks.
    pub(super) points: Vec<[f64; 3]>,
    pub(super) block_of: Vec<u32>,
    /// Any of the cells, in the whole mesh's numbers.
    pub(super) cells: Elements,
    /// Empty but on the root.
    pub(super) skin: Skin,
    pub(super) threads: usize,
}

pub fn edges(cells: &Elements) -> impl Iterator<Item = [u32; 2]> + Clone {
    cells
        .iter()
        .flat_map(|(shape, cell)| shape.edges().iter().map(|edge| edge.map(|k| cell[k])))
}

fn lines(mesh: &Mesh, blocks: usize) -> (LineGraph, Vec<u32>) {
    let graph = Graph::from_edges(mesh.points.len(), edges(&mesh.cells));
    LineGraph::new(&Links::new(graph, &mesh.points, [1.0, 0.0, 0.0]), blocks)
}

/// Writes a mesh with its lines, so that it can be partitioned without being read.
pub fn write_with_lines(path: &Path, mesh: &Mesh) -> Result<()> {
    let (
        LineGraph {
            lengths: sizes,
            contacts,
        },
        line_of,
    ) = lines(mesh, 1);
    Ok(edgewind_io::write_indexed_mesh(
        path,
        mesh,
        &line_of,
        &Groups { sizes, contacts },
    )?)
}

impl Share {
    /// The root has the whole `mesh`. Collective.
    pub fn of_root(mesh: Option<Mesh>, vertices: usize, threads: usize) -> Result<Self> {
        let (mesh, blocks) = (mesh.unwrap_or_default(), World::get().size() * threads);
        let block_of = on_root(|| {
            if blocks == 1 {
                return Ok(vec![0; vertices]);
            }
            let (lines, line_of) = lines(&mesh, blocks);
            let block_of = lines.partition(blocks)?;
            Ok(line_of
                .into_iter()
                .map(|line| block_of[line as usize])
                .collect())
        })?;
        Ok(Self {
            slabs: Slabs::on_root(vertices),
            skin: mesh.skin(),
            points: mesh.points,
            block_of: block_of.unwrap_or_default(),
            cells: mesh.cells,
            threads,
        })
    }

    /// Each rank reads its slab of the file whose `outline` the root has. Nothing if the mesh has
    /// to be read whole after all. Collective.
    pub fn read(
        path: &Path,
        outline: Option<Outline>,
        vertices: usize,
        threads: usize,
    ) -> Result<Option<Self>> {
        let (world, slabs) = (World::get(), Slabs::even(vertices));
        let slab = Slab::read(path, slabs.own(), world.rank(), world.size()).unwrap_or_default();
        let digest = world
            .all_gather(slab.digest)
            .into_iter()
            .fold(0, u64::wrapping_add);
        let root = on_root(|| {
            let Outline {
                skin,
                groups,
                digest: wanted,
                ..
            } = outline.expect("the root has it");
            let lines = LineGraph {
                lengths: groups.sizes,
                contacts: groups.contacts,
            };
            let blocks = world.size() * threads;
            if digest != wanted {
                log::warn!(
                    "{} has been changed since it was written, or not every rank can read it",
                    path.display()
                );
            }
            let is_usable = digest == wanted && lines.suits(blocks);
            Ok((
                skin,
                if is_usable {
                    lines.partition(blocks)?
                } else {
                    Vec::new()
                },
            ))
        })?;
        let (skin, block_of_line) = root.unwrap_or_default();
        let block_of_line = world.broadcast(block_of_line);
        Ok((!block_of_line.is_empty()).then(|| Self {
            slabs,
            points: slab.points,
            block_of: slab
                .group_of
                .iter()
                .map(|&line| block_of_line[line as usize])
                .collect(),
            cells: slab.cells,
            skin,
            threads,
        }))
    }

    pub(super) fn rank_of(&self, block: u32) -> usize {
        block as usize / self.threads
    }

    /// Sends elements to each rank that owns any of their vertices. Collective.
    pub(super) fn deal(&self, elements: Elements) -> Elements {
        let world = World::get();
        if world.size() == 1 {
            return elements;
        }
        let mut dealt = Elements::default();
        for shape in edgewind_io::Shape::ALL {
            let (vertices, corners) = (elements.of(shape), shape.vertex_count());
            if !world.any(!vertices.is_empty()) {
                continue;
            }
            let mut ranks = self.slabs.fetch(&self.block_of, 1, vertices);
            ranks
                .iter_mut()
                .for_each(|block| *block = self.rank_of(*block) as u32);
            let mut lists = vec![Vec::new(); world.size()];
            for (element, ranks) in vertices.chunks(corners).zip(ranks.chunks(corners)) {
                for k in (0..corners).filter(|&k| !ranks[..k].contains(&ranks[k])) {
                    lists[ranks[k] as usize].extend_from_slice(element);
                }
            }
            drop(ranks);
            world
                .deal(lists)
                .into_iter()
                .for_each(|list| dealt.push(shape, &list));
        }
        dealt
    }
}
