//! From cells to numbers, lengths of time and moments, all in the plan's unit.

use std::cell::Cell as Flag;

use chrono::{NaiveDate, TimeDelta};
use itertools::Itertools;

use super::Role;
use super::columns::{Column, Columns};
use super::layout::{Layout, is_blank};
use super::totals::rough_number;
use super::words::unit_of;
use crate::Error;
use crate::input::grid::{Cell, Row};
use crate::input::number::{Exact, Spelling};
use crate::instances::clock::{DAY, KEPT_DECIMALS};
use crate::instances::dates::{Date, DayOrder, day_zero};
use crate::instances::{Clock, Options, TimeUnit};

/// A spreadsheet's day numbers from 2017 to 2050.
const LIKELY_SERIALS: std::ops::Range<f64> = 43_000.0..55_000.0;
/// Numbers within so many days of the start's own are dates.
const SERIAL_REACH: f64 = 1500.0;

/// Of `1:30` or `1:30:15`.
pub(super) fn seconds_of(text: &str) -> Option<i64> {
    let (hours, rest) = text.split_once(':')?;
    let (minutes, seconds) = rest.split_once(':').unwrap_or((rest, "00"));
    let sixtieths = |text: &str| {
        text.parse::<u8>().ok().filter(|&count| count < 60 && text.len() == 2).map(i64::from)
    };
    Some(
        i64::from(hours.parse::<u32>().ok()?) * 3600
            + sixtieths(minutes)? * 60
            + sixtieths(seconds)?,
    )
}

/// Of `90 min`.
fn with_unit(text: &str) -> Option<(&str, TimeUnit)> {
    let number = text.trim_end_matches(char::is_alphabetic);
    let unit =
        unit_of(&Some(&text[number.len()..]).filter(|unit| !unit.is_empty())?.to_lowercase())?;
    Some((number.trim_end(), unit)).filter(|found| !found.0.is_empty())
}

/// Of `20260302`.
fn compact_date(text: &str) -> Option<Date> {
    let is_likely =
        text.len() == 8 && text.starts_with("20") && text.bytes().all(|byte| byte.is_ascii_digit());
    Some((NaiveDate::parse_from_str(text, "%Y%m%d").ok().filter(|_| is_likely)?, None))
}

pub(super) fn serial_date(text: &str) -> Option<Date> {
    let days = rough_number(text).filter(|days| LIKELY_SERIALS.contains(days))?;
    let moment = day_zero() + TimeDelta::minutes((days * 1440.0).round() as i64);
    Some((moment.date(), (days.fract() != 0.0).then(|| moment.time())))
}

pub(super) struct Values {
    pub(super) unit: Option<TimeUnit>,
    clock: Option<Clock>,
    pub(super) day_order: DayOrder,
    spelling: Spelling,
    /// The columns whose plain numbers are dates.
    numbered_dates: Vec<usize>,
    pub(super) has_rounded: Flag<bool>,
}

/// The user's unit, or else the smallest that a column has, so that nothing need be rounded.
fn plan_unit(
    layout: &Layout,
    columns: &Columns,
    options: &Options,
) -> Result<Option<TimeUnit>, Error> {
    if options.time_unit.is_some() {
        return Ok(options.time_unit);
    }
    let timed =
        || columns.all.iter().filter(|column| column.role.is_duration() || column.role.is_moment());
    let own_unit = |text: &str| {
        seconds_of(text).map(|_| TimeUnit::MINUTES).or(with_unit(text).map(|found| found.1))
    };
    let in_cells = |column: &Column| {
        layout.cells(column.index).filter_map(own_unit).min_by_key(|unit| unit.seconds)
    };
    let named = timed()
        .filter_map(|column| column.heading.unit.or_else(|| in_cells(column)))
        .map(|unit| unit.seconds)
        .unique()
        .collect_vec();
    let is_bare = |text: &str| {
        own_unit(text).is_none()
            && rough_number(text).is_some_and(|number| number != 0.0)
            && compact_date(text).is_none()
            && serial_date(text).is_none()
    };
    let bare = timed()
        .find(|column| column.heading.unit.is_none() && layout.cells(column.index).any(is_bare));
    // A bare column follows the headings only if they agree, and the work itself has the unit.
    let is_plain = named.len() == 1 && columns.times().any(|column| column.heading.unit.is_some());
    match bare.filter(|_| !named.is_empty() && !is_plain) {
        Some(bare)
            if named.len() > 1
                || timed().any(|column| {
                    column.role.is_duration()
                        && (column.heading.unit.is_some() || in_cells(column).is_some())
                }) =>
        {
            Err(columns.refuse(
                format!("`{}` has no unit, and other times have one", bare.name()),
                "say what its numbers count, as in --time-unit hours".into(),
            ))
        }
        _ => Ok(named.into_iter().min().map(|seconds| TimeUnit { seconds })),
    }
}

