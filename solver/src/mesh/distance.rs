//! The exact distance to the nearest wall face, wherever in the mesh that is.

use edgewind_io::Mesh;
use edgewind_numerics::number::difference;
use edgewind_numerics::threads::{Threads, pieces};
use edgewind_partition::Level;

use super::facets::{Facet, FacetTree};
use super::tiles::near_facets;

/// Every rank takes a wall of up to so many facets whole.
const FEW_FACETS: usize = 50_000;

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
    let tree = FacetTree::new(
        match comm.size() > 1 && comm.any(facets.len() > FEW_FACETS) {
            true => near_facets(comm, facets, points),
            false => comm.broadcast(facets),
        },
    );
    let mut distances = vec![0.0; points.len()];
    let blocks = pieces(&mut distances, &level.block_starts).zip(level.blocks());
    threads.each(blocks, |(distances, block)| {
        let mut nearest = 0;
        for (distance, &point) in distances.iter_mut().zip(&points[block]) {
            *distance = tree.distance(point, &mut nearest);
        }
    });
    distances
}
