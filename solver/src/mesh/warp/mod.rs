//! Makes a mesh follow its body.
//!
//! A vertex near the body moves as its foot on it does, so thin layers keep their heights. Further out it
//! takes the mean of the body's motion, weighted by inverse distances (Shepard, 1968). The other boundaries
//! count as being at rest, but vertices slide along symmetry planes. All of that is linear in the body's
//! motion, and always starts from the first mesh. So the result does not depend on the way there.

mod planes;
mod shepard;

use edgewind_numerics::Context;
use edgewind_numerics::number::{add_scaled, difference, dot, norm};

use super::hull::{Foot, Hull};
use crate::{Error, Solver};
use planes::Planes;
use shepard::Sources;

/// Between these multiples of the body's spacing, the mean takes over from the foot.
const BLEND: [f64; 2] = [0.25, 8.0];
/// The body may leave a symmetry plane by this share of its spacing, which is rounding.
const SLACK: f64 = 1e-6;

/// How one vertex follows the body.
#[derive(Clone, Copy)]
struct Follower {
    /// The vertices of the body round its foot, with their shares in its motion.
    corners: [(u32, f64); 4],
    /// The factor on the sum of all of them, each times its weight.
    of_sum: f64,
    /// What the symmetry planes leave of that motion. It is symmetric.
    filter: [[f64; 3]; 3],
}

pub struct Warp {
    context: Context,
    body: Hull,
    /// The longest edge at each of its vertices.
    spacings: Vec<f64>,
    sources: Sources,
    planes: Planes,
    /// This rank's slab of the first mesh.
    points: Vec<[f64; 3]>,
    followers: Vec<Follower>,
}

fn spacings(Hull { mesh, .. }: &Hull) -> Vec<f64> {
    let mut spacings = vec![0.0_f64; mesh.points.len()];
    for (_, face) in mesh.cells.iter() {
        for ends in
            (0..face.len()).map(|k| [face[k], face[(k + 1) % face.len()]].map(|v| v as usize))
        {
            let length = norm(difference(mesh.points[ends[0]], mesh.points[ends[1]]));
            ends.into_iter()
                .for_each(|v| spacings[v] = spacings[v].max(length));
        }
    }
    spacings
}

/// All methods are collective.
impl Warp {
    /// The solver's present mesh becomes the first.
    pub fn new(solver: &Solver) -> Self {
        let (context, mesh, conditions) = (
            solver.context(),
            solver.mesh(),
            &solver.problem().flow.boundaries,
        );
        let hull = |is_wanted: &dyn Fn(usize) -> bool| {
            Hull::broadcast(&context.comm, &mesh.piece.skin, is_wanted)
        };
        let (body, resting) = (
            hull(&|k| conditions[k].is_body()),
            hull(&|k| {
                !conditions[k].is_body()
                    && !conditions[k].is_mirror()
                    && !conditions[k].is_periodic()
            }),
        );
        let mut warp = Self {
            context: context.clone(),
            spacings: spacings(&body),
            sources: Sources::new(&body, context.instructions),
            planes: Planes::new(&hull(&|k| conditions[k].is_mirror())),
            points: mesh.coordinates(),
            followers: Vec::new(),
            body,
        };
        let (at_rest, first) = (
            Sources::new(&resting, context.instructions),
            mesh.slabs().own().start,
        );
        let parts = context.threads.map_each(warp.parts(), |part| {
            let (mut guess, mut guesses, mut room) = (0, Vec::new(), Vec::new());
            let follower = |vertex: usize| {
                let (point, number) = (warp.points[vertex], (first + vertex) as u32);
                let mut follower = Follower {
                    corners: [(0, 0.0); 4],
                    of_sum: 0.0,
                    filter: [[0.0; 3]; 3],
                };
                if let Ok(own) = warp.body.numbers.binary_search(&number) {
                    follower.corners[0] = (own as u32, 1.0);
                    follower.filter = warp.planes.filter(point, 0.0, &mut guesses);
                } else if let (Err(_), Some(foot)) = (
                    resting.numbers.binary_search(&number),
                    warp.body.foot(point, &mut guess),
                ) {
                    let far = warp.farness(&foot);
                    follower.corners = foot
                        .corners
                        .map(|(corner, share)| (corner, share * (1.0 - far)));
                    follower.filter = warp.planes.filter(point, foot.distance, &mut guesses);
                    if far > 0.0 {
                        follower.of_sum = far
                            / (warp.sources.total(point, &mut room)
                                + at_rest.total(point, &mut room));
                    }
                }
                follower
            };
            part.map(follower).collect::<Vec<_>>()
        });
        warp.followers = parts.concat();
        warp
    }

