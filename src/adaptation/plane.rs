//! Adapts a 2D mesh, to a metric from the flow and its adjoint.

use edgewind_io::Mesh;
use edgewind_meshing::{Background, Domain, ErrorDensity, FlowFields, SizeField, generate};
use edgewind_numerics::threads::Threads;

use super::remesh::{Remesher, Stage};
use crate::case::Setup;
use crate::context::Context;
use crate::error::Result;

pub struct Plane<'a> {
    background: Background<'a>,
    density: ErrorDensity,
}

impl<'a> Plane<'a> {
    pub fn new(threads: &Threads, domain: &'a Domain, mesh: &Mesh, fields: FlowFields) -> Self {
        let background = Background::new(domain, mesh);
        Self {
            density: ErrorDensity::new(threads, &background, fields),
            background,
        }
    }
}

impl Remesher for Plane<'_> {
    fn gross_error(&self) -> f64 {
        self.density.total
    }

    fn next(&self, context: &Context, setup: &Setup, vertices: f64) -> Result<Stage> {
        let length = setup.case.reference.length;
        let sizes = SizeField::new(&self.background, &self.density, length, vertices);
        let mesh = generate(
            self.background.domain(),
            &sizes,
            context.budget.most_vertices(),
        )?;
        Ok(Stage::cold(mesh))
    }

    fn transfer(&self, fields: &[&[f64]], to: &Mesh) -> Vec<Vec<f64>> {
        self.background.transfer(fields, to)
    }
}
