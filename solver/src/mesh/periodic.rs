//! Joins periodic boundaries.
//!
//! Of two vertices that a translation maps onto each other, one is the *image* of the other. No rank owns
//! an image. Cells and faces take its original in its place, and measure to that vertex's nearest copy.

use std::ops::Range;

use bytemuck::Pod;
use edgewind_discretisation::Periods;
use edgewind_io::{Elements, Mesh, Skin};
use edgewind_numerics::number::{add_scaled, difference, dot, norm};
use edgewind_partition::{Communicator, Graph, Slabs};
use rustc_hash::FxHashSet;

use super::MeshChunk;
use crate::Error;

/// Two vertices match within this share of the shortest edge at one of them.
const TOLERANCE: f64 = 0.05;
/// No two vertices of a plausible mesh lie equally far along this.
const OBLIQUE: [f64; 3] = [0.754_877_666, 0.569_840_291, 0.324_717_957];
/// A cell may span this share of a period. With a half, its corners could not be told from their copies.
const WIDEST_CELL: f64 = 0.49;

#[derive(Clone, Default)]
pub struct Periodicity {
    pub(super) periods: Periods,
    /// In the whole mesh's numbers, each image and its original, sorted by the first.
    images: Vec<[u32; 2]>,
}

/// A connected part of a periodic boundary.
struct Side<'a> {
    name: &'a str,
    /// Sorted along [`OBLIQUE`].
    vertices: Vec<u32>,
    centre: [f64; 3],
}

fn sides<'a>(mesh: &'a Mesh, name: &'a str, faces: &Elements) -> Vec<Side<'a>> {
    let graph = Graph::from_edges(mesh.points.len(), super::edges(faces));
    let (mut is_seen, mut sides) = (vec![false; mesh.points.len()], Vec::new());
    for first in faces.vertices() {
        let (mut vertices, mut front, mut centre) = (Vec::new(), vec![first], [0.0; 3]);
        while let Some(vertex) = front.pop() {
            if !std::mem::replace(&mut is_seen[vertex as usize], true) {
                vertices.push(vertex);
                add_scaled(&mut centre, 1.0, mesh.points[vertex as usize]);
                front.extend(graph.neighbours(vertex as usize));
            }
        }
        if !vertices.is_empty() {
            let along = |&vertex: &u32| dot(mesh.points[vertex as usize], OBLIQUE);
            vertices.sort_unstable_by(|a, b| along(a).total_cmp(&along(b)));
            let centre = centre.map(|x| x / vertices.len() as f64);
            sides.push(Side {
                name,
                vertices,
                centre,
            });
        }
    }
    sides
}

impl Side<'_> {
    /// Each of its vertices with the one of the `other` side that it is a copy of, if all have one.
    fn matches(&self, other: &Self, points: &[[f64; 3]], reach: &[f64]) -> Option<Vec<[u32; 2]>> {
        let translation = difference(self.centre, other.centre);
        let along = |&vertex: &u32| dot(points[vertex as usize], OBLIQUE);
        let twin = |&vertex: &u32| {
            let (wanted, reach) = (
                difference(points[vertex as usize], translation),
                reach[vertex as usize],
            );
            let middle = other
                .vertices
                .partition_point(|v| along(v) < dot(wanted, OBLIQUE));
            let is_near = |v: &&u32| (along(v) - dot(wanted, OBLIQUE)).abs() < reach;
            let is_twin = |v: &&u32| norm(difference(points[**v as usize], wanted)) < reach;
            // The twin is mostly the first on either hand, so those are tried before a search.
            let (before, after) = other.vertices.split_at(middle);
            let nearest = before.last().into_iter().chain(after.first());
            let rest = before
                .iter()
                .rev()
                .take_while(is_near)
                .chain(after.iter().take_while(is_near));
            Some([vertex, *nearest.chain(rest).find(is_twin)?])
        };
        (self.vertices.len() == other.vertices.len() && dot(translation, OBLIQUE) > 0.0)
            .then_some(())?;
        self.vertices.iter().map(twin).collect()
    }
}

impl Periodicity {
    /// Pairs the boundaries of the `skin` that `is_periodic` picks.
    fn find(Skin { mesh, numbers }: &Skin, is_periodic: &[bool]) -> Result<Self, Error> {
        let periodic =
            (mesh.boundaries.iter().zip(is_periodic)).filter(|(_, is_periodic)| **is_periodic);
        let (mut reach, mut all) = (vec![f64::MAX; mesh.points.len()], Vec::new());
        for (boundary, _) in periodic {
            for ends in super::edges(&boundary.faces).map(|ends| ends.map(|v| v as usize)) {
                let length = norm(difference(mesh.points[ends[0]], mesh.points[ends[1]]));
                ends.into_iter()
                    .for_each(|v| reach[v] = reach[v].min(TOLERANCE * length));
            }
            all.extend(sides(mesh, &boundary.name, &boundary.faces));
        }
        all.sort_by(|a, b| dot(a.centre, OBLIQUE).total_cmp(&dot(b.centre, OBLIQUE)));
        let (mut original, mut translations) =
            (Vec::from_iter(0..mesh.points.len() as u32), Vec::new());
        while let Some(side) = all.pop() {
            let partner = |(k, other)| Some((k, side.matches(other, &mesh.points, &reach)?));
            let (index, pairs) = (all.iter().enumerate().find_map(partner))
                .ok_or_else(|| Error::NoPeriodicCopy(side.name.into()))?;
            translations.push(difference(side.centre, all.remove(index).centre));
            pairs
                .into_iter()
                .for_each(|[image, own]| original[image as usize] = own);
        }
        // At a corner of two pairs, an original is itself an image. Each step goes against `OBLIQUE`.
        let last = |vertex: u32| (0..translations.len()).fold(vertex, |v, _| original[v as usize]);
        let images = (0..original.len() as u32).filter(|&v| original[v as usize] != v);
        Ok(Self {
            images: images
                .map(|v| [v, last(v)].map(|v| numbers[v as usize]))
                .collect(),
            periods: Periods::new(translations.iter().copied()),
        })
    }

