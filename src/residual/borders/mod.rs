//! The boundaries: fluxes through most, and fixed values on walls and symmetry planes.

mod fixed;

use edgewind_partition::{Graph, World};

use super::Problem;
use crate::geometry::{DualMesh, Patch, Seam};
use crate::number::{Dual, convert, norm, parts, parts_mut};
use crate::physics::{Condition, FREE_PRESSURE, Flux, Model, State, point_vortex, seam_residual};
use fixed::{Mirror, Pinned};

pub struct Face<const D: usize, const K: usize> {
    pub patch: Patch<D>,
    pub condition: Condition,
    /// The patch's area vector, averaged with its mirror images.
    area: [f64; D],
    from_vortex: [f64; D],
    /// A state beyond the far field, to manufacture a solution.
    #[cfg(test)]
    pub far: Option<State<f64, D, K>>,
}

pub struct Borders<const D: usize, const K: usize> {
    /// All but those of symmetry planes, whose only flux is normal momentum.
    pub faces: Vec<Face<D, K>>,
    pub mirrors: Vec<Mirror<D>>,
    pub pinned: Vec<Pinned<D>>,
    /// Each with whether flow crosses it.
    seams: Vec<(Seam<D>, bool)>,
    has_vortex: bool,
    /// The force that the far field's vortex carries.
    vortex_lift: f64,
    /// For each face, the derivative of its flux by each unknown.
    columns: Vec<Flux<f32, D, K>>,
}

impl<const D: usize, const K: usize> Borders<D, K> {
    const UNKNOWNS: usize = D + 2 + K;

    pub fn new(problem: &Problem, graph: &Graph, dual: &DualMesh<D>) -> Self {
        let mut borders = Self {
            faces: Vec::new(),
            mirrors: Vec::new(),
            pinned: Vec::new(),
            has_vortex: problem
                .conditions
                .contains(&Condition::Farfield { vortex: true }),
            vortex_lift: 0.0,
            seams: Vec::new(),
            columns: Vec::new(),
        };
        let condition = |patch: &Patch<D>| problem.conditions[patch.boundary];
        for patches in dual.patches.chunk_by(|a, b| a.vertex == b.vertex) {
            let vertex = patches[0].vertex;
            let in_planes = |borders: &Self, area| {
                borders
                    .mirrors_at(vertex)
                    .iter()
                    .fold(area, |area, m| m.tangential(area))
            };
            for patch in patches
                .iter()
                .filter(|patch| condition(patch) == Condition::Symmetry)
            {
                let new = in_planes(&borders, patch.area);
                if norm(new) > 0.01 * norm(patch.area) {
                    borders.mirrors.push(Mirror {
                        vertex,
                        normal: new.map(|x| x / norm(new)),
                    });
                }
            }
            for patch in patches
                .iter()
                .filter(|patch| condition(patch) != Condition::Symmetry)
            {
                borders.faces.push(Face {
                    patch: *patch,
                    area: in_planes(&borders, patch.area),
                    condition: condition(patch),
                    from_vortex: std::array::from_fn(|k| {
                        dual.points[vertex][k] - problem.vortex_centre[k]
                    }),
                    #[cfg(test)]
                    far: None,
                });
            }
            if patches
                .iter()
                .any(|patch| condition(patch) == Condition::Wall)
            {
                let neighbours = graph.neighbours(vertex).iter().map(|&n| n as usize);
                let heights = neighbours.map(|n| dual.distance[n]).filter(|&d| d > 0.0);
                borders.pinned.push(Pinned {
                    vertex,
                    friction: [0.0; D],
                    height: heights.reduce(f64::min).unwrap_or(0.0),
                });
            }
        }
        for &seam in &dual.seams {
            // On the others, all that a seam changes is an equation that a fixed value replaces.
            match problem.conditions[seam.boundary] {
                Condition::Wall | Condition::Symmetry => {}
                condition => borders.seams.push((seam, condition != Condition::Slip)),
            }
        }
        borders.columns = vec![Flux::zero(); borders.faces.len() * Self::UNKNOWNS];
        borders
    }

