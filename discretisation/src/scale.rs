//! The weights of the equations in the residual's norm.
//!
//! Each row is divided by how strongly it reacts to its own unknown, as far as that is known from
//! the mesh and the free stream. So all vertices count alike, and the norm depends neither on the
//! mesh's units nor on the solution.

use edgewind_numerics::number::{Scalar, parts, parts_mut};
use edgewind_physics::Flux;

/// Energy is carried with the total enthalpy, which is at least this.
const ENERGY: f32 = 2.5;
/// The turbulence unknown is about this many times larger than the velocities.
const TURBULENCE: f64 = 10.0;

/// How much it typically changes when the flow does.
const TURBULENT_CHANGE: f32 = 0.6;

#[derive(Clone, Copy)]
pub struct Scale<const K: usize> {
    pub flow: f32,
    turbulence: [f32; K],
}

impl<const K: usize> Scale<K> {
    /// `surface` is the control volume's, and `diffusion` what each turbulence equation exchanges and
    /// destroys for a unit difference. Both are flows of volume, since the speed of sound is one.
    pub fn new(surface: f64, diffusion: [f64; K], weights: [f64; K]) -> Self {
        Self {
            flow: surface.recip() as f32,
            turbulence: std::array::from_fn(|k| {
                (weights[k] / (TURBULENCE * (surface + diffusion[k]))) as f32
            }),
        }
    }

    #[inline]
    pub fn apply<S: Scalar, const D: usize>(self, row: Flux<S, D, K>) -> Flux<S, D, K> {
        weigh(
            row,
            [self.flow, self.flow * ENERGY.recip()],
            self.turbulence,
        )
    }

    #[inline]
    pub fn undo_roughly<const D: usize>(self, row: Flux<f32, D, K>) -> Flux<f32, D, K> {
        let surface = self.flow.recip();
        weigh(
            row,
            [surface, surface * ENERGY],
            self.turbulence.map(f32::recip),
        )
    }

    /// The weights of an adjoint's rows. Each belongs to an unknown, and an output's error is the row
    /// times that unknown's change. So they also hold how much the unknowns typically change in a
    /// stream of this `mach` number. Without that, slow flows take twice the iterations.
    #[inline]
    fn of_unknowns<const D: usize>(self, mach: f32) -> Flux<f32, D, K> {
        Flux {
            mass: self.flow * mach * mach,
            momentum: [self.flow * mach; D],
            energy: self.flow * mach * mach * ENERGY.recip(),
            turbulence: [self.flow * TURBULENT_CHANGE; K],
        }
    }

    #[inline]
    pub fn apply_transposed<S: Scalar, const D: usize>(
        self,
        mut row: Flux<S, D, K>,
        mach: f64,
    ) -> Flux<S, D, K> {
        let weights = self.of_unknowns::<D>(mach as f32);
        for (part, &weight) in parts_mut::<S, _>(&mut row)
            .iter_mut()
            .zip(parts::<f32, _>(&weights))
        {
            *part = *part * S::of(weight.into());
        }
        row
    }

    #[inline]
    pub fn undo_transposed<const D: usize>(
        self,
        mut row: Flux<f32, D, K>,
        mach: f64,
    ) -> Flux<f32, D, K> {
        let weights = self.of_unknowns::<D>(mach as f32);
        for (part, weight) in parts_mut::<f32, _>(&mut row)
            .iter_mut()
            .zip(parts::<f32, _>(&weights))
        {
            *part /= weight;
        }
        row
    }

    /// The inverse of [`Self::apply`], to double precision.
    pub fn undo<const D: usize>(self, mut row: Flux<f64, D, K>) -> Flux<f64, D, K> {
        let mut weights = row;
        parts_mut::<f64, _>(&mut weights).fill(1.0);
        let weights = self.apply(weights);
        for (part, weight) in parts_mut::<f64, _>(&mut row)
            .iter_mut()
            .zip(parts::<f64, _>(&weights))
        {
            *part /= weight;
        }
        row
    }
}

#[inline]
fn weigh<S: Scalar, const D: usize, const K: usize>(
    row: Flux<S, D, K>,
    weights: [f32; 2],
    turbulence: [f32; K],
) -> Flux<S, D, K> {
    let [flow, energy] = weights.map(|weight| S::of(weight.into()));
    Flux {
        mass: row.mass * flow,
        momentum: row.momentum.map(|x| x * flow),
        energy: row.energy * energy,
        turbulence: std::array::from_fn(|k| row.turbulence[k] * S::of(turbulence[k].into())),
    }
}
