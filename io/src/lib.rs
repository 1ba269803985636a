//! The mesh container, mesh and result formats, and checkpoints.

mod check;
mod checkpoint;
mod error;
mod files;
mod formats;
mod mesh;
mod structured;
mod transform;

pub use check::{CellFaces, ListedBoundaries, check_symmetry_planes};
pub use checkpoint::{Checkpoint, StoredState};
pub use error::Error;
pub use files::{Filler, Gap, Unfinished, read_text, remove_unfinished, write_atomically};
pub use formats::{
    CgnsLayout, Field, Part, ReadOptions, Share, Solid, SurfaceFile, VtuLayout, read_mesh,
    read_surface, write_cgns, write_mesh, write_vtu,
};
pub use mesh::{
    AngleOffsets, Annotations, Boundary, BoundaryInfo, BoundaryKind, Curve, CurvePoint, Cut,
    Elements, Fingerprint, InteriorMarker, MAX_COUNT, Mesh, MeshInfo, Quality, Shape, Skin, curves,
};
pub use transform::{
    Claim, Flattened, Merged, Parents, SPAN_ENDS, Tile, extrude, extrude_layers, flatten_extrusion,
    merge_prisms, merge_tiles, refine, refine_with_parents, split_into_prisms,
    split_into_simplices,
};
