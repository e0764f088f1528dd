//! Where a table's ready-made scores stand.

use std::path::Path;

use itertools::Itertools;

use super::body::Body;
use super::columns::Column;
use super::score_words::{Qualifier, Score, ScoreHeading, is_scatter};
use super::words::{self, Role};
use crate::Error;
use crate::fronts::Options;
use crate::fronts::input::place_of;
use crate::input::questions::{Question, column_flag};

const NAME: &[&str] = &["indicatorname", "indicator", "qualityindicator", "metric", "measure"];
const VALUE: &[&str] = &["indicatorvalue", "value", "score"];
const MEAN: &[&str] = &["mean", "avg", "average", "median"];
/// Columns of a wide table that are no algorithm.
#[rustfmt::skip]
const YARDSTICKS: &[&str] = &[
    "bks", "best", "bestknown", "bestknownsolution", "ub", "lb", "upperbound", "lowerbound", "opt", "optimum", "optimal",
    "average", "avg", "mean", "median", "total", "min", "max", "p", "pvalue",
];

/// Where the values stand.
pub(super) enum Layout {
    /// A column for each score, as in our `indicators.csv`.
    Columns(Vec<(Column, Score)>),
    /// A row for each value, as in jMetal's summary. The scores are under the table's names.
    Long { name: Column, value: Column, scores: Vec<(String, Score)> },
    /// A column for each algorithm, as in a paper.
    Wide { algorithms: Vec<Column>, score: Score },
}

impl Layout {
    pub(super) fn columns(&self) -> Vec<&Column> {
        match self {
            Self::Columns(scores) => scores.iter().map(|score| &score.0).collect(),
            Self::Long { name, value, .. } => vec![value, name],
            Self::Wide { algorithms, .. } => algorithms.iter().collect(),
        }
    }

    /// The scores, each with what the table calls it.
    pub(super) fn scores(&self) -> Vec<(&str, &Score)> {
        match self {
            Self::Columns(scores) => scores.iter().map(|own| (&*own.0.heading, &own.1)).collect(),
            Self::Long { scores, .. } => scores.iter().map(|own| (&*own.0, &own.1)).collect(),
            Self::Wide { score, .. } => vec![(&score.name, score)],
        }
    }

    /// One score of each row, signed so that less is better.
    pub(super) fn losses(&self, body: &Body) -> Vec<f64> {
        let scores = self.scores();
        let values = body.numbers(self.columns()[0].index).into_iter().zip(&body.rows);
        let signed = values.map(|(value, row)| {
            let score = match self {
                Self::Long { name, .. } => scores.iter().find(|own| own.0 == row.text(name.index)),
                _ => scores.first(),
            };
            score.map_or(f64::NAN, |score| if score.1.higher_is_better { -value } else { value })
        });
        signed.collect()
    }
}

/// The scores among some names, in their places, and the places of those that stay open.
///
/// Of `HV_mean` and `HV_best` the mean counts. Of two names that are as plain, neither does.
fn settle(names: &[(Option<ScoreHeading>, Option<Score>)]) -> (Vec<(usize, Score)>, Vec<usize>) {
    let mut settled = Vec::new();
    let mut open = Vec::new();
    for (place, (heading, stated)) in names.iter().enumerate() {
        let rivals = |own: &ScoreHeading| {
            let others = names.iter().enumerate().filter(|other| other.0 != place);
            let headings = others.filter_map(|(_, other)| Some((other.0.as_ref()?, &other.1)));
            let same = headings.filter(|other| other.0.score == own.score);
            same.map(|(other, stated)| stated.is_none().then_some(other.qualifier)).collect_vec()
        };
        match (heading, stated) {
            (Some(own), Some(stated))
                if own.is_plain()
                    && own.score.higher_is_better == stated.higher_is_better
                    && !rivals(own).contains(&None) =>
            {
                settled.push((place, own.score.clone()));
            }
            (_, Some(stated)) => settled.push((place, stated.clone())),
            (Some(own), None) if own.qualifier != Qualifier::Scatter => {
                match rivals(own).into_iter().min() {
                    Some(best) if best < Some(own.qualifier) => {}
                    best if best == Some(Some(own.qualifier)) || !own.is_plain() => {
                        open.push(place)
                    }
                    _ => settled.push((place, own.score.clone())),
                }
            }
            _ => {}
        }
    }
    (settled, open)
}

/// The layout of the columns whose headings or stated roles are scores, else questions about them.
pub(super) fn by_column(body: &Body, columns: &[&Column]) -> Result<Layout, Vec<Question>> {
    let meaning = |column: &&Column| {
        let stated =
            column.is_stated.then(|| Score::own(&column.heading, column.role == Role::ScoreUp));
        (ScoreHeading::of(&column.heading), stated)
    };
    let (settled, open) = settle(&columns.iter().map(meaning).collect_vec());
    if !settled.is_empty() {
        let pair = |(place, score): (usize, Score)| (columns[place].clone(), score);
        return Ok(Layout::Columns(settled.into_iter().map(pair).collect()));
    }
    let open = if open.is_empty() { (0..columns.len()).collect() } else { open };
    let seen = "holds an indicator's name, but may not be that indicator";
    let roles = [Role::ScoreUp, Role::ScoreDown, Role::Objective, Role::Ignored];
    Err(open.into_iter().map(|place| columns[place].question(body, seen, &roles)).collect())
}

