//! Each family against the published description of its case.

mod common;

use std::f64::consts::PI;

use common::{Point, assert_near, boundary_points, upper_surface};
use edgewind_grids::{Family, generate};
use edgewind_io::Mesh;

fn distance(a: Point, b: Point) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1]).hypot(a[2] - b[2])
}

/// The distances from a point to the nearest others, in rising order.
fn nearest(mesh: &Mesh, point: Point) -> Vec<f64> {
    let mut distances: Vec<_> = mesh.points.iter().map(|&p| distance(p, point)).collect();
    distances.sort_by(f64::total_cmp);
    distances.split_off(1)
}

/// The least and the greatest coordinate along an axis.
fn extent(points: &[Point], axis: usize) -> [f64; 2] {
    let values = || points.iter().map(|point| point[axis]);
    [f64::min, f64::max].map(|pick| values().reduce(pick).unwrap())
}

/// The length of `cells` cells that grow from `first` by `ratio`.
fn series(first: f64, ratio: f64, cells: i32) -> f64 {
    first * (ratio.powi(cells) - 1.0) / (ratio - 1.0)
}

/// Abbott and von Doenhoff's formula, which reaches zero at `EXTENDED_CHORD`.
fn naca0012(x: f64) -> f64 {
    let polynomial = -0.1260 * x - 0.3516 * x.powi(2) + 0.2843 * x.powi(3) - 0.1015 * x.powi(4);
    0.6 * (0.2969 * x.sqrt() + polynomial)
}
const EXTENDED_CHORD: f64 = 1.008930411365;

#[test]
fn finest_levels_have_the_published_sizes() {
    for (name, points) in [
        ("naca0012-family2", 7169 * 2049 - 1537),
        ("naca0012-karman-trefftz", 4096 * 4097),
        ("naca0012-laminar", 4097 * 2049 - 1025),
        ("naca0012-laminar-wide", 1281 * 513 - 257),
        ("flat-plate", 545 * 385),
        ("bump", 1409 * 641),
        ("bump3d", 65 * 705 * 321),
    ] {
        assert_eq!(Family::named(name).unwrap().point_count(1), Ok(points));
    }
    let wing = Family::named("onera-m6").unwrap();
    for (level, points) in [(1, 60e6), (3, 1e6), (4, 120e3)] {
        assert_near(wing.point_count(level).unwrap() as f64 / points, 1.0, 0.05);
    }
}

#[test]
fn family2_has_the_section_spacings_and_far_field() {
    let mesh = generate("naca0012-family2", 4).unwrap();
    let wall = upper_surface(&mesh);
    assert_eq!(wall.len(), 257);
    for &[x, y, _] in &wall {
        assert_near(y, naca0012(x * EXTENDED_CHORD) / EXTENDED_CHORD, 2e-9);
    }
    // A cell of level 4 spans eight of level 1.
    assert_near(distance(wall[0], wall[1]) / 8.0, 1.25e-5, 3e-7);
    assert_near(distance(wall[255], wall[256]) / 8.0, 1.25e-5, 3e-7);
    for point in [wall[0], wall[128], wall[256]] {
        assert_near(nearest(&mesh, point)[0], series(1e-7, 1.02, 8), 1e-8);
    }
    for [x, y, _] in boundary_points(&mesh, "farfield") {
        if (x - 501.0).abs() > 1e-9 {
            assert_near(x.min(0.0).hypot(y), 500.0, 1e-9);
        }
    }
}

#[test]
fn karman_trefftz_cells_are_square_out_to_150_chords() {
    let mesh = generate("naca0012-karman-trefftz", 6).unwrap();
    let wall = upper_surface(&mesh);
    assert_near(wall[64][0], EXTENDED_CHORD, 1e-9);
    for [x, y, _] in wall {
        assert_near(y, naca0012(x), 2e-9);
    }
    for point in boundary_points(&mesh, "farfield") {
        assert_near(distance(point, [0.5, 0.0, 0.0]), 150.0, 3.0);
    }
    for (_, cell) in mesh.cells.iter() {
        let [a, b, c, d] = [0, 1, 2, 3].map(|corner| mesh.points[cell[corner] as usize]);
        let aspect = (distance(a, b) + distance(c, d)) / (distance(b, c) + distance(d, a));
        assert_near(aspect, 1.0, 0.15);
    }
}

#[test]
fn laminar_grids_match_swanson_and_langers_table() {
    // The table's rows for 1024 x 512 and 1280 x 512 cells.
    for (name, level, far_field, [normal, edge, middle, growth]) in [
        (
            "naca0012-laminar",
            3,
            10.0,
            [1.266e-4, 1.238e-3, 9.198e-3, 1.014],
        ),
        (
            "naca0012-laminar-wide",
            1,
            20.0,
            [5.249e-4, 5.027e-4, 7.732e-3, 1.012],
        ),
    ] {
        let mesh = generate(name, level).unwrap();
        let wall = upper_surface(&mesh);
        let half = wall.len() / 2;
        let heights = nearest(&mesh, wall[half]);
        assert_near(heights[0] / normal, 1.0, 0.015);
        assert_near(heights[1] / heights[0] - 1.0, growth, 1e-3);
        assert_near(distance(wall[0], wall[1]) / edge, 1.0, 0.01);
        assert_near((wall[half + 1][0] - wall[half][0]) / middle, 1.0, 0.015);
        assert_eq!(extent(&mesh.points, 1), [-far_field, far_field]);
    }
}

