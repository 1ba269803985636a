//! What the kernels need of the dual mesh, worked out once.

use bytemuck::Pod;
use edgewind_partition::{Graph, Level};

use crate::boundaries::{Boundaries, symmetric, tangential};
use crate::edges::Edges;
use crate::scale::Scale;
use crate::star::{Bend, Star, Stars, Weight};
use crate::surroundings::wall_offsets;
use crate::{DualMesh, Flow};
use edgewind_numerics::number::{Lanes, Packet, Scalar, convert, norm, padded, prefetch_run};
use edgewind_numerics::record;
use edgewind_numerics::threads::Threads;
use edgewind_physics::turbulence::{Place, Surroundings};
use edgewind_physics::{Edge, Limiter, MusclOffsets, Scheme};

/// Two agglomerates may have the same centre.
const SHORTEST: f64 = 1e-15;

record! {
    pub struct Vertex<T> {
        pub volume: T,
        /// The inverse square of the wall distance, and zero on the wall.
        pub nearness: T,
        /// Zero ahead of a fixed transition, and otherwise one.
        pub tripped: T,
        /// The volume over the length that sets the pseudo-time step.
        pub section: T,
        /// The volume over the pseudo-time step, and over the true one.
        pub inertia: T,
    }
}

impl<T: Copy> Vertex<T> {
    #[inline(always)]
    pub fn place(&self, surroundings: Surroundings<T>) -> Place<T> {
        Place {
            surroundings,
            nearness: self.nearness,
            tripped: self.tripped,
        }
    }
}

pub struct Metrics<T, const D: usize> {
    pub vertices: Vec<Vertex<T>>,
    /// For each vertex, if the model reads them.
    pub surroundings: Vec<Surroundings<T>>,
    /// For each entry of the graph.
    pub weights: Vec<Weight<T, D>>,
    pub edges: Vec<Edge<T, D>>,
    /// For each edge, if the mesh is rough: its [`DualMesh::moments`].
    pub moments: Vec<[[T; D]; D]>,
    /// For each edge, if the flux reconstructs.
    pub muscl_offsets: Vec<MusclOffsets<T, D>>,
    /// If there is a limiter: for each entry of the graph the way to the face and the number of
    /// its images, and then zeros.
    pub probes: Vec<[T; 4]>,
}

impl<T: Scalar, const D: usize> Metrics<T, D> {
    #[inline(always)]
    pub fn gather_vertices<L: Lanes<Scalar = T>>(&self, packet: &Packet) -> (Vertex<L>, Place<L>) {
        let vertex: Vertex<L> = L::gather(&self.vertices, packet);
        let surroundings = match self.surroundings.is_empty() {
            true => bytemuck::Zeroable::zeroed(),
            false => L::gather(&self.surroundings, packet),
        };
        (vertex, vertex.place(surroundings))
    }

    /// Of so many edges from the `first` on.
    #[inline(always)]
    pub fn prefetch_edges(&self, first: usize, count: usize) {
        prefetch_run(&self.edges, first, count);
        if !self.muscl_offsets.is_empty() {
            prefetch_run(&self.muscl_offsets, first, count);
        }
        if !self.moments.is_empty() {
            prefetch_run(&self.moments, first, count);
        }
    }
}

