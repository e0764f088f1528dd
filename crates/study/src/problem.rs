//! What a study needs of a problem, and what a run on one gives back.

use std::fmt;
use std::panic::RefUnwindSafe;

use paretolab_algorithms::{Budget, FunctionFront, Method};
use paretolab_formats::Error;
use paretolab_problems::{Instance, Objective};
use serde::{Deserialize, Serialize};

/// Makes one run of a method with a budget and a seed, on the calling thread.
pub type Solver<'a> =
    Box<dyn Fn(&Method, Budget, u64) -> Result<RunResult, Error> + Send + Sync + 'a>;

/// A problem with its objectives, on which a study makes runs: a shop, or one of the user's own.
pub trait StudyProblem: Send + Sync + RefUnwindSafe {
    /// Its name in the folder and the report. Its runs' seeds derive from it.
    fn name(&self) -> &str;

    /// The names of its objectives, all of which are minimised.
    fn objectives(&self) -> Vec<String>;

    /// The number of jobs, for a budget in `ms_per_job`.
    fn job_count(&self) -> usize;

    /// The number of operations, for a budget in `ms_per_operation` and for sharing out the work.
    fn operation_count(&self) -> usize {
        self.job_count()
    }

    /// A text that changes whenever the value of a solution may change. A folder stores it, and
    /// refuses to mix the runs of two definitions.
    fn definition(&self) -> String;

    /// Refuses a method that cannot run on it. A study asks before its first run.
    fn check(&self, method: &Method) -> Result<(), Error>;

    /// Builds whatever its runs share.
    fn solver(&self) -> Result<Solver<'_>, Error>;

    /// The values of a solution in its stored text, by which a changed function is noticed.
    /// `None` if the definition says all.
    fn price(&self, _solution: &str) -> Option<Result<Vec<f64>, Error>> {
        None
    }

    /// Its true front, if that is known. The folder stores it as the reference.
    fn true_front(&self) -> Option<&[Vec<f64>]> {
        None
    }

    /// The shop behind it, if there is one. Only a shop can be given to a program or a cluster.
    fn shop(&self) -> Option<(&Instance, &[Objective])> {
        None
    }
}

impl fmt::Debug for dyn StudyProblem {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("StudyProblem").field(&self.name()).finish()
    }
}

/// What one run found, in the user's units and with its solutions as text.
#[derive(Default, Deserialize)]
#[serde(default)]
pub struct RunResult {
    /// Allowed solutions only.
    pub(crate) front: Vec<Member>,
    pub(crate) trace: Vec<Step>,
    /// A program's are known only if it states them.
    pub(crate) evaluations: Option<u64>,
    pub(crate) cpu_seconds: f64,
    pub(crate) proven_optimal: bool,
    pub(crate) start_value: Option<f64>,
    /// If no allowed solution was found, the violation of the best attempt.
    pub(crate) least_violation: Option<f64>,
    pub(crate) interrupted: bool,
    pub(crate) warning: Option<String>,
}

#[derive(Deserialize, Serialize)]
pub(crate) struct Member {
    pub(crate) values: Vec<f64>,
    pub(crate) sequence: String,
}

#[derive(Deserialize, Serialize)]
pub(crate) struct Step {
    pub(crate) evaluations: Option<u64>,
    pub(crate) cpu_seconds: f64,
    /// One point after another.
    pub(crate) values: Vec<f64>,
}

impl From<FunctionFront> for RunResult {
    /// Jobs count from 1 in the text of an order, as they do in a shop whose jobs have no names.
    fn from(found: FunctionFront) -> Self {
        // A function marks an order that is not allowed by an infinite value.
        let is_allowed = |values: &[f64]| values.iter().all(|value| value.is_finite());
        let has_members = !found.members.is_empty();
        let member = |(values, order): (Vec<f64>, Vec<u32>)| Member {
            values,
            sequence: itertools::join(order.iter().map(|job| job + 1), " "),
        };
        let front: Vec<Member> =
            found.members.into_iter().filter(|member| is_allowed(&member.0)).map(member).collect();
        let steps = found.trace.into_iter().map(|(evaluations, cpu_time, values)| Step {
            evaluations: Some(evaluations),
            cpu_seconds: cpu_time.as_secs_f64(),
            values,
        });
        let is_all_infinite = has_members && front.is_empty();
        Self {
            front,
            trace: steps.filter(|step| is_allowed(&step.values)).collect(),
            evaluations: Some(found.evaluations),
            cpu_seconds: found.cpu_time.as_secs_f64(),
            least_violation: found
                .best_attempt
                .map(|attempt| attempt.0)
                .or(is_all_infinite.then_some(f64::INFINITY)),
            interrupted: found.interrupted,
            warning: found.warning,
            ..Self::default()
        }
    }
}
