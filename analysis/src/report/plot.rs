//! Line plots as inline SVG.

use std::fmt::Write;

use super::axis::{Axis, Scale};
use super::html::{self, escape};
use super::legend::Legend;

const SIZE: [f64; 2] = [540.0, 320.0];
/// The room for each character of a tick's label, and the fewest that there is room for.
const CHARACTER_WIDTH: f64 = 7.7;
const LEAST_LABEL: usize = 6;
const RIGHT: f64 = SIZE[0] - 8.0;
const TOP: f64 = 6.0;
const BOTTOM: f64 = SIZE[1] - 42.0;

const BAND_COLOUR: &str = "#3aa566";
/// About how many points a plot draws, however many it is given.
const MOST_POINTS: usize = 6000;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Stroke {
    Line,
    Dashed,
    /// A large dot on each point.
    Markers,
    /// A dot on each point of a line.
    Dots,
    /// A cross on each point that is in doubt.
    Crosses,
    /// A small dot on each of many points that have no order.
    Cloud,
}

struct Series {
    /// Series of one name share a colour and an entry in the legend.
    name: String,
    stroke: Stroke,
    points: Vec<[f64; 2]>,
}

#[derive(Default)]
pub(super) struct Plot {
    x_label: String,
    y_scale: Scale,
    series: Vec<Series>,
    bands: Vec<[f64; 2]>,
    is_ordered: bool,
}

impl Plot {
    pub fn new(x_label: &str, y_scale: Scale) -> Self {
        Self {
            x_label: x_label.into(),
            y_scale,
            ..Self::default()
        }
    }

    /// Says that the series come in the order of a parameter, which their colours may then show.
    pub fn ordered(mut self) -> Self {
        self.is_ordered = true;
        self
    }

    pub fn add(&mut self, name: &str, stroke: Stroke, x: &[f64], y: &[f64]) {
        let points = x.iter().zip(y).map(|(&x, &y)| [x, y]).collect();
        self.series.push(Series {
            name: name.into(),
            stroke,
            points,
        });
    }

    /// Shades a benchmark's range of y.
    pub fn add_band(&mut self, band: [f64; 2]) {
        self.bands.push(band);
    }

    /// The plot with its caption and legend; nothing if there is nothing to show.
    pub fn figure(&self, caption_html: &str) -> String {
        let coordinates = |axis: usize| {
            self.series
                .iter()
                .flat_map(|s| &s.points)
                .map(move |p| p[axis])
        };
        let heights = coordinates(1).chain(self.bands.iter().flatten().copied());
        let axes = (
            Axis::holding(coordinates(0), Scale::Linear),
            Axis::holding(heights, self.y_scale),
        );
        let (Some(x), Some(y)) = axes else {
            return String::new();
        };
        let longest = y
            .ticks()
            .iter()
            .map(|tick| tick.1.len())
            .fold(LEAST_LABEL, usize::max);
        let left = (CHARACTER_WIDTH * (longest + 1) as f64).round();
        let frame = Frame { x, y, left };
        let mut svg = frame.axes(&self.x_label);
        for band in &self.bands {
            let [bottom, top] = band.map(|end| frame.row(end));
            svg += &format!(
                "<rect x=\"{left}\" y=\"{top:.1}\" width=\"{}\" height=\"{:.1}\" \
                 fill=\"{BAND_COLOUR}\" opacity=\".15\"/>",
                RIGHT - left,
                (bottom - top).max(1.5)
            );
        }
        let total: usize = self.series.iter().map(|series| series.points.len()).sum();
        let names: indexmap::IndexSet<&str> = self.series.iter().map(|s| &*s.name).collect();
        let mut legend = Legend::new(names.iter().copied(), self.is_ordered);
        for series in &self.series {
            let entry = names.get_index_of(&*series.name).unwrap_or_default();
            svg += &frame.path(
                series,
                total.div_ceil(MOST_POINTS),
                &legend.entries[entry].1,
            );
        }
        if !self.bands.is_empty() {
            legend.entries.push(("benchmark", BAND_COLOUR.into()));
        }
        let [width, height] = SIZE;
        let svg = format!("<svg viewBox=\"0 0 {width} {height}\" role=\"img\">{svg}</svg>");
        html::figure(caption_html, &(svg + &legend.html()))
    }
}

