//! Right-preconditioned GMRES (Saad and Schultz), in single precision and with classical
//! Gram-Schmidt, which needs two global reductions an iteration.
//!
//! The system may be bordered by one more row and column, whose unknown every rank knows.

use super::Basis;
use crate::Context;
use crate::memory::discard;
use crate::phases::Phase;

/// The first preconditioned directions are kept, in this much memory on a rank. A longer solve
/// applies the preconditioner once more, to the sum of its other vectors.
const KEPT_BYTES: f64 = 48e6;
/// Nearly every solve is longer than so many, so fewer are not worth their memory.
const FEWEST_KEPT: usize = 5;

/// This rank's part of a vector, and the vector's one `extra` number.
pub struct Bordered {
    pub values: Vec<f32>,
    pub extra: f64,
}

/// Both maps are linear.
pub trait Operator {
    /// Sets `direction` to an approximate solution for `rhs`.
    fn precondition(&mut self, rhs: &Bordered, direction: &mut Bordered);
    /// Sets `image` to the matrix times `direction`, with only this rank's part of its extra number.
    fn multiply(&mut self, direction: &mut Bordered, image: &mut Bordered);
}

#[derive(Clone, Copy, Debug)]
pub struct Outcome {
    pub iterations: usize,
    /// The norm of the final residual over that of the right-hand side.
    pub reduction: f64,
}

pub struct Gmres {
    context: Context,
    basis: Basis,
    /// The extra number of each vector of the basis.
    extras: Vec<f64>,
    /// The last serves all the iterations that are not kept.
    directions: Vec<Bordered>,
    /// The columns of the Hessenberg matrix, as the rotations leave them.
    hessenberg: Vec<Vec<f64>>,
    projection: Vec<f64>,
    rotations: Vec<(f64, f64)>,
    /// This rank's dot products.
    local: Vec<f64>,
}

impl Gmres {
    /// Has room for `most` iterations. Vectors are cut for the threads at `starts`, and directions
    /// have `with_ghosts` numbers. Collective.
    pub fn new(context: &Context, starts: Vec<u32>, with_ghosts: usize, most: usize) -> Self {
        let [bytes] = context.comm.max([(with_ghosts * size_of::<f32>()) as f64]);
        let fitting = (KEPT_BYTES / bytes) as usize;
        let kept = if fitting < FEWEST_KEPT {
            0
        } else {
            most.min(fitting)
        };
        let direction = |_| Bordered {
            values: vec![0.0; with_ghosts],
            extra: 0.0,
        };
        Self {
            context: context.clone(),
            basis: Basis::new(context, starts, most),
            extras: vec![0.0; most],
            directions: (0..=kept).map(direction).collect(),
            hessenberg: (0..most).map(|column| vec![0.0; column + 2]).collect(),
            projection: vec![0.0; most + 1],
            rotations: vec![(1.0, 0.0); most],
            local: vec![0.0; most + 1],
        }
    }

    /// Replaces `x`, whose length is `norm`, by the solution for `x / norm`. Stops at a relative
    /// residual of `tolerance` or after `most` iterations. Collective.
    pub fn solve(
        &mut self,
        operator: &mut dyn Operator,
        x: &mut Bordered,
        mut norm: f64,
        tolerance: f64,
        most: usize,
    ) -> Outcome {
        self.projection.fill(0.0);
        self.projection[0] = 1.0;
        let (mut size, kept) = (0, self.directions.len() - 1);
        while size < most.min(self.extras.len()) && self.projection[size].abs() > tolerance {
            let timer = self.context.phases.start(Phase::Orthogonalisation);
            self.basis.store(&mut x.values, norm.recip() as f32, size);
            x.extra /= norm;
            self.extras[size] = x.extra;
            drop(timer);
            let direction = &mut self.directions[size.min(kept)];
            operator.precondition(x, direction);
            operator.multiply(direction, x);
            norm = self.orthogonalise(x, size + 1);
            self.rotate(size);
            size += 1;
        }
        let reduction = self.projection[size].abs();
        self.substitute_back(size);
        let is_solved = self.projection[..size]
            .iter()
            .all(|weight| weight.is_finite());
        self.combine(operator, x, size);
        Outcome {
            iterations: size,
            reduction: if is_solved { reduction } else { f64::NAN },
        }
    }

