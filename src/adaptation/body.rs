//! Adapts a 3D mesh, by local factors on the sizes of its family.

use edgewind_bodies::{ErrorSources, Factors, Surface};
use edgewind_meshing::FirstSizing;
use serde::{Deserialize, Serialize};

use super::remesh::{Remesher, Stage};
use crate::case::Setup;
use crate::context::Context;
use crate::error::Result;

/// The logarithm of the factor by which the vertices grow from a level to the next finer one.
const LEVEL_GROWTH: f64 = 1.8;

/// What a 3D mesh was made from.
#[derive(Clone, Deserialize, Serialize)]
pub struct Sizing {
    pub level: f64,
    pub factors: Factors,
}

impl Default for Sizing {
    fn default() -> Self {
        Self {
            level: FirstSizing::COARSEST_LEVEL.into(),
            factors: Factors::default(),
        }
    }
}

pub struct Body<'a> {
    surface: &'a Surface,
    vertices: usize,
    /// That mesh's level, with the next one's factors.
    sizing: Sizing,
    gross_error: f64,
}

impl<'a> Body<'a> {
    /// `parts` has each vertex's part of the error, if that could be estimated.
    pub fn new(surface: &'a Surface, stage: &Stage, parts: Option<&[f64]>) -> Self {
        let mut sizing = stage.sizing.clone().unwrap_or_default();
        let sources = parts.map(|parts| ErrorSources::new(&stage.mesh, parts));
        if let Some(sources) = &sources {
            sizing.factors = sources.factors(&sizing.factors);
        }
        Self {
            surface,
            vertices: stage.mesh.points.len(),
            sizing,
            gross_error: sources.map_or(0.0, |sources| sources.total()),
        }
    }
}

impl Remesher for Body<'_> {
    fn gross_error(&self) -> f64 {
        self.gross_error
    }

    fn next(&self, context: &Context, setup: &Setup, vertices: f64) -> Result<Stage> {
        let mut sizing = self.sizing.clone();
        sizing.level -= (vertices / self.vertices as f64).ln() / LEVEL_GROWTH;
        sizing.level = sizing.level.min(Sizing::default().level);
        let mesh = (setup.case).mesh_round_body(
            self.surface,
            sizing.level,
            &sizing.factors,
            context.budget,
        )?;
        Ok(Stage {
            sizing: Some(sizing),
            ..Stage::cold(mesh)
        })
    }
}