/// The columns of names and of values, where a table has a row for each value.
pub(super) fn long_columns(columns: &[Column]) -> Option<(&Column, &Column)> {
    let named = |words: &[&str]| {
        columns.iter().find(|column| !column.is_stated && words.contains(&&*column.word))
    };
    Some((named(NAME).filter(|name| !name.is_numeric)?, named(VALUE).or_else(|| named(MEAN))?))
}

/// In a long table, `--column` names a score as its rows do.
pub(super) fn long(
    body: &Body,
    (name, value): (&Column, &Column),
    options: &Options,
    notes: &mut Vec<String>,
) -> Result<Layout, Vec<Question>> {
    let names = body
        .texts(name.index)
        .unique()
        .take(crate::limits::COLUMNS)
        .map(String::from)
        .collect_vec();
    let mut meanings = names.iter().map(|name| (long_heading(name), None)).collect_vec();
    for (heading, role) in &options.columns {
        let Some(place) = place_of(heading, &names) else { continue };
        match role.as_str() {
            "score-up" | "score-down" => {
                meanings[place].1 = Some(Score::own(&names[place], role == "score-up"));
            }
            _ => meanings[place] = (None, None),
        }
    }
    let settled = settle(&meanings).0;
    let others = (0..names.len()).filter(|place| settled.iter().all(|own| own.0 != *place));
    let others = others.map(|place| &names[place]).collect_vec();
    if settled.is_empty() {
        let question = |name: &&String| {
            Question::new(format!("It holds scores of `{name}`. Which way are they better?"))
                .or(column_flag(name, "score-up"), "more is better")
                .or(column_flag(name, "score-down"), "less is better")
        };
        return Err(others.iter().map(question).collect());
    }
    if let Some(first) = others.first() {
        notes.push(format!(
            "scores left out, as unknown or repeated: {}; {} or score-down adds one",
            others.iter().take(20).map(|name| format!("`{name}`")).join(", "),
            column_flag(first, "score-up"),
        ));
    }
    let scores = settled.into_iter().map(|(place, score)| (names[place].clone(), score)).collect();
    Ok(Layout::Long { name: name.clone(), value: value.clone(), scores })
}

/// jMetal's normalised hypervolume is a gap. Elsewhere that name is as often a ratio.
fn long_heading(name: &str) -> Option<ScoreHeading> {
    let is_jmetal_gap = words::tokens(name) == ["normalized", "hypervolume"];
    ScoreHeading::of(if is_jmetal_gap { "NHV" } else { name })
}

/// The columns of a wide table that are algorithms, among those that are no key.
pub(super) fn algorithms(body: &Body, columns: &[&Column], score: Option<&Score>) -> Vec<Column> {
    let is_algorithm = |column: &&&Column| {
        let is_of_other_score = ScoreHeading::of(&column.heading)
            .is_some_and(|own| own.qualifier == Qualifier::Unknown && Some(&own.score) != score);
        let is_deviation = words::tokens(&column.heading).len() > 1 && is_scatter(&column.heading);
        column.could_hold_scores
            && !column.is_stated
            && !matches!(column.role, Role::Counter | Role::Step | Role::Duration)
            && !column.is_size(body)
            && !YARDSTICKS.contains(&&*column.word)
            && !is_deviation
            && !words::names_duration(&column.heading)
            && !is_of_other_score
    };
    columns.iter().filter(is_algorithm).map(|&column| column.clone()).collect()
}

/// The indicator in a file's name, as in PlatEMO's `IGD.csv`.
pub(super) fn in_file_name(path: &Path) -> Option<Score> {
    let heading = ScoreHeading::of(&path.file_stem()?.to_string_lossy())?;
    heading.is_plain().then_some(heading.score)
}

/// Asks what the numbers under the algorithms' names are.
pub(super) fn wide_question(algorithms: &[Column], could_be_objectives: bool) -> Question {
    const MOST_FLAGS: usize = 5;
    let names = super::columns::quoted(algorithms.iter().take(8));
    let question = Question::new(format!(
        "The columns {names} may be an algorithm each. Are they?"
    ))
    .or(
        "--wide gap",
        "they are, and hold RPDs or other gaps; or name another indicator, such as hv or igd",
    )
    .or("--wide score-down", "they are, and less is better")
    .or("--wide score-up", "they are, and more is better");
    let flags = algorithms.iter().map(|column| column_flag(&column.heading, "objective"));
    match could_be_objectives {
        true => question.or(
            flags.take(MOST_FLAGS).join(" ")
                + if algorithms.len() > MOST_FLAGS { " …" } else { "" },
            "they are objectives",
        ),
        false => question,
    }
}

pub(super) fn no_algorithms() -> Error {
    Error::new(
        "--wide is given, and no column holds an algorithm's values",
        "give each algorithm a column of numbers under its name",
    )
}
