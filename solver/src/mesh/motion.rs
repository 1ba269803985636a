//! The same cells on the same ranks, with other coordinates.

use edgewind_io::Mesh;
use edgewind_numerics::Context;

use super::{DistributedMesh, Excerpt, MeshChunk, Plan};
use crate::{Error, Problem};

impl DistributedMesh {
    /// Refuses a slab of `points` that the cells cannot have. Collective.
    pub(crate) fn check_coordinates(&self, points: &[[f64; 3]]) -> Result<(), Error> {
        let (comm, slabs, dimension) = (self.levels[0].comm(), self.slabs(), self.dimension());
        let is_point =
            |x: &[f64; 3]| x.iter().all(|x| x.is_finite()) && (dimension == 3 || x[2] == 0.0);
        if comm.any(points.len() != slabs.own().len() || !points.iter().all(is_point)) {
            return Err(Error::Coordinates);
        }
        let own = Mesh {
            dimension,
            cells: self.piece.cells.clone(),
            ..Mesh::default()
        };
        let own = Excerpt::new(own, &slabs, points).mesh;
        let inverted = own
            .cells
            .iter()
            .find(|&(shape, cell)| own.volume(shape, cell) <= 0.0);
        let place = inverted.map_or([f64::NAN; 3], |(_, cell)| own.points[cell[0] as usize]);
        let first = comm
            .all_gather(place)
            .into_iter()
            .find(|place| !place[0].is_nan());
        first.map_or(Ok(()), |place| Err(Error::InvertedCell(place)))
    }

    /// Made anew for `problem`, from each rank's slab of `points`. Collective.
    pub(crate) fn rebuilt(
        &self,
        context: &Context,
        points: Vec<[f64; 3]>,
        problem: &Problem,
    ) -> Self {
        let slabs = self.slabs();
        let mut skin = self.piece.skin.clone();
        skin.mesh.points = slabs.fetch(&points, 1, &skin.numbers);
        let chunk = MeshChunk {
            dimension: self.dimension(),
            block_of: self.blocks(),
            cells: self.piece.cells.clone(),
            slabs,
            points,
            skin,
        };
        // Moved images need not match their originals, since their coordinates are not used.
        match self.plan.is_periodic == Plan::new(problem).is_periodic {
            true => Self::joined(context, chunk, problem, self.periodicity.clone()),
            false => Self::new(context, chunk, problem),
        }
    }
}
