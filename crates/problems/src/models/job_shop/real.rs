//! The times of a job shop with [`Features`](crate::Features).
//!
//! To price a move, only the operations whose machine or whose job has changed are timed again.

use std::sync::Arc;

use super::solution::Step;
use crate::Instance;
use crate::instance::Assemblies;
use crate::models::floor::{Floor, MachineState};
use crate::models::scorer::Usage;

#[derive(Clone, Copy)]
struct Operation {
    /// The release if it is its job's first, and else the wait before it.
    delay: i64,
    is_first: bool,
    is_last: bool,
}

/// An operation in the focused solution.
#[derive(Clone, Copy, Default)]
struct Timed {
    machine_before: MachineState,
    machine_after: MachineState,
    usage: Usage,
}

#[derive(Clone)]
pub(super) struct RealTimes {
    pub(super) floor: Floor,
    operations: Arc<[Operation]>,
    /// By job.
    first_operation: Arc<[u32]>,
    last_operation: Arc<[u32]>,
    pub(super) assemblies: Option<Arc<Assemblies>>,
    rates: Vec<i64>,
    /// By operation. The ends are those of the solution last timed.
    ends: Vec<i64>,
    focused: Vec<Timed>,
    focused_usage: Usage,
    /// Operations with their ends in the focused solution, where those now differ.
    changed: Vec<(u32, i64)>,
    /// By operation: whether what it waits for has changed. By machine: whether `machines` has its state.
    is_stale: Vec<bool>,
    is_tracked: Vec<bool>,
    machines: Vec<MachineState>,
}

impl RealTimes {
    pub(super) fn new(instance: &Instance, first_operation: &[u32], rates: Vec<i64>) -> Self {
        let of_job = |job: usize| {
            let count = instance.operations_of(job);
            (0..count).map(move |index| Operation {
                delay: index
                    .checked_sub(1)
                    .map_or(instance.release(job), |before| instance.wait(job, before)),
                is_first: index == 0,
                is_last: index == count - 1,
            })
        };
        let operations: Arc<[Operation]> = (0..first_operation.len()).flat_map(of_job).collect();
        let floor = Floor::new(instance);
        let last = |(job, first): (usize, &u32)| first + instance.operations_of(job) as u32 - 1;
        Self {
            first_operation: first_operation.into(),
            last_operation: first_operation.iter().enumerate().map(last).collect(),
            assemblies: (!instance.features().after.is_empty())
                .then(|| Assemblies::new(instance).into()),
            rates,
            ends: vec![0; operations.len()],
            focused: Vec::new(),
            focused_usage: Usage::default(),
            changed: Vec::new(),
            is_stale: vec![false; operations.len()],
            is_tracked: vec![false; floor.initial().len()],
            machines: floor.initial().to_vec(),
            operations,
            floor,
        }
    }

    /// Each job with its end, in the solution last timed.
    pub(super) fn job_ends(&self) -> impl Iterator<Item = (usize, i64)> {
        self.last_operation.iter().map(|&last| self.ends[last as usize]).enumerate()
    }

    #[inline(always)]
    fn ready(&self, step: &Step) -> i64 {
        let Operation { delay, is_first, .. } = self.operations[step.operation as usize];
        if !is_first {
            return self.ends[step.operation as usize - 1] + delay;
        }
        let parts =
            self.assemblies.iter().flat_map(|assemblies| &assemblies.parts[step.job as usize]);
        parts.map(|&part| self.ends[self.last_operation[part] as usize]).fold(delay, i64::max)
    }

    /// Appends an operation to its machine.
    #[inline(always)]
    fn append(&mut self, step: &Step) -> Usage {
        let machine = step.machine as usize;
        let ready = self.ready(step);
        let setup = self.floor.append(
            machine,
            &mut self.machines[machine],
            step.job as usize,
            ready,
            step.time,
        );
        Usage { setup_time: setup, cost: self.rates[machine] * (step.time + setup) }
    }

