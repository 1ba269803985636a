//! The boundary layer of a whole wall, as a function of the outer flow on it.

use edgewind_io::CurvePoint;
use edgewind_numerics::number::{
    Elementary, Real, cross, difference, dot, dot_constant, norm, solve_tridiagonal,
};
use edgewind_numerics::record;
use edgewind_physics::{Axes, Flux, GAMMA, IntegralLayer, State, Station};

use super::strips::{Strip, Strips};
use crate::mesh::Hull;

/// The speed is smoothed over so many thicknesses of a flat plate's layer. The theory does not hold on shorter
/// scales, and there the coupling would be stiff.
const SMOOTHING: f64 = 0.5;
/// The displacement is extrapolated over so many before a trailing edge. More of either raises the lift.
const EXTRAPOLATION: f64 = 0.5;
/// Below this share of the stream's speed, a vertex's own speed counts more than its pressure's.
const SLOW: f64 = 0.2;
/// Speeds count as at least this share of the stream's.
const LEAST_SPEED: f64 = 1e-6;
/// The layer takes no less than this share of the greatest speed that it has had. Only separated flow slows more.
const MOST_SLOWING: f64 = 0.3;

record! {
    /// What the layer does at a vertex of the wall.
    pub struct Effect<T> {
        /// What flows in through the wall.
        pub transpiration: Flux<T, 3, 0>,
        pub friction: [T; 3],
        /// What the drag of the pressure and the friction lacks. See [`Wall::effects`].
        pub drag: T,
        pub shape_factor: T,
    }
}

/// The walls that have a layer, whole on every rank.
pub struct Wall {
    pub hull: Hull,
    pub dimension: usize,
    pub strips: Strips,
}

/// At a point of a strip: the mass that enters, the shear stress and the profile drag for a unit of area,
/// and the shape factor.
type Densities<T> = [T; 4];

fn blend<T: Real>(point: &CurvePoint, of: impl Fn(usize) -> [T; 3]) -> [T; 3] {
    let [a, b] = point.ends.map(|end| of(end as usize));
    [0, 1, 2].map(|k| a[k].times(1.0 - point.share) + b[k].times(point.share))
}

/// The thickness of a flat plate's turbulent layer after this `run`.
fn thickness<T: Elementary>(layer: &IntegralLayer, run: T) -> T {
    let reynolds = run.times(layer.mach / layer.transport.free_viscosity);
    (run * reynolds.powf(-0.2)).times(0.37)
}

/// Solves `(1 - d/ds l^2 d/ds) smooth = speed`.
fn smooth<T: Elementary>(layer: &IntegralLayer, nose: usize, arcs: &[T], speeds: &mut [T]) {
    let (mut rows, last) = (vec![[T::zero(); 3]; arcs.len()], arcs.len() - 1);
    for k in 0..last {
        let run = ((arcs[k] + arcs[k + 1]).times(0.5) - arcs[nose]).abs();
        let coupling = thickness(layer, run).times(SMOOTHING).square() / (arcs[k + 1] - arcs[k]);
        (rows[k][2], rows[k + 1][0]) = (-coupling, -coupling);
    }
    for (k, (row, speed)) in rows.iter_mut().zip(speeds.iter_mut()).enumerate() {
        let width = (arcs[(k + 1).min(last)] - arcs[k.saturating_sub(1)]).times(0.5);
        (row[1], *speed) = (width - row[0] - row[2], width * *speed);
    }
    solve_tridiagonal(&rows, speeds);
}

/// The slope of the displacement at a trailing `edge` sets the lift, but the smoothing flattens it there. So over the last
/// stretch, the mass that the layer has `carried` goes on in a straight line.
fn extrapolate<T: Elementary>(
    layer: &IntegralLayer,
    [nose, edge]: [usize; 2],
    arcs: &[T],
    carried: &mut [T],
) {
    let run = arcs[nose] - arcs[edge];
    let stretch = (thickness(layer, run.abs()) / run.abs()).times(EXTRAPOLATION) * run;
    let at = |arc: T| {
        let k = arcs
            .partition_point(|one| one.value() < arc.value())
            .clamp(1, arcs.len() - 1);
        carried[k] + (carried[k] - carried[k - 1]) * (arc - arcs[k]) / (arcs[k] - arcs[k - 1])
    };
    let start = arcs[edge] + stretch;
    let (first, slope) = (at(start), (at(start + stretch) - at(start)) / stretch);
    for (&arc, mass) in arcs
        .iter()
        .zip(carried)
        .filter(|(arc, _)| ((**arc - start) * run).value() < 0.0)
    {
        *mass = first + slope * (arc - start);
    }
}

