//! Flexible job shops with workers, after Hutter, Steinberger and Hellwig: each machine of an
//! operation lists the workers who can do it there, with their times.

use itertools::Itertools;
use paretolab_problems::{Choice, Shop, limits};

use super::routes::route;
use super::{Parser, whole};
use crate::Error;
use crate::input::grid::{Cell, Row};
use crate::instances::draft::{
    Draft, DraftJob, DraftMachine, DraftMode, DraftRules, Times, numbers_to,
};

/// A machine and a worker as the file numbers them, and the time.
type Mode<'a> = (usize, usize, Cell<'a>);

/// The modes of each of a job's operations, if its line has this form to the last number.
fn staffed_route(row: Row<'_>) -> Option<Vec<Vec<Mode<'_>>>> {
    let mut cells = (0..row.width).map(|column| row.cell(column));
    let count = |cell: Option<Cell>| whole(cell?.text).filter(|&count| count > 0);
    let mut operations = Vec::new();
    for _ in 0..count(cells.next())? {
        let mut modes = Vec::new();
        for _ in 0..count(cells.next())? {
            let machine = whole(cells.next()?.text)?;
            for _ in 0..count(cells.next())? {
                modes.push((machine, whole(cells.next()?.text)?, cells.next()?));
            }
        }
        operations.push(modes);
    }
    cells.next().is_none().then_some(operations)
}

impl Parser<'_> {
    /// Whether most lines that follow have workers. A `.fjs` file without them has a third size too.
    pub(super) fn has_workers(&self, head: Row, jobs: usize) -> bool {
        let count =
            |fits: fn(Row) -> bool| self.ahead().take(jobs).filter(|&row| fits(row)).count();
        let staffed = || count(|row| staffed_route(row).is_some());
        head.width == 3
            && whole(head.text(2)).is_some()
            && 2 * staffed() > self.ahead().take(jobs).count()
            && staffed() > count(|row| route(row).is_ok())
            && (self.is_flexible
                || staffed() == jobs && !self.ahead().take(jobs).map(|row| row.width).all_equal())
    }

    pub(super) fn with_workers(
        &mut self,
        head: Row,
        jobs: usize,
        machines: usize,
    ) -> Result<Draft, Error> {
        let workers = whole(head.text(2)).unwrap_or(0);
        Error::check_limit("workers", workers, limits::RESOURCES)
            .map_err(|error| error.at(head.line))?;
        let mut times = Times::default();
        let mut entries = Vec::new();
        let mut operations = Vec::new();
        for (index, row) in self.lines(jobs, None, "job")?.into_iter().enumerate() {
            let refuse = |fault: String| {
                Error::new(
                    format!("job {} {fault}", index + 1),
                    "correct the line or the sizes; the file may be cut off",
                )
                .at(row.line)
            };
            let mut job = DraftJob::new((index + 1).to_string(), row.line);
            let mut route = Vec::new();
            for modes in staffed_route(row).ok_or_else(|| {
                refuse("does not have the numbers that its counts call for".into())
            })? {
                let (mut choices, mut rules) = (Vec::new(), DraftRules::default());
                for (machine, worker, time) in modes {
                    if !(1..=machines).contains(&machine) || !(1..=workers).contains(&worker) {
                        return Err(refuse(format!(
                            "has worker {worker} on machine {machine}, and they count from 1 to {workers} and to {machines}"
                        )));
                    }
                    let time = times.ticket(self.number((row.line, time), "a time", index)?)?;
                    choices.push(Choice { machine: machine - 1, time });
                    rules.modes.push(DraftMode { resources: vec![worker - 1], rate: None });
                }
                route.push(choices);
                job.rules.push(rules);
            }
            entries.push(job);
            operations.push(route);
        }
        let mut draft =
            Draft::new(entries, numbers_to(machines), Shop::JobShop { operations }, times);
        draft.resources =
            (1..=workers).map(|worker| (format!("W{worker}"), DraftMachine::default())).collect();
        draft.notes.push(format!("{workers} workers"));
        Ok(draft)
    }
}
