//! The fields for ParaView, Tecplot and FieldView.

use std::path::Path;
use std::sync::Arc;

use edgewind_io::{BoundaryKind, CgnsLayout, Shape, VtuLayout};
use edgewind_partition::Communicator;
use edgewind_physics::{FREE_PRESSURE, GAMMA};
use edgewind_solver::{Piece, Solution, Solver, Unknown};

use super::shared_file::write_shared;
use crate::case::Setup;
use crate::error::Result;

/// This rank's slab of the flow. It outlives the solver, whose memory the output needs.
pub struct Volume {
    pub setup: Setup,
    pub(super) comm: Communicator,
    pub(super) unknowns: Vec<Unknown>,
    pub piece: Arc<Piece>,
    pub points: Vec<[f64; 3]>,
    pub solution: Solution,
    /// Over the free stream's viscosity.
    eddy_viscosity: Option<Vec<f64>>,
    /// Further fields with their names, such as the adjoints'.
    pub more: Vec<(String, Vec<f64>)>,
}

/// A field's name and components, and how to compute them.
type Column<'a> = (&'a str, usize, Box<dyn Fn() -> Vec<f64> + 'a>);

impl Volume {
    /// Collective.
    pub fn new(setup: &Setup, solver: &Solver, solution: Solution) -> Self {
        Self {
            setup: setup.clone(),
            comm: solver.context().comm.clone(),
            unknowns: setup.unknowns(),
            piece: solver.mesh().piece.clone(),
            points: solver.mesh().coordinates(),
            solution,
            eddy_viscosity: solver.eddy_viscosities(),
            more: Vec::new(),
        }
    }

    pub(super) fn mach(&self, row: &[f64]) -> f64 {
        let (velocity, temperature) = (
            &row[1..=self.setup.dimension],
            row[self.setup.dimension + 1],
        );
        (velocity.iter().map(|u| u * u).sum::<f64>() / temperature).sqrt()
    }

    fn column<'b, const N: usize>(
        &self,
        name: &'static str,
        values: &'b [f64],
        of: impl Fn(&[f64]) -> [f64; N] + 'b,
    ) -> Column<'b> {
        let width = self.unknowns.len();
        (
            name,
            N,
            Box::new(move || values.chunks(width).flat_map(&of).collect()),
        )
    }

    fn columns(&self) -> Vec<Column<'_>> {
        let (dimension, mach, now) = (
            self.setup.dimension,
            self.setup.case.flow.mach,
            &self.solution.values,
        );
        let velocity =
            move |row: &[f64]| [row[1], row[2], if dimension == 3 { row[3] } else { 0.0 }];
        let cp = move |row: &[f64]| [(row[0] - FREE_PRESSURE) / (0.5 * mach * mach)];
        let mut columns = vec![
            self.column("density", now, move |row| {
                [GAMMA * row[0] / row[dimension + 1]]
            }),
            self.column("velocity", now, velocity),
            self.column("pressure", now, |row| [row[0]]),
            self.column("temperature", now, move |row| [row[dimension + 1]]),
            self.column("mach", now, |row| [self.mach(row)]),
            self.column("cp", now, cp),
        ];
        for (k, unknown) in self.unknowns.iter().enumerate().skip(dimension + 2) {
            columns.push(self.column(unknown.name, now, move |row| [unknown.quantity(row[k])]));
        }
        if let Some(values) = &self.eddy_viscosity {
            columns.push(("eddy_viscosity", 1, Box::new(|| values.clone())));
        }
        if let Some(past) = (self.solution.past.as_ref()).filter(|past| past.clock.averaged > 0.0) {
            columns.push(self.column("mean_velocity", &past.mean, velocity));
            columns.push(self.column("mean_cp", &past.mean, cp));
        }
        for (name, values) in &self.more {
            columns.push((name, 1, Box::new(|| values.clone())));
        }
        columns
    }

    /// Collective.
    pub fn write_vtu(&self, path: &Path) -> Result<()> {
        let (comm, cells, columns) = (&self.comm, &self.piece.cells, self.columns());
        let counts = comm.all_gather([cells.len(), cells.vertices().count()]);
        let sum = |ranks: usize, k: usize| counts[..ranks].iter().map(|count| count[k]).sum();
        let layout = VtuLayout {
            points: self.setup.vertices,
            cells: sum(comm.size(), 0),
            corners: sum(comm.size(), 1),
            fields: names(&columns),
        };
        let reals = self
            .reals(&columns)
            .map(|(values, _)| VtuLayout::reals(&values));
        let pieces = reals.chain(VtuLayout::cells(cells, sum(comm.rank(), 1)));
        write_shared(comm, path, || Ok(layout.frame(path)?), pieces)
    }

    /// Collective.
    pub fn write_cgns(&self, path: &Path) -> Result<()> {
        let (comm, cells, columns) = (&self.comm, &self.piece.cells, self.columns());
        let mut skin = self.piece.skin.clone();
        for boundary in &mut skin.mesh.boundaries {
            boundary.kind = match self.setup.case.boundaries[&boundary.name].kind.in_mesh() {
                Some(BoundaryKind::Wall) if !self.setup.is_wall(&boundary.name) => {
                    Some(BoundaryKind::Slip)
                }
                kind => kind,
            };
        }
        let counts = comm.sum(Shape::ALL.map(|shape| cells.count(shape) as f64));
        let layout = CgnsLayout {
            dimension: self.setup.dimension,
            points: self.setup.vertices,
            cells: counts.map(|count| count as usize),
            skin: &skin,
            fields: names(&columns),
        };
        let reals = (self.reals(&columns))
            .flat_map(|(values, components)| layout.reals(&values, components));
        write_shared(
            comm,
            path,
            || Ok(layout.frame(path)?),
            reals.chain(layout.cells(cells)),
        )
    }

    /// This rank's piece of each field, and then of the points, with its components. Each is made when
    /// it is needed.
    fn reals(&self, columns: &[Column]) -> impl Iterator<Item = (Vec<f64>, usize)> {
        let fields = (columns.iter()).map(|(_, components, values)| (values(), *components));
        fields.chain(std::iter::once_with(|| {
            (self.points.as_flattened().to_vec(), 3)
        }))
    }
}

/// Each field's name and components.
fn names<'a>(columns: &[Column<'a>]) -> Vec<(&'a str, usize)> {
    let name = |&(name, components, _): &Column<'a>| (name, components);
    columns.iter().map(name).collect()
}
