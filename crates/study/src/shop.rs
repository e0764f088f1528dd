//! A built-in shop as a problem of a study.

use std::time::Duration;

use paretolab_algorithms::{Method, Outcome, Snapshot, Task};
use paretolab_archive::Archive;
use paretolab_formats::{Error, instances, sequence};
use paretolab_problems::{Instance, Objective, Sequence};

use crate::problem::{Member, RunResult, Solver, Step, StudyProblem};
use crate::program::Found;
use crate::refusal::Refusal;

pub(crate) struct ShopProblem {
    pub(crate) instance: Instance,
    pub(crate) objectives: Vec<Objective>,
}

impl StudyProblem for ShopProblem {
    fn name(&self) -> &str {
        self.instance.name()
    }

    fn objectives(&self) -> Vec<String> {
        self.objectives.iter().map(ToString::to_string).collect()
    }

    fn job_count(&self) -> usize {
        self.instance.jobs().len()
    }

    fn operation_count(&self) -> usize {
        self.instance.operation_count()
    }

    fn definition(&self) -> String {
        instances::write(&self.instance)
    }

    fn check(&self, method: &Method) -> Result<(), Error> {
        method.check(&self.instance, &self.objectives).map_err(Refusal::refusal)
    }

    fn solver(&self) -> Result<Solver<'_>, Error> {
        let task = Task::new(self.instance.clone(), &self.objectives)?;
        let units = UserUnits { instance: &self.instance, objectives: &self.objectives };
        Ok(Box::new(move |method, budget, seed| {
            Ok(units.search_result(&method.run(&task, budget, seed).map_err(Refusal::refusal)?))
        }))
    }

    fn shop(&self) -> Option<(&Instance, &[Objective])> {
        Some((&self.instance, &self.objectives))
    }
}

/// Turns a shop's integers into the user's units, and its sequences into text.
pub(crate) struct UserUnits<'a> {
    pub(crate) instance: &'a Instance,
    pub(crate) objectives: &'a [Objective],
}

impl UserUnits<'_> {
    /// `values` holds one point after another.
    fn values(&self, values: &[i64]) -> Vec<f64> {
        let shown = |(&value, &objective)| self.instance.user_value(objective, value);
        values.iter().zip(self.objectives.iter().cycle()).map(shown).collect()
    }

    fn front(&self, front: &Archive<Sequence>) -> Vec<Member> {
        let member = |(values, found)| Member {
            values: self.values(values),
            sequence: sequence::write(self.instance, found),
        };
        front.iter().map(member).collect()
    }

    /// The front of these solutions, whatever values they came with.
    pub(crate) fn priced_again(&self, members: &[Member]) -> Result<Vec<Member>, Error> {
        let mut front = Archive::new(self.objectives.len());
        for member in members {
            let sequence = sequence::read(self.instance, &member.sequence)?;
            front.offer(&self.instance.values(self.objectives, &sequence)?, sequence);
        }
        Ok(self.front(&front))
    }

    fn search_result(&self, outcome: &Outcome<Sequence>) -> RunResult {
        let step = |snapshot: &Snapshot| Step {
            evaluations: Some(snapshot.evaluations),
            cpu_seconds: snapshot.cpu_time.as_secs_f64(),
            values: self.values(&snapshot.values),
        };
        // A shop's violation is a time, and so has the unit of the makespan.
        let time = |steps| self.instance.user_value(Objective::Makespan, steps);
        RunResult {
            front: self.front(&outcome.front),
            trace: outcome.trace.iter().map(step).collect(),
            evaluations: Some(outcome.evaluations),
            cpu_seconds: outcome.cpu_time.as_secs_f64(),
            proven_optimal: outcome.proven_optimal,
            start_value: outcome.start_value.map(|value| self.values(&[value])[0]),
            least_violation: outcome.best_attempt.as_ref().map(|attempt| time(attempt.0)),
            interrupted: outcome.interrupted,
            warning: None,
        }
    }

    pub(crate) fn program_result(&self, found: &Found) -> RunResult {
        let step = |(evaluations, cpu_time, values): &(Option<u64>, Duration, Vec<i64>)| Step {
            evaluations: *evaluations,
            cpu_seconds: cpu_time.as_secs_f64(),
            values: self.values(values),
        };
        RunResult {
            front: self.front(&found.front),
            trace: found.trace.iter().map(step).collect(),
            evaluations: found.evaluations,
            cpu_seconds: found.cpu_time.as_secs_f64(),
            ..RunResult::default()
        }
    }
}
