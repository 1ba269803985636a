//! Merging tetrahedra tile by tile. The program only does so on meshes too large for a test.

use std::collections::BTreeSet;
use std::process::Command;

use edgewind_io::{Elements, Mesh, Shape, merge_prisms, split_into_prisms, split_into_simplices};
use edgewind_partition::{Communicator, Slabs};
use edgewind_solver::{Excerpt, merge_in_tiles};

/// Every rank gives the whole `mesh`, and takes its share of it. The root gets the whole result.
fn merged(comm: &Communicator, mesh: &Mesh, tile_vertices: usize) -> Mesh {
    let (slabs, mut own) = (Slabs::even(comm, mesh.points.len()), Mesh::default());
    for (shape, cell) in mesh.cells.iter().skip(comm.rank()).step_by(comm.size()) {
        own.cells.push(shape, cell);
    }
    let points = &mesh.points[slabs.own()];
    let boundaries = if comm.is_root() {
        &mesh.boundaries[..]
    } else {
        &[]
    };
    let share = Excerpt::new(own, &slabs, points);
    let mut merged = merge_in_tiles(&share, (&slabs, points), boundaries, tile_vertices);
    let (mut all, mut whole) = (Elements::default(), mesh.clone());
    for shape in Shape::ALL {
        all.push(shape, &comm.gather(merged.cells.of(shape).to_vec()));
    }
    merged.cells = all;
    merged.apply(&mut whole);
    whole
}

fn bump() -> Mesh {
    let hexahedra = edgewind_grids::generate("bump3d", 5).unwrap();
    split_into_simplices(&split_into_prisms(&hexahedra).unwrap()).unwrap()
}

/// Its vertices are moved at random, so that the layers end raggedly where the cells grow tall.
fn ragged() -> Mesh {
    let (mut mesh, mut random) = (bump(), fastrand::Rng::with_seed(4));
    for point in &mut mesh.points {
        let height = point[2] - 0.06;
        point[2] += 0.04 * height.max(0.0) * (random.f64() - 0.5);
    }
    mesh.validated().unwrap()
}

/// The corners of each prism that is less than half as high as it is wide.
fn flat_prisms(mesh: &Mesh) -> BTreeSet<BTreeSet<u32>> {
    let length = |a: u32, b: u32| {
        let [a, b] = [a, b].map(|v| mesh.points[v as usize]);
        (0..3).map(|k| (a[k] - b[k]).powi(2)).sum::<f64>()
    };
    let is_flat =
        |p: &&[u32]| (0..3).all(|k| 4.0 * length(p[k], p[k + 3]) < length(p[k], p[(k + 1) % 3]));
    let flat = mesh.cells.of(Shape::Prism).chunks(6).filter(is_flat);
    flat.map(|prism| prism.iter().copied().collect()).collect()
}

#[test]
fn tiles_recover_all_the_flat_layers() {
    let mut whole = bump();
    let tiled = merged(&Communicator::single(), &whole, 500);
    merge_prisms(&mut whole);
    let [found, all] = [&tiled, &whole].map(flat_prisms);
    assert!(
        all.len() > 4000 && found == all,
        "{} of {}",
        found.len(),
        all.len()
    );
}

#[test]
fn tiles_of_any_size_leave_a_sound_mesh_with_most_of_the_prisms() {
    let (tetrahedra, single) = (ragged(), Communicator::single());
    let most = merge_prisms(&mut tetrahedra.clone());
    for tile_vertices in [1000, 300, 40] {
        let tiled = merged(&single, &tetrahedra, tile_vertices);
        let share = tiled.cells.count(Shape::Prism) as f64 / most as f64;
        // A regression value. The top eight of the 40 layers have no flat cell to start from.
        assert!(share >= 0.75, "{tile_vertices}: {share}");
        assert_eq!(tiled.clone().validated().unwrap().cells, tiled.cells);
    }
}

#[test]
#[cfg(feature = "mpi")]
fn three_ranks_make_the_prisms_of_one() {
    const INSIDE: &str = "EDGEWIND_TEST_RANK";
    if std::env::var_os(INSIDE).is_some() {
        let (world, mesh) = (edgewind_mpi::world().unwrap(), ragged());
        let (shared, alone) = (
            merged(&world, &mesh, 300),
            merged(&Communicator::single(), &mesh, 300),
        );
        return assert!(!world.is_root() || shared.fingerprint() == alone.fingerprint());
    }
    let flags = [
        "OMPI_ALLOW_RUN_AS_ROOT",
        "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM",
        "OMPI_MCA_rmaps_base_oversubscribe",
        "OMPI_MCA_mpi_yield_when_idle",
        INSIDE,
    ];
    let output = Command::new(std::env::var("MPIRUN").unwrap_or("mpirun".into()))
        .args(["-n", "3"])
        .arg(std::env::current_exe().unwrap())
        .arg("three_ranks")
        .envs(flags.map(|name| (name, "1")))
        .env("PRTE_MCA_rmaps_default_mapping_policy", ":oversubscribe")
        .output()
        .unwrap();
    let passes = String::from_utf8_lossy(&output.stdout)
        .matches("1 passed")
        .count();
    assert!(output.status.success() && passes == 3, "{output:?}");
}
