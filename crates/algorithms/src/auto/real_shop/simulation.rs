//! One run of a dispatching rule: the machine that is free first takes its most urgent operation.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use paretolab_problems::{Choice, Sequence};

use super::dedication::Cycles;
use super::dispatch::{Dispatcher, Urgency};
use super::pins::Pins;
use super::queue::{Costs, Entry, Queue};
use super::rule::{Rule, Setting};
use crate::context::budget::{BudgetEnded, Meter};

/// The longest time for which a machine puts off a setup. It keeps the clock from overflowing.
const LONGEST_PATIENCE: f64 = 1e12;
/// About how many entries of its queue a machine looks at for one choice.
const WORK_PER_CHOICE: usize = 32;

impl Dispatcher<'_> {
    pub(super) fn run(&mut self, rule: &Rule, meter: &mut Meter) -> Result<Sequence, BudgetEnded> {
        meter.work(self.instance.operation_count())?;
        let mut run = Run::new(self, rule);
        meter.work(run.shop.instance.operation_count())?;
        while let Some(machine) = run.wakes.first() {
            meter.work(WORK_PER_CHOICE)?;
            if run.hurry(run.wakes.of(machine)) {
                continue;
            }
            if let Some(job) = run.choose(machine) {
                run.start(machine, job);
            }
        }
        let Run { sequence: (jobs, machines, modes), queues, .. } = run;
        self.queues = queues;
        Ok(Sequence::of_modes(jobs, machines, modes))
    }
}

/// When each machine next looks at its queue, as a tournament tree: node i holds the earlier of
/// nodes 2i and 2i + 1, and the second half holds the machines.
struct Wakes(Vec<(i64, usize)>);

impl Wakes {
    fn new(machines: usize) -> Self {
        Self(vec![(i64::MAX, 0); 2 * machines.next_power_of_two()])
    }

    fn of(&self, machine: usize) -> i64 {
        self.0[self.0.len() / 2 + machine].0
    }

    fn set(&mut self, machine: usize, time: i64) {
        let mut node = self.0.len() / 2 + machine;
        self.0[node] = (time, machine);
        while node > 1 {
            let left = node & !1;
            node /= 2;
            self.0[node] = self.0[left + usize::from(self.0[left + 1].0 < self.0[left].0)];
        }
    }

    fn first(&self) -> Option<usize> {
        (self.0[1].0 < i64::MAX).then_some(self.0[1].1)
    }
}

struct Machine {
    /// Up to when it is known to be open.
    closes: i64,
    /// Whether it has put off a setup since its last operation.
    has_waited: bool,
    patience: f64,
    /// The family of its last operation.
    family: Option<usize>,
}

