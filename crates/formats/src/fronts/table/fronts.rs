//! A table's rows as the points of runs.

use std::collections::HashMap;

use indexmap::IndexMap;
use itertools::Itertools;
use paretolab_archive::Points;

use super::body::Body;
use super::columns::Column;
use super::keys::{Key, Keys, run_name};
use super::objectives;
use super::outcomes::Outcomes;
use super::words::Role;
use crate::fronts::trials::{self, LeftOut};
use crate::fronts::{Input, check_runs};
use crate::input::grid::Row;
use crate::{Error, Run};

pub(super) fn read(
    body: &Body,
    columns: &[Column],
    keys: &Keys,
    objectives: &[Column],
    input: &mut Input,
) -> Result<(), Error> {
    input.objectives = objectives::names(objectives);
    let cells =
        body.rows.iter().flat_map(|row| objectives.iter().map(|column| row.cell(column.index)));
    let spelling = body.spelling(cells);
    let dimensions = dimensions(body, keys, objectives, &mut input.notes)?;
    let sequence = columns.iter().find(|column| column.role == Role::Sequence);
    let outcomes = Outcomes::of(body, columns, &objectives.iter().collect_vec(), &mut input.notes);
    let mut runs: IndexMap<(Key, usize), Run> = IndexMap::new();
    let mut left_out = LeftOut::default();
    let mut point = Vec::new();
    for (&row, &block) in body.rows.iter().zip(&body.blocks) {
        let key = keys.key(row)?;
        let block = if keys.has_run() { 0 } else { block };
        let dimension = dimensions.get(&*key[0]).copied().unwrap_or(objectives.len());
        let run = runs.entry((key, block)).or_insert_with_key(|([_, algorithm, run], _)| {
            let name = if run.is_empty() { block.to_string() } else { run_name(run) };
            Run::new(&**algorithm, name, Points::new(dimension))
        });
        if outcomes.admit(row, &mut left_out) {
            point.clear();
            for column in &objectives[..dimension] {
                let value = trials::value(row.cell(column.index), spelling, &|| {
                    format!("`{}`", column.heading)
                });
                point.push(value.map_err(|error| error.at(row.line))?);
            }
            if left_out.admits(&point) {
                run.points.push(&point);
                run.sequences.extend(sequence.map(|column| row.name(column.index).to_owned()));
            }
        }
        check_runs(runs.len())?;
    }
    left_out.tell(input);
    input.runs =
        runs.into_iter().map(|(([instance, ..], _), run)| (instance.into(), run)).collect();
    Ok(())
}

/// The instances that leave their last objectives empty in every row, with the number that they have.
fn dimensions(
    body: &Body,
    keys: &Keys,
    objectives: &[Column],
    notes: &mut Vec<String>,
) -> Result<HashMap<String, usize>, Error> {
    let is_filled =
        |row: Row, column: &Column| !["", "null", "NA"].contains(&row.text(column.index));
    let last = &objectives[objectives.len() - 1];
    if !keys.has_instance() || body.rows.iter().all(|&row| is_filled(row, last)) {
        return Ok(HashMap::new());
    }
    let mut dimensions: IndexMap<String, usize> = IndexMap::new();
    for &row in &body.rows {
        let filled = objectives.iter().rposition(|column| is_filled(row, column));
        let [instance, ..] = keys.key(row)?;
        let most = dimensions.entry(instance.into()).or_default();
        *most = filled.map_or(0, |last| last + 1).max(*most);
    }
    dimensions.retain(|_, dimension| (1..objectives.len()).contains(dimension));
    if let Some((first, _)) = dimensions.first() {
        notes.push(format!(
                "instances such as `{first}` have no `{}`, and are scored on the objectives that they have",
                last.heading
            ));
    }
    Ok(dimensions.into_iter().collect())
}
