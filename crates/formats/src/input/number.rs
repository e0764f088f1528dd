//! Numbers as people spell them.

use std::borrow::Cow;
use std::str::FromStr;

use paretolab_problems::limits::DECIMALS;

use super::cell::{Cell, Origin};
use crate::Error;
use crate::error::excerpt;

/// What stands before the decimals, for files in which that is not plain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecimalMark {
    /// 1,234.5
    Point,
    /// 1.234,5
    Comma,
}

impl FromStr for DecimalMark {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match text {
            "point" | "." => Ok(Self::Point),
            "comma" | "," => Ok(Self::Comma),
            _ => Err(Error::new(format!("`{text}` is no decimal mark"), "use point or comma")),
        }
    }
}

/// The number in Rust's spelling, if it is one with this decimal mark.
fn respell(text: &str, mark: DecimalMark) -> Option<Cow<'_, str>> {
    let (point, other) = if mark == DecimalMark::Point { ('.', ',') } else { (',', '.') };
    if !text.contains([other, ',']) && text.parse::<f64>().is_ok() {
        return Some(text.into());
    }
    let (sign, digits) = match text.strip_prefix(['-', '\u{2212}']) {
        Some(digits) => ("-", digits),
        None => ("", text.strip_prefix('+').unwrap_or(text)),
    };
    let (whole, fraction) = digits.split_once(point).unwrap_or((digits, "0"));
    let groups: Vec<&str> =
        whole.split([other, ' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’']).collect();
    let is_grouped = (1..=3).contains(&groups[0].len())
        && !groups[0].starts_with('0')
        && groups[1..].iter().all(|group| group.len() == 3);
    let valid = (groups.len() == 1 || is_grouped)
        && groups.iter().all(|group| group.bytes().all(|byte| byte.is_ascii_digit()))
        && fraction.starts_with(|c: char| c.is_ascii_digit())
        && digits.contains(|c: char| c.is_ascii_digit());
    let spelled = format!("{sign}{}.{fraction}", groups.concat());
    (valid && spelled.parse::<f64>().is_ok()).then_some(spelled.into())
}

/// Whether a text is a number in any spelling, NaN and infinity included.
pub(crate) fn looks_numeric(text: &str) -> bool {
    respell(text, DecimalMark::Point).or_else(|| respell(text, DecimalMark::Comma)).is_some()
}

/// Whether a mark stands three digits from the end, as in 1,234 and 1.234.
fn could_be_either(text: &str) -> bool {
    text.len() > 4
        && b".,".contains(&text.as_bytes()[text.len() - 4])
        && respell(text, DecimalMark::Point).is_some()
        && respell(text, DecimalMark::Comma).is_some()
}

/// How one table spells its numbers.
#[derive(Clone, Copy)]
pub(crate) struct Spelling {
    mark: Option<DecimalMark>,
    /// Whether 1.234 can be trusted to be a decimal where nothing else tells.
    trusts_point: bool,
}

impl Spelling {
    pub(crate) const PLAIN: Self = Self { mark: Some(DecimalMark::Point), trusts_point: true };

    /// Learns the decimal mark from the numbers that show it.
    pub(crate) fn of<'a>(
        cells: impl Iterator<Item = Cell<'a>>,
        origin: Origin,
        given: Option<DecimalMark>,
    ) -> Self {
        let mut point = false;
        let mut comma = false;
        let mut whole = false;
        for text in cells.filter(|cell| !cell.is_typed).map(|cell| cell.text) {
            if !text.contains(['.', ',']) {
                whole |= !text.is_empty();
            } else if (!point || text.contains(',')) && !could_be_either(text) {
                point |= respell(text, DecimalMark::Point).is_some();
                comma |= respell(text, DecimalMark::Comma).is_some();
            }
        }
        let shown =
            (point != comma).then_some(if point { DecimalMark::Point } else { DecimalMark::Comma });
        let regional =
            origin == Origin::Separated(b';') || (origin == Origin::Separated(b'\t') && whole);
        Self { mark: given.or(shown), trusts_point: !regional && !comma }
    }

    fn plain<'a>(
        self,
        cell: Cell<'a>,
        what: &dyn Fn() -> String,
    ) -> Result<(Cow<'a, str>, f64), Error> {
        let text = cell.text;
        if text.is_empty() {
            return Err(Error::new(
                format!("{} is empty", what()),
                "fill it in; write 0 if it is zero",
            ));
        }
        let spelled = match self.mark {
            _ if cell.is_typed => Some(text.into()),
            _ if !could_be_either(text) => {
                respell(text, DecimalMark::Point).or_else(|| respell(text, DecimalMark::Comma))
            }
            Some(mark) => respell(text, mark),
            None if self.trusts_point && text.contains('.') => respell(text, DecimalMark::Point),
            None => {
                return Err(Error::new(
                    format!(
                        "{} is `{text}`, which is ambiguous: it could be {} or {}",
                        what(),
                        text.replace(['.', ','], ""),
                        text.replace(',', ".")
                    ),
                    "write it with no thousands separator, or name the decimal mark with --decimal point or --decimal comma",
                ));
            }
        };
        let value = spelled
            .as_ref()
            .and_then(|spelled| spelled.parse::<f64>().ok())
            .filter(|value| value.is_finite());
        spelled.zip(value).ok_or_else(|| {
            Error::new(
                format!("{} is {}, which is not a finite number", what(), excerpt(text)),
                "write a plain number with no unit, such as 12 or 1.5",
            )
        })
    }

    /// `what` names the value for a message.
    pub(crate) fn float(self, cell: Cell, what: &dyn Fn() -> String) -> Result<f64, Error> {
        self.plain(cell, what).map(|plain| plain.1)
    }

    /// As `exact`, but a formula's endless decimals are cut short. Also returns whether they were.
    pub(crate) fn nearest(
        self,
        cell: Cell,
        what: &dyn Fn() -> String,
    ) -> Result<(Exact, bool), Error> {
        self.exact(cell, what).map(|number| (number, false)).or_else(|error| {
            let value = Some(self.float(cell, what)?).filter(|value| value.abs() < 1e18);
            value
                .and_then(|value| Exact::from_decimal(&format!("{value:.*}", DECIMALS as usize)))
                .map(|number| (number, true))
                .ok_or(error)
        })
    }

    pub(crate) fn exact(self, cell: Cell, what: &dyn Fn() -> String) -> Result<Exact, Error> {
        let (spelled, value) = self.plain(cell, what)?;
        let refuse = |fault: &str, fix: &str| {
            Error::new(format!("{} is {}, which {fault}", what(), excerpt(cell.text)), fix)
        };
        if value.abs() > 1e18 {
            return Err(refuse("is so large that sums could overflow", "use a larger unit"));
        }
        if let Ok(whole) = spelled.parse::<i64>() {
            return Ok(Exact::whole(whole));
        }
        // A spreadsheet shows 15 digits. What a float has beyond them is noise, as in 0.1 + 0.2.
        Exact::from_decimal(&spelled)
            .or_else(|| Exact::from_decimal(&format!("{value:.14e}")))
            .ok_or_else(|| {
                refuse(
                    &format!("has more than {DECIMALS} decimals"),
                    "round it to the decimals that matter",
                )
            })
    }
}

