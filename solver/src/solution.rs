//! A solution in the mesh's own order, of which each rank holds a slab.

use crate::Problem;
use edgewind_numerics::number::{difference, norm};
use edgewind_physics::FREE_PRESSURE;

/// How far a run has come.
#[derive(Clone, Copy, Debug, Default)]
pub struct Progress {
    pub step: usize,
    pub linear_iterations: usize,
    pub cfl: f64,
}

/// How far a time-accurate run has come, in the case's units of time.
#[derive(Clone, Copy, Debug, Default)]
pub struct Clock {
    pub time: f64,
    pub last_step: f64,
    /// The time that the mean state covers.
    pub averaged: f64,
    /// The time steps whose inner iteration missed its tolerance.
    pub missed: usize,
}

/// What a time-accurate run keeps besides its state.
#[derive(Clone)]
pub struct Past {
    pub clock: Clock,
    pub earlier: Vec<f64>,
    pub mean: Vec<f64>,
}

#[derive(Clone)]
pub struct Solution {
    /// The solver's unknowns, vertex after vertex.
    pub values: Vec<f64>,
    /// The free stream's angle of attack and velocity.
    pub alpha: f64,
    pub stream: [f64; 3],
    /// Both are absent in a first guess.
    pub progress: Option<Progress>,
    pub past: Option<Past>,
}

impl Solution {
    pub fn into_guess(self) -> Self {
        Self {
            progress: None,
            past: None,
            ..self
        }
    }

    /// A weighted sum, as a first guess.
    pub fn blend(terms: &[(f64, &Self)]) -> Self {
        let sum = |of: &dyn Fn(&Self) -> f64| terms.iter().map(|(w, one)| w * of(one)).sum();
        let mut values = vec![0.0; terms[0].1.values.len()];
        for (weight, solution) in terms {
            (values.iter_mut().zip(&solution.values)).for_each(|(sum, x)| *sum += weight * x);
        }
        Self {
            values,
            alpha: sum(&|one| one.alpha),
            stream: [0, 1, 2].map(|k| sum(&|one| one.stream[k])),
            progress: None,
            past: None,
        }
    }

    /// Keeps the unknown `k` of each `width` above half of its value in the `nearest` solution.
    pub(crate) fn keep_above_half(&mut self, nearest: &Self, k: usize, width: usize) {
        for (own, near) in self
            .values
            .chunks_mut(width)
            .zip(nearest.values.chunks(width))
        {
            own[k] = own[k].max(near[k].min(0.5 * near[k]));
        }
    }

    /// Makes a first guess fit the free stream of `problem`, or one on the way to its angle. Where
    /// the lift is fixed, the angle stays.
    pub(crate) fn fit_to(&mut self, problem: &Problem, dimension: usize, width: usize) {
        let flow = &problem.flow.stream;
        if self.progress.is_some() {
            return;
        }
        if problem.time.is_some() {
            self.alpha = flow.wind.alpha;
        } else if problem.target_cl.is_none() {
            self.alpha = problem.tuning.ramp.next(self.alpha, flow.wind.alpha);
        }
        let (stream, ratio) = (
            flow.at(self.alpha).velocity(),
            flow.mach / norm(self.stream),
        );
        let turn = difference(stream, self.stream.map(|u| ratio * u));
        if stream == self.stream {
            return;
        }
        // Disturbances go with the square of the speed, as far as the state stays physical.
        let grown = |x: f64, free: f64| (free + (x - free) * ratio * ratio).max(0.5 * x.min(free));
        for row in self.values.chunks_mut(width) {
            row[0] = grown(row[0], FREE_PRESSURE);
            row[dimension + 1] = grown(row[dimension + 1], 1.0);
            let velocity = &mut row[1..=dimension];
            // Slow flow, as in a boundary layer, turns less.
            let speed = velocity.iter().map(|u| u * u).sum::<f64>().sqrt();
            let share = (ratio * speed / flow.mach).min(1.0);
            (velocity.iter_mut().zip(turn)).for_each(|(u, turn)| *u = ratio * *u + share * turn);
        }
        self.stream = stream;
    }
}
