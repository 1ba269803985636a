//! Conditions that are unlikely to be meant, and flows that are unlikely to be right.

use edgewind_io::AngleOffsets;
use edgewind_numerics::number::{dot, norm, padded};
use edgewind_solver::{Coefficients, Solver};

use super::farfield::COUNT;
use super::survey::{Face, Survey};
use super::{Warning, quoted, reference, rounded};
use crate::case::BoundaryType::{Inflow, Outflow};
use crate::case::{FlowEquations, Setup};

/// Above this Reynolds number on its length, even a smooth plate in a quiet stream turns turbulent.
const MOST_LAMINAR: f64 = 2.8e6;
/// Below this one, no attached boundary layer stays turbulent.
const LEAST_TURBULENT: f64 = 1e4;
/// Flow enters an outflow if it has this share of the free stream's speed, which is more than a
/// boundary layer or a wake entrains.
const ENTERING_SPEED: f64 = 0.05;
/// It may do so through this share of the area.
const BEARABLE_BACKFLOW: f64 = 0.02;

pub fn reynolds(survey: &Survey) -> Option<Warning> {
    let case = &survey.setup.case;
    // In the wrong units, the body's Reynolds number is not what is at fault.
    let body = (survey.body.as_ref()).filter(|body| reference::size(survey, body).is_none())?;
    let given = case.flow.reynolds?;
    let on_length = given * body.extents()[0] / case.reference.length;
    let message = match case.flow.equations {
        // A duct stays laminar over any length.
        FlowEquations::Laminar if given.min(on_length) > MOST_LAMINAR => format!(
            "The flow is solved as laminar at a Reynolds number of {:e} on the body's length, where \
             a real boundary layer is turbulent. Set flow.equations = \"rans\", with \
             turbulence.transition for any laminar run.",
            rounded(on_length)
        ),
        FlowEquations::Rans if given.max(on_length) < LEAST_TURBULENT => format!(
            "A turbulence model is solved at a Reynolds number of {} on the body's length, where a \
             real boundary layer is laminar. Set flow.equations = \"laminar\", or check that \
             flow.reynolds is on reference.length.",
            rounded(on_length)
        ),
        _ => return None,
    };
    Some(Warning::new("reynolds", message))
}

pub fn angle_offset(survey: &Survey) -> Option<Warning> {
    let flow = &survey.setup.case.flow;
    let AngleOffsets { alpha, beta } = survey.mesh.annotations.angle_offsets;
    // Without the digits that only binary rounding makes.
    let sum = |angle: f64, offset: f64| ((angle + offset) * 1e10).round() / 1e10;
    let mut sentences = Vec::new();
    for (word, key, angle, offset) in [
        ("AOA", "alpha", flow.alpha, alpha),
        ("AOS", "beta", flow.beta, beta),
    ] {
        if offset == 0.0 || key == "beta" && survey.setup.dimension == 2 {
            continue;
        }
        let remedy = match key == "alpha" && flow.target_cl.is_some() {
            true => format!("Take {offset} from the angle found here to get SU2's AOA."),
            false => format!(
                "To match SU2 at {word} = {angle}, set flow.{key} = {}.",
                sum(angle, offset)
            ),
        };
        sentences.push(format!(
            "The mesh has {word}_OFFSET = {offset}, which SU2 adds to its angle and Edgewind does \
             not. {remedy}"
        ));
    }
    (!sentences.is_empty()).then(|| Warning::new("angle-offset", sentences.join(" ")))
}

pub fn stalled(solver: &Solver) -> Option<Warning> {
    let target = solver.problem().target_cl.filter(|_| solver.is_stalled())?;
    let message = format!(
        "The flow has stalled: the lift falls as the angle rises, and no angle below the stall \
         gives a lift of {target}. These results are at {:.2} degrees. Ask for less lift, or sweep \
         the angle to see the polar.",
        solver.alpha()
    );
    Some(Warning::new("stalled", message))
}

/// The velocity at each vertex of the root's skin, if the case has an outflow. Collective.
pub fn boundary_velocities(setup: &Setup, solver: &Solver) -> Vec<[f64; 3]> {
    if (setup.case.boundaries.values()).all(|keys| keys.kind != Outflow) {
        return Vec::new();
    }
    let (mesh, width) = (solver.mesh(), setup.unknowns().len());
    let rows = (mesh.slabs()).fetch(&solver.state().values, width, &mesh.piece.skin.numbers);
    let velocity = |row: &[f64]| match setup.dimension {
        2 => padded([row[1], row[2]]),
        _ => [row[1], row[2], row[3]],
    };
    rows.chunks(width).map(velocity).collect()
}

pub fn reversed(survey: &Survey, velocities: &[[f64; 3]]) -> Option<Warning> {
    let least = ENTERING_SPEED * survey.setup.case.flow.mach;
    let is_entered = |face: &Face| {
        face.mean(|vertex| dot(velocities[vertex], face.normal)) < -least * norm(face.normal)
    };
    let (names, shares): (Vec<&str>, Vec<f64>) = (survey.of_kind(Outflow))
        .map(|outflow| (outflow.name, outflow.share(is_entered)))
        .filter(|&(_, share)| share > BEARABLE_BACKFLOW)
        .unzip();
    let percent = 100.0 * shares.into_iter().reduce(f64::max)?;
    let message = format!(
        "Flow enters through {percent:.0}% of the outflow {}, which cannot say what comes in. Move \
         it downstream of any separation, lower its `pressure`, or make it a `farfield`.",
        quoted(&names)
    );
    Some(Warning::new("reversed-flow", message))
}

/// An engine or a duct may have thrust, and so may any body for a moment.
pub fn negative_drag(survey: &Survey, forces: Coefficients) -> Option<Warning> {
    let is_free = survey.body.as_ref().is_some_and(|body| !body.is_channel);
    let is_passive = survey.of_kind(Inflow).next().is_none() && survey.setup.case.time.is_none();
    (is_free && is_passive && forces.cd < -COUNT).then(|| {
        let message = format!(
            "The drag is {:.1} counts, but a body in a steady stream has no thrust, so the error is \
             at least that large. Refine the mesh, most of all at the leading edge, and check the \
             boundaries' types.",
            forces.cd / COUNT
        );
        Warning::new("negative-drag", message)
    })
}

/// DDES lowers the eddy viscosity wherever the cells are fine, and counts on resolved eddies to make up for it.
pub fn eddies(survey: &Survey) -> Option<Warning> {
    let (case, is_solid) = (&survey.setup.case, survey.setup.dimension == 3);
    let is_ddes =
        case.flow.equations == FlowEquations::Rans && case.turbulence.model.resolves_eddies();
    (is_ddes && !(is_solid && case.time.is_some())).then(|| {
        Warning::new(
            "no-eddies",
            "DDES resolves the eddies of separated flow, which needs a 3D mesh and a [time] table. Without \
             them, only attached boundary layers are right. Add mesh.span and [time], or use a RANS model.",
        )
    })
}
