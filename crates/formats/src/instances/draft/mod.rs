//! An instance while it is read, before the scale of its numbers is known.

mod rules;
mod setup_tables;

use std::collections::HashMap;

use itertools::Itertools;
use paretolab_problems::{
    Calendar, Choice, Features, Instance, Job, JobLabels, Shop, Units, limits,
};

pub(super) use self::rules::{DraftMode, DraftRules};
use self::setup_tables::add_setups;
use super::Earlier;
use super::remarks::Remarks;
use super::setups::Setups;
use crate::Error;
use crate::input::number::Exact;

#[derive(Default)]
pub(super) struct DraftJob {
    pub(super) name: String,
    pub(super) line: usize,
    pub(super) due: Option<Exact>,
    pub(super) weight: Option<Exact>,
    pub(super) release: Option<Exact>,
    /// Without one, it is a family of its own.
    pub(super) family: Option<String>,
    pub(super) after: Vec<String>,
    pub(super) waits: Vec<Exact>,
    pub(super) skips: Vec<usize>,
    pub(super) deadline: Option<Exact>,
    /// For each of its operations, or for none.
    pub(super) rules: Vec<DraftRules>,
    pub(super) labels: JobLabels,
}

impl DraftJob {
    pub(super) fn new(name: impl Into<String>, line: usize) -> Self {
        Self { name: name.into(), line, ..Self::default() }
    }

    fn times(&self) -> impl Iterator<Item = &Exact> {
        let own = [&self.due, &self.release, &self.deadline].into_iter().flatten();
        own.chain(&self.waits).chain(self.rules.iter().flat_map(DraftRules::times))
    }

    pub(super) fn family(&self) -> &str {
        self.family.as_ref().unwrap_or(&self.name).trim()
    }
}

/// A period, and its open spans.
pub(super) type Shifts = (Exact, Vec<[Exact; 2]>);

/// What a machine of a real shop may have.
#[derive(Clone, Default)]
pub(super) struct DraftMachine {
    /// Where its calendar stands.
    pub(super) line: Option<usize>,
    /// In place of the shop's.
    pub(super) setups: Option<Setups>,
    pub(super) initial: Option<String>,
    pub(super) rate: Option<Exact>,
    pub(super) shifts: Option<Shifts>,
    pub(super) closed: Vec<[Exact; 2]>,
}

impl DraftMachine {
    fn times(&self) -> impl Iterator<Item = Exact> {
        let shifts =
            self.shifts.iter().flat_map(|(period, open)| open.iter().flatten().chain([period]));
        shifts
            .chain(self.closed.iter().flatten())
            .copied()
            .chain(self.setups.iter().flat_map(Setups::times))
    }

    fn calendar(&self, what: &str, name: &str, decimals: u32) -> Result<Calendar, Error> {
        let spans = |spans: &[[Exact; 2]]| {
            spans.iter().map(|span| span.map(|time| time.scaled(decimals))).collect()
        };
        let shifts =
            self.shifts.as_ref().map(|(period, open)| (period.scaled(decimals), spans(open)));
        Calendar::new(shifts, spans(&self.closed)).map_err(|error| Error {
            line: self.line,
            ..Error::new(format!("the calendar of {what} `{name}`: {}", error.cause), error.fix)
        })
    }
}

/// The times as they were written. Until the scale is known, a [`Shop`] holds tickets for them.
pub(super) struct Times(Vec<Exact>);

impl Default for Times {
    fn default() -> Self {
        Self(vec![Exact::default()])
    }
}

impl Times {
    /// The ticket for a time of 0.
    pub(super) const ZERO: i64 = 0;

    pub(super) fn ticket(&mut self, time: Exact) -> Result<i64, Error> {
        if self.0.len() > limits::TIMES {
            return Err(Error::beyond_limit("processing times", limits::TIMES));
        }
        self.0.push(time);
        Ok(self.0.len() as i64 - 1)
    }
}

