//! Runs a program on a batch of items, so that decoding an instruction costs little beside it.

use std::marker::PhantomData;

use bytemuck::{Pod, Zeroable, cast_slice, cast_slice_mut, zeroed_vec};

use super::Program;
use super::program::{ACCUMULATOR, Operation};
use crate::number::{F32s, InstructionSet, Isa, Kernel, Lanes, MAX_LANES, Precision, Real, Single};

/// The most items in a batch.
pub const BATCH: usize = 64;
/// The accumulator takes at most so many of the processor's vector registers.
const REGISTERS: usize = 8;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
struct CacheLine([u8; 64]);

pub struct Machine<'a, T> {
    program: &'a Program,
    set: InstructionSet,
    /// A batch of numbers for each slot.
    memory: Vec<CacheLine>,
    precision: PhantomData<T>,
}

impl<'a, T: Precision> Machine<'a, T> {
    pub fn new(program: &'a Program, set: InstructionSet) -> Self {
        let lines = program.slots * BATCH * size_of::<T>() / size_of::<CacheLine>();
        let mut memory: Vec<CacheLine> = zeroed_vec(lines);
        for &(slot, constant) in &program.constants {
            cast_slice_mut(&mut memory)[slot as usize * BATCH..][..BATCH].fill(T::of(constant));
        }
        Self {
            program,
            set,
            memory,
            precision: PhantomData,
        }
    }

    /// Gives an input `port` the record at each item's index.
    pub fn load(&mut self, port: usize, records: &[impl Pod], indices: &[u32]) {
        Load::<T> {
            memory: &mut self.memory,
            slots: &self.program.inputs[port],
            records: cast_slice(records),
            indices,
        }
        .dispatch(self.set);
    }

    /// A batch of numbers for each slot.
    pub(super) fn numbers(&mut self) -> &mut [T] {
        cast_slice_mut(&mut self.memory)
    }

    /// Spends the inputs.
    pub fn run(&mut self) {
        let set = self.set;
        Run(self).dispatch(set);
    }

    /// Adds what an output `port` holds for each item to the record at its index, if there is one.
    pub fn add(&self, port: usize, records: &mut [impl Pod], indices: &[u32]) {
        Accumulate::<T> {
            memory: &self.memory,
            slots: &self.program.outputs[port],
            records: cast_slice_mut(records),
            indices,
        }
        .dispatch(self.set);
    }
}

struct Run<'a, 'b, T>(&'a mut Machine<'b, T>);

impl<T: Precision> Kernel for Run<'_, '_, T> {
    #[inline(always)]
    fn run<S: Isa>(self) {
        let count = BATCH / T::Lanes::<S>::WIDTH;
        let held = count.min(REGISTERS);
        let memory: &mut [T::Lanes<S>] = cast_slice_mut(&mut self.0.memory);
        for first in (0..count).step_by(held) {
            let range =
                |slot: u32| slot as usize * count + first..slot as usize * count + first + held;
            let mut accumulator = [T::Lanes::<S>::zeroed(); REGISTERS];
            for instruction in &self.0.program.instructions {
                if instruction.operands[0] != ACCUMULATOR {
                    let from = &memory[range(instruction.operands[0])];
                    (0..held).for_each(|k| accumulator[k] = from[k]);
                }
                macro_rules! each {
                    ($a:ident $(, $name:ident $place:literal)* => $value:expr) => {{
                        $(let $name = &memory[range(instruction.operands[$place])];)*
                        for k in 0..held {
                            let $a = accumulator[k];
                            $(let $name = $name[k];)*
                            accumulator[k] = $value;
                        }
                    }};
                }
                match instruction.operation {
                    Operation::Add => each!(a, b 1 => a + b),
                    Operation::Mul => each!(a, b 1 => a * b),
                    Operation::Neg => each!(a => -a),
                    Operation::Sqrt => each!(a => a.sqrt()),
                    Operation::Select => each!(a, b 1, c 2, d 3 => a.if_below(b, c, d)),
                    Operation::Sub => each!(a, b 1 => a - b),
                    Operation::SubFrom => each!(a, b 1 => b - a),
                    Operation::Div => each!(a, b 1 => a / b),
                    Operation::DivInto => each!(a, b 1 => b / a),
                    Operation::MulAdd => each!(a, b 1, c 2 => a.mul_add(b, c)),
                    Operation::AddProduct => each!(a, b 1, c 2 => c.mul_add(b, a)),
                    Operation::MulSub => each!(a, b 1, c 2 => a.mul_add(b, -c)),
                    Operation::SubFromProduct => each!(a, b 1, c 2 => c.mul_add(b, -a)),
                    Operation::NegMulAdd => each!(a, b 1, c 2 => (-a).mul_add(b, c)),
                    Operation::SubProduct => each!(a, b 1, c 2 => (-c).mul_add(b, a)),
                }
                if instruction.result != ACCUMULATOR {
                    let to = &mut memory[range(instruction.result)];
                    (0..held).for_each(|k| to[k] = accumulator[k]);
                }
            }
        }
    }
}

