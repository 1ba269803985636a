//! Nonlinear multigrid: the full approximation scheme, smoothed by three Runge-Kutta stages that
//! the line smoother preconditions (Swanson and Langer, sections 3.1 and 4.1).
//!
//! The agglomerated levels are first order, and keep the turbulence as the mesh gives it to them.

use std::sync::Arc;

use edgewind_discretisation::{DualMesh, Forcing, PseudoTime};
use edgewind_numerics::Context;
use edgewind_partition::Level;

use super::system::Iterate;
use super::transfer::Record;
use super::update::advance;
use super::{Step, System};
use crate::Problem;

pub struct Fas {
    coarse: Vec<System>,
}

impl Fas {
    /// `dual` is that of the first of `levels`. Collective.
    pub fn new(
        context: &Context,
        problem: &Problem,
        levels: &[Arc<Level>],
        dual: &DualMesh,
    ) -> Self {
        let mut upwind = problem.on_agglomerates();
        (upwind.flow.scheme.first_order, upwind.target_cl) = (true, None);
        let (mut coarse, mut finer) = (Vec::new(), None);
        for k in (1..levels.len())
            .take_while(|&k| levels[k].total() >= problem.tuning.fas.fewest_vertices)
        {
            let dual = finer
                .as_ref()
                .unwrap_or(dual)
                .coarsen(&levels[k - 1], &levels[k]);
            coarse.push(System::new(context, &upwind, &levels[k..=k], &dual));
            finer = Some(dual);
        }
        Self { coarse }
    }

    /// A few W-cycles on the unknowns of `fine`. Its stages count as linear iterations.
    pub fn step(&mut self, fine: &mut System) -> Step {
        let (tuning, control) = (fine.tuning.fas, fine.tuning.cfl);
        let (before, cfl) = (fine.residual(), fine.cfl.min(tuning.most_cfl));
        let origin = fine.iterate().clone();
        for _ in 0..tuning.cycles {
            cycle(fine, &mut self.coarse, cfl, true);
        }
        let growth = fine.residual() / before;
        let is_accepted = growth < tuning.most_growth;
        if !is_accepted {
            fine.change(|iterate, _| *iterate = origin);
        }
        fine.cfl = match is_accepted {
            true if growth < 1.0 => tuning.cfl_growth * cfl,
            true => (tuning.cfl_retreat * cfl).max(cfl.min(control.cold)),
            false => control.after_rejected * cfl,
        };
        Step {
            cfl,
            linear_iterations: tuning.cycles * tuning.stages.len(),
            length: f64::from(is_accepted),
            growth,
            ..Step::default()
        }
    }
}

fn cycle(fine: &mut System, coarser: &mut [System], cfl: f64, is_finest: bool) {
    smooth(fine, cfl, is_finest);
    let Some((coarse, coarser)) = coarser.split_first_mut() else {
        return;
    };
    restrict(fine, coarse);
    let mut correction = coarse.state().to_vec();
    let visits = if coarser.is_empty() { 1 } else { 2 };
    for _ in 0..visits {
        cycle(coarse, coarser, cfl, false);
    }
    (correction.iter_mut().zip(coarse.state())).for_each(|(old, new)| *old = new - *old);
    let update = coarse.space.prolong(&correction, &fine.space.level);
    let update: Vec<f32> = update.into_iter().map(|x| x as f32).collect();
    move_from(fine, None, &update, 1.0);
}

/// Adds `factor` times `update` to `origin`, or else to the present unknowns.
fn move_from(system: &mut System, origin: Option<&Iterate>, update: &[f32], factor: f64) {
    let (space, limits) = (system.space.clone(), system.tuning.update);
    system.change(|iterate, equations| {
        origin.inspect(|origin| space.copy(origin, iterate));
        advance(
            &space,
            &limits,
            equations,
            &mut iterate.state,
            update,
            factor,
        );
    });
}

fn smooth(system: &mut System, cfl: f64, is_finest: bool) {
    let (tuning, space) = (system.tuning.fas, system.space.clone());
    system.linearise(PseudoTime::uniform(tuning.relaxation * cfl));
    system.update_preconditioner(system.damping());
    let origin = system.iterate().clone();
    let (mut rows, mut update) = (vec![0.0; space.owned()], vec![0.0; space.with_ghosts()]);
    for stage in tuning.stages {
        space.narrow(system.rows(), &mut rows);
        system.linearised().precondition(&rows, &mut update);
        if !is_finest {
            (update.chunks_mut(space.width))
                .for_each(|change| change[space.dimension + 2..].fill(0.0));
        }
        move_from(system, Some(&origin), &update, -stage / tuning.relaxation);
    }
}

fn unscaled_rows(system: &System) -> Vec<f64> {
    let mut rows = system.rows().to_vec();
    system.equations().unscale(&mut rows);
    rows
}

/// The restriction: gives `coarse` the mean state, and the forcing that makes its residual the sum
/// of the fine ones.
fn restrict(fine: &mut System, coarse: &mut System) {
    let (space, rows) = (coarse.space.clone(), unscaled_rows(fine));
    let count = space.level.formed().owned();
    let (mut states, mut sums) = (
        vec![Record::default(); count],
        vec![Record::default(); count],
    );
    let mut volumes = vec![0.0; count];
    for (vertex, (state, row)) in fine
        .state()
        .chunks(space.width)
        .zip(rows.chunks(space.width))
        .enumerate()
    {
        let (group, volume) = (
            fine.space.level.parent[vertex] as usize,
            fine.equations().volume(vertex),
        );
        volumes[group] += volume;
        for k in 0..space.width {
            states[group][k] += (state[k] - states[group][k]) * (volume / volumes[group]);
            sums[group][k] += row[k];
        }
    }
    let [state, sums] =
        [states, sums].map(|values| space.flatten(&space.level.values_from_formed(values)));
    let (rate, alpha) = (fine.linearised().forcing().rate, fine.alpha());
    coarse.change(|iterate, equations| {
        *iterate = Iterate { state, alpha };
        *equations.forcing() = Forcing {
            rate,
            rows: vec![0.0; space.owned()],
        };
    });
    let own = unscaled_rows(coarse).into_iter().zip(sums);
    coarse.change(|_, equations| {
        equations.forcing().rows = own.map(|(own, sum)| own - sum).collect()
    });
}
