//! Forces and moments on the body, and the pressure and friction that make them.
//!
//! Friction is the momentum that each wall vertex's control volume would otherwise gain. So the
//! forces are exactly those that the discrete flow feels, and need no one-sided gradient.

use bytemuck::{Pod, Zeroable};
use serde::{Deserialize, Serialize};

use crate::layer::Effect;
use crate::nonlinear::System;
use crate::{DistributedMesh, Problem};
use edgewind_discretisation::{Boundaries, ByGeometry, Face};
use edgewind_numerics::number::{Dual, Real, add_scaled, cross, difference, dot, norm};
use edgewind_physics::{FREE_PRESSURE, GAMMA, State};

/// The coefficients of force, in the axes of the wind, and of moment, in those of the body.
#[derive(Clone, Copy, Debug, Default, Deserialize, Serialize, Pod, Zeroable)]
#[repr(C)]
#[non_exhaustive]
pub struct Coefficients {
    /// Lift.
    pub cl: f64,
    /// Drag.
    pub cd: f64,
    /// The part of the drag that pressure makes.
    pub cd_pressure: f64,
    /// The part that friction makes.
    pub cd_viscous: f64,
    /// The pitching moment, nose up.
    pub cm: f64,
    /// The side force, to the right.
    pub cy: f64,
    /// The rolling moment, right wing down.
    pub c_roll: f64,
    /// The yawing moment, nose right.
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
    /// If the model predicts transition: the boundary layer's greatest turbulent shear stress and its
    /// greatest viscous one, as coefficients like `cf`.
    pub peak_stresses: [f64; 2],
    /// Of a coupled boundary layer, without the effect of compressibility.
    pub shape_factor: f64,
}

/// One patch of the body.
struct Panel {
    /// Among the boundaries' faces.
    face: usize,
    vertex: usize,
    boundary: usize,
    area: [f64; 3],
    /// From the moment centre.
    arm: [f64; 3],
    /// The vertex's place among the pinned ones, and the patch's share of its wall.
    friction: Option<(usize, f64)>,
    /// Its share of the vertex's coupled boundary layer.
    layer: f64,
}

pub struct Forces {
    panels: Vec<Panel>,
    /// What turns a force into a coefficient, and the pitching and the lateral moments into forces.
    scales: [f64; 3],
    centre: [f64; 3],
    local: Vec<Coefficients>,
    pub by_boundary: Vec<Coefficients>,
    pub total: Coefficients,
}

impl Forces {
    pub fn new(problem: &Problem, mesh: &DistributedMesh, boundaries: &Boundaries) -> Self {
        let (reference, stream, mut panels) =
            (&problem.reference, &problem.flow.stream, Vec::new());
        for faces in boundaries
            .faces
            .chunk_by(|a, b| a.patch.vertex == b.patch.vertex)
        {
            let vertex = faces[0].patch.vertex;
            let walls = faces.iter().filter(|face| face.condition.has_no_slip());
            let wall_area: f64 = walls.map(|face| norm(face.patch.area)).sum();
            let coupled = |face: &Face| {
                let is_on = problem
                    .layer
                    .as_ref()
                    .is_some_and(|layer| layer.is_on[face.patch.boundary]);
                f64::from(is_on) * norm(face.patch.area)
            };
            let coupled_area = faces
                .iter()
                .map(coupled)
                .sum::<f64>()
                .max(f64::MIN_POSITIVE);
            let pinned = boundaries
                .pinned
                .partition_point(|pinned| pinned.vertex < vertex);
            let body = boundaries
                .face_numbers(vertex)
                .zip(faces)
                .filter(|(_, face)| face.condition.is_body());
            panels.extend(body.map(|(number, face)| {
                Panel {
                    face: number,
                    layer: coupled(face) / coupled_area,
                    vertex,
                    boundary: face.patch.boundary,
                    area: face.patch.area,
                    arm: difference(mesh.dual.points[vertex], reference.centre),
                    friction: (face.condition.has_no_slip())
                        .then(|| (pinned, norm(face.patch.area) / wall_area)),
                }
            }));
        }
        let by_boundary = vec![Coefficients::default(); problem.flow.boundaries.len()];
        Self {
            panels,
            scales: [
                stream.dynamic_pressure() * reference.area,
                stream.length,
                reference.span,
            ]
            .map(f64::recip),
            centre: reference.centre,
            local: by_boundary.clone(),
            by_boundary,
            total: Coefficients::default(),
        }
    }

