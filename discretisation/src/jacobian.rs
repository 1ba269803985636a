//! Assembles the first-order Jacobian for multigrid. `F` is the number of flow equations.

use std::ops::Range;

use bytemuck::Zeroable;

use crate::boundaries::Constraint;
use crate::residual::Residual;
use crate::sums::ends_of;
use edgewind_numerics::linear::{Block, Part, Vector};
use edgewind_numerics::number::{
    Dual, Isa, Kernel, Lanes, MAX_LANES, Real, Single, parts, parts_mut, prefetch, prefetch_run,
};
use edgewind_physics::turbulence::TurbulenceModel;
use edgewind_physics::{Edge, FirstOrder, Flux, State, Stencil, shock_damping};

/// The row of an edge's right vertex is in another block.
pub const ELSEWHERE: u32 = u32::MAX;

/// Starts the diagonal with the pseudo-time term and the source.
pub struct Diagonal<'a, M, const D: usize, const F: usize, const K: usize> {
    pub residual: &'a Residual<M, D, K>,
    pub part: &'a mut Part<F, K>,
    pub turbulence_cfl: f64,
}

impl<M: TurbulenceModel<K>, const D: usize, const F: usize, const K: usize> Kernel
    for Diagonal<'_, M, D, F, K>
{
    #[inline(always)]
    fn run<S: Isa>(self) {
        let Residual {
            physics,
            single,
            base,
            base_stencils,
            ..
        } = self.residual;
        let (rows, width) = (self.part.rows.clone(), Single::<S>::WIDTH);
        let mut split = [Block::zeroed(); MAX_LANES];
        for (index, blocks) in self.part.blocks[..rows.len()].chunks_mut(width).enumerate() {
            let packet = Single::<S>::packet(rows.start + index * width, rows.end);
            let (vertex, place) = single.gather_vertices::<Single<S>>(&packet);
            let state: State<Single<S>, D, K> = Single::<S>::gather(base, &packet);
            let stencil: Stencil<Single<S>, D, K> = Single::<S>::gather(base_stencils, &packet);
            let damping = shock_damping(
                physics.stream.mach,
                &state,
                &stencil.gradient,
                vertex.volume / vertex.section,
            );
            let inertia = vertex.section.mul_add(damping, vertex.inertia);
            let mut block = Block::<Single<S>, F, K>::zeroed();
            for column in 0..F {
                let moved: State<Dual<Single<S>>, D, K> =
                    Dual::<Single<S>>::zip(&state, &State::unit(column));
                let change: Flux<Single<S>, D, K> = Dual::<Single<S>>::tangents(&moved.conserved());
                block.columns[column].copy_from_slice(&parts(&(change * inertia))[..F]);
            }
            if K > 0 {
                let rates = physics.turbulence.decay_rates(&state, &stencil, place);
                let inertia = vertex
                    .inertia
                    .max(vertex.section.times(self.turbulence_cfl.recip()));
                for k in 0..K {
                    block.uncoupled[k] = vertex.volume.mul_add(rates[k], inertia);
                }
            }
            Single::<S>::split(&block, &mut split);
            blocks.copy_from_slice(&split[..blocks.len()]);
        }
    }
}

/// Adds the edges.
pub struct Couple<'a, M, const D: usize, const F: usize, const K: usize> {
    pub residual: &'a Residual<M, D, K>,
    pub part: &'a mut Part<F, K>,
    pub edges: Range<usize>,
    pub slots: &'a [[u32; 2]],
    /// Of an edge between two lines, and of one along a line.
    pub upwinding: [f32; 2],
    /// Puts each coupling in the place of its reverse.
    pub is_transposed: bool,
}

