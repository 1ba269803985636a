//! The `[turbulence]` table: its keys, their checks, and the free stream that they stand for.

use edgewind_physics::FluxScheme;
use edgewind_physics::turbulence::{
    ModelName, SaVariant, Turbulence, critical_n, intensity_of_critical_n,
};
use edgewind_solver::Trip;
use serde::{Deserialize, Serialize};

use super::keys::{Flow, FlowEquations};
use super::load::Case;
use crate::error::Result;

/// The free stream of TMR's cases, in the units of the keys. A laminar layer hardly feels the smaller nu-tilde.
const FREE_NU_TILDE: f64 = 3.0;
const LAMINAR_NU_TILDE: f64 = 2.0;
const FREE_K: f64 = 9e-9;
const FREE_OMEGA: f64 = 1e-6;
/// That of a model with sustaining terms, in units of the stream's speed and the reference length.
const AMBIENT_K: f64 = 1e-6;
const AMBIENT_OMEGA: f64 = 5.0;
/// That of a quiet wind tunnel.
const CRITICAL_N: f64 = 9.0;
/// Turbulence of a given intensity has this omega, in the same units, and so loses 4% of its intensity over a
/// reference length. It decays faster if its eddy viscosity would exceed this multiple of the molecular one.
const SLOW_OMEGA: f64 = 1.0;
const MOST_VISCOSITY_RATIO: f64 = 10.0;

#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(deny_unknown_fields, default)]
pub struct TurbulenceKeys {
    pub model: ModelName,
    pub advection_order: u8,
    pub nu_tilde_ratio: Option<f64>,
    /// Over the square of the speed of sound.
    pub k: Option<f64>,
    /// Times the kinematic viscosity, over the same.
    pub omega: Option<f64>,
    /// Of the turbulence that reaches the body, as a fraction.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub intensity: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub critical_n: Option<f64>,
    /// That turbulence's eddy viscosity over the molecular one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub viscosity_ratio: Option<f64>,
    pub transition: Vec<Trip>,
}

impl Default for TurbulenceKeys {
    fn default() -> Self {
        Self {
            model: ModelName::Sa(SaVariant::NEG),
            advection_order: 2,
            nu_tilde_ratio: None,
            k: None,
            omega: None,
            intensity: None,
            critical_n: None,
            viscosity_ratio: None,
            transition: Vec::new(),
        }
    }
}

impl TurbulenceKeys {
    fn nu_tilde_ratio(&self) -> f64 {
        self.nu_tilde_ratio.unwrap_or(match self.model {
            ModelName::SaEn => LAMINAR_NU_TILDE,
            _ => FREE_NU_TILDE,
        })
    }

    /// Whether an intensity or a critical N describes the free stream, and not k and omega.
    fn has_onset(&self) -> bool {
        self.model == ModelName::SaEn || self.model == ModelName::SstLm && self.k.is_none()
    }

    /// Fills in the defaults that do not follow the flow's conditions.
    pub(super) fn complete(&mut self) {
        self.nu_tilde_ratio = Some(self.nu_tilde_ratio());
        if self.has_onset() && self.intensity.is_none() {
            self.critical_n.get_or_insert(CRITICAL_N);
        }
        if !self.model.is_sustained() && !self.model.predicts_transition() {
            self.k.get_or_insert(FREE_K);
            self.omega.get_or_insert(FREE_OMEGA);
        }
    }

    pub(super) fn free_stream(&self, flow: &Flow, is_time_accurate: bool) -> Turbulence {
        let (square_mach, reynolds) = (flow.mach * flow.mach, flow.reynolds.unwrap_or(1.0));
        let critical_n = (self.intensity.map(critical_n).or(self.critical_n)).unwrap_or(CRITICAL_N);
        let (k, omega) = if self.has_onset() {
            let intensity = self
                .intensity
                .unwrap_or(intensity_of_critical_n(critical_n));
            let k = 1.5 * intensity * intensity * square_mach;
            let slow = (k * reynolds / (SLOW_OMEGA * square_mach)).min(MOST_VISCOSITY_RATIO);
            (k, k / self.viscosity_ratio.unwrap_or(slow))
        } else {
            (
                self.k.unwrap_or(AMBIENT_K * square_mach),
                self.omega.unwrap_or(AMBIENT_OMEGA * square_mach / reynolds),
            )
        };
        Turbulence {
            name: self.model,
            nu_tilde_ratio: self.nu_tilde_ratio(),
            k,
            omega,
            is_held_upstream: self.has_onset(),
            critical_n,
            is_time_accurate,
        }
    }
}

