//! Picks the instruction set at run time, and holds the lane shuffles of each.
//!
//! Invariant: the types that implement [`Isa`] are private to this module. Other code only gets
//! one as the type parameter of [`Kernel::run`], after the processor was seen to support it.

use pulp::{Simd, WithSimd};

use super::MAX_LANES;

/// Four successive numbers of one record.
pub type Quad = [f32; 4];
pub type F32s<S> = <<S as Isa>::Simd as Simd>::f32s;

/// An instruction set, as a type.
pub trait Isa: Copy + Send + Sync + std::fmt::Debug + 'static {
    type Simd: Simd;
    const TOKEN: Self::Simd;
    /// Whether the set's multiply-add is quick. Where it is not, it calls a library for each lane.
    const HAS_QUICK_MUL_ADD: bool = true;

    /// Transposes numbers `at..at + 4` of each lane's record into four vectors.
    fn interleave(records: &[&[f32]; MAX_LANES], at: usize) -> [F32s<Self>; 4];

    /// The inverse transposition.
    fn separate(vectors: [F32s<Self>; 4]) -> [Quad; MAX_LANES];
}

/// A loop that is compiled once for each instruction set.
pub trait Kernel: Sized {
    fn run<S: Isa>(self);

    /// Runs the version for `set`.
    #[inline(always)]
    fn dispatch(self, set: InstructionSet) {
        self.dispatch_for::<Self>(set);
    }

    /// The same, compiled together with the other kernels for the type `Unit`.
    #[inline(always)]
    fn dispatch_for<Unit>(self, set: InstructionSet) {
        <(Unit, Self)>::enter::<true>(self, set);
    }

    /// The same without a version for AVX-512, in whose place that for AVX2 runs.
    #[inline(always)]
    fn dispatch_narrow_for<Unit>(self, set: InstructionSet) {
        <(Unit, Self)>::enter::<false>(self, set);
    }
}

/// The compiler puts a tuple's methods into the code generation unit of its first type. So the
/// kernels of different units compile in parallel, and an edit of one leaves the others alone.
trait Entry<K> {
    fn enter<const IS_WIDE: bool>(kernel: K, set: InstructionSet);
}

impl<Unit, K: Kernel> Entry<K> for (Unit, K) {
    #[inline(never)]
    fn enter<const IS_WIDE: bool>(kernel: K, set: InstructionSet) {
        match set.0 {
            #[cfg(not(feature = "avx2-only"))]
            Name::Scalar => enter::<Scalar, K>(kernel),
            #[cfg(any(feature = "portable", not(target_arch = "x86_64")))]
            Name::Portable => enter::<portable::Portable, K>(kernel),
            #[cfg(target_arch = "x86_64")]
            Name::Avx2 => enter::<x86::Avx2, K>(kernel),
            #[cfg(all(target_arch = "x86_64", not(feature = "avx2-only")))]
            Name::Avx512 => {
                if IS_WIDE {
                    enter::<x86::Avx512, K>(kernel)
                } else {
                    enter::<x86::Avx2, K>(kernel)
                }
            }
        }
    }
}

#[inline(always)]
fn enter<S: Isa, K: Kernel>(kernel: K) {
    struct On<S, K>(std::marker::PhantomData<S>, K);
    impl<S: Isa, K: Kernel> WithSimd for On<S, K> {
        type Output = ();
        #[inline(always)]
        fn with_simd<Any: Simd>(self, _: Any) {
            self.1.run::<S>();
        }
    }
    Simd::vectorize(S::TOKEN, On::<S, K>(std::marker::PhantomData, kernel));
}

/// An instruction set that this processor has.
#[derive(Clone, Copy, Debug)]
pub struct InstructionSet(Name);

#[derive(Clone, Copy, Debug)]
enum Name {
    #[cfg(not(feature = "avx2-only"))]
    Scalar,
    #[cfg(any(feature = "portable", not(target_arch = "x86_64")))]
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(all(target_arch = "x86_64", not(feature = "avx2-only")))]
    Avx512,
}

