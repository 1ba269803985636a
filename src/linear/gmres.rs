//! Right-preconditioned GMRES (Saad and Schultz), in single precision and with classical
//! Gram-Schmidt, which needs two global reductions an iteration.
//!
//! A vector has a border: one more number, which every rank knows.

use edgewind_partition::World;
use nalgebra::{DMatrix, DVector};

use super::Basis;
use crate::number::InstructionSet;
use crate::phases::Phase;
use crate::threads::in_blocks;

/// The first preconditioned directions are kept, in this much memory on a rank. A longer solve
/// applies the preconditioner once more, to the sum of its other vectors.
const KEPT_BYTES: f64 = 48e6;

/// Both maps are linear.
pub trait Operator {
    /// Sets `direction` to an approximate solution for `rhs`, and returns its border.
    fn precondition(&mut self, rhs: &[f32], border: f64, direction: &mut [f32]) -> f64;
    /// Sets `image` to the matrix times `direction`, and returns this rank's part of its border.
    fn multiply(&mut self, direction: &mut [f32], border: f64, image: &mut [f32]) -> f64;
}

#[derive(Clone, Copy, Debug)]
pub struct Outcome {
    pub iterations: usize,
    /// The norm of the final residual over that of the right-hand side.
    pub reduction: f64,
}

pub struct Gmres {
    basis: Basis,
    borders: Vec<f64>,
    /// Each with its border. The last serves all the iterations that are not kept.
    directions: Vec<(Vec<f32>, f64)>,
    hessenberg: DMatrix<f64>,
    projection: DVector<f64>,
    rotations: Vec<(f64, f64)>,
    /// This rank's dot products, and their sums over all ranks.
    local: Vec<f64>,
    global: Vec<f64>,
}

impl Gmres {
    /// Vectors are cut for the threads at `starts`. Directions have room for `with_ghosts`
    /// numbers. Collective.
    pub fn new(
        starts: Vec<u32>,
        with_ghosts: usize,
        most: usize,
        instructions: InstructionSet,
    ) -> Self {
        let [bytes] = World::get().max([(with_ghosts * size_of::<f32>()) as f64]);
        let kept = most.min((KEPT_BYTES / bytes) as usize);
        Self {
            basis: Basis::new(starts, most, instructions),
            borders: vec![0.0; most],
            directions: (0..=kept).map(|_| (vec![0.0; with_ghosts], 0.0)).collect(),
            hessenberg: DMatrix::zeros(most + 1, most),
            projection: DVector::zeros(most + 1),
            rotations: vec![(1.0, 0.0); most],
            local: vec![0.0; most + 1],
            global: vec![0.0; most + 1],
        }
    }

    /// Replaces `x` and its `border`, whose length is `norm`, by the solution for `x / norm`.
    /// Stops at a residual of `tolerance` or after `most` iterations.
    pub fn solve(
        &mut self,
        operator: &mut dyn Operator,
        (x, border): (&mut [f32], &mut f64),
        mut norm: f64,
        tolerance: f64,
        most: usize,
    ) -> Outcome {
        self.projection.fill(0.0);
        self.projection[0] = 1.0;
        let (mut size, kept) = (0, self.directions.len() - 1);
        while size < most.min(self.borders.len()) && self.projection[size].abs() > tolerance {
            let timer = Phase::Orthogonalisation.start();
            self.basis.store(x, norm.recip() as f32, size);
            self.borders[size] = *border / norm;
            drop(timer);
            let (direction, turn) = &mut self.directions[size.min(kept)];
            *turn = operator.precondition(x, self.borders[size], direction);
            *border = operator.multiply(direction, *turn, x);
            norm = self.orthogonalise(x, border, size + 1);
            self.rotate(size);
            size += 1;
        }
        let reduction = self.projection[size].abs();
        let triangle = self.hessenberg.view((0, 0), (size, size));
        let solved = triangle.solve_upper_triangular_mut(&mut self.projection.rows_mut(0, size));
        *border = self.combine(operator, x, size);
        Outcome {
            iterations: size,
            reduction: if solved { reduction } else { f64::NAN },
        }
    }

    /// Frees the basis until the next solve.
    pub fn discard_basis(&mut self) {
        self.basis.discard();
    }

    /// Sets `x` to the solution, and returns its border.
    fn combine(&mut self, operator: &mut dyn Operator, x: &mut [f32], size: usize) -> f64 {
        let (weights, kept) = (
            &self.projection.as_slice()[..size],
            self.directions.len() - 1,
        );
        if size > kept + 1 {
            x.fill(0.0);
            self.basis.subtract(x, kept, &weights[kept..]);
            let border: f64 = (kept..size).map(|k| -weights[k] * self.borders[k]).sum();
            let (direction, turn) = &mut self.directions[kept];
            *turn = operator.precondition(x, border, direction);
            self.projection[kept] = -1.0;
        }
        let terms = || {
            self.directions
                .iter()
                .zip(&self.projection.as_slice()[..size])
        };
        in_blocks(x, self.basis.starts(), |x, block| {
            x.fill(0.0);
            for ((direction, _), &weight) in terms() {
                (x.iter_mut().zip(&direction[block.clone()]))
                    .for_each(|(x, z)| *x += weight as f32 * z);
            }
        });
        terms().map(|((_, turn), weight)| weight * turn).sum()
    }

    /// Takes the first `count` vectors out of `x`, fills a column of the Hessenberg matrix, and
    /// returns the length of what is left. The `border` comes as this rank's part.
    fn orthogonalise(&mut self, x: &mut [f32], border: &mut f64, count: usize) -> f64 {
        let (world, _timer) = (World::get(), Phase::Orthogonalisation.start());
        self.basis.project(x, &mut self.local[..count]);
        self.local[count] = *border;
        world.sum_into(&self.local[..=count], &mut self.global[..=count]);
        let whole = self.global[count];
        *border = whole;
        for (product, known) in self.global[..count].iter_mut().zip(&self.borders) {
            *product += whole * known;
            *border -= *product * known;
        }
        let square = self.basis.subtract(x, 0, &self.global[..count]);
        self.global[count] = (world.sum([square])[0] + *border * *border).sqrt();
        let mut column = self.hessenberg.column_mut(count - 1);
        column
            .rows_mut(0, count + 1)
            .copy_from_slice(&self.global[..=count]);
        self.global[count]
    }

    /// Keeps the least-squares problem triangular, by Givens rotations.
    fn rotate(&mut self, last: usize) {
        let mut column = self.hessenberg.column_mut(last);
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
