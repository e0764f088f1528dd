//! The tests of one indicator: the verdict, and the others that the report tabulates.

mod json;

use itertools::Itertools;
use paretolab_indicators::Indicator;
use rayon::prelude::*;

use crate::Scores;
use crate::statistics::{Friedman, KruskalWallis, holm, mann_whitney, mean, wilcoxon};
use crate::verdict::{Samples, Verdict, order_by};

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

impl From<(f64, f64)> for Outcome {
    fn from((statistic, p): (f64, f64)) -> Self {
        Self { statistic, p, holm: p }
    }
}

/// Indices count the algorithms that have observations.
pub(crate) struct Analysis<'a> {
    pub(crate) indicator: Indicator,
    /// Each one's index in the outline, and its label.
    pub(crate) algorithms: Vec<(usize, &'a str)>,
    /// The runs on each instance, turned so that lower is better.
    pub(crate) runs: Vec<Samples>,
    pub(crate) verdict: Verdict,
    /// Each algorithm's observations on all its instances, which Kruskal–Wallis pools.
    samples: Vec<Vec<f64>>,
    /// Rank 1 is the best, here and in `friedman`.
    pub(crate) kruskal_wallis: KruskalWallis,
    /// On the instances that every algorithm has runs on, if they are several.
    pub(crate) friedman: Option<Friedman>,
    pub(crate) pairs: Vec<Pair>,
}

impl<'a> Analysis<'a> {
    pub(crate) fn new(scores: &'a Scores, column: usize) -> Self {
        let indicator = scores.indicators[column];
        let algorithms = algorithms_with_runs(scores);
        let runs = turned_runs(scores, column, &algorithms);
        let verdict = Verdict::new(&runs);
        let pooled = observations(&runs.iter().collect_vec(), algorithms.len());
        let blocks = verdict.shared.iter().map(|&instance| {
            runs[instance].iter().map(|own| mean(own.iter().copied())).collect_vec()
        });
        let is_paired = blocks.len() > 1 && algorithms.len() > 1;
        let mut analysis = Self {
            friedman: is_paired.then(|| Friedman::new(&blocks.collect_vec())),
            kruskal_wallis: KruskalWallis::new(&pooled),
            samples: pooled.iter().map(|own| turned(indicator, own)).collect(),
            pairs: Vec::new(),
            indicator,
            algorithms,
            runs,
            verdict,
        };
        analysis.pairs = analysis.test_pairs();
        analysis
    }

    fn test_pairs(&self) -> Vec<Pair> {
        let means_of = |algorithm: usize| {
            let runs = self.runs.iter().map(|samples| &samples[algorithm]);
            runs.map(|runs| (!runs.is_empty()).then(|| mean(runs.iter().copied()))).collect_vec()
        };
        let means = (0..self.algorithms.len()).map(means_of).collect_vec();
        let pair = |(a, b): (usize, usize)| {
            paretolab_archive::cancel::checkpoint();
            let both = means[a].iter().zip(&means[b]);
            let differences = both.filter_map(|(a, b)| Some((*a)? - (*b)?)).collect_vec();
            let unpaired = Outcome::from(mann_whitney(&self.samples[a], &self.samples[b]));
            let test = &self.kruskal_wallis;
            Pair {
                a,
                b,
                dunn: (test.rank_difference(a, b), test.dunn(a, b)).into(),
                a12: unpaired.statistic / (self.samples[a].len() * self.samples[b].len()) as f64,
                mann_whitney: unpaired,
                wilcoxon: (differences.len() > 1).then(|| wilcoxon(&differences).into()),
                nemenyi: self.friedman.as_ref().map(|test| test.nemenyi(a, b)),
            }
        };
        let mut pairs: Vec<Pair> =
            self.verdict.pairs().collect_vec().into_par_iter().map(pair).collect();
        correct(pairs.iter_mut().map(|pair| &mut pair.dunn));
        correct(pairs.iter_mut().map(|pair| &mut pair.mann_whitney));
        correct(pairs.iter_mut().filter_map(|pair| pair.wilcoxon.as_mut()));
        pairs
    }

    pub(crate) fn label(&self, algorithm: usize) -> &'a str {
        self.algorithms[algorithm].1
    }

    pub(crate) fn labels(&self) -> Vec<&'a str> {
        self.algorithms.iter().map(|own| own.1).collect()
    }

    /// From the verdict's first place to its last.
    pub(crate) fn order(&self) -> Vec<usize> {
        order_by(&self.verdict.places)
    }

    /// An algorithm's values on an instance, as the indicator gives them.
    pub(crate) fn values(&self, instance: usize, algorithm: usize) -> Vec<f64> {
        turned(self.indicator, &self.runs[instance][algorithm])
    }

    /// Each algorithm's observations on the instances that all have, or else on its own.
    pub(crate) fn comparable_samples(&self) -> Vec<Vec<f64>> {
        let shared = self.verdict.shared.iter().map(|&index| &self.runs[index]).collect_vec();
        if shared.is_empty() {
            return self.samples.clone();
        }
        let samples = observations(&shared, self.algorithms.len());
        samples.iter().map(|own| turned(self.indicator, own)).collect()
    }

    /// Whether the pooled mean ranks differ by more than the critical difference.
    pub(crate) fn differ(&self, a: usize, b: usize) -> bool {
        a != b
            && self.kruskal_wallis.rank_difference(a, b)
                > self.kruskal_wallis.critical_difference(a, b)
    }
}

fn algorithms_with_runs(scores: &Scores) -> Vec<(usize, &str)> {
    let has_runs = |(index, _): &(usize, &str)| {
        scores.instances.iter().any(|instance| !instance.algorithms[*index].runs.is_empty())
    };
    scores.outline.algorithms.iter().map(String::as_str).enumerate().filter(has_runs).collect()
}

/// Makes lower better, and undoes that.
fn turned(indicator: Indicator, values: &[f64]) -> Vec<f64> {
    let turn = |&value: &f64| if indicator.higher_is_better() { 0.0 - value } else { value };
    values.iter().map(turn).collect()
}

fn turned_runs(scores: &Scores, column: usize, algorithms: &[(usize, &str)]) -> Vec<Samples> {
    let on_instance = |instance: &crate::scores::InstanceScores| {
        let of_algorithm = |&(index, _): &(usize, &str)| {
            let values = instance.algorithms[index].runs.iter().map(|run| run.values[column]);
            turned(scores.indicators[column], &values.collect_vec())
        };
        algorithms.iter().map(of_algorithm).collect()
    };
    scores.instances.iter().map(on_instance).collect()
}

/// Each algorithm's runs on a single instance, or its mean on each of several.
fn observations(instances: &[&Samples], count: usize) -> Samples {
    if let [only] = instances {
        return (*only).clone();
    }
    let means = |algorithm: usize| {
        let runs = instances.iter().map(|samples| &samples[algorithm]);
        runs.filter(|runs| !runs.is_empty()).map(|runs| mean(runs.iter().copied())).collect()
    };
    (0..count).map(means).collect()
}

fn correct<'a>(outcomes: impl Iterator<Item = &'a mut Outcome>) {
    let outcomes = outcomes.collect_vec();
    let adjusted = holm(&outcomes.iter().map(|outcome| outcome.p).collect_vec());
    outcomes.into_iter().zip(adjusted).for_each(|(outcome, holm)| outcome.holm = holm);
}
