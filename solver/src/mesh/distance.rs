//! The exact distance to the nearest wall face, wherever in the mesh that is.

use edgewind_io::Mesh;
use edgewind_numerics::number::difference;
use edgewind_numerics::threads::Threads;
use edgewind_partition::Level;

use super::facets::{Facet, FacetTree};
use super::tiles::near_facets;

/// Every rank takes a wall of up to so many facets whole.
const FEW_FACETS: usize = 10_000;
/// Points that see a wall edge-on from afar take many times longer than others. So a group of so many
/// ranks share out their points, in runs of so many.
const GROUP: usize = 16;
const RUN: usize = 512;

/// A quadrilateral gives four, and any other face one.
pub fn facets<'a>(mesh: &Mesh, faces: impl Iterator<Item = &'a [u32]>) -> Vec<Facet> {
    let mut facets = Vec::new();
    for face in faces {
        let x = |k: usize| mesh.points[face[k.min(face.len() - 1)] as usize];
        if face.len() < 4 {
            facets.push([x(0), x(1), x(2)]);
        } else {
            // A fan, since a warped face has two diagonals and neither is to be preferred.
            let centre = [0, 1, 2].map(|axis| (0..4).map(|k| 0.25 * x(k)[axis]).sum());
            facets.extend((0..4).map(|k| [x(k), x((k + 1) % 4), centre]));
        }
    }
    facets
}

/// The faces of the boundaries that `is_wall` picks, each with its boundary's number.
pub fn wall_faces<'a>(
    mesh: &'a Mesh,
    is_wall: &[bool],
) -> impl Iterator<Item = (usize, &'a [u32])> {
    let walls = mesh
        .boundaries
        .iter()
        .enumerate()
        .filter(|&(k, _)| is_wall[k]);
    walls.flat_map(|(k, boundary)| boundary.faces.iter().map(move |(_, face)| (k, face)))
}

/// The distance from each owned vertex of `level`, whose `points` these are, to the root's `facets`.
/// Those repeat at the `shifts`. Collective.
pub fn distances(
    threads: &Threads,
    (level, points): (&Level, &[[f64; 3]]),
    facets: &[Facet],
    shifts: &[[f64; 3]],
) -> Vec<f64> {
    let shifted = |&shift| (facets.iter()).map(move |facet| facet.map(|x| difference(x, shift)));
    let (comm, points) = (level.comm(), &points[..level.owned()]);
    let facets = Vec::from_iter(shifts.iter().flat_map(shifted));
    if comm.size() == 1 || !comm.any(facets.len() > FEW_FACETS) {
        return measure(threads, comm.broadcast(facets), points);
    }
    let first = comm.rank() / GROUP * GROUP;
    let members = GROUP.min(comm.size() - first);
    let helper = |k: usize| first + (comm.rank() + k / RUN) % members;
    let mut lists = vec![Vec::new(); comm.size()];
    (points.iter().enumerate()).for_each(|(k, &point)| lists[helper(k)].push(point));
    let lists = comm.all_to_all(lists);
    let asked = lists.concat();
    let mut found = measure(threads, near_facets(comm, facets, &asked), &asked).into_iter();
    let answers = lists
        .iter()
        .map(|list| found.by_ref().take(list.len()).collect());
    let answers = comm.all_to_all(answers.collect());
    let mut answers = Vec::from_iter(answers.into_iter().map(Vec::into_iter));
    (0..points.len())
        .filter_map(|k| answers[helper(k)].next())
        .collect()
}

fn measure(threads: &Threads, facets: Vec<Facet>, points: &[[f64; 3]]) -> Vec<f64> {
    let (tree, mut distances) = (FacetTree::new(facets), vec![0.0; points.len()]);
    threads.each(
        distances.chunks_mut(RUN).zip(points.chunks(RUN)),
        |(distances, points)| {
            let mut nearest = 0;
            for (distance, &point) in distances.iter_mut().zip(points) {
                *distance = tree.distance(point, &mut nearest);
            }
        },
    );
    distances
}
