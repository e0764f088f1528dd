//! From a table's cells to numbers, lengths of time and moments.

use itertools::Itertools;

use super::scale::{Amount, ONCE, Scale};
use super::table::{Column, Table};
use crate::input::grid::{Cell, Row};
use crate::input::number::{Exact, Spelling};
use crate::instances::TimeUnit;
use crate::instances::clock::DAY;
use crate::instances::dates::{
    Date, FIRST_LIKELY_SERIAL, compact_date, is_date, serial_date, unreadable_time,
};
use crate::instances::sheet::cells::text::{is_blank, rough_number, seconds_of, unit_in_cell};
use crate::instances::sheet::mapping::Role;
use crate::{DecimalMark, Error};

/// A day number counts as a date if it lies within this many days of the plan's start.
const SERIAL_REACH: i64 = 1500;
/// An efficiency above this is a percentage, and one up to it a ratio.
const LARGEST_RATIO: Exact = Exact::whole(5);

pub(super) struct Values<'a> {
    pub(super) table: &'a Table<'a>,
    pub(super) scale: &'a Scale,
    spelling: Spelling,
    /// The columns whose plain numbers are dates.
    numbered_dates: Vec<usize>,
}

fn numbered_date(table: &Table, text: &str) -> Option<Date> {
    compact_date(text).or_else(|| serial_date(rough_number(text)?, table.layout.grid))
}

/// Whether a column's plain numbers are dates such as `20260302`, or a spreadsheet's day numbers.
fn holds_numbered_dates(table: &Table, column: &Column, scale: &Scale) -> bool {
    let numbers = || table.layout.cells(column.index).filter(|text| rough_number(text).is_some());
    let is_near = |date: Date| {
        scale
            .known_clock()
            .is_none_or(|clock| clock.seconds_to(date, false).abs() < SERIAL_REACH * DAY)
    };
    // With no start to compare, so large a number is a date only if the work is far shorter.
    let is_work_short = || {
        let work = table.columns.iter().filter(|column| column.role.is_work());
        let total: f64 =
            work.flat_map(|column| table.layout.cells(column.index)).filter_map(rough_number).sum();
        2.0 * total < FIRST_LIKELY_SERIAL
    };
    column.unit.is_none()
        && numbers().next().is_some()
        && (numbers().all(|text| compact_date(text).is_some())
            || (numbers().all(|text| numbered_date(table, text).is_some_and(is_near))
                && (scale.known_clock().is_some() || is_work_short())))
}

impl<'a> Values<'a> {
    pub(super) fn new(
        table: &'a Table<'a>,
        scale: &'a Scale,
        decimal: Option<DecimalMark>,
    ) -> Self {
        use Role::{Count, DoneQuantity, Efficiency, Per, Quantity, Weight};
        let is_numeric = |role: Role| {
            role.takes_unit()
                || matches!(role, Weight | Quantity | DoneQuantity | Per | Count | Efficiency)
        };
        let numeric = table.columns.iter().filter(|column| is_numeric(column.role)).collect_vec();
        let cells = table
            .layout
            .rows
            .iter()
            .flat_map(|row| numeric.iter().map(|column| row.cell(column.index)));
        let spelling = Spelling::of(cells, table.layout.grid.origin, decimal);
        let dates = numeric
            .iter()
            .filter(|column| column.role.is_moment() && holds_numbered_dates(table, column, scale));
        Self { table, scale, spelling, numbered_dates: dates.map(|column| column.index).collect() }
    }

    pub(super) fn holds_dates(&self, column: &Column) -> bool {
        column.role.is_moment()
            && (self.numbered_dates.contains(&column.index)
                || self.table.layout.cells(column.index).take(20).any(is_date))
    }

    /// Whether a cell is a date with no time of day.
    pub(super) fn is_whole_day(&self, row: Row, column: &Column) -> bool {
        let text = row.text(column.index);
        let numbered =
            numbered_date(self.table, text).filter(|_| self.numbered_dates.contains(&column.index));
        numbered
            .or_else(|| self.scale.day_order.read(text)?.ok())
            .is_some_and(|date| date.1.is_none())
    }

    /// Reads a cell unless it is empty. `owner` is what the row is about, as in "job `A`".
    fn given<T>(
        row: Row,
        column: &Column,
        owner: &str,
        read: impl FnOnce(Cell, &dyn Fn() -> String) -> Result<T, Error>,
    ) -> Result<Option<T>, Error> {
        let noun = match column.role {
            Role::Due => "due date",
            Role::Stage | Role::UnitTime | Role::Remaining => "time",
            Role::Per | Role::DoneQuantity => "quantity",
            role => role.name(),
        };
        let what = || format!("the {noun} of {owner} under `{}`", column.name);
        let cell = row.cell(column.index);
        let value = (!is_blank(cell.text)).then(|| read(cell, &what)).transpose();
        value.map_err(|error| column.or_leave_out(error).at(row.line))
    }

