//! One run of a dispatching rule: the machine that is free first takes its most urgent operation.

use paretolab_problems::{Choice, Sequence};

use super::dispatch::{Dispatcher, Urgency};
use super::rule::{Rule, Setting};
use crate::context::budget::{BudgetEnded, Meter};

/// A machine considers at most this many entries of its queue, so that a run takes linear time on
/// very large shops.
const LONGEST_LOOK: usize = 4000;
/// The longest time for which a machine puts off a setup. It keeps the clock from overflowing.
const LONGEST_PATIENCE: f64 = 1e12;

impl Dispatcher<'_> {
    pub(super) fn run(&mut self, rule: &Rule, meter: &mut Meter) -> Result<Sequence, BudgetEnded> {
        meter.work(self.instance.operation_count())?;
        let mut run = Run::new(self, rule);
        meter.work(run.shop.instance.operation_count())?;
        let mut jobs = Vec::new();
        let mut machines = Vec::new();
        while let Some(machine) = run.next_machine() {
            meter.work(run.machines.len() + run.machines[machine].queue.len().min(LONGEST_LOOK))?;
            if let Some(entry) = run.choose(machine) {
                run.start(machine, entry);
                jobs.push(entry.job);
                machines.push(machine as u32);
            }
        }
        Ok(Sequence::of_operations(jobs, machines))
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
            shop,
            rule,
        };
        first.sort_by_cached_key(|&job| {
            (run.shop.schedule.ready(job), run.urgencies[job][0].latest as i64)
        });
        first.into_iter().for_each(|job| run.enqueue(job));
        run
    }

    fn enqueue(&mut self, job: usize) {
        let schedule = &self.shop.schedule;
        let operation = schedule.placed(job);
        let choices = &self.shop.routes[job][operation as usize];
        let Urgency { priority, latest, .. } = self.urgencies[job][operation as usize];
        let shortest = choices.iter().map(|choice| choice.time).min().unwrap_or(0);
        let family = self.shop.instance.family_of().get(job).copied().unwrap_or(0);
        let ready = schedule.ready(job);
        let affinity = |machine: usize| self.rule.affinities[machine * self.batches.len() + family];
        let can_avoid = choices.iter().any(|choice| !affinity(choice.machine).1);
        for &Choice { machine: index, time } in choices {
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

    /// Places an operation on its machine, and queues the operations that this makes available.
    fn start(&mut self, index: usize, entry: Entry) {
        let mut available = std::mem::take(&mut self.available);
        let choice = Choice { machine: index, time: entry.time };
        self.shop.schedule.append(entry.job as usize, choice, &mut available);
        let machine = &mut self.machines[index];
        machine.wakes = self.shop.schedule.free(index);
        machine.has_waited = false;
        available.drain(..).for_each(|job| self.enqueue(job));
        self.available = available;
    }
}
