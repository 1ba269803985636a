//! Merging tetrahedra tile by tile. The program only does so on meshes too large for a test.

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

/// Its layers end raggedly, round the tip and where the cells grow tall.
fn wing() -> Mesh {
    split_into_simplices(&edgewind_grids::generate("onera-m6", 5).unwrap()).unwrap()
}

#[test]
fn tiles_recover_whole_layers() {
    let prisms = split_into_prisms(&edgewind_grids::generate("bump3d", 5).unwrap()).unwrap();
    let (mut whole, single) = (
        split_into_simplices(&prisms).unwrap(),
        Communicator::single(),
    );
    let tiled = merged(&single, &whole, 500);
    assert!(merge_prisms(&mut whole) > 0);
    assert_eq!(tiled.fingerprint(), whole.fingerprint());
    assert_eq!(tiled.boundaries, whole.boundaries);
}

#[test]
fn tiles_of_any_size_leave_a_sound_mesh_with_nearly_all_the_prisms() {
    let (tetrahedra, single) = (wing(), Communicator::single());
    let most = merge_prisms(&mut tetrahedra.clone());
    for (tile_vertices, least_share) in [(usize::MAX, 1.0), (4000, 0.9), (700, 0.8), (40, 0.0)] {
        let tiled = merged(&single, &tetrahedra, tile_vertices);
        let share = tiled.cells.count(Shape::Prism) as f64 / most as f64;
        println!("{tile_vertices} {share} {most}");
        assert!(share >= least_share, "{tile_vertices}: {share}");
        assert_eq!(tiled.clone().validated().unwrap().cells, tiled.cells);
    }
}

#[test]
#[cfg(feature = "mpi")]
fn three_ranks_make_the_prisms_of_one() {
    const INSIDE: &str = "EDGEWIND_TEST_RANK";
    if std::env::var_os(INSIDE).is_some() {
        let (world, mesh) = (edgewind_mpi::world().unwrap(), wing());
        let (shared, alone) = (
            merged(&world, &mesh, 700),
            merged(&Communicator::single(), &mesh, 700),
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
