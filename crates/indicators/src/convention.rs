//! Scoring as another tool does, so that values can stand beside its own.

use std::fmt;
use std::str::FromStr;

use paretolab_archive::Points;

use crate::{Error, Indicator};

/// How far PlatEMO stretches each objective's range, so that a front's ends have a volume.
const PLATEMO_MARGIN: f64 = 1.1;

/// Whose scale and reference point the indicators have.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Convention {
    /// `paretolab`: normalised to 1…101 unless raw, without dominated points.
    #[default]
    Paretolab,
    /// `pymoo`: raw values, and every point of the run and of the reference front. The
    /// hypervolume's reference point is the reference front's worst value in each objective.
    Pymoo,
    /// `platemo`: raw distances from every point of the reference front to the run's non-dominated
    /// ones. The hypervolume is a share of the box from 0, or from the run's best value if that
    /// is lower, to a tenth past the reference front's worst.
    Platemo,
}

impl Convention {
    const ALL: [Self; 3] = [Self::Paretolab, Self::Pymoo, Self::Platemo];

    /// The name in files and on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Paretolab => "paretolab",
            Self::Pymoo => "pymoo",
            Self::Platemo => "platemo",
        }
    }

    /// Refuses an indicator whose value would not be that tool's.
    pub fn check(self, indicator: Indicator) -> Result<(), Error> {
        use Indicator::{D1, Gd, Hv, IgdPlus};
        let (known, names): (&[Indicator], _) = match self {
            Self::Paretolab => return Ok(()),
            Self::Pymoo => (&[D1, IgdPlus, Gd, Hv], "igd, igd-plus, gd or hv"),
            Self::Platemo => (&[D1, IgdPlus, Hv], "igd, igd-plus or hv"),
        };
        if known.contains(&indicator) {
            return Ok(());
        }
        let cause = format!("the convention `{self}` does not cover `{indicator}`");
        Err(Error::new(cause, format!("use {names}, or leave out the convention")))
    }
}

/// A run's points in PlatEMO's unit box. `worst` is the reference front's worst in each objective.
pub(crate) fn in_platemo_box(points: &Points, worst: &[f64]) -> Points {
    let origin = |axis: usize| points.iter().map(|point| point[axis]).fold(0.0, f64::min);
    let origins: Vec<f64> = (0..worst.len()).map(origin).collect();
    points.map(|axis, value| match PLATEMO_MARGIN * (worst[axis] - origins[axis]) {
        side if side > 0.0 => (value - origins[axis]) / side,
        // A box with no extent holds no point.
        _ => 1.0,
    })
}

impl fmt::Display for Convention {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.name())
    }
}

impl FromStr for Convention {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let is_named = |own: &Self| own.name().eq_ignore_ascii_case(name.trim());
        Self::ALL.into_iter().find(is_named).ok_or_else(|| {
            Error::new(
                format!("there is no convention `{name}`"),
                "use pymoo, platemo or paretolab",
            )
        })
    }
}
