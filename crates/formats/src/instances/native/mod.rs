//! Our own JSON.

mod jobs;
mod json;
mod machines;
mod operations;
mod writing;

use itertools::Itertools;
use paretolab_problems::ProblemKind;
use paretolab_problems::limits::{JOBS, RESOURCES};
use serde::Deserialize;
use serde_json::value::RawValue;

use self::jobs::{JobEntry, Work};
use self::json::{Entries, Source, check_size, name_of, parse};
use self::machines::Table;
pub use self::writing::write;
use super::draft::Draft;
use super::setups::Setups;
use crate::Error;

/// The latest version of the native format. An instance is written in the least version that holds it.
pub const VERSION: u64 = 3;

#[derive(Deserialize)]
struct Versioned {
    version: Option<u64>,
}

type ByMachine<'a> = Option<Entries<&'a RawValue>>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File<'a> {
    #[serde(rename = "version")]
    _version: Option<u64>,
    /// An instance is named by its file.
    #[serde(rename = "name")]
    _name: Option<String>,
    problem: Option<String>,
    machines: Option<Vec<&'a RawValue>>,
    resources: Option<Vec<&'a RawValue>>,
    #[serde(borrow)]
    setups: Option<Table<'a>>,
    machine_setups: ByMachine<'a>,
    initial: ByMachine<'a>,
    rates: ByMachine<'a>,
    calendars: ByMachine<'a>,
    jobs: Vec<&'a RawValue>,
}

fn version(text: &str) -> Result<u64, Error> {
    let is_ours = || {
        parse::<File>(text, 1)
            .is_ok_and(|file| file.jobs.iter().all(|job| parse::<JobEntry>(job.get(), 1).is_ok()))
    };
    match parse::<Versioned>(text, 1)?.version {
        Some(known @ 1..=VERSION) => Ok(known),
        Some(0) => {
            Err(Error::new("there is no format version 0", format!("write \"version\": {VERSION}")))
        }
        Some(newer) => Err(Error::newer(newer, VERSION)),
        None if is_ours() => {
            Err(Error::new("it has no `version`", format!("add \"version\": {VERSION}")))
        }
        None => Err(Error::new(
            "this is not paretolab's JSON: it has no `version`, and keys or shapes of another program",
            "give the shop as a sheet, or in the form that `paretolab generate` writes",
        )),
    }
}

/// Each version stays what it was, so that an older release never reads a file differently.
fn check_keys(
    version: u64,
    file: &File,
    entries: &[JobEntry],
    kind: ProblemKind,
) -> Result<(), Error> {
    let is_shop = kind != ProblemKind::SingleMachine;
    let keys = [
        ("`setups` in a shop", file.setups.is_some() && is_shop),
        ("`machine_setups`", file.machine_setups.is_some()),
        ("`initial`", file.initial.is_some()),
        ("`rates`", file.rates.is_some()),
        ("`calendars`", file.calendars.is_some()),
    ];
    let of_jobs = entries.iter().flat_map(|entry| entry.keys_of_version_2(is_shop));
    let of_version_2 = keys.into_iter().chain(of_jobs).map(|key| (key, 2));
    let of_version_3 = entries
        .iter()
        .flat_map(JobEntry::keys_of_version_3)
        .chain([("`resources`", file.resources.is_some())]);
    let mut all = of_version_3.map(|key| (key, 3)).chain(of_version_2);
    match all.find(|&((_, is_used), needed)| is_used && version < needed) {
        Some(((key, _), needed)) => Err(Error::new(
            format!("{key} needs format version {needed}"),
            format!("write \"version\": {needed}"),
        )),
        None => Ok(()),
    }
}

pub(super) fn read(text: &str) -> Result<Draft, Error> {
    check_size(text)?;
    let version = version(text)?;
    let file: File = parse(text, 1)?;
    Error::check_limit("jobs", file.jobs.len(), JOBS)?;
    let source = Source::new(text);
    let entries: Vec<JobEntry> = file.jobs.iter().map(|raw| source.parse(raw)).try_collect()?;
    let kind = match &file.problem {
        Some(name) => name.parse()?,
        None => entries.first().map_or(ProblemKind::SingleMachine, JobEntry::kind),
    };
    check_keys(version, &file, &entries, kind)?;
    let named = file
        .machines
        .as_ref()
        .map(|names| names.iter().copied().map(name_of).collect())
        .transpose()?;
    let resources: Vec<String> =
        file.resources.iter().flatten().map(|name| source.name(name)).try_collect()?;
    Error::check_limit("resources", resources.len(), RESOURCES)?;
    let mut work = Work::new(kind, named, resources);
    for (entry, raw) in entries.into_iter().zip(&file.jobs) {
        work.add(&source, entry, source.line(raw))?;
    }
    let mut draft = work.into_draft();
    machines::read(&source, &file, &mut draft)?;
    if version == 1 && kind == ProblemKind::SingleMachine {
        for job in &mut draft.jobs {
            job.family.get_or_insert_with(|| Setups::ONLY_FAMILY.into());
        }
        draft.expect_setups_between_families();
    }
    draft.widen_for_deadlines();
    Ok(draft)
}
