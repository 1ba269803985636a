//! What the solver and the output know of a model's unknown.

/// A logarithm whose quantity is zero, as k is on a wall. It is below the rounding of its unit.
pub const LOG_OF_ZERO: f64 = -36.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Variable {
    /// The quantity's name in results.
    pub name: &'static str,
    /// Whether the unknown is the quantity's logarithm.
    pub is_logarithm: bool,
    /// Whether a wall fixes it. Otherwise none of it crosses a wall. Fixed unknowns come first.
    pub is_fixed_on_walls: bool,
    /// What checkpoints hold: the quantity under its own name, or the unknown under another.
    pub stored_name: &'static str,
    /// Its equation's weight in the residual's norm. A stiff switch that moves the flow little has a small one.
    pub weight: f64,
    pub limit: UpdateLimit,
}

/// How much of Newton's update an unknown takes. Small changes pass as they are, and large ones
/// stay smooth from vertex to vertex, where a cap would leave kinks for diffusion.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum UpdateLimit {
    /// The unknown falls exponentially, to at most `undershoot` below zero. It rises
    /// logarithmically, once the change passes about its own size plus `free_rise`.
    Relative { undershoot: f64, free_rise: f64 },
    /// The change saturates at this size.
    Absolute(f64),
    /// The unknown stays between these bounds. It nears them as a hyperbolic tangent does, and falls at most
    /// halfway: Newton's method does not find its way back from an intermittency near zero.
    Between([f64; 2]),
}

impl UpdateLimit {
    /// The part of `change` to add to `value`.
    #[inline]
    pub fn apply(self, value: f64, change: f64) -> f64 {
        /// A change below this share of the value is not worth the cost of limiting.
        const SMALL: f64 = 0.05;
        const MOST_FALL: f64 = 0.5;
        let size = value.abs();
        match self {
            Self::Between([low, high]) => {
                let room = if change < 0.0 {
                    MOST_FALL * (value - low)
                } else {
                    high - value
                }
                .max(SMALL * SMALL);
                room * (change / room).tanh()
            }
            Self::Absolute(most) => change / (change / most).hypot(1.0),
            Self::Relative { undershoot, .. } if change < -SMALL * size => {
                let room = size + undershoot;
                room * (change / room).exp_m1()
            }
            Self::Relative { free_rise, .. } if change > SMALL * size => {
                let room = 2.0 * (size + free_rise);
                room * (change / room).ln_1p()
            }
            Self::Relative { .. } => change,
        }
    }
}
