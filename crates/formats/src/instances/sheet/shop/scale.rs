//! The unit that a plan counts in, and the conversion of other units to it.

use std::cell::Cell as Flag;

use itertools::Itertools;

use super::table::{Column, Table, Tables};
use crate::Error;
use crate::input::grid::Cell;
use crate::input::number::{Exact, Spelling};
use crate::instances::clock::{DAY, KEPT_DECIMALS};
use crate::instances::dates::{DayOrder, compact_date, serial_date};
use crate::instances::sheet::cells::text::{rough_number, seconds_of, unit_in_cell, with_unit};
use crate::instances::sheet::cells::words::is_always_open;
use crate::instances::sheet::mapping::Role;
use crate::instances::{Clock, Options, TimeUnit};

/// A length of time as a cell has it.
#[derive(Clone, Copy)]
pub(super) struct Amount {
    pub(super) number: Exact,
    /// Whether the number had more decimals than can be kept.
    pub(super) is_long: bool,
    pub(super) unit: Option<TimeUnit>,
}

pub(super) struct Scale {
    /// The unit of the plan.
    pub(super) unit: Option<TimeUnit>,
    /// The unit of numbers that name none.
    pub(super) bare: Option<TimeUnit>,
    /// Whether some machine has working hours, so that a day of work is a working day.
    pub(super) has_shifts: bool,
    pub(super) day_order: DayOrder,
    pub(super) has_rounded: Flag<bool>,
    /// Whether a division gave a time that no decimal number holds.
    has_cut: Flag<bool>,
    clock: Option<Clock>,
}

fn unit_in(text: &str) -> Option<TimeUnit> {
    seconds_of(text).map(|_| TimeUnit::MINUTES).or(with_unit(text).map(|found| found.1))
}

/// The unit that holds for all of a column. With a column of units, it is the smallest of them.
fn stated_unit(table: &Table, column: &Column) -> Option<TimeUnit> {
    let units =
        table.unit_column(column).into_iter().flat_map(|units| table.layout.cells(units.index));
    let smallest = units.unique().filter_map(unit_in_cell).min_by_key(|unit| unit.seconds);
    column.unit.or(smallest).or(table.unit)
}

fn has_bare_numbers(table: &Table, column: &Column) -> bool {
    let is_date = |text: &str| {
        compact_date(text).is_some()
            || rough_number(text).and_then(|days| serial_date(days, table.layout.grid)).is_some()
    };
    let is_bare = |text: &str| {
        unit_in(text).is_none()
            && rough_number(text).is_some_and(|number| number != 0.0)
            && !is_date(text)
    };
    table.layout.cells(column.index).any(is_bare)
}

/// The smallest unit that a column has, so that nothing need be rounded.
fn smallest_unit(tables: &Tables) -> Result<Option<TimeUnit>, Error> {
    let timed = tables
        .of_jobs()
        .flat_map(|table| table.columns.iter().map(move |column| (table, column)))
        .filter(|(_, column)| column.role.takes_unit())
        .map(|(table, column)| (table, column, stated_unit(table, column)))
        .collect_vec();
    let in_cells = |table: &Table, column: &Column| {
        table.layout.cells(column.index).filter_map(unit_in).min_by_key(|unit| unit.seconds)
    };
    let named = timed
        .iter()
        .filter_map(|&(table, column, unit)| {
            Some((column.role, unit.or_else(|| in_cells(table, column))?))
        })
        .collect_vec();
    let do_agree = named.iter().map(|named| named.1).all_equal();
    // Bare numbers follow the headings only if these agree, and the work itself has the unit.
    let is_plain = do_agree
        && timed.iter().any(|(table, column, unit)| {
            column.role.is_work() && unit.is_some() && table.unit_column(column).is_none()
        });
    let is_in_doubt = !is_plain && (!do_agree || named.iter().any(|named| !named.0.is_moment()));
    let mut bare = timed.iter().filter(|(table, column, unit)| {
        is_in_doubt && unit.is_none() && has_bare_numbers(table, column)
    });
    match bare.next() {
        Some((table, column, _)) => Err(table.refuse(
            format!("`{}` has no unit, and other times have one", column.name),
            "say what its numbers count, as in --time-unit hours",
        )),
        None => Ok(named.into_iter().map(|named| named.1).min_by_key(|unit| unit.seconds)),
    }
}

