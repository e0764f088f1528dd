//! Our own JSON.

mod writing;

use std::fmt;
use std::marker::PhantomData;

use indexmap::IndexSet;
use itertools::Itertools;
use paretolab_problems::limits::{JOBS, MACHINES, TIMES};
use paretolab_problems::{Choice, ProblemKind, Shop};
use serde::de::{MapAccess, Visitor};
use serde::{Deserialize, Deserializer};
use serde_json::Value;
use serde_json::value::RawValue;

pub use self::writing::write;
use super::draft::{Draft, DraftJob, Times, numbers_to};
use super::named::{Setups, machines_in_order};
use crate::input::grid::Cell;
use crate::input::number::{Exact, Spelling};
use crate::{Error, limits};

/// The latest version of the native format.
pub const VERSION: u64 = 1;

/// An object that keeps its order, and refuses a repeated key.
struct Entries<T>(Vec<(String, T)>);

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

#[derive(Deserialize)]
struct Versioned {
    version: Option<u64>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File<'a> {
    #[serde(rename = "version")]
    _version: u64,
    /// An instance is named by its file.
    #[serde(rename = "name")]
    _name: Option<String>,
    problem: Option<String>,
    machines: Option<Vec<&'a RawValue>>,
    #[serde(borrow)]
    setups: Option<Entries<Entries<&'a RawValue>>>,
    jobs: Vec<&'a RawValue>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct JobEntry<'a> {
    #[serde(borrow)]
    id: Option<&'a RawValue>,
    family: Option<&'a RawValue>,
    processing: Option<&'a RawValue>,
    operations: Option<Vec<Entries<&'a RawValue>>>,
    due: Option<&'a RawValue>,
    weight: Option<&'a RawValue>,
}

/// Parses a part of the file that begins at `line`.
fn parse<'a, T: Deserialize<'a>>(text: &'a str, line: usize) -> Result<T, Error> {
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

fn name_of(value: &RawValue) -> Result<String, Error> {
    match parse(value.get(), 1) {
        Ok(Value::String(name)) => Ok(name.trim().into()),
        Ok(Value::Number(_)) => Ok(value.get().into()),
        _ => {
            Err(Error::new("a name is neither a string nor a number", "write it in double quotes"))
        }
    }
}

fn number(value: &RawValue, what: &dyn Fn() -> String) -> Result<Exact, Error> {
    Spelling::PLAIN.exact(Cell { text: value.get(), is_typed: true }, what)
}

/// Refuses a file that is past a limit by its brackets and commas alone.
fn check_size(text: &str) -> Result<(), Error> {
    // A job's times lie at depth 4, and an operation's machines at depth 5.
    let mut depth = 0usize;
    let mut in_string = false;
    let mut escaped = false;
    let (mut values, mut times, mut machines, mut most_machines) = (0, 0, 0, 0);
    for byte in text.bytes() {
        match byte {
            _ if escaped => escaped = false,
            b'\\' => escaped = true,
            b'"' => in_string = !in_string,
            _ if in_string => {}
            b'[' | b'{' if depth == limits::NESTING => {
                return Err(Error::beyond_limit("levels of nesting", limits::NESTING));
            }
            b'[' | b'{' => (depth, machines) = (depth + 1, 0),
            b']' | b'}' => depth = depth.saturating_sub(1),
            b',' => {
                values += 1;
                times += usize::from(depth >= 4);
                machines += usize::from(depth == 5);
                most_machines = most_machines.max(machines);
            }
            _ => {}
        }
    }
    let counts = [
        ("processing times", times, TIMES),
        ("machines", most_machines, MACHINES),
        ("values", values, 2 * TIMES),
    ];
    counts.into_iter().try_for_each(|(what, count, limit)| Error::check_limit(what, count, limit))
}

pub(super) fn read(text: &str) -> Result<Draft, Error> {
    check_size(text)?;
    match parse::<Versioned>(text, 1)?.version {
        Some(VERSION) => {}
        Some(newer) if newer > VERSION => return Err(Error::newer(newer, VERSION)),
        Some(other) => {
            return Err(Error::new(
                format!("there is no format version {other}"),
                format!("write \"version\": {VERSION}"),
            ));
        }
        None => {
            return Err(Error::new("it has no `version`", format!("add \"version\": {VERSION}")));
        }
    }
    let file: File = parse(text, 1)?;
    if file.jobs.len() > JOBS {
        return Err(Error::beyond_limit("jobs", JOBS));
    }
    let line_starts: Vec<usize> = text.match_indices('\n').map(|found| found.0).collect();
    let line_of = |value: &RawValue| {
        1 + line_starts
            .partition_point(|&end| end < value.get().as_ptr().addr() - text.as_ptr().addr())
    };
    let mut jobs = Vec::new();
    let mut entries = Vec::new();
    for (index, raw) in file.jobs.iter().enumerate() {
        let (line, entry): (usize, JobEntry) = (line_of(raw), parse(raw.get(), line_of(raw))?);
        let name = entry
            .id
            .map_or(Ok((index + 1).to_string()), name_of)
            .map_err(|error| error.at(line))?;
        let optional = |value: Option<&RawValue>, what: &str| {
            value
                .map(|value| {
                    number(value, &|| format!("the {what} of job `{name}`"))
                        .map_err(|error| error.at(line_of(value)))
                })
                .transpose()
        };
        jobs.push(DraftJob {
            due: optional(entry.due, "due date")?,
            weight: optional(entry.weight, "weight")?,
            name,
            line,
        });
        entries.push(entry);
    }
    let kind = match (&file.problem, entries.first()) {
        (Some(name), _) => name.parse()?,
        (_, Some(JobEntry { operations: Some(_), .. })) => ProblemKind::FlexibleJobShop,
        (_, Some(JobEntry { processing: Some(times), .. })) if times.get().starts_with('[') => {
            ProblemKind::FlowShop
        }
        _ => ProblemKind::SingleMachine,
    };
    if file.setups.is_some() && kind != ProblemKind::SingleMachine {
        return Err(Error::new(format!("a {kind} has no setups"), "remove `setups`"));
    }
    let named: Option<Vec<String>> =
        file.machines.map(|names| names.into_iter().map(name_of).collect()).transpose()?;
    let mut work =
        Work { kind, machines: named.iter().flatten().cloned().collect(), ..Work::new(kind) };
    for (job, entry) in jobs.iter().zip(entries) {
        work.add(job, entry, named.as_deref()).map_err(|error| error.at(job.line))?;
    }
    let Work { mut times, machines, families, mut rows, mut operations, .. } = work;
    let (machines, shop) = match kind {
        ProblemKind::SingleMachine => {
            let mut setups = Setups::default();
            for (from, row) in file.setups.iter().flat_map(|all| &all.0) {
                setups.mention(from)?;
                for (to, value) in &row.0 {
                    let time = number(value, &|| format!("the setup from `{from}` to `{to}`"));
                    time.and_then(|time| setups.set(from, to, time))
                        .map_err(|error| error.at(line_of(value)))?;
                }
            }
            let processing = rows.drain(..).flatten().collect();
            (named.unwrap_or(numbers_to(1)), setups.shop(&jobs, &families, processing, &mut times)?)
        }
        ProblemKind::FlexibleJobShop => (
            named.unwrap_or_else(|| machines_in_order(machines, &mut operations)),
            Shop::JobShop { operations },
        ),
        _ => (
            named.unwrap_or_else(|| numbers_to(rows.first().map_or(0, Vec::len))),
            Shop::FlowShop { times: rows, no_wait: kind == ProblemKind::NoWaitFlowShop },
        ),
    };
    Ok(Draft::new(jobs, machines, shop, times))
}

/// The jobs' processing data, of which each problem fills its part.
struct Work {
    kind: ProblemKind,
    times: Times,
    machines: IndexSet<String>,
    families: Vec<String>,
    rows: Vec<Vec<i64>>,
    operations: Vec<Vec<Vec<Choice>>>,
}

impl Work {
    fn new(kind: ProblemKind) -> Self {
        Self {
            kind,
            times: Times::default(),
            machines: IndexSet::new(),
            families: Vec::new(),
            rows: Vec::new(),
            operations: Vec::new(),
        }
    }

    fn add(
        &mut self,
        job: &DraftJob,
        entry: JobEntry,
        named: Option<&[String]>,
    ) -> Result<(), Error> {
        let mut ticket = |value: &RawValue| {
            self.times.ticket(number(value, &|| format!("a time of job `{}`", job.name))?)
        };
        let refuse = |fix: String| {
            Err(Error::new(format!("job `{}` does not fit a {}", job.name, self.kind), fix))
        };
        match (self.kind, entry.processing, entry.operations, entry.family) {
            (ProblemKind::SingleMachine, Some(time), None, family) => {
                self.rows.push(vec![ticket(time)?]);
                self.families.push(family.map_or(Ok(Setups::ONLY_FAMILY.into()), name_of)?);
            }
            (ProblemKind::FlowShop | ProblemKind::NoWaitFlowShop, Some(times), None, None) => {
                let row: Vec<i64> = parse::<Vec<&RawValue>>(times.get(), job.line)?
                    .into_iter()
                    .map(ticket)
                    .try_collect()?;
                let machines = named
                    .map(<[String]>::len)
                    .or(self.rows.first().map(Vec::len))
                    .unwrap_or(row.len());
                if row.len() != machines {
                    return refuse(format!(
                        "give it {machines} times, one for each machine, not {}",
                        row.len()
                    ));
                }
                self.rows.push(row);
            }
            (ProblemKind::FlexibleJobShop, None, Some(route), None) => {
                let mut choice = |(name, time): (String, &RawValue)| {
                    Ok::<_, Error>(Choice {
                        machine: self.machines.insert_full(name.trim().into()).0,
                        time: ticket(time)?,
                    })
                };
                self.operations.push(
                    route
                        .into_iter()
                        .map(|choices| choices.0.into_iter().map(&mut choice).collect())
                        .try_collect()?,
                );
            }
            (ProblemKind::SingleMachine, ..) => {
                return refuse("give it `processing`, a number, and no `operations`".into());
            }
            (ProblemKind::FlexibleJobShop, ..) => {
                return refuse("give it `operations`, and no `processing` or `family`".into());
            }
            _ => {
                return refuse(
                    "give it `processing`, a list of times, and no `operations` or `family`".into(),
                );
            }
        }
        Ok(())
    }
}
