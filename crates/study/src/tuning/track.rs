//! Where a tuning's runs are made and stored.

use std::io;
use std::path::Path;

use itertools::Itertools;
use paretolab_algorithms::Registry;
use paretolab_archive::Points;
use paretolab_formats::{Error, Failure};
use paretolab_indicators::Indicator;

use crate::checksum::checksum;
use crate::plan::Unit;
use crate::record::{Record, State};
use crate::variants::Variant;
use crate::{Event, RunOptions, Study};

/// If so many runs of one step all fail, it is not for their settings.
const FEWEST_HOPELESS: usize = 5;

/// The candidates from best to worst, each with whether it is significantly worse, from their costs on each block.
pub(super) type Standings = fn(&[Vec<f64>]) -> Vec<(usize, bool)>;

pub(super) struct Track<'a> {
    /// Its algorithms are all that were entered.
    pub(super) study: &'a mut Study,
    pub(super) registry: &'a Registry,
    pub(super) folder: &'a Path,
    pub(super) options: &'a RunOptions,
    pub(super) tell: &'a (dyn Fn(Event) + Sync),
    pub(super) standings: Standings,
    pub(super) failures: Vec<String>,
}

impl Track<'_> {
    /// Returns its index in the plan. Its label stands for all that its results depend on, so no stored run can be mistaken for its own.
    pub(super) fn enter(&mut self, variant: Variant) -> Result<usize, Error> {
        let (mut variant, method) = self.study.admitted(variant, self.registry)?;
        let plan = &self.study.plan;
        let instances = plan
            .instances
            .iter()
            .enumerate()
            .map(|(index, stored)| {
                format!("{} {}{}", stored.name, stored.checksum, plan.front_mark(index))
            })
            .join(",");
        let objectives = plan.objectives.iter().join(",");
        let terms = format!(
            "{} {} {} {objectives} {instances}",
            variant.description(),
            plan.budget,
            plan.seed
        );
        variant.label = format!("{}-{}", variant.label, checksum(&terms));
        self.study.push((variant, method));
        Ok(self.study.methods.len() - 1)
    }

    /// What fronts are ranked by: the file's first indicator, or one that is cheap.
    pub(super) fn indicator(&self) -> Indicator {
        let plan = &self.study.plan;
        plan.indicators.first().copied().unwrap_or(match plan.objectives.len() {
            1 => Indicator::Gap,
            2 | 3 => Indicator::HvGap,
            _ => Indicator::IgdPlus,
        })
    }

    /// The front of each run, or `None` for one that failed. `None` for all if it was interrupted.
    pub(super) fn fronts(
        &mut self,
        units: &[Unit],
    ) -> Result<Option<Vec<Option<Points>>>, Failure> {
        let plan = &self.study.plan;
        let tell = |event| match event {
            Event::Ended { .. } => (self.tell)(Event::Ended { weight: 1 }),
            other => (self.tell)(other),
        };
        let summary = self.study.perform(self.folder, plan, units, self.options, &tell)?;
        if summary.interrupted {
            return Ok(None);
        }
        let mut programs = units.iter().filter_map(|&unit| plan.program_of(unit));
        if let Some(script) = programs.find_map(|program| program.changed_script()) {
            return Err(Error::new(
                format!("`{script}` has changed during the race"),
                "run the command again",
            )
            .into());
        }
        if summary.done == 0 && units.len() >= FEWEST_HOPELESS {
            return Err(io::Error::other(format!(
                "all {} runs failed; the first: {}",
                units.len(),
                summary.failures[0]
            ))
            .into());
        }
        self.failures.extend(summary.failures);
        let front = |&unit: &Unit| match Record::load(self.folder, plan, unit) {
            State::Done(record) => Ok(Some(record.into_run().points)),
            State::Newer(error) => Err(error),
            _ => Ok(None),
        };
        Ok(Some(units.iter().map(front).try_collect()?))
    }
}
