//! Each kernel on its own, for benchmarks.

use edgewind_numerics::linear::Basis;
use edgewind_numerics::number::{FlushSubnormals, arithmetic_peak};

use crate::Solver;

/// As in the middle of a typical linear solve.
const BASIS_VECTORS: usize = 10;

/// Of a kernel, for one call.
#[derive(Clone, Copy)]
pub struct Arithmetic {
    pub kernel: &'static str,
    pub operations: usize,
    /// The most operations a second that a core can do in the kernel's precision.
    pub peak: f64,
}

impl Solver {
    /// Of those kernels whose time goes mostly into arithmetic.
    pub fn kernel_arithmetic(&self) -> [Arithmetic; 3] {
        const TRIES: usize = 5;
        let set = self.context().instructions;
        let [double, single] = [arithmetic_peak::<f64>, arithmetic_peak::<f32>]
            .map(|peak| (0..TRIES).map(|_| peak(set)).fold(0.0, f64::max));
        let counts = self.system.equations().kernel_operations();
        std::array::from_fn(|k| Arithmetic {
            kernel: ["residual", "derivative", "transpose"][k],
            operations: counts[k],
            peak: [double, single, single][k],
        })
    }

    /// Gives `measure` each kernel's name, the bytes that it must read and write if nothing stays
    /// in the cache from pass to pass, and a call of it.
    pub fn for_each_kernel(
        mut self,
        mut measure: impl FnMut(&'static str, usize, &mut dyn FnMut()),
    ) {
        let _flush = FlushSubnormals::new();
        // A step from the free stream gives every kernel numbers of a realistic size.
        self.step();
        let (space, damping) = (self.system.space.clone(), self.system.damping());
        let bytes = self.system.equations().kernel_bytes();
        measure("residual", bytes.residual, &mut || {
            self.system.change(|_, _| ())
        });

        let equations = self.system.linearised();
        let pressure = |k: usize| f32::from(k.is_multiple_of(space.width));
        let mut direction: Vec<f32> = (0..space.with_ghosts()).map(pressure).collect();
        let mut x = vec![0.0; space.owned()];
        measure("derivative", bytes.derivative, &mut || {
            equations.derivative(&mut direction, &mut x)
        });
        measure("jacobian", bytes.jacobian, &mut || {
            equations.update_preconditioner(damping)
        });
        measure("smoother", bytes.smoother, &mut || equations.sweep());

        self.system.linearise_transposed(damping);
        let equations = self.system.linearised();
        measure("transpose", bytes.derivative, &mut || {
            equations.transposed(&mut direction, &mut x)
        });

        x.fill(1.0);
        let mut basis = Basis::new(&space.context, vec![0, x.len() as u32], BASIS_VECTORS);
        (0..BASIS_VECTORS).for_each(|index| basis.store(&mut x, 1.0, index));
        measure(
            "orthogonalisation",
            x.len() * (4 * BASIS_VECTORS + 12),
            &mut || {
                basis.project(&mut x, &mut [0.0; BASIS_VECTORS]);
                basis.subtract(&mut x, 0, &[1e-3; BASIS_VECTORS]);
            },
        );
    }
}
