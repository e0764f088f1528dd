//! The rules of a real shop, in the form that the searches use.
//!
//! [`Floor::place`] is the only fast code that applies releases, waits, setups, calendars and rates,
//! and [`Floor::place_in_mode`] adds resources, unbroken work, pins, deadlines and the previous plan.
//! The flow shop model, the job shop model and the dispatching rules each choose which operation
//! comes next, and leave its times to this file. The plain counterpart is [`Instance::schedule`].

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use super::mode_table::{ModeEntry, ModeTable, Terms, mark};
use super::open_time::OpenTimeTables;
use super::scorer::Usage;
use crate::instance::Assemblies;
use crate::{Calendar, Choice, Instance, Span};

/// All that the operations placed so far on a machine mean for the next one. The models stop
/// rebuilding a schedule once these states equal those of the schedule before the move.
/// A resource has such a state too, in which only `free` is used.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct MachineState {
    /// The end of the machine's last operation.
    pub(super) free: i64,
    /// The index in the table of setups at which the row of the machine's present family begins.
    row: u32,
    /// The [`mark`] of its last operation that the previous plan had too, or 0.
    last_planned: u32,
}

/// A machine, or a calendar in which some machine and its resources are open together.
#[derive(Clone, Copy)]
struct Machine {
    /// The index at which the machine's setups begin in the shared table, and the length of a row.
    /// A machine without setups has stride 0 and points to a row of zeros.
    table: usize,
    stride: usize,
    /// The cost of a unit of time in work or setup.
    rate: i64,
    /// The open span found by the last search of the calendar. Most operations lie within the same
    /// span as the one before, and need no new search.
    open: Span,
    /// The machine's entry in [`OpenTimeTables::places`].
    tabled: (usize, i64),
}

/// What the rules need to know about an operation, whichever machine does it.
#[derive(Clone, Copy)]
pub(super) struct Operation {
    /// The operation starts no earlier than this.
    release: i64,
    /// The time that must pass between the end of its predecessors and its start.
    wait: i64,
    job: u32,
    family: u32,
    /// The job's previous operation. For a first operation it is the number of all operations.
    previous: u32,
    /// Whether this is the first operation of a job that waits for other jobs.
    has_parts: bool,
}

impl Operation {
    /// The earliest start that the job allows, given the latest end of the operation's predecessors.
    #[inline(always)]
    pub(super) fn ready(&self, preceding_end: i64) -> i64 {
        (preceding_end + self.wait).max(self.release)
    }

    pub(super) fn wait(&self) -> i64 {
        self.wait
    }

    pub(super) fn has_parts(&self) -> bool {
        self.has_parts
    }
}

/// The machines and operations of a shop, laid out so that placing an operation allocates nothing.
/// Operations are numbered consecutively through all jobs.
#[derive(Clone)]
pub(super) struct Floor {
    machines: Vec<Machine>,
    operations: Arc<[Operation]>,
    /// The number of each job's first operation, followed by the number of all operations.
    first_operation: Arc<[u32]>,
    pub(super) assemblies: Arc<Assemblies>,
    setups: Arc<[i64]>,
    calendars: Arc<[Calendar]>,
    tables: Arc<OpenTimeTables>,
    family_of: Arc<[usize]>,
    initial: Vec<MachineState>,
    pub(super) modes: Arc<ModeTable>,
}

fn operations(instance: &Instance) -> Vec<Operation> {
    let count = instance.operation_count();
    let mut operations = Vec::with_capacity(count);
    for job in 0..instance.jobs().len() {
        for index in 0..instance.operations_of(job) {
            let is_first = index == 0;
            let rules = instance.rules(job, index);
            let of_job = if is_first { instance.release(job) } else { 0 };
            operations.push(Operation {
                release: of_job.max(rules.release).max(rules.pin.unwrap_or(0)),
                wait: if is_first { 0 } else { instance.wait(job, index - 1) },
                job: job as u32,
                family: instance.family_of().get(job).map_or(0, |&family| family as u32),
                previous: if is_first { count } else { operations.len() - 1 } as u32,
                has_parts: is_first && !instance.after(job).is_empty(),
            });
        }
    }
    operations
}

