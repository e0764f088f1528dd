//! Apparent tardiness cost with setups (Lee, Bhaskaran and Pinedo 1997), as an event simulation.
//!
//! The machine that is free first takes the waiting operation of the highest priority. Priorities
//! are logarithms, so a look at a queue is a few additions for each entry.

use paretolab_problems::{Choice, Floor, Instance, MachineState, Sequence};

use super::rule::{Rule, Setting};
use crate::context::budget::{BudgetEnded, Meter};

/// A machine looks at no more of its queue, so that a run stays linear on huge shops.
const LONGEST_LOOK: usize = 4000;
/// The weight of a job that weighs nothing, over the mean.
const LEAST_WEIGHT: f64 = 1e-3;

/// Keeps the clock of a run far from overflow.
const LONGEST_PATIENCE: f64 = 1e12;

/// What every run needs of an instance.
pub(super) struct Dispatcher<'a> {
    instance: &'a Instance,
    floor: Floor,
    routes: Vec<Vec<Vec<Choice>>>,
    /// By job: those that wait for it.
    users: Vec<Vec<usize>>,
    /// Parts come first.
    assembly_order: Vec<usize>,
    /// By machine: the work that it can expect for each unit of open time, over the busiest's.
    loads: Vec<f64>,
    mean_time: f64,
    mean_setup: f64,
    mean_weight: f64,
}

fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    if sum > 0.0 { sum / count } else { 1.0 }
}

impl<'a> Dispatcher<'a> {
    pub(super) fn new(instance: &'a Instance) -> Self {
        let jobs = 0..instance.jobs().len();
        let machines = 0..instance.machines().len();
        let routes: Vec<_> = jobs.clone().map(|job| instance.route(job)).collect();
        let mut users = vec![Vec::new(); jobs.len()];
        jobs.for_each(|job| instance.after(job).iter().for_each(|&part| users[part].push(job)));
        let mut loads = vec![0.0; machines.len()];
        for choices in routes.iter().flatten() {
            choices.iter().for_each(|choice| {
                loads[choice.machine] += choice.time as f64 / choices.len() as f64
            });
        }
        for (load, calendar) in loads.iter_mut().zip(&instance.features().calendars) {
            if let Some((period, open)) = calendar.shifts() {
                *load *=
                    period as f64 / open.iter().map(|[from, to]| to - from).sum::<i64>() as f64;
            }
        }
        let busiest = loads.iter().copied().fold(1.0, f64::max);
        let setups = machines.flat_map(|machine| instance.setups_on(machine).iter().flatten());
        Self {
            instance,
            floor: Floor::new(instance),
            users,
            assembly_order: instance.assembly_order(),
            loads: loads.into_iter().map(|load| load / busiest).collect(),
            mean_time: mean(routes.iter().flatten().flatten().map(|choice| choice.time as f64)),
            mean_setup: mean(setups.filter(|&&setup| setup > 0).map(|&setup| setup as f64)),
            mean_weight: mean(instance.jobs().iter().map(|job| job.weight as f64)),
            routes,
        }
    }

