//! The turbulence models, by the names that NASA's Turbulence Modeling Resource gives them.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    SaNeg,
    Sa,
    SaNoft2,
    Sstm,
    Sst2003m,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[serde(try_from = "String", into = "String")]
pub struct TurbulenceModel {
    pub form: Form,
    /// The rotation and curvature correction.
    pub rc: bool,
    /// The quadratic constitutive relation of 2000.
    pub qcr: bool,
}

impl TurbulenceModel {
    pub const fn plain(form: Form) -> Self {
        Self {
            form,
            rc: false,
            qcr: false,
        }
    }

    pub fn is_sst(self) -> bool {
        matches!(self.form, Form::Sstm | Form::Sst2003m)
    }

    fn all() -> impl Iterator<Item = Self> {
        let corrections = [(false, false), (true, false), (false, true), (true, true)];
        let corrected = move |form| corrections.map(|(rc, qcr)| Self { form, rc, qcr });
        let sa = [Form::SaNeg, Form::Sa, Form::SaNoft2].into_iter();
        (sa.flat_map(corrected)).chain([Form::Sstm, Form::Sst2003m].map(Self::plain))
    }
}

impl From<TurbulenceModel> for String {
    fn from(model: TurbulenceModel) -> String {
        let form = match model.form {
            Form::SaNeg => "sa-neg",
            Form::Sa => "sa",
            Form::SaNoft2 => "sa-noft2",
            Form::Sstm => "sstm",
            Form::Sst2003m => "sst-2003m",
        };
        let suffix = |is_on, name| if is_on { name } else { "" };
        [form, suffix(model.rc, "-rc"), suffix(model.qcr, "-qcr2000")].concat()
    }
}

impl TryFrom<String> for TurbulenceModel {
    type Error = String;

    /// Fails in the words that serde has for any other choice.
    fn try_from(name: String) -> Result<Self, String> {
        let found = Self::all().find(|&model| String::from(model) == name);
        found.ok_or_else(|| {
            let names = Self::all()
                .map(String::from)
                .collect::<Vec<_>>()
                .join("`, `");
            format!("unknown variant `{name}`, expected one of `{names}`")
        })
    }
}
