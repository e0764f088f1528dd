//! The plain schedule: the start and end times of a sequence, computed for clarity and not for speed.
//!
//! `Scheduler::place` states every rule of the shop. All tables and charts show its result, and the
//! fast models are checked against it. Its fast counterpart is `Floor::place` in `models`.

use itertools::Itertools;

use super::JointCalendars;
use crate::{Calendar, Choice, Error, Instance, Objective, Shop, Span};

/// A solution of any model, by indices.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sequence {
    jobs: Vec<u32>,
    machines: Vec<u32>,
    modes: Vec<u32>,
}

impl Sequence {
    /// A job shop solution: a job for each operation in turn, and that operation's machine.
    pub fn of_operations(jobs: Vec<u32>, machines: Vec<u32>) -> Self {
        Self { jobs, machines, modes: Vec::new() }
    }

    /// As [`of_operations`](Self::of_operations), where an operation has several modes on one machine.
    /// `modes` tells which of those on its machine each takes, counted from 0.
    pub fn of_modes(jobs: Vec<u32>, machines: Vec<u32>, mut modes: Vec<u32>) -> Self {
        if modes.iter().all(|&mode| mode == 0) {
            modes.clear();
        }
        Self { jobs, machines, modes }
    }

    /// Which of its modes on its machine the operation at a position takes, counted from 0.
    pub fn mode(&self, position: usize) -> u32 {
        self.modes.get(position).copied().unwrap_or(0)
    }

    /// The jobs in order. In a job shop a job appears once for each of its operations.
    pub fn jobs(&self) -> &[u32] {
        &self.jobs
    }

    /// In a job shop, the machine that goes with each of [`jobs`](Self::jobs). Otherwise empty.
    pub fn machines(&self) -> &[u32] {
        &self.machines
    }
}

impl From<Vec<u32>> for Sequence {
    fn from(jobs: Vec<u32>) -> Self {
        Self::of_operations(jobs, Vec::new())
    }
}

/// One operation of a schedule, by indices and in the instance's inner time unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Slot {
    /// The job.
    pub job: usize,
    /// Which of the job's operations it is.
    pub operation: usize,
    /// The machine.
    pub machine: usize,
    /// Which of the operation's choices it takes. [`Instance::mode`] has its resources.
    pub choice: usize,
    /// The length of the setup before it, in open time.
    pub setup: i64,
    /// When that setup begins, if it is done as late as it fits.
    pub setup_start: i64,
    /// The length of processing, in open time.
    pub time: i64,
    /// When processing begins.
    pub start: i64,
    /// When processing ends.
    pub end: i64,
}

/// How long after the start of `first` the job `next` can start and never wait.
pub(crate) fn no_wait_delay(first: &[i64], next: &[i64]) -> i64 {
    let (mut lead, mut delay) = (0, 0);
    for (first, next) in first.iter().zip(next) {
        lead += first;
        delay = delay.max(lead);
        lead -= next;
    }
    delay
}

/// Builds a schedule one operation at a time.
struct Scheduler<'a> {
    instance: &'a Instance,
    slots: Vec<Slot>,
    /// For each job, the number of its operations that are placed, and the end of the last one.
    done: Vec<usize>,
    job_free: Vec<i64>,
    /// For each machine, the end of its last operation, and the family that it is set up for.
    machine_free: Vec<i64>,
    family: Vec<Option<usize>>,
    /// For each resource, the end of its last operation.
    resource_free: Vec<i64>,
    calendars: JointCalendars,
    /// In a no-wait shop, the start that keeps the present job from waiting.
    held_until: i64,
}

impl<'a> Scheduler<'a> {
    fn new(instance: &'a Instance) -> Self {
        let jobs = instance.jobs().len();
        let machines = instance.machines().len();
        let mut family = instance.features().initial.clone();
        family.resize(machines, None);
        let slots = Vec::with_capacity(instance.operation_count());
        Self {
            instance,
            slots,
            done: vec![0; jobs],
            job_free: vec![0; jobs],
            machine_free: vec![0; machines],
            family,
            resource_free: vec![0; instance.features().resources.len()],
            calendars: JointCalendars::default(),
            held_until: 0,
        }
    }

