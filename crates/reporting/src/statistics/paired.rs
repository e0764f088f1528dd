//! Tests for samples that are paired by instance.

use statrs::distribution::{Continuous, ContinuousCDF, Normal};

use super::{ALPHA, chi_squared_tail, ranks, solve, two_sided};

pub(crate) struct Friedman {
    pub(crate) statistic: f64,
    pub(crate) p: f64,
    pub(crate) mean_ranks: Vec<f64>,
    pub(crate) blocks: usize,
    rank_error: f64,
}

impl Friedman {
    /// Each block has a value for each of at least two algorithms.
    pub(crate) fn new(blocks: &[Vec<f64>]) -> Self {
        let groups = blocks[0].len();
        let n = blocks.len() as f64;
        let k = groups as f64;
        let mut sums = vec![0.0; groups];
        let mut ties = 0.0;
        for (ranks, tied) in blocks.iter().map(|block| ranks(block)) {
            sums.iter_mut().zip(ranks).for_each(|(sum, rank)| *sum += rank);
            ties += tied;
        }
        let spread: f64 = sums.iter().map(|sum| (sum - n * (k + 1.0) / 2.0).powi(2)).sum();
        let statistic =
            if spread > 0.0 { 12.0 * spread / (n * k * (k + 1.0) - ties / (k - 1.0)) } else { 0.0 };
        let rank_error = (k * (k + 1.0) / (12.0 * n)).sqrt();
        Self {
            statistic,
            p: chi_squared_tail(statistic, groups - 1),
            mean_ranks: sums.iter().map(|sum| sum / n).collect(),
            blocks: blocks.len(),
            rank_error,
        }
    }

    /// Nemenyi's.
    pub(crate) fn critical_difference(&self) -> f64 {
        self.rank_error * solve(ALPHA, |range| range_tail(range, self.mean_ranks.len()))
    }

    pub(crate) fn rank_difference(&self, a: usize, b: usize) -> f64 {
        (self.mean_ranks[a] - self.mean_ranks[b]).abs()
    }

    pub(crate) fn nemenyi(&self, a: usize, b: usize) -> f64 {
        range_tail(self.rank_difference(a, b) / self.rank_error, self.mean_ranks.len())
    }
}

/// The chance that so many standard normal values span more than `range`. The integrand is smooth
/// and dies away fast, where a plain sum is as good as any rule.
fn range_tail(range: f64, count: usize) -> f64 {
    const STEP: f64 = 0.1;
    let normal = Normal::standard();
    let others = count as f64 - 1.0;
    let density = |top: f64| {
        let below = normal.cdf(top);
        let beyond = normal.cdf(top - range);
        normal.pdf(top) * below.powf(others) * -(others * (-beyond / below).ln_1p()).exp_m1()
    };
    let last = ((9.0 + range.min(60.0) / 2.0) / STEP) as i32;
    if range > 0.0 {
        ((-80..=last).map(|step| density(f64::from(step) * STEP)).sum::<f64>()
            * STEP
            * count as f64)
            .min(1.0)
    } else {
        1.0
    }
}

/// The chance that so many differences all have one sign.
pub(crate) fn least_signed_rank_p(count: usize) -> f64 {
    (1.0 - count as f64).exp2().min(1.0)
}

/// The positive differences' share of the signed ranks; a half if all are zero.
pub(crate) fn share_above_zero(differences: &[f64]) -> f64 {
    let kept: Vec<f64> = differences.iter().copied().filter(|&value| value != 0.0).collect();
    let ranks = ranks(&kept.iter().map(|difference| difference.abs()).collect::<Vec<_>>()).0;
    let above: f64 = ranks.iter().zip(&kept).filter(|pair| *pair.1 > 0.0).map(|pair| pair.0).sum();
    if kept.is_empty() { 0.5 } else { above / ranks.iter().sum::<f64>() }
}

/// The smaller rank sum of the differences that are not zero, and p: exact up to 50 pairs, or up
/// to 13 with ties or zeros, else normal with the tie correction.
pub(crate) fn wilcoxon(differences: &[f64]) -> (f64, f64) {
    let kept: Vec<f64> =
        differences.iter().copied().filter(|&difference| difference != 0.0).collect();
    let (ranks, ties) = ranks(&kept.iter().map(|difference| difference.abs()).collect::<Vec<_>>());
    let n = kept.len() as f64;
    let above: f64 = ranks.iter().zip(&kept).filter(|pair| *pair.1 > 0.0).map(|pair| pair.0).sum();
    let statistic = above.min(n * (n + 1.0) / 2.0 - above) + 0.0;
    if differences.len() > if ties > 0.0 || kept.len() < differences.len() { 13 } else { 50 } {
        return (
            statistic,
            two_sided(
                (statistic - n * (n + 1.0) / 4.0)
                    / ((n * (n + 1.0) * (2.0 * n + 1.0) - ties / 2.0) / 24.0).sqrt(),
            ),
        );
    }
    // Doubled ranks are whole even where they are tied.
    let mut ways = vec![0.0; (2.0 * statistic) as usize + 1];
    ways[0] = 1.0;
    for rank in ranks.iter().map(|rank| (2.0 * rank) as usize) {
        (rank..ways.len()).rev().for_each(|sum| ways[sum] += ways[sum - rank]);
    }
    (statistic, (2.0 * ways.iter().sum::<f64>() / n.exp2()).min(1.0))
}
