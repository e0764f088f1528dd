//! Calendar dates as people write them.

use chrono::{Datelike, NaiveDate, NaiveDateTime, NaiveTime};

use crate::Error;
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

pub(super) fn is_date(text: &str) -> bool {
    text.len() >= 8
        && [&PLAIN[..], &DAY_FIRST, &MONTH_FIRST]
            .iter()
            .any(|formats| parse(text, formats).is_some())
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
