//! Solid walls.

use super::{BoundaryCondition, FixedValues, FixedVelocity, Opening};

/// A viscous wall. It is isothermal if it has a temperature, and otherwise adiabatic.
#[derive(Debug)]
pub struct NoSlipWall {
    pub temperature: Option<f64>,
}

impl BoundaryCondition for NoSlipWall {
    fn is_body(&self) -> bool {
        true
    }

    fn fixed_values(&self) -> FixedValues {
        FixedValues {
            velocity: FixedVelocity::NoSlip,
            temperature: self.temperature,
        }
    }

    fn opening(&self) -> Option<&dyn Opening> {
        None
    }
}

/// An adiabatic viscous wall with a [`WallFunction`](crate::turbulence::WallFunction).
#[derive(Debug)]
pub struct ModelledWall;

impl BoundaryCondition for ModelledWall {
    fn is_body(&self) -> bool {
        true
    }

    fn fixed_values(&self) -> FixedValues {
        FixedValues {
            velocity: FixedVelocity::WallFunction,
            temperature: None,
        }
    }

    fn opening(&self) -> Option<&dyn Opening> {
        None
    }
}

/// A wall without friction, of any shape.
#[derive(Debug)]
pub struct SlipWall;

impl BoundaryCondition for SlipWall {
    fn is_body(&self) -> bool {
        true
    }

    fn fixed_values(&self) -> FixedValues {
        FixedValues::default()
    }

    fn opening(&self) -> Option<&dyn Opening> {
        None
    }
}
