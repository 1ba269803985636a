//! Merging a large mesh tile by tile.
//!
//! Each vertex belongs to one tile, and so does each prism: to that of the lowest vertex of its base.
//! A tile grows its layers, with a margin of its neighbours' tetrahedra, and goes on from the prisms that
//! they find there. The tiles then give up the prisms that do not fit together, until none has to. Where
//! two claim the same tetrahedron, the one with the lower number keeps it.

use std::collections::BTreeSet;

use bytemuck::{Pod, Zeroable};

use super::close::Closer;
use super::grow::{Layers, grow};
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
    /// For each point, the other tiles that have the tetrahedra at it.
    pub sharers: Vec<Vec<u32>>,
}

/// A prism with its pyramids, in the whole mesh's numbers.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Claim {
    /// The tile that is told, and the one that claims.
    pub to: u32,
    from: u32,
    /// Not zero if the prism has been given up.
    is_withdrawn: u32,
    /// The base and the top.
    ends: [[u32; 3]; 2],
    /// Its three tetrahedra, and two for the pyramid on each side that has one.
    tetrahedra: [[u32; 4]; 9],
}

/// Sends the claims to their tiles, and gives those for this rank's. Nothing if no rank has any.
pub type Exchange<'a> = dyn FnMut(Vec<Claim>) -> Option<Vec<Claim>> + 'a;

/// What this rank's `tiles` make of their tetrahedra, in the whole mesh's numbers.
pub fn merge_tiles(tiles: &[Tile], exchange: &mut Exchange) -> Merged {
    let all = Vec::from_iter(tiles.iter().map(|tile| Tetrahedra::new(&tile.mesh)));
    let own = |tile: &Tile| Vec::from_iter(tile.homes.iter().map(|&home| home == tile.number));
    let is_own = Vec::from_iter(tiles.iter().map(own));
    // Each with the number of its prisms that the others have been told of.
    let mut layers = Vec::from_iter(
        (all.iter().zip(&is_own))
            .map(|(own, is_own)| (grow(own, &walls(own.mesh), Some(is_own)), 0)),
    );
    loop {
        let mut found = Vec::new();
        for (tile, (layers, told)) in tiles.iter().zip(&mut layers) {
            let new = &layers.prisms[std::mem::replace(told, layers.prisms.len())..];
            new.iter()
                .for_each(|prism| tile.claim(prism, std::iter::empty(), &mut found));
        }
        let Some(found) = exchange(found).map(sorted) else {
            break;
        };
        for (tile, (layers, _)) in tiles.iter().zip(&mut layers) {
            let prisms = tile
                .addressed(&found)
                .iter()
                .map(|claim| tile.prism_of(claim));
            layers.resume(prisms.filter(|prism| !prism.parts.contains(&NONE)));
        }
    }

    let mut workers = Vec::from_iter(
        tiles
            .iter()
            .zip(layers)
            .map(|(tile, (layers, _))| Worker::new(tile, layers)),
    );
    let mut tell = |workers: &mut [Worker], say: fn(&mut Worker) -> Vec<Claim>| {
        exchange(workers.iter_mut().flat_map(say).collect()).map(sorted)
    };
    let claims = tell(&mut workers, |worker| worker.claims(|_| true)).unwrap_or_default();
    workers.iter_mut().for_each(|worker| worker.admit(&claims));
    drop(claims);
    for has_scraps in [true, false] {
        while let Some(news) = tell(&mut workers, |worker| worker.news()) {
            workers.iter_mut().for_each(|worker| worker.heed(&news));
        }
        for Worker { closer, .. } in workers.iter_mut().filter(|_| has_scraps) {
            closer.dissolve_scraps();
            closer.settle_all();
        }
    }
    let with_pyramids = |worker: &mut Worker| {
        worker.claims(|number| worker.closer.reserved(number).next().is_some())
    };
    let (claims, mut merged) = (
        tell(&mut workers, with_pyramids).unwrap_or_default(),
        Merged::default(),
    );
    workers
        .iter()
        .for_each(|worker| worker.collect(&claims, &mut merged));
    merged
}

/// In an order that does not depend on which ranks the tiles are on.
fn sorted(mut claims: Vec<Claim>) -> Vec<Claim> {
    claims.sort_by_key(|claim| (claim.to, claim.from));
    claims
}

impl Tile {
    fn tetrahedra(&self) -> &[[u32; 4]] {
        self.mesh.cells.of(Shape::Tetrahedron).as_chunks().0
    }

    fn owns(
        &self,
        &Prism {
            base: [a, b, c], ..
        }: &Prism,
    ) -> bool {
        self.homes[a.min(b).min(c) as usize] == self.number
    }

