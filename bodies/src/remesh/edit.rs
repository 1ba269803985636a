//! The four local changes of a mesh.

use glam::DVec3;

use super::{Remesher, Vertex};
use crate::error::{Error, Result};
use crate::{NONE, Triangle, sides};

/// Edges outside this range of their wanted lengths are collapsed or split.
const SHORT: f64 = 0.68;
const LONG: f64 = 1.45;
/// A piece of a ridge that is shorter than this may go, even if a corner goes with it.
const TINY: f64 = 0.15;
/// A collapse may lower the worst quality to this, or else by the next factor.
const BEARABLE: f64 = 0.3;
const WORSENING: f64 = 0.7;
/// A move may lower it to this.
const GOOD: f64 = 0.65;
/// A sweep is repeated while it changes this share of the edges.
const BUSY: f64 = 0.02;
const FLIP_SWEEPS: usize = 4;
/// The layers make at least so many vertices of each on the wall.
const LEAST_LAYERS: usize = 8;

fn replaced(corners: Triangle, old: u32, new: u32) -> Triangle {
    corners.map(|v| if v == old { new } else { v })
}

impl Remesher<'_> {
    /// The edges whose lengths are `wanted`, from the shortest on, and the count of all.
    fn edges_by_length(&self, is_wanted: impl Fn(f64) -> bool) -> (Vec<[u32; 2]>, f64) {
        let all = self.edges();
        let measured = all.iter().map(|&ends| (self.length(ends), ends));
        let mut wanted: Vec<_> = measured.filter(|&(length, _)| is_wanted(length)).collect();
        wanted.sort_by(|a, b| a.0.total_cmp(&b.0));
        (
            wanted.into_iter().map(|(_, ends)| ends).collect(),
            all.len() as f64,
        )
    }

    /// Whether another sweep is worth while.
    pub(super) fn collapse_short_edges(&mut self) -> bool {
        let ((edges, total), mut count) = (self.edges_by_length(|length| length < SHORT), 0);
        // A vertex takes in one other in a sweep, so that the mesh coarsens evenly.
        let mut is_spent = vec![false; self.vertices.len()];
        for [a, b] in edges {
            if is_spent[a as usize] || is_spent[b as usize] {
                continue;
            }
            let rated =
                [[a, b], [b, a]].map(|ends| Some((self.quality_after_collapse(ends, LONG)?, ends)));
            if let Some((_, ends)) = rated
                .into_iter()
                .flatten()
                .max_by(|x, y| x.0.total_cmp(&y.0))
            {
                self.collapse(ends);
                (is_spent[a as usize], is_spent[b as usize], count) = (true, true, count + 1);
            }
        }
        f64::from(count) > BUSY * total
    }

    /// Nothing if the first vertex may not be merged into the second.
    fn quality_after_collapse(&self, ends @ [gone, kept]: [u32; 2], longest: f64) -> Option<f64> {
        let (vertex, is_on_ridge) = (self.vertex(gone), self.ridge_of(ends).is_some());
        let leaves_plane = self.is_in_plane([gone; 2]) && !self.is_in_plane(ends);
        let is_held = self.is_corner(vertex)
            && !(self.is_corner(self.vertex(kept)) && self.length(ends) < TINY);
        if !vertex.ridges.is_empty() && (!is_on_ridge || leaves_plane || is_held) {
            return None;
        }
        let (thirds, known) = (
            Vec::from_iter(self.cells_on(ends).map(|(_, third)| third)),
            self.ring(kept),
        );
        for other in self.ring(gone).into_iter().filter(|&v| v != kept) {
            let (old, new) = ([gone, other], [kept, other]);
            let is_fine = match thirds.contains(&other) {
                true => {
                    (self.ridge_of(old).is_none() || self.ridge_of(new).is_none())
                        && (self.vertex(other).ball.len() > 3 || self.is_in_plane([other; 2]))
                }
                false => {
                    !known.contains(&other)
                        && (self.ridge_of(old).is_some() || !self.is_in_plane(new))
                        && self.length(new) < longest.max(self.length(old))
                }
            };
            is_fine.then_some(())?;
        }
        let cells = vertex
            .ball
            .iter()
            .map(|&cell| self.cell(cell))
            .filter(|cell| !cell.corners.contains(&kept));
        let worst = cells
            .map(|cell| self.quality(replaced(cell.corners, gone, kept), cell.foot.normal))
            .fold(1.0, f64::min);
        let before = self.worst_quality(gone);
        (worst > BEARABLE.min(WORSENING * before) * if longest > LONG { 0.4 } else { 1.0 })
            .then_some(worst)
    }

    /// Merges a vertex into the neighbour that suits best, if any does.
    pub(super) fn remove(&mut self, vertex: u32) {
        let rated = |other: u32| {
            Some((
                self.quality_after_collapse([vertex, other], f64::INFINITY)?,
                other,
            ))
        };
        if let Some((_, kept)) = self
            .ring(vertex)
            .into_iter()
            .filter_map(rated)
            .max_by(|a, b| a.0.total_cmp(&b.0))
        {
            self.collapse([vertex, kept]);
            self.flip_round(kept);
        }
    }

    fn collapse(&mut self, [gone, kept]: [u32; 2]) {
        for cell in self.vertex(gone).ball.clone() {
            let corners = self.cell(cell).corners;
            let new = if corners.contains(&kept) {
                [NONE; 3]
            } else {
                replaced(corners, gone, kept)
            };
            self.set_corners(cell, new);
        }
        for (other, ridge) in self.vertex(gone).ridges.clone() {
            self.unlink([gone, other]);
            if other != kept {
                self.link([kept, other], ridge);
            }
        }
    }

    /// Whether another sweep is worth while.
    pub(super) fn split_long_edges(&mut self) -> Result<bool> {
        let (mut edges, total) = self.edges_by_length(|length| length > LONG);
        let is_chord = |&ends: &[u32; 2]| self.is_in_plane(ends) && self.ridge_of(ends).is_none();
        edges.extend(self.edges().into_iter().filter(is_chord));
        let most = self.resolution.most_vertices;
        if total as usize / 3 * LEAST_LAYERS > most {
            return Err(Error::TooFine(most));
        }
        let count = edges
            .into_iter()
            .rev()
            .filter_map(|ends| self.split_at(ends, None))
            .count();
        Ok(count as f64 > BUSY * total)
    }

    /// Gives the new vertex, which is at a `place` or else in the middle.
    pub(super) fn split_at(
        &mut self,
        ends @ [a, b]: [u32; 2],
        place: Option<(DVec3, Option<DVec3>)>,
    ) -> Option<u32> {
        let (cells, ridge) = (Vec::from_iter(self.cells_on(ends)), self.ridge_of(ends));
        let &(first, _) = cells.first()?;
        let middle = self.vertex(a).point.midpoint(self.vertex(b).point);
        let (point, normal) = place.unwrap_or_else(|| self.place_on(middle, first, ridge));
        let new = self.vertices.len() as u32;
        self.vertices.push(Vertex {
            point,
            normal,
            ball: cells.iter().map(|&(cell, _)| cell).collect(),
            ridges: Vec::from_iter(ridge.map(|ridge| (a, ridge))),
            is_settled: false,
            ..self.vertex(a).clone()
        });
        self.resize(new, &ends);
        let vertex = &mut self.vertices[new as usize];
        (vertex.ball, vertex.ridges) = Default::default();

        let folds = |&(cell, _): &(u32, u32)| {
            let cell = self.cell(cell);
            let before = self.quality(cell.corners, cell.foot.normal);
            ends.iter().any(|&end| {
                self.quality(replaced(cell.corners, end, new), cell.foot.normal)
                    < (0.1 * before).min(before)
            })
        };
        if cells.iter().any(folds)
            || self
                .surface
                .side
                .is_some_and(|side| ridge.is_none() && side * point.y <= 0.0)
        {
            self.vertices.pop();
            return None;
        }
        for (cell, _) in cells {
            let old = *self.cell(cell);
            self.set_corners(cell, replaced(old.corners, a, new));
            self.add_cell(replaced(old.corners, b, new), old.foot);
        }
        if let Some(ridge) = ridge {
            self.unlink(ends);
            ends.iter().for_each(|&end| self.link([end, new], ridge));
        }
        Some(new)
    }

    pub(super) fn flip_edges(&mut self) {
        for _ in 0..FLIP_SWEEPS {
            let edges = self.edges();
            let count = edges.iter().filter(|&&ends| self.flip(ends)).count();
            if count as f64 <= 0.1 * BUSY * edges.len() as f64 {
                break;
            }
        }
    }

    pub(super) fn flip_round(&mut self, vertex: u32) {
        for _ in 0..FLIP_SWEEPS {
            let edges = Vec::from_iter(
                self.vertex(vertex)
                    .ball
                    .iter()
                    .flat_map(|&cell| sides(self.cell(cell).corners)),
            );
            if edges.into_iter().filter(|&ends| self.flip(ends)).count() == 0 {
                break;
            }
        }
    }

    fn flip(&mut self, ends @ [a, b]: [u32; 2]) -> bool {
        let mut cells = self.cells_on(ends);
        let (Some((first, c)), Some((second, d)), None) =
            (cells.next(), cells.next(), self.ridge_of(ends))
        else {
            return false;
        };
        drop(cells);
        let old = [first, second].map(|cell| *self.cell(cell));
        let normal = (old[0].foot.normal + old[1].foot.normal).normalize_or_zero();
        let new = [
            replaced(old[0].corners, b, d),
            replaced(old[1].corners, a, c),
        ];
        let before =
            (self.quality(old[0].corners, normal)).min(self.quality(old[1].corners, normal));
        let is_better = new.iter().all(|&corners| {
            let after = self.quality(corners, normal);
            after > before + 1e-3 * after.abs()
        });
        if !is_better
            || c == d
            || self.is_in_plane([c, d])
            || self.cells_on([c, d]).next().is_some()
        {
            return false;
        }
        self.set_corners(first, new[0]);
        self.set_corners(second, new[1]);
        true
    }

    /// Each goes towards its neighbours, and most towards those that are too far away.
    pub(super) fn move_vertices(&mut self) {
        for own in self.live_vertices() {
            let vertex = self.vertex(own);
            if vertex.is_settled || self.is_corner(vertex) {
                continue;
            }
            let (old, ridge) = (vertex.point, vertex.ridges.first().map(|&(_, ridge)| ridge));
            let others = match ridge {
                Some(_) => vertex.ridges.iter().map(|&(end, _)| end).collect(),
                None => self.ring(own),
            };
            let (mut pull, mut total) = (DVec3::ZERO, f64::MIN_POSITIVE);
            for other in others {
                let offset = self.vertex(other).point - old;
                let length = self.length([own, other]);
                let weight = length * length / (vertex.transform * offset).length();
                (pull, total) = (pull + weight * offset, total + weight);
            }
            let aim = old + 0.6 * pull / total;
            let least = self.worst_quality(own).min(GOOD);
            self.try_move(own, self.place_on(aim, vertex.ball[0], ridge), least);
        }
    }

    /// To a point with its normal, unless that makes a triangle worse than the `least` quality.
    pub(super) fn try_move(
        &mut self,
        own: u32,
        new @ (point, _): (DVec3, Option<DVec3>),
        least: f64,
    ) -> bool {
        let vertex = &mut self.vertices[own as usize];
        let old = (vertex.point, vertex.normal);
        (vertex.point, vertex.normal) = new;
        let meets_plane = self
            .surface
            .side
            .is_some_and(|side| old.0.y != 0.0 && side * point.y <= 0.0);
        let is_fine = !meets_plane && point.is_finite() && self.worst_quality(own) >= least;
        let vertex = &mut self.vertices[own as usize];
        (vertex.point, vertex.normal) = if is_fine { new } else { old };
        is_fine
    }
}
