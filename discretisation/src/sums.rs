//! The vertex and edge kernels: gather a packet, apply the physics, scatter.

use std::ops::Range;

use crate::metrics::Metrics;
use crate::pass::Pass;
use edgewind_numerics::number::{
    Isa, Kernel, Lanes, MAX_LANES, Packet, Real, prefetch, prefetch_run,
};
use edgewind_physics::turbulence::TurbulenceModel;
use edgewind_physics::{Edge, Flux, MusclOffsets, Physics, Side, State, Stencil, flux_of_moments};

/// The arrays that [`Pass::gather`] takes.
#[derive(Clone, Copy)]
pub struct Fields<'a, T, const D: usize, const K: usize> {
    pub states: [&'a [State<T, D, K>]; 2],
    pub stencils: [&'a [Stencil<T, D, K>]; 2],
}

impl<T, const D: usize, const K: usize> Fields<'_, T, D, K> {
    #[inline(always)]
    fn prefetch(&self, vertex: usize) {
        for array in 0..2 {
            prefetch(self.states[array], vertex);
            prefetch(self.stencils[array], vertex);
        }
    }

    /// Those of some edges' right ends.
    #[inline(always)]
    fn prefetch_stencils(&self, ends: &[[u32; 2]]) {
        for &[_, right] in ends {
            for stencils in self.stencils {
                prefetch(stencils, right as usize);
            }
        }
    }
}

#[inline(always)]
fn side<P: Pass, S: Isa, const D: usize, const K: usize>(
    fields: &Fields<P::Scalar, D, K>,
    packet: &Packet,
) -> Side<P::Number<S>, D, K> {
    Side {
        state: P::gather::<S, _, State<P::Lanes<S>, D, K>, _>(fields.states, packet),
        stencil: P::gather::<S, _, Stencil<P::Lanes<S>, D, K>, _>(fields.stencils, packet),
    }
}

/// One end of a packet of edges, as it was last loaded.
struct End<T, const D: usize, const K: usize> {
    vertices: Packet,
    side: Side<T, D, K>,
}

impl<T: Real, const D: usize, const K: usize> End<T, D, K> {
    #[inline(always)]
    fn empty() -> Self {
        Self {
            vertices: [u32::MAX; MAX_LANES],
            side: Side {
                state: State::zero(),
                stencil: bytemuck::Zeroable::zeroed(),
            },
        }
    }

    /// Does nothing if it has those `vertices` already.
    #[inline(always)]
    fn load<P: Pass, S: Isa>(&mut self, fields: &Fields<P::Scalar, D, K>, vertices: &Packet) {
        if self.vertices != *vertices {
            P::fetch::<S, _, _>(fields.states, vertices, &mut self.side.state);
            P::fetch::<S, _, _>(fields.stencils, vertices, &mut self.side.stencil);
            self.vertices = *vertices;
        }
    }
}

/// The left and the right vertices of a packet of edges.
#[inline(always)]
pub fn ends_of<L: Lanes>(ends: &[[u32; 2]], packet: &Packet) -> [Packet; 2] {
    let mut vertices = [[0; MAX_LANES]; 2];
    for lane in 0..L::WIDTH {
        [vertices[0][lane], vertices[1][lane]] = ends[packet[lane] as usize];
    }
    vertices
}

/// Starts each row with its source term and, in a derivative, its pseudo-time term.
pub struct Sources<'a, M, P: Pass, const D: usize, const K: usize> {
    pub model: &'a M,
    pub fields: Fields<'a, P::Scalar, D, K>,
    pub metrics: &'a Metrics<P::Scalar, D>,
    pub rows: &'a mut [Flux<P::Scalar, D, K>],
    /// The vertex of the first row.
    pub first: usize,
}

impl<M: TurbulenceModel<K>, P: Pass, const D: usize, const K: usize> Kernel
    for Sources<'_, M, P, D, K>
{
    #[inline(always)]
    fn run<S: Isa>(self) {
        let (model, end) = (*self.model, self.first + self.rows.len());
        let mut split = [Flux::zero(); MAX_LANES];
        for (index, rows) in self.rows.chunks_mut(P::Lanes::<S>::WIDTH).enumerate() {
            let packet = P::Lanes::<S>::packet(self.first + index * P::Lanes::<S>::WIDTH, end);
            for &vertex in &packet[..P::Lanes::<S>::WIDTH] {
                self.fields.prefetch(vertex as usize + P::Lanes::<S>::WIDTH);
            }
            let width = P::Lanes::<S>::WIDTH;
            prefetch_run(
                &self.metrics.vertices,
                packet[0] as usize + 2 * width,
                width,
            );
            let (vertex, place) = self.metrics.gather_vertices::<P::Lanes<S>>(&packet);
            let Side { state, stencil } = side::<P, S, D, K>(&self.fields, &packet);
            let mut sum = Flux::zero();
            if P::IS_DERIVATIVE {
                sum = state.conserved().scale(vertex.inertia);
            }
            let sources = model.sources(&state, &stencil, place);
            for k in 0..K {
                sum.turbulence[k] -= sources[k].scale(vertex.volume);
            }
            P::split::<S, _, Flux<P::Lanes<S>, D, K>, _>(&sum, &mut split);
            for (row, sum) in rows.iter_mut().zip(&split) {
                *row = *sum;
            }
        }
    }
}

