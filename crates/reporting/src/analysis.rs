//! The tests of one indicator, on the observations that the design calls for.

use itertools::Itertools;
use paretolab_indicators::Indicator;
use rayon::prelude::*;
use serde_json::{Value, json};

use crate::Scores;
use crate::statistics::{
    ALPHA, Friedman, KruskalWallis, holm, mann_whitney, mean, ranks, wilcoxon,
};

/// A statistic with its p, before and after Holm's correction over all pairs.
#[derive(Clone, Copy, Default)]
pub(crate) struct Outcome {
    pub(crate) statistic: f64,
    pub(crate) p: f64,
    pub(crate) holm: f64,
}

pub(crate) struct Pair {
    pub(crate) a: usize,
    pub(crate) b: usize,
    pub(crate) dunn: Outcome,
    pub(crate) mann_whitney: Outcome,
    /// The chance that a value of `a` is above one of `b`, ties counting half.
    pub(crate) a12: f64,
    /// Where the two share several instances.
    pub(crate) wilcoxon: Option<Outcome>,
    pub(crate) nemenyi: Option<f64>,
}

/// Indices count the algorithms that have observations.
pub(crate) struct Analysis<'a> {
    pub(crate) indicator: Indicator,
    /// Each one's index in the outline, and its label.
    pub(crate) algorithms: Vec<(usize, &'a str)>,
    pub(crate) samples: Vec<Vec<f64>>,
    /// Rank 1 is the best, here and in `friedman`.
    pub(crate) kruskal_wallis: KruskalWallis,
    /// On the instances that every algorithm has runs on, if they are several.
    pub(crate) friedman: Option<Friedman>,
    pub(crate) pairs: Vec<Pair>,
}

impl<'a> Analysis<'a> {
    pub(crate) fn new(scores: &'a Scores, column: usize) -> Self {
        let (indicator, instances) = (scores.indicators[column], &scores.instances);
        let has_runs = |(index, _): &(usize, &str)| {
            instances.iter().any(|instance| !instance.algorithms[*index].runs.is_empty())
        };
        let algorithms = scores
            .outline
            .algorithms
            .iter()
            .map(String::as_str)
            .enumerate()
            .filter(has_runs)
            .collect_vec();
        let values = |instance: usize, algorithm: usize| {
            instances[instance].algorithms[algorithm].runs.iter().map(move |run| run.values[column])
        };
        let mean_on = |instance: usize, algorithm: usize| {
            (values(instance, algorithm).len() > 0).then(|| mean(values(instance, algorithm)))
        };
        let means: Vec<Vec<Option<f64>>> = algorithms
            .iter()
            .map(|own| (0..instances.len()).map(|instance| mean_on(instance, own.0)).collect())
            .collect();
        let samples: Vec<Vec<f64>> = match instances.len() {
            1 => algorithms.iter().map(|own| values(0, own.0).collect()).collect(),
            _ => means.iter().map(|own| own.iter().flatten().copied().collect()).collect(),
        };
        let badness = |values: &Vec<f64>| {
            values
                .iter()
                .map(|&value| if indicator.higher_is_better() { -value } else { value })
                .collect_vec()
        };
        let kruskal_wallis = KruskalWallis::new(&samples.iter().map(badness).collect_vec());
        let blocks = (0..instances.len())
            .filter_map(|instance| means.iter().map(|own| own[instance]).collect())
            .map(|block| badness(&block))
            .collect_vec();
        let friedman = (blocks.len() > 1 && algorithms.len() > 1).then(|| Friedman::new(&blocks));
        let outcome = |(statistic, p): (f64, f64)| Outcome { statistic, p, holm: p };
        let pair = |(a, b): (usize, usize)| {
            let differences = means[a]
                .iter()
                .zip(&means[b])
                .filter_map(|(a, b)| Some((*a)? - (*b)?))
                .collect_vec();
            let unpaired = outcome(mann_whitney(&samples[a], &samples[b]));
            Pair {
                a,
                b,
                dunn: outcome((kruskal_wallis.rank_difference(a, b), kruskal_wallis.dunn(a, b))),
                a12: unpaired.statistic / (samples[a].len() * samples[b].len()) as f64,
                mann_whitney: unpaired,
                wilcoxon: (differences.len() > 1).then(|| outcome(wilcoxon(&differences))),
                nemenyi: friedman.as_ref().map(|test| test.nemenyi(a, b)),
            }
        };
        let mut pairs: Vec<Pair> = (0..algorithms.len())
            .tuple_combinations()
            .collect_vec()
            .into_par_iter()
            .map(pair)
            .collect();
        correct(pairs.iter_mut().map(|pair| &mut pair.dunn));
        correct(pairs.iter_mut().map(|pair| &mut pair.mann_whitney));
        correct(pairs.iter_mut().filter_map(|pair| pair.wilcoxon.as_mut()));
        Self { indicator, algorithms, samples, kruskal_wallis, friedman, pairs }
    }

