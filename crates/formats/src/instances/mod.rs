//! Instances: native JSON, planners' sheets and benchmark files.

mod benchmark;
mod clock;
mod dates;
mod draft;
mod named;
mod native;
mod remarks;
mod setups;
mod sheet;

use std::path::{Path, PathBuf};
use std::str::FromStr;

use itertools::Itertools;
use paretolab_problems::{Instance, ProblemKind, taillard};

pub use self::clock::{Clock, Start, TimeUnit};
use self::draft::Draft;
pub use self::native::{VERSION, write};
pub use self::remarks::Account;
use self::remarks::Remarks;
use self::sheet::Book;
#[doc(hidden)]
pub use self::sheet::Correction;
pub use self::sheet::{ColumnRole, Mapping};
use crate::input::grid::{Grid, Origin};
use crate::input::text::{check_lines, read_bytes};
use crate::input::{Content, expand};
use crate::output::{Table, note_read};
use crate::survey::Survey;
use crate::{DecimalMark, Error, limits};

/// The files of a folder that are its sheets.
#[doc(hidden)]
pub const TABLE_EXTENSIONS: [&str; 4] = ["csv", "tsv", "xlsx", "ods"];

/// What the lines of a square matrix are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rows {
    /// A line for each job.
    Jobs,
    /// A line for each machine.
    Machines,
}

impl FromStr for Rows {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match text {
            "jobs" => Ok(Self::Jobs),
            "machines" => Ok(Self::Machines),
            _ => Err(Error::new(format!("rows cannot be `{text}`"), "use jobs or machines")),
        }
    }
}

/// What a file cannot tell by itself.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The problem to read it as.
    pub problem: Option<ProblemKind>,
    /// The setups between families.
    pub setups: Option<PathBuf>,
    /// The machines table: groups, hours, closed days, rates and present families.
    pub machines: Option<PathBuf>,
    /// What columns of a sheet mean, where their headings do not tell.
    pub columns: Vec<ColumnRole>,
    /// What a workbook's sheets and columns mean. With none, that is guessed, or asked.
    pub mapping: Option<Mapping>,
    /// The sheets of a workbook that do not bear on the plan.
    pub ignored_sheets: Vec<String>,
    /// What the lines of a bare matrix are. In a sheet with no operations, [`Rows::Machines`] makes a job's rows its choice of machines.
    pub rows: Option<Rows>,
    /// The decimal mark.
    pub decimal: Option<DecimalMark>,
    /// Time 0 on the calendar.
    pub start: Option<Start>,
    /// The unit of the times. A column whose heading names another is converted.
    pub time_unit: Option<TimeUnit>,
    /// For an export that goes on from a previous plan.
    #[doc(hidden)]
    pub earlier: Option<Earlier>,
    /// Changes to the mapping.
    #[doc(hidden)]
    pub corrections: Vec<Correction>,
}

/// What a reader needs to know of a previous plan.
#[derive(Clone, Debug, Default)]
#[doc(hidden)]
pub struct Earlier {
    /// The families that a machine may still be set up for. They keep their setups with no job.
    pub families: Vec<String>,
    /// The headings of the previous export. A column beyond them may tell what is done.
    pub headings: Vec<String>,
}

/// An instance as it was read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reading {
    /// The instance.
    pub instance: Instance,
    /// How the file was understood, where a user should check that: columns taken for machines,
    /// columns left out, a guessed encoding.
    pub notes: Vec<String>,
    /// What the file asks for and the plan will not honour, and guesses that may be wrong.
    pub warnings: Vec<String>,
    /// For a sheet: each column with its meaning, its unit and a sample.
    pub columns: Table,
    /// The unit of the times, if the options or the file tell.
    pub time_unit: Option<TimeUnit>,
    /// For a sheet: what became of its rows.
    pub account: Option<Account>,
    /// For a sheet: the mapping that it was read with, as TOML.
    pub mapping: Option<String>,
    /// After a previous plan: the jobs whose deadlines have passed, and have become due dates.
    #[doc(hidden)]
    pub past_deadlines: Vec<String>,
}

/// Reads one instance: a file, a folder of CSV files, `path#K` for the K-th of several,
/// `path#SHEET` for one of a workbook's sheets of jobs, or `taillard:51`.
pub fn read_one(name: &Path, options: &Options) -> Result<Reading, Error> {
    read_all(name, Path::new(""), options)?.into_iter().exactly_one().map_err(|all| {
        let name = name.display();
        let count = all.count();
        let fix = match Path::new(&name.to_string()).is_file() {
            true => format!("choose one, from {name}#1 to {name}#{count}"),
            false => "name one, or list them in a study".into(),
        };
        Error::new(format!("`{name}` holds {count} instances"), fix)
    })
}

