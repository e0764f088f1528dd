//! The limit on all of a study's instances together, which are in memory at once.

use paretolab_formats::Error;
use paretolab_problems::Instance;

const MOST_JOBS: usize = 5_000_000;
const MOST_OPERATIONS: usize = 30_000_000;

/// What the instances so far take.
#[derive(Default)]
pub(crate) struct TotalSize {
    jobs: usize,
    operations: usize,
}

impl TotalSize {
    pub(crate) fn add(&mut self, jobs: usize, operations: usize) -> Result<(), Error> {
        self.jobs = self.jobs.saturating_add(jobs);
        self.operations = self.operations.saturating_add(operations);
        if self.jobs <= MOST_JOBS && self.operations <= MOST_OPERATIONS {
            return Ok(());
        }
        Err(Error::new(
            format!(
                "the instances together pass the limit of {MOST_JOBS} jobs or {MOST_OPERATIONS} operations"
            ),
            "use fewer or smaller ones, or split the study",
        ))
    }

    pub(crate) fn add_instance(&mut self, instance: &Instance) -> Result<(), Error> {
        self.add(instance.jobs().len(), instance.operation_count())
    }
}
