//! The discrete equations on one level: their residual, its derivative and its approximate
//! Jacobian.
//!
//! The residual is computed in double precision. Its derivative in a direction comes from the
//! same kernels, run on dual numbers in single precision.

mod borders;
mod closure;
mod edges;
mod interior;
mod jacobian;
mod lift;
mod limit;
mod metrics;
mod pass;
mod preconditioner;
mod reaches;
mod scale;
mod stencil;
mod sums;
mod weights;

use bytemuck::Pod;
use edgewind_partition::{Level, World};
use serde::{Deserialize, Serialize};

use crate::geometry::DualMesh;
use crate::memory::discard;
use crate::number::{InstructionSet, convert, parts, parts_mut};
use crate::phases::Phase;
use crate::physics::{Condition, Flux, Model, State, Stencil, Wind};
use crate::threads::{each, in_blocks, pieces};
use borders::Borders;
use edges::Edges;
use interior::Arrays;
pub use lift::FixedLift;
use metrics::Metrics;
use pass::{Differentiate, Evaluate};
pub use preconditioner::Preconditioner;
use scale::Scale;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Gradients {
    LeastSquares,
    GreenGauss,
}

/// All that the discrete equations need besides the mesh.
#[derive(Clone, Debug)]
pub struct Problem {
    pub model: Model,
    pub gradients: Gradients,
    /// For each boundary of the mesh.
    pub conditions: Vec<Condition>,
    /// Where the far field's point vortex is.
    pub vortex_centre: [f64; 3],
    pub wind: Wind,
    pub fixed_lift: Option<FixedLift>,
    pub instructions: InstructionSet,
}

impl Problem {
    /// Nothing if the lift is fixed.
    pub fn fixed_alpha(&self) -> Option<f64> {
        self.fixed_lift.is_none().then_some(self.wind.alpha)
    }
}

pub struct Equations<'a, const D: usize, const K: usize> {
    pub level: &'a Level,
    pub model: Model,
    pub wind: Wind,
    pub instructions: InstructionSet,
    edges: Edges,
    double: Metrics<f64, D>,
    single: Metrics<f32, D>,
    pub borders: Borders<D, K>,
    scales: Vec<Scale>,
    pub fixed_lift: Option<FixedLift>,
    /// Each row gains this many times its volume's content, for the new level of a time step.
    pub rate: f64,
    /// Vertices whose turbulence has a shorter pseudo-time step, and what that adds to their inertia.
    brakes: Vec<(u32, f32)>,
    /// Subtracted from each row, unless it is empty: the earlier time levels, or a finer mesh's
    /// correction.
    pub forcing: Vec<Flux<f64, D, K>>,
    /// Room for each block's part of a sum, for each equation.
    partial_sums: Vec<Flux<f64, D, K>>,
    /// Of the state whose residual was last taken.
    stencils: Vec<Stencil<f64, D, K>>,
    /// Where the equations were last linearised.
    base: Vec<State<f32, D, K>>,
    base_stencils: Vec<Stencil<f32, D, K>>,
    tangent_stencils: Vec<Stencil<f32, D, K>>,
}

impl<'a, const D: usize, const K: usize> Equations<'a, D, K> {
    /// Collective.
    pub fn new(problem: &Problem, level: &'a Level, dual: &DualMesh<D>) -> Self {
        let borders = Borders::new(problem, &level.graph, dual);
        let edges = Edges::new(level);
        let (double, scales) = Metrics::new(problem, level, dual, &edges, &borders);
        let count = level.with_ghosts();
        Self {
            level,
            model: problem.model,
            wind: problem.wind,
            instructions: problem.instructions,
            edges,
            single: double.narrowed(),
            double,
            borders,
            scales,
            fixed_lift: problem.fixed_lift,
            rate: 0.0,
            brakes: Vec::with_capacity(level.owned()),
            forcing: Vec::new(),
            partial_sums: vec![Flux::zero(); level.blocks().count()],
            stencils: bytemuck::zeroed_vec(count),
            base: bytemuck::zeroed_vec(count),
            base_stencils: bytemuck::zeroed_vec(count),
            tangent_stencils: bytemuck::zeroed_vec(count),
        }
    }