    /// Updates the coefficients. Collective.
    pub fn integrate(&mut self, system: &System) {
        let (equations, space, state) = (system.equations(), &system.space, system.state());
        let (axes, [per_force, per_length, per_span]) =
            (equations.stream().wind.axes(), self.scales);
        self.local.fill(Coefficients::default());
        for panel in &self.panels {
            let pressure = panel
                .area
                .map(|a| a * (state[panel.vertex * space.width] - FREE_PRESSURE) * per_force);
            let friction = panel.friction(system).map(|f| f * per_force);
            let force = [0, 1, 2].map(|k| pressure[k] + friction[k]);
            let (moment, sum) = (cross(panel.arm, force), &mut self.local[panel.boundary]);
            sum.cl += dot(force, axes.lift);
            let of_wake = panel
                .effect(system)
                .map_or(0.0, |effect| effect.drag * panel.layer * per_force);
            sum.cd += dot(force, axes.drag) + of_wake;
            sum.cd_pressure += dot(pressure, axes.drag) + of_wake;
            sum.cd_viscous += dot(friction, axes.drag);
            sum.cm += dot(moment, axes.right) * per_length;
            if space.dimension == 3 {
                sum.cy += dot(force, axes.side);
                sum.c_roll -= moment[0] * per_span;
                sum.c_yaw -= dot(moment, axes.up) * per_span;
            }
        }
        space.context.comm.sum_into(
            bytemuck::cast_slice(&self.local),
            bytemuck::cast_slice_mut(&mut self.by_boundary),
        );
        let each = bytemuck::cast_slice::<_, [f64; 8]>(&self.by_boundary);
        self.total = bytemuck::cast::<[f64; 8], _>(std::array::from_fn(|k| {
            each.iter().map(|one| one[k]).sum()
        }));
    }

    /// The parts of the derivative of a sum of [`Output::ALL`](crate::Output::ALL) with these `weights`: by the owned
    /// vertices' unknowns, and by the friction, which stands in the place of a wall's momentum.
    pub fn derivative(&self, system: &System, weights: [f64; 3]) -> [Vec<f64>; 2] {
        let space = &system.space;
        let [mut by_unknowns, mut by_friction] = [(); 2].map(|()| vec![0.0; space.owned()]);
        for panel in &self.panels {
            let (by_force, first) = (
                self.by_force(system, weights, panel.arm),
                panel.vertex * space.width,
            );
            by_unknowns[first] += dot(by_force, panel.area);
            let boundaries = system.equations().boundaries();
            let resolved =
                |&(pinned, _): &(usize, f64)| boundaries.pinned[pinned].has_fixed_velocity();
            let share = panel
                .friction
                .filter(resolved)
                .map_or(0.0, |(_, share)| share);
            for k in 0..space.dimension + 2 {
                let force = panel.modelled_friction(system, Some(k));
                by_unknowns[first + k] += dot(by_force, force.map(|x| x.tangent));
            }
            (0..space.dimension).for_each(|k| by_friction[first + 1 + k] += share * by_force[k]);
        }
        if let Some(layer) = system.layer() {
            let by_force = |point| self.by_force(system, weights, difference(point, self.centre));
            layer.add_by_unknowns(&by_force, weights[0] * self.scales[0], &mut by_unknowns);
        }
        [by_unknowns, by_friction]
    }

    fn by_force(&self, system: &System, [drag, lift, moment]: [f64; 3], arm: [f64; 3]) -> [f64; 3] {
        let (axes, [per_force, per_length, _]) =
            (system.equations().stream().wind.axes(), self.scales);
        let lever = cross(axes.right, arm);
        [0, 1, 2].map(|k| {
            per_force * (drag * axes.drag[k] + lift * axes.lift[k] + moment * per_length * lever[k])
        })
    }

    /// Adds that sum's derivative by the geometry, at a fixed pressure and friction. A coupled boundary layer
    /// also adds that of its part of the rows, times their `multipliers`. Collective.
    pub fn add_by_geometry(
        &self,
        system: &System,
        weights: [f64; 3],
        multipliers: &[f64],
        sums: &mut ByGeometry,
    ) {
        if let Some(layer) = system.layer() {
            let by_force = |point| self.by_force(system, weights, difference(point, self.centre));
            layer.add_by_points(
                &by_force,
                weights[0] * self.scales[0],
                multipliers,
                &mut sums.points,
            );
        }
        let (equations, [per_force, per_length, _]) = (system.equations(), self.scales);
        for panel in &self.panels {
            let gauge = system.state()[panel.vertex * system.space.width] - FREE_PRESSURE;
            let by_force = self.by_force(system, weights, panel.arm);
            add_scaled(&mut sums.faces[panel.face], gauge, by_force);
            let modelled = panel.modelled_friction(system, None).map(|x| x.value);
            let by_area = dot(by_force, modelled) / dot(panel.area, panel.area);
            add_scaled(&mut sums.faces[panel.face], by_area, panel.area);
            let mut force = panel.friction(system);
            add_scaled(&mut force, gauge, panel.area);
            let by_arm = cross(force, equations.stream().wind.axes().right);
            add_scaled(
                &mut sums.points[panel.vertex],
                weights[2] * per_force * per_length,
                by_arm,
            );
        }
    }

