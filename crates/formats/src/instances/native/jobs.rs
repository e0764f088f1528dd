//! The entries of `jobs`.

use itertools::Itertools;
use paretolab_problems::{Choice, ProblemKind, Shop};
use serde::Deserialize;
use serde_json::value::RawValue;

use super::json::{Entries, Source, number};
use super::operations::{Stock, is_long};
use crate::Error;
use crate::instances::draft::{Draft, DraftJob, Times, numbers_to, single_machine};
use crate::instances::named::machines_in_order;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct JobEntry<'a> {
    #[serde(borrow)]
    id: Option<&'a RawValue>,
    family: Option<&'a RawValue>,
    processing: Option<&'a RawValue>,
    operations: Option<Vec<Entries<&'a RawValue>>>,
    due: Option<&'a RawValue>,
    weight: Option<&'a RawValue>,
    release: Option<&'a RawValue>,
    after: Option<Vec<&'a RawValue>>,
    waits: Option<Vec<&'a RawValue>>,
    deadline: Option<&'a RawValue>,
}

impl JobEntry<'_> {
    pub(super) fn kind(&self) -> ProblemKind {
        match self.processing {
            _ if self.operations.is_some() => ProblemKind::FlexibleJobShop,
            Some(times) if times.get().starts_with('[') => ProblemKind::FlowShop,
            _ => ProblemKind::SingleMachine,
        }
    }

    /// Each with whether the job has it.
    pub(super) fn keys_of_version_2(&self, is_shop: bool) -> [(&'static str, bool); 5] {
        [
            ("`release`", self.release.is_some()),
            ("`after`", self.after.is_some()),
            ("`waits`", self.waits.is_some()),
            ("`family` in a shop", self.family.is_some() && is_shop),
            (
                "`null` for a skipped machine",
                is_shop && self.processing.is_some_and(|times| times.get().contains("null")),
            ),
        ]
    }

    /// Each with whether the job has it.
    pub(super) fn keys_of_version_3(&self) -> [(&'static str, bool); 2] {
        [
            ("`deadline`", self.deadline.is_some()),
            ("`modes`", self.operations.iter().flatten().any(is_long)),
        ]
    }

    /// All but its processing data.
    fn job(&self, source: &Source, number: usize, line: usize) -> Result<DraftJob, Error> {
        let name = self.id.map_or(Ok(number.to_string()), |id| source.name(id))?;
        let read = |value: &RawValue, what: &str| {
            source.number(value, &|| format!("{what} of job `{name}`"))
        };
        Ok(DraftJob {
            due: self.due.map(|due| read(due, "the due date")).transpose()?,
            deadline: self.deadline.map(|deadline| read(deadline, "the deadline")).transpose()?,
            weight: self.weight.map(|weight| read(weight, "the weight")).transpose()?,
            release: self.release.map(|release| read(release, "the release")).transpose()?,
            waits: self.waits.iter().flatten().map(|wait| read(wait, "a wait")).try_collect()?,
            after: self.after.iter().flatten().map(|part| source.name(part)).try_collect()?,
            family: self.family.map(|family| source.name(family)).transpose()?,
            ..DraftJob::new(name.clone(), line)
        })
    }
}

/// The jobs so far. Each problem fills its part of the processing data.
pub(super) struct Work {
    kind: ProblemKind,
    /// The file's list of machines.
    named: Option<Vec<String>>,
    stock: Stock,
    jobs: Vec<DraftJob>,
    times: Times,
    rows: Vec<Vec<i64>>,
    operations: Vec<Vec<Vec<Choice>>>,
}

impl Work {
    pub(super) fn new(
        kind: ProblemKind,
        named: Option<Vec<String>>,
        resources: Vec<String>,
    ) -> Self {
        let machines = named.iter().flatten().cloned().collect();
        let stock = Stock { machines, is_listed: named.is_some(), resources };
        Self {
            kind,
            named,
            stock,
            jobs: Vec::new(),
            times: Times::default(),
            rows: Vec::new(),
            operations: Vec::new(),
        }
    }

    pub(super) fn add<'a>(
        &mut self,
        source: &Source<'a>,
        entry: JobEntry<'a>,
        line: usize,
    ) -> Result<(), Error> {
        let mut job = entry.job(source, self.jobs.len() + 1, line)?;
        self.add_times(source, &mut job, entry).map_err(|error| error.at(line))?;
        self.jobs.push(job);
        Ok(())
    }

    fn add_times<'a>(
        &mut self,
        source: &Source<'a>,
        job: &mut DraftJob,
        entry: JobEntry<'a>,
    ) -> Result<(), Error> {
        let mut ticket = |value: &RawValue| {
            self.times.ticket(number(value, &|| format!("a time of job `{}`", job.name))?)
        };
        let refuse = |fix: &str| {
            Err(Error::new(format!("job `{}` does not fit a {}", job.name, self.kind), fix))
        };
        match (self.kind, entry.processing, entry.operations) {
            (ProblemKind::SingleMachine, Some(time), None) => self.rows.push(vec![ticket(time)?]),
            (ProblemKind::FlowShop | ProblemKind::NoWaitFlowShop, Some(times), None) => {
                let row: Vec<Option<&RawValue>> = source.parse(times)?;
                let machines = self
                    .named
                    .as_ref()
                    .map(Vec::len)
                    .or(self.rows.first().map(Vec::len))
                    .unwrap_or(row.len());
                if row.len() != machines {
                    return refuse(&format!(
                        "give it {machines} times, one for each machine, not {}",
                        row.len()
                    ));
                }
                self.rows.push(
                    row.iter()
                        .map(|time| time.map_or(Ok(Times::ZERO), &mut ticket))
                        .try_collect()?,
                );
                job.skips = row.iter().positions(Option::is_none).collect();
            }
            (ProblemKind::FlexibleJobShop, None, Some(route)) => {
                let has_rules = route.iter().any(is_long);
                let read =
                    |operation| self.stock.operation(source, operation, &job.name, &mut self.times);
                let (choices, rules) =
                    route.into_iter().map(read).process_results(|all| all.unzip())?;
                self.operations.push(choices);
                job.rules = if has_rules { rules } else { Vec::new() };
            }
            (ProblemKind::SingleMachine, ..) => {
                return refuse("give it `processing`, a number, and no `operations`");
            }
            (ProblemKind::FlexibleJobShop, ..) => {
                return refuse("give it `operations`, and no `processing`");
            }
            _ => return refuse("give it `processing`, a list of times, and no `operations`"),
        }
        Ok(())
    }

    pub(super) fn into_draft(self) -> Draft {
        let Self { kind, named, stock, jobs, times, rows, mut operations } = self;
        let (machines, shop) = match kind {
            ProblemKind::SingleMachine => {
                (named.unwrap_or(numbers_to(1)), single_machine(rows.concat()))
            }
            ProblemKind::FlexibleJobShop => (
                named.unwrap_or_else(|| machines_in_order(stock.machines, &mut operations)),
                Shop::JobShop { operations },
            ),
            _ => (
                named.unwrap_or_else(|| numbers_to(rows.first().map_or(0, Vec::len))),
                Shop::FlowShop { times: rows, no_wait: kind == ProblemKind::NoWaitFlowShop },
            ),
        };
        let mut draft = Draft::new(jobs, machines, shop, times);
        draft.resources =
            stock.resources.into_iter().map(|name| (name, Default::default())).collect();
        draft
    }
}
