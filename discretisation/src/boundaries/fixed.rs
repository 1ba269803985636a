//! The values that boundaries fix, and the equations that those replace.

use bytemuck::Pod;
use edgewind_numerics::number::{
    Dual, Real, Scalar, converted, difference, dot, norm, padded, parts_mut,
};
use edgewind_partition::Graph;
use edgewind_physics::turbulence::{TurbulenceModel, WallFunction};
use edgewind_physics::{State, Stencil};

use super::{Boundaries, Face};
use crate::DualMesh;

/// Fixes some of a vertex's unknowns. Each takes the place of the equation that stands where it
/// does in a row, so one projection serves states, changes, residuals and Jacobians alike.
pub trait Constraint {
    fn vertex(&self) -> usize;

    /// Sets the fixed components among a vertex's `numbers` to zero.
    fn project<S: Real, const D: usize>(&self, numbers: &mut [S]);

    fn apply<S: Scalar, const D: usize>(&self, records: &mut [impl Pod]) {
        self.project::<S, D>(parts_mut(&mut records[self.vertex()]));
    }
}

/// A symmetry plane at a vertex. Those of one vertex are at right angles.
pub struct Mirror {
    pub vertex: usize,
    pub normal: [f64; 3],
}

/// The part of a `vector` in the plane with this unit `normal`.
pub fn tangential<T: Real, const D: usize>(normal: [T; 3], vector: [T; D]) -> [T; D] {
    let normal = padded(normal);
    difference(vector, normal.map(|n| n * dot(vector, normal)))
}

/// The mean of a `tensor` and its mirror image in that plane.
pub fn symmetric<T: Real>(normal: [T; 3], tensor: [[T; 3]; 3]) -> [[T; 3]; 3] {
    let reflected =
        |vector: [T; 3]| difference(vector, normal.map(|n| n * dot(vector, normal).times(2.0)));
    let rows = tensor.map(reflected);
    let columns = [0, 1, 2].map(|j| reflected(rows.map(|row| row[j])));
    [0, 1, 2].map(|i| [0, 1, 2].map(|j| (tensor[i][j] + columns[j][i]).times(0.5)))
}

impl Mirror {
    pub fn holds(&self, offset: [f64; 3]) -> bool {
        dot(offset, self.normal).abs() < 1e-6 * norm(offset)
    }

    pub fn tangential<S: Real, const D: usize>(&self, vector: [S; D]) -> [S; D] {
        tangential(self.normal.map(S::of), vector)
    }
}

impl Constraint for Mirror {
    fn vertex(&self) -> usize {
        self.vertex
    }

    fn project<S: Real, const D: usize>(&self, numbers: &mut [S]) {
        let vector: [S; D] = self.tangential(std::array::from_fn(|k| numbers[1 + k]));
        numbers[1..=D].copy_from_slice(&vector);
    }
}

/// A vertex with no slip, a fixed temperature, or both.
pub struct Pinned {
    pub vertex: usize,
    pub has_no_slip: bool,
    /// If all its walls have a wall function, which leaves the velocity free: the height above them that
    /// the vertex stands for.
    pub(crate) offset: Option<f64>,
    /// How many of the turbulence's unknowns it fixes.
    turbulence: usize,
    temperature: Option<f64>,
    /// The momentum that its control volume fails to balance, which the wall's friction takes. A wall
    /// function gives it instead.
    pub friction: [f64; 3],
    /// The wall distance of the nearest vertex above it.
    pub height: f64,
}

impl Pinned {
    /// What the `faces` of one vertex fix. Where temperatures meet, the vertex has their mean.
    pub(super) fn at(
        faces: &[Face],
        turbulence: usize,
        function: Option<&WallFunction>,
        graph: &Graph,
        dual: &DualMesh,
    ) -> Option<Self> {
        let vertex = faces.first()?.patch.vertex;
        let temperatures = faces
            .iter()
            .filter_map(|face| face.condition.fixed_values().temperature);
        let count = temperatures.clone().count() as f64;
        let temperature = temperatures.reduce(|a, b| a + b).map(|sum| sum / count);
        let has_no_slip = faces.iter().any(|face| face.condition.has_no_slip());
        let heights = graph
            .neighbours(vertex)
            .iter()
            .map(|&n| dual.distance[n as usize]);
        let height = heights.filter(|&d| d > 0.0).reduce(f64::min).unwrap_or(0.0);
        let mut walls = faces.iter().filter(|face| face.condition.has_no_slip());
        let has_wall_function =
            height > 0.0 && has_no_slip && walls.all(|face| face.condition.has_wall_function());
        (has_no_slip || temperature.is_some()).then_some(Self {
            vertex,
            has_no_slip,
            temperature,
            friction: [0.0; 3],
            height,
            offset: function
                .filter(|_| has_wall_function)
                .map(|function| function.offset(height)),
            turbulence: if has_no_slip { turbulence } else { 0 },
        })
    }

    pub fn has_fixed_velocity(&self) -> bool {
        self.has_no_slip && self.offset.is_none()
    }

