//! An algorithm's runs on one instance as a single observation.

use itertools::Itertools;

use crate::statistics::mean;

/// Scales a share of failed runs so that it outweighs any difference between real values.
const WEIGHT_OF_FAILURE: f64 = 1e300;

/// The mean of runs of which some may be infinitely bad. Fewer failures are better whatever the
/// other runs gave, since any finite stand-in for a failure would be better than some real run.
#[derive(Clone, Copy)]
pub(crate) struct Average {
    failed: usize,
    runs: usize,
    of_finished: f64,
}

impl Average {
    /// There is at least one run, and lower is better.
    pub(crate) fn of(runs: &[f64]) -> Self {
        let finished = || runs.iter().copied().filter(|value| value.is_finite());
        Self {
            failed: runs.len() - finished().count(),
            runs: runs.len(),
            of_finished: mean(finished()),
        }
    }

    /// Negative where this one is the better.
    pub(crate) fn minus(self, other: Self) -> f64 {
        // In whole numbers, so that equal differences of shares stay tied.
        let excess = (self.failed * other.runs) as f64 - (other.failed * self.runs) as f64;
        match excess == 0.0 {
            true => self.of_finished - other.of_finished,
            false => WEIGHT_OF_FAILURE * (excess / (self.runs * other.runs) as f64),
        }
    }

    /// One number, for tests that pool the instances.
    pub(crate) fn pooled(self) -> f64 {
        self.minus(Self::of(&[0.0]))
    }

    /// For each of these, how many of them are better.
    pub(crate) fn standings(all: &[Self]) -> Vec<f64> {
        let better = |own: &Self| all.iter().filter(|other| other.minus(*own) < 0.0).count() as f64;
        all.iter().map(better).collect_vec()
    }
}
