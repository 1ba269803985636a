//! The small dense blocks of the preconditioner.

use crate::number::{Column, Halves, parts, parts_mut};
use crate::record;

record! {
    pub struct Block<T, const F: usize, const K: usize> {
        pub columns: [[T; F]; F],
        pub uncoupled: [T; K],
    }
}

record! {
    pub struct Vector<T, const F: usize, const K: usize> {
        pub coupled: [T; F],
        pub uncoupled: [T; K],
    }
}

/// A [`Vector`] in registers.
#[derive(Clone, Copy)]
pub struct Loaded<const F: usize, const K: usize, C = Halves> {
    pub(super) coupled: C,
    pub(super) uncoupled: [f32; K],
}

/// A [`Block`] in registers.
#[derive(Clone, Copy)]
pub struct LoadedBlock<const F: usize, const K: usize, C = Halves> {
    pub(super) columns: [C; F],
    pub(super) uncoupled: [f32; K],
}

impl<const F: usize, const K: usize, C: Column> Loaded<F, K, C> {
    #[inline(always)]
    pub fn zero() -> Self {
        Self {
            coupled: C::splat(0.0),
            uncoupled: [0.0; K],
        }
    }

    #[inline(always)]
    pub fn store(self, vector: &mut Vector<f32, F, K>) {
        self.coupled.store(&mut vector.coupled);
        vector.uncoupled = self.uncoupled;
    }
}

macro_rules! operator {
    ($trait:ident, $method:ident, $operator:tt) => {
        impl<const F: usize, const K: usize, C: Column> std::ops::$trait for Loaded<F, K, C> {
            type Output = Self;
            #[inline(always)]
            fn $method(mut self, other: Self) -> Self {
                self.coupled = self.coupled.$method(other.coupled);
                for k in 0..K {
                    self.uncoupled[k] $operator other.uncoupled[k];
                }
                self
            }
        }
    };
}
operator!(Add, add, +=);
operator!(Sub, sub, -=);

impl<const F: usize, const K: usize> Vector<f32, F, K> {
    #[inline(always)]
    pub fn load<C: Column>(&self) -> Loaded<F, K, C> {
        const { assert!(F == 4 || F == 5) };
        // In the pieces that it was stored in, perhaps just now: a load across two stores stalls.
        Loaded {
            coupled: C::load::<F>(&self.coupled),
            uncoupled: self.uncoupled,
        }
    }
}

impl<const F: usize, const K: usize> Block<f32, F, K> {
    #[inline(always)]
    pub fn load<C: Column>(&self) -> LoadedBlock<F, K, C> {
        let mut columns = [C::splat(0.0); F];
        for k in 0..F {
            columns[k] = C::load::<F>(&parts(self)[k * F..]);
        }
        LoadedBlock {
            columns,
            uncoupled: self.uncoupled,
        }
    }

    pub fn transpose(&mut self) {
        self.columns = std::array::from_fn(|row| self.columns.map(|column| column[row]));
    }

    /// `self += factor * other`.
    #[inline(always)]
    pub fn add(&mut self, factor: f32, other: &Self) {
        let other: Self = *other;
        for (k, part) in parts_mut::<f32, _>(self).iter_mut().enumerate() {
            *part += factor * parts::<f32, _>(&other)[k];
        }
    }
}

impl<const F: usize, const K: usize, C: Column> LoadedBlock<F, K, C> {
    #[inline(always)]
    pub fn store(&self, block: &mut Block<f32, F, K>) {
        for k in 0..F {
            self.columns[k].store(&mut block.columns[k]);
        }
        block.uncoupled = self.uncoupled;
    }

    /// Adds the product with `x` to `sum`. Two chains halve the wait along a line.
    #[inline(always)]
    fn times_column(&self, x: C, sum: C) -> C {
        let mut factors = [x; F];
        for k in 0..F {
            factors[k] = x.spread::<F>(k);
        }
        let mut chains = [sum, self.columns[1].mul(factors[1])];
        chains[0] = self.columns[0].mul_add(factors[0], chains[0]);
        for k in 2..F {
            let chain = usize::from(k > 2);
            chains[chain] = self.columns[k].mul_add(factors[k], chains[chain]);
        }
        chains[0].add(chains[1])
    }

    /// `self * x + sum`.
    #[inline(always)]
    pub fn apply(&self, x: Loaded<F, K, C>, mut sum: Loaded<F, K, C>) -> Loaded<F, K, C> {
        sum.coupled = self.times_column(x.coupled, sum.coupled);
        for k in 0..K {
            sum.uncoupled[k] += self.uncoupled[k] * x.uncoupled[k];
        }
        sum
    }

    /// `self * other + sum`.
    #[inline(always)]
    pub fn product(&self, other: &Self, mut sum: Self) -> Self {
        for k in 0..F {
            sum.columns[k] = self.times_column(other.columns[k], sum.columns[k]);
        }
        for k in 0..K {
            sum.uncoupled[k] += self.uncoupled[k] * other.uncoupled[k];
        }
        sum
    }

    #[inline(always)]
    pub fn negated(mut self) -> Self {
        for k in 0..F {
            self.columns[k] = C::splat(0.0).sub(self.columns[k]);
        }
        for k in 0..K {
            self.uncoupled[k] = -self.uncoupled[k];
        }
        self
    }

    /// Gauss-Jordan elimination by columns. Upwinding makes the diagonal safe to pivot on.
    #[inline(always)]
    pub fn inverse(&self) -> Self {
        let (mut left, mut inverse) = (self.columns, *self);
        for k in 0..F {
            let mut unit = [0.0; 8];
            unit[k] = 1.0;
            inverse.columns[k] = C::load::<F>(&unit);
        }
        let right = &mut inverse.columns;
        for pivot in 0..F {
            let scale = C::splat(1.0 / left[pivot].spread::<F>(pivot).first());
            (left[pivot], right[pivot]) = (left[pivot].mul(scale), right[pivot].mul(scale));
            for k in 0..F {
                if k != pivot {
                    let factor = C::splat(0.0).sub(left[k].spread::<F>(pivot));
                    left[k] = left[pivot].mul_add(factor, left[k]);
                    right[k] = right[pivot].mul_add(factor, right[k]);
                }
            }
        }
        for k in 0..K {
            inverse.uncoupled[k] = 1.0 / self.uncoupled[k];
        }
        inverse
    }
}