impl<M: TurbulenceModel<K>, const D: usize, const F: usize, const K: usize> Kernel
    for Couple<'_, M, D, F, K>
{
    #[inline(always)]
    fn run<S: Isa>(self) {
        let Residual {
            physics,
            single,
            base,
            edges,
            ..
        } = self.residual;
        let (first, width) = (self.part.rows.start, Single::<S>::WIDTH);
        let mut split = [[Block::<f32, F, K>::zeroed(); MAX_LANES]; 2];
        for start in self.edges.clone().step_by(width) {
            let packet = Single::<S>::packet(start, self.edges.end);
            let ends = ends_of::<Single<S>>(&edges.ends, &packet);
            let edge: Edge<Single<S>, D> = Single::<S>::gather(&single.edges, &packet);
            prefetch_run(&single.edges, start + 2 * width, width);
            for ends in [&edges.ends[..], self.slots] {
                prefetch_run(ends, start + 3 * width, width);
            }
            for edge in start + width..self.edges.end.min(start + 2 * width) {
                let right = edges.ends[edge][1] as usize;
                prefetch(base, right);
                prefetch(&self.part.blocks, right.wrapping_sub(first));
                for slot in self.slots[edge] {
                    prefetch(&self.part.blocks, slot as usize);
                }
            }
            let mut states = [State::zero(); 2];
            let mut closures = [[Real::zero(); K]; 2];
            for side in 0..2 {
                states[side] = Single::<S>::gather(base, &ends[side]);
                if physics.turbulence.has_closure() {
                    let stencil: Stencil<Single<S>, D, K> =
                        Single::<S>::gather(&self.residual.base_stencils, &ends[side]);
                    closures[side] = stencil.closure;
                }
            }
            let mut upwinding = Single::<S>::zero();
            for (weight, &edge) in parts_mut::<f32, _>(&mut upwinding).iter_mut().zip(&packet) {
                *weight = self.upwinding
                    [usize::from(self.part.is_along_line(self.slots[edge as usize][0]))];
            }
            let linear =
                FirstOrder::<Single<S>, D, K>::new(physics, states, closures, &edge, upwinding);
            // The coupling of the left row to the right vertex, and the reverse.
            let mut couplings = [Block::<Single<S>, F, K>::zeroed(); 2];
            for column in 0..F {
                let [by_left, by_right] = linear.response(State::unit(column));
                for row in 0..F {
                    couplings[0].columns[column][row] = parts(&by_right)[row];
                    couplings[1].columns[column][row] = -parts::<Single<S>, _>(&by_left)[row];
                }
            }
            for side in 0..2 {
                for k in 0..K {
                    couplings[side].uncoupled[k] = -linear.turbulence[side][k];
                }
                Single::<S>::split(&couplings[side], &mut split[side]);
            }

            for lane in 0..width.min(self.edges.end - start) {
                for side in 0..2 {
                    let slot = self.slots[start + lane][side];
                    if slot != ELSEWHERE {
                        self.part.blocks[slot as usize] =
                            split[side ^ usize::from(self.is_transposed)][lane];
                        // What leaves one flow row enters the other, but turbulence rows sum to zero.
                        let own = Block {
                            uncoupled: split[side][lane].uncoupled,
                            ..split[1 - side][lane]
                        };
                        self.part.blocks[ends[side][lane] as usize - first].add(-1.0, &own);
                    }
                }
            }
        }
    }
}

/// Adds the boundaries, and the local pseudo-time steps.
pub fn add_boundaries<M, const D: usize, const F: usize, const K: usize>(
    residual: &Residual<M, D, K>,
    part: &mut Part<F, K>,
) {
    let (boundaries, rows) = (&residual.boundaries, part.rows.clone());
    for (vertex, columns) in boundaries
        .jacobians::<D, K>()
        .filter(|(vertex, _)| rows.contains(vertex))
    {
        let block = Block {
            columns: std::array::from_fn(|c| std::array::from_fn(|r| parts(&columns[c])[r])),
            uncoupled: std::array::from_fn(|k| columns[F + k].turbulence[k]),
        };
        part.blocks[vertex - rows.start].add(1.0, &block);
    }
    for &(vertex, inertia) in residual
        .local_inertia
        .iter()
        .filter(|local| rows.contains(&(local.0 as usize)))
    {
        let diagonal = &mut part.blocks[vertex as usize - rows.start].uncoupled;
        diagonal.iter_mut().for_each(|entry| *entry += inertia);
    }
}

pub fn add_constraints<M, const D: usize, const F: usize, const K: usize>(
    residual: &Residual<M, D, K>,
    part: &mut Part<F, K>,
) {
    let boundaries = &residual.boundaries;
    boundaries
        .mirrors
        .iter()
        .for_each(|mirror| constrain(residual, mirror, part));
    boundaries
        .pinned
        .iter()
        .for_each(|pinned| constrain(residual, pinned, part));
}

/// A fixed value's equation becomes that value, scaled like the equations round it.
fn constrain<M, const D: usize, const F: usize, const K: usize>(
    residual: &Residual<M, D, K>,
    constraint: &impl Constraint,
    part: &mut Part<F, K>,
) {
    let vertex = constraint.vertex();
    if !part.rows.contains(&vertex) {
        return;
    }
    let mut is_free: Vector<f32, F, K> = Vector {
        coupled: [1.0; F],
        uncoupled: [1.0; K],
    };
    constraint.project::<f32, D>(parts_mut(&mut is_free));
    // With the time term, since a packed block cannot hold rows of very different sizes.
    let size = residual.scales[vertex].flow.recip() + residual.single.vertices[vertex].inertia;
    let neighbours = residual
        .level
        .graph
        .neighbours(vertex)
        .iter()
        .map(|&n| n as usize);
    for other in neighbours.chain([vertex]) {
        let slot = part.slot(vertex, other) as usize;
        let block = &mut part.blocks[slot];
        let diagonal = f32::from(other == vertex) * size;
        for (c, column) in block.columns.iter_mut().enumerate() {
            let mut excess = *column;
            excess[c] -= diagonal;
            let mut free = excess;
            constraint.project::<f32, D>(&mut free);
            (0..F).for_each(|row| column[row] -= excess[row] - free[row]);
        }
        for k in (0..K).filter(|&k| is_free.uncoupled[k] == 0.0) {
            block.uncoupled[k] = diagonal;
        }
    }
}