/// How many of a record's first numbers are moved four at a time, which needs single precision.
#[inline(always)]
fn in_quads<T>(width: usize) -> usize {
    match size_of::<T>() == size_of::<f32>() {
        true => width / 4 * 4,
        false => 0,
    }
}

/// Puts `four` vectors of one packet into the first four `slots`.
#[inline(always)]
fn place<S: Isa>(vectors: &mut [F32s<S>], slots: &[u32], four: [F32s<S>; 4]) {
    for k in 0..4 {
        vectors[slots[k] as usize * (BATCH / Single::<S>::WIDTH)] = four[k];
    }
}

struct Load<'a, T> {
    memory: &'a mut [CacheLine],
    slots: &'a [u32],
    records: &'a [T],
    indices: &'a [u32],
}

impl<T: Precision> Kernel for Load<'_, T> {
    #[inline(always)]
    fn run<S: Isa>(self) {
        let (width, lanes) = (self.slots.len(), Single::<S>::WIDTH);
        let whole = in_quads::<T>(width);
        for (packet, indices) in self.indices.chunks(lanes).enumerate() {
            let mut records = [&self.records[..0]; MAX_LANES];
            let mut singles: [&[f32]; MAX_LANES] = [&[]; MAX_LANES];
            for lane in 0..lanes {
                let index = indices[lane.min(indices.len() - 1)] as usize;
                records[lane] = &self.records[index * width..][..width];
                singles[lane] = cast_slice(records[lane]);
            }
            let vectors: &mut [F32s<S>] = cast_slice_mut(self.memory);
            let (mut at, vectors) = (0, &mut vectors[packet..]);
            while at + 8 <= whole {
                let [low, high] = S::interleave_eight(&singles, at);
                place::<S>(vectors, &self.slots[at..], low);
                place::<S>(vectors, &self.slots[at + 4..], high);
                at += 8;
            }
            // The last four may overlap those before them.
            while whole > 0 && at < width {
                let first = at.min(width - 4);
                place::<S>(
                    vectors,
                    &self.slots[first..],
                    S::interleave(&singles, first),
                );
                at += 4;
            }
            let numbers: &mut [T] = cast_slice_mut(self.memory);
            for at in at..width {
                let row = &mut numbers[self.slots[at] as usize * BATCH + packet * lanes..][..lanes];
                for lane in 0..lanes {
                    row[lane] = records[lane][at];
                }
            }
        }
    }
}

struct Accumulate<'a, T> {
    memory: &'a [CacheLine],
    slots: &'a [u32],
    records: &'a mut [T],
    indices: &'a [u32],
}

impl<T: Precision> Kernel for Accumulate<'_, T> {
    #[inline(always)]
    fn run<S: Isa>(self) {
        let (width, lanes) = (self.slots.len(), Single::<S>::WIDTH);
        let (whole, vectors) = (in_quads::<T>(width), cast_slice(self.memory));
        let numbers: &[T] = cast_slice(self.memory);
        for (packet, indices) in self.indices.chunks(lanes).enumerate() {
            for at in (0..whole).step_by(4) {
                let mut rows = [Zeroable::zeroed(); 4];
                for k in 0..4 {
                    rows[k] = vectors[self.slots[at + k] as usize * (BATCH / lanes) + packet];
                }
                for (quad, &index) in S::separate(rows).iter().zip(indices) {
                    let start = index as usize * width + at;
                    if let Some(sums) = self.records.get_mut(start..start + 4) {
                        let sums: &mut [f32] = cast_slice_mut(sums);
                        for k in 0..4 {
                            sums[k] += quad[k];
                        }
                    }
                }
            }
            for at in whole..width {
                let row = &numbers[self.slots[at] as usize * BATCH + packet * lanes..];
                for (&term, &index) in row.iter().zip(indices) {
                    if let Some(sum) = self.records.get_mut(index as usize * width + at) {
                        *sum += term;
                    }
                }
            }
        }
    }
}
