//! The files of `cases/`, compiled in.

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
    "bump",
    "bump3d",
    "onera-m6",
    "cylinder"
];