struct Frame {
    x: Axis,
    y: Axis,
    left: f64,
}

impl Frame {
    fn column(&self, x: f64) -> f64 {
        self.left + (RIGHT - self.left) * self.x.fraction(x)
    }

    fn row(&self, y: f64) -> f64 {
        BOTTOM - (BOTTOM - TOP) * self.y.fraction(y)
    }

    fn axes(&self, x_label: &str) -> String {
        let left = self.left;
        let text = |x: f64, y: f64, anchor: &str, label: &str| {
            format!(
                "<text x=\"{x:.1}\" y=\"{y:.1}\" text-anchor=\"{anchor}\">{}</text>",
                escape(label)
            )
        };
        let mut labels = text(0.5 * (left + RIGHT), BOTTOM + 35.0, "middle", x_label);
        let mut grid = String::new();
        for (value, label) in self.x.ticks() {
            grid += &format!("M{:.1} {TOP}V{BOTTOM}", self.column(value));
            labels += &text(self.column(value), BOTTOM + 17.0, "middle", &label);
        }
        for (value, label) in self.y.ticks() {
            grid += &format!("M{left} {:.1}H{RIGHT}", self.row(value));
            labels += &text(left - 7.0, self.row(value) + 4.0, "end", &label);
        }
        format!(
            "<path d=\"{grid}\" stroke=\"#eceef2\"/>\
             <path d=\"M{left} {TOP}V{BOTTOM}H{RIGHT}\" stroke=\"#9aa3b1\"/>{labels}"
        )
    }

    fn path(&self, series: &Series, stride: usize, colour: &str) -> String {
        let is_dots = !matches!(series.stroke, Stroke::Line | Stroke::Dashed);
        // With round caps a stroke of no length is a dot, so a lone point shows too.
        let mark = match series.stroke {
            Stroke::Crosses => "m-4 -4l8 8m0 -8l-8 8",
            _ => "h0",
        };
        let mut data = String::new();
        let mut pen_is_down = false;
        for [x, y] in thin(&series.points, stride) {
            let (x, y) = (self.column(x), self.row(y));
            let is_shown = x.is_finite() && y.is_finite();
            if is_shown {
                let [verb, dot] = if pen_is_down { ["L", ""] } else { ["M", mark] };
                write!(data, "{verb}{x:.1} {y:.1}{dot}").expect("a string takes any text");
            }
            pen_is_down = is_shown && !is_dots;
        }
        let style = match series.stroke {
            Stroke::Line | Stroke::Crosses => "stroke-width=\"1.6\"",
            Stroke::Dashed => "stroke-width=\"1.2\" stroke-dasharray=\"4 4\"",
            Stroke::Markers => "stroke-width=\"8\"",
            Stroke::Dots => "stroke-width=\"5.5\"",
            Stroke::Cloud => "stroke-width=\"2.2\" opacity=\".6\"",
        };
        format!("<path d=\"{data}\" stroke=\"{colour}\" {style}/>")
    }
}

/// Keeps about one point in `stride`: the lowest and highest of each run, so that peaks survive.
fn thin(points: &[[f64; 2]], stride: usize) -> Vec<[f64; 2]> {
    if stride <= 1 {
        return points.to_vec();
    }
    let extremes = |run: &[[f64; 2]]| {
        let by_height = |a: &usize, b: &usize| run[*a][1].total_cmp(&run[*b][1]);
        let lowest = (0..run.len()).min_by(by_height).unwrap_or(0);
        let highest = (0..run.len()).max_by(by_height).unwrap_or(0);
        [run[lowest.min(highest)], run[lowest.max(highest)]]
    };
    points.chunks(2 * stride).flat_map(extremes).collect()
}
