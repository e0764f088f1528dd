//! A flow shop's column for each machine.

use paretolab_problems::{Shop, limits};

use super::columns::{Columns, Role, role_of};
use super::rows::Sheet;
use crate::Error;
use crate::input::header::{Table, plain_word};
use crate::input::number::looks_numeric;
use crate::instances::draft::Draft;

/// Takes the machines' columns out of the others.
pub(super) fn machine_columns(table: &Table, columns: &mut Columns) -> Result<Vec<usize>, Error> {
    let is_remark = |column: usize| {
        role_of(&plain_word(table.header.text(column)))
            .is_some_and(|found| matches!(found.0, Role::Remark | Role::Job | Role::Family))
    };
    // One number is enough, so that a slip in a machine's column is an error.
    let has_times = |column: usize| {
        table.rows().any(|row| {
            row.text(column).starts_with(|c: char| c.is_ascii_digit())
                && !row.text(column).contains(['/', '-'])
                || looks_numeric(row.text(column))
        })
    };
    let is_blank = |column: usize| table.rows().all(|row| row.text(column).is_empty());
    let time_columns: Vec<usize>;
    (time_columns, columns.others) = columns.others.iter().partition(|&&column| {
        !table.header.text(column).is_empty()
            && !is_remark(column)
            && (has_times(column) || is_blank(column))
    });
    if let Some(column) = columns.others.iter().find(|&&column| {
        table.header.text(column).is_empty()
            && table.is_numeric(column)
            && time_columns.first().is_some_and(|&first| first < column)
    }) {
        return Err(Error::new(
            format!("column {} holds numbers and has no heading", column + 1),
            "name its machine, or remove it",
        )
        .at(table.header.line));
    }
    if time_columns.is_empty() {
        return Err(Error::new(
            "the header has no column for a machine's times",
            "add a column for each machine, or one headed `processing` for a single machine",
        )
        .at(table.header.line));
    }
    if time_columns.len() * table.rows().count() > limits::TIMES {
        return Err(Error::beyond_limit("processing times", limits::TIMES));
    }
    Ok(time_columns)
}

impl Sheet<'_> {
    pub(super) fn flow_shop(&mut self) -> Result<Draft, Error> {
        let jobs = self.jobs()?;
        let times = self.all_tickets(&jobs)?;
        let machines: Vec<String> =
            self.time_columns.iter().map(|&column| self.table.header.name(column).into()).collect();
        let note = format!("machines, in order: {}", machines.join(", "));
        let mut draft = Draft::new(
            jobs,
            machines,
            Shop::FlowShop { times, no_wait: false },
            std::mem::take(&mut self.times),
        );
        draft.notes.push(note);
        Ok(draft)
    }
}
