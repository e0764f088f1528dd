//! The times of a job shop with [`Features`](crate::Features).
//!
//! To price a move, the schedule is rebuilt from the last checkpoint before it, and only until a later
//! one shows that nothing differs any more. The loop hardly branches, which beats skipping operations.

use std::ops::Range;
use std::sync::Arc;

use super::solution::Step;
use crate::Instance;
use crate::instance::Assemblies;
use crate::models::floor::{Floor, MachineState};
use crate::models::scorer::Usage;

const LEAST_INTERVAL: usize = 16;

#[derive(Clone, Copy)]
struct Operation {
    /// The release if it is its job's first, and else the wait before it.
    delay: i64,
    /// The operation before it. For a first one, a place in `ends` that stays 0.
    previous: u32,
    has_parts: bool,
}

#[derive(Clone)]
pub(super) struct RealTimes {
    pub(super) floor: Floor,
    operations: Arc<[Operation]>,
    /// By job.
    last_operation: Arc<[u32]>,
    pub(super) assemblies: Option<Arc<Assemblies>>,
    rates: Vec<i64>,
    /// Of the solution last timed: by operation, by machine, and in all.
    ends: Vec<i64>,
    machines: Vec<MachineState>,
    usage: Usage,
    /// The focused solution with the end at each position, and the positions whose `ends` are not its own.
    steps: Vec<Step>,
    focused_ends: Vec<i64>,
    overwritten: Range<usize>,
    /// By operation: the last position that waits for it.
    last_waiting: Vec<usize>,
    /// `machines` and `usage` before every `interval` steps of the focused solution, and at its end.
    checkpoints: Vec<MachineState>,
    usages: Vec<Usage>,
    interval: usize,
}

impl RealTimes {
    pub(super) fn new(instance: &Instance, first_operation: &[u32], rates: Vec<i64>) -> Self {
        let count = instance.operation_count();
        let of_job = |(job, &first): (usize, &u32)| {
            (0..instance.operations_of(job)).map(move |index| match index.checked_sub(1) {
                Some(before) => Operation {
                    delay: instance.wait(job, before),
                    previous: first + before as u32,
                    has_parts: false,
                },
                None => Operation {
                    delay: instance.release(job),
                    previous: count as u32,
                    has_parts: !instance.after(job).is_empty(),
                },
            })
        };
        let floor = Floor::new(instance);
        let last = |(job, first): (usize, &u32)| first + instance.operations_of(job) as u32 - 1;
        Self {
            operations: first_operation.iter().enumerate().flat_map(of_job).collect(),
            last_operation: first_operation.iter().enumerate().map(last).collect(),
            assemblies: (!instance.features().after.is_empty())
                .then(|| Assemblies::new(instance).into()),
            rates,
            ends: vec![0; count + 1],
            machines: floor.initial().to_vec(),
            usage: Usage::default(),
            steps: Vec::new(),
            focused_ends: Vec::new(),
            overwritten: 0..0,
            last_waiting: vec![0; count + 1],
            checkpoints: floor.initial().to_vec(),
            usages: vec![Usage::default()],
            interval: floor.initial().len().max(LEAST_INTERVAL),
            floor,
        }
    }

    /// Each job with its end, in the solution last timed.
    pub(super) fn job_ends(&self) -> impl Iterator<Item = (usize, i64)> {
        self.last_operation.iter().map(|&last| self.ends[last as usize]).enumerate()
    }

    /// Appends steps to their machines. Returns the last position that waits for one whose end has moved.
    #[inline]
    fn append(&mut self, steps: &[Step]) -> usize {
        let mut affected = 0;
        let mut usage = self.usage;
        let (ends, machines, operations, last_waiting) = (
            &mut self.ends[..],
            &mut self.machines[..],
            &self.operations[..],
            &self.last_waiting[..],
        );
        for step in steps {
            let (job, operation, machine) =
                (step.job as usize, step.operation as usize, step.machine as usize);
            let Operation { delay, previous, has_parts } = operations[operation];
            let mut ready = ends[previous as usize] + delay;
            if has_parts {
                let parts = self.assemblies.iter().flat_map(|assemblies| &assemblies.parts[job]);
                ready = parts
                    .map(|&part| ends[self.last_operation[part] as usize])
                    .fold(ready, i64::max);
            }
            let state = &mut machines[machine];
            let setup = self.floor.append(machine, state, job, ready, step.time);
            usage += Usage { setup_time: setup, cost: self.rates[machine] * (step.time + setup) };
            let has_moved = std::mem::replace(&mut ends[operation], state.free()) != state.free();
            affected = affected.max(usize::from(has_moved) * last_waiting[operation]);
        }
        self.usage = usage;
        affected
    }

