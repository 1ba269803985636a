//! Merges the tetrahedra along the walls into prisms: a small mesh whole, and a large one tile by tile,
//! on however many ranks it is read.

use edgewind_io::{Mesh, Shape, Skin, merge_prisms};
use edgewind_partition::{Communicator, Slabs};
use edgewind_solver::{Excerpt, merge_in_tiles};

/// A mesh of up to so many vertices is merged whole.
pub const WHOLE_VERTICES: usize = 1_000_000;
const TILE_VERTICES: usize = 25_000;

fn log_count(prisms: usize) {
    if prisms > 0 {
        log::info!("merged the tetrahedra along the walls into {prisms} prisms");
    }
}

/// Tells whether any were merged in tiles.
pub fn merge_whole(mesh: &mut Mesh) -> bool {
    let vertices = mesh.points.len();
    if vertices <= WHOLE_VERTICES || mesh.cells.count(Shape::Tetrahedron) == 0 {
        log_count(merge_prisms(mesh));
        return false;
    }
    let whole = Excerpt {
        mesh: std::mem::take(mesh),
        numbers: (0..vertices as u32).collect(),
    };
    let slabs = Slabs::even(&Communicator::single(), vertices);
    let Mesh {
        points, boundaries, ..
    } = &whole.mesh;
    let merged = merge_in_tiles(&whole, (&slabs, points), boundaries, TILE_VERTICES);
    let prisms = merged.cells.count(Shape::Prism);
    *mesh = whole.mesh;
    merged.apply(mesh);
    log_count(prisms);
    prisms > 0
}

/// Each rank has a `share` of the cells and a slab of the `points`, and the root has the `skin`. Collective.
pub fn merge_shares(
    share: Excerpt,
    slabs: &Slabs,
    points: &[[f64; 3]],
    Skin { mut mesh, numbers }: Skin,
) -> (Excerpt, Skin) {
    mesh.renumber(|v| numbers[v as usize]);
    let merged = merge_in_tiles(&share, (slabs, points), &mesh.boundaries, TILE_VERTICES);
    log_count(slabs.comm().sum([merged.cells.count(Shape::Prism) as f64])[0] as usize);
    mesh.cells = share.cells();
    merged.apply(&mut mesh);
    let own = Mesh {
        dimension: 3,
        cells: std::mem::take(&mut mesh.cells),
        ..Mesh::default()
    };
    mesh.renumber(|v| numbers.partition_point(|&other| other < v) as u32);
    (Excerpt::new(own, slabs, points), Skin { mesh, numbers })
}
