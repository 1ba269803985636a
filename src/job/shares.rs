//! Sets a case up on a mesh file of which each rank reads its own share.

use std::collections::HashSet;

use edgewind_io::{
    BoundaryKind, CellFaces, Elements, Fingerprint, Mesh, Part, ReadOptions, Shape, Share, Skin,
};
use edgewind_partition::{Communicator, Slabs};
use edgewind_solver::{Excerpt, MeshChunk};

use crate::case::{Case, Setup};
use crate::collective::Collective;
use crate::context::Context;
use crate::error::Result;
use crate::merging;

/// A mesh that has passed the checks.
struct Checked {
    /// This rank's slab, and its share of the cells.
    points: Vec<[f64; 3]>,
    cells: Excerpt,
    /// These two are empty but on the root. The second has the faces of tetrahedra on the skin.
    skin: Skin,
    of_tetrahedra: Vec<[u32; 3]>,
}

/// Nothing if the mesh has to be read whole, as it must to be repaired or to have a fault named. Collective.
pub fn read_in_shares(context: &Context, case: &Case) -> Result<Option<(Setup, MeshChunk)>> {
    let (comm, keys) = (context.communicator(), &case.keys.mesh);
    let is_wanted = comm.size() > 1 && case.can_be_set_up_in_shares();
    let Some(path) = keys.path().filter(|path| is_wanted && comm.all_see(path)) else {
        return Ok(None);
    };
    let part = Part {
        index: comm.rank(),
        count: comm.size(),
    };
    let share = Share::read(
        path,
        &ReadOptions {
            map: keys.map.clone(),
        },
        part,
    );
    let Some(share) = comm.all_have(share) else {
        return Ok(None);
    };
    let counts = comm.sum(Shape::ALL.map(|shape| share.cells.count(shape) as f64));
    let (dimension, vertices) = (share.dimension, share.vertices);
    let Some(Checked {
        points,
        mut cells,
        skin,
        of_tetrahedra,
    }) = check(comm, share)
    else {
        return Ok(None);
    };
    comm.root_does(|| {
        (context.budget).check(dimension, vertices, Some(counts.map(|n| n as usize)))
    })?;

    let on_skin = comm.is_root().then(|| case.set_up_on_skin(skin));
    let (setup, skin) = on_skin.flatten().unzip();
    let Some(mut setup): Option<Setup> = comm.broadcast_value(Some(&setup)) else {
        return Ok(None);
    };
    let mut skin = skin.unwrap_or_default();
    if setup.case.merges_prisms() && comm.any(has_wall_among(&skin, of_tetrahedra)) {
        if vertices <= merging::WHOLE_VERTICES {
            return Ok(None);
        }
        (cells, skin) = merging::merge_shares(cells, &Slabs::even(comm, vertices), &points, skin);
        setup.is_merged_in_tiles = true;
    }
    (setup.vertices, setup.fingerprint) = (vertices, fingerprint(comm, &points, &cells));
    let chunk = MeshChunk::from_shares(&context.numerics, cells, points, skin)?;
    Ok(Some((setup, chunk)))
}

/// Collective.
fn check(comm: &Communicator, share: Share) -> Option<Checked> {
    let (slabs, listed) = (
        Slabs::even(comm, share.vertices),
        share.boundaries.vertices(),
    );
    let own = Mesh {
        dimension: share.dimension,
        cells: share.cells,
        ..Mesh::default()
    };
    let mut cells = Excerpt::new(own, &slabs, &share.points);
    let marked = |vertices: &[u32]| slabs.collect(&vec![1_u8; vertices.len()], 1, vertices);
    let (is_used, is_listed) = (marked(&cells.numbers), marked(&listed));
    // A mesh whose vertices are all on its boundaries may be an extrusion, which is solved in 2D.
    (!comm.any(is_used.contains(&0)) && comm.any(is_listed.contains(&0))).then_some(())?;

    let is_on_skin = slabs.fetch(&is_listed, 1, &cells.numbers);
    let is_on_skin = Vec::from_iter(is_on_skin.into_iter().map(|mark| mark == 1));
    let faces = comm.all_have(CellFaces::check(
        &mut cells.mesh,
        &cells.numbers,
        &is_on_skin,
    ))?;
    (comm.wrapping_sum(faces.imbalance) == 0).then_some(())?;
    let mut on_skin = Elements::default();
    for shape in Shape::ALL {
        on_skin.push(shape, &comm.gather(faces.on_skin.of(shape).to_vec()));
    }
    let skin = (share.boundaries).into_skin(slabs.fetch(&share.points, 1, &listed), on_skin);
    Some(Checked {
        skin: comm.all_have(skin)?,
        of_tetrahedra: comm.gather(faces.of_tetrahedra),
        points: share.points,
        cells,
    })
}

/// Whether any of the `triangles` is a wall's.
fn has_wall_among(Skin { mesh, numbers }: &Skin, triangles: Vec<[u32; 3]>) -> bool {
    let sorted = |mut face: [u32; 3]| {
        face.sort_unstable();
        face
    };
    let triangles: HashSet<_> = triangles.into_iter().map(sorted).collect();
    let walls = mesh
        .boundaries
        .iter()
        .filter(|b| b.kind == Some(BoundaryKind::Wall));
    (walls.flat_map(|wall| wall.faces.of(Shape::Triangle).as_chunks().0))
        .any(|face: &[u32; 3]| triangles.contains(&sorted(face.map(|v| numbers[v as usize]))))
}

/// Collective.
fn fingerprint(comm: &Communicator, points: &[[f64; 3]], cells: &Excerpt) -> u64 {
    let (largest, hash) = Fingerprint::parts(points, &cells.cells());
    let whole = Fingerprint::new(
        cells.mesh.dimension,
        comm.max([largest])[0],
        comm.wrapping_sum(hash),
    );
    comm.relay(whole.seed, |hash| whole.add(hash, points))
}
