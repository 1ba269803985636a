//! The far-field split of drag, after Destarac and van der Vooren (Aerosp. Sci. Technol. 8, 2004).
//!
//! Fluid that has gained entropy is left slower than the stream once it is back at the stream's pressure.
//! The momentum that it so loses in a control volume is drag: wave drag in a shock, viscous drag in a
//! boundary layer or a wake, and spurious drag anywhere else. The scheme conserves momentum, so the rest of
//! the surface's drag leaves these volumes reversibly. That is the induced drag.

use edgewind_numerics::number::{add_scaled, dot, norm};
use edgewind_physics::{FREE_PRESSURE, GAMMA};
use serde::{Deserialize, Serialize};

use crate::Solver;
use crate::mesh::{distances, facets, wall_faces};

/// Beyond so many reference lengths from the body only shocks count: the first in general, the second in a
/// viscous wake, and the third anywhere else behind the body. There the mesh turns the trailing vortices
/// into entropy, which is induced drag all the same.
const NEAR: [f64; 3] = [0.5, 0.1, 0.0];
/// A vertex is behind the body if its distance grows downstream at above this rate.
const BEHIND: f64 = 0.3;
/// A shock compresses a flow whose Mach number across it is above this.
const SHOCK_MACH: f64 = 0.95;
/// A flow is viscous above this ratio of the eddy viscosity, or within so many laminar boundary layers'
/// thicknesses of a wall.
const EDDY_RATIO: f64 = 5.0;
const LAMINAR_THICKNESS: f64 = 5.0;
/// Shocks and viscous regions are widened by so many edges.
const MARGINS: [usize; 2] = [4, 2];

/// Four coefficients that add up to the drag.
#[derive(Clone, Copy, Debug, Deserialize, Serialize)]
#[non_exhaustive]
pub struct DragSplit {
    /// Of the trailing vortices.
    pub induced: f64,
    /// Of the shocks.
    pub wave: f64,
    /// Of the boundary layers and wakes: friction and form drag.
    pub viscous: f64,
    /// Of the scheme's own dissipation. It vanishes on ever finer meshes.
    pub spurious: f64,
}

struct Point {
    pressure: f64,
    velocity: [f64; 3],
    temperature: f64,
}

impl Point {
    /// The mass flux times the speed that it has lost for good, in a stream of this Mach number.
    fn loss(&self, mach: f64) -> [f64; 3] {
        let expanded = self.temperature * (FREE_PRESSURE / self.pressure).powf(1.0 - GAMMA.recip());
        let square =
            dot(self.velocity, self.velocity) + 2.0 / (GAMMA - 1.0) * (self.temperature - expanded);
        let density = GAMMA * self.pressure / self.temperature;
        self.velocity
            .map(|u| density * u * (mach - square.max(0.0).sqrt()))
    }
}

