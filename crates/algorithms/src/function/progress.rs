//! The progress of a search on a function, in the function's own values.

use std::time::Duration;

use cpu_time::ThreadTime;

use crate::context::ledger::trace_ratio;

/// The evaluations made, the CPU time spent, and the front's values, one point after another.
pub(super) type Moment = (u64, Duration, Vec<f64>);

pub(super) struct Progress {
    start: ThreadTime,
    ratio: f64,
    /// The count of evaluations at which the next moment is noted.
    pub(super) next_due: u64,
    pub(super) moments: Vec<Moment>,
}

impl Progress {
    pub(super) fn new(objectives: usize) -> Self {
        let ratio = trace_ratio(objectives);
        Self { start: ThreadTime::now(), ratio, next_due: 1, moments: Vec::new() }
    }

    pub(super) fn cpu_time(&self) -> Duration {
        self.start.elapsed()
    }

    /// Keeps the front's values, unless they are as before or there are none.
    pub(super) fn note(&mut self, evaluations: u64, values: Vec<f64>) {
        self.next_due = (evaluations as f64 * self.ratio).ceil() as u64;
        if !values.is_empty() && self.moments.last().is_none_or(|last| last.2 != values) {
            self.moments.push((evaluations, self.cpu_time(), values));
        }
    }
}
