//! The algorithms from best to worst.

use itertools::Itertools;
use paretolab_formats::output::{Cell, Table};

use super::{aligned, cpu_seconds, failed_runs, has_times};
use crate::Scores;
use crate::analysis::Analysis;
use crate::statistics::mean;
use crate::verdict::{Design, Overall};

/// A heading, and a cell for each algorithm.
type Column = (String, Vec<Cell>);

fn with_best_in_bold(analysis: &Analysis, cells: Vec<Cell>) -> Vec<Cell> {
    let cells = cells.into_iter().enumerate();
    cells.map(|(algorithm, cell)| cell.strong_if(analysis.verdict.is_best(algorithm))).collect()
}

fn means(analysis: &Analysis) -> Vec<Cell> {
    let mean_if_any = |values: Vec<f64>| if values.is_empty() { f64::NAN } else { mean(values) };
    let means = analysis.comparable_samples().into_iter().map(mean_if_any).collect_vec();
    with_best_in_bold(analysis, aligned(&means))
}

/// The ranks of the verdict's test. Wilcoxon's depend on the scale, so Friedman's stand in for them.
fn mean_ranks(analysis: &Analysis) -> Vec<Cell> {
    let paired = analysis.friedman.as_ref().filter(|_| analysis.verdict.design == Design::Paired);
    let ranks = paired.map_or(&analysis.verdict.trial.mean_ranks, |test| &test.mean_ranks).iter();
    with_best_in_bold(analysis, ranks.map(|&rank| Cell::fixed(rank, 2)).collect())
}

/// On the instances that all have. With none, it only names the algorithms.
pub(crate) struct Ranking<'a> {
    pub(crate) scores: &'a Scores,
    pub(crate) analyses: &'a [Analysis<'a>],
    pub(crate) overall: &'a Overall<'a>,
}

impl Ranking<'_> {
    /// Whether a mean would mix values of unlike scale.
    fn needs_ranks(&self, analysis: &Analysis) -> bool {
        analysis.verdict.shared.len() > 1 && !self.scores.has_one_scale(analysis.indicator)
    }

    pub(crate) fn has_ranks(&self) -> bool {
        self.analyses.iter().any(|analysis| self.needs_ranks(analysis))
    }

    /// For programs: each indicator's mean under its key.
    pub(crate) fn of_means(&self) -> Table {
        self.keyed(Vec::new())
    }

    /// The same, and then the mean ranks that the printed table has.
    pub(crate) fn fields(&self) -> Table {
        let ranked = self.analyses.iter().filter(|analysis| self.needs_ranks(analysis));
        self.keyed(
            ranked.map(|own| (format!("{} mean rank", own.indicator), mean_ranks(own))).collect(),
        )
    }

    fn keyed(&self, more: Vec<Column>) -> Table {
        let means = self.analyses.iter().map(|own| (own.indicator.to_string(), means(own)));
        let columns = means.chain(self.effort("failed runs")).chain(more);
        self.table(["rank", "algorithm", "mean place"], columns.collect())
    }

    /// For people.
    pub(crate) fn printed(&self) -> Table {
        let column = |own: &Analysis| match self.needs_ranks(own) {
            true => (format!("{} rank", own.indicator.printed()), mean_ranks(own)),
            false => (own.indicator.printed().into(), means(own)),
        };
        let columns = self.analyses.iter().map(column).chain(self.effort("Failed runs"));
        self.table(["Rank", "Algorithm", "Mean place"], columns.collect())
    }

    fn effort(&self, failed_heading: &str) -> impl Iterator<Item = Column> + use<> {
        let Analysis { verdict, algorithms, .. } = &self.analyses[0];
        let instances = || verdict.shared.iter().map(|&instance| &self.scores.instances[instance]);
        let times = algorithms.iter().map(|own| cpu_seconds(instances(), own.0));
        let failed = algorithms.iter().map(|own| failed_runs(self.scores, &verdict.shared, own.0));
        let times = has_times(self.scores).then(|| ("CPU seconds".into(), times.collect()));
        let failed = self.scores.has_failures().then(|| (failed_heading.into(), failed.collect()));
        times.into_iter().chain(failed)
    }

    fn table(&self, leading: [&str; 3], columns: Vec<Column>) -> Table {
        let first = &self.analyses[0];
        let headings = columns.iter().map(|column| column.0.as_str());
        let mut table = Table::new(leading.into_iter().chain(headings));
        for algorithm in self.overall.order() {
            let label = first.label(algorithm).into();
            if first.verdict.shared.is_empty() {
                table.push([Cell::default(), label]);
                continue;
            }
            let place = Cell::fixed(self.overall.mean_places[algorithm], 1);
            let cells = columns.iter().map(|column| column.1[algorithm].clone());
            table
                .push([self.overall.rank(algorithm).into(), label, place].into_iter().chain(cells));
        }
        table
    }
}
