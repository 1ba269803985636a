//! Transposes the derivative of any kernel that is written for [`Real`](crate::number::Real).
//!
//! Such a kernel has no branch on its numbers, so one run on symbols lists all that it does. That
//! run is on dual numbers, whose tangents are linear in the inputs' tangents. Reading their part of
//! the list backwards gives the exact transpose of the forward derivative. The result is a
//! [`Program`] without dead or repeated operations, which a [`Machine`] runs on many items at once.
//! Reading the values' part backwards gives the derivatives by a kernel's parameters, such as its geometry.

mod each;
mod machine;
mod program;
mod recorder;
mod symbol;

pub use each::{Drain, Feed};
pub use machine::{BATCH, Machine};
pub use program::Program;
pub use recorder::{Recorder, Traced};
pub use symbol::Symbol;

#[cfg(test)]
mod tests {
    use super::*;
    use crate::number::{Dual, InstructionSet, Precision, Real, exponential};

    fn kernel<T: Real>([a, b, c, d]: [T; 4], weight: T::Value) -> [T; 4] {
        let ratio = (a - b.times(2.0)).abs() / c.square().plus(1.0).sqrt();
        let switched = ratio.max(-d).scale(weight) - exponential(a * d);
        [switched, -ratio.mul_add(b, c), T::one(), d]
    }

    fn check<T: Precision>(set: InstructionSet, tolerance: f64) {
        let program = Program::transposing(&|recorder| {
            let x = recorder.variable::<[Symbol; 4], _>();
            let [weight] = recorder.constant();
            recorder.result(&kernel::<Traced>(x, weight));
        });
        let (count, mut random) = (BATCH - 3, fastrand::Rng::with_seed(5));
        let mut noise = |n| Vec::from_iter((0..n * count).map(|_| T::of(2.0 * random.f64() - 1.0)));
        let (inputs, mut sums) = ([noise(4), noise(1), noise(4)], vec![T::zero(); 4 * count]);
        let (mut machine, items) = (
            Machine::<T>::new(&program, set),
            Vec::from_iter(0..count as u32),
        );
        for (port, records) in inputs.iter().enumerate() {
            machine.load(port, records, &items);
        }
        machine.run();
        machine.add(0, &mut sums, &items);

        for (at, &sum) in sums.iter().enumerate() {
            let (item, moved) = (at / 4, at % 4);
            let x = std::array::from_fn(|k| Dual {
                value: inputs[0][4 * item + k].into(),
                tangent: f64::from(k == moved),
            });
            let slopes = kernel::<Dual<f64>>(x, inputs[1][item].into());
            let term = |k: usize| slopes[k].tangent * inputs[2][4 * item + k].into();
            assert!(((0..4).map(term).sum::<f64>() - sum.into()).abs() < tolerance);
        }
    }

    #[test]
    fn operations_are_counted_once() {
        let product = |recorder: &mut Recorder| {
            let [a, b, c]: [Traced; 3] = recorder.variable::<[Symbol; 3], _>();
            recorder.result(&[a * b + c, -(a * b + c)]);
        };
        // The derivative is a' b + a b' + c'.
        assert_eq!(Program::evaluating(&product).operations(), 2);
        assert_eq!(Program::differentiating(&product).operations(), 4);
    }

    #[test]
    fn a_program_is_the_transpose_of_the_dual_numbers_derivative() {
        for set in InstructionSet::available() {
            check::<f32>(set, 1e-4);
            check::<f64>(set, 1e-13);
        }
    }
}
