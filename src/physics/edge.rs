//! Everything that crosses the dual face of one edge.

use super::face::{Edge, Face};
use super::turbulence::quadratic_stress;
use super::viscous::flux_viscous;
use super::{Flux, Model, Reach, State};
use crate::number::{Real, dot, dot_constant, record};

record! {
    /// What a vertex learns from its neighbours.
    pub struct Stencil<T, const D: usize, const K: usize> {
        pub gradient: [State<T, D, K>; D],
        /// The undivided Laplacian. With an upwind flux, the flow's unknowns have their limiter
        /// here instead.
        pub control: State<T, D, K>,
        /// What the turbulence model makes of the gradients: SA's rotation function, or SST's
        /// blending function and time scale.
        pub closure: [T; K],
    }
}

/// One end of an edge.
pub struct Side<T, const D: usize, const K: usize> {
    pub state: State<T, D, K>,
    pub stencil: Stencil<T, D, K>,
}

impl Model {
    /// What the edge adds to the residuals of its left and its right vertex. Upwind fluxes need
    /// the `reach`.
    #[inline(always)]
    pub fn edge_residuals<T: Real, const D: usize, const K: usize>(
        &self,
        left: &Side<T, D, K>,
        right: &Side<T, D, K>,
        edge: &Edge<T::Value, D>,
        reach: Option<&Reach<T::Value, D>>,
    ) -> [Flux<T, D, K>; 2] {
        let Face {
            area,
            normal,
            slope,
        } = Face::new(edge);
        let (mean, jump) = (left.state.mean(right.state), right.state - left.state);
        let mut flux = match reach {
            Some(reach) => self.flux_upwind(left, right, normal, reach),
            None => self.flux_central(left, right, normal),
        };

        // The turbulence equation is not in conservative form, so each side has its own term.
        let mut turbulence = [[T::zero(); 2]; K];
        if let Some(transport) = &self.transport {
            // The mean of the two gradients, corrected to match the difference along the edge.
            let mut gradient = left.stencil.gradient;
            for k in 0..D {
                gradient[k] = gradient[k].mean(right.stencil.gradient[k]);
            }
            let missed = jump - State::along(&gradient, edge.offset);
            for k in 0..D {
                gradient[k] = missed.scale_add(slope[k], gradient[k]);
            }
            let viscosity = transport.viscosity(mean.temperature);
            let closures = [left.stencil.closure, right.stencil.closure];
            let mixing = (self.turbulence).mixing(transport, [&left.state, &right.state], closures);
            flux = flux - flux_viscous(mean.velocity, &gradient, normal, viscosity, mixing.eddy);
            if K == 1 && self.turbulence.model.qcr {
                let stress = quadratic_stress(&gradient, normal, self.turbulence.faint_rate);
                for k in 0..D {
                    flux.momentum[k] -= mixing.eddy * stress[k];
                }
                flux.energy -= mixing.eddy * dot(mean.velocity, stress);
            }

            for k in 0..K {
                let (velocity, jump) = (dot_constant(mean.velocity, normal), jump.turbulence[k]);
                let laplacians = [
                    left.stencil.control.turbulence[k],
                    right.stencil.control.turbulence[k],
                ];
                let advection =
                    self.turbulence
                        .advection(k, velocity, [mean.turbulence[k], jump], laplacians);
                let diffusivity = mixing.diffusivities[k];
                let across = State::along(&gradient, normal).turbulence[k];
                turbulence[k] = [
                    advection[0] - diffusivity[0] * across,
                    advection[1] + diffusivity[1] * across,
                ];
            }
        }

        let mut residuals = [flux.scale(area), flux.scale(-area)];
        for side in 0..2 {
            for k in 0..K {
                residuals[side].turbulence[k] = turbulence[k][side].scale(area);
            }
        }
        residuals
    }
}
