//! Headings that hold the name of an indicator.

use itertools::Itertools;

use super::words::tokens;
use crate::{Error, OwnScore};

/// Our indicators under other tools' names. jMetal's `EP` is additive, and its `NHV` is a gap.
#[rustfmt::skip]
const INDICATORS: &[(&str, &[&str])] = &[
    ("hv", &["hv", "hypervolume"]),
    ("hv-gap", &["hvgap", "nhv"]),
    ("d1", &["d1", "igd", "invertedgenerationaldistance"]),
    ("igd-plus", &["igdplus", "igdp", "invertedgenerationaldistanceplus"]),
    ("gd", &["gd", "generationaldistance"]),
    ("epsilon-add", &["epsilonadd", "ep", "epsilonplus", "epsplus", "additiveepsilon", "additiveepsilonindicator"]),
    ("epsilon", &["epsilon"]),
    ("dmax", &["dmax"]),
    ("cardinality", &["cardinality"]),
    ("spread", &["spread", "gspread", "generalizedspread"]),
    ("spacing", &["spacing"]),
    ("delta", &["delta"]),
    ("r2", &["r2"]),
    ("gap", &["gap", "rpd", "arpd", "rdi", "ardi", "rpi", "arpi"]),
];
const HIGHER_IS_BETTER: &[&str] = &["hv", "cardinality"];

/// Names that an objective may well have too.
const ALSO_OBJECTIVES: &[&str] =
    &["d1", "ep", "epsilon", "dmax", "cardinality", "spread", "spacing", "delta", "r2", "gap"];

/// Words beside a name that leave its direction as it is. Of several columns, the earliest counts.
#[rustfmt::skip]
const NEUTRAL: &[&[&str]] = &[
    &["value", "values", "score", "indicator", "metric", "percent", "pct", "final", "last", "common", "raw"],
    &["mean", "avg", "average"],
    &["median", "med"],
    &["best", "worst", "min", "max"],
];
/// Words beside a name that make it a measure of scatter, or a test's result.
#[rustfmt::skip]
const SCATTER: &[&str] = &[
    "std", "stdev", "stddev", "sd", "var", "variance", "sem", "se", "stderr", "iqr", "ci", "q1", "q3", "pvalue",
];

/// A ready-made score: one of our indicators, or the user's own with its direction.
#[derive(Clone, PartialEq)]
pub(super) struct Score {
    pub(super) name: String,
    pub(super) higher_is_better: bool,
    is_own: bool,
}

impl Score {
    fn built_in(name: &str) -> Self {
        Self {
            name: name.into(),
            higher_is_better: HIGHER_IS_BETTER.contains(&name),
            is_own: false,
        }
    }

    pub(super) fn own(name: &str, higher_is_better: bool) -> Self {
        Self { name: name.into(), higher_is_better, is_own: true }
    }

    /// The score that `--wide` names.
    pub(super) fn of_wide_table(name: &str) -> Result<Self, Error> {
        match (name, ScoreHeading::of(name)) {
            ("score-up" | "score-down", _) => Ok(Self::own("score", name == "score-up")),
            (_, Some(heading)) if heading.is_plain() => Ok(heading.score),
            _ => Err(Error::new(
                format!("--wide names `{name}`, which is no indicator"),
                format!(
                    "use one of {}; or score-up or score-down, to say whether more or less is better",
                    INDICATORS.iter().map(|known| known.0).join(", ")
                ),
            )),
        }
    }

    pub(super) fn as_own(&self) -> Option<OwnScore> {
        self.is_own.then(|| OwnScore::new(&*self.name, self.higher_is_better))
    }
}

/// What stands beside an indicator's name.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Qualifier {
    None,
    /// With its place in [`NEUTRAL`].
    Neutral(usize),
    /// It may turn the direction round, as in `HV_loss`.
    Unknown,
    Scatter,
}

#[derive(Clone)]
pub(super) struct ScoreHeading {
    pub(super) score: Score,
    pub(super) qualifier: Qualifier,
    /// Whether the name could also be an objective's.
    pub(super) is_doubtful: bool,
}

impl ScoreHeading {
    pub(super) fn of(heading: &str) -> Option<Self> {
        let (main, in_brackets) = heading.split_once(['(', '[']).unwrap_or((heading, ""));
        let words =
            tokens(&main.replace('+', " plus ")).into_iter().flat_map(unglued).collect_vec();
        let spans = (0..=words.len().min(MOST_WORDS)).tuple_combinations();
        let named = spans.filter_map(|(from, to)| {
            let name = words[from..to].concat();
            let known = INDICATORS.iter().find(|known| known.1.contains(&&*name))?;
            Some((known.0, ALSO_OBJECTIVES.contains(&&*name), from..to))
        });
        let (name, is_doubtful, span) = named
            .min_by_key(|found| (found.1 && found.2.len() == 1, usize::MAX - found.2.len()))?;
        let beside =
            words[..span.start].iter().chain(&words[span.end..]).map(|word| qualifier(word));
        // Brackets mostly hold a unit or a reference point.
        let bracketed = tokens(in_brackets).iter().map(|word| qualifier(word)).collect_vec();
        let known = bracketed.into_iter().filter(|&own| own != Qualifier::Unknown);
        let is_negated = main.trim_start().starts_with('-').then_some(Qualifier::Unknown);
        let qualifier = beside.chain(known).chain(is_negated).max().unwrap_or(Qualifier::None);
        let is_other_word = is_doubtful && qualifier == Qualifier::Unknown;
        (!is_other_word).then(|| Self { score: Score::built_in(name), qualifier, is_doubtful })
    }

    /// Whether it is the indicator itself, with its usual direction.
    pub(super) fn is_plain(&self) -> bool {
        self.qualifier < Qualifier::Unknown
    }
}

/// A longer heading is a sentence, and searching it whole would be slow.
const MOST_WORDS: usize = 12;

fn qualifier(word: &str) -> Qualifier {
    match NEUTRAL.iter().position(|words| words.contains(&word)) {
        Some(place) => Qualifier::Neutral(place),
        None if SCATTER.contains(&word) => Qualifier::Scatter,
        None => Qualifier::Unknown,
    }
}

/// `meanhv`, `HVstd` and `hv2` as two words each.
fn unglued(word: String) -> Vec<String> {
    let names = || INDICATORS.iter().flat_map(|known| known.1);
    let is_beside =
        |rest: &&str| qualifier(rest) != Qualifier::Unknown || rest.parse::<u8>().is_ok();
    let parted = names().filter(|name| !ALSO_OBJECTIVES.contains(name)).find_map(|name| {
        let rest = word.strip_prefix(name).or_else(|| word.strip_suffix(name)).filter(is_beside)?;
        Some(vec![(*name).to_owned(), rest.to_owned()])
    });
    parted.unwrap_or(vec![word])
}

pub(super) fn is_scatter(heading: &str) -> bool {
    tokens(heading).iter().any(|word| SCATTER.contains(&&**word))
}
