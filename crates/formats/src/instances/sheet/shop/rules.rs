//! What an operation's rows say of when it may run: its release, its pin, whether it may pause, and
//! whether it has begun.

use super::table::Column;
use super::values::Values;
use super::work::Lot;
use crate::Error;
use crate::input::grid::Row;
use crate::input::number::Exact;
use crate::instances::sheet::cells::text::is_blank;
use crate::instances::sheet::cells::words::{is_in, tokens};
use crate::instances::sheet::mapping::Role;

fn is_ticked(row: Row, column: &Column) -> Result<bool, Error> {
    let text = row.text(column.index);
    match text.to_lowercase().as_str() {
        word if is_blank(word) || is_in("no", word) => Ok(false),
        word if is_in("yes", word) => Ok(true),
        _ => {
            let error = Error::new(
                format!("`{text}` under `{}` is neither yes nor no", column.name),
                "write yes, or leave the cell empty",
            );
            Err(column.or_leave_out(error).at(row.line))
        }
    }
}

impl Values<'_> {
    /// The time at which a row's work must start. Beside a `start`, the `pinned` column says whether that holds.
    fn pin_of(&self, row: Row, owner: &str) -> Result<Option<Exact>, Error> {
        let Some(pinned) = self.table.get(Role::Pinned) else { return Ok(None) };
        match self.table.get(Role::Start) {
            None => self.moment(row, pinned, owner),
            Some(start) if is_ticked(row, pinned)? => {
                self.moment(row, start, owner)?.ok_or_else(|| start.empty(row)).map(Some)
            }
            Some(_) => Ok(None),
        }
    }

    pub(super) fn pin(&self, rows: &[Row], owner: &str) -> Result<Option<Exact>, Error> {
        let mut found = None;
        for &row in rows {
            match (found, self.pin_of(row, owner)?) {
                (Some(first), Some(second)) if first != second => {
                    return Err(Error::new(
                        format!("an operation of {owner} has two different pins"),
                        "give it one",
                    )
                    .at(row.line));
                }
                (_, own) => found = found.or(own),
            }
        }
        Ok(found)
    }

    /// The latest release in some rows.
    pub(super) fn release(&self, rows: &[Row], owner: &str) -> Result<Option<Exact>, Error> {
        let Some(column) = self.table.get(Role::Release) else { return Ok(None) };
        rows.iter().try_fold(None, |latest, &row| Ok(self.moment(row, column, owner)?.max(latest)))
    }

    pub(super) fn is_unbroken(&self, rows: &[Row]) -> Result<bool, Error> {
        let Some(column) = self.table.get(Role::Unbroken) else { return Ok(false) };
        rows.iter().try_fold(false, |any, &row| Ok(is_ticked(row, column)? || any))
    }

    /// Whether a row's own cells show that its work has begun: by a status, by pieces done, or by a
    /// remaining time below the planned one.
    pub(super) fn is_begun(&self, row: Row, lot: Lot, owner: &str) -> Result<bool, Error> {
        let table = self.table;
        let mut statuses =
            table.with(Role::Status).map(|column| tokens(row.text(column.index)).concat());
        let done = table.get(Role::DoneQuantity).map(|column| self.number(row, column, owner));
        let has_pieces = done.transpose()?.flatten().is_some_and(|pieces| pieces > Exact::ZERO);
        Ok(has_pieces
            || statuses.any(|word| is_in("begun", &word))
            || self.is_shortened(row, lot, owner)?)
    }
}
