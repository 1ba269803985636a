//! SIMD vectors as numbers, and the way from records in memory to records of lanes and back.

use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub, SubAssign};

use bytemuck::{Pod, Zeroable};
use pulp::Simd;

use super::isa::F32s;
use super::{Isa, Real, Scalar, parts, parts_mut};

pub const MAX_LANES: usize = 16;
/// The most numbers in a record that is loaded into lanes.
pub const MAX_RECORD: usize = 48;

/// The index of the record that each lane works on. Lanes past the width are ignored.
pub type Packet = [u32; MAX_LANES];

pub trait Lanes: Real<Value = Self> {
    type Scalar: Scalar;
    const WIDTH: usize = size_of::<Self>() / size_of::<Self::Scalar>();

    /// Loads one record of scalars into each lane of a record of lanes.
    fn gather<Stored: Pod, Loaded: Pod>(records: &[Stored], packet: &Packet) -> Loaded;

    /// Splits a record of lanes into one record of scalars for each lane.
    fn split<Loaded: Pod, Stored: Pod>(lanes: &Loaded, records: &mut [Stored; MAX_LANES]);

    /// The indices from `start` on. Those that would reach `end` repeat the last one.
    #[inline(always)]
    fn packet(start: usize, end: usize) -> Packet {
        let mut packet = [0; MAX_LANES];
        for (lane, index) in packet.iter_mut().enumerate() {
            *index = Ord::min(start + lane, end - 1) as u32;
        }
        packet
    }
}

/// A scalar, and the lanes that hold it.
pub trait Precision: Scalar {
    type Lanes<S: Isa>: Lanes<Scalar = Self>;
}

impl Precision for f32 {
    type Lanes<S: Isa> = Single<S>;
}

impl Precision for f64 {
    type Lanes<S: Isa> = Double<S>;
}

macro_rules! lanes {
    ($name:ident, $vector:ident, $scalar:ty, $splat:ident, $add:ident, $sub:ident, $mul:ident,
     $div:ident, $neg:ident, $mul_add:ident, $sqrt:ident, $less:ident, $select:ident) => {
        #[derive(Clone, Copy, Debug)]
        #[repr(transparent)]
        pub struct $name<S: Isa>(<S::Simd as Simd>::$vector);

        // SAFETY: a transparent wrapper of a type that is `Pod`.
        unsafe impl<S: Isa> Zeroable for $name<S> {}
        // SAFETY: as above.
        unsafe impl<S: Isa> Pod for $name<S> {}

        lanes!($name, Add, add, $add);
        lanes!($name, Sub, sub, $sub);
        lanes!($name, Mul, mul, $mul);
        lanes!($name, Div, div, $div);

        impl<S: Isa> Neg for $name<S> {
            type Output = Self;
            #[inline(always)]
            fn neg(self) -> Self {
                Self(S::TOKEN.$neg(self.0))
            }
        }

        impl<S: Isa> AddAssign for $name<S> {
            #[inline(always)]
            fn add_assign(&mut self, other: Self) {
                *self = *self + other;
            }
        }

        impl<S: Isa> SubAssign for $name<S> {
            #[inline(always)]
            fn sub_assign(&mut self, other: Self) {
                *self = *self - other;
            }
        }

        impl<S: Isa> Real for $name<S> {
            type Value = Self;

            #[inline(always)]
            fn of(constant: f64) -> Self {
                Self(S::TOKEN.$splat(constant as $scalar))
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
                if S::HAS_QUICK_MUL_ADD {
                    Self(S::TOKEN.$mul_add(self.0, a.0, b.0))
                } else {
                    self * a + b
                }
            }
            #[inline(always)]
            fn scale_add(self, a: Self, b: Self) -> Self {
                self.mul_add(a, b)
            }
            #[inline(always)]
            fn scale(self, factor: Self) -> Self {
                self * factor
            }
            #[inline(always)]
            fn sqrt(self) -> Self {
                Self(S::TOKEN.$sqrt(self.0))
            }
            #[inline(always)]
            fn if_below(self, bound: Self, then: Self, otherwise: Self) -> Self {
                Self(S::TOKEN.$select(S::TOKEN.$less(self.0, bound.0), then.0, otherwise.0))
            }
        }
    };
    ($name:ident, $trait:ident, $method:ident, $operation:ident) => {
        impl<S: Isa> $trait for $name<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(S::TOKEN.$operation(self.0, other.0))
            }
        }
    };
}

