//! An indicator's figures for each instance size and algorithm.

use itertools::Itertools;
use paretolab_formats::output::{Cell, Table};

use super::{aligned, cpu_seconds, failed_runs, has_times};
use crate::Scores;
use crate::analysis::Analysis;
use crate::sorting::{ascending, sorted_by};
use crate::statistics::{deviation, mean, quantile};
use crate::verdict::Verdict;

fn size_name(size: Option<(usize, usize)>) -> Option<String> {
    size.map(|size| match size {
        (jobs, 1) => format!("{jobs} jobs"),
        (jobs, machines) => format!("{jobs}×{machines}"),
    })
}

/// The indices of the instances of each size, if there are several sizes, and then all.
fn by_size(scores: &Scores) -> Vec<(String, Vec<usize>)> {
    let all = 0..scores.instances.len();
    let groups = all.clone().into_group_map_by(|&instance| scores.instances[instance].size);
    let name =
        |size| size_name(size).unwrap_or(if groups.len() > 1 { "unknown" } else { "all" }.into());
    let sizes = sorted_by(&groups, |a, b| a.0.cmp(b.0))
        .into_iter()
        .map(|(&size, instances)| (name(size), instances.clone()));
    sizes.chain((groups.len() > 1).then(|| ("all".into(), all.collect()))).collect()
}

/// The table for people, and that for programs. Values of unlike scale get rows for each instance.
pub(crate) fn summary(scores: &Scores, analysis: &Analysis) -> (Table, Table) {
    let mut names =
        vec!["size", "algorithm", "runs", "mean", "mean of best runs", "standard deviation"];
    if !scores.outline.has_scores {
        names.extend(["reference points found", "reference points"]);
    }
    names.extend(has_times(scores).then_some("CPU seconds"));
    names.extend(["median", "least", "greatest"]);
    names.extend(scores.has_failures().then_some("failed runs"));
    let mut table = Table::new(names);
    if scores.has_one_scale(analysis.indicator) {
        for (size, instances) in by_size(scores) {
            table.rows.extend(rows(scores, analysis, &size, &instances));
        }
        return (table.clone(), table);
    }
    let mut fields = Table::new(table.columns.iter().map(String::as_str).chain(["instance"]));
    table.columns[0] = "instance".into();
    for (index, instance) in scores.instances.iter().enumerate() {
        let size = size_name(instance.size).unwrap_or("unknown".into());
        for row in rows(scores, analysis, &instance.name, &[index]) {
            fields.push(
                [(&size).into()].into_iter().chain(row[1..].iter().chain(&row[..1]).cloned()),
            );
            table.push(row);
        }
    }
    (table, fields)
}

fn rows(scores: &Scores, analysis: &Analysis, size: &str, instances: &[usize]) -> Vec<Vec<Cell>> {
    let values = |algorithm: usize| {
        let runs = instances.iter().map(|&instance| analysis.values(instance, algorithm));
        runs.filter(|runs| !runs.is_empty()).collect_vec()
    };
    let made = |algorithm: usize| -> usize {
        instances.iter().map(|&instance| analysis.runs[instance].samples[algorithm].len()).sum()
    };
    let present = (0..analysis.algorithms.len()).filter(|&own| made(own) > 0).collect_vec();
    let runs = present.iter().map(|&algorithm| values(algorithm)).collect_vec();
    let column = |of: &dyn Fn(&[Vec<f64>]) -> f64| {
        aligned(
            &runs.iter().map(|own| if own.is_empty() { f64::NAN } else { of(own) }).collect_vec(),
        )
    };
    let has_failures = scores.has_failures();
    let better = if analysis.indicator.higher_is_better() { f64::max } else { f64::min };
    let means = column(&|runs| mean(runs.concat()));
    let bests =
        column(&|runs| mean(runs.iter().filter_map(|own| own.iter().copied().reduce(better))));
    let deviations = column(&|runs| deviation(&runs.concat()));
    let quantiles =
        [0.5, 0.0, 1.0].map(|share| column(&|runs| quantile(&ascending(runs.concat()), share)));
    let verdict =
        Verdict::new(&instances.iter().map(|&index| analysis.runs[index].clone()).collect_vec());
    let row = |(place, &algorithm): (usize, &usize)| {
        let (index, label) = analysis.algorithms[algorithm];
        let mut row = vec![size.into(), label.into(), made(algorithm).into()];
        row.push(means[place].clone().strong_if(verdict.is_best(algorithm)));
        row.extend([bests[place].clone(), deviations[place].clone()]);
        row.extend(finds_and_time(scores, instances, index));
        row.extend(quantiles.iter().map(|column| column[place].clone()));
        row.extend(has_failures.then(|| failed_runs(scores, instances, index)));
        row
    };
    present.iter().enumerate().map(row).collect()
}

fn finds_and_time(scores: &Scores, instances: &[usize], algorithm: usize) -> Vec<Cell> {
    let instances = || instances.iter().map(|&index| &scores.instances[index]);
    let mut cells = Vec::new();
    if !scores.outline.has_scores {
        let found: usize = instances().map(|instance| instance.algorithms[algorithm].found).sum();
        let all: usize = instances().map(|instance| instance.reference_points).sum();
        cells.extend([found.into(), all.into()]);
    }
    cells.extend(has_times(scores).then(|| cpu_seconds(instances(), algorithm)));
    cells
}
