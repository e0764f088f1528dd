//! What a column of scores holds.

use std::fmt;

use paretolab_formats::OwnScore;
use paretolab_formats::output::file_name;
use paretolab_indicators::Indicator;

/// A built-in indicator, or a score that only the user can compute.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Measure {
    BuiltIn(Indicator),
    Own(OwnScore),
}

impl Measure {
    pub(crate) fn built_in(&self) -> Option<Indicator> {
        match self {
            Self::BuiltIn(indicator) => Some(*indicator),
            Self::Own(_) => None,
        }
    }

    pub(crate) fn name(&self) -> &str {
        match self {
            Self::BuiltIn(indicator) => indicator.name(),
            Self::Own(score) => &score.name,
        }
    }

    /// As papers name it. `d1` is IGD in its usual form, the plain mean of the distances.
    pub(crate) fn printed(&self) -> &str {
        match self.built_in() {
            Some(Indicator::Cardinality) => "Cardinality",
            Some(Indicator::D1) => "IGD",
            Some(Indicator::Dmax) => "Dmax",
            Some(Indicator::Hv) => "HV",
            Some(Indicator::HvGap) => "HV gap",
            Some(Indicator::Epsilon) => "Epsilon",
            Some(Indicator::EpsilonAdd) => "Additive epsilon",
            Some(Indicator::IgdPlus) => "IGD+",
            Some(Indicator::Gd) => "GD",
            Some(Indicator::Gap) => "Gap",
            Some(Indicator::R2) => "R2",
            Some(Indicator::Spread) => "Generalised spread",
            Some(Indicator::Delta) => "Spread Δ",
            Some(Indicator::Spacing) => "Spacing",
            _ => self.name(),
        }
    }

    /// The stem of one of its tables or plots, which is safe whatever the user called it.
    pub(crate) fn file(&self, kind: &str) -> String {
        format!("{kind}-{}", file_name(self.name()))
    }

    pub(crate) fn description(&self) -> &'static str {
        self.built_in().map_or("your own score, as given", Indicator::description)
    }

    pub(crate) fn higher_is_better(&self) -> bool {
        match self {
            Self::BuiltIn(indicator) => indicator.higher_is_better(),
            Self::Own(score) => score.higher_is_better,
        }
    }

    /// "higher" or "lower".
    pub(crate) fn better(&self) -> &'static str {
        if self.higher_is_better() { "higher" } else { "lower" }
    }

    /// A run with no points has no volume and finds nothing, but its distances are undefined.
    fn is_zero_without_points(&self) -> bool {
        matches!(self.built_in(), Some(Indicator::Hv | Indicator::Cardinality))
    }

    /// A run's value in tables and plots, where NaN stands for a run that has none.
    pub(crate) fn shown(&self, value: f64) -> Option<f64> {
        if value.is_nan() { self.is_zero_without_points().then_some(0.0) } else { Some(value) }
    }

    /// Makes lower better, and undoes that.
    pub(crate) fn turned(&self, value: f64) -> f64 {
        if self.higher_is_better() { 0.0 - value } else { value }
    }
}

impl fmt::Display for Measure {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.name())
    }
}
