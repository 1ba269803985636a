//! Measures the most arithmetic that one core can do.

use std::hint::black_box;
use std::marker::PhantomData;
use std::time::Instant;

use super::{InstructionSet, Isa, Kernel, Lanes, Precision, Real};

/// So many independent sums keep the processor's pipelines full, and fit in its registers.
const CHAINS: usize = 12;
const TURNS: usize = 1 << 20;

struct MultiplyAdd<'a, T>(&'a mut usize, PhantomData<T>);

impl<T: Precision> Kernel for MultiplyAdd<'_, T> {
    #[inline(always)]
    fn run<S: Isa>(self) {
        let [factor, term] = black_box([T::Lanes::<S>::of(0.5); 2]);
        let mut sums = black_box([term; CHAINS]);
        for _ in 0..TURNS {
            for sum in &mut sums {
                *sum = sum.mul_add(factor, term);
            }
        }
        black_box(sums);
        *self.0 = 2 * CHAINS * TURNS * T::Lanes::<S>::WIDTH;
    }
}

/// Floating-point operations a second in the precision `T`, from multiply-adds in registers.
pub fn arithmetic_peak<T: Precision>(set: InstructionSet) -> f64 {
    let (start, mut operations) = (Instant::now(), 0);
    MultiplyAdd::<T>(&mut operations, PhantomData).dispatch(set);
    operations as f64 / start.elapsed().as_secs_f64()
}
