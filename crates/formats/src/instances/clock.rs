//! What a plan's times are on the calendar.

use std::fmt;
use std::str::FromStr;

use chrono::{Datelike, NaiveDateTime, TimeDelta, Timelike};

use super::dates::{Date, day_zero, parse};
use crate::Error;
use crate::input::header::plain_word;
use crate::input::number::Exact;

pub(super) const DAY: i64 = 86_400;
pub(super) const WEEK: i64 = 7 * DAY;
/// The decimals of a time that no decimal number holds exactly, as 20 minutes in hours.
pub(super) const KEPT_DECIMALS: u32 = 4;
/// In hours: the distances between the marks of a time axis.
const TICK_STEPS: [f64; 13] =
    [0.25, 0.5, 1.0, 2.0, 3.0, 6.0, 12.0, 24.0, 48.0, 168.0, 336.0, 672.0, 2184.0];

/// The moment that is time 0, read from `2026-03-02` or `2026-03-02 06:00`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Start(NaiveDateTime);

impl FromStr for Start {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let (date, time) = parse(text, &["%Y-%m-%d"]).ok_or_else(|| {
            Error::new(
                format!("`{text}` is no start"),
                "write it as 2026-03-02 or \"2026-03-02 06:00\"",
            )
        })?;
        Ok(Self(date.and_time(time.unwrap_or_default())))
    }
}

impl Start {
    /// Negative if it lies before the other.
    #[doc(hidden)]
    pub fn seconds_since(self, other: Self) -> i64 {
        (self.0 - other.0).num_seconds()
    }
}

impl fmt::Display for Start {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&Clock::new(*self, TimeUnit::SECONDS).date(0.0))
    }
}

/// What a time of 1 is, read from `seconds`, `minutes`, `hours`, `days` or `weeks`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TimeUnit {
    pub(super) seconds: i64,
}

impl FromStr for TimeUnit {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let seconds = match plain_word(text).as_str() {
            "s" | "sec" | "secs" | "second" | "seconds" => 1,
            "min" | "mins" | "minute" | "minutes" => 60,
            "h" | "hr" | "hrs" | "hour" | "hours" => 3600,
            "d" | "day" | "days" => 86_400,
            "week" | "weeks" => 604_800,
            _ => {
                return Err(Error::new(
                    format!("`{text}` is no time unit"),
                    "use seconds, minutes, hours, days or weeks",
                ));
            }
        };
        Ok(Self { seconds })
    }
}

impl TimeUnit {
    pub(super) const SECONDS: Self = Self { seconds: 1 };
    pub(super) const MINUTES: Self = Self { seconds: 60 };
    pub(super) const HOURS: Self = Self { seconds: 3600 };

    /// Its length in seconds.
    pub fn seconds(self) -> i64 {
        self.seconds
    }
}

impl fmt::Display for TimeUnit {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self.seconds {
            1 => "seconds",
            60 => "minutes",
            3600 => "hours",
            DAY => "days",
            _ => "weeks",
        })
    }
}

/// A start and a unit, which turn times into dates. Dates have no time zone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub struct Clock {
    start: NaiveDateTime,
    unit: TimeUnit,
}

impl Clock {
    /// Time 0 is `start`.
    pub fn new(start: Start, unit: TimeUnit) -> Self {
        Self { start: start.0, unit }
    }

    /// What a time of 1 is.
    pub fn unit(self) -> TimeUnit {
        self.unit
    }

    /// To the nearest minute, or second where those are the unit.
    fn moment(self, time: f64) -> NaiveDateTime {
        let step = self.unit.seconds.min(60) as f64;
        let seconds = ((time * self.unit.seconds as f64 / step).round() * step) as i64;
        TimeDelta::try_seconds(seconds)
            .and_then(|span| self.start.checked_add_signed(span))
            .unwrap_or(NaiveDateTime::MAX)
    }

    /// As `2026-03-02 06:00`, with seconds only where there are any.
    pub fn date(self, time: f64) -> String {
        let moment = self.moment(time);
        moment
            .format(if moment.second() == 0 { "%Y-%m-%d %H:%M" } else { "%Y-%m-%d %H:%M:%S" })
            .to_string()
    }

    /// The day that ends at a time, if that is midnight: as `2026-03-02`, and as its [`serial`](Self::serial).
    pub fn day_ending_at(self, time: f64) -> Option<(String, f64)> {
        let moment = self.moment(time);
        let day = moment.date().pred_opt().filter(|_| moment.num_seconds_from_midnight() == 0)?;
        Some((day.format("%Y-%m-%d").to_string(), self.serial(time) - 1.0))
    }

    /// As `Thursday 5 March 15:30`.
    pub fn spoken(self, time: f64) -> String {
        self.moment(time).format("%A %-d %B %H:%M").to_string()
    }

    /// As spreadsheets store a date: the days since 30 December 1899.
    pub fn serial(self, time: f64) -> f64 {
        (self.moment(time) - day_zero()).num_seconds() as f64 / DAY as f64
    }

    /// Up to about `most` round moments from 0 to `end`, with short labels.
    pub fn ticks(self, end: f64, most: f64) -> Vec<(f64, String)> {
        let unit = self.unit.seconds as f64;
        let least = end * unit / most;
        let steps = TICK_STEPS.into_iter().map(|hours| hours * 3600.0);
        let step = steps
            .into_iter()
            .find(|&step| step >= least)
            .unwrap_or((least / WEEK as f64).ceil() * WEEK as f64);
        let first = (-self.since_monday() as f64).rem_euclid(step.min(WEEK as f64));
        let times = (0..)
            .map(|index| (first + f64::from(index) * step) / unit)
            .take_while(|&time| time <= end);
        let format = if step < DAY as f64 { "%a %H:%M" } else { "%a %-d %b" };
        times.map(|time| (time, self.moment(time).format(format).to_string())).collect()
    }

    /// The seconds from Monday 00:00 to the start.
    pub(super) fn since_monday(self) -> i64 {
        i64::from(self.start.weekday().num_days_from_monday()) * DAY
            + i64::from(self.start.num_seconds_from_midnight())
    }

    /// The seconds from the start. With no time of day, a date is its beginning or its end.
    pub(super) fn seconds_to(self, (date, time): Date, is_end: bool) -> i64 {
        (date.and_time(time.unwrap_or_default()) - self.start).num_seconds()
            + if is_end && time.is_none() { DAY } else { 0 }
    }

    pub(super) fn time(self, seconds: i64) -> Exact {
        Exact::ratio(seconds, self.unit.seconds, KEPT_DECIMALS)
    }
}