struct Run<'a, 'b> {
    shop: &'b mut Dispatcher<'a>,
    rule: &'b Rule,
    urgencies: Vec<Urgency>,
    queues: Vec<Queue>,
    wakes: Wakes,
    machines: Vec<Machine>,
    /// The jobs that the last placement has made available. It is kept only to reuse its memory.
    available: Vec<usize>,
    families: usize,
    slowness_cost: f64,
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
        let families = shop.instance.families().len().max(1);
        let [look_ahead, idle, setup, batch, patience] =
            [Setting::LookAhead, Setting::Idle, Setting::Setup, Setting::Batch, Setting::Patience]
                .map(|setting| rule.get(setting));
        let mut queues = std::mem::take(&mut shop.queues);
        queues.resize_with(rule.machine_biases.len(), Queue::default);
        for (queue, biases) in queues.iter_mut().zip(&rule.machine_biases) {
            let costs = Costs {
                slack: 1.0 / (look_ahead * shop.mean_time),
                idle: idle / shop.mean_time,
                setup: setup * libm::exp(biases[0]) / shop.mean_setup,
                batch_gain: batch / shop.mean_time,
            };
            queue.restart(families, costs);
        }
        let machine = |biases: &[f64; 3]| Machine {
            closes: 0,
            has_waited: false,
            family: None,
            patience: patience * libm::exp(biases[1]),
        };
        let mut run = Self {
            urgencies: shop.urgencies(rule),
            wakes: Wakes::new(queues.len()),
            queues,
            machines: rule.machine_biases.iter().map(machine).collect(),
            available: Vec::new(),
            families,
            slowness_cost: rule.get(Setting::Slowness) / shop.mean_time,
            pins: shop.pins.clone(),
            pressing: BinaryHeap::new(),
            sequence: Default::default(),
            shop,
            rule,
        };
        let mut placed = vec![0; run.shop.instance.jobs().len()];
        for &job in &run.shop.instance.features().frozen {
            let machine = run.shop.routes.choices(job, placed[job])[0].machine;
            run.sequence.extend([(job as u32, machine as u32, 0)]);
            placed[job] += 1;
        }
        // A queue adds an entry fastest if it is the next to come.
        first.sort_by_cached_key(|&job| Reverse(run.shop.schedule.ready(job)));
        first.into_iter().for_each(|job| run.enqueue(job));
        run
    }

    /// Visits each machine that the rule allows for a job's next operation, with the entry for its queue.
    #[inline]
    fn for_each_entry(&mut self, job: usize, mut visit: impl FnMut(&mut Self, usize, Entry)) {
        let Dispatcher { schedule, routes, instance, .. } = &*self.shop;
        let operation = schedule.placed(job);
        let number = routes.number(job, operation as usize);
        let Urgency { priority, latest, .. } = self.urgencies[number];
        let choices = routes.choices_of(number);
        let shortest = choices.iter().map(|choice| choice.time).min().unwrap_or(0);
        let family = instance.family_of().get(job).copied().unwrap_or(0);
        let ready = schedule.ready(job);
        let (rule, families) = (self.rule, self.families);
        let affinity = |machine: usize| rule.affinities[machine * families + family];
        let can_avoid = choices.iter().any(|choice| !affinity(choice.machine).1);
        let mut done = 0;
        while let Some(modes) = self.shop.routes.choices_of(number)[done..]
            .chunk_by(|a, b| a.machine == b.machine)
            .next()
        {
            done += modes.len();
            let machine = modes[0].machine;
            let time = modes.iter().map(|mode| mode.time).fold(i64::MAX, i64::min);
            let (bias, avoids) = affinity(machine);
            if !(avoids && can_avoid) {
                let priority = priority + bias - self.slowness_cost * (time - shortest) as f64;
                let entry =
                    Entry { job: job as u32, operation, family, ready, time, priority, latest };
                visit(self, machine, entry);
            }
        }
    }

    fn enqueue(&mut self, job: usize) {
        let operation = self.shop.schedule.placed(job);
        let number = self.shop.routes.number(job, operation as usize);
        if let Some(limit) = self.urgencies[number].limit
            && self.shop.routes.stages[number].pin.is_none()
        {
            let notice = self.rule.get(Setting::LeadTime) * self.shop.mean_time;
            let time = (limit.max(self.shop.schedule.ready(job) as f64) - notice) as i64;
            self.pressing.push(Reverse((time, job, operation)));
        }
        self.for_each_entry(job, |run, machine, entry| {
            run.queues[machine].add(entry);
            let (schedule, wakes) = (&run.shop.schedule, run.wakes.of(machine));
            let earliest = entry.ready.max(schedule.free(machine));
            if earliest < wakes
                && (!run.machines[machine].has_waited
                    || wakes == i64::MAX
                    || schedule.next_setups(machine)(job) == 0)
            {
                run.wakes.set(machine, earliest);
            }
        });
    }

    /// The job that a machine takes, or `None` if it looks again later.
    fn choose(&mut self, index: usize) -> Option<usize> {
        let (machine, schedule) = (&mut self.machines[index], &self.shop.schedule);
        let now = self.wakes.of(index);
        if now >= machine.closes {
            let [opens, closes] = schedule.next_open_span(index, now);
            machine.closes = closes;
            if opens > now {
                self.wakes.set(index, opens);
                return None;
            }
        }
        let placed = |job| schedule.placed(job);
        let (next_setup, family_of) = (schedule.next_setups(index), self.shop.instance.family_of());
        let cycles = self.rule.cycles.as_deref().zip(machine.family);
        let setup_of = |job: usize| {
            let penalty =
                |(cycles, from): (&Cycles, usize)| cycles.penalty(index, from, family_of[job]);
            match next_setup(job) {
                0 => 0,
                setup => setup + cycles.map_or(0, penalty),
            }
        };
        let wakes = match self.queues[index].most_urgent(now, placed, setup_of) {
            Ok((job, setup)) if setup == 0 || machine.has_waited => return Some(job),
            Ok((_, setup)) => {
                machine.has_waited = true;
                now + (machine.patience * setup as f64).min(LONGEST_PATIENCE) as i64
            }
            Err(arrival) => arrival,
        };
        self.wakes.set(index, wakes);
        None
    }

    /// Places an operation on its machine, in the mode that ends first. If that would delay a
    /// pinned operation, it stays in the queue, and the pinned one is placed.
    fn start(&mut self, machine: usize, job: usize) {
        let Dispatcher { schedule, routes, .. } = &mut *self.shop;
        let choices = routes.choices(job, schedule.placed(job) as usize);
        let first = choices.partition_point(|choice| choice.machine < machine);
        let count = choices[first..].iter().take_while(|choice| choice.machine == machine).count();
        let end = |&index: &usize| schedule.end_if_next(job, index, choices[index]);
        let index = if count > 1 { (first..first + count).min_by_key(end) } else { None };
        self.place_or_give_way(job, index.unwrap_or(first));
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
            let count = self.shop.routes.choices(job, operation as usize).len();
            let rank = |&index: &usize| {
                let choice = self.shop.routes.choices(job, operation as usize)[index];
                let end = self.shop.schedule.end_if_next(job, index, choice);
                (self.pins.endangered(self.shop, job, index).is_some(), end)
            };
            let index = (0..count).min_by_key(rank).unwrap_or(0);
            self.place_or_give_way(job, index);
            return true;
        }
        false
    }

    /// Places a job's next operation, or else a pinned one that it would delay.
    fn place_or_give_way(&mut self, job: usize, index: usize) {
        let mut next = (job, index);
        while let Some(pinned) = self.pins.endangered(self.shop, next.0, next.1) {
            next = pinned;
        }
        self.place(next.0, next.1);
    }

    /// Places a job's next operation in one of its choices, and queues the operations that this makes available.
    fn place(&mut self, job: usize, index: usize) {
        let mut available = std::mem::take(&mut self.available);
        self.for_each_entry(job, |run, machine, entry| run.queues[machine].withdraw(entry));
        let choices = self.shop.routes.choices(job, self.shop.schedule.placed(job) as usize);
        let choice = choices[index];
        let is_there = |other: &&Choice| other.machine == choice.machine;
        let mode = choices[..index].iter().rev().take_while(is_there).count();
        self.sequence.extend([(job as u32, choice.machine as u32, mode as u32)]);
        self.shop.schedule.append(job, index, choice, &mut available);
        self.wakes.set(choice.machine, self.shop.schedule.free(choice.machine));
        self.machines[choice.machine].has_waited = false;
        self.machines[choice.machine].family = self.shop.instance.family_of().get(job).copied();
        available.drain(..).for_each(|job| self.enqueue(job));
        self.available = available;
    }
}