    /// The earliest start that a job allows for its next operation, whatever the machine is doing.
    fn ready(&self, job: usize) -> Result<i64, Error> {
        let instance = self.instance;
        if let Some(before) = self.done[job].checked_sub(1) {
            return Ok(self.job_free[job] + instance.wait(job, before));
        }
        if let Some(&part) =
            instance.after(job).iter().find(|&&part| self.done[part] < instance.operations_of(part))
        {
            let [job, part] = [job, part].map(|job| &instance.jobs()[job].name);
            return Err(Error::new(
                format!(
                    "the sequence begins job `{job}` before `{part}`, which it waits for, has ended"
                ),
                format!("put all operations of `{part}` first"),
            ));
        }
        let parts = instance.after(job).iter().map(|&part| self.job_free[part]);
        Ok(parts.fold(instance.release(job).max(self.held_until), i64::max))
    }

    /// Puts a job's next operation after the last one on its machine and on each of its resources, as
    /// early as the rules allow. `choice` is the place of its machine and time among its choices.
    fn place(&mut self, job: usize, choice: usize, machine: usize, time: i64) -> Result<(), Error> {
        let operation = self.done[job];
        let rules = self.instance.rules(job, operation);
        let resources = &self.instance.mode(job, operation, choice).resources;
        let family = self.instance.family_of().get(job).copied();
        let row = self.family[machine].and_then(|from| self.instance.setups_on(machine).get(from));
        let setup = row.zip(family).map_or(0, |(row, to)| row[to]);
        let always_open = Calendar::default();
        let calendar = self.instance.features().calendars.get(machine).unwrap_or(&always_open);
        let free = self.machine_free[machine];
        let others = resources.iter().map(|&resource| self.resource_free[resource]);
        let ready = others.chain(rules.pin).chain([rules.release]).fold(self.ready(job)?, i64::max);
        // The setup needs the machine alone, and the work needs it and all its resources.
        let joint = match resources.is_empty() {
            true => calendar,
            false => self.calendars.of(self.instance, machine, resources)?.unwrap_or(calendar),
        };
        let [start, end] =
            joint.run(ready.max(calendar.set_up(free, setup)), time, rules.is_unbroken);
        resources.iter().for_each(|&resource| self.resource_free[resource] = end);
        self.slots.push(Slot {
            job,
            operation,
            machine,
            choice,
            setup,
            setup_start: calendar.place(start, free, setup, time).setup_start(),
            start,
            time,
            end,
        });
        self.done[job] += 1;
        self.job_free[job] = end;
        self.machine_free[machine] = end;
        self.family[machine] = family;
        Ok(())
    }
}

impl Instance {
    /// The earliest schedule that keeps a sequence.
    pub fn schedule(&self, sequence: &Sequence) -> Result<Vec<Slot>, Error> {
        self.check_sequence(sequence)?;
        let mut scheduler = Scheduler::new(self);
        for (position, job) in sequence.jobs.iter().map(|&job| job as usize).enumerate() {
            match self.shop() {
                Shop::SingleMachine { processing, .. } => {
                    scheduler.place(job, 0, 0, processing[job])?
                }
                Shop::FlowShop { times, no_wait } => {
                    if let Some(previous) = sequence.jobs[..position].last().filter(|_| *no_wait) {
                        scheduler.held_until +=
                            no_wait_delay(&times[*previous as usize], &times[job]);
                    }
                    for (machine, &time) in
                        times[job].iter().enumerate().filter(|visit| !self.skips(job, visit.0))
                    {
                        scheduler.place(job, 0, machine, time)?;
                    }
                }
                Shop::JobShop { operations } => {
                    let operation = scheduler.done[job];
                    let machine = sequence.machines[position] as usize;
                    let choices = &operations[job][operation];
                    let mut on_machine =
                        choices.iter().positions(|choice| choice.machine == machine);
                    let choice = on_machine.nth(sequence.mode(position) as usize);
                    let choice =
                        choice.ok_or_else(|| self.wrong_machine(job, operation, choices))?;
                    scheduler.place(job, choice, machine, choices[choice].time)?;
                }
            }
        }
        self.check_frozen(&scheduler.slots)?;
        Ok(scheduler.slots)
    }

    /// Refuses a schedule in which the frozen operations are not the first on their machines, in their order.
    fn check_frozen(&self, slots: &[Slot]) -> Result<(), Error> {
        let frozen = &self.features().frozen;
        if frozen.is_empty() {
            return Ok(());
        }
        let mut queues = slots.iter().rev().into_group_map_by(|slot| slot.machine);
        let mut placed = vec![0; self.jobs().len()];
        for &job in frozen {
            let operation = placed[job];
            let first = queues.get_mut(&self.choices(job, operation)[0].machine).and_then(Vec::pop);
            if first.is_none_or(|slot| (slot.job, slot.operation) != (job, operation)) {
                let cause = format!(
                    "the sequence puts other work before {}, which is frozen",
                    self.operation_in_words(job, operation)
                );
                return Err(Error::new(cause, "begin with the frozen operations, in their order"));
            }
            placed[job] += 1;
        }
        Ok(())
    }

