//! Everything that crosses the dual face of one edge.

use super::face::{Edge, Face};
use super::inviscid::flux_euler;
use super::turbulence::{Crossing, TurbulenceModel, advection};
use super::viscous::flux_viscous;
use super::{Flux, FreeStream, MusclOffsets, Scheme, State};
use edgewind_numerics::number::{Real, dot, dot_constant, norm};
use edgewind_numerics::record;

/// The square of a jump of the velocity along a face, over that of the stream's speed, is resolved
/// up to this. The square of its excess, times the gain, is the strength of a vortex sheet.
const RESOLVED_SLIP: f64 = 0.02;
const SLIP_GAIN: f64 = 300.0;

record! {
    /// What a vertex learns from its neighbours.
    pub struct Stencil<T, const D: usize, const K: usize> {
        pub gradient: [State<T, D, K>; D],
        /// The undivided Laplacian. An upwind flux needs none of the flow's unknowns, and keeps
        /// their limiter in its place.
        laplacian_or_limiter: State<T, D, K>,
        /// See [`TurbulenceModel::closure`].
        pub closure: [T; K],
    }
}

impl<T: Real, const D: usize, const K: usize> Stencil<T, D, K> {
    #[inline(always)]
    pub fn new(gradient: [State<T, D, K>; D], laplacian: State<T, D, K>) -> Self {
        Self {
            gradient,
            laplacian_or_limiter: laplacian,
            closure: [T::zero(); K],
        }
    }

    #[inline(always)]
    pub fn laplacian(&self) -> &State<T, D, K> {
        &self.laplacian_or_limiter
    }

    #[inline(always)]
    pub fn laplacian_mut(&mut self) -> &mut State<T, D, K> {
        &mut self.laplacian_or_limiter
    }

    /// The share of each gradient of the flow that a reconstruction keeps.
    #[inline(always)]
    pub fn limiter(&self) -> &State<T, D, K> {
        &self.laplacian_or_limiter
    }

    #[inline(always)]
    pub fn set_limiter(&mut self, factors: &State<T, D, K>) {
        self.laplacian_or_limiter = State {
            turbulence: self.laplacian_or_limiter.turbulence,
            ..*factors
        };
    }
}

/// All that the pointwise functions need to know.
#[derive(Clone, Copy)]
pub struct Physics<M> {
    pub stream: FreeStream,
    pub scheme: Scheme,
    pub turbulence: M,
    /// Whether inviscid, subsonic flow meets a knife edge, and so separates there.
    pub has_sharp_nose: bool,
}

/// One end of an edge.
pub struct Side<T, const D: usize, const K: usize> {
    pub state: State<T, D, K>,
    pub stencil: Stencil<T, D, K>,
}

impl<M> Physics<M> {
    /// The strength of a vortex sheet that lies in a face, behind a sharp nose. Without viscosity
    /// it would roll up and never settle, so it gets the dissipation of a shock of that strength.
    #[inline(always)]
    pub(super) fn slip<T: Real, const D: usize, const K: usize>(
        &self,
        jump: &State<T, D, K>,
        normal: [T::Value; D],
    ) -> T {
        if !self.has_sharp_nose {
            return T::zero();
        }
        let square =
            dot(jump.velocity, jump.velocity) - dot_constant(jump.velocity, normal).square();
        let excess = square.times(self.stream.mach.powi(-2)).plus(-RESOLVED_SLIP);
        excess.max(T::zero()).square().times(SLIP_GAIN)
    }

