//! Meshes that are read in shares.

use std::path::Path;

use edgewind_io::{CellFaces, Elements, Mesh, Part, ReadOptions, Shape, Share, Skin};
use edgewind_io::{refine, write_mesh};

use crate::support::*;

/// What so many ranks make of a file together.
fn in_shares(path: &Path, count: usize) -> Option<(Mesh, Skin)> {
    let read = |index| Share::read(path, &ReadOptions::default(), Part { index, count });
    let mut shares: Vec<Share> = (0..count).map(read).collect::<Option<_>>()?;
    let mut whole = Mesh {
        dimension: shares[0].dimension,
        points: shares.iter().flat_map(|one| one.points.clone()).collect(),
        ..Mesh::default()
    };
    let listed = shares[0].boundaries.vertices();
    let numbers = Vec::from_iter(0..whole.points.len() as u32);
    let is_on_skin = Vec::from_iter(numbers.iter().map(|v| listed.contains(v)));
    let (mut on_skin, mut cells, mut imbalance) = (Elements::default(), Elements::default(), 0_u64);
    for share in &shares {
        whole.cells = share.cells.clone();
        let faces = CellFaces::check(&mut whole, &numbers, &is_on_skin)?;
        imbalance = imbalance.wrapping_add(faces.imbalance);
        for shape in Shape::ALL {
            on_skin.push(shape, faces.on_skin.of(shape));
            cells.push(shape, whole.cells.of(shape));
        }
    }
    let points = listed.iter().map(|&v| whole.points[v as usize]).collect();
    let skin = shares.remove(0).boundaries.into_skin(points, on_skin)?;
    (imbalance == 0).then_some((Mesh { cells, ..whole }, skin))
}

#[track_caller]
fn assert_same_as_whole(path: &Path) {
    let whole = read(path).unwrap();
    for count in [1, 2, 7, 100] {
        let (mesh, skin) = in_shares(path, count).unwrap();
        assert_eq!(mesh.fingerprint(), whole.fingerprint(), "{path:?}, {count}");
        assert_eq!(skin, whole.skin());
    }
}

#[test]
fn the_shares_make_up_the_whole_mesh() {
    let folder = tempfile::tempdir().unwrap();
    let solid = refine(&mixed_box()).unwrap();
    for name in [
        "a.h5",
        "a.cgns",
        "a.lb8.ugrid",
        "a.b4.ugrid",
        "a.r8.ugrid",
        "a.lb8l.ugrid",
    ] {
        write_mesh(&folder.path().join(name), &solid).unwrap();
        assert_same_as_whole(&folder.path().join(name));
    }
    for name in ["b.h5", "b.cgns"] {
        write_mesh(&folder.path().join(name), &refine(&rectangle()).unwrap()).unwrap();
        assert_same_as_whole(&folder.path().join(name));
    }
}

#[test]
fn a_mixed_section_is_shared_without_its_offsets() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.cgns");
    write_mesh(&path, &refine(&refine(&mixed_box()).unwrap()).unwrap()).unwrap();
    {
        let file = hdf5::File::open_rw(&path).unwrap();
        let zone = file.group("Base/Zone").unwrap();
        let data = |name: &str| zone.dataset(&format!("{name}/ data")).ok();
        let (mut list, mut names, mut count) = (Vec::new(), Vec::new(), 0);
        for name in zone.member_names().unwrap() {
            let Some(numbers) = data(&format!("{name}/ElementConnectivity")) else {
                continue;
            };
            let code: i32 = data(&name).unwrap().read_raw().unwrap()[0];
            let solids = [(10, 4), (12, 5), (14, 6), (17, 8)];
            let Some(&(_, size)) = solids.iter().find(|one| one.0 == code) else {
                continue;
            };
            for cell in numbers.read_raw::<i32>().unwrap().chunks(size) {
                list.extend([code].iter().chain(cell));
                count += 1;
            }
            names.push(name);
        }
        let kept = names.pop().unwrap();
        names.iter().for_each(|name| zone.unlink(name).unwrap());
        data(&kept).unwrap().write_raw(&[20, 0]).unwrap();
        data(&format!("{kept}/ElementRange"))
            .unwrap()
            .write_raw(&[1, count])
            .unwrap();
        let name = format!("{kept}/ElementConnectivity/ data");
        zone.unlink(&name).unwrap();
        let builder = zone.new_dataset_builder().with_data::<_, i32, _>(&list);
        builder.create(&*name).unwrap();
    }
    assert_same_as_whole(&path);
}

#[test]
fn no_mesh_with_a_fault_passes_in_shares() {
    let folder = tempfile::tempdir().unwrap();
    let (path, sound) = (folder.path().join("a.h5"), refine(&mixed_box()).unwrap());
    let (mut random, mut refused) = (fastrand::Rng::with_seed(18), 0);
    for turn in 0..120 {
        let (mut mesh, chosen) = (sound.clone(), random.usize(..sound.cells.len()));
        mesh.cells = Elements::default();
        for (k, (shape, cell)) in sound.cells.iter().enumerate() {
            let mut cell = cell.to_vec();
            match turn % 4 {
                _ if k != chosen => {}
                0 => continue,
                1 => mesh.cells.push(shape, &cell),
                2 => cell[0] = random.u32(..sound.points.len() as u32 + 3),
                _ => mesh.points[cell[0] as usize][0] += 2.0 * random.f64() - 1.0,
            }
            mesh.cells.push(shape, &cell);
        }
        write_mesh(&path, &mesh).unwrap();
        refused += usize::from(read(&path).is_err());
        assert_eq!(in_shares(&path, 3).is_some(), read(&path).is_ok(), "{turn}");
    }
    assert!((90..120).contains(&refused), "{refused}");
}