    fn checkpoint(&self, index: usize) -> &[MachineState] {
        &self.checkpoints[index * self.machines.len()..][..self.machines.len()]
    }

    /// Goes back to the focused solution, as it stands at a checkpoint.
    fn rewind(&mut self, index: usize) {
        let overwritten = std::mem::take(&mut self.overwritten);
        for (step, &end) in
            self.steps[overwritten.clone()].iter().zip(&self.focused_ends[overwritten])
        {
            self.ends[step.operation as usize] = end;
        }
        let width = self.machines.len();
        self.machines.copy_from_slice(&self.checkpoints[index * width..][..width]);
        self.usage = self.usages[index];
    }

    /// Times a solution from nothing, and leaves the focus as it is.
    pub(super) fn time(&mut self, steps: &[Step]) -> Usage {
        self.overwritten = 0..0;
        self.rewind(0);
        self.overwritten = 0..self.steps.len();
        self.append(steps);
        self.usage
    }

    /// Keeps what the solution begins with in common with the one focused before.
    pub(super) fn focus(&mut self, steps: &[Step]) {
        let kept = steps.iter().zip(&self.steps).take_while(|(new, old)| new == old).count()
            / self.interval;
        let from = kept * self.interval;
        self.rewind(kept);
        self.checkpoints.truncate((kept + 1) * self.machines.len());
        self.usages.truncate(kept + 1);
        for steps in steps[from..].chunks(self.interval) {
            self.append(steps);
            self.checkpoints.extend_from_slice(&self.machines);
            self.usages.push(self.usage);
        }
        self.steps.truncate(from);
        self.steps.extend_from_slice(&steps[from..]);
        self.focused_ends.truncate(from);
        for (position, step) in steps.iter().enumerate().skip(from) {
            let Operation { previous, has_parts, .. } = self.operations[step.operation as usize];
            self.focused_ends.push(self.ends[step.operation as usize]);
            self.last_waiting[previous as usize] = position;
            for &part in self
                .assemblies
                .iter()
                .filter(|_| has_parts)
                .flat_map(|assemblies| &assemblies.parts[step.job as usize])
            {
                self.last_waiting[self.last_operation[part] as usize] = position;
            }
        }
    }

    /// Times the focused solution, `steps`, with `window` in place of its steps from `first` on.
    pub(super) fn retime(&mut self, steps: &[Step], first: usize, window: &[Step]) -> Usage {
        let before = first / self.interval;
        self.rewind(before);
        self.append(&steps[before * self.interval..first]);
        let mut affected = self.append(window);
        let mut done = first + window.len();
        while done < steps.len() {
            let next = done / self.interval + 1;
            let end = steps.len().min(next * self.interval);
            affected = affected.max(self.append(&steps[done..end]));
            done = end;
            if affected < done && self.machines == self.checkpoint(next) {
                self.usage += self.usages[self.usages.len() - 1] - self.usages[next];
                break;
            }
        }
        self.overwritten = first..done;
        self.usage
    }

    pub(super) fn has_parts(&self, step: &Step) -> bool {
        self.operations[step.operation as usize].has_parts
    }

    /// Whether no job in a rearranged window begins before a part of it ends.
    pub(super) fn keeps_assemblies(&self, window: &[Step]) -> bool {
        let Some(assemblies) = &self.assemblies else { return true };
        window.iter().enumerate().filter(|step| self.has_parts(step.1)).all(|(index, step)| {
            let parts = &assemblies.parts[step.job as usize];
            window[index..].iter().all(|later| !parts.contains(&(later.job as usize)))
        })
    }
}
