//! The linearisation of an edge that the preconditioner uses: first-order upwinding, viscous
//! terms along the edge alone, frozen coefficients, and no coupling of flow and turbulence.

use super::face::{Edge, Face};
use super::inviscid::flux_euler;
use super::viscous::flux_viscous;
use super::waves::{Floors, Waves};
use super::{Flux, Model, State};
use crate::number::{Dual, Real, dot};

pub struct FirstOrder<T: Real<Value = T>, const D: usize, const K: usize> {
    mean: State<T, D, K>,
    face: Face<T, D>,
    waves: Waves<T, D>,
    viscosities: [T; 2],
    /// How strongly each side's turbulence equation pulls it towards the other side's value.
    pub turbulence: [[T; K]; 2],
}

impl<T: Real<Value = T>, const D: usize, const K: usize> FirstOrder<T, D, K> {
    /// `upwinding` weighs the dissipation; a half is the true upwind flux.
    #[inline(always)]
    pub fn new(
        model: &Model,
        [left, right]: [State<T, D, K>; 2],
        closures: [[T; K]; 2],
        edge: &Edge<T, D>,
        upwinding: f64,
    ) -> Self {
        let (mean, face) = (left.mean(right), Face::new(edge));
        let mut waves = model.waves(&mean, face.normal, Floors::PRECONDITIONER);
        let strength = ((right.pressure - left.pressure) / mean.pressure).square();
        waves.thicken(strength, mean.temperature);
        waves.weigh(upwinding);
        let mut viscosities = [T::zero(); 2];
        let mut turbulence = [[T::zero(); K]; 2];
        if let Some(transport) = &model.transport {
            let mixing = model
                .turbulence
                .mixing(transport, [&left, &right], closures);
            viscosities = [transport.viscosity(mean.temperature), mixing.eddy];
            let velocity = dot(mean.velocity, face.normal);
            let inflow = [(-velocity).max(T::zero()), velocity.max(T::zero())];
            for k in 0..K {
                let diffusivity = mixing.diffusivities[k];
                for side in 0..2 {
                    let diffusion = diffusivity[side].max(T::zero()) * dot(face.slope, face.normal);
                    turbulence[side][k] = (inflow[side] + diffusion) * face.area;
                }
            }
        }
        Self {
            mean,
            face,
            waves,
            viscosities,
            turbulence,
        }
    }

    /// How the flux changes when the left state, and when the right state, changes by `change`.
    #[inline(always)]
    pub fn response(&self, change: State<T, D, K>) -> [Flux<T, D, K>; 2] {
        let Face {
            area,
            normal,
            slope,
        } = self.face;
        let moved: State<Dual<T>, D, K> = Dual::<T>::zip(&self.mean, &change);
        let central: Flux<T, D, K> = Dual::<T>::tangents(&flux_euler(&moved, normal));
        let mut gradient = [change; D];
        for k in 0..D {
            gradient[k] = change * slope[k];
        }
        let [molecular, eddy] = self.viscosities;
        let diffusive = self.waves.dissipation(&change)
            + flux_viscous(self.mean.velocity, &gradient, normal, molecular, eddy);
        let central = central * T::of(0.5);
        [(central + diffusive) * area, (central - diffusive) * area]
    }
}
