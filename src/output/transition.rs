//! The places of transition, laminar separation and reattachment along a wall.

use std::fmt;

use edgewind_io::{Curve, Cut, curves};
use edgewind_numerics::number::{difference, dot};
use serde::{Deserialize, Serialize};

use super::Surface;
use crate::case::Setup;

/// A layer is becoming turbulent once its greatest turbulent stress is this share of its greatest viscous one.
const TURBULENT: f64 = 0.5;
/// Without stations of its own, a wing is cut at these shares of its span.
const STATIONS: [f64; 3] = [0.25, 0.5, 0.75];
/// A side with fewer points is the stub beside a plate's leading edge.
const FEWEST_POINTS: usize = 5;
/// The flow round the trailing edge, in this last share of a side's length in x, is left out.
const TRAILING_EDGE: f64 = 0.002;

/// The boundary layer on one side of a wall, from the stagnation point on. Places are x coordinates.
#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct LayerEvents {
    pub boundary: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub station: Option<f64>,
    /// `upper` or `lower`.
    pub side: String,
    pub transition: Option<f64>,
    pub laminar_separation: Option<f64>,
    pub reattachment: Option<f64>,
}

impl fmt::Display for LayerEvents {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}, {} side", self.boundary, self.side)?;
        (self.station.iter()).try_for_each(|station| write!(out, " at {station:.4}"))?;
        match self.transition {
            Some(x) => write!(out, ": transition at x = {x:.4}")?,
            None => write!(out, ": laminar to the end")?,
        }
        (self.laminar_separation.iter())
            .try_for_each(|x| write!(out, ", laminar separation at {x:.4}"))?;
        (self.reattachment.iter()).try_for_each(|x| write!(out, ", reattachment at {x:.4}"))
    }
}

#[derive(Clone, Copy)]
struct Sample {
    place: [f64; 3],
    cp: f64,
    cf: [f64; 3],
    /// The turbulent and the viscous one.
    stresses: [f64; 2],
}

/// The first place from point `from` on where the `values` rise through zero, as an index with a fraction.
fn rise(values: &[f64], from: usize) -> Option<f64> {
    let k = (from.max(1)..values.len()).find(|&k| values[k - 1] <= 0.0 && values[k] > 0.0)?;
    Some(k as f64 - values[k] / (values[k] - values[k - 1]))
}

/// Where the turbulent stress reaches half of its first peak. The friction rises fastest about there, and a
/// bubble's pressure starts to.
fn transition(side: &[Sample]) -> Option<f64> {
    let stress = |k: usize| side[k].stresses[0];
    let onset = (1..side.len()).find(|&k| stress(k) > TURBULENT * side[k].stresses[1])?;
    let peak = (onset..side.len() - 1)
        .find(|&k| stress(k + 1) < stress(k))
        .unwrap_or(side.len() - 1);
    let excess = Vec::from_iter((0..=peak).map(|k| stress(k) - 0.5 * stress(peak)));
    let last_below = excess.iter().rposition(|&excess| excess <= 0.0);
    Some(last_below.and_then(|k| rise(&excess, k)).unwrap_or(0.0))
}

/// Transition, laminar separation and reattachment on a `side` that starts at the stagnation point.
fn events(side: &[Sample]) -> [Option<f64>; 3] {
    let along = |k: usize| {
        dot(
            side[k].cf,
            difference(
                side[(k + 1).min(side.len() - 1)].place,
                side[k.saturating_sub(1)].place,
            ),
        )
    };
    let shear = Vec::from_iter((0..side.len()).map(along));
    let transition = transition(side);
    let reversed = Vec::from_iter(shear.iter().map(|x| -x));
    let separation = rise(&reversed, 0).filter(|&place| transition.is_none_or(|last| place < last));
    // The shear may turn more than once inside a bubble, which ends behind the transition.
    let reattachment = separation.and_then(|place| {
        rise(&shear, transition.unwrap_or(place) as usize + 1).or(rise(&shear, place as usize + 1))
    });
    [transition, separation, reattachment].map(|index| {
        let (k, share) = (index? as usize, index?.fract());
        Some((1.0 - share) * side[k].place[0] + share * side[(k + 1).min(side.len() - 1)].place[0])
    })
}