    /// The part of an operation's time that is worked before a moment.
    #[doc(hidden)]
    pub fn worked_before(&self, slot: &Slot, moment: i64) -> i64 {
        let resources = &self.mode(slot.job, slot.operation, slot.choice).resources;
        let mut calendars = JointCalendars::default();
        let joint = calendars.of(self, slot.machine, resources).ok().flatten();
        let open_time = |time: i64| joint.map_or(time, |calendar| calendar.open_time(time));
        open_time(moment.clamp(slot.start, slot.end)) - open_time(slot.start)
    }

    /// The spans before `end` in which work on a machine pauses. `None` if there are more than `most`.
    #[doc(hidden)]
    pub fn closed_spans(&self, machine: usize, end: i64, most: usize) -> Option<Vec<Span>> {
        self.features()
            .calendars
            .get(machine)
            .map_or(Some(Vec::new()), |calendar| calendar.closed_spans(end, most))
    }

    fn wrong_machine(&self, job: usize, operation: usize, choices: &[Choice]) -> Error {
        let allowed: Vec<&str> =
            choices.iter().map(|choice| self.machines()[choice.machine].as_str()).dedup().collect();
        Error::new(
            format!(
                "operation {} of job `{}` cannot run on that machine, or not in that mode",
                operation + 1,
                self.jobs()[job].name
            ),
            format!("use one of {}", allowed.join(", ")),
        )
    }

    /// The exact inner values of a sequence. See [`user_value`](Self::user_value).
    pub fn values(&self, objectives: &[Objective], sequence: &Sequence) -> Result<Vec<i64>, Error> {
        self.check_objectives(objectives)?;
        let slots = self.schedule(sequence)?;
        let mut ends = vec![0; self.jobs().len()];
        let mut loads = vec![0; self.machines().len()];
        for slot in &slots {
            ends[slot.job] = slot.end;
            loads[slot.machine] += slot.time;
        }
        let value = |&objective: &Objective| {
            let parts = self.jobs().iter().enumerate().map(|(index, job)| {
                let origin = if objective.is_flow_time() { self.release(index) } else { 0 };
                objective.of_job(ends[index] - origin, job.due, job.weight)
            });
            match objective {
                Objective::TotalWorkload => loads.iter().sum(),
                Objective::MaxWorkload => loads.iter().copied().fold(0, i64::max),
                Objective::TotalSetupTime => slots.iter().map(|slot| slot.setup).sum(),
                Objective::MachineCost => slots.iter().map(|slot| self.cost(slot)).sum(),
                Objective::MovedOperations => self.moved_operations(&slots).len() as i64,
                Objective::Makespan | Objective::MaxTardiness => parts.fold(0, i64::max),
                _ => parts.sum(),
            }
        };
        Ok(objectives.iter().map(value).collect())
    }

    /// A mode's own rate replaces the machine's for the work, and not for the setup.
    fn cost(&self, slot: &Slot) -> i64 {
        let rate = self.rate(slot.machine);
        self.mode(slot.job, slot.operation, slot.choice).rate.unwrap_or(rate) * slot.time
            + rate * slot.setup
    }

    fn check_sequence(&self, sequence: &Sequence) -> Result<(), Error> {
        let routes = match self.shop() {
            Shop::JobShop { operations } => Some(operations),
            _ => None,
        };
        let fix = if routes.is_some() {
            "name each job once for each of its operations, with a machine"
        } else {
            "name every job exactly once"
        };
        let mut counts = vec![0; self.jobs().len()];
        for &job in &sequence.jobs {
            *counts.get_mut(job as usize).ok_or_else(|| {
                Error::new("the sequence holds a job that does not exist", fix)
            })? += 1;
        }
        for (job, &count) in counts.iter().enumerate() {
            let name = &self.jobs()[job].name;
            let expected = routes.map_or(1, |routes| routes[job].len());
            if count == 0 {
                return Err(Error::new(format!("job `{name}` is missing from the sequence"), fix));
            }
            if count != expected {
                return Err(Error::new(
                    format!("the sequence names job `{name}` {count} times, not {expected}"),
                    fix,
                ));
            }
        }
        if sequence.machines.len() != routes.map_or(0, |_| sequence.jobs.len()) {
            return Err(Error::new(
                "the machines of the sequence do not match its operations",
                fix,
            ));
        }
        Ok(())
    }
}
