//! Boundary types that do not fit together, or do not fit the free stream.

use super::survey::{Boundary, Survey};
use super::{Warning, quoted, rounded};
use crate::case::BoundaryType::{Farfield, Inflow, Outflow, Periodic, Symmetry, Wall};

/// A stream runs along a boundary if the sine of the angle between them is below this.
const PARALLEL: f64 = 1e-3;

pub fn no_wall(survey: &Survey) -> Option<Warning> {
    survey.body.is_none().then(|| {
        Warning::new(
            "no-wall",
            "No boundary has the type `wall` or `slip`, so all forces are zero. Give the body's \
             boundaries one of these types. In a structured grid, a wall of no thickness needs a \
             boundary condition on each side in the map or the CGNS file, or its sides are joined.",
        )
    })
}

pub fn no_friction(survey: &Survey) -> Option<Warning> {
    let is_viscous =
        survey.setup.stream().transport.is_some() || survey.setup.case.flow.boundary_layer;
    let has_friction = survey.of_kind(Wall).next().is_some();
    (is_viscous && survey.body.is_some() && !has_friction).then(|| {
        Warning::new(
            "no-friction",
            "The flow is viscous, but the whole body has the type `slip`, so it has no boundary \
             layer and no friction. Give it the type `wall`, or set flow.equations = \"euler\".",
        )
    })
}

pub fn no_inflow(survey: &Survey) -> Option<Warning> {
    let mut entries = survey
        .of_kind(Farfield)
        .chain(survey.of_kind(Inflow))
        .chain(survey.of_kind(Periodic));
    let lets_in = |one: &Boundary| one.crossing(survey.axes.drag)[0] > PARALLEL;
    (!entries.any(lets_in)).then(|| {
        Warning::new(
            "no-inflow",
            "No `farfield` or `inflow` boundary faces the free stream, so nothing lets it in and \
             the forces mean nothing. Give the upstream boundary one of these types under \
             [boundaries]. Mesh files often type every boundary as a wall.",
        )
    })
}

/// An inflow that the stream leaves by, or an outflow that it meets head on.
pub fn direction(survey: &Survey) -> Option<Warning> {
    let faces_wrong_way = |one: &&Boundary| {
        let [entering, leaving] = one.crossing(survey.axes.drag);
        match one.kind {
            Inflow => leaving > 0.5 * entering + PARALLEL,
            Outflow => entering - leaving > 0.5,
            _ => false,
        }
    };
    let wrong = survey.boundaries.iter().filter(faces_wrong_way);
    let names: Vec<&str> = wrong.map(|one| one.name).collect();
    (!names.is_empty()).then(|| {
        let message = format!(
            "The free stream crosses {} against the boundary's type: it must enter through an \
             `inflow` and leave through an `outflow`. At zero incidence it runs along +x. Swap the \
             types, turn the mesh, or use `farfield`, which takes either direction.",
            quoted(&names)
        );
        Warning::new("boundary-direction", message)
    })
}

pub fn symmetry_crossed(survey: &Survey) -> Option<Warning> {
    let sine = |plane: &Boundary, direction| plane.crossing(direction).iter().sum::<f64>();
    let crossed: Vec<&Boundary> = (survey.of_kind(Symmetry))
        .filter(|plane| sine(plane, survey.axes.drag) > PARALLEL)
        .collect();
    let sines = crossed.iter().map(|plane| sine(plane, survey.axes.drag));
    let angle = sines.reduce(f64::max)?.min(1.0).asin().to_degrees();
    let names: Vec<&str> = crossed.iter().map(|plane| plane.name).collect();
    let (up, other) = match survey.axes.up[2] > 0.0 {
        true => ("z", "y"),
        false => ("y", "z"),
    };
    let remedy = if survey.setup.dimension == 2 {
        "Set flow.alpha so that the stream runs along it, or mesh both sides of it.".into()
    } else if (crossed.iter()).any(|plane| sine(plane, survey.axes.up) > 0.5) {
        format!(
            "The angle of attack turns the stream towards {up}. If the span runs along {up}, set \
             reference.up = \"{other}\". Otherwise set flow.alpha = 0, or mesh the whole model."
        )
    } else {
        format!(
            "A half model cannot have sideslip. Set flow.beta = 0 or mesh the whole model, and \
             check that reference.up is \"{up}\"."
        )
    };
    let message = format!(
        "The free stream passes through the symmetry plane {} at {} degrees, which the plane \
         forbids. {remedy}",
        quoted(&names),
        rounded(angle)
    );
    Some(Warning::new("symmetry-crossed", message))
}