impl Surface {
    /// The parts of a `curve` on either side of its stagnation point, each in the flow's direction.
    fn sides(&self, curve: &Curve) -> Vec<Vec<Sample>> {
        let sample = |point: &edgewind_io::CurvePoint| Sample {
            place: [0, 1, 2].map(|k| point.blend(|v| self.points[v][k])),
            cp: point.blend(|v| self.values[v].cp),
            cf: [0, 1, 2].map(|k| point.blend(|v| self.values[v].cf[k])),
            stresses: [0, 1].map(|k| point.blend(|v| self.values[v].peak_stresses[k])),
        };
        let mut samples = Vec::from_iter(curve.points.iter().map(sample));
        let xs = || samples.iter().map(|one| one.place[0]);
        let (nose, tail) = (xs().fold(f64::MAX, f64::min), xs().fold(f64::MIN, f64::max));
        samples.retain(|one| one.place[0] <= tail - TRAILING_EDGE * (tail - nose));
        let is_front = |&k: &usize| samples[k].place[0] <= nose.midpoint(tail);
        let height = |k: usize| {
            if curve.is_closed {
                samples[k].cp
            } else {
                -samples[k].place[0]
            }
        };
        let start = (0..samples.len())
            .filter(is_front)
            .max_by(|&a, &b| height(a).total_cmp(&height(b)));
        let both = start.map(|start| {
            [
                samples[..=start].iter().rev().copied().collect(),
                samples[start..].to_vec(),
            ]
        });
        both.into_iter()
            .flatten()
            .filter(|side: &Vec<_>| side.len() >= FEWEST_POINTS)
            .collect()
    }

    /// For each side of each wall, and in 3D at each station.
    pub fn layer_events(&self, setup: &Setup) -> Vec<LayerEvents> {
        let axes = setup.stream().wind.axes();
        let span = &|v: u32| dot(self.points[v as usize], axes.right.map(f64::abs));
        let mut all = Vec::new();
        for boundary in self
            .boundaries
            .iter()
            .filter(|one| setup.is_wall(&one.name))
        {
            let spans = || boundary.faces.vertices().map(span);
            let (first, last) = (
                spans().fold(f64::MAX, f64::min),
                spans().fold(f64::MIN, f64::max),
            );
            let stations: Vec<Option<f64>> = match &setup.case.output.stations[..] {
                _ if setup.dimension == 2 => vec![None],
                [] => STATIONS
                    .map(|share| Some(first + share * (last - first)))
                    .into(),
                given => given.iter().copied().map(Some).collect(),
            };
            for station in stations {
                let cut = station.map(|station| Cut {
                    span,
                    station,
                    is_last: station == last,
                });
                for curve in curves(
                    &self.points,
                    boundary.faces.iter().map(|(_, face)| face),
                    cut.as_ref(),
                ) {
                    let sides = self.sides(&curve);
                    let height = |side: &[Sample]| {
                        side.iter().map(|one| dot(one.place, axes.up)).sum::<f64>()
                            / side.len() as f64
                    };
                    let highest = sides
                        .iter()
                        .map(|side| height(side))
                        .fold(f64::MIN, f64::max);
                    let mut own = Vec::from_iter(sides.iter().map(|side| {
                        let [transition, laminar_separation, reattachment] = events(side);
                        LayerEvents {
                            boundary: boundary.name.clone(),
                            station,
                            side: if height(side) == highest {
                                "upper"
                            } else {
                                "lower"
                            }
                            .into(),
                            transition,
                            laminar_separation,
                            reattachment,
                        }
                    }));
                    own.sort_by(|a, b| b.side.cmp(&a.side));
                    all.append(&mut own);
                }
            }
        }
        all
    }
}
