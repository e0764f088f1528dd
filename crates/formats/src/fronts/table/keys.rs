//! The columns that say which run a row belongs to.

use std::borrow::Cow;
use std::collections::HashMap;

use itertools::Itertools;

use super::columns::{Column, quoted};
use super::words::{self, Role};
use crate::Error;
use crate::input::grid::Row;
use crate::input::header::Table;

/// A row's instance, algorithm and run. Each is empty if no column gives it.
pub(super) type Key<'a> = [Cow<'a, str>; 3];

pub(super) struct Keys {
    /// The columns that make up each part of a [`Key`], from left to right.
    parts: [Vec<Column>; 3],
    /// Key columns that tell nothing more.
    redundant: Vec<usize>,
}

impl Keys {
    /// A second column for one part joins the name wherever it tells more runs apart.
    pub(super) fn of(
        table: &Table,
        columns: &[Column],
        objectives: &[Column],
        notes: &mut Vec<String>,
    ) -> Self {
        let mut keys = Self { parts: Default::default(), redundant: Vec::new() };
        let has_fronts = columns
            .iter()
            .filter(|column| column.is_numeric && !words::is_key(&column.word))
            .count()
            > 1;
        let part_of = |column: &Column| match column.role {
            _ if objectives.iter().any(|own| own.index == column.index) => None,
            Role::Instance => Some(0),
            Role::Algorithm | Role::Setting => Some(1),
            Role::Run => Some(2),
            _ => None,
        };
        let mut spare = Vec::new();
        for column in columns.iter().sorted_by_key(|column| words::precedence(&column.word)) {
            let Some(part) = part_of(column) else { continue };
            if keys.parts[part].is_empty() && column.role != Role::Setting && column.word != "trial"
            {
                keys.parts[part].push(column.clone());
            } else {
                spare.push((part, column));
            }
        }
        let are_scores = columns.iter().any(|column| words::indicator(&column.heading).is_some());
        for (part, column) in spare {
            let runs = keys.count(table, None);
            let with_it = keys.count(table, Some(column));
            let is_trial = column.word == "trial";
            if is_trial
                && has_fronts
                && !are_scores
                && with_it > runs
                && with_it == table.rows().count()
            {
                notes.push(format!(
                    "`{}` is taken for a counter of points; if each is a run, call it run",
                    column.heading
                ));
                keys.redundant.push(column.index);
            } else if with_it > runs || (is_trial && keys.parts[part].is_empty()) {
                keys.parts[part].push(column.clone());
            } else {
                keys.redundant.push(column.index);
            }
        }
        for (part, what) in keys.parts.iter_mut().zip(["instance", "algorithm", "run"]) {
            part.sort_by_key(|column| column.index);
            if part.len() > 1 {
                notes.push(format!("{} name the {what} together", quoted(&*part)));
            }
        }
        keys
    }

    pub(super) fn has(&self, column: &Column) -> bool {
        self.redundant.contains(&column.index)
            || self.parts.iter().flatten().any(|own| own.index == column.index)
    }

    pub(super) fn has_instance(&self) -> bool {
        !self.parts[0].is_empty()
    }

    pub(super) fn has_algorithm(&self) -> bool {
        !self.parts[1].is_empty()
    }

    pub(super) fn has_run(&self) -> bool {
        !self.parts[2].is_empty()
    }

    fn cells<'a>(&self, row: Row<'a>) -> Vec<&'a str> {
        self.parts.iter().flatten().map(|column| cell(column, row)).collect()
    }

    /// The number of runs, if `extra` were a key too.
    pub(super) fn count(&self, table: &Table, extra: Option<&Column>) -> usize {
        let key = |row| (self.cells(row), extra.map(|column| cell(column, row)));
        table.rows().map(key).dedup().unique().count()
    }

    pub(super) fn is_constant_in_runs(&self, table: &Table, column: &Column) -> bool {
        let mut values = HashMap::new();
        table.rows().all(|row| {
            let value = row.text(column.index);
            *values.entry(self.cells(row)).or_insert(value) == value
        })
    }

    pub(super) fn key<'a>(&self, row: Row<'a>) -> Result<Key<'a>, Error> {
        let part = |columns: &[Column]| {
            let mut filled =
                columns.iter().map(|column| cell(column, row)).filter(|text| !text.is_empty());
            match (filled.next(), columns) {
                (None, []) => Ok("".into()),
                (None, [column, ..]) => Err(Error::new(
                    format!("the row's `{}` is empty", column.heading),
                    "fill it in",
                )
                .at(row.line)),
                (Some(only), [_]) => Ok(only.into()),
                (Some(first), _) => Ok([first].into_iter().chain(filled).join("/").into()),
            }
        };
        Ok([part(&self.parts[0])?, part(&self.parts[1])?, part(&self.parts[2])?])
    }
}

fn cell<'a>(column: &Column, row: Row<'a>) -> &'a str {
    let text = row.name(column.index);
    if column.role == Role::Run { whole_number(text) } else { text }
}

/// `1.0`, `1,00` and NumPy's `1.000e+00` are run 1. A larger power of ten stays as it is written.
fn whole_number(text: &str) -> &str {
    match text.trim_end_matches("e+00").split_once(['.', ',']) {
        Some((whole, zeros))
            if whole.parse::<i128>().is_ok() && zeros.bytes().all(|byte| byte == b'0') =>
        {
            whole
        }
        _ => text,
    }
}

/// A run's name, with a whole number in any notation written plainly.
pub(super) fn run_name(text: &str) -> String {
    const EXACT: f64 = 9e15;
    match text.parse::<f64>() {
        Ok(number) if text.contains("e+") && number.fract() == 0.0 && number.abs() < EXACT => {
            number.to_string()
        }
        _ => text.into(),
    }
}
