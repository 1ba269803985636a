//! The HTML page and its pictures.

use std::fs;
use std::path::Path;

use edgewind_analysis::{Error, PictureKind, Pictures, report};
use serde_json::json;

use crate::folders::{amend_summary, write_circle, write_level};
use crate::studies::write_study;

const SQUARE: [[f64; 3]; 4] = [
    [0.0, 0.0, 0.0],
    [1.0, 0.0, 0.0],
    [1.0, 1.0, 0.0],
    [0.0, 1.0, 0.0],
];

const UNIT: [[f64; 2]; 2] = [[0.0; 2], [1.0; 2]];

/// Draws the unit square with the field x.
fn draw(dir: &Path, polygon: &[usize]) -> Result<(), Error> {
    let corner = |&k: &usize| [SQUARE[k][0], SQUARE[k][1], SQUARE[k][0]];
    let mut pictures = Pictures::new(UNIT, UNIT, PictureKind::Mach)?;
    pictures.draw(&polygon.iter().map(corner).collect::<Vec<_>>());
    pictures.write(dir)
}

#[track_caller]
pub fn assert_sound(page: &str) {
    assert!(page.contains("&lt;b&gt;&quot;wing&quot;"));
    for forbidden in ["<b>\"wing", "http:", "https:", "<script", "NaN", "inf "] {
        assert!(!page.contains(forbidden), "{forbidden}");
    }
}

#[test]
fn a_run_has_every_part_and_keeps_names_as_text() {
    let dir = tempfile::tempdir().unwrap();
    write_level(dir.path(), 1.0, "unconverged", 30);
    draw(dir.path(), &[0, 1, 2, 3]).unwrap();
    let page = report(dir.path()).unwrap();
    assert_sound(&page);
    for part in [
        "not a converged",
        "0.999000",
        "Mach number",
        "Skin friction",
        "stagnation",
        "residuals",
    ] {
        assert!(page.contains(part), "{part}");
    }
}

#[test]
fn a_study_shows_its_verdicts_and_its_finest_converged_level() {
    let dir = tempfile::tempdir().unwrap();
    let study = write_study(
        dir.path(),
        ["converged", "converged", "converged", "diverged", ""],
        40,
        None,
    );
    fs::write(
        dir.path().join("study.json"),
        serde_json::to_vec(&study).unwrap(),
    )
    .unwrap();
    let page = report(dir.path()).unwrap();
    assert_sound(&page);
    for part in [
        "3 of 5 levels",
        ">pass<",
        ">fail<",
        "Pointwise",
        "Finest solution: l3",
    ] {
        assert!(page.contains(part), "{part}");
    }
}

#[test]
fn a_fixed_lift_run_shows_its_target_its_message_and_its_angle() {
    let dir = tempfile::tempdir().unwrap();
    write_level(dir.path(), 1.0, "unconverged", 0);
    let case = json!({
        "flow": { "equations": "rans" }, "turbulence": { "model": "sst-2003m" },
        "sweep": { "cl": [0.5, 2.5], "alpha": [] }, "time": null,
    });
    let keys =
        json!({ "target_cl": 2.5, "message": "lift < target", "averages": null, "case": case });
    amend_summary(dir.path(), keys);
    let history = "step,residual,residual_k,residual_omega,cl,alpha\n1,1,1,1,0,2\n2,.1,.1,.1,1,9\n";
    fs::write(dir.path().join("history.csv"), history).unwrap();
    let page = report(dir.path()).unwrap();
    assert_sound(&page);
    for part in [
        "target 2.5",
        "lift &lt; target",
        "Angle of",
        "omega",
        "SST-2003M",
        "[0.5, 2.5]",
    ] {
        assert!(page.contains(part), "{part}");
    }
    assert!(!page.contains("A limit on steps"));
}

#[test]
fn a_killed_or_diverged_run_still_has_a_report() {
    let dir = tempfile::tempdir().unwrap();
    write_level(dir.path(), 1.0, "diverged", 0);
    fs::write(
        dir.path().join("history.csv"),
        "step,residual,cl\n1,1,0\n2,inf,NaN\n3,0.",
    )
    .unwrap();
    write_circle(dir.path(), 16, |_| [f64::NAN; 2]);
    assert_sound(&report(dir.path()).unwrap());
}

#[test]
fn the_page_does_not_grow_with_the_data() {
    let dir = tempfile::tempdir().unwrap();
    write_level(dir.path(), 1.0, "converged", 30);
    write_circle(dir.path(), 50_000, |angle| [(1e4 * angle).sin(); 2]);
    assert!(report(dir.path()).unwrap().len() < 400_000);
}

#[test]
fn bad_folders_are_named() {
    let dir = tempfile::tempdir().unwrap();
    let message = || report(dir.path()).unwrap_err().to_string();
    assert!(message().contains("neither summary.json nor study.json"));
    write_level(dir.path(), 1.0, "converged", 3);
    fs::write(dir.path().join("history.csv"), "step,residual\n1,one\n").unwrap();
    assert!(message().contains("history.csv: line 2"));
    fs::write(dir.path().join("summary.json"), "{").unwrap();
    assert!(message().contains("summary.json: EOF"));
}

#[test]
fn a_linear_field_fills_its_cell_with_even_bands() {
    let dir = tempfile::tempdir().unwrap();
    assert!(Pictures::new([[0.0; 2]; 2], [[0.0; 2]; 2], PictureKind::Mach).is_err());
    draw(dir.path(), &[0, 1, 2, 3]).unwrap();
    let file = std::io::Cursor::new(fs::read(dir.path().join("field.png")).unwrap());
    let mut reader = png::Decoder::new(file).read_info().unwrap();
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    let width = reader.next_frame(&mut pixels).unwrap().width as usize;

    let outside = pixels[0];
    let inside = |row: &[u8]| {
        row.iter()
            .copied()
            .filter(|&band| band != outside)
            .collect()
    };
    let rows: Vec<Vec<u8>> = pixels
        .chunks(width)
        .map(inside)
        .filter(|row: &Vec<u8>| !row.is_empty())
        .collect();
    assert!(
        rows.iter()
            .all(|row| row.len().abs_diff(rows.len()) <= 1 && row.is_sorted())
    );
    let widths: Vec<usize> = rows[0].chunk_by(|a, b| a == b).map(<[u8]>::len).collect();
    assert!(
        widths.len() > 8 && widths.iter().all(|width| width.abs_diff(widths[0]) <= 2),
        "{widths:?}"
    );
}

#[test]
fn a_face_in_front_hides_the_edges_behind_it() {
    let inner = SQUARE.map(|point| point.map(|x| 0.25 + 0.5 * x));
    let mesh = |faces: &[[[f64; 3]; 4]]| {
        let dir = tempfile::tempdir().unwrap();
        let mut pictures = Pictures::new(UNIT, UNIT, PictureKind::SurfacePressure).unwrap();
        faces.iter().for_each(|face| pictures.draw(face));
        pictures.write(dir.path()).unwrap();
        fs::read(dir.path().join("mesh.png")).unwrap()
    };
    let (large, small) = (SQUARE, inner);
    assert!(mesh(&[small, large]) == mesh(&[large]));
    assert!(mesh(&[large, small]) != mesh(&[large]));
}
