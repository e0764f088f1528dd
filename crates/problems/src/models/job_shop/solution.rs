//! Job shop solutions and the moves on them.

use smallvec::SmallVec;

use crate::{Choice, Sequence};

/// An operation in its chosen mode.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Step {
    pub(super) job: u32,
    /// Counted through all jobs.
    pub(super) operation: u32,
    pub(super) machine: u32,
    /// The place of the mode among all of the operation's, and among those on this machine.
    pub(super) choice: u16,
    pub(super) mode: u16,
    pub(super) time: i64,
}

impl Step {
    #[inline(always)]
    pub(super) fn place(&self) -> Choice {
        Choice { machine: self.machine as usize, time: self.time }
    }
}

/// A set of numbers, which needs no allocation while they are small.
#[derive(Default)]
struct Bits(SmallVec<[u64; 4]>);

impl Bits {
    fn has(&self, number: u32) -> bool {
        self.0.get(number as usize / 64).is_some_and(|word| word >> (number % 64) & 1 == 1)
    }

    fn add(&mut self, number: u32) {
        let word = number as usize / 64;
        if word >= self.0.len() {
            self.0.resize(word + 1, 0);
        }
        self.0[word] |= 1 << (number % 64);
    }
}

/// The jobs and machines of an operation and of all that wait for it.
#[derive(Default)]
struct Waiting {
    jobs: Bits,
    machines: Bits,
}

impl Waiting {
    fn on(step: &Step) -> Self {
        let mut waiting = Self::default();
        waiting.jobs.add(step.job);
        waiting.machines.add(step.machine);
        waiting
    }

    /// Whether the next operation in the order waits too.
    fn takes(&mut self, step: &Step) -> bool {
        let waits = self.jobs.has(step.job) || self.machines.has(step.machine);
        if waits {
            self.jobs.add(step.job);
            self.machines.add(step.machine);
        }
        waits
    }
}

/// An order of all operations that respects each job, with a mode for each.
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
        Self::of_modes(jobs, machines, solution.0.iter().map(|step| step.mode.into()).collect())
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
    /// The last operation overtakes the first, which is before it on its machine or on a resource (N1).
    Overtake,
    /// The operation at one end becomes this step and goes to the other end, along with those of
    /// its job on the way. On one position that is N2.
    Shift { is_forward: bool, step: Step },
    /// The operations of two jobs take each other's places.
    Trade([u32; 2]),
    /// So many operations on a machine go from one end to the other, along with those of their jobs on the way.
    Batch { is_forward: bool, machine: u32, count: usize },
    /// Each operation of a job passes so many of other jobs.
    Slide { is_forward: bool, job: u32, distance: usize },
}

impl JobShopMove {
    /// N1 for the operation at `last`, unless its job has to wait for the one at `first`.
    pub(super) fn overtake(steps: &[Step], first: usize, last: usize) -> Option<Self> {
        let mut waiting = Waiting::on(&steps[first]);
        let job = steps[last].job;
        let must_wait = steps[first].job == job
            || steps[first + 1..last].iter().any(|step| waiting.takes(step) && step.job == job);
        (!must_wait).then_some(Self { first, last, kind: Kind::Overtake })
    }

    /// The same move, where so many other steps come first.
    pub(super) fn after(self, steps: usize) -> Self {
        Self { first: self.first + steps, last: self.last + steps, ..self }
    }

    /// The position that gets another mode, and its new step.
    pub(super) fn reassignment(self) -> Option<(usize, Step)> {
        let Kind::Shift { is_forward, step } = self.kind else { return None };
        Some((if is_forward { self.first } else { self.last }, step))
    }

    /// Makes the move on the steps from `first` to `last`.
    pub(super) fn apply_to(self, window: &mut [Step]) {
        match self.kind {
            Kind::Overtake => overtake(window),
            Kind::Shift { is_forward, step } => {
                directed(window, is_forward, |window| shift(window, step))
            }
            Kind::Batch { is_forward, machine, count } => {
                directed(window, is_forward, |window| shift_batch(window, machine, count))
            }
            Kind::Slide { is_forward, job, distance } => {
                directed(window, is_forward, |window| slide(window, job, distance))
            }
            Kind::Trade(jobs) => trade(window, jobs),
        }
    }
}

/// The overtaken operation and all that wait for it drift to the back, in their order.
fn overtake(window: &mut [Step]) {
    let mut waiting = Waiting::on(&window[0]);
    let mut drifting: SmallVec<[Step; 32]> = SmallVec::new();
    drifting.push(window[0]);
    for next in 1..window.len() {
        if next < window.len() - 1 && waiting.takes(&window[next]) {
            drifting.push(window[next]);
        } else {
            window[next - drifting.len()] = window[next];
        }
    }
    let others = window.len() - drifting.len();
    window[others..].copy_from_slice(&drifting);
}

fn shift(window: &mut [Step], step: Step) {
    let mut moved: SmallVec<[Step; 16]> = SmallVec::new();
    moved.push(step);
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

/// A move to the front is the mirror of one to the back.
#[inline(always)]
fn directed(window: &mut [Step], is_forward: bool, move_back: impl FnOnce(&mut [Step])) {
    if is_forward {
        return move_back(window);
    }
    window.reverse();
    move_back(window);
    window.reverse();
}

fn shift_batch(window: &mut [Step], machine: u32, mut count: usize) {
    let mut jobs = Bits::default();
    let mut moved: SmallVec<[Step; 32]> = SmallVec::new();
    for next in 0..window.len() {
        let step = window[next];
        if count > 0 && step.machine == machine {
            count -= 1;
            jobs.add(step.job);
        }
        if jobs.has(step.job) {
            moved.push(step);
        } else {
            window[next - moved.len()] = step;
        }
    }
    let others = window.len() - moved.len();
    window[others..].copy_from_slice(&moved);
}

fn slide(window: &mut [Step], job: u32, distance: usize) {
    let mut end = window.len();
    for position in (0..window.len()).rev() {
        if window[position].job == job {
            end = (position + distance).min(end - 1);
            window[position..=end].rotate_left(1);
        }
    }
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
