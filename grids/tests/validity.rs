//! What every level of every family must satisfy.

use std::collections::{HashMap, HashSet};

use edgewind_grids::{Error, FAMILIES, Family, generate};
use edgewind_io::{Mesh, Shape};

/// Larger levels are left to the ignored test.
const QUICK_POINTS: usize = 130_000;
const THOROUGH_POINTS: usize = 8_000_000;

fn levels(family: &Family, most_points: usize) -> impl Iterator<Item = (String, Mesh)> {
    let fits = move |&level: &u32| family.point_count(level).unwrap() <= most_points;
    (1..=family.coarsest_level).filter(fits).map(|level| {
        let mesh = family.generate(level).unwrap();
        assert_eq!(Ok(mesh.points.len()), family.point_count(level));
        assert_eq!(mesh.dimension, family.dimension);
        (format!("{} level {level}", family.name), mesh)
    })
}

fn quick_levels() -> impl Iterator<Item = (String, Mesh)> {
    FAMILIES.iter().flat_map(|f| levels(f, QUICK_POINTS))
}

fn bits(point: &[f64; 3]) -> [u64; 3] {
    point.map(f64::to_bits)
}

/// The least volume that a corner of a face spans with an edge of the cell that leaves the face.
fn least_corner(mesh: &Mesh, shape: Shape, cell: &[u32]) -> f64 {
    let edge = |from: usize, to: usize| {
        let [a, b] = [from, to].map(|corner| mesh.points[cell[corner] as usize]);
        [b[0] - a[0], b[1] - a[1], b[2] - a[2]]
    };
    let mut least = f64::INFINITY;
    for face in shape.faces() {
        for (k, &corner) in face.iter().enumerate() {
            let ends = shape.edges().iter().filter(|ends| ends.contains(&corner));
            let next = edge(corner, face[(k + 1) % face.len()]);
            let previous = edge(corner, face[(k + face.len() - 1) % face.len()]);
            for other in ends.flatten().filter(|end| !face.contains(end)) {
                let (a, b, c) = match (mesh.dimension, k) {
                    (2, 0) => (next, edge(corner, *other), [0.0, 0.0, 1.0]),
                    (2, _) => continue,
                    _ => (previous, next, edge(corner, *other)),
                };
                let term = |i: usize, j: usize, k: usize| (a[i] * b[j] - a[j] * b[i]) * c[k];
                least = least.min(term(0, 1, 2) + term(1, 2, 0) + term(2, 0, 1));
            }
        }
    }
    least
}

fn assert_convex(label: &str, mesh: &Mesh) {
    assert!(mesh.points.iter().flatten().all(|x| x.is_finite()));
    for (shape, cell) in mesh.cells.iter() {
        let place = mesh.points[cell[0] as usize];
        let least = least_corner(mesh, shape, cell);
        assert!(least > 0.0, "{label}: {shape:?} at {place:?}");
    }
}

#[test]
fn cells_are_positive_at_every_corner() {
    quick_levels().for_each(|(label, mesh)| assert_convex(&label, &mesh));
}

#[test]
#[ignore = "generates levels of up to eight million points"]
fn cells_of_fine_levels_are_positive_at_every_corner() {
    let fine = FAMILIES.iter().flat_map(|f| levels(f, THOROUGH_POINTS));
    fine.for_each(|(label, mesh)| assert_convex(&label, &mesh));
}

/// A face's vertices in a form that keeps their direction but not their start.
fn oriented(mut face: Vec<u32>) -> Vec<u32> {
    if face.len() > 2 {
        let start = (0..face.len()).min_by_key(|&k| face[k]).unwrap();
        face.rotate_left(start);
    }
    face
}

#[test]
fn boundaries_are_exactly_the_outer_faces_and_point_outward() {
    for (label, mesh) in quick_levels() {
        let mut unmatched = HashSet::new();
        for (shape, cell) in mesh.cells.iter() {
            for corners in shape.faces() {
                let face: Vec<_> = corners.iter().map(|&corner| cell[corner]).collect();
                let reversed = oriented(face.iter().rev().copied().collect());
                let is_sound = unmatched.remove(&reversed) || unmatched.insert(oriented(face));
                assert!(is_sound, "{label}: two cells overlap");
            }
        }
        for boundary in &mesh.boundaries {
            for (_, face) in boundary.faces.iter() {
                let is_outer = unmatched.remove(&oriented(face.to_vec()));
                assert!(is_outer, "{label}: {} has a stray face", boundary.name);
            }
        }
        assert!(unmatched.is_empty(), "{label}: the boundary is open");
    }
}

