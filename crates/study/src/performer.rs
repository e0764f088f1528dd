//! Makes one run, of an algorithm or of a program, and stores it.

use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use itertools::Itertools;
use paretolab_algorithms::Budget;
use paretolab_formats::output::{write_file, write_new_file};

use crate::Study;
use crate::failed_run::FailureNote;
use crate::host::hosted_run;
use crate::plan::{Plan, Unit, instance_path};
use crate::problem::{RunResult, Solver};
use crate::program::{Ending, Launch, Program};
use crate::record::{Record, State};
use crate::shop::UserUnits;

/// The CPU time for an instance's true front.
pub(crate) const REFERENCE_TIME: Duration = Duration::from_secs(600);

pub(crate) struct Performer<'a> {
    pub(crate) study: &'a Study,
    pub(crate) folder: &'a Path,
    /// The study's, with the folder's own entries.
    pub(crate) plan: &'a Plan,
    pub(crate) interrupt: &'a Arc<AtomicBool>,
    solvers: Vec<OnceLock<Result<Solver<'a>, String>>>,
}

impl<'a> Performer<'a> {
    pub(crate) fn new(
        study: &'a Study,
        folder: &'a Path,
        plan: &'a Plan,
        interrupt: &'a Arc<AtomicBool>,
    ) -> Self {
        let solvers = study.problems.iter().map(|_| OnceLock::new()).collect();
        Self { study, folder, plan, interrupt, solvers }
    }

    /// Returns whether the run is now stored.
    pub(crate) fn complete(&self, unit: Unit, warn: impl Fn(String)) -> io::Result<bool> {
        // Another process may be at work on the same folder.
        if let State::Done(_) = Record::load(self.folder, self.plan, unit) {
            return Ok(true);
        }
        let panicked = |payload: Box<dyn std::any::Any + Send>| {
            let message = payload
                .downcast_ref::<String>()
                .map(String::as_str)
                .or(payload.downcast_ref::<&str>().copied());
            Err(format!("the algorithm panicked: {}", message.unwrap_or("no message")))
        };
        let result = match self.plan.program_of(unit) {
            Some(program) => self.launch(program, unit, warn)?,
            None => catch_unwind(AssertUnwindSafe(|| self.search(unit, warn)))
                .unwrap_or_else(panicked)
                .map_err(|cause| self.fail(unit, cause))?,
        };
        let Some(result) = result else { return Ok(false) };
        let path = self.folder.join(self.plan.record_path(unit));
        let text = Record::new(self.plan, unit, result).to_text()?;
        if !write_new_file(&path, &text)?
            && matches!(Record::load(self.folder, self.plan, unit), State::Damaged)
        {
            write_file(&path, &text)?;
        }
        FailureNote::remove(self.folder, self.plan, unit);
        Ok(true)
    }

    /// Notes the failure for the report, unless an interrupt may have caused it.
    fn fail(&self, unit: Unit, cause: String) -> io::Error {
        if unit.algorithm.is_none() || self.interrupt.load(Relaxed) {
            return io::Error::other(cause);
        }
        let note = FailureNote::new(self.plan, unit, cause.clone());
        match note.store(self.folder, self.plan, unit) {
            Ok(()) => io::Error::other(cause),
            Err(error) => io::Error::new(error.kind(), format!("{cause}\n  and {error}")),
        }
    }

    fn solve(&self, unit: Unit) -> Result<RunResult, String> {
        let problem = self.study.problem_of(unit);
        let is_hosted = problem.shop().is_none() || self.plan.is_function(unit);
        if let Some(host) = self.study.host.as_deref().filter(|_| is_hosted) {
            return hosted_run(host, self.plan, unit, problem, self.interrupt);
        }
        let solve = self.solvers[unit.instance]
            .get_or_init(|| problem.solver().map_err(|error| error.cause))
            .as_ref()?;
        let (method, budget) = match unit.algorithm {
            Some(algorithm) => (&self.study.methods[algorithm], self.plan.budget.budget(problem)),
            None => (&self.study.exact, Budget::cpu_time(REFERENCE_TIME)),
        };
        let method = method.as_ref().ok_or("there is no such algorithm")?;
        let budget = budget.interrupted_by(self.interrupt.clone());
        solve(method, budget, self.plan.seed_of(unit)).map_err(|error| error.cause)
    }

    /// `None` if it was interrupted.
    fn search(&self, unit: Unit, warn: impl Fn(String)) -> Result<Option<RunResult>, String> {
        let mut result = self.solve(unit)?;
        result.warning.take().into_iter().for_each(warn);
        let objectives = self.plan.objectives.len();
        match (result.front.first(), result.least_violation) {
            _ if result.interrupted && self.interrupt.load(Relaxed) => Ok(None),
            _ if result.interrupted => Err("the problem ended the search before its budget".into()),
            (None, Some(least)) => {
                Err(format!("no allowed solution was found; the least violation is {least}"))
            }
            (None, None) => Err("the algorithm evaluated no solution".into()),
            (Some(member), _) if member.values.len() != objectives => Err(format!(
                "the problem names {objectives} objectives, and gave values of {}",
                member.values.len()
            )),
            _ if unit.algorithm.is_none() && !result.proven_optimal => Err(format!(
                "the true front was not proven within {} s and the memory limit",
                REFERENCE_TIME.as_secs()
            )),
            _ => Ok(Some(result)),
        }
    }

    /// `None` if it was interrupted. Its standard error is kept beside the record.
    fn launch(
        &self,
        program: &Program,
        unit: Unit,
        warn: impl Fn(String),
    ) -> io::Result<Option<RunResult>> {
        let problem = self.study.problem_of(unit);
        let (instance, objectives) =
            problem.shop().ok_or_else(|| io::Error::other("a program runs on shops only"))?;
        let launch = Launch {
            program,
            values: self.placeholders(unit)?,
            instance,
            objectives,
            seconds: self.plan.budget.seconds(problem),
            evaluations: self.plan.budget.evaluations(),
            interrupt: self.interrupt,
        };
        let Ending { result, standard_error, warning } = launch.run();
        warning.into_iter().for_each(warn);
        let log = self.folder.join(self.plan.record_path(unit)).with_extension("stderr.txt");
        let mut kept = String::new();
        if !standard_error.is_empty() {
            write_file(&log, standard_error)?;
            kept = format!("\n  kept in {}", log.display());
        } else if log.exists() {
            std::fs::remove_file(&log)?;
        }
        let found = result.map_err(|cause| self.fail(unit, cause + &kept))?;
        Ok(found.map(|found| UserUnits { instance, objectives }.program_result(&found)))
    }

    fn placeholders(&self, unit: Unit) -> io::Result<Vec<(String, String)>> {
        let problem = self.study.problem_of(unit);
        let path = std::path::absolute(self.folder.join(instance_path(problem.name())))?;
        let path =
            path.to_str().ok_or_else(|| io::Error::other("the folder's name is not Unicode"))?;
        let budget = match self.plan.budget.seconds(problem) {
            Some(seconds) => ("seconds", ((seconds * 1e9).round() / 1e9).to_string()),
            None => ("evaluations", self.plan.budget.key_and_amount().1.to_string()),
        };
        let ours = [
            ("instance", path.into()),
            ("seed", self.plan.seed_of(unit).to_string()),
            ("objectives", self.plan.objectives.iter().join(",")),
            ("label", self.plan.label(unit).into()),
            budget,
        ];
        let own =
            unit.algorithm.iter().flat_map(|&index| self.plan.algorithms[index].settings.clone());
        Ok(ours.into_iter().map(|(key, value)| (key.into(), value)).chain(own).collect())
    }
}
