//! Rank tests, all two-sided. Where a choice is open they follow SciPy and scikit-posthocs.

mod independent;
mod paired;
mod race;
#[cfg(test)]
mod tests;

use statrs::distribution::{ChiSquared, ContinuousCDF};

pub(crate) use self::independent::{KruskalWallis, least_rank_sum_p, mann_whitney};
pub(crate) use self::paired::{Friedman, least_signed_rank_p, share_above_zero, wilcoxon};
pub use self::race::race_standings;
use crate::sorting::{ascending, order_by};

pub(crate) const ALPHA: f64 = 0.05;

/// Summed in sorted order, so that equal samples give equal means and stay tied. 0 if empty.
pub(crate) fn mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let sorted = ascending(values);
    match sorted[..] {
        [] => 0.0,
        [first, .., last] if first == last => first,
        _ => sorted.iter().sum::<f64>() / sorted.len() as f64,
    }
}

/// The sample standard deviation; 0 for a single value.
pub(crate) fn deviation(values: &[f64]) -> f64 {
    let centre = mean(values.iter().copied());
    (values.iter().map(|value| (value - centre).powi(2)).sum::<f64>()
        / (values.len().max(2) - 1) as f64)
        .sqrt()
}

/// Interpolated between the two nearest values.
pub(crate) fn quantile(sorted: &[f64], share: f64) -> f64 {
    let place = share * (sorted.len() - 1) as f64;
    sorted[place as usize]
        + place.fract() * (sorted[place.ceil() as usize] - sorted[place as usize])
}

/// Ranks from 1 with ties sharing their mean, and Σ(t³ − t) over the ties.
pub(crate) fn ranks(values: &[f64]) -> (Vec<f64>, f64) {
    let order = order_by(values);
    let mut ranks = vec![0.0; values.len()];
    let mut ties = 0.0;
    let mut below = 0.0;
    for tied in order.chunk_by(|&a, &b| values[a] == values[b]) {
        let count = tied.len() as f64;
        tied.iter().for_each(|&index| ranks[index] = below + (count + 1.0) / 2.0);
        ties = ties + count.powi(3) - count;
        below += count;
    }
    (ranks, ties)
}

/// Holm's correction of p-values that were all looked at.
pub(crate) fn holm(p: &[f64]) -> Vec<f64> {
    let mut adjusted = vec![0.0; p.len()];
    let mut highest = 0.0f64;
    for (place, index) in order_by(p).into_iter().enumerate() {
        highest = highest.max(p[index] * (p.len() - place) as f64).min(1.0);
        adjusted[index] = highest;
    }
    adjusted
}

/// Simes's p for "at least one of these differs". Unlike Bonferroni's, it costs nothing where all agree.
pub(crate) fn simes(p: impl IntoIterator<Item = f64>) -> f64 {
    let sorted = ascending(p);
    let scaled = |(place, p): (usize, &f64)| p * (sorted.len() as f64 / (place + 1) as f64);
    sorted.iter().enumerate().map(scaled).fold(1.0, f64::min)
}

/// The chance of a χ² at least this large; 1 where the statistic is 0 or undefined.
fn chi_squared_tail(statistic: f64, degrees: usize) -> f64 {
    ChiSquared::new(degrees as f64)
        .ok()
        .filter(|_| statistic > 0.0 && statistic.is_finite())
        .map_or(1.0, |chi| chi.sf(statistic))
}

fn two_sided(z: f64) -> f64 {
    chi_squared_tail(z * z, 1)
}

/// Where a falling function of `0..=50` meets a level.
fn solve(level: f64, falling: impl Fn(f64) -> f64) -> f64 {
    let halve = |(low, high): (f64, f64), _| {
        if falling(low.midpoint(high)) > level {
            (low.midpoint(high), high)
        } else {
            (low, low.midpoint(high))
        }
    };
    (0..56).fold((0.0, 50.0), halve).1
}
