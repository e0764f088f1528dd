//! Tables that lie the wrong way: jobs in columns, or a job's route along its row.

use super::guess::{Column, Guess};
use crate::instances::sheet::cells::words::is_in;
use crate::instances::sheet::cells::{Heading, Word};
use crate::instances::sheet::mapping::Role;

/// The cells of the first column that are looked at for headings.
const SAMPLED_CELLS: usize = 20;

fn without_digits(word: &str) -> String {
    word.chars().filter(|c| !c.is_ascii_digit()).collect()
}

impl Guess<'_> {
    fn has_jobs_in_columns(&self) -> bool {
        let Some((first, others)) = self.all.split_first() else { return false };
        let corner = &first.heading;
        let names_data = |text: &str| {
            text.len() > 2
                && matches!(Heading::new(text).kind, Word::Time | Word::Due | Word::Release)
        };
        let has_machine_rows = corner.kind == Word::Machine
            || ["stage", "operation"].contains(&corner.word.as_str())
            || corner
                .tokens
                .first()
                .is_some_and(|word| is_in("machine", word) && corner.has("job"));
        let names_job = |column: &Column| {
            let stem = without_digits(&column.heading.word);
            column.heading.ends_in_digit() && (stem == "j" || is_in("job", &stem))
        };
        let has_job_columns =
            others.len() > 1 && corner.kind != Word::Job && others.iter().all(names_job);
        let could_be_job = |column: &Column| {
            !column.is_given
                && (matches!(column.heading.kind, Word::Unknown | Word::Remark)
                    || column.heading.word.len() < 2)
        };
        !first.is_given
            && others.iter().all(could_be_job)
            && (has_machine_rows
                || has_job_columns
                || self.cells(first).take(SAMPLED_CELLS).any(names_data))
    }

    /// A column such as `Machine 2`, which holds names or stands beside one such as `Time 2`.
    fn step_along_row(&self) -> Option<usize> {
        let is_time = |column: &Column| {
            column.heading.ends_in_digit() && is_in("time", &without_digits(&column.heading.word))
        };
        let has_times = self.all.iter().any(is_time);
        self.all.iter().position(|column| {
            let stem = without_digits(&column.heading.word);
            let names_place = stem == "m"
                || stem.strip_prefix("op").is_some_and(|rest| is_in("machine", rest))
                || Word::of(&stem)
                    .is_some_and(|kind| matches!(kind.0, Word::Machine | Word::Operation));
            stem != column.heading.word
                && names_place
                && !column.is_given
                && !self.is_empty(column)
                && (has_times || !self.is_numeric(column))
        })
    }

    /// Returns whether the table lies rightly. If it may not, no other question is worth asking.
    pub(super) fn check_direction(&mut self) -> bool {
        if self.has_jobs_in_columns() {
            let doubt = "suggests that the jobs stand in the columns, and paretolab reads a row for each job; turn the table (Paste Special, Transpose)";
            self.ask(0, doubt, &[(Role::Job, "its rows are the jobs after all")]);
        } else if let Some(place) = self.step_along_row() {
            let doubt = "names a step of a route that runs along the row, and paretolab reads a row for each operation; a query with UNION ALL in the mapping can make those rows";
            self.ask(place, doubt, &[(Role::Ignore, "the column is only a remark")]);
        }
        self.questions().next().is_none()
    }
}
