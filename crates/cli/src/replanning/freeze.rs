//! The value of `--freeze`.

use std::str::FromStr;

use crate::Error;
use crate::formats::instances::TimeUnit;

/// A time on the clock from the new start, read from `8h`, `90min` or `2d`. A bare number has the
/// unit of the previous plan's times.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Freeze {
    amount: f64,
    unit: Option<TimeUnit>,
}

impl FromStr for Freeze {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let number = text.trim().trim_end_matches(char::is_alphabetic);
        let unit = match &text.trim()[number.len()..] {
            "" => Ok(None),
            "m" => "minutes".parse().map(Some),
            word => word.parse().map(Some),
        };
        let amount = number.trim().parse().ok().filter(|amount| (0.0..f64::MAX).contains(amount));
        let freeze = amount.zip(unit.ok()).map(|(amount, unit)| Self { amount, unit });
        freeze.ok_or_else(|| {
            Error::input(format!("`{text}` is no time to freeze"), "write it as 8h, 90min or 2d")
        })
    }
}

impl Freeze {
    /// Where the plan has no `unit`, each of its times counts as so many seconds.
    pub(super) fn seconds(self, unit: Option<TimeUnit>) -> Result<f64, Error> {
        if self.unit.is_some() && unit.is_none() {
            return Err(Error::input(
                "--freeze has a unit, and the plan's times have none",
                "give --freeze a bare number, or add --time-unit",
            ));
        }
        Ok(self.amount * self.unit.or(unit).map_or(1, TimeUnit::seconds) as f64)
    }
}
