//! The exact distance to the nearest wall face, wherever in the mesh that is.

use edgewind_io::Mesh;
use edgewind_partition::Communicator;

use super::facets::{Facet, FacetTree};
use edgewind_numerics::number::difference;
use edgewind_numerics::threads::{Threads, pieces};

pub struct Walls(FacetTree);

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

impl Walls {
    pub fn of(mesh: &Mesh, is_wall: &[bool]) -> Self {
        let faces = wall_faces(mesh, is_wall).map(|(_, face)| face);
        Self(FacetTree::new(facets(mesh, faces)))
    }

    /// Gives every rank the root's `faces` of its `mesh`, once for each of the `shifts`.
    pub fn broadcast<'a>(
        comm: &Communicator,
        mesh: &Mesh,
        faces: impl Iterator<Item = &'a [u32]>,
        shifts: &[[f64; 3]],
    ) -> Self {
        let facets = comm.broadcast(facets(mesh, faces));
        let shifted =
            |&shift| (facets.iter()).map(move |facet| facet.map(|x| difference(x, shift)));
        Self(FacetTree::new(shifts.iter().flat_map(shifted).collect()))
    }

    pub fn measure(
        &self,
        threads: &Threads,
        points: &[[f64; 3]],
        block_starts: &[u32],
        distances: &mut [f64],
    ) {
        let blocks = pieces(distances, block_starts).zip(block_starts);
        threads.each(blocks, |(distances, &start)| {
            let mut nearest = 0;
            for (distance, &point) in distances.iter_mut().zip(&points[start as usize..]) {
                *distance = self.0.distance(point, &mut nearest);
            }
        });
    }
}
