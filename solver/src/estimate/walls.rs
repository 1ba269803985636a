//! Puts the embedded mesh's new wall vertices on the smooth surface that the old ones sample, so
//! that the estimate counts the error of the facets. The cells above follow.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use edgewind_io::{Mesh, Parents};
use edgewind_partition::{Graph, Slabs};
use edgewind_physics::boundary::BoundaryCondition;
use glam::DVec3;
use rustc_hash::FxHashMap;

use super::interpolation::edges_among;
use crate::mesh::{Excerpt, edges, wall_faces};

/// Faces meet at a crease if the cosine between their normals is below this.
const CREASE: f64 = 0.8;
/// A shift fades out over so many lengths of its wall's edge.
const REACH: f64 = 2.0;
/// A cell that would keep less than this share of its volume has its vertices' shifts halved, so
/// many times at most, and then dropped.
const LEAST_VOLUME: f64 = 0.2;
const HALVINGS: usize = 4;

/// A wall vertex's shift, as a vertex sees it.
#[derive(Clone, Copy, PartialEq, Pod, Zeroable)]
#[repr(C)]
struct Shift {
    vector: DVec3,
    /// How far it reaches, and how far away it is along the edges.
    reach: f64,
    distance: f64,
}

impl Shift {
    const NONE: Self = Self {
        vector: DVec3::ZERO,
        reach: 0.0,
        distance: f64::INFINITY,
    };

    fn nearer(self, other: Self) -> Self {
        if other.distance < self.distance {
            other
        } else {
            self
        }
    }
}

fn shorter(a: DVec3, b: DVec3) -> DVec3 {
    if b.length_squared() < a.length_squared() {
        b
    } else {
        a
    }
}

/// Each rank has a part of both meshes, and the root's has all the boundaries, whose `conditions`
/// these are. The `slabs` are the embedded mesh's. Collective.
pub fn curve(
    coarse: &Mesh,
    (excerpt, slabs): (&mut Excerpt, &Slabs),
    parents: &Parents,
    conditions: &[Arc<dyn BoundaryCondition>],
) {
    let fine = &excerpt.mesh;
    let is_body: Vec<_> = conditions.iter().map(|one| one.is_body()).collect();
    let is_mirror: Vec<_> = conditions.iter().map(|one| one.is_mirror()).collect();
    let sags = sags(coarse, &Vec::from_iter(faces_of(coarse, &is_body)));
    let wall = Graph::from_edges(coarse.points.len(), sags.keys().copied());
    let mut shifts = vec![Shift::NONE; fine.points.len()];
    for &vertex in faces_of(fine, &is_body).flatten() {
        shifts[vertex as usize].distance = 0.0;
    }
    let new = shifts[coarse.points.len()..].iter_mut().zip(parents.iter());
    for (shift, parents) in new.filter(|(shift, _)| shift.distance == 0.0) {
        let (edges, weight) = edges_among(&wall, parents);
        for [a, b] in edges {
            shift.vector += weight * sags[&[a.min(b) as u32, a.max(b) as u32]];
            let length = DVec3::from(coarse.points[a]).distance(coarse.points[b].into());
            shift.reach = shift.reach.max(REACH * length);
        }
    }
    let mut shifts = spread(excerpt, slabs, shifts);
    for face in faces_of(fine, &is_mirror) {
        let normal = DVec3::from(fine.normal(face)).normalize_or_zero();
        for &vertex in face {
            let shift = &mut shifts[vertex as usize];
            *shift -= normal * normal.dot(*shift);
        }
    }
    apply(excerpt, slabs, shifts);
}

fn faces_of<'a>(mesh: &'a Mesh, is_wanted: &[bool]) -> impl Iterator<Item = &'a [u32]> {
    wall_faces(mesh, is_wanted).map(|(_, face)| face)
}

