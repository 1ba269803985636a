//! The discrete equations, as a solver sees them.

use std::sync::Arc;

use edgewind_numerics::linear::PostSmoothing;
use edgewind_physics::boundary::BoundaryCondition;
use edgewind_physics::turbulence::{Turbulence, Variable};
use edgewind_physics::{FreeStream, MAX_UNKNOWNS, Scheme};

use crate::{Boundaries, ByGeometry, DualMesh};

/// All that the discrete equations need besides the mesh.
#[derive(Clone, Debug)]
pub struct Flow {
    pub stream: FreeStream,
    pub scheme: Scheme,
    /// Absent in Euler and laminar flow.
    pub turbulence: Option<Turbulence>,
    /// For each boundary of the mesh.
    pub boundaries: Vec<Arc<dyn BoundaryCondition>>,
}

/// A number for each equation, and then zeros.
pub type PerEquation = [f64; MAX_UNKNOWNS];

/// What a time step, or a finer level, adds to the steady residual.
#[derive(Default)]
pub struct Forcing {
    /// Each row gains this many times the conserved quantities in its volume.
    pub rate: f64,
    /// Subtracted from the rows before they are scaled. If it is empty, there is no forcing at all.
    pub rows: Vec<f64>,
}

/// The pseudo-time step of a linearisation.
#[derive(Clone, Copy)]
pub struct PseudoTime<'a> {
    pub cfl: f64,
    /// Vertices in rising order, each with what its turbulence adds to the inverse CFL number.
    pub local: &'a [(u32, f32)],
}

impl PseudoTime<'_> {
    pub fn uniform(cfl: f64) -> Self {
        Self { cfl, local: &[] }
    }
}

/// How much more dissipative than the equations their preconditioner is.
#[derive(Clone, Copy, Debug)]
pub struct Damping {
    /// The weight of its dissipation. A half gives the true upwind flux.
    pub upwinding: f64,
    /// The same along a line, which is solved exactly and so needs less.
    pub line_upwinding: f64,
    /// The share by which the dissipation between lines grows from level to level.
    pub coarse_dissipation: f64,
    pub post_smoothing: PostSmoothing,
    /// It has at least the pseudo-time term of this CFL number in the turbulence equations.
    pub turbulence_cfl: f64,
}

/// What each kernel reads and writes if nothing stays in the cache from pass to pass.
pub struct KernelBytes {
    pub residual: usize,
    pub derivative: usize,
    pub jacobian: usize,
    pub smoother: usize,
}

/// The equations on this rank's part of one level. Whatever evaluates them is collective.
///
/// A *state* has pressure, velocity, temperature and the turbulence unknowns for each owned vertex
/// and then for each ghost. *Rows* have mass, momentum, energy and the turbulence equations for
/// each owned vertex, and are scaled so that all vertices count alike in their norm.
pub trait Equations: Send {
    fn stream(&self) -> &FreeStream;
    /// Turns the free stream to an angle of attack, in degrees.
    fn set_alpha(&mut self, alpha: f64);
    /// Changes between the schemes that reconstruct, or between those that do not.
    fn set_scheme(&mut self, scheme: Scheme);
    /// See [`TurbulenceModel::set_least_intermittency`](edgewind_physics::turbulence::TurbulenceModel::set_least_intermittency).
    fn set_least_intermittency(&mut self, least: f64);
    fn variables(&self) -> &[Variable];
    fn boundaries(&self) -> &Boundaries;
    fn volume(&self, vertex: usize) -> f64;
    fn forcing(&mut self) -> &mut Forcing;

    /// The free stream, with the model's first guess near walls.
    fn initial_state(&self) -> Vec<f64>;
    /// Replaces each vertex's unknowns by its conserved quantities.
    fn make_conserved(&self, state: &mut [f64]);
    /// Undoes the scaling of the rows.
    fn unscale(&self, rows: &mut [f64]);

    /// The residual of `state`, which first gets its fixed values and its ghosts. Returns each
    /// equation's sum of squares over all ranks.
    fn residual(&mut self, state: &mut [f64], rows: &mut [f64]) -> PerEquation;
    /// Of the state whose residual was last taken: each owned vertex's gradient, axis by axis.
    fn gradients(&self) -> Vec<f64>;
    /// Of the same state, over the free stream's viscosity. Empty without turbulence.
    fn eddy_viscosities(&self, state: &[f64]) -> Vec<f64>;
    /// Frees what the last residual left. Only derivatives can be taken until the next one.
    fn discard_stencils(&mut self);
    /// Frees what only the preconditioner's assembly needs, until the next one.
    fn discard_assembly(&mut self);
    /// Frees what a product and a cycle work in, until they are next taken.
    fn discard_linear_workspace(&mut self);

    /// Linearises about the state whose residual was last taken.
    fn linearise(&mut self, state: &[f64], step: PseudoTime);
    /// The derivative of the residual and the pseudo-time term along `direction`, which first gets
    /// its fixed values and its ghosts. It leaves out the change of a point vortex's strength.
    fn derivative(&mut self, direction: &mut [f32], rows: &mut [f32]);
    /// The residual's derivative by the angle of attack, in degrees.
    fn derivative_by_alpha(&self, state: &[f64], rows: &mut [f32]);
    /// Sets `sums` to the residual `rows` of `new` plus the pseudo-time term of the step from
    /// `old`, and returns their norm.
    fn add_pseudo_time(&mut self, old: &[f64], new: &[f64], rows: &[f64], sums: &mut [f32]) -> f64;

    /// Assembles and factorises the first-order Jacobian of the last linearisation.
    fn update_preconditioner(&mut self, damping: Damping);
    /// One multigrid cycle for the right-hand side `rows`. The solution's ghosts are left alone.
    fn precondition(&mut self, rows: &[f32], solution: &mut [f32]);

    /// Prepares the products with the transposed Jacobian at `state`, whose residual was last
    /// taken. Until the next [`Self::linearise`], the preconditioner is transposed when it is updated.
    fn linearise_transposed(&mut self, state: &[f64]);
    /// The transposed Jacobian times the `multipliers` of the unscaled rows, which first lose those
    /// of fixed values and get their ghosts. The product has a number for each unknown, and is
    /// scaled so that all of them count alike.
    fn transposed(&mut self, multipliers: &mut [f32], rows: &mut [f32]);
    /// The same in double precision, less the `source`, which is a derivative by the unknowns, and
    /// not scaled. Here the multipliers of a wall's momentum stay, and so weigh its friction.
    fn transposed_exactly(
        &mut self,
        state: &[f64],
        multipliers: &mut [f64],
        source: &[f64],
        rows: &mut [f64],
    );
    /// The derivative of the product of such `multipliers` and the unscaled rows by the `dual`, which
    /// the equations were made on.
    fn by_geometry(&self, dual: &DualMesh, state: &[f64], multipliers: &mut [f64]) -> ByGeometry;
    /// Scales its `rows` as those of [`Self::transposed`] are.
    fn scale_transposed(&self, rows: &mut [f64]);
    /// Clears the multipliers of the equations that fixed values replace.
    fn drop_fixed(&self, multipliers: &mut [f64]);

    /// For benchmarks: one symmetric sweep on the finest level.
    fn sweep(&mut self);
    fn kernel_bytes(&self) -> KernelBytes;
    /// The floating-point operations of the residual, its derivative and its transpose.
    fn kernel_operations(&self) -> [usize; 3];
}
