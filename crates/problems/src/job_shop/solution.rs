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
    pub(super) kind: Kind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// The last operation overtakes the first, which is before it on its machine (N1).
    Overtake,
    /// The operation at one end takes this machine and goes to the other end, along with those of
    /// its job on the way. On one position that is N2.
    Shift { is_forward: bool, machine: u32, time: i64 },
    /// The operations of two jobs take each other's places.
    Trade([u32; 2]),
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
            kind: Kind::Overtake,
        })
    }

    /// The step that gets another machine, with that machine and its time there.
    pub(super) fn reassignment(self) -> Option<(usize, u32, i64)> {
        let Kind::Shift { is_forward, machine, time } = self.kind else { return None };
        Some((if is_forward { self.first } else { self.last }, machine, time))
    }

    /// Makes the move on the steps from `first` to `last`.
    pub(super) fn apply_to(self, window: &mut [Step]) {
        match self.kind {
            Kind::Overtake => overtake(window),
            Kind::Shift { is_forward: true, machine, time } => shift(window, machine, time),
            Kind::Shift { is_forward: false, machine, time } => {
                window.reverse();
                shift(window, machine, time);
                window.reverse();
            }
            Kind::Trade(jobs) => trade(window, jobs),
        }
    }
}

/// The overtaken operation and all that wait for it drift to the back, in their order.
fn overtake(window: &mut [Step]) {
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

fn shift(window: &mut [Step], machine: u32, time: i64) {
    let mut moved: SmallVec<[Step; 16]> = SmallVec::new();
    moved.push(Step { machine, time, ..window[0] });
    for next in 1..window.len() {
        if window[next].job == moved[0].job {
            moved.push(window[next]);
        } else {
            window[next - moved.len()] = window[next];
        }
    }
    let others = window.len() - moved.len();
    window[others..].copy_from_slice(&moved);
}

fn trade(window: &mut [Step], jobs: [u32; 2]) {
    let mut queues = jobs.map(|job| {
        window
            .iter()
            .rev()
            .copied()
            .filter(|step| step.job == job)
            .collect::<SmallVec<[Step; 16]>>()
    });
    for step in window.iter_mut().filter(|step| jobs.contains(&step.job)) {
        let other = usize::from(step.job == jobs[0]);
        *step = queues[other].pop().or_else(|| queues[1 - other].pop()).unwrap_or(*step);
    }
}
