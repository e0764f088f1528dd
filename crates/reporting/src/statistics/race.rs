//! Who stays in a race (Birattari and others 2002): Friedman's test, then Conover's against the leader.

use itertools::Itertools;
use statrs::distribution::{ContinuousCDF, StudentsT};

use super::{ALPHA, Friedman, ranks};
use crate::sorting::order_by;

/// The candidates from the best mean rank to the worst, each with whether it is significantly worse
/// than the first. Each block has a cost for each.
#[doc(hidden)]
pub fn race_standings(blocks: &[Vec<f64>]) -> Vec<(usize, bool)> {
    let friedman = Friedman::new(blocks);
    let count = blocks.len() as f64;
    let sums = friedman.mean_ranks.iter().map(|mean| mean * count).collect_vec();
    let squares: f64 = blocks.iter().flat_map(|block| ranks(block).0).map(|rank| rank * rank).sum();
    let degrees = (count - 1.0) * (sums.len() as f64 - 1.0);
    let spread = (count * squares - sums.iter().map(|sum| sum * sum).sum::<f64>()).max(0.0);
    let critical = match StudentsT::new(0.0, 1.0, degrees) {
        Ok(t) if friedman.p < ALPHA => {
            t.inverse_cdf(1.0 - ALPHA / 2.0) * (2.0 * spread / degrees).sqrt()
        }
        _ => f64::INFINITY,
    };
    let order = order_by(&sums);
    order.iter().map(|&own| (own, sums[own] - sums[order[0]] > critical)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_rank_sum_past_the_critical_difference_drops_out() {
        // The sums are 38, 23.5, 24.5 and 34, and the squares add up to 356.5. So p is 0.044, and
        // the critical difference is 2.035 × √(2 × (12 × 356.5 − 3752.5) / 33) = 11.5.
        let doubled = [
            "8642", "8462", "6338", "6248", "8426", "4448", "2648", "4826", "7247", "8264", "8462",
            "7247",
        ];
        let blocks = doubled.map(|block| block.bytes().map(f64::from).collect_vec());
        assert_eq!(race_standings(&blocks), [(1, false), (2, false), (3, false), (0, true)]);
        assert!(race_standings(&blocks[..3]).iter().all(|standing| !standing.1));
        assert_eq!(race_standings(&[vec![1.0]]), [(0, false)]);
    }
}
