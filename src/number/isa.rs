//! Picks the instruction set at run time, and holds the lane shuffles of each.
//!
//! Invariant: the SIMD tokens are named only here, and a kernel only gets one as its type
//! parameter after the processor was seen to support it.

use pulp::{Simd, WithSimd};

use super::MAX_LANES;

/// Four successive numbers of one record.
pub type Quad = [f32; 4];

pub trait Isa: Simd {
    const TOKEN: Self;

    /// Transposes numbers `at..at + 4` of each lane's record into four vectors.
    fn interleave(records: &[&[f32]; MAX_LANES], at: usize) -> [Self::f32s; 4];

    /// The inverse transposition.
    fn separate(vectors: [Self::f32s; 4]) -> [Quad; MAX_LANES];
}

/// A loop that is compiled once for each instruction set.
pub trait Kernel {
    type Output;
    fn run<S: Isa>(self) -> Self::Output;
}

/// An instruction set that this processor has.
#[derive(Clone, Copy, Debug)]
pub struct InstructionSet(Token);

#[derive(Clone, Copy, Debug)]
enum Token {
    #[cfg(any(test, not(feature = "avx2-only")))]
    Scalar,
    #[cfg(target_arch = "x86_64")]
    Avx2(pulp::x86::V3),
    #[cfg(all(target_arch = "x86_64", any(test, not(feature = "avx2-only"))))]
    Avx512(pulp::x86::V4),
}

impl InstructionSet {
    /// From the narrowest to the widest.
    pub fn available() -> impl Iterator<Item = Self> {
        let tokens = [
            #[cfg(any(test, not(feature = "avx2-only")))]
            Some(Token::Scalar),
            #[cfg(target_arch = "x86_64")]
            pulp::x86::V3::try_new().map(Token::Avx2),
            #[cfg(all(target_arch = "x86_64", any(test, not(feature = "avx2-only"))))]
            pulp::x86::V4::try_new().map(Token::Avx512),
        ];
        tokens.into_iter().flatten().map(Self)
    }

    pub fn name(self) -> &'static str {
        match self.0 {
            #[cfg(any(test, not(feature = "avx2-only")))]
            Token::Scalar => "scalar",
            #[cfg(target_arch = "x86_64")]
            Token::Avx2(_) => "avx2",
            #[cfg(all(target_arch = "x86_64", any(test, not(feature = "avx2-only"))))]
            Token::Avx512(_) => "avx512",
        }
    }
}

#[inline]
pub fn dispatch<K: Kernel>(set: InstructionSet, kernel: K) -> K::Output {
    struct On<S, K>(S, K);
    impl<S: Isa, K: Kernel> WithSimd for On<S, K> {
        type Output = K::Output;
        #[inline(always)]
        fn with_simd<Any: Simd>(self, _: Any) -> K::Output {
            self.1.run::<S>()
        }
    }
    #[inline(never)]
    fn enter<S: Isa, K: Kernel>(token: S, kernel: K) -> K::Output {
        Simd::vectorize(token, On(token, kernel))
    }
    match set.0 {
        #[cfg(any(test, not(feature = "avx2-only")))]
        Token::Scalar => enter(pulp::Scalar, kernel),
        #[cfg(target_arch = "x86_64")]
        Token::Avx2(token) => enter(token, kernel),
        #[cfg(all(target_arch = "x86_64", any(test, not(feature = "avx2-only"))))]
        Token::Avx512(token) => enter(token, kernel),
    }
}

/// Asks for `items[index]` to be cached. The index may be out of range.
#[inline(always)]
pub fn prefetch<T>(items: &[T], index: usize) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch is a hint, and reads nothing.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        const CACHE_LINE: usize = 64;
        let start = items.as_ptr().wrapping_add(index).cast::<i8>();
        // A short tail shares its line with the next item, which is asked for in its turn.
        for line in 0..size_of::<T>()
            .saturating_sub(16)
            .div_ceil(CACHE_LINE)
            .max(1)
        {
            _mm_prefetch::<_MM_HINT_T0>(start.wrapping_add(line * CACHE_LINE));
        }
    }
    let _ = (items, index);
}

/// Makes this thread round subnormal numbers to zero. Corrections decay into that range along
/// lines, and x86 processors take a hundred times longer over it.
pub fn flush_subnormals() {
    #[cfg(target_arch = "x86_64")]
    {
        const FLUSH_RESULTS_AND_INPUTS: u32 = 0x8040;
        let mut control = 0_u32;
        // SAFETY: only numbers below 1e-38 behave differently, and no invariant rests on those.
        unsafe {
            std::arch::asm!("stmxcsr [{}]", in(reg) &raw mut control, options(nostack));
            control |= FLUSH_RESULTS_AND_INPUTS;
            std::arch::asm!("ldmxcsr [{}]", in(reg) &raw const control, options(nostack));
        }
    }
}

impl Isa for pulp::Scalar {
    const TOKEN: Self = Self;

    #[inline(always)]
    fn interleave(records: &[&[f32]; MAX_LANES], at: usize) -> Quad {
        let quad = &records[0][at..at + 4];
        [quad[0], quad[1], quad[2], quad[3]]
    }

    #[inline(always)]
    fn separate(vectors: Quad) -> [Quad; MAX_LANES] {
        [vectors; MAX_LANES]
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;

    use bytemuck::cast;
    use pulp::x86::{V3, V4};

    use super::{Isa, MAX_LANES, Quad};

    #[inline(always)]
    fn quad(record: &[f32], at: usize) -> __m128 {
        bytemuck::pod_read_unaligned(bytemuck::must_cast_slice(&record[at..at + 4]))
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

    impl Isa for V3 {
        // SAFETY, here and in both methods: the module's invariant says that AVX2 is there.
        const TOKEN: Self = unsafe { Self::new_unchecked() };

        #[inline(always)]
        fn interleave(records: &[&[f32]; MAX_LANES], at: usize) -> [Self::f32s; 4] {
            unsafe {
                let mut rows = [_mm256_setzero_ps(); 4];
                for k in 0..4 {
                    rows[k] = _mm256_set_m128(quad(records[k + 4], at), quad(records[k], at));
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
        fn separate(vectors: [Self::f32s; 4]) -> [Quad; MAX_LANES] {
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

    impl Isa for V4 {
        // SAFETY, here and in both methods: the module's invariant says that AVX-512 is there.
        const TOKEN: Self = unsafe { Self::new_unchecked() };

        #[inline(always)]
        fn interleave(records: &[&[f32]; MAX_LANES], at: usize) -> [Self::f32s; 4] {
            unsafe {
                let mut rows = [_mm512_setzero_ps(); 4];
                for k in 0..4 {
                    let mut row = _mm512_castps128_ps512(quad(records[k], at));
                    row = _mm512_insertf32x4::<1>(row, quad(records[k + 4], at));
                    row = _mm512_insertf32x4::<2>(row, quad(records[k + 8], at));
                    rows[k] = _mm512_insertf32x4::<3>(row, quad(records[k + 12], at));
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
        fn separate(vectors: [Self::f32s; 4]) -> [Quad; MAX_LANES] {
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
}