/// The first point of the side on which the flow runs forwards along the strip, and the arc length at which the
/// flow divides.
fn stagnation<T: Elementary>(strip: &Strip, arcs: &[T], speeds: &[T]) -> (usize, T) {
    let divides =
        (1..arcs.len()).filter(|&k| speeds[k - 1].value() < 0.0 && speeds[k].value() >= 0.0);
    match divides
        .min_by_key(|k| k.abs_diff(strip.nose))
        .filter(|_| strip.is_closed)
    {
        Some(k) => (
            k,
            arcs[k] - (arcs[k] - arcs[k - 1]) * speeds[k] / (speeds[k] - speeds[k - 1]),
        ),
        None if strip.is_closed => (strip.nose, arcs[strip.nose]),
        None if 2 * strip.nose < arcs.len() => (0, arcs[0]),
        None => (arcs.len(), arcs[arcs.len() - 1]),
    }
}

/// A vertex's velocity, with the speed that its pressure gives in isentropic flow. Gas that were blown in at the vertex's own
/// speed could keep any speed. That serves only near a stagnation point, where the pressure says little.
fn edge_velocity<T: Elementary>(mach: f64, state: &State<T, 3, 0>) -> [T; 3] {
    let temperature = state.pressure.times(GAMMA).powf((GAMMA - 1.0) / GAMMA);
    let (own, isentropic) = (
        dot(state.velocity, state.velocity),
        (T::one() - temperature)
            .times(2.0 / (GAMMA - 1.0))
            .plus(mach * mach),
    );
    let square = ((isentropic - own) / own.plus((SLOW * mach).powi(2))).plus(1.0);
    state
        .velocity
        .map(|u| u * square.max(T::of(SLOW * SLOW)).sqrt())
}

fn march<T: Elementary>(
    layer: &IntegralLayer,
    strip: &Strip,
    points: &[[T; 3]],
    velocities: &[[T; 3]],
) -> Vec<Densities<T>> {
    let places = Vec::from_iter(strip.points.iter().map(|point| blend(point, |v| points[v])));
    let (mut arcs, count) = (vec![T::zero()], places.len());
    (1..count).for_each(|k| arcs.push(arcs[k - 1] + norm(difference(places[k], places[k - 1]))));
    let around = |k: usize| [k.saturating_sub(1), (k + 1).min(count - 1)];
    let speed = |k: usize| {
        let tangent = difference(places[around(k)[1]], places[around(k)[0]]);
        dot(blend(&strip.points[k], |v| velocities[v]), tangent) / norm(tangent)
    };
    let mut speeds = Vec::from_iter((0..count).map(speed));
    smooth(layer, strip.nose, &arcs, &mut speeds);

    let ((first, origin), least) = (
        stagnation(strip, &arcs, &speeds),
        T::of(LEAST_SPEED * layer.mach),
    );
    let (mut stations, mut drag) = (vec![layer.start(least); count], T::zero());
    let sides: [(f64, Vec<usize>); 2] = [
        (-1.0, (0..first).rev().collect()),
        (1.0, (first..count).collect()),
    ];
    for (sign, side) in sides {
        let (mut last, mut arc, mut floor): (Station<T>, _, _) =
            (layer.start(least), origin, least);
        for k in side {
            let speed = speeds[k].times(sign).max(floor);
            last = layer.advance(&last, (arcs[k] - arc).times(sign), speed);
            (stations[k], arc, floor) = (last, arcs[k], floor.max(speed.times(MOST_SLOWING)));
        }
        drag += layer.profile_drag(&last);
    }
    let carried = |k: usize| {
        stations[k]
            .mass_defect()
            .times(if k < first { -1.0 } else { 1.0 })
    };
    let mut carried = Vec::from_iter((0..count).map(carried));
    for edge in [0, count - 1]
        .into_iter()
        .filter(|&edge| strip.is_closed && edge != strip.nose)
    {
        extrapolate(layer, [strip.nose, edge], &arcs, &mut carried);
    }
    let densities = |k: usize| {
        let [before, after] = around(k);
        let inflow = (carried[after] - carried[before]) / (arcs[after] - arcs[before]);
        [
            inflow,
            stations[k].shear_stress(),
            drag / arcs[count - 1],
            stations[k].kinematic_shape,
        ]
    };
    (0..count).map(densities).collect()
}

