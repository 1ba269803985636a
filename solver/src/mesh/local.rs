//! A rank's own mesh: the cells that touch its vertices, numbered in the order of its lines.

use edgewind_discretisation::Periods;
use edgewind_io::{Boundary, Elements, Mesh, Shape, Skin};
use edgewind_numerics::Context;
use edgewind_partition::{Communicator, Graph, Halo, Layout, Level, Links};
use rustc_hash::FxHashMap;

use super::chunk::{MeshChunk, edges};
use super::periodic::Periodicity;

/// Its cells may reach across a periodic boundary.
pub struct LocalMesh {
    mesh: Mesh,
    pub periods: Periods,
}

impl std::ops::Deref for LocalMesh {
    type Target = Mesh;
    fn deref(&self) -> &Mesh {
        &self.mesh
    }
}

/// Where a rank's part lies in the whole mesh.
pub struct Piece {
    /// Of the whole mesh.
    pub vertices: usize,
    /// Each owned vertex's number there.
    pub numbers: Vec<u32>,
    /// In the whole mesh's numbers. Each cell is on one rank: that of its first vertex, unless the mesh
    /// is periodic.
    pub cells: Elements,
    /// Empty but on the root.
    pub skin: Skin,
}

impl Piece {
    /// The whole mesh on the root, from each rank's slab of its `points`. Collective.
    pub fn gathered(&self, comm: &Communicator, points: Vec<[f64; 3]>) -> Mesh {
        let mut mesh = Mesh {
            points: comm.gather(points),
            ..self.skin.mesh.clone()
        };
        for boundary in &mut mesh.boundaries {
            boundary.faces.renumber(|v| self.skin.numbers[v as usize]);
            boundary.patches.clear();
        }
        for shape in Shape::ALL {
            mesh.cells
                .push(shape, &comm.gather(self.cells.of(shape).to_vec()));
        }
        mesh
    }
}

/// The mesh's points are the owned ones, then the ghosts, then the cells' other corners. Their numbers
/// in the whole mesh come with it. Collective.
pub fn distribute(
    context: &Context,
    mut chunk: MeshChunk,
    (is_periodic, periodicity): (&[bool], &Periodicity),
    stream: [f64; 3],
) -> (LocalMesh, Vec<u32>, Level, Piece) {
    let (comm, threads) = (&context.comm, context.threads.count());
    let rank_of = |block: u32| block as usize / threads;
    let mut cells = std::mem::take(&mut chunk.cells);
    let unjoined = is_periodic.contains(&true).then(|| cells.clone());
    if unjoined.is_some() {
        cells.renumber(|v| periodicity.original(v));
    }
    let mut cells = chunk.send_to_owners(context, cells);
    let boundary = |index: usize| {
        let own = chunk
            .skin
            .mesh
            .boundaries
            .get(index)
            .filter(|_| !is_periodic[index]);
        let mut faces = own.map(|b| b.faces.clone()).unwrap_or_default();
        faces.renumber(|v| periodicity.original(chunk.skin.numbers[v as usize]));
        Boundary {
            faces: chunk.send_to_owners(context, faces),
            ..Boundary::default()
        }
    };
    let mut boundaries: Vec<Boundary> = (0..is_periodic.len()).map(boundary).collect();

    // At first the vertices are in the whole mesh's order: the owned ones, and then the others.
    let mut lists = vec![Vec::new(); comm.size()];
    for (vertex, &block) in chunk.slabs.own().zip(&chunk.block_of) {
        if periodicity.original(vertex as u32) == vertex as u32 {
            lists[rank_of(block)].push(vertex as u32);
        }
    }
    let mut numbers = comm.all_to_all(lists).concat();
    let owned = numbers.len();
    let mut places = FxHashMap::default();
    if comm.size() > 1 || unjoined.is_some() {
        places.extend(numbers.iter().copied().zip(0..));
        for vertex in cells.vertices() {
            places.entry(vertex).or_insert_with(|| {
                numbers.push(vertex);
                numbers.len() as u32 - 1
            });
        }
    }
    let place = |vertex: u32| places.get(&vertex).copied().unwrap_or(vertex);
    cells.renumber(place);
    let block_of = chunk.slabs.fetch(&chunk.block_of, 1, &numbers);
    let points = chunk.slabs.fetch(&chunk.points, 1, &numbers);
    (chunk.points, chunk.block_of) = Default::default();

    let graph = Graph::from_edges(owned, edges(&cells));
    let is_inside = |&[a, b]: &[u32; 2]| block_of[a as usize] == block_of[b as usize];
    let links = Links::new(
        Graph::from_arcs(owned, graph.arcs().filter(is_inside)),
        &points,
        stream,
    );
    let layout = Layout::new(&links, |v| block_of[v] % threads as u32, threads);
    drop(links);

    let mut is_ghost = vec![false; numbers.len()];
    graph
        .arcs()
        .for_each(|[_, b]| is_ghost[b as usize] = b as usize >= owned);
    let name = |v: usize| [rank_of(block_of[v]) as u32, numbers[v]];
    let mut others: Vec<usize> = (owned..numbers.len()).collect();
    others.sort_unstable_by_key(|&v| (!is_ghost[v], name(v)));
    let ghosts: Vec<_> = others
        .iter()
        .filter(|&&v| is_ghost[v])
        .map(|&v| name(v))
        .collect();
    let mut new = layout.number.clone();
    new.resize(numbers.len(), 0);
    others
        .iter()
        .zip(owned..)
        .for_each(|(&v, k)| new[v] = k as u32);
    let local = |v: u32| new[v as usize];

    let halo = Halo::new(comm, &ghosts, |vertex| local(place(vertex)));
    let graph = Graph::from_arcs(owned, graph.arcs().map(|arc| arc.map(local)));
    let mut piece = Piece {
        vertices: chunk.slabs.total(),
        numbers: permuted(&numbers[..owned], &new),
        cells: Elements::default(),
        skin: chunk.skin,
    };
    for (shape, cell) in cells.iter().filter(|(_, cell)| (cell[0] as usize) < owned) {
        piece.cells.push(shape, cell);
    }
    piece.cells.renumber(|v| numbers[v as usize]);
    piece.cells = unjoined.unwrap_or(piece.cells);
    cells.renumber(local);
    (boundaries.iter_mut()).for_each(|boundary| boundary.faces.renumber(|v| local(place(v))));
    let mesh = Mesh {
        dimension: chunk.dimension,
        points: permuted(&points, &new),
        cells,
        boundaries,
        ..Mesh::default()
    };
    (
        LocalMesh {
            mesh,
            periods: periodicity.periods.clone(),
        },
        permuted(&numbers, &new),
        layout.into_level(graph, halo),
        piece,
    )
}

fn permuted<T: Copy>(values: &[T], places: &[u32]) -> Vec<T> {
    let mut permuted = values.to_vec();
    for (&value, &place) in values.iter().zip(places) {
        permuted[place as usize] = value;
    }
    permuted
}
