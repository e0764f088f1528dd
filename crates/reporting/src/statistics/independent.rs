//! Tests for independent samples. No sample is empty.

use super::{ALPHA, chi_squared_tail, ranks, solve, two_sided};

pub(crate) struct KruskalWallis {
    pub(crate) h: f64,
    pub(crate) p: f64,
    pub(crate) mean_ranks: Vec<f64>,
    sizes: Vec<f64>,
    total: f64,
    ties: f64,
    /// The normal quantile at 1 − α/(k(k − 1)).
    z: f64,
}

impl KruskalWallis {
    pub(crate) fn new(samples: &[Vec<f64>]) -> Self {
        let (all, ties) = ranks(&samples.concat());
        let total = all.len() as f64;
        let mut rest = all.iter();
        let sizes: Vec<f64> = samples.iter().map(|sample| sample.len() as f64).collect();
        let mean_ranks: Vec<f64> = samples
            .iter()
            .map(|sample| rest.by_ref().take(sample.len()).sum::<f64>() / sample.len() as f64)
            .collect();
        let spread: f64 = mean_ranks
            .iter()
            .zip(&sizes)
            .map(|(rank, size)| size * (rank - (total + 1.0) / 2.0).powi(2))
            .sum();
        let h = if spread > 0.0 {
            12.0 * spread * (total - 1.0) / (total.powi(3) - total - ties)
        } else {
            0.0
        };
        let groups = samples.len().max(2);
        let z = solve(2.0 * ALPHA / (groups * (groups - 1)) as f64, two_sided);
        Self { h, p: chi_squared_tail(h, groups - 1), mean_ranks, sizes, total, ties, z }
    }

    pub(crate) fn rank_difference(&self, a: usize, b: usize) -> f64 {
        (self.mean_ranks[a] - self.mean_ranks[b]).abs()
    }

    fn standard_error(&self, a: usize, b: usize, ties: f64) -> f64 {
        ((self.total * (self.total + 1.0) - ties / (self.total - 1.0)) / 12.0
            * (1.0 / self.sizes[a] + 1.0 / self.sizes[b]))
            .sqrt()
    }

    pub(crate) fn critical_difference(&self, a: usize, b: usize) -> f64 {
        self.z * self.standard_error(a, b, 0.0)
    }

    /// Dunn's p without ties, were one the lowest throughout and the other the highest.
    pub(crate) fn least_dunn(&self, a: usize, b: usize) -> f64 {
        let widest = self.total - self.sizes[a].midpoint(self.sizes[b]);
        two_sided(widest / self.standard_error(a, b, 0.0))
    }

    /// Dunn's p, with the tie correction and before Holm's.
    pub(crate) fn dunn(&self, a: usize, b: usize) -> f64 {
        two_sided(self.rank_difference(a, b) / self.standard_error(a, b, self.ties))
    }
}

/// The chance that a sample of `size` takes the lowest or the highest of `total` ranks.
pub(crate) fn least_rank_sum_p(size: usize, total: usize) -> f64 {
    let lowest: f64 =
        (0..size).map(|taken| (size - taken) as f64 / (total - taken) as f64).product();
    (2.0 * lowest).min(1.0)
}

/// U of the first sample, and p: exact if a sample has at most 8 values and nothing is tied, else
/// normal with the tie and continuity corrections.
pub(crate) fn mann_whitney(first: &[f64], second: &[f64]) -> (f64, f64) {
    let (all, ties) = ranks(&[first, second].concat());
    let m = first.len() as f64;
    let n = second.len() as f64;
    let u = all[..first.len()].iter().sum::<f64>() - m * (m + 1.0) / 2.0;
    let lower = u.min(m * n - u);
    let few = first.len().min(second.len());
    let many = first.len().max(second.len());
    if few > 8 || ties > 0.0 {
        let variance = m * n / 12.0 * (m + n + 1.0 - ties / ((m + n) * (m + n - 1.0)));
        return (u, two_sided((m * n / 2.0 - lower - 0.5).max(0.0) / variance.sqrt()));
    }
    // The chances of each U are the coefficients of a Gaussian binomial, built factor by factor.
    let mut chances = vec![0.0; lower as usize + 1];
    chances[0] = 1.0;
    for factor in 1..=few {
        (many + factor..chances.len())
            .rev()
            .for_each(|value| chances[value] -= chances[value - many - factor]);
        (factor..chances.len()).for_each(|value| chances[value] += chances[value - factor]);
        chances.iter_mut().for_each(|chance| *chance *= factor as f64 / (many + factor) as f64);
    }
    (u, (2.0 * chances.iter().sum::<f64>()).min(1.0))
}
