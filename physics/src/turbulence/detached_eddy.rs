//! Delayed detached-eddy simulation (DDES) on the Spalart-Allmaras model (Spalart, Deck, Shur, Squires,
//! Strelets and Travin, Theor. Comput. Fluid Dyn. 20, 2006).
//!
//! Away from walls the model's length becomes that of the cells, so that it acts as a subgrid model.
//! The function `f_d` shields boundary layers from that.

use edgewind_numerics::number::{Real, tanh};

use super::spalart_allmaras::{CB1, CW1, KAPPA, fv1, fv2};
use super::{Place, square_strain, square_vorticity};
use crate::State;

const C_DES: f64 = 0.65;
/// The shield's strength. The paper has 8, which gives way on cells below a third of the layer's thickness.
const C_D: f64 = 16.0;
/// `f_w` in the subgrid model's equilibrium, and the limit of `Psi^2`.
const FW_STAR: f64 = 0.424;
const MOST_SQUARE_PSI: f64 = 100.0;
/// A wall counts as no further away than so many cells.
const MOST_CELLS: f64 = 1000.0;
/// The share of the fourth difference that resolved eddies keep, which damps the odd-even mode.
const LEAST_DISSIPATION: f64 = 0.1;
const C_MU: f64 = 0.09;

/// What decides between RANS and resolved eddies at a vertex.
pub struct Eddies<T: Real> {
    /// The sum of the molecular and the eddy viscosity, both kinematic.
    viscosity: T,
    square_strain: T,
    square_vorticity: T,
    /// `1 - f_d`: one in a boundary layer, and zero outside it.
    shield: T,
    /// The inverse square of the wall distance, and `C_DES Delta`.
    nearness: T::Value,
    filter: T::Value,
}

impl<T: Real> Eddies<T> {
    #[inline(always)]
    pub fn new<const D: usize>(
        viscosity: T,
        gradient: &[State<T, D, 1>; D],
        place: Place<T::Value>,
    ) -> Self {
        let (square_strain, square_vorticity) =
            (square_strain(gradient), square_vorticity(gradient));
        let rate = (square_strain + square_vorticity).times(0.5).sqrt();
        let above = viscosity.scale(place.nearness).times(C_D / (KAPPA * KAPPA));
        let scaled_r_d = above / rate.max(above.times(0.25));
        Self {
            viscosity,
            square_strain,
            square_vorticity,
            shield: tanh(scaled_r_d.square() * scaled_r_d),
            nearness: place.nearness,
            filter: place.surroundings.longest_edge.times(C_DES),
        }
    }

    /// Of `d - f_d max(0, d - Psi C_DES Delta)`. `Psi` undoes the model's damping at low eddy viscosity,
    /// which is meant for walls.
    #[inline(always)]
    pub fn inverse_square_length(&self, chi: T, ft2: T) -> T {
        let one = T::one();
        let above =
            one - (ft2 + (one - ft2) * fv2(chi)).times(CB1 / (CW1 * KAPPA * KAPPA * FW_STAR));
        let above = above.max(T::of(1e-6));
        let psi = (above / (fv1(chi) * (one - ft2)).max(above.times(1.0 / MOST_SQUARE_PSI))).sqrt();
        let nearness = (self.nearness).max(self.filter.times(MOST_CELLS).square().recip());
        let over_distance = psi.scale(self.filter * nearness.sqrt()).min(one);
        let share = self.shield + (one - self.shield) * over_distance;
        share.square().recip().scale(nearness)
    }

    /// The blending function of Travin, Shur, Strelets and Spalart (Advances in LES of Complex Flows, 2002).
    /// It is one in irrotational flow and on coarse cells, and here also behind the shield. Rates below a
    /// tenth of `stream_rate` do not count.
    #[inline(always)]
    pub fn dissipation_share(&self, stream_rate: f64) -> T {
        let mean_square = (self.square_strain + self.square_vorticity).times(0.5);
        let mean_square = mean_square.plus((0.1 * stream_rate).powi(2));
        let larger = self.square_strain.max(self.square_vorticity).sqrt();
        let b = (self.square_vorticity.sqrt() * larger / mean_square).times(2.0);
        let g = tanh(b.square().square()).plus(1e-4);
        let length = (self.viscosity / mean_square.sqrt())
            .times(C_MU.powf(-1.5))
            .sqrt();
        let a = (length * g)
            .recip()
            .scale(self.filter)
            .plus(-0.5)
            .clamped(0.0, 4.0);
        let sigma = tanh(a.square() * a);
        let resolved = (T::one() - sigma) * (T::one() - self.shield);
        T::one() - resolved.times(1.0 - LEAST_DISSIPATION)
    }
}
