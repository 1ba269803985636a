//! Merges the tetrahedra along the walls of a large mesh into prisms, on all ranks.
//!
//! The tiles depend on the mesh alone, so any number of ranks makes the same prisms.

use edgewind_io::{Boundary, BoundaryKind, Claim, Merged, Mesh, Shape, Tile, merge_tiles};
use edgewind_partition::{Graph, SlabGraph, Slabs};

use super::Excerpt;

/// How the vertices are shared out among the tiles, and those among the ranks.
struct Tiling<'a> {
    slabs: &'a Slabs,
    count: usize,
    /// This rank's slab of the vertices' own tiles.
    homes: Vec<u32>,
    /// From each vertex to its own tile and its neighbours', which all get the tetrahedra at it.
    holders: SlabGraph<'a>,
}

/// Each rank has a `share` of the cells and a slab of the `points`, and the root has the `boundaries`, in
/// the whole mesh's numbers. A tile has about `tile_vertices`. Gives this rank's part of the cells that
/// replace all tetrahedra, and the root all the new outer faces. Collective.
pub fn merge_in_tiles(
    share: &Excerpt,
    (slabs, points): (&Slabs, &[[f64; 3]]),
    boundaries: &[Boundary],
    tile_vertices: usize,
) -> Merged {
    let (comm, count) = (slabs.comm(), slabs.total().div_ceil(tile_vertices));
    let homes = share.whole_graph(slabs).boxes(points, count);
    let (tetrahedra, _) = share.mesh.cells.of(Shape::Tetrahedron).as_chunks::<4>();
    let own_homes = slabs.fetch(&homes, 1, &share.numbers);
    let arcs = tetrahedra
        .iter()
        .flat_map(|cell| cell.map(|v| cell.map(|other| [v, own_homes[other as usize]])))
        .flatten();
    let holders = Graph::from_arcs(share.numbers.len(), arcs);
    let tiling = Tiling {
        holders: SlabGraph::new(
            slabs,
            holders
                .arcs()
                .map(|[v, tile]| [share.numbers[v as usize], tile]),
        ),
        slabs,
        count,
        homes,
    };
    let tiles = tiling.tiles(share, points, boundaries);
    let mut merged = merge_tiles(&tiles, &mut |claims| {
        let has_any = comm.any(!claims.is_empty());
        log::debug!("the first rank's tiles make {} claims", claims.len());
        let addressed = claims
            .into_iter()
            .map(|claim: Claim| (tiling.rank_of(claim.to), claim));
        has_any.then(|| comm.all_to_all_items(addressed))
    });
    merged.sides = comm.gather(merged.sides);
    merged
}

/// All methods are collective.
impl Tiling<'_> {
    fn rank_of(&self, tile: u32) -> usize {
        tile as usize * self.slabs.comm().size() / self.count
    }

    /// The tiles that hold each of the `vertices`, which are sorted.
    fn holders_of(&self, vertices: &[u32]) -> Graph {
        let place = |vertex: u32| vertices.partition_point(|&other| other < vertex) as u32;
        let arcs = self.holders.arcs_from(vertices).into_iter();
        let arcs = Vec::from_iter(arcs.map(|[vertex, tile]| [place(vertex), tile]));
        Graph::from_arcs(vertices.len(), arcs.iter().copied())
    }

    /// Sends each of the `elements`, whose first `corners` numbers are vertices, to the tiles that hold
    /// any of those. Gives this rank's, sorted, each after its tile's number.
    fn send(&self, elements: &[[u32; 4]], corners: usize) -> Vec<[u32; 5]> {
        let vertices = sorted(
            elements
                .iter()
                .flat_map(|element| &element[..corners])
                .copied(),
        );
        let holders = self.holders_of(&vertices);
        let addressed = elements.iter().flat_map(|element @ &[a, b, c, d]| {
            let places = element[..corners]
                .iter()
                .map(|v| vertices.partition_point(|other| other < v));
            let tiles = sorted(places.flat_map(|place| holders.neighbours(place)).copied());
            (tiles.into_iter()).map(move |tile| (self.rank_of(tile), [tile, a, b, c, d]))
        });
        let mut arrived = self.slabs.comm().all_to_all_items(addressed);
        arrived.sort_unstable();
        arrived
    }

    fn tiles(&self, share: &Excerpt, points: &[[f64; 3]], boundaries: &[Boundary]) -> Vec<Tile> {
        let slabs = self.slabs;
        let tetrahedra = self.send(share.cells().of(Shape::Tetrahedron).as_chunks().0, 4);
        let triangles = boundaries.iter().zip(0..).flat_map(|(boundary, index)| {
            let (faces, _) = boundary.faces.of(Shape::Triangle).as_chunks();
            faces.iter().map(move |&[a, b, c]| [a, b, c, index])
        });
        let triangles = self.send(&Vec::from_iter(triangles), 3);
        let is_wall = boundaries
            .iter()
            .map(|one| u8::from(one.kind == Some(BoundaryKind::Wall)));
        let is_wall = slabs.comm().broadcast(is_wall.collect());

        let vertices = sorted(tetrahedra.iter().flat_map(|row| &row[1..]).copied());
        let (points, homes) = (
            slabs.fetch(points, 1, &vertices),
            slabs.fetch(&self.homes, 1, &vertices),
        );
        let holders = self.holders_of(&vertices);
        let tile = |rows: &[[u32; 5]]| {
            let (number, numbers) = (
                rows[0][0],
                sorted(rows.iter().flat_map(|row| &row[1..]).copied()),
            );
            let places = Vec::from_iter(
                numbers
                    .iter()
                    .map(|v| vertices.partition_point(|other| other < v)),
            );
            let boundary = |&is_wall: &u8| Boundary {
                kind: (is_wall == 1).then_some(BoundaryKind::Wall),
                ..Boundary::default()
            };
            let mut mesh = Mesh {
                dimension: 3,
                points: places.iter().map(|&place| points[place]).collect(),
                boundaries: is_wall.iter().map(boundary).collect(),
                ..Mesh::default()
            };
            (rows.iter()).for_each(|row| mesh.cells.push(Shape::Tetrahedron, &row[1..]));
            let own = &triangles[triangles.partition_point(|row| row[0] < number)..];
            for row in own.iter().take_while(|row| row[0] == number) {
                // A triangle of a prism or a pyramid may have vertices that no tetrahedron here has.
                if row[1..4].iter().all(|v| numbers.binary_search(v).is_ok()) {
                    (mesh.boundaries[row[4] as usize].faces).push(Shape::Triangle, &row[1..4]);
                }
            }
            mesh.renumber(|v| numbers.partition_point(|&other| other < v) as u32);
            let others = |&place: &usize| {
                Vec::from_iter(
                    holders
                        .neighbours(place)
                        .iter()
                        .copied()
                        .filter(|&tile| tile != number),
                )
            };
            Tile {
                sharers: places.iter().map(others).collect(),
                homes: places.iter().map(|&place| homes[place]).collect(),
                number,
                mesh,
                numbers,
            }
        };
        tetrahedra.chunk_by(|a, b| a[0] == b[0]).map(tile).collect()
    }
}

/// Each once.
fn sorted(numbers: impl Iterator<Item = u32>) -> Vec<u32> {
    let mut numbers = Vec::from_iter(numbers);
    numbers.sort_unstable();
    numbers.dedup();
    numbers
}
