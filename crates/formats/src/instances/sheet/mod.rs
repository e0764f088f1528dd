//! A planner's table of jobs, whose columns tell the problem.

mod columns;
mod job_shop;
mod setups;
mod single_machine;

use std::path::Path;

use itertools::Itertools;
use paretolab_problems::{ProblemKind, Shop, limits};

use self::columns::{Columns, Role, check_units, role_of};
use super::Options;
use super::calendar::Calendar;
use super::draft::{Draft, DraftJob, Times};
use crate::Error;

use crate::input::grid::{Grid, Origin, Row};
use crate::input::header::{Table, plain_word};
use crate::input::number::{Exact, Spelling, looks_numeric};

fn jobs_table(grid: &Grid) -> Option<Table<'_>> {
    Table::find(grid, |word| role_of(word).is_some())
}

fn roles(table: &Table) -> Vec<Role> {
    table
        .header
        .filled()
        .take(crate::limits::COLUMNS)
        .filter_map(|cell| Some(role_of(&plain_word(cell.1))?.0))
        .collect()
}

/// Whether a text is a sheet. Words over lines of numbers are a benchmark file's title, unless
/// the first one is `job` and the rows are as wide as they are.
pub(super) fn has_header(grid: &Grid) -> bool {
    jobs_table(grid).is_some_and(|table| {
        let are_as_wide = || table.rows().take(2).all(|row| row.width == table.header.width);
        let is_split = table.header.filled().count() > 1;
        match grid.origin {
            Origin::Words => is_split && plain_word(table.header.text(0)) == "job" && are_as_wide(),
            _ => is_split && (!roles(&table).is_empty() || are_as_wide()),
        }
    })
}

pub(super) fn needless_setups() -> Error {
    Error::new(
        "setups go with a single machine's sheet that has a `family` column",
        "leave out --setups, or add that column",
    )
}

pub(super) fn read(
    path: &Path,
    sheets: &[(String, Grid)],
    options: &Options,
) -> Result<Draft, Error> {
    let is_setups =
        |name: &str| ["setup", "changeover"].iter().any(|word| name.to_lowercase().contains(word));
    let tables =
        sheets.iter().enumerate().filter_map(|(index, sheet)| Some((index, jobs_table(&sheet.1)?)));
    let (index, table) = tables
        .min_by_key(|(index, table)| {
            (
                !roles(table).contains(&Role::Job),
                is_setups(&sheets[*index].0),
                roles(table).is_empty(),
            )
        })
        .ok_or_else(|| {
            Error::new(
                "no sheet has a header",
                "put headings such as job, family, processing and due above the columns",
            )
        })?;
    table.check_shape()?;
    let has = |role: Role| roles(&table).contains(&role);
    let kind = match options.problem {
        _ if has(Role::Machine)
            && has(Role::Time)
            && options.problem != Some(ProblemKind::SingleMachine) =>
        {
            ProblemKind::FlexibleJobShop
        }
        Some(ProblemKind::SingleMachine) => ProblemKind::SingleMachine,
        None if has(Role::Time)
            || options.setups.is_some()
            || has(Role::Family)
                && Columns::of(&table, &FLOW_ROLES)?
                    .others
                    .iter()
                    .filter(|&&column| table.is_numeric(column))
                    .count()
                    < 2 =>
        {
            ProblemKind::SingleMachine
        }
        _ if has(Role::Machine) && has(Role::Operation) => ProblemKind::FlexibleJobShop,
        _ => ProblemKind::FlowShop,
    };
    let mut sheet = Sheet::new(table, kind, options)?;
    if options.setups.is_some()
        && (kind != ProblemKind::SingleMachine || sheet.columns.get(Role::Family).is_none())
    {
        return Err(needless_setups());
    }
    let mut rest: Vec<&(String, Grid)> = sheets[..index]
        .iter()
        .chain(&sheets[index + 1..])
        .sorted_by_key(|other| !is_setups(&other.0))
        .collect();
    let mut draft = match kind {
        ProblemKind::SingleMachine => sheet.single_machine(path, &mut rest)?,
        ProblemKind::FlexibleJobShop => sheet.job_shop()?,
        _ => sheet.flow_shop()?,
    };
    let heading = |&column: &usize| match sheet.table.header.text(column) {
        "" => format!("number {}", column + 1),
        text => format!("`{text}`"),
    };
    let notes = [
        (!sheet.columns.others.is_empty()).then(|| {
            format!("columns left out: {}", sheet.columns.others.iter().map(heading).join(", "))
        }),
        (!rest.is_empty()).then(|| {
            format!(
                "read sheet `{}`, left out {}",
                sheets[index].0,
                rest.iter().map(|other| format!("`{}`", other.0)).join(", ")
            )
        }),
        (sheet.table.lines_above() > 0)
            .then(|| format!("header in line {}", sheet.table.header.line)),
        (sheet.columns.get(Role::Weight).is_some()
            && draft.jobs.iter().any(|job| job.weight.is_none()))
        .then(|| "empty weights are 1".into()),
        (sheet.columns.get(Role::Due).is_some() && draft.jobs.iter().any(|job| job.due.is_none()))
            .then(|| "jobs with no due date are never late".into()),
    ];
    draft.notes.extend(notes.into_iter().flatten());
    Ok(draft)
}

