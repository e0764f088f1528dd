//! The method of a comparison, in sentences that a paper can take.

use itertools::Itertools;
use paretolab_formats::output::Cell;
use paretolab_indicators::{Convention, Indicator};

use super::sections::{Comparison, design};
use crate::Scores;
use crate::scores::Measure;
use crate::verdict::words::listed;

/// A list of the algorithms' settings stops after so many.
const MOST_SETTINGS: usize = 20;

const DIGITS: i32 = 6;
/// More names than these are left to the tables.
const MOST_NAMES: usize = 8;

/// "2 instances (a and b)".
fn named(names: &[&str], noun: &str) -> String {
    let count = counted(names.len(), noun);
    if names.len() > MOST_NAMES { count } else { format!("{count} ({})", listed(names)) }
}

/// "NSGA-II (elites = 3, population = 50)", from a description that may begin with its `label`.
fn with_settings(name: &str, label: &str, description: &str) -> String {
    let rest = description.strip_prefix(&format!("{label} ")).unwrap_or(description);
    if !rest.split(' ').skip(1).all(|word| word.contains('=')) {
        return format!("{name} ({rest})");
    }
    // No generations stands for no limit, which a reader would not guess.
    let settings = rest.split(' ').filter(|&word| word != "generations=0");
    format!("{name} ({})", settings.map(|word| word.replacen('=', " = ", 1)).join(", "))
}

fn rounded(number: f64) -> String {
    Cell::rounded(number, DIGITS).text
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// What the results say under a heading. Merged studies may say several things.
fn fact(scores: &Scores, heading: &str) -> Option<String> {
    let found = scores.outline.facts.iter().filter(|fact| fact.0 == heading);
    Some(found.map(|fact| &fact.1).unique().join(", or ")).filter(|text| !text.is_empty())
}

fn size(comparison: &Comparison) -> String {
    let scores = comparison.scores;
    let names = scores.instances.iter().map(|instance| instance.name.as_str()).collect_vec();
    let all = scores.instances.iter().flat_map(|instance| &instance.algorithms);
    let counts = all.map(|own| own.runs.len()).filter(|&runs| runs > 0);
    let runs = match counts.minmax().into_option().unwrap_or_default() {
        (fewest, most) if fewest == most => counted(most, "run"),
        (fewest, most) => format!("{fewest} to {most} runs"),
    };
    format!(
        "We compared {} on {}, with {runs} of each algorithm on each instance.",
        named(&comparison.labels, "algorithm"),
        named(&names, "instance")
    )
}

fn runs(scores: &Scores) -> Vec<String> {
    let is_imported = fact(scores, "Inputs").is_some();
    let mut sentences = vec![match (fact(scores, "Budget of a run"), is_imported) {
        (Some(budget), false) => format!("The budget of a run was {budget}."),
        (Some(budget), true) => {
            format!("Where the inputs record it, the budget of a run was {budget}.")
        }
        (None, _) => "The runs were imported, and their budgets are not recorded.".into(),
    }];
    let front = fact(scores, "Front of a run").filter(|_| !is_imported);
    sentences.extend(front.map(|front| format!("The result of a run is {front}.")));
    let hardware = scores.instances.iter().flat_map(|one| &one.hardware).unique().join("; ");
    sentences.extend((!hardware.is_empty()).then(|| format!("The hardware was {hardware}.")));
    let described = |(name, label): (&String, &String)| {
        let description = fact(scores, label)?;
        Some(with_settings(name, label, &description))
    };
    let settings =
        scores.outline.algorithms.iter().zip(&scores.keys).filter_map(described).collect_vec();
    sentences.extend(match settings.len() {
        0 => None,
        1..=MOST_SETTINGS => Some(format!("The settings were: {}.", settings.join(", "))),
        _ => Some("The report lists the settings of each algorithm.".into()),
    });
    sentences
}

fn scale(scores: &Scores) -> Vec<String> {
    if scores.outline.has_scores {
        return vec!["The scores were taken as given.".into()];
    }
    let mut sentences = vec![
        format!("The objectives are {}.", scores.objectives()),
        format!("The reference front is, {}.", scores.reference_front())
            .replace("is, the", "is the")
            .replace("the given one", "a front given beforehand"),
    ];
    sentences.push(match scores.convention {
        _ if scores.indicators == [Measure::BuiltIn(Indicator::Gap)] => {
            format!("The gap is taken {}.", scores.gap())
        }
        Convention::Pymoo => "As in pymoo, the objectives are not normalised, and dominated points are kept.".into(),
        Convention::Platemo => "As in PlatEMO, distances are not normalised, and the hypervolume is a share of the box from the origin (or the run's best value, if lower) to a tenth past the reference front's worst values.".into(),
        _ if scores.raw => "Dominated points are dropped, and the objectives are not normalised.".into(),
        _ => format!(
            "Dominated points are dropped, and each objective is normalised from 1 (best) to 101 (worst) {}.",
            scores.extent(rounded)
        ),
    });
    let has_volume = scores.has(Indicator::Hv) || scores.has(Indicator::HvGap);
    sentences.extend(
        has_volume
            .then(|| format!("The hypervolume's reference point is {}.", scores.corner(rounded))),
    );
    sentences
}

fn indicators(scores: &Scores) -> String {
    let meaning = |own: &Measure| match own.built_in() {
        Some(indicator) => {
            format!("{} ({}; {} is better)", own.printed(), indicator.description(), own.better())
        }
        None => format!("{} ({} is better)", own.printed(), own.better()),
    };
    let mut all = scores.indicators.iter().map(meaning).collect_vec();
    let last = all.pop().unwrap_or_default();
    let others = if all.is_empty() { String::new() } else { all.join(", ") + " and " };
    format!("Runs are scored by {others}{last}.")
}

/// The sentences of three paragraphs: the runs, the scores, and the tests with the versions.
pub(super) fn method(comparison: &Comparison) -> [Vec<String>; 3] {
    let scores = comparison.scores;
    let mut sentences = Vec::new();
    if comparison.is_tested() {
        sentences.push(design(comparison.first()));
        sentences.extend((scores.indicators.len() > 1).then(|| {
            "A win is claimed only if it holds after Simes's correction for the number of indicators.".into()
        }));
    }
    sentences.extend(scores.has_failures().then(|| "A failed run ranks below every other.".into()));
    let program = concat!("paretolab ", env!("CARGO_PKG_VERSION"));
    sentences.push(match fact(scores, "Run by").filter(|_| fact(scores, "Inputs").is_none()) {
        Some(runner) if runner == program => {
            format!("The study was run and analysed with {program}.")
        }
        Some(runner) => format!("The study was run with {runner}, and analysed with {program}."),
        None => format!("The analysis was made with {program}."),
    });
    let of_runs = [vec![size(comparison)], runs(scores)].concat();
    [of_runs, [scale(scores), vec![indicators(scores)]].concat(), sentences]
}
