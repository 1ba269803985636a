//! The RC and QCR2000 corrections, as NASA's Turbulence Modeling Resource defines them.

use super::VelocityDerivatives;
use crate::State;
use edgewind_numerics::number::{Dual, Real};

const CR1: f64 = 1.0;
const CR2: f64 = 12.0;
const CR3: f64 = 1.0;
const CCR1: f64 = 0.3;

/// Spalart and Shur's `f_r1` in steady flow.
pub fn rotation_function<const D: usize>(
    &VelocityDerivatives {
        gradient,
        convected,
        ..
    }: &VelocityDerivatives<D>,
    faint_rate: f64,
) -> Dual<f64> {
    let strain = |of: &[[Dual<f64>; D]; D], i: usize, j: usize| (of[j][i] + of[i][j]).times(0.5);
    let spin = |i: usize, j: usize| (gradient[j][i] - gradient[i][j]).times(0.5);
    let [mut square_strain, mut square_spin] = [Dual::of(faint_rate * faint_rate); 2];
    let mut turning = Dual::zero();
    for i in 0..D {
        for j in 0..D {
            square_strain += strain(&gradient, i, j).square().times(2.0);
            square_spin += spin(i, j).square().times(2.0);
            for k in 0..D {
                turning += spin(i, k) * strain(&gradient, j, k) * strain(&convected, i, j);
            }
        }
    }
    let r_star = (square_strain / square_spin).sqrt();
    let r_tilde = turning.times(2.0) / (square_strain + square_spin).times(0.5).square();
    let slope = r_tilde.times(CR2);
    let angle = slope.chain(slope.value.atan(), slope.value.square().plus(1.0).recip());
    let ratio = r_star.times(2.0 * (1.0 + CR1)) / r_star.plus(1.0);
    (ratio * angle.times(-CR3).plus(1.0)).plus(-CR1)
}

/// What QCR2000 adds to the turbulent stress on a face, for a unit eddy viscosity. The stress's
/// isotropic part drops out of it.
#[inline(always)]
pub fn quadratic_stress<T: Real, const D: usize, const K: usize>(
    gradient: &[State<T, D, K>; D],
    normal: [T::Value; D],
    faint_rate: f64,
) -> [T; D] {
    // Twice the rates of rotation and of strain, and their products with the normal.
    let [mut spin, mut strain] = [[[T::zero(); D]; D]; 2];
    let [mut spun, mut strained, mut stress] = [[T::zero(); D]; 3];
    let mut square = T::of(faint_rate * faint_rate);
    for i in 0..D {
        for k in 0..D {
            spin[i][k] = gradient[k].velocity[i] - gradient[i].velocity[k];
            strain[i][k] = gradient[k].velocity[i] + gradient[i].velocity[k];
            spun[k] = spin[i][k].scale_add(normal[i], spun[k]);
            strained[k] = strain[i][k].scale_add(normal[i], strained[k]);
            square += gradient[k].velocity[i].square();
        }
    }
    let factor = square.sqrt().recip().times(-CCR1);
    for i in 0..D {
        for k in 0..D {
            stress[i] += spin[i][k].mul_add(strained[k], spun[k] * strain[i][k]);
        }
        stress[i] = stress[i] * factor;
    }
    stress
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Spalart and Shur: it does nothing in parallel shear, and is minus one in solid rotation.
    #[test]
    fn the_rotation_function_has_its_limits() {
        let of = |gradient: [[f64; 2]; 2]| {
            let gradient = gradient.map(|row| row.map(Dual::of));
            rotation_function(
                &VelocityDerivatives {
                    gradient,
                    convected: [[Dual::zero(); 2]; 2],
                    laplacian: [Dual::zero(); 2],
                },
                1e-9,
            )
            .value
        };
        assert!((of([[0.0, 0.0], [3.0, 0.0]]) - 1.0).abs() < 1e-12);
        assert!((of([[0.0, 3.0], [-3.0, 0.0]]) + 1.0).abs() < 1e-8);
    }

    /// In parallel shear, the normal stresses change by `2 c_cr1` times the shear stress.
    #[test]
    fn qcr_parts_the_normal_stresses_in_shear() {
        let sheared = State {
            velocity: [2.0, 0.0],
            ..State::<f64, 2, 1>::zero()
        };
        let on = |normal| quadratic_stress(&[State::zero(), sheared], normal, 0.0);
        assert_eq!([on([1.0, 0.0]), on([0.0, 1.0])], [[-1.2, 0.0], [0.0, 1.2]]);
    }
}
