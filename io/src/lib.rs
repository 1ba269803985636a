//! The mesh container, mesh and result formats, and checkpoints.

mod check;
mod checkpoint;
mod error;
mod files;
mod formats;
mod mesh;
mod structured;
mod transform;

pub use check::check_symmetry_planes;
pub use checkpoint::{Checkpoint, StoredState};
pub use error::Error;
pub use files::{read_text, remove_unfinished, write_atomically};
pub use formats::{
    CgnsLayout, Field, Groups, Outline, ReadOptions, Slab, Solid, SurfaceFile, VtuLayout,
    read_mesh, read_surface, takes_index, write_cgns, write_indexed_mesh, write_mesh, write_vtu,
};
pub use mesh::{
    AngleOffsets, Annotations, Boundary, BoundaryInfo, BoundaryKind, Curve, CurvePoint, Cut,
    Elements, InteriorMarker, MAX_COUNT, Mesh, MeshInfo, Quality, Shape, Skin, curves,
};
pub use transform::{
    Flattened, Parents, SPAN_ENDS, extrude, extrude_layers, flatten_extrusion, merge_prisms,
    refine, refine_with_parents, split_into_prisms, split_into_simplices,
};
