//! Brings a case and its mesh together.

use std::path::PathBuf;

use edgewind_grids::{Airfoil, Family};
use edgewind_io::{BoundaryKind, Mesh, ReadOptions, Skin};

use super::boundaries::BoundaryType;
use super::keys::{AIRFOIL, CaseKeys, FlowEquations, MeshKeys, Span, Up};
use super::load::Case;
use super::naming::assume_types;
use super::setup::Setup;
use crate::error::{Result, bad_input};
use crate::memory::MemoryBudget;
use crate::merging;
use edgewind_meshing::FirstSizing;
use edgewind_numerics::number::dot;

impl MeshKeys {
    /// The one file, or else the family's finest.
    pub fn path(&self) -> Option<&PathBuf> {
        self.file
            .as_ref()
            .or(self.files.as_ref().and_then(|files| files.last()))
    }
}

/// A NACA name, or else a coordinate file.
pub fn airfoil(source: &std::path::Path) -> Result<Airfoil> {
    let name = source.to_string_lossy();
    if Airfoil::is_naca_name(&name) {
        return Ok(Airfoil::naca(&name)?);
    }
    Airfoil::parse(&edgewind_io::read_text(source)?).map_err(|error| bad_input!("{name}: {error}"))
}

impl CaseKeys {
    /// Whether its mesh is a level of a generated family.
    pub fn is_generated(&self) -> bool {
        self.geometry.is_some() || self.mesh.generate.is_some()
    }

    pub fn predicts_transition(&self) -> bool {
        self.flow.equations == FlowEquations::Rans && self.turbulence.model.predicts_transition()
    }

    pub(crate) fn merges_prisms(&self) -> bool {
        self.mesh.merge_prisms && self.flow.equations != FlowEquations::Euler
    }

    /// The last level of that family, if there is one.
    pub fn coarsest_level(&self) -> Result<Option<u32>> {
        Ok(match self.mesh.generate.as_deref() {
            Some(AIRFOIL) => Some(Airfoil::COARSEST_LEVEL),
            Some(name) => Some(Family::named(name)?.coarsest_level),
            None => self.geometry.as_ref().map(|_| FirstSizing::COARSEST_LEVEL),
        })
    }

    /// Reads or generates the mesh, if the `budget` allows to solve on it.
    fn load_mesh(&self, budget: MemoryBudget) -> Result<Mesh> {
        let (keys, level) = (&self.mesh, self.mesh.level.unwrap_or(1));
        if let Some(file) = keys.path() {
            let mesh = edgewind_io::read_mesh(
                file,
                &ReadOptions {
                    map: keys.map.clone(),
                },
            )?;
            budget.check_mesh(&mesh)?;
            return Ok(mesh);
        }
        if let Some(geometry) = &self.geometry {
            return self.mesh_round(geometry, level, budget);
        }
        let name = keys.generate.as_deref().unwrap_or_default();
        if let Some(source) = keys.airfoil.as_ref().filter(|_| name == AIRFOIL) {
            let (mut airfoil, reynolds) = (airfoil(source)?, self.viscous_reynolds());
            if self.predicts_transition() {
                airfoil = airfoil.for_transition();
            }
            budget.check(2, airfoil.point_count(level)?, None)?;
            return Ok(airfoil.generate(level, reynolds.map(|re| re / self.reference.length))?);
        }
        let family = Family::named(name)?;
        budget.check(family.dimension, family.point_count(level)?, None)?;
        Ok(family.generate(level)?)
    }
}

impl Setup {
    /// The square of the span over the area. A model with a symmetry plane is half of the whole.
    fn aspect_ratio(&self, mesh: &Mesh) -> Option<f64> {
        let body = mesh.boundaries.iter().filter(|b| self.is_body(&b.name));
        let right = self.stream().wind.axes().right;
        let spans = body
            .flat_map(|b| b.faces.vertices())
            .map(|v| dot(mesh.points[v as usize], right));
        let span = spans.clone().reduce(f64::max)? - spans.reduce(f64::min)?;
        let is_half = (mesh.boundaries.iter()).any(|b| b.kind == Some(BoundaryKind::Symmetry));
        let ratio = if is_half { 2.0 } else { 1.0 } * span * span / self.case.reference.area;
        let is_endless =
            (self.case.boundaries.values()).any(|keys| keys.kind == BoundaryType::Periodic);
        Some(ratio).filter(|&ratio| ratio > 0.0 && self.dimension == 3 && !is_endless)
    }
}

impl Case {
    /// The case of a study whose finest level is `level`.
    pub(crate) fn studied_to(mut self, level: u32) -> Self {
        self.last_level = Some(level);
        self
    }

    /// The case on one level of its family.
    pub(crate) fn at_level(&self, level: u32) -> Self {
        let mut loaded = self.clone();
        let mesh = &mut loaded.keys.mesh;
        mesh.level = Some(level);
        mesh.file = mesh
            .files
            .iter()
            .flatten()
            .rev()
            .nth(level as usize - 1)
            .cloned();
        loaded
    }

    pub(crate) fn set_up(&self, budget: MemoryBudget) -> Result<(Setup, Mesh)> {
        let mut mesh = self.keys.load_mesh(budget)?;
        if let Some(Span { length, cells }) = self.keys.mesh.span {
            mesh = edgewind_io::flatten_extrusion(&mesh).map_or(mesh, |flat| flat.mesh);
            self.require(
                mesh.dimension == 2,
                &["mesh", "span"],
                "only a 2D mesh can be extruded",
            )?;
            let vertices = mesh.points.len() * (cells as usize + 1);
            self.require(
                vertices <= edgewind_io::MAX_COUNT,
                &["mesh", "span", "cells"],
                "makes too many vertices",
            )?;
            budget.check(3, vertices, None)?;
            mesh = edgewind_io::extrude_layers(&mesh, length, cells)?;
        }
        self.set_up_on(mesh)
    }

