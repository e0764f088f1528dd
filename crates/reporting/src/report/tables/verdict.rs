//! The p behind every claim.

use itertools::Itertools;
use paretolab_formats::output::{Cell, Table};

use super::p_cell;
use crate::analysis::Analysis;
use crate::verdict::{Design, Overall, words};

/// The wins that hold over all indicators.
pub(crate) fn headline_pairs(overall: &Overall, labels: &[&str]) -> Table {
    let mut table = Table::new(["winner", "loser", "p", "indicators"]);
    for (a, b) in overall.better() {
        let indicators = overall.won_on(a, b).join(", ");
        table.push([
            labels[a].into(),
            labels[b].into(),
            p_cell(overall.p(a, b)),
            indicators.into(),
        ]);
    }
    table
}

/// Every pair on one indicator.
pub(crate) fn verdict_pairs(analysis: &Analysis) -> Table {
    let verdict = &analysis.verdict;
    let counts: &[&str] = match verdict.design {
        Design::FewInstances => &["wins", "ties", "losses"],
        Design::Paired => &["a ahead", "level", "b ahead"],
        _ => &[],
    };
    let mut table =
        Table::new(["a", "b", "better", "p"].iter().chain(counts).chain(&["note"]).copied());
    for (a, b) in analysis.order().into_iter().tuple_combinations() {
        let duel = verdict.trial.duel(a, b);
        let winner = [(a, b), (b, a)].into_iter().find(|&(a, b)| verdict.trial.beats(a, b));
        let winner = winner.map_or(Cell::default(), |(winner, _)| analysis.label(winner).into());
        let mut row =
            vec![analysis.label(a).into(), analysis.label(b).into(), winner, p_cell(duel.p)];
        if !counts.is_empty() {
            let tally =
                verdict.tally_of_tests(a, b).unwrap_or_else(|| verdict.tally_of_means(a, b));
            row.extend([tally.wins, tally.ties, tally.losses].map(Cell::from));
        }
        row.extend(duel.has_too_few().then(|| "too few observations".into()));
        row.extend(duel.rests_on_instances.then(|| words::BY_INSTANCE.into()));
        table.push(row);
    }
    table
}