impl Solver {
    /// Of a steady flow round a free body. The geometry must not have been released. Collective.
    pub fn drag_split(&self) -> DragSplit {
        let (dual, level, space) = (&self.mesh.dual, &self.mesh.levels[0], &self.system.space);
        let (stream, state, graph) = (
            self.system.equations().stream(),
            &self.system.iterate().state,
            &level.graph,
        );
        let point = |row: &[f64]| Point {
            pressure: row[0],
            velocity: std::array::from_fn(|k| if k < space.dimension { row[1 + k] } else { 0.0 }),
            temperature: row[space.dimension + 1],
        };
        let points: Vec<_> = state.chunks(space.width).map(point).collect();
        let faces = |vertex: usize| {
            graph
                .entries(vertex)
                .zip(graph.neighbours(vertex))
                .map(|(entry, &other)| (dual.areas[entry], other as usize))
        };

        let distances = self.distances_to_body();
        let is_in_shock = |vertex: usize| {
            let (own, mut gradient) = (&points[vertex], [0.0; 3]);
            faces(vertex).for_each(|(area, other)| {
                add_scaled(&mut gradient, points[other].pressure - own.pressure, area)
            });
            // A uniform supersonic stream has gradients of rounding errors.
            let is_felt =
                faces(vertex).any(|(_, other)| points[other].pressure > 1.005 * own.pressure);
            is_felt
                && dot(own.velocity, gradient)
                    > SHOCK_MACH * own.temperature.sqrt() * norm(gradient)
        };
        let has_model = !self.system.equations().variables().is_empty();
        let eddies = if has_model {
            self.system.equations().eddy_viscosities(state)
        } else {
            Vec::new()
        };
        let thickness = stream.transport.map_or(0.0, |own| {
            LAMINAR_THICKNESS * (stream.length * own.free_viscosity / stream.mach).sqrt()
        });
        let is_viscous = |vertex: usize| {
            dual.distance[vertex] < thickness
                || eddies.get(vertex).is_some_and(|&ratio| ratio > EDDY_RATIO)
        };
        let [shocked, viscous] = [
            self.widened(MARGINS[0], is_in_shock),
            self.widened(MARGINS[1], is_viscous),
        ];

        let losses: Vec<_> = points.iter().map(|point| point.loss(stream.mach)).collect();
        let mut sums = [0.0; 3];
        let counts = |&vertex: &usize| {
            let mut gradient = [0.0; 3];
            faces(vertex).for_each(|(area, other)| {
                add_scaled(&mut gradient, distances[other] - distances[vertex], area)
            });
            let is_behind =
                dot(gradient, stream.velocity()) > BEHIND * stream.mach * norm(gradient);
            let reach = if is_behind {
                NEAR[2 - usize::from(viscous[vertex])]
            } else {
                NEAR[0]
            };
            distances[vertex] <= (reach + 1e-9) * stream.length
                || shocked[vertex] && !viscous[vertex]
        };
        for vertex in (0..level.owned()).filter(counts) {
            let part = if viscous[vertex] {
                1
            } else {
                2 * usize::from(!shocked[vertex])
            };
            let outflow = |(area, other): ([f64; 3], usize)| {
                dot(losses[vertex], area).midpoint(dot(losses[other], area))
            };
            sums[part] += faces(vertex).map(outflow).sum::<f64>();
        }
        let scale = stream.dynamic_pressure() * self.problem.reference.area;
        let [wave, viscous, spurious] = space.context.comm.sum(sums).map(|sum| sum / scale);
        DragSplit {
            induced: self.forces().cd - wave - viscous - spurious,
            wave,
            viscous,
            spurious,
        }
    }

    /// Also from walls with slip.
    fn distances_to_body(&self) -> Vec<f64> {
        let (skin, level) = (&self.mesh.piece.skin.mesh, &self.mesh.levels[0]);
        let is_body = Vec::from_iter(self.problem.flow.boundaries.iter().map(|one| one.is_body()));
        let body = facets(skin, wall_faces(skin, &is_body).map(|(_, face)| face));
        let threads = &self.context().threads;
        let mut distances = distances(threads, (level, &self.mesh.dual.points), &body, &[[0.0; 3]]);
        distances.resize(level.with_ghosts(), 0.0);
        level.halo.exchange(&mut distances);
        distances
    }

    /// The owned vertices within a `margin` of those that are marked.
    fn widened(&self, margin: usize, is_marked: impl Fn(usize) -> bool) -> Vec<bool> {
        let level = &self.mesh.levels[0];
        let mut marks =
            Vec::from_iter((0..level.owned()).map(|vertex| u8::from(is_marked(vertex))));
        for _ in 0..margin {
            marks.resize(level.with_ghosts(), 0);
            level.halo.exchange(&mut marks);
            let near = |vertex: usize| {
                level
                    .graph
                    .neighbours(vertex)
                    .iter()
                    .fold(marks[vertex], |mark, &other| mark | marks[other as usize])
            };
            marks = (0..level.owned()).map(near).collect();
        }
        marks.into_iter().map(|mark| mark == 1).collect()
    }
}
