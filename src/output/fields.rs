//! The fields for ParaView. The root writes one rank's share at a time.

use std::path::Path;

use edgewind_io::VtuLayout;
use edgewind_partition::World;

use super::Solution;
use crate::case::Setup;
use crate::failure::{Result, on_root};
use crate::geometry::Piece;
use crate::physics::{FREE_PRESSURE, GAMMA, NU_TILDE_UNIT};

/// This rank's slab of the flow.
pub struct Volume<'a> {
    pub setup: &'a Setup,
    pub piece: &'a Piece,
    pub points: Vec<[f64; 3]>,
    pub solution: Solution,
    /// Over the free stream's viscosity. Empty without turbulence.
    pub eddy_viscosity: Vec<f64>,
}

/// A field's name and components, and how to compute them.
type Column<'a> = (&'static str, usize, Box<dyn Fn() -> Vec<f64> + 'a>);

impl Volume<'_> {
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
        let width = self.setup.unknowns();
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
        let (first, k_unit, omega) = (
            dimension + 2,
            self.setup.turbulence().k_unit,
            self.setup.case.turbulence.omega,
        );
        match self.setup.turbulence_equations() {
            0 => {}
            1 => {
                columns.push(self.column("nu_tilde", now, move |row| [row[first] * NU_TILDE_UNIT]))
            }
            _ => columns.extend([
                self.column("k", now, move |row| [row[first] * k_unit]),
                self.column("omega", now, move |row| [row[first + 1].exp() * omega]),
            ]),
        }
        if self.setup.turbulence_equations() > 0 {
            columns.push((
                "eddy_viscosity",
                1,
                Box::new(|| self.eddy_viscosity.clone()),
            ));
        }
        if let Some(past) = (self.solution.past.as_ref()).filter(|past| past.clock.averaged > 0.0) {
            columns.push(self.column("mean_velocity", &past.mean, velocity));
            columns.push(self.column("mean_cp", &past.mean, cp));
        }
        columns
    }

    /// Only the root has a `path`. Collective.
    pub fn write_vtu(&self, path: Option<&Path>) -> Result<()> {
        let (world, cells, columns) = (World::get(), &self.piece.cells, self.columns());
        let counts = world.all_gather([cells.len(), cells.vertices().count()]);
        let sum = |ranks: usize, k: usize| counts[..ranks].iter().map(|count| count[k]).sum();
        let layout = VtuLayout {
            points: self.setup.vertices,
            cells: sum(world.size(), 0),
            corners: sum(world.size(), 1),
            fields: columns
                .iter()
                .map(|&(name, components, _)| (name, components))
                .collect(),
        };
        let arrays = (columns
            .iter()
            .map(|(.., values)| VtuLayout::reals(&values())))
        .chain([VtuLayout::reals(self.points.as_flattened())])
        .chain(VtuLayout::cells(cells, sum(world.rank(), 1)));
        let written = world.funnel(arrays, |pieces| {
            layout.write(path.expect("the root has the path"), pieces)
        });
        on_root(|| Ok(written.expect("this is the root")?)).map(drop)
    }
}
