//! Studies and tuning.

use std::panic::AssertUnwindSafe;
use std::path::PathBuf;
use std::sync::{Arc, mpsc};

use paretolab::study::{Event, Overrides, RunOptions, entry_as_json};
use paretolab::{PlannedStudy, PlannedTuning, StudyOptions, TuneOptions};
use pyo3::prelude::*;

use crate::convert::parse_one;
use crate::error::{Result, refusal};
use crate::hosting::{ProblemKeys, Workers};
use crate::interruptible::{cancellable_in_parallel, interruptible};
use crate::reports::{Found, found};
use crate::shop::Shop;

/// What a study and a tuning share.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct RunKeys {
    out: Option<PathBuf>,
    threads: Option<usize>,
    runs: Option<u32>,
    budget_scale: Option<f64>,
    instances: Vec<PathBuf>,
    shops: Vec<Py<Shop>>,
    problems: Vec<ProblemKeys>,
    file_keys: String,
    workers: Option<Py<PyAny>>,
    /// Takes the weight of a run that has ended, and that of all runs once it is known.
    progress: Py<PyAny>,
    allow_commands: bool,
}

impl RunKeys {
    fn fill(&mut self, overrides: &mut Overrides, run: &mut RunOptions) {
        overrides.runs = self.runs;
        overrides.budget_scale = self.budget_scale;
        overrides.instances.clone_from(&self.instances);
        overrides.keys.clone_from(&self.file_keys);
        overrides.shops =
            self.shops.iter().map(|shop| shop.get().input.instance().clone()).collect();
        overrides.problems = self.problems.drain(..).map(ProblemKeys::problem).collect();
        if let Some(workers) = self.workers.take() {
            overrides.host = Some(Arc::new(Workers(AssertUnwindSafe(workers))));
        }
        run.threads = self.threads;
        run.allow_commands = self.allow_commands;
    }

    /// Shows the progress of `work`, and returns its warnings too.
    fn watch<T: Send>(
        &self,
        py: Python<'_>,
        run: &RunOptions,
        work: impl FnOnce(&(dyn Fn(Event) + Sync)) -> T + Send,
    ) -> Result<(T, Vec<String>)> {
        let (sender, warnings) = mpsc::channel();
        // A bar that cannot be drawn is no reason to end a study.
        let show = |ended: u64, all: Option<u64>| {
            Python::attach(|py| drop(self.progress.call1(py, (ended, all))));
        };
        let tell = |event| match event {
            Event::Warning(text) => drop(sender.send(text)),
            Event::Begun { weight, .. } => show(0, Some(weight)),
            Event::Ended { weight, .. } => show(weight, None),
            _ => {}
        };
        let result = interruptible(py, &run.interrupt, || work(&tell))?;
        Ok((result, warnings.try_iter().collect()))
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct StudyKeys {
    add: Vec<String>,
    control: Option<String>,
    marks: Option<String>,
    shard: Option<String>,
    figures: crate::reports::FigureKeys,
}

/// The findings, the folder, the notes and warnings of the runs, and the runs that failed.
type Ended<T> = (T, PathBuf, Vec<String>, Vec<String>);

fn notes(of_instances: &[String], warnings: Vec<String>, failures: &[String]) -> Vec<String> {
    let warnings = warnings.into_iter().filter(|text| !failures.contains(text));
    of_instances.iter().cloned().chain(warnings).collect()
}

/// A shard has no findings, and neither has a study whose runs all failed.
#[pyfunction]
pub(crate) fn study(
    py: Python<'_>,
    name: PathBuf,
    mut shared: RunKeys,
    keys: StudyKeys,
) -> Result<Ended<Option<Found>>> {
    let mut options = StudyOptions::default();
    shared.fill(&mut options.overrides, &mut options.run);
    options.out = shared.out.take();
    options.control = keys.control;
    options.figures = keys.figures.style()?;
    options.marks = parse_one(keys.marks.as_deref())?.unwrap_or_default();
    options.overrides.add = keys.add;
    options.run.shard = parse_one(keys.shard.as_deref())?.unwrap_or_default();
    let planned = cancellable_in_parallel(py, || PlannedStudy::open(name, &options))??;
    let (summary, warnings) = shared.watch(py, &options.run, |tell| planned.run(tell))?;
    let summary = summary?;
    let findings = match keys.shard.is_none() && summary.done > 0 {
        true => Some(found(cancellable_in_parallel(py, || planned.report())??)),
        false => None,
    };
    let notes = notes(planned.study().notes(), warnings, &summary.failures);
    Ok((findings, planned.folder().into(), notes, summary.failures))
}

/// The findings come with the winners, each as JSON.
#[pyfunction]
pub(crate) fn tune(
    py: Python<'_>,
    name: PathBuf,
    mut shared: RunKeys,
    max_runs: Option<usize>,
) -> Result<Ended<(Found, Vec<String>)>> {
    let mut options = TuneOptions::default();
    shared.fill(&mut options.overrides, &mut options.run);
    options.out = shared.out.take();
    options.max_runs = max_runs;
    let planned = cancellable_in_parallel(py, || PlannedTuning::open(&name, &options))??;
    let of_instances = planned.tuning.study().notes().to_vec();
    let (tuned, warnings) =
        shared.watch(py, &options.run, |tell| planned.run(&options.run, tell))?;
    let tuned = tuned?.ok_or_else(|| refusal("the tuning was interrupted", "call again"))?;
    let winners = tuned.winners.iter().map(|entry| entry_as_json(entry)).collect();
    let notes = notes(&of_instances, warnings, &tuned.failures);
    Ok(((found(tuned.findings), winners), tuned.folder, notes, tuned.failures))
}
