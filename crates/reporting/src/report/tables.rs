//! The report's tables.

use itertools::Itertools;
use paretolab_formats::output::{Cell, Table};

use crate::Scores;
use crate::analysis::{Analysis, order_by};
use crate::scores::InstanceScores;
use crate::statistics::{ALPHA, deviation, mean};

/// Values with the best of them in bold, unless all are alike.
fn marked(values: &[f64], higher_is_better: bool) -> Vec<Cell> {
    let (least, most) = values.iter().copied().minmax().into_option().unwrap_or_default();
    // As many decimals for all, so that the points line up.
    let decimals = (3.0 - least.abs().max(most.abs()).max(1.0).log10().floor()).max(0.0) as usize;
    let cell = |value: f64| {
        if (1e-2..1e9).contains(&least.abs().max(most.abs())) {
            Cell::fixed(value, decimals)
        } else {
            Cell::rounded(value, 4)
        }
    };
    values
        .iter()
        .map(|&value| {
            cell(value)
                .strong_if(least < most && value == if higher_is_better { most } else { least })
        })
        .collect()
}

fn p_cell(p: f64) -> Cell {
    Cell::rounded(p, 2).strong_if(p < ALPHA)
}

fn cpu_seconds<'a>(
    instances: impl IntoIterator<Item = &'a InstanceScores>,
    algorithm: usize,
) -> Cell {
    let times = instances
        .into_iter()
        .flat_map(|instance| &instance.algorithms[algorithm].runs)
        .filter_map(|run| run.cpu_seconds)
        .collect_vec();
    if times.is_empty() { Cell::default() } else { Cell::rounded(mean(times), 3) }
}

fn has_times(scores: &Scores) -> bool {
    scores.instances.iter().any(|instance| !instance.hardware.is_empty())
}

/// Each algorithm's mean place over the indicators.
pub(super) fn mean_places(analyses: &[Analysis]) -> Vec<f64> {
    let places = analyses.iter().map(Analysis::places).collect_vec();
    (0..places[0].len())
        .map(|algorithm| mean(places.iter().map(|places| places[algorithm])))
        .collect()
}

pub(super) fn ranking(scores: &Scores, analyses: &[Analysis]) -> Table {
    let (names, places) =
        (analyses.iter().map(|analysis| analysis.indicator.name()), mean_places(analyses));
    let mut table = Table::new(
        ["rank", "algorithm", "mean place"]
            .into_iter()
            .chain(names)
            .chain(has_times(scores).then_some("CPU seconds")),
    );
    let means = |analysis: &Analysis| {
        marked(
            &analysis.samples.iter().map(|sample| mean(sample.iter().copied())).collect_vec(),
            analysis.indicator.higher_is_better(),
        )
    };
    let columns = analyses.iter().map(means).collect_vec();
    for algorithm in order_by(&places) {
        let (rank, (index, label)) = (
            1 + places.iter().filter(|&&place| place < places[algorithm]).count(),
            analyses[0].algorithms[algorithm],
        );
        let values = columns
            .iter()
            .map(|column| column[algorithm].clone())
            .chain(has_times(scores).then(|| cpu_seconds(&scores.instances, index)));
        table.push(
            [rank.into(), label.into(), Cell::fixed(places[algorithm], 1)]
                .into_iter()
                .chain(values),
        );
    }
    table
}

/// The instances of each size, if there are several sizes, and then all.
fn by_size(scores: &Scores) -> Vec<(String, Vec<&InstanceScores>)> {
    let groups = scores.instances.iter().map(|instance| (instance.size, instance)).into_group_map();
    let name = |size: Option<(usize, usize)>| match size {
        Some((jobs, 1)) => format!("{jobs} jobs"),
        Some((jobs, machines)) => format!("{jobs}×{machines}"),
        None => if groups.len() > 1 { "unknown" } else { "all" }.into(),
    };
    let sizes = groups
        .iter()
        .sorted_by_key(|group| group.0)
        .map(|(&size, instances)| (name(size), instances.clone()));
    sizes
        .chain((groups.len() > 1).then(|| ("all".into(), scores.instances.iter().collect())))
        .collect()
}

