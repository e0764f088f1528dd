//! One run of a dispatching rule: the machine that is free first takes its most urgent operation.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use paretolab_problems::{Choice, Sequence};

use super::dispatch::{Dispatcher, Urgency};
use super::pins::Pins;
use super::rule::{Rule, Setting};
use crate::context::budget::{BudgetEnded, Meter};

/// A machine considers at most this many entries of its queue, so that a run takes linear time on
/// very large shops.
const LONGEST_LOOK: usize = 4000;
/// The longest time for which a machine puts off a setup. It keeps the clock from overflowing.
const LONGEST_PATIENCE: f64 = 1e12;
/// The priority of a pinned operation. It is so low that the machine does other work until the pin is near.
const PINNED_PRIORITY: f64 = -1e12;

impl Dispatcher<'_> {
    pub(super) fn run(&mut self, rule: &Rule, meter: &mut Meter) -> Result<Sequence, BudgetEnded> {
        meter.work(self.instance.operation_count())?;
        let mut run = Run::new(self, rule);
        meter.work(run.shop.instance.operation_count())?;
        while let Some(machine) = run.next_machine() {
            meter.work(run.machines.len() + run.machines[machine].queue.len().min(LONGEST_LOOK))?;
            if run.hurry(run.machines[machine].wakes) {
                continue;
            }
            if let Some(entry) = run.choose(machine) {
                run.start(machine, entry);
            }
        }
        let (jobs, machines, modes) = run.sequence;
        Ok(Sequence::of_modes(jobs, machines, modes))
    }
}

/// An operation in the queue of a machine that can do it.
#[derive(Clone, Copy)]
struct Entry {
    job: u32,
    operation: u32,
    family: usize,
    ready: i64,
    time: i64,
    priority: f64,
    latest: f64,
}

/// A family in a queue: its work that has come, and its most urgent entry.
#[derive(Clone, Copy, Default)]
struct Batch {
    work: f64,
    priority: f64,
    place: usize,
    setup: i64,
}

struct Machine {
    queue: Vec<Entry>,
    /// When it next looks at its queue.
    wakes: i64,
    /// Up to when it is known to be open.
    closes: i64,
    /// Whether it has put off a setup since its last operation.
    has_waited: bool,
    setup_cost: f64,
    patience: f64,
}

struct Run<'a, 'b> {
    shop: &'b mut Dispatcher<'a>,
    rule: &'b Rule,
    urgencies: Vec<Vec<Urgency>>,
    machines: Vec<Machine>,
    /// The jobs that the last placement has made available. It is kept only to reuse its memory.
    available: Vec<usize>,
    /// By family, in the queue last looked at.
    batches: Vec<Batch>,
    slack_cost: f64,
    idle_cost: f64,
    slowness_cost: f64,
    batch_gain: f64,
    pins: Pins,
    /// The available operations that lead up to a deadline or a pin. Each is the time at which it
    /// stops queuing, its job, and its place in that job.
    pressing: BinaryHeap<Reverse<(i64, usize, u32)>>,
    /// The job, the machine and the mode of each operation so far.
    sequence: (Vec<u32>, Vec<u32>, Vec<u32>),
}

impl<'a, 'b> Run<'a, 'b> {
    fn new(shop: &'b mut Dispatcher<'a>, rule: &'b Rule) -> Self {
        let mut first = shop.schedule.restart();
        let machine = |biases: &[f64; 3]| Machine {
            queue: Vec::new(),
            wakes: i64::MAX,
            closes: 0,
            has_waited: false,
            setup_cost: rule.get(Setting::Setup) * libm::exp(biases[0]) / shop.mean_setup,
            patience: rule.get(Setting::Patience) * libm::exp(biases[1]),
        };
        let mut run = Self {
            urgencies: shop.urgencies(rule),
            machines: rule.machine_biases.iter().map(machine).collect(),
            available: Vec::new(),
            batches: vec![Batch::default(); shop.instance.families().len().max(1)],
            slack_cost: 1.0 / (rule.get(Setting::LookAhead) * shop.mean_time),
            idle_cost: rule.get(Setting::Idle) / shop.mean_time,
            slowness_cost: rule.get(Setting::Slowness) / shop.mean_time,
            batch_gain: rule.get(Setting::Batch) / shop.mean_time,
            pins: shop.pins.clone(),
            pressing: BinaryHeap::new(),
            sequence: Default::default(),
            shop,
            rule,
        };
        let mut placed = vec![0; run.urgencies.len()];
        for &job in &run.shop.instance.features().frozen {
            let machine = run.shop.routes[job][placed[job]][0].machine;
            run.sequence.extend([(job as u32, machine as u32, 0)]);
            placed[job] += 1;
        }
        first.sort_by_cached_key(|&job| {
            (run.shop.schedule.ready(job), run.urgencies[job][placed[job]].latest as i64)
        });
        first.into_iter().for_each(|job| run.enqueue(job));
        run
    }

