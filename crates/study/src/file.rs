//! The keys of a study file.

use std::collections::HashMap;
use std::path::Path;
use std::str::FromStr;

use itertools::Itertools;
use paretolab_formats::{Error, instances, read_text};
use serde::Deserialize;
use toml::{Spanned, Value};

use crate::figures::FigureKeys;
use crate::grid::Grid;
use crate::program::Site;
use crate::refusal::Refusal;
use crate::run_budget::RunBudget;
use crate::values::{items, word};

/// The latest format. A folder's plan is written in the least version that holds it: 2 with
/// programs, 3 with problems or functions of the user's own, a rule for fronts or a
/// convention, 4 with a style of figures or a unit of time, and otherwise 1.
pub(crate) const VERSION: i64 = 4;
const MOST_BYTES: usize = 16 << 20;
const MOST_VALUES: usize = 2_000_000;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Keys {
    #[serde(rename = "version")]
    _version: i64,
    pub(crate) name: Option<String>,
    pub(crate) problem: Option<Spanned<Value>>,
    pub(crate) objectives: Option<Spanned<Value>>,
    #[serde(default)]
    pub(crate) instances: Vec<Spanned<String>>,
    pub(crate) generate: Option<Spanned<Grid>>,
    pub(crate) algorithms: Vec<Spanned<Value>>,
    pub(crate) runs: Option<Spanned<u32>>,
    pub(crate) seed: Option<u64>,
    pub(crate) budget: Spanned<Value>,
    pub(crate) indicators: Option<Spanned<Value>>,
    pub(crate) convention: Option<Spanned<Value>>,
    pub(crate) reference: Option<Spanned<String>>,
    pub(crate) front: Option<Spanned<String>>,
    pub(crate) due_factor: Option<Spanned<Value>>,
    setups: Option<String>,
    machines: Option<String>,
    columns: Option<Spanned<Value>>,
    mapping: Option<String>,
    ignore_sheets: Option<Spanned<Value>>,
    rows: Option<Spanned<Value>>,
    decimal: Option<Spanned<Value>>,
    start: Option<Spanned<Value>>,
    time_unit: Option<Spanned<Value>>,
    pub(crate) figures: Option<FigureKeys>,
    pub(crate) resolved: Option<Resolved>,
}

/// What only a folder's own copy of the file has.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Resolved {
    pub(crate) program: String,
    pub(crate) instances: Vec<Stored>,
    /// What the times of all instances count.
    pub(crate) time_unit: Option<Spanned<Value>>,
    /// By the label of each program.
    #[serde(default)]
    pub(crate) sites: HashMap<String, Site>,
}

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Stored {
    pub(crate) name: String,
    pub(crate) checksum: String,
    /// Whether it is a problem of the user's own, of which the folder holds only the definition.
    #[serde(default, rename = "own")]
    pub(crate) is_own: bool,
}

pub(crate) struct StudyFile<'a> {
    text: &'a str,
    pub(crate) keys: Keys,
}

pub(crate) fn read(path: &Path) -> Result<String, Error> {
    read_text(path, MOST_BYTES)
}

/// The text of a study file with other values for some keys. `instances` replaces `[generate]` too.
pub(crate) fn with_keys(text: &str, keys: &str) -> Result<String, Error> {
    let table = |text: &str| {
        text.parse::<toml::Table>().map_err(|error| Error::new(error.message(), "correct it"))
    };
    let (mut all, keys) = (table(text)?, table(keys)?);
    if keys.contains_key("instances") {
        all.remove("generate");
    }
    all.extend(keys);
    Ok(all.iter().map(|(key, value)| format!("{} = {value}\n", Value::from(key.as_str()))).join(""))
}

fn line_at(text: &str, offset: usize) -> usize {
    1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count()
}