#[test]
fn points_are_distinct_and_used() {
    for (label, mesh) in quick_levels() {
        let distinct: HashSet<_> = mesh.points.iter().map(bits).collect();
        let used: HashSet<_> = mesh.cells.iter().flat_map(|(_, cell)| cell).collect();
        assert_eq!(distinct.len(), mesh.points.len(), "{label}");
        assert_eq!(used.len(), mesh.points.len(), "{label}");
    }
}

#[test]
fn each_level_is_every_other_point_of_the_finer_one() {
    for family in FAMILIES {
        let meshes: Vec<_> = levels(family, QUICK_POINTS).collect();
        assert!(meshes.len() >= 3, "{}", family.name);
        for pair in meshes.windows(2) {
            let ((_, fine), (label, coarse)) = (&pair[0], &pair[1]);
            let kept: HashSet<_> = coarse.points.iter().map(bits).collect();
            let is_kept = |vertex: u32| kept.contains(&bits(&fine.points[vertex as usize]));
            let found = (0..fine.points.len() as u32).filter(|&v| is_kept(v));
            assert_eq!(found.count(), coarse.points.len(), "{label}");
            for (_, cell) in fine.cells.iter() {
                assert!(cell.iter().filter(|&&v| is_kept(v)).count() <= 1, "{label}");
            }
        }
    }
}

#[test]
fn grids_round_symmetric_bodies_are_exact_mirror_images() {
    let is_body = |label: &str| {
        ["naca", "onera", "cylinder"]
            .iter()
            .any(|b| label.starts_with(b))
    };
    for (label, mesh) in quick_levels().filter(|(label, _)| is_body(label)) {
        let points: HashSet<_> = mesh.points.iter().map(bits).collect();
        for mut point in mesh.points.iter().copied() {
            point[mesh.dimension - 1] = 0.0 - point[mesh.dimension - 1];
            assert!(points.contains(&bits(&point)), "{label}: {point:?}");
        }
    }
}

#[test]
fn boundaries_have_their_names_and_types() {
    let airfoil = "airfoil:Wall farfield:Farfield";
    let expected = HashMap::from([
        ("naca0012-family2", airfoil),
        ("naca0012-karman-trefftz", airfoil),
        ("naca0012-laminar", airfoil),
        ("naca0012-laminar-wide", airfoil),
        ("cylinder", "cylinder:Wall farfield:Farfield"),
        (
            "flat-plate",
            "farfield:Farfield inlet:Inflow outlet:Outflow symmetry:Symmetry wall:Wall",
        ),
        (
            "t3a",
            "farfield:Farfield inlet:Inflow outlet:Outflow symmetry:Symmetry wall:Wall",
        ),
        (
            "bump",
            "inlet:Inflow outlet:Outflow symmetry:Symmetry top:Symmetry wall:Wall",
        ),
        (
            "bump3d",
            "inlet:Inflow outlet:Outflow sides:Symmetry symmetry:Symmetry top:Symmetry wall:Wall",
        ),
        ("onera-m6", "farfield:Farfield symmetry:Symmetry wing:Wall"),
    ]);
    for family in FAMILIES {
        let mesh = family.generate(family.coarsest_level).unwrap();
        let boundaries = mesh.boundaries.iter();
        let mut found: Vec<_> = boundaries
            .map(|boundary| format!("{}:{:?}", boundary.name, boundary.kind.unwrap()))
            .collect();
        found.sort();
        assert_eq!(found.join(" "), expected[family.name]);
    }
}

#[test]
fn an_unknown_name_or_level_is_refused_with_the_choices() {
    let message = generate("naca12", 5).unwrap_err().to_string();
    assert!(message.contains("`naca12`") && message.contains("naca0012-family2"));
    for level in [0, 8, u32::MAX] {
        let error = generate("naca0012-family2", level).unwrap_err();
        assert!(matches!(error, Error::UnknownLevel { .. }));
        assert!(error.to_string().contains("1 (finest) to 7"));
    }
}
