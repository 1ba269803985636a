//! Keeping the mesh conforming: each side of a prism needs another prism, a pyramid or a boundary.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::Merged;
use super::grow::Layers;
use super::tetrahedra::{Half, Prism, Tetrahedra};
use crate::mesh::faces::Face;
use crate::mesh::{NONE, Shape};

/// What lies outside a side of a prism.
enum Partner {
    Prism,
    Pyramid { vertices: [u32; 5], parts: [u32; 2] },
    Boundary([[u32; 3]; 2]),
}

pub(super) struct Closer<'a> {
    tetrahedra: &'a Tetrahedra<'a>,
    layers: Layers<'a>,
    /// The boundary of each outer triangle, by its key.
    boundaries: FxHashMap<Face, usize>,
    /// The prism and the corner on whose side each tetrahedron makes a pyramid.
    pyramids: FxHashMap<u32, (u32, usize)>,
    /// The prisms after so many are *guests*: those of other tiles, which stay as they are.
    own: u32,
    /// Its own prisms that have been given up, or have gained a pyramid.
    pub changed: Vec<u32>,
}

impl<'a> Closer<'a> {
    pub fn new(layers: Layers<'a>) -> Self {
        let (tetrahedra, mut boundaries) = (layers.tetrahedra, FxHashMap::default());
        for (number, boundary) in tetrahedra.mesh.boundaries.iter().enumerate() {
            boundaries.extend(
                boundary
                    .faces
                    .iter()
                    .map(|(_, face)| (Face::key(face), number)),
            );
        }
        Self {
            own: layers.prisms.len() as u32,
            tetrahedra,
            layers,
            boundaries,
            pyramids: FxHashMap::default(),
            changed: Vec::new(),
        }
    }

    /// Gives up prisms until all the sides of the others have partners.
    pub fn settle_all(&mut self) {
        // The prisms found last are the least certain, so they give way first.
        (0..self.own)
            .rev()
            .for_each(|number| self.settle_from([number]));
    }

    /// The same, if only these can have lost a partner. Any that are not its own are passed over.
    fn settle_from(&mut self, numbers: impl IntoIterator<Item = u32>) {
        let mut doubtful = BTreeSet::from_iter(numbers);
        while let Some(number) = doubtful.pop_last() {
            if number < self.own && self.stands(number) && !self.settle(number) {
                doubtful.extend(self.dissolve(number));
            }
        }
    }

    /// Its own prisms that have not been given up.
    pub fn standing(&self) -> impl Iterator<Item = u32> {
        (0..self.own).filter(|&number| self.stands(number))
    }

    /// The tetrahedra of a prism's pyramids.
    pub fn reserved(&self, number: u32) -> impl Iterator<Item = u32> {
        let prism = self.prism(number);
        let halves = (0..3).flat_map(move |corner| self.tetrahedra.halves(prism, corner));
        let is_reserved =
            move |part: &u32| self.pyramids.get(part).is_some_and(|user| user.0 == number);
        halves.filter_map(|half| half.outside).filter(is_reserved)
    }

    /// Takes in a guest, of whose parts some may be `NONE`.
    pub fn admit(&mut self, guest: Prism, has_precedence: bool) {
        for part in guest.parts.into_iter().filter(|&part| part != NONE) {
            if has_precedence && self.owner(part) < self.own {
                drop(self.dissolve(self.owner(part)));
            }
            if self.owner(part) == NONE {
                self.layers.owners[part as usize] = self.layers.prisms.len() as u32;
            }
        }
        self.layers.prisms.push(guest);
    }

    /// Frees the tetrahedra of a guest that its tile has given up.
    pub fn dismiss(&mut self, guest: Prism) {
        let mut beside = Vec::new();
        for part in guest.parts.into_iter().filter(|&part| part != NONE) {
            let owner = Some(self.owner(part)).filter(|owner| (self.own..NONE).contains(owner));
            if owner.is_some_and(|owner| self.prism(owner).parts == guest.parts) {
                self.layers.owners[part as usize] = NONE;
                let others = self.tetrahedra.neighbours[part as usize].into_iter();
                beside.extend(
                    others
                        .filter(|&other| other != NONE)
                        .map(|other| self.owner(other)),
                );
            }
        }
        self.settle_from(beside);
    }

    /// Keeps a tetrahedron for a guest's pyramid, from now on.
    pub fn withhold(&mut self, part: u32) {
        let user = self.pyramids.insert(part, (NONE, 0));
        self.settle_from(user.map(|(number, _)| number));
    }

    pub fn prism(&self, number: u32) -> Prism {
        self.layers.prisms[number as usize]
    }

    fn owner(&self, tetrahedron: u32) -> u32 {
        self.layers.owners[tetrahedron as usize]
    }

