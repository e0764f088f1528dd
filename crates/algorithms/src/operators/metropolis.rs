//! The acceptance of a worse solution, for every search that has a temperature.
//!
//! The Metropolis rule accepts a cost increase Δ at temperature T with probability exp(−Δ / T).
//! That is the same as accepting any cost below the threshold `cost − T ln U`, with U uniform on
//! [0, 1). A search draws the threshold before it prices a move, so that a lower bound on the new
//! cost can reject the move early.

use paretolab_problems::Random;

/// Number of points at which [`quantiles`] tabulates a distribution.
pub(crate) const QUANTILES: usize = 256;

/// Draws the highest cost that a search at `temperature` accepts in place of `cost`.
#[inline]
pub(crate) fn threshold(cost: f64, temperature: f64, random: &mut Random) -> f64 {
    cost + temperature * exponential(random.unit())
}

/// [`threshold`] from a table, for searches in which a logarithm takes as long as pricing a move.
pub(crate) struct Thresholds([f64; QUANTILES]);

impl Thresholds {
    pub(crate) fn new() -> Self {
        Self(quantiles(exponential))
    }

    #[inline(always)]
    pub(crate) fn draw(&self, cost: f64, temperature: f64, random: &mut Random) -> f64 {
        cost + temperature * self.0[random.below(QUANTILES)]
    }
}

/// The heat-bath rule, for a choice among many candidates. It adds Gumbel noise to a cost, so that
/// each candidate has the lowest score with a probability proportional to exp(−cost / T).
#[inline]
pub(crate) fn heat_bath_score(cost: f64, temperature: f64, random: &mut Random) -> f64 {
    cost + temperature * libm::log(exponential(random.unit().max(f64::MIN_POSITIVE)))
}

/// Tabulates a function at the midpoints of equal parts of the interval from 0 to 1.
pub(crate) fn quantiles<T>(at: impl Fn(f64) -> T) -> [T; QUANTILES] {
    std::array::from_fn(|index| at((index as f64 + 0.5) / QUANTILES as f64))
}

/// Turns a uniform variate into an exponential one with mean 1.
#[inline]
fn exponential(uniform: f64) -> f64 {
    -libm::log(uniform)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn frequency(mut happens: impl FnMut(&mut Random) -> bool) -> f64 {
        let mut random = Random::new(1);
        (0..40_000).filter(|_| happens(&mut random)).count() as f64 / 40_000.0
    }

    #[test]
    fn a_worse_cost_is_accepted_with_its_boltzmann_probability() {
        let table = Thresholds::new();
        for increase in [0.0, 1.0, 4.0, 12.0] {
            let boltzmann = f64::exp(-increase / 4.0);
            let new = 100.0 + increase;
            let plain = frequency(|random| new < threshold(100.0, 4.0, random));
            let tabulated = frequency(|random| new < table.draw(100.0, 4.0, random));
            let heat_bath = frequency(|random| {
                heat_bath_score(new, 4.0, random) < heat_bath_score(100.0, 4.0, random)
            });
            assert!((plain - boltzmann).abs() < 0.01);
            assert!((tabulated - boltzmann).abs() < 0.01);
            assert!((heat_bath - boltzmann / (1.0 + boltzmann)).abs() < 0.01);
        }
    }
}
