//! SIMD vectors as numbers, and the way from records in memory to records of lanes and back.

use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub, SubAssign};

use bytemuck::{Pod, Zeroable};
use pulp::Simd;

use super::isa::call;
use super::{Isa, Kernel, Real, Scalar, parts, parts_mut};

pub const MAX_LANES: usize = 16;
/// The most numbers in a record that is loaded into lanes.
pub const MAX_RECORD: usize = 48;

/// The index of the record that each lane works on. Lanes past the width are ignored.
pub type Packet = [u32; MAX_LANES];

pub trait Lanes: Real<Value = Self> {
    type Scalar: Scalar;
    const WIDTH: usize = size_of::<Self>() / size_of::<Self::Scalar>();

    /// Loads one record of scalars into each lane of a record of lanes. It has at least four numbers.
    #[inline(always)]
    fn gather<Stored: Pod, Loaded: Pod>(records: &[Stored], packet: &Packet) -> Loaded {
        const { assert!(size_of::<Loaded>() == size_of::<Stored>() * Self::WIDTH) };
        let mut loaded = Loaded::zeroed();
        Self::gather_into::<Stored, 1>(records, packet, parts_mut(&mut loaded));
        loaded
    }

    /// The same into every so many `vectors`.
    fn gather_into<Stored: Pod, const STRIDE: usize>(
        records: &[Stored],
        packet: &Packet,
        vectors: &mut [Self],
    );

    /// The same as a function of its own, which is quicker for large records that are needed whole.
    fn fetch<Stored: Pod, const STRIDE: usize>(
        records: &[Stored],
        packet: &Packet,
        vectors: &mut [Self],
    );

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
        #[repr(C)]
        pub struct $name<S: Isa>(<S::Simd as Simd>::$vector, [S::Aligned; 0]);

        impl<S: Isa> $name<S> {
            #[inline(always)]
            fn new(vector: <S::Simd as Simd>::$vector) -> Self {
                const { assert!(size_of::<Self>() == size_of::<<S::Simd as Simd>::$vector>()) };
                Self(vector, [])
            }
        }

        // SAFETY: it holds a type that is `Pod`, and no padding.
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
                Self::new(S::TOKEN.$neg(self.0))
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
                Self::new(S::TOKEN.$splat(constant as $scalar))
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
                    Self::new(S::TOKEN.$mul_add(self.0, a.0, b.0))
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
                Self::new(S::TOKEN.$sqrt(self.0))
            }
            #[inline(always)]
            fn if_below(self, bound: Self, then: Self, otherwise: Self) -> Self {
                Self::new(S::TOKEN.$select(S::TOKEN.$less(self.0, bound.0), then.0, otherwise.0))
            }
        }
    };
    ($name:ident, $trait:ident, $method:ident, $operation:ident) => {
        impl<S: Isa> $trait for $name<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self::new(S::TOKEN.$operation(self.0, other.0))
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

/// The numbers of each lane's record.
#[inline(always)]
fn rows<'a, L: Lanes, Stored: Pod>(
    records: &'a [Stored],
    packet: &Packet,
) -> [&'a [L::Scalar]; MAX_LANES] {
    const { assert!(size_of::<Stored>() >= 4 * size_of::<L::Scalar>()) };
    let (count, mut is_outside) = (u32::try_from(records.len()).unwrap_or(u32::MAX), false);
    for &index in &packet[..L::WIDTH] {
        is_outside |= index >= count;
    }
    assert!(!is_outside, "a packet's index is out of range");
    // SAFETY, here and below: the indices were just checked.
    let mut rows = [parts(unsafe { records.get_unchecked(packet[0] as usize) }); MAX_LANES];
    for lane in 1..L::WIDTH {
        rows[lane] = parts(unsafe { records.get_unchecked(packet[lane] as usize) });
    }
    rows
}