impl Values {
    pub(super) fn new(
        layout: &Layout,
        columns: &Columns,
        options: &Options,
    ) -> Result<Self, Error> {
        let unit = plan_unit(layout, columns, options)?;
        let clock = options.start.zip(unit).map(|(start, unit)| Clock::new(start, unit));
        let numeric = columns
            .all
            .iter()
            .filter(|column| {
                column.role.is_duration()
                    || column.role.is_moment()
                    || matches!(column.role, Role::Weight | Role::Quantity)
            })
            .collect_vec();
        let cells =
            layout.rows.iter().flat_map(|row| numeric.iter().map(|column| row.cell(column.index)));
        let moments = || columns.all.iter().filter(|column| column.role.is_moment());
        let work = || {
            columns
                .times()
                .flat_map(|column| layout.cells(column.index))
                .filter_map(rough_number)
                .sum::<f64>()
        };
        let is_serial = |days: f64| {
            LIKELY_SERIALS.contains(&days)
                && clock.is_none_or(|clock| (days - clock.serial(0.0)).abs() < SERIAL_REACH)
        };
        let holds_dates = |column: &&Column| {
            let numbers =
                || layout.cells(column.index).filter_map(|text| Some((text, rough_number(text)?)));
            column.heading.unit.is_none()
                && numbers().next().is_some()
                && (numbers().all(|(text, _)| compact_date(text).is_some())
                    || (numbers().all(|(_, days)| is_serial(days))
                        && (clock.is_some() || 2.0 * work() < LIKELY_SERIALS.start)))
        };
        Ok(Self {
            unit,
            clock,
            day_order: DayOrder::default()
                .learn(moments().flat_map(|column| layout.cells(column.index))),
            spelling: Spelling::of(cells, layout.grid.origin, options.decimal),
            numbered_dates: moments().filter(holds_dates).map(|column| column.index).collect(),
            has_rounded: false.into(),
        })
    }

    /// `cause` says what needs it.
    pub(super) fn clock(&self, cause: impl FnOnce() -> String) -> Result<Clock, Error> {
        self.clock.ok_or_else(|| {
            let unit = self.unit.map_or(" and what the times count", |_| "");
            Error::new(
                format!("{}, and the times have no start or unit", cause()),
                format!(
                    "say when the plan starts{unit}, as in --start 2026-03-02 --time-unit {}",
                    self.unit.map_or("hours".into(), |unit| unit.to_string())
                ),
            )
        })
    }

    pub(super) fn holds_dates(&self, layout: &Layout, column: &Column) -> bool {
        column.role.is_moment()
            && (self.numbered_dates.contains(&column.index)
                || layout.cells(column.index).take(20).any(crate::instances::dates::is_date))
    }

    /// A number times a factor, from one unit into the plan's. A long decimal is rounded. What only
    /// the unit makes endless is rounded down, so that work which fills a shift exactly still fits it.
    fn converted(
        &self,
        (number, is_long): (Exact, bool),
        factor: Exact,
        unit: Option<TimeUnit>,
    ) -> Exact {
        let ratio = unit.zip(self.unit).map_or([1, 1], |(from, to)| [from.seconds, to.seconds]);
        let (product, is_exact) = number.times(factor, ratio);
        let kept = match (is_long, is_exact) {
            (true, _) => product.round(KEPT_DECIMALS),
            (_, false) => product.floor(KEPT_DECIMALS),
            _ => return product,
        };
        self.has_rounded.set(true);
        kept
    }

