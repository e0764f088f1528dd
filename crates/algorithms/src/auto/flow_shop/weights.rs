//! Learning a guide's weights on narrow beams, by an evolution strategy: single beams are too noisy
//! to compare, but the mean of the best of several drifts the right way.

use paretolab_problems::Random;

use crate::context::budget::BudgetEnded;

/// The beams of a generation, and how many of them shape the next.
const TRIALS: usize = 12;
const PARENTS: usize = 3;
/// The spread that keeps two beams from giving the same order.
const JITTER: f64 = 1.2;

/// Positive factors.
#[derive(Clone, Copy, Debug)]
pub(super) struct Weights<const COUNT: usize>(pub(super) [f64; COUNT]);

impl<const COUNT: usize> Weights<COUNT> {
    /// Each times a factor of up to `spread` either way.
    fn varied(self, spread: f64, random: &mut Random) -> Self {
        Self(self.0.map(|weight| weight * libm::pow(spread, random.unit() - random.unit())))
    }

    pub(super) fn jittered(self, random: &mut Random) -> Self {
        self.varied(JITTER, random)
    }

    /// `cost` runs a beam.
    pub(super) fn next_generation(
        mut self,
        spread: f64,
        mut random: Random,
        mut cost: impl FnMut(Self) -> Result<i64, BudgetEnded>,
    ) -> Result<Self, BudgetEnded> {
        let mut trials = Vec::new();
        for _ in 0..TRIALS {
            let weights = self.varied(spread, &mut random);
            trials.push((cost(weights)?, weights));
        }
        trials.sort_by_key(|trial| trial.0);
        let best = &trials[..PARENTS];
        for (index, weight) in self.0.iter_mut().enumerate() {
            let logarithms = best.iter().map(|trial| libm::log(trial.1.0[index]));
            *weight = libm::exp(logarithms.sum::<f64>() / best.len() as f64);
        }
        Ok(self)
    }
}
