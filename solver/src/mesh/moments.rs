//! The first moments of the dual faces, which keep rough meshes second-order accurate.
//!
//! An edge's flux is taken at its midpoint, and not at the centroid of its dual face. In simplices,
//! and in any smooth mesh, the errors of that cancel round a vertex. In rough quadrilaterals and
//! hexahedra they do not, so there the flux gains its gradient times the face's moment.

use edgewind_discretisation::DualMesh;
use edgewind_numerics::number::{add_scaled, dot, norm};
use edgewind_partition::Level;

use super::centres::{Placement, cell_stoutness, corners};
use super::dual::for_each_piece;
use super::local::LocalMesh;

/// A vertex is rough if the divergence of a linear flux is wrong by this share there.
const ROUGH_DEFECT: f64 = 0.05;
/// It does not count if its shortest edge is below this share of its longest. Thin layers follow a
/// curved wall, and their flow is far from linear.
const LEAST_ROUNDNESS: f64 = 0.3;
/// The correction costs a fifth of the time. That pays if this share of the inner vertices is rough.
const LEAST_ROUGH_SHARE: f64 = 0.2;
/// An edge is sharp if the cosine between its faces' normals is below this. So many rings of
/// vertices round it get no correction.
const SHARP: f64 = -0.5;
const SHARP_RINGS: usize = 3;

/// Collective.
pub fn is_rough(dual: &DualMesh, level: &Level) -> bool {
    let mut is_inner = vec![true; level.owned()];
    (dual.patches.iter()).for_each(|patch| is_inner[patch.vertex] = false);
    let is_rough = |&vertex: &usize| {
        let (mut defect, mut shortest, mut longest) = ([[0.0; 3]; 3], f64::MAX, 0.0_f64);
        for (entry, &to) in (level.graph.entries(vertex)).zip(level.graph.neighbours(vertex)) {
            let (offset, area) = (dual.offset(vertex, to as usize), dual.areas[entry]);
            for (row, along) in defect.iter_mut().zip(offset) {
                add_scaled(row, 0.5 * along / dual.volumes[vertex], area);
            }
            (shortest, longest) = (shortest.min(norm(offset)), longest.max(norm(offset)));
        }
        (0..dual.dimension).for_each(|k| defect[k][k] -= 1.0);
        shortest > LEAST_ROUNDNESS * longest && norm(defect.map(norm)) > ROUGH_DEFECT
    };
    let inner = (0..level.owned()).filter(|&vertex| is_inner[vertex]);
    let counts = [inner.clone().filter(is_rough).count(), inner.count()];
    let [rough, inner] = level.comm().sum(counts.map(|count| count as f64));
    log::debug!("{rough} of {inner} inner vertices are rough");
    rough > LEAST_ROUGH_SHARE * inner
}

/// Whether each vertex and ghost is near a sharp edge. Gradients mean nothing there, and their
/// errors would upset the Kutta condition, and so the lift. Collective.
pub fn near_sharp_edges(dual: &DualMesh, level: &Level) -> Vec<bool> {
    let mut marks = vec![0_u8; level.with_ghosts()];
    for patches in dual.patches.chunk_by(|a, b| a.vertex == b.vertex) {
        let areas = || patches.iter().map(|patch| patch.area);
        let is_sharp = areas().any(|a| areas().any(|b| dot(a, b) < SHARP * norm(a) * norm(b)));
        marks[patches[0].vertex] = is_sharp.into();
    }
    level.halo.exchange(&mut marks);
    for _ in 0..SHARP_RINGS {
        let inner = marks.clone();
        (level.graph.arcs()).for_each(|[from, to]| marks[from as usize] |= inner[to as usize]);
        level.halo.exchange(&mut marks);
    }
    marks.into_iter().map(|mark| mark > 0).collect()
}

/// See [`DualMesh::moments`]. Needles are left out, and so are the edges of `skipped` vertices.
pub fn of_faces(
    mesh: &LocalMesh,
    level: &Level,
    placement: Placement,
    skipped: &[bool],
) -> Vec<[[f64; 3]; 3]> {
    let mut moments = vec![[[0.0; 3]; 3]; level.graph.entry_count()];
    for (shape, cell) in mesh.cells.iter() {
        let x = corners(mesh, cell);
        let stoutness = cell_stoutness(&x, shape);
        for_each_piece(&x, shape, placement, |piece| {
            for (entry, _, sign) in piece.entries(cell, level) {
                if piece.ends.iter().any(|&end| skipped[cell[end] as usize]) {
                    continue;
                }
                for (row, arm) in moments[entry].iter_mut().zip(piece.arm()) {
                    add_scaled(row, sign * stoutness * arm, piece.area());
                }
            }
        });
    }
    moments
}