    /// An extrusion, and the check of periodic boundaries, need the whole mesh.
    pub(crate) fn can_be_set_up_in_shares(&self) -> bool {
        let mut types = self.keys.boundaries.values().map(|keys| keys.kind);
        self.keys.mesh.span.is_none() && !types.any(|kind| kind == BoundaryType::Periodic)
    }

    /// Sets the case up without the mesh's cells, but for its count of vertices and its fingerprint.
    /// Nothing if it has a fault.
    pub(crate) fn set_up_on_skin(&self, Skin { mesh, numbers }: Skin) -> Option<(Setup, Skin)> {
        let (setup, mesh) = self.set_up_on(mesh).ok()?;
        Some((setup, Skin { mesh, numbers }))
    }

    pub(crate) fn set_up_on(&self, mut mesh: Mesh) -> Result<(Setup, Mesh)> {
        let assigned = self.assign_boundaries(&mut mesh)?;
        let mut case = self.keys.clone();
        if !case.is_generated() {
            case.mesh.level = None;
        }
        let reference = &mut case.reference;
        let given = reference
            .moment_center
            .get_or_insert(vec![0.25 * reference.length, 0.0, 0.0]);
        let mut centre = [given[0], given[1], given.get(2).copied().unwrap_or(0.0)];
        if case.mesh.span.is_some() && given.len() == 2 {
            centre.swap(1, 2);
        }
        if let Some(flattened) = edgewind_io::flatten_extrusion(&mesh) {
            log::info!("the mesh is one cell thick, and is solved in 2D, per unit span");
            if given.len() == 3 {
                centre[flattened.span_axis..].rotate_left(1);
            }
            mesh = flattened.mesh;
        }
        if mesh.dimension == 2 {
            centre[2] = 0.0;
        }
        reference.span.get_or_insert(reference.length);
        reference
            .up
            .get_or_insert(if mesh.dimension == 2 { Up::Y } else { Up::Z });
        let assumed = assume_types(&mut mesh);
        let given = self.list_boundaries(&mesh, &assigned)?;
        edgewind_io::check_symmetry_planes(&mesh).map_err(|error| match case.mesh.path() {
            Some(path) => error.in_file(path),
            None => error,
        })?;
        let is_merged_in_tiles = case.merges_prisms() && merging::merge_whole(&mut mesh);
        let is_periodic = Vec::from_iter(
            mesh.boundaries
                .iter()
                .map(|b| given[&b.name].kind == BoundaryType::Periodic),
        );
        if is_periodic.contains(&true) {
            edgewind_solver::Periodicity::check(&mesh, &is_periodic)
                .map_err(|error| self.fault(&["boundaries"], error))?;
        }

        let mut setup = self.set_up_like(&Setup {
            fingerprint: mesh.fingerprint(),
            case,
            dimension: mesh.dimension,
            vertices: mesh.points.len(),
            boundaries: mesh.boundaries.iter().map(|b| b.name.clone()).collect(),
            given,
            assumed,
            is_merged_in_tiles,
            finer_levels: (self.keys.mesh.level.zip(self.last_level))
                .map_or(0, |(own, last)| own.saturating_sub(last)),
            centre,
        })?;
        let given = setup.case.reference.aspect_ratio;
        setup.case.reference.aspect_ratio = given.or_else(|| setup.aspect_ratio(&mesh));
        Ok((setup, mesh))
    }

    /// Whether both cases make the same of their mesh, so that [`Self::set_up_like`] serves.
    pub(crate) fn has_geometry_of(&self, other: &Self) -> bool {
        let geometry = |keys @ CaseKeys {
                            geometry,
                            mesh,
                            boundaries,
                            reference,
                            flow,
                            ..
                        }: &CaseKeys| {
            let is_fitted = mesh.airfoil.is_some() || geometry.is_some();
            let fit = is_fitted.then(|| (flow.reynolds, keys.predicts_transition()));
            format!(
                "{geometry:?} {mesh:?} {boundaries:?} {reference:?} {:?} {fit:?}",
                flow.equations
            )
        };
        geometry(&self.keys) == geometry(&other.keys)
    }

    /// Sets the case up on the mesh, the boundaries and the reference values of `other`.
    pub(crate) fn set_up_like(&self, other: &Setup) -> Result<Setup> {
        let setup = other.with_conditions(&self.keys);
        let (case, is_3d) = (&setup.case, setup.dimension == 3);
        self.require(
            is_3d || case.flow.beta == 0.0,
            &["flow", "beta"],
            "a 2D flow has no sideslip",
        )?;
        self.require(
            is_3d || case.output.stations.is_empty(),
            &["output", "stations"],
            "a 2D mesh has no span stations",
        )?;
        for (name, keys) in &case.boundaries {
            let key = ["boundaries", name, "vortex"];
            self.require(
                !is_3d || keys.vortex != Some(true),
                &key,
                "a point vortex is for 2D flow only",
            )?;
        }
        for (index, trip) in case.turbulence.transition.iter().enumerate() {
            let key = ["turbulence", "transition", &index.to_string()];
            let is_on_wall = trip
                .boundary
                .as_ref()
                .is_none_or(|name| setup.is_wall(name));
            let is_rans = case.flow.equations == FlowEquations::Rans;
            self.require(
                is_on_wall || !is_rans,
                &key,
                "`boundary` must name a wall, as the mesh spells it",
            )?;
            self.require(
                trip.line.is_none() || is_3d,
                &key,
                "a 2D mesh has no span. Give `x`",
            )?;
        }
        Ok(setup)
    }
}
