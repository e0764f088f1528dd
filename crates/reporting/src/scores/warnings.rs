//! What the scores lack.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::{InstanceScores, Scores, some_of};

impl Scores {
    /// Failed and missing runs, unequal run counts, damaged records, empty hypervolumes, and
    /// faults of a given reference front.
    pub fn warnings(&self) -> Vec<String> {
        let mut warnings =
            [self.failure_warnings().collect(), self.gaps(), self.damage.clone()].concat();
        warnings.extend(self.lack_of_true_fronts());
        let outside: usize =
            self.instances.iter().map(|instance| instance.runs_without_volume).sum();
        warnings.extend((outside > 0).then(|| format!("In {outside} runs every point lies on or past the reference point, so their hypervolume is 0.")));
        let redundant =
            self.points_of_references(|one| [one.redundant, one.redundant + one.reference_points]);
        warnings.extend(redundant.map(|points| format!(
            "The given reference front has points that its others dominate or repeat, and these are left out: {points}. A tool that keeps them gives other distances."
        )));
        let beaten = self.points_of_references(|one| [one.beaten, one.reference_points]);
        warnings.extend(beaten.map(|points| format!(
            "Runs dominate the given reference front: {points}. Cardinality and the distances to it count that against them, and hv-gap may be negative. Give a better reference, or none."
        )));
        warnings
    }

    /// "2 of 9 points" for each instance on which `count` gives some out of all.
    fn points_of_references(&self, count: fn(&InstanceScores) -> [usize; 2]) -> Option<String> {
        let text = |instance: &InstanceScores| match count(instance) {
            [0, _] => None,
            [some, all] if self.outline.instances.len() == 1 => {
                Some(format!("{some} of {all} points"))
            }
            [some, all] => Some(format!("{some} of {all} points on {}", instance.name)),
        };
        let texts = self.instances.iter().filter_map(text).collect_vec();
        (!texts.is_empty()).then(|| some_of(texts))
    }

    fn most_runs(&self, algorithm: usize) -> usize {
        let counts = self.instances.iter().map(|one| one.algorithms[algorithm].runs.len());
        counts.max().unwrap_or(0)
    }

    fn gaps(&self) -> Vec<String> {
        let outline = &self.outline;
        let most_runs = (0..outline.algorithms.len()).map(|own| self.most_runs(own)).collect_vec();
        let expected = outline.planned_runs.unwrap_or(most_runs.iter().copied().max().unwrap_or(0));
        // With no plan to say otherwise, one run on each instance may be all that was meant.
        let is_single = |own: usize| outline.planned_runs.is_none() && most_runs[own] == 1;
        let expected_of = |own: usize| if is_single(own) { 1 } else { expected };
        let all = self.instances.iter().flat_map(|instance| &instance.algorithms);
        let present: usize = all.map(|own| own.runs.len()).sum();
        let planned =
            (0..most_runs.len()).map(expected_of).sum::<usize>() * outline.instances.len();
        let singles = (0..most_runs.len())
            .filter(|&own| expected > 1 && is_single(own))
            .map(|own| &outline.algorithms[own])
            .collect_vec();
        let others = if singles.is_empty() {
            "every algorithm"
        } else {
            "every algorithm with several runs"
        };
        let mut gaps = Vec::from_iter((present < planned).then(|| match outline.planned_runs {
            Some(_) => format!("The study is unfinished: {} of {planned} runs are missing. Only the runs that were made count; run it again to do the rest.", planned - present),
            None => format!("The run counts are unequal: {} runs are missing, if {others} should have {expected} on every instance. Only runs that exist count.", planned - present),
        }));
        gaps.extend((!singles.is_empty()).then(|| {
            format!(
                "{} ran once where others ran up to {expected} times, which is enough for a deterministic algorithm only.",
                some_of(singles)
            )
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
            let expected = expected_of(index);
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