    /// Keeps no direction. That saves two thirds of the memory, for one more preconditioning a solve.
    pub fn make_lean(&mut self) {
        self.directions.truncate(1);
    }

    /// From now on the basis has 32 bits a number, and every direction is kept. A solution whose terms
    /// cancel needs that, and it takes up to four times the memory.
    pub fn make_precise(&mut self) {
        self.basis.keep_remainders();
        let length = self.directions[0].values.len();
        self.directions
            .resize_with(self.extras.len() + 1, || Bordered {
                values: vec![0.0; length],
                extra: 0.0,
            });
    }

    /// The solution of the last solve, which took so many `iterations`, summed in double precision.
    /// Its terms may cancel to the last digits of single precision.
    pub fn solution(&self, iterations: usize, x: &mut [f64]) {
        (self.context.threads).in_blocks(x, self.basis.starts(), |x, block| {
            x.fill(0.0);
            for (direction, &weight) in self.directions.iter().zip(&self.projection[..iterations]) {
                let terms = x.iter_mut().zip(&direction.values[block.clone()]);
                terms.for_each(|(x, &z)| *x += weight * f64::from(z));
            }
        });
    }

    /// Frees the basis and the directions until the next solve.
    pub fn discard_basis(&mut self) {
        (self.directions.iter_mut()).for_each(|direction| discard(&mut direction.values));
        self.basis.discard();
    }

    /// Turns the projection into the weights of the first `size` directions.
    fn substitute_back(&mut self, size: usize) {
        for (k, column) in self.hessenberg[..size].iter().enumerate().rev() {
            self.projection[k] /= column[k];
            for row in 0..k {
                self.projection[row] -= self.projection[k] * column[row];
            }
        }
    }

    /// Sets `x` to the solution.
    fn combine(&mut self, operator: &mut dyn Operator, x: &mut Bordered, size: usize) {
        let (weights, kept) = (&mut self.projection[..size], self.directions.len() - 1);
        if size > kept + 1 {
            x.values.fill(0.0);
            self.basis.subtract(&mut x.values, kept, &weights[kept..]);
            x.extra = (kept..size).map(|k| -weights[k] * self.extras[k]).sum();
            operator.precondition(x, &mut self.directions[kept]);
            weights[kept] = -1.0;
        }
        let terms = || self.directions.iter().zip(&*weights);
        self.context
            .threads
            .in_blocks(&mut x.values, self.basis.starts(), |x, block| {
                x.fill(0.0);
                for (direction, &weight) in terms() {
                    (x.iter_mut().zip(&direction.values[block.clone()]))
                        .for_each(|(x, z)| *x += weight as f32 * z);
                }
            });
        x.extra = terms()
            .map(|(direction, weight)| weight * direction.extra)
            .sum();
    }

    /// Takes the first `count` vectors out of `x`, fills a column of the Hessenberg matrix, and
    /// returns the length of what is left. The extra number comes as this rank's part.
    fn orthogonalise(&mut self, x: &mut Bordered, count: usize) -> f64 {
        let _timer = self.context.phases.start(Phase::Orthogonalisation);
        let (comm, column) = (&self.context.comm, &mut self.hessenberg[count - 1]);
        self.basis.project(&mut x.values, &mut self.local[..count]);
        self.local[count] = x.extra;
        comm.sum_into(&self.local[..=count], column);
        let whole = column[count];
        x.extra = whole;
        for (product, known) in column[..count].iter_mut().zip(&self.extras) {
            *product += whole * known;
            x.extra -= *product * known;
        }
        let square = self.basis.subtract(&mut x.values, 0, &column[..count]);
        column[count] = (comm.sum([square])[0] + x.extra * x.extra).sqrt();
        column[count]
    }

    /// Keeps the least-squares problem triangular, by Givens rotations.
    fn rotate(&mut self, last: usize) {
        let column = &mut self.hessenberg[last];
        let turn = |(cos, sin): (f64, f64), a: f64, b: f64| (cos * a + sin * b, cos * b - sin * a);
        for k in 0..last {
            (column[k], column[k + 1]) = turn(self.rotations[k], column[k], column[k + 1]);
        }
        let radius = column[last].hypot(column[last + 1]);
        self.rotations[last] = (column[last] / radius, column[last + 1] / radius);
        (column[last], column[last + 1]) = (radius, 0.0);
        (self.projection[last], self.projection[last + 1]) =
            turn(self.rotations[last], self.projection[last], 0.0);
    }
}
