//! The columns that say which run a row belongs to.

use std::borrow::Cow;

use itertools::Itertools;

use super::body::Body;
use super::columns::{Column, quoted};
use super::groups::Groups;
use super::score_words::ScoreHeading;
use super::words::{self, Role};
use crate::Error;
use crate::input::grid::Row;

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
        body: &Body,
        columns: &[Column],
        objectives: &[Column],
        notes: &mut Vec<String>,
    ) -> Self {
        let mut keys = Self { parts: Default::default(), redundant: Vec::new() };
        let part_of = |column: &Column| match column.role {
            _ if column.is_among(objectives) => None,
            Role::Instance => Some(0),
            Role::Algorithm | Role::Setting => Some(1),
            Role::Run => Some(2),
            _ => None,
        };
        let is_trial = |column: &Column| column.word == "trial" && !column.is_stated;
        let mut spare = Vec::new();
        let by_precedence = |column: &&Column| (!column.is_stated, words::precedence(&column.word));
        for column in columns.iter().sorted_by_key(by_precedence) {
            let Some(part) = part_of(column) else { continue };
            let can_lead = column.role != Role::Setting && !is_trial(column);
            if column.is_stated || (keys.parts[part].is_empty() && can_lead) {
                keys.parts[part].push(column.clone());
            } else {
                spare.push((part, column));
            }
        }
        let is_value = |column: &&Column| {
            column.is_numeric && matches!(column.role, Role::Unknown | Role::Objective)
        };
        let is_score = |column: &Column| {
            matches!(column.role, Role::ScoreUp | Role::ScoreDown)
                || ScoreHeading::of(&column.heading).is_some()
        };
        let numbers = columns.iter().filter(|own| own.is_numeric && !words::is_key(&own.word));
        let is_lone_objective =
            keys.has_algorithm() && columns.iter().filter(is_value).count() == 1;
        let has_fronts = numbers.count() > 1 && !is_lone_objective && !columns.iter().any(is_score);
        for (part, column) in spare {
            let runs = keys.groups(body, 3);
            let with_it = runs.split(body.rows.iter().map(|&row| cell(column, row)));
            let tells_more = with_it.count > runs.count;
            if is_trial(column) && has_fronts && tells_more && with_it.are_single_rows() {
                notes.push(format!(
                    "`{0}` is taken for a counter of points; if each is a run, give --column {0}=run",
                    column.heading
                ));
                keys.redundant.push(column.index);
            } else if tells_more || (is_trial(column) && keys.parts[part].is_empty()) {
                keys.parts[part].push(column.clone());
            } else {
                keys.redundant.push(column.index);
            }
        }
        keys.parts.iter_mut().for_each(|part| part.sort_by_key(|column| column.index));
        keys
    }

    pub(super) fn add_to_instance(&mut self, column: &Column) {
        self.parts[0].push(column.clone());
        self.parts[0].sort_by_key(|column| column.index);
    }

    /// Says which parts several columns name, or one whose heading does not tell.
    pub(super) fn notes(&self) -> impl Iterator<Item = String> {
        let note = |(part, what): (&Vec<Column>, &str)| match &part[..] {
            [] => None,
            [only] if only.role != Role::Unknown && only.role != Role::Counter => None,
            [only] => Some(format!("`{}` is taken for the {what}", only.heading)),
            _ => Some(format!("{} name the {what} together", quoted(part))),
        };
        self.parts.iter().zip(["instance", "algorithm", "run"]).filter_map(note)
    }

    /// The index of each key column, with the name of its role.
    pub(super) fn roles(&self) -> impl Iterator<Item = (usize, &'static str)> {
        let parts = self.parts.iter().zip(["instance", "algorithm", "run"]);
        parts.flat_map(|(columns, role)| columns.iter().map(move |column| (column.index, role)))
    }

    pub(super) fn has(&self, column: &Column) -> bool {
        self.redundant.contains(&column.index) || column.is_among(self.parts.iter().flatten())
    }

    pub(super) fn instance(&self) -> &[Column] {
        &self.parts[0]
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

    fn groups(&self, body: &Body, parts: usize) -> Groups {
        let columns = self.parts[..parts].iter().flatten();
        columns.fold(Groups::whole(body.rows.len()), |groups, column| {
            groups.split(body.rows.iter().map(|&row| cell(column, row)))
        })
    }

    pub(super) fn instances(&self, body: &Body) -> Groups {
        self.groups(body, 1)
    }

    /// The rows of each algorithm on each instance.
    pub(super) fn entries(&self, body: &Body) -> Groups {
        self.groups(body, 2)
    }

    pub(super) fn runs(&self, body: &Body) -> Groups {
        match self.has_run() {
            true => self.groups(body, 3),
            false => self.entries(body).split(body.blocks.iter()),
        }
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
