//! The colours of a plot's curves, and the legend that names them.

use super::html::{self, escape};

/// Colours that stay apart for readers with a colour-vision deficiency.
const COLOURS: [&str; 8] = [
    "#1f5fa8", "#d9722b", "#1b9484", "#a8479b", "#c9a11c", "#5aaee0", "#7d8796", "#7a4a24",
];
/// The hues of the first and the last of many ordered curves, in degrees: violet and red.
const HUES: [f64; 2] = [275.0, 0.0];
const MOST_ENTRIES: usize = 12;

/// Each curve's name and colour.
pub(super) struct Legend<'a> {
    pub entries: Vec<(&'a str, String)>,
    is_ordered: bool,
}

impl<'a> Legend<'a> {
    /// Ordered curves that outnumber the colours get a scale of hues, so that none repeats.
    pub fn new(names: impl ExactSizeIterator<Item = &'a str>, is_ordered: bool) -> Self {
        let count = names.len();
        let colour = |index: usize| {
            if !is_ordered || count <= COLOURS.len() {
                return COLOURS[index % COLOURS.len()].into();
            }
            let hue = HUES[0] + (HUES[1] - HUES[0]) * index as f64 / (count - 1) as f64;
            // Neighbours differ in lightness too.
            format!("hsl({hue:.0},65%,{}%)", [34, 50][index % 2])
        };
        let entries = names.zip((0..).map(colour)).collect();
        Self {
            entries,
            is_ordered,
        }
    }

    /// Nothing for one curve, or for a crowd that shares its colours.
    pub fn html(&self) -> String {
        let count = self.entries.len();
        if count < 2 || (count > MOST_ENTRIES && !self.is_ordered) {
            return String::new();
        }
        let entry = |(name, colour): &(&str, String)| {
            let name = escape(name);
            format!("<span><i style=\"background:{colour}\"></i>{name}</span>")
        };
        html::group(
            "legend",
            &self.entries.iter().map(entry).collect::<String>(),
        )
    }
}
