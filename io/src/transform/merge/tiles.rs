//! Merging a large mesh tile by tile.
//!
//! Each vertex belongs to one tile, and so does each prism: to that of the lowest vertex of its base.
//! A tile grows its layers alone, with a margin of its neighbours' tetrahedra. The tiles then tell each
//! other what they claim, and give up the prisms that do not fit, until none has to. Where two claim
//! the same tetrahedron, the one with the lower number keeps it.

use bytemuck::{Pod, Zeroable};

use super::close::Closer;
use super::grow::grow;
use super::tetrahedra::{Prism, Tetrahedra};
use super::{Merged, walls};
use crate::mesh::{Mesh, NONE, Shape};

/// A tile's vertices and their neighbours, with all the tetrahedra and outer triangles at those.
pub struct Tile {
    pub number: u32,
    /// Its tetrahedra are sorted.
    pub mesh: Mesh,
    /// Each point's number in the whole mesh, in rising order, and the tile that it belongs to.
    pub numbers: Vec<u32>,
    pub homes: Vec<u32>,
    /// Sorted pairs of a point and another tile that has the tetrahedra at that point.
    pub sharers: Vec<[u32; 2]>,
}

/// A prism with its pyramids, in the whole mesh's numbers.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Claim {
    /// The tile that is told, and the one that claims.
    pub to: u32,
    from: u32,
    /// The base and the top.
    ends: [[u32; 3]; 2],
    /// Its three tetrahedra, and two for the pyramid on each side that has one.
    tetrahedra: [[u32; 4]; 9],
}

/// Sends the claims to their tiles, and gives those for this rank's. Nothing if no rank says that
/// anything has changed.
pub type Exchange<'a> = dyn FnMut(Vec<Claim>, bool) -> Option<Vec<Claim>> + 'a;

/// What this rank's `tiles` make of their tetrahedra, in the whole mesh's numbers.
pub fn merge_tiles(tiles: &[Tile], exchange: &mut Exchange) -> Merged {
    let all = Vec::from_iter(tiles.iter().map(|tile| Tetrahedra::new(&tile.mesh)));
    let mut workers = Vec::from_iter(tiles.iter().zip(&all).map(Worker::new));
    for has_scraps in [true, false] {
        let mut has_changed = true;
        while let Some(mut claims) = exchange(
            workers.iter().flat_map(Worker::claims).collect(),
            has_changed,
        ) {
            // The order must not depend on which ranks the tiles are on.
            claims.sort_unstable_by_key(|claim| (claim.to, claim.from, claim.ends));
            has_changed = false;
            for worker in &mut workers {
                let place = |tile| claims.partition_point(|claim| claim.to < tile);
                has_changed |= worker
                    .settle(&claims[place(worker.tile.number)..place(worker.tile.number + 1)]);
            }
        }
        if has_scraps {
            (workers.iter_mut()).for_each(|worker| worker.closer.dissolve_scraps());
        }
    }
    let mut merged = Merged::default();
    workers
        .iter()
        .for_each(|worker| worker.collect(&mut merged));
    merged
}

struct Worker<'a> {
    tile: &'a Tile,
    tetrahedra: &'a Tetrahedra<'a>,
    closer: Closer<'a>,
    /// The tetrahedra of the other tiles' pyramids.
    taken: Vec<u32>,
}

impl<'a> Worker<'a> {
    fn new((tile, tetrahedra): (&'a Tile, &'a Tetrahedra<'a>)) -> Self {
        let mut closer = Closer::new(tetrahedra, grow(tetrahedra, &walls(&tile.mesh)));
        let home = |Prism {
                        base: [a, b, c], ..
                    }: Prism| tile.homes[a.min(b).min(c) as usize];
        for number in Vec::from_iter(closer.standing()) {
            if home(closer.prism(number)) != tile.number {
                drop(closer.dissolve(number));
            }
        }
        Self {
            tile,
            tetrahedra,
            closer,
            taken: Vec::new(),
        }
    }

    fn claims(&self) -> Vec<Claim> {
        let (
            Tile {
                numbers, sharers, ..
            },
            mut claims,
        ) = (self.tile, Vec::new());
        for number in self.closer.standing() {
            let prism = self.closer.prism(number);
            let parts = prism.parts.into_iter().chain(self.closer.reserved(number));
            let parts = Vec::from_iter(parts.map(|part| self.tetrahedra.vertices[part as usize]));
            let mut others = Vec::new();
            for &vertex in parts.as_flattened() {
                let pairs = &sharers[sharers.partition_point(|pair| pair[0] < vertex)..];
                others.extend(
                    pairs
                        .iter()
                        .take_while(|pair| pair[0] == vertex)
                        .map(|pair| pair[1]),
                );
            }
            others.sort_unstable();
            others.dedup();
            let global = |vertex: u32| numbers[vertex as usize];
            claims.extend(others.into_iter().map(|to| Claim {
                to,
                from: self.tile.number,
                ends: [prism.base, prism.top].map(|end| end.map(global)),
                tetrahedra: std::array::from_fn(|k| {
                    parts.get(k).map_or([NONE; 4], |part| part.map(global))
                }),
            }));
        }
        claims
    }

    /// Fits its prisms to the others' `claims`, and tells whether that has changed its own.
    fn settle(&mut self, claims: &[Claim]) -> bool {
        let local = |vertex: u32| {
            self.tile
                .numbers
                .binary_search(&vertex)
                .map_or(NONE, |place| place as u32)
        };
        let find = |part: &[u32; 4]| {
            Some(
                self.tetrahedra
                    .vertices
                    .binary_search(&part.map(local))
                    .ok()? as u32,
            )
        };
        let before = self.closer.counts();
        self.closer.forget_guests();
        self.taken.clear();
        for claim in claims {
            let (has_precedence, (parts, pyramids)) =
                (claim.from < self.tile.number, claim.tetrahedra.split_at(3));
            let prism = Prism {
                base: claim.ends[0].map(local),
                top: claim.ends[1].map(local),
                parts: [0, 1, 2].map(|k| find(&parts[k]).unwrap_or(NONE)),
            };
            self.closer.admit(prism, has_precedence);
            for part in pyramids.iter().filter_map(find) {
                self.taken.push(part);
                if has_precedence {
                    self.closer.withhold(part);
                }
            }
        }
        self.closer.settle_all();
        self.closer.counts() != before
    }

    /// A tetrahedron that is left comes from the tile of its first vertex.
    fn collect(&self, merged: &mut Merged) {
        let (Tile { numbers, homes, .. }, (mut own, mut is_merged)) =
            (self.tile, self.closer.collect());
        self.taken
            .iter()
            .for_each(|&part| is_merged[part as usize] = true);
        for (vertices, is_merged) in self.tetrahedra.vertices.iter().zip(is_merged) {
            if !is_merged && homes[vertices[0] as usize] == self.tile.number {
                own.cells.push(Shape::Tetrahedron, vertices);
            }
        }
        let global = |vertex: u32| numbers[vertex as usize];
        own.cells.renumber(global);
        merged.cells.append(own.cells);
        (merged.sides).extend(
            own.sides
                .into_iter()
                .map(|side| side.map(|face| face.map(global))),
        );
    }
}