    /// A length of time in any table, `factor` times over.
    pub(super) fn length(
        &self,
        spelling: Spelling,
        cell: Cell,
        unit: Option<TimeUnit>,
        factor: Exact,
        what: &dyn Fn() -> String,
    ) -> Result<Exact, Error> {
        let (number, own_unit) = match (seconds_of(cell.text), with_unit(cell.text)) {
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
            (Some(seconds), _) => ((Exact::whole(seconds), false), Some(TimeUnit { seconds: 1 })),
            (_, Some((text, unit))) => {
                (spelling.nearest(Cell { text, is_typed: false }, what)?, Some(unit))
            }
            _ => (spelling.nearest(cell, what)?, unit),
        };
        if own_unit.is_some() && self.unit.is_none() {
            return Err(Error::new(
                format!("{} has a unit, and the jobs' times have none", what()),
                "say what they count, as in --time-unit hours",
            ));
        }
        Ok(self.converted(number, factor, own_unit))
    }

    fn given<T>(
        row: Row,
        column: &Column,
        job: &str,
        read: impl FnOnce(Cell, &dyn Fn() -> String) -> Result<T, Error>,
    ) -> Result<Option<T>, Error> {
        let noun = match column.role {
            Role::Due => "due date",
            Role::Stage | Role::UnitTime => "time",
            role => role.name(),
        };
        let what = || format!("the {noun} of job `{job}` under `{}`", column.name());
        let cell = row.cell(column.index);
        (!is_blank(cell.text)).then(|| read(cell, &what)).transpose().map_err(|mut error| {
            error.fix +=
                &format!("; if the column does not count, add {}", column.flag(Role::Ignore));
            error.at(row.line)
        })
    }

    /// A weight or a quantity. Like the others, it is `None` in an empty cell.
    pub(super) fn number(
        &self,
        row: Row,
        column: &Column,
        job: &str,
    ) -> Result<Option<Exact>, Error> {
        Self::given(row, column, job, |cell, what| {
            Ok(self.converted(self.spelling.nearest(cell, what)?, Exact::whole(1), None))
        })
    }

    pub(super) fn duration(
        &self,
        row: Row,
        column: &Column,
        job: &str,
        pieces: Exact,
    ) -> Result<Option<Exact>, Error> {
        Self::given(row, column, job, |cell, what| {
            match self.length(self.spelling, cell, column.heading.unit, pieces, what)? {
                time if time < Exact::default() => {
                    Err(Error::new(format!("{} is negative", what()), "use a time of 0 or more"))
                }
                time => Ok(time),
            }
        })
    }

    /// A due date with no time of day is that day's end, and a release its beginning.
    pub(super) fn moment(
        &self,
        row: Row,
        column: &Column,
        job: &str,
    ) -> Result<Option<Exact>, Error> {
        Self::given(row, column, job, |cell, what| {
            let text = cell.text;
            let numbered = self
                .numbered_dates
                .contains(&column.index)
                .then(|| compact_date(text).or_else(|| serial_date(text)))
                .flatten();
            let Some(date) = numbered.map(Ok).or_else(|| self.day_order.read(text)) else {
                if self.clock.is_some() && seconds_of(text).is_some_and(|seconds| seconds < DAY) {
                    return Err(Error::new(
                        format!(
                            "{} is `{text}`, which could be a time of day or a time from the start",
                            what()
                        ),
                        "write it with its date, as 2026-03-02 14:00",
                    ));
                }
                return self.length(
                    self.spelling,
                    cell,
                    column.heading.unit,
                    Exact::whole(1),
                    what,
                );
            };
            let clock =
                self.clock(|| format!("{} is the calendar date `{text}`", what())).map_err(
                    |mut error| {
                        error.fix.extend(numbered.map(
                            |_| "; if it is a time from the start, put its unit in the heading",
                        ));
                        error
                    },
                )?;
            let time = clock.time(clock.seconds_to(date?, column.role == Role::Due));
            // What was released before the start is ready at it.
            Ok(if column.role == Role::Release { time.max(Exact::default()) } else { time })
        })
    }
}
