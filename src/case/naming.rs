//! How the names of the `[boundaries]` table meet the mesh's boundaries.

use std::collections::BTreeMap;

use edgewind_io::{Boundary, BoundaryKind, InteriorMarker, Mesh, SPAN_ENDS};

use super::boundaries::{BoundaryKeys, BoundaryType};
use super::load::Case;
use super::origin::nearest;
use crate::error::Result;

/// Gives the boundaries without a type the one that their names plainly stand for, and returns
/// those names.
pub(super) fn assume_types(mesh: &mut Mesh) -> Vec<String> {
    let untyped = mesh.boundaries.iter_mut().filter(|b| b.kind.is_none());
    let assume = |boundary: &mut Boundary| {
        boundary.kind = Some(BoundaryKind::suggested_by(&boundary.name)?);
        Some(boundary.name.clone())
    };
    untyped.filter_map(assume).collect()
}

/// The names of the boundaries and of their patches.
fn names(mesh: &Mesh) -> Vec<String> {
    let parts = (mesh.boundaries.iter()).flat_map(|b| std::iter::once(b).chain(&b.patches));
    parts.map(|part| part.name.clone()).collect()
}

impl Case {
    /// Finds what each key stands for, under the mesh's spelling of its name. A patch that is named
    /// becomes a boundary, and an interior marker that is ignored is forgotten.
    fn resolve(&self, mesh: &mut Mesh) -> Result<Vec<(&str, String, BoundaryKeys)>> {
        let (names, mut resolved) = (names(mesh), Vec::new());
        for (word, &keys) in &self.keys.boundaries {
            let (key, is_ignored) = (["boundaries", word], keys.kind == BoundaryType::Ignore);
            if is_ignored && mesh.ignore_interior_marker(word) {
                resolved.push((word.as_str(), word.clone(), keys));
            } else if let Some(name) = mesh.address(word) {
                let message = "only a marker inside the fluid can be ignored. This one bounds the \
                               domain, and needs a type such as wall or farfield";
                self.require(!is_ignored, &key, message)?;
                resolved.push((word, name, keys));
            } else if self.is_inherited(&key) {
                continue;
            } else if mesh.ignore_interior_marker(word) {
                let message = "this marker lies inside the fluid, so its only type is \"ignore\". A \
                               wall of no thickness needs its own points on each side";
                return Err(self.fault(&key, message));
            } else if !(names.iter()).any(|name| name.to_lowercase() == word.to_lowercase()) {
                let markers = mesh.annotations.interior_markers.iter().map(|m| &m.name);
                let hint = nearest(word, names.iter().chain(markers).map(String::as_str));
                let names = names.join("`, `");
                return Err(self.fault(
                    &key,
                    format!("the mesh has no such boundary{hint} Its boundaries are `{names}`"),
                ));
            }
        }
        if let Some(InteriorMarker { name, .. }) = mesh.annotations.interior_markers.first() {
            let message = format!(
                "the mesh's marker `{name}` lies inside the fluid, so it is no boundary. To let the \
                 flow pass through it, add {name:?} = \"ignore\" under [boundaries]. A wall of no \
                 thickness needs its own points on each side"
            );
            return Err(self.fault(&["boundaries"], message));
        }
        Ok(resolved)
    }

    /// Gives the mesh's boundaries the case's types, and returns the case's keys under the mesh's
    /// spelling of their names. Letter case only counts where the mesh makes it count.
    pub(super) fn assign_boundaries(&self, mesh: &mut Mesh) -> Result<Vec<(String, BoundaryKeys)>> {
        let mut assigned: Vec<(String, BoundaryKeys)> = Vec::new();
        for (word, name, keys) in self.resolve(mesh)? {
            let key = ["boundaries", word];
            if let Some(earlier) = assigned.iter().position(|(other, _)| *other == name) {
                if self.is_inherited(&key) {
                    continue;
                }
                if !self.is_override(&key) {
                    return Err(self.fault(
                        &key,
                        format!("boundary `{name}` is given twice. Remove one"),
                    ));
                }
                assigned.remove(earlier);
            }
            // Nothing is left of a boundary whose patches are all named.
            if let Some(boundary) = mesh.boundaries.iter_mut().find(|b| b.name == name) {
                boundary.kind = keys.kind.in_mesh().or(boundary.kind);
            }
            assigned.push((name, keys));
        }
        Ok(assigned)
    }

    /// The keys of every boundary of the mesh, and of the markers that are ignored.
    pub(super) fn list_boundaries(
        &self,
        mesh: &Mesh,
        assigned: &[(String, BoundaryKeys)],
    ) -> Result<BTreeMap<String, BoundaryKeys>> {
        let untyped = mesh
            .boundaries
            .iter()
            .filter(|boundary| boundary.kind.is_none());
        let untyped: Vec<&str> = untyped.map(|boundary| boundary.name.as_str()).collect();
        if let Some(first) = untyped.first() {
            let message = format!(
                "no type is given for the mesh's boundary `{}`. Add a line such as {first:?} = \"wall\" \
                 under [boundaries]; the types are wall, slip, symmetry, farfield, inflow, outflow and periodic",
                untyped.join("`, `")
            );
            return Err(self.fault(&["boundaries"], message));
        }
        let (ignored, assigned): (Vec<_>, Vec<_>) =
            (assigned.iter().cloned()).partition(|(_, keys)| keys.kind == BoundaryType::Ignore);
        let listed = mesh.boundaries.iter().filter_map(|boundary| {
            let given = assigned
                .iter()
                .find(|(name, _)| *name == boundary.name)
                .map(|(_, keys)| *keys);
            let is_end_of_slab =
                self.keys.mesh.span.is_some() && SPAN_ENDS.contains(&&*boundary.name);
            let periodic = is_end_of_slab.then_some(BoundaryKeys {
                kind: BoundaryType::Periodic,
                ..BoundaryKeys::default()
            });
            let keys = given
                .or(periodic)
                .or(boundary.kind.map(BoundaryKeys::from))?;
            Some((boundary.name.clone(), keys))
        });
        Ok(ignored.into_iter().chain(listed).collect())
    }
}
