//! From a mesh to each rank's median dual and multigrid levels.

mod bounds;
mod centres;
mod chunk;
mod distance;
mod dual;
mod facets;
mod hull;
mod local;
mod merging;
mod moments;
mod motion;
mod periodic;
mod seams;
mod tiles;
mod transfer;
mod transition;
mod transpose;
mod warp;

use std::sync::Arc;

use edgewind_discretisation::DualMesh;
use edgewind_numerics::Context;
use edgewind_numerics::number::add_scaled;
use edgewind_partition::{Level, Slabs, hierarchy};

use crate::Problem;
pub(crate) use chunk::edges;
pub use chunk::{Excerpt, MeshChunk};
pub(crate) use distance::{distances, facets, wall_faces};
pub(crate) use hull::Hull;
use local::LocalMesh;
pub use local::Piece;
pub use merging::merge_in_tiles;
pub use periodic::Periodicity;
pub use transfer::Donor;
use transition::Transition;
pub use transition::Trip;
pub use warp::Warp;

/// What a rank's dual was made from.
struct Local {
    mesh: LocalMesh,
    /// Of its vertices, in the whole mesh.
    numbers: Vec<u32>,
    recipe: dual::Recipe,
}

/// What the geometry depends on, but for the direction to sweep in, which changes no answer.
#[derive(Clone, PartialEq)]
struct Plan {
    /// For each boundary, whether it has no slip, and whether it is periodic.
    is_wall: Vec<bool>,
    is_periodic: Vec<bool>,
    most_levels: usize,
    transition: Option<Transition>,
}

impl Plan {
    fn new(problem: &Problem) -> Self {
        let (stream, boundaries) = (&problem.flow.stream, problem.flow.boundaries.iter());
        Self {
            is_periodic: boundaries
                .clone()
                .map(|condition| condition.is_periodic())
                .collect(),
            is_wall: boundaries
                .map(|condition| condition.has_no_slip())
                .collect(),
            most_levels: problem.most_levels,
            transition: (!problem.transition.is_empty()).then(|| Transition {
                trips: problem.transition.clone(),
                up: stream.wind.axes().up,
                right: stream.wind.axes().right,
                length: stream.length,
            }),
        }
    }
}

/// One rank's part of a mesh, ready for any number of solves. Clones share their data.
#[derive(Clone)]
pub struct DistributedMesh {
    /// The finest first.
    pub levels: Vec<Arc<Level>>,
    pub piece: Arc<Piece>,
    pub(crate) dual: Arc<DualMesh>,
    /// For derivatives by the coordinates.
    local: Option<Arc<Local>>,
    plan: Plan,
    periodicity: Arc<Periodicity>,
    /// From the original of each image in this rank's slab to that image.
    image_offsets: Arc<Vec<[f64; 3]>>,
}

impl DistributedMesh {
    pub fn new(context: &Context, chunk: MeshChunk, problem: &Problem) -> Self {
        let periodicity =
            Periodicity::broadcast(&context.comm, &chunk.skin, &Plan::new(problem).is_periodic);
        Self::joined(context, chunk, problem, Arc::new(periodicity))
    }

