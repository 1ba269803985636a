//! Solves the adjoint equations: GMRES in single precision, refined by residuals in double.

use edgewind_numerics::linear::{Bordered, Operator, Outcome, PostSmoothing};

use crate::nonlinear::{System, gmres_for};

struct Transposed<'a>(&'a mut System);

impl Operator for Transposed<'_> {
    fn precondition(&mut self, rhs: &Bordered, direction: &mut Bordered) {
        self.0
            .linearised()
            .precondition(&rhs.values, &mut direction.values);
    }

    fn multiply(&mut self, direction: &mut Bordered, image: &mut Bordered) {
        self.0
            .linearised()
            .transposed(&mut direction.values, &mut image.values);
        if let Some(layer) = self.0.layer() {
            layer.add_transposed(&direction.values, &mut image.values);
        }
    }
}

/// The multipliers so far, and their residual.
struct Refinement<'a> {
    system: &'a mut System,
    state: Vec<f64>,
    source: Vec<f64>,
    multipliers: Vec<f64>,
    rows: Vec<f64>,
}

impl Refinement<'_> {
    /// Takes the residual, and gives its norm. Collective.
    fn evaluate(&mut self) -> f64 {
        let equations = self.system.linearised();
        equations.transposed_exactly(
            &self.state,
            &mut self.multipliers,
            &self.source,
            &mut self.rows,
        );
        equations.scale_transposed(&mut self.rows);
        if let Some(layer) = self.system.layer() {
            layer.add_transposed(&self.multipliers, &mut self.rows);
        }
        let square = self.rows.iter().map(|x| x * x).sum();
        self.system.space.context.comm.sum([square])[0].sqrt()
    }

    /// Adds `factor` times the free part of what `rows` holds.
    fn add_rows(&mut self, factor: f64) {
        self.system.equations().drop_fixed(&mut self.rows);
        (self.multipliers.iter_mut().zip(&self.rows)).for_each(|(sum, x)| *sum += factor * x);
    }
}

/// Gives the owned vertices' multipliers, for an output with the derivative of
/// [`Forces::derivative`](crate::forces::Forces::derivative). Collective.
pub fn solve(
    system: &mut System,
    [source, mut multipliers]: [Vec<f64>; 2],
    guess: Option<Vec<f64>>,
    tolerance: f64,
    must_stop: &mut dyn FnMut() -> bool,
) -> (Vec<f64>, Outcome) {
    let (space, tuning, state) = (
        system.space.clone(),
        system.tuning,
        system.iterate().state.clone(),
    );
    let (limits, mut damping) = (
        tuning.adjoint,
        tuning
            .linear
            .lightened(system.damping(), system.space.dimension),
    );
    // The adjoint is carried upstream.
    damping.post_smoothing = PostSmoothing::Symmetric;
    let has_logarithm = system
        .equations()
        .variables()
        .iter()
        .any(|one| one.is_logarithm);
    damping.turbulence_cfl = if has_logarithm {
        limits.logarithm_cfl
    } else {
        limits.turbulence_cfl
    };
    // A frugal step may have freed the stencils.
    system.change(|_, _| ());
    system.linearise_transposed(damping);
    multipliers.resize(space.with_ghosts(), 0.0);
    let mut so_far = Refinement {
        system,
        state,
        source,
        multipliers,
        rows: vec![0.0; space.owned()],
    };
    let mut norm = so_far.evaluate();
    let first = norm.max(f64::MIN_POSITIVE);
    if let Some(guess) = guess {
        so_far.rows = guess;
        so_far.add_rows(1.0);
        norm = so_far.evaluate();
    }

    let mut gmres = gmres_for(so_far.system, limits.most_vectors);
    gmres.make_lean();
    let mut x = Bordered {
        values: vec![0.0; space.owned()],
        extra: 0.0,
    };
    let (mut vectors, mut iterations, mut idle_cycles) = (limits.vectors, 0, 0);
    while norm > tolerance * first
        && (iterations as f64) < -limits.iterations_an_order * tolerance.log10()
        && idle_cycles < limits.most_idle_cycles
        && !must_stop()
    {
        (x.values.iter_mut().zip(&so_far.rows)).for_each(|(x, row)| *x = (row / norm) as f32);
        let wanted = limits.cycle_tolerance.max(0.8 * tolerance * first / norm);
        let operator = &mut Transposed(so_far.system);
        let outcome = gmres.solve(operator, &mut x, 1.0, wanted, vectors);
        iterations += outcome.iterations;
        let before = norm;
        if outcome.reduction.is_finite() {
            gmres.solution(outcome.iterations, &mut so_far.rows);
            so_far.add_rows(-norm);
            norm = so_far.evaluate();
        }
        log::debug!(
            "the adjoint's residual is {:.2e} after {iterations} iterations",
            norm / first
        );
        idle_cycles = if norm < limits.idle * before {
            0
        } else {
            idle_cycles + 1
        };
        if norm > limits.slow.max(2.0 * wanted) * before {
            vectors = (2 * vectors).min(limits.most_vectors);
            gmres.make_precise();
            tuning.linear.raise(&mut damping);
            so_far.system.update_preconditioner(damping);
        }
    }
    so_far.multipliers.truncate(space.owned());
    let reduction = norm / first;
    (
        so_far.multipliers,
        Outcome {
            iterations,
            reduction,
        },
    )
}
