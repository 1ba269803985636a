//! The shuffles of AVX2 and AVX-512.

use std::arch::x86_64::*;

use bytemuck::cast;
use pulp::x86::{V3, V4};

use super::{Column, F32s, F64s, Isa, MAX_LANES, Quad};

/// As many bytes as fill a `T`, from a record's number `at` on.
#[inline(always)]
fn read<T: bytemuck::Pod, N: bytemuck::Pod>(record: &[N], at: usize) -> T {
    let numbers = &record[at..at + size_of::<T>() / size_of::<N>()];
    bytemuck::pod_read_unaligned(bytemuck::must_cast_slice(numbers))
}

/// Transposes the 4 x 4 matrix in each 128-bit part of four vectors.
macro_rules! transpose {
    ($rows:expr, $low:ident, $high:ident, $shuffle:ident) => {{
        let [a, b, c, d] = $rows;
        let (ab_low, ab_high) = ($low(a, b), $high(a, b));
        let (cd_low, cd_high) = ($low(c, d), $high(c, d));
        [
            $shuffle::<0x44>(ab_low, cd_low),
            $shuffle::<0xEE>(ab_low, cd_low),
            $shuffle::<0x44>(ab_high, cd_high),
            $shuffle::<0xEE>(ab_high, cd_high),
        ]
    }};
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Avx2;

impl Isa for Avx2 {
    type Simd = V3;
    type Aligned = __m256;
    type Column = Eight;
    // SAFETY, here and in all methods: the module's invariant says that AVX2 is there.
    const TOKEN: V3 = unsafe { V3::new_unchecked() };

    #[inline(always)]
    fn interleave(records: &[&[f32]; MAX_LANES], at: usize) -> [F32s<Self>; 4] {
        unsafe {
            let mut rows = [_mm256_setzero_ps(); 4];
            for k in 0..4 {
                rows[k] = _mm256_set_m128(read(records[k + 4], at), read(records[k], at));
            }
            cast(transpose!(
                rows,
                _mm256_unpacklo_ps,
                _mm256_unpackhi_ps,
                _mm256_shuffle_ps
            ))
        }
    }

    #[inline(always)]
    fn interleave_doubles(records: &[&[f64]; MAX_LANES], at: usize) -> [F64s<Self>; 4] {
        unsafe {
            let mut vectors = [_mm256_setzero_pd(); 4];
            for k in [0, 2] {
                let even = _mm256_set_m128d(read(records[2], at + k), read(records[0], at + k));
                let odd = _mm256_set_m128d(read(records[3], at + k), read(records[1], at + k));
                vectors[k] = _mm256_unpacklo_pd(even, odd);
                vectors[k + 1] = _mm256_unpackhi_pd(even, odd);
            }
            cast(vectors)
        }
    }

    #[inline(always)]
    fn separate(vectors: [F32s<Self>; 4]) -> [Quad; MAX_LANES] {
        let rows: [__m256; 4] = cast(vectors);
        let rows: [[Quad; 2]; 4] = cast(unsafe {
            transpose!(
                rows,
                _mm256_unpacklo_ps,
                _mm256_unpackhi_ps,
                _mm256_shuffle_ps
            )
        });
        let mut quads = [[0.0; 4]; MAX_LANES];
        for lane in 0..8 {
            quads[lane] = rows[lane % 4][lane / 4];
        }
        quads
    }
}

#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "avx2-only", expect(dead_code))]
pub(super) struct Avx512;

impl Isa for Avx512 {
    type Simd = V4;
    type Aligned = __m512;
    type Column = Eight;
    // SAFETY, here and in all methods: the module's invariant says that AVX-512 is there.
    const TOKEN: V4 = unsafe { V4::new_unchecked() };

    #[inline(always)]
    fn interleave(records: &[&[f32]; MAX_LANES], at: usize) -> [F32s<Self>; 4] {
        unsafe {
            let mut rows = [_mm512_setzero_ps(); 4];
            for k in 0..4 {
                let mut row = _mm512_castps128_ps512(read(records[k], at));
                row = _mm512_insertf32x4::<1>(row, read(records[k + 4], at));
                row = _mm512_insertf32x4::<2>(row, read(records[k + 8], at));
                rows[k] = _mm512_insertf32x4::<3>(row, read(records[k + 12], at));
            }
            cast(transpose!(
                rows,
                _mm512_unpacklo_ps,
                _mm512_unpackhi_ps,
                _mm512_shuffle_ps
            ))
        }
    }

    #[inline(always)]
    fn interleave_eight(records: &[&[f32]; MAX_LANES], at: usize) -> [[F32s<Self>; 4]; 2] {
        unsafe {
            let mut halves = [[_mm512_setzero_ps(); 4]; 2];
            for half in 0..2 {
                for k in 0..4 {
                    let low = _mm512_castps256_ps512(read(records[8 * half + k], at));
                    halves[half][k] =
                        _mm512_insertf32x8::<1>(low, read(records[8 * half + k + 4], at));
                }
                halves[half] = transpose!(
                    halves[half],
                    _mm512_unpacklo_ps,
                    _mm512_unpackhi_ps,
                    _mm512_shuffle_ps
                );
            }
            let mut vectors = halves;
            for k in 0..4 {
                vectors[0][k] = _mm512_shuffle_f32x4::<0x88>(halves[0][k], halves[1][k]);
                vectors[1][k] = _mm512_shuffle_f32x4::<0xDD>(halves[0][k], halves[1][k]);
            }
            cast(vectors)
        }
    }

    #[inline(always)]
    fn interleave_doubles(records: &[&[f64]; MAX_LANES], at: usize) -> [F64s<Self>; 4] {
        unsafe {
            let mut rows = [_mm512_setzero_pd(); 4];
            for (row, lane) in rows.iter_mut().zip([0, 1, 4, 5]) {
                let low = _mm512_castpd256_pd512(read(records[lane], at));
                *row = _mm512_insertf64x4::<1>(low, read(records[lane + 2], at));
            }
            let [a, b, c, d] = rows;
            let (ab_low, ab_high) = (_mm512_unpacklo_pd(a, b), _mm512_unpackhi_pd(a, b));
            let (cd_low, cd_high) = (_mm512_unpacklo_pd(c, d), _mm512_unpackhi_pd(c, d));
            cast([
                _mm512_shuffle_f64x2::<0x88>(ab_low, cd_low),
                _mm512_shuffle_f64x2::<0x88>(ab_high, cd_high),
                _mm512_shuffle_f64x2::<0xDD>(ab_low, cd_low),
                _mm512_shuffle_f64x2::<0xDD>(ab_high, cd_high),
            ])
        }
    }

    #[inline(always)]
    fn separate(vectors: [F32s<Self>; 4]) -> [Quad; MAX_LANES] {
        let rows: [__m512; 4] = cast(vectors);
        let rows: [[Quad; 4]; 4] = cast(unsafe {
            transpose!(
                rows,
                _mm512_unpacklo_ps,
                _mm512_unpackhi_ps,
                _mm512_shuffle_ps
            )
        });
        let mut quads = [[0.0; 4]; MAX_LANES];
        for lane in 0..16 {
            quads[lane] = rows[lane % 4][lane / 4];
        }
        quads
    }
}

#[derive(Clone, Copy)]
pub(super) struct Eight(__m256);

// SAFETY, in all methods: only the two instruction sets here name this type, and both have AVX2 and FMA.
impl Column for Eight {
    #[inline(always)]
    fn load<const F: usize>(numbers: &[f32]) -> Self {
        Self(unsafe {
            match F {
                4 => _mm256_castps128_ps256(read(numbers, 0)),
                _ if numbers.len() >= 8 => read(numbers, 0),
                _ => _mm256_blend_ps::<0xF0>(
                    _mm256_castps128_ps256(read(numbers, 0)),
                    _mm256_set1_ps(numbers[F - 1]),
                ),
            }
        })
    }

    #[inline(always)]
    fn unpack<const F: usize>(bytes: &[u8]) -> Self {
        Self(unsafe {
            let four = _mm_cvtsi64_si128(read(bytes, 0));
            match F {
                4 => _mm256_castps128_ps256(_mm_cvtepi32_ps(_mm_cvtepi16_epi32(four))),
                _ if bytes.len() >= 16 => _mm256_cvtepi32_ps(_mm256_cvtepi16_epi32(read(bytes, 0))),
                _ => {
                    let five = _mm_insert_epi16::<4>(four, read::<i16, _>(bytes, 8).into());
                    _mm256_cvtepi32_ps(_mm256_cvtepi16_epi32(five))
                }
            }
        })
    }

    #[inline(always)]
    fn store<const F: usize>(self, numbers: &mut [f32; F]) {
        let lanes: [f32; 8] = cast(self.0);
        numbers[..4].copy_from_slice(&lanes[..4]);
        if F == 5 {
            numbers[F - 1] = lanes[4];
        }
    }

    #[inline(always)]
    fn splat(number: f32) -> Self {
        Self(unsafe { _mm256_set1_ps(number) })
    }

    #[inline(always)]
    fn spread<const F: usize>(self, k: usize) -> Self {
        Self(unsafe {
            match F {
                4 => _mm256_permutevar_ps(self.0, _mm256_set1_epi32(k as i32)),
                _ => _mm256_permutevar8x32_ps(self.0, _mm256_set1_epi32(k as i32)),
            }
        })
    }

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(unsafe { _mm256_add_ps(self.0, other.0) })
    }

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self(unsafe { _mm256_sub_ps(self.0, other.0) })
    }

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self(unsafe { _mm256_mul_ps(self.0, other.0) })
    }

    #[inline(always)]
    fn mul_add(self, factor: Self, sum: Self) -> Self {
        Self(unsafe { _mm256_fmadd_ps(self.0, factor.0, sum.0) })
    }

    #[inline(always)]
    fn first(self) -> f32 {
        unsafe { _mm256_cvtss_f32(self.0) }
    }
}
