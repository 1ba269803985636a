//! Refuses values that make no physical or numerical sense.

use std::ops::RangeInclusive;

use super::boundaries::BoundaryType;
use super::keys::{AIRFOIL, FlowEquations, Levels};
use super::load::Case;
use super::sweep::{MOST_POINTS, Sweep, Values};
use crate::error::Result;
use edgewind_meshing::FirstSizing;
use edgewind_solver::{Method, Output, Time};

const MACH: RangeInclusive<f64> = 0.001..=10.0;
const ALPHA: RangeInclusive<f64> = -180.0..=180.0;
const LIFT: RangeInclusive<f64> = -100.0..=100.0;

impl Case {
    pub(super) fn within(
        &self,
        key: &[&str],
        value: impl Into<Option<f64>>,
        range: RangeInclusive<f64>,
    ) -> Result<()> {
        match value.into() {
            Some(value) if !range.contains(&value) => {
                let (low, high) = range.into_inner();
                Err(self.fault(
                    key,
                    format!("is {value:?}, but must be from {low:?} to {high:?}"),
                ))
            }
            _ => Ok(()),
        }
    }

    fn positive(&self, key: &[&str], value: impl Into<Option<f64>>) -> Result<()> {
        match value.into() {
            Some(value) if !(value > 0.0 && value.is_finite()) => {
                Err(self.fault(key, format!("is {value:?}, but must be a positive number")))
            }
            _ => Ok(()),
        }
    }

    pub(super) fn require(&self, holds: bool, key: &[&str], message: &str) -> Result<()> {
        if holds {
            Ok(())
        } else {
            Err(self.fault(key, message))
        }
    }

    pub(super) fn validate(&self) -> Result<()> {
        self.validate_mesh()?;
        self.validate_geometry()?;
        self.require(
            !self.keys.output.drag_split || self.keys.time.is_none(),
            &["output", "drag_split"],
            "only a steady flow's drag can be split",
        )?;
        self.validate_adaptation()?;
        self.keys
            .sweep
            .iter()
            .try_for_each(|sweep| self.validate_sweep(sweep))?;
        self.validate_flow()?;
        self.validate_boundary_layer()?;
        self.validate_turbulence()?;
        self.validate_settings()?;
        self.validate_boundaries()?;
        self.keys
            .time
            .iter()
            .try_for_each(|time| self.validate_time(time))
    }

    /// Whether the case, or any point of its sweep, asks for a lift.
    fn has_fixed_lift(&self) -> bool {
        let sweep = self.keys.sweep.as_ref();
        self.keys.flow.target_cl.is_some() || sweep.is_some_and(|sweep| sweep.cl.is_some())
    }

    fn validate_time(&self, time: &Time) -> Result<()> {
        self.within(&["time", "step"], time.step, 1e-12..=1e12)?;
        self.within(&["time", "end"], time.end, time.step..=1e15)?;
        self.within(&["time", "tolerance"], time.tolerance, 1e-16..=0.5)?;
        self.within(&["time", "average_from"], time.average_from, 0.0..=1e15)?;
        self.positive(&["time", "snapshots"], time.snapshots)?;
        self.within(&["time", "kick"], time.kick, -90.0..=90.0)?;
        self.require(
            !self.has_fixed_lift(),
            &["time"],
            "a lift can only be fixed in steady flow. Give an angle",
        )?;
        let has_rc = self.keys.turbulence.model.has_curvature_correction()
            && self.keys.flow.equations == FlowEquations::Rans;
        self.require(
            !has_rc,
            &["turbulence", "model"],
            "the RC correction lacks its time term here, so it is for steady flow only",
        )
    }

    fn validate_mesh(&self) -> Result<()> {
        let mesh = &self.keys.mesh;
        let is_airfoil = mesh.generate.as_deref() == Some(AIRFOIL);
        self.require(
            !is_airfoil || mesh.airfoil.is_some(),
            &["mesh", "generate"],
            "add `airfoil`: a name such as \"naca2412\", or a coordinate file",
        )?;
        self.require(
            is_airfoil || mesh.airfoil.is_none() || self.is_mesh_replaced(),
            &["mesh", "airfoil"],
            "needs generate = \"airfoil\"",
        )?;
        let has_files = mesh.file.is_some() || mesh.files.is_some();
        let sources = [
            has_files,
            mesh.generate.is_some(),
            self.keys.geometry.is_some(),
        ];
        self.require(
            sources.into_iter().filter(|&is_given| is_given).count() == 1,
            &["mesh"],
            "give either `file` (or `files`) or `generate`, or else a [geometry]",
        )?;
        self.require(
            mesh.files.as_ref().is_none_or(|files| !files.is_empty()),
            &["mesh", "files"],
            "is empty",
        )?;
        if let Some(span) = mesh.span {
            self.within(&["mesh", "span", "length"], span.length, 1e-9..=1e9)?;
            self.require(
                (3..=10_000).contains(&span.cells),
                &["mesh", "span", "cells"],
                "must be from 3 to 10000",
            )?;
        }
        let level = ["mesh", "level"];
        match has_files {
            true => self.require(
                mesh.level.is_none() || self.is_mesh_replaced(),
                &level,
                "only a generated mesh has levels",
            )?,
            false => self.require(
                mesh.level.is_some(),
                &level,
                "a generated mesh needs a level; 1 is the finest",
            )?,
        }

        Ok(())
    }