const FLOW_ROLES: [Role; 4] = [Role::Job, Role::Due, Role::Weight, Role::Release];

struct Sheet<'a> {
    table: Table<'a>,
    columns: Columns,
    /// The columns of processing times.
    time_columns: Vec<usize>,
    spelling: Spelling,
    calendar: Calendar<'a>,
    options: &'a Options,
    times: Times,
}

impl<'a> Sheet<'a> {
    fn new(table: Table<'a>, kind: ProblemKind, options: &'a Options) -> Result<Self, Error> {
        let (optional, needed): (&[Role], &[Role]) = match kind {
            ProblemKind::SingleMachine => (&[Role::Family], &[Role::Time]),
            ProblemKind::FlexibleJobShop => {
                (&[Role::Operation], &[Role::Job, Role::Machine, Role::Time])
            }
            _ => (&[], &[]),
        };
        let most_rows = if kind == ProblemKind::FlexibleJobShop {
            ("processing times", limits::TIMES)
        } else {
            ("jobs", limits::JOBS)
        };
        if table.rows().count() > most_rows.1 {
            return Err(Error::beyond_limit(most_rows.0, most_rows.1));
        }
        let mut columns = Columns::of(&table, &[&FLOW_ROLES, optional, needed].concat())?;
        let lacks = |what: &str, fix: &str| {
            Err(Error::new(format!("the header has no column for {what}"), fix)
                .at(table.header.line))
        };
        match needed.iter().find(|&&role| columns.get(role).is_none()) {
            Some(Role::Time) => {
                return lacks("the processing times", "head it `processing` or `time`");
            }
            Some(_) => {
                return lacks(
                    "the jobs or the machines",
                    "use the headings job, operation, machine and time",
                );
            }
            None => {}
        }
        let mut time_columns: Vec<usize> = columns.get(Role::Time).into_iter().collect();
        if kind == ProblemKind::FlowShop {
            let is_remark = |column: usize| {
                role_of(&plain_word(table.header.text(column)))
                    .is_some_and(|found| matches!(found.0, Role::Remark | Role::Job | Role::Family))
            };
            // One number is enough, so that a slip in a machine's column is an error.
            let has_times = |column: usize| {
                table.rows().any(|row| {
                    row.text(column).starts_with(|c: char| c.is_ascii_digit())
                        && !row.text(column).contains(['/', '-'])
                        || looks_numeric(row.text(column))
                })
            };
            let is_blank = |column: usize| table.rows().all(|row| row.text(column).is_empty());
            (time_columns, columns.others) = columns.others.iter().partition(|&&column| {
                !table.header.text(column).is_empty()
                    && !is_remark(column)
                    && (has_times(column) || is_blank(column))
            });
            if let Some(column) = columns.others.iter().find(|&&column| {
                table.header.text(column).is_empty()
                    && table.is_numeric(column)
                    && time_columns.first().is_some_and(|&first| first < column)
            }) {
                return Err(Error::new(
                    format!("column {} holds numbers and has no heading", column + 1),
                    "name its machine, or remove it",
                )
                .at(table.header.line));
            }
            if time_columns.is_empty() {
                return lacks(
                    "a machine's times",
                    "add a column for each machine, or one headed `processing` for a single machine",
                );
            }
            if time_columns.len() * table.rows().count() > limits::TIMES {
                return Err(Error::beyond_limit("processing times", limits::TIMES));
            }
        }
        let timed: Vec<usize> =
            time_columns.iter().copied().chain(columns.get(Role::Due)).collect();
        check_units(&table, timed.iter().copied())?;
        let numeric: Vec<usize> = timed.into_iter().chain(columns.get(Role::Weight)).collect();
        let cells =
            table.rows().flat_map(|row| numeric.iter().map(move |&column| row.cell(column)));
        let spelling = Spelling::of(cells, table.grid.origin, options.decimal);
        let calendar = Calendar::of(
            table.rows().filter_map(|row| Some(row.text(columns.get(Role::Due)?))),
            options,
        );
        Ok(Self {
            table,
            columns,
            time_columns,
            spelling,
            calendar,
            options,
            times: Times::default(),
        })
    }

