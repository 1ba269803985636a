//! `study`, `converge` and `report`.

use serde_json::Value;

use crate::support::{Scratch, text};

/// TMR's finest grids give 0.002852 to 0.002860.
#[test]
fn a_study_extrapolates_judges_and_resumes() {
    let scratch = Scratch::new();
    scratch.expect(
        3,
        0,
        "study flat-plate --levels 5..3 --out out --set solver.max_steps=2",
    );
    let output = scratch.expect(0, 2, "study flat-plate --levels 5..3 --out out --resume");
    let study = scratch.json("out/study.json").0;
    let vertices: Vec<_> = study["levels"]
        .as_array()
        .unwrap()
        .iter()
        .map(|level| level["vertices"].as_u64().unwrap())
        .collect();
    assert_eq!(vertices, [35 * 25, 69 * 49, 137 * 97]);
    assert!(
        (study["quantities"]["cd"]["richardson"].as_f64().unwrap() / 0.002856 - 1.0).abs() < 0.005
    );
    assert!(text(&output.stdout).to_lowercase().contains("pass"));

    let again = scratch.expect(0, 0, "study flat-plate --levels 5..3 --out out --resume");
    assert_eq!(text(&again.stderr).matches("done already").count(), 3);
    assert_eq!(scratch.json("out/study.json").0, study);

    let report = scratch.read("out/report.html");
    std::fs::remove_file(scratch.path("out/report.html")).unwrap();
    scratch.expect(0, 0, "report out");
    assert_eq!(scratch.read("out/report.html"), report);
    let table = scratch
        .expect(0, 0, "converge out/study.dat --ratio 2 --json")
        .stdout;
    let again = serde_json::from_slice::<Value>(&table).unwrap()["quantities"]["CD"]["richardson"]
        .as_f64()
        .unwrap();
    assert!((again - study["quantities"]["cd"]["richardson"].as_f64().unwrap()).abs() < 1e-10);
}

#[test]
fn a_list_of_meshes_need_not_be_nested_and_survives_a_bad_one() {
    let scratch = Scratch::new();
    scratch.expect(0, 0, "mesh generate naca0012-laminar --level 7 --out a.h5");
    scratch.expect(
        0,
        0,
        "mesh generate naca0012-laminar-wide --level 5 --out c.h5",
    );
    scratch.write("b.h5", "not a mesh");
    let case = "naca0012-laminar --set mesh.files=['a.h5','b.h5','c.h5']";
    scratch.expect(2, 0, &format!("study {case} --out study"));
    let study = scratch.json("study/study.json").0;
    assert_eq!(
        [0, 1, 2].map(|k| study["levels"][k]["status"].as_str().unwrap()),
        ["converged", "failed", "converged"]
    );
    scratch
        .json("study/level-1/summary.json")
        .assert_agrees(&scratch.solve(0, case), 1e-7);
}

#[test]
fn converge_finds_the_order_of_a_spreadsheets_table() {
    let scratch = Scratch::new();
    scratch.write(
        "table.csv",
        "\u{feff}h;drag\r\n0,4;0,026\r\n0,2;0,014\r\n0,1;0,011\r\n",
    );
    let json: Value =
        serde_json::from_slice(&scratch.expect(0, 0, "converge table.csv --json").stdout).unwrap();
    assert!((json["quantities"]["drag"]["richardson"].as_f64().unwrap() - 0.01).abs() < 1e-14);
    assert!(
        (json["quantities"]["drag"]["observed_order"]
            .as_f64()
            .unwrap()
            - 2.0)
            .abs()
            < 1e-9
    );
}
