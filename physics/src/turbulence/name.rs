//! The turbulence models, by the names that NASA's Turbulence Modeling Resource gives them.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[serde(try_from = "String", into = "String")]
pub enum ModelName {
    Sa(SaVariant),
    Sst(SstVariant),
    /// SA with transition by the e^N criterion.
    SaEn,
    /// SST with Langtry and Menter's transition.
    SstLm,
    KKl,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SaVariant {
    /// Whether nu-tilde has an equation of its own below zero.
    pub neg: bool,
    /// Whether it has the laminar suppression term `f_t2`.
    pub ft2: bool,
    /// The rotation and curvature correction.
    pub rc: bool,
    /// The quadratic constitutive relation of 2000.
    pub qcr: bool,
    /// Delayed detached-eddy simulation.
    pub ddes: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SstVariant {
    /// Whether it is the version of 2003, and not that of 1994.
    pub is_2003: bool,
    /// Whether sustaining terms keep the free stream from decaying.
    pub is_sustained: bool,
}

impl SaVariant {
    pub const NEG: Self = Self {
        neg: true,
        ft2: true,
        rc: false,
        qcr: false,
        ddes: false,
    };
}

impl ModelName {
    fn all() -> impl Iterator<Item = Self> {
        let corrections = [
            (false, false, false),
            (true, false, false),
            (false, true, false),
            (true, true, false),
            (false, false, true),
        ];
        let corrected = move |(neg, ft2)| {
            corrections.map(|(rc, qcr, ddes)| {
                Self::Sa(SaVariant {
                    neg,
                    ft2,
                    rc,
                    qcr,
                    ddes,
                })
            })
        };
        let sa = [(true, true), (false, true), (false, false)]
            .into_iter()
            .flat_map(corrected);
        let sst = |is_sustained| {
            [false, true].map(|is_2003| {
                Self::Sst(SstVariant {
                    is_2003,
                    is_sustained,
                })
            })
        };
        let others = [Self::SaEn, Self::SstLm, Self::KKl];
        sa.chain(sst(false)).chain(sst(true)).chain(others)
    }

    pub fn predicts_transition(self) -> bool {
        matches!(self, Self::SaEn | Self::SstLm)
    }

    pub fn resolves_eddies(self) -> bool {
        matches!(self, Self::Sa(SaVariant { ddes: true, .. }))
    }

    pub fn has_wall_function(self) -> bool {
        matches!(self, Self::Sa(_) | Self::Sst(_))
    }

    pub fn has_curvature_correction(self) -> bool {
        matches!(self, Self::Sa(SaVariant { rc: true, .. }))
    }

    pub fn is_sustained(self) -> bool {
        matches!(
            self,
            Self::Sst(SstVariant {
                is_sustained: true,
                ..
            })
        )
    }

    /// The model for agglomerates, on which second derivatives are mostly noise.
    pub fn without_curvature_correction(self) -> Self {
        match self {
            Self::Sa(variant) => Self::Sa(SaVariant {
                rc: false,
                ..variant
            }),
            _ => self,
        }
    }
}

impl From<ModelName> for String {
    fn from(model: ModelName) -> String {
        let part = |is_on, name| if is_on { name } else { "" };
        match model {
            ModelName::Sa(SaVariant {
                neg,
                ft2,
                rc,
                qcr,
                ddes,
            }) => [
                "sa",
                part(neg, "-neg"),
                part(!ft2, "-noft2"),
                part(rc, "-rc"),
                part(qcr, "-qcr2000"),
                part(ddes, "-ddes"),
            ]
            .concat(),
            ModelName::Sst(SstVariant {
                is_2003,
                is_sustained,
            }) => [
                "sst",
                part(is_2003, "-2003"),
                part(is_sustained, "-sust-"),
                "m",
            ]
            .concat(),
            ModelName::SaEn => "sa-en".into(),
            ModelName::SstLm => "sst-2003-lm2009".into(),
            ModelName::KKl => "k-kl-meah2015".into(),
        }
    }
}

impl TryFrom<String> for ModelName {
    type Error = String;

    /// Fails in the words that serde has for any other choice.
    fn try_from(name: String) -> Result<Self, String> {
        let found = Self::all().find(|&model| String::from(model) == name);
        found.ok_or_else(|| {
            let names = Self::all()
                .map(String::from)
                .collect::<Vec<_>>()
                .join("`, `");
            if name.contains("aft") {
                return format!("`{name}` is not offered. The model with amplification factor transport is `sa-en`");
            }
            format!("unknown variant `{name}`, expected one of `{names}`")
        })
    }
}