/// For each edge of the `faces`, the way from its midpoint to the surface.
fn sags(mesh: &Mesh, faces: &[&[u32]]) -> FxHashMap<[u32; 2], DVec3> {
    let point = |v: u32| DVec3::from(mesh.points[v as usize]);
    let mut around: FxHashMap<u32, Vec<DVec3>> = FxHashMap::default();
    for face in faces {
        let (normal, count) = (
            DVec3::from(mesh.normal(face)).normalize_or_zero(),
            face.len(),
        );
        for k in 0..count {
            // Max's weights (J. Graphics Tools 4, 1999) are exact on a circle or a sphere.
            let [a, b] = [1, count - 1].map(|by| point(face[(k + by) % count]) - point(face[k]));
            let weight = match count {
                2 => a.length_recip(),
                _ => a.cross(b).length() / (a.length_squared() * b.length_squared()),
            };
            around.entry(face[k]).or_default().push(normal * weight);
        }
    }
    let mut sags = FxHashMap::default();
    for face in faces {
        let own = DVec3::from(mesh.normal(face)).normalize_or_zero();
        let seen_from = |from: u32, to: u32| {
            let smooth =
                (around[&from].iter()).filter(|other| other.dot(own) > CREASE * other.length());
            let normal = smooth.clone().sum::<DVec3>().normalize_or_zero();
            (smooth.count() > 1).then(|| -0.25 * normal * normal.dot(point(to) - point(from)))
        };
        for k in 0..face.len() {
            let (a, b) = (face[k], face[(k + 1) % face.len()]);
            let sag = match [seen_from(a, b), seen_from(b, a)] {
                // A harmonic mean keeps a flat face flat beside a slight corner.
                [Some(p), Some(q)] if p.dot(q) > 0.0 => {
                    (p * q.length() + q * p.length()) / (p.length() + q.length())
                }
                [Some(one), None] | [None, Some(one)] => one,
                _ => DVec3::ZERO,
            };
            sags.entry([a.min(b), a.max(b)]).or_insert(sag);
        }
    }
    sags
}

/// Gives each vertex the faded shift of the wall vertex that is nearest along the edges. In a
/// boundary layer, that is the foot of its stack.
fn spread(
    Excerpt { mesh, numbers }: &Excerpt,
    slabs: &Slabs,
    mut shifts: Vec<Shift>,
) -> Vec<DVec3> {
    let graph = Graph::from_edges(mesh.points.len(), edges(&mesh.cells));
    let [farthest] =
        (slabs.comm()).max([shifts.iter().fold(0.0, |most, shift| shift.reach.max(most))]);
    // Dijkstra's method on each rank, from all that the others have changed.
    let mut settled = vec![f64::INFINITY; shifts.len()];
    loop {
        slabs.unify(&mut shifts, numbers, Shift::nearer);
        // The bits of positive numbers sort as the numbers do.
        let changed = (0..shifts.len()).filter(|&v| shifts[v].distance < settled[v]);
        let mut front: BinaryHeap<_> = changed
            .map(|v| Reverse((shifts[v].distance.to_bits(), v)))
            .collect();
        if !slabs.comm().any(!front.is_empty()) {
            break;
        }
        while let Some(Reverse((bits, vertex))) = front.pop() {
            let own = shifts[vertex];
            if bits > own.distance.to_bits() {
                continue;
            }
            settled[vertex] = own.distance;
            for other in graph.neighbours(vertex).iter().map(|&n| n as usize) {
                let step = DVec3::from(mesh.points[vertex]).distance(mesh.points[other].into());
                let distance = own.distance + step;
                if distance < shifts[other].distance.min(farthest) {
                    shifts[other] = Shift { distance, ..own };
                    front.push(Reverse((distance.to_bits(), other)));
                }
            }
        }
    }
    let faded = |Shift {
                     vector,
                     reach,
                     distance,
                 }| match distance < reach {
        true => vector * (1.0 - (distance / reach).powi(2)).powi(2),
        false => DVec3::ZERO,
    };
    shifts.into_iter().map(faded).collect()
}

/// Where the ranks differ on a vertex, the shortest of their `shifts` counts.
fn apply(Excerpt { mesh, numbers }: &mut Excerpt, slabs: &Slabs, mut shifts: Vec<DVec3>) {
    let (cells, points) = (std::mem::take(&mut mesh.cells), mesh.points.clone());
    let is_moved = |cell: &[u32]| cell.iter().any(|&v| shifts[v as usize] != DVec3::ZERO);
    let moved: Vec<_> = (cells.iter().filter(|(_, cell)| is_moved(cell)))
        .map(|(shape, cell)| (shape, cell, mesh.volume(shape, cell)))
        .collect();
    for round in 0.. {
        slabs.unify(&mut shifts, numbers, shorter);
        for ((point, &old), &shift) in mesh.points.iter_mut().zip(&points).zip(&shifts) {
            *point = (DVec3::from(old) + shift).into();
        }
        let crushed = (moved.iter())
            .filter(|&&(shape, cell, old)| mesh.volume(shape, cell) < LEAST_VOLUME * old);
        let mut held: Vec<u32> = crushed.flat_map(|(_, cell, _)| *cell).copied().collect();
        held.retain(|&v| shifts[v as usize] != DVec3::ZERO);
        held.sort_unstable();
        held.dedup();
        if !slabs.comm().any(!held.is_empty()) {
            log::debug!("the embedded mesh follows the walls after {round} retreats");
            break;
        }
        let kept = if round < HALVINGS { 0.5 } else { 0.0 };
        held.iter().for_each(|&v| shifts[v as usize] *= kept);
    }
    drop(moved);
    mesh.cells = cells;
}
