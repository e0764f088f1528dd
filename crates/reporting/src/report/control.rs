//! The algorithm that the others are marked against, and the test that marks them.

use std::str::FromStr;

use itertools::Itertools;
use paretolab_formats::Error;

use crate::Scoring;

/// The test that marks each algorithm as better or worse than the control on an instance.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Marks {
    /// `rank-sum`: Mann–Whitney against the control, with Holm's correction over the others.
    #[default]
    RankSum,
    /// `dunn`: Dunn's test on the ranks of all algorithms, with Holm's correction over all pairs.
    Dunn,
}

impl FromStr for Marks {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match text {
            "rank-sum" => Ok(Self::RankSum),
            "dunn" => Ok(Self::Dunn),
            _ => Err(Error::new(format!("there are no marks `{text}`"), "use rank-sum or dunn")),
        }
    }
}

impl Scoring {
    /// Refuses a control that is none of these algorithms.
    #[doc(hidden)]
    pub fn check_control(&self, algorithms: &[String]) -> Result<(), Error> {
        match &self.control {
            Some(control) if !algorithms.contains(control) => Err(Error::new(
                format!("the control `{control}` is not among the algorithms"),
                format!("use one of {}", algorithms.iter().unique().join(", ")),
            )),
            _ => Ok(()),
        }
    }
}