    fn validate_geometry(&self) -> Result<()> {
        let Some(geometry) = &self.keys.geometry else {
            return Ok(());
        };
        let shapes = [
            geometry.is_planar(),
            geometry.surface.is_some(),
            !geometry.sections.is_empty(),
        ];
        self.require(
            shapes.into_iter().filter(|&is_given| is_given).count() == 1,
            &["geometry"],
            "give one of `outlines`, `surface` and `sections`, and not an empty list",
        )?;
        self.require(
            geometry.components.is_empty() || geometry.surface.is_some(),
            &["geometry", "components"],
            "only the faces of a `surface` can be grouped",
        )?;
        self.within(&["geometry", "scale"], geometry.scale, 1e-9..=1e9)?;
        self.within(&["geometry", "farfield"], geometry.farfield, 1.0..=1e6)?;
        let (level, last) = (
            self.keys.mesh.level.unwrap_or(1),
            FirstSizing::COARSEST_LEVEL,
        );
        let message = format!("is {level}, but must be from 1, the finest, to {last}");
        self.require((1..=last).contains(&level), &["mesh", "level"], &message)
    }

    fn validate_adaptation(&self) -> Result<()> {
        let case = &self.keys;
        self.require(
            !case.output.error_estimate || case.time.is_none(),
            &["output", "error_estimate"],
            "needs a steady flow. Remove it, or [time]",
        )?;
        let Some(adapt) = &case.adapt else {
            return Ok(());
        };
        self.within(&["adapt", "error"], adapt.error, 1e-12..=1e3)?;
        self.require(
            adapt.max_vertices.is_none_or(|most| most >= 1000),
            &["adapt", "max_vertices"],
            "must be at least 1000",
        )?;
        self.require(
            adapt.output != Output::Cl || !self.has_fixed_lift(),
            &["adapt", "output"],
            "a lift that is fixed has no error. Adapt to \"cd\" or \"cm\"",
        )
    }

    fn validate_flow(&self) -> Result<()> {
        let flow = &self.keys.flow;
        self.within(&["flow", "mach"], flow.mach, MACH)?;
        self.within(&["flow", "alpha"], flow.alpha, ALPHA)?;
        self.within(&["flow", "target_cl"], flow.target_cl, LIFT)?;
        self.within(&["flow", "beta"], flow.beta, -90.0..=90.0)?;
        self.positive(&["flow", "reynolds"], flow.reynolds)?;
        self.within(&["flow", "reynolds"], flow.reynolds, 1e-3..=1e12)?;
        self.within(&["flow", "temperature"], flow.temperature, 1.0..=1e4)?;
        let has_viscosity = flow.reynolds.is_some() || flow.equations == FlowEquations::Euler;
        self.require(
            has_viscosity,
            &["flow", "reynolds"],
            "viscous flow needs a Reynolds number; add it, or set equations = \"euler\"",
        )?;

        Ok(())
    }

    fn validate_boundary_layer(&self) -> Result<()> {
        let case = &self.keys;
        let is_periodic = case
            .boundaries
            .values()
            .any(|keys| keys.kind == BoundaryType::Periodic);
        let needs = [
            (
                case.flow.equations == FlowEquations::Euler,
                "is for Euler flow. Set equations = \"euler\"",
            ),
            (
                case.flow.reynolds.is_some_and(|reynolds| reynolds >= 1e5),
                "is turbulent, and needs a flow.reynolds of 1e5 or more",
            ),
            (
                case.turbulence.transition.is_empty(),
                "is turbulent from the start. Remove turbulence.transition",
            ),
            (
                case.time.is_none() && case.solver.method == Method::Newton,
                "needs steady flow and Newton's method",
            ),
            (
                !case.output.drag_split,
                "has no split of its drag. Remove output.drag_split",
            ),
            (
                !is_periodic && case.mesh.span.is_none(),
                "cannot cross a periodic boundary",
            ),
        ];
        let key = ["flow", "boundary_layer"];
        (needs.into_iter()).try_for_each(|(holds, message)| {
            self.require(holds || !case.flow.boundary_layer, &key, message)
        })
    }