#[test]
fn flat_plate_has_its_extent_and_a_point_at_the_friction_station() {
    let mesh = generate("flat-plate", 3).unwrap();
    let wall = boundary_points(&mesh, "wall");
    assert_eq!(extent(&mesh.points, 0), [-1.0 / 3.0, 2.0]);
    assert_eq!(extent(&mesh.points, 1), [0.0, 1.0]);
    assert_eq!(extent(&wall, 0), [0.0, 2.0]);
    assert_near(wall[88][0], 0.97, 1e-12);
    assert_near(nearest(&mesh, wall[88])[0] / 4.0, 5e-7, 2e-9);
}

#[test]
fn bumps_follow_their_formulas() {
    for (name, up, wall_spacing) in [("bump", 1, 5e-7), ("bump3d", 2, 1e-6)] {
        let mesh = generate(name, 4).unwrap();
        let mut wall = boundary_points(&mesh, "wall");
        assert_near(nearest(&mesh, wall[0])[0] / 8.0 / wall_spacing, 1.0, 0.02);
        for point in &mut wall {
            let y = if up == 2 { point[1] } else { 0.0 };
            point[0] -= 0.3 * (PI * y).sin().powi(4);
            let x = point[0].clamp(0.3, 1.2);
            assert_near(
                point[up],
                0.05 * (PI * x / 0.9 - PI / 3.0).sin().powi(4),
                1e-12,
            );
        }
        assert_near(extent(&wall, 0)[0], 0.0, 1e-12);
        assert_near(extent(&wall, 0)[1], 1.5, 1e-12);
        assert_eq!(extent(&boundary_points(&mesh, "inlet"), 0), [-25.0; 2]);
        assert_eq!(extent(&boundary_points(&mesh, "outlet"), 0), [26.5; 2]);
        assert_eq!(extent(&boundary_points(&mesh, "top"), up), [5.0; 2]);
    }
    assert_eq!(
        extent(&generate("bump3d", 6).unwrap().points, 1),
        [-1.0, 0.0]
    );
}

/// TMR's figures from the CAD model, in millimetres.
const ROOT_CHORD: f64 = 810.491484086;
const BLUNT_ROOT_CHORD: f64 = 805.9;

#[test]
fn wing_has_the_published_planform() {
    let mesh = generate("onera-m6", 4).unwrap();
    let wing = boundary_points(&mesh, "wing");
    let section = |y: f64| {
        let on_section = |point: &Point| (point[1] * ROOT_CHORD - y).abs() < 1e-3;
        let points: Vec<_> = wing.iter().copied().filter(on_section).collect();
        extent(&points, 0).map(|x| x * ROOT_CHORD)
    };
    let ([root_nose, root_tail], [nose, tail]) = (section(0.0), section(1196.3));
    assert_eq!([root_nose, root_tail], [0.0, ROOT_CHORD]);
    assert_near(tail - nose, 455.914415721, 1e-3);
    assert_near(nose.atan2(1196.3).to_degrees(), 29.9990, 1e-3);
    assert_near((tail - root_tail).atan2(1196.3).to_degrees(), 15.6918, 1e-3);
    assert_near(extent(&wing, 1)[1] * ROOT_CHORD, 1218.535, 0.15);

    assert_eq!(extent(&boundary_points(&mesh, "symmetry"), 1), [0.0; 2]);
    for point in boundary_points(&mesh, "farfield") {
        assert!(distance(point, [0.0; 3]) > 99.0, "{point:?}");
    }
    // y+ = 1 for a skin friction coefficient of 0.003.
    let wall_unit = 1.0 / (14.6e6 * (0.003_f64 / 2.0).sqrt());
    assert!(nearest(&mesh, wing[wing.len() / 2])[0] < wall_unit);
}

#[test]
fn wing_root_passes_through_the_published_coordinates() {
    let mut root = boundary_points(&generate("onera-m6", 3).unwrap(), "wing");
    root.retain(|point| point[1] == 0.0 && point[2] >= 0.0);
    // From TMR's table of the blunt section.
    for published in [
        [0.0018364, 0.0074784],
        [0.0156171, 0.0206220],
        [0.0956354, 0.0357742],
        [0.3761446, 0.0489296],
        [0.7231995, 0.0308662],
        [0.9479946, 0.0071423],
        [1.0000000, 0.0007052],
    ] {
        let [x, z] = published.map(|value| value * BLUNT_ROOT_CHORD / ROOT_CHORD);
        let after = root.partition_point(|point| point[0] < x);
        let (a, b) = (root[after - 1], root[after]);
        let weight = (x.sqrt() - a[0].sqrt()) / (b[0].sqrt() - a[0].sqrt());
        assert_near(a[2] + weight * (b[2] - a[2]), z, 5e-5);
    }
}

#[test]
fn the_cylinder_has_unit_diameter_and_a_finer_wake() {
    let mesh = edgewind_grids::generate("cylinder", 4).unwrap();
    assert_eq!(mesh.cells.len(), 128 * 96);
    for (name, radius) in [("cylinder", 0.5), ("farfield", 100.0)] {
        let points = boundary_points(&mesh, name);
        for point in &points {
            assert_near(point[0].hypot(point[1]), radius, 1e-12);
        }
        let behind = points.iter().filter(|point| point[0] > 0.0).count();
        assert!(behind as f64 > 0.6 * points.len() as f64);
    }
}
