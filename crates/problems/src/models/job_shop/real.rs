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

/// The least number of steps between two checkpoints.
const LEAST_INTERVAL: usize = 16;

#[derive(Clone)]
pub(super) struct RealTimes {
    pub(super) floor: Floor,
    /// The number of each job's last operation.
    last_operation: Arc<[u32]>,
    /// `None` if no job waits for another.
    pub(super) assemblies: Option<Arc<Assemblies>>,
    /// The operations' ends, the machines' states and the usage of the solution that was timed last.
    ends: Vec<i64>,
    machines: Vec<MachineState>,
    usage: Usage,
    /// The focused solution, and the end of the operation at each of its positions.
    steps: Vec<Step>,
    focused_ends: Vec<i64>,
    /// The positions of the focused solution whose entries in `ends` belong to another solution.
    overwritten: Range<usize>,
    /// For each operation, the last position in the focused solution that holds a successor of it.
    last_waiting: Vec<usize>,
    /// `machines` and `usage` before every `interval` steps of the focused solution, and at its end.
    checkpoints: Vec<MachineState>,
    usages: Vec<Usage>,
    interval: usize,
}

impl RealTimes {
    pub(super) fn new(instance: &Instance, rates: &[i64]) -> Self {
        let floor = Floor::new(instance, rates);
        let last = |job: usize| floor.operations_of(job).end as u32 - 1;
        let ends = floor.empty_ends();
        Self {
            last_operation: (0..instance.jobs().len()).map(last).collect(),
            assemblies: (!instance.features().after.is_empty()).then(|| floor.assemblies.clone()),
            last_waiting: vec![0; ends.len()],
            ends,
            machines: floor.initial().to_vec(),
            usage: Usage::default(),
            steps: Vec::new(),
            focused_ends: Vec::new(),
            overwritten: 0..0,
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

    /// Places the steps in turn. Returns the last position of the focused solution that holds a
    /// successor of a step whose end has changed. The schedule must be rebuilt at least that far.
    #[inline]
    fn append(&mut self, steps: &[Step]) -> usize {
        match self.floor.modes.is_empty() {
            true => self.append_steps::<false>(steps),
            false => self.append_steps::<true>(steps),
        }
    }

    /// A shop without modes gets a loop of its own, which asks nothing about them.
    #[inline(never)]
    fn append_steps<const HAS_MODES: bool>(&mut self, steps: &[Step]) -> usize {
        let mut affected = 0;
        let mut usage = self.usage;
        let (ends, machines, last_waiting) =
            (&mut self.ends[..], &mut self.machines[..], &self.last_waiting[..]);
        for step in steps {
            let number = step.operation as usize;
            let operation = self.floor.operation(number);
            let choice = step.place();
            let preceding_end = self.floor.preceding_end(&operation, ends);
            let end = if HAS_MODES {
                let mode = [number, step.choice.into()];
                self.floor.place_in_mode(machines, &mut usage, mode, choice, preceding_end)
            } else {
                self.floor.place(machines, &mut usage, &operation, choice, preceding_end)
            };
            let has_moved = std::mem::replace(&mut ends[number], end) != end;
            affected = affected.max(usize::from(has_moved) * last_waiting[number]);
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

    /// Times a whole solution. The focused solution stays the same.
    pub(super) fn time(&mut self, steps: &[Step]) -> Usage {
        self.overwritten = 0..0;
        self.rewind(0);
        self.overwritten = 0..self.steps.len();
        self.append(steps);
        self.usage
    }

    /// Prepares to price moves from a solution. The checkpoints within the prefix that it shares
    /// with the previously focused solution are kept.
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
            let operation = self.floor.operation(step.operation as usize);
            self.focused_ends.push(self.ends[step.operation as usize]);
            self.floor
                .for_each_predecessor(&operation, |other| self.last_waiting[other] = position);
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
        self.floor.operation(step.operation as usize).has_parts()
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
