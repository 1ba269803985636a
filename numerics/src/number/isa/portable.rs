//! The lanes of processors other than x86-64.

use bytemuck::cast;
use pulp::Scalar128b;

use super::{F32s, Halves, Isa, MAX_LANES, Quad};

/// Four lanes in plain arrays, which the compiler maps to the processor's vectors, such as Neon's.
#[derive(Clone, Copy, Debug)]
pub(super) struct Portable;

impl Isa for Portable {
    type Simd = Scalar128b;
    type Column = Halves;
    type Aligned = f32;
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
