//! Reads the points of a Selig or a Lednicer file.

use super::plane::Point;

/// Fewer points do not define a section.
pub const FEWEST_POINTS: usize = 10;
/// The search for crossings takes a time that grows with the square of the number of points.
const MOST_POINTS: usize = 20_000;
/// Messages quote this many characters of a line.
const QUOTED: usize = 60;

/// A point, with the line of the file that gave it.
#[derive(Clone, Copy, Debug)]
pub struct Entry {
    pub point: Point,
    pub line: usize,
}

/// The points in their order round the section, in the file's own units and direction.
pub fn read(text: &str) -> Result<Vec<Entry>, String> {
    let mut entries = entries(text)?;
    if !(FEWEST_POINTS..=MOST_POINTS).contains(&entries.len()) {
        return Err(format!(
            "the file has {} points; give from {FEWEST_POINTS} to {MOST_POINTS}, each as x and y \
             on a line of its own",
            entries.len()
        ));
    }
    let Entry { point, line } = entries[0];
    let is_count = |value: f64| value >= 2.0 && value.fract() == 0.0;
    let rest = &entries[1..];
    // The first point of a Selig file in millimetres can be two whole numbers too.
    if is_count(point.re)
        && is_count(point.im)
        && (is_outside(point, rest) || restart(rest).is_some())
    {
        if point.re + point.im != rest.len() as f64 {
            return Err(format!(
                "line {line} announces {} and {} points on the two surfaces, but {} follow; \
                 correct the counts or restore the missing points",
                point.re,
                point.im,
                rest.len()
            ));
        }
        entries.remove(0);
    }
    if let Some(second) = restart(&entries) {
        entries[..second].reverse();
    }
    Ok(entries)
}

/// The least and the greatest x.
pub fn extent(entries: &[Entry]) -> (f64, f64) {
    let widen = |(low, high): (f64, f64), e: &Entry| (low.min(e.point.re), high.max(e.point.re));
    entries
        .iter()
        .fold((f64::INFINITY, f64::NEG_INFINITY), widen)
}

/// Whether a point is more than a chord above or below the next.
fn is_outside(point: Point, rest: &[Entry]) -> bool {
    let (low, high) = extent(rest);
    (point.im - rest[0].point.im).abs() > high - low
}

/// Where the second surface starts, if both run the same way as in a Lednicer file.
fn restart(entries: &[Entry]) -> Option<usize> {
    let (low, high) = extent(entries);
    let advance =
        |from: usize, to: usize| (entries[to].point.re - entries[from].point.re) / (high - low);
    let last = entries.len() - 1;
    (2..last).find(|&k| {
        let back = advance(k, k - 1);
        back.abs() > 0.5 && advance(0, k - 1) / back > 0.5 && advance(k, last) / back > 0.5
    })
}

fn entries(text: &str) -> Result<Vec<Entry>, String> {
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let mut entries = Vec::new();
    // Text after the points is a footer, unless more points follow.
    let mut interruption = None;
    for (line, whole) in (1..).zip(text.lines()) {
        let content = whole.split(['#', '!']).next().unwrap_or_default();
        let fields = fields(content);
        let numbers: Vec<_> = fields.iter().map(|field| number(field)).collect();
        let refusal = || {
            let quote: String = whole.trim().chars().take(QUOTED).collect();
            format!(
                "line {line}: `{}` is not two finite numbers; write x and y, or start the line \
                 with # to make it a comment",
                quote.replace(char::is_control, " ")
            )
        };
        match numbers[..] {
            [] => {}
            [Some(x), Some(y)] | [Some(x), Some(y), Some(0.0)] => {
                if let Some(message) = interruption {
                    return Err(message);
                }
                if !(x.is_finite() && y.is_finite()) {
                    return Err(refusal());
                }
                let point = Point::new(x, y);
                entries.push(Entry { point, line });
            }
            // A damaged first point must not pass for a title.
            [Some(_), None] if fields[0].contains('.') => return Err(refusal()),
            _ if entries.is_empty() => {}
            [Some(_), ..] | [None, Some(_)] => return Err(refusal()),
            _ if content.to_ascii_lowercase().contains("lower") => {}
            _ => interruption = interruption.or_else(|| Some(refusal())),
        }
    }
    Ok(entries)
}

/// Splits a line. Commas are decimal if something else parts the line into two or three numbers.
fn fields(line: &str) -> Vec<String> {
    let is_gap = |c: char| c.is_whitespace() || ";|\"'()\u{feff}\u{1a}".contains(c);
    let split = |line: &str| -> Vec<String> {
        let fields = line.split(is_gap).filter(|field| !field.is_empty());
        fields.map(String::from).collect()
    };
    let decimal = split(&line.replace(',', "."));
    let is_number = |field: &String| number(field).is_some();
    if decimal.len() >= 2 && decimal.iter().all(is_number) {
        decimal
    } else {
        split(&line.replace(',', " "))
    }
}

/// Also takes Fortran's `1.0D-3`, and the minus sign of typeset tables.
fn number(field: &str) -> Option<f64> {
    field
        .replace(['d', 'D'], "e")
        .replace('\u{2212}', "-")
        .parse()
        .ok()
}
