//! A quantity sampled in time: its averages, and whether it oscillates.

/// A smaller swing is noise. It is relative to the mean, or to one if that is larger.
const LEAST_SWING: f64 = 1e-7;
/// A crossing of the mean counts if it passes through a band of this many rms on either side,
/// so that a ripple does not count as a period.
const HYSTERESIS: f64 = 0.25;
const LEAST_PERIODS: usize = 2;
/// A faster oscillation belongs to the time scheme rather than to the flow.
const LEAST_SAMPLES_IN_PERIOD: usize = 4;
/// By what fraction a period may differ from the mean period.
const PERIOD_SCATTER: f64 = 0.1;
/// An oscillation is dying if every period keeps less than this of the swing before it,
const LASTING_EACH_PERIOD: f64 = 0.98;
/// or if the last period has less than this of the largest swing.
const LASTING_OVERALL: f64 = 0.5;

/// At least two finite samples at increasing times.
#[derive(Clone, Copy)]
pub(super) struct Signal<'a> {
    pub time: &'a [f64],
    pub values: &'a [f64],
}

#[derive(Clone, Copy)]
pub(super) struct Oscillation {
    pub period: f64,
    /// The first and the last upward crossing of the mean.
    pub whole_periods: [f64; 2],
}

impl Signal<'_> {
    pub fn extent(self) -> [f64; 2] {
        [self.time[0], self.time[self.time.len() - 1]]
    }

    pub fn mean(self, interval: [f64; 2]) -> f64 {
        self.average(interval, |value| value)
    }

    /// The root mean square of the fluctuation.
    pub fn rms(self, interval: [f64; 2]) -> f64 {
        let mean = self.mean(interval);
        let variance = self.average(interval, |value| (value - mean).powi(2));
        variance.sqrt()
    }

    /// The oscillation, if it is above noise, resolved, regular and not dying.
    pub fn oscillation(self) -> Option<Oscillation> {
        let extent = self.extent();
        let mean = self.mean(extent);
        let crossings = self.upward_crossings(mean, HYSTERESIS * self.rms(extent));
        let periods: Vec<&[f64]> = crossings
            .windows(2)
            .map(|ends| self.between(ends[0], ends[1]))
            .collect();
        if periods.len() < LEAST_PERIODS {
            return None;
        }
        let (first, last) = (crossings[0], crossings[periods.len()]);
        let period = (last - first) / periods.len() as f64;
        let is_regular = crossings
            .windows(2)
            .all(|ends| (ends[1] - ends[0] - period).abs() <= PERIOD_SCATTER * period);
        let is_resolved = periods.iter().all(|p| p.len() >= LEAST_SAMPLES_IN_PERIOD);
        let has_stopped = extent[1] - last > (1.0 + PERIOD_SCATTER) * period;
        let swings: Vec<f64> = periods.into_iter().map(swing).collect();
        let lasts = !has_stopped && is_lasting(&swings, LEAST_SWING * mean.abs().max(1.0));
        (is_regular && is_resolved && lasts).then_some(Oscillation {
            period,
            whole_periods: [first, last],
        })
    }

    /// The trapezoidal rule for a function of the values. The interval may end between samples.
    fn average(self, [from, to]: [f64; 2], function: impl Fn(f64) -> f64) -> f64 {
        let integral = |([t0, t1], values): ([f64; 2], [f64; 2])| {
            let (start, end) = (t0.max(from), t1.min(to));
            let [f0, f1] = values.map(&function);
            let middle = (0.5 * (start + end) - t0) / (t1 - t0);
            (end - start).max(0.0) * (f0 + middle * (f1 - f0))
        };
        self.steps().map(integral).sum::<f64>() / (to - from)
    }

    /// The times of the rises through `level`, each on the way from `band` below to `band` above.
    fn upward_crossings(self, level: f64, band: f64) -> Vec<f64> {
        let mut crossings = Vec::new();
        let mut latest = None;
        let mut is_above = self.values[0] > level + band;
        for ([t0, t1], [v0, v1]) in self.steps() {
            if v1 < level {
                latest = None;
                is_above &= v1 >= level - band;
            } else if v0 < level && !is_above {
                latest = Some(t0 + (t1 - t0) * (level - v0) / (v1 - v0));
            }
            if v1 > level + band {
                crossings.extend(latest.take());
                is_above = true;
            }
        }
        crossings.extend(latest);
        crossings
    }

    /// The times and the values at both ends of each step.
    fn steps(self) -> impl Iterator<Item = ([f64; 2], [f64; 2])> {
        let pairs = self.time.windows(2).zip(self.values.windows(2));
        pairs.map(|(t, v)| ([t[0], t[1]], [v[0], v[1]]))
    }

    fn between(&self, from: f64, to: f64) -> &[f64] {
        let [start, end] = [from, to].map(|limit| self.time.partition_point(|&t| t < limit));
        self.values.get(start..end).unwrap_or_default()
    }
}

/// From the lowest value to the highest.
fn swing(values: &[f64]) -> f64 {
    let values = || values.iter().copied();
    values().fold(f64::MIN, f64::max) - values().fold(f64::MAX, f64::min)
}

fn is_lasting(swings: &[f64], noise: f64) -> bool {
    let largest = swings.iter().copied().fold(0.0, f64::max);
    let shrinks = |pair: &[f64]| pair[1] < LASTING_EACH_PERIOD * pair[0];
    let least = noise.max(LASTING_OVERALL * largest);
    swings.last().is_some_and(|&last| last > least) && !swings.windows(2).all(shrinks)
}
