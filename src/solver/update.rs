//! Applies Newton's update, limited where the linearisation cannot be trusted.

use std::sync::atomic::{AtomicBool, Ordering};

use edgewind_partition::Level;

use crate::number::{convert, norm};
use crate::physics::State;
use crate::threads::in_blocks;

/// The largest relative change of pressure and of temperature at a vertex.
const MOST_CHANGE: f64 = 0.2;
/// The largest change of velocity, over the free stream's speed.
const MOST_ACCELERATION: f64 = 0.5;
/// Turbulence may fall this far below zero in a step, and rises freely by about this much.
const UNDERSHOOT: f64 = 0.003;
const FREE_RISE: f64 = 0.02;
/// The largest change of the logarithm of SST's omega.
const MOST_LOGARITHM: f64 = 1.5;

/// Adds `factor` times `update`, and says whether any vertex's share had to be shortened.
pub fn advance<const D: usize, const K: usize>(
    level: &Level,
    states: &mut [State<f64, D, K>],
    update: &[State<f32, D, K>],
    factor: f64,
    mach: f64,
) -> bool {
    let is_limited = AtomicBool::new(false);
    in_blocks(states, &level.block_starts, |states, block| {
        is_limited.fetch_or(
            advance_block(states, &update[block], factor, mach),
            Ordering::Relaxed,
        );
    });
    is_limited.into_inner()
}

fn advance_block<const D: usize, const K: usize>(
    states: &mut [State<f64, D, K>],
    update: &[State<f32, D, K>],
    factor: f64,
    mach: f64,
) -> bool {
    let mut is_limited = false;
    for (state, update) in states.iter_mut().zip(update.chunks(1)) {
        let mut change = [State::<f64, D, K>::zero()];
        convert::<f32, f64>(update, &mut change);
        let mut change = change[0] * factor;
        let relative = (change.pressure / state.pressure)
            .abs()
            .max((change.temperature / state.temperature).abs());
        let excess =
            (relative / MOST_CHANGE).max(norm(change.velocity) / (MOST_ACCELERATION * mach));
        if excess > 1.0 {
            change = change * excess.recip();
            is_limited = true;
        }
        if let ([size, ..], [first, rest @ ..]) =
            (&state.turbulence[..], &mut change.turbulence[..])
        {
            *first = eased(size.abs(), *first);
            for logarithm in rest {
                *logarithm /= (*logarithm / MOST_LOGARITHM).hypot(1.0);
            }
        }
        *state = *state + change;
    }
    is_limited
}

/// Turbulence falls exponentially and rises logarithmically. Small changes pass as they are, and
/// large ones stay smooth from vertex to vertex, where a cap would leave kinks for diffusion.
fn eased(size: f64, change: f64) -> f64 {
    const SMALL: f64 = 0.05;
    if change < -SMALL * size {
        let room = size + UNDERSHOOT;
        room * (change / room).exp_m1()
    } else if change > SMALL * size {
        let room = 2.0 * (size + FREE_RISE);
        room * (change / room).ln_1p()
    } else {
        change
    }
}