    pub(crate) fn label(&self, algorithm: usize) -> &'a str {
        self.algorithms[algorithm].1
    }

    /// From the best mean rank to the worst.
    pub(crate) fn order(&self) -> Vec<usize> {
        order_by(&self.kruskal_wallis.mean_ranks)
    }

    /// Each algorithm's place from 1, with ties sharing theirs.
    pub(crate) fn places(&self) -> Vec<f64> {
        ranks(&self.kruskal_wallis.mean_ranks).0
    }

    /// Whether the mean ranks differ by more than the critical difference.
    pub(crate) fn differ(&self, a: usize, b: usize) -> bool {
        a != b
            && self.kruskal_wallis.rank_difference(a, b)
                > self.kruskal_wallis.critical_difference(a, b)
    }

    /// Whether no data could make a pair differ, or an algorithm has under three observations.
    pub(crate) fn has_too_few(&self) -> bool {
        self.samples.iter().any(|sample| sample.len() < 3)
            || !self.pairs.iter().any(|pair| self.kruskal_wallis.could_differ(pair.a, pair.b))
    }

    /// Its entry in `statistics.json`.
    pub(crate) fn json(&self) -> Value {
        let pairs = |fields: &dyn Fn(&Pair) -> Option<Value>| -> Value {
            let entry = |pair: &Pair| {
                let mut entry = json!({"a": self.label(pair.a), "b": self.label(pair.b)});
                entry.as_object_mut()?.append(fields(pair)?.as_object_mut()?);
                Some(entry)
            };
            self.pairs.iter().filter_map(entry).collect()
        };
        let by_label = |values: &[f64]| {
            Value::Object(
                self.algorithms
                    .iter()
                    .zip(values)
                    .map(|(own, &value)| (own.1.into(), value.into()))
                    .collect(),
            )
        };
        let tested = |name: &str, outcome: Outcome| json!({name: outcome.statistic, "p": outcome.p, "p_holm": outcome.holm, "significant": outcome.holm < ALPHA});
        let test = &self.kruskal_wallis;
        let mut entry = json!({
            "better": if self.indicator.higher_is_better() { "higher" } else { "lower" },
            "observations": Value::Object(self.algorithms.iter().zip(&self.samples).map(|(own, sample)| (own.1.into(), sample.len().into())).collect()),
            "too_few_observations": self.has_too_few(),
            "kruskal_wallis": {"h": test.h, "p": test.p, "mean_ranks": by_label(&test.mean_ranks), "pairs": pairs(&|&Pair { a, b, .. }| {
                Some(json!({"rank_difference": test.rank_difference(a, b), "critical_difference": test.critical_difference(a, b), "significant": self.differ(a, b)}))
            })},
            "dunn": {"pairs": pairs(&|pair| Some(tested("rank_difference", pair.dunn)))},
            "mann_whitney": {"pairs": pairs(&|pair| Some(tested("u", pair.mann_whitney)))},
            "vargha_delaney": {"pairs": pairs(&|pair| Some(json!({"a12": pair.a12})))},
        });
        if self.pairs.iter().any(|pair| pair.wilcoxon.is_some()) {
            entry["wilcoxon"] =
                json!({"pairs": pairs(&|pair| Some(tested("statistic", pair.wilcoxon?)))});
        }
        if let Some(test) = &self.friedman {
            entry["friedman"] = json!({"statistic": test.statistic, "p": test.p, "instances": test.blocks, "mean_ranks": by_label(&test.mean_ranks)});
            entry["nemenyi"] = json!({"critical_difference": test.critical_difference, "pairs": pairs(&|pair| {
                Some(json!({"rank_difference": test.rank_difference(pair.a, pair.b), "p": pair.nemenyi?, "significant": pair.nemenyi? < ALPHA}))
            })});
        }
        entry
    }
}

pub(crate) fn order_by(values: &[f64]) -> Vec<usize> {
    (0..values.len()).sorted_by(|&a, &b| values[a].total_cmp(&values[b])).collect()
}

fn correct<'a>(outcomes: impl Iterator<Item = &'a mut Outcome>) {
    let outcomes = outcomes.collect_vec();
    let adjusted = holm(&outcomes.iter().map(|outcome| outcome.p).collect_vec());
    outcomes.into_iter().zip(adjusted).for_each(|(outcome, holm)| outcome.holm = holm);
}
