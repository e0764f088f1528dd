//! One test of all algorithms against each other. Lower values are better throughout.

use itertools::Itertools;

use crate::statistics::{
    ALPHA, Friedman, KruskalWallis, holm, least_rank_sum_p, least_signed_rank_p, mann_whitney,
    mean, ranks, share_above_zero, simes, wilcoxon,
};

/// How one algorithm stands against another.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Duel {
    /// Whether the test leans its way, significantly or not.
    pub(crate) is_ahead: bool,
    /// With every correction that the design calls for.
    pub(crate) p: f64,
    /// The p of the clearest outcome that so many observations could have.
    least_p: f64,
}

impl Duel {
    const UNTESTED: Self = Self { is_ahead: false, p: 1.0, least_p: 1.0 };

    pub(crate) fn is_won(self) -> bool {
        self.is_ahead && self.p < ALPHA
    }

    pub(crate) fn has_too_few(self) -> bool {
        self.p >= ALPHA && self.least_p >= ALPHA
    }

    /// Its p as evidence for a win.
    pub(super) fn winning_p(self) -> f64 {
        if self.is_ahead { self.p } else { 1.0 }
    }
}

/// A pair's test before any correction.
struct Uncorrected {
    /// Positive where the first is better.
    lead: f64,
    p: f64,
    least_p: f64,
}

pub(crate) struct Trial {
    pub(crate) mean_ranks: Vec<f64>,
    duels: Vec<Vec<Duel>>,
}

impl Trial {
    pub(super) fn untested(count: usize) -> Self {
        Self { mean_ranks: vec![1.0; count], duels: vec![vec![Duel::UNTESTED; count]; count] }
    }

    /// Mann–Whitney, or Kruskal–Wallis and Dunn, on each algorithm's runs.
    pub(crate) fn of_runs(samples: &[Vec<f64>]) -> Self {
        let test = KruskalWallis::new(samples);
        let total = samples.iter().map(Vec::len).sum();
        let is_pair = samples.len() == 2;
        let pair = |a: usize, b: usize| {
            // With many ties the normal approximation falls below what any ordering could give.
            let floor = least_rank_sum_p(samples[a].len().min(samples[b].len()), total);
            let p =
                if is_pair { mann_whitney(&samples[a], &samples[b]).1 } else { test.dunn(a, b) };
            Uncorrected {
                lead: test.mean_ranks[b] - test.mean_ranks[a],
                p: p.max(floor),
                least_p: if is_pair { floor } else { test.least_dunn(a, b).max(floor) },
            }
        };
        Self::corrected(test.mean_ranks.clone(), (!is_pair).then_some(test.p), pair)
    }

    /// Wilcoxon, after Friedman if there are more than two, on each instance's means.
    pub(super) fn of_means(blocks: &[Vec<f64>]) -> Self {
        let differences =
            |a: usize, b: usize| blocks.iter().map(|block| block[a] - block[b]).collect_vec();
        let pair = |a: usize, b: usize| {
            let differences = differences(a, b);
            let unequal = differences.iter().filter(|&&difference| difference != 0.0).count();
            Uncorrected {
                lead: 0.5 - share_above_zero(&differences),
                p: wilcoxon(&differences).1.max(least_signed_rank_p(unequal)),
                least_p: least_signed_rank_p(blocks.len()),
            }
        };
        if blocks[0].len() == 2 {
            // Weighing the instances as Wilcoxon does keeps the ranks on the side of its winner.
            let lost = [differences(0, 1), differences(1, 0)].map(|own| share_above_zero(&own));
            return Self::corrected(lost.map(|share| 1.0 + share).into(), None, pair);
        }
        let test = Friedman::new(blocks);
        Self::corrected(test.mean_ranks, Some(test.p), pair)
    }

    /// Sums up a trial on each instance. A pair in which each wins somewhere has no winner.
    pub(super) fn of_instances(trials: &[Self]) -> Self {
        let count = trials[0].mean_ranks.len();
        let places = trials.iter().map(|trial| ranks(&trial.mean_ranks).0).collect_vec();
        let over_instances =
            |a, b, p: fn(Duel) -> f64| simes(trials.iter().map(|trial| p(trial.duel(a, b))));
        let winning_p = |a: usize, b: usize| match trials.iter().any(|trial| trial.beats(b, a)) {
            true => 1.0,
            false => over_instances(a, b, Duel::winning_p),
        };
        let duel = |a: usize, b: usize| Duel {
            is_ahead: winning_p(a, b) < winning_p(b, a),
            p: winning_p(a, b).min(winning_p(b, a)),
            least_p: over_instances(a, b, |duel| duel.least_p.min(duel.p)),
        };
        Self {
            mean_ranks: (0..count).map(|a| mean(places.iter().map(|places| places[a]))).collect(),
            duels: (0..count).map(|a| (0..count).map(|b| duel(a, b)).collect()).collect(),
        }
    }

    /// Holm's correction over the pairs, none of which counts for more than the test of all.
    fn corrected(
        mean_ranks: Vec<f64>,
        p_of_all: Option<f64>,
        test: impl Fn(usize, usize) -> Uncorrected,
    ) -> Self {
        let pairs: Vec<(usize, usize)> = (0..mean_ranks.len()).tuple_combinations().collect();
        let tests = pairs.iter().map(|&(a, b)| test(a, b)).collect_vec();
        let adjusted = holm(&tests.iter().map(|test| test.p).collect_vec());
        let undecided = adjusted.iter().filter(|&&p| p >= ALPHA).count().max(1);
        let mut duels = Self::untested(mean_ranks.len()).duels;
        for ((a, b), test, p) in itertools::izip!(pairs, tests, adjusted) {
            let p = p.max(p_of_all.unwrap_or(0.0));
            let least_p = test.least_p * undecided as f64;
            duels[a][b] = Duel { is_ahead: test.lead > 0.0, p, least_p };
            duels[b][a] = Duel { is_ahead: test.lead < 0.0, p, least_p };
        }
        Self { mean_ranks, duels }
    }

    pub(crate) fn duel(&self, a: usize, b: usize) -> Duel {
        self.duels[a][b]
    }

    pub(crate) fn beats(&self, a: usize, b: usize) -> bool {
        self.duel(a, b).is_won()
    }

    pub(crate) fn is_beaten(&self, algorithm: usize) -> bool {
        (0..self.duels.len()).any(|other| self.beats(other, algorithm))
    }
}