/// Puts four vectors in their places, from number `at` on.
macro_rules! place {
    ($vectors:ident, $stride:ident, $at:expr, $four:expr) => {
        let four = $four;
        for k in 0..4 {
            $vectors[$stride * ($at + k)] = Self::new(four[k]);
        }
    };
}

struct Fetch<'a, L, Stored, const STRIDE: usize>(&'a [Stored], &'a Packet, &'a mut [L]);

impl<L: Lanes, Stored: Pod, const STRIDE: usize> Kernel for Fetch<'_, L, Stored, STRIDE> {
    #[inline(always)]
    fn run<S: Isa>(self) {
        L::gather_into::<Stored, STRIDE>(self.0, self.1, self.2);
    }
}

macro_rules! fetch {
    () => {
        #[inline(always)]
        fn fetch<Stored: Pod, const STRIDE: usize>(
            records: &[Stored],
            packet: &Packet,
            vectors: &mut [Self],
        ) {
            call::<S>(Fetch::<Self, Stored, STRIDE>(records, packet, vectors));
        }
    };
}

impl<S: Isa> Lanes for Single<S> {
    type Scalar = f32;

    #[inline(always)]
    fn gather_into<Stored: Pod, const STRIDE: usize>(
        records: &[Stored],
        packet: &Packet,
        vectors: &mut [Self],
    ) {
        let (rows, count) = (
            rows::<Self, _>(records, packet),
            size_of::<Stored>() / size_of::<f32>(),
        );
        let vectors = &mut vectors[..STRIDE * (count - 1) + 1];
        // Spelt out, since the optimiser does not unroll a loop with so large a body. The last
        // numbers overlap those before them.
        macro_rules! eights {
            ($($at:literal)*) => {$(
                if const { $at + 4 < size_of::<Stored>() / size_of::<f32>() } {
                    let at = Ord::min($at, count.saturating_sub(8));
                    let [low, high] = match count >= 8 {
                        true => S::interleave_eight(&rows, at),
                        false => [S::interleave(&rows, 0), S::interleave(&rows, count - 4)],
                    };
                    place!(vectors, STRIDE, at, low);
                    place!(vectors, STRIDE, Ord::min(at + 4, count - 4), high);
                } else if const { $at < size_of::<Stored>() / size_of::<f32>() } {
                    place!(vectors, STRIDE, count - 4, S::interleave(&rows, count - 4));
                }
            )*};
        }
        const { assert!(size_of::<Stored>() <= MAX_RECORD * size_of::<f32>()) };
        eights!(0 8 16 24 32 40);
    }

    fetch!();

    #[inline(always)]
    fn split<Loaded: Pod, Stored: Pod>(lanes: &Loaded, records: &mut [Stored; MAX_LANES]) {
        const { assert!(size_of::<Loaded>() == size_of::<Stored>() * Self::WIDTH) };
        let vectors = parts::<Self, _>(lanes);
        let whole = vectors.len() / 4 * 4;
        for quad in 0..whole / 4 {
            let at = 4 * quad;
            let quads = S::separate([
                vectors[at].0,
                vectors[at + 1].0,
                vectors[at + 2].0,
                vectors[at + 3].0,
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
    fn gather_into<Stored: Pod, const STRIDE: usize>(
        records: &[Stored],
        packet: &Packet,
        vectors: &mut [Self],
    ) {
        let (rows, count) = (
            rows::<Self, _>(records, packet),
            size_of::<Stored>() / size_of::<f64>(),
        );
        let vectors = &mut vectors[..STRIDE * (count - 1) + 1];
        macro_rules! quads {
            ($($at:literal)*) => {$(
                if const { $at < size_of::<Stored>() / size_of::<f64>() } {
                    let at = Ord::min($at, count - 4);
                    place!(vectors, STRIDE, at, S::interleave_doubles(&rows, at));
                }
            )*};
        }
        const { assert!(size_of::<Stored>() <= MAX_RECORD * size_of::<f64>()) };
        quads!(0 4 8 12 16 20 24 28 32 36 40 44);
    }

    fetch!();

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
