//! Who beats whom, by the one test that suits the design.

mod average;
mod design;
mod overall;
#[cfg(test)]
mod tests;
mod trial;
pub(crate) mod words;

use itertools::Itertools;

pub(crate) use self::average::Average;
pub(crate) use self::design::Design;
pub use self::design::design_warning;
pub(crate) use self::overall::Overall;
pub(crate) use self::trial::Trial;

/// Each algorithm's values on one instance, turned so that lower is better.
pub(crate) type Samples = Vec<Vec<f64>>;

/// The runs on one instance.
#[derive(Clone)]
pub(crate) struct Contest {
    /// A run that has no value is infinite here.
    pub(crate) samples: Samples,
    /// For each algorithm, whether any of its runs failed.
    pub(crate) has_failed: Vec<bool>,
}

/// On how many instances an algorithm is better than another, level with it, and worse.
pub(crate) struct Tally {
    pub(crate) wins: usize,
    pub(crate) ties: usize,
    pub(crate) losses: usize,
}

pub(crate) struct Verdict {
    pub(crate) design: Design,
    /// The indices of the instances that count.
    pub(crate) shared: Vec<usize>,
    pub(crate) trial: Trial,
    /// Each algorithm's place from 1, with ties sharing the mean of theirs.
    pub(crate) places: Vec<f64>,
    /// For each shared instance, each algorithm's mean.
    pub(crate) means: Vec<Vec<Average>>,
    /// One for each shared instance, if they are few.
    on_instances: Vec<Trial>,
}

impl Verdict {
    /// There is at least one instance.
    pub(crate) fn new(instances: &[Contest]) -> Self {
        let count = instances[0].samples.len();
        let is_shared = |contest: &Contest| !contest.samples.iter().any(Vec::is_empty);
        let shared = instances.iter().positions(is_shared).collect_vec();
        let contests = || shared.iter().map(|&instance| &instances[instance]);
        let means = contests()
            .map(|contest| contest.samples.iter().map(|runs| Average::of(runs)).collect_vec())
            .collect_vec();
        let design = Design::of(count, shared.len());
        let on_instances = match design {
            Design::FewInstances => contests().map(Trial::of_runs).collect(),
            _ => Vec::new(),
        };
        let trial = match design {
            Design::NothingToCompare => Trial::untested(count),
            Design::OneInstance => Trial::of_runs(&instances[shared[0]]),
            Design::FewInstances => Trial::of_instances(&on_instances),
            Design::Paired => {
                let has_failed = |own| contests().any(|contest| contest.has_failed[own]);
                // The most that a win can have while the instances are still too few to pair.
                let most_ties = design::fewest_to_pair(count) - 2;
                Trial::of_means(&means, &(0..count).map(has_failed).collect_vec())
                    .with_wins_by_instance(contests().map(Trial::of_runs), most_ties)
            }
        };
        let places = places(&trial.mean_ranks, |a, b| trial.beats(a, b));
        Self { design, shared, trial, places, means, on_instances }
    }

    pub(crate) fn count(&self) -> usize {
        self.places.len()
    }

    pub(crate) fn pairs(&self) -> impl Iterator<Item = (usize, usize)> + use<> {
        (0..self.count()).tuple_combinations()
    }

    /// Each significant pair, as winner and loser.
    pub(crate) fn better(&self) -> Vec<(usize, usize)> {
        let both_ways = self.pairs().flat_map(|(a, b)| [(a, b), (b, a)]);
        both_ways.filter(|&(a, b)| self.trial.beats(a, b)).collect()
    }

    /// Whether no outcome could have set any pair apart.
    pub(crate) fn has_too_few(&self) -> bool {
        self.pairs().all(|(a, b)| self.trial.duel(a, b).has_too_few())
    }

    /// Whether it is in first place and unbeaten, and some other is behind.
    pub(crate) fn is_best(&self, algorithm: usize) -> bool {
        let own = self.places[algorithm];
        self.places.iter().all(|&place| own <= place)
            && self.places.iter().any(|&place| own < place)
            && !self.trial.is_beaten(algorithm)
    }

    /// Counts the instances by which of the two has the better mean.
    pub(crate) fn tally_of_means(&self, a: usize, b: usize) -> Tally {
        self.tally(a, b, |instance, a, b| {
            self.means[instance][a].minus(self.means[instance][b]) < 0.0
        })
    }

    /// Counts the instances by their own tests, where the design has such.
    pub(crate) fn tally_of_tests(&self, a: usize, b: usize) -> Option<Tally> {
        (self.design == Design::FewInstances)
            .then(|| self.tally(a, b, |instance, a, b| self.on_instances[instance].beats(a, b)))
    }

    fn tally(&self, a: usize, b: usize, wins: impl Fn(usize, usize, usize) -> bool) -> Tally {
        let count = |a, b| (0..self.shared.len()).filter(|&instance| wins(instance, a, b)).count();
        let wins = count(a, b);
        let losses = count(b, a);
        Tally { wins, ties: self.shared.len() - wins - losses, losses }
    }

    /// The test's key in `statistics.json`.
    pub(crate) fn test_key(&self) -> &'static str {
        match (self.design, self.count()) {
            (Design::NothingToCompare, _) => "none",
            (Design::OneInstance, 2) => "mann_whitney",
            (Design::OneInstance, _) => "kruskal_wallis_dunn",
            (Design::FewInstances, 2) => "mann_whitney_by_instance",
            (Design::FewInstances, _) => "kruskal_wallis_dunn_by_instance",
            (Design::Paired, 2) => "wilcoxon",
            (Design::Paired, _) => "friedman_wilcoxon",
        }
    }

    pub(crate) fn test_name(&self) -> &'static str {
        match (self.design, self.count()) {
            (Design::NothingToCompare, _) => "no test",
            (Design::OneInstance, 2) => "Mann–Whitney",
            (Design::OneInstance, _) => "Kruskal–Wallis and Dunn",
            (Design::FewInstances, 2) => "Mann–Whitney on each instance",
            (Design::FewInstances, _) => "Kruskal–Wallis and Dunn on each instance",
            (Design::Paired, 2) => "Wilcoxon signed-rank",
            (Design::Paired, _) => "Friedman and Wilcoxon",
        }
    }
}

/// Places by rising score, except that none comes before one that beats it. Where all that are
/// left beat each other in a circle, the score alone decides.
fn places(scores: &[f64], beats: impl Fn(usize, usize) -> bool) -> Vec<f64> {
    let mut places = vec![0.0; scores.len()];
    let mut left = (0..scores.len()).collect_vec();
    while !left.is_empty() {
        let mut next = left.clone();
        next.retain(|&own| !left.iter().any(|&other| beats(other, own)));
        if next.is_empty() {
            next.clone_from(&left);
        }
        let next = next.into_iter().min_set_by(|&a, &b| scores[a].total_cmp(&scores[b]));
        let place = (scores.len() - left.len()) as f64 + (next.len() + 1) as f64 / 2.0;
        next.iter().for_each(|&algorithm| places[algorithm] = place);
        left.retain(|algorithm| !next.contains(algorithm));
    }
    places
}
