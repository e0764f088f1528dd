//! One test of all algorithms against each other. Lower values are better throughout.

use itertools::Itertools;

use super::{Average, Contest};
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
    /// Whether it did so badly that it cannot win on the whole, whatever other instances show.
    is_lost: bool,
    /// Among instances that are paired, the p of a win that the tests on each of them give, or 1.
    p_by_instance: f64,
    /// Whether `p` is from those tests, since the paired test found nothing.
    pub(crate) rests_on_instances: bool,
}

impl Duel {
    const UNTESTED: Self = Self {
        is_ahead: false,
        p: 1.0,
        least_p: 1.0,
        is_lost: false,
        p_by_instance: 1.0,
        rests_on_instances: false,
    };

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

    /// The same, or that of the tests on each instance if it is smaller.
    pub(super) fn least_winning_p(self) -> f64 {
        self.winning_p().min(self.p_by_instance)
    }
}

/// A pair's test before any correction.
struct Uncorrected {
    /// Positive where the first is better.
    lead: f64,
    p: f64,
    least_p: f64,
}

/// Mann–Whitney's p. Failures tie, and a tie calls off the exact test for a less keen one. That
/// must not save the algorithm that is behind, so its last runs are also tried as all different.
fn rank_sum_p(ahead: &[f64], behind: &[f64], has_failed_behind: bool) -> f64 {
    let p = mann_whitney(ahead, behind).1;
    if !has_failed_behind {
        return p;
    }
    let is_last = |value: f64| ahead.iter().all(|&other| other < value);
    let apart = |(&value, count): (&f64, u32)| match is_last(value) {
        true => f64::MAX / f64::from(count),
        false => value,
    };
    p.min(mann_whitney(ahead, &behind.iter().zip(1..).map(apart).collect_vec()).1)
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
    pub(crate) fn of_runs(Contest { samples, has_failed }: &Contest) -> Self {
        let test = KruskalWallis::new(samples);
        let total = samples.iter().map(Vec::len).sum();
        let is_pair = samples.len() == 2;
        let pair = |a: usize, b: usize| {
            // With many ties the normal approximation falls below what any ordering could give.
            let floor = least_rank_sum_p(samples[a].len().min(samples[b].len()), total);
            let lead = test.mean_ranks[b] - test.mean_ranks[a];
            let (ahead, behind) = if lead < 0.0 { (b, a) } else { (a, b) };
            let p = match is_pair {
                true => rank_sum_p(&samples[ahead], &samples[behind], has_failed[behind]),
                false => test.dunn(a, b),
            };
            Uncorrected {
                lead,
                p: p.max(floor),
                least_p: if is_pair { floor } else { test.least_dunn(a, b).max(floor) },
            }
        };
        Self::corrected(test.mean_ranks.clone(), (!is_pair).then_some(test.p), has_failed, pair)
    }

    /// Wilcoxon, after Friedman if there are more than two, on each instance's means.
    pub(super) fn of_means(blocks: &[Vec<Average>], has_failed: &[bool]) -> Self {
        let differences =
            |a: usize, b: usize| blocks.iter().map(|block| block[a].minus(block[b])).collect_vec();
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
            return Self::corrected(lost.map(|share| 1.0 + share).into(), None, has_failed, pair);
        }
        let test =
            Friedman::new(&blocks.iter().map(|block| Average::standings(block)).collect_vec());
        Self::corrected(test.mean_ranks, Some(test.p), has_failed, pair)
    }

    /// Keeps the wins that fewer instances gave, if all further ones confirm them: those with no
    /// loss and at most `most_ties` ties in the trials on each instance. Otherwise one more won
    /// instance could take a win away, merely by changing the test.
    pub(super) fn with_wins_by_instance(
        mut self,
        mut trials: impl Iterator<Item = Self>,
        most_ties: usize,
    ) -> Self {
        let both_ways =
            (0..self.duels.len()).tuple_combinations().flat_map(|(a, b)| [(a, b), (b, a)]);
        let mut open = both_ways
            .filter(|&(a, b)| !self.beats(b, a))
            .map(|pair| (pair, Vec::new()))
            .collect_vec();
        while let Some(trial) = trials.next().filter(|_| !open.is_empty()) {
            open.retain_mut(|((a, b), p)| {
                let duel = trial.duel(*a, *b);
                p.push(duel.winning_p());
                !duel.is_lost && p.iter().filter(|&&p| p >= ALPHA).count() <= most_ties
            });
        }
        for ((a, b), p) in open.into_iter().map(|(pair, p)| (pair, simes(p))) {
            self.duels[a][b].p_by_instance = p;
            if p < ALPHA && !self.beats(a, b) {
                for (own, other) in [(a, b), (b, a)] {
                    let duel = &mut self.duels[own][other];
                    *duel = Duel { is_ahead: own == a, p, rests_on_instances: true, ..*duel };
                }
            }
        }
        self
    }

    /// Sums up a trial on each instance. A pair in which each wins somewhere has no winner.
    pub(super) fn of_instances(trials: &[Self]) -> Self {
        let count = trials[0].mean_ranks.len();
        let places = trials.iter().map(|trial| ranks(&trial.mean_ranks).0).collect_vec();
        let over_instances =
            |a, b, p: fn(Duel) -> f64| simes(trials.iter().map(|trial| p(trial.duel(a, b))));
        let winning_p =
            |a: usize, b: usize| match trials.iter().any(|trial| trial.duel(a, b).is_lost) {
                true => 1.0,
                false => over_instances(a, b, Duel::winning_p),
            };
        let duel = |a: usize, b: usize| Duel {
            is_ahead: winning_p(a, b) < winning_p(b, a),
            p: winning_p(a, b).min(winning_p(b, a)),
            least_p: over_instances(a, b, |duel| duel.least_p.min(duel.p)),
            ..Duel::UNTESTED
        };
        Self {
            mean_ranks: (0..count).map(|a| mean(places.iter().map(|places| places[a]))).collect(),
            duels: (0..count).map(|a| (0..count).map(|b| duel(a, b)).collect()).collect(),
        }
    }

    /// Holm's correction over the pairs, none of which counts for more than the test of all.
    ///
    /// Holm's correction of a pair eases as other pairs differ, so an algorithm could gain by
    /// failing. One that has failed therefore wins only by Bonferroni's correction, and loses an
    /// instance by the uncorrected p: neither depends on the other pairs.
    fn corrected(
        mean_ranks: Vec<f64>,
        p_of_all: Option<f64>,
        has_failed: &[bool],
        test: impl Fn(usize, usize) -> Uncorrected,
    ) -> Self {
        let pairs: Vec<(usize, usize)> = (0..mean_ranks.len()).tuple_combinations().collect();
        let tests = pairs.iter().map(|&(a, b)| test(a, b)).collect_vec();
        let adjusted = holm(&tests.iter().map(|test| test.p).collect_vec());
        let undecided = adjusted.iter().filter(|&&p| p >= ALPHA).count().max(1);
        let mut duels = Self::untested(mean_ranks.len()).duels;
        let count = pairs.len() as f64;
        for ((a, b), test, by_holm) in itertools::izip!(pairs, tests, adjusted) {
            let is_ahead_with_failures =
                test.lead != 0.0 && has_failed[if test.lead > 0.0 { a } else { b }];
            let p = if is_ahead_with_failures { (test.p * count).min(1.0) } else { by_holm };
            let p = p.max(p_of_all.unwrap_or(0.0));
            for (own, other, lead) in [(a, b, test.lead), (b, a, -test.lead)] {
                duels[own][other] = Duel {
                    is_ahead: lead > 0.0,
                    p,
                    least_p: test.least_p * undecided as f64,
                    is_lost: lead < 0.0 && (if has_failed[own] { test.p } else { p }) < ALPHA,
                    ..Duel::UNTESTED
                };
            }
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