impl Floor {
    /// `rates` has an entry for each machine, or none if the cost is not wanted.
    pub(super) fn new(instance: &Instance, rates: &[i64]) -> Self {
        let families = instance.families().len().max(1);
        let features = instance.features();
        let mut setups = vec![0; families];
        let mut first_operation = vec![0];
        for job in 0..instance.jobs().len() {
            first_operation.push(first_operation[job] + instance.operations_of(job) as u32);
        }
        let mut calendars = features.calendars.clone();
        calendars.resize(instance.machines().len(), Calendar::default());
        let modes = ModeTable::new(instance, !rates.is_empty(), &first_operation, &mut calendars);
        let tables = OpenTimeTables::new(instance, &calendars);
        let mut known = HashMap::new();
        let mut machine = |index: usize| {
            let (table, stride) = match instance.setups_on(index) {
                [] => (0, 0),
                rows => {
                    let table = known.entry(rows).or_insert_with(|| {
                        setups.extend(rows.iter().flatten());
                        setups.len() - families * families
                    });
                    (*table, families)
                }
            };
            let rate = rates.get(index).copied().unwrap_or(0);
            Machine { table, stride, rate, open: [0; 2], tabled: tables.places[index] }
        };
        let machines: Vec<Machine> = (0..calendars.len()).map(&mut machine).collect();
        let initial = |(index, machine): (usize, &Machine)| {
            let family = features.initial.get(index).copied().flatten();
            let row = family.map_or(0, |family| machine.table + family * machine.stride);
            MachineState { row: row as u32, ..MachineState::default() }
        };
        let machine_count = instance.machines().len();
        let mut initial: Vec<_> =
            machines[..machine_count].iter().enumerate().map(initial).collect();
        initial.resize(machine_count + features.resources.len(), MachineState::default());
        Self {
            operations: operations(instance).into(),
            first_operation: first_operation.into(),
            assemblies: Assemblies::new(instance).into(),
            initial,
            calendars: calendars.into(),
            modes: modes.into(),
            family_of: (0..instance.jobs().len())
                .map(|job| instance.family_of().get(job).copied().unwrap_or(0))
                .collect(),
            setups: setups.into(),
            machines,
            tables: tables.into(),
        }
    }

    /// The state of each machine, and then of each resource, at time 0.
    pub(super) fn initial(&self) -> &[MachineState] {
        &self.initial
    }

    #[inline(always)]
    pub(super) fn operation(&self, number: usize) -> Operation {
        self.operations[number]
    }

    /// The numbers of a job's operations.
    #[inline(always)]
    pub(super) fn operations_of(&self, job: usize) -> Range<usize> {
        self.first_operation[job] as usize..self.first_operation[job + 1] as usize
    }

    /// A list for the end of each operation. It has one more entry, which stays 0 and stands for
    /// the predecessor of a job's first operation.
    pub(super) fn empty_ends(&self) -> Vec<i64> {
        vec![0; self.operations.len() + 1]
    }

    /// Visits the index in [`empty_ends`](Self::empty_ends) of each operation that must end before
    /// this one starts: the job's previous operation, or the last operation of each of its parts.
    #[inline(always)]
    pub(super) fn for_each_predecessor(&self, operation: &Operation, mut visit: impl FnMut(usize)) {
        visit(operation.previous as usize);
        if operation.has_parts {
            for &part in &self.assemblies.parts[operation.job as usize] {
                visit(self.operations_of(part).end - 1);
            }
        }
    }

    /// The latest end among an operation's predecessors, or 0 if it has none.
    #[inline(always)]
    pub(super) fn preceding_end(&self, operation: &Operation, ends: &[i64]) -> i64 {
        let mut latest = i64::MIN;
        self.for_each_predecessor(operation, |other| latest = latest.max(ends[other]));
        latest
    }

    /// Puts an operation of length `time` after the last one on a machine, as early as the rules
    /// allow. Updates the machine's state, adds to `usage`, and returns the operation's end.
    #[inline(always)]
    pub(super) fn place(
        &mut self,
        states: &mut [MachineState],
        usage: &mut Usage,
        operation: &Operation,
        Choice { machine, time }: Choice,
        preceding_end: i64,
    ) -> i64 {
        let Machine { table, stride, rate, .. } = self.machines[machine];
        let state = &mut states[machine];
        let family = operation.family as usize;
        let setup = self.setups[state.row as usize + family];
        let end = self.end(machine, operation.ready(preceding_end), state.free, setup, time);
        *state = MachineState { free: end, row: (table + family * stride) as u32, last_planned: 0 };
        usage.setup_time += setup;
        usage.cost += rate * (time + setup);
        end
    }

