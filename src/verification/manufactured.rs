//! The order of accuracy, by the method of manufactured solutions.

use edgewind_io::Shape;

use super::exact::Exact;
use super::fixture::{FAR, PLANAR, SOLID, domain, perturbed, problem, unit_box};
use crate::number::parts;
use crate::physics::FluxScheme;
use crate::residual::Equations;
use crate::solver::{Newton, WARM_CFL};

const LEAST_ORDER: f64 = 1.9;

#[derive(Clone, Copy, Debug)]
enum Flow {
    Euler,
    NavierStokes,
    SpalartAllmaras,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Grid {
    Regular,
    /// Bent and sheared, with random moves that shrink with the square of the spacing.
    Perturbed,
    /// The same, with random moves of a fixed share of the spacing.
    Random,
}

/// The error of all unknowns, as a root mean square over the volume, relative to their variation.
fn error<const D: usize, const F: usize, const K: usize>(
    shape: Shape,
    grid: Grid,
    flux: FluxScheme,
    reynolds: Option<f64>,
    cells: usize,
) -> f64 {
    let spacing = 1.0 / cells as f64;
    let mesh = match grid {
        Grid::Regular => unit_box(shape, cells),
        Grid::Perturbed => perturbed(unit_box(shape, cells), spacing * spacing),
        Grid::Random => perturbed(unit_box(shape, cells), 0.12 * spacing),
    };
    let problem = problem(D, flux, reynolds, FAR);
    let exact = Exact::<D> {
        viscosity: problem.model.transport.map_or(0.0, |t| t.free_viscosity),
        is_turbulent: K > 0,
    };
    let mut domain = domain::<D>(&mesh, &problem, 1);
    domain.dual.distance = domain
        .dual
        .points
        .iter()
        .map(|&x| Exact::distance(x))
        .collect();
    let (points, volumes) = (&domain.dual.points, &domain.dual.volumes);

    let mut equations = Equations::<D, K>::new(&problem, &domain.levels[0], &domain.dual);
    equations.forcing = points
        .iter()
        .zip(volumes)
        .map(|(&x, &volume)| exact.forcing(x) * volume)
        .collect();
    for face in &mut equations.borders.faces {
        let (x, row) = (
            points[face.patch.vertex],
            &mut equations.forcing[face.patch.vertex],
        );
        face.far = Some(exact.state(x));
        *row = *row + exact.diffusion_through(x, face.patch.area);
    }
    let solution: Vec<_> = points.iter().map(|&x| exact.state(x)).collect();
    let mut newton = Newton::<D, F, K>::new(equations, &domain.levels);
    newton.start_from(&solution, problem.wind.alpha, WARM_CFL);
    let target = 1e-5 * newton.residual();
    assert!(
        (0..30).any(|_| newton.step(target).length > 0.0 && newton.residual() < target),
        "no convergence"
    );

    // Every unknown varies by about 0.05, but for the turbulence's 0.004.
    let square = |((found, wanted), volume): ((&_, &_), &f64)| {
        let mut error: crate::physics::State<f64, D, K> = *found - *wanted;
        error.turbulence = error.turbulence.map(|x| 12.5 * x);
        volume * parts::<f64, _>(&error).iter().map(|x| x * x).sum::<f64>()
    };
    newton
        .now
        .state
        .iter()
        .zip(&solution)
        .zip(volumes)
        .map(square)
        .sum::<f64>()
        .sqrt()
        / 0.05
}

/// Prints the errors on two meshes, and returns the order between them.
fn order(shape: Shape, grid: Grid, flow: Flow, flux: FluxScheme, cells: [usize; 2]) -> f64 {
    let errors = cells.map(|cells| match (shape.dimension(), flow) {
        (2, Flow::Euler) => error::<2, 4, 0>(shape, grid, flux, None, cells),
        (2, Flow::NavierStokes) => error::<2, 4, 0>(shape, grid, flux, Some(50.0), cells),
        (2, Flow::SpalartAllmaras) => error::<2, 4, 1>(shape, grid, flux, Some(500.0), cells),
        (_, Flow::Euler) => error::<3, 5, 0>(shape, grid, flux, None, cells),
        (_, Flow::NavierStokes) => error::<3, 5, 0>(shape, grid, flux, Some(50.0), cells),
        (_, Flow::SpalartAllmaras) => error::<3, 5, 1>(shape, grid, flux, Some(500.0), cells),
    });
    let order = (errors[0] / errors[1]).ln() / (cells[1] as f64 / cells[0] as f64).ln();
    println!(
        "{shape:?}, {grid:?}, {flow:?}, {flux:?}: errors {:.2e} and {:.2e}, order {order:.2}",
        errors[0], errors[1]
    );
    order
}

fn assert_second_order(shapes: &[Shape], grids: &[Grid], fluxes: &[FluxScheme], cells: [usize; 2]) {
    let mut orders = Vec::new();
    for (&shape, &grid) in shapes
        .iter()
        .flat_map(|shape| grids.iter().map(move |grid| (shape, grid)))
    {
        for flow in [Flow::Euler, Flow::NavierStokes, Flow::SpalartAllmaras] {
            orders.extend(
                fluxes
                    .iter()
                    .map(|&flux| order(shape, grid, flow, flux, cells)),
            );
        }
    }
    assert!(
        orders.iter().all(|&order| order >= LEAST_ORDER),
        "orders {orders:.2?}"
    );
}

const SMOOTH: [Grid; 2] = [Grid::Regular, Grid::Perturbed];

#[test]
fn second_order_in_two_dimensions() {
    assert_second_order(
        &PLANAR,
        &SMOOTH,
        &[FluxScheme::Matrix, FluxScheme::Roe],
        [24, 48],
    );
}

#[test]
fn second_order_on_random_triangles() {
    assert_second_order(
        &[Shape::Triangle],
        &[Grid::Random],
        &[FluxScheme::Matrix, FluxScheme::Roe],
        [24, 48],
    );
}

/// On these cells the edge's midpoint is not the centre of its dual face, which costs an order.
#[test]
fn at_least_first_order_on_random_quadrilaterals() {
    for flow in [Flow::Euler, Flow::NavierStokes, Flow::SpalartAllmaras] {
        assert!(
            order(
                Shape::Quadrilateral,
                Grid::Random,
                flow,
                FluxScheme::Matrix,
                [24, 48]
            ) >= 1.0
        );
    }
}

#[test]
fn second_order_in_three_dimensions() {
    assert_second_order(&SOLID, &SMOOTH, &[FluxScheme::Matrix], [8, 16]);
}

#[test]
#[ignore = "takes a minute"]
fn second_order_in_three_dimensions_with_roe_and_on_random_tetrahedra() {
    assert_second_order(&SOLID, &SMOOTH, &[FluxScheme::Roe], [10, 20]);
    assert_second_order(
        &[Shape::Tetrahedron],
        &[Grid::Random],
        &[FluxScheme::Matrix, FluxScheme::Roe],
        [10, 20],
    );
}
