//! The operations of all jobs in one list, since a run of a rule reads them in no useful order.

use std::ops::Range;

use paretolab_problems::{Choice, Instance, PartialSchedule};

/// What dispatching needs of an operation under any rule.
pub(super) struct Stage {
    choices: Range<usize>,
    pub(super) mean_time: f64,
    pub(super) log_time: f64,
    /// The least time between its end and the start of the job's next operation.
    pub(super) wait: f64,
    pub(super) pin: Option<f64>,
}

pub(super) struct Routes {
    /// The number of each job's first operation, followed by the number of all operations.
    first: Vec<usize>,
    pub(super) stages: Vec<Stage>,
    pub(super) all_choices: Vec<Choice>,
}

/// It is 1 where the values have no positive sum, so that it can divide.
pub(super) fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    if sum > 0.0 { sum / count } else { 1.0 }
}

impl Routes {
    pub(super) fn new(instance: &Instance, schedule: &PartialSchedule) -> Self {
        let mut routes = Self { first: vec![0], stages: Vec::new(), all_choices: Vec::new() };
        for job in 0..instance.jobs().len() {
            for (operation, choices) in instance.route(job).into_iter().enumerate() {
                let mean_time = mean(choices.iter().map(|choice| choice.time as f64));
                let first = routes.all_choices.len();
                routes.stages.push(Stage {
                    choices: first..first + choices.len(),
                    mean_time,
                    log_time: libm::log(mean_time),
                    wait: schedule.least_gap_after(job, operation) as f64,
                    pin: instance.rules(job, operation).pin.map(|pin| pin as f64),
                });
                routes.all_choices.extend(choices);
            }
            routes.first.push(routes.stages.len());
        }
        routes
    }

    /// The numbers of a job's operations.
    pub(super) fn of(&self, job: usize) -> Range<usize> {
        self.first[job]..self.first[job + 1]
    }

    pub(super) fn number(&self, job: usize, operation: usize) -> usize {
        self.first[job] + operation
    }

    pub(super) fn choices_of(&self, number: usize) -> &[Choice] {
        &self.all_choices[self.stages[number].choices.clone()]
    }

    pub(super) fn choices(&self, job: usize, operation: usize) -> &[Choice] {
        self.choices_of(self.number(job, operation))
    }
}
