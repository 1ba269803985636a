//! The values that walls and symmetry planes fix, and the equations that those replace.

use super::Borders;
use crate::number::{Dual, Scalar, difference, dot, norm};
use crate::physics::{Flux, Model, State, Stencil};

/// A symmetry plane at a vertex. Those of one vertex are at right angles.
pub struct Mirror<const D: usize> {
    pub vertex: usize,
    pub normal: [f64; D],
}

impl<const D: usize> Mirror<D> {
    pub fn holds(&self, offset: [f64; D]) -> bool {
        dot(offset, self.normal).abs() < 1e-6 * norm(offset)
    }

    pub fn tangential<S: Scalar>(&self, vector: [S; D]) -> [S; D] {
        let normal = self.normal.map(S::of);
        difference(vector, normal.map(|n| n * dot(vector, normal)))
    }
}

/// A vertex on a wall without slip.
pub struct Pinned<const D: usize> {
    pub vertex: usize,
    /// The momentum that its control volume fails to balance, which the wall's friction takes.
    pub friction: [f64; D],
    /// The wall distance of the nearest vertex above it.
    pub height: f64,
}

impl<const D: usize, const K: usize> Borders<D, K> {
    pub fn mirrors_at(&self, vertex: usize) -> &[Mirror<D>] {
        let place = |vertex| {
            self.mirrors
                .partition_point(|mirror| mirror.vertex < vertex)
        };
        &self.mirrors[place(vertex)..place(vertex + 1)]
    }

    /// How often an edge from `vertex` occurs, with its mirror images.
    pub fn images(&self, vertex: usize, offset: [f64; D]) -> f64 {
        let mirrors = self.mirrors_at(vertex).iter();
        f64::from(1 << mirrors.filter(|mirror| !mirror.holds(offset)).count())
    }

    /// Imposes the fixed values. SST's omega is Menter's: ten times its asymptote at the first
    /// vertex above the wall.
    pub fn constrain(&self, model: &Model, states: &mut [State<f64, D, K>]) {
        self.hold_still(states);
        let Some(transport) = model.transport.filter(|_| K == 2) else {
            return;
        };
        for pinned in self.pinned.iter().filter(|pinned| pinned.height > 0.0) {
            let state = &mut states[pinned.vertex];
            let nu = transport.viscosity(state.temperature) / state.density();
            state.turbulence[1] = model.turbulence.sst_asymptote(10.0 * nu, pinned.height);
        }
    }

    /// The derivative of [`Self::constrain`].
    pub fn constrain_change(
        &self,
        model: &Model,
        base: &[State<f32, D, K>],
        changes: &mut [State<f32, D, K>],
    ) {
        self.hold_still(changes);
        let Some(transport) = model.transport.filter(|_| K == 2) else {
            return;
        };
        for pinned in self.pinned.iter().filter(|pinned| pinned.height > 0.0) {
            let change = &mut changes[pinned.vertex];
            let state: State<Dual<f32>, D, K> = Dual::<f32>::zip(&base[pinned.vertex], change);
            let nu = transport.viscosity(state.temperature) / state.density();
            change.turbulence[1] = nu.tangent / nu.value;
        }
    }

    fn hold_still<S: Scalar>(&self, states: &mut [State<S, D, K>]) {
        for mirror in &self.mirrors {
            states[mirror.vertex].velocity = mirror.tangential(states[mirror.vertex].velocity);
        }
        for pinned in &self.pinned {
            states[pinned.vertex].velocity = [S::zero(); D];
            states[pinned.vertex].turbulence = [S::zero(); K];
        }
    }

    /// Averages each stencil on a symmetry plane with its mirror image.
    pub fn mirror<S: Scalar>(&self, stencils: &mut [Stencil<S, D, K>], has_laplacian: bool) {
        for mirror in &self.mirrors {
            let (stencil, normal) = (&mut stencils[mirror.vertex], mirror.normal.map(S::of));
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
                stencil.control.velocity = mirror.tangential(stencil.control.velocity);
            }
        }
    }

    /// Clears the equations that fixed values replace.
    pub fn drop_fixed<S: Scalar>(&self, rows: &mut [Flux<S, D, K>]) {
        self.drop_normal_momentum(rows);
        self.drop_pinned(rows);
    }

    pub(super) fn drop_normal_momentum<S: Scalar>(&self, rows: &mut [Flux<S, D, K>]) {
        for mirror in &self.mirrors {
            rows[mirror.vertex].momentum = mirror.tangential(rows[mirror.vertex].momentum);
        }
    }

    pub(super) fn drop_pinned<S: Scalar>(&self, rows: &mut [Flux<S, D, K>]) {
        for pinned in &self.pinned {
            rows[pinned.vertex].momentum = [S::zero(); D];
            rows[pinned.vertex].turbulence = [S::zero(); K];
        }
    }
}
