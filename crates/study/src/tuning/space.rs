//! The lists and ranges of an entry, and drawing settings from them.

use itertools::Itertools;
use paretolab_formats::Error;
use paretolab_problems::Random;
use serde::Deserialize;
use toml::Value;

use crate::values::word;
use crate::variants::{Variant, parameters};

/// Significant digits of a drawn number.
const DIGITS: usize = 4;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Range {
    min: f64,
    max: f64,
    #[serde(default)]
    log: bool,
}

enum Domain {
    /// Numbers are in rising order, so that near means alike.
    List {
        values: Vec<String>,
        is_ordered: bool,
    },
    Range {
        range: Range,
        is_whole: bool,
    },
}

struct Axis {
    key: String,
    domain: Domain,
}

/// A place from 0 to 1 on each axis.
pub(super) type Place = Vec<f64>;

pub(super) struct Space {
    /// With the settings that are not tuned.
    fixed: Variant,
    axes: Vec<Axis>,
    /// A program's defaults: the first of each list, and the middle of each range.
    first: Vec<(String, String)>,
}

impl Domain {
    fn new(key: &str, given: &Value, takes_fractions: impl Fn(f64) -> bool) -> Result<Self, Error> {
        if let Value::Array(items) = given {
            let mut values = items.iter().map(word).unique().collect_vec();
            if values.is_empty() || items.iter().any(|item| item.is_array() || item.is_table()) {
                return Err(Error::new(
                    format!("`{key}` is no list of values"),
                    "list the values to try",
                ));
            }
            let number = |value: &String| value.parse::<f64>().ok();
            let is_ordered = values.iter().all(|value| number(value).is_some());
            if is_ordered {
                values
                    .sort_by(|a, b| number(a).unwrap_or(0.0).total_cmp(&number(b).unwrap_or(0.0)));
            }
            return Ok(Self::List { values, is_ordered });
        }
        let is_sound = |range: &Range| {
            range.min < range.max
                && (range.max - range.min).is_finite()
                && (!range.log || range.min > 0.0)
        };
        let range: Range = given.clone().try_into().ok().filter(is_sound).ok_or_else(|| {
            Error::new(
                format!("`{key}` cannot range over {given}"),
                "write { min = 0.5, max = 1.0 } with min below max; log = true needs a min above 0",
            )
        })?;
        let has_whole_ends =
            ["min", "max"].iter().all(|end| given.get(end).is_some_and(Value::is_integer));
        Ok(Self::Range { is_whole: has_whole_ends && !takes_fractions(range.min + 0.5), range })
    }

    fn value_at(&self, place: f64) -> String {
        let (Range { min, max, log }, is_whole) = match self {
            Self::List { values, .. } => {
                return values[((place * values.len() as f64) as usize).min(values.len() - 1)]
                    .clone();
            }
            Self::Range { range, is_whole } => (range, *is_whole),
        };
        // A whole number has the span up to the next.
        let end = max + f64::from(is_whole);
        let value =
            if *log { min * libm::pow(end / min, place) } else { min + place * (end - min) };
        let rounded = match is_whole {
            true => value.floor(),
            false => format!("{value:.*e}", DIGITS - 1).parse().unwrap_or(value),
        };
        rounded.clamp(*min, *max).to_string()
    }

    /// A place for each listed value, or for both ends.
    fn extreme_places(&self) -> Vec<f64> {
        match self {
            Self::List { values, .. } => {
                (0..values.len()).map(|index| (index as f64 + 0.5) / values.len() as f64).collect()
            }
            Self::Range { .. } => vec![0.0, 1.0],
        }
    }
}

impl Space {
    /// `is_allowed` says whether a built-in algorithm takes some settings.
    pub(super) fn new(entry: &Value, is_allowed: impl Fn(&Variant) -> bool) -> Result<Self, Error> {
        let all = entry.as_table().map(parameters).unwrap_or_default();
        let varied =
            all.into_iter().filter(|(_, given)| given.is_array() || given.is_table()).collect_vec();
        let mut fixed = entry.clone();
        if let Value::Table(table) = &mut fixed {
            table.retain(|key, _| varied.iter().all(|varied| varied.0 != key));
        }
        let mut space = Self {
            fixed: Variant::expand(&fixed)?.swap_remove(0),
            axes: Vec::new(),
            first: Vec::new(),
        };
        for (key, given) in varied {
            let takes = |value: f64| {
                !space.fixed.is_users()
                    && is_allowed(&space.with([(key.clone(), value.to_string())]))
            };
            let domain = Domain::new(key, given, takes)?;
            space
                .first
                .push((key.clone(), given.get(0).map_or_else(|| domain.value_at(0.5), word)));
            space.axes.push(Axis { key: key.clone(), domain });
        }
        Ok(space)
    }

    pub(super) fn dimension(&self) -> usize {
        self.axes.len()
    }

    fn with(&self, settings: impl IntoIterator<Item = (String, String)>) -> Variant {
        let mut variant = self.fixed.clone();
        variant.settings.extend(settings);
        variant
    }

    pub(super) fn defaults(&self) -> Variant {
        self.with(self.first.iter().filter(|_| self.fixed.is_users()).cloned())
    }

    pub(super) fn at(&self, place: &[f64]) -> Variant {
        self.with(
            self.axes
                .iter()
                .zip(place)
                .map(|(axis, &place)| (axis.key.clone(), axis.domain.value_at(place))),
        )
    }

    /// Settings that hold each listed value and each end of a range, for checking.
    pub(super) fn extremes(&self) -> impl Iterator<Item = Variant> {
        self.axes.iter().enumerate().flat_map(move |(index, axis)| {
            axis.domain.extreme_places().into_iter().map(move |extreme| {
                let mut place = vec![0.0; self.axes.len()];
                place[index] = extreme;
                self.at(&place)
            })
        })
    }

    pub(super) fn anywhere(&self, random: &mut Random) -> Place {
        self.axes.iter().map(|_| random.unit()).collect()
    }

    /// Numbers lie normally around the parent's, with this deviation. A name is drawn anew at twice that rate.
    pub(super) fn near(&self, parent: &[f64], deviation: f64, random: &mut Random) -> Place {
        let draw = |(axis, &place): (&Axis, &f64)| match axis.domain {
            Domain::List { is_ordered: false, .. } if random.chance(2.0 * deviation) => {
                random.unit()
            }
            Domain::List { is_ordered: false, .. } => place,
            _ => loop {
                // Box and Muller's.
                let normal = (-2.0 * libm::log(1.0 - random.unit())).sqrt()
                    * libm::cos(std::f64::consts::TAU * random.unit());
                if (0.0..=1.0).contains(&(place + deviation * normal)) {
                    break place + deviation * normal;
                }
            },
        };
        self.axes.iter().zip(parent).map(draw).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn places_map_evenly_onto_whole_numbers_logarithms_and_sorted_lists() {
        let entry = "name = 'x'\nwhole = { min = 1, max = 4 }\nrate = { min = 0, max = 1 }\nheat = { min = 0.1, max = 1000, log = true }\nsize = [30, 4, 100]";
        let entry = Value::Table(entry.parse().unwrap());
        let space = Space::new(&entry, |variant| variant.settings[0].0 == "rate").unwrap();
        let values = |place: f64| {
            space.at(&[place; 4]).settings.into_iter().map(|setting| setting.1).join(" ")
        };
        assert_eq!([0.0, 0.5, 1.0].map(values), ["1 0 0.1 4", "3 0.5 10 30", "4 1 1000 100"]);
    }
}