lanes! {
    Single, f32s, f32, splat_f32s, add_f32s, sub_f32s, mul_f32s, div_f32s, neg_f32s,
    mul_add_e_f32s, sqrt_f32s, less_than_f32s, select_f32s
}
lanes! {
    Double, f64s, f64, splat_f64s, add_f64s, sub_f64s, mul_f64s, div_f64s, neg_f64s,
    mul_add_e_f64s, sqrt_f64s, less_than_f64s, select_f64s
}

/// Records hold at least four numbers.
impl<S: Isa> Lanes for Single<S> {
    type Scalar = f32;

    #[inline(always)]
    fn gather<Stored: Pod, Loaded: Pod>(records: &[Stored], packet: &Packet) -> Loaded {
        const { assert!(size_of::<Loaded>() == size_of::<Stored>() * Self::WIDTH) };
        let mut last = 0;
        for &index in &packet[..Self::WIDTH] {
            last = Ord::max(last, index);
        }
        let mut rows = [parts(&records[last as usize]); MAX_LANES];
        for lane in 0..Self::WIDTH {
            // SAFETY: the greatest index was just checked.
            rows[lane] = parts(unsafe { records.get_unchecked(packet[lane] as usize) });
        }
        let mut loaded = Loaded::zeroed();
        let vectors = parts_mut::<F32s<S>, _>(&mut loaded);
        let count = size_of::<Stored>() / size_of::<f32>();
        // Spelt out, since the optimiser does not unroll a loop with so large a body. The last
        // quad overlaps the one before it.
        macro_rules! quads {
            ($($quad:literal)*) => {$(
                if const { 4 * $quad < size_of::<Stored>() / size_of::<f32>() } {
                    let at = Ord::min(4 * $quad, count - 4);
                    [vectors[at], vectors[at + 1], vectors[at + 2], vectors[at + 3]] =
                        S::interleave(&rows, at);
                }
            )*};
        }
        const { assert!(size_of::<Stored>() <= MAX_RECORD * size_of::<f32>()) };
        quads!(0 1 2 3 4 5 6 7 8 9 10 11);
        loaded
    }

    #[inline(always)]
    fn split<Loaded: Pod, Stored: Pod>(lanes: &Loaded, records: &mut [Stored; MAX_LANES]) {
        const { assert!(size_of::<Loaded>() == size_of::<Stored>() * Self::WIDTH) };
        let vectors = parts::<F32s<S>, _>(lanes);
        let whole = vectors.len() / 4 * 4;
        for quad in 0..whole / 4 {
            let at = 4 * quad;
            let quads = S::separate([
                vectors[at],
                vectors[at + 1],
                vectors[at + 2],
                vectors[at + 3],
            ]);
            for lane in 0..Self::WIDTH {
                parts_mut(&mut records[lane])[at..at + 4].copy_from_slice(&quads[lane]);
            }
        }
        for (at, vector) in vectors.iter().enumerate().skip(whole) {
            for (lane, &number) in parts::<f32, _>(vector).iter().enumerate() {
                parts_mut(&mut records[lane])[at] = number;
            }
        }
    }
}

impl<S: Isa> Lanes for Double<S> {
    type Scalar = f64;

    #[inline(always)]
    fn gather<Stored: Pod, Loaded: Pod>(records: &[Stored], packet: &Packet) -> Loaded {
        const { assert!(size_of::<Loaded>() == size_of::<Stored>() * Self::WIDTH) };
        let mut loaded = Loaded::zeroed();
        for lane in 0..Self::WIDTH {
            let record = parts::<f64, _>(&records[packet[lane] as usize]);
            for (at, &number) in record.iter().enumerate() {
                parts_mut(&mut loaded)[at * Self::WIDTH + lane] = number;
            }
        }
        loaded
    }

    #[inline(always)]
    fn split<Loaded: Pod, Stored: Pod>(lanes: &Loaded, records: &mut [Stored; MAX_LANES]) {
        const { assert!(size_of::<Loaded>() == size_of::<Stored>() * Self::WIDTH) };
        for (lane, record) in records[..Self::WIDTH].iter_mut().enumerate() {
            for (at, number) in parts_mut::<f64, _>(record).iter_mut().enumerate() {
                *number = parts(lanes)[at * Self::WIDTH + lane];
            }
        }
    }
}
