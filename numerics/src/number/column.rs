//! A column of a small matrix, in registers.

use glam::Vec4;

/// It holds `F` numbers, four or five. Any lanes after those may hold anything.
pub trait Column: Copy {
    /// The first `F` of the `numbers`. It is quicker if eight can be read.
    fn load<const F: usize>(numbers: &[f32]) -> Self;
    /// The same from the `bytes` of whole numbers of 16 bits.
    fn unpack<const F: usize>(bytes: &[u8]) -> Self;
    fn store<const F: usize>(self, numbers: &mut [f32; F]);
    fn splat(number: f32) -> Self;
    /// Number `k` in every lane.
    fn spread<const F: usize>(self, k: usize) -> Self;
    fn add(self, other: Self) -> Self;
    fn sub(self, other: Self) -> Self;
    fn mul(self, other: Self) -> Self;
    fn first(self) -> f32;

    #[inline(always)]
    fn mul_add(self, factor: Self, sum: Self) -> Self {
        self.mul(factor).add(sum)
    }
}

/// A column for any processor: four numbers, and the fifth in the last lane of four more.
#[derive(Clone, Copy)]
pub struct Halves(Vec4, Vec4);

impl Column for Halves {
    #[inline(always)]
    fn load<const F: usize>(numbers: &[f32]) -> Self {
        Self(Vec4::from_slice(numbers), Vec4::splat(numbers[F - 1]))
    }

    #[inline(always)]
    fn unpack<const F: usize>(bytes: &[u8]) -> Self {
        let numbers: [i16; F] = bytemuck::pod_read_unaligned(&bytes[..size_of::<[i16; F]>()]);
        Self::load::<F>(&numbers.map(f32::from))
    }

    #[inline(always)]
    fn store<const F: usize>(self, numbers: &mut [f32; F]) {
        self.0.write_to_slice(numbers);
        if F == 5 {
            numbers[F - 1] = self.1.w;
        }
    }

    #[inline(always)]
    fn splat(number: f32) -> Self {
        Self(Vec4::splat(number), Vec4::splat(number))
    }

    #[inline(always)]
    fn spread<const F: usize>(self, k: usize) -> Self {
        Self::splat(if k < 4 {
            self.0.to_array()[k]
        } else {
            self.1.w
        })
    }

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0, self.1 + other.1)
    }

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0, self.1 - other.1)
    }

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self(self.0 * other.0, self.1 * other.1)
    }

    #[inline(always)]
    fn first(self) -> f32 {
        self.0.x
    }
}
