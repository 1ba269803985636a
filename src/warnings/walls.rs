//! What the friction tells: first cells that are too high for the boundary layer, and separation.

use edgewind_numerics::number::{dot, norm};
use edgewind_solver::{Solver, WallPoint};

use super::survey::{Boundary, Face, Survey};
use super::{Warning, quoted, rounded};
use crate::case::{BoundaryType, FlowEquations};
use crate::output::LayerEvents;

/// The edge of the viscous sublayer, in wall units. The models are integrated to the wall, and
/// their friction takes the velocity to be linear up to the first vertex.
const SUBLAYER: f64 = 5.0;
/// Beyond this, a wall function's vertex is outside the inner layer at the usual Reynolds numbers.
const INNER_LAYER: f64 = 300.0;
/// A coupled layer with this shape factor is about to separate, which is bearable on this share of the walls.
const SEPARATING_SHAPE: f64 = 2.0;
const BEARABLE_SEPARATION: f64 = 0.05;
/// A laminar profile is nearly linear up to this share of the outer speed.
const LINEAR_SPEED: f64 = 0.6;
/// So much of a wall may lie beyond those limits, as a leading edge often does at little cost.
const BEARABLE_SHARE: f64 = 0.25;
/// A body has stalled, or is bluff, if the flow runs upstream along this share of it.
const SEPARATED_SHARE: f64 = 0.25;
/// Below this Reynolds number even a cylinder's wake is steady.
const SHEDDING_REYNOLDS: f64 = 47.0;
/// A bubble that starts in this share of a section's length belongs to its leading edge.
const LEADING_EDGE: f64 = 0.1;

/// The models of transition lose too little momentum in a bubble behind a suction peak.
pub fn leading_edge_bubble(survey: &Survey, layers: &[LayerEvents]) -> Option<Warning> {
    let [[nose, ..], [tail, ..]] = survey.body.as_ref()?.bounds;
    let is_early = |x: f64| survey.setup.dimension == 2 && x < nose + LEADING_EDGE * (tail - nose);
    let layer = (layers.iter()).find(|layer| layer.laminar_separation.is_some_and(is_early))?;
    let message = format!(
        "The laminar layer on the {} side of `{}` separates at the leading edge. With such a bubble the \
         drag may be a quarter too low, and the stall too late. Confirm this point in another way.",
        layer.side, layer.boundary
    );
    Some(Warning::new("leading-edge-bubble", message))
}

/// For each vertex of the mesh's skin, which only the root has.
pub struct WallValues(Vec<WallPoint>);

impl WallValues {
    /// Collective.
    pub fn gather(solver: &Solver) -> Self {
        let numbers = &solver.mesh().piece.skin.numbers;
        let mut values = vec![WallPoint::default(); numbers.len()];
        for point in solver.context().comm.gather(solver.wall_points()) {
            values[numbers.partition_point(|&n| u64::from(n) < point.vertex)] = point;
        }
        Self(values)
    }

    pub fn largest_yplus<'a>(&self, faces: impl Iterator<Item = &'a Face<'a>>) -> Option<f64> {
        let vertices = faces.flat_map(|face| face.vertices);
        vertices.map(|&v| self.0[v as usize].yplus).reduce(f64::max)
    }

    /// Newton's method converges to a steady flow whether or not that is stable.
    pub fn separated(&self, survey: &Survey) -> Option<Warning> {
        let case = &survey.setup.case;
        survey.body.as_ref().filter(|body| !body.is_channel)?;
        let (mut whole, mut reversed) = (0.0, 0.0);
        for face in survey.faces().filter(|face| face.has_no_slip) {
            let downstream = face.mean(|vertex| dot(self.0[vertex].cf, survey.axes.drag));
            whole += norm(face.normal);
            reversed += norm(face.normal) * f64::from(downstream < 0.0);
        }
        let may_shed = case.time.is_none() && case.flow.reynolds? > SHEDDING_REYNOLDS;
        (may_shed && reversed > SEPARATED_SHARE * whole).then(|| {
            let message = format!(
                "The flow runs upstream along {:.0}% of the walls. So wide a separation usually \
                 sheds vortices, and then its mean forces are far from those of this steady \
                 solution. Check it with a [time] table.",
                100.0 * reversed / whole
            );
            Warning::new("separated", message)
        })
    }

    /// A coupled boundary layer cannot separate, and so flatters a flow that would.
    pub fn layer_separated(&self, survey: &Survey) -> Option<Warning> {
        let (mut whole, mut separating) = (0.0, 0.0);
        for face in survey
            .of_kind(BoundaryType::Wall)
            .flat_map(|wall| &wall.faces)
        {
            let shape = face.mean(|vertex| self.0[vertex].shape_factor);
            whole += norm(face.normal);
            separating += norm(face.normal) * f64::from(shape > SEPARATING_SHAPE);
        }
        (separating > BEARABLE_SEPARATION * whole).then(|| {
            let message = format!(
                "The coupled boundary layer is at separation on {:.0}% of the walls. It only holds for \
                 attached flow, so the lift is too high and the drag too low. Solve with \
                 flow.equations = \"rans\".",
                100.0 * separating / whole
            );
            Warning::new("separated", message)
        })
    }

    /// A study's coarse level is meant to be coarse, and its error is what the study measures. So it
    /// is judged by the cells that the study's finest level will have.
    pub fn too_coarse(&self, survey: &Survey) -> Option<Warning> {
        let refinement = 0.5_f64.powi(survey.setup.finer_levels as i32);
        let is_laminar = survey.setup.case.flow.equations == FlowEquations::Laminar;
        let excess = |vertex: usize| {
            let WallPoint { yplus, cf, cp, .. } = self.0[vertex];
            match is_laminar {
                // With u⁺ = y⁺, this is the first vertex's speed over Bernoulli's outer speed.
                true => yplus * (0.5 * norm(cf) / (1.0 - cp).max(1.0)).sqrt() / LINEAR_SPEED,
                false => yplus / SUBLAYER,
            }
        };
        let has_function =
            |wall: &Boundary| survey.setup.case.boundaries[wall.name].function == Some(true);
        let is_too_coarse = |wall: &&Boundary| {
            let most = if has_function(wall) {
                INNER_LAYER / SUBLAYER
            } else {
                1.0
            };
            wall.share(|face| face.has_no_slip && refinement * face.mean(excess) > most)
                > BEARABLE_SHARE
        };
        let walls: Vec<&Boundary> = survey.boundaries.iter().filter(is_too_coarse).collect();
        let largest = rounded(self.largest_yplus(walls.iter().flat_map(|wall| &wall.faces))?);
        let names = quoted(&Vec::from_iter(walls.iter().map(|wall| wall.name)));
        let message = match is_laminar {
            true => format!(
                "The first cells on {names} hold much of the laminar boundary layer, with y+ up to \
                 {largest}, so the friction and any separation are wrong. Put ten cells or more \
                 across the layer, and check that flow.reynolds is on reference.length."
            ),
            false if walls.iter().all(|wall| has_function(wall)) => format!(
                "The first cells on {names} reach beyond what a wall function describes, with y+ up to \
                 {largest}. Refine the mesh at the wall until y+ is below 200, and check that \
                 flow.reynolds is on reference.length."
            ),
            false => format!(
                "The first cells on {names} reach beyond the viscous sublayer, with y+ up to \
                 {largest}, so the friction and any separation are wrong. Refine the mesh at the \
                 wall until y+ is about 1, or give the wall `function = true`. Check too that \
                 flow.reynolds is on reference.length."
            ),
        };
        Some(Warning::new("yplus", message))
    }
}
