//! CGNS files: their dialects, their links, and those that Edgewind writes.

use std::fs;
use std::path::Path;

use edgewind_io::{BoundaryKind, Field, Mesh, MeshInfo, Shape};
use edgewind_io::{refine, write_cgns, write_mesh};
use hdf5::types::FixedAscii;
use hdf5::{File, Group};

use crate::support::*;

/// Adds a node, with its texts as datasets.
fn add_node(parent: &Group, [name, label, kind]: [&str; 3], texts: &[(&str, &str)]) -> Group {
    let node = parent.create_group(name).unwrap();
    for (key, text) in [("name", name), ("label", label), ("type", kind)] {
        let attribute = node.new_attr::<FixedAscii<33>>().create(key).unwrap();
        let text = FixedAscii::<33>::from_ascii(text).unwrap();
        attribute.write_scalar(&text).unwrap();
    }
    for &(key, text) in texts {
        let builder = node.new_dataset_builder().with_data(text.as_bytes());
        builder.create(key).unwrap();
    }
    node
}

/// A file whose base is a link.
fn write_link(path: &Path, file: &str, node: &str) {
    let texts = [(" file", file), (" path", node)];
    add_node(&File::create(path).unwrap(), ["Base", "", "LK"], &texts);
}

/// The cube of 3 x 3 x 3 points, whose `floor` is another list.
fn with_list(location: &str, list: &[[i32; 3]]) -> Result<Mesh, edgewind_io::Error> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.cgns");
    fs::write(&path, unpacked("pointlist.cgns.gz")).unwrap();
    {
        let file = File::open_rw(&path).unwrap();
        let floor = file.group("Base/block/ZoneBC/floor").unwrap();
        let node = ["GridLocation", "GridLocation_t", "C1"];
        add_node(&floor, node, &[(" data", location)]);
        let points = floor.group("PointList").unwrap();
        points.unlink(" data").unwrap();
        let builder = points.new_dataset_builder().with_data(list.as_flattened());
        builder.create(" data").unwrap();
    }
    read(&path)
}

#[test]
fn a_structured_boundary_may_be_a_list() {
    let floor = |mesh: Mesh| {
        let info = MeshInfo::new(&mesh).boundaries.remove("floor").unwrap();
        (info.faces, info.kind, info.bounds.concat())
    };
    let whole = (4, Some("wall"), vec![0.0, 0.0, 0.0, 2.0, 2.0, 0.0]);
    assert_eq!(floor(read(&data("pointlist.cgns.gz")).unwrap()), whole);
    let faces = [[1, 1, 1], [2, 1, 1], [1, 2, 1], [2, 2, 1]];
    for location in ["KFaceCenter", "FaceCenter"] {
        assert_eq!(floor(with_list(location, &faces).unwrap()), whole);
    }
    // One face of the floor and one of a side, round an edge of the cube.
    let bend = [
        [1, 1, 1],
        [2, 1, 1],
        [1, 2, 1],
        [2, 2, 1],
        [1, 1, 2],
        [2, 1, 2],
    ];
    let corner = (2, Some("wall"), vec![0.0, 0.0, 0.0, 1.0, 1.0, 1.0]);
    assert_eq!(floor(with_list("Vertex", &bend).unwrap()), corner);
    assert_refused(
        with_list("Vertex", &[[1, 4, 1]]),
        &["`floor`", "not in its zone"],
    );
}

#[test]
fn a_small_file_may_link_to_a_large_grid() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    let mesh = (0..3).fold(mixed_box(), |mesh, _| refine(&mesh).unwrap());
    write_link(&path("a.cgns"), "grid.cgns", "/Base");
    assert_refused(read(&path("a.cgns")), &["grid.cgns", "missing"]);
    write_mesh(&path("grid.cgns"), &mesh).unwrap();
    let connectivity_bytes = 4 * mesh.cells.of(Shape::Tetrahedron).len() as u64;
    assert!(connectivity_bytes > 10 * path("a.cgns").metadata().unwrap().len());
    assert_eq!(read(&path("a.cgns")).unwrap().cells, mesh.cells);

    write_link(&path("b.cgns"), "grid.cgns", "/Other");
    assert_refused(read(&path("b.cgns")), &["grid.cgns/Other", "no such node"]);
    write_link(&path("c.cgns"), "c.cgns", "/Base");
    assert_refused(read(&path("c.cgns")), &["circle"]);
}

#[test]
fn an_adf_file_may_link_to_another() {
    let [link, blocks] = ["link.adf.gz", "blocks.cgns.gz"].map(unpacked);
    let mesh = read_files(&[("a.adf", &link), ("blocks.cgns", &blocks)]).unwrap();
    assert_eq!(mesh, read(&data("blocks.cgns.gz")).unwrap());
}

#[test]
fn a_file_is_read_where_a_lock_cannot_be_had() {
    let file = tempfile::NamedTempFile::with_suffix(".cgns").unwrap();
    fs::write(&file, unpacked("zones.cgns.gz")).unwrap();
    file.as_file().lock().unwrap();
    assert_volume(&read(file.path()).unwrap(), 2.0);
}

#[test]
fn a_written_mesh_comes_back_with_its_types() {
    for mut mesh in [rectangle(), numbered(mixed_box(), [None; 2])] {
        mesh.boundaries[0].name = "lower wall".into();
        for kind in BoundaryKind::ALL {
            mesh.boundaries[0].kind = Some(kind);
            assert_eq!(through_file(&mesh, "a.cgns"), mesh);
        }
    }
}

#[test]
fn names_are_made_to_fit_the_standard() {
    let long = "a".repeat(32);
    for (names, expected) in [
        (["Zone", "in/out"], ["Zone_2", "in_out"]),
        (
            [&format!("{long}1"), &format!("{long}2")],
            [&long, &format!("{}_2", &long[2..])],
        ),
    ] {
        let mut mesh = rectangle();
        for (boundary, name) in mesh.boundaries.iter_mut().zip(names) {
            boundary.name = name.into();
        }
        let read = through_file(&mesh, "a.cgns");
        assert_eq!(boundaries(&read), [(expected[0], 2), (expected[1], 4)]);
    }
}

#[test]
fn each_component_of_a_field_is_an_array_of_its_own() {
    let folder = tempfile::tempdir().unwrap();
    let (path, mesh) = (folder.path().join("a.cgns"), rectangle());
    let velocity = Field {
        name: "velocity",
        components: 3,
        values: mesh.points.as_flattened(),
    };
    write_cgns(&path, &mesh, &[velocity]).unwrap();
    assert_eq!(read(&path).unwrap().points, mesh.points);
    let file = File::open(path).unwrap();
    let solution = file.group("Base/Zone/FlowSolution").unwrap();
    assert_eq!(solution.member_names().unwrap(), ["VelocityX", "VelocityY"]);
    let y = solution.dataset("VelocityY/ data").unwrap();
    assert_eq!(y.read_raw::<f64>().unwrap(), [0.0, 0.0, 0.0, 1.0, 1.0, 1.0]);
}