    /// By job and operation: its priority with no slack, and the time from which it has none.
    fn urgencies(&self, rule: &Rule) -> Vec<Vec<Urgency>> {
        let bottleneck = rule.get(Setting::Bottleneck);
        let price = |(load, biases): (&f64, &[f64; 3])| {
            (libm::pow(*load, bottleneck) + 0.02) * libm::exp(biases[2])
        };
        let prices: Vec<f64> = self.loads.iter().zip(&rule.machine_biases).map(price).collect();
        let [lead, short, shorter, long, weighing] = [
            Setting::LeadTime,
            Setting::ShortOperation,
            Setting::ShortRemainder,
            Setting::LongRemainder,
            Setting::Weight,
        ]
        .map(|setting| rule.get(setting));
        let has_due_dates = self.instance.has_due_dates();
        let mut all: Vec<Vec<Urgency>> = vec![Vec::new(); self.routes.len()];
        for &job in self.assembly_order.iter().rev() {
            let own = &self.instance.jobs()[job];
            // A part is as urgent as the assemblies that wait for it.
            let users = || self.users[job].iter().map(|&user| all[user][0]);
            let weight = (own.weight as f64 / self.mean_weight).max(LEAST_WEIGHT)
                + users().map(|user| user.weight).fold(0.0, f64::max);
            let mut latest = users().map(|user| user.latest).fold(
                own.due.map_or(0.0, |due| due as f64),
                |a, b| {
                    if own.due.is_some() { a.min(b) } else { b }
                },
            );
            if own.due.is_none() && has_due_dates && self.users[job].is_empty() {
                latest = self.mean_time * self.routes.len() as f64 * lead;
            }
            let mut work = 0.0;
            let mut priced = 0.01 * self.mean_time;
            let mut urgencies = Vec::new();
            for (operation, choices) in self.routes[job].iter().enumerate().rev() {
                let time = mean(choices.iter().map(|choice| choice.time as f64));
                let wait = self.instance.wait(job, operation) as f64;
                latest -= if own.due.is_some() { lead * time + wait } else { 0.0 };
                work += time + wait;
                priced +=
                    mean(choices.iter().map(|choice| choice.time as f64 * prices[choice.machine]))
                        / choices.len() as f64;
                let priority = rule.job_biases[job] + weighing * libm::log(weight)
                    - short * libm::log(time)
                    - shorter * libm::log(priced)
                    + long * work / self.mean_time;
                urgencies.push(Urgency { priority, latest, weight });
            }
            urgencies.reverse();
            all[job] = urgencies;
        }
        all
    }

