//! A table's rows as the ready-made scores of runs.

use std::collections::HashMap;

use indexmap::IndexMap;
use itertools::Itertools;
use paretolab_archive::Points;

use super::body::{Body, bare_number};
use super::columns::{Column, is_dash};
use super::keys::{Key, Keys, run_name};
use super::outcomes::Outcomes;
use super::score_columns::Layout;
use super::words::Role;
use crate::fronts::trials::{self, LeftOut};
use crate::fronts::{Input, check_runs};
use crate::input::grid::Row;
use crate::{Error, Run};

/// A cell that holds a score.
struct Entry<'a> {
    column: &'a Column,
    /// The score's place among the layout's.
    score: usize,
}

fn entries<'a>(layout: &'a Layout, row: Row) -> Vec<Entry<'a>> {
    match layout {
        Layout::Columns(scores) => {
            scores.iter().enumerate().map(|(score, own)| Entry { column: &own.0, score }).collect()
        }
        Layout::Long { name, value, scores } => {
            let place = scores.iter().position(|own| own.0 == row.text(name.index));
            place.map(|score| Entry { column: value, score }).into_iter().collect()
        }
        Layout::Wide { algorithms, .. } => {
            // An algorithm that was not run on an instance has not failed on it.
            let was_run = |column: &&Column| {
                let text = row.text(column.index);
                !text.is_empty() && !is_dash(text)
            };
            algorithms.iter().filter(was_run).map(|column| Entry { column, score: 0 }).collect()
        }
    }
}

/// In a paper's table, a problem's name stands once above the rows of its several sizes.
fn instance_filled_down<'a>(keys: &Keys, row: Row<'a>, above: &mut Vec<&'a str>) -> Option<String> {
    let own = keys.instance().iter().map(|column| row.name(column.index)).collect_vec();
    let first_filled = own.iter().position(|text| !text.is_empty())?;
    above.resize(own.len(), "");
    above[first_filled..].copy_from_slice(&own[first_filled..]);
    Some(above.iter().filter(|text| !text.is_empty()).join("/"))
}

pub(super) fn read(
    body: &Body,
    columns: &[Column],
    keys: &Keys,
    layout: &Layout,
    input: &mut Input,
) -> Result<(), Error> {
    let scores = layout.scores();
    describe(layout, input);
    let used = layout.columns();
    let cells =
        body.rows.iter().flat_map(|row| used.iter().map(|own| bare_number(row.cell(own.index))));
    let spelling = body.spelling(cells);
    // Beside scores, `CV` is as often a coefficient of variation.
    let judges = columns
        .iter()
        .filter(|own| own.role != Role::Violation || own.is_stated || own.word != "cv");
    let judges = judges.cloned().collect_vec();
    let outcomes = Outcomes::of(body, &judges, &used, &mut input.notes);
    let mut runs: IndexMap<(Key, usize), Vec<Option<f64>>> = IndexMap::new();
    // With no column for the runs, an algorithm's values are its runs in their order.
    let mut seen: HashMap<(Key, usize), usize> = HashMap::new();
    let mut above = Vec::new();
    for &row in &body.rows {
        let mut key = keys.key(row)?;
        let has_ended_well = outcomes.admit(row, &mut LeftOut::default());
        if matches!(layout, Layout::Wide { .. }) {
            key[0] = instance_filled_down(keys, row, &mut above).unwrap_or_default().into();
        }
        for Entry { column, score } in entries(layout, row) {
            if matches!(layout, Layout::Wide { .. }) {
                key[1] = column.heading.clone().into();
            }
            let count = seen.entry((key.clone(), score)).or_default();
            *count += 1;
            let number = if keys.has_run() { 0 } else { *count };
            let values = runs.entry((key.clone(), number)).or_insert(vec![None; scores.len()]);
            let cell = bare_number(row.cell(column.index));
            let value = match has_ended_well && !is_dash(cell.text) {
                true => trials::value(cell, spelling, &|| format!("`{}`", column.heading)),
                false => Ok(f64::NAN),
            };
            if values[score].replace(value.map_err(|error| error.at(row.line))?).is_some() {
                return Err(Error::new(
                    format!("run {} has a second value of `{}`", key[2], scores[score].0),
                    "give each run one; if a column tells the rows apart, say what it is, as in --column HEADING=instance",
                )
                .at(row.line));
            }
        }
        check_runs(runs.len())?;
    }
    let mut missing = 0;
    for (([instance, algorithm, run], number), values) in runs {
        let Some(values) = values.into_iter().collect::<Option<Vec<f64>>>() else {
            missing += 1;
            continue;
        };
        let name = if keys.has_run() { run_name(&run) } else { number.to_string() };
        let run =
            Run { scores: finite(values, input), ..Run::new(algorithm, name, Points::new(1)) };
        input.runs.push((instance.into(), run));
    }
    if missing > 0 {
        input
            .notes
            .push(format!("runs that lack the row of some indicator are left out: {missing}"));
    }
    Ok(())
}

/// The scores with NaN for what is not finite. A run that found nothing has none: its distances are
/// infinite, and its hypervolume is 0.
fn finite(values: Vec<f64>, input: &Input) -> Vec<f64> {
    let is_nothing = |(&value, name): (&f64, &String)| {
        // Of no points, `hv-gap` is the whole volume of the reference.
        let is_counted = ["hv", "cardinality"].contains(&&**name);
        !trials::is_finite(value)
            || (value == 0.0 && is_counted)
            || (name == "hv-gap" && values.contains(&0.0))
    };
    if values.iter().zip(&input.indicators).all(is_nothing)
        && !values.iter().copied().all(trials::is_finite)
    {
        return Vec::new();
    }
    values
        .into_iter()
        .map(|value| if trials::is_finite(value) { value } else { f64::NAN })
        .collect()
}

/// Names the input's scores, and says how they were understood.
fn describe(layout: &Layout, input: &mut Input) {
    let scores = layout.scores();
    input.indicators = scores.iter().map(|score| score.1.name.clone()).collect();
    input.own_scores = scores.iter().filter_map(|score| score.1.as_own()).collect();
    let meaning = |&(theirs, score): &(&str, &super::score_words::Score)| match score.as_own() {
        Some(_) if score.higher_is_better => format!("{theirs} (more is better)"),
        Some(_) => format!("{theirs} (less is better)"),
        None if theirs == score.name => theirs.to_owned(),
        None => format!("{theirs} as {}", score.name),
    };
    let meanings = scores.iter().map(meaning).join(", ");
    input.notes.push(match layout {
        Layout::Wide { .. } => format!("it is read as ready-made scores, with a column for each algorithm: {meanings}"),
        _ => format!("it is read as ready-made scores: {meanings}; if they are objectives, name them with --objectives"),
    });
    if let Layout::Long { scores, .. } = layout {
        input.headings.extend(scores.iter().map(|score| score.0.clone()));
    }
}
