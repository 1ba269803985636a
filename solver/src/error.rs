//! What can fail here. Every rank gets the same error.

#[derive(Clone, Debug, thiserror::Error)]
pub enum Error {
    #[error("the mesh cannot be refined for an error estimate: it is too large, or has flat cells")]
    Embedding,
    #[error("{0}")]
    Partition(String),
    #[error("the new coordinates turn the cell at {0:.6?} inside out, or leave it no volume")]
    InvertedCell([f64; 3]),
    #[error(
        "each rank must give finite coordinates for exactly the vertices that it was given, with z = 0 in 2D"
    )]
    Coordinates,
    #[error(
        "the periodic boundary `{0}` has no periodic partner that is a translated copy of it, with the \
         same vertices and faces. Give both sides the type `periodic`, and mesh one as a copy of the other"
    )]
    NoPeriodicCopy(String),
    #[error(
        "the cell at {0:.6?} spans half of a period or more. A period needs three cells across it"
    )]
    ShortPeriod([f64; 3]),
    #[error("the walls need finite coordinates for each of their {0} vertices")]
    WallPoints(usize),
    #[error("the wall's vertex at {0:.6?} lies in a symmetry plane, and may only move within it")]
    OffPlane([f64; 3]),
}