    fn checked(
        number: Exact,
        may_be_zero: bool,
        what: &dyn Fn() -> String,
    ) -> Result<Exact, Error> {
        match number.cmp(&Exact::ZERO) {
            std::cmp::Ordering::Less => {
                Err(Error::new(format!("{} is negative", what()), "use 0 or more"))
            }
            std::cmp::Ordering::Equal if !may_be_zero => Err(Error::new(
                format!("{} is 0, and times are divided by it", what()),
                "use a number above 0",
            )),
            _ => Ok(number),
        }
    }

    /// A weight, a quantity or a rate. Like the others, it is `None` in an empty cell.
    pub(super) fn number(
        &self,
        row: Row,
        column: &Column,
        owner: &str,
    ) -> Result<Option<Exact>, Error> {
        Self::given(row, column, owner, |cell, what| {
            let (number, is_long) = self.spelling.nearest(cell, what)?;
            Self::checked(
                self.scale.convert(Amount { number, is_long, unit: None }, ONCE),
                true,
                what,
            )
        })
    }

    /// A number that a time is divided by, with whether it had more decimals than can be kept.
    pub(super) fn divisor(
        &self,
        row: Row,
        column: &Column,
        owner: &str,
    ) -> Result<Option<(Exact, bool)>, Error> {
        Self::given(row, column, owner, |cell, what| {
            let (number, is_long) = self.spelling.nearest(cell, what)?;
            Ok((Self::checked(number, false, what)?, is_long))
        })
    }

    /// An efficiency as a ratio, from `0.8`, `80` or `80%`.
    pub(super) fn efficiency(
        &self,
        row: Row,
        column: &Column,
        owner: &str,
    ) -> Result<Option<Exact>, Error> {
        Self::given(row, column, owner, |cell, what| {
            let text = cell.text.trim_end_matches('%').trim_end();
            let number =
                Self::checked(self.spelling.nearest(Cell { text, ..cell }, what)?.0, false, what)?;
            let is_percent = text != cell.text || number > LARGEST_RATIO;
            Ok(if is_percent { number.times(ONCE, [1, 100]).0 } else { number })
        })
    }

    /// The unit of a cell: its column's, or the one beside it in the row, or its table's.
    pub(super) fn unit(&self, row: Row, column: &Column) -> Result<Option<TimeUnit>, Error> {
        let Some(units) = self.table.unit_column(column) else {
            return Ok(column.unit.or(self.table.unit));
        };
        match row.text(units.index) {
            "" if self.table.unit.is_some()
                || rough_number(row.text(column.index)) == Some(0.0) =>
            {
                Ok(self.table.unit)
            }
            "" => Err(units.empty(row)),
            text => unit_in_cell(text).map(Some).ok_or_else(|| {
                let cause = format!("`{text}` under `{}` is no unit of time", units.name);
                Error::new(cause, "use s, min, h, days or weeks").at(row.line)
            }),
        }
    }

    pub(super) fn amount(
        &self,
        row: Row,
        column: &Column,
        owner: &str,
    ) -> Result<Option<Amount>, Error> {
        if is_blank(row.text(column.index)) {
            return Ok(None);
        }
        let unit = self.unit(row, column)?;
        Self::given(row, column, owner, |cell, what| {
            let amount = self.scale.amount(self.spelling, cell, unit, what)?;
            Self::checked(amount.number, true, what).map(|_| amount)
        })
    }

    /// With no time of day, a due date or a deadline is that day's end, and any other date its beginning.
    pub(super) fn moment(
        &self,
        row: Row,
        column: &Column,
        owner: &str,
    ) -> Result<Option<Exact>, Error> {
        let scale = self.scale;
        Self::given(row, column, owner, |cell, what| {
            let text = cell.text;
            let numbered = numbered_date(self.table, text)
                .filter(|_| self.numbered_dates.contains(&column.index));
            let Some(date) = numbered.map(Ok).or_else(|| scale.day_order.read(text)) else {
                return self.time_from_start(cell, column, what);
            };
            let clock =
                scale.clock(|| format!("{} is the calendar date `{text}`", what())).map_err(
                    |mut error| {
                        error.fix.extend(numbered.map(
                            |_| "; if it is a time from the start, put its unit in the heading",
                        ));
                        error
                    },
                )?;
            let time = clock
                .time(clock.seconds_to(date?, matches!(column.role, Role::Due | Role::Deadline)));
            // What was released before the start is ready at it.
            Ok(if column.role == Role::Release { time.max(Exact::ZERO) } else { time })
        })
    }

    fn time_from_start(
        &self,
        cell: Cell,
        column: &Column,
        what: &dyn Fn() -> String,
    ) -> Result<Exact, Error> {
        let text = cell.text;
        if let Some(error) = unreadable_time(text) {
            return Err(Error { cause: format!("in {}, {}", what(), error.cause), ..error });
        }
        let is_time_of_day = seconds_of(text).is_some_and(|seconds| seconds < Exact::whole(DAY));
        if is_time_of_day && self.scale.known_clock().is_some() {
            return Err(Error::new(
                format!(
                    "{} is `{text}`, which could be a time of day or a time from the start",
                    what()
                ),
                "write it with its date, as 2026-03-02 14:00",
            ));
        }
        let amount =
            self.scale.amount(self.spelling, cell, column.unit.or(self.table.unit), what)?;
        Ok(self.scale.convert(amount, ONCE))
    }
}
