//! Run folders with known content.

use std::f64::consts::TAU;
use std::fs;
use std::path::Path;

use edgewind_analysis::csv_name;
use serde_json::{Map, Value, json};

/// A name that a browser or a spreadsheet would act on if it were not kept as text.
pub const AWKWARD: &str = "=<b>\"wing\", 'A' & B</b>";

/// Writes the surface of a unit circle, from its rearmost point and anticlockwise.
/// `flow` gives C_p and the shear in that direction at each angle.
pub fn write_circle(dir: &Path, points: usize, flow: impl Fn(f64) -> [f64; 2]) {
    let mut text = String::from("boundary,x,y,cp,cf,cfx,yplus\n");
    for i in 0..points {
        let angle = TAU * i as f64 / points as f64;
        let ((y, x), [cp, shear]) = (angle.sin_cos(), flow(angle));
        text += &format!(
            "{},{x},{y},{cp},{},{},0.5\n",
            csv_name(AWKWARD),
            shear.abs(),
            -shear * y
        );
    }
    fs::write(dir.join("surface.csv"), text).unwrap();
}

/// Adds or replaces keys of the summary in `dir`.
pub fn amend_summary(dir: &Path, keys: Value) {
    let path = dir.join("summary.json");
    let mut summary: Map<_, _> = serde_json::from_slice(&fs::read(&path).unwrap()).unwrap();
    summary.extend(keys.as_object().unwrap().clone());
    fs::write(path, Value::from(summary).to_string()).unwrap();
}

/// Writes a level whose every result has an error in h² exactly. The limits are C_L = 1 and
/// C_D = 0.01, and the coefficients' iterative error equals the residual, which halves each step.
pub fn write_level(dir: &Path, h: f64, status: &str, steps: i32) {
    fs::create_dir_all(dir).unwrap();
    let (cl, cd) = (1.0 - 1e-3 * h * h, 0.01 + 1e-4 * h * h);
    let summary = json!({
        "status": status, "title": AWKWARD, "version": "0.1.0", "dimension": 2,
        "cl": cl, "cd": cd, "cd_pressure": cd, "cd_viscous": 0.0, "cm": 1e-13 * h.sin(),
        "vertices": (256.0 / h).powi(2), "steps": steps, "unknown": [1, 2],
        "boundaries": { AWKWARD: { "cl": cl } }, "case": { "boundaries": { AWKWARD: "wall" } },
    });
    fs::write(dir.join("summary.json"), summary.to_string()).unwrap();
    let mut history = String::from("step,residual,residual_mass,cl,cd,cm\n");
    for step in 1..=steps {
        let residual = 0.5f64.powi(step);
        history += &format!(
            "{step},{residual},{residual},{},{},0\n",
            cl + residual,
            cd + residual
        );
    }
    fs::write(dir.join("history.csv"), history).unwrap();
    write_circle(dir, (256.0 / h) as usize, |angle| {
        [
            1.0 - 4.0 * angle.sin().powi(2) + 1e-3 * h * h,
            -angle.sin() * (1.0 + 1e-3 * h * h),
        ]
    });
}
