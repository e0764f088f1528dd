//! Tuning parameters by iterated racing.

use std::path::{Path, PathBuf};

use paretolab_study::{Event, Overrides, RunOptions, Tuning};

use crate::Error;
use crate::algorithms::Registry;
use crate::formats::output::FilesRead;
use crate::reporting::{Findings, Scoring, race_standings, write_report};

/// How to tune.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct TuneOptions {
    /// The folder for the runs and the report. By default `reports/<name>-tuning`.
    pub out: Option<PathBuf>,
    /// The runs of all races together. By default 1000 for each.
    pub max_runs: Option<usize>,
    /// Changes to the file's instances, budget and runs. Algorithms cannot be added.
    pub overrides: Overrides,
    /// Threads, the interrupt and the leave to start programs. There are no shards.
    pub run: RunOptions,
    /// The algorithms that can be named.
    pub registry: Registry,
}

/// What [`tune`] found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Tuned {
    /// Each winner as an entry for a study file's `algorithms`.
    pub winners: Vec<String>,
    /// The winners beside the defaults, on instances that the races did not use.
    pub findings: Findings,
    /// The runs that failed, each with its cause. In a race such a run counts as the worst.
    pub failures: Vec<String>,
    /// Where the report is.
    pub folder: PathBuf,
}

/// Races each entry of a study file or preset that has lists or ranges, and writes a report. Stored
/// runs are not made again. `None` if it was interrupted.
pub fn tune(name: impl AsRef<Path>, options: &TuneOptions) -> Result<Option<Tuned>, Error> {
    PlannedTuning::open(name.as_ref(), options)?.run(&options.run, &|_| {})
}

/// The steps of [`tune`], for a caller that shows progress.
pub struct PlannedTuning {
    /// The checked file.
    pub tuning: Tuning,
    pub(crate) folder: PathBuf,
}

impl PlannedTuning {
    /// Checks everything, and writes nothing.
    pub fn open(name: &Path, options: &TuneOptions) -> Result<Self, Error> {
        if !options.overrides.add.is_empty() || options.run.shard != Default::default() {
            return Err(Error::input(
                "tuning takes no added algorithms and no shard",
                "leave them out",
            ));
        }
        let (tuning, files) = FilesRead::during(|| {
            Tuning::open(name, &options.registry, &options.overrides, options.max_runs)
        });
        let tuning = tuning?;
        let folder = options.out.clone().unwrap_or_else(|| tuning.default_folder());
        files.check_folder(&folder)?;
        Ok(Self { tuning, folder })
    }

    /// Races, and writes the report. `None` if it was interrupted.
    pub fn run(
        self,
        options: &RunOptions,
        tell: &(dyn Fn(Event) + Sync),
    ) -> Result<Option<Tuned>, Error> {
        let Self { tuning, folder } = self;
        let Some(trial) = tuning.run(&folder, options, race_standings, tell)? else {
            return Ok(None);
        };
        let findings = write_report(&trial, &Scoring::default(), &folder)?;
        Ok(Some(Tuned { winners: trial.winners, findings, failures: trial.failures, folder }))
    }
}