pub(super) struct Draft {
    /// Its name within a file of several.
    pub(super) name: Option<String>,
    pub(super) jobs: Vec<DraftJob>,
    pub(super) notes: Vec<String>,
    pub(super) remarks: Remarks,
    /// For every machine that has none of its own.
    pub(super) setups: Option<Setups>,
    /// By machine.
    pub(super) details: Vec<DraftMachine>,
    pub(super) machines: Vec<String>,
    /// The people and tools, of whose details only the calendars count.
    pub(super) resources: Vec<(String, DraftMachine)>,
    pub(super) shop: Shop,
    times: Times,
    /// Families that keep their setups though no job has them.
    earlier_families: Vec<String>,
}

/// A single machine, whose families follow when its draft is finished.
pub(super) fn single_machine(processing: Vec<i64>) -> Shop {
    Shop::SingleMachine {
        families: Vec::new(),
        family_of: Vec::new(),
        processing,
        setups: Vec::new(),
    }
}

pub(super) fn numbers_to(count: usize) -> Vec<String> {
    (1..=count).map(|number| number.to_string()).collect()
}

impl Draft {
    pub(super) fn new(
        jobs: Vec<DraftJob>,
        machines: Vec<String>,
        shop: Shop,
        times: Times,
    ) -> Self {
        let details = machines.iter().map(|_| DraftMachine::default()).collect();
        Self {
            name: None,
            jobs,
            notes: Vec::new(),
            remarks: Remarks::default(),
            setups: None,
            details,
            machines,
            resources: Vec::new(),
            shop,
            times,
            earlier_families: Vec::new(),
        }
    }

    /// An export that follows a previous plan still lists work that is done, so a deadline that has
    /// passed is no fault in it.
    pub(super) fn follow(&mut self, earlier: &Earlier) {
        self.earlier_families.clone_from(&earlier.families);
        for job in &mut self.jobs {
            if let Some(deadline) = job.deadline.take_if(|deadline| *deadline <= Exact::ZERO) {
                job.labels.is_due_on_a_day &= job.due.is_some_and(|due| due <= deadline);
                job.due = Some(job.due.map_or(deadline, |due| due.min(deadline)));
                self.remarks.past_deadlines.push(job.name.trim().into());
            }
        }
    }

    /// Makes it an error if jobs have different families and no setups are given.
    pub(super) fn expect_setups_between_families(&mut self) {
        let is_one_family = self.jobs.iter().map(DraftJob::family).all_equal();
        self.setups = self
            .setups
            .take()
            .filter(|setups| !setups.is_empty())
            .or((!is_one_family).then(Setups::default));
    }

    /// Makes a flow shop or a single machine a job shop, if it has deadlines.
    pub(super) fn widen_for_deadlines(&mut self) {
        let rows = match &self.shop {
            _ if self.jobs.iter().all(|job| job.deadline.is_none()) => return,
            Shop::SingleMachine { processing, .. } => {
                processing.iter().map(|&time| vec![time]).collect()
            }
            Shop::FlowShop { times, no_wait: false } => times.clone(),
            _ => return,
        };
        let route = |(row, job): (Vec<i64>, &mut DraftJob)| {
            let skips = std::mem::take(&mut job.skips);
            let visits = row.into_iter().enumerate().filter(|visit| !skips.contains(&visit.0));
            visits.map(|(machine, time)| vec![Choice { machine, time }]).collect()
        };
        self.shop =
            Shop::JobShop { operations: rows.into_iter().zip(&mut self.jobs).map(route).collect() };
        self.notes.push("a job shop, since jobs have deadlines".into());
    }

    /// The fewest decimals that hold every number.
    fn units(&self) -> Units {
        fn most(numbers: impl Iterator<Item = Exact>) -> u32 {
            numbers.map(Exact::decimals).max().unwrap_or(0)
        }
        let of_jobs = self.jobs.iter().flat_map(DraftJob::times);
        let of_machines = self
            .details
            .iter()
            .chain(self.resources.iter().map(|resource| &resource.1))
            .flat_map(DraftMachine::times)
            .chain(self.setups.iter().flat_map(Setups::times));
        let mut units = Units::new(
            most(self.times.0.iter().chain(of_jobs).copied().chain(of_machines)),
            most(self.jobs.iter().filter_map(|job| job.weight)),
        );
        let modes = self.jobs.iter().flat_map(|job| &job.rules).flat_map(|rules| &rules.modes);
        let rates =
            self.details.iter().map(|machine| machine.rate).chain(modes.map(|mode| mode.rate));
        units.rate_decimals = most(rates.flatten());
        units
    }

