//! Periodic boundaries.

use crate::support::{Scratch, assert_says};

const PLANE: &str = "naca0012 --set mesh.level=7 --set flow.alpha=3 --set solver.tolerance=2e-12";
const SPAN: &str = "--set mesh.span={length=1,cells=3}";

/// The third difference in the dissipation has other weights where a vertex has edges along the span. So the two
/// differ at third order, which is less than either's own error.
#[test]
fn a_slab_tends_to_its_plane_faster_than_at_second_order() {
    let scratch = Scratch::new();
    let wide = "--set mesh.span={length=300,cells=3} --set reference.area=300";
    let [coarse, fine] = [7, 6].map(|level| {
        let case = format!("{PLANE} --set mesh.level={level}");
        let (plane, slab) = (
            scratch.solve(0, &case),
            scratch.solve(0, &format!("{case} {wide}")),
        );
        slab.assert_near("cl", plane.get("cl"), 1e-4);
        (slab.get("cd") - plane.get("cd")).abs()
    });
    assert!(fine < coarse / 6.0, "{coarse}, {fine}");
}

#[test]
fn a_slab_has_the_solution_between_symmetry_planes_on_any_ranks() {
    let scratch = Scratch::new();
    scratch.solve(0, PLANE);
    let pressures = scratch.column("out/surface.csv", "cp");
    let ends = "--set boundaries.span_start=symmetry --set boundaries.span_end=symmetry";
    let mirrored = scratch.solve(0, &format!("{PLANE} {SPAN} {ends}"));
    for ranks in [0, 3] {
        let slab = scratch.solve(ranks, &format!("{PLANE} {SPAN}"));
        slab.assert_agrees(&mirrored, 1e-8);
        assert!(slab.warnings().is_empty(), "{:?}", slab.warnings());
    }
    // Both ends of the slab are in the results, with the same values.
    let slab = scratch.column("out/surface.csv", "cp");
    assert_eq!(slab.len(), 4 * pressures.len());
    assert_eq!(slab[..pressures.len()], slab[3 * pressures.len()..]);
    scratch.expect(
        0,
        2,
        &format!("run {PLANE} {SPAN} --from out/checkpoint.h5 --out again"),
    );
    assert_eq!(scratch.json("again/summary.json").get("steps"), 0.0);
}

/// By the independence principle, a flow along an endless wing does not change the inviscid flow across it. A
/// symmetry plane would stop that flow.
#[test]
fn a_yawed_slab_has_the_lift_of_the_flow_across_it() {
    let (scratch, case) = (
        Scratch::new(),
        "naca0012 --set mesh.level=7 --set flow.equations=euler --set flow.alpha=2",
    );
    let plane = scratch
        .solve(0, &format!("{case} --set flow.mach=0.4"))
        .get("cl");
    let beta = 0.8_f64.acos().to_degrees();
    let slab = scratch.solve(
        2,
        &format!("{case} {SPAN} --set flow.mach=0.5 --set flow.beta={beta}"),
    );
    slab.assert_near("cl", 0.64 * plane, 0.005 * plane);
}

#[test]
fn boundaries_that_cannot_be_joined_are_refused() {
    let scratch = Scratch::new();
    for (case, words) in [
        (
            "flat-plate --set boundaries.inlet=periodic",
            "`inlet` has no periodic partner",
        ),
        ("naca0012 --set mesh.span={length=1,cells=2}", "from 3"),
        (
            "bump3d --set mesh.level=6 --set boundaries.sides=periodic",
            "three cells",
        ),
        (
            "onera-m6 --set mesh.level=6 --set mesh.span={length=1,cells=4}",
            "only a 2D mesh",
        ),
    ] {
        assert_says(&scratch.log(2, 0, &format!("check {case}")), &[words]);
    }
}
