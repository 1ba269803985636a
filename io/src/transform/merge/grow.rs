//! Finding the layers.
//!
//! Stepping sideways from a known prism is almost free of choices, while stepping up rests on
//! geometry. So each layer starts from its most convincing prism, and spreads sideways from there.

use std::array::from_fn;
use std::ops::Range;

use super::tetrahedra::{Prism, Tetrahedra};
use crate::mesh::faces::Face;
use crate::mesh::geometry::{Vector, dot, norm, sub, unit};
use crate::mesh::{NONE, Shape};

/// A layer starts on a wall only where it is this much thinner than it is wide.
const MAX_WALL_HEIGHT: f64 = 0.5;
/// The most that the axis may turn at the start of a layer, as a chord of the unit circle.
const MAX_TURN: f64 = 0.75;
/// The limits on [`Layers::distortion`] to start a layer and to continue one.
const MAX_START_DISTORTION: f64 = 0.5;
const MAX_DISTORTION: f64 = 1.0;

/// Prisms, and the one that each tetrahedron is part of.
pub(super) struct Layers<'a> {
    pub tetrahedra: &'a Tetrahedra<'a>,
    /// In a tile, the vertices round which it has all the tetrahedra that a prism could be made of.
    inner: Option<&'a [bool]>,
    pub prisms: Vec<Prism>,
    pub owners: Vec<u32>,
    /// The prisms of each piece of a layer that hangs together sideways.
    pub sheets: Vec<Range<u32>>,
}

pub(super) fn grow<'a>(
    tetrahedra: &'a Tetrahedra,
    wall: &[[u32; 3]],
    inner: Option<&'a [bool]>,
) -> Layers<'a> {
    let owners = vec![NONE; tetrahedra.vertices.len()];
    let mut layers = Layers {
        tetrahedra,
        inner,
        prisms: Vec::new(),
        sheets: Vec::new(),
        owners,
    };
    for seed in best_first(wall.iter().filter_map(|&triangle| layers.on_wall(triangle))) {
        layers.climb(vec![seed]);
    }
    layers
}

fn best_first(scored: impl Iterator<Item = (f64, Prism)>) -> Vec<Prism> {
    let mut scored: Vec<_> = scored.collect();
    scored.sort_by(|a, b| a.0.total_cmp(&b.0));
    scored.into_iter().map(|(_, prism)| prism).collect()
}

