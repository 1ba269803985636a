//! Turns a case into what the solver works with.

use super::{FlowEquations, Levels, Setup, Up};
use crate::geometry::{Plan, Transition};
use crate::number::InstructionSet;
use crate::physics::{Condition, FluxScheme, Model, NU_TILDE_UNIT, Transport, Turbulence, Wind};
use crate::residual::{FixedLift, Problem};

/// A boundary layer's k is about this share of the square of the stream's speed.
const TYPICAL_K: f64 = 0.01;
/// Velocity gradients below this share of the stream's speed over the reference length are faint.
const FAINT: f64 = 1e-3;
/// The ambient omega that Spalart and Rumsey propose, in the same unit.
const AMBIENT: f64 = 5.0;

impl Setup {
    pub fn wind(&self) -> Wind {
        Wind {
            alpha: self.case.flow.alpha,
            beta: self.case.flow.beta,
            up: match self.case.reference.up {
                Some(Up::Z) if self.dimension == 3 => [0.0, 0.0, 1.0],
                _ => [0.0, 1.0, 0.0],
            },
        }
    }

    pub fn turbulence_equations(&self) -> usize {
        match self.case.flow.equations {
            FlowEquations::Rans => 1 + usize::from(self.case.turbulence.model.is_sst()),
            _ => 0,
        }
    }

    pub fn turbulence(&self) -> Turbulence {
        let (keys, flow, length) = (
            &self.case.turbulence,
            &self.case.flow,
            self.case.reference.length,
        );

        let k_unit = TYPICAL_K * flow.mach * flow.mach;
        let free_omega = keys.omega * flow.reynolds.unwrap_or(1.0) / (flow.mach * length);
        Turbulence {
            model: keys.model,
            second_order: keys.advection_order == 2,
            free: match keys.model.is_sst() {
                true => [keys.k / k_unit, 0.0],
                false => [keys.nu_tilde_ratio / NU_TILDE_UNIT, 0.0],
            },
            k_unit,
            free_omega,
            ambient_omega: free_omega.min(AMBIENT * flow.mach / length),
            faint_rate: FAINT * flow.mach / length,
        }
    }

    pub fn is_body(&self, boundary: &str) -> bool {
        self.case.boundaries[boundary]
            .condition(&self.case)
            .is_body()
    }

    pub fn is_wall(&self, boundary: &str) -> bool {
        let keys = self.case.boundaries.get(boundary);
        keys.is_some_and(|keys| keys.condition(&self.case) == Condition::Wall)
    }

    pub fn plan(&self) -> Plan<'_> {
        let (axes, trips) = (self.wind().axes(), &self.case.turbulence.transition);
        Plan {
            is_wall: self
                .boundaries
                .iter()
                .map(|name| self.is_wall(name))
                .collect(),
            stream: axes.drag,
            most_levels: match self.case.solver.multigrid_levels {
                Levels::Count(count) => count,
                Levels::Auto(_) => usize::MAX,
            },
            transition: (!trips.is_empty()).then_some(Transition {
                trips,
                axes,
                length: self.case.reference.length,
            }),
        }
    }

    pub fn problem(&self, instructions: InstructionSet) -> Problem {
        let (case, flow) = (&self.case, &self.case.flow);
        let reynolds = flow
            .reynolds
            .filter(|_| flow.equations != FlowEquations::Euler);
        let transport = |reynolds| {
            Transport::new(
                flow.mach,
                reynolds / case.reference.length,
                flow.temperature,
            )
        };
        Problem {
            model: Model {
                mach: flow.mach,
                direction: self.wind().axes().drag,
                transport: reynolds.map(transport),
                turbulence: self.turbulence(),
                first_order: false,
                flux: case.scheme.flux,
                limiter: case.scheme.limiter,
                dissipation: case.scheme.dissipation,
                low_mach: case.scheme.low_mach
                    && matches!(case.scheme.flux, FluxScheme::Matrix | FluxScheme::Roe),
            },
            gradients: case.scheme.gradients,
            conditions: self
                .boundaries
                .iter()
                .map(|name| case.boundaries[name].condition(case))
                .collect(),
            vortex_centre: self.centre,
            wind: self.wind(),
            fixed_lift: flow.target_cl.map(|coefficient| FixedLift {
                coefficient,
                area: case.reference.area,
            }),
            instructions,
        }
    }
}
