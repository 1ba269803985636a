//! Assembles the first-order Jacobian for multigrid. `F` is the number of flow equations.

use std::ops::Range;

use bytemuck::Zeroable;

use super::Equations;
use super::metrics::Vertex;
use super::sums::ends_of;
use crate::linear::{Block, Part};
use crate::number::{Dual, Isa, Kernel, Lanes, MAX_LANES, Real, Single, parts};
use crate::physics::{Edge, FirstOrder, Flux, State, Stencil};

/// The row of an edge's right vertex is in another block.
pub const ELSEWHERE: u32 = u32::MAX;

/// Starts the diagonal with the pseudo-time term and the source.
pub struct Diagonal<'a, const D: usize, const F: usize, const K: usize> {
    pub equations: &'a Equations<'a, D, K>,
    pub part: &'a mut Part<F, K>,
}

impl<const D: usize, const F: usize, const K: usize> Kernel for Diagonal<'_, D, F, K> {
    type Output = ();

    #[inline(always)]
    fn run<S: Isa>(self) {
        let Equations {
            model,
            single,
            base,
            base_stencils,
            ..
        } = self.equations;
        let (rows, width) = (self.part.rows.clone(), Single::<S>::WIDTH);
        let mut split = [Block::zeroed(); MAX_LANES];
        for (index, blocks) in self.part.blocks[..rows.len()].chunks_mut(width).enumerate() {
            let packet = Single::<S>::packet(rows.start + index * width, rows.end);
            let vertex: Vertex<Single<S>> = Single::<S>::gather(&single.vertices, &packet);
            let state: State<Single<S>, D, K> = Single::<S>::gather(base, &packet);
            let mut block = Block::<Single<S>, F, K>::zeroed();
            for column in 0..F {
                let moved: State<Dual<Single<S>>, D, K> =
                    Dual::<Single<S>>::zip(&state, &State::unit(column));
                let change: Flux<Single<S>, D, K> = Dual::<Single<S>>::tangents(&moved.conserved());
                block.columns[column].copy_from_slice(&parts(&(change * vertex.inertia))[..F]);
            }
            if let Some(transport) = &model.transport {
                let stencil: Stencil<Single<S>, D, K> = Single::<S>::gather(base_stencils, &packet);
                let rates =
                    (model.turbulence).decay_rates(transport, &state, &stencil, vertex.place());
                for k in 0..K {
                    block.uncoupled[k] = vertex.volume.mul_add(rates[k], vertex.inertia);
                }
            }
            Single::<S>::split(&block, &mut split);
            blocks.copy_from_slice(&split[..blocks.len()]);
        }
    }
}

/// Adds the edges.
pub struct Couple<'a, const D: usize, const F: usize, const K: usize> {
    pub equations: &'a Equations<'a, D, K>,
    pub part: &'a mut Part<F, K>,
    pub edges: Range<usize>,
    pub slots: &'a [[u32; 2]],
    pub upwinding: f64,
}

impl<const D: usize, const F: usize, const K: usize> Kernel for Couple<'_, D, F, K> {
    type Output = ();

    #[inline(always)]
    fn run<S: Isa>(self) {
        let Equations {
            model,
            single,
            base,
            edges,
            ..
        } = self.equations;
        let (first, width) = (self.part.rows.start, Single::<S>::WIDTH);
        let mut split = [[Block::<f32, F, K>::zeroed(); MAX_LANES]; 2];
        for start in self.edges.clone().step_by(width) {
            let packet = Single::<S>::packet(start, self.edges.end);
            let ends = ends_of::<Single<S>>(&edges.ends, &packet);
            let edge: Edge<Single<S>, D> = Single::<S>::gather(&single.edges, &packet);
            let mut states = [State::zero(); 2];
            let mut closures = [[Real::zero(); K]; 2];
            for side in 0..2 {
                states[side] = Single::<S>::gather(base, &ends[side]);
                if K == 2 {
                    let stencil: Stencil<Single<S>, D, K> =
                        Single::<S>::gather(&self.equations.base_stencils, &ends[side]);
                    closures[side] = stencil.closure;
                }
            }
            let linear =
                FirstOrder::<Single<S>, D, K>::new(model, states, closures, &edge, self.upwinding);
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
                        self.part.blocks[slot as usize] = split[side][lane];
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

/// Adds the boundaries and the brakes.
pub fn add_borders<const D: usize, const F: usize, const K: usize>(
    equations: &Equations<D, K>,
    part: &mut Part<F, K>,
) {
    let (borders, rows) = (&equations.borders, part.rows.clone());
    for (vertex, columns) in borders
        .jacobians()
        .filter(|(vertex, _)| rows.contains(vertex))
    {
        let block = Block {
            columns: std::array::from_fn(|c| std::array::from_fn(|r| parts(&columns[c])[r])),
            uncoupled: std::array::from_fn(|k| columns[F + k].turbulence[k]),
        };
        part.blocks[vertex - rows.start].add(1.0, &block);
    }

    for &(vertex, inertia) in equations
        .brakes
        .iter()
        .filter(|brake| rows.contains(&(brake.0 as usize)))
    {
        part.blocks[vertex as usize - rows.start]
            .uncoupled
            .iter_mut()
            .for_each(|entry| *entry += inertia);
    }
    // A fixed value's equation becomes that value, scaled like the equations round it.
    let mut fix = |vertex: usize, normal: [f32; D], turbulence: bool| {
        let neighbours = equations
            .level
            .graph
            .neighbours(vertex)
            .iter()
            .map(|&n| n as usize);
        for column in neighbours.chain([vertex]) {
            let slot = part.slot(vertex, column) as usize;
            let block = &mut part.blocks[slot];
            let diagonal = if column == vertex {
                equations.scales[vertex].flow.recip()
            } else {
                0.0
            };
            for (c, column) in block.columns.iter_mut().enumerate() {
                let wanted = normal.get(c.wrapping_sub(1)).map_or(0.0, |n| n * diagonal);
                let excess = (0..D).map(|k| column[1 + k] * normal[k]).sum::<f32>() - wanted;
                (0..D).for_each(|k| column[1 + k] -= excess * normal[k]);
            }
            if turbulence {
                block.uncoupled = [diagonal; K];
            }
        }
    };
    for mirror in borders
        .mirrors
        .iter()
        .filter(|mirror| rows.contains(&mirror.vertex))
    {
        fix(mirror.vertex, mirror.normal.map(|x| x as f32), false);
    }
    for pinned in borders
        .pinned
        .iter()
        .filter(|pinned| rows.contains(&pinned.vertex))
    {
        for axis in 0..D {
            fix(
                pinned.vertex,
                std::array::from_fn(|k| f32::from(k == axis)),
                true,
            );
        }
    }
}
