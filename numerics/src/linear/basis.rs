//! The Krylov basis, which is most of the solver's memory, in 16 bits a number.
//!
//! Each chunk of a vector has its own scale. The rounding is then about 1e-4 of the vector's
//! length, far below any tolerance that a step asks for.

use crate::Context;
use crate::memory::discard;
use crate::number::{Isa, Kernel};
use crate::threads::pieces;

/// This many numbers of a vector stay in the first-level cache while the basis streams past.
const CHUNK: usize = 2048;
/// A sum has this many independent parts, which the compiler puts in SIMD lanes.
const STRANDS: usize = 32;
/// Adding this rounds a number to a whole one, which the sum's low bits then hold.
const ROUNDER: f32 = 1.5 * (1 << 23) as f32;

/// The system gives memory to a vector when it is first used.
struct Packed {
    numbers: Vec<i16>,
    scales: Vec<f32>,
}

/// One thread's slice of every vector.
struct Slice {
    vectors: Vec<Packed>,
    sums: Vec<f64>,
}

pub struct Basis {
    context: Context,
    starts: Vec<u32>,
    slices: Vec<Slice>,
    /// What the rounding has left out of each vector, if that is kept, and room for one.
    remainders: Option<(Box<Basis>, Vec<f32>)>,
}

impl Basis {
    /// Vectors are cut for the threads at `starts`.
    pub fn new(context: &Context, starts: Vec<u32>, vectors: usize) -> Self {
        let slice = |ends: &[u32]| {
            let length = (ends[1] - ends[0]) as usize;
            let packed = |_| Packed {
                numbers: vec![0; length],
                scales: vec![0.0; length.div_ceil(CHUNK)],
            };
            Slice {
                vectors: (0..vectors).map(packed).collect(),
                sums: vec![0.0; vectors],
            }
        };
        Self {
            context: context.clone(),
            slices: starts.windows(2).map(slice).collect(),
            starts,
            remainders: None,
        }
    }

    /// Doubles the bits of the vectors that are stored from now on.
    pub fn keep_remainders(&mut self) {
        if self.remainders.is_none() {
            let twin = Self::new(
                &self.context,
                self.starts.clone(),
                self.slices[0].vectors.len(),
            );
            self.remainders = Some((Box::new(twin), Vec::new()));
        }
    }

    pub fn starts(&self) -> &[u32] {
        &self.starts
    }

    /// Frees the vectors until they are next stored.
    pub fn discard(&mut self) {
        let vectors = self.slices.iter_mut().flat_map(|slice| &mut slice.vectors);
        vectors.for_each(|vector| discard(&mut vector.numbers));
    }

    fn each_slice(&mut self, x: &mut [f32], task: Task) {
        self.context.threads.each(
            pieces(x, &self.starts).zip(&mut self.slices),
            |(x, slice)| {
                Work { x, slice, task }.dispatch(self.context.instructions);
            },
        );
    }

    /// Multiplies `x` by `factor`, rounds it, and stores it as vector number `index`.
    pub fn store(&mut self, x: &mut [f32], factor: f32, index: usize) {
        if let Some((_, rest)) = &mut self.remainders {
            rest.clear();
            rest.extend(x.iter().map(|x| x * factor));
        }
        self.each_slice(x, Task::Store { factor, index });
        if let Some((twin, rest)) = &mut self.remainders {
            rest.iter_mut().zip(&*x).for_each(|(rest, x)| *rest -= x);
            twin.store(rest, 1.0, index);
            x.iter_mut().zip(rest).for_each(|(x, rest)| *x += *rest);
        }
    }

    /// This rank's part of the dot products of `x` with the first vectors.
    pub fn project(&mut self, x: &mut [f32], products: &mut [f64]) {
        self.each_slice(x, Task::Project(products.len()));
        match &mut self.remainders {
            Some((twin, _)) => twin.project(x, products),
            None => products.fill(0.0),
        }
        for (k, product) in products.iter_mut().enumerate() {
            *product += self.slices.iter().map(|slice| slice.sums[k]).sum::<f64>();
        }
    }

    /// Takes the weighted vectors from number `first` on from `x`. Returns this rank's part of
    /// the square of the result.
    pub fn subtract(&mut self, x: &mut [f32], first: usize, weights: &[f64]) -> f64 {
        if let Some((twin, _)) = &mut self.remainders {
            twin.subtract(x, first, weights);
        }
        self.each_slice(x, Task::Subtract { first, weights });
        self.slices.iter().map(|slice| slice.sums[0]).sum()
    }
}

#[derive(Clone, Copy)]
enum Task<'a> {
    Store { factor: f32, index: usize },
    Project(usize),
    Subtract { first: usize, weights: &'a [f64] },
}

struct Work<'a> {
    x: &'a mut [f32],
    slice: &'a mut Slice,
    task: Task<'a>,
}

impl Kernel for Work<'_> {
    #[inline(always)]
    fn run<S: Isa>(self) {
        let Slice { vectors, sums } = self.slice;
        sums.fill(0.0);
        for (chunk, x) in self.x.chunks_mut(CHUNK).enumerate() {
            let range = chunk * CHUNK..chunk * CHUNK + x.len();
            match self.task {
                Task::Store { factor, index } => {
                    let vector = &mut vectors[index];
                    vector.scales[chunk] = pack(x, factor, &mut vector.numbers[range]);
                }
                Task::Project(count) => {
                    for (vector, sum) in vectors[..count].iter().zip(&mut *sums) {
                        *sum += f64::from(
                            vector.scales[chunk] * dot(x, &vector.numbers[range.clone()]),
                        );
                    }
                }
                Task::Subtract { first, weights } => {
                    for (vector, &weight) in vectors[first..].iter().zip(weights) {
                        let weight = weight as f32 * vector.scales[chunk];
                        for (x, &number) in x.iter_mut().zip(&vector.numbers[range.clone()]) {
                            *x -= weight * f32::from(number);
                        }
                    }
                    sums[0] += f64::from(dot(x, x));
                }
            }
        }
    }
}

/// Multiplies `x` by `factor`, and rounds it to whole `numbers` times a scale, which is returned.
#[inline(always)]
pub(super) fn pack(x: &mut [f32], factor: f32, numbers: &mut [i16]) -> f32 {
    // The bits of positive numbers sort as the numbers do, and those of a NaN above them.
    let mut largest = 1e-30_f32.to_bits();
    for x in &*x {
        largest = largest.max(x.abs().to_bits());
    }
    let unit = f32::from_bits(largest) / f32::from(i16::MAX);
    let (inverse, scale) = (unit.recip(), unit * factor);
    for (x, number) in x.iter_mut().zip(numbers) {
        let shifted = *x * inverse + ROUNDER;
        *number = shifted.to_bits() as i16;
        *x = (shifted - ROUNDER) * scale;
    }
    scale
}

#[inline(always)]
fn dot<T: Copy + Into<f32>>(a: &[f32], b: &[T]) -> f32 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<STRANDS>(), b.as_chunks::<STRANDS>());
    let mut sums = [0.0; STRANDS];
    for (a, b) in a.iter().zip(b) {
        for k in 0..STRANDS {
            sums[k] += a[k] * b[k].into();
        }
    }
    let mut sum = 0.0;
    for (a, &b) in a_rest.iter().zip(b_rest) {
        sum += a * b.into();
    }
    for part in sums {
        sum += part;
    }
    sum
}
