//! What the scores lack.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::{InstanceScores, Scores, some_of};

impl Scores {
    /// Missing runs, unequal run counts, damaged records and empty hypervolumes.
    pub fn warnings(&self) -> Vec<String> {
        let mut warnings = [self.gaps(), self.damage.clone()].concat();
        let outside: usize =
            self.instances.iter().map(|instance| instance.runs_without_volume).sum();
        warnings.extend((outside > 0).then(|| format!("In {outside} runs every point lies on or past the reference point, so their hypervolume is 0.")));
        warnings
    }

    fn gaps(&self) -> Vec<String> {
        let outline = &self.outline;
        let counts = || {
            self.instances
                .iter()
                .flat_map(|instance| &instance.algorithms)
                .map(|own| own.runs.len())
        };
        let expected = outline.planned_runs.unwrap_or(counts().max().unwrap_or(0));
        let (present, planned) = (
            counts().sum::<usize>(),
            expected * outline.instances.len() * outline.algorithms.len(),
        );
        let mut gaps = Vec::from_iter((present < planned).then(|| match outline.planned_runs {
            Some(_) => format!("The study is unfinished: {} of {planned} runs are missing. Only finished runs count; run it again to do the rest.", planned - present),
            None => format!("The run counts are unequal: {} runs are missing, if every algorithm should have {expected} on every instance. Only runs that exist count.", planned - present),
        }));
        let scored: BTreeSet<&String> =
            self.instances.iter().map(|instance| &instance.name).collect();
        let untouched =
            outline.instances.iter().filter(|name| !scored.contains(name)).collect_vec();
        gaps.extend(
            (!untouched.is_empty())
                .then(|| format!("No run has finished on {}.", some_of(untouched))),
        );
        for (index, algorithm) in outline.algorithms.iter().enumerate() {
            let short = |instance: &InstanceScores| {
                let runs = &instance.algorithms[index].runs;
                let numbers: Vec<i64> = runs
                    .iter()
                    .map(|run| run.name.parse().ok())
                    .collect::<Option<_>>()
                    .unwrap_or_default();
                // A hole in a row of small numbers is a run that is missing; among seeds it is not.
                let (low, high) = if outline.planned_runs.is_some() {
                    (1, expected as i64)
                } else {
                    numbers.iter().copied().minmax().into_option().unwrap_or((1, 0))
                };
                let is_dense = !numbers.is_empty()
                    && (outline.planned_runs.is_some()
                        || (low <= 1 && high.saturating_sub(low) < 2 * numbers.len() as i64));
                let numbers = BTreeSet::from_iter(numbers);
                let holes = if is_dense {
                    (low..=high).filter(|number| !numbers.contains(number)).collect_vec()
                } else {
                    Vec::new()
                };
                match holes.is_empty() {
                    true => (runs.len() < expected)
                        .then(|| format!("{} ({} of {expected} runs)", instance.name, runs.len())),
                    false => Some(format!("{} (run {})", instance.name, some_of(holes))),
                }
            };
            let short = self.instances.iter().filter_map(short).collect_vec();
            gaps.extend(
                (!short.is_empty())
                    .then(|| format!("Runs of {algorithm} are missing on {}.", some_of(short))),
            );
        }
        gaps
    }
}
