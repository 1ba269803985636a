//! The grids round any airfoil.

use std::collections::HashSet;

use edgewind_grids::{Airfoil, Error};
use edgewind_io::{BoundaryKind, Mesh};
use num_complex::Complex64 as Point;

const SHARP: &str = include_str!("../../examples/section.dat");
const BLUNT: &str = include_str!("../../examples/blunt-section.dat");

/// A linear congruential generator, so that every run tests the same cases.
struct Random(u64);

impl Random {
    fn between(&mut self, low: u64, high: u64) -> u64 {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1);
        low + (self.0 >> 33) % (high - low + 1)
    }
}

fn point(mesh: &Mesh, vertex: u32) -> Point {
    let [x, y, _] = mesh.points[vertex as usize];
    Point::new(x, y)
}

fn boundary(mesh: &Mesh, name: &str, kind: BoundaryKind) -> Vec<[u32; 2]> {
    let boundary = mesh.boundaries.iter().find(|b| b.name == name).unwrap();
    assert_eq!(boundary.kind, Some(kind));
    boundary.faces.iter().map(|(_, f)| [f[0], f[1]]).collect()
}

/// The ends of each wall face, and the point above its first.
fn wall_cells(mesh: &Mesh) -> Vec<[Point; 3]> {
    let wall: HashSet<_> = boundary(mesh, "airfoil", BoundaryKind::Wall)
        .into_iter()
        .collect();
    let cells = mesh
        .cells
        .iter()
        .filter(|(_, c)| wall.contains(&[c[0], c[1]]));
    cells
        .map(|(_, c)| [c[0], c[1], c[3]].map(|v| point(mesh, v)))
        .collect()
}

fn distance_to_wall(wall: &[[Point; 3]], from: Point) -> f64 {
    let to_face = |&[a, b, _]: &[Point; 3]| {
        let along = ((from - a) / (b - a)).re.clamp(0.0, 1.0);
        (a + along * (b - a) - from).norm()
    };
    wall.iter().map(to_face).fold(f64::INFINITY, f64::min)
}

/// Generates a level, and checks its cells, its boundaries and its first row.
fn checked(label: &str, airfoil: &Airfoil, level: u32, reynolds: Option<f64>) -> Mesh {
    let mesh = airfoil
        .generate(level, reynolds)
        .unwrap_or_else(|e| panic!("{label}: {e}"));
    assert_eq!(airfoil.point_count(level), Ok(mesh.points.len()));
    let mut unmatched = HashSet::new();
    for (_, cell) in mesh.cells.iter() {
        for k in 0..4 {
            let [before, here, after] = [3, 0, 1].map(|step| cell[(k + step) % 4]);
            let edge = |to| point(&mesh, to) - point(&mesh, here);
            let angle = (edge(before) / edge(after)).arg().to_degrees();
            assert!((25.0..155.0).contains(&angle), "{label}: {angle} degrees");
            assert!(unmatched.remove(&[after, here]) || unmatched.insert([here, after]));
        }
    }
    let far = boundary(&mesh, "farfield", BoundaryKind::Farfield);
    assert!(far.iter().all(|face| point(&mesh, face[0]).norm() > 300.0));
    let wall = boundary(&mesh, "airfoil", BoundaryKind::Wall);
    assert_eq!(unmatched, far.into_iter().chain(wall).collect(), "{label}");

    for [foot, next, above] in wall_cells(&mesh) {
        let Some(reynolds) = reynolds else { break };
        // Ten times a flat plate's friction at its end, laminar (Blasius) or turbulent (1/7 law).
        let friction = 10.0 * (0.664 / reynolds.sqrt()).max(0.027 / reynolds.powf(1.0 / 7.0));
        let y_plus = (above - foot).norm() * reynolds * (0.5 * friction).sqrt();
        assert!((0.01..1.0).contains(&y_plus), "{label}: y+ = {y_plus}");
        let lean = ((above - foot) / (next - foot)).arg().to_degrees() - 90.0;
        let is_at_edge = !(0.02..0.99).contains(&foot.re);
        assert!(is_at_edge || lean.abs() < 6.0, "{label}: {lean} at {foot}");
    }
    mesh
}

#[test]
fn random_naca_sections_have_valid_grids() {
    let mut random = Random(1);
    for _ in 0..12 {
        let mean_line = match random.between(0, 2) {
            0 => format!("{}{}", random.between(0, 9), random.between(3, 7)),
            1 => format!("{}{}0", random.between(1, 4), random.between(2, 5)),
            _ => format!("2{}1", random.between(2, 5)),
        };
        let name = format!("{mean_line}{:02}", random.between(6, 24));
        let reynolds = 10_f64.powf(random.between(20, 90) as f64 / 10.0);
        let label = format!("{name} at {reynolds:e}");
        checked(&label, &Airfoil::naca(&name).unwrap(), 7, Some(reynolds));
    }
}

#[test]
fn levels_nest_round_sharp_and_blunt_edges() {
    let bits = |point: &[f64; 3]| point.map(f64::to_bits);
    for (text, reynolds) in [
        (SHARP, Some(1e9)),
        (SHARP, None),
        (BLUNT, Some(100.0)),
        (BLUNT, None),
    ] {
        let airfoil = Airfoil::parse(text).unwrap();
        let label = format!("{} at {reynolds:?}", &text[..40]);
        let [fine, coarse] = [6, 7].map(|level| checked(&label, &airfoil, level, reynolds));
        let fine: HashSet<_> = fine.points.iter().map(bits).collect();
        assert!(
            coarse
                .points
                .iter()
                .all(|point| fine.contains(&bits(point)))
        );
    }
}

