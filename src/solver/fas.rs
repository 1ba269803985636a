//! Nonlinear multigrid: the full approximation scheme, smoothed by three Runge-Kutta stages that
//! the line smoother preconditions (Swanson and Langer, sections 3.1 and 4.1).
//!
//! The agglomerated levels are first order, and keep the turbulence as the mesh gives it to them.

use edgewind_partition::{Level, World};

use super::start::interpolate;
use super::update::advance;
use super::{COLD_CFL, Newton, Step};
use crate::geometry::DualMesh;
use crate::number::convert;
use crate::physics::{Flux, FluxScheme, State};
use crate::residual::{Equations, Problem};

/// Their equations 17 and 12.
const STAGES: [f64; 3] = [0.15, 0.4, 1.0];
const RELAXATION: f64 = 0.5;
/// The CFL number grows by the first factor in a step, up to theirs. If the residual has grown,
/// it falls by the second, down to that of a cold start.
const CFL_GROWTH: f64 = 1.5;
const CFL_RETREAT: f64 = 0.25;
const MOST_CFL: f64 = 1e3;
const CYCLES_IN_STEP: usize = 5;
/// A step that multiplies the residual by more is rejected.
const MOST_GROWTH: f64 = 10.0;
const FEWEST_VERTICES: f64 = 200.0;

pub struct Fas<'a, const D: usize, const F: usize, const K: usize> {
    /// Newton's arrays serve this method too.
    coarse: Vec<Newton<'a, D, F, K>>,
}

impl<'a, const D: usize, const F: usize, const K: usize> Fas<'a, D, F, K> {
    /// `dual` is that of the first of `levels`. Collective.
    pub fn new(problem: &Problem, levels: &'a [Level], dual: &DualMesh<D>) -> Self {
        let mut upwind = problem.clone();
        (upwind.model.flux, upwind.model.first_order) = (FluxScheme::Matrix, true);
        (upwind.fixed_lift, upwind.model.turbulence.model.rc) = (None, false);
        let (mut coarse, mut finer) = (Vec::new(), None);
        for k in 1..levels.len() {
            if World::get().sum([levels[k].owned() as f64])[0] < FEWEST_VERTICES {
                break;
            }
            let dual = finer
                .as_ref()
                .unwrap_or(dual)
                .coarsen(&levels[k - 1], &levels[k]);
            let equations = Equations::new(&upwind, &levels[k], &dual);
            coarse.push(Newton::new(equations, &levels[k..=k]));
            finer = Some(dual);
        }
        Self { coarse }
    }

    /// A few W-cycles on the unknowns of `fine`. Its stages count as linear iterations.
    pub fn step(&mut self, fine: &mut Newton<D, F, K>) -> Step {
        let (before, cfl) = (fine.residual(), fine.cfl.min(MOST_CFL));
        fine.spare.copy_from(&fine.now, fine.equations.level);
        for _ in 0..CYCLES_IN_STEP {
            cycle(fine, &mut self.coarse, cfl, true);
        }
        let growth = fine.residual() / before;
        let is_accepted = growth < MOST_GROWTH;
        if !is_accepted {
            std::mem::swap(&mut fine.now, &mut fine.spare);
            fine.refresh();
        }
        fine.cfl = match is_accepted {
            true if growth < 1.0 => CFL_GROWTH * cfl,
            true => (CFL_RETREAT * cfl).max(cfl.min(COLD_CFL)),
            false => 0.1 * cfl,
        };
        Step {
            cfl,
            linear_iterations: CYCLES_IN_STEP * STAGES.len(),
            length: f64::from(is_accepted),
            growth,
            ..Step::default()
        }
    }
}

/// The residual of `fine` is up to date before and after.
fn cycle<const D: usize, const F: usize, const K: usize>(
    fine: &mut Newton<D, F, K>,
    coarser: &mut [Newton<D, F, K>],
    cfl: f64,
    is_finest: bool,
) {
    smooth(fine, cfl, is_finest);
    let Some((coarse, coarser)) = coarser.split_first_mut() else {
        return;
    };
    restrict(fine, coarse);
    let mut correction = coarse.now.state.clone();
    let visits = if coarser.is_empty() { 1 } else { 2 };
    for _ in 0..visits {
        cycle(coarse, coarser, cfl, false);
    }
    for (old, &new) in correction.iter_mut().zip(&coarse.now.state) {
        *old = new - *old;
    }
    let correction = coarse.equations.level.values_to_formed(correction);
    convert::<f64, f32>(
        &interpolate(fine.equations.level, &correction),
        &mut fine.linear,
    );
    let (update, mach) = (
        bytemuck::cast_slice(&fine.linear),
        fine.equations.model.mach,
    );
    advance(fine.equations.level, &mut fine.now.state, update, 1.0, mach);
    fine.refresh();
}

fn smooth<const D: usize, const F: usize, const K: usize>(
    level: &mut Newton<D, F, K>,
    cfl: f64,
    is_finest: bool,
) {
    level
        .equations
        .linearise(&level.now.state, RELAXATION * cfl);
    level.preconditioner.update(&level.equations);
    level.trial.copy_from(&level.now, level.equations.level);
    let mut update = vec![State::zero(); level.now.state.len()];
    for stage in STAGES {
        convert::<f64, f32>(&level.rows, &mut level.linear);
        (level.preconditioner).apply(&level.equations, &level.linear, &mut update);
        if !is_finest {
            update
                .iter_mut()
                .for_each(|change| change.turbulence = [0.0; K]);
        }
        level.now.copy_from(&level.trial, level.equations.level);
        let mach = level.equations.model.mach;
        advance(
            level.equations.level,
            &mut level.now.state,
            &update,
            -stage / RELAXATION,
            mach,
        );
        level.refresh();
    }
}

/// Gives `coarse` the mean state, and the forcing that makes its residual the sum of the fine ones.
fn restrict<const D: usize, const F: usize, const K: usize>(
    fine: &Newton<D, F, K>,
    coarse: &mut Newton<D, F, K>,
) {
    let (level, equations) = (coarse.equations.level, &fine.equations);
    let count = level.formed().owned();
    let (mut states, mut sums) = (vec![State::zero(); count], vec![Flux::zero(); count]);
    let mut volumes = vec![0.0; count];
    for (vertex, &row) in fine.rows.iter().enumerate() {
        let (group, volume) = (
            equations.level.parent[vertex] as usize,
            equations.volume(vertex),
        );
        volumes[group] += volume;
        let share = volume / volumes[group];
        states[group] = (fine.now.state[vertex] - states[group]).scale_add(share, states[group]);
        sums[group] = sums[group] + equations.unscaled(vertex, row);
    }
    coarse.now.state = level.values_from_formed(states);
    (coarse.equations.rate, coarse.equations.model.direction) =
        (equations.rate, equations.model.direction);
    coarse.equations.forcing = vec![Flux::zero(); level.owned()];
    coarse.refresh();
    for (group, (&own, sum)) in coarse
        .rows
        .iter()
        .zip(level.values_from_formed(sums))
        .enumerate()
    {
        coarse.equations.forcing[group] = coarse.equations.unscaled(group, own) - sum;
    }
    coarse.refresh();
}
