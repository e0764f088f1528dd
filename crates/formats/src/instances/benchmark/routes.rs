//! Lines that name their machines: OR-Library pairs, and `.fjs` routes.

use itertools::Itertools;
use paretolab_problems::{Choice, ProblemKind, Shop};

use super::{Parser, whole};
use crate::Error;
use crate::error::excerpt;
use crate::input::grid::{Cell, Row};
use crate::instances::draft::{Draft, DraftJob, Times, numbers_to};

/// A job's operations, each with its machines as the file numbers them, and their times.
type Route<'a> = Vec<Vec<(usize, Cell<'a>)>>;

impl<'a> Parser<'a> {
    pub(super) fn pairs(&mut self, jobs: usize, machines: usize) -> Result<Draft, Error> {
        let rows = self.lines(jobs, Some(2 * machines), "job")?;
        let pair = |row: Row<'a>, index: usize| {
            Ok(vec![(machine_at(row, 2 * index)?, row.cell(2 * index + 1))])
        };
        let routes: Vec<Route> = rows
            .iter()
            .map(|&row| (0..machines).map(|index| pair(row, index)).collect::<Result<_, Error>>())
            .try_collect()?;
        let order = |job: usize| routes[job].iter().map(|choices| choices[0].0);
        let stray = (0..jobs).find(|&job| !order(job).eq(order(0)) || !order(job).all_unique());
        if let Some(job) = stray {
            if self.options.problem.is_some_and(|problem| problem != ProblemKind::FlexibleJobShop) {
                let cause = format!(
                    "job {} does not visit the machines in the one order of a flow shop: this is a job shop",
                    job + 1
                );
                return Err(Error::new(cause, "leave out --problem, or correct the line")
                    .at(rows[job].line));
            }
            let mut draft = self.job_shop(&rows, routes, machines)?;
            draft.notes.push(format!(
                "a job shop, since job {} takes the machines in an order of its own",
                job + 1
            ));
            return Ok(draft);
        }
        let base = first_machine(&rows, &routes, machines)?;
        let names = order(0).map(|machine| (machine - base + 1).to_string()).collect();
        self.flow_shop(jobs, names, |job, machine| (rows[job].line, routes[job][machine][0].1))
    }

    pub(super) fn job_shop(
        &self,
        rows: &[Row],
        routes: Vec<Route>,
        machines: usize,
    ) -> Result<Draft, Error> {
        let base = first_machine(rows, &routes, machines)?;
        let mut times = Times::default();
        let mut choice = |job: usize, (machine, cell): (usize, Cell)| {
            Ok::<_, Error>(Choice {
                machine: machine - base,
                time: times.ticket(self.number((rows[job].line, cell), "a time", job)?)?,
            })
        };
        let mut operations = Vec::new();
        for (job, route) in routes.into_iter().enumerate() {
            operations.push(
                route
                    .into_iter()
                    .map(|choices| choices.into_iter().map(|one| choice(job, one)).collect())
                    .try_collect()?,
            );
        }
        let jobs = rows
            .iter()
            .zip(1..)
            .map(|(row, job): (_, usize)| DraftJob::new(job.to_string(), row.line))
            .collect();
        let mut draft = Draft::new(jobs, numbers_to(machines), Shop::JobShop { operations }, times);
        draft.notes.extend((base == 0).then(|| "the file's machine 0 is machine 1 here".into()));
        Ok(draft)
    }
}

fn machine_at(row: Row, column: usize) -> Result<usize, Error> {
    whole(row.text(column)).ok_or_else(|| {
        let cause = match row.text(column) {
            "" => "the line ends in the middle of the job".into(),
            text => format!("{} stands where a machine or a count should", excerpt(text)),
        };
        Error::new(cause, "correct the line; the file may be cut off").at(row.line)
    })
}

/// A line of a `.fjs` file: the operations, and for each its count of machines and their pairs.
pub(super) fn route(row: Row) -> Result<Route, Error> {
    let mut column = 1;
    let mut operations = Vec::new();
    for _ in 0..machine_at(row, 0)? {
        let pairs = (0..machine_at(row, column)?).map(|pair| column + 1 + 2 * pair);
        let choices: Vec<_> = pairs
            .map(|at| Ok::<_, Error>((machine_at(row, at)?, row.cell(at + 1))))
            .try_collect()?;
        column += 1 + 2 * choices.len();
        operations.push(choices);
    }
    if column != row.width {
        return Err(Error::new(
            format!("the job's counts call for {column} numbers, and the line has {}", row.width),
            "correct the line; the file may be cut off",
        )
        .at(row.line));
    }
    Ok(operations)
}

/// 0 if the file has a machine 0, else 1.
fn first_machine(rows: &[Row], routes: &[Route], machines: usize) -> Result<usize, Error> {
    let base = usize::from(routes.iter().flatten().flatten().all(|choice| choice.0 > 0));
    for (row, route) in rows.iter().zip(routes) {
        if let Some((machine, _)) =
            route.iter().flatten().find(|choice| choice.0 >= machines + base)
        {
            let cause =
                format!("there is no machine {machine} among {machines} that count from {base}");
            return Err(Error::new(cause, "correct its number, or the sizes in the first line")
                .at(row.line));
        }
    }
    Ok(base)
}
