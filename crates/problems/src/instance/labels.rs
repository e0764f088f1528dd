//! The user's own words for jobs and operations. They are shown, and change no schedule.

use crate::Instance;

/// What a work list says of a job.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct JobLabels {
    /// The name of each operation, such as `10` and `20`, or none.
    pub steps: Vec<String>,
    /// What it makes.
    pub product: Option<String>,
    /// The pieces that it has left to make.
    pub quantity: Option<f64>,
    /// Whether its due date was given as a day, and so stands for that day's end.
    pub is_due_on_a_day: bool,
}

static NO_LABELS: JobLabels =
    JobLabels { steps: Vec::new(), product: None, quantity: None, is_due_on_a_day: false };

/// The labels of each job, or of none. Two instances that differ only in these are equal.
#[derive(Clone, Debug, Default)]
pub(super) struct Labels(pub(super) Vec<JobLabels>);

impl PartialEq for Labels {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Labels {}

impl Instance {
    /// A job's labels, which are empty unless it came from a sheet.
    pub fn labels(&self, job: usize) -> &JobLabels {
        self.labels.0.get(job).unwrap_or(&NO_LABELS)
    }

    /// The user's own name for an operation, or else its number from 1.
    pub fn step_name(&self, job: usize, operation: usize) -> String {
        let own = self.labels(job).steps.get(operation).filter(|name| !name.is_empty());
        own.cloned().unwrap_or_else(|| (operation + 1).to_string())
    }

    /// As in "step 20 of job `A`".
    pub(crate) fn operation_in_words(&self, job: usize, operation: usize) -> String {
        format!("step {} of job `{}`", self.step_name(job, operation), self.jobs[job].name)
    }
}