    pub fn stands(&self, number: u32) -> bool {
        self.owner(self.prism(number).parts[0]) == number
    }

    /// Reserves the pyramids that a prism needs, and tells whether all its sides have partners.
    fn settle(&mut self, number: u32) -> bool {
        (0..3).all(|corner| {
            let partner = self.partner(number, corner);
            if let Some(Partner::Pyramid { parts, .. }) = partner {
                let users = parts.map(|part| self.pyramids.insert(part, (number, corner)));
                self.changed.extend(users[0].is_none().then_some(number));
            }
            partner.is_some()
        })
    }

    /// Frees a prism's tetrahedra and pyramids, and returns the owners of those beside it.
    pub fn dissolve(&mut self, number: u32) -> impl Iterator<Item = u32> {
        let (prism, tetrahedra) = (self.prism(number), self.tetrahedra);
        self.changed.push(number);
        prism
            .parts
            .iter()
            .for_each(|&part| self.layers.owners[part as usize] = NONE);
        let halves = (0..3).flat_map(|corner| tetrahedra.halves(prism, corner));
        let outside: Vec<u32> = halves.filter_map(|half| half.outside).collect();
        for part in &outside {
            if self
                .pyramids
                .get(part)
                .is_some_and(|&(owner, _)| owner == number)
            {
                self.pyramids.remove(part);
            }
        }
        outside.into_iter().map(|part| self.owner(part))
    }

    /// Gives up the sheets that are mostly rim. They arise by chance among isotropic tetrahedra.
    pub fn dissolve_scraps(&mut self) {
        for sheet in std::mem::take(&mut self.layers.sheets) {
            let standing: Vec<u32> = sheet.filter(|&number| self.stands(number)).collect();
            let partners = standing
                .iter()
                .flat_map(|&number| [0, 1, 2].map(|corner| self.partner(number, corner)));
            let pyramids = partners
                .filter(|partner| matches!(partner, Some(Partner::Pyramid { .. })))
                .count();
            if 2 * pyramids > standing.len() {
                standing
                    .into_iter()
                    .for_each(|number| drop(self.dissolve(number)));
            }
        }
    }

    fn partner(&self, number: u32, corner: usize) -> Option<Partner> {
        let prism = self.prism(number);
        let side @ [a, b, c, d] = prism.side(corner);
        let mut halves = self.tetrahedra.halves(prism, corner);
        let halves: [Half; 2] = [halves.next()?, halves.next()?];
        let [Some(lower), Some(upper)] = halves.each_ref().map(|half| half.outside) else {
            let triangles = halves.map(|half| half.triangle);
            let [lower, upper] =
                triangles.map(|triangle| self.boundaries.get(&Face::key(&triangle)));
            return (lower? == upper?).then_some(Partner::Boundary(triangles));
        };
        let owner = self.owner(lower);
        (owner == self.owner(upper)).then_some(())?;
        if owner != NONE {
            let is_shared = |corner| Face::key(&self.prism(owner).side(corner)) == Face::key(&side);
            return (0..3).any(is_shared).then_some(Partner::Prism);
        }
        let apex = self.tetrahedra.apex(lower, &halves[0].triangle);
        let (vertices, parts) = ([a, b, c, d, apex], [lower, upper]);
        let is_free = |part| {
            self.pyramids
                .get(part)
                .is_none_or(|&user| user == (number, corner))
        };
        let is_pyramid = lower != upper
            && apex == self.tetrahedra.apex(upper, &halves[1].triangle)
            && self.tetrahedra.mesh.volume(Shape::Pyramid, &vertices) > 0.0;
        (is_pyramid && parts.iter().all(is_free)).then_some(Partner::Pyramid { vertices, parts })
    }

    /// The new cells without the tetrahedra that are left, and whether each tetrahedron is in one.
    pub fn collect(&self) -> (Merged, Vec<bool>) {
        let mut is_merged = Vec::from_iter(self.layers.owners.iter().map(|&owner| owner != NONE));
        let mut merged = Merged::default();
        for number in self.standing() {
            let prism = self.prism(number);
            (merged.cells).push(Shape::Prism, [prism.base, prism.top].as_flattened());
            for corner in 0..3 {
                match self.partner(number, corner) {
                    Some(Partner::Pyramid { vertices, parts }) => {
                        merged.cells.push(Shape::Pyramid, &vertices);
                        parts
                            .iter()
                            .for_each(|&part| is_merged[part as usize] = true);
                    }
                    Some(Partner::Boundary(halves)) => {
                        let [lower, upper] = halves.map(|[a, b, c]| [a, b, c, c]);
                        merged.sides.push([prism.side(corner), lower, upper]);
                    }
                    _ => {}
                }
            }
        }
        (merged, is_merged)
    }
}
