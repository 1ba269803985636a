//! A turbulence model that the solver has never heard of, with as many equations as it allows.

use edgewind_discretisation::equations_with;
use edgewind_io::Shape;
use edgewind_numerics::number::{Dual, Real};
use edgewind_physics::turbulence::{Diffusivities, Place, TurbulenceModel, UpdateLimit, Variable};
use edgewind_physics::{FluxScheme, State, Stencil};

use super::discrete::derivative_error;
use super::fixture::{Domain, WALL, largest, problem};
use crate::nonlinear::{Newton, System};

/// Four passive scalars, each of which turns into the next at a unit rate. Their sum is conserved.
#[derive(Clone, Copy)]
struct Chain;

impl TurbulenceModel<4> for Chain {
    const VARIABLES: [Variable; 4] = [Variable {
        name: "share",
        is_logarithm: false,
        is_fixed_on_walls: true,
        stored_name: "share",
        weight: 1.0,
        limit: UpdateLimit::Absolute(1.0),
    }; 4];

    fn units(&self) -> [f64; 4] {
        [1.0; 4]
    }

    fn free_stream_values(&self) -> [f64; 4] {
        [1.0, 0.0, 0.0, 0.0]
    }

    fn initial_values(&self, _: f64) -> [f64; 4] {
        [0.5; 4]
    }

    fn wall_values<const D: usize>(&self, _: &State<Dual<f64>, D, 4>, _: f64) -> [Dual<f64>; 4] {
        [Dual::of(0.25); 4]
    }

    fn typical_rates(&self, _: f64) -> [f64; 4] {
        [1.0; 4]
    }

    fn has_closure(&self) -> bool {
        true
    }

    #[inline(always)]
    fn closure<T: Real, const D: usize>(
        &self,
        state: &State<T, D, 4>,
        _: &[State<T, D, 4>; D],
        _: Place<T::Value>,
    ) -> [T; 4] {
        state.turbulence
    }

    #[inline(always)]
    fn eddy_viscosity<T: Real, const D: usize>(&self, _: &State<T, D, 4>, _: [T; 4]) -> T {
        T::zero()
    }

    #[inline(always)]
    fn diffusivities<T: Real, const D: usize>(
        &self,
        _: [&State<T, D, 4>; 2],
        _: [[T; 4]; 2],
    ) -> Diffusivities<T, 4> {
        Diffusivities {
            eddy: T::zero(),
            equations: [[T::of(0.1); 2]; 4],
            upwinding: [[T::one(); 2]; 4],
        }
    }

    #[inline(always)]
    fn sources<T: Real, const D: usize>(
        &self,
        _: &State<T, D, 4>,
        stencil: &Stencil<T, D, 4>,
        _: Place<T::Value>,
    ) -> [T; 4] {
        let [a, b, c, d] = stencil.closure;
        [d - a, a - b, b - c, c - d]
    }

    #[inline(always)]
    fn decay_rates<T: Real<Value = T>, const D: usize>(
        &self,
        _: &State<T, D, 4>,
        _: &Stencil<T, D, 4>,
        _: Place<T>,
    ) -> [T; 4] {
        [T::one(); 4]
    }
}

#[test]
fn a_model_of_four_equations_solves_in_three_dimensions() {
    let mut problem = problem(3, FluxScheme::Matrix, Some(20.0), WALL);
    // First-order advection is linear, so the sum obeys an equation of its own.
    problem.flow.scheme.second_order_turbulence = false;
    let Domain { context, mesh } = Domain::distorted(Shape::Hexahedron, &problem);
    let mut equations =
        equations_with::<_, 3, 5, 4>(Chain, &context, &problem.flow, &mesh.levels, &mesh.dual);
    assert!(derivative_error(&mut *equations) < 1e-4);

    let mut system = System::with_equations(&context, &problem, &mesh.levels[0], 3, equations);
    let mut newton = Newton::new(&system);
    assert!(
        (0..40).any(|_| newton.step(&mut system, 0.0).length > 0.0 && system.residual() < 1e-11)
    );
    let sums = system
        .state()
        .chunks(9)
        .map(|state| state[5..].iter().sum::<f64>());
    assert!(largest(sums.map(|sum| sum - 1.0)) < 1e-8);
    assert!(system.state().chunks(9).all(|state| state[8] > 0.0));
}