impl Wall {
    /// Each vertex's share of the faces, as the strips' arc length times their width.
    fn areas<T: Elementary>(&self, points: &[[T; 3]], right: [f64; 3]) -> Vec<T> {
        let mut areas = vec![T::zero(); points.len()];
        for (_, face) in self.hull.mesh.cells.iter() {
            let x = |k: usize| points[face[k % face.len()] as usize];
            let vector = match self.dimension {
                2 => difference(x(1), x(0)),
                _ => cross(
                    cross(difference(x(2), x(0)), difference(x(3), x(1))),
                    right.map(|x| T::of(0.5 * x)),
                ),
            };
            let share = dot(vector, vector)
                .plus(f64::MIN_POSITIVE)
                .sqrt()
                .times(1.0 / face.len() as f64);
            face.iter().for_each(|&v| areas[v as usize] += share);
        }
        areas
    }

    /// At each vertex, from all their `points` and `states`.
    ///
    /// No wake is modelled, so the pressure alone would give a poor drag. Less the thrust of the transpiration,
    /// it gives the waves' and the vortices' drag, and the layers at the trailing edge give the rest.
    pub fn effects<T: Elementary>(
        &self,
        layer: &IntegralLayer,
        axes: &Axes,
        points: &[[T; 3]],
        states: &[State<T, 3, 0>],
    ) -> Vec<Effect<T>> {
        let Strips { strips, links } = &self.strips;
        let velocities = Vec::from_iter(states.iter().map(|state| state.velocity));
        let marched = Vec::from_iter(
            strips
                .iter()
                .map(|strip| march(layer, strip, points, &velocities)),
        );
        let mut densities = vec![[T::zero(); 4]; points.len()];
        for link in links {
            let terms = densities[link.vertex]
                .iter_mut()
                .zip(marched[link.strip][link.point]);
            terms.for_each(|(sum, term)| *sum = term.scale_add(link.share, *sum));
        }
        let areas = self.areas(points, axes.right);
        let effect = |vertex: usize| {
            let ([inflow, stress, drag, shape_factor], area) = (densities[vertex], areas[vertex]);
            let (mass, state, edge) = (
                inflow * area,
                &states[vertex],
                edge_velocity(layer.mach, &states[vertex]),
            );
            // What is blown in has the free stream's total state, and what is sucked out has the vertex's own.
            let (velocity, enthalpy) = match mass.value() > 0.0 {
                true => (edge, T::of(1.0 / (GAMMA - 1.0) + 0.5 * layer.mach.powi(2))),
                false => (state.velocity, state.total_enthalpy()),
            };
            let factor = stress * area
                / dot(edge, edge)
                    .plus((LEAST_SPEED * layer.mach).powi(2))
                    .sqrt();
            let friction = edge.map(|u| factor * u);
            let thrust = mass * dot_constant(velocity, axes.drag).plus(-layer.mach);
            Effect {
                transpiration: Flux {
                    mass,
                    momentum: velocity.map(|u| mass * u),
                    energy: mass * enthalpy,
                    turbulence: [],
                },
                friction,
                drag: drag * area - dot_constant(friction, axes.drag) - thrust,
                shape_factor,
            }
        };
        (0..points.len()).map(effect).collect()
    }
}