    /// What the edge adds to the residuals of its left and its right vertex. Upwind fluxes need
    /// the `offsets`.
    #[inline(always)]
    pub fn edge_residuals<T: Real, const D: usize, const K: usize>(
        &self,
        left: &Side<T, D, K>,
        right: &Side<T, D, K>,
        edge: &Edge<T::Value, D>,
        offsets: Option<&MusclOffsets<T::Value, D>>,
    ) -> [Flux<T, D, K>; 2]
    where
        M: TurbulenceModel<K>,
    {
        let Face {
            area,
            normal,
            slope,
        } = Face::new(edge);
        let (mean, jump) = (left.state.mean(right.state), right.state - left.state);
        let slip = self.slip(&jump, normal);
        let closures = [left.stencil.closure, right.stencil.closure];
        let share = self.turbulence.dissipation_share(closures);
        let mut flux = match offsets {
            Some(offsets) => self.scheme.flux_upwind(left, right, normal, offsets, slip),
            None => self.scheme.flux_central(left, right, normal, slip, share),
        };

        // The turbulence equations are not in conservative form, so each side has its own term.
        let mut sides = [[T::zero(); 2]; K];
        if let Some(transport) = &self.stream.transport {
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
            let diffusivities = self
                .turbulence
                .diffusivities([&left.state, &right.state], closures);
            flux = flux
                - flux_viscous(
                    mean.velocity,
                    &gradient,
                    normal,
                    viscosity,
                    diffusivities.eddy,
                );
            if let Some(stress) = self.turbulence.nonlinear_stress(&gradient, normal) {
                for k in 0..D {
                    flux.momentum[k] -= diffusivities.eddy * stress[k];
                }
                flux.energy -= diffusivities.eddy * dot(mean.velocity, stress);
            }

            for k in 0..K {
                let crossing = Crossing {
                    velocity: dot_constant(mean.velocity, normal),
                    mean: mean.turbulence[k],
                    jump: jump.turbulence[k],
                    laplacians: [
                        left.stencil.laplacian().turbulence[k],
                        right.stencil.laplacian().turbulence[k],
                    ],
                    upwind_factors: diffusivities.upwinding[k],
                };
                let advection = advection(
                    &M::VARIABLES[k],
                    crossing,
                    self.scheme.second_order_turbulence,
                );
                let diffusivity = diffusivities.equations[k];
                let across = State::along(&gradient, normal).turbulence[k];
                sides[k] = [
                    advection[0] - diffusivity[0] * across,
                    advection[1] + diffusivity[1] * across,
                ];
            }
        }

        let mut residuals = [flux.scale(area), flux.scale(-area)];
        for side in 0..2 {
            for k in 0..K {
                residuals[side].turbulence[k] = sides[k][side].scale(area);
            }
        }
        let states = [&left.state, &right.state];
        if let (Some(on_left), Some(on_right)) = (
            self.turbulence.turbulent_pressure(states[0]),
            self.turbulence.turbulent_pressure(states[1]),
        ) {
            add_turbulent_pressure(&mut residuals, states, [on_left, on_right], edge.area);
        }
        residuals
    }
}

/// Each side gets the face's flux less its own. Those own fluxes sum to nothing round a vertex, and
/// at a boundary to the flux there, so no boundary condition needs to know of this pressure.
#[inline(always)]
fn add_turbulent_pressure<T: Real, const D: usize, const K: usize>(
    residuals: &mut [Flux<T, D, K>; 2],
    [left, right]: [&State<T, D, K>; 2],
    pressures: [T; 2],
    area: [T::Value; D],
) {
    let work = pressures[1] * dot_constant(right.velocity, area)
        - pressures[0] * dot_constant(left.velocity, area);
    for residual in residuals {
        for k in 0..D {
            residual.momentum[k] += (pressures[1] - pressures[0]).times(0.5).scale(area[k]);
        }
        residual.energy += work.times(0.5);
    }
}

/// What an edge's convective flux gains since its face's centroid is not its midpoint: the gradient
/// of the flux, times the face's first `moments`.
#[inline(always)]
pub fn flux_of_moments<T: Real, const D: usize, const K: usize>(
    [left, right]: [&Side<T, D, K>; 2],
    offset: [T::Value; D],
    moments: &[[T::Value; D]; D],
) -> Flux<T, D, K> {
    /// The flux is differenced over this share of the edge.
    const STEP: f64 = 1.0 / 64.0;
    let (mean, step) = (left.state.mean(right.state), norm(offset).times(STEP));
    let (mut flux, mut back) = (Flux::zero(), [T::Value::zero(); D]);
    for k in 0..D {
        let slope = left.stencil.gradient[k].mean(right.stencil.gradient[k]);
        flux = flux + flux_euler(&slope.scale_add(step, mean), moments[k]);
        for i in 0..K {
            flux.turbulence[i] +=
                dot_constant(mean.velocity, moments[k]) * slope.turbulence[i].scale(step);
        }
        for i in 0..D {
            back[i] += moments[k][i];
        }
    }
    (flux - flux_euler(&mean, back)).scale(step.recip())
}
