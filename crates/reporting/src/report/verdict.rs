//! The tests' results in words.

use itertools::Itertools;
use paretolab_formats::output::Cell;

use crate::Scores;
use crate::analysis::{Analysis, order_by};
use crate::scores::some_of;
use crate::statistics::{ALPHA, mean};

pub(super) fn p_text(p: f64) -> String {
    if p > 0.0 { format!("p = {}", Cell::rounded(p, 2).text) } else { "p below 1e-300".into() }
}

fn leaders(analysis: &Analysis) -> Vec<usize> {
    let (ranks, order) = (&analysis.kruskal_wallis.mean_ranks, analysis.order());
    order.iter().copied().filter(|&algorithm| ranks[algorithm] == ranks[order[0]]).collect()
}

/// How `best` stands against the rest, given which of them it differs from.
fn standing(analysis: &Analysis, best: usize, differs: impl Fn(usize) -> bool) -> String {
    let (behind, level): (Vec<usize>, Vec<usize>) = analysis
        .order()
        .into_iter()
        .filter(|&other| other != best)
        .partition(|&other| differs(other));
    let names = |algorithms: &[usize]| {
        some_of(algorithms.iter().map(|&algorithm| analysis.label(algorithm)).collect())
    };
    match (behind.len(), level.len()) {
        (0, _) => "not significantly better than any other".into(),
        (1, 0) => format!("significantly better than {}", names(&behind)),
        (_, 0) => "significantly better than all others".into(),
        (beaten, rest) if beaten <= rest => {
            format!("significantly better than {} only", names(&behind))
        }
        _ => format!("significantly better than all but {}", names(&level)),
    }
}

pub(super) fn of_indicator(analysis: &Analysis) -> String {
    let (test, leaders) = (&analysis.kruskal_wallis, leaders(analysis));
    let (best, names) =
        (leaders[0], some_of(leaders.iter().map(|&algorithm| analysis.label(algorithm)).collect()));
    let value = Cell::rounded(mean(analysis.samples[best].iter().copied()), 4).text;
    let lead = match leaders.len() {
        _ if analysis.algorithms.len() == 1 => return format!("{names} has a mean of {value}."),
        count if count == analysis.algorithms.len() => "all algorithms rank alike".into(),
        1 => format!("{names} ranks best (mean {value})"),
        _ => format!("{names} share the best rank"),
    };
    let unpaired = match leaders.len() {
        _ if analysis.has_too_few() => format!(
            "{lead}, but there are too few observations to conclude anything from Kruskal–Wallis."
        ),
        count if count == analysis.algorithms.len() => return format!("{lead}."),
        _ => format!(
            "{lead}, and {} {} (Kruskal–Wallis {}).",
            if leaders.len() > 1 { "are" } else { "is" },
            standing(analysis, best, |other| test.p < ALPHA && analysis.differ(best, other)),
            p_text(test.p)
        ),
    };
    let Some(paired) = analysis.friedman.as_ref().filter(|paired| paired.blocks >= 5) else {
        return unpaired;
    };
    let first = order_by(&paired.mean_ranks)[0];
    let (name, p) =
        match analysis.pairs[..].iter().exactly_one().ok().and_then(|pair| pair.wilcoxon) {
            Some(wilcoxon) => ("Wilcoxon", wilcoxon.p),
            None => ("Friedman", paired.p),
        };
    let differs = |other: usize| {
        p < ALPHA
            && (name == "Wilcoxon"
                || paired.rank_difference(first, other) > paired.critical_difference)
    };
    format!(
        "{unpaired} Paired by instance, {} is {} ({name} {}).",
        analysis.label(first),
        standing(analysis, first, differs),
        p_text(p)
    )
}

/// Who is best on what, in a sentence.
pub(super) fn overall(analyses: &[Analysis]) -> String {
    if analyses[0].algorithms.len() == 1 {
        return "Only one algorithm has runs, so there is nothing to compare.".into();
    }
    let sole = |analysis: &'_ Analysis| leaders(analysis).into_iter().exactly_one().ok();
    let wins =
        analyses.iter().filter_map(|analysis| Some((sole(analysis)?, analysis))).into_group_map();
    let clause = |(&best, won): (&usize, &Vec<&Analysis>)| {
        let is_clear = |analysis: &&&Analysis| {
            !analysis.has_too_few()
                && analysis.kruskal_wallis.p < ALPHA
                && (0..analysis.algorithms.len())
                    .all(|other| other == best || analysis.differ(best, other))
        };
        let clear = won.iter().filter(is_clear).map(|analysis| analysis.indicator).collect_vec();
        let on = if won.len() == analyses.len() && won.len() > 1 {
            "every indicator".into()
        } else {
            won.iter().map(|analysis| analysis.indicator).join(", ")
        };
        let how = match clear.len() {
            0 if won[0].has_too_few() => "on too few observations to conclude anything".into(),
            0 => "though Kruskal–Wallis does not set it apart from every other algorithm".into(),
            count if count == won.len() => "significantly so against every other algorithm".into(),
            _ => format!(
                "significantly so against every other algorithm on {}",
                clear.iter().join(", ")
            ),
        };
        format!("The best on {on} is {}, {how}.", won[0].label(best))
    };
    let clauses = wins
        .iter()
        .sorted_by_key(|(best, won)| (std::cmp::Reverse(won.len()), **best))
        .map(clause)
        .join(" ");
    if clauses.is_empty() { "No algorithm leads alone on any indicator.".into() } else { clauses }
}

/// What an observation is, and which tests suit that.
pub(super) fn design(scores: &Scores, analysis: &Analysis) -> String {
    let fewest = analysis.samples.iter().map(Vec::len).min().unwrap_or(0);
    let suits = match (scores.instances.len(), analysis.algorithms.len()) {
        (1, 2) => {
            "With a single instance the observations are the runs, which are independent. Mann–Whitney suits this design."
        }
        (1, _) => {
            "With a single instance the observations are the runs, which are independent. Kruskal–Wallis with Dunn's test suits this design."
        }
        (_, 2) => {
            "An observation is an algorithm's mean over its runs on one instance. Both algorithms meet the same instances, so Wilcoxon's signed-rank test suits this design best; Kruskal–Wallis ignores the pairing, and usually finds less."
        }
        _ => {
            "An observation is an algorithm's mean over its runs on one instance. All algorithms meet the same instances, so Friedman's test with Nemenyi's suits this design best; Kruskal–Wallis ignores the pairing, and usually finds less."
        }
    };
    let more = if scores.instances.len() == 1 { "runs" } else { "instances" };
    let caution = match fewest {
        _ if analysis.has_too_few() => format!(
            " With {fewest} for some algorithm there are too few observations to conclude anything: add {more}."
        ),
        ..5 => format!(
            " With only {fewest} observations for some algorithm the p-values are rough: add {more}."
        ),
        _ => String::new(),
    };
    format!("{suits} All tests are two-sided at α = {ALPHA}, and rank 1 is the best.{caution}")
}
