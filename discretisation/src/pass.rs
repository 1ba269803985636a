//! The two ways to run a kernel: for its value, or for its derivative.

use std::marker::PhantomData;

use bytemuck::Pod;
use edgewind_numerics::number::{
    Double, Dual, InstructionSet, Isa, Kernel, Lanes, MAX_LANES, Packet, Precision, Real, Scalar,
    parts_mut,
};
use edgewind_physics::turbulence::TurbulenceModel;
use edgewind_physics::{State, Stencil};

use crate::metrics::Metrics;

/// Runs a `kernel` that depends on the model `M`.
#[inline(always)]
pub fn run<M: TurbulenceModel<K>, const K: usize>(kernel: impl Kernel, set: InstructionSet) {
    if const { M::IS_COMMON } {
        kernel.dispatch_for::<M>(set);
    } else {
        kernel.dispatch_narrow_for::<M>(set);
    }
}

/// The arrays of a pass. A derivative is taken at the base, which is otherwise empty.
pub struct Arrays<'a, T, const D: usize, const K: usize> {
    pub metrics: &'a Metrics<T, D>,
    pub states: &'a mut [State<T, D, K>],
    pub stencils: &'a mut [Stencil<T, D, K>],
    pub base: &'a [State<T, D, K>],
    pub base_stencils: &'a [Stencil<T, D, K>],
}

pub trait Pass: Sync {
    const IS_DERIVATIVE: bool;
    /// What is held in memory.
    type Scalar: Scalar;
    type Lanes<S: Isa>: Lanes<Scalar = Self::Scalar>;
    /// What the physics computes with.
    type Number<S: Isa>: Real<Value = Self::Lanes<S>>;

    /// Loads a record for each lane. A derivative finds its direction in the first array and its
    /// base in the second. `Plain` is the record of lanes and `Loaded` that of numbers.
    fn gather<S: Isa, Stored: Pod, Plain: Pod, Loaded: Pod>(
        arrays: [&[Stored]; 2],
        packet: &Packet,
    ) -> Loaded;

    /// The same into a record of numbers that is kept in memory.
    fn fetch<S: Isa, Stored: Pod, Loaded: Pod>(
        arrays: [&[Stored]; 2],
        packet: &Packet,
        loaded: &mut Loaded,
    );

    /// Splits the values, or the derivatives, into a record for each lane.
    fn split<S: Isa, Stored: Pod, Plain: Pod, Loaded: Pod>(
        loaded: &Loaded,
        records: &mut [Stored; MAX_LANES],
    );
}

pub struct Evaluate;

impl Pass for Evaluate {
    const IS_DERIVATIVE: bool = false;
    type Scalar = f64;
    type Lanes<S: Isa> = Double<S>;
    type Number<S: Isa> = Double<S>;

    #[inline(always)]
    fn gather<S: Isa, Stored: Pod, Plain: Pod, Loaded: Pod>(
        arrays: [&[Stored]; 2],
        packet: &Packet,
    ) -> Loaded {
        Double::<S>::gather(arrays[0], packet)
    }

    #[inline(always)]
    fn fetch<S: Isa, Stored: Pod, Loaded: Pod>(
        arrays: [&[Stored]; 2],
        packet: &Packet,
        loaded: &mut Loaded,
    ) {
        Double::<S>::fetch::<_, 1>(arrays[0], packet, parts_mut(loaded));
    }

    #[inline(always)]
    fn split<S: Isa, Stored: Pod, Plain: Pod, Loaded: Pod>(
        loaded: &Loaded,
        records: &mut [Stored; MAX_LANES],
    ) {
        Double::<S>::split(loaded, records);
    }
}

/// The derivative, in the precision `T`.
pub struct Derivative<T>(PhantomData<T>);
pub type Differentiate = Derivative<f32>;
pub type DifferentiateExactly = Derivative<f64>;

impl<T: Precision> Pass for Derivative<T> {
    const IS_DERIVATIVE: bool = true;
    type Scalar = T;
    type Lanes<S: Isa> = T::Lanes<S>;
    type Number<S: Isa> = Dual<T::Lanes<S>>;

    #[inline(always)]
    fn gather<S: Isa, Stored: Pod, Plain: Pod, Loaded: Pod>(
        arrays: [&[Stored]; 2],
        packet: &Packet,
    ) -> Loaded {
        let tangents: Plain = T::Lanes::<S>::gather(arrays[0], packet);
        Dual::<T::Lanes<S>>::zip(&T::Lanes::<S>::gather(arrays[1], packet), &tangents)
    }

    #[inline(always)]
    fn fetch<S: Isa, Stored: Pod, Loaded: Pod>(
        arrays: [&[Stored]; 2],
        packet: &Packet,
        loaded: &mut Loaded,
    ) {
        // Values and tangents take turns.
        let vectors = parts_mut(loaded);
        T::Lanes::<S>::fetch::<_, 2>(arrays[1], packet, vectors);
        T::Lanes::<S>::fetch::<_, 2>(arrays[0], packet, &mut vectors[1..]);
    }

    #[inline(always)]
    fn split<S: Isa, Stored: Pod, Plain: Pod, Loaded: Pod>(
        loaded: &Loaded,
        records: &mut [Stored; MAX_LANES],
    ) {
        T::Lanes::<S>::split::<Plain, _>(&Dual::<T::Lanes<S>>::tangents(loaded), records);
    }
}
