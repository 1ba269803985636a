//! The NACA four-digit and five-digit sections.

use std::f64::consts::PI;

use super::plane::{Point, crossings, unit};

/// Intervals on each surface. A spline through their ends is within 1e-6 chords of the formulas.
const INTERVALS: i32 = 300;

/// The joint `r`, `k1` and `k2 / k1` of the mean lines 210 to 250, for a design lift of 0.3.
const PLAIN_LINES: [[f64; 3]; 5] = [
    [0.0580, 361.4, 0.0],
    [0.1260, 51.64, 0.0],
    [0.2025, 15.957, 0.0],
    [0.2900, 6.643, 0.0],
    [0.3910, 3.230, 0.0],
];
/// The same for the reflexed mean lines 221 to 251.
#[allow(clippy::approx_constant, reason = "0.318 is not 1 / pi")]
const REFLEXED_LINES: [[f64; 3]; 4] = [
    [0.1300, 51.99, 0.000764],
    [0.2170, 15.793, 0.00677],
    [0.3180, 6.520, 0.0303],
    [0.4410, 3.191, 0.1355],
];

enum MeanLine {
    /// Two parabolas that meet at their common summit.
    FourDigit { camber: f64, position: f64 },
    /// Two cubics that meet at `r`. The second is straight if `ratio`, which is `k2 / k1`, is zero.
    FiveDigit { r: f64, k1: f64, ratio: f64 },
}

impl MeanLine {
    /// The mean line that the digits before the thickness stand for.
    fn named(digits: &[u8]) -> Result<MeanLine, &'static str> {
        let five_digit = |lift: u8, [r, k1, ratio]: [f64; 3]| {
            let k1 = k1 * f64::from(lift) / 2.0;
            Ok(MeanLine::FiveDigit { r, k1, ratio })
        };
        match *digits {
            [1..=9, 0] => Err("its second digit, the place of the camber, must be 1 to 9"),
            [camber, position] => Ok(MeanLine::FourDigit {
                camber: f64::from(camber) / 100.0,
                position: f64::from(position) / 10.0,
            }),
            [6, 3..=7, _] => Err("it names a 6-series section; give its coordinates in a file"),
            [lift, place @ 1..=5, 0] => five_digit(lift, PLAIN_LINES[usize::from(place) - 1]),
            [lift, place @ 2..=5, 1] => five_digit(lift, REFLEXED_LINES[usize::from(place) - 2]),
            [_, _, _] => Err(
                "its second and third digits must be 10, 20, 30, 40 or 50, or for a reflexed \
                 section 21, 31, 41 or 51; give any other section's coordinates in a file",
            ),
            _ => Err(NOT_A_NAME),
        }
    }

    /// The height and the slope.
    fn at(&self, x: f64) -> (f64, f64) {
        match *self {
            MeanLine::FourDigit { camber, position } => {
                let run = if x < position {
                    position
                } else {
                    1.0 - position
                };
                let offset = (x - position) / run;
                (
                    camber * (1.0 - offset * offset),
                    -2.0 * camber * offset / run,
                )
            }
            MeanLine::FiveDigit { r, k1, ratio } => {
                let cubic = if x < r { 1.0 } else { ratio };
                let linear = ratio * (1.0 - r).powi(3) + r.powi(3);
                let height = cubic * (x - r).powi(3) - linear * x + r.powi(3);
                let slope = 3.0 * cubic * (x - r).powi(2) - linear;
                (k1 / 6.0 * height, k1 / 6.0 * slope)
            }
        }
    }
}

const NOT_A_NAME: &str = "write four or five digits, as in naca2412 or naca23012, or give the \
                          section's coordinates in a file";

fn half_thickness(thickness: f64, x: f64) -> f64 {
    let polynomial = x * (-0.1260 + x * (-0.3516 + x * (0.2843 - 0.1015 * x)));
    5.0 * thickness * (0.2969 * x.sqrt() + polynomial)
}

/// The digits of a name that holds nothing else but "NACA" and separators.
pub fn digits(name: &str) -> Option<Vec<u8>> {
    let name = name.trim().to_ascii_lowercase();
    let number = match name.strip_prefix("naca") {
        Some(rest) => rest.replace([' ', '-', '_'], ""),
        None => name,
    };
    let digit = |character: char| character.to_digit(10).map(|digit| digit as u8);
    let digits: Vec<_> = number.chars().map(digit).collect::<Option<_>>()?;
    (!digits.is_empty()).then_some(digits)
}

/// The section's points from the lower trailing edge round the nose to the upper one.
pub fn points(name: &str) -> Result<Vec<Point>, &'static str> {
    let digits = digits(name).ok_or(NOT_A_NAME)?;
    let (camber, &[tens, ones]) = digits.split_last_chunk().ok_or(NOT_A_NAME)?;
    let mean_line = MeanLine::named(camber)?;
    let thickness = f64::from(10 * tens + ones) / 100.0;
    if thickness == 0.0 {
        return Err("its last two digits, the thickness in percent, must be at least 01");
    }
    let point = |k: i32| {
        let x = 0.5 * (1.0 - (PI * f64::from(k) / f64::from(INTERVALS)).cos());
        let (height, slope) = mean_line.at(x);
        let offset = f64::from(k.signum()) * half_thickness(thickness, x);
        Point::new(x, height) + offset * unit(Point::new(-slope, 1.0))
    };
    let points: Vec<_> = (-INTERVALS..=INTERVALS).map(point).collect();
    if crossings(&points).next().is_some() {
        return Err("its lower surface crosses itself; take less camber or less thickness");
    }
    Ok(points)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The coefficient `A_n` of thin-airfoil theory.
    fn glauert(line: &MeanLine, n: f64) -> f64 {
        let angles = (0..1000).map(|k| (f64::from(k) + 0.5) * PI / 1000.0);
        let term = |angle: f64| line.at(0.5 * (1.0 - angle.cos())).1 * (n * angle).cos();
        angles.map(term).sum::<f64>() / 500.0
    }

    #[test]
    fn five_digit_lines_have_their_design_lift_summit_and_moment() {
        for (reflex, places) in [(0, 1..=5), (1, 2..=5)] {
            for place in places {
                let line = MeanLine::named(&[2, place, reflex]).unwrap();
                let lift = PI * glauert(&line, 1.0);
                let moment = PI / 4.0 * (glauert(&line, 2.0) - glauert(&line, 1.0));
                let summit = f64::from(place) / 20.0;
                assert!((lift - 0.3).abs() < 0.01, "2{place}{reflex}: {lift}");
                assert!(line.at(summit - 0.002).1 > 0.0 && line.at(summit + 0.002).1 < 0.0);
                assert!(reflex == 0 || moment.abs() < 0.002, "2{place}1: {moment}");
            }
        }
    }
}
