//! An instance while it is read, before the scale of its numbers is known.

use paretolab_problems::{Instance, Job, Shop, Units, limits};

use crate::Error;
use crate::input::number::Exact;

pub(super) struct DraftJob {
    pub(super) name: String,
    pub(super) line: usize,
    pub(super) due: Option<Exact>,
    pub(super) weight: Option<Exact>,
}

impl DraftJob {
    pub(super) fn new(name: impl Into<String>, line: usize) -> Self {
        Self { name: name.into(), line, due: None, weight: None }
    }

    pub(super) fn refuse_release(&self, release: &str) -> Error {
        Error::new(
            format!(
                "job `{}` has the release date {release}, and all jobs here are ready at time 0",
                self.name
            ),
            "set it to 0 or remove it, if the job can indeed start at once",
        )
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
        if self.0.len() > limits::TIMES + limits::FAMILIES * limits::FAMILIES {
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
    machines: Vec<String>,
    shop: Shop,
    times: Times,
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
        Self { name: None, jobs, notes: Vec::new(), machines, shop, times }
    }

    pub(super) fn finish(mut self, name: String) -> Result<Instance, Error> {
        let times = &self.times.0;
        let jobs = &self.jobs;
        let dues = jobs.iter().filter_map(|job| job.due);
        let units = Units::new(
            times.iter().copied().chain(dues).map(Exact::decimals).max().unwrap_or(0),
            jobs.iter().filter_map(|job| job.weight).map(Exact::decimals).max().unwrap_or(0),
        );
        let redeem =
            |ticket: &mut i64| *ticket = times[*ticket as usize].scaled(units.time_decimals);
        match &mut self.shop {
            Shop::SingleMachine { processing, setups, .. } => {
                setups.iter_mut().flatten().chain(processing).for_each(redeem)
            }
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
        Instance::new(name, jobs.iter().map(scaled).collect(), self.machines, self.shop, units)
            .map_err(|error| Error {
                line: error.job.and_then(|job| jobs.get(job)).map(|job| job.line),
                ..error.into()
            })
    }
}