/// A decimal number, in billionths.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Exact(i128);

impl std::fmt::Display for Exact {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(&exact_text(self.scaled(self.decimals()), self.decimals()))
    }
}

impl Exact {
    pub(crate) const ZERO: Self = Self(0);
    pub(crate) const ONE: Self = Self::whole(1);

    pub(crate) const fn whole(number: i64) -> Self {
        Self(number as i128 * 10i128.pow(DECIMALS))
    }

    /// Of a text such as `1.25` or `3e-2`, if it has at most nine decimals.
    pub(crate) fn from_decimal(text: &str) -> Option<Self> {
        let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
        let fraction = fraction.trim_end_matches('0');
        let shift =
            i64::from(exponent.parse::<i32>().ok()?) + i64::from(DECIMALS) - fraction.len() as i64;
        let number = format!("{whole}{fraction}0").parse::<i128>().ok()? / 10;
        let scale = 10i128.checked_pow(shift.unsigned_abs().try_into().ok()?)?;
        if shift >= 0 {
            number.checked_mul(scale)
        } else {
            (number % scale == 0).then(|| number / scale)
        }
        .map(Self)
    }

    /// The largest number with so many decimals that is at most `numerator / denominator`.
    pub(crate) fn ratio(numerator: i64, denominator: i64, decimals: u32) -> Self {
        Self(
            (i128::from(numerator) * 10i128.pow(decimals)).div_euclid(denominator.into())
                * 10i128.pow(DECIMALS - decimals),
        )
    }

    /// The product with two fractions, and whether nothing was cut off it. Their denominators are positive.
    pub(crate) fn times(self, first: [Self; 2], second: [i64; 2]) -> (Self, bool) {
        let product = self.0.saturating_mul(first[0].0).saturating_mul(second[0].into());
        let divisor = first[1].0.saturating_mul(second[1].into());
        (Self(product.div_euclid(divisor)), product % divisor == 0)
    }

    pub(crate) fn plus(self, other: Self) -> Self {
        Self(self.0.saturating_add(other.0))
    }

    pub(crate) fn minus(self, other: Self) -> Self {
        Self(self.0.saturating_sub(other.0))
    }

    pub(crate) fn float(self) -> f64 {
        self.0 as f64 / 10f64.powi(DECIMALS as i32)
    }

    pub(crate) fn floor(self, decimals: u32) -> Self {
        Self(self.0 - self.0.rem_euclid(10i128.pow(DECIMALS - decimals)))
    }

    pub(crate) fn round(self, decimals: u32) -> Self {
        self.plus(Self(10i128.pow(DECIMALS - decimals) / 2)).floor(decimals)
    }

    pub(crate) fn decimals(self) -> u32 {
        let fraction = (self.0 % 10i128.pow(DECIMALS)) as i64;
        (0..DECIMALS)
            .find(|decimals| fraction % 10i64.pow(DECIMALS - decimals) == 0)
            .unwrap_or(DECIMALS)
    }

    /// In units of 10^−decimals. What does not fit is far past the limits, which then refuse it.
    pub(crate) fn scaled(self, decimals: u32) -> i64 {
        (self.0 / 10i128.pow(DECIMALS - decimals)).clamp(-(1 << 62), 1 << 62) as i64
    }
}

/// Writes `value` × 10^−decimals exactly.
pub(crate) fn exact_text(value: i64, decimals: u32) -> String {
    let scale = 10u64.pow(decimals);
    let sign = if value < 0 { "-" } else { "" };
    match (value.unsigned_abs() / scale, value.unsigned_abs() % scale) {
        (whole, 0) => format!("{sign}{whole}"),
        (whole, fraction) => format!("{sign}{whole}.{fraction:0width$}", width = decimals as usize)
            .trim_end_matches('0')
            .into(),
    }
}
