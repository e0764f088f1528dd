//! How figures are to look.

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

use itertools::Itertools;

use crate::Error;

const POINTS_PER_INCH: f64 = 72.0;
/// Each unit, and how many of it make an inch.
const UNITS: [(&str, f64); 4] = [("in", 1.0), ("cm", 2.54), ("mm", 25.4), ("pt", POINTS_PER_INCH)];
/// In inches. Below, the labels leave no room for the data. Above, a PNG takes too much memory.
const WIDTHS: RangeInclusive<f64> = 1.95..=20.0;

/// The width of a printed figure, read from text such as `3.5in`, `8.9cm`, `89mm` or `252pt`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FigureWidth {
    amount: f64,
    unit: (&'static str, f64),
}

impl FigureWidth {
    /// It fits a column of the usual journals in two columns.
    #[doc(hidden)]
    pub const COLUMN: Self = Self { amount: 3.3, unit: UNITS[0] };

    /// In points, of which 72 make an inch.
    pub fn points(self) -> f64 {
        self.amount / self.unit.1 * POINTS_PER_INCH
    }
}

impl FromStr for FigureWidth {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let read = |unit: (&'static str, f64)| {
            Some(Self { amount: text.trim().strip_suffix(unit.0)?.trim().parse().ok()?, unit })
        };
        match UNITS.into_iter().find_map(read) {
            Some(width) if WIDTHS.contains(&(width.amount / width.unit.1)) => Ok(width),
            Some(_) => Err(Error::new(
                format!("a figure cannot be {text} wide"),
                "use a width from 2in (5cm) to 20in (50cm)",
            )),
            None => Err(Error::new(
                format!("`{text}` is not a width"),
                "write a number and then in, cm, mm or pt, as in 3.5in or 8.9cm",
            )),
        }
    }
}

impl fmt::Display for FigureWidth {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}{}", self.amount, self.unit.0)
    }
}

/// How figures look. By default each has a title, and is as wide as its content needs.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct FigureStyle {
    /// Lays each figure out for this width, with type of 8 pt and a PNG at 300 dpi.
    pub width: Option<FigureWidth>,
    /// Leaves the titles off.
    pub no_title: bool,
    /// Pairs of an algorithm's label and the name that readers see. CSV and JSON keep the label.
    pub rename: Vec<(String, String)>,
    /// Pairs of an axis, such as an objective or an indicator, and its whole new label.
    pub rename_axis: Vec<(String, String)>,
}

/// The last word on a name counts.
fn renamed<'a>(pairs: &'a [(String, String)], name: &str) -> Option<&'a str> {
    pairs.iter().rfind(|pair| pair.0 == name).map(|pair| pair.1.as_str())
}

fn check_pairs(kind: &str, pairs: &[(String, String)], known: &[String]) -> Result<(), Error> {
    for (old, new) in pairs {
        if !known.contains(old) {
            let fix = match known {
                [] => "leave that out: these figures have none".into(),
                _ => format!("use one of {}", known.iter().unique().join(", ")),
            };
            return Err(Error::new(format!("there is no {kind} `{old}` to rename"), fix));
        }
        if new.trim().is_empty() {
            return Err(Error::new(
                format!("the new name of the {kind} `{old}` is empty"),
                "give it a name",
            ));
        }
    }
    Ok(())
}

#[doc(hidden)]
impl FigureStyle {
    /// The name that readers see for an algorithm's label.
    pub fn algorithm<'a>(&'a self, label: &'a str) -> &'a str {
        renamed(&self.rename, label).unwrap_or(label)
    }

    /// The label of the axis `key`, which is `usual` unless it was renamed.
    pub fn axis(&self, key: &str, usual: &str) -> String {
        renamed(&self.rename_axis, key).unwrap_or(usual).into()
    }

    /// This style, with that of `base` where it says nothing.
    pub fn over(&self, base: &Self) -> Self {
        Self {
            width: self.width.or(base.width),
            no_title: self.no_title || base.no_title,
            rename: [&base.rename[..], &self.rename].concat(),
            rename_axis: [&base.rename_axis[..], &self.rename_axis].concat(),
        }
    }

    /// Refuses a rename that matches nothing, or after which two algorithms read alike.
    pub fn check(&self, algorithms: &[String], axes: &[String]) -> Result<(), Error> {
        check_pairs("algorithm", &self.rename, algorithms)?;
        check_pairs("axis", &self.rename_axis, axes)?;
        match algorithms.iter().unique().map(|label| self.algorithm(label)).duplicates().next() {
            Some(twin) => Err(Error::new(
                format!("two algorithms would be shown as `{twin}`"),
                "give each a name of its own",
            )),
            None => Ok(()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_width_is_the_same_in_every_unit() {
        for text in ["3.5in", "8.89cm", "88.9 mm", "252pt"] {
            let width: FigureWidth = text.parse().unwrap();
            assert!((width.points() - 252.0).abs() < 1e-9, "{text}");
            assert_eq!(width.to_string(), text.replace(' ', ""));
        }
        for text in ["3.5", "in", "3,5in", "300px", "NaNin", "infcm", "-3in", "0mm", "21in"] {
            assert!(text.parse::<FigureWidth>().is_err(), "{text}");
        }
    }
}
