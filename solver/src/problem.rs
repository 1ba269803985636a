//! What to solve, and how far.

use edgewind_discretisation::Flow;
use edgewind_physics::FREE_PRESSURE;
use edgewind_physics::turbulence::{
    LOG_OF_ZERO, ModelVisitor, TurbulenceModel, Variable, with_model,
};
use serde::{Deserialize, Serialize};

use crate::{BoundaryLayer, Trip, Tuning};

/// All that a solver needs besides the mesh.
#[derive(Clone, Debug)]
pub struct Problem {
    pub flow: Flow,
    pub reference: Reference,
    /// Fixes the lift coefficient. The free stream's angle is then only a first guess.
    pub target_cl: Option<f64>,
    pub transition: Vec<Trip>,
    /// Couples Euler flow to a boundary layer.
    pub layer: Option<BoundaryLayer>,
    pub method: Method,
    pub most_levels: usize,
    /// The residual to reach, relative to the free stream's.
    pub tolerance: f64,
    /// A steady solve also ends when the drag is this near its converged value, and the lift ten
    /// times this.
    pub coefficient_tolerance: Option<f64>,
    pub max_steps: Option<usize>,
    /// Makes the solve time-accurate.
    pub time: Option<Time>,
    pub tuning: Tuning,
}

/// What turns forces and moments into coefficients, beside the free stream's reference length.
#[derive(Clone, Copy, Debug)]
pub struct Reference {
    pub area: f64,
    pub span: f64,
    pub centre: [f64; 3],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Method {
    Newton,
    Fas,
}

/// Times are in reference lengths travelled by the free stream.
#[derive(Clone, Copy, Debug, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct Time {
    pub step: f64,
    pub end: f64,
    /// The share of its first residual that a time step may leave.
    #[serde(default = "three_orders")]
    pub tolerance: f64,
    pub average_from: Option<f64>,
    /// The time between two snapshots, for an observer that takes them.
    pub snapshots: Option<f64>,
    /// Turns the first state near the body, in degrees.
    #[serde(default)]
    pub kick: f64,
}

fn three_orders() -> f64 {
    1e-3
}

/// One of a vertex's unknowns.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Unknown {
    /// The quantity, and the equation that stands in its place in a row.
    pub name: &'static str,
    pub equation: &'static str,
    /// The quantity is `unit` times the unknown, or times its exponential if it `is_logarithm`.
    pub unit: f64,
    pub is_logarithm: bool,
    /// What checkpoints hold: the quantity under its own name, or the unknown under another.
    pub stored_name: &'static str,
    pub free_stream: f64,
}

impl Unknown {
    pub fn quantity(&self, value: f64) -> f64 {
        self.unit
            * if self.is_logarithm {
                value.exp()
            } else {
                value
            }
    }

    /// The unknown of a `quantity`. A logarithm has a floor, which stands for zero.
    pub fn value(&self, quantity: f64) -> f64 {
        match self.is_logarithm {
            true if quantity <= self.unit * LOG_OF_ZERO.exp() => LOG_OF_ZERO,
            true => (quantity / self.unit).ln(),
            false => quantity / self.unit,
        }
    }
}

impl Problem {
    /// The angle of attack to solve at. Nothing if the lift is fixed.
    pub(crate) fn fixed_alpha(&self) -> Option<f64> {
        self.target_cl
            .is_none()
            .then_some(self.flow.stream.wind.alpha)
    }

    /// In the order of a state: pressure, velocity, temperature and turbulence.
    pub fn unknowns(&self, dimension: usize) -> Vec<Unknown> {
        struct OfTurbulence;
        impl ModelVisitor for OfTurbulence {
            type Output = Vec<Unknown>;
            fn visit<M: TurbulenceModel<K>, const K: usize>(self, model: M) -> Vec<Unknown> {
                let unknown = |(
                    k,
                    Variable {
                        name,
                        is_logarithm,
                        stored_name,
                        ..
                    },
                ): (usize, Variable)| Unknown {
                    name,
                    equation: name,
                    unit: model.units()[k],
                    is_logarithm,
                    stored_name,
                    free_stream: model.free_stream_values()[k],
                };
                M::VARIABLES.into_iter().enumerate().map(unknown).collect()
            }
        }
        let Flow {
            stream, turbulence, ..
        } = &self.flow;
        let [u, v, w] = stream.velocity();
        let velocity = [
            ("velocity_x", "momentum_x", u),
            ("velocity_y", "momentum_y", v),
            ("velocity_z", "momentum_z", w),
        ];
        let flow = [
            &[("pressure", "mass", FREE_PRESSURE)],
            &velocity[..dimension],
            &[("temperature", "energy", 1.0)],
        ];
        let plain = |(name, equation, free_stream)| Unknown {
            name,
            equation,
            unit: 1.0,
            is_logarithm: false,
            stored_name: name,
            free_stream,
        };
        let flow = flow.concat().into_iter().map(plain);
        flow.chain(with_model(turbulence.as_ref(), stream, OfTurbulence))
            .collect()
    }
}
