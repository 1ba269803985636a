//! A mesh's identity. Checkpoints hold it, so its definition must never change.

use super::Mesh;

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
        let coordinates = self.points.as_flattened();
        let largest = coordinates
            .iter()
            .fold(f64::MIN_POSITIVE, |most, x| most.max(x.abs()));
        let size = (largest * (1.0 + OFFSET)).to_bits() & EXPONENT_BITS;
        let step = f64::from_bits(size) * RESOLUTION;
        let rounded = coordinates
            .iter()
            .map(|x| (x / step + OFFSET).floor() as i64 as u64);
        let cells = self.cells.iter().map(|(_, cell)| {
            mix(
                0,
                cell.iter()
                    .map(|&vertex| mix(0, vertex.into()))
                    .fold(0, u64::wrapping_add),
            )
        });
        let header = [
            self.dimension as u64,
            size,
            cells.fold(0, u64::wrapping_add),
        ];
        header.into_iter().chain(rounded).fold(0, mix)
    }
}

/// One step of the SplitMix64 generator.
pub(crate) fn mix(hash: u64, value: u64) -> u64 {
    let mut bits = (hash ^ value).wrapping_add(0x9e37_79b9_7f4a_7c15);
    bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ (bits >> 31)
}