    /// Adds to the `claims` one for each other tile that has any part of a `prism` or of its `pyramids`.
    fn claim(&self, prism: &Prism, pyramids: impl Iterator<Item = u32>, claims: &mut Vec<Claim>) {
        let (mut tetrahedra, mut others) = ([[NONE; 4]; 9], Vec::new());
        let global = |vertex: u32| self.numbers[vertex as usize];
        for (slot, part) in tetrahedra
            .iter_mut()
            .zip(prism.parts.into_iter().chain(pyramids))
        {
            let vertices = self.tetrahedra()[part as usize];
            others.extend(
                vertices
                    .iter()
                    .flat_map(|&v| &self.sharers[v as usize])
                    .copied(),
            );
            *slot = vertices.map(global);
        }
        others.sort_unstable();
        others.dedup();
        claims.extend(others.into_iter().map(|to| Claim {
            to,
            from: self.number,
            is_withdrawn: 0,
            ends: [prism.base, prism.top].map(|end| end.map(global)),
            tetrahedra,
        }));
    }

    /// Those of the sorted `claims` that are for it.
    fn addressed<'a>(&self, claims: &'a [Claim]) -> &'a [Claim] {
        let place = |tile| claims.partition_point(|claim| claim.to < tile);
        &claims[place(self.number)..place(self.number + 1)]
    }

    /// `NONE` if it does not have the vertex, and likewise below.
    fn place_of(&self, vertex: u32) -> u32 {
        self.numbers
            .binary_search(&vertex)
            .map_or(NONE, |place| place as u32)
    }

    fn part_of(&self, vertices: &[u32; 4]) -> u32 {
        let found = self
            .tetrahedra()
            .binary_search(&vertices.map(|v| self.place_of(v)));
        found.map_or(NONE, |part| part as u32)
    }

    fn pyramids_of<'a>(&'a self, claim: &'a Claim) -> impl Iterator<Item = u32> + 'a {
        let listed = claim.tetrahedra[3..]
            .iter()
            .take_while(|part| part[0] != NONE);
        listed
            .map(|part| self.part_of(part))
            .filter(|&part| part != NONE)
    }

    fn prism_of(&self, claim: &Claim) -> Prism {
        let [base, top] = claim.ends.map(|end| end.map(|v| self.place_of(v)));
        let parts = [0, 1, 2].map(|k| self.part_of(&claim.tetrahedra[k]));
        Prism { base, top, parts }
    }
}

/// Closes one tile's layers.
struct Worker<'a> {
    tile: &'a Tile,
    closer: Closer<'a>,
}

impl<'a> Worker<'a> {
    fn new(tile: &'a Tile, layers: Layers<'a>) -> Self {
        let mut closer = Closer::new(layers);
        for number in Vec::from_iter(closer.standing()) {
            if !tile.owns(&closer.prism(number)) {
                drop(closer.dissolve(number));
            }
        }
        closer.changed.clear();
        Self { tile, closer }
    }

    fn claims(&self, is_wanted: impl Fn(u32) -> bool) -> Vec<Claim> {
        let (closer, mut claims) = (&self.closer, Vec::new());
        for number in closer.standing().filter(|&number| is_wanted(number)) {
            (self.tile).claim(&closer.prism(number), closer.reserved(number), &mut claims);
        }
        claims
    }

    /// Takes in all the others' prisms, and fits its own to them.
    fn admit(&mut self, claims: &[Claim]) {
        for claim in self.tile.addressed(claims) {
            (self.closer).admit(self.tile.prism_of(claim), claim.from < self.tile.number);
        }
        self.closer.settle_all();
    }

    /// What has changed since it was last asked.
    fn news(&mut self) -> Vec<Claim> {
        let (closer, mut news) = (&mut self.closer, Vec::new());
        for number in BTreeSet::from_iter(std::mem::take(&mut closer.changed)) {
            let first = news.len();
            (self.tile).claim(&closer.prism(number), closer.reserved(number), &mut news);
            (news[first..].iter_mut())
                .for_each(|claim| claim.is_withdrawn = u32::from(!closer.stands(number)));
        }
        news
    }

    fn heed(&mut self, news: &[Claim]) {
        for claim in self.tile.addressed(news) {
            if claim.is_withdrawn != 0 {
                self.closer.dismiss(self.tile.prism_of(claim));
            } else if claim.from < self.tile.number {
                (self.tile.pyramids_of(claim)).for_each(|part| self.closer.withhold(part));
            }
        }
    }

    /// The `claims` have the others' pyramids. A tetrahedron that is left comes from the tile of its first vertex.
    fn collect(&self, claims: &[Claim], merged: &mut Merged) {
        let (Tile { numbers, homes, .. }, (mut own, mut is_merged)) =
            (self.tile, self.closer.collect());
        for claim in self.tile.addressed(claims) {
            (self.tile.pyramids_of(claim)).for_each(|part| is_merged[part as usize] = true);
        }
        for (vertices, is_merged) in self.tile.tetrahedra().iter().zip(is_merged) {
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
