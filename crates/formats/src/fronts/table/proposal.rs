//! What each column means, as far as the headings, the user and the table's structure tell.

use itertools::Itertools;

use super::body::Body;
use super::columns::{Column, quoted};
use super::descriptors::Structure;
use super::groups::Groups;
use super::keys::Keys;
use super::score_columns::{self, Layout};
use super::steps;
use super::words::Role;
use crate::Error;
use crate::fronts::Options;
use crate::input::questions::{self, Question, column_flag};

/// What the table's numbers are.
pub(super) enum Content {
    /// Points, with the columns of their objectives.
    Fronts(Vec<Column>),
    Scores(Layout),
}

/// A reading in the making. Rows of earlier steps leave its body as they are found.
pub(super) struct Proposal<'a, 'b> {
    pub(super) body: &'b mut Body<'a>,
    pub(super) columns: &'b [Column],
    pub(super) options: &'b Options,
    pub(super) keys: Keys,
    pub(super) structure: Structure,
    pub(super) notes: &'b mut Vec<String>,
    pub(super) questions: Vec<Question>,
    /// The columns that have been asked about, or taken for the step.
    settled: Vec<Column>,
}

impl<'a, 'b> Proposal<'a, 'b> {
    /// `picked` are the objectives that `--objectives` names.
    pub(super) fn new(
        body: &'b mut Body<'a>,
        columns: &'b [Column],
        picked: &[Column],
        options: &'b Options,
        notes: &'b mut Vec<String>,
    ) -> Self {
        let keys = Keys::of(body, columns, picked, notes);
        let structure = Structure::of(body, &keys);
        let (questions, settled) = (Vec::new(), picked.to_vec());
        Self { body, columns, options, keys, structure, notes, questions, settled }
    }

    /// Ends the proposal, or refuses the table with all that stays open.
    pub(super) fn finish(self, content: Option<Content>) -> Result<(Keys, Content), Error> {
        questions::ask(&self.questions)?;
        let content = content.ok_or_else(|| {
            Error::new(
                "no column holds the values of an objective",
                "give each objective a column of numbers, or name it with --objectives",
            )
        })?;
        self.notes.extend(self.keys.notes());
        let (used, flag) = match &content {
            Content::Fronts(objectives) => {
                (objectives.iter().collect(), "--objectives chooses others")
            }
            Content::Scores(layout) => (layout.columns(), "--column gives one a role"),
        };
        let is_unused = |column: &&Column| {
            let is_silent = matches!(column.role, Role::Beside | Role::State | Role::Violation)
                || (column.role == Role::Sequence && !column.is_numeric)
                || column.is_stated
                || column.heading.is_empty();
            !is_silent && !column.is_among(used.iter().copied())
        };
        let unused = self.free().into_iter().filter(is_unused).collect_vec();
        if !unused.is_empty() && self.options.objectives.is_empty() {
            let fix = unused.iter().any(|column| column.is_numeric).then(|| format!("; {flag}"));
            let unused = quoted(unused.iter().copied());
            self.notes.push(format!("columns left out: {unused}{}", fix.unwrap_or_default()));
        }
        if unused.iter().any(|column| column.role == Role::Constraint) {
            self.notes.push("constraints are not checked: every row counts as feasible; --column HEADING=violation checks one".into());
        }
        Ok((self.keys, content))
    }

    /// The columns that have no part yet.
    pub(super) fn free(&self) -> Vec<&'b Column> {
        let is_free = |column: &&Column| !self.keys.has(column) && !column.is_among(&self.settled);
        self.columns.iter().filter(is_free).collect()
    }

    pub(super) fn ask(&mut self, column: &Column, seen: &str, roles: &[Role]) {
        self.questions.push(column.question(self.body, seen, roles));
        self.settled.push(column.clone());
    }

    pub(super) fn ask_if_wide(&mut self, columns: &[Column], could_be_objectives: bool) {
        self.questions.push(score_columns::wide_question(columns, could_be_objectives));
    }

    pub(super) fn has_questions(&self) -> bool {
        !self.questions.is_empty()
    }

    pub(super) fn take_for_instance(&mut self, column: &Column) {
        self.keys.add_to_instance(column);
        self.look_again();
    }

    pub(super) fn look_again(&mut self) {
        self.structure = Structure::of(self.body, &self.keys);
    }

    /// Keeps each run's last step. In a long table, that is the last of each score in `names`.
    pub(super) fn take_for_step(
        &mut self,
        step: &Column,
        names: Option<&Column>,
    ) -> Result<(), Error> {
        let values = self.body.numbers(step.index);
        if let Some(row) = values.iter().position(|value| value.is_nan()) {
            let cause = format!("the step `{}` is no number", step.heading);
            return Err(Error::new(cause, "fill it in").at(self.body.rows[row].line));
        }
        if !self.keys.has_run() {
            let entries = self.by_name(&self.structure.entries, names);
            if steps::rises(&entries, &values) {
                steps::number_runs(self.body, &entries, &values);
                self.look_again();
            }
        }
        let runs = self.by_name(&self.structure.runs, names);
        if steps::keep_last(self.body, &runs, &values) {
            self.notes.push(format!("only each run's last `{}` counts", step.heading));
        }
        self.settled.push(step.clone());
        self.look_again();
        Ok(())
    }

    pub(super) fn by_name(&self, groups: &Groups, names: Option<&Column>) -> Groups {
        names.map_or_else(|| groups.clone(), |names| groups.split(self.body.texts(names.index)))
    }

    /// Gives a part to each column of text that tells rows of one entry apart, or asks for it.
    /// `is_harmless` says that the rows are fit to be pooled.
    pub(super) fn place_texts(&mut self, used: &[&Column], is_harmless: &dyn Fn(&Self) -> bool) {
        for column in self.free() {
            let is_text = column.role == Role::Unknown && !column.could_hold_scores;
            if !is_text || column.is_among(used.iter().copied()) {
                continue;
            }
            let texts = || self.body.texts(column.index);
            let repeats = Groups::whole(self.body.rows.len()).split(texts()).are_blocks();
            if !repeats || self.structure.entries.share(texts()) {
                continue;
            }
            let is_crossed = self.structure.is_crossed(self.body, column);
            let splits_runs = !self.structure.runs.share(texts());
            if is_crossed
                && self.keys.has_algorithm()
                && !self.keys.has_instance()
                && !(splits_runs && is_harmless(self))
            {
                self.take_for_instance(column);
            } else if splits_runs && is_harmless(self) {
                self.notes.push(format!(
                    "rows that differ in `{}` count as one front; if it tells fronts apart, give {}, or algorithm or run",
                    column.heading,
                    column_flag(&column.heading, "instance"),
                ));
            } else if splits_runs || is_crossed || !self.keys.has_algorithm() {
                let roles = [Role::Instance, Role::Algorithm, Role::Run, Role::Ignored];
                self.ask(column, "parts the rows into groups", &roles);
            }
        }
    }
}
