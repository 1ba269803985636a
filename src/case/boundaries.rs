//! An entry of the `[boundaries]` table, and the condition that it stands for.

use std::sync::Arc;

use edgewind_io::BoundaryKind;
use edgewind_physics::GAMMA;
use edgewind_physics::boundary::{
    BoundaryCondition, Farfield, Inflow, ModelledWall, NoSlipWall, Outflow, Periodic, SlipWall,
    Symmetry,
};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum BoundaryType {
    #[default]
    Wall,
    Slip,
    Symmetry,
    Farfield,
    Inflow,
    Outflow,
    Periodic,
    /// For a marker inside the fluid, which is no boundary.
    Ignore,
}

/// A bare type in the file stands for a table with that type alone.
#[derive(Clone, Copy, Debug, Default, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct BoundaryKeys {
    #[serde(rename = "type")]
    pub kind: BoundaryType,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub vortex: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub total_pressure: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub total_temperature: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pressure: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub temperature: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub function: Option<bool>,
}

/// What a condition may take from the rest of the case.
pub struct Surroundings {
    pub mach: f64,
    pub is_viscous: bool,
    pub moment_centre: [f64; 3],
}

impl BoundaryKeys {
    /// Fills in the values that are not given, which are the free stream's.
    pub fn condition(&mut self, case: &Surroundings) -> Option<Arc<dyn BoundaryCondition>> {
        Some(match self.kind {
            BoundaryType::Wall if case.is_viscous && self.function == Some(true) => {
                Arc::new(ModelledWall)
            }
            BoundaryType::Wall if case.is_viscous => Arc::new(NoSlipWall {
                temperature: self.temperature,
            }),
            BoundaryType::Wall | BoundaryType::Slip => Arc::new(SlipWall),
            BoundaryType::Symmetry => Arc::new(Symmetry),
            BoundaryType::Farfield => Arc::new(Farfield {
                vortex: self
                    .vortex
                    .get_or_insert(false)
                    .then_some(case.moment_centre),
            }),
            BoundaryType::Inflow => {
                let heating = 1.0 + 0.5 * (GAMMA - 1.0) * case.mach * case.mach;
                Arc::new(Inflow {
                    total_pressure: *(self.total_pressure)
                        .get_or_insert(heating.powf(GAMMA / (GAMMA - 1.0))),
                    total_temperature: *self.total_temperature.get_or_insert(heating),
                })
            }
            BoundaryType::Outflow => Arc::new(Outflow {
                pressure: *self.pressure.get_or_insert(1.0),
            }),
            BoundaryType::Periodic => Arc::new(Periodic),
            BoundaryType::Ignore => return None,
        })
    }

    /// A key that does not belong to the type or is out of range, and what to say of it.
    pub fn fault(&self) -> Option<(&'static str, String)> {
        let Self {
            kind,
            vortex,
            total_pressure,
            total_temperature,
            pressure,
            temperature,
            function,
        } = *self;
        if function.is_some() && kind != BoundaryType::Wall {
            return Some(("function", "only a wall has one".into()));
        }
        if vortex.is_some() && kind != BoundaryType::Farfield {
            return Some(("vortex", "only a far field has one".into()));
        }
        let ratios = [
            ("total_pressure", total_pressure, BoundaryType::Inflow, 1e5),
            (
                "total_temperature",
                total_temperature,
                BoundaryType::Inflow,
                100.0,
            ),
            ("pressure", pressure, BoundaryType::Outflow, 100.0),
            ("temperature", temperature, BoundaryType::Wall, 100.0),
        ];
        ratios
            .into_iter()
            .find_map(|(key, value, owner, most)| match value? {
                _ if kind != owner => {
                    Some((key, "does not belong to this type of boundary".into()))
                }
                ratio if (0.01..=most).contains(&ratio) => None,
                _ => Some((
                    key,
                    format!(
                        "must be a ratio to the free stream's static value, from 0.01 to {most}"
                    ),
                )),
            })
    }
}

impl BoundaryType {
    /// What the mesh's own operations, such as the merging of prisms, should take it for.
    pub fn in_mesh(self) -> Option<BoundaryKind> {
        Some(match self {
            Self::Wall => BoundaryKind::Wall,
            Self::Slip | Self::Periodic => BoundaryKind::Slip,
            Self::Symmetry => BoundaryKind::Symmetry,
            Self::Farfield => BoundaryKind::Farfield,
            Self::Inflow => BoundaryKind::Inflow,
            Self::Outflow => BoundaryKind::Outflow,
            Self::Ignore => return None,
        })
    }
}

/// The entry that a type in a mesh file stands for.
impl From<BoundaryKind> for BoundaryKeys {
    fn from(kind: BoundaryKind) -> Self {
        let kind = match kind {
            BoundaryKind::Wall => BoundaryType::Wall,
            BoundaryKind::Slip => BoundaryType::Slip,
            BoundaryKind::Symmetry => BoundaryType::Symmetry,
            BoundaryKind::Farfield => BoundaryType::Farfield,
            BoundaryKind::Inflow => BoundaryType::Inflow,
            BoundaryKind::Outflow => BoundaryType::Outflow,
        };
        Self {
            kind,
            ..Self::default()
        }
    }
}