impl Case {
    pub(super) fn validate_turbulence(&self) -> Result<()> {
        let case = &self.keys;
        self.within(&["turbulence", "k"], case.turbulence.k, 1e-20..=1.0)?;
        self.within(&["turbulence", "omega"], case.turbulence.omega, 1e-12..=1.0)?;
        for (index, trip) in case.turbulence.transition.iter().enumerate() {
            let key = ["turbulence", "transition", &index.to_string()];
            let is_line = |line: &Vec<[f64; 2]>| {
                line.len() > 1
                    && line.as_flattened().iter().all(|x| x.is_finite())
                    && line.windows(2).all(|leg| leg[0][0] < leg[1][0])
            };
            self.require(
                trip.x.is_some() != trip.line.is_some(),
                &key,
                "give either `x` or `line`",
            )?;
            self.require(
                trip.x.is_none_or(f64::is_finite),
                &key,
                "`x` must be finite",
            )?;
            self.require(
                trip.line.as_ref().is_none_or(is_line),
                &key,
                "`line` must be two or more pairs [span, x], in rising order of span",
            )?;
        }
        let order = case.turbulence.advection_order;
        self.require(
            matches!(order, 1 | 2),
            &["turbulence", "advection_order"],
            "must be 1 or 2",
        )?;
        self.within(
            &["turbulence", "nu_tilde_ratio"],
            case.turbulence.nu_tilde_ratio,
            1e-6..=1e6,
        )?;
        self.validate_onset()?;
        self.validate_use_of_model()
    }

    fn validate_onset(&self) -> Result<()> {
        let keys = &self.keys.turbulence;
        let ranges = [
            ("intensity", keys.intensity, 1e-5..=0.2),
            ("critical_n", keys.critical_n, 0.5..=20.0),
            ("viscosity_ratio", keys.viscosity_ratio, 1e-6..=1e4),
        ];
        for (name, value, range) in ranges {
            let key = ["turbulence", name];
            self.require(
                value.is_none() || keys.model.predicts_transition(),
                &key,
                "only a model of transition uses this, and any other is turbulent from the leading edge. \
                 Set model = \"sa-en\" or \"sst-2003-lm2009\"",
            )?;
            self.require(
                value.is_none() || keys.has_onset(),
                &key,
                "give either this or `k` and `omega`",
            )?;
            let is_percentage =
                name == "intensity" && value.is_some_and(|value| value > *range.end());
            self.require(
                !is_percentage,
                &key,
                "is a fraction of at most 0.2, so 1% is 0.01",
            )?;
            self.within(&key, value, range)?;
        }
        self.require(
            keys.intensity.is_none() || keys.critical_n.is_none(),
            &["turbulence", "critical_n"],
            "give either this or `intensity`, since each follows from the other",
        )?;
        self.require(
            keys.model != ModelName::SstLm || keys.k.is_some() == keys.omega.is_some(),
            &["turbulence", if keys.k.is_some() { "k" } else { "omega" }],
            "transition depends on both `k` and `omega`. Give both, or `intensity`",
        )
    }

    fn validate_use_of_model(&self) -> Result<()> {
        let (case, model) = (&self.keys, self.keys.turbulence.model);
        let is_rans = case.flow.equations == FlowEquations::Rans;
        self.require(
            !is_rans || !model.resolves_eddies() || case.scheme.flux == FluxScheme::Matrix,
            &["scheme", "flux"],
            "DDES needs the flux \"matrix\", whose dissipation fades where eddies are resolved",
        )?;
        for (name, keys) in case
            .boundaries
            .iter()
            .filter(|(_, keys)| keys.function == Some(true))
        {
            let key = ["boundaries", name, "function"];
            self.require(
                case.flow.equations == FlowEquations::Euler || is_rans && model.has_wall_function(),
                &key,
                "a wall function needs fully turbulent flow, with an SA or an SST model. Remove it, and \
                 resolve the wall with a y+ of about 1",
            )?;
            self.require(
                keys.temperature.is_none(),
                &key,
                "a wall function is adiabatic. Remove it, or `temperature`",
            )?;
        }
        Ok(())
    }
}
