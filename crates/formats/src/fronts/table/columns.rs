//! A column: its heading, the role that the heading suggests, and what its cells hold.

use itertools::Itertools;

use super::body::{Body, bare_number};
use super::words::{self, Role};
use crate::fronts::trials::is_no_value;
use crate::input::grid::Cell;
use crate::input::header::{Table, plain_word};
use crate::input::number::looks_numeric;
use crate::input::questions::{Question, column_flag, samples};

/// Rows that show what a column holds.
const SAMPLE: usize = 1000;

#[derive(Clone)]
pub(super) struct Column {
    pub(super) index: usize,
    pub(super) heading: String,
    pub(super) word: String,
    pub(super) role: Role,
    /// Whether the role is the user's word, which nothing overrules.
    pub(super) is_stated: bool,
    pub(super) is_numeric: bool,
    /// Whether it is numeric once per cent signs, deviations and marks are taken off.
    pub(super) could_hold_scores: bool,
}

impl Column {
    pub(super) fn all(table: &Table, body: &Body) -> Vec<Self> {
        let column = |index: usize| {
            let heading = table.header.name(index);
            let mut column = Self {
                index,
                heading: heading.into(),
                word: plain_word(heading),
                role: words::role(heading),
                is_stated: false,
                is_numeric: false,
                could_hold_scores: false,
            };
            column.look_at(body);
            column
        };
        table.columns().into_iter().map(column).collect()
    }

    pub(super) fn look_at(&mut self, body: &Body) {
        let mostly = |is_number: &dyn Fn(Cell) -> bool| {
            let cells = body.rows.iter().map(|row| row.cell(self.index));
            let filled = cells.filter(|cell| !is_no_value(cell.text) && !is_dash(cell.text));
            let found = filled.take(SAMPLE).map(is_number).collect_vec();
            let numbers = found.iter().filter(|&&is_number| is_number).count();
            numbers > 0 && 2 * numbers >= found.len()
        };
        // A run in which every trial failed has no number to show, and still has its objectives.
        let is_failure = |text: &str| !text.is_empty() && is_no_value(text);
        let has_failed = looks_numeric(body.texts(self.index).next().unwrap_or_default())
            && body.texts(self.index).all(is_failure);
        self.is_numeric = has_failed || mostly(&|cell| looks_numeric(cell.text));
        self.could_hold_scores =
            self.is_numeric || mostly(&|cell| looks_numeric(bare_number(cell).text));
    }

    pub(super) fn is_among<'a>(&self, columns: impl IntoIterator<Item = &'a Self>) -> bool {
        columns.into_iter().any(|other| other.index == self.index)
    }

    pub(super) fn is_whole(&self, body: &Body) -> bool {
        let is_whole = |text: &str| text.trim_end_matches(".0").parse::<i64>().is_ok();
        body.texts(self.index).filter(|text| !is_no_value(text)).all(is_whole)
    }

    /// Whether it is called like a measure of an instance, such as `n` or `machines`, and counts.
    pub(super) fn is_size(&self, body: &Body) -> bool {
        !self.is_stated && words::SIZES.contains(&&*self.word) && self.is_whole(body)
    }

    /// A question that says what was `seen` of it, and offers some roles.
    pub(super) fn question(&self, body: &Body, seen: &str, roles: &[Role]) -> Question {
        let values = samples(body.texts(self.index));
        let question = Question::new(format!("`{}` ({values}) {seen}. What is it?", self.heading));
        let offered =
            roles.iter().filter_map(|&role| words::STATED.iter().find(|own| own.0 == role));
        offered.fold(question, |question, (_, name, meaning)| {
            question.or(column_flag(&self.heading, name), meaning)
        })
    }
}

/// How a paper's table says that there is no entry.
pub(super) fn is_dash(text: &str) -> bool {
    ["-", "--", "–", "—"].contains(&text)
}

pub(super) fn quoted<'a>(columns: impl IntoIterator<Item = &'a Column>) -> String {
    columns.into_iter().map(|column| format!("`{}`", column.heading)).join(", ")
}
