//! Apparent tardiness cost with setups (Lee, Bhaskaran and Pinedo 1997): how urgent each operation is
//! under a rule. Priorities are logarithms, so that a run only adds.

use paretolab_problems::{Instance, PartialSchedule};

use super::dedication::Dedication;
use super::pins::Pins;
use super::queue::Queue;
use super::routes::{Routes, Stage, mean};
use super::rule::{Rule, Setting};

/// The weight of time on a machine with no load, where time on the busiest machine weighs about 1.
const LEAST_PRICE: f64 = 0.02;
/// The least weight of a job, as a multiple of the mean weight. It keeps the logarithm finite.
const LEAST_WEIGHT: f64 = 1e-3;
/// What a deadline or a pin adds to the priority of the work that leads up to it.
const CONSTRAINT_PRIORITY: f64 = 4.0;
/// The priority of a pinned operation. It is so low that the machine does other work until the pin is near.
const PINNED_PRIORITY: f64 = -1e12;

/// What every run needs of an instance.
pub(super) struct Dispatcher<'a> {
    pub(super) instance: &'a Instance,
    pub(super) schedule: PartialSchedule,
    pub(super) routes: Routes,
    /// Empty queues, kept between runs only to reuse their memory.
    pub(super) queues: Vec<Queue>,
    pub(super) pins: Pins,
    pub(super) dedication: Dedication,
    /// The jobs in an order in which each comes after its parts.
    assembly_order: Vec<usize>,
    /// Each machine's expected work per unit of open time, divided by that of the busiest machine.
    loads: Vec<f64>,
    pub(super) mean_time: f64,
    pub(super) mean_setup: f64,
    mean_weight: f64,
}

impl<'a> Dispatcher<'a> {
    pub(super) fn new(instance: &'a Instance) -> Self {
        let machines = 0..instance.machines().len();
        let schedule = PartialSchedule::new(instance);
        let routes = Routes::new(instance, &schedule);
        let mut loads = vec![0.0; machines.len()];
        for choices in (0..routes.stages.len()).map(|number| routes.choices_of(number)) {
            choices.iter().for_each(|choice| {
                loads[choice.machine] += choice.time as f64 / choices.len() as f64
            });
        }
        for (machine, load) in loads.iter_mut().enumerate() {
            *load *= schedule.clock_time_per_work(machine);
        }
        let busiest = loads.iter().copied().fold(1.0, f64::max);
        let setups = machines.flat_map(|machine| instance.setups_on(machine).iter().flatten());
        Self {
            instance,
            dedication: Dedication::new(instance, &routes, |machine| {
                schedule.clock_time_per_work(machine)
            }),
            schedule,
            pins: Pins::new(instance, &routes),
            assembly_order: instance.assembly_order(),
            loads: loads.into_iter().map(|load| load / busiest).collect(),
            mean_time: mean(routes.all_choices.iter().map(|choice| choice.time as f64)),
            mean_setup: mean(setups.filter(|&&setup| setup > 0).map(|&setup| setup as f64)),
            mean_weight: mean(instance.jobs().iter().map(|job| job.weight as f64)),
            routes,
            queues: Vec::new(),
        }
    }

    /// Palmer's index, in mean operations: above 0 for a job that is short at its start and long at its end.
    fn slope(&self, job: usize) -> f64 {
        let route = self.routes.of(job);
        let term = |(step, number): (usize, usize)| {
            let time = self.routes.choices_of(number)[0].time as f64;
            (2 * step + 1) as f64 / route.len() as f64 * time - time
        };
        route.clone().enumerate().map(term).sum::<f64>() / self.mean_time
    }

    /// For each operation of each job, the latest start that leaves it no slack, and its priority then.
    pub(super) fn urgencies(&self, rule: &Rule) -> Vec<Urgency> {
        let bottleneck = rule.get(Setting::Bottleneck);
        let price = |(load, biases): (&f64, &[f64; 3])| {
            (libm::pow(*load, bottleneck) + LEAST_PRICE) * libm::exp(biases[2])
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
        let mut all = vec![Urgency::default(); self.routes.stages.len()];
        for &job in self.assembly_order.iter().rev() {
            let own = &self.instance.jobs()[job];
            // A part is as urgent as the assemblies that wait for it.
            let users = || {
                self.schedule.successors(job).iter().map(|&user| all[self.routes.number(user, 0)])
            };
            let weight = (own.weight as f64 / self.mean_weight).max(LEAST_WEIGHT)
                + users().map(|user| user.weight).fold(0.0, f64::max);
            let mut latest = users().map(|user| user.latest).fold(
                own.due.map_or(0.0, |due| due as f64),
                |a, b| {
                    if own.due.is_some() { a.min(b) } else { b }
                },
            );
            if own.due.is_none() && has_due_dates && self.schedule.successors(job).is_empty() {
                latest = self.mean_time * self.instance.jobs().len() as f64 * lead;
            }
            let slope =
                if has_due_dates { 0.0 } else { libm::pow(lead / 2.0, 4.0) * self.slope(job) };
            // The latest start that the deadline and the pins ahead allow.
            let deadline = self.instance.deadline(job).map(|deadline| deadline as f64);
            let mut limit = users().filter_map(|user| user.limit).chain(deadline).reduce(f64::min);
            let mut work = 0.0;
            let mut priced = LEAST_PRICE * self.mean_time;
            let of_job = rule.job_biases[job] + slope + weighing * libm::log(weight);
            for number in self.routes.of(job).rev() {
                let Stage { mean_time: time, log_time, wait, pin, .. } = self.routes.stages[number];
                let choices = self.routes.choices_of(number);
                latest -= if own.due.is_some() { lead * time + wait } else { 0.0 };
                work += time + wait;
                priced +=
                    mean(choices.iter().map(|choice| choice.time as f64 * prices[choice.machine]))
                        / choices.len() as f64;
                let priority = of_job - short * log_time - shorter * libm::log(priced)
                    + long * work / self.mean_time;
                let ahead = limit.map(|limit| limit - lead * time - wait);
                limit = ahead.into_iter().chain(pin).reduce(f64::min);
                let priority = priority + limit.map_or(0.0, |_| CONSTRAINT_PRIORITY);
                all[number] = Urgency {
                    priority: if pin.is_some() { PINNED_PRIORITY } else { priority },
                    latest: limit.map_or(latest, |limit| limit.min(latest)),
                    weight,
                    limit,
                };
            }
        }
        all
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Urgency {
    pub(super) priority: f64,
    pub(super) latest: f64,
    weight: f64,
    /// The latest start that a deadline or a pin allows.
    pub(super) limit: Option<f64>,
}
