//! The tests of one indicator: the verdict, and the others that the report tabulates.

mod json;

use itertools::Itertools;

use crate::Scores;
use crate::parallel;
use crate::scores::{InstanceScores, Measure, RunScores};
use crate::sorting::order_by;
use crate::statistics::{Friedman, KruskalWallis, holm, mann_whitney, mean, wilcoxon};
use crate::verdict::{Average, Contest, Design, Samples, Verdict};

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
    pub(crate) indicator: &'a Measure,
    /// Each one's index in the outline, and its label.
    pub(crate) algorithms: Vec<(usize, &'a str)>,
    /// The runs on each instance, turned so that lower is better.
    pub(crate) runs: Vec<Contest>,
    /// The same as the indicator gives them, without the runs that have no value.
    values: Vec<Samples>,
    /// How many runs of each algorithm failed.
    pub(crate) failed_runs: Vec<usize>,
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
        let indicator = &scores.indicators[column];
        let algorithms = algorithms_with_runs(scores);
        let samples = |instance: &InstanceScores, value: &dyn Fn(&RunScores) -> Option<f64>| {
            let runs = algorithms.iter().map(|own| &instance.algorithms[own.0].runs);
            runs.map(|runs| runs.iter().filter_map(value).collect()).collect::<Samples>()
        };
        let contest = |instance: &InstanceScores| Contest {
            samples: samples(instance, &|run| Some(run.badness(indicator, column))),
            has_failed: (algorithms.iter())
                .map(|own| instance.algorithms[own.0].failed().next().is_some())
                .collect(),
        };
        let runs = scores.instances.iter().map(contest).collect_vec();
        let values = |instance| samples(instance, &|run| indicator.shown(run.values[column]));
        let verdict = Verdict::new(&runs);
        let all = runs.iter().map(|contest| &contest.samples).collect_vec();
        let pooled = observations(&all, |runs| Average::of(runs).pooled());
        let blocks = verdict.means.iter().map(|block| Average::standings(block));
        let is_paired = blocks.len() > 1 && algorithms.len() > 1;
        let turned = |own: &Vec<f64>| own.iter().map(|&value| indicator.turned(value)).collect();
        let mut analysis = Self {
            friedman: is_paired.then(|| Friedman::new(&blocks.collect_vec())),
            kruskal_wallis: KruskalWallis::new(&pooled),
            samples: pooled.iter().map(turned).collect(),
            values: scores.instances.iter().map(values).collect(),
            failed_runs: algorithms.iter().map(|own| scores.failures_of(own.0)).collect(),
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
            let runs = self.runs.iter().map(|contest| &contest.samples[algorithm]);
            runs.map(|runs| (!runs.is_empty()).then(|| Average::of(runs))).collect_vec()
        };
        let means = (0..self.algorithms.len()).map(means_of).collect_vec();
        let pair = |(a, b): (usize, usize)| {
            paretolab_archive::cancel::checkpoint();
            let both = means[a].iter().zip(&means[b]);
            let differences = both.filter_map(|(a, b)| Some((*a)?.minus((*b)?))).collect_vec();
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
        let compared = self.verdict.pairs().collect_vec();
        let mut pairs = parallel::map(compared.len(), |index| pair(compared[index]));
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

    /// An algorithm's values on an instance, as the indicator gives them. A failed run may have none.
    pub(crate) fn values(&self, instance: usize, algorithm: usize) -> Vec<f64> {
        self.values[instance][algorithm].clone()
    }

    /// Each algorithm's observations on the instances that all have, or else on its own.
    pub(crate) fn comparable_samples(&self) -> Vec<Vec<f64>> {
        let mut shared = self.verdict.shared.iter().map(|&index| &self.values[index]).collect_vec();
        if shared.is_empty() {
            shared.extend(&self.values);
        }
        observations(&shared, |runs| mean(runs.iter().copied()))
    }

    /// The verdict's wins that are lost if each instance's values are taken relative to its largest.
    /// Wilcoxon's test ranks differences by size, and so gives instances of large scale more weight.
    pub(crate) fn wins_by_scale(&self) -> Vec<(usize, usize)> {
        if self.verdict.design != Design::Paired {
            return Vec::new();
        }
        let relative = |contest: &Contest| {
            let finite = contest.samples.iter().flatten().filter(|value| value.is_finite());
            let largest = finite.map(|value| value.abs()).fold(f64::MIN_POSITIVE, f64::max);
            let mut contest = contest.clone();
            contest.samples.iter_mut().flatten().for_each(|value| *value /= largest);
            contest
        };
        let rescaled = Verdict::new(&self.runs.iter().map(relative).collect_vec());
        let mut wins = self.verdict.better();
        wins.retain(|&(a, b)| !rescaled.trial.beats(a, b));
        wins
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

/// Each algorithm's runs on a single instance, or its mean on each of several.
fn observations(instances: &[&Samples], mean: fn(&[f64]) -> f64) -> Samples {
    if let [only] = instances {
        return (*only).clone();
    }
    let means = |algorithm: usize| {
        let runs = instances.iter().map(|samples| &samples[algorithm]);
        runs.filter(|runs| !runs.is_empty()).map(|runs| mean(runs)).collect()
    };
    (0..instances[0].len()).map(means).collect()
}

fn correct<'a>(outcomes: impl Iterator<Item = &'a mut Outcome>) {
    let outcomes = outcomes.collect_vec();
    let adjusted = holm(&outcomes.iter().map(|outcome| outcome.p).collect_vec());
    outcomes.into_iter().zip(adjusted).for_each(|(outcome, holm)| outcome.holm = holm);
}
