//! Forces and moments on the body, and the pressure and friction that make them.
//!
//! Friction is the momentum that each wall vertex's control volume would otherwise gain. So the
//! forces are exactly those that the discrete flow feels, and need no one-sided gradient.

use bytemuck::{Pod, Zeroable};
use edgewind_partition::World;
use serde::{Deserialize, Serialize};

use crate::case::Setup;
use crate::geometry::Domain;
use crate::number::{cross, difference, dot, norm, padded};
use crate::physics::{Condition, FREE_PRESSURE, State};
use crate::residual::Equations;

#[derive(Clone, Copy, Debug, Default, Deserialize, Serialize, Pod, Zeroable)]
#[repr(C)]
pub struct Coefficients {
    pub cl: f64,
    pub cd: f64,
    pub cd_pressure: f64,
    pub cd_viscous: f64,
    /// Nose up.
    pub cm: f64,
    /// To the right.
    pub cy: f64,
    /// Right wing down.
    pub c_roll: f64,
    /// Nose right.
    pub c_yaw: f64,
}

/// What is known at one vertex of the body.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub struct WallPoint {
    /// In the whole mesh.
    pub vertex: u64,
    pub cp: f64,
    pub cf: [f64; 3],
    pub yplus: f64,
}

/// One patch of the body.
struct Panel {
    vertex: usize,
    boundary: usize,
    area: [f64; 3],
    /// From the moment centre.
    arm: [f64; 3],
    /// The vertex's place among the pinned ones, and the patch's share of its wall.
    friction: Option<(usize, f64)>,
}

pub struct Forces {
    panels: Vec<Panel>,

    /// What turns a force into a coefficient, and the pitching and the lateral moments into forces.
    scales: [f64; 3],
    local: Vec<Coefficients>,
    pub by_boundary: Vec<Coefficients>,
}

impl Forces {
    pub fn new<const D: usize, const K: usize>(
        setup: &Setup,
        domain: &Domain<D>,
        equations: &Equations<D, K>,
    ) -> Self {
        let mut panels = Vec::new();
        for faces in equations
            .borders
            .faces
            .chunk_by(|a, b| a.patch.vertex == b.patch.vertex)
        {
            let vertex = faces[0].patch.vertex;
            let walls = faces
                .iter()
                .filter(|face| face.condition == Condition::Wall);
            let wall_area: f64 = walls.map(|face| norm(face.patch.area)).sum();
            let pinned = equations
                .borders
                .pinned
                .partition_point(|pinned| pinned.vertex < vertex);
            panels.extend(
                faces
                    .iter()
                    .filter(|face| face.condition.is_body())
                    .map(|face| Panel {
                        vertex,
                        boundary: face.patch.boundary,
                        area: padded(face.patch.area),
                        arm: difference(padded(domain.dual.points[vertex]), setup.centre),
                        friction: (face.condition == Condition::Wall)
                            .then(|| (pinned, norm(face.patch.area) / wall_area)),
                    }),
            );
        }
        let reference = &setup.case.reference;
        let by_boundary = vec![Coefficients::default(); setup.boundaries.len()];
        let force = equations.model.dynamic_pressure() * reference.area;
        Self {
            panels,

            scales: [
                force,
                reference.length,
                reference.span.unwrap_or(reference.length),
            ]
            .map(f64::recip),
            local: by_boundary.clone(),
            by_boundary,
        }
    }

    /// Updates the coefficients by boundary, and returns their sum. Collective.
    pub fn integrate<const D: usize, const K: usize>(
        &mut self,
        equations: &Equations<D, K>,
        state: &[State<f64, D, K>],
    ) -> Coefficients {
        let (axes, [per_force, per_length, per_span]) = (equations.wind.axes(), self.scales);
        self.local.fill(Coefficients::default());
        for panel in &self.panels {
            let pressure = panel
                .area
                .map(|a| a * (state[panel.vertex].pressure - FREE_PRESSURE) * per_force);
            let friction = panel.friction(equations).map(|f| f * per_force);
            let force = [0, 1, 2].map(|k| pressure[k] + friction[k]);
            let (moment, sum) = (cross(panel.arm, force), &mut self.local[panel.boundary]);
            sum.cl += dot(force, axes.lift);
            sum.cd += dot(force, axes.drag);
            sum.cd_pressure += dot(pressure, axes.drag);
            sum.cd_viscous += dot(friction, axes.drag);
            sum.cm += dot(moment, axes.right) * per_length;
            if D == 3 {
                sum.cy += dot(force, axes.side);
                sum.c_roll -= moment[0] * per_span;
                sum.c_yaw -= dot(moment, axes.up) * per_span;
            }
        }
        World::get().sum_into(
            bytemuck::cast_slice(&self.local),
            bytemuck::cast_slice_mut(&mut self.by_boundary),
        );
        let each = bytemuck::cast_slice::<_, [f64; 8]>(&self.by_boundary);
        bytemuck::cast::<[f64; 8], _>(std::array::from_fn(|k| each.iter().map(|one| one[k]).sum()))
    }

    /// This rank's vertices of the body.
    pub fn wall_points<const D: usize, const K: usize>(
        &self,
        domain: &Domain<D>,
        equations: &Equations<D, K>,
        state: &[State<f64, D, K>],
    ) -> Vec<WallPoint> {
        let model = &equations.model;
        let point = |panels: &[Panel]| {
            let (vertex, state) = (panels[0].vertex, state[panels[0].vertex]);
            let mut point = WallPoint {
                vertex: domain.piece.numbers[vertex].into(),
                cp: (state.pressure - FREE_PRESSURE) / model.dynamic_pressure(),
                ..WallPoint::default()
            };
            let walls = panels.iter().filter(|panel| panel.friction.is_some());
            let area: f64 = walls.clone().map(|panel| norm(panel.area)).sum();
            if let Some(transport) = model.transport.filter(|_| area > 0.0) {
                let mut stress = [0.0; 3];
                for panel in walls {
                    let force = panel.friction(equations);
                    let normal = dot(force, panel.area) / dot(panel.area, panel.area);
                    (0..3).for_each(|k| stress[k] += (force[k] - normal * panel.area[k]) / area);
                }
                let pinned = panels.iter().find_map(|panel| panel.friction);
                let height = pinned.map_or(0.0, |(k, _)| equations.borders.pinned[k].height);
                point.cf = stress.map(|s| s / model.dynamic_pressure());
                point.yplus = height * (norm(stress) * state.density()).sqrt()
                    / transport.viscosity(state.temperature);
            }
            point
        };
        self.panels
            .chunk_by(|a, b| a.vertex == b.vertex)
            .map(point)
            .collect()
    }
}

impl Panel {
    fn friction<const D: usize, const K: usize>(&self, equations: &Equations<D, K>) -> [f64; 3] {
        let share = |(index, share): (usize, f64)| {
            padded(equations.borders.pinned[index].friction).map(|f| f * share)
        };
        self.friction.map_or([0.0; 3], share)
    }
}
