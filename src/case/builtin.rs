//! The files of `cases/`, compiled in.

use std::path::Path;

use super::origin::nearest;
use crate::error::{Result, bad_input};

macro_rules! cases {
    ($($name:literal),*) => {
        [$(($name, include_str!(concat!("../../cases/", $name, ".toml")))),*]
    };
}

/// Each case's name and text.
pub const BUILT_IN: &[(&str, &str)] = &cases![
    "naca0012",
    "naca0012-euler",
    "naca0012-laminar",
    "flat-plate",
    "t3a",
    "bump",
    "bump3d",
    "onera-m6",
    "cylinder",
    "multielement"
];

/// The coordinate file of a built-in case that has this `path`.
pub fn built_in_outline(path: &Path) -> Option<&'static str> {
    let files = [
        (
            "multielement/slat.dat",
            include_str!("../../cases/multielement/slat.dat"),
        ),
        (
            "multielement/main.dat",
            include_str!("../../cases/multielement/main.dat"),
        ),
        (
            "multielement/flap.dat",
            include_str!("../../cases/multielement/flap.dat"),
        ),
    ];
    let found = files.into_iter().find(|(name, _)| path == Path::new(name));
    found.map(|(_, text)| text)
}

pub fn built_in(name: &str) -> Result<&'static str> {
    let found = BUILT_IN.iter().find(|(known, _)| *known == name);
    found.map(|(_, text)| *text).ok_or_else(|| {
        let hint = nearest(name, BUILT_IN.iter().map(|(name, _)| *name));
        bad_input!(
            "`{name}` is neither a case file nor a built-in case{hint} `edgewind cases` lists those"
        )
    })
}
