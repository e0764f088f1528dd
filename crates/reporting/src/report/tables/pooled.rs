//! Kruskal–Wallis over all instances, and the other tests that stand beside the verdict.

use itertools::Itertools;
use paretolab_formats::output::{Cell, Table};

use super::{Naming, p_cell};
use crate::analysis::Analysis;
use crate::sorting::order_by;

pub(crate) fn overview(analyses: &[Analysis], name: Naming) -> Table {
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
                Cell::fixed(test.critical_difference(), 2),
            ]
        });
        table.push(
            [
                name(analysis.indicator).into(),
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
pub(crate) fn matrix(analysis: &Analysis) -> Table {
    let ranks = &analysis.kruskal_wallis.mean_ranks;
    let order = order_by(ranks);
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
pub(crate) fn significant_pairs(analyses: &[Analysis], order: Vec<usize>, name: Naming) -> Table {
    let mut table = Table::new(
        ["a", "b"].into_iter().chain(analyses.iter().map(|analysis| name(analysis.indicator))),
    );
    for (a, b) in order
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

pub(crate) fn pairwise(analysis: &Analysis) -> Table {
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