pub(super) fn summary(scores: &Scores, column: usize) -> Table {
    let higher = scores.indicators[column].higher_is_better();
    let names = [
        "size",
        "algorithm",
        "runs",
        "mean",
        "mean of best runs",
        "standard deviation",
        "reference points found",
        "reference points",
    ];
    let mut table = Table::new(names.into_iter().chain(has_times(scores).then_some("CPU seconds")));
    for (size, instances) in by_size(scores) {
        let values = |algorithm: usize| {
            let runs = instances
                .iter()
                .map(|instance| &instance.algorithms[algorithm].runs)
                .filter(|runs| !runs.is_empty());
            runs.map(|runs| runs.iter().map(|run| run.values[column]).collect_vec()).collect_vec()
        };
        let present = (0..scores.outline.algorithms.len())
            .map(|algorithm| (algorithm, values(algorithm)))
            .filter(|own| !own.1.is_empty())
            .collect_vec();
        let each =
            |of: &dyn Fn(&[Vec<f64>]) -> f64| present.iter().map(|own| of(&own.1)).collect_vec();
        let best =
            |runs: &Vec<f64>| runs.iter().copied().reduce(if higher { f64::max } else { f64::min });
        let means = marked(&each(&|runs| mean(runs.concat())), higher);
        let bests = marked(&each(&|runs| mean(runs.iter().filter_map(best))), higher);
        let spreads = marked(&each(&|runs| deviation(&runs.concat())), false);
        for ((algorithm, runs), mean, best, spread) in
            itertools::izip!(&present, means, bests, spreads)
        {
            let found: usize =
                instances.iter().map(|instance| instance.algorithms[*algorithm].found).sum();
            let all: usize = instances.iter().map(|instance| instance.reference_points).sum();
            let cells = [
                (&size).into(),
                (&scores.outline.algorithms[*algorithm]).into(),
                runs.concat().len().into(),
                mean,
                best,
                spread.strong_if(false),
                found.into(),
                all.into(),
            ];
            table.push(cells.into_iter().chain(
                has_times(scores).then(|| cpu_seconds(instances.iter().copied(), *algorithm)),
            ));
        }
    }
    table
}

pub(super) fn overview(analyses: &[Analysis]) -> Table {
    let paired = analyses[0]
        .friedman
        .iter()
        .flat_map(|_| ["Friedman statistic", "Friedman p", "Nemenyi critical difference"]);
    let mut table = Table::new(
        ["indicator", "Kruskal–Wallis H", "p", "critical difference"].into_iter().chain(paired),
    );
    for analysis in analyses {
        let test = &analysis.kruskal_wallis;
        let critical = analysis
            .pairs
            .iter()
            .map(|pair| test.critical_difference(pair.a, pair.b))
            .all_equal_value();
        let paired = analysis.friedman.iter().flat_map(|test| {
            [
                Cell::fixed(test.statistic, 2),
                p_cell(test.p),
                Cell::fixed(test.critical_difference, 2),
            ]
        });
        table.push(
            [
                analysis.indicator.name().into(),
                Cell::fixed(test.h, 2),
                p_cell(test.p),
                critical.map_or("by pair".into(), |value| Cell::fixed(value, 2)),
            ]
            .into_iter()
            .chain(paired),
        );
    }
    table
}

/// The row's mean rank less the column's.
pub(super) fn matrix(analysis: &Analysis) -> Table {
    let (order, ranks) = (analysis.order(), &analysis.kruskal_wallis.mean_ranks);
    let mut table = Table::new(
        ["algorithm", "mean rank"]
            .into_iter()
            .chain(order.iter().map(|&algorithm| analysis.label(algorithm))),
    );
    for &row in &order {
        let cell = |&column: &usize| {
            if row == column {
                Cell::default()
            } else {
                Cell::fixed(ranks[row] - ranks[column], 2).strong_if(analysis.differ(row, column))
            }
        };
        table.push(
            [analysis.label(row).into(), Cell::fixed(ranks[row], 2)]
                .into_iter()
                .chain(order.iter().map(cell)),
        );
    }
    table
}

/// For each pair that differs on any indicator, the better of the two on each.
pub(super) fn significant_pairs(analyses: &[Analysis]) -> Table {
    let mut table = Table::new(
        ["a", "b"].into_iter().chain(analyses.iter().map(|analysis| analysis.indicator.name())),
    );
    for (a, b) in order_by(&mean_places(analyses))
        .into_iter()
        .tuple_combinations()
        .filter(|&(a, b)| analyses.iter().any(|analysis| analysis.differ(a, b)))
    {
        let winner = |analysis: &Analysis| match &analysis.kruskal_wallis.mean_ranks {
            _ if !analysis.differ(a, b) => Cell::default(),
            ranks => analysis.label(if ranks[a] < ranks[b] { a } else { b }).into(),
        };
        table.push(
            [analyses[0].label(a).into(), analyses[0].label(b).into()]
                .into_iter()
                .chain(analyses.iter().map(winner)),
        );
    }
    table
}

pub(super) fn pairwise(analysis: &Analysis) -> Table {
    let is_paired = analysis.pairs.iter().any(|pair| pair.wilcoxon.is_some());
    let names = ["a", "b", "A12", "effect", "Dunn p", "Mann–Whitney p", "Wilcoxon p", "Nemenyi p"];
    let mut table = Table::new(names.into_iter().take(if is_paired { 8 } else { 6 }));
    for pair in &analysis.pairs {
        // Vargha and Delaney's own bounds.
        let effect = [(0.71, "large"), (0.64, "medium"), (0.56, "small")]
            .into_iter()
            .find(|bound| pair.a12.max(1.0 - pair.a12) >= bound.0);
        let p = [
            Some(pair.dunn.holm),
            Some(pair.mann_whitney.holm),
            pair.wilcoxon.map(|test| test.holm),
            pair.nemenyi,
        ]
        .map(|p| p.map(p_cell).unwrap_or_default());
        let cells = [
            analysis.label(pair.a).into(),
            analysis.label(pair.b).into(),
            Cell::fixed(pair.a12, 2),
            effect.map_or("negligible", |bound| bound.1).into(),
        ];
        table.push(cells.into_iter().chain(p).take(table.columns.len()));
    }
    table
}