    /// From zero on the body to one where the foot no longer counts.
    fn farness(&self, foot: &Foot) -> f64 {
        let shares = foot
            .corners
            .iter()
            .map(|&(corner, share)| share * self.spacings[corner as usize]);
        let height = foot.distance / shares.sum::<f64>();
        let t = ((height / BLEND[0]).ln() / (BLEND[1] / BLEND[0]).ln()).clamp(0.0, 1.0);
        t * t * (3.0 - 2.0 * t)
    }

    /// A stretch of the slab for each thread.
    fn parts(&self) -> impl Iterator<Item = std::ops::Range<usize>> + use<> {
        let (count, threads) = (self.points.len(), self.context.threads.count());
        (0..threads).map(move |k| count * k / threads..count * (k + 1) / threads)
    }

    /// The body of the first mesh. Its cells are the faces, and its vertices are in the whole mesh's order.
    pub fn body(&self) -> &edgewind_io::Mesh {
        &self.body.mesh
    }

    /// This rank's slab of the mesh whose body has these `points`.
    pub fn moved(&self, points: &[[f64; 3]]) -> Result<Vec<[f64; 3]>, Error> {
        let first = &self.body.mesh.points;
        if self.context.comm.any(
            points.len() != first.len() || !points.as_flattened().iter().all(|x| x.is_finite()),
        ) {
            return Err(Error::WallPoints(first.len()));
        }
        // Ranks that disagreed would tear the mesh.
        let points = self.context.comm.broadcast(points.to_vec());
        let moves = Vec::from_iter(
            points
                .iter()
                .zip(first)
                .map(|(&to, &from)| difference(to, from)),
        );
        let mut guesses = Vec::new();
        for ((&point, &by), spacing) in first.iter().zip(&moves).zip(&self.spacings) {
            let kept = self
                .planes
                .filter(point, 0.0, &mut guesses)
                .map(|row| dot(row, by));
            if norm(difference(kept, by)) > SLACK * spacing {
                return Err(Error::OffPlane(point));
            }
        }
        let columns = self.sources.columns(&moves);
        let parts = self.context.threads.map_each(self.parts(), |part| {
            let mut room = Vec::new();
            let moved = |vertex: usize| {
                let (mut point, follower, mut by) =
                    (self.points[vertex], &self.followers[vertex], [0.0; 3]);
                (follower.corners.iter().filter(|corner| corner.1 != 0.0)).for_each(
                    |&(corner, share)| add_scaled(&mut by, share, moves[corner as usize]),
                );
                if follower.of_sum > 0.0 {
                    add_scaled(
                        &mut by,
                        follower.of_sum,
                        self.sources.sum(point, &columns, &mut room),
                    );
                }
                add_scaled(&mut point, 1.0, follower.filter.map(|row| dot(row, by)));
                point
            };
            part.map(moved).collect::<Vec<_>>()
        });
        Ok(parts.concat())
    }

    /// From this rank's slab of the derivatives by all coordinates to those by the body's, on every rank.
    pub fn transposed(&self, slab: &[[f64; 3]]) -> Vec<[f64; 3]> {
        let zeros = vec![[0.0; 3]; self.body.numbers.len()];
        let parts = self.context.threads.map_each(self.parts(), |part| {
            let (mut sums, mut columns, mut room) =
                (zeros.clone(), self.sources.columns(&zeros), Vec::new());
            for vertex in part {
                let follower = &self.followers[vertex];
                let by = follower.filter.map(|row| dot(row, slab[vertex]));
                (follower.corners.iter().filter(|corner| corner.1 != 0.0))
                    .for_each(|&(corner, share)| add_scaled(&mut sums[corner as usize], share, by));
                if follower.of_sum > 0.0 {
                    (self.sources).spread(
                        self.points[vertex],
                        by.map(|x| x * follower.of_sum),
                        &mut columns,
                        &mut room,
                    );
                }
            }
            for (k, sum) in sums.iter_mut().enumerate() {
                add_scaled(sum, 1.0, columns.each_ref().map(|column| column[k]));
            }
            sums
        });
        let (mut own, mut all) = (zeros.clone(), zeros);
        for part in parts {
            own.iter_mut()
                .zip(part)
                .for_each(|(sum, term)| add_scaled(sum, 1.0, term));
        }
        (self.context.comm).sum_into(own.as_flattened(), all.as_flattened_mut());
        all
    }
}