    fn assemblies(&self) -> Result<Vec<Vec<usize>>, Error> {
        if self.jobs.iter().all(|job| job.after.is_empty()) {
            return Ok(Vec::new());
        }
        let indices: HashMap<&str, usize> =
            self.jobs.iter().map(|job| job.name.trim()).zip(0..).collect();
        let index = |job: &DraftJob, part: &String| {
            indices.get(part.trim()).copied().ok_or_else(|| {
                let cause =
                    format!("job `{}` comes after `{part}`, and there is no such job", job.name);
                Error::new(cause, "correct the name, or add that job").at(job.line)
            })
        };
        self.jobs
            .iter()
            .map(|job| job.after.iter().map(|part| index(job, part)).collect())
            .collect()
    }

    fn features(&mut self, units: Units) -> Result<Features, Error> {
        let time = |time: &Exact| time.scaled(units.time_decimals);
        let mut features = Features::default();
        features.releases =
            self.jobs.iter().map(|job| job.release.as_ref().map_or(0, time)).collect();
        features.waits = self.jobs.iter().map(|job| job.waits.iter().map(time).collect()).collect();
        features.skips = self.jobs.iter().map(|job| job.skips.clone()).collect();
        features.after = self.assemblies()?;
        let calendar = |(machine, name): (&DraftMachine, &String)| {
            machine.calendar("machine", name, units.time_decimals)
        };
        features.calendars = self.details.iter().zip(&self.machines).map(calendar).try_collect()?;
        features.rates = self
            .details
            .iter()
            .map(|machine| machine.rate.unwrap_or_default().scaled(units.rate_decimals))
            .collect();
        features.resources = self.resources.iter().map(|resource| resource.0.clone()).collect();
        let calendar = |(name, resource): &(String, DraftMachine)| {
            resource.calendar("resource", name, units.time_decimals)
        };
        features.resource_calendars = self.resources.iter().map(calendar).try_collect()?;
        features.deadlines = self.jobs.iter().map(|job| job.deadline.as_ref().map(time)).collect();
        if self.jobs.iter().any(|job| !job.rules.is_empty()) {
            let rules =
                |job: &DraftJob| job.rules.iter().map(|rules| rules.scaled(units)).collect();
            features.operations = self.jobs.iter().map(rules).collect();
        }
        add_setups(self, &mut features, units.time_decimals)?;
        Ok(features)
    }

    pub(super) fn finish(mut self, name: String) -> Result<Instance, Error> {
        let units = self.units();
        let features = self.features(units)?;
        let Self { mut jobs, machines, mut shop, times, .. } = self;
        let labels = jobs.iter_mut().map(|job| std::mem::take(&mut job.labels)).collect();
        let redeem =
            |ticket: &mut i64| *ticket = times.0[*ticket as usize].scaled(units.time_decimals);
        match &mut shop {
            Shop::SingleMachine { processing, .. } => processing.iter_mut().for_each(redeem),
            Shop::FlowShop { times, .. } => times.iter_mut().flatten().for_each(redeem),
            Shop::JobShop { operations } => operations
                .iter_mut()
                .flatten()
                .flatten()
                .map(|choice| &mut choice.time)
                .for_each(redeem),
            _ => {}
        }
        let scaled = |job: &DraftJob| {
            let weight = job.weight.unwrap_or(Exact::whole(1)).scaled(units.weight_decimals);
            Job::new(job.name.trim(), job.due.map(|due| due.scaled(units.time_decimals)), weight)
        };
        Instance::with_labels(
            name,
            jobs.iter().map(scaled).collect(),
            machines,
            shop,
            units,
            features,
            labels,
        )
        .map_err(|error| Error {
            line: error.job.and_then(|job| jobs.get(job)).map(|job| job.line),
            ..error.into()
        })
    }
}