    fn enqueue(&mut self, job: usize) {
        let schedule = &self.shop.schedule;
        let operation = schedule.placed(job);
        let choices = &self.shop.routes[job][operation as usize];
        let Urgency { priority, latest, limit, .. } = self.urgencies[job][operation as usize];
        let shortest = choices.iter().map(|choice| choice.time).min().unwrap_or(0);
        let family = self.shop.instance.family_of().get(job).copied().unwrap_or(0);
        let ready = schedule.ready(job);
        let affinity = |machine: usize| self.rule.affinities[machine * self.batches.len() + family];
        let can_avoid = choices.iter().any(|choice| !affinity(choice.machine).1);
        let is_pinned = self.shop.instance.rules(job, operation as usize).pin.is_some();
        let priority = if is_pinned { PINNED_PRIORITY } else { priority };
        if let Some(limit) = limit.filter(|_| !is_pinned) {
            let notice = self.rule.get(Setting::LeadTime) * self.shop.mean_time;
            let time = (limit.max(ready as f64) - notice) as i64;
            self.pressing.push(Reverse((time, job, operation)));
        }
        for modes in choices.chunk_by(|a, b| a.machine == b.machine) {
            let index = modes[0].machine;
            let time = modes.iter().map(|mode| mode.time).fold(i64::MAX, i64::min);
            let (bias, avoids) = affinity(index);
            if avoids && can_avoid {
                continue;
            }
            let priority = priority + bias - self.slowness_cost * (time - shortest) as f64;
            let machine = &mut self.machines[index];
            machine.queue.push(Entry {
                job: job as u32,
                operation,
                family,
                ready,
                time,
                priority,
                latest,
            });
            if !machine.has_waited
                || machine.wakes == i64::MAX
                || schedule.next_setups(index)(job) == 0
            {
                machine.wakes = machine.wakes.min(ready.max(schedule.free(index)));
            }
        }
    }

    fn next_machine(&self) -> Option<usize> {
        let waking = self.machines.iter().map(|machine| machine.wakes).enumerate();
        waking
            .min_by_key(|machine| machine.1)
            .filter(|machine| machine.1 < i64::MAX)
            .map(|machine| machine.0)
    }

    /// `None` if the machine looks again later.
    fn choose(&mut self, index: usize) -> Option<Entry> {
        let machine = &mut self.machines[index];
        let now = machine.wakes;
        if now >= machine.closes {
            let [opens, closes] = self.shop.schedule.next_open_span(index, now);
            machine.closes = closes;
            if opens > now {
                machine.wakes = opens;
                return None;
            }
        }
        let (place, setup) = self.look_at_queue(index)?;
        let machine = &mut self.machines[index];
        if setup > 0 && !std::mem::replace(&mut machine.has_waited, true) {
            machine.wakes = now + (machine.patience * setup as f64).min(LONGEST_PATIENCE) as i64;
            return None;
        }
        Some(machine.queue.swap_remove(place))
    }

