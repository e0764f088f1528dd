//! Scoring as pymoo or PlatEMO does: which settings go with that, and how to say it.

use paretolab_formats::{Error, Outline};
use paretolab_indicators::{Bounds, Convention, Indicator};

use super::{Scores, Scoring, refusal, some_of};

/// What papers that use those tools report.
pub(super) const USUAL_INDICATORS: &[Indicator] = &[Indicator::D1, Indicator::Hv];

impl Scoring {
    /// The convention in force: this one's, or else that of the results.
    pub(crate) fn convention_for(&self, outline: &Outline) -> Result<Convention, Error> {
        let own = outline.convention.as_deref().map(str::parse).transpose().map_err(refusal)?;
        let convention = self.convention.or(own).unwrap_or_default();
        let flag = match convention {
            Convention::Paretolab => return Ok(convention),
            _ if self.bounds != Bounds::default() => "--bounds",
            Convention::Platemo if self.reference_point.is_some() => "--ref-point",
            Convention::Platemo if self.raw => "--raw",
            _ => return Ok(convention),
        };
        let cause = format!("the convention `{convention}` sets the scale, and so does {flag}");
        Err(Error::new(cause, "leave out one of the two"))
    }
}

impl Scores {
    /// How another tool's convention treats the values.
    pub(super) fn foreign_normalisation(&self) -> Option<&'static str> {
        match self.convention {
            Convention::Pymoo => Some("none, as in pymoo: raw values, with dominated points kept"),
            Convention::Platemo => Some(
                "as in PlatEMO: none for distances; for the hypervolume, each objective from 0 (or the run's best value, if lower) to 1.1 times the way to the reference front's worst value",
            ),
            _ => None,
        }
    }

    pub(super) fn lack_of_true_fronts(&self) -> Option<String> {
        let pooled = self.measured().filter(|instance| !instance.has_given_reference);
        let names: Vec<&String> = pooled.map(|instance| &instance.name).collect();
        (self.convention != Convention::Paretolab && !names.is_empty()).then(|| format!(
            "No true front is given for {}, so the best points of all runs stand in for it, and the values cannot be set beside published ones.",
            some_of(names)
        ))
    }
}
