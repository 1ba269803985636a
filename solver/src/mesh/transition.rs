//! Fixed transition: which vertices lie over a wall that is to stay laminar.

use edgewind_io::Mesh;
use serde::{Deserialize, Serialize};

use super::distance::{facets, wall_faces};
use super::facets::Facet;
use edgewind_numerics::number::{cross, difference, dot};

/// The laminar region reaches this many reference lengths from its wall. That holds any attached
/// boundary layer, and spares most wakes that pass over it.
const REACH: f64 = 0.03;

/// Where the boundary layer of some walls becomes turbulent.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct Trip {
    /// All walls, if absent.
    pub boundary: Option<String>,
    #[serde(default)]
    pub side: Side,
    pub x: Option<f64>,
    /// Pairs of a span coordinate and x, in rising order of span.
    pub line: Option<Vec<[f64; 2]>>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Side {
    Upper,
    Lower,
    #[default]
    Both,
}

impl Trip {
    /// Nothing beyond the ends of a line.
    fn x_at(&self, span: f64) -> Option<f64> {
        let mut legs = self.line.iter().flat_map(|line| line.windows(2));
        let leg = legs.find(|leg| (leg[0][0]..=leg[1][0]).contains(&span));
        let on_leg = leg.map(|leg| {
            let [across, aft] = difference(leg[1], leg[0]);
            leg[0][1] + aft * (span - leg[0][0]) / across
        });
        self.x.or(on_leg)
    }
}

#[derive(Clone, PartialEq)]
pub struct Transition {
    pub trips: Vec<Trip>,
    pub up: [f64; 3],
    pub right: [f64; 3],
    pub length: f64,
}

impl Transition {
    fn is_laminar(&self, skin: &Mesh, boundary: usize, face: &[u32]) -> bool {
        let corner = |k: usize| skin.points[face[k % face.len()] as usize];
        let mean = |axis: usize| (0..face.len()).map(|k| corner(k)[axis]).sum::<f64>();
        let centre = [0, 1, 2].map(|axis| mean(axis) / face.len() as f64);
        // It points out of the flow, and so down on an upper surface.
        let normal = match face.len() {
            2 => cross(difference(corner(1), corner(0)), [0.0, 0.0, 1.0]),
            _ => cross(
                difference(corner(2), corner(0)),
                difference(corner(3), corner(1)),
            ),
        };
        let side = if dot(normal, self.up) < 0.0 {
            Side::Upper
        } else {
            Side::Lower
        };
        let span = dot(centre, self.right.map(f64::abs));
        self.trips.iter().any(|trip| {
            (trip.boundary.as_ref()).is_none_or(|name| *name == skin.boundaries[boundary].name)
                && [side, Side::Both].contains(&trip.side)
                && trip.x_at(span).is_some_and(|x| centre[0] < x)
        })
    }

    pub(super) fn laminar_facets(&self, skin: &Mesh, is_wall: &[bool]) -> Vec<Facet> {
        let laminar = wall_faces(skin, is_wall).filter(|&(k, face)| self.is_laminar(skin, k, face));
        facets(skin, laminar.map(|(_, face)| face))
    }

    /// Zero for each vertex whose nearest wall face is laminar and near, and one for the others.
    pub(super) fn tripped(&self, to_laminar: Vec<f64>, distances: &[f64]) -> Vec<f64> {
        let tripped =
            |(own, nearest): (f64, &f64)| f64::from(own > nearest.min(REACH * self.length));
        to_laminar.into_iter().zip(distances).map(tripped).collect()
    }
}
