//! Boundary conditions. Each is a type that implements [`BoundaryCondition`], in a file of its own.
//!
//! Pressures and temperatures in their fields are ratios to the free stream's static values.

mod farfield;
mod flux;
mod inflow;
mod outflow;
mod periodic;
mod symmetry;
mod wall;

use edgewind_numerics::number::Dual;

use crate::{MAX_TURBULENCE, State};
pub use farfield::Farfield;
pub use flux::{boundary_flux, seam_flux};
pub use inflow::Inflow;
pub use outflow::Outflow;
pub use periodic::Periodic;
pub use symmetry::Symmetry;
pub use wall::{ModelledWall, NoSlipWall, SlipWall};

/// Boundaries are few, so their states always come with a derivative.
pub type Number = Dual<f64>;
/// A state with room for any dimension and model. What a flow does not have is zero.
pub type BoundaryState = State<Number, 3, MAX_TURBULENCE>;

/// All that the solver knows of a boundary.
pub trait BoundaryCondition: std::fmt::Debug + Send + Sync {
    /// Whether the force on it counts as a force on the body.
    fn is_body(&self) -> bool;

    /// What is imposed strongly at its vertices, in place of their equations.
    fn fixed_values(&self) -> FixedValues;

    /// What gives the state beyond it, if flow may cross it. Otherwise only pressure acts on it.
    fn opening(&self) -> Option<&dyn Opening>;
}

/// A boundary that flow may cross. Its flux is Roe's, between the inner and the outer state.
pub trait Opening {
    fn outer_state(&self, inner: &BoundaryState, face: &BoundaryFace) -> BoundaryState;

    /// Whether the outer state depends on [`BoundaryFace::lift`], which costs a reduction.
    fn needs_lift(&self) -> bool {
        false
    }
}

/// Where a condition is applied.
pub struct BoundaryFace {
    pub point: [f64; 3],
    /// The unit vector out of the flow.
    pub normal: [f64; 3],
    pub free_stream: State<f64, 3, MAX_TURBULENCE>,
    /// The free stream's unit vector.
    pub direction: [f64; 3],
    /// The lift of the pressure on the body, as a force.
    pub lift: f64,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct FixedValues {
    pub velocity: FixedVelocity,
    pub temperature: Option<f64>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum FixedVelocity {
    #[default]
    Free,
    /// No flow crosses the boundary, and the stencils are mirrored in it.
    Mirrored,
    /// The velocity is zero, the turbulence has its wall values, and the wall distance is measured
    /// from here.
    NoSlip,
    /// A wall without slip whose inner layer is left to the model's wall function. The velocity is free,
    /// and the wall function gives the friction and fixes the turbulence.
    WallFunction,
    /// It equals that on a translated copy of the boundary, as all unknowns do.
    Periodic,
}

impl dyn BoundaryCondition {
    /// Whether it is a wall with friction, resolved or not.
    pub fn has_no_slip(&self) -> bool {
        self.fixed_values().velocity == FixedVelocity::NoSlip || self.has_wall_function()
    }

    pub fn has_wall_function(&self) -> bool {
        self.fixed_values().velocity == FixedVelocity::WallFunction
    }

    pub fn is_periodic(&self) -> bool {
        self.fixed_values().velocity == FixedVelocity::Periodic
    }

    pub fn is_mirror(&self) -> bool {
        self.fixed_values().velocity == FixedVelocity::Mirrored
    }
}

/// A state that does not depend on the flow.
pub fn constant(state: &State<f64, 3, MAX_TURBULENCE>) -> BoundaryState {
    Number::zip(state, &State::zero())
}

impl<Open: Opening + std::fmt::Debug + Send + Sync> BoundaryCondition for Open {
    fn is_body(&self) -> bool {
        false
    }

    fn fixed_values(&self) -> FixedValues {
        FixedValues::default()
    }

    fn opening(&self) -> Option<&dyn Opening> {
        Some(self)
    }
}