    fn joined(
        context: &Context,
        chunk: MeshChunk,
        problem: &Problem,
        periodicity: Arc<Periodicity>,
    ) -> Self {
        let (plan, stream) = (Plan::new(problem), problem.flow.stream.wind.axes().drag);
        let image_offsets = Arc::new(periodicity.offsets(&context.comm, &chunk));
        let (mesh, numbers, finest, piece) =
            local::distribute(context, chunk, (&plan.is_periodic, &periodicity), stream);
        let (mut dual, recipe) = dual::median_dual(&mesh, &finest);
        let (points, skin) = (&mesh.points, &piece.skin.mesh);
        let walls = facets(skin, wall_faces(skin, &plan.is_wall).map(|(_, face)| face));
        let measure = |to: &[_]| {
            distances(
                &context.threads,
                (&finest, points),
                to,
                &periodicity.shifts(),
            )
        };
        dual.distance[..finest.owned()].copy_from_slice(&measure(&walls));
        drop(walls);
        if let Some(transition) = &plan.transition {
            let to_laminar = measure(&transition.laminar_facets(skin, &plan.is_wall));
            dual.tripped = transition.tripped(to_laminar, &dual.distance);
        }

        let mut pinned = vec![false; finest.owned()];
        for patch in dual.patches.iter().filter(|p| plan.is_wall[p.boundary]) {
            pinned[patch.vertex] = true;
            dual.distance[patch.vertex] = 0.0;
        }
        finest.halo.exchange(&mut dual.distance);
        let levels = hierarchy(
            finest,
            points,
            &pinned,
            stream,
            dual.dimension,
            plan.most_levels,
        );
        Self {
            levels: levels.into_iter().map(Arc::new).collect(),
            piece: Arc::new(piece),
            dual: Arc::new(dual),
            local: Some(Arc::new(Local {
                mesh,
                numbers,
                recipe,
            })),
            plan,
            periodicity,
            image_offsets,
        }
    }

    pub fn dimension(&self) -> usize {
        self.dual.dimension
    }

    /// Whether equations for `problem` can be made on it as it is.
    pub(crate) fn suits(&self, problem: &Problem) -> bool {
        self.local.is_some() && self.plan == Plan::new(problem)
    }

    /// Frees what only the making of equations needs, unless a clone still has it.
    pub(crate) fn release_areas(&mut self) {
        self.local = None;
        if let Some(dual) = Arc::get_mut(&mut self.dual) {
            (dual.areas, dual.moments) = Default::default();
        }
    }

    /// How arrays in the mesh's own order are spread over the ranks.
    pub fn slabs(&self) -> Slabs {
        Slabs::even(self.levels[0].comm(), self.piece.vertices)
    }

    /// This rank's slab, from the `width` values that the ranks have for each owned vertex.
    pub(crate) fn to_slab<T: bytemuck::Pod>(&self, owned: &[T], width: usize) -> Vec<T> {
        let mut slab = self.to_slab_without_images(owned, width);
        self.periodicity
            .fill_images(&self.slabs(), &mut slab, width);
        slab
    }

    /// The same with zeros for the images of a periodic mesh, for what is to be summed.
    pub(crate) fn to_slab_without_images<T: bytemuck::Pod>(
        &self,
        owned: &[T],
        width: usize,
    ) -> Vec<T> {
        self.slabs().collect(owned, width, &self.piece.numbers)
    }

    /// The images of a periodic mesh, each with its original, in the whole mesh's numbers.
    pub(crate) fn images(&self) -> &[[u32; 2]] {
        self.periodicity.images()
    }

    /// The reverse of [`Self::to_slab`].
    pub(crate) fn to_owned<T: bytemuck::Pod>(&self, slab: &[T], width: usize) -> Vec<T> {
        self.slabs().fetch(slab, width, &self.piece.numbers)
    }

    /// This rank's slab of the vertices' coordinates. Collective.
    pub fn coordinates(&self) -> Vec<[f64; 3]> {
        let (mut points, own) = (self.to_slab(&self.dual.points, 1), self.slabs().own());
        for (&[image, _], &offset) in self
            .periodicity
            .within(&own)
            .iter()
            .zip(&*self.image_offsets)
        {
            add_scaled(&mut points[image as usize - own.start], 1.0, offset);
        }
        points
    }

    /// This rank's slab of the vertices' blocks, which are numbered over all ranks. Collective.
    pub(crate) fn blocks(&self) -> Vec<u32> {
        let level = &self.levels[0];
        let first = level.comm().rank() * level.blocks().count();
        let blocks = level.blocks().zip(first as u32..);
        let owned =
            Vec::from_iter(blocks.flat_map(|(vertices, block)| vertices.map(move |_| block)));
        self.to_slab(&owned, 1)
    }
}
