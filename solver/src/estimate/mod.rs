//! The discretisation error of an output, by the adjoint-weighted residual on an embedded mesh
//! (Venditti and Darmofal, J. Comput. Phys. 176, 2002).
//!
//! The mesh's edges are halved, and the flow and the adjoint are interpolated. A few smoothing steps
//! remove the interpolation's own error, which is rough. The adjoint then accounts for the smooth
//! rest, so the Lagrangian there is close to the finer mesh's converged output.

mod embedding;
mod interpolation;
mod walls;

use edgewind_numerics::number::FlushSubnormals;

use crate::{Adjoint, DistributedMesh, Error, Method, Problem, Solution, Solver};
use embedding::Embedding;

/// A second-order error is this many times its change when the spacing is halved.
const RICHARDSON: f64 = 4.0 / 3.0;

pub struct Estimate {
    /// The grid-converged output less this mesh's present one.
    pub error: f64,
    /// This rank's slab of the vertices' parts of the weighted residual, before it is smoothed.
    pub indicator: Vec<f64>,
}

impl Solver {
    /// The embedded mesh has four times the vertices in 2D, and eight in 3D.
    pub fn estimate_errors(&self, adjoints: &[Adjoint]) -> Result<Vec<Estimate>, Error> {
        let _flush = FlushSubnormals::new();
        let (context, problem) = (self.context(), self.relaxation());
        let (embedding, chunk) = Embedding::new(&self.mesh, &problem.flow.boundaries)?;
        let mesh = DistributedMesh::new(context, chunk, &problem);
        let prolonged = |slab: &[f64]| embedding.prolong(slab, self.system.space.width);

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
            embedding.restrict(&fine.mesh.to_slab_without_images(&parts, 1))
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
