//! The algorithms from best to worst.

use itertools::Itertools;
use paretolab_formats::output::{Cell, Table};

use super::{aligned, cpu_seconds, failed_runs, has_times};
use crate::Scores;
use crate::analysis::Analysis;
use crate::statistics::mean;
use crate::verdict::Overall;

/// Each algorithm's mean, with the verdict's best in bold.
fn means(analysis: &Analysis) -> Vec<Cell> {
    let mean_if_any = |values: Vec<f64>| if values.is_empty() { f64::NAN } else { mean(values) };
    let means = analysis.comparable_samples().into_iter().map(mean_if_any).collect_vec();
    let cells = aligned(&means).into_iter().enumerate();
    cells.map(|(algorithm, cell)| cell.strong_if(analysis.verdict.is_best(algorithm))).collect()
}

/// On the instances that all have. With none, it only names the algorithms.
pub(crate) fn ranking(scores: &Scores, analyses: &[Analysis], overall: &Overall) -> Table {
    let names = analyses.iter().map(|analysis| analysis.indicator.name());
    let time = has_times(scores).then_some("CPU seconds");
    let failed = scores.has_failures().then_some("failed runs");
    let mut table = Table::new(
        ["rank", "algorithm", "mean place"].into_iter().chain(names).chain(time).chain(failed),
    );
    let columns = analyses.iter().map(means).collect_vec();
    let shared = &analyses[0].verdict.shared;
    for algorithm in overall.order() {
        let (index, label) = analyses[0].algorithms[algorithm];
        if shared.is_empty() {
            table.push([Cell::default(), label.into()]);
            continue;
        }
        let place = Cell::fixed(overall.mean_places[algorithm], 1);
        let mut row = vec![overall.rank(algorithm).into(), label.into(), place];
        row.extend(columns.iter().map(|column| column[algorithm].clone()));
        let instances = shared.iter().map(|&instance| &scores.instances[instance]);
        row.extend(time.map(|_| cpu_seconds(instances, index)));
        row.extend(failed.map(|_| failed_runs(scores, shared, index)));
        table.push(row);
    }
    table
}
