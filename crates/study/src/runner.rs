//! Runs what is missing on several threads, and stores each run as it ends.

use std::io::{self, ErrorKind};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::Duration;

use paretolab_algorithms::{Budget, Task};
use paretolab_formats::instances;
use paretolab_formats::output::{write_file, write_new_file};
use paretolab_formats::{Error, Failure};

use crate::plan::{Plan, Unit};
use crate::record::{Record, State};
use crate::work::Backlog;
use crate::{Folder, Shard, Study, clock};

/// The CPU time for an instance's true front.
pub(crate) const REFERENCE_TIME: Duration = Duration::from_secs(600);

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
    /// A record is damaged, or a run has failed.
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
    study: &'a Study,
    folder: &'a Path,
    plan: Plan,
    tasks: Vec<OnceLock<Result<Task, String>>>,
    interrupt: &'a Arc<AtomicBool>,
    queue: Mutex<std::slice::Iter<'a, Unit>>,
    summary: Mutex<Summary>,
    full_disk: OnceLock<io::Error>,
}

impl Study {
    /// Makes the folder, or extends its plan, and runs nothing.
    pub fn prepare(&self, folder: &Path) -> Result<Folder, Failure> {
        Folder::prepare(folder, &self.plan, |index| Ok(instances::write(&self.instances[index])))
    }

    /// Does the runs that `folder` lacks. One that fails does not end the others; a full disk does.
    pub fn run(
        &self,
        folder: &Path,
        options: &RunOptions,
        tell: impl Fn(Event) + Sync,
    ) -> Result<Summary, Failure> {
        // The records first, so that a folder that is refused is left as it is.
        let plan = self.as_stored(&Folder::preview(folder, &self.plan)?);
        let backlog = self.backlog(folder, &plan, options.shard)?;
        let runner = Runner {
            study: self,
            folder,
            plan: self.as_stored(&self.prepare(folder)?.plan),
            tasks: self.instances.iter().map(|_| OnceLock::new()).collect(),
            interrupt: &options.interrupt,
            queue: Mutex::new(backlog.left.iter()),
            summary: Mutex::new(Summary { done: backlog.done, ..Summary::default() }),
            full_disk: OnceLock::new(),
        };
        runner.announce(&backlog, &tell);
        let threads = options
            .threads
            .unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from));
        std::thread::scope(|scope| {
            for _ in 1..threads.min(backlog.left.len()) {
                // The study goes on with the threads that the system grants.
                std::thread::Builder::new().spawn_scoped(scope, || runner.work(&tell)).ok();
            }
            runner.work(&tell);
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
    fn announce(&self, backlog: &Backlog, tell: &impl Fn(Event)) {
        let budgets =
            self.study.instances.iter().filter_map(|instance| self.plan.budget.seconds(instance));
        if let Some(text) =
            budgets.reduce(f64::min).and_then(|least| clock::warning(least, clock::tick()))
        {
            tell(Event::Warning(text));
        }
        for &unit in &backlog.damaged {
            let record = self.folder.join(self.plan.record_path(unit));
            tell(Event::Warning(format!("{} is damaged, and is run again", record.display())));
        }
        let weight = backlog
            .left
            .iter()
            .fold(0u64, |sum, &unit| sum.saturating_add(self.study.weight(unit)));
        tell(Event::Begun { done: backlog.done, left: backlog.left.len(), weight });
    }

    fn next_unit(&self) -> Option<Unit> {
        let may_go_on = !self.interrupt.load(Relaxed) && self.full_disk.get().is_none();
        self.queue
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .next()
            .copied()
            .filter(|_| may_go_on)
    }

    fn work(&self, tell: &impl Fn(Event)) {
        while let Some(unit) = self.next_unit() {
            let result = self.complete(unit);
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
                    let instance = self.study.instances[unit.instance].name();
                    let failure = format!(
                        "run {} of `{}` on `{instance}` failed: {error}",
                        unit.run,
                        self.plan.label(unit)
                    );
                    tell(Event::Warning(failure.clone()));
                    summary.failures.push(failure);
                }
            }
            tell(Event::Ended { weight: self.study.weight(unit) });
        }
    }

    /// Returns whether the run is now stored.
    fn complete(&self, unit: Unit) -> io::Result<bool> {
        // Another process may be at work on the same folder.
        if let State::Done(_) = Record::load(self.folder, &self.plan, unit) {
            return Ok(true);
        }
        let panicked = |payload: Box<dyn std::any::Any + Send>| {
            let message = payload
                .downcast_ref::<String>()
                .map(String::as_str)
                .or(payload.downcast_ref::<&str>().copied());
            Err(format!("the algorithm panicked: {}", message.unwrap_or("no message")))
        };
        let Some(record) = catch_unwind(AssertUnwindSafe(|| self.search(unit)))
            .unwrap_or_else(panicked)
            .map_err(io::Error::other)?
        else {
            return Ok(false);
        };
        let path = self.folder.join(self.plan.record_path(unit));
        let text = record.to_text()?;
        if !write_new_file(&path, &text)?
            && matches!(Record::load(self.folder, &self.plan, unit), State::Damaged)
        {
            write_file(&path, &text)?;
        }
        Ok(true)
    }

    /// `None` if it was interrupted.
    fn search(&self, unit: Unit) -> Result<Option<Record>, String> {
        let instance = &self.study.instances[unit.instance];
        let task = self.tasks[unit.instance]
            .get_or_init(|| {
                Task::new(instance.clone(), &self.plan.objectives).map_err(|error| error.cause)
            })
            .as_ref()?;
        let (method, budget) = match unit.algorithm {
            Some(algorithm) => (&self.study.methods[algorithm], self.plan.budget.budget(instance)),
            None => (
                self.study.exact.as_ref().ok_or("there is no exact solver")?,
                Budget::cpu_time(REFERENCE_TIME),
            ),
        };
        let outcome = method
            .run(task, budget.interrupted_by(self.interrupt.clone()), self.plan.seed_of(unit))
            .map_err(|error| error.cause)?;
        match outcome {
            _ if outcome.interrupted => Ok(None),
            _ if outcome.front.is_empty() => Err("the algorithm evaluated no solution".into()),
            _ if unit.algorithm.is_none() && !outcome.proven_optimal => Err(format!(
                "the true front was not proven within {} s and the memory limit",
                REFERENCE_TIME.as_secs()
            )),
            _ => Ok(Some(Record::new(&self.plan, unit, task, &outcome))),
        }
    }
}