    /// The place of the most urgent entry with its setup, or `None` if nothing has come yet.
    fn look_at_queue(&mut self, index: usize) -> Option<(usize, i64)> {
        let machine = &mut self.machines[index];
        let now = machine.wakes;
        self.batches.fill(Batch { work: 0.0, priority: f64::NEG_INFINITY, place: 0, setup: 0 });
        let schedule = &self.shop.schedule;
        let setup_of = schedule.next_setups(index);
        let mut earliest = i64::MAX;
        let mut place = 0;
        while let Some(entry) = machine.queue.get(place).filter(|_| place < LONGEST_LOOK) {
            if entry.operation != schedule.placed(entry.job as usize) {
                machine.queue.swap_remove(place);
                continue;
            }
            earliest = earliest.min(entry.ready);
            let setup = setup_of(entry.job as usize);
            let priority = entry.priority
                - self.slack_cost * (entry.latest - now as f64).max(0.0)
                - self.idle_cost * (entry.ready - now - setup).max(0) as f64;
            let batch = &mut self.batches[entry.family];
            batch.work += (i64::from(entry.ready <= now) * entry.time) as f64;
            if priority > batch.priority {
                *batch = Batch { priority, place, setup, ..*batch };
            }
            place += 1;
        }
        if earliest > now {
            machine.wakes = earliest;
            return None;
        }
        let with_setup = |batch: &Batch| {
            batch.priority
                - machine.setup_cost * batch.setup as f64
                    / (1.0 + self.batch_gain * batch.work).sqrt()
        };
        let waiting = self.batches.iter().filter(|batch| batch.priority > f64::NEG_INFINITY);
        let (_, best) =
            waiting.map(|batch| (with_setup(batch), batch)).max_by(|a, b| a.0.total_cmp(&b.0))?;
        Some((best.place, best.setup))
    }

    /// Places an operation on its machine, in the mode that ends first. If that would delay a
    /// pinned operation, it goes back to the queue, and the pinned one is placed.
    fn start(&mut self, machine: usize, entry: Entry) {
        let Dispatcher { schedule, routes, .. } = &mut *self.shop;
        let job = entry.job as usize;
        let choices = &routes[job][entry.operation as usize];
        let first = choices.partition_point(|choice| choice.machine < machine);
        let count = choices[first..].iter().take_while(|choice| choice.machine == machine).count();
        let end = |&index: &usize| schedule.end_if_next(job, index, choices[index]);
        let index = if count > 1 { (first..first + count).min_by_key(end) } else { None };
        if !self.place_or_give_way(job, index.unwrap_or(first)) {
            self.machines[machine].queue.push(entry);
        }
    }

    /// Places an operation that can wait no longer, if there is one. It takes the choice that ends
    /// first, and the machine is kept free for it even if it has not yet arrived.
    fn hurry(&mut self, now: i64) -> bool {
        while let Some(&Reverse((time, job, operation))) = self.pressing.peek() {
            if operation != self.shop.schedule.placed(job) {
                self.pressing.pop();
                continue;
            }
            if time > now {
                break;
            }
            let count = self.shop.routes[job][operation as usize].len();
            let rank = |&index: &usize| {
                let choice = self.shop.routes[job][operation as usize][index];
                let end = self.shop.schedule.end_if_next(job, index, choice);
                (self.pins.endangered(self.shop, job, index).is_some(), end)
            };
            let index = (0..count).min_by_key(rank).unwrap_or(0);
            self.place_or_give_way(job, index);
            return true;
        }
        false
    }

    /// Places a job's next operation, or else a pinned one that it would delay. Returns whether it was the job's.
    fn place_or_give_way(&mut self, job: usize, index: usize) -> bool {
        let mut next = (job, index);
        while let Some(pinned) = self.pins.endangered(self.shop, next.0, next.1) {
            next = pinned;
        }
        self.place(next.0, next.1);
        next.0 == job
    }

    /// Places a job's next operation in one of its choices, and queues the operations that this makes available.
    fn place(&mut self, job: usize, index: usize) {
        let mut available = std::mem::take(&mut self.available);
        let choices = &self.shop.routes[job][self.shop.schedule.placed(job) as usize];
        let choice = choices[index];
        let is_there = |other: &&Choice| other.machine == choice.machine;
        let mode = choices[..index].iter().rev().take_while(is_there).count();
        self.sequence.extend([(job as u32, choice.machine as u32, mode as u32)]);
        self.shop.schedule.append(job, index, choice, &mut available);
        let machine = &mut self.machines[choice.machine];
        machine.wakes = self.shop.schedule.free(choice.machine);
        machine.has_waited = false;
        available.drain(..).for_each(|job| self.enqueue(job));
        self.available = available;
    }
}
