//! The names by which a case finds boundaries, patches and interior markers.

use edgewind_io::BoundaryKind::{self, Farfield, Inflow, Outflow, Slip, Symmetry, Wall};
use edgewind_io::{Mesh, MeshInfo, extrude, flatten_extrusion, refine};

use crate::support::*;

/// A 2 x 3 channel whose inflow is two patches, of lengths 1 and 2.
fn two_inflows() -> Mesh {
    let grid = block([3, 4, 1], |index| index.map(|n| n as f64));
    let map = "1\n1 3 4 1\ninflow 1 3 1 2 1 1\ninflow 1 3 2 4 1 1\noutflow 1 4 1 4 1 1\n\
               wall 1 5 1 1 1 3\nslip 1 6 1 1 1 3\n";
    read_files(&[("a.p3dfmt", grid.as_bytes()), ("a.nmf", map.as_bytes())]).unwrap()
}

#[test]
fn the_shared_name_stands_for_all_its_patches() {
    let mut mesh = two_inflows();
    assert_eq!(mesh.address("INFLOW").as_deref(), Some("inflow"));
    assert_eq!(mesh.address("inflow-3"), None);
    assert_eq!(
        boundaries(&mesh),
        [("inflow", 3), ("outflow", 3), ("wall", 2), ("slip", 2)]
    );
    let info = MeshInfo::new(&mesh);
    let patch = &info.boundaries["inflow"].patches["inflow-2"];
    assert_eq!(patch.bounds, [[0.0, 1.0], [0.0, 3.0]]);
    assert!(info.to_string().contains("\n  inflow-2  inflow"), "{info}");
}

#[test]
fn a_patch_that_is_named_becomes_a_boundary() {
    let mesh = two_inflows();
    let flattened = flatten_extrusion(&extrude(&mesh).unwrap()).unwrap().mesh;
    for mut mesh in [
        through_file(&mesh, "a.h5"),
        refine(&mesh).unwrap(),
        flattened,
        mesh,
    ] {
        let fingerprint = mesh.fingerprint();
        assert_eq!(mesh.address("inflow-2").as_deref(), Some("inflow-2"));
        let info = MeshInfo::new(&mesh).boundaries;
        assert_eq!([info["inflow"].area, info["inflow-2"].area], [1.0, 2.0]);
        assert_eq!(info["inflow-2"].kind, Some("inflow"));

        mesh.address("inflow-1").unwrap();
        let names = Vec::from_iter(mesh.boundaries.iter().map(|b| &*b.name));
        assert_eq!(names, ["outflow", "wall", "slip", "inflow-2", "inflow-1"]);
        assert_eq!(mesh.validated().unwrap().fingerprint(), fingerprint);
    }
}

#[test]
fn a_gmsh_group_answers_to_its_number() {
    let mesh = read(&data("parametric-2.2.msh.gz")).unwrap();
    for mut mesh in [through_file(&mesh, "a.h5"), mesh] {
        let found = ["1", "2", "3", "far"].map(|word| mesh.address(word));
        let expected = [Some("wall"), Some("far"), None, Some("far")];
        assert_eq!(found.each_ref().map(Option::as_deref), expected);
        // A name comes before another group's number.
        mesh.boundaries[1].name = "1".into();
        assert_eq!(mesh.address("1").as_deref(), Some("1"));
    }
}

#[test]
fn a_marker_inside_the_fluid_is_no_boundary() {
    let probe = "NMARK= 3\nMARKER_TAG= Probe\nMARKER_ELEMS= 2\n3 1 4\n3 1 5";
    let mesh = read_file("a.su2", RECTANGLE.replace("NMARK= 2", probe)).unwrap();
    assert_eq!(refine(&mesh).unwrap().annotations, mesh.annotations);
    for mut mesh in [through_file(&mesh, "a.h5"), mesh] {
        assert_eq!(mesh.annotations.interior_markers[0].name, "Probe");
        assert!(!mesh.ignore_interior_marker("far"));
        assert!(mesh.ignore_interior_marker("probe"));
        assert_eq!(mesh, rectangle());
    }
}

#[test]
fn only_plain_names_suggest_a_type() {
    for (kind, names) in [
        (
            Some(Wall),
            "wall WALLS upperwall wall_2 Wall-Side no_slip_wall airfoil_lower wing",
        ),
        (Some(Slip), "slip slip_wall euler InviscidWall"),
        (
            Some(Symmetry),
            "symmetry sym2 SymmetryPlane symmetry_y symleft",
        ),
        (Some(Farfield), "farfield Far-Field far free_stream"),
        (Some(Inflow), "inlet fluid_inflow"),
        (Some(Outflow), "outlet outflow_1"),
        (
            None,
            "7 top block1_jmin engine_inlet inlet_wall wing_symmetry wall_interface farm swall",
        ),
    ] {
        for name in names.split(' ') {
            assert_eq!(BoundaryKind::suggested_by(name), kind, "{name}");
        }
    }
}