impl<const D: usize> Metrics<f64, D> {
    /// Also gives each row's scale, for turbulence whose sources have the `typical_rates` at a wall
    /// distance. Collective.
    pub fn new<const K: usize>(
        threads: &Threads,
        flow: &Flow,
        (typical_rates, row_weights): (&dyn Fn(f64) -> [f64; K], [f64; K]),
        level: &Level,
        dual: &DualMesh,
        edges: &Edges,
        boundaries: &Boundaries,
    ) -> (Self, Vec<Scale<K>>) {
        let (graph, scheme, stream) = (&level.graph, &flow.scheme, &flow.stream);
        let edge = |&[left, right]: &[u32; 2]| {
            let (left, right) = (left as usize, right as usize);
            let entry = graph.entry(left, right).expect("edges come from the graph");
            let offset = dual.offset(left, right);
            let planes = boundaries.planes_of(left, offset);
            Edge {
                area: padded(
                    planes.fold(dual.areas[entry], |area, normal| tangential(normal, area)),
                ),
                offset: padded(offset),
            }
        };

        let mut sums = vec![[0.0; 2]; level.owned()];
        for ([from, to], &area) in graph.arcs().zip(&dual.areas) {
            let [surface, conductance] = &mut sums[from as usize];
            *surface += norm(area);
            *conductance +=
                norm(area) / norm(dual.offset(from as usize, to as usize)).max(SHORTEST);
        }
        for face in &boundaries.faces {
            sums[face.patch.vertex][0] += norm(face.patch.area);
        }
        // A time step halfway, on a logarithmic scale, between a stretched cell's own and that of a
        // round cell of its volume. Boundary layers then keep up with the flow outside them.
        let section = |v: usize| {
            let (own, round) = (
                0.5 * sums[v][0],
                D as f64 * dual.volumes[v].abs().powf(1.0 - 1.0 / D as f64),
            );
            (own * round.min(own)).sqrt()
        };
        let offsets = wall_offsets(level, dual, boundaries);
        let distance = |v: usize| dual.distance[v] + offsets.get(v).unwrap_or(&0.0);
        let vertex = |v: usize| Vertex {
            volume: dual.volumes[v].abs(),
            nearness: if distance(v) > 0.0 {
                distance(v).powi(-2)
            } else {
                0.0
            },
            tripped: dual.tripped.get(v).copied().unwrap_or(1.0),
            section: section(v),
            inertia: 0.0,
        };
        let scale = |v: usize| {
            let distance = distance(v);
            let rates = if distance > 0.0 {
                typical_rates(distance)
            } else {
                [0.0; K]
            };
            let diffusivity = stream
                .transport
                .map_or(0.0, |t| t.typical_diffusivity(stream.mach, distance));
            let diffusion = sums[v][1] * diffusivity;
            Scale::new(
                sums[v][0],
                rates.map(|rate| diffusion + dual.volumes[v].abs() * rate),
                row_weights,
            )
        };

        let (weights, mut bends) =
            measure(threads, scheme, level, &Stars::new(level, dual, boundaries));
        let mut metrics = Self {
            vertices: (0..level.owned()).map(vertex).collect(),
            edges: edges.ends.iter().map(edge).collect(),
            weights,
            surroundings: Vec::new(),
            muscl_offsets: Vec::new(),
            probes: Vec::new(),
            moments: Vec::new(),
        };
        if !dual.moments.is_empty() {
            let moment = |ends| moment(graph, dual, boundaries, ends);
            metrics.moments = edges.ends.iter().map(moment).collect();
        }
        if scheme.flux.reconstructs() {
            bends.resize(level.with_ghosts(), bytemuck::Zeroable::zeroed());
            level.halo.exchange(&mut bends);
            let bent = |from: u32, to: u32| {
                let (from, to) = (from as usize, to as usize);
                bends[from].tamed(dual.offset(from, to), dual.rise(from, to))
            };
            let both = |&[left, right]: &[u32; 2]| MusclOffsets {
                left: bent(left, right),
                right: bent(right, left),
            };
            let probe = |[from, to]: [u32; 2]| {
                let mut probe = padded(bent(from, to).map(|x| 0.5 * x));
                probe[3] =
                    boundaries.images(from as usize, dual.offset(from as usize, to as usize));
                probe
            };
            metrics.muscl_offsets = edges.ends.iter().map(both).collect();
            if scheme.limiter != Limiter::None {
                metrics.probes = graph.arcs().map(probe).chain([[0.0; 4]]).collect();
            }
        }
        (metrics, (0..level.owned()).map(scale).collect())
    }

    pub fn narrowed(&self) -> Metrics<f32, D> {
        fn narrow<Narrow: Pod>(wide: &[impl Pod]) -> Vec<Narrow> {
            let mut narrow = bytemuck::zeroed_vec(wide.len());
            convert::<f64, f32>(wide, &mut narrow);
            narrow
        }
        Metrics {
            vertices: narrow(&self.vertices),
            surroundings: narrow(&self.surroundings),
            weights: narrow(&self.weights),
            edges: narrow(&self.edges),
            muscl_offsets: narrow(&self.muscl_offsets),
            moments: narrow(&self.moments),
            probes: narrow(&self.probes),
        }
    }
}

/// An edge's moment. In a symmetry plane, it is averaged with its mirror image.
fn moment<const D: usize>(
    graph: &Graph,
    dual: &DualMesh,
    boundaries: &Boundaries,
    ends: &[u32; 2],
) -> [[f64; D]; D] {
    let [left, right] = ends.map(|vertex| vertex as usize);
    let entry = graph.entry(left, right).expect("edges come from the graph");
    let planes = boundaries.planes_of(left, dual.offset(left, right));
    let moment = planes.fold(dual.moments[entry], |moment, normal| {
        symmetric(normal, moment)
    });
    std::array::from_fn(|k| padded(moment[k]))
}

/// A weight for each entry of the graph, and each owned vertex's bend if the `scheme` extrapolates.
fn measure<const D: usize>(
    threads: &Threads,
    scheme: &Scheme,
    level: &Level,
    stars: &Stars,
) -> (Vec<Weight<f64, D>>, Vec<Bend<f64, D>>) {
    let blocks = threads.map_each(level.blocks(), |block| {
        let (mut star, mut weights, mut bends) = (Star::empty(), Vec::new(), Vec::new());
        for vertex in block {
            stars.load(vertex, &mut star);
            bends.extend(star.measure(scheme, &mut weights));
        }
        (weights, bends)
    });
    let (weights, bends): (Vec<_>, Vec<_>) = blocks.into_iter().unzip();
    (weights.concat(), bends.concat())
}
