//! Picks the instruction set at run time, and holds the lane shuffles of each.
//!
//! Invariant: the types that implement [`Isa`] are private to this module. Other code only gets
//! one as the type parameter of [`Kernel::run`], after the processor was seen to support it.

#[cfg(any(feature = "portable", not(target_arch = "x86_64")))]
mod portable;
#[cfg(target_arch = "x86_64")]
mod x86;

use std::mem::MaybeUninit;

use pulp::{Simd, WithSimd};

use super::{Column, Halves, MAX_LANES, parts_mut};

const CACHE_LINE: usize = 64;

/// Four successive numbers of one record.
pub type Quad = [f32; 4];
pub type F32s<S> = <<S as Isa>::Simd as Simd>::f32s;
pub type F64s<S> = <<S as Isa>::Simd as Simd>::f64s;

/// An instruction set, as a type.
pub trait Isa: Copy + Send + Sync + std::fmt::Debug + 'static {
    type Simd: Simd;
    type Column: Column;
    /// It has the alignment that suits a vector, and is no larger than one.
    type Aligned: Copy + Send + Sync + std::fmt::Debug;
    const TOKEN: Self::Simd;
    /// Whether the set's multiply-add is quick. Where it is not, it calls a library for each lane.
    const HAS_QUICK_MUL_ADD: bool = true;

    /// Transposes numbers `at..at + 4` of each lane's record into four vectors.
    fn interleave(records: &[&[f32]; MAX_LANES], at: usize) -> [F32s<Self>; 4];

    /// The same for eight numbers.
    #[inline(always)]
    fn interleave_eight(records: &[&[f32]; MAX_LANES], at: usize) -> [[F32s<Self>; 4]; 2] {
        [
            Self::interleave(records, at),
            Self::interleave(records, at + 4),
        ]
    }

    /// The same for four numbers in double precision.
    #[inline(always)]
    fn interleave_doubles(records: &[&[f64]; MAX_LANES], at: usize) -> [F64s<Self>; 4] {
        let mut vectors: [F64s<Self>; 4] = bytemuck::Zeroable::zeroed();
        for (k, vector) in vectors.iter_mut().enumerate() {
            for (lane, number) in parts_mut::<f64, _>(vector).iter_mut().enumerate() {
                *number = records[lane][at + k];
            }
        }
        vectors
    }

    /// The inverse of [`Self::interleave`].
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

/// Runs a `kernel` from within another, as a function of its own. Its results then go straight to
/// memory, where the compiler would hold their parts in registers and spill them.
#[inline(never)]
pub(super) fn call<S: Isa>(kernel: impl Kernel) {
    enter::<S, _>(kernel);
}

#[inline(always)]
fn enter<S: Isa, K: Kernel>(kernel: K) {
    struct On<S, K>(std::marker::PhantomData<S>, K);
    impl<S: Isa, K: Kernel> WithSimd for On<S, K> {
        type Output = ();
        #[inline(always)]
        fn with_simd<Any: Simd>(self, _: Any) {
            // Without a variable that needs it, the compiler leaves the stack unaligned, and each
            // register that it spills there takes two cache lines.
            std::hint::black_box(&mut MaybeUninit::<S::Aligned>::uninit());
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

    /// How many numbers in single precision a vector holds.
    pub fn lanes(self) -> usize {
        struct Count<'a>(&'a mut usize);
        impl Kernel for Count<'_> {
            fn run<S: Isa>(self) {
                *self.0 = size_of::<F32s<S>>() / size_of::<f32>();
            }
        }
        let mut lanes = 0;
        Count(&mut lanes).dispatch(self);
        lanes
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

/// The same for so many items from `first` on. A processor's own prefetching gives up on as many
/// streams as a kernel has.
#[inline(always)]
pub fn prefetch_run<T: bytemuck::Pod>(items: &[T], first: usize, count: usize) {
    let (bytes, size): (&[u8], _) = (bytemuck::cast_slice(items), size_of::<T>());
    for line in 0..(count * size).div_ceil(CACHE_LINE) {
        prefetch(bytes, first * size + line * CACHE_LINE);
    }
}

#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "avx2-only", expect(dead_code))]
struct Scalar;

impl Isa for Scalar {
    type Simd = pulp::Scalar;
    type Column = Halves;
    type Aligned = f32;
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
