//! The built-in families.

mod bump;
mod cylinder;
mod family2;
mod flat_plate;
mod karman_trefftz;
mod laminar;
mod onera_m6;
mod t3a;

use crate::Family;

/// Every family that [`generate`](crate::generate) knows.
pub const FAMILIES: &[Family] = &[
    family2::FAMILY,
    karman_trefftz::FAMILY,
    laminar::FAMILY,
    laminar::WIDE_FAMILY,
    cylinder::FAMILY,
    flat_plate::FAMILY,
    t3a::FAMILY,
    bump::FAMILY_2D,
    bump::FAMILY_3D,
    onera_m6::FAMILY,
];
