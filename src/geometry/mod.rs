//! From a mesh to each rank's median dual and multigrid levels.

mod coarse;
mod distance;
mod dual;
mod facets;
mod local;
mod seams;
mod share;
mod transfer;
mod transition;

use edgewind_partition::{Level, hierarchy};

use distance::{Walls, wall_faces};
pub use dual::{DualMesh, Patch};
pub use local::Piece;
pub use seams::Seam;
pub use share::{Share, write_with_lines};
pub use transfer::transfer;
pub use transition::{Transition, Trip};

/// What the geometry needs to know of the case.
pub struct Plan<'a> {
    /// For each boundary, whether it has no slip.
    pub is_wall: Vec<bool>,
    /// The direction to sweep in.
    pub stream: [f64; 3],
    pub most_levels: usize,
    pub transition: Option<Transition<'a>>,
}

/// One rank's part of the problem's geometry.
pub struct Domain<const D: usize> {
    /// The finest first.
    pub levels: Vec<Level>,
    pub dual: DualMesh<D>,
    pub piece: Piece,
}

impl<const D: usize> Domain<D> {
    /// Collective.
    pub fn new(share: Share, plan: &Plan) -> Self {
        let (mesh, finest, piece) = local::distribute(share, D, plan.is_wall.len(), plan.stream);
        let mut dual = DualMesh::new(&mesh, &finest);
        let (points, skin) = (mesh.points, &piece.skin.mesh);
        drop(mesh.cells);
        let walls = wall_faces(skin, &plan.is_wall).map(|(_, face)| face);
        Walls::share(skin, walls).measure(&points, &finest.block_starts, &mut dual.distance);
        if let Some(transition) = &plan.transition {
            let owned = &dual.distance[..finest.owned()];
            dual.tripped =
                transition.tripped(skin, &plan.is_wall, &points, &finest.block_starts, owned);
        }

        let mut pinned = vec![false; finest.owned()];
        for patch in dual.patches.iter().filter(|p| plan.is_wall[p.boundary]) {
            pinned[patch.vertex] = true;
            dual.distance[patch.vertex] = 0.0;
        }
        finest.halo.exchange(&mut dual.distance);
        let levels = hierarchy(finest, &points, &pinned, plan.stream, D, plan.most_levels);
        Self {
            levels,
            dual,
            piece,
        }
    }
}