    /// Gives the fixed unknowns their values.
    pub(super) fn impose<const D: usize, const K: usize>(
        &self,
        model: &impl TurbulenceModel<K>,
        wall_function: Option<&WallFunction>,
        state: &mut State<Dual<f64>, D, K>,
    ) {
        self.project::<_, D>(parts_mut::<Dual<f64>, _>(state));
        if let Some(temperature) = self.temperature {
            state.temperature = Dual::of(temperature);
        }
        let values = match wall_function.zip(self.offset) {
            Some((function, offset)) => function.turbulence(state, offset),
            None => model.wall_values(state, self.height),
        };
        state.turbulence[..self.turbulence].copy_from_slice(&values[..self.turbulence]);
    }
}

impl Constraint for Pinned {
    fn vertex(&self) -> usize {
        self.vertex
    }

    fn project<S: Real, const D: usize>(&self, numbers: &mut [S]) {
        if self.has_fixed_velocity() {
            numbers[1..=D].fill(S::zero());
        }
        (numbers[D + 2..].iter_mut().take(self.turbulence)).for_each(|number| *number = S::zero());
        if self.temperature.is_some() {
            numbers[D + 1] = S::zero();
        }
    }
}

impl Boundaries {
    pub(crate) fn mirrors_at(&self, vertex: usize) -> &[Mirror] {
        let place = |vertex| {
            self.mirrors
                .partition_point(|mirror| mirror.vertex < vertex)
        };
        &self.mirrors[place(vertex)..place(vertex + 1)]
    }

    /// How often an edge from `vertex` occurs, with its mirror images.
    pub(crate) fn images(&self, vertex: usize, offset: [f64; 3]) -> f64 {
        let mirrors = self.mirrors_at(vertex).iter();
        f64::from(1 << mirrors.filter(|mirror| !mirror.holds(offset)).count())
    }

    /// An edge in a symmetry plane has half of a face whose other half is its mirror image. These are
    /// the normals of such planes.
    pub(crate) fn planes_of(
        &self,
        vertex: usize,
        offset: [f64; 3],
    ) -> impl Iterator<Item = [f64; 3]> {
        let mirrors = self.mirrors_at(vertex).iter();
        mirrors
            .filter(move |mirror| mirror.holds(offset))
            .map(|mirror| mirror.normal)
    }

    /// Imposes the fixed values.
    pub(crate) fn constrain<const D: usize, const K: usize>(
        &self,
        model: &impl TurbulenceModel<K>,
        states: &mut [State<f64, D, K>],
    ) {
        self.mirrors
            .iter()
            .for_each(|mirror| mirror.apply::<f64, D>(states));
        for pinned in &self.pinned {
            let mut state = Dual::<f64>::zip(&states[pinned.vertex], &State::zero());
            pinned.impose::<D, K>(model, self.wall_function.as_ref(), &mut state);
            states[pinned.vertex] = Dual::<f64>::values(&state);
        }
    }

    /// The derivative of [`Self::constrain`] at `base`.
    pub(crate) fn constrain_change<const D: usize, const K: usize>(
        &self,
        model: &impl TurbulenceModel<K>,
        base: &[State<f32, D, K>],
        changes: &mut [State<f32, D, K>],
    ) {
        self.mirrors
            .iter()
            .for_each(|mirror| mirror.apply::<f32, D>(changes));
        for pinned in &self.pinned {
            let [value, change]: [State<f64, D, K>; 2] =
                [base, &*changes].map(|all| converted::<f32, f64, _>(&all[pinned.vertex]));
            let mut state = Dual::<f64>::zip(&value, &change);
            pinned.impose::<D, K>(model, self.wall_function.as_ref(), &mut state);
            let change: State<f64, D, K> = Dual::<f64>::tangents(&state);
            changes[pinned.vertex] = converted::<f64, f32, _>(&change);
        }
    }

    /// Clears the equations that fixed values replace.
    pub(crate) fn drop_fixed<S: Scalar, const D: usize>(&self, rows: &mut [impl Pod]) {
        self.mirrors
            .iter()
            .for_each(|mirror| mirror.apply::<S, D>(rows));
        self.pinned
            .iter()
            .for_each(|pinned| pinned.apply::<S, D>(rows));
    }

    /// Averages each stencil on a symmetry plane with its mirror image.
    pub(crate) fn mirror<S: Scalar, const D: usize, const K: usize>(
        &self,
        stencils: &mut [Stencil<S, D, K>],
        has_laplacian: bool,
    ) {
        for mirror in &self.mirrors {
            let (stencil, normal) = (
                &mut stencils[mirror.vertex],
                padded(mirror.normal.map(S::of)),
            );
            // Only the normal velocity varies across the plane, and only across it.
            let across = State::along(&stencil.gradient, normal);
            let stretching = dot(across.velocity, normal);
            for k in 0..D {
                let mut row = stencil.gradient[k] - across * normal[k];
                row.velocity = difference(
                    mirror.tangential(row.velocity),
                    normal.map(|n| -n * stretching * normal[k]),
                );
                stencil.gradient[k] = row;
            }
            if has_laplacian {
                mirror.project::<S, D>(parts_mut(stencil.laplacian_mut()));
            }
        }
    }
}
