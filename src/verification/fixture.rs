//! Small meshes of every cell type, and problems on them.

use std::f64::consts::PI;

use edgewind_io::{Boundary, BoundaryKind, Mesh, Shape};

use crate::geometry::{Domain, Plan, Share};
use crate::number::InstructionSet;
use crate::physics::{
    Condition, FluxScheme, Form, Limiter, Model, Transport, Turbulence, TurbulenceModel, Wind,
};
use crate::residual::{Gradients, Problem};

pub const PLANAR: [Shape; 2] = [Shape::Triangle, Shape::Quadrilateral];
pub const SOLID: [Shape; 4] = [
    Shape::Tetrahedron,
    Shape::Pyramid,
    Shape::Prism,
    Shape::Hexahedron,
];
pub const FAR: Condition = Condition::Farfield { vortex: false };

/// The unit square or cube with `cells` along each side. Boundary 0 is y = 0, and 1 the rest.
pub fn unit_box(shape: Shape, cells: usize) -> Mesh {
    let dimension = shape.dimension();
    let (lattice, face) = [
        (Shape::Quadrilateral, Shape::Line),
        (Shape::Hexahedron, Shape::Quadrilateral),
    ][dimension - 2];
    let boundary = |name: &str, kind| Boundary {
        name: name.into(),
        kind: Some(kind),
        ..Boundary::default()
    };
    let boundaries = vec![
        boundary("floor", BoundaryKind::Wall),
        boundary("rest", BoundaryKind::Farfield),
    ];
    let mut mesh = Mesh {
        dimension,
        boundaries,
        ..Mesh::default()
    };
    let side = cells + 1;
    let indices = |v: usize| [v % side, v / side % side, v / side / side];
    let vertices = side.pow(dimension as u32);
    mesh.points = (0..vertices)
        .map(|v| indices(v).map(|i| i as f64 / cells as f64))
        .collect();

    for first in (0..vertices).filter(|&v| !indices(v).contains(&cells)) {
        let base = [first, first + 1, first + 1 + side, first + side];
        let cell = [base, base.map(|v| v + side * side)].concat();
        let cell: Vec<u32> = cell[..lattice.vertex_count()]
            .iter()
            .map(|&v| v as u32)
            .collect();
        let centre = mesh.points.len() as u32;
        if shape == Shape::Pyramid {
            mesh.points
                .push(mesh.points[first].map(|x| x + 0.5 / cells as f64));
        } else {
            mesh.cells.push(lattice, &cell);
        }
        for corners in lattice.faces() {
            let corners: Vec<u32> = corners.iter().map(|&k| cell[k]).collect();
            let lies_in =
                |axis: usize, index| corners.iter().all(|&v| indices(v as usize)[axis] == index);
            if (0..dimension).any(|axis| lies_in(axis, 0) || lies_in(axis, cells)) {
                mesh.boundaries[usize::from(!lies_in(1, 0))]
                    .faces
                    .push(face, &corners);
            }
            if shape == Shape::Pyramid {
                mesh.cells.push(
                    shape,
                    &[corners[3], corners[2], corners[1], corners[0], centre],
                );
            }
        }
    }
    match shape {
        Shape::Triangle | Shape::Tetrahedron => edgewind_io::split_into_simplices(&mesh).unwrap(),
        Shape::Prism => edgewind_io::split_into_prisms(&mesh).unwrap(),
        _ => mesh,
    }
}

/// Stretches, bends and shears a unit box, and moves each inner point at random by up to `jitter`.
pub fn perturbed(mut mesh: Mesh, jitter: f64) -> Mesh {
    let mut random = fastrand::Rng::with_seed(1);
    for point in &mut mesh.points {
        let (old, axes) = (*point, mesh.dimension);
        let is_inner = old[..axes].iter().all(|&x| x > 0.0 && x < 1.0);
        for k in 0..axes {
            point[k] += 0.06 * (PI * old[k]).sin() * (1.0 + (PI * old[(k + 1) % axes]).cos());
            point[k] += f64::from(is_inner) * jitter * (2.0 * random.f64() - 1.0);
        }
    }
    mesh
}

pub fn problem(
    dimension: usize,
    flux: FluxScheme,
    reynolds: Option<f64>,
    floor: Condition,
) -> Problem {
    let wind = Wind {
        alpha: 37.0,
        beta: if dimension == 2 { 0.0 } else { 20.0 },
        up: [0.0, 1.0, 0.0],
    };
    Problem {
        wind,
        model: Model {
            mach: 0.5,
            direction: wind.axes().drag,
            transport: reynolds.map(|reynolds| Transport::new(0.5, reynolds, 300.0)),
            turbulence: Turbulence {
                model: TurbulenceModel::plain(Form::SaNeg),
                second_order: true,
                free: [0.003, 0.0],
                k_unit: 2.5e-3,
                free_omega: 1.0,
                ambient_omega: 0.0,
                faint_rate: 1e-6,
            },
            flux,
            limiter: Limiter::Venkatakrishnan,
            dissipation: 1.0 / 32.0,
            first_order: false,
            low_mach: matches!(flux, FluxScheme::Matrix | FluxScheme::Roe),
        },
        gradients: Gradients::LeastSquares,
        conditions: vec![floor, FAR],
        vortex_centre: [0.0; 3],
        fixed_lift: None,
        instructions: InstructionSet::available().last().unwrap(),
    }
}

pub fn domain<const D: usize>(mesh: &Mesh, problem: &Problem, blocks: usize) -> Domain<D> {
    let is_wall: Vec<bool> = problem
        .conditions
        .iter()
        .map(|&c| c == Condition::Wall)
        .collect();
    let plan = Plan {
        is_wall,
        stream: problem.model.direction,
        most_levels: usize::MAX,
        transition: None,
    };
    Domain::new(
        Share::of_root(Some(mesh.clone()), mesh.points.len(), blocks).unwrap(),
        &plan,
    )
}