    fn name(&self, row: Row<'a>, role: Role) -> Result<Option<&'a str>, Error> {
        match self
            .columns
            .get(role)
            .map(|column| (row.name(column), self.table.header.text(column)))
        {
            Some(("", heading)) => Err(Error::new(
                format!("the row's `{heading}` is empty"),
                "fill it in, or remove the row",
            )
            .at(row.line)),
            found => Ok(found.map(|found| found.0)),
        }
    }

    fn job(&self, row: Row<'a>, number: usize) -> Result<DraftJob, Error> {
        let mut job = DraftJob::new(
            self.name(row, Role::Job)?.map_or_else(|| number.to_string(), Into::into),
            row.line,
        );
        if ["total", "totals", "grandtotal", "sum"].contains(&plain_word(&job.name).as_str())
            && self.table.rows().next_back().is_some_and(|last| last.line == row.line)
        {
            return Err(Error::new(
                format!("the last row, `{}`, looks like a sum and not a job", job.name),
                "remove it, or give the job another name",
            )
            .at(row.line));
        }
        let given = |role: Role| {
            self.columns.get(role).map(|column| row.cell(column)).filter(|cell| {
                !["", "-", "–", "none", "n/a"].contains(&cell.text.to_lowercase().as_str())
            })
        };
        let exact = |cell, what: &str| {
            self.spelling.exact(cell, &|| format!("the {what} of job `{}`", job.name))
        };
        let due = given(Role::Due)
            .map(|cell| self.calendar.due(cell.text).unwrap_or_else(|| exact(cell, "due date")));
        let weight = given(Role::Weight).map(|cell| exact(cell, "weight"));
        if let Some(cell) =
            given(Role::Release).filter(|&cell| exact(cell, "release date") != Ok(Exact::default()))
        {
            return Err(job.refuse_release(cell.text).at(row.line));
        }
        (job.due, job.weight) = (
            due.transpose().map_err(|error| error.at(row.line))?,
            weight.transpose().map_err(|error| error.at(row.line))?,
        );
        Ok(job)
    }

    fn jobs(&self) -> Result<Vec<DraftJob>, Error> {
        self.table.rows().zip(1..).map(|(row, number)| self.job(row, number)).collect()
    }

    /// The tickets of a row's processing times.
    fn tickets(&mut self, row: Row, job: &str) -> Result<Vec<i64>, Error> {
        let ticket = |&column: &usize| {
            let what =
                || format!("the time of job `{job}` under `{}`", self.table.header.text(column));
            match self.spelling.exact(row.cell(column), &what)? {
                time if time < Exact::default() => {
                    Err(Error::new(format!("{} is negative", what()), "use a time of 0 or more"))
                }
                time => self.times.ticket(time),
            }
        };
        self.time_columns
            .iter()
            .map(ticket)
            .collect::<Result<_, _>>()
            .map_err(|error| error.at(row.line))
    }

    fn all_tickets(&mut self, jobs: &[DraftJob]) -> Result<Vec<Vec<i64>>, Error> {
        self.table.rows().zip(jobs).map(|(row, job)| self.tickets(row, &job.name)).collect()
    }

    fn flow_shop(&mut self) -> Result<Draft, Error> {
        let jobs = self.jobs()?;
        let times = self.all_tickets(&jobs)?;
        let machines: Vec<String> =
            self.time_columns.iter().map(|&column| self.table.header.name(column).into()).collect();
        let note = format!("machines, in order: {}", machines.join(", "));
        let mut draft = Draft::new(
            jobs,
            machines,
            Shop::FlowShop { times, no_wait: false },
            std::mem::take(&mut self.times),
        );
        draft.notes.push(note);
        Ok(draft)
    }
}
