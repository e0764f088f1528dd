//! Runs that were made and gave no result.

use itertools::Itertools;
use paretolab_formats::{InstanceRuns, Outline};

use super::{AlgorithmScores, InstanceScores, Measure, RunScores, Scores, some_of};

impl RunScores {
    /// Whether it gave no result, or lacks the value of some indicator.
    pub(crate) fn has_failed(&self) -> bool {
        self.gave_nothing || self.values.iter().any(|value| value.is_nan())
    }

    /// Its value of the measure in `column` for the tests: lower is better, and failures come last.
    pub(crate) fn badness(&self, measure: &Measure, column: usize) -> f64 {
        let value = self.values[column];
        match measure.shown(value).map(|shown| measure.turned(shown)) {
            None => f64::INFINITY,
            // The least step ranks a failure below a finished run with the same value. A step up
            // from 0 must be large enough to survive a mean.
            Some(turned) if self.gave_nothing || value.is_nan() => {
                turned.next_up().max(turned + f64::MIN_POSITIVE)
            }
            Some(turned) => turned,
        }
    }
}

impl AlgorithmScores {
    pub(crate) fn failed(&self) -> impl Iterator<Item = &RunScores> {
        self.runs.iter().filter(|run| run.has_failed())
    }
}

impl InstanceScores {
    /// An instance on which no run gave a result. `None` if none was made.
    pub(crate) fn of_failures(
        outline: &Outline,
        index: usize,
        loaded: &InstanceRuns,
        columns: usize,
    ) -> Option<Self> {
        let mut scores = Self {
            name: outline.instances[index].clone(),
            size: super::size(loaded),
            algorithms: outline.algorithms.iter().map(|_| AlgorithmScores::default()).collect(),
            ..Self::default()
        };
        scores.add_failures(outline, loaded, &vec![f64::NAN; columns]);
        (!loaded.failed.is_empty()).then_some(scores)
    }

    /// Puts each algorithm's failed runs, all with these values, after its finished ones.
    pub(super) fn add_failures(
        &mut self,
        outline: &Outline,
        loaded: &InstanceRuns,
        values: &[f64],
    ) {
        let mut failed = loaded.failed.iter().into_group_map_by(|run| &run.algorithm);
        for (own, label) in self.algorithms.iter_mut().zip(&outline.algorithms) {
            own.runs.extend(failed.remove(label).into_iter().flatten().map(|run| RunScores {
                name: run.name.clone(),
                values: values.to_vec(),
                gave_nothing: true,
                ..RunScores::default()
            }));
        }
    }
}

impl Scores {
    pub(crate) fn has_failures(&self) -> bool {
        let mut all = self.instances.iter().flat_map(|instance| &instance.algorithms);
        all.any(|own| own.failed().next().is_some())
    }

    pub(crate) fn failures_of(&self, algorithm: usize) -> usize {
        self.instances.iter().flat_map(|instance| instance.algorithms[algorithm].failed()).count()
    }

    /// Each algorithm that has failed runs: its index, their number, and that of all its runs.
    fn failure_counts(&self) -> impl Iterator<Item = (usize, usize, usize)> {
        let count = |index: usize| {
            let all = self.instances.iter().map(|instance| instance.algorithms[index].runs.len());
            (index, self.failures_of(index), all.sum())
        };
        (0..self.outline.algorithms.len()).map(count).filter(|&(_, failed, _)| failed > 0)
    }

    /// The headline's sentence on failed runs, if there are any.
    pub(crate) fn failures_in_brief(&self) -> Option<String> {
        let count = |(index, failed, all): (usize, usize, usize)| {
            format!("{} failed in {failed} of {all} runs", self.outline.algorithms[index])
        };
        let counts = self.failure_counts().map(count).collect_vec();
        (!counts.is_empty()).then(|| format!("{}; failed runs rank last.", some_of(counts)))
    }

    /// For each algorithm, which of its runs failed.
    pub(super) fn failure_warnings(&self) -> impl Iterator<Item = String> {
        self.failure_counts().map(|(index, failed, all)| {
            let on_instance = |instance: &InstanceScores| {
                let names = instance.algorithms[index].failed().map(|run| &run.name).collect_vec();
                (!names.is_empty()).then(|| format!("{} (run {})", instance.name, some_of(names)))
            };
            format!(
                "{failed} of the {all} runs of {} failed, found nothing feasible or lack a value, on {}. They rank last where they have no value, and their hypervolume then counts as 0.",
                self.outline.algorithms[index],
                some_of(self.instances.iter().filter_map(on_instance).collect())
            )
        })
    }

    /// The instance, the algorithm and the name of each failed run.
    pub(crate) fn failed_runs(&self) -> impl Iterator<Item = [&str; 3]> {
        self.instances.iter().flat_map(|instance| {
            instance.algorithms.iter().zip(&self.outline.algorithms).flat_map(|(own, label)| {
                own.failed().map(|run| [instance.name.as_str(), label.as_str(), run.name.as_str()])
            })
        })
    }
}
