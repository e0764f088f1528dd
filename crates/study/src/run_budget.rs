//! A study's budget for each run.

use std::fmt;
use std::time::Duration;

use paretolab_algorithms::Budget;
use paretolab_formats::Error;
use serde::Deserialize;

use crate::problem::StudyProblem;

const LONGEST_SECONDS: f64 = 1e9;

#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum RunBudget {
    Seconds(f64),
    MsPerJob(f64),
    MsPerOperation(f64),
    Evaluations(f64),
}

impl RunBudget {
    pub(crate) fn key_and_amount(self) -> (&'static str, f64) {
        match self {
            Self::Seconds(amount) => ("seconds", amount),
            Self::MsPerJob(amount) => ("ms_per_job", amount),
            Self::MsPerOperation(amount) => ("ms_per_operation", amount),
            Self::Evaluations(amount) => ("evaluations", amount),
        }
    }

    pub(crate) fn checked(self) -> Result<Self, Error> {
        let (key, amount) = self.key_and_amount();
        let is_whole = !matches!(self, Self::Evaluations(_)) || amount.fract() == 0.0;
        if amount > 0.0 && amount <= 1e15 && is_whole {
            return Ok(self);
        }
        Err(Error::new(
            format!("the budget cannot be {key} = {amount}"),
            "use a number above 0 and up to 1e15, and a whole one for evaluations",
        ))
    }

    pub(crate) fn scaled(self, factor: f64) -> Self {
        // Rounded, so that 1000 × 0.0003 is stored and shown as 0.3.
        let scale = |amount: f64| format!("{:.11e}", amount * factor).parse().unwrap_or(f64::NAN);
        match self {
            Self::Seconds(amount) => Self::Seconds(scale(amount)),
            Self::MsPerJob(amount) => Self::MsPerJob(scale(amount)),
            Self::MsPerOperation(amount) => Self::MsPerOperation(scale(amount)),
            Self::Evaluations(amount) => Self::Evaluations(scale(amount).ceil()),
        }
    }

    /// The CPU time of a run, unless it is bounded by evaluations.
    pub(crate) fn seconds(self, problem: &dyn StudyProblem) -> Option<f64> {
        let seconds = match self {
            Self::Seconds(seconds) => seconds,
            Self::MsPerJob(ms) => ms * problem.job_count() as f64 / 1000.0,
            Self::MsPerOperation(ms) => ms * problem.operation_count() as f64 / 1000.0,
            Self::Evaluations(_) => return None,
        };
        Some(seconds.min(LONGEST_SECONDS))
    }

    pub(crate) fn evaluations(self) -> Option<u64> {
        match self {
            Self::Evaluations(count) => Some(count as u64),
            _ => None,
        }
    }

    /// A number that a run's time is about proportional to, and the same on every machine.
    pub(crate) fn weight(self, problem: &dyn StudyProblem) -> u64 {
        self.seconds(problem)
            .map_or(problem.operation_count() as u64, |seconds| (seconds * 1000.0).ceil() as u64)
    }

    pub(crate) fn budget(self, problem: &dyn StudyProblem) -> Budget {
        match self.seconds(problem) {
            Some(seconds) => Budget::cpu_time(Duration::from_secs_f64(seconds)),
            None => Budget::evaluations(self.key_and_amount().1 as u64),
        }
    }
}

impl fmt::Display for RunBudget {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Seconds(seconds) => write!(formatter, "{seconds} s of CPU time"),
            Self::MsPerJob(ms) => write!(formatter, "{ms} ms of CPU time per job"),
            Self::MsPerOperation(ms) => write!(formatter, "{ms} ms of CPU time per operation"),
            Self::Evaluations(count) => write!(formatter, "{count} evaluations"),
        }
    }
}
