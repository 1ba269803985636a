//! Shortens the pseudo-time step of SA's equation where a step has gone wrong, and only there.
//!
//! A front of turbulence moves a cell or two in a step, however long that is. Without brakes, one
//! such front holds down the CFL number of the whole mesh.

use edgewind_partition::{Level, World};

use crate::physics::Flux;
use crate::residual::Equations;

/// A step has gone wrong if it leaves more than this share of the residual.
const POOR_GROWTH: f64 = 0.7;
/// A vertex is to blame if it alone holds this share of the residual from before the step.
const CULPRIT: f64 = 0.1;
/// A culprit's CFL number falls by this factor, from at most the first and to at least the second.
const TIGHTENING: f32 = 4.0;
const MOST_CFL: f64 = 1e3;
const LEAST_CFL: f32 = 0.1;
/// A brake reaches over so many rings of neighbours, each with this share of the one before.
const RINGS: usize = 3;
const SPREAD: f32 = 0.7;
/// What is left of a brake after a step.
const RELEASE: f32 = 0.5;

pub(super) struct Brakes {
    /// What each vertex adds to the inverse of the CFL number. Empty for other models.
    strengths: Vec<f32>,
    /// The newest brakes, as they spread.
    rings: [Vec<f32>; 2],
}

impl Brakes {
    pub fn new<const K: usize>(level: &Level) -> Self {
        // They hinder SST, whose two equations must move together.
        let zeros = |count| vec![0.0; if K == 1 { count } else { 0 }];
        Self {
            strengths: zeros(level.owned()),
            rings: [level.with_ghosts(); 2].map(zeros),
        }
    }

    /// Gives the equations the brakes that can be felt beside `cfl`.
    pub fn apply<const D: usize, const K: usize>(&self, equations: &mut Equations<D, K>, cfl: f64) {
        let faint = 0.1 / cfl.min(super::control::FELT_CFL) as f32;
        let all = self.strengths.iter().copied().enumerate();
        equations.set_brakes(all.filter(|&(_, strength)| strength > faint));
    }

    /// Learns from the residual `rows` of a full step, which took their norm from `before` to
    /// `after`. Says whether the culprits alone have spoilt it. Collective.
    pub fn learn<const D: usize, const K: usize>(
        &mut self,
        level: &Level,
        rows: &[Flux<f32, D, K>],
        [before, after]: [f64; 2],
        cfl: f64,
    ) -> bool {
        (self.strengths.iter_mut()).for_each(|strength| *strength *= RELEASE);
        if K != 1 || after < POOR_GROWTH * before {
            return false;
        }
        let ([new, old], mut blamed) = (&mut self.rings, 0.0);
        for ((new, row), strength) in new.iter_mut().zip(rows).zip(&self.strengths) {
            let size = f64::from(row.turbulence[0].abs());
            *new = 0.0;
            if size >= CULPRIT * before || size.is_nan() {
                let inverse_cfl = strength / RELEASE + cfl.min(MOST_CFL).recip() as f32;
                *new = (TIGHTENING * inverse_cfl).min(LEAST_CFL.recip());
                blamed += size * size;
            }
        }
        for _ in 0..RINGS {
            std::mem::swap(new, old);
            level.halo.exchange(old);
            for vertex in 0..level.owned() {
                let neighbours = level.graph.neighbours(vertex).iter();
                new[vertex] =
                    neighbours.fold(old[vertex], |own, &n| own.max(SPREAD * old[n as usize]));
            }
        }
        for (strength, new) in self.strengths.iter_mut().zip(new) {
            *strength = strength.max(*new);
        }
        after * after - World::get().sum([blamed])[0] < (POOR_GROWTH * before).powi(2)
    }
}