#[test]
fn a_blunt_edge_keeps_its_base() {
    let mesh = Airfoil::parse(BLUNT)
        .unwrap()
        .generate(7, Some(1e6))
        .unwrap();
    let wall = wall_cells(&mesh);
    let base = wall.iter().filter(|[a, b, _]| a.re == 1.0 && b.re == 1.0);
    let heights: Vec<_> = base.map(|[a, b, _]| a.im - b.im).collect();
    assert_eq!(heights.len(), 8);
    assert!((heights.iter().sum::<f64>() - 0.01).abs() < 1e-12);
}

/// A file of a section with a hollow lower surface and a cusp, with `count` intervals a side.
fn high_lift(count: i32, decimals: usize) -> String {
    let line = |k: i32| {
        let x = (std::f64::consts::FRAC_PI_2 * f64::from(k) / f64::from(count))
            .sin()
            .powi(2);
        let half_thickness = 0.18 * x.sqrt() * (1.0 - x).powf(1.5);
        let y = 0.3 * x * (1.0 - x) * (1.0 + x.powi(3)) - f64::from(k.signum()) * half_thickness;
        format!("{x:.decimals$} {y:.decimals$}\n")
    };
    (-count..=count).map(line).collect()
}

#[test]
fn coarse_and_rounded_files_give_nearly_the_true_section() {
    let wall = |count, decimals| {
        let airfoil = Airfoil::parse(&high_lift(count, decimals)).unwrap();
        wall_cells(&checked("high lift", &airfoil, 6, Some(1e6)))
    };
    let exact = wall(200, 12);
    // The bound is a regression value.
    for (count, decimals) in [(15, 5), (200, 4)] {
        let miss = |[foot, ..]: [Point; 3]| distance_to_wall(&exact, foot);
        let worst = wall(count, decimals)
            .into_iter()
            .map(miss)
            .fold(0.0, f64::max);
        assert!(worst < 2.5e-4, "{count} intervals: {worst}");
    }
}

#[test]
fn a_pointed_nose_stays_pointed() {
    let line = |k: i32| {
        let x = f64::from(k.abs()) / 20.0;
        format!("{x} {}\n", f64::from(k.signum()) * 0.1 * x * (1.0 - x))
    };
    let biconvex = Airfoil::parse(&(-20..=20).map(line).collect::<String>()).unwrap();
    for [foot, ..] in wall_cells(&biconvex.generate(7, None).unwrap()) {
        assert!((foot.im.abs() - 0.1 * foot.re * (1.0 - foot.re)).abs() < 5e-5);
    }
}

fn naca_wall(name: &str) -> Vec<[Point; 3]> {
    wall_cells(&Airfoil::naca(name).unwrap().generate(5, None).unwrap())
}

#[test]
fn the_wall_of_a_symmetric_section_follows_the_thickness_formula() {
    for [foot, ..] in naca_wall("0018") {
        let x = foot.re.max(0.0);
        let aft = -0.126 * x - 0.3516 * x.powi(2) + 0.2843 * x.powi(3) - 0.1015 * x.powi(4);
        let excess = foot.im.abs() - 0.9 * (0.2969 * x.sqrt() + aft);
        assert!(excess.abs() < 1e-5 || (x == 1.0 && excess < 0.0), "{foot}");
    }
}

#[test]
fn cambered_sections_have_the_ordinates_that_their_names_stand_for() {
    // At the summit of the mean line, the half thickness of 0.05803 is laid off vertically.
    let four_digit = [(0.4, 0.02 + 0.05803), (0.4, 0.02 - 0.05803)];
    // From a public Selig file of the NACA 23012.
    let five_digit = [
        (0.0373, 0.04324),
        (0.25131, 0.07597),
        (0.04915, -0.02248),
        (0.7493, -0.02607),
    ];
    for (name, ordinates) in [("2412", &four_digit[..]), ("23012", &five_digit)] {
        let wall = naca_wall(name);
        for &(x, y) in ordinates {
            assert!(
                distance_to_wall(&wall, Point::new(x, y)) < 6e-5,
                "{name} at {x}"
            );
        }
    }
}

#[test]
fn naca_names_are_read_in_any_style() {
    let section = |name| format!("{:?}", Airfoil::naca(name).unwrap());
    for name in ["naca23012", "NACA 23012", "NACA-23012", " Naca_23012 "] {
        assert!(Airfoil::is_naca_name(name) && section(name) == section("23012"));
    }
    for name in ["", "naca", "naca2412.dat", "./2412", "clarky", "é2412"] {
        assert!(!Airfoil::is_naca_name(name) && Airfoil::naca(name).is_err());
    }
    for (name, cause) in [
        ("naca12", "four or five digits"),
        ("2400", "thickness"),
        ("2012", "second digit"),
        ("21112", "reflexed"),
        ("NACA 64-012", "6-series"),
    ] {
        let message = Airfoil::naca(name).unwrap_err().to_string();
        assert!(
            message.contains(name) && message.contains(cause),
            "{message}"
        );
    }
}

#[test]
fn levels_and_reynolds_numbers_out_of_range_are_refused() {
    let airfoil = Airfoil::naca("0012").unwrap();
    for level in [0, Airfoil::COARSEST_LEVEL + 1] {
        assert!(matches!(
            airfoil.point_count(level),
            Err(Error::UnknownLevel { .. })
        ));
        assert!(airfoil.generate(level, None).is_err());
    }
    for reynolds in [99.0, 2e9, -1.0, f64::NAN] {
        assert!(matches!(
            airfoil.generate(7, Some(reynolds)),
            Err(Error::Reynolds(_))
        ));
    }
}
