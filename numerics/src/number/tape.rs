//! The linearisation of scalar code that may branch and loop: each operation is noted with its slopes.
//!
//! One recording then gives any number of products with the Jacobian, and with its transpose.

use std::cell::RefCell;
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub, SubAssign};

use bytemuck::{Pod, Zeroable};

use super::Real;

/// A number and its place on the tape. Constants share the first place.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub struct Taped {
    value: f64,
    place: u64,
}

/// The places of an operation's operands, and its slopes by them.
type Operation = ([u32; 2], [f64; 2]);

thread_local! {
    /// `Real`'s operators have no other way to their tape. It is empty between recordings.
    static OPERATIONS: RefCell<Vec<Operation>> = RefCell::default();
}

impl Taped {
    fn after(value: f64, operands: [Self; 2], slopes: [f64; 2]) -> Self {
        let places = operands.map(|operand| operand.place as u32);
        if places == [0; 2] {
            return Self::of(value);
        }
        OPERATIONS.with_borrow_mut(|operations| {
            operations.push((places, slopes));
            Self {
                value,
                place: operations.len() as u64 - 1,
            }
        })
    }
}

pub struct Tape {
    /// The constants' place, the inputs, and then the operations in their order.
    operations: Vec<Operation>,
    inputs: usize,
    outputs: Vec<u32>,
}

impl Tape {
    pub fn record(inputs: &[f64], function: impl FnOnce(&[Taped]) -> Vec<Taped>) -> Self {
        OPERATIONS.set(vec![Operation::default(); 1 + inputs.len()]);
        let taped = (inputs.iter().zip(1..)).map(|(&value, place)| Taped { value, place });
        let outputs = function(&taped.collect::<Vec<_>>());
        Self {
            operations: OPERATIONS.take(),
            inputs: inputs.len(),
            outputs: outputs.iter().map(|output| output.place as u32).collect(),
        }
    }

    /// The outputs' changes for these `changes` of the inputs.
    pub fn forward(&self, changes: &[f64]) -> Vec<f64> {
        let mut all = Vec::with_capacity(self.operations.len());
        all.push(0.0);
        all.extend_from_slice(changes);
        for &([a, b], slopes) in &self.operations[1 + self.inputs..] {
            all.push(slopes[0] * all[a as usize] + slopes[1] * all[b as usize]);
        }
        self.outputs
            .iter()
            .map(|&place| all[place as usize])
            .collect()
    }

    /// The derivatives, by the inputs, of the outputs' sum with these `weights`.
    pub fn reverse(&self, weights: &[f64]) -> Vec<f64> {
        let mut all = vec![0.0; self.operations.len()];
        (self.outputs.iter().zip(weights))
            .for_each(|(&place, weight)| all[place as usize] += weight);
        for (place, &(operands, slopes)) in self
            .operations
            .iter()
            .enumerate()
            .skip(1 + self.inputs)
            .rev()
        {
            (0..2).for_each(|k| all[operands[k] as usize] += slopes[k] * all[place]);
        }
        all[1..=self.inputs].to_vec()
    }
}

macro_rules! operator {
    ($trait:ident, $method:ident, $operator:tt, |$a:pat_param, $b:pat_param| $slopes:expr) => {
        impl $trait for Taped {
            type Output = Self;
            fn $method(self, other: Self) -> Self {
                let ($a, $b) = (self.value, other.value);
                Self::after(self.value $operator other.value, [self, other], $slopes)
            }
        }
    };
}
operator!(Add, add, +, |_, _| [1.0, 1.0]);
operator!(Sub, sub, -, |_, _| [1.0, -1.0]);
operator!(Mul, mul, *, |a, b| [b, a]);
operator!(Div, div, /, |a, b| [1.0 / b, -a / (b * b)]);

impl Neg for Taped {
    type Output = Self;
    fn neg(self) -> Self {
        self.scale(-1.0)
    }
}

impl AddAssign for Taped {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl SubAssign for Taped {
    fn sub_assign(&mut self, other: Self) {
        *self = *self - other;
    }
}

impl Real for Taped {
    type Value = f64;

    fn of(value: f64) -> Self {
        Self { value, place: 0 }
    }

    fn value(self) -> f64 {
        self.value
    }

    fn chain(self, value: f64, slope: f64) -> Self {
        Self::after(value, [self, Self::zero()], [slope, 0.0])
    }

    fn mul_add(self, a: Self, b: Self) -> Self {
        self * a + b
    }

    fn scale_add(self, a: f64, b: Self) -> Self {
        Self::after(self.value * a + b.value, [self, b], [a, 1.0])
    }

    fn scale(self, factor: f64) -> Self {
        self.chain(self.value * factor, factor)
    }

    fn sqrt(self) -> Self {
        self.chain(self.value.sqrt(), 0.5 / self.value.sqrt())
    }

    fn if_below(self, bound: Self, then: Self, otherwise: Self) -> Self {
        if self.value < bound.value {
            then
        } else {
            otherwise
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_products_have_the_jacobian_of_calculus() {
        let tape = Tape::record(&[4.0, 2.0], |x| {
            vec![
                x[0].sqrt() * x[1] - Taped::one(),
                x[0] / x[1],
                Taped::of(7.0),
            ]
        });
        assert_eq!(tape.forward(&[1.0, 10.0]), [20.5, -9.5, 0.0]);
        assert_eq!(tape.reverse(&[1.0, 10.0, 100.0]), [5.5, -8.0]);
    }
}
