//! A case that has met its mesh, and what the solver makes of it.

use std::collections::BTreeMap;
use std::sync::Arc;

use edgewind_io::{BoundaryKind, Mesh};
use edgewind_physics::boundary::BoundaryCondition;
use edgewind_physics::{FluxScheme, FreeStream, IntegralLayer, Scheme, Transport, Wind};
use edgewind_solver::{BoundaryLayer, Flow, Problem, Reference, Tuning, Unknown};
use serde::{Deserialize, Serialize};

use super::boundaries::{BoundaryKeys, BoundaryType, Surroundings};
use super::keys::{CaseKeys, FlowEquations, Levels, Up};

/// A steady run gets this many steps, unless the case says otherwise.
const MOST_STEPS: usize = 500;

/// What every rank knows of a run.
#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct Setup {
    /// With every default filled in.
    pub case: CaseKeys,
    pub dimension: usize,
    pub vertices: usize,
    pub fingerprint: u64,
    /// Whether tetrahedra were merged into prisms tile by tile.
    pub is_merged_in_tiles: bool,
    /// In the mesh's order.
    pub boundaries: Vec<String>,
    /// Their keys without the defaults, some of which follow the free stream.
    pub(super) given: BTreeMap<String, BoundaryKeys>,
    /// The boundaries whose types were taken from their names.
    pub(super) assumed: Vec<String>,
    /// How many levels a study goes on to after this one.
    pub finer_levels: u32,
    /// The moment centre in the coordinates that are solved in.
    pub centre: [f64; 3],
}

impl Setup {
    /// The same mesh and boundaries under the conditions and settings of `keys`.
    pub fn with_conditions(&self, keys: &CaseKeys) -> Self {
        let mut setup = self.clone();
        setup.case = CaseKeys {
            mesh: setup.case.mesh,
            reference: setup.case.reference,
            boundaries: self.given.clone(),
            ..keys.clone()
        };
        let surroundings = setup.surroundings();
        for keys in setup.case.boundaries.values_mut() {
            keys.condition(&surroundings);
        }
        setup.case.turbulence.complete();
        if keys.time.is_none() {
            setup.case.solver.max_steps.get_or_insert(MOST_STEPS);
        }
        setup
    }

    /// The same on another mesh with the same boundaries.
    pub fn on_mesh(&self, mesh: &Mesh) -> Self {
        Self {
            vertices: mesh.points.len(),
            fingerprint: mesh.fingerprint(),
            ..self.clone()
        }
    }

    pub fn log_assumed_types(&self) {
        for name in &self.assumed {
            let kind = self.case.boundaries[name].kind.in_mesh();
            let kind = kind.map_or("", BoundaryKind::name);
            log::info!(
                "boundary `{name}` has no type, and is assumed from its name to be `{kind}`"
            );
        }
    }

    fn surroundings(&self) -> Surroundings {
        Surroundings {
            mach: self.case.flow.mach,
            is_viscous: self.case.flow.equations != FlowEquations::Euler,
            moment_centre: self.centre,
        }
    }

    fn condition(&self, boundary: &str) -> Option<Arc<dyn BoundaryCondition>> {
        let mut keys = *self.case.boundaries.get(boundary)?;
        keys.condition(&self.surroundings())
    }

    pub fn is_body(&self, boundary: &str) -> bool {
        self.condition(boundary).is_some_and(|one| one.is_body())
    }

    /// Whether it has no slip.
    pub fn is_wall(&self, boundary: &str) -> bool {
        self.condition(boundary)
            .is_some_and(|one| one.has_no_slip())
    }

    fn transport(&self) -> Option<Transport> {
        let (flow, length) = (&self.case.flow, self.case.reference.length);
        Some(Transport::new(
            flow.mach,
            flow.reynolds? / length,
            flow.temperature,
        ))
    }

    fn boundary_layer(&self) -> Option<BoundaryLayer> {
        let transport = self.transport().filter(|_| self.case.flow.boundary_layer)?;
        let is_wall = |name| self.case.boundaries[name].kind == BoundaryType::Wall;
        Some(BoundaryLayer {
            physics: IntegralLayer {
                mach: self.case.flow.mach,
                transport,
            },
            is_on: self.boundaries.iter().map(is_wall).collect(),
        })
    }

    pub fn stream(&self) -> FreeStream {
        let (flow, reference) = (&self.case.flow, &self.case.reference);
        FreeStream {
            mach: flow.mach,
            wind: Wind {
                alpha: flow.alpha,
                beta: flow.beta,
                up: match reference.up {
                    Some(Up::Z) if self.dimension == 3 => [0.0, 0.0, 1.0],
                    _ => [0.0, 1.0, 0.0],
                },
            },
            transport: self
                .transport()
                .filter(|_| flow.equations != FlowEquations::Euler),
            length: reference.length,
        }
    }

    pub fn unknowns(&self) -> Vec<Unknown> {
        self.problem().unknowns(self.dimension)
    }

    pub fn problem(&self) -> Problem {
        let CaseKeys {
            flow,
            turbulence,
            reference,
            scheme,
            solver,
            time,
            ..
        } = &self.case;
        let has_low_mach =
            scheme.low_mach && matches!(scheme.flux, FluxScheme::Matrix | FluxScheme::Roe);
        Problem {
            flow: Flow {
                stream: self.stream(),
                scheme: Scheme {
                    flux: scheme.flux,
                    limiter: scheme.limiter,
                    gradients: scheme.gradients,
                    dissipation: scheme.dissipation,
                    cutoff_mach: has_low_mach.then_some(flow.mach),
                    first_order: false,
                    second_order_turbulence: turbulence.advection_order == 2,
                },
                turbulence: (flow.equations == FlowEquations::Rans)
                    .then(|| turbulence.free_stream(flow, time.is_some())),
                boundaries: self
                    .boundaries
                    .iter()
                    .filter_map(|name| self.condition(name))
                    .collect(),
            },
            reference: Reference {
                area: reference.area,
                span: reference.span.unwrap_or(reference.length),
                centre: self.centre,
            },
            target_cl: flow.target_cl,
            transition: turbulence.transition.clone(),
            layer: self.boundary_layer(),
            method: solver.method,
            most_levels: match solver.multigrid_levels {
                Levels::Count(count) => count,
                Levels::Auto(_) => usize::MAX,
            },
            tolerance: solver.tolerance,
            coefficient_tolerance: solver.coefficient_tolerance,
            max_steps: solver.max_steps,
            time: *time,
            tuning: Tuning::default(),
        }
    }
}