    fn flux(
        &self,
        model: &Model,
        face: &Face<D, K>,
        state: &State<f64, D, K>,
        change: State<f64, D, K>,
    ) -> Flux<Dual<f64>, D, K> {
        let inside = Dual::<f64>::zip(state, &change);
        let mut far = model.free_stream();
        if face.condition == (Condition::Farfield { vortex: true }) {
            far = point_vortex(&far, self.vortex_lift, face.from_vortex);
        }
        #[cfg(test)]
        let far = face.far.unwrap_or(far);
        model.boundary_residual(face.condition, &inside, &far, face.area)
    }

    /// Completes the residual. Collective if there is a point vortex.
    pub fn add_residuals(
        &mut self,
        model: &Model,
        states: &[State<f64, D, K>],
        rows: &mut [Flux<f64, D, K>],
    ) {
        if self.has_vortex {
            self.move_vortex(model, states);
        }
        for (vertex, flux) in self.fluxes(model, states) {
            rows[vertex] = rows[vertex] + flux;
        }
        for &(seam, is_open) in &self.seams {
            let (vertex, neighbour, area) = (seam.vertex, seam.neighbour, seam.area);
            rows[vertex] =
                rows[vertex] + seam_residual(&states[vertex], &states[neighbour], area, is_open);
        }
        self.drop_normal_momentum(rows);
        for pinned in &mut self.pinned {
            pinned.friction = rows[pinned.vertex].momentum.map(|x| -x);
        }
        self.drop_pinned(rows);
    }

    /// Gives the far field the circulation of the pressure's lift. The linearisation leaves this
    /// weak coupling out.
    fn move_vortex(&mut self, model: &Model, states: &[State<f64, D, K>]) {
        let lift = |face: &Face<D, K>| {
            let Patch { vertex, area, .. } = face.patch;
            (states[vertex].pressure - FREE_PRESSURE)
                * (area[1] * model.direction[0] - area[0] * model.direction[1])
        };
        let body = self.faces.iter().filter(|face| face.condition.is_body());
        [self.vortex_lift] = World::get().sum([body.map(lift).sum()]);
    }

    /// Each face's vertex, and its flux in the free stream of `model`.
    pub fn fluxes(
        &self,
        model: &Model,
        states: &[State<f64, D, K>],
    ) -> impl Iterator<Item = (usize, Flux<f64, D, K>)> {
        self.faces.iter().map(|face| {
            let flux = self.flux(model, face, &states[face.patch.vertex], State::zero());
            let mut values = Flux::zero();
            for (value, part) in parts_mut(&mut values)
                .iter_mut()
                .zip(parts::<Dual<f64>, _>(&flux))
            {
                *value = part.value;
            }
            (face.patch.vertex, values)
        })
    }

    pub fn linearise(&mut self, model: &Model, states: &[State<f64, D, K>]) {
        let mut all = std::mem::take(&mut self.columns);
        for (face, columns) in self.faces.iter().zip(all.chunks_mut(Self::UNKNOWNS)) {
            for (k, column) in columns.chunks_mut(1).enumerate() {
                let flux = self.flux(model, face, &states[face.patch.vertex], State::unit(k));
                convert::<f64, f32>(
                    &[Dual::<f64>::tangents::<_, Flux<f64, D, K>>(&flux)],
                    column,
                );
            }
        }
        self.columns = all;
    }

    /// Each face's vertex, and the derivatives of its flux.
    pub fn jacobians(&self) -> impl Iterator<Item = (usize, &[Flux<f32, D, K>])> {
        let vertices = self.faces.iter().map(|face| face.patch.vertex);
        vertices.zip(self.columns.chunks(Self::UNKNOWNS))
    }

    pub fn add_derivatives(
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
            let (vertex, neighbour, area) = (seam.vertex, seam.neighbour, seam.area);
            let flux: Flux<Dual<f32>, D, K> = seam_residual(
                &moved(vertex),
                &moved(neighbour),
                area.map(|x| x as f32),
                is_open,
            );
            rows[vertex] = rows[vertex] + Dual::<f32>::tangents(&flux);
        }
        self.drop_fixed(rows);
    }
}