/// As [`read_one`], and also `taillard:1-10`, globs, and whole files of several instances.
/// Relative paths start at `base`.
pub fn read_all(name: &Path, base: &Path, options: &Options) -> Result<Vec<Reading>, Error> {
    let text = name.to_string_lossy();
    if let Some(range) = text.strip_prefix("taillard:") {
        return built_in(range, options);
    }
    let read_file = |path: &Path, choice: Option<&str>| {
        readings(path, options, |notes| open(path, choice, options, notes))
    };
    if let (path, Some(choice)) = &split_choice(name, base) {
        let all = read_file(path, Some(choice))?;
        // In a workbook the choice is a sheet, and has been made.
        if all.iter().any(|one| one.account.is_some()) {
            return Ok(all);
        }
        let index = choice.parse::<usize>().ok().and_then(|number| number.checked_sub(1));
        let chosen = index.map_or_else(
            || all.iter().find(|one| one.instance.name() == choice),
            |index| all.get(index),
        );
        let missing = || {
            Error::new(
                format!("it has no instance `{choice}`"),
                format!("choose from 1 to {}", all.len()),
            )
            .in_file(path)
        };
        return chosen.map(|one| vec![one.clone()]).ok_or_else(missing);
    }
    expand(name, base)?.iter().map(|path| read_file(path, None)).flatten_ok().collect()
}

/// A path, and what follows the `#` in its name unless that is part of the file's own name.
fn split_choice(name: &Path, base: &Path) -> (PathBuf, Option<String>) {
    let text = name.to_string_lossy();
    match text.rsplit_once('#').filter(|_| !base.join(name).exists() && !text.contains(['*', '?']))
    {
        Some((file, choice)) => (base.join(file), Some(choice.trim().into())),
        None => (base.join(name), None),
    }
}

fn built_in(range: &str, options: &Options) -> Result<Vec<Reading>, Error> {
    let (first, last) = range.split_once('-').unwrap_or((range, range));
    let numbers = first
        .trim()
        .parse::<usize>()
        .ok()
        .zip(last.trim().parse().ok())
        .filter(|(first, last)| first <= last);
    let (first, last) = numbers.ok_or_else(|| {
        Error::new(
            format!("`taillard:{range}` names no instance"),
            "write taillard:51 or taillard:1-10, from 1 to 120",
        )
    })?;
    (first..=last)
        .map(|number| finish(taillard::instance(number)?, Vec::new(), Remarks::default(), options))
        .collect()
}

fn finish(
    instance: Instance,
    notes: Vec<String>,
    remarks: Remarks,
    options: &Options,
) -> Result<Reading, Error> {
    let kind = options.problem.unwrap_or(instance.kind());
    let Remarks { mut warnings, columns, time_unit, account, mapping, past_deadlines, .. } =
        remarks;
    let time_unit = time_unit.or(options.time_unit);
    if options.start.is_some() && time_unit.is_none() {
        warnings.push(
            "the times have no unit, so the plan has no dates; add one, as in --time-unit hours"
                .into(),
        );
    }
    Ok(Reading {
        instance: instance.into_kind(kind)?,
        notes,
        warnings,
        columns,
        time_unit,
        account,
        mapping,
        past_deadlines,
    })
}

/// A file or a folder, opened as far as its kind.
enum Opened {
    Sheets(Book),
    /// A native or a benchmark file.
    Text(String),
}

fn is_json(path: &Path, text: &str) -> bool {
    text.trim_start().starts_with('{')
        || path.extension().is_some_and(|extension| extension == "json")
}

fn open_bytes(
    path: &Path,
    bytes: Vec<u8>,
    options: &Options,
    notes: &mut Vec<String>,
) -> Result<Opened, Error> {
    let text = match Content::of(bytes, notes)? {
        Content::Workbook(grids) => return Ok(Opened::Sheets(Book::of_file(path, grids))),
        Content::Text(text) if is_json(path, &text) => return Ok(Opened::Text(text)),
        Content::Text(text) => text,
    };
    check_lines(&text)?;
    if !benchmark::has_markers(&text) {
        let grid = Grid::of_text(&text)?;
        let named = options.columns.iter().map(|column| column.heading.as_str()).collect_vec();
        if options.mapping.is_some() || sheet::has_header(&grid, &named) {
            return Ok(Opened::Sheets(Book::of_file(path, vec![(String::new(), grid)])));
        }
    }
    Ok(Opened::Text(text))
}

fn open(
    path: &Path,
    choice: Option<&str>,
    options: &Options,
    notes: &mut Vec<String>,
) -> Result<Opened, Error> {
    let mut opened = match path.is_dir() {
        true => Opened::Sheets(Book::of_folder(path, notes)?),
        false => open_bytes(path, read_bytes(path, limits::INSTANCE_BYTES)?, options, notes)?,
    };
    if let Opened::Sheets(book) = &mut opened {
        book.choice = choice.map(String::from);
    }
    Ok(opened)
}

