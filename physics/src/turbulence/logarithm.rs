//! What the models share whose unknowns are the logarithms of k and of a scale.

use edgewind_numerics::number::Real;

use super::Diffusivities;
use crate::State;

/// A boundary layer's k is about this share of the square of the stream's speed.
pub const TYPICAL_K: f64 = 0.01;
/// Upwind advection takes this share of the difference of k, and the rest of its logarithm's. The
/// latter alone would damp a boundary layer's edge, and lose a fifth of a coarse mesh's friction.
/// The former alone saturates where k grows fast, and leaves Newton's method no slope.
const UPWIND_IN_K: f64 = 0.9;

/// A `jump` x of a logarithm is one of `exp(x) - 1` in its quantity over this side's. These factors
/// on x, for either side, agree with that to second order, stay positive, and grow only linearly.
#[inline(always)]
pub fn leaning<T: Real>(jump: T) -> [T; 2] {
    let half = jump.times(0.5);
    let larger = half.square().plus(1.0).sqrt() + half.abs();
    let smaller = larger.recip();
    [
        half.if_below(T::zero(), smaller, larger),
        half.if_below(T::zero(), larger, smaller),
    ]
}

/// The factor on first-order advection, from that of [`leaning`].
#[inline(always)]
fn upwinding_of_k<T: Real>(factor: T) -> T {
    factor.times(UPWIND_IN_K).plus(1.0 - UPWIND_IN_K)
}

/// At a face between two states, with this `eddy` viscosity, for equations with these dynamic
/// `diffusivities`. The first `upwinded` of them are advected as k is.
#[inline(always)]
pub fn diffusivities<T: Real, const D: usize>(
    [left, right]: [&State<T, D, 2>; 2],
    eddy: T,
    diffusivities: [T; 2],
    upwinded: usize,
) -> Diffusivities<T, 2> {
    let volumes = [left.density().recip(), right.density().recip()];
    let (mut equations, mut upwinding) = ([volumes; 2], [[T::one(); 2]; 2]);
    for i in 0..2 {
        let factors = leaning(right.turbulence[i] - left.turbulence[i]);
        for side in 0..2 {
            equations[i][side] = diffusivities[i] * factors[side] * volumes[side];
            if i < upwinded {
                upwinding[i][side] = upwinding_of_k(factors[side]);
            }
        }
    }
    Diffusivities {
        eddy,
        equations,
        upwinding,
    }
}
