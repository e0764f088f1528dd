//! Calendar dates as due dates.

use std::str::FromStr;

use chrono::{Datelike, NaiveDate, NaiveDateTime, NaiveTime};

use super::Options;
use crate::Error;
use crate::input::header::plain_word;
use crate::input::number::Exact;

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

/// What a time of 1 is, read from `seconds`, `minutes`, `hours`, `days` or `weeks`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TimeUnit {
    seconds: i64,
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

const PLAIN: [&str; 8] = [
    "%Y-%m-%d",
    "%Y/%m/%d",
    "%d.%m.%Y",
    "%d %b %Y",
    "%d-%b-%Y",
    "%d %B %Y",
    "%b %d, %Y",
    "%B %d, %Y",
];
const DAY_FIRST: [&str; 2] = ["%d/%m/%Y", "%d-%m-%Y"];
const MONTH_FIRST: [&str; 2] = ["%m/%d/%Y", "%m-%d-%Y"];

type Date = (NaiveDate, Option<NaiveTime>);

fn parse(text: &str, formats: &[&str]) -> Option<Date> {
    formats.iter().find_map(|format| {
        let (date, rest) = NaiveDate::parse_and_remainder(text, format)
            .ok()
            .filter(|found| (1000..=9999).contains(&found.0.year()))?;
        let time = |format: &&str| {
            NaiveTime::parse_from_str(rest.trim_start_matches([' ', 'T']), format).ok()
        };
        match rest {
            "" => Some((date, None)),
            _ => Some((
                date,
                Some(["%H:%M:%S%.f", "%H:%M", "%I:%M %p", "%I:%M:%S %p"].iter().find_map(time)?),
            )),
        }
    })
}

/// The dates of one column.
pub(super) struct Calendar<'a> {
    options: &'a Options,
    /// Whether some date can only be read with the day first, and with the month first.
    shows: [bool; 2],
}

impl<'a> Calendar<'a> {
    pub(super) fn of<'b>(cells: impl Iterator<Item = &'b str>, options: &'a Options) -> Self {
        let mut shows = [false; 2];
        for text in cells.filter(|text| text.contains(['/', '-'])) {
            let day = parse(text, &DAY_FIRST).is_some();
            let month = parse(text, &MONTH_FIRST).is_some();
            shows = [shows[0] || (day && !month), shows[1] || (month && !day)];
        }
        Self { options, shows }
    }

    /// The time from the start to a date, or `None` if the text is no date. A date with no time of
    /// day is due when that day ends.
    pub(super) fn due(&self, text: &str) -> Option<Result<Exact, Error>> {
        let found = match (parse(text, &DAY_FIRST), parse(text, &MONTH_FIRST), self.shows) {
            (None, None, _) => Some(parse(text, &PLAIN)?),
            (day, month, _) if day == month => day,
            (day, _, [true, false]) => day,
            (_, month, [false, true]) => month,
            _ => None,
        };
        let Some((start, unit)) = self.options.start.zip(self.options.time_unit) else {
            return Some(Err(Error::new(
                format!(
                    "the due date `{text}` is a calendar date, and the times have no start or unit"
                ),
                "say when the plan starts and what the times count, as in --start 2026-03-02 --time-unit hours",
            )));
        };
        let Some((date, time)) = found else {
            return Some(Err(Error::new(
                format!("in `{text}` either the day or the month could come first"),
                "write the dates as 2026-03-02",
            )));
        };
        let seconds = (date.and_time(time.unwrap_or_default()) - start.0).num_seconds()
            + if time.is_none() { 86_400 } else { 0 };
        Some(Ok(Exact::ratio(seconds, unit.seconds, 4)))
    }
}
