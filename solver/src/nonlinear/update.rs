//! Applies an update, limited where the linearisation cannot be trusted.

use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};

use edgewind_discretisation::Equations;
use edgewind_physics::turbulence::Variable;

use super::system::Space;
use crate::tuning::UpdateLimits;

/// What an update did on this rank.
pub struct Advance {
    /// Whether any vertex had to take less.
    pub is_limited: bool,
    /// The largest change that it asked of an unknown, over that unknown's size plus the free stream's speed.
    pub distance: f64,
}

/// Adds `factor` times `update`.
pub fn advance(
    space: &Space,
    limits: &UpdateLimits,
    equations: &dyn Equations,
    state: &mut [f64],
    update: &[f32],
    factor: f64,
) -> Advance {
    let (mach, variables, width) = (equations.stream().mach, equations.variables(), space.width);
    let (is_limited, largest) = (AtomicBool::new(false), AtomicU32::new(0));
    space
        .context
        .threads
        .in_rows(state, &space.level.block_starts, width, |state, numbers| {
            // The bits of positive numbers sort as the numbers do.
            let changes = (state.iter().zip(&update[numbers.clone()]))
                .map(|(value, change)| (change.abs() / (value.abs() + mach) as f32).to_bits());
            largest.fetch_max(changes.max().unwrap_or(0), Ordering::Relaxed);
            let mut any = false;
            for (state, update) in state.chunks_mut(width).zip(update[numbers].chunks(width)) {
                any |= advance_vertex(limits, mach, variables, state, |k| {
                    f64::from(update[k]) * factor
                });
            }
            is_limited.fetch_or(any, Ordering::Relaxed);
        });
    Advance {
        is_limited: is_limited.into_inner(),
        distance: f64::from(f32::from_bits(largest.into_inner())) * factor.abs(),
    }
}

#[inline]
fn advance_vertex(
    limits: &UpdateLimits,
    mach: f64,
    variables: &[Variable],
    state: &mut [f64],
    change: impl Fn(usize) -> f64,
) -> bool {
    let flow = state.len() - variables.len();
    let relative = (change(0) / state[0])
        .abs()
        .max((change(flow - 1) / state[flow - 1]).abs());
    let speed = (1..flow - 1).map(|k| change(k).powi(2)).sum::<f64>().sqrt();
    let excess = (relative / limits.relative).max(speed / (limits.velocity * mach));
    let share = if excess > 1.0 { excess.recip() } else { 1.0 };
    (0..flow).for_each(|k| state[k] += change(k) * share);
    for (k, variable) in (flow..).zip(variables) {
        state[k] += variable.limit.apply(state[k], change(k) * share);
    }
    excess > 1.0
}

#[cfg(test)]
mod tests {
    use edgewind_physics::turbulence::{SpalartAllmaras, Sst, TurbulenceModel};

    use super::*;

    #[test]
    fn no_update_makes_the_gas_unphysical_and_a_small_one_passes_whole() {
        let (limits, mut random) = (UpdateLimits::default(), fastrand::Rng::with_seed(3));
        let start = [0.7, 0.3, 0.0, 1.0, 0.5, 2.0];
        for size in [1e-6, 1.0, 1e9].into_iter().cycle().take(300) {
            let (change, mut state) = ([(); 6].map(|()| size * (random.f64() - 0.5)), start);
            let is_limited = advance_vertex(
                &limits,
                0.3,
                &[SpalartAllmaras::VARIABLES[0], Sst::VARIABLES[1]],
                &mut state,
                |k| change[k],
            );
            assert!(state[0] > 0.79 * start[0] && state[3] > 0.79 * start[3] && state[4] > -0.004);
            if size < 1.0 {
                assert!(
                    !is_limited && (0..6).all(|k| (state[k] - start[k] - change[k]).abs() < 1e-15)
                );
            }
        }
    }
}