impl<'a> StudyFile<'a> {
    pub(crate) fn parse(text: &'a str) -> Result<Self, Error> {
        #[derive(Deserialize)]
        struct Versioned {
            version: Option<i64>,
        }
        if text.bytes().filter(|byte| b",\n".contains(byte)).count() > MOST_VALUES {
            return Err(Error::new(
                format!("it holds more than the limit of {MOST_VALUES} values and lines"),
                "split the study",
            ));
        }
        let explain = |error: toml::de::Error| {
            let message = error.message().replace("field", "key");
            let refused = match message.split_once(", expected ") {
                Some((cause, known)) if cause.starts_with("unknown key") => {
                    let known: Vec<&str> = known
                        .split('`')
                        .skip(1)
                        .step_by(2)
                        .filter(|&key| key != "resolved")
                        .collect();
                    Error::new(
                        cause,
                        paretolab_algorithms::suggest(
                            cause.split('`').nth(1).unwrap_or_default(),
                            &known,
                        ),
                    )
                }
                _ if message.starts_with("missing key") => {
                    return Error::new(
                        message,
                        "add it; a study needs at least algorithms = [\"pils1\"] and budget = { seconds = 1 }, above any [generate]",
                    );
                }
                _ => Error::new(
                    message,
                    "correct the line: text stands in straight quotes, and a count is a whole number",
                ),
            };
            error
                .span()
                .into_iter()
                .fold(refused, |refused, span| refused.at(line_at(text, span.start)))
        };
        match toml::from_str::<Versioned>(text).map_err(explain)?.version {
            Some(1..=VERSION) => Ok(Self { text, keys: toml::from_str(text).map_err(explain)? }),
            Some(newer) if newer > VERSION => {
                Err(Error::newer(newer.unsigned_abs(), VERSION.unsigned_abs()))
            }
            Some(other) => {
                Err(Error::new(format!("there is no format version {other}"), "write version = 1"))
            }
            None => Err(Error::new("it has no `version`", "begin it with version = 1").at(1)),
        }
    }

    /// Names the line of a value, unless the error is about another file.
    pub(crate) fn blame<T>(&self, value: &Spanned<T>, error: Error) -> Error {
        if error.file.is_some() { error } else { error.at(line_at(self.text, value.span().start)) }
    }

    /// A value or a list of values, each read as its text.
    pub(crate) fn list<T: FromStr<Err: Refusal>>(
        &self,
        value: &Option<Spanned<Value>>,
    ) -> Result<Vec<T>, Error> {
        let Some(value) = value else { return Ok(Vec::new()) };
        if items(value.get_ref()).is_empty() {
            return Err(
                self.blame(value, Error::new("the list is empty", "fill it, or leave the key out"))
            );
        }
        items(value.get_ref())
            .iter()
            .map(|item| word(item).parse::<T>().map_err(|error| self.blame(value, error.refusal())))
            .collect()
    }

    pub(crate) fn one<T: FromStr<Err: Refusal>>(
        &self,
        value: &Option<Spanned<Value>>,
    ) -> Result<Option<T>, Error> {
        value
            .iter()
            .map(|value| {
                word(value.get_ref())
                    .parse::<T>()
                    .map_err(|error| self.blame(value, error.refusal()))
            })
            .next()
            .transpose()
    }

    pub(crate) fn reading_options(&self, base: &Path) -> Result<instances::Options, Error> {
        let keys = &self.keys;
        let mut options = instances::Options::default();
        options.problem = self.one(&keys.problem)?;
        options.setups = keys.setups.as_ref().map(|file| base.join(file));
        options.machines = keys.machines.as_ref().map(|file| base.join(file));
        if let Some(columns) = &keys.columns {
            let settings: Vec<String> = match columns.get_ref() {
                Value::Table(roles) => roles
                    .iter()
                    .map(|(heading, role)| format!("{heading}={}", word(role)))
                    .collect(),
                list => items(list).iter().map(word).collect(),
            };
            options.columns = settings
                .iter()
                .map(|setting| setting.parse().map_err(|error| self.blame(columns, error)))
                .try_collect()?;
        }
        let mapping = keys.mapping.as_ref().map(|file| instances::Mapping::read(&base.join(file)));
        options.mapping = mapping.transpose()?;
        options.ignored_sheets =
            keys.ignore_sheets.iter().flat_map(|names| items(names.get_ref())).map(word).collect();
        options.rows = self.one(&keys.rows)?;
        options.decimal = self.one(&keys.decimal)?;
        options.start = self.one(&keys.start)?;
        options.time_unit = self.one(&keys.time_unit)?;
        Ok(options)
    }

    pub(crate) fn budget(&self) -> Result<RunBudget, Error> {
        let value = &self.keys.budget;
        let unknown = |_| {
            let given = value.get_ref().as_table().map_or_else(
                || word(value.get_ref()),
                |table| table.iter().map(|(key, value)| format!("{key} = {value}")).join(", "),
            );
            Error::new(
                format!("the budget cannot be `{given}`"),
                "give one of seconds, ms_per_job, ms_per_operation and evaluations, as in budget = { seconds = 2 }",
            )
        };
        value
            .get_ref()
            .clone()
            .try_into()
            .map_err(unknown)
            .and_then(RunBudget::checked)
            .map_err(|error| self.blame(value, error))
    }
}