    /// Refuses a `mesh` whose boundaries cannot be joined.
    pub fn check(mesh: &Mesh, is_periodic: &[bool]) -> Result<(), Error> {
        let own = Self::find(&mesh.skin(), is_periodic)?;
        let offset = |a: u32, b: u32| difference(mesh.points[a as usize], mesh.points[b as usize]);
        let is_wide = |cell: &[u32]| {
            cell.iter().any(|&a| {
                cell.iter()
                    .any(|&b| own.periods.share(offset(a, b)) > WIDEST_CELL)
            })
        };
        if let Some((_, cell)) = mesh.cells.iter().find(|(_, cell)| is_wide(cell)) {
            return Err(Error::ShortPeriod(mesh.points[cell[0] as usize]));
        }
        let periodic =
            (mesh.boundaries.iter().zip(is_periodic)).filter(|(_, is_periodic)| **is_periodic);
        let mut single = FxHashSet::default();
        let mut name = "";
        for (boundary, _) in periodic {
            for (_, face) in boundary.faces.iter() {
                let mut key = Vec::from_iter(face.iter().map(|&v| own.original(v)));
                key.sort_unstable();
                if !single.remove(&key) {
                    single.insert(key);
                    name = &boundary.name;
                }
            }
        }
        let is_whole = |&[image, original]: &[u32; 2]| {
            let offset = offset(image, original);
            norm(own.periods.shortest(offset)) < TOLERANCE * norm(offset)
        };
        match single.is_empty() && own.images.iter().all(is_whole) {
            true => Ok(()),
            false => Err(Error::NoPeriodicCopy(name.into())),
        }
    }

    /// From the root's `skin`, which has passed [`Self::check`]. Collective.
    pub(super) fn broadcast(comm: &Communicator, skin: &Skin, is_periodic: &[bool]) -> Self {
        if !is_periodic.contains(&true) {
            return Self::default();
        }
        let own =
            Self::find(skin, is_periodic).expect("the case has checked its periodic boundaries");
        Self {
            periods: Periods::new(
                comm.broadcast(own.periods.translations().collect())
                    .into_iter(),
            ),
            images: comm.broadcast(own.images),
        }
    }

    pub(super) fn images(&self) -> &[[u32; 2]] {
        &self.images
    }

    /// Those whose image is among the `vertices`.
    pub(super) fn within(&self, vertices: &Range<usize>) -> &[[u32; 2]] {
        let place = |vertex| {
            self.images
                .partition_point(|pair| (pair[0] as usize) < vertex)
        };
        &self.images[place(vertices.start)..place(vertices.end)]
    }

    /// Gives the images in this rank's `slab` the `width` values of their originals. Collective.
    pub(super) fn fill_images<T: Pod>(&self, slabs: &Slabs, slab: &mut [T], width: usize) {
        if self.images.is_empty() {
            return;
        }
        let (images, first) = (self.within(&slabs.own()), slabs.own().start);
        let values = slabs.fetch(
            slab,
            width,
            &Vec::from_iter(images.iter().map(|pair| pair[1])),
        );
        for (&[image, _], values) in images.iter().zip(values.chunks(width)) {
            slab[(image as usize - first) * width..][..width].copy_from_slice(values);
        }
    }

    /// The whole periods from original to image, for the images in this rank's even slab. Collective.
    pub(super) fn offsets(
        &self,
        comm: &Communicator,
        MeshChunk { slabs, points, .. }: &MeshChunk,
    ) -> Vec<[f64; 3]> {
        if self.images.is_empty() {
            return Vec::new();
        }
        let own = Slabs::even(comm, slabs.total()).own();
        let ends = slabs.fetch(points, 1, self.within(&own).as_flattened());
        let offsets = ends.chunks(2).map(|ends| difference(ends[0], ends[1]));
        offsets
            .map(|offset| difference(offset, self.periods.shortest(offset)))
            .collect()
    }

    /// The vertex itself, unless it is an image.
    pub(super) fn original(&self, vertex: u32) -> u32 {
        let place = self.images.binary_search_by_key(&vertex, |pair| pair[0]);
        place.map_or(vertex, |k| self.images[k][1])
    }

    /// All sums of minus one, zero or one times each translation.
    pub(super) fn shifts(&self) -> Vec<[f64; 3]> {
        self.periods
            .translations()
            .fold(vec![[0.0; 3]], |shifts, translation| {
                let both = shifts.iter().flat_map(|&shift| {
                    [-1.0, 1.0].map(|sign| difference(shift, translation.map(|x| sign * x)))
                });
                shifts.iter().copied().chain(both).collect()
            })
    }
}
