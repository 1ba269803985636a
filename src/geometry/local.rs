//! A rank's own mesh: the cells that touch its vertices, numbered in the order of its lines.

use edgewind_io::{Boundary, Elements, Mesh, Skin};
use edgewind_partition::{Graph, Halo, Layout, Level, Links, World};
use rustc_hash::FxHashMap;

use super::share::{Share, edges};

/// Where a rank's part lies in the whole mesh.
pub struct Piece {
    /// Each owned vertex's number there.
    pub numbers: Vec<u32>,
    /// Those whose first vertex is owned, in the whole mesh's numbers.
    pub cells: Elements,
    /// Empty but on the root.
    pub skin: Skin,
}

/// The mesh's points are the owned ones, then the ghosts, then the cells' other corners.
/// Collective.
pub fn distribute(
    mut share: Share,
    dimension: usize,
    boundaries: usize,
    stream: [f64; 3],
) -> (Mesh, Level, Piece) {
    let world = World::get();
    let cells = std::mem::take(&mut share.cells);
    let mut cells = share.deal(cells);
    let boundary = |index: usize| {
        let own = share.skin.mesh.boundaries.get(index);
        let mut faces = own.map(|b| b.faces.clone()).unwrap_or_default();
        faces.renumber(|v| share.skin.numbers[v as usize]);
        Boundary {
            faces: share.deal(faces),
            ..Boundary::default()
        }
    };
    let mut boundaries: Vec<Boundary> = (0..boundaries).map(boundary).collect();

    // At first the vertices are in the whole mesh's order: the owned ones, and then the others.
    let mut lists = vec![Vec::new(); world.size()];
    for (vertex, &block) in share.slabs.own().zip(&share.block_of) {
        lists[share.rank_of(block)].push(vertex as u32);
    }
    let mut numbers = world.deal(lists).concat();
    let owned = numbers.len();
    let mut places = FxHashMap::default();
    if world.size() > 1 {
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
    let block_of = share.slabs.fetch(&share.block_of, 1, &numbers);
    let points = share.slabs.fetch(&share.points, 1, &numbers);
    (share.points, share.block_of) = Default::default();

    let graph = Graph::from_edges(owned, edges(&cells));
    let is_inside = |&[a, b]: &[u32; 2]| block_of[a as usize] == block_of[b as usize];
    let links = Links::new(
        Graph::from_arcs(owned, graph.arcs().filter(is_inside)),
        &points,
        stream,
    );
    let layout = Layout::new(
        &links,
        |v| block_of[v] % share.threads as u32,
        share.threads,
    );
    drop(links);

    let mut is_ghost = vec![false; numbers.len()];
    graph
        .arcs()
        .for_each(|[_, b]| is_ghost[b as usize] = b as usize >= owned);
    let name = |v: usize| [share.rank_of(block_of[v]) as u32, numbers[v]];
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

    let halo = Halo::new(&ghosts, |vertex| local(place(vertex)));
    let graph = Graph::from_arcs(owned, graph.arcs().map(|arc| arc.map(local)));
    let mut piece = Piece {
        numbers: permuted(&numbers[..owned], &new),
        cells: Elements::default(),
        skin: share.skin,
    };
    for (shape, cell) in cells.iter().filter(|(_, cell)| (cell[0] as usize) < owned) {
        piece.cells.push(shape, cell);
    }
    piece.cells.renumber(|v| numbers[v as usize]);
    cells.renumber(local);
    (boundaries.iter_mut()).for_each(|boundary| boundary.faces.renumber(|v| local(place(v))));
    let mesh = Mesh {
        dimension,
        points: permuted(&points, &new),
        cells,
        boundaries,
    };
    (mesh, layout.into_level(graph, halo), piece)
}

fn permuted<T: Copy>(values: &[T], places: &[u32]) -> Vec<T> {
    let mut permuted = values.to_vec();
    for (&value, &place) in values.iter().zip(places) {
        permuted[place as usize] = value;
    }
    permuted
}