    fn validate_settings(&self) -> Result<()> {
        let case = &self.keys;
        self.require(
            case.solver.method != Method::Fas || !self.has_fixed_lift(),
            &["solver", "method"],
            "only Newton's method can fix the lift. Remove this key",
        )?;
        self.positive(&["reference", "aspect_ratio"], case.reference.aspect_ratio)?;
        self.within(
            &["scheme", "dissipation"],
            case.scheme.dissipation,
            1e-4..=0.25,
        )?;

        let reference = &case.reference;
        self.positive(&["reference", "area"], reference.area)?;
        self.positive(&["reference", "length"], reference.length)?;
        self.positive(&["reference", "span"], reference.span)?;
        let is_point = |x: &Vec<f64>| matches!(x.len(), 2 | 3) && x.iter().all(|x| x.is_finite());
        self.require(
            reference.moment_center.as_ref().is_none_or(is_point),
            &["reference", "moment_center"],
            "must be [x, y] or [x, y, z]",
        )?;

        self.positive(&["solver", "tolerance"], case.solver.tolerance)?;
        self.require(
            case.solver.tolerance < 1.0,
            &["solver", "tolerance"],
            "must be below 1, the free stream's residual",
        )?;
        let (path, value) = (
            ["solver", "coefficient_tolerance"],
            case.solver.coefficient_tolerance,
        );
        self.positive(&path, value)?;
        self.require(
            value.is_none() || case.time.is_none(),
            &path,
            "is for steady flow. Remove it, or the [time] table",
        )?;
        self.positive(&["solver", "max_seconds"], case.solver.max_seconds)?;
        let has_levels = !matches!(case.solver.multigrid_levels, Levels::Count(0));
        self.require(
            has_levels,
            &["solver", "multigrid_levels"],
            "must be at least 1, which turns multigrid off",
        )?;
        self.within(
            &["output", "checkpoint_seconds"],
            case.output.checkpoint_seconds,
            0.0..=1e9,
        )?;
        self.require(
            case.output.stations.iter().all(|x| x.is_finite()),
            &["output", "stations"],
            "must be finite",
        )?;

        for (index, benchmark) in case.benchmark.iter().enumerate() {
            benchmark
                .validate()
                .map_err(|error| self.fault(&["benchmark", &index.to_string()], error))?;
        }

        Ok(())
    }

    fn validate_boundaries(&self) -> Result<()> {
        let case = &self.keys;
        let swept = case
            .sweep
            .iter()
            .flat_map(|sweep| &sweep.mach)
            .flat_map(Values::list);
        let fastest = swept.fold(case.flow.mach, f64::max);
        for (name, keys) in &case.boundaries {
            let key = |key| ["boundaries", name, key];
            if let Some((name, message)) = keys.fault() {
                return Err(self.fault(&key(name), message));
            }
            self.require(
                keys.vortex != Some(true) || fastest < 1.0,
                &key("vortex"),
                "needs a subsonic free stream",
            )?;
        }
        Ok(())
    }
}

impl Case {
    fn validate_sweep(&self, sweep: &Sweep) -> Result<()> {
        let has_one = sweep.alpha.is_none() || sweep.cl.is_none();
        self.require(has_one, &["sweep", "cl"], "give either `alpha` or `cl`")?;
        self.require(
            sweep.groups != Some(0),
            &["sweep", "groups"],
            "must be at least 1",
        )?;
        let mut points = 1;
        for (name, values, range) in [
            ("mach", &sweep.mach, MACH),
            ("alpha", &sweep.alpha, ALPHA),
            ("cl", &sweep.cl, LIFT),
        ] {
            let (key, Some(mut values)) = (["sweep", name], values.as_ref().map(Values::list))
            else {
                continue;
            };
            points *= values.len();
            self.require(
                points > 0,
                &key,
                "is empty. A range's step must lead from `from` to `to`",
            )?;
            self.require(
                points <= MOST_POINTS,
                &key,
                &format!("makes more than {MOST_POINTS} points"),
            )?;
            (values.iter()).try_for_each(|&value| self.within(&key, value, range.clone()))?;
            values.sort_by(f64::total_cmp);
            let is_distinct = values.windows(2).all(|pair| pair[0] < pair[1]);
            self.require(is_distinct, &key, "has a value twice. Remove one")?;
        }
        Ok(())
    }
}