    #[cfg(test)]
    pub fn stencils(&self) -> &[Stencil<f64, D, K>] {
        &self.stencils
    }

    /// Near walls, SST's omega has its asymptote.
    pub fn free_stream(&self) -> Vec<State<f64, D, K>> {
        let mut states = vec![self.model.free_stream(); self.level.with_ghosts()];
        if let Some(transport) = self.model.transport.filter(|_| K == 2) {
            for (state, vertex) in states.iter_mut().zip(&self.double.vertices) {
                let (nu, distance) = (transport.free_viscosity, vertex.nearness.sqrt().recip());
                state.turbulence[1] = self.model.turbulence.sst_asymptote(nu, distance).max(0.0);
            }
        }
        states
    }

    /// Takes vertices in rising order, each with what it adds to its turbulence's inverse CFL number.
    pub fn set_brakes(&mut self, brakes: impl Iterator<Item = (usize, f32)>) {
        self.brakes.clear();
        let inertia =
            |(v, strength): (usize, f32)| (v as u32, strength * self.single.vertices[v].section);
        self.brakes.extend(brakes.map(inertia));
    }

    pub fn volume(&self, vertex: usize) -> f64 {
        self.double.vertices[vertex].volume
    }

    /// A row of the residual as it was before it was scaled.
    pub fn unscaled(&self, vertex: usize, row: Flux<f64, D, K>) -> Flux<f64, D, K> {
        self.scales[vertex].undo(row)
    }

    /// Over the free stream's viscosity, for the state whose residual was last taken.
    pub fn eddy_viscosities(&self, states: &[State<f64, D, K>]) -> Vec<f64> {
        let Some(transport) = self.model.transport.filter(|_| K > 0) else {
            return Vec::new();
        };
        let ratio = |(state, stencil): (_, &Stencil<f64, D, K>)| {
            (self.model.turbulence).eddy_viscosity(&transport, state, stencil.closure)
                / transport.free_viscosity
        };
        let owned = &states[..self.level.owned()];
        owned.iter().zip(&self.stencils).map(ratio).collect()
    }

    /// The scaled residual of `state`, which first gets its boundary values and its ghosts.
    /// Returns the sum of squares of each equation over all ranks.
    pub fn residual(
        &mut self,
        state: &mut [State<f64, D, K>],
        rows: &mut [Flux<f64, D, K>],
    ) -> Flux<f64, D, K> {
        let _timer = Phase::Residual.start();
        self.borders.constrain(&self.model, state);
        let mut stencils = std::mem::take(&mut self.stencils);
        let arrays = Arrays {
            metrics: &self.double,
            states: state,
            stencils: &mut stencils,
            base: &[],
            base_stencils: &[],
        };
        self.sum::<Evaluate>(arrays, rows);
        self.stencils = stencils;
        for (v, (row, &forcing)) in rows.iter_mut().zip(&self.forcing).enumerate() {
            *row = *row + state[v].conserved() * (self.rate * self.volume(v)) - forcing;
        }
        self.borders.add_residuals(&self.model, state, rows);
        let blocks = pieces(rows, &self.level.block_starts).zip(self.level.blocks());
        each(
            blocks.zip(&mut self.partial_sums),
            |((rows, block), total)| {
                let mut squares = Flux::zero();
                for (row, scale) in rows.iter_mut().zip(&self.scales[block]) {
                    *row = scale.apply(*row);
                    squares = squares + squared(*row);
                }
                *total = squares;
            },
        );
        self.total()
    }

    /// Of the partial sums on all ranks.
    fn total(&self) -> Flux<f64, D, K> {
        let local = (self.partial_sums.iter()).fold(Flux::zero(), |sum, &part| sum + part);
        let mut total = Flux::zero();
        World::get().sum_into(parts(&local), parts_mut(&mut total));
        total
    }

