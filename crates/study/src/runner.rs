//! Runs what is missing on several threads, and stores each run as it ends.

use std::io::{self, ErrorKind};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use itertools::Itertools;
use paretolab_formats::{Error, Failure};

use crate::folder::text_to_store;
use crate::performer::Performer;
use crate::plan::{Plan, Unit};
use crate::program::Program;
use crate::work::Backlog;
use crate::{Folder, Shard, Study, clock};

/// How to run a study.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct RunOptions {
    /// Runs at a time; one for each core if `None`.
    pub threads: Option<usize>,
    /// The share to do.
    pub shard: Shard,
    /// Once set, the runs in progress are dropped and no more begin.
    pub interrupt: Arc<AtomicBool>,
    /// Lets the study start the programs that it names. They can do all that you can.
    pub allow_commands: bool,
}

/// News from a running study. Weights are proportional to the expected time.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Event {
    /// The folder has been checked.
    #[non_exhaustive]
    Begun {
        /// Runs that it already holds.
        done: usize,
        /// Runs still to do.
        left: usize,
        /// Their total weight.
        weight: u64,
    },
    /// A run has ended, well or not.
    #[non_exhaustive]
    Ended {
        /// Its weight.
        weight: u64,
    },
    /// A record is damaged, or a run has failed or was stopped short of its budget.
    Warning(String),
}

/// How a study ended.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Summary {
    /// Runs that the folder now holds, of those asked for.
    pub done: usize,
    /// Runs that failed, each with its cause.
    pub failures: Vec<String>,
    /// Whether it was interrupted.
    pub interrupted: bool,
}

struct Runner<'a> {
    performer: Performer<'a>,
    queue: Mutex<std::slice::Iter<'a, Unit>>,
    summary: Mutex<Summary>,
    full_disk: OnceLock<io::Error>,
}

impl Study {
    /// Makes the folder, or extends its plan, and runs nothing.
    pub fn prepare(&self, folder: &Path) -> Result<Folder, Failure> {
        Folder::prepare(folder, &self.plan, |index| Ok(text_to_store(&*self.problems[index])))
    }

    /// Does the runs that `folder` lacks. One that fails does not end the others; a full disk does.
    pub fn run(
        &self,
        folder: &Path,
        options: &RunOptions,
        tell: impl Fn(Event) + Sync,
    ) -> Result<Summary, Failure> {
        self.check_commands(options.allow_commands)?;
        // The records first, so that a folder that is refused is left as it is.
        let plan = self.as_stored(&Folder::preview(folder, &self.plan)?);
        let backlog = self.backlog(folder, &plan, options.shard)?;
        self.check_prices(folder, &tell)?;
        let plan = self.as_stored(&self.prepare(folder)?.plan);
        self.announce(folder, &backlog, &tell);
        let summary = self.perform(folder, &plan, &backlog.left, options, &tell)?;
        Ok(Summary { done: backlog.done + summary.done, ..summary })
    }

    /// The programs that it would start, each as a line.
    pub fn commands(&self) -> Vec<String> {
        let line = |(label, program): (&str, &Program)| format!("{label:?}: {}", program.line());
        self.plan.programs().unique_by(|(_, program)| program.line()).map(line).collect()
    }

    /// Refuses a study that names programs, unless they are allowed.
    pub fn check_commands(&self, are_allowed: bool) -> Result<(), Error> {
        let commands = self.commands();
        if are_allowed || commands.is_empty() {
            return Ok(());
        }
        Err(Error::new(
            format!(
                "the study would start programs, which can do all that you can:\n  {}",
                commands.join("\n  ")
            ),
            "if you trust them, add --allow-commands",
        ))
    }

    fn announce(&self, folder: &Path, backlog: &Backlog, tell: &impl Fn(Event)) {
        let budgets = self.problems().filter_map(|problem| self.plan.budget.seconds(problem));
        if let Some(text) =
            budgets.reduce(f64::min).and_then(|least| clock::warning(least, clock::tick()))
        {
            tell(Event::Warning(text));
        }
        for &unit in &backlog.damaged {
            let record = folder.join(self.plan.record_path(unit));
            tell(Event::Warning(format!("{} is damaged, and is run again", record.display())));
        }
        let weight =
            backlog.left.iter().fold(0u64, |sum, &unit| sum.saturating_add(self.weight(unit)));
        tell(Event::Begun { done: backlog.done, left: backlog.left.len(), weight });
    }

    /// Makes and stores these runs of `plan`.
    pub(crate) fn perform(
        &self,
        folder: &Path,
        plan: &Plan,
        units: &[Unit],
        options: &RunOptions,
        tell: &(impl Fn(Event) + Sync),
    ) -> Result<Summary, Failure> {
        let runner = Runner {
            performer: Performer::new(self, folder, plan, &options.interrupt),
            queue: Mutex::new(units.iter()),
            summary: Mutex::default(),
            full_disk: OnceLock::new(),
        };
        let threads = options
            .threads
            .unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from));
        std::thread::scope(|scope| {
            for _ in 1..threads.min(units.len()) {
                // The study goes on with the threads that the system grants.
                std::thread::Builder::new().spawn_scoped(scope, || runner.work(tell)).ok();
            }
            runner.work(tell);
        });
        if let Some(error) = runner.full_disk.into_inner() {
            let fix = "make room, and run the same command again; the finished runs are kept";
            return Err(io::Error::new(error.kind(), Error::new(error.to_string(), fix)).into());
        }
        let summary = runner.summary.into_inner().unwrap_or_else(PoisonError::into_inner);
        Ok(Summary { interrupted: options.interrupt.load(Relaxed), ..summary })
    }
}

impl Runner<'_> {
    fn next_unit(&self) -> Option<Unit> {
        let may_go_on = !self.performer.interrupt.load(Relaxed) && self.full_disk.get().is_none();
        self.queue
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .next()
            .copied()
            .filter(|_| may_go_on)
    }

    fn work(&self, tell: &impl Fn(Event)) {
        let Performer { study, plan, .. } = self.performer;
        while let Some(unit) = self.next_unit() {
            let instance = study.problem_of(unit).name();
            let run = || format!("run {} of `{}` on `{instance}`", unit.run, plan.label(unit));
            let warn = |warning| tell(Event::Warning(format!("{}: {warning}", run())));
            let result = self.performer.complete(unit, warn);
            let mut summary = self.summary.lock().unwrap_or_else(PoisonError::into_inner);
            match result {
                Ok(is_stored) => summary.done += usize::from(is_stored),
                Err(error)
                    if matches!(
                        error.kind(),
                        ErrorKind::StorageFull | ErrorKind::QuotaExceeded
                    ) =>
                {
                    drop(self.full_disk.set(error))
                }
                Err(error) => {
                    let failure = format!("{} failed: {error}", run());
                    tell(Event::Warning(failure.clone()));
                    summary.failures.push(failure);
                }
            }
            tell(Event::Ended { weight: study.weight(unit) });
        }
    }
}