    /// Times a solution from nothing, and leaves the focus as it is.
    pub(super) fn time(&mut self, steps: &[Step]) -> Usage {
        self.machines.copy_from_slice(self.floor.initial());
        let mut usage = Usage::default();
        for step in steps {
            usage += self.append(step);
            self.ends[step.operation as usize] = self.machines[step.machine as usize].free();
        }
        self.changed.clear();
        self.changed.extend(
            (0..)
                .zip(&self.focused)
                .map(|(operation, timed)| (operation, timed.machine_after.free())),
        );
        usage
    }

    pub(super) fn focus(&mut self, steps: &[Step]) {
        self.machines.copy_from_slice(self.floor.initial());
        self.changed.clear();
        self.focused.resize(steps.len(), Timed::default());
        self.focused_usage = Usage::default();
        for step in steps {
            let machine_before = self.machines[step.machine as usize];
            let usage = self.append(step);
            let machine_after = self.machines[step.machine as usize];
            self.focused[step.operation as usize] = Timed { machine_before, machine_after, usage };
            self.ends[step.operation as usize] = machine_after.free();
            self.focused_usage += usage;
        }
    }

    /// Times the focused solution, `steps`, with `window` in place of its steps from `first` on.
    pub(super) fn retime(&mut self, steps: &[Step], first: usize, window: &[Step]) -> Usage {
        for (operation, end) in self.changed.drain(..) {
            self.ends[operation as usize] = end;
        }
        let (before, rest) = steps.split_at(first);
        let (replaced, after) = rest.split_at(window.len());
        self.is_tracked.fill(false);
        for step in replaced.iter().rev() {
            self.machines[step.machine as usize] =
                self.focused[step.operation as usize].machine_before;
            self.is_tracked[step.machine as usize] = true;
        }
        let mut usage = self.focused_usage;
        for step in window {
            if !self.is_tracked[step.machine as usize] {
                self.track_after(before, step.machine);
            }
            usage += self.append_again(step);
        }
        for step in after {
            let machine = step.machine as usize;
            let operation = step.operation as usize;
            if !(self.is_tracked[machine] | self.is_stale[operation]) {
                continue;
            }
            if !self.is_tracked[machine] {
                self.machines[machine] = self.focused[operation].machine_before;
            }
            usage += self.append_again(step);
            self.is_tracked[machine] =
                self.machines[machine] != self.focused[operation].machine_after;
        }
        usage
    }

    fn track_after(&mut self, steps: &[Step], machine: u32) {
        let last = steps.iter().rfind(|step| step.machine == machine);
        let initial = self.floor.initial()[machine as usize];
        self.machines[machine as usize] =
            last.map_or(initial, |step| self.focused[step.operation as usize].machine_after);
        self.is_tracked[machine as usize] = true;
    }

    /// Returns the change in usage, and marks what waits for the operation if its end has moved.
    #[inline(always)]
    fn append_again(&mut self, step: &Step) -> Usage {
        let operation = step.operation as usize;
        let usage = self.append(step) - self.focused[operation].usage;
        let end = self.machines[step.machine as usize].free();
        self.is_stale[operation] = false;
        if end != self.ends[operation] {
            self.changed.push((step.operation, std::mem::replace(&mut self.ends[operation], end)));
            if !self.operations[operation].is_last {
                self.is_stale[operation + 1] = true;
            } else if let Some(assemblies) = &self.assemblies {
                for &user in &assemblies.users[step.job as usize] {
                    self.is_stale[self.first_operation[user] as usize] = true;
                }
            }
        }
        usage
    }

    /// Whether no job in a rearranged window begins before a part of it ends.
    pub(super) fn keeps_assemblies(&self, window: &[Step]) -> bool {
        let Some(assemblies) = &self.assemblies else { return true };
        window.iter().enumerate().all(|(index, step)| {
            let parts = &assemblies.parts[step.job as usize];
            parts.is_empty()
                || !self.operations[step.operation as usize].is_first
                || window[index..].iter().all(|later| !parts.contains(&(later.job as usize)))
        })
    }
}
