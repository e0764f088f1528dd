use std::fmt;
use std::str::FromStr;

use crate::Error;

/// A measure of a run's points A against the reference front R.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Indicator {
    /// 100 × the share of R's points that are in A.
    Cardinality,
    /// The mean over R of the distance to the nearest point of A. Also called IGD.
    D1,
    /// The largest of those distances.
    Dmax,
    /// The volume that A dominates.
    Hv,
    /// The volume of R less that of A.
    HvGap,
    /// The least factor by which A must shrink to cover R.
    Epsilon,
    /// The least amount by which A must shift to cover R.
    EpsilonAdd,
    /// As [`D1`](Self::D1), counting only the objectives in which A's point is worse.
    IgdPlus,
    /// The mean over A of the distance to the nearest point of R.
    Gd,
    /// With one objective: percent above the best known value, else above the best found.
    Gap,
    /// The mean, over all weights, of A's least weighted Chebyshev distance to the ideal point.
    R2,
    /// The generalised spread: how unevenly A's nearest neighbours are spaced, and how far A is
    /// from R's extremes. For two objectives, most papers mean [`Delta`](Self::Delta).
    Spread,
    /// Deb's Δ for two objectives: the same over A's consecutive points.
    Delta,
    /// Schott's spacing: the deviation of each point's Manhattan distance to its nearest in A.
    Spacing,
}

impl Indicator {
    /// Every indicator.
    pub const ALL: &[Self] = &[
        Self::Cardinality,
        Self::D1,
        Self::Dmax,
        Self::Hv,
        Self::HvGap,
        Self::Epsilon,
        Self::EpsilonAdd,
        Self::IgdPlus,
        Self::Gd,
        Self::Gap,
        Self::R2,
        Self::Spread,
        Self::Delta,
        Self::Spacing,
    ];

    /// Those that are reported when none is named.
    pub fn defaults(objectives: usize) -> &'static [Self] {
        match objectives {
            1 => &[Self::Gap],
            _ => &[Self::Cardinality, Self::D1, Self::Dmax, Self::HvGap, Self::Epsilon],
        }
    }

    /// The name in files and on the command line.
    pub fn name(self) -> &'static str {
        self.words().0
    }

    /// What it measures, in a few words.
    pub fn description(self) -> &'static str {
        self.words().1
    }

    fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::Cardinality => ("cardinality", "percent of the reference front that was found"),
            Self::D1 => ("d1", "mean distance from the reference front to the run"),
            Self::Dmax => ("dmax", "largest distance from the reference front to the run"),
            Self::Hv => ("hv", "volume that the run dominates"),
            Self::HvGap => ("hv-gap", "volume by which the run falls short of the reference front"),
            Self::Epsilon => ("epsilon", "factor by which the run is behind the reference front"),
            Self::EpsilonAdd => {
                ("epsilon-add", "amount by which the run is behind the reference front")
            }
            Self::IgdPlus => ("igd-plus", "IGD over the objectives in which the run is worse"),
            Self::Gd => ("gd", "mean distance from the run to the reference front"),
            Self::Gap => ("gap", "percent above the best known value, else the best found"),
            Self::R2 => ("r2", "mean weighted distance from the ideal point to the run"),
            Self::Spread => (
                "spread",
                "generalised spread, by nearest neighbours (Deb's for two objectives is delta)",
            ),
            Self::Delta => ("delta", "Deb's spread of two objectives, by consecutive points"),
            Self::Spacing => {
                ("spacing", "deviation of the distances between the run's nearest points")
            }
        }
    }

    /// Whether a higher value is the better one.
    pub fn higher_is_better(self) -> bool {
        matches!(self, Self::Cardinality | Self::Hv)
    }

    /// Refuses a number of objectives for which it is not defined.
    pub fn check(self, objectives: usize) -> Result<(), Error> {
        if self == Self::Gap && objectives != 1 {
            let cause = format!("`gap` takes one objective, and there are {objectives}");
            return Err(Error::new(cause, "use `hv-gap`, or name one objective"));
        }
        if self == Self::Delta && objectives > 2 {
            let cause = format!("`delta` takes two objectives, and there are {objectives}");
            return Err(Error::new(cause, "use `spread`, which is its generalised form"));
        }
        if matches!(self, Self::Spread | Self::Delta | Self::Spacing) && objectives < 2 {
            let more = if self == Self::Delta { "" } else { " or more" };
            let cause = format!("`{self}` takes two objectives{more}, and there is one");
            return Err(Error::new(cause, "leave it out of --indicators"));
        }
        Ok(())
    }
}

impl fmt::Display for Indicator {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.name())
    }
}

impl FromStr for Indicator {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let lower_case = name.trim().to_ascii_lowercase();
        let wanted = match lower_case.as_str() {
            "igd" => "d1",
            "igd+" => "igd-plus",
            other => other,
        };
        Self::ALL.iter().copied().find(|indicator| indicator.name() == wanted).ok_or_else(|| {
            let names: Vec<&str> = Self::ALL.iter().map(|indicator| indicator.name()).collect();
            Error::new(
                format!("there is no indicator `{name}`"),
                format!("use one of {}", names.join(", ")),
            )
        })
    }
}