    /// Linearises about the state whose residual was last taken, with a pseudo-time step.
    pub fn linearise(&mut self, state: &[State<f64, D, K>], cfl: f64) {
        let _timer = Phase::Jacobian.start();
        let starts = &self.level.block_starts;
        narrow(state, &mut self.base, starts);
        narrow(&self.stencils, &mut self.base_stencils, starts);
        self.borders.linearise(&self.model, state);
        in_blocks(&mut self.single.vertices, starts, |vertices, block| {
            for (vertex, state) in vertices.iter_mut().zip(&self.base[block]) {
                let speed = crate::number::norm(state.velocity) + state.temperature.sqrt();
                vertex.inertia =
                    vertex.section * speed / cfl as f32 + vertex.volume * self.rate as f32;
            }
        });
    }

    /// Frees what the last residual left. Only derivatives can be taken until the next one.
    pub fn discard_stencils(&mut self) {
        discard(&mut self.stencils);
    }

    /// The derivative of the scaled unsteady residual along `direction`, which first gets its
    /// boundary values and its ghosts.
    pub fn derivative(&mut self, direction: &mut [State<f32, D, K>], rows: &mut [Flux<f32, D, K>]) {
        let _timer = Phase::Derivative.start();
        self.borders
            .constrain_change(&self.model, &self.base, direction);
        let mut stencils = std::mem::take(&mut self.tangent_stencils);
        let arrays = Arrays {
            metrics: &self.single,
            states: direction,
            stencils: &mut stencils,
            base: &self.base,
            base_stencils: &self.base_stencils,
        };
        self.sum::<Differentiate>(arrays, rows);
        self.tangent_stencils = stencils;
        for &(v, inertia) in &self.brakes {
            (0..K).for_each(|k| {
                rows[v as usize].turbulence[k] += inertia * direction[v as usize].turbulence[k]
            });
        }
        self.borders.add_derivatives(&self.base, direction, rows);
        in_blocks(rows, &self.level.block_starts, |rows, block| {
            for (row, scale) in rows.iter_mut().zip(&self.scales[block]) {
                *row = scale.apply(*row);
            }
        });
    }

    /// Adds to the residual `rows` of `new` the pseudo-time term of the step from `old`, and
    /// returns the norm of the result. Collective.
    pub fn unsteady(
        &mut self,
        old: &[State<f64, D, K>],
        new: &[State<f64, D, K>],
        rows: &[Flux<f64, D, K>],
        sums: &mut [Flux<f32, D, K>],
    ) -> f64 {
        let blocks = pieces(sums, &self.level.block_starts).zip(self.level.blocks());
        each(
            blocks.zip(&mut self.partial_sums),
            |((sums, block), total)| {
                let first = self
                    .brakes
                    .partition_point(|brake| (brake.0 as usize) < block.start);
                let (mut squares, mut brakes) =
                    (Flux::zero(), self.brakes[first..].iter().peekable());
                for (v, narrow) in block.zip(sums.chunks_mut(1)) {
                    let vertex = &self.single.vertices[v];
                    let inertia = f64::from(vertex.inertia - vertex.volume * self.rate as f32);
                    let change = new[v].conserved() - old[v].conserved();
                    let mut term = change * inertia;
                    if let Some(&(_, brake)) = brakes.next_if(|brake| brake.0 as usize == v) {
                        (0..K).for_each(|k| {
                            term.turbulence[k] += f64::from(brake) * change.turbulence[k]
                        });
                    }
                    let sum = rows[v] + self.scales[v].apply(term);
                    squares = squares + squared(sum);
                    convert::<f64, f32>(&[sum], narrow);
                }
                *total = squares;
            },
        );
        parts::<f64, _>(&self.total()).iter().sum::<f64>().sqrt()
    }
}

fn squared<const D: usize, const K: usize>(mut row: Flux<f64, D, K>) -> Flux<f64, D, K> {
    (parts_mut::<f64, _>(&mut row).iter_mut()).for_each(|part| *part *= *part);
    row
}

/// Copies the blocks' records, and then the ghosts', into single precision.
pub fn narrow<Wide: Pod + Sync, Narrow: Pod + Send>(
    wide: &[Wide],
    narrow: &mut [Narrow],
    starts: &[u32],
) {
    in_blocks(narrow, starts, |narrow, block| {
        convert::<f64, f32>(&wide[block], narrow)
    });
    let owned = starts[starts.len() - 1] as usize;
    convert::<f64, f32>(&wide[owned..], &mut narrow[owned..]);
}
