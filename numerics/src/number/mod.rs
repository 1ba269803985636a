//! The number types that the physics is generic over: scalars, SIMD lanes and dual numbers.
//!
//! Everything that a kernel calls is `#[inline(always)]` and uses plain loops, since only code
//! inlined into [`Kernel::dispatch`] is compiled for the instruction set that it picks.

mod column;
mod dual;
mod flush;
mod functions;
mod isa;
mod lanes;
mod peak;
mod record;
mod tape;

use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub, SubAssign};

use bytemuck::Pod;

pub use column::{Column, Halves};
pub use dual::Dual;
pub use flush::FlushSubnormals;
pub use functions::{
    add_outer, add_scaled, cross, difference, dot, dot_constant, exponential, inverse_sixth_root,
    logarithm, norm, outer, padded, polynomial, power, solve_definite, solve_tridiagonal, tanh,
};
pub(crate) use isa::F32s;
pub use isa::{InstructionSet, Isa, Kernel, prefetch, prefetch_run};
pub use lanes::{Double, Lanes, MAX_LANES, MAX_RECORD, Packet, Precision, Single};
pub use peak::arithmetic_peak;
pub use record::{convert, converted, parts, parts_mut};
pub use tape::{Tape, Taped};

/// A real number, or several side by side.
pub trait Real:
    Pod
    + Send
    + Sync
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
    + AddAssign
    + SubAssign
{
    /// The same number without its derivative. Geometry has this type.
    type Value: Real<Value = Self::Value>;

    fn of(constant: f64) -> Self;
    fn value(self) -> Self::Value;
    /// A function of `self`, given its value and its slope.
    fn chain(self, value: Self::Value, slope: Self::Value) -> Self;
    /// `self * a + b`.
    fn mul_add(self, a: Self, b: Self) -> Self;
    /// `self * a + b`, where `a` has no derivative.
    fn scale_add(self, a: Self::Value, b: Self) -> Self;
    fn scale(self, factor: Self::Value) -> Self;
    fn sqrt(self) -> Self;
    /// `if self < bound { then } else { otherwise }`, lane by lane.
    fn if_below(self, bound: Self, then: Self, otherwise: Self) -> Self;

    #[inline(always)]
    fn zero() -> Self {
        Self::zeroed()
    }

    #[inline(always)]
    fn one() -> Self {
        Self::of(1.0)
    }

    #[inline(always)]
    fn times(self, constant: f64) -> Self {
        self.scale(Self::Value::of(constant))
    }

    #[inline(always)]
    fn plus(self, constant: f64) -> Self {
        self.chain(
            self.value() + Self::Value::of(constant),
            Self::Value::of(1.0),
        )
    }

    #[inline(always)]
    fn recip(self) -> Self {
        let inverse = Self::Value::of(1.0) / self.value();
        self.chain(inverse, -(inverse * inverse))
    }

    #[inline(always)]
    fn square(self) -> Self {
        let value = self.value();
        self.chain(value * value, value + value)
    }

    #[inline(always)]
    fn abs(self) -> Self {
        self.if_below(Self::zero(), -self, self)
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        self.if_below(other, other, self)
    }

    #[inline(always)]
    fn min(self, other: Self) -> Self {
        other.if_below(self, other, self)
    }

    /// Held between two constants.
    #[inline(always)]
    fn clamped(self, least: f64, most: f64) -> Self {
        self.max(Self::of(least)).min(Self::of(most))
    }
}

/// The standard library's functions, for code in double precision that does not run in lanes.
pub trait Elementary: Real<Value = f64> {
    fn ln(self) -> Self {
        self.chain(self.value().ln(), self.value().recip())
    }

    fn exp(self) -> Self {
        let value = self.value().exp();
        self.chain(value, value)
    }

    fn powf(self, exponent: f64) -> Self {
        let value = self.value().powf(exponent);
        self.chain(value, exponent * value / self.value())
    }
}

impl<T: Real<Value = f64>> Elementary for T {}

/// `f32` or `f64`.
pub trait Scalar: Real<Value = Self> + Into<f64> {}

macro_rules! scalar {
    ($type:ty) => {
        impl Scalar for $type {}

        impl Real for $type {
            type Value = Self;

            #[inline(always)]
            fn of(constant: f64) -> Self {
                constant as $type
            }
            #[inline(always)]
            fn value(self) -> Self {
                self
            }
            #[inline(always)]
            fn chain(self, value: Self, _: Self) -> Self {
                value
            }
            #[inline(always)]
            fn mul_add(self, a: Self, b: Self) -> Self {
                self * a + b
            }
            #[inline(always)]
            fn scale_add(self, a: Self, b: Self) -> Self {
                self * a + b
            }
            #[inline(always)]
            fn scale(self, factor: Self) -> Self {
                self * factor
            }
            #[inline(always)]
            fn sqrt(self) -> Self {
                self.sqrt()
            }
            #[inline(always)]
            fn if_below(self, bound: Self, then: Self, otherwise: Self) -> Self {
                if self < bound { then } else { otherwise }
            }
        }
    };
}

scalar!(f32);
scalar!(f64);