    /// This rank's vertices of the body. `peak_stresses` may be empty.
    pub fn wall_points(
        &self,
        mesh: &DistributedMesh,
        system: &System,
        peak_stresses: &[[f64; 2]],
    ) -> Vec<WallPoint> {
        let (stream, boundaries) = (system.equations().stream(), system.equations().boundaries());
        let point = |panels: &[Panel]| {
            let vertex = panels[0].vertex;
            let state = &system.state()[vertex * system.space.width..];
            let (pressure, temperature) = (state[0], state[system.space.dimension + 1]);
            let mut point = WallPoint {
                vertex: mesh.piece.numbers[vertex].into(),
                cp: (pressure - FREE_PRESSURE) / stream.dynamic_pressure(),
                peak_stresses: peak_stresses.get(vertex).copied().unwrap_or_default(),
                ..WallPoint::default()
            };
            let walls = panels
                .iter()
                .filter(|panel| panel.friction.is_some() || panel.layer > 0.0);
            let (area, mut stress): (f64, _) =
                (walls.clone().map(|panel| norm(panel.area)).sum(), [0.0; 3]);
            for panel in walls {
                let force = panel.friction(system);
                let normal = dot(force, panel.area) / dot(panel.area, panel.area);
                (0..3).for_each(|k| stress[k] += (force[k] - normal * panel.area[k]) / area);
            }
            point.cf = stress.map(|s| s / stream.dynamic_pressure());
            point.shape_factor = panels[0]
                .effect(system)
                .map_or(0.0, |effect| effect.shape_factor);
            let pinned = panels.iter().find_map(|panel| panel.friction);
            if let Some((transport, (pinned, _))) = stream.transport.zip(pinned) {
                point.yplus = boundaries.pinned[pinned].height
                    * (norm(stress) * (pressure * GAMMA / temperature)).sqrt()
                    / transport.viscosity(temperature);
            }
            point
        };
        let mut points: Vec<_> = (self.panels.chunk_by(|a, b| a.vertex == b.vertex))
            .map(point)
            .collect();
        points.sort_unstable_by_key(|point| point.vertex);
        let image = |&[image, original]: &[u32; 2]| {
            let place = points.binary_search_by_key(&original.into(), |point| point.vertex);
            Some(WallPoint {
                vertex: image.into(),
                ..points[place.ok()?]
            })
        };
        let images: Vec<_> = mesh.images().iter().filter_map(image).collect();
        [points, images].concat()
    }
}

impl Panel {
    /// The force that a wall function puts on it, with its derivative by one of the flow's unknowns.
    fn modelled_friction(&self, system: &System, unknown: Option<usize>) -> [Dual<f64>; 3] {
        let (values, dimension) = (
            &system.state()[self.vertex * system.space.width..],
            system.space.dimension,
        );
        let number = |k: usize| Dual {
            value: values[k],
            tangent: f64::from(unknown == Some(k)),
        };
        let state = State {
            pressure: number(0),
            velocity: [1, 2, 3].map(|k| {
                if k <= dimension {
                    number(k)
                } else {
                    Dual::zero()
                }
            }),
            temperature: number(dimension + 1),
            turbulence: [],
        };
        system
            .equations()
            .boundaries()
            .modelled_friction(self.face, &state)
    }

    fn effect<'a>(&self, system: &'a System) -> Option<&'a Effect<f64>> {
        system.layer()?.effect(self.vertex)
    }

    fn friction(&self, system: &System) -> [f64; 3] {
        let (force, share) = match (self.friction, self.effect(system)) {
            (Some((index, share)), _) => (
                system.equations().boundaries().pinned[index].friction,
                share,
            ),
            (None, Some(effect)) => (effect.friction, self.layer),
            (None, None) => return [0.0; 3],
        };
        force.map(|f| f * share)
    }
}
