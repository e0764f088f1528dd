//! From a sheet to a table of the database, with numbers as numbers and dates as ISO text.

use itertools::Itertools;
use rusqlite::Connection;
use rusqlite::types::Value;

use super::sandbox::{Read, sql_error};
use crate::input::grid::Cell;
use crate::input::number::{Spelling, looks_numeric};
use crate::instances::dates::{DayOrder, is_date, iso_text};
use crate::instances::sheet::cells::text::{
    fault, is_blank, seconds_of, starts_with_digit, with_unit,
};
use crate::instances::sheet::cells::{Head, Layout, Sheet, leave_out_labelled_totals};
use crate::output::unguard;
use crate::{DecimalMark, Error};

/// A float holds every whole number of this many digits. A longer one is an id, and stays text.
const MOST_DIGITS: usize = 15;

fn quoted(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\"").replace('\0', " "))
}

/// Whether a cell would lose something as a number, as `0010` and `1E5` would.
fn is_numeric_id(cell: Cell) -> bool {
    let text = cell.text;
    let has_leading_zero =
        text.strip_prefix('0').is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()));
    let is_long = text.len() > MOST_DIGITS && text.bytes().all(|byte| byte.is_ascii_digit());
    !cell.is_typed
        && (has_leading_zero || is_long || text.contains(char::is_alphabetic))
        && looks_numeric(text)
}

/// What a query sees in a cell.
fn value(
    cell: Cell,
    spelling: Spelling,
    day_order: DayOrder,
    column: &str,
) -> Result<Value, Error> {
    let text = cell.text;
    if let Some(error) = fault(text, column) {
        return Err(error);
    } else if is_blank(text) {
        return Ok(Value::Null);
    } else if !starts_with_digit(text) && !is_date(text) {
        return Ok(Value::Text(unguard(text).into()));
    } else if cell.is_typed || (looks_numeric(text) && !is_numeric_id(cell)) {
        let number = spelling.float(cell, &|| format!("the cell under `{column}`"))?;
        let is_whole = number.fract() == 0.0 && number.abs() < 1e18;
        return Ok(if is_whole { Value::Integer(number as i64) } else { Value::Real(number) });
    }
    Ok(Value::Text(day_order.read(text).transpose()?.map_or_else(|| text.into(), iso_text)))
}

/// A sheet whose name occurs in a query.
pub(super) struct Source<'a> {
    pub(super) sheet: &'a Sheet,
    pub(super) layout: Layout<'a>,
}

impl<'a> Source<'a> {
    pub(super) fn new(sheet: &'a Sheet, query: &str) -> Result<Self, Error> {
        let lower = query.to_lowercase();
        let is_mentioned = |head: &Head| lower.contains(&head.name.to_lowercase());
        // A row of data may have more of the query's words than the header has, so those words are the second try.
        let mut layout = match Layout::of(&sheet.grid, &[]) {
            Ok(layout) if layout.heads.iter().any(is_mentioned) => layout,
            _ => {
                let words = query.split(|c: char| !c.is_alphanumeric() && c != '_');
                let names =
                    words.chain(query.split(['"', '`', '[', ']'])).filter(|name| !name.is_empty());
                Layout::of(&sheet.grid, &names.unique().collect_vec())?
            }
        };
        leave_out_labelled_totals(&mut layout);
        Ok(Self { sheet, layout })
    }

    /// The headings that a query can tell apart, since SQL ignores case.
    fn heads(&self) -> Vec<&Head> {
        self.layout.heads.iter().unique_by(|head| head.name.to_ascii_lowercase()).collect()
    }

    fn is_read(&self, head: &Head, read: &Read) -> bool {
        read.contains(&(self.sheet.name.clone(), head.name.clone()))
    }

    /// A column is numeric where that loses nothing, so that `Plant = '1000'` finds the number 1000 too.
    pub(super) fn create(&self, database: &Connection) -> Result<(), Error> {
        let column = |head: &Head| {
            let has_ids = self.layout.rows.iter().any(|row| is_numeric_id(row.cell(head.index)));
            quoted(&head.name) + if has_ids { " TEXT" } else { " NUMERIC" }
        };
        let columns = self.heads().into_iter().map(column).join(", ");
        database
            .execute_batch(&format!("CREATE TABLE {} ({columns})", quoted(&self.sheet.name)))
            .map_err(sql_error)
    }

    /// SQLite does not report the columns of `USING`, so all are copied, but only one in `read` can be at fault.
    pub(super) fn fill(
        &self,
        database: &Connection,
        read: &Read,
        decimal: Option<DecimalMark>,
    ) -> Result<(), Error> {
        let heads =
            self.heads().into_iter().map(|head| (head, self.is_read(head, read))).collect_vec();
        let rows = &self.layout.rows;
        let cells = || {
            rows.iter()
                .flat_map(|row| heads.iter().map(|(head, _)| row.cell(head.index)))
                .filter(|cell| starts_with_digit(cell.text))
        };
        let spelling = Spelling::of(cells(), self.layout.grid.origin, decimal);
        let day_order = DayOrder::default().learn(cells().map(|cell| cell.text));
        let places = heads.iter().map(|_| "?").join(",");
        let transaction = database.unchecked_transaction().map_err(sql_error)?;
        let mut insert = transaction
            .prepare(&format!("INSERT INTO {} VALUES ({places})", quoted(&self.sheet.name)))
            .map_err(sql_error)?;
        for row in rows {
            let each = |&(head, is_read): &(&Head, bool)| {
                let cell = row.cell(head.index);
                value(cell, spelling, day_order, &head.name).or_else(|error| {
                    if is_read { Err(error) } else { Ok(Value::Text(cell.text.into())) }
                })
            };
            let values: Result<Vec<Value>, Error> = heads.iter().map(each).collect();
            let inserted = values.and_then(|values| {
                insert.execute(rusqlite::params_from_iter(values)).map_err(sql_error)
            });
            inserted.map_err(|error| error.at(row.line))?;
        }
        drop(insert);
        transaction.commit().map_err(sql_error)
    }

    /// The columns in `read` that hold lengths of time, or text among numbers, each with such a cell.
    pub(super) fn texts_like_numbers(&self, read: &Read) -> Vec<(&str, &str)> {
        let odd_text = |head: &'_ Head| {
            let are_numbers = self.layout.is_mostly(head.index, looks_numeric);
            self.layout.cells(head.index).find(|text| {
                seconds_of(text).is_some()
                    || with_unit(text).is_some()
                    || (are_numbers && !looks_numeric(text))
            })
        };
        let heads = self.heads().into_iter().filter(|head| self.is_read(head, read));
        heads.filter_map(|head| Some((head.name.as_str(), odd_text(head)?))).collect()
    }
}