impl Layers<'_> {
    /// Spreads a layer from the `starts`, and then each layer above it.
    fn climb(&mut self, mut starts: Vec<Prism>) {
        while !starts.is_empty() {
            let first = self.prisms.len();
            starts.into_iter().for_each(|start| self.spread([start]));
            starts = self.starts_above(first);
        }
    }

    /// Goes on from the prisms that other tiles have found.
    pub fn resume(&mut self, found: impl Iterator<Item = Prism>) {
        let first = self.prisms.len();
        self.spread(found);
        self.climb(self.starts_above(first));
    }

    /// On the prisms from number `first` on.
    fn starts_above(&self, first: usize) -> Vec<Prism> {
        best_first(
            self.prisms[first..]
                .iter()
                .filter_map(|prism| self.on_top(prism)),
        )
    }

    fn on_wall(&self, [a, b, c]: [u32; 3]) -> Option<(f64, Prism)> {
        let (mesh, base) = (self.tetrahedra.mesh, [a, c, b]);
        let first = *self.tetrahedra.on_boundary.get(&Face::key(&base))?;
        let width = [[a, b], [b, c], [c, a]]
            .map(|[a, b]| norm(mesh.edge(a, b)))
            .into_iter()
            .fold(0.0, f64::max);
        let is_thin = |prism: &Prism| {
            self.rises(prism)
                .iter()
                .all(|&rise| norm(rise) < MAX_WALL_HEIGHT * width)
        };
        self.best_start(base, first, [mesh.normal(&base); 3])
            .filter(|(_, prism)| is_thin(prism))
    }

    fn on_top(&self, below: &Prism) -> Option<(f64, Prism)> {
        let first = self.tetrahedra.beyond(below.parts[2], &below.top)?;
        self.best_start(below.top, first, self.rises(below))
    }

    /// The prism on `base` that best keeps its shape and the given directions, with its score.
    fn best_start(
        &self,
        base: [u32; 3],
        first: u32,
        directions: [Vector; 3],
    ) -> Option<(f64, Prism)> {
        self.sees_round(&base).then_some(())?;
        let score = |prism: Prism| {
            let turns = self
                .rises(&prism)
                .into_iter()
                .zip(directions)
                .map(|(a, b)| norm(sub(unit(a), unit(b))));
            let (turn, distortion) = (turns.fold(0.0, f64::max), self.distortion(&prism));
            // A tile cannot wait for the best start of the whole layer, so it only takes sure ones.
            let is_sure = self.inner.is_none() || self.is_flat(&prism);
            (turn < MAX_TURN && distortion < MAX_START_DISTORTION && is_sure)
                .then_some((turn + distortion, prism))
        };
        let candidates = self
            .tetrahedra
            .prisms_on(base, first)
            .filter(|prism| self.is_sound(prism));
        candidates
            .filter_map(score)
            .min_by(|a, b| a.0.total_cmp(&b.0))
    }

    /// Takes those of the `starts` that are still free, and all that can be reached from them sideways.
    fn spread(&mut self, starts: impl IntoIterator<Item = Prism>) {
        let first = self.prisms.len();
        for start in starts {
            if self.is_sound(&start) {
                self.take(start);
            }
        }
        let mut next = first;
        while let Some(&prism) = self.prisms.get(next) {
            for corner in 0..3 {
                if let Some(neighbour) = self.beside(&prism, corner) {
                    self.take(neighbour);
                }
            }
            next += 1;
        }
        self.sheets
            .extend((next > first).then_some(first as u32..next as u32));
    }

    fn take(&mut self, prism: Prism) {
        prism
            .parts
            .iter()
            .for_each(|&part| self.owners[part as usize] = self.prisms.len() as u32);
        self.prisms.push(prism);
    }

    /// The free prism that shares a side.
    fn beside(&self, prism: &Prism, corner: usize) -> Option<Prism> {
        let tetrahedra = self.tetrahedra;
        let [a, b, above_b, above_a] = prism.side(corner);
        self.sees_round(&[a, b]).then_some(())?;
        let lower = tetrahedra.halves(*prism, corner).next()?;
        let outside = lower.outside.filter(|&outside| self.is_free(outside))?;
        // The far vertex of the tetrahedron outside is on the neighbour's base or on its top.
        let near = [b, a, tetrahedra.apex(outside, &lower.triangle)];
        let below = tetrahedra.beyond(outside, &near);
        let lower_base = below.map(|below| ([b, a, tetrahedra.apex(below, &near)], below));
        let candidates = [(near, outside)].into_iter().chain(lower_base);
        let candidates = candidates.flat_map(|(base, first)| tetrahedra.prisms_on(base, first));
        let fits = |other: &Prism| {
            other.top[..2] == [above_b, above_a]
                && other.parts.contains(&outside)
                && self.is_sound(other)
                && self.distortion(other) < MAX_DISTORTION
        };
        // Where both fit, the false one reaches into the layer above, which is free and thicker.
        let rank = |other: &Prism| {
            let floats = tetrahedra
                .beyond(other.parts[0], &other.base)
                .is_some_and(|t| self.is_free(t));
            (floats, norm(self.rises(other)[2]).to_bits())
        };
        candidates.filter(fits).min_by_key(rank)
    }

    fn sees_round(&self, vertices: &[u32]) -> bool {
        (self.inner).is_none_or(|inner| vertices.iter().any(|&vertex| inner[vertex as usize]))
    }

    /// Whether it is lower than the shortest side of its base is long.
    fn is_flat(&self, prism: &Prism) -> bool {
        let side = |k: usize| {
            norm(
                self.tetrahedra
                    .mesh
                    .edge(prism.base[k], prism.base[(k + 1) % 3]),
            )
        };
        let shortest = (0..3).map(side).fold(f64::MAX, f64::min);
        self.rises(prism).iter().all(|&rise| norm(rise) < shortest)
    }

    fn is_free(&self, tetrahedron: u32) -> bool {
        self.owners[tetrahedron as usize] == NONE
    }

    /// Whether a prism is free, and the right way out at every corner.
    fn is_sound(&self, prism: &Prism) -> bool {
        let mesh = self.tetrahedra.mesh;
        let rises_through = |end: &[u32; 3]| {
            let normal = mesh.normal(end);
            self.rises(prism)
                .iter()
                .all(|&rise| dot(rise, normal) > 0.0)
        };
        prism.parts.iter().all(|&part| self.is_free(part))
            && rises_through(&prism.base)
            && rises_through(&prism.top)
            && mesh.volume(Shape::Prism, [prism.base, prism.top].as_flattened()) > 0.0
    }

    /// The edges from the base to the top.
    fn rises(&self, prism: &Prism) -> [Vector; 3] {
        from_fn(|corner| {
            self.tetrahedra
                .mesh
                .edge(prism.base[corner], prism.top[corner])
        })
    }

    /// How far the sides are from parallelograms, relative to their size.
    fn distortion(&self, prism: &Prism) -> f64 {
        let rises = self.rises(prism);
        let of_side = |[a, b]: [usize; 2]| {
            let width = norm(self.tetrahedra.mesh.edge(prism.base[a], prism.base[b]));
            norm(sub(rises[a], rises[b])) / width.max(norm(rises[a])).max(norm(rises[b]))
        };
        [[0, 1], [1, 2], [2, 0]]
            .map(of_side)
            .into_iter()
            .fold(0.0, f64::max)
    }
}
