//! The keys of a case file.

use std::collections::BTreeMap;
use std::path::PathBuf;

use edgewind_analysis::Benchmark;
use serde::{Deserialize, Serialize};

use super::boundaries::BoundaryKeys;
use super::geometry::Geometry;
use super::sweep::Sweep;
use super::turbulence::TurbulenceKeys;
use edgewind_physics::{FluxScheme, Gradients, Limiter};
use edgewind_solver::{Method, Time};

/// The generator that takes a section.
pub const AIRFOIL: &str = "airfoil";

#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct CaseKeys {
    #[serde(default)]
    pub title: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub geometry: Option<Geometry>,
    #[serde(default)]
    pub mesh: MeshKeys,
    pub flow: Flow,
    #[serde(default)]
    pub turbulence: TurbulenceKeys,
    #[serde(default)]
    pub boundaries: BTreeMap<String, BoundaryKeys>,
    #[serde(default)]
    pub reference: Reference,
    #[serde(default)]
    pub scheme: Scheme,
    #[serde(default)]
    pub solver: Solver,
    #[serde(default)]
    pub output: Output,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub adapt: Option<Adapt>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sweep: Option<Sweep>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time: Option<Time>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub benchmark: Vec<Benchmark>,
}

#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(deny_unknown_fields, default)]
pub struct MeshKeys {
    pub file: Option<PathBuf>,
    pub files: Option<Vec<PathBuf>>,
    pub map: Option<PathBuf>,
    pub generate: Option<String>,
    /// A NACA name or a coordinate file.
    pub airfoil: Option<PathBuf>,
    pub level: Option<u32>,
    pub merge_prisms: bool,
    /// Extrudes a 2D mesh into a periodic slab.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub span: Option<Span>,
}

#[derive(Clone, Copy, Debug, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct Span {
    pub length: f64,
    pub cells: u32,
}

impl Default for MeshKeys {
    fn default() -> Self {
        Self {
            file: None,
            files: None,
            map: None,
            generate: None,
            airfoil: None,
            level: None,
            merge_prisms: true,
            span: None,
        }
    }
}

#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(deny_unknown_fields, default)]
pub struct Adapt {
    pub output: edgewind_solver::Output,
    pub error: f64,
    pub max_vertices: Option<usize>,
}

impl Default for Adapt {
    fn default() -> Self {
        Self {
            output: edgewind_solver::Output::Cd,
            error: 1e-4,
            max_vertices: None,
        }
    }
}

#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct Flow {
    #[serde(default)]
    pub equations: FlowEquations,
    pub mach: f64,
    #[serde(default)]
    pub alpha: f64,
    #[serde(default)]
    pub beta: f64,
    pub target_cl: Option<f64>,
    pub reynolds: Option<f64>,
    #[serde(default = "room_temperature")]
    pub temperature: f64,
    /// Couples Euler flow to an integral boundary layer on its walls.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub boundary_layer: bool,
}

fn room_temperature() -> f64 {
    300.0
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum FlowEquations {
    Euler,
    Laminar,
    #[default]
    Rans,
}

#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(deny_unknown_fields, default)]
pub struct Reference {
    pub area: f64,
    pub length: f64,
    pub span: Option<f64>,
    pub aspect_ratio: Option<f64>,
    pub moment_center: Option<Vec<f64>>,
    pub up: Option<Up>,
}

impl Default for Reference {
    fn default() -> Self {
        Self {
            area: 1.0,
            length: 1.0,
            span: None,
            aspect_ratio: None,
            moment_center: None,
            up: None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Up {
    Y,
    Z,
}

#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(deny_unknown_fields, default)]
pub struct Scheme {
    pub flux: FluxScheme,
    pub dissipation: f64,
    pub low_mach: bool,
    pub gradients: Gradients,
    pub limiter: Limiter,
}

impl Default for Scheme {
    fn default() -> Self {
        Self {
            flux: FluxScheme::Matrix,
            dissipation: 1.0 / 32.0,
            low_mach: true,
            gradients: Gradients::LeastSquares,
            limiter: Limiter::Venkatakrishnan,
        }
    }
}

#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(deny_unknown_fields, default)]
pub struct Solver {
    pub tolerance: f64,
    pub coefficient_tolerance: Option<f64>,
    pub method: Method,
    pub max_steps: Option<usize>,
    pub max_seconds: Option<f64>,
    pub multigrid_levels: Levels,
}

impl Default for Solver {
    fn default() -> Self {
        Self {
            tolerance: 1e-10,
            coefficient_tolerance: None,
            method: Method::Newton,
            max_steps: None,
            max_seconds: None,
            multigrid_levels: Levels::Auto(Auto::Auto),
        }
    }
}

#[derive(Clone, Copy, Debug, Deserialize, Serialize)]
#[serde(untagged, expecting = "must be \"auto\" or a number of levels")]
pub enum Levels {
    Count(usize),
    Auto(Auto),
}

#[derive(Clone, Copy, Debug, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Auto {
    Auto,
}

#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(deny_unknown_fields, default)]
pub struct Output {
    pub checkpoint_seconds: f64,
    pub fields: bool,
    pub cgns: bool,
    pub stations: Vec<f64>,
    pub error_estimate: bool,
    pub drag_split: bool,
}

impl Default for Output {
    fn default() -> Self {
        Self {
            checkpoint_seconds: 60.0,
            fields: true,
            cgns: false,
            stations: Vec::new(),
            error_estimate: false,
            drag_split: false,
        }
    }
}
