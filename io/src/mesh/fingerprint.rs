//! A mesh's identity. Checkpoints hold it, so its definition must never change.

use super::{Elements, Mesh};

/// Coordinates are rounded to this fraction of the mesh's size, so that the last bits, in which
/// maths libraries differ, almost never count.
const RESOLUTION: f64 = 1.0 / (1 << 24) as f64;
/// Keeps the steps of the rounding away from the round numbers that meshes are full of.
const OFFSET: f64 = 0.381_966_011_250_105;
const EXPONENT_BITS: u64 = 0x7ff << 52;

impl Mesh {
    /// A hash of the points in their order and of the set of cells. The order and orientation of
    /// the cells, and the boundaries, do not count. It is the same in every release and on every
    /// platform.
    pub fn fingerprint(&self) -> u64 {
        let (largest, cells) = Fingerprint::parts(&self.points, &self.cells);
        let empty = Fingerprint::new(self.dimension, largest, cells);
        empty.add(empty.seed, &self.points)
    }
}

/// The making of [`Mesh::fingerprint`], from a mesh that is in parts.
pub struct Fingerprint {
    /// The hash before the first point.
    pub seed: u64,
    step: f64,
}

impl Fingerprint {
    /// The largest coordinate of some `points`, and a hash of some `cells`.
    pub fn parts(points: &[[f64; 3]], cells: &Elements) -> (f64, u64) {
        let sizes = points.as_flattened().iter().map(|x| x.abs());
        let hashes = cells.iter().map(|(_, cell)| {
            let corners = cell.iter().map(|&vertex| mix(0, vertex.into()));
            mix(0, corners.fold(0, u64::wrapping_add))
        });
        (
            sizes.fold(f64::MIN_POSITIVE, f64::max),
            hashes.fold(0, u64::wrapping_add),
        )
    }

    /// From the `largest` of all the parts' coordinates, and the wrapping sum of their hashes of `cells`.
    pub fn new(dimension: usize, largest: f64, cells: u64) -> Self {
        let size = (largest * (1.0 + OFFSET)).to_bits() & EXPONENT_BITS;
        Self {
            seed: [dimension as u64, size, cells].into_iter().fold(0, mix),
            step: f64::from_bits(size) * RESOLUTION,
        }
    }

    /// Takes the next `points` into a `hash`.
    pub fn add(&self, hash: u64, points: &[[f64; 3]]) -> u64 {
        let rounded = |x: &f64| (x / self.step + OFFSET).floor() as i64 as u64;
        points.as_flattened().iter().map(rounded).fold(hash, mix)
    }
}

/// One step of the SplitMix64 generator.
pub(crate) fn mix(hash: u64, value: u64) -> u64 {
    let mut bits = (hash ^ value).wrapping_add(0x9e37_79b9_7f4a_7c15);
    bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ (bits >> 31)
}
