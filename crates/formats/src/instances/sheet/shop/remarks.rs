//! What a user is told about the reading: notes, and each column with its meaning.

use itertools::Itertools;

use super::scale::Scale;
use super::table::{Column, Table, Tables};
use super::values::Values;
use crate::input::number::Exact;
use crate::instances::Options;
use crate::instances::clock::KEPT_DECIMALS;
use crate::instances::draft::Draft;
use crate::instances::sheet::cells::text::{lines_in_words, seconds_of};
use crate::instances::sheet::mapping::Role;
use crate::output;

const LONGEST_SAMPLE: usize = 24;

pub(super) fn of_table(table: &Table) -> Vec<String> {
    let hidden = &table.layout.grid.hidden;
    let lines = table.layout.rows.iter().map(|row| row.line);
    let hidden_rows = lines.filter(|&line| hidden.has_line(line)).collect_vec();
    let listed = |what: &str, is_listed: &dyn Fn(&Column) -> bool| {
        let columns = table.columns.iter().filter(|column| is_listed(column));
        let names = columns.map(|column| format!("`{}`", column.name)).join(", ");
        (!names.is_empty()).then(|| format!("{what}: {names}"))
    };
    let notes = [
        listed("columns left out", &|column| column.role == Role::Ignore),
        listed("weights from", &|column| column.role == Role::Weight),
        listed("hidden in the workbook, and read all the same", &|column| {
            column.role != Role::Ignore && hidden.has_column(column.index)
        }),
        (!hidden_rows.is_empty()).then(|| {
            format!(
                "hidden in the workbook, and planned all the same: {}",
                lines_in_words(&hidden_rows)
            )
        }),
    ];
    let notes = notes.into_iter().flatten().chain(table.layout.notes.iter().cloned());
    notes.map(|note| table.sheet.place.prefix() + &note).collect()
}

pub(super) fn of_shop(
    tables: &Tables,
    draft: &Draft,
    scale: &Scale,
    options: &Options,
) -> Vec<String> {
    let notes = [
        (tables.has(Role::Weight) && draft.jobs.iter().any(|job| job.weight.is_none()))
            .then(|| "empty weights are 1".into()),
        (tables.has(Role::Due) && draft.jobs.iter().any(|job| job.due.is_none()))
            .then(|| "jobs with no due date are never late".into()),
        scale
            .has_rounded
            .get()
            .then(|| format!("some numbers are rounded to {KEPT_DECIMALS} decimals")),
        scale
            .unit
            .filter(|&unit| options.time_unit != Some(unit))
            .map(|unit| format!("times in {unit}")),
    ];
    notes.into_iter().flatten().collect()
}

fn meaning(column: &Column) -> String {
    let role = column.role;
    match (column.pieces, column.reason) {
        (Some(Exact::ONE), _) if role == Role::Stage => {
            format!("{}, for each piece", role.meaning())
        }
        (Some(Exact::ONE), _) | (None, None) => role.meaning().into(),
        (Some(pieces), _) if role == Role::Stage => {
            format!("{}, for {pieces} pieces", role.meaning())
        }
        (Some(pieces), _) => format!("time for {pieces} pieces"),
        (None, Some(reason)) => format!("{}: {reason}", role.meaning()),
    }
}

/// A row for each column. With several tables, each also names its sheet.
pub(super) fn column_table<'a>(all: impl Iterator<Item = &'a Values<'a>> + Clone) -> output::Table {
    let has_several = all.clone().count() > 1;
    let headings =
        ["column", "meaning", "unit", "sample"].into_iter().chain(has_several.then_some("sheet"));
    let mut shown = output::Table::new(headings);
    for values in all {
        let table = values.table;
        for column in &table.columns {
            let sample = table.layout.cells(column.index).next().unwrap_or_default();
            let unit = match table.unit_column(column) {
                _ if values.holds_dates(column) => "date".into(),
                _ if !column.role.takes_unit() => String::new(),
                _ if seconds_of(sample).is_some() => "h:mm".into(),
                Some(units) => format!("from `{}`", units.name),
                None => column
                    .unit
                    .or(table.unit)
                    .or(values.scale.bare)
                    .map_or("not given".into(), |unit| unit.to_string()),
            };
            let cells = [
                column.name.clone(),
                meaning(column),
                unit,
                sample.chars().take(LONGEST_SAMPLE).collect(),
            ];
            shown.push(
                cells
                    .into_iter()
                    .chain(has_several.then(|| table.sheet.name.clone()))
                    .map(Into::into),
            );
        }
    }
    shown
}
