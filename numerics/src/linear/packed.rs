//! The factorised matrix in 16 bits a number, which nearly halves what a sweep reads.
//!
//! Each block has its own scale, so the rounding is 1.5e-5 of its largest entry. That is 16 times
//! finer than half precision, and costs no iterations.

use bytemuck::{Pod, Zeroable, bytes_of, cast_slice, cast_slice_mut, pod_read_unaligned};

use super::basis::pack;
use super::block::{Loaded, LoadedBlock};
use super::{Block, Vector};
use crate::number::{Column, Isa, Kernel, prefetch};

/// How many blocks ahead of their packing they are fetched.
const LEAD: usize = 32;

/// A [`Block`] whose columns are whole multiples of a `scale`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed)]
pub struct PackedBlock<const F: usize, const K: usize> {
    columns: [[i16; F]; F],
    scale: f32,
    uncoupled: [f32; K],
}

impl<const F: usize, const K: usize> PackedBlock<F, K> {
    /// Those that [`Pack`] has left at the start of the `blocks`' memory.
    #[inline(always)]
    pub fn all_in(blocks: &[Block<f32, F, K>]) -> &[Self] {
        cast_slice(&cast_slice::<_, u8>(blocks)[..blocks.len() * size_of::<Self>()])
    }

    #[inline(always)]
    fn unscaled<C: Column>(&self) -> LoadedBlock<F, K, C> {
        let mut columns = [C::splat(0.0); F];
        for k in 0..F {
            columns[k] = C::unpack::<F>(&bytes_of(self)[k * size_of::<[i16; F]>()..]);
        }
        LoadedBlock {
            columns,
            uncoupled: self.uncoupled,
        }
    }

    #[inline(always)]
    pub fn load<C: Column>(&self) -> LoadedBlock<F, K, C> {
        let mut block = self.unscaled::<C>();
        for k in 0..F {
            block.columns[k] = block.columns[k].mul(C::splat(self.scale));
        }
        block
    }

    /// `self * x`.
    #[inline(always)]
    pub fn times<C: Column>(&self, x: Loaded<F, K, C>) -> Loaded<F, K, C> {
        let mut product = self.unscaled::<C>().apply(x, Loaded::zero());
        product.coupled = product.coupled.mul(C::splat(self.scale));
        product
    }

    /// `self * x + sum`, for a vector in memory, whose numbers are spread as they are loaded.
    #[inline(always)]
    pub fn apply<C: Column>(
        &self,
        x: &Vector<f32, F, K>,
        mut sum: Loaded<F, K, C>,
    ) -> Loaded<F, K, C> {
        let block = self.unscaled::<C>();
        let mut product = block.columns[0].mul(C::splat(x.coupled[0]));
        for k in 1..F {
            product = block.columns[k].mul_add(C::splat(x.coupled[k]), product);
        }
        sum.coupled = product.mul_add(C::splat(self.scale), sum.coupled);
        for k in 0..K {
            sum.uncoupled[k] += block.uncoupled[k] * x.uncoupled[k];
        }
        sum
    }
}

/// Packs blocks in their own memory. Their content is lost, and the end of that memory is free.
pub struct Pack<'a, const F: usize, const K: usize>(pub &'a mut [Block<f32, F, K>]);

impl<const F: usize, const K: usize> Kernel for Pack<'_, F, K> {
    #[inline(always)]
    fn run<S: Isa>(self) {
        let (wide, narrow) = (
            size_of::<Block<f32, F, K>>(),
            size_of::<PackedBlock<F, K>>(),
        );
        for index in 0..self.0.len() {
            prefetch(self.0, index + LEAD);
            let bytes: &mut [u8] = cast_slice_mut(self.0);
            let mut block: Block<f32, F, K> = pod_read_unaligned(&bytes[index * wide..][..wide]);
            let mut columns = [[0; F]; F];
            let scale = pack(
                block.columns.as_flattened_mut(),
                1.0,
                columns.as_flattened_mut(),
            );
            let packed = PackedBlock {
                columns,
                scale,
                uncoupled: block.uncoupled,
            };
            bytes[index * narrow..][..narrow].copy_from_slice(bytes_of(&packed));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::number::{InstructionSet, parts_mut};

    struct Unpack<'a, const F: usize, const K: usize>(
        &'a PackedBlock<F, K>,
        &'a mut Block<f32, F, K>,
    );

    impl<const F: usize, const K: usize> Kernel for Unpack<'_, F, K> {
        #[inline(always)]
        fn run<S: Isa>(self) {
            self.0.load::<S::Column>().store(self.1);
        }
    }

    fn check<const F: usize, const K: usize>(set: InstructionSet) {
        let (mut blocks, mut random) = (
            [Block::<f32, F, K>::zeroed(); 9],
            fastrand::Rng::with_seed(3),
        );
        for (block, power) in blocks.iter_mut().zip(-4..) {
            parts_mut(block).fill_with(|| (2.0 * random.f32() - 1.0) * 1e3_f32.powi(power));
        }
        let mut packed = blocks;
        Pack(&mut packed).dispatch(set);
        for ((block, packed), power) in blocks.iter().zip(PackedBlock::all_in(&packed)).zip(-4..) {
            let mut found = Block::zeroed();
            Unpack(packed, &mut found).dispatch(set);
            assert_eq!(found.uncoupled, block.uncoupled);
            // Half a unit of the 15 bits, and the rounding of single precision.
            let most = (0.5 / 32767.0 + 4.0 * f32::EPSILON) * 1e3_f32.powi(power);
            let pairs = (found.columns.as_flattened().iter()).zip(block.columns.as_flattened());
            pairs.for_each(|(a, b)| assert!((a - b).abs() <= most, "{a} and {b}"));
        }
    }

    #[test]
    fn blocks_of_any_size_keep_fifteen_bits() {
        for set in InstructionSet::available() {
            check::<4, 1>(set);
            check::<5, 0>(set);
            check::<5, 2>(set);
        }
    }
}
