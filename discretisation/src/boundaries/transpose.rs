//! The boundaries' whole derivative, as small matrices that are easy to transpose.

use edgewind_numerics::number::{Dual, Scalar, dot, padded, parts, parts_mut};
use edgewind_partition::Communicator;
use edgewind_physics::boundary::seam_flux;
use edgewind_physics::turbulence::TurbulenceModel;
use edgewind_physics::{Flux, Physics, State};

use super::{Boundaries, Constraint};

/// A flux is almost linear in a point vortex's strength, and is differenced over this lift
/// coefficient.
const LIFT_NUDGE: f64 = 1e-3;

/// How the records of some vertices follow the unknowns of others.
struct Couplings<Record> {
    /// The vertex of the record, and that of the unknowns.
    places: Vec<[usize; 2]>,
    /// For each place, the derivative by each unknown.
    columns: Vec<Record>,
}

impl<Record: bytemuck::Pod> Couplings<Record> {
    const WIDTH: usize = size_of::<Record>() / size_of::<f64>();

    fn new() -> Self {
        Self {
            places: Vec::new(),
            columns: Vec::new(),
        }
    }

    fn push(&mut self, place: [usize; 2], column: impl Fn(usize) -> Record) {
        self.places.push(place);
        self.columns.extend((0..Self::WIDTH).map(column));
    }

    fn iter(&self) -> impl Iterator<Item = (&[usize; 2], &[Record])> {
        self.places.iter().zip(self.columns.chunks(Self::WIDTH))
    }
}

/// Of two records, number by number.
pub(crate) fn product<T: Scalar>(column: &impl bytemuck::Pod, weights: &impl bytemuck::Pod) -> f64 {
    let terms = parts::<f64, _>(column).iter().zip(parts::<T, _>(weights));
    terms.map(|(&a, &b)| a * b.into()).sum()
}

pub struct BoundaryJacobian<const D: usize, const K: usize> {
    fluxes: Couplings<Flux<f64, D, K>>,
    /// Of the pinned vertices' unknowns, once they have their fixed values.
    imposed: Couplings<State<f64, D, K>>,
    /// With a point vortex, for each face: its flux's derivative by the lift, and the lift's by its
    /// pressure.
    vortex: Option<Vec<(usize, Flux<f64, D, K>, f64)>>,
}

impl<const D: usize, const K: usize> BoundaryJacobian<D, K> {
    pub fn new(
        boundaries: &Boundaries,
        physics: &Physics<impl TurbulenceModel<K>>,
        states: &[State<f64, D, K>],
    ) -> Self {
        let (stream, model) = (&physics.stream, &physics.turbulence);
        let far = (stream, model.free_stream_values());
        let (mut fluxes, mut imposed) = (Couplings::new(), Couplings::new());
        let flux = boundaries.flux(far, 0.0);
        for face in &boundaries.faces {
            let vertex = face.patch.vertex;
            let column = |k| Dual::<f64>::tangents(&flux(face, &states[vertex], State::unit(k)));
            fluxes.push([vertex; 2], column);
        }
        let moved = |vertex: usize, change| Dual::<f64>::zip(&states[vertex], &change);
        for &(seam, is_open) in &boundaries.seams {
            let ends = [seam.vertex, seam.neighbour];
            for end in ends {
                fluxes.push([seam.vertex, end], |k| {
                    let [own, other] = ends.map(|v| moved(v, State::unit(k) * f64::from(v == end)));
                    let flux: Flux<Dual<f64>, D, K> =
                        seam_flux(&own, &other, padded(seam.area), is_open);
                    Dual::<f64>::tangents(&flux)
                });
            }
        }
        for pinned in &boundaries.pinned {
            imposed.push([pinned.vertex; 2], |k| {
                let mut state = moved(pinned.vertex, State::unit(k));
                pinned.impose::<D, K>(model, boundaries.wall_function.as_ref(), &mut state);
                Dual::<f64>::tangents(&state)
            });
        }

        let nudge = LIFT_NUDGE * stream.dynamic_pressure() * stream.length;
        let (nudged, axis) = (
            [nudge, -nudge].map(|by| boundaries.flux(far, by)),
            stream.wind.axes().lift,
        );
        let vortex = boundaries.faces.iter().map(|face| {
            let (vertex, is_body) = (face.patch.vertex, face.condition.is_body());
            let [up, down]: [Flux<f64, D, K>; 2] = (nudged.each_ref())
                .map(|flux| Dual::<f64>::values(&flux(face, &states[vertex], State::zero())));
            let lift = f64::from(is_body) * dot(face.patch.area, axis);
            (vertex, (up - down) * (0.5 / nudge), lift)
        });
        Self {
            fluxes,
            imposed,
            vortex: boundaries.lift.map(|_| vortex.collect()),
        }
    }

