//! A table with a header: columns that name the instance, algorithm and run, and objectives or scores.

mod columns;
mod header;
mod keys;
mod scores;
mod words;

use std::collections::HashMap;

use indexmap::IndexMap;
use itertools::Itertools;
use paretolab_archive::Points;

use self::columns::Column;
pub(super) use self::header::{Header, find_header};
use self::keys::{Key, Keys, run_name};
use self::words::{FAILED, Role};
use super::trials::{self, LeftOut};
use super::{Input, Options, check_runs};
use crate::input::grid::{Grid, Row};
use crate::input::header::{Table, plain_word};
use crate::input::number::Spelling;
use crate::{Error, Run};

pub(super) fn read(grid: &Grid, header: &Header, options: &Options) -> Result<Input, Error> {
    let table = &header.over(grid);
    table.check_shape()?;
    let at_header = |error: Error| error.at(table.header.line);
    let columns = Column::all(table);
    let mut notes = Vec::new();
    let mut objectives = match &options.objectives[..] {
        [] => Vec::new(),
        wanted => columns::asked_for(&columns, wanted).map_err(at_header)?,
    };
    let keys = Keys::of(table, &columns, &objectives, &mut notes);
    if objectives.is_empty() {
        if let Some(mut input) = scores::read(table, &columns, &keys, options)? {
            input.notes.extend(notes);
            return Ok(input);
        }
        columns::check_units(table, &columns).map_err(at_header)?;
        objectives = columns::likely(table, &columns, &keys, &mut notes);
        columns::note_unused(table, &columns, &objectives, &keys, &mut notes);
    }
    columns::check(&objectives).map_err(at_header)?;
    let mut input = Input { objectives: columns::names(&objectives), notes, ..Input::default() };
    let fronts = Fronts { table, columns: &columns, objectives: &objectives, keys: &keys };
    fronts.read(header.has_blocks && !keys.has_run(), options, &mut input)?;
    Ok(input)
}

fn spelling(table: &Table, columns: &[Column], options: &Options) -> Spelling {
    let cells =
        table.rows().flat_map(|row| columns.iter().map(move |column| row.cell(column.index)));
    Spelling::of(cells, table.grid.origin, options.decimal)
}

fn value(row: Row, column: &Column, spelling: Spelling) -> Result<f64, Error> {
    trials::value(row.cell(column.index), spelling, &|| format!("`{}`", column.heading))
        .map_err(|error| error.at(row.line))
}

struct Fronts<'a> {
    table: &'a Table<'a>,
    columns: &'a [Column],
    objectives: &'a [Column],
    keys: &'a Keys,
}

impl Fronts<'_> {
    fn read(&self, has_blocks: bool, options: &Options, input: &mut Input) -> Result<(), Error> {
        let spelling = spelling(self.table, self.objectives, options);
        let dimensions = self.dimensions(&mut input.notes)?;
        let sequence = self.columns.iter().find(|column| column.role == Role::Sequence);
        let is_outcome = |column: &&Column| {
            matches!(column.role, Role::State | Role::Violation)
                && self.objectives.iter().all(|own| own.index != column.index)
        };
        let outcomes = self.columns.iter().filter(is_outcome).collect_vec();
        let mut runs: IndexMap<(Key, usize), Run> = IndexMap::new();
        let mut left_out = LeftOut::default();
        let mut point = Vec::new();
        let mut block = 0;
        let mut next_line = 0;
        for row in self.table.rows() {
            block += usize::from(block == 0 || (has_blocks && row.line != next_line));
            next_line = row.line + 1;
            let key = self.keys.key(row)?;
            let dimension = dimensions.get(&*key[0]).copied().unwrap_or(self.objectives.len());
            let run = runs.entry((key, block)).or_insert_with_key(|([_, algorithm, run], _)| {
                let name = if run.is_empty() { block.to_string() } else { run_name(run) };
                Run::new(&**algorithm, name, Points::new(dimension))
            });
            if outcomes.iter().all(|column| ended_well(row, column, &mut left_out)) {
                point.clear();
                for column in &self.objectives[..dimension] {
                    point.push(value(row, column, spelling)?);
                }
                if left_out.admits(&point) {
                    run.points.push(&point);
                    run.sequences.extend(sequence.map(|column| row.name(column.index).to_owned()));
                }
            }
            check_runs(runs.len())?;
        }
        left_out.tell(input);
        let all = runs.len();
        runs.retain(|_, run| !run.points.is_empty());
        if runs.len() < all {
            input.notes.push(format!(
                "{} of its {all} runs have no point left, and do not count",
                all - runs.len()
            ));
        }
        input.runs =
            runs.into_iter().map(|(([instance, ..], _), run)| (instance.into(), run)).collect();
        Ok(())
    }

    /// The instances that leave their last objectives empty in every row, with the number that they have.
    fn dimensions(&self, notes: &mut Vec<String>) -> Result<HashMap<String, usize>, Error> {
        let is_filled =
            |row: Row, column: &Column| !["", "null", "NA"].contains(&row.text(column.index));
        let last = &self.objectives[self.objectives.len() - 1];
        if !self.keys.has_instance() || self.table.rows().all(|row| is_filled(row, last)) {
            return Ok(HashMap::new());
        }
        let mut dimensions: IndexMap<String, usize> = IndexMap::new();
        for row in self.table.rows() {
            let filled = self.objectives.iter().rposition(|column| is_filled(row, column));
            let [instance, ..] = self.keys.key(row)?;
            let most = dimensions.entry(instance.into()).or_default();
            *most = filled.map_or(0, |last| last + 1).max(*most);
        }
        dimensions.retain(|_, dimension| (1..self.objectives.len()).contains(dimension));
        if let Some((first, _)) = dimensions.first() {
            notes.push(format!(
                "instances such as `{first}` have no `{}`, and are scored on the objectives that they have",
                last.heading
            ));
        }
        Ok(dimensions.into_iter().collect())
    }
}

/// Whether a column of states or violations lets a row count. It counts one that may not.
fn ended_well(row: Row, column: &Column, left_out: &mut LeftOut) -> bool {
    let text = row.text(column.index);
    let word = plain_word(text.trim_start_matches("TrialState."));
    let is_infeasible = match column.role {
        Role::Violation => {
            let mut numbers =
                text.split(['[', ']', '(', ')', ',', ' ']).filter_map(|part| part.parse().ok());
            numbers.any(|violation: f64| violation > 0.0)
        }
        _ if column.word.ends_with("feasible") => ["false", "no", "0", "00"].contains(&&*word),
        _ => word == "infeasible",
    };
    let has_failed = column.role == Role::State && FAILED.contains(&&*word);
    left_out.infeasible += usize::from(is_infeasible);
    left_out.failed += usize::from(has_failed);
    !is_infeasible && !has_failed
}