    pub(super) fn run(&mut self, rule: &Rule, meter: &mut Meter) -> Result<Sequence, BudgetEnded> {
        let mut run = Run::new(self, rule);
        meter.work(run.shop.instance.operation_count() * 20)?;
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

#[derive(Clone, Copy)]
struct Urgency {
    priority: f64,
    latest: f64,
    weight: f64,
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

struct Machine {
    state: MachineState,
    queue: Vec<Entry>,
    /// When it next looks at its queue.
    wakes: i64,
    /// Whether it has put off a setup since its last operation.
    has_waited: bool,
    setup_cost: f64,
    patience: f64,
}

struct Run<'a, 'b> {
    shop: &'b mut Dispatcher<'a>,
    urgencies: Vec<Vec<Urgency>>,
    machines: Vec<Machine>,
    /// By job: its operations done, its parts not done, and when it is ready.
    done: Vec<u32>,
    missing: Vec<usize>,
    ready: Vec<i64>,
    /// By family, in the queue last looked at.
    waiting_work: Vec<f64>,
    slack_cost: f64,
    idle_cost: f64,
    slowness_cost: f64,
    batch_gain: f64,
}

impl<'a, 'b> Run<'a, 'b> {
    fn new(shop: &'b mut Dispatcher<'a>, rule: &Rule) -> Self {
        let jobs = 0..shop.routes.len();
        let machine = |(&state, biases): (&MachineState, &[f64; 3])| Machine {
            state,
            queue: Vec::new(),
            wakes: i64::MAX,
            has_waited: false,
            setup_cost: rule.get(Setting::Setup) * libm::exp(biases[0]) / shop.mean_setup,
            patience: rule.get(Setting::Patience) * libm::exp(biases[1]),
        };
        let mut run = Self {
            urgencies: shop.urgencies(rule),
            machines: shop.floor.initial().iter().zip(&rule.machine_biases).map(machine).collect(),
            done: vec![0; jobs.len()],
            missing: jobs.clone().map(|job| shop.instance.after(job).len()).collect(),
            ready: jobs.clone().map(|job| shop.instance.release(job)).collect(),
            waiting_work: vec![0.0; shop.instance.families().len().max(1)],
            slack_cost: 1.0 / (rule.get(Setting::LookAhead) * shop.mean_time),
            idle_cost: rule.get(Setting::Idle) / shop.mean_time,
            slowness_cost: rule.get(Setting::Slowness) / shop.mean_time,
            batch_gain: rule.get(Setting::Batch) / shop.mean_time,
            shop,
        };
        let mut first: Vec<usize> = jobs.filter(|&job| run.missing[job] == 0).collect();
        first.sort_by_key(|&job| (run.ready[job], run.urgencies[job][0].latest as i64));
        first.into_iter().for_each(|job| run.enqueue(job));
        run
    }

    fn enqueue(&mut self, job: usize) {
        let operation = self.done[job];
        let choices = &self.shop.routes[job][operation as usize];
        let Urgency { priority, latest, .. } = self.urgencies[job][operation as usize];
        let shortest = choices.iter().map(|choice| choice.time).min().unwrap_or(0);
        let family = self.shop.instance.family_of().get(job).copied().unwrap_or(0);
        let ready = self.ready[job];
        for &Choice { machine, time } in choices {
            let priority = priority - self.slowness_cost * (time - shortest) as f64;
            let machine = &mut self.machines[machine];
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
                || self.shop.floor.setup(machine.state, job) == 0
            {
                machine.wakes = machine.wakes.min(ready.max(machine.state.free()));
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
        let calendar = self.shop.instance.features().calendars.get(index);
        let opens = calendar
            .and_then(|calendar| calendar.open_spans(now).next())
            .map_or(now, |span| span[0]);
        if opens > now {
            machine.wakes = opens;
            return None;
        }
        self.waiting_work.fill(0.0);
        let mut earliest = i64::MAX;
        let mut seen = 0;
        while seen < machine.queue.len().min(LONGEST_LOOK) {
            let entry = &machine.queue[seen];
            if entry.operation != self.done[entry.job as usize] {
                machine.queue.swap_remove(seen);
                continue;
            }
            earliest = earliest.min(entry.ready);
            self.waiting_work[entry.family] +=
                if entry.ready <= now { entry.time as f64 } else { 0.0 };
            seen += 1;
        }
        if earliest > now {
            machine.wakes = earliest;
            return None;
        }
        self.waiting_work
            .iter_mut()
            .for_each(|work| *work = machine.setup_cost / (1.0 + self.batch_gain * *work).sqrt());
        let mut best = (f64::NEG_INFINITY, 0, 0);
        for (place, entry) in machine.queue[..seen].iter().enumerate() {
            let setup = self.shop.floor.setup(machine.state, entry.job as usize);
            let priority = entry.priority
                - self.slack_cost * (entry.latest - now as f64).max(0.0)
                - self.waiting_work[entry.family] * setup as f64
                - self.idle_cost * (entry.ready - now - setup).max(0) as f64;
            if priority > best.0 {
                best = (priority, place, setup);
            }
        }
        let (_, place, setup) = best;
        if setup > 0 && !std::mem::replace(&mut machine.has_waited, true) {
            machine.wakes = now + (machine.patience * setup as f64).min(LONGEST_PATIENCE) as i64;
            return None;
        }
        Some(machine.queue.swap_remove(place))
    }

    fn start(&mut self, index: usize, entry: Entry) {
        let job = entry.job as usize;
        let machine = &mut self.machines[index];
        self.shop.floor.append(index, &mut machine.state, job, entry.ready, entry.time);
        let end = machine.state.free();
        machine.wakes = end;
        machine.has_waited = false;
        self.done[job] += 1;
        if (self.done[job] as usize) < self.shop.routes[job].len() {
            self.ready[job] = end + self.shop.instance.wait(job, entry.operation as usize);
            return self.enqueue(job);
        }
        for user in self.shop.users[job].clone() {
            self.ready[user] = self.ready[user].max(end);
            self.missing[user] -= 1;
            if self.missing[user] == 0 {
                self.enqueue(user);
            }
        }
    }
}
