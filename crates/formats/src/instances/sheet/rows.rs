//! The rows of a sheet as jobs and times.

use paretolab_problems::{ProblemKind, limits};

use super::columns::{Columns, Role, check_units};
use super::flow_shop::machine_columns;
use crate::Error;
use crate::input::grid::Row;
use crate::input::header::{Table, plain_word};
use crate::input::number::{Exact, Spelling};
use crate::instances::Options;
use crate::instances::calendar::Calendar;
use crate::instances::draft::{DraftJob, Times};

pub(super) const FLOW_ROLES: [Role; 4] = [Role::Job, Role::Due, Role::Weight, Role::Release];

pub(super) struct Sheet<'a> {
    pub(super) table: Table<'a>,
    pub(super) columns: Columns,
    /// The columns of processing times.
    pub(super) time_columns: Vec<usize>,
    pub(super) spelling: Spelling,
    pub(super) calendar: Calendar<'a>,
    pub(super) options: &'a Options,
    pub(super) times: Times,
}

impl<'a> Sheet<'a> {
    pub(super) fn new(
        table: Table<'a>,
        kind: ProblemKind,
        options: &'a Options,
    ) -> Result<Self, Error> {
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
        let time_columns = match kind {
            ProblemKind::FlowShop => machine_columns(&table, &mut columns)?,
            _ => columns.get(Role::Time).into_iter().collect(),
        };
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

    pub(super) fn name(&self, row: Row<'a>, role: Role) -> Result<Option<&'a str>, Error> {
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

    pub(super) fn job(&self, row: Row<'a>, number: usize) -> Result<DraftJob, Error> {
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
        job.release = given(Role::Release).map(|cell| exact(cell, "release")).transpose()?;
        job.due = due.transpose().map_err(|error| error.at(row.line))?;
        job.weight = weight.transpose().map_err(|error| error.at(row.line))?;
        Ok(job)
    }

    pub(super) fn jobs(&self) -> Result<Vec<DraftJob>, Error> {
        self.table.rows().zip(1..).map(|(row, number)| self.job(row, number)).collect()
    }

    /// The tickets of a row's processing times.
    pub(super) fn tickets(&mut self, row: Row, job: &str) -> Result<Vec<i64>, Error> {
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

    pub(super) fn all_tickets(&mut self, jobs: &[DraftJob]) -> Result<Vec<Vec<i64>>, Error> {
        self.table.rows().zip(jobs).map(|(row, job)| self.tickets(row, &job.name)).collect()
    }
}
