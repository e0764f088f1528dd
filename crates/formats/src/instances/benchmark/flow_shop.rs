//! A flow shop's matrix of times, and the forms that begin with a size on each line.

use itertools::Itertools;
use paretolab_problems::{Shop, limits};

use super::{Parser, whole};
use crate::Error;
use crate::input::grid::{Cell, Row};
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

    /// The forms that give the jobs and the machines on a line each.
    pub(super) fn after_lone_sizes(
        &mut self,
        jobs: usize,
        machines: usize,
    ) -> Result<Draft, Error> {
        let start = self.next;
        let paradiseo = self.paradiseo(jobs, machines);
        if paradiseo.is_ok() {
            return paradiseo;
        }
        self.next = start;
        let lines = self.ahead().count();
        if lines == jobs * (1 + machines)
            && self.has_lines(0, jobs, machines)
            && self.has_lines(jobs, jobs * machines, jobs)
        {
            let mut draft = self.job_rows(jobs, machines)?;
            return self.setup_matrices(&mut draft).map(|()| draft);
        }
        let Some(first) =
            self.peek().filter(|_| lines == jobs + 1 && self.has_lines(1, jobs, machines))
        else {
            return paradiseo;
        };
        let sizes: Option<Vec<usize>> = first
            .filled()
            .map(|word| whole(word.1).filter(|size| (1..=limits::MACHINES).contains(size)))
            .collect();
        let stages = sizes.filter(|sizes| {
            sizes.len() == machines && sizes.iter().sum::<usize>() <= limits::MACHINES
        });
        self.next += 1;
        match (stages, first.width == jobs, self.options.problem) {
            (Some(_), true, None) => Err(Error::new(
                "this line could be due dates, or the machines of each stage",
                "say which with --problem flow-shop or --problem flexible-job-shop",
            )
            .at(first.line)),
            (Some(stages), has_dues, _) if !has_dues || self.is_flexible => {
                self.stages(jobs, &stages)
            }
            (_, true, _) => {
                let mut draft = self.job_rows(jobs, machines)?;
                for (index, job) in draft.jobs.iter_mut().enumerate() {
                    job.due = Some(self.number(
                        (first.line, first.cell(index)),
                        "the due date",
                        index,
                    )?);
                }
                draft.notes.push(format!("line {} holds the due dates", first.line));
                Ok(draft)
            }
            _ => paradiseo,
        }
    }

    fn job_rows(&mut self, jobs: usize, machines: usize) -> Result<Draft, Error> {
        let rows = self.lines(jobs, Some(machines), "job")?;
        self.flow_shop(jobs, numbers_to(machines), |job, machine| {
            (rows[job].line, rows[job].cell(machine))
        })
    }

    /// A hybrid flow shop, with so many like machines at each stage.
    fn stages(&mut self, jobs: usize, sizes: &[usize]) -> Result<Draft, Error> {
        let machines: usize = sizes.iter().sum();
        Error::check_limit("processing times", jobs * machines, limits::TIMES)?;
        let rows = self.lines(jobs, Some(sizes.len()), "job")?;
        let route = |row: &Row<'a>| {
            let mut numbers = 1..;
            let stage = |(stage, &size): (usize, &usize)| {
                numbers.by_ref().take(size).map(|machine| (machine, row.cell(stage))).collect()
            };
            sizes.iter().enumerate().map(stage).collect()
        };
        let mut draft = self.job_shop(&rows, rows.iter().map(route).collect(), machines)?;
        draft.notes.push(format!(
            "a hybrid flow shop with {} like machines at its stages",
            sizes.iter().join(", ")
        ));
        Ok(draft)
    }

    fn paradiseo(&mut self, jobs: usize, machines: usize) -> Result<Draft, Error> {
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
