//! A schedule that a dispatching rule builds one operation at a time.

use super::floor::{Floor, MachineState, Operation};
use super::scorer::Usage;
use crate::{Choice, Instance, Span};

/// A schedule under construction. It answers what a dispatching rule asks before each choice, so
/// that the rule needs no knowledge of releases, waits, setups, assemblies, calendars or resources.
#[doc(hidden)]
pub struct PartialSchedule {
    floor: Floor,
    machines: Vec<MachineState>,
    /// The end of each operation that has been placed.
    ends: Vec<i64>,
    /// For each job, the number of its operations that are placed, and of its parts that are not.
    placed: Vec<u32>,
    missing_parts: Vec<usize>,
    frozen: Vec<(usize, Choice)>,
    /// The states that trials have changed, to be put back.
    saved: Vec<(usize, MachineState)>,
}

impl PartialSchedule {
    /// An empty schedule.
    pub fn new(instance: &Instance) -> Self {
        let floor = Floor::new(instance, &[]);
        let mut placed = vec![0; instance.jobs().len()];
        let frozen = instance.features().frozen.iter().map(|&job| {
            placed[job] += 1;
            (job, instance.choices(job, placed[job] - 1)[0])
        });
        Self {
            frozen: frozen.collect(),
            saved: Vec::new(),
            machines: floor.initial().to_vec(),
            ends: floor.empty_ends(),
            placed: vec![0; instance.jobs().len()],
            missing_parts: floor.assemblies.parts.iter().map(Vec::len).collect(),
            floor,
        }
    }

    /// Leaves only the frozen operations, and returns the jobs whose next operation can be placed at once.
    pub fn restart(&mut self) -> Vec<usize> {
        self.machines.copy_from_slice(self.floor.initial());
        self.placed.fill(0);
        for (missing, parts) in self.missing_parts.iter_mut().zip(&self.floor.assemblies.parts) {
            *missing = parts.len();
        }
        for index in 0..self.frozen.len() {
            let (job, choice) = self.frozen[index];
            self.append(job, 0, choice, &mut Vec::new());
        }
        let is_available = |&job: &usize| {
            self.missing_parts[job] == 0
                && (self.placed[job] as usize) < self.floor.operations_of(job).len()
        };
        (0..self.placed.len()).filter(is_available).collect()
    }

    /// Places a job's next operation in its choice number `index`. Each job whose next operation can
    /// now be placed, which may be the same job, is added to `available`.
    #[inline]
    pub fn append(&mut self, job: usize, index: usize, choice: Choice, available: &mut Vec<usize>) {
        let number = self.next_operation(job).0;
        self.ends[number] = self.occupy(job, index, choice).0;
        self.placed[job] += 1;
        if number + 1 < self.floor.operations_of(job).end {
            return available.push(job);
        }
        for &user in &self.floor.assemblies.users[job] {
            self.missing_parts[user] -= 1;
            if self.missing_parts[user] == 0 {
                available.push(user);
            }
        }
    }

    /// Gives a machine and its resources to a job's next operation. Returns its end and its violation.
    #[inline]
    fn occupy(&mut self, job: usize, index: usize, choice: Choice) -> (i64, i64) {
        let (number, operation) = self.next_operation(job);
        let preceding_end = self.floor.preceding_end(&operation, &self.ends);
        let (states, usage) = (&mut self.machines, &mut Usage::default());
        let end = match self.floor.modes.is_empty() {
            true => self.floor.place(states, usage, &operation, choice, preceding_end),
            false => {
                self.floor.place_in_mode(states, usage, [number, index], choice, preceding_end)
            }
        };
        (end, usage.violation)
    }

    /// Shows `look` the end and the violation of a job's next operation, and the machines and
    /// resources as they would be after it. The schedule is then as before.
    pub fn try_next<R>(
        &mut self,
        job: usize,
        index: usize,
        choice: Choice,
        look: impl FnOnce(&mut Self, i64, i64) -> R,
    ) -> R {
        let kept = self.saved.len();
        let resources = self.floor.modes.resources(self.next_operation(job).0, index);
        let holders = resources.iter().map(|&held| held as usize).chain([choice.machine]);
        self.saved.extend(holders.map(|holder| (holder, self.machines[holder])));
        let (end, violation) = self.occupy(job, index, choice);
        let seen = look(self, end, violation);
        self.saved.drain(kept..).for_each(|(holder, state)| self.machines[holder] = state);
        seen
    }

    /// When an available job's next operation would end.
    pub fn end_if_next(&mut self, job: usize, index: usize, choice: Choice) -> i64 {
        self.try_next(job, index, choice, |_, end, _| end)
    }

    /// Whether a job's next operation can be placed, if it has one.
    pub fn has_its_parts(&self, job: usize) -> bool {
        self.missing_parts[job] == 0
    }

    #[inline]
    fn next_operation(&self, job: usize) -> (usize, Operation) {
        let number = self.floor.operations_of(job).start + self.placed[job] as usize;
        (number, self.floor.operation(number))
    }

    /// The number of a job's operations that have been placed.
    #[inline]
    pub fn placed(&self, job: usize) -> u32 {
        self.placed[job]
    }

    /// The earliest start that an available job allows for its next operation.
    #[inline]
    pub fn ready(&self, job: usize) -> i64 {
        let (_, operation) = self.next_operation(job);
        operation.ready(self.floor.preceding_end(&operation, &self.ends))
    }

    /// The end of the last operation on a machine.
    #[inline]
    pub fn free(&self, machine: usize) -> i64 {
        self.machines[machine].free
    }

    /// A function from a job to the setup that it would need as the next one on a machine.
    #[inline]
    pub fn next_setups(&self, machine: usize) -> impl Fn(usize) -> i64 {
        let state = self.machines[machine];
        move |job| self.floor.setup(state, job)
    }

    /// The first span from `time` on in which a machine can work.
    pub fn next_open_span(&self, machine: usize, time: i64) -> Span {
        self.floor.calendar(machine).open_spans(time).next().unwrap_or([time, i64::MAX])
    }

    /// The time on the clock that a unit of work takes on a machine in the long run: 3 if it is
    /// open for one shift in three.
    pub fn clock_time_per_work(&self, machine: usize) -> f64 {
        self.floor.calendar(machine).shifts().map_or(1.0, |(period, open)| {
            period as f64 / open.iter().map(|[from, to]| to - from).sum::<i64>() as f64
        })
    }

    /// The least time between the end of a job's operation and the start of its next, or 0 after its last.
    #[inline]
    pub fn least_gap_after(&self, job: usize, operation: usize) -> i64 {
        let next = self.floor.operations_of(job).nth(operation + 1);
        next.map_or(0, |number| self.floor.operation(number).wait())
    }

    /// The jobs that cannot start until this one has ended.
    #[inline]
    pub fn successors(&self, job: usize) -> &[usize] {
        &self.floor.assemblies.users[job]
    }
}
