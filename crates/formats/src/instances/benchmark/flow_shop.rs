//! A flow shop's matrix of times, and the ParadisEO form.

use itertools::Itertools;
use paretolab_problems::Shop;

use super::{Parser, whole};
use crate::Error;
use crate::input::grid::Cell;
use crate::input::number::Exact;
use crate::instances::draft::{Draft, DraftJob, Times, numbers_to};

impl<'a> Parser<'a> {
    pub(super) fn flow_shop(
        &self,
        jobs: usize,
        machines: Vec<String>,
        cell: impl Fn(usize, usize) -> (usize, Cell<'a>),
    ) -> Result<Draft, Error> {
        let mut times = Times::default();
        let mut ticket =
            |job: usize, machine: usize| match self.number(cell(job, machine), "a time", job)? {
                time if time < Exact::default() => Err(Error::new(
                    format!("job {} has a negative time", job + 1),
                    "use a time of 0 or more",
                )
                .at(cell(job, machine).0)),
                time => times.ticket(time),
            };
        let rows = (0..jobs)
            .map(|job| (0..machines.len()).map(|machine| ticket(job, machine)).collect())
            .try_collect()?;
        let jobs =
            (0..jobs).map(|job| DraftJob::new((job + 1).to_string(), cell(job, 0).0)).collect();
        Ok(Draft::new(jobs, machines, Shop::FlowShop { times: rows, no_wait: false }, times))
    }

    pub(super) fn paradiseo(&mut self, jobs: usize, machines: usize) -> Result<Draft, Error> {
        let cells = self.stream(1 + jobs * (machines + 2))?;
        let entry = |job: usize, offset: usize| cells[1 + job * (machines + 2) + offset];
        let mut draft =
            self.flow_shop(jobs, numbers_to(machines), |job, machine| entry(job, 2 + machine))?;
        let base = whole(entry(0, 0).1.text).unwrap_or(0).min(1);
        for (index, job) in draft.jobs.iter_mut().enumerate() {
            if whole(entry(index, 0).1.text) != Some(base + index) {
                return Err(Error::new(
                    format!("the index {} should stand here", base + index),
                    "check that each job has an index, a due date and its times",
                )
                .at(entry(index, 0).0));
            }
            job.due = Some(self.number(entry(index, 1), "the due date", index)?);
        }
        Ok(draft)
    }
}