impl InstructionSet {
    /// From the narrowest to the widest.
    pub fn available() -> impl Iterator<Item = Self> {
        let names = [
            #[cfg(not(feature = "avx2-only"))]
            Some(Name::Scalar),
            #[cfg(any(feature = "portable", not(target_arch = "x86_64")))]
            Some(Name::Portable),
            #[cfg(target_arch = "x86_64")]
            pulp::x86::V3::is_available().then_some(Name::Avx2),
            #[cfg(all(target_arch = "x86_64", not(feature = "avx2-only")))]
            pulp::x86::V4::is_available().then_some(Name::Avx512),
        ];
        names.into_iter().flatten().map(Self)
    }

    pub fn widest() -> Self {
        let widest = Self::available().last();
        widest.expect("a build with the feature `avx2-only` needs a processor with AVX2")
    }

    pub fn name(self) -> &'static str {
        match self.0 {
            #[cfg(not(feature = "avx2-only"))]
            Name::Scalar => "scalar",
            #[cfg(any(feature = "portable", not(target_arch = "x86_64")))]
            Name::Portable => "portable",
            #[cfg(target_arch = "x86_64")]
            Name::Avx2 => "avx2",
            #[cfg(all(target_arch = "x86_64", not(feature = "avx2-only")))]
            Name::Avx512 => "avx512",
        }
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

#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "avx2-only", expect(dead_code))]
struct Scalar;

impl Isa for Scalar {
    type Simd = pulp::Scalar;
    const TOKEN: pulp::Scalar = pulp::Scalar;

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

#[cfg(any(feature = "portable", not(target_arch = "x86_64")))]
mod portable {
    use bytemuck::cast;
    use pulp::Scalar128b;

    use super::{F32s, Isa, MAX_LANES, Quad};

    /// Four lanes in plain arrays, which the compiler maps to the processor's vectors, such as Neon's.
    #[derive(Clone, Copy, Debug)]
    pub(super) struct Portable;

    impl Isa for Portable {
        type Simd = Scalar128b;
        const TOKEN: Scalar128b = Scalar128b;
        const HAS_QUICK_MUL_ADD: bool = cfg!(target_arch = "aarch64");

        #[inline(always)]
        fn interleave(records: &[&[f32]; MAX_LANES], at: usize) -> [F32s<Self>; 4] {
            let mut vectors = [[0.0_f32; 4]; 4];
            for lane in 0..4 {
                let quad = &records[lane][at..at + 4];
                for k in 0..4 {
                    vectors[k][lane] = quad[k];
                }
            }
            cast(vectors)
        }

        #[inline(always)]
        fn separate(vectors: [F32s<Self>; 4]) -> [Quad; MAX_LANES] {
            let (vectors, mut quads): ([Quad; 4], _) = (cast(vectors), [[0.0; 4]; MAX_LANES]);
            for lane in 0..4 {
                for k in 0..4 {
                    quads[lane][k] = vectors[k][lane];
                }
            }
            quads
        }
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;

    use bytemuck::cast;
    use pulp::x86::{V3, V4};

    use super::{F32s, Isa, MAX_LANES, Quad};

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

    #[derive(Clone, Copy, Debug)]
    pub(super) struct Avx2;

    impl Isa for Avx2 {
        type Simd = V3;
        // SAFETY, here and in both methods: the module's invariant says that AVX2 is there.
        const TOKEN: V3 = unsafe { V3::new_unchecked() };

        #[inline(always)]
        fn interleave(records: &[&[f32]; MAX_LANES], at: usize) -> [F32s<Self>; 4] {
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
        // SAFETY, here and in both methods: the module's invariant says that AVX-512 is there.
        const TOKEN: V4 = unsafe { V4::new_unchecked() };

        #[inline(always)]
        fn interleave(records: &[&[f32]; MAX_LANES], at: usize) -> [F32s<Self>; 4] {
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
}
