//! How the boundaries' part of the weighted residual changes with their geometry.

use edgewind_numerics::number::{Dual, add_scaled, dot, norm, padded};
use edgewind_partition::Level;
use edgewind_physics::boundary::seam_flux;
use edgewind_physics::turbulence::TurbulenceModel;
use edgewind_physics::{FREE_PRESSURE, Flux, Physics, State};

use super::{Boundaries, Face, product};
use crate::{ByGeometry, DualMesh, Patch, Seam};

/// A face's area vector and a wall's first height are differenced over this share of themselves. A wall's
/// flux is linear in the first, and the others nearly so.
const NUDGE: f64 = 1e-5;

impl Boundaries {
    /// Adds to the faces and the seams of `sums`. The multipliers change `by_lift` for each unit of
    /// the point vortex's lift.
    pub(crate) fn add_fluxes_by_geometry<const D: usize, const K: usize>(
        &self,
        physics: &Physics<impl TurbulenceModel<K>>,
        states: &[State<f64, D, K>],
        multipliers: &[Flux<f64, D, K>],
        by_lift: f64,
        sums: &mut ByGeometry,
    ) {
        let flux = self.flux(
            (&physics.stream, physics.turbulence.free_stream_values()),
            0.0,
        );
        let lift = physics.stream.wind.axes().lift;
        for (face, sum) in self.faces.iter().zip(&mut sums.faces) {
            let (vertex, nudge) = (
                face.patch.vertex,
                NUDGE * norm(face.area).max(f64::MIN_POSITIVE),
            );
            let slope = |axis: usize| {
                let [up, down]: [Flux<f64, D, K>; 2] = [nudge, -nudge].map(|by| {
                    let mut moved: Face = face.clone();
                    moved.area[axis] += by;
                    Dual::<f64>::values(&flux(&moved, &states[vertex], State::zero()))
                });
                product::<f64>(&(up - down), &multipliers[vertex]) / (2.0 * nudge)
            };
            let area = padded::<_, D, 3>(std::array::from_fn(slope));
            add_scaled(sum, 1.0, self.in_mirrors(&Patch { area, ..face.patch }));
            if face.condition.is_body() {
                add_scaled(
                    sum,
                    by_lift * (states[vertex].pressure - FREE_PRESSURE),
                    lift,
                );
            }
        }
        let by_area = |&(seam, is_open): &(Seam, bool)| {
            let slope = |axis: usize| {
                let unit = std::array::from_fn(|k| f64::from(k == axis));
                let flux = seam_flux(&states[seam.vertex], &states[seam.neighbour], unit, is_open);
                product::<f64>(&flux, &multipliers[seam.vertex])
            };
            Seam {
                area: padded::<_, D, 3>(std::array::from_fn(slope)),
                ..seam
            }
        };
        sums.seams.extend(self.seams.iter().map(by_area));
    }

    /// A wall's turbulence may follow the height of the vertex above it. `by_states` are the cotangents
    /// of all unknowns, the fixed ones too.
    pub(crate) fn add_walls_by_geometry<const D: usize, const K: usize>(
        &self,
        model: &impl TurbulenceModel<K>,
        (level, dual): (&Level, &DualMesh),
        [states, by_states]: [&[State<f64, D, K>]; 2],
        sums: &mut ByGeometry,
    ) {
        for pinned in self
            .pinned
            .iter()
            .filter(|one| one.has_fixed_velocity() && one.height > 0.0)
        {
            let (vertex, height) = (pinned.vertex, pinned.height);
            let state = Dual::<f64>::zip(&states[vertex], &State::<f64, D, K>::zero());
            let [up, down] =
                [NUDGE, -NUDGE].map(|by| model.wall_values::<D>(&state, height * (1.0 + by)));
            let slopes: [f64; K] =
                std::array::from_fn(|k| (up[k].value - down[k].value) / (2.0 * NUDGE * height));
            let mut neighbours = level.graph.neighbours(vertex).iter().map(|&n| n as usize);
            if let Some(above) = neighbours.find(|&n| K > 0 && dual.distance[n] == height) {
                sums.distance[above] += dot(slopes, by_states[vertex].turbulence);
            }
        }
    }
}
