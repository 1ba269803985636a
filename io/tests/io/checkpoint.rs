use std::fs;
use std::io::{self, Write};

use edgewind_io::{Checkpoint, write_atomically};

use crate::support::{assert_refused, data, mixed_box};

const STATE: [f64; 6] = [1.0, 0.25, 0.5, -0.125, 2.0, 0.0];

fn read(path: &std::path::Path) -> Result<(Checkpoint, Vec<f64>), edgewind_io::Error> {
    let (checkpoint, state) = Checkpoint::open(path)?;
    let half = checkpoint.vertices / 2;
    let halves = [state.read(0..half)?, state.read(half..checkpoint.vertices)?];
    Ok((checkpoint, halves.concat()))
}

fn sample() -> Checkpoint {
    Checkpoint {
        mesh_fingerprint: 0xfedc_ba98_7654_3210,
        variables: vec!["pressure".into(), "velocity_x".into()],
        vertices: 3,
        case: "title = \"Flügel\"\n".into(),
        program_version: "0.1.0".into(),
        solver: [("cfl".into(), 250.0), ("step".into(), 12.0)].into(),
    }
}

#[test]
fn version_1_is_still_read() {
    assert_eq!(
        read(&data("checkpoint-v1.h5")).unwrap(),
        (sample(), STATE.to_vec())
    );
}

#[test]
fn a_large_state_comes_back_and_the_bytes_repeat() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("checkpoint.h5");
    let state: Vec<f64> = (0..200_002).map(|n| f64::from(n).sqrt()).collect();
    let case = "# A long case\n".repeat(10_000);
    let checkpoint = Checkpoint {
        vertices: 100_001,
        case,
        solver: [].into(),
        ..sample()
    };
    checkpoint
        .write(&path, state.chunks(7002).map(Vec::from))
        .unwrap();
    let first = fs::read(&path).unwrap();
    assert_eq!(read(&path).unwrap(), (checkpoint.clone(), state.clone()));
    // HDF5's timestamps count seconds.
    std::thread::sleep(std::time::Duration::from_millis(1100));
    checkpoint
        .write(&path, state.chunks(7002).map(Vec::from))
        .unwrap();
    assert!(fs::read(&path).unwrap() == first);
}

#[test]
fn broken_foreign_and_newer_files_are_refused() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("checkpoint.h5");
    assert_refused(read(&path), &["cannot read", "checkpoint.h5"]);
    assert_refused(read(&data("box-v1.h5")), &["no edgewind checkpoint"]);

    let mut bytes = fs::read(data("checkpoint-v1.h5")).unwrap();
    fs::write(&path, &bytes[..bytes.len() - 10]).unwrap();
    assert_refused(read(&path), &["truncated"]);
    let value = bytes
        .windows(8)
        .position(|b| b == (-0.125_f64).to_le_bytes())
        .unwrap();
    bytes[value] ^= 1;
    fs::write(&path, bytes).unwrap();
    assert_refused(read(&path), &["damaged"]);

    sample().write(&path, [STATE.to_vec()]).unwrap();
    let file = hdf5::File::open_rw(&path).unwrap();
    file.attr("format_version")
        .unwrap()
        .write_scalar(&2_u32)
        .unwrap();
    file.close().unwrap();
    assert_refused(read(&path), &["version 2", "newer Edgewind"]);
}

#[test]
fn a_failed_write_leaves_the_old_file_and_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("summary.json");
    write_atomically(&path, |out| out.write_all(b"old")).unwrap();
    let result = write_atomically(&path, |out| {
        out.write_all(b"new")?;
        Err(io::ErrorKind::StorageFull.into())
    });
    assert!(!result.unwrap_err().is_bad_input());
    assert_eq!(fs::read(&path).unwrap(), b"old");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn the_fingerprint_is_fixed_and_ignores_only_the_last_bits() {
    // Users' checkpoints hold values made by this definition.
    const OF_THE_BOX: u64 = 0x97a0_9b61_d2fe_9f9c;
    let mut mesh = mixed_box();
    assert_eq!(mesh.fingerprint(), OF_THE_BOX);
    mesh.points
        .as_flattened_mut()
        .iter_mut()
        .for_each(|x| *x = x.next_down() - 1e-17);
    assert_eq!(mesh.fingerprint(), OF_THE_BOX);
    mesh.points[5][1] += 1e-6;
    assert_ne!(mesh.fingerprint(), OF_THE_BOX);
}
