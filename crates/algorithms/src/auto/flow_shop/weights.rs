//! Tunes the weights of a beam's guide during the run, by an evolution strategy on narrow beams.
//!
//! The result of one beam is too noisy to compare two sets of weights. So each generation runs
//! several trials, and moves to the geometric mean of the weights of the best ones.

use paretolab_problems::Random;

use crate::context::budget::BudgetEnded;

/// Number of trial beams in a generation.
const TRIALS: usize = 12;
/// Number of best trials whose weights are averaged.
const PARENTS: usize = 3;
/// Largest random factor on the weights of a full beam, so that two beams give different orders.
const JITTER: f64 = 1.2;

/// The weights of a guide, which are all positive.
#[derive(Clone, Copy, Debug)]
pub(super) struct Weights<const COUNT: usize>(pub(super) [f64; COUNT]);

impl<const COUNT: usize> Weights<COUNT> {
    /// Multiplies each weight by a random factor between 1 / `spread` and `spread`.
    fn varied(self, spread: f64, random: &mut Random) -> Self {
        Self(self.0.map(|weight| weight * libm::pow(spread, random.unit() - random.unit())))
    }

    pub(super) fn jittered(self, random: &mut Random) -> Self {
        self.varied(JITTER, random)
    }

    /// Runs one generation. `cost` runs a beam with the given weights and returns its objective
    /// value.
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