/// Reads the instances in the bytes of a file. `path` names them, and the errors.
pub fn parse(path: &Path, bytes: Vec<u8>, options: &Options) -> Result<Vec<Reading>, Error> {
    readings(path, options, |notes| open_bytes(path, bytes, options, notes))
}

/// Reads a workbook that is given as tables, each with its name and its CSV text. `name` names the
/// instance, and the errors.
#[doc(hidden)]
pub fn parse_tables(
    name: &Path,
    tables: &[(String, String)],
    options: &Options,
) -> Result<Reading, Error> {
    let grid = |(name, text): &(String, String)| {
        Ok((name.clone(), Grid::split(text, 1, Origin::Separated(b','))?))
    };
    let open = |_: &mut _| {
        Ok(Opened::Sheets(Book::of_file(
            name,
            tables.iter().map(grid).collect::<Result<_, Error>>()?,
        )))
    };
    Ok(readings(name, options, open)?.remove(0))
}

/// The mapping that a workbook would be read with, as commented TOML. Open questions stand in it
/// for the user to answer.
#[doc(hidden)]
pub fn propose_mapping(name: &Path, options: &Options) -> Result<String, Error> {
    match read_one(name, options) {
        Ok(reading) => reading.mapping.ok_or_else(|| no_sheet("--save-mapping").in_file(name)),
        Err(mut error) => error.proposal.take().map(String::from).ok_or(error),
    }
}

/// A workbook's sheets as they would be read. Any other instance has none.
#[doc(hidden)]
pub fn survey(path: &Path, options: &Options) -> Result<Survey, Error> {
    match open(path, None, options, &mut Vec::new()).map_err(|error| error.in_file(path))? {
        Opened::Sheets(book) => Ok(sheet::survey(path, book, options)),
        Opened::Text(_) => Ok(Survey::default()),
    }
}

fn readings(
    path: &Path,
    options: &Options,
    open: impl FnOnce(&mut Vec<String>) -> Result<Opened, Error>,
) -> Result<Vec<Reading>, Error> {
    let stem = path.file_stem().unwrap_or(path.as_os_str()).to_string_lossy();
    options.mapping.iter().flat_map(|mapping| &mapping.file).for_each(|file| note_read(file));
    let mut notes = Vec::new();
    let drafts = open(&mut notes).and_then(|opened| drafts(path, opened, options)).map_err(
        |mut error| {
            // A hidden sheet or a guessed encoding may be the reason.
            error.cause.extend(notes.iter().map(|note| format!("; {note}")));
            error.in_file(path)
        },
    )?;
    let is_alone = drafts.len() == 1;
    let each = |(index, mut draft): (usize, Draft)| {
        let name = if is_alone {
            stem.to_string()
        } else {
            draft.name.clone().unwrap_or_else(|| format!("{stem}#{}", index + 1))
        };
        let notes = [&draft.notes[..], &notes].concat();
        options.earlier.iter().for_each(|earlier| draft.follow(earlier));
        let remarks = std::mem::take(&mut draft.remarks);
        let instance = draft.finish(name).map_err(|mut error| {
            error.proposal = remarks.mapping.as_deref().map(Into::into);
            match &remarks.place {
                Some(place) if error.line.is_some() => place.locate(error),
                _ => error,
            }
        })?;
        finish(instance, notes, remarks, options)
    };
    drafts
        .into_iter()
        .enumerate()
        .map(each)
        .collect::<Result<_, _>>()
        .map_err(|error| error.in_file(path))
}

fn no_sheet(flag: &str) -> Error {
    Error::new(
        format!("{flag} goes with a sheet of jobs, and this file is none"),
        format!("leave out {flag}"),
    )
}

fn drafts(path: &Path, opened: Opened, options: &Options) -> Result<Vec<Draft>, Error> {
    let text = match opened {
        Opened::Sheets(book) => return Ok(vec![sheet::read(path, book, options)?]),
        Opened::Text(text) => text,
    };
    let of_sheets = [
        ("--setups", options.setups.is_some()),
        ("--machines", options.machines.is_some()),
        ("--column", !options.columns.is_empty()),
        ("--mapping", options.mapping.is_some()),
        ("--ignore-sheet", !options.ignored_sheets.is_empty()),
    ];
    if let Some((flag, _)) = of_sheets.iter().find(|flag| flag.1) {
        return Err(no_sheet(flag));
    }
    if is_json(path, &text) {
        native::read(&text).map(|draft| vec![draft])
    } else {
        benchmark::read(path, &text, options)
    }
}
