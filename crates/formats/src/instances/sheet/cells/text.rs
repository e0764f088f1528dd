//! What the text of a single cell looks like.

use std::collections::HashMap;

use itertools::Itertools;
use unicode_normalization::UnicodeNormalization;

use super::words::unit_of;
use crate::Error;
use crate::input::number::Exact;
use crate::input::workbook::UNCOMPUTED;
use crate::instances::TimeUnit;

pub(crate) fn is_blank(text: &str) -> bool {
    ["", "-", "–", "—", "none", "n/a"].iter().any(|blank| text.eq_ignore_ascii_case(blank))
}

/// Whether a key's cell says "the same as above".
pub(crate) fn is_ditto(text: &str) -> bool {
    ["", "\"", "〃"].contains(&text)
}

pub(crate) fn starts_with_digit(text: &str) -> bool {
    text.trim_start_matches(['-', '+', '.', ',']).starts_with(|c: char| c.is_ascii_digit())
}

/// A name as it is compared: in lower case, in one Unicode form, and with single spaces.
pub(crate) fn folded(text: &str) -> String {
    text.split_whitespace().join(" ").to_lowercase().nfc().collect()
}

/// What is left of a name without the slips of typing: its case, wide letters and a full stop at the end.
pub(crate) fn without_slips(name: &str) -> String {
    folded(name.nfkc().collect::<String>().trim_end_matches('.'))
}

/// The error for two names that are the same [`without_slips`].
pub(crate) fn spelt_twice(what: &str, one: &str, other: &str) -> Error {
    Error::new(
        format!("`{one}` and `{other}` may be one {what} or two"),
        "spell them alike, or give them names that differ more",
    )
}

/// A key with no `.0` after a whole number, which exports add where a column has empty cells.
pub(crate) fn without_point_zero(text: &str) -> &str {
    let whole = text.strip_suffix(".0");
    whole.filter(|whole| whole.bytes().all(|byte| byte.is_ascii_digit())).unwrap_or(text)
}

/// The seconds in `1:30`, `1:30:15` or `0:00:01.5`.
pub(crate) fn seconds_of(text: &str) -> Option<Exact> {
    let (hours, rest) = text.split_once(':')?;
    let (minutes, seconds) = rest.split_once(':').unwrap_or((rest, "00"));
    let (seconds, fraction) = seconds.split_once(['.', ',']).unwrap_or((seconds, "0"));
    let sixtieths = |text: &str| {
        text.parse::<u8>().ok().filter(|&count| count < 60 && text.len() == 2).map(i64::from)
    };
    let whole = i64::from(hours.parse::<u32>().ok()?) * 3600
        + sixtieths(minutes)? * 60
        + sixtieths(seconds)?;
    fraction.parse::<u32>().ok()?;
    Exact::from_decimal(&format!("{whole}.{fraction}"))
}

/// The number and the unit in `90 min`.
pub(crate) fn with_unit(text: &str) -> Option<(&str, TimeUnit)> {
    let number = text.trim_end_matches(char::is_alphabetic);
    let unit = Some(&text[number.len()..]).filter(|unit| !unit.is_empty() && !number.is_empty())?;
    Some((number.trim_end(), unit_in_cell(unit)?))
}

/// The unit that a cell such as `MIN` or `Hour` names.
pub(crate) fn unit_in_cell(text: &str) -> Option<TimeUnit> {
    let word = text.trim_end_matches('.').to_lowercase();
    unit_of(&word).or_else(|| word.parse().ok())
}

/// A cell's value, good enough to recognise a sum or an id. It is never used in a plan.
pub(crate) fn rough_number(text: &str) -> Option<f64> {
    let number = text.parse().ok().or_else(|| text.replace(',', ".").parse().ok());
    number
        .filter(|number: &f64| number.is_finite())
        .or_else(|| Some(seconds_of(text)?.float() / 3600.0))
}

/// The error for a cell that holds a spreadsheet's error, or a formula with no value.
pub(crate) fn fault(text: &str, column: &str) -> Option<Error> {
    const ERRORS: [&str; 8] =
        ["#REF!", "#N/A", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!"];
    let (what, fix) = if text == UNCOMPUTED {
        (
            "a formula that was never computed".into(),
            "open the workbook in a spreadsheet program, compute and save it",
        )
    } else {
        ERRORS.iter().find(|error| text.eq_ignore_ascii_case(error))?;
        (format!("the error {text}"), "correct its formula")
    };
    Some(Error::new(format!("the cell under `{column}` holds {what}"), fix))
}

/// As in `rows 4, 5 and 3 more`.
pub(crate) fn lines_in_words(lines: &[usize]) -> String {
    const MOST_LISTED: usize = 8;
    let more = match lines.len().saturating_sub(MOST_LISTED) {
        0 => String::new(),
        more => format!(" and {more} more"),
    };
    let plural = if lines.len() > 1 { "s" } else { "" };
    format!("row{plural} {}{more}", lines.iter().take(MOST_LISTED).join(", "))
}

/// Names that differ only in Unicode form are one name, spelled as it first was.
#[derive(Default)]
pub(crate) struct Names(HashMap<String, String>);

impl Names {
    pub(crate) fn of(&mut self, name: &str) -> String {
        match name.is_ascii() {
            true => name.into(),
            false => self.0.entry(name.nfc().collect()).or_insert_with(|| name.into()).clone(),
        }
    }
}
