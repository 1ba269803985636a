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
mod metrics;
mod pass;
mod reaches;
mod scale;
mod stencil;
mod sums;
mod weights;

use bytemuck::Zeroable;
use edgewind_partition::{Level, World};
use serde::{Deserialize, Serialize};

use crate::geometry::DualMesh;
use crate::number::{InstructionSet, Scalar, convert, parts, parts_mut};
use crate::phases::Phase;
use crate::physics::{Condition, Flux, Model, State, Stencil};
use crate::threads::{each, pieces};
use borders::Borders;
use edges::Edges;
use interior::Arrays;
pub use jacobian::Preconditioner;
pub use lift::FixedLift;
use metrics::Metrics;
use pass::{Differentiate, Evaluate};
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
    pub fixed_lift: Option<FixedLift>,
    pub instructions: InstructionSet,
}

pub struct Equations<'a, const D: usize, const K: usize> {
    pub level: &'a Level,
    pub model: Model,
    pub instructions: InstructionSet,
    edges: Edges,
    double: Metrics<f64, D>,
    single: Metrics<f32, D>,
    pub borders: Borders<D, K>,
    scales: Vec<Scale>,
    pub fixed_lift: Option<FixedLift>,
    /// Each row gains this many times its volume's content, for the new level of a time step.
    pub rate: f64,
    /// Subtracted from each row, unless it is empty: the earlier time levels, or a finer mesh's
    /// correction.
    pub forcing: Vec<Flux<f64, D, K>>,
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
        let mut unlimited = Stencil::<f64, D, K>::zeroed();
        parts_mut(&mut unlimited.control).fill(1.0);
        Self {
            level,
            model: problem.model,
            instructions: problem.instructions,
            edges,
            single: double.narrowed(),
            double,
            borders,
            scales,
            fixed_lift: problem.fixed_lift,
            rate: 0.0,
            forcing: Vec::new(),
            stencils: vec![unlimited; count],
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
        self.scale(rows);

        let mut squares = Flux::zero();
        for row in rows {
            for (sum, part) in parts_mut::<f64, _>(&mut squares)
                .iter_mut()
                .zip(parts::<f64, _>(row))
            {
                *sum += part * part;
            }
        }
        let local: Flux<f64, D, K> = squares;
        World::get().sum_into(parts(&local), parts_mut(&mut squares));
        squares
    }

    /// Linearises about the state whose residual was last taken, with a pseudo-time step.
    pub fn linearise(&mut self, state: &[State<f64, D, K>], cfl: f64) {
        let _timer = Phase::Jacobian.start();
        convert::<f64, f32>(state, &mut self.base);
        convert::<f64, f32>(&self.stencils, &mut self.base_stencils);
        self.borders.linearise(&self.model, state);
        for (vertex, state) in self.single.vertices.iter_mut().zip(&self.base) {
            let speed = crate::number::norm(state.velocity) + state.temperature.sqrt();
            vertex.inertia = vertex.section * speed / cfl as f32 + vertex.volume * self.rate as f32;
        }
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
        self.borders.add_derivatives(&self.base, direction, rows);
        self.scale(rows);
    }

    /// Adds to the residual `rows` of `new` the pseudo-time term of the step from `old`, and
    /// returns the norm of the result. Collective.
    pub fn unsteady(
        &self,
        old: &[State<f64, D, K>],
        new: &[State<f64, D, K>],
        rows: &[Flux<f64, D, K>],
        sums: &mut [Flux<f32, D, K>],
    ) -> f64 {
        let mut square = 0.0;
        for (v, (row, narrow)) in rows.iter().zip(sums.chunks_mut(1)).enumerate() {
            let vertex = &self.single.vertices[v];
            let inertia = f64::from(vertex.inertia - vertex.volume * self.rate as f32);
            let sum =
                *row + self.scales[v].apply((new[v].conserved() - old[v].conserved()) * inertia);
            square += parts::<f64, _>(&sum).iter().map(|x| x * x).sum::<f64>();
            convert::<f64, f32>(&[sum], narrow);
        }
        World::get().sum([square])[0].sqrt()
    }

    /// What a residual, and a derivative, read and write if nothing stays in the cache from the
    /// gradients to the sources, from those to the fluxes, and from those to the scaling.
    pub fn bytes_passed(&self) -> [usize; 2] {
        let (stencils, states) = (
            size_of_val(&self.stencils[..]),
            2 * size_of_val(&self.base[..]),
        );
        let Metrics {
            vertices,
            weights,
            edges,
            reaches,
            ..
        } = &self.double;
        let metrics = size_of_val(&vertices[..])
            + size_of_val(&weights[..])
            + size_of_val(&edges[..])
            + size_of_val(&reaches[..]);
        let indices = size_of_val(&self.edges.ends[..]) + 4 * weights.len() + 16 * vertices.len();
        let own = metrics + 3 * stencils + 8 * states;
        [own + indices, own / 2 + stencils + states + indices]
    }

    fn scale<S: Scalar>(&self, rows: &mut [Flux<S, D, K>]) {
        each(
            pieces(rows, &self.level.block_starts).zip(self.level.blocks()),
            |(rows, block)| {
                for (row, scale) in rows.iter_mut().zip(&self.scales[block]) {
                    *row = scale.apply(*row);
                }
            },
        );
    }
}
