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

    /// Taillard's job shops: below the times, each job's machines in its order.
    pub(super) fn has_machine_rows(&self, jobs: usize, machines: usize) -> bool {
        let is_order = |row: &Row| {
            let numbers = row.filled().map(|word| whole(word.1)).sorted().collect_vec();
            [0, 1].iter().any(|&base| numbers.iter().copied().eq((base..base + machines).map(Some)))
        };
        machines > 1
            && self.has_lines(0, 2 * jobs, machines)
            && self.ahead().skip(jobs).take(jobs).all(|row| is_order(&row))
    }

    pub(super) fn times_then_machines(
        &mut self,
        jobs: usize,
        machines: usize,
    ) -> Result<Draft, Error> {
        let times = self.lines(jobs, Some(machines), "the times of job")?;
        self.skip_heading("machines");
        let orders = self.lines(jobs, Some(machines), "the machines of job")?;
        let route = |(times, &order): (&Row<'a>, &Row<'a>)| -> Result<Route, Error> {
            (0..machines)
                .map(|step| Ok(vec![(machine_at(order, step)?, times.cell(step))]))
                .collect()
        };
        let mut draft =
            self.job_shop(&times, times.iter().zip(&orders).map(route).try_collect()?, machines)?;
        draft.notes.push("a job shop: times, then machines".into());
        Ok(draft)
    }

    /// Vallada and Ruiz's parallel machines repeat the count of machines on a line of its own.
    pub(super) fn is_one_stage(&self, machines: usize) -> bool {
        self.ahead()
            .next()
            .is_some_and(|row| row.width == 1 && whole(row.text(0)) == Some(machines))
            && self.has_lines(1, 1, 2 * machines)
    }

    pub(super) fn parallel_machines(
        &mut self,
        jobs: usize,
        machines: usize,
    ) -> Result<Draft, Error> {
        self.lines(1, None, "line")?;
        let rows = self.lines(jobs, Some(2 * machines), "job")?;
        let routes =
            rows.iter().map(|&row| pairs_of(row).map(|choices| vec![choices])).try_collect()?;
        let mut draft = self.job_shop(&rows, routes, machines)?;
        draft.notes.push("parallel machines".into());
        Ok(draft)
    }

    /// Whether the lines are pairs, for jobs of unequal length. One odd line alone is more likely damaged.
    pub(super) fn is_ragged(&self, jobs: usize, machines: usize) -> bool {
        let fits = |row: &Row| {
            pairs_of(*row).is_ok_and(|pairs| pairs.iter().all(|pair| pair.0 <= machines))
        };
        let rows = self.ahead().take(jobs).take_while(fits).collect_vec();
        let odd =
            rows.len() - rows.iter().map(|row| row.width).counts().into_values().max().unwrap_or(0);
        rows.len() == jobs
            && (rows.iter().all(|&row| is_terminated(row)) || odd > usize::from(!self.is_flexible))
    }

    pub(super) fn ragged(&mut self, jobs: usize, machines: usize) -> Result<Draft, Error> {
        let rows = self.lines(jobs, None, "job")?;
        let route = |&row: &Row<'a>| {
            pairs_of(row).map(|pairs| pairs.into_iter().map(|pair| vec![pair]).collect())
        };
        let mut draft = self.job_shop(&rows, rows.iter().map(route).try_collect()?, machines)?;
        draft.notes.push("a job shop whose jobs differ in length".into());
        Ok(draft)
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

fn is_terminated(row: Row) -> bool {
    row.width > 2 && row.text(row.width - 2) == "-1" && row.text(row.width - 1) == "-1"
}

/// A line's machines with their times, without a closing `-1 -1`.
fn pairs_of(row: Row<'_>) -> Result<Vec<(usize, Cell<'_>)>, Error> {
    if row.width % 2 == 1 {
        machine_at(row, row.width)?;
    }
    (0..row.width / 2 - usize::from(is_terminated(row)))
        .map(|pair| Ok((machine_at(row, 2 * pair)?, row.cell(2 * pair + 1))))
        .collect()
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
