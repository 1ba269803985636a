//! Small meshes of every cell type, and problems on them.

use std::f64::consts::PI;

use edgewind_io::{Boundary, BoundaryKind, Mesh, Shape};

use std::sync::Arc;

use edgewind_discretisation::{Equations, Flow};
use edgewind_numerics::Context;
use edgewind_numerics::threads::Threads;
use edgewind_partition::Communicator;
use edgewind_physics::boundary::{BoundaryCondition, Farfield, NoSlipWall};
use edgewind_physics::turbulence::{ModelName, SaVariant, Turbulence};
use edgewind_physics::{FluxScheme, FreeStream, Gradients, Limiter, Scheme, Transport, Wind};

use crate::{DistributedMesh, MeshChunk, Method, Problem, Reference, Tuning};

pub const PLANAR: [Shape; 2] = [Shape::Triangle, Shape::Quadrilateral];
pub const SOLID: [Shape; 4] = [
    Shape::Tetrahedron,
    Shape::Pyramid,
    Shape::Prism,
    Shape::Hexahedron,
];
pub const FAR: Farfield = Farfield { vortex: None };
pub const WALL: NoSlipWall = NoSlipWall { temperature: None };
pub const SA: Turbulence = Turbulence {
    name: ModelName::Sa(SaVariant::NEG),
    nu_tilde_ratio: 3.0,
    is_held_upstream: true,
    critical_n: 9.0,
    is_time_accurate: true,
    k: 1e-3,
    omega: 1e-4,
};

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

/// Viscous flow has SA. Boundary 0 is the `floor`, and the other a far field.
pub fn problem(
    dimension: usize,
    flux: FluxScheme,
    reynolds: Option<f64>,
    floor: impl BoundaryCondition + 'static,
) -> Problem {
    let stream = FreeStream {
        mach: 0.5,
        wind: Wind {
            alpha: 37.0,
            beta: if dimension == 2 { 0.0 } else { 20.0 },
            up: [0.0, 1.0, 0.0],
        },
        transport: reynolds.map(|reynolds| Transport::new(0.5, reynolds, 300.0)),
        length: 1.0,
    };
    let scheme = Scheme {
        flux,
        limiter: Limiter::Venkatakrishnan,
        gradients: Gradients::LeastSquares,
        dissipation: 1.0 / 32.0,
        cutoff_mach: matches!(flux, FluxScheme::Matrix | FluxScheme::Roe).then_some(0.5),
        first_order: false,
        second_order_turbulence: true,
    };
    Problem {
        flow: Flow {
            stream,
            scheme,
            turbulence: reynolds.map(|_| SA),
            boundaries: vec![Arc::new(floor), Arc::new(FAR)],
        },
        reference: Reference {
            area: 1.0,
            span: 1.0,
            centre: [0.0; 3],
        },
        target_cl: None,
        layer: None,
        transition: Vec::new(),
        method: Method::Newton,
        most_levels: usize::MAX,
        tolerance: 1e-10,
        coefficient_tolerance: None,
        max_steps: Some(100),
        time: None,
        tuning: Tuning::default(),
    }
}

/// A mesh, with the context that it is distributed in.
pub struct Domain {
    pub context: Context,
    pub mesh: DistributedMesh,
}

impl Domain {
    pub fn new(mesh: Mesh, problem: &Problem, threads: usize) -> Self {
        Self::on(Communicator::single(), mesh, problem, threads)
    }

    pub fn on(comm: Communicator, mesh: Mesh, problem: &Problem, threads: usize) -> Self {
        let mesh = if comm.is_root() {
            mesh
        } else {
            Mesh::default()
        };
        let context = Context::new(comm, Threads::new(threads).unwrap());
        let chunk = MeshChunk::from_root(&context, mesh).unwrap();
        Self {
            mesh: DistributedMesh::new(&context, chunk, problem),
            context,
        }
    }

    pub fn distorted(shape: Shape, problem: &Problem) -> Self {
        Self::new(perturbed(unit_box(shape, 5), 0.025), problem, 2)
    }

    pub fn equations(&self, problem: &Problem) -> Box<dyn Equations> {
        edgewind_discretisation::equations(
            &self.context,
            &problem.flow,
            &self.mesh.levels,
            &self.mesh.dual,
        )
    }

    pub fn points(&self) -> &[[f64; 3]] {
        &self.mesh.dual.points
    }
}

pub fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    values
        .into_iter()
        .map(f64::abs)
        .max_by(f64::total_cmp)
        .unwrap()
}

/// Rough values of about a tenth of the unknowns' sizes.
pub fn noise(count: usize, seed: u64) -> Vec<f64> {
    let mut random = fastrand::Rng::with_seed(seed);
    (0..count).map(|_| 0.16 * (random.f64() - 0.5)).collect()
}
