//! What the boundaries add to the residual, and its derivative.

use edgewind_numerics::number::{Dual, Real, add_scaled, converted, norm, padded, parts};
use edgewind_partition::Communicator;
use edgewind_physics::boundary::{BoundaryFace, boundary_flux, seam_flux};
use edgewind_physics::{FREE_PRESSURE, Flux, FreeStream, State};

use super::{Boundaries, Constraint, Face};

/// A free stream, with its turbulence unknowns.
pub type Far<'a, const K: usize> = (&'a FreeStream, [f64; K]);

impl Boundaries {
    /// Gives a face's flux at a state, with its derivative along a change.
    pub(super) fn flux<const D: usize, const K: usize>(
        &self,
        (stream, turbulence): Far<K>,
        added_lift: f64,
    ) -> impl Fn(&Face, &State<f64, D, K>, State<f64, D, K>) -> Flux<Dual<f64>, D, K> + use<D, K>
    {
        let (free_stream, direction) = (stream.state(padded(turbulence)), stream.wind.axes().drag);
        let lift = self.lift.unwrap_or(0.0) + added_lift;
        let wall_function = self.wall_function.clone();
        move |face, state, change| {
            let size = norm(face.area).max(f64::MIN_POSITIVE);
            let place = BoundaryFace {
                point: face.point,
                normal: face.area.map(|component| component / size),
                free_stream,
                direction,
                lift,
            };
            let inner = Dual::<f64>::zip(state, &change);
            let mut flux =
                boundary_flux(face.condition.opening(), &inner, &place, padded(face.area));
            if let Some((function, offset)) = wall_function.as_ref().zip(face.offset) {
                add_scaled(
                    &mut flux.momentum,
                    Dual::of(size),
                    function.stress(&inner, offset),
                );
            }
            flux
        }
    }

    /// Each face's vertex and flux.
    pub(crate) fn fluxes<'a, const D: usize, const K: usize>(
        &'a self,
        far: Far<K>,
        states: &'a [State<f64, D, K>],
    ) -> impl Iterator<Item = (usize, Flux<f64, D, K>)> + use<'a, D, K> {
        let flux = self.flux(far, 0.0);
        self.faces.iter().map(move |face| {
            let flux = flux(face, &states[face.patch.vertex], State::zero());
            (face.patch.vertex, Dual::<f64>::values(&flux))
        })
    }

    /// Completes the residual. Collective if a condition needs the lift.
    pub(crate) fn add_residuals<const D: usize, const K: usize>(
        &mut self,
        comm: &Communicator,
        far: Far<K>,
        states: &[State<f64, D, K>],
        rows: &mut [Flux<f64, D, K>],
    ) {
        if self.lift.is_some() {
            let gauge = |vertex: usize| states[vertex].pressure - FREE_PRESSURE;
            self.lift = Some(comm.sum([self.pressure_force(far.0.wind.axes().lift, gauge)])[0]);
        }
        for (vertex, flux) in self.fluxes(far, states) {
            rows[vertex] = rows[vertex] + flux;
        }
        for &(seam, is_open) in &self.seams {
            let (own, neighbour) = (&states[seam.vertex], &states[seam.neighbour]);
            rows[seam.vertex] =
                rows[seam.vertex] + seam_flux(own, neighbour, padded(seam.area), is_open);
        }
        self.mirrors
            .iter()
            .for_each(|mirror| mirror.apply::<f64, D>(rows));
        for index in 0..self.pinned.len() {
            let (pinned, vertex) = (&self.pinned[index], self.pinned[index].vertex);
            let friction = match pinned.has_fixed_velocity() {
                true => padded(rows[vertex].momentum.map(|x| -x)),
                false => {
                    let state = Dual::<f64>::zip(&states[vertex].resized::<3, 0>(), &State::zero());
                    let forces = self
                        .face_numbers(vertex)
                        .map(|face| self.modelled_friction(face, &state));
                    forces.fold([0.0; 3], |sum, force| {
                        [0, 1, 2].map(|k| sum[k] + force[k].value)
                    })
                }
            };
            pinned.apply::<f64, D>(rows);
            self.pinned[index].friction = friction;
        }
    }

    /// The force that a wall function puts on one of the faces, whose vertex has this `state`. Zero on
    /// any other face.
    pub fn modelled_friction(&self, face: usize, state: &State<Dual<f64>, 3, 0>) -> [Dual<f64>; 3] {
        let face = &self.faces[face];
        match self.wall_function.as_ref().zip(face.offset) {
            Some((function, offset)) => {
                (function.stress(state, offset)).map(|x| x.times(norm(face.area)))
            }
            None => [Dual::zero(); 3],
        }
    }

    pub(crate) fn linearise<const D: usize, const K: usize>(
        &mut self,
        far: Far<K>,
        states: &[State<f64, D, K>],
    ) {
        let flux = self.flux(far, 0.0);
        self.jacobians.clear();
        for face in &self.faces {
            for k in 0..D + 2 + K {
                let column: Flux<f64, D, K> =
                    Dual::<f64>::tangents(&flux(face, &states[face.patch.vertex], State::unit(k)));
                let column: Flux<f32, D, K> = converted::<f64, f32, _>(&column);
                self.jacobians.extend_from_slice(parts(&column));
            }
        }
    }

    /// Each face's vertex, and the derivatives of its flux by each unknown.
    pub(crate) fn jacobians<const D: usize, const K: usize>(
        &self,
    ) -> impl Iterator<Item = (usize, &[Flux<f32, D, K>])> {
        let vertices = self.faces.iter().map(|face| face.patch.vertex);
        vertices.zip(bytemuck::cast_slice(&self.jacobians).chunks(D + 2 + K))
    }

    pub(crate) fn add_derivatives<const D: usize, const K: usize>(
        &self,
        base: &[State<f32, D, K>],
        direction: &[State<f32, D, K>],
        rows: &mut [Flux<f32, D, K>],
    ) {
        for (vertex, columns) in self.jacobians() {
            for (&column, &change) in columns.iter().zip(parts::<f32, _>(&direction[vertex])) {
                rows[vertex] = rows[vertex] + column * change;
            }
        }
        let moved = |v: usize| Dual::<f32>::zip(&base[v], &direction[v]);
        for &(seam, is_open) in &self.seams {
            let area = padded(seam.area.map(|x| x as f32));
            let flux: Flux<Dual<f32>, D, K> =
                seam_flux(&moved(seam.vertex), &moved(seam.neighbour), area, is_open);
            rows[seam.vertex] = rows[seam.vertex] + Dual::<f32>::tangents(&flux);
        }
        self.drop_fixed::<f32, D>(rows);
    }
}
