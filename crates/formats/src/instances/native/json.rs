//! JSON with its order, its exact numbers and its lines.

use std::fmt;
use std::marker::PhantomData;

use itertools::Itertools;
use paretolab_problems::limits::{MACHINES, SETUP_TIMES, TIMES};
use serde::de::{MapAccess, Visitor};
use serde::{Deserialize, Deserializer};
use serde_json::Value;
use serde_json::value::RawValue;

use crate::input::grid::Cell;
use crate::input::number::{Exact, Spelling};
use crate::{Error, limits};

/// An object that keeps its order, and refuses a repeated key.
pub(super) struct Entries<T>(pub(super) Vec<(String, T)>);

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Entries<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Collect<T>(PhantomData<T>);
        impl<'de, T: Deserialize<'de>> Visitor<'de> for Collect<T> {
            type Value = Entries<T>;

            fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
                formatter.write_str("an object")
            }

            fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Entries<T>, A::Error> {
                let entries: Vec<(String, T)> =
                    std::iter::from_fn(|| map.next_entry().transpose()).try_collect()?;
                match entries.iter().map(|entry| &entry.0).duplicates().next() {
                    Some(key) => {
                        Err(serde::de::Error::custom(format!("the key `{key}` is repeated")))
                    }
                    None => Ok(Entries(entries)),
                }
            }
        }
        deserializer.deserialize_map(Collect(PhantomData))
    }
}

/// Parses a part of the file that begins at `line`.
pub(super) fn parse<'a, T: Deserialize<'a>>(text: &'a str, line: usize) -> Result<T, Error> {
    serde_json::from_str(text).map_err(|error| {
        let message = error.to_string();
        let cause = message.rsplit_once(" at line ").map_or(&*message, |parts| parts.0);
        let fix = if error.is_eof() {
            "the file is cut off: save or copy it again"
        } else {
            "correct it; `paretolab generate` writes an example"
        };
        Error::new(cause, fix).at(line + error.line().max(1) - 1)
    })
}

pub(super) fn name_of(value: &RawValue) -> Result<String, Error> {
    match parse(value.get(), 1) {
        Ok(Value::String(name)) => Ok(name.trim().into()),
        Ok(Value::Number(_)) => Ok(value.get().into()),
        _ => {
            Err(Error::new("a name is neither a string nor a number", "write it in double quotes"))
        }
    }
}

pub(super) fn number(value: &RawValue, what: &dyn Fn() -> String) -> Result<Exact, Error> {
    Spelling::PLAIN.exact(Cell { text: value.get(), is_typed: true }, what)
}

/// Refuses a file that is past a limit by its brackets and commas alone.
pub(super) fn check_size(text: &str) -> Result<(), Error> {
    // The file's keys lie at depth 1, a job's at depth 3, its times at 4, and an operation's machines at 5.
    let mut depth = 0usize;
    let mut in_string = false;
    let mut escaped = false;
    let (mut string_start, mut last_string, mut file_key, mut job_key) = (0, "", "", "");
    let (mut values, mut times, mut setups, mut links) = (0, 0, 0, 0);
    let (mut machines, mut most_machines) = (0, 0);
    for (place, byte) in text.bytes().enumerate() {
        match byte {
            _ if escaped => escaped = false,
            b'\\' => escaped = true,
            b'"' if in_string => (in_string, last_string) = (false, &text[string_start..place]),
            b'"' => (in_string, string_start) = (true, place + 1),
            _ if in_string => {}
            b':' if depth == 1 => file_key = last_string,
            b':' if depth == 3 => job_key = last_string,
            b'[' | b'{' if depth == limits::NESTING => {
                return Err(Error::beyond_limit("levels of nesting", limits::NESTING));
            }
            b'[' | b'{' => (depth, machines) = (depth + 1, 0),
            b']' | b'}' => depth = depth.saturating_sub(1),
            b',' if depth >= 4 && (file_key, job_key) == ("jobs", "after") => links += 1,
            // A mode has several keys and one time, so only the commas between modes count.
            b',' if depth > 6 => {}
            b',' => {
                values += 1;
                times += usize::from(depth >= 4 && file_key == "jobs" && job_key != "waits");
                setups += usize::from(depth >= 3 && file_key.ends_with("setups"));
                machines += usize::from(depth == 5);
                most_machines = most_machines.max(machines);
            }
            _ => {}
        }
    }
    let is_real =
        ["\"machine_setups\"", "\"waits\"", "\"calendars\""].iter().any(|key| text.contains(key));
    let more = if is_real { SETUP_TIMES } else { 0 };
    let counts = [
        ("processing times", times, TIMES),
        ("setup times", setups, SETUP_TIMES),
        ("links of `after`", links, TIMES),
        ("machines", most_machines, MACHINES),
        ("values", values, 2 * TIMES + more),
    ];
    counts.into_iter().try_for_each(|(what, count, limit)| Error::check_limit(what, count, limit))
}

/// Finds the line of any part of a text.
pub(super) struct Source<'a> {
    text: &'a str,
    line_ends: Vec<usize>,
}

impl<'a> Source<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self { text, line_ends: text.match_indices('\n').map(|found| found.0).collect() }
    }

    pub(super) fn line(&self, value: &RawValue) -> usize {
        let offset = value.get().as_ptr().addr() - self.text.as_ptr().addr();
        1 + self.line_ends.partition_point(|&end| end < offset)
    }

    pub(super) fn parse<T: Deserialize<'a>>(&self, value: &'a RawValue) -> Result<T, Error> {
        parse(value.get(), self.line(value))
    }

    pub(super) fn name(&self, value: &RawValue) -> Result<String, Error> {
        name_of(value).map_err(|error| error.at(self.line(value)))
    }

    pub(super) fn number(
        &self,
        value: &RawValue,
        what: &dyn Fn() -> String,
    ) -> Result<Exact, Error> {
        number(value, what).map_err(|error| error.at(self.line(value)))
    }
}