/// Adds each edge's flux to those of its two vertices that have a row here.
pub struct Fluxes<'a, M, P: Pass, const D: usize, const K: usize> {
    pub physics: &'a Physics<M>,
    pub fields: Fields<'a, P::Scalar, D, K>,
    pub metrics: &'a Metrics<P::Scalar, D>,
    pub ends: &'a [[u32; 2]],
    pub edges: Range<usize>,
    pub rows: &'a mut [Flux<P::Scalar, D, K>],
    pub first: usize,
}

impl<M: TurbulenceModel<K>, P: Pass, const D: usize, const K: usize> Kernel
    for Fluxes<'_, M, P, D, K>
{
    #[inline(always)]
    fn run<S: Isa>(self) {
        let physics = *self.physics;
        let mut split = [[Flux::zero(); MAX_LANES]; 2];
        // Successive packets often have the same left ends. In double precision, every other one has.
        let (mut lefts, mut right) = ([End::empty(), End::empty()], End::empty());
        let (width, turns) = (
            P::Lanes::<S>::WIDTH,
            size_of::<P::Scalar>() / size_of::<f32>(),
        );
        for (index, start) in self.edges.clone().step_by(width).enumerate() {
            let packet = P::Lanes::<S>::packet(start, self.edges.end);
            let vertices = ends_of::<P::Lanes<S>>(self.ends, &packet);
            // The physics is too long for the processor to see the next packet's loads coming.
            // They are asked for in parts, since it can only wait for so many at once.
            let next = self
                .ends
                .get(start + width..start + 2 * width)
                .unwrap_or_default();
            let (sooner, later) = next.split_at(next.len() / 2);
            for &[_, right] in next.iter().step_by(2) {
                (self.fields.states.iter()).for_each(|states| prefetch(states, right as usize));
            }
            let left = &mut lefts[index % turns];
            left.load::<P, S>(&self.fields, &vertices[0]);
            right.load::<P, S>(&self.fields, &vertices[1]);
            let (left, right): (&Side<P::Number<S>, D, K>, _) = (&left.side, &right.side);
            self.fields.prefetch_stencils(sooner);
            for &vertex in &vertices[1][..width] {
                prefetch(self.rows, (vertex as usize).wrapping_sub(self.first));
            }
            let edge: Edge<P::Lanes<S>, D> = P::Lanes::<S>::gather(&self.metrics.edges, &packet);
            let offsets: Option<MusclOffsets<P::Lanes<S>, D>> =
                match physics.scheme.flux.reconstructs() {
                    true => Some(P::Lanes::<S>::gather(&self.metrics.muscl_offsets, &packet)),
                    false => None,
                };
            let [mut to_left, mut to_right] =
                physics.edge_residuals(left, right, &edge, offsets.as_ref());
            if !self.metrics.moments.is_empty() {
                let moments = P::Lanes::<S>::gather(&self.metrics.moments, &packet);
                let flux = flux_of_moments([left, right], edge.offset, &moments);
                (to_left, to_right) = (to_left + flux, to_right - flux);
            }

            self.fields.prefetch_stencils(later);
            self.metrics.prefetch_edges(start + 2 * width, width);
            prefetch_run(self.ends, start + 4 * width, width);
            P::split::<S, _, Flux<P::Lanes<S>, D, K>, _>(&to_left, &mut split[0]);
            P::split::<S, _, Flux<P::Lanes<S>, D, K>, _>(&to_right, &mut split[1]);
            for end in 0..2 {
                for lane in 0..P::Lanes::<S>::WIDTH.min(self.edges.end - start) {
                    let row = (vertices[end][lane] as usize).wrapping_sub(self.first);
                    if let Some(row) = self.rows.get_mut(row) {
                        *row = *row + split[end][lane];
                    }
                }
            }
        }
    }
}
