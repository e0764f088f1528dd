//! Doubts about a job's steps: which rows are one operation, and in which order they come.

use std::collections::HashSet;

use itertools::Itertools;

use super::doubts::{Groups, differ, neighbours};
use super::guess::{Column, Guess};
use crate::input::grid::Row;
use crate::instances::sheet::cells::Word;
use crate::instances::sheet::cells::text::{is_ditto, rough_number};
use crate::instances::sheet::cells::words::is_in;
use crate::instances::sheet::mapping::Role;

impl Guess<'_> {
    /// Whether a column may differ between the machines that could do one operation.
    fn may_differ_by_machine(&self, column: &Column) -> bool {
        let heading = &column.heading;
        let is_row_id = (heading.is("loose-job") || heading.has("id-mark"))
            && !heading.has("line-mark")
            && self.is_unique(column);
        match heading.kind {
            Word::Remark => !heading.is("description") && !heading.has("version-mark"),
            Word::Operator | Word::Machine | Word::Priority | Word::FixedStart => true,
            _ => {
                is_row_id
                    || heading.has("measure-mark")
                    || heading.tokens.iter().any(|word| is_in("machine", word))
            }
        }
    }

    /// Rows with one step number are a choice of machines, unless something else tells them apart.
    pub(super) fn check_repeated_steps(&mut self, groups: &Groups) {
        let Some(step) = self.get(Role::Operation).filter(|step| !step.is_given) else { return };
        let is_numbered = self.is_numeric(step);
        let mut twins = Vec::new();
        for rows in groups.iter().filter(|rows| rows.len() > 1) {
            let mut rows = rows.clone();
            rows.sort_by_key(|row| if is_numbered { row.text(step.index) } else { "" });
            twins.extend(
                rows.into_iter()
                    .tuple_windows()
                    .filter(|(a, b): &(Row, Row)| a.text(step.index) == b.text(step.index)),
            );
        }
        let tells_apart = |column: &Column| {
            let is_spare = column.role == Role::Ignore
                || (column.role == Role::Product && self.key() == Role::Job);
            let twin = twins.iter().find(|(a, b)| differ(*a, *b, column))?;
            (is_spare && !column.is_given && !self.may_differ_by_machine(column))
                .then_some((column.place, twin.1))
        };
        let (step, label) = (step.place, step.name.clone());
        let Some((place, row)) = self.all.iter().find_map(tells_apart) else {
            if !twins.is_empty()
                && self.cells(&self.all[step]).all(|text| rough_number(text) == Some(0.0))
            {
                let answers = [
                    (Role::Ignore, "each row is an operation"),
                    (Role::Operation, "a job's rows are a choice of machines"),
                ];
                self.ask(step, "is 0 in every row", &answers);
            }
            return;
        };
        let column = &self.all[place];
        if column.question.is_some() && column.heading.has("version-mark") {
            return;
        }
        let doubt = format!(
            "differs in line {} from a row with the same `{label}`, and such rows are read as a choice of machines; steps side by side are not modelled",
            row.line
        );
        let in_turn = if self.is_numeric(column) {
            self.flag(column, Role::Operation)
        } else {
            self.flag(&self.all[step], Role::Ignore)
        };
        let question = self
            .about(column, &doubt)
            .or(in_turn, "the rows are operations, done one after the other")
            .or(self.also_key(column), &format!("each `{}` is a job of its own", column.name))
            .or(self.flag(column, Role::Ignore), "only one of the rows is done");
        self.all[place].question = Some(question);
    }

    /// Rows that repeat an operation, and differ only in a column that is left out, may list its components.
    pub(super) fn check_copied_rows(&mut self, groups: &Groups) {
        let is_copy = |(a, b): &(Row, Row)| {
            let used = self
                .all
                .iter()
                .filter(|column| column.role != Role::Ignore && column.role != self.key());
            used.into_iter().all(|column| {
                a.text(column.index) == b.text(column.index) || is_ditto(b.text(column.index))
            })
        };
        let is_spare = |column: &&Column| {
            column.is_open()
                && column.heading.kind == Word::Unknown
                && !column.heading.has("id-mark")
        };
        let is_part = |column: &&Column| {
            column.is_unused() && (column.heading.is("part") || column.heading.has("material-mark"))
        };
        let found = neighbours(groups).filter(is_copy).find_map(|(a, b)| {
            let mut spare = self
                .all
                .iter()
                .filter(|column| is_part(column) || (is_spare(column) && !self.is_numeric(column)));
            Some((spare.find(|column| differ(a, b, column))?.place, b.line))
        });
        if let Some((place, line)) = found.filter(|_| !self.has(Role::Component)) {
            let answers = [
                (Role::Component, "the rows are one operation with several components"),
                (Role::Ignore, "each row is an operation"),
            ];
            self.ask(place, &format!("is all that tells line {line} from the row above"), &answers);
        }
    }

    /// Where operations follow their rows, asks about a column that numbers them in another order.
    pub(super) fn check_row_order(&mut self, groups: &Groups) {
        if self.get(Role::Operation).is_some_and(|step| step.is_given || self.is_numeric(step)) {
            return;
        }
        let numbers_steps = |column: &Column| {
            let numbers = |rows: &Vec<Row>| {
                rows.iter()
                    .map(|row| row.text(column.index).parse::<u32>().ok())
                    .collect::<Option<Vec<_>>>()
            };
            let is_id = column.heading.has("id-mark")
                || column.heading.text.contains('#')
                || matches!(column.heading.kind, Word::Job | Word::Priority);
            column.is_unused()
                && is_id
                && !self.is_unique(column)
                && groups
                    .iter()
                    .all(|rows| numbers(rows).is_some_and(|numbers| numbers.iter().all_unique()))
                && groups.iter().filter_map(numbers).any(|numbers| !numbers.is_sorted())
        };
        for place in self.places(numbers_steps) {
            let answers = [
                (Role::Operation, "it numbers the steps"),
                (Role::Ignore, "the steps follow the order of the rows"),
            ];
            self.ask(place, "puts a job's rows in another order than they have", &answers);
        }
    }

    /// A predecessor may be one of the job's own steps, and not another job.
    pub(super) fn check_predecessors(&mut self, groups: &Groups) {
        let (Some(after), Some(step)) = (self.get(Role::After), self.get(Role::Operation)) else {
            return;
        };
        let names_own_step = |rows: &Vec<Row>| {
            let labels: HashSet<&str> = rows.iter().map(|row| row.text(step.index)).collect();
            let mut parts = rows.iter().flat_map(|row| row.text(after.index).split([',', ';']));
            labels.len() > 1 && parts.any(|part| labels.contains(part.trim()))
        };
        if !after.is_given && groups.iter().any(names_own_step) {
            let answers = [
                (Role::After, "it names jobs"),
                (Role::Ignore, "the steps simply follow one another"),
            ];
            self.ask(after.place, "could name a job or one of the job's own operations", &answers);
        }
    }
}
