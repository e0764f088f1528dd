//! Job shop solutions and the moves on them.

use smallvec::SmallVec;

use crate::Sequence;

/// An operation on its chosen machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Step {
    pub(super) job: u32,
    /// Counted through all jobs.
    pub(super) operation: u32,
    pub(super) machine: u32,
    pub(super) time: i64,
}

impl Step {
    fn conflicts_with(&self, other: &Self) -> bool {
        self.job == other.job || self.machine == other.machine
    }
}

/// An order of all operations that respects each job, with a machine for each.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct JobShopSolution(pub(super) Vec<Step>);

// By hand, because the derived `clone_from` allocates.
impl Clone for JobShopSolution {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }

    fn clone_from(&mut self, source: &Self) {
        self.0.clone_from(&source.0);
    }
}

impl From<JobShopSolution> for Sequence {
    fn from(solution: JobShopSolution) -> Self {
        let (jobs, machines) = solution.0.iter().map(|step| (step.job, step.machine)).unzip();
        Self::of_operations(jobs, machines)
    }
}

/// A change to a [`JobShopSolution`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct JobShopMove {
    /// The first and last position that it touches.
    pub(super) first: usize,
    pub(super) last: usize,
    /// The new machine and time of the one position (N2). Without them, the operation at `last`
    /// overtakes the one at `first`, which is before it on its machine (N1).
    pub(super) reassign: Option<(u32, i64)>,
}

impl JobShopMove {
    /// N1 for the operation at `last`, if it has one before it on its machine and need not wait for it.
    pub(super) fn overtake(steps: &[Step], last: usize) -> Option<Self> {
        let first = steps[..last].iter().rposition(|step| step.machine == steps[last].machine)?;
        let mut waiting: SmallVec<[&Step; 32]> = SmallVec::new();
        waiting.push(&steps[first]);
        for step in &steps[first + 1..last] {
            if waiting.iter().any(|other| other.conflicts_with(step)) {
                waiting.push(step);
            }
        }
        waiting.iter().all(|step| step.job != steps[last].job).then_some(Self {
            first,
            last,
            reassign: None,
        })
    }

    /// Makes the move on the steps from `first` to `last`.
    pub(super) fn apply_to(self, window: &mut [Step]) {
        if let Some((machine, time)) = self.reassign {
            window[0] = Step { machine, time, ..window[0] };
            return;
        }
        // The overtaken operation and all that wait for it drift to the back, in their order.
        let mut waiting = 0;
        for next in 1..window.len() {
            if next == window.len() - 1
                || !window[waiting..next].iter().any(|other| other.conflicts_with(&window[next]))
            {
                window[waiting..=next].rotate_right(1);
                waiting += 1;
            }
        }
    }
}
