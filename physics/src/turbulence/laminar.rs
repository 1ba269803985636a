//! No turbulence at all, for Euler and laminar flow. A new model can start as a copy of this file.

use edgewind_numerics::number::{Dual, Real};

use super::{Diffusivities, Place, TurbulenceModel, Variable};
use crate::{State, Stencil};

#[derive(Clone, Copy)]
pub struct Laminar;

impl TurbulenceModel<0> for Laminar {
    const VARIABLES: [Variable; 0] = [];

    fn units(&self) -> [f64; 0] {
        []
    }

    fn free_stream_values(&self) -> [f64; 0] {
        []
    }

    fn initial_values(&self, _: f64) -> [f64; 0] {
        []
    }

    fn wall_values<const D: usize>(&self, _: &State<Dual<f64>, D, 0>, _: f64) -> [Dual<f64>; 0] {
        []
    }

    fn typical_rates(&self, _: f64) -> [f64; 0] {
        []
    }

    #[inline(always)]
    fn eddy_viscosity<T: Real, const D: usize>(&self, _: &State<T, D, 0>, _: [T; 0]) -> T {
        T::zero()
    }

    #[inline(always)]
    fn diffusivities<T: Real, const D: usize>(
        &self,
        _: [&State<T, D, 0>; 2],
        _: [[T; 0]; 2],
    ) -> Diffusivities<T, 0> {
        Diffusivities {
            eddy: T::zero(),
            equations: [],
            upwinding: [],
        }
    }

    #[inline(always)]
    fn sources<T: Real, const D: usize>(
        &self,
        _: &State<T, D, 0>,
        _: &Stencil<T, D, 0>,
        _: Place<T::Value>,
    ) -> [T; 0] {
        []
    }

    #[inline(always)]
    fn decay_rates<T: Real, const D: usize>(
        &self,
        _: &State<T, D, 0>,
        _: &Stencil<T, D, 0>,
        _: Place<T>,
    ) -> [T; 0] {
        []
    }
}
