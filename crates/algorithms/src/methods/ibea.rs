use itertools::Itertools;
use paretolab_problems::Problem;

use crate::context::budget::BudgetEnded;
use crate::operators::breeding;
use crate::operators::directions::extremes;
use crate::operators::elitist::{self, Deadline, Survival};
use crate::{About, Algorithm, Parameter, Search, Settings};

/// The hypervolume's reference point on objectives scaled to 0…1, as published.
const CORNER: f64 = 2.0;

/// `ibea`: Zitzler and Künzli's adaptive indicator-based algorithm.
pub struct Ibea;

impl Algorithm for Ibea {
    const ABOUT: About = About::new(
        "ibea",
        "genetic algorithm that selects by an indicator between each two individuals",
        &[
            breeding::population(100),
            Parameter::choice(
                "indicator",
                "hv",
                &["hv", "epsilon-add"],
                "how two individuals are compared",
            ),
            Parameter::real("kappa", 0.05, 0.005, 10.0, "the less, the more a dominator counts"),
            breeding::crossover("mixed"),
            breeding::crossover_rate(0.5),
            breeding::MUTATION,
            breeding::mutation_rate(1.0),
            breeding::GENERATIONS,
        ],
    )
    .with_population();

    fn run<P: Problem>(settings: &Settings, search: &mut Search<P>) {
        let kappa = settings.real("kappa");
        match settings.choice("indicator") {
            "hv" => elitist::evolve(
                settings,
                search,
                Fitness { indicator: volume_lost, kappa, losses: Vec::new() },
            ),
            _ => elitist::evolve(
                settings,
                search,
                Fitness { indicator: epsilon, kappa, losses: Vec::new() },
            ),
        }
    }
}

/// By how much `a` must improve in all objectives to be as good as `b`.
#[inline]
fn epsilon(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a - b).fold(f64::MIN, f64::max)
}

/// The volume that `b` dominates and `a` does not; if `a` dominates `b`, less the converse.
#[inline]
fn volume_lost(a: &[f64], b: &[f64]) -> f64 {
    let [mut of_a, mut of_b, mut of_both] = [1.0; 3];
    for (a, b) in a.iter().zip(b) {
        of_a *= CORNER - a;
        of_b *= CORNER - b;
        of_both *= CORNER - if a > b { a } else { b };
    }
    of_b - if of_both == of_b { of_a } else { of_both }
}

/// To ten digits between −200 and 200. It has no branch, and is the same on every machine.
#[inline(always)]
fn exp(x: f64) -> f64 {
    // Adding this leaves the nearest whole number in the low bits.
    const ROUNDER: f64 = (3u64 << 51) as f64;
    let shifted = x * std::f64::consts::LOG2_E + ROUNDER;
    let rest = x - (shifted - ROUNDER) * std::f64::consts::LN_2;
    let terms = [40320.0, 5040.0, 720.0, 120.0, 24.0, 6.0, 2.0, 1.0, 1.0];
    let series = terms.iter().fold(1.0 / 362_880.0, |sum, factorial| sum * rest + 1.0 / factorial);
    f64::from_bits(series.to_bits().wrapping_add(shifted.to_bits() << 52))
}

struct Fitness<I> {
    indicator: I,
    kappa: f64,
    /// By survivor: its fitness, negated.
    losses: Vec<f64>,
}

impl<I: Fn(&[f64], &[f64]) -> f64> Survival for Fitness<I> {
    fn select(
        &mut self,
        pool: &[i64],
        objectives: usize,
        size: usize,
        deadline: Deadline,
    ) -> Result<Vec<usize>, BudgetEnded> {
        let bounds = extremes(pool.chunks_exact(objectives), objectives);
        let scale = |(value, [least, most]): (&i64, &[i64; 2])| {
            (value - least) as f64 / (most - least).max(1) as f64
        };
        let scaled = pool.iter().zip(bounds.iter().cycle()).map(scale).collect_vec();
        let rows = scaled.chunks_exact(objectives).collect_vec();
        let mut largest = f64::MIN_POSITIVE.sqrt();
        for a in &rows {
            deadline(pool.len())?;
            largest = rows.iter().map(|b| (self.indicator)(a, b).abs()).fold(largest, f64::max);
        }
        let steepness = -1.0 / (largest * self.kappa);
        // The losses that one individual causes, in a loop that the compiler turns into vector code.
        let mut caused = vec![0.0; rows.len()];
        let mut totals = vec![0.0; rows.len()];
        let mut count = |cause: usize, sign: f64, totals: &mut [f64]| {
            caused
                .iter_mut()
                .zip(&rows)
                .for_each(|(value, own)| *value = (self.indicator)(rows[cause], own));
            let own = totals[cause];
            totals
                .iter_mut()
                .zip(&caused)
                .for_each(|(total, value)| *total += sign * exp(steepness * value));
            totals[cause] = own;
        };
        for cause in 0..rows.len() {
            deadline(pool.len())?;
            count(cause, 1.0, &mut totals);
        }
        for _ in size..rows.len() {
            deadline(pool.len())?;
            let worst = totals.iter().position_max_by(|a, b| a.total_cmp(b)).unwrap_or(0);
            count(worst, -1.0, &mut totals);
            totals[worst] = f64::NEG_INFINITY;
        }
        let alive = totals.into_iter().enumerate().filter(|own| own.1.is_finite());
        let (survivors, losses) = alive.unzip();
        self.losses = losses;
        Ok(survivors)
    }

    fn is_better(&self, (a, _): (usize, &[i64]), (b, _): (usize, &[i64])) -> bool {
        self.losses[a] < self.losses[b]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_indicators_are_as_published() {
        // Up to (2, 2), (0, 1) covers 2 and (0.5, 0.5) covers 2.25, of which they share 1.5. (1, 1) covers 1.
        assert_eq!(
            [volume_lost(&[0.0, 1.0], &[0.5, 0.5]), volume_lost(&[0.5, 0.5], &[1.0, 1.0])],
            [0.75, -1.25]
        );
        assert_eq!(
            [epsilon(&[0.0, 1.0], &[0.5, 0.5]), epsilon(&[0.5, 0.25], &[1.0, 1.0])],
            [0.5, -0.5]
        );
    }

    #[test]
    fn the_quick_exponential_is_the_plain_one() {
        for x in (-2000..=2000).map(|tenth| f64::from(tenth) / 10.0) {
            assert!((exp(x) / libm::exp(x) - 1.0).abs() < 1e-10, "{x}");
        }
    }

    #[test]
    fn the_dominated_go_first_and_then_one_of_two_twins() {
        let pool = [0, 10, 6, 6, 5, 5, 10, 0, 5, 5];
        let mut fitness = Fitness { indicator: epsilon, kappa: 0.05, losses: Vec::new() };
        let survivors = fitness.select(&pool, 2, 3, &mut |_| Ok(())).unwrap();
        assert_eq!(
            survivors.iter().map(|index| pool[2 * index]).sorted().collect_vec(),
            [0, 5, 10]
        );
    }
}
