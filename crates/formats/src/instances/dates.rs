//! Calendar dates as people write them.

use chrono::{Datelike, NaiveDate, NaiveDateTime, NaiveTime, TimeDelta};

use crate::Error;
use crate::input::grid::Grid;

/// A spreadsheet's day numbers for 2017 and for 2050.
pub(super) const FIRST_LIKELY_SERIAL: f64 = 43_000.0;
const LAST_LIKELY_SERIAL: f64 = 55_000.0;
/// The days between the two date systems of spreadsheets.
const DAYS_TO_1904: f64 = 1462.0;
const PLAIN: [&str; 9] = [
    "%Y-%m-%d",
    "%Y/%m/%d",
    "%d.%m.%Y",
    "%Y.%m.%d",
    "%d %b %Y",
    "%d-%b-%Y",
    "%d %B %Y",
    "%b %d, %Y",
    "%B %d, %Y",
];
const DAY_FIRST: [&str; 2] = ["%d/%m/%Y", "%d-%m-%Y"];
const MONTH_FIRST: [&str; 2] = ["%m/%d/%Y", "%m-%d-%Y"];

/// With its time of day, if it has one.
pub(super) type Date = (NaiveDate, Option<NaiveTime>);

pub(super) fn parse(text: &str, formats: &[&str]) -> Option<Date> {
    formats.iter().find_map(|format| {
        let (date, rest) = NaiveDate::parse_and_remainder(text, format)
            .ok()
            .filter(|found| (1000..=9999).contains(&found.0.year()))?;
        let time = |format: &&str| {
            NaiveTime::parse_from_str(rest.trim_start_matches([' ', 'T']), format).ok()
        };
        match rest {
            "" => Some((date, None)),
            " 24:00" | " 24:00:00" | "T24:00" | "T24:00:00" => {
                Some((date.succ_opt()?, Some(NaiveTime::MIN)))
            }
            _ => Some((
                date,
                Some(["%H:%M:%S%.f", "%H:%M", "%I:%M %p", "%I:%M:%S %p"].iter().find_map(time)?),
            )),
        }
    })
}

/// Spreadsheets count days from this one.
pub(super) fn day_zero() -> NaiveDateTime {
    NaiveDate::from_ymd_opt(1899, 12, 30).unwrap_or_default().and_time(NaiveTime::MIN)
}

/// The date in a text such as `20260302`.
pub(super) fn compact_date(text: &str) -> Option<Date> {
    let is_likely =
        text.len() == 8 && text.starts_with("20") && text.bytes().all(|byte| byte.is_ascii_digit());
    Some((is_likely.then(|| NaiveDate::parse_from_str(text, "%Y%m%d").ok())??, None))
}

/// The date of a day number in a sheet, if it is a likely one.
pub(super) fn serial_date(days: f64, sheet: &Grid) -> Option<Date> {
    let days = days + if sheet.counts_from_1904 { DAYS_TO_1904 } else { 0.0 };
    (FIRST_LIKELY_SERIAL..LAST_LIKELY_SERIAL).contains(&days).then(|| {
        let moment = day_zero() + TimeDelta::minutes((days * 1440.0).round() as i64);
        (moment.date(), (days.fract() != 0.0).then(|| moment.time()))
    })
}

/// As `2026-03-02` or `2026-03-02 14:00:00`.
pub(super) fn iso_text((date, time): Date) -> String {
    time.map_or(date.to_string(), |time| format!("{date} {time}"))
}

pub(super) fn is_date(text: &str) -> bool {
    text.len() >= 8
        && [&PLAIN[..], &DAY_FIRST, &MONTH_FIRST]
            .iter()
            .any(|formats| parse(text, formats).is_some())
}

/// The error for a text that begins as a date and goes on with something that is no time of day.
pub(super) fn unreadable_time(text: &str) -> Option<Error> {
    let formats = PLAIN.iter().chain(&DAY_FIRST).chain(&MONTH_FIRST);
    let (_, rest) = formats
        .filter_map(|format| NaiveDate::parse_and_remainder(text, format).ok())
        .find(|(date, rest)| (1000..=9999).contains(&date.year()) && !rest.is_empty())?;
    let has_zone = rest.contains(':')
        && (rest.contains(['+', '-']) || rest.ends_with(|c: char| c.is_ascii_uppercase()));
    Some(match has_zone {
        true => Error::new(
            format!("`{text}` has a time zone, and dates have none here"),
            "write it in the shop's local time, as 2026-03-02 14:00",
        ),
        false => Error::new(
            format!("the time of day in `{text}` cannot be read"),
            "write it as 2026-03-02 14:00",
        ),
    })
}

/// Whether some date of a sheet can only be read with the day first, and with the month first.
#[derive(Clone, Copy, Default)]
pub(super) struct DayOrder([bool; 2]);

impl DayOrder {
    pub(super) fn learn<'a>(self, cells: impl Iterator<Item = &'a str>) -> Self {
        cells.filter(|text| text.contains(['/', '-'])).fold(self, |Self(shows), text| {
            let day = parse(text, &DAY_FIRST).is_some();
            let month = parse(text, &MONTH_FIRST).is_some();
            Self([shows[0] || (day && !month), shows[1] || (month && !day)])
        })
    }

    /// `None` if the text is no date.
    pub(super) fn read(self, text: &str) -> Option<Result<Date, Error>> {
        let found = match (parse(text, &DAY_FIRST), parse(text, &MONTH_FIRST), self.0) {
            (None, None, _) => Some(parse(text, &PLAIN)?),
            (day, month, _) if day == month => day,
            (day, _, [true, false]) => day,
            (_, month, [false, true]) => month,
            _ => None,
        };
        Some(found.ok_or_else(|| {
            Error::new(
                format!("in `{text}` either the day or the month could come first"),
                "write the dates as 2026-03-02",
            )
        }))
    }
}
