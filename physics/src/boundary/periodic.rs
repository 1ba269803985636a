//! One of two boundaries that are translated copies of each other.

use super::{BoundaryCondition, FixedValues, FixedVelocity, Opening};

/// The solver joins the vertices of both, so no flux is ever taken on it.
#[derive(Debug)]
pub struct Periodic;

impl BoundaryCondition for Periodic {
    fn is_body(&self) -> bool {
        false
    }

    fn fixed_values(&self) -> FixedValues {
        FixedValues {
            velocity: FixedVelocity::Periodic,
            temperature: None,
        }
    }

    fn opening(&self) -> Option<&dyn Opening> {
        None
    }
}