    /// Adds the fluxes' derivative along a `direction` that has its ghosts. Collective.
    pub fn add_product(
        &self,
        comm: &Communicator,
        direction: &[State<f64, D, K>],
        rows: &mut [Flux<f64, D, K>],
    ) {
        for (&[row, vertex], columns) in self.fluxes.iter() {
            for (&column, &change) in columns.iter().zip(parts::<f64, _>(&direction[vertex])) {
                rows[row] = rows[row] + column * change;
            }
        }
        if let Some(faces) = &self.vortex {
            let lifts = faces.iter().map(|&(v, _, by)| by * direction[v].pressure);
            let [lift] = comm.sum([lifts.sum()]);
            (faces.iter()).for_each(|&(v, slope, _)| rows[v] = rows[v] + slope * lift);
        }
    }

    /// The transpose of [`Self::add_product`]. Collective.
    pub fn add_transposed<T: Scalar>(
        &self,
        comm: &Communicator,
        multipliers: &[Flux<T, D, K>],
        sums: &mut [State<T, D, K>],
    ) {
        for (&[row, vertex], columns) in self.fluxes.iter() {
            for (column, sum) in columns.iter().zip(parts_mut::<T, _>(&mut sums[vertex])) {
                *sum += T::of(product::<T>(column, &multipliers[row]));
            }
        }
        let total = self.by_lift::<T>(comm, multipliers);
        for &(vertex, _, by) in self.vortex.iter().flatten() {
            sums[vertex].pressure += T::of(by * total);
        }
    }

    /// The cotangent of the point vortex's lift. Collective.
    pub fn by_lift<T: Scalar>(&self, comm: &Communicator, multipliers: &[Flux<T, D, K>]) -> f64 {
        self.vortex.as_ref().map_or(0.0, |faces| {
            let terms = (faces.iter()).map(|(v, slope, _)| product::<T>(slope, &multipliers[*v]));
            comm.sum([terms.sum()])[0]
        })
    }

    /// Gives a change of the unknowns its fixed values.
    pub fn constrain(&self, boundaries: &Boundaries, direction: &mut [State<f64, D, K>]) {
        (boundaries.mirrors.iter()).for_each(|mirror| mirror.apply::<f64, D>(direction));
        for (&[vertex, _], columns) in self.imposed.iter() {
            let terms = columns.iter().zip(parts::<f64, _>(&direction[vertex]));
            direction[vertex] = terms.fold(State::zero(), |sum, (&column, &by)| sum + column * by);
        }
    }

    /// The transpose of [`Self::constrain`].
    pub fn constrain_transposed<T: Scalar>(
        &self,
        boundaries: &Boundaries,
        sums: &mut [State<T, D, K>],
    ) {
        for (&[vertex, _], columns) in self.imposed.iter() {
            let old = sums[vertex];
            for (column, sum) in columns.iter().zip(parts_mut::<T, _>(&mut sums[vertex])) {
                *sum = T::of(product::<T>(column, &old));
            }
        }
        (boundaries.mirrors.iter()).for_each(|mirror| mirror.apply::<T, D>(sums));
    }
}
