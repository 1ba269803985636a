//! Files that many ranks read and write together.

use crate::support::{PROGRAM, Scratch, assert_says, mpi_turn, text};

#[test]
fn every_format_that_is_read_in_shares_gives_the_same_mesh() {
    let scratch = Scratch::new();
    scratch.expect(0, 0, "mesh generate bump3d --level 6 --out mesh.h5");
    let alone = scratch.solve(0, "bump3d --set mesh.file=mesh.h5");
    for (name, ranks) in [("a.lb8.ugrid", 3), ("a.r8.ugrid", 2), ("a.cgns", 5)] {
        scratch.expect(0, 0, &format!("mesh convert mesh.h5 {name}"));
        let line = format!("run bump3d --set mesh.file={name} --resume --out out");
        assert_says(
            &scratch.log(0, ranks, &line),
            &["each rank has read its own share"],
        );
        // The checkpoint's fingerprint fits, and its state solves the equations on this mesh too.
        let resumed = scratch.json("out/summary.json");
        assert_eq!(resumed.get("steps"), alone.get("steps"));
        resumed.assert_agrees(&alone, 1e-10);
    }
}

#[test]
fn a_fault_in_a_share_is_named_as_on_one_rank() {
    let scratch = Scratch::new();
    scratch.expect(0, 0, "mesh generate bump3d --level 6 --out a.lb8.ugrid");
    // The last hexahedron becomes a copy of the one before it.
    let mut bytes = std::fs::read(scratch.path("a.lb8.ugrid")).unwrap();
    let end = bytes.len();
    bytes.copy_within(end - 64..end - 32, end - 32);
    scratch.write("a.lb8.ugrid", bytes);
    let line = "run bump3d --set mesh.file=a.lb8.ugrid --out out";
    assert_says(&scratch.log(2, 3, line), &[scratch.log(2, 0, line).trim()]);
}

#[test]
fn a_large_checkpoint_is_the_same_from_any_ranks_and_shows_damage() {
    let scratch = Scratch::new();
    let case = "run naca0012 --set mesh.level=4 --set solver.multigrid_levels=1 --set solver.max_steps=1 \
                --set output.fields=false --out out";
    let state = || {
        let (checkpoint, state) =
            edgewind_io::Checkpoint::open(&scratch.path("out/checkpoint.h5")).unwrap();
        state.read(0..checkpoint.vertices).unwrap()
    };
    scratch.expect(3, 3, case);
    let (first, summary) = (state(), scratch.json("out/summary.json"));
    scratch.expect(3, 0, &format!("{case} --resume"));
    scratch
        .json("out/summary.json")
        .assert_agrees(&summary, 1e-9);
    assert!((first.iter().zip(state())).all(|(a, b)| (a - b).abs() <= 1e-14 * a.abs()));

    let mut bytes = std::fs::read(scratch.path("out/checkpoint.h5")).unwrap();
    let middle = bytes.len() / 2;
    bytes[middle] ^= 1;
    scratch.write("damaged.h5", bytes);
    let log = scratch.log(2, 2, &format!("{case} --from damaged.h5"));
    assert_says(&log, &["damaged", "checksum"]);
}

#[test]
fn ranks_that_share_no_folder_write_the_same_files() {
    let scratch = Scratch::new();
    scratch.expect(0, 0, "mesh generate naca0012 --level 7 --out mesh.su2");
    let line = "run naca0012 --set mesh.file=mesh.su2 --set output.cgns=true --threads 1 --out out";
    let files =
        || ["out/flow.vtu", "out/flow.cgns"].map(|name| std::fs::read(scratch.path(name)).unwrap());
    scratch.expect(0, 2, line);
    let together = files();

    std::fs::create_dir(scratch.path("elsewhere")).unwrap();
    for more in ["", "--resume"] {
        let _turn = mpi_turn();
        let mut command = scratch.command(1, &format!("{line} {more} : -n 1 -wdir"));
        let output = command
            .arg(scratch.path("elsewhere"))
            .args([PROGRAM, "run", "naca0012"])
            .output()
            .unwrap();
        assert!(output.status.success(), "{}", text(&output.stderr));
        assert_eq!(scratch.json("out/summary.json").get("ranks"), 2.0);
        assert!(more == "--resume" || files() == together);
    }
}