    /// As [`place`](Self::place), in a shop whose [`ModeTable`] is not empty. `number` is the
    /// operation's, and `index` is the place of `choice` among its choices.
    #[inline(always)]
    pub(super) fn place_in_mode(
        &mut self,
        states: &mut [MachineState],
        usage: &mut Usage,
        [number, index]: [usize; 2],
        choice: Choice,
        preceding_end: i64,
    ) -> i64 {
        let Machine { table, stride, rate, .. } = self.machines[choice.machine];
        let (operation, terms) = (self.operations[number], self.modes.terms[number]);
        let mode = self.modes.mode(&terms, index);
        let MachineState { free, row, mut last_planned } = states[choice.machine];
        let family = operation.family as usize;
        let setup = self.setups[row as usize + family];
        let frees = self.modes.held(&mode).iter().map(|&held| states[held as usize].free);
        let ready = frees.fold(operation.ready(preceding_end), i64::max);
        let end = if mode.calendar as usize == choice.machine
            && !terms.is_unbroken
            && terms.pin.is_none()
        {
            self.end(choice.machine, ready, free, setup, choice.time)
        } else {
            let ready = ready.max(self.set_up(choice.machine, free, setup));
            let [start, end] = self.run(&terms, &mode, ready, choice.time);
            usage.violation += terms.pin.map_or(0, |pin| start - pin);
            end
        };
        if let Some(place) = terms.previous {
            usage.moved += i64::from(place != [choice.machine as u32, last_planned]);
            last_planned = mark(number);
        }
        self.modes.held(&mode).iter().for_each(|&held| states[held as usize].free = end);
        states[choice.machine] =
            MachineState { free: end, row: (table + family * stride) as u32, last_planned };
        usage.setup_time += setup;
        usage.cost += rate * (choice.time + setup) + mode.extra_rate * choice.time;
        usage.violation += (end - terms.deadline).max(0);
        end
    }

    /// When a setup ends on a machine that is `free`.
    #[inline(always)]
    pub(super) fn set_up(&mut self, machine: usize, free: i64, setup: i64) -> i64 {
        if setup == 0 { free } else { self.end(machine, free, 0, 0, setup) }
    }

    /// The start and the end of an operation that has all it needs from `ready` on, in any shop.
    #[inline]
    pub(super) fn span(&mut self, [number, index]: [usize; 2], choice: Choice, ready: i64) -> Span {
        match self.modes.terms.get(number).copied() {
            Some(terms) => self.run(&terms, &self.modes.mode(&terms, index), ready, choice.time),
            None => [0, choice.time].map(|time| self.end(choice.machine, ready, 0, 0, time)),
        }
    }

    #[inline(always)]
    fn run(&mut self, terms: &Terms, mode: &ModeEntry, ready: i64, time: i64) -> Span {
        let calendar = mode.calendar as usize;
        let [start, end] = [0, time].map(|time| self.end(calendar, ready, 0, 0, time));
        match terms.is_unbroken && end - start != time {
            true => self.calendars[calendar].run(start, time, true),
            false => [start, end],
        }
    }

    /// The end that [`Calendar::place`] gives, found by the cheapest means that applies: the tables
    /// of open time, then the open span last found, and only then a search of the calendar.
    #[inline(always)]
    fn end(&mut self, machine: usize, ready: i64, free: i64, setup: i64, time: i64) -> i64 {
        let Machine { open: [opens, closes], tabled: (first, open_time), .. } =
            self.machines[machine];
        let tables = &*self.tables;
        if (ready.max(free) as usize) < tables.length {
            let before = |time: i64| i64::from(tables.open_before[first + time as usize]);
            let last_unit = time.min(1);
            let last = before(ready).max(before(free) + setup) + time - last_unit;
            if last < open_time {
                return i64::from(tables.moments[first + last as usize]) + last_unit;
            }
        }
        let start = ready.max(free + setup);
        let is_in_one_span = (start - setup >= opens) & (start + time < closes);
        if is_in_one_span { start + time } else { self.look_up(machine, ready, free, setup, time) }
    }

    #[inline(never)]
    fn look_up(&mut self, machine: usize, ready: i64, free: i64, setup: i64, time: i64) -> i64 {
        let (end, open) = self.calendars[machine].place(ready, free, setup, time).end();
        self.machines[machine].open = open;
        end
    }

    /// The setup that a job would need next on a machine in this state.
    #[inline(always)]
    pub(super) fn setup(&self, state: MachineState, job: usize) -> i64 {
        self.setups[state.row as usize + self.family_of[job]]
    }

    /// The setup that a family needs on a machine after another, or as its first.
    #[inline(always)]
    pub(super) fn setup_after(&self, machine: usize, before: Option<u32>, family: u32) -> i64 {
        let Machine { table, stride, .. } = self.machines[machine];
        let first_row = self.initial[machine].row as usize;
        let row = before.map_or(first_row, |before| table + before as usize * stride);
        self.setups[row + family as usize]
    }

    pub(super) fn calendar(&self, machine: usize) -> &Calendar {
        &self.calendars[machine]
    }

    pub(super) fn has_setups(&self, machine: u32) -> bool {
        self.machines[machine as usize].stride > 0
    }

    pub(super) fn family_of(&self, job: u32) -> usize {
        self.family_of[job as usize]
    }
}
