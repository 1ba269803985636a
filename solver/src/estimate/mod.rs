//! The discretisation error of an output, by the adjoint-weighted residual on an embedded mesh
//! (Venditti and Darmofal, J. Comput. Phys. 176, 2002).
//!
//! The mesh's edges are halved, and the flow and the adjoint are interpolated. A few smoothing steps
//! remove the interpolation's own error, which is rough. The adjoint then accounts for the smooth
//! rest, so the Lagrangian there is close to the finer mesh's converged output.

mod interpolation;
mod walls;

use edgewind_io::{Mesh, Parents, refine_with_parents};
use edgewind_numerics::number::FlushSubnormals;

use crate::{Adjoint, DistributedMesh, Error, MeshChunk, Method, Problem, Solution, Solver};
use interpolation::Interpolation;

/// A second-order error is this many times its change when the spacing is halved.
const RICHARDSON: f64 = 4.0 / 3.0;

pub struct Estimate {
    /// The grid-converged output less this mesh's present one.
    pub error: f64,
    /// This rank's slab of the vertices' parts of the weighted residual, before it is smoothed.
    pub indicator: Vec<f64>,
}

impl Solver {
    /// The root makes the embedded mesh. It has four times the vertices in 2D, and eight in 3D.
    pub fn estimate_errors(&self, adjoints: &[Adjoint]) -> Result<Vec<Estimate>, Error> {
        let _flush = FlushSubnormals::new();
        let (context, width) = (self.context(), self.system.space.width);
        let (comm, coarse) = (&context.comm, self.mesh.gathered());
        let embedded = comm.is_root().then(|| self.embed(&coarse)).transpose();
        if comm.any(embedded.is_err()) {
            return Err(Error::Embedding);
        }
        let (mesh, parents) = embedded.ok().flatten().unwrap_or_default();
        let (interpolation, problem) = (Interpolation::new(&coarse), self.relaxation());
        let chunk = MeshChunk::from_root(context, mesh)?;
        let mesh = DistributedMesh::new(context, chunk, &problem);
        let slabs = mesh.slabs();
        let prolonged = |slab: &[f64]| {
            let values = interpolation.prolong(&parents, comm.gather(slab.to_vec()), width);
            slabs.scatter(&values, width)
        };

        let (start, mut fine) = (self.smooth_state(), Solver::new(context, mesh, problem));
        fine.release_geometry();
        fine.set_state(vec![Solution {
            values: prolonged(&start.values),
            // With this, the state is taken as it is.
            progress: Some(self.progress()),
            ..start
        }]);
        let on_fine = |adjoint: &Adjoint| adjoint.with_values(prolonged(&adjoint.values));
        let fine_adjoints: Vec<_> = adjoints.iter().map(on_fine).collect();
        let indicator = |adjoint| {
            let parts = fine.weighted_residuals(&fine.system, adjoint);
            let parts = comm.gather(fine.mesh.to_slab_without_images(&parts, 1));
            (self.mesh.slabs()).scatter(&restrict(&parents, parts, coarse.points.len()), 1)
        };
        let indicators: Vec<_> = fine_adjoints.iter().map(indicator).collect();

        let (relaxation, own) = (self.problem.tuning.estimate, self.lagrangians(adjoints));
        fine.system.cfl = relaxation.cfl;
        for _ in 0..relaxation.steps {
            let step = fine.step();
            log::debug!(
                "on the embedded mesh, residual {:.2e} after {step:.2?}",
                fine.residual()
            );
        }
        let finer = fine.lagrangians(&fine_adjoints);
        let estimate = |(k, indicator): (usize, _)| Estimate {
            error: own[k] + RICHARDSON * (finer[k] - own[k]) - adjoints[k].output(&self.forces()),
            indicator,
        };
        Ok(indicators.into_iter().enumerate().map(estimate).collect())
    }

    fn embed(&self, coarse: &Mesh) -> Result<(Mesh, Parents), edgewind_io::Error> {
        let (mut fine, parents) = refine_with_parents(coarse)?;
        walls::curve(coarse, &mut fine, &parents, &self.problem.flow.boundaries);
        Ok((fine, parents))
    }

    /// The problem on the embedded mesh: at the present angle, with the smoother alone.
    fn relaxation(&self) -> Problem {
        let mut problem = Problem {
            target_cl: None,
            method: Method::Newton,
            most_levels: 1,
            tolerance: 0.0,
            time: None,
            ..self.problem.clone()
        };
        problem.flow.stream.wind.alpha = self.alpha();
        let (relaxation, linear) = (problem.tuning.estimate, &mut problem.tuning.linear);
        // A smoother leaves the smooth error, so no solve counts as poor.
        (linear.most_iterations, linear.poor, linear.useless) = (relaxation.iterations, 1.0, 1.0);
        linear.tolerance = relaxation.tolerance;
        problem
    }
}

/// Shares each new vertex's value among its parents.
fn restrict(parents: &Parents, mut values: Vec<f64>, coarse_vertices: usize) -> Vec<f64> {
    let new = values.split_off(coarse_vertices);
    for (parents, value) in parents.iter().zip(new) {
        let share = value / parents.len() as f64;
        parents.iter().for_each(|&v| values[v as usize] += share);
    }
    values
}
