//! Which test suits so many algorithms and instances, and whether it can find anything.

use crate::statistics::{ALPHA, KruskalWallis, least_rank_sum_p, least_signed_rank_p};

/// Decided by the number of instances that every algorithm has runs on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Design {
    NothingToCompare,
    OneInstance,
    FewInstances,
    Paired,
}

impl Design {
    pub(super) fn of(algorithms: usize, instances: usize) -> Self {
        match instances {
            _ if algorithms < 2 => Self::NothingToCompare,
            0 => Self::NothingToCompare,
            1 => Self::OneInstance,
            _ if instances < fewest_to_pair(algorithms) => Self::FewInstances,
            _ => Self::Paired,
        }
    }
}

fn pairs(algorithms: usize) -> f64 {
    (algorithms * (algorithms - 1) / 2) as f64
}

/// With fewer instances, no outcome of Wilcoxon's test reaches α after Holm's correction.
pub(super) fn fewest_to_pair(algorithms: usize) -> usize {
    let is_too_few =
        |&instances: &usize| least_signed_rank_p(instances) * pairs(algorithms) >= ALPHA;
    (0..).take_while(is_too_few).count()
}

/// Whether so many runs of each algorithm on one instance could set any pair apart.
fn can_separate(algorithms: usize, runs: usize) -> bool {
    let mut least_p = least_rank_sum_p(runs, algorithms * runs);
    if algorithms > 2 {
        let test = KruskalWallis::new(&vec![vec![0.0; runs]; algorithms]);
        least_p = least_p.max(test.least_dunn(0, 1));
    }
    least_p * pairs(algorithms) < ALPHA
}

/// A warning if no outcome of such a study could be significant, with what would be enough.
#[doc(hidden)]
pub fn design_warning(algorithms: usize, instances: usize, runs: usize) -> Option<String> {
    if matches!(Design::of(algorithms, instances), Design::NothingToCompare | Design::Paired) {
        return None;
    }
    let enough_runs = (1..).find(|&runs| can_separate(algorithms, runs))?;
    (runs < enough_runs).then(|| {
        format!(
            "no outcome of this study could be significant at α = {ALPHA}: {algorithms} algorithms need at least {enough_runs} runs each, or {} instances",
            fewest_to_pair(algorithms)
        )
    })
}