impl Scale {
    pub(super) fn new(tables: &Tables, options: &Options) -> Result<Self, Error> {
        let bare =
            options.time_unit.map_or_else(|| smallest_unit(tables), |unit| Ok(Some(unit)))?;
        let cells = |table, role: fn(Role) -> bool| {
            let table: &Table = table;
            let columns = table.columns.iter().filter(move |column| role(column.role));
            columns.flat_map(|column| table.layout.cells(column.index))
        };
        let has_shifts = tables
            .plain
            .iter()
            .flat_map(|table| cells(table, |role| role == Role::Hours))
            .any(|hours| !is_always_open(hours));
        // A shift in days, or a quantity over a speed in hours, is seldom a short decimal.
        let needs_minutes = |unit: TimeUnit| match has_shifts && unit.seconds >= DAY {
            true => true,
            false => tables.has(Role::Speed) && options.time_unit.is_none() && unit.seconds > 60,
        };
        let unit = bare.map(|unit| if needs_minutes(unit) { TimeUnit::MINUTES } else { unit });
        let moments = tables.of_jobs().flat_map(|table| cells(table, Role::is_moment));
        Ok(Self {
            unit,
            bare,
            has_shifts,
            day_order: DayOrder::default().learn(moments),
            has_rounded: false.into(),
            has_cut: false.into(),
            clock: options.start.zip(unit).map(|(start, unit)| Clock::new(start, unit)),
        })
    }

    /// The same scale in minutes, if hours that were cut short would add up to wrong times of day.
    /// A unit that the user has asked for stays.
    pub(super) fn finer(&self, options: &Options) -> Option<Self> {
        let is_coarse =
            options.time_unit.is_none() && self.unit.is_some_and(|unit| unit.seconds > 60);
        (self.has_shifts && self.has_cut.get() && is_coarse).then(|| Self {
            unit: Some(TimeUnit::MINUTES),
            has_rounded: false.into(),
            has_cut: false.into(),
            clock: options.start.map(|start| Clock::new(start, TimeUnit::MINUTES)),
            ..*self
        })
    }

    pub(super) fn known_clock(&self) -> Option<Clock> {
        self.clock
    }

    /// `cause` says what needs the clock, for the error if there is none.
    pub(super) fn clock(&self, cause: impl FnOnce() -> String) -> Result<Clock, Error> {
        self.clock.ok_or_else(|| {
            let fix = match self.unit {
                Some(_) => "say when the plan starts, as in --start \"2026-03-02 06:00\"",
                None => "say when the plan starts and what the times count, as in --start 2026-03-02 --time-unit hours",
            };
            Error::new(format!("{}, and the times have no start or unit", cause()), fix)
        })
    }

    /// Reads `1.5`, `1:30` or `90 min`. `unit` is the column's, and `what` names the value for a message.
    pub(super) fn amount(
        &self,
        spelling: Spelling,
        cell: Cell,
        unit: Option<TimeUnit>,
        what: &dyn Fn() -> String,
    ) -> Result<Amount, Error> {
        let ((number, is_long), unit) = match (seconds_of(cell.text), with_unit(cell.text)) {
            (Some(_), _)
                if unit.is_some_and(|unit| unit.seconds <= 60)
                    && cell.text.matches(':').count() == 1 =>
            {
                return Err(Error::new(
                    format!(
                        "{} is `{}`, which could be hours and minutes, or minutes and seconds",
                        what(),
                        cell.text
                    ),
                    "write it with all three, as 0:01:30",
                ));
            }
            (Some(seconds), _) => ((seconds, false), Some(TimeUnit::SECONDS)),
            (_, Some((text, unit))) => {
                (spelling.nearest(Cell { text, is_typed: false }, what)?, Some(unit))
            }
            _ => (spelling.nearest(cell, what)?, unit.or(self.bare)),
        };
        if unit.is_some() && self.unit.is_none() {
            return Err(Error::new(
                format!("{} has a unit, and the jobs' times have none", what()),
                "say what they count, as in --time-unit hours",
            ));
        }
        Ok(Amount { number, is_long, unit })
    }

    /// An amount times a fraction, in the plan's unit. A long decimal is rounded. If the division
    /// gives a recurring decimal, that is rounded down, so that work which fills a shift exactly still fits it.
    pub(super) fn convert(&self, amount: Amount, fraction: [Exact; 2]) -> Exact {
        let ratio =
            amount.unit.zip(self.unit).map_or([1, 1], |(from, to)| [from.seconds, to.seconds]);
        let (product, is_exact) = amount.number.times(fraction, ratio);
        let kept = match (amount.is_long, is_exact) {
            (true, _) => product.round(KEPT_DECIMALS),
            (_, false) => {
                self.has_cut.set(true);
                product.floor(KEPT_DECIMALS)
            }
            _ => return product,
        };
        self.has_rounded.set(true);
        kept
    }

    /// A number that needs no change of unit, times a fraction.
    pub(super) fn times(&self, number: Exact, fraction: [Exact; 2]) -> Exact {
        self.convert(Amount { number, is_long: false, unit: None }, fraction)
    }
}

/// The fraction that leaves an amount as it is.
pub(super) const ONCE: [Exact; 2] = [Exact::ONE; 2];
