//! A shop taken apart into jobs and steps, so that they can be removed and changed, and put together
//! again as a job shop.

use std::collections::HashMap;

use itertools::Itertools;

use super::previous::{Planned, Previous, initial_families, step_name, tick};
use super::{Sequel, StepName};
use crate::continuation::completed;
use crate::problems::{
    Calendar, Choice, Features, Instance, Job, JobLabels, Mode, OperationRules, Shop, Span, Units,
};
use crate::{Error, ShopInput};

pub(super) struct Step<'a> {
    pub(super) name: StepName,
    pub(super) modes: Vec<(Choice, Mode)>,
    /// All but its modes.
    pub(super) rules: OperationRules,
    pub(super) wait: i64,
    /// Its place in the previous plan, and what that had for it.
    pub(super) planned: Option<(usize, &'a Planned)>,
    /// Of the times in `modes`.
    pub(super) share_left: f64,
    pub(super) is_running: bool,
}

pub(super) struct Order<'a> {
    pub(super) job: Job,
    labels: JobLabels,
    pub(super) release: i64,
    pub(super) deadline: Option<i64>,
    pub(super) family: Option<usize>,
    pub(super) after: Vec<usize>,
    pub(super) steps: Vec<Step<'a>>,
}

pub(super) struct Work<'a> {
    pub(super) previous: &'a Previous,
    name: String,
    pub(super) orders: Vec<Order<'a>>,
    pub(super) machines: Vec<String>,
    pub(super) units: Units,
    /// The seconds in an inner time unit.
    pub(super) tick: f64,
    /// Its lists by job are stale until the end.
    pub(super) features: Features,
    /// Whether the sheet, and not the previous plan, tells what is done and running.
    pub(super) is_progress_told: bool,
    pub(super) sequel: Sequel,
    pub(super) warnings: Vec<String>,
}

/// Which of some modes is the one that was planned, or else another on its machine.
pub(super) fn planned_mode(
    planned: &Planned,
    modes: &[(Choice, Mode)],
    machines: &[String],
    resources: &[String],
) -> Option<usize> {
    let mut on_machine = modes.iter().positions(|mode| machines[mode.0.machine] == planned.machine);
    let has_crew = |&mode: &usize| {
        modes[mode].1.resources.iter().map(|&own| &resources[own]).sorted().eq(&planned.resources)
    };
    on_machine.clone().filter(has_crew).take(planned.speed + 1).last().or_else(|| on_machine.next())
}

fn modes_of(instance: &Instance, job: usize) -> impl Iterator<Item = Vec<(Choice, Mode)>> {
    instance.route(job).into_iter().enumerate().map(move |(operation, choices)| {
        let mode = |(index, choice)| (choice, instance.mode(job, operation, index).clone());
        choices.into_iter().enumerate().map(mode).collect()
    })
}

fn scaled(calendar: &Calendar, factor: i64) -> Result<Calendar, Error> {
    let spans = |spans: &[Span]| {
        spans.iter().map(|span| span.map(|time| time.saturating_mul(factor))).collect()
    };
    let shifts = calendar.shifts().map(|(period, open)| (period * factor, spans(open)));
    Ok(Calendar::new(shifts, spans(calendar.closed()))?)
}

impl<'a> Work<'a> {
    pub(super) fn of(shop: &ShopInput, previous: &'a Previous) -> Self {
        let instance = shop.instance();
        let places: HashMap<_, _> =
            previous.planned.iter().enumerate().map(|place| (&place.1.name, place)).collect();
        let order = |job: usize| {
            let step = |(operation, modes)| {
                let name = step_name(instance, job, operation);
                Step {
                    modes,
                    rules: instance.rules(job, operation).clone(),
                    wait: instance.wait(job, operation),
                    planned: places.get(&name).copied(),
                    share_left: 1.0,
                    is_running: false,
                    name,
                }
            };
            Order {
                job: instance.jobs()[job].clone(),
                labels: instance.labels(job).clone(),
                release: instance.release(job),
                deadline: instance.deadline(job),
                family: instance.family_of().get(job).copied(),
                after: instance.after(job).to_vec(),
                steps: modes_of(instance, job).enumerate().map(step).collect(),
            }
        };
        let mut features = instance.features().clone();
        features.skips.clear();
        features.families = instance.families().to_vec();
        features.setups =
            (0..instance.machines().len()).map(|own| instance.setups_on(own).to_vec()).collect();
        let sequel = Sequel {
            notes: previous.note.iter().cloned().collect(),
            late_before: previous.late_jobs.clone(),
            listed_families: initial_families(instance),
            ..Sequel::default()
        };
        Self {
            previous,
            name: instance.name().into(),
            orders: (0..instance.jobs().len()).map(order).collect(),
            machines: instance.machines().to_vec(),
            units: instance.units(),
            tick: tick(instance, previous.unit().and(shop.time_unit).or(previous.unit())),
            features,
            is_progress_told: shop.account.as_ref().is_some_and(|account| account.tells_progress),
            sequel,
            warnings: Vec::new(),
        }
    }

    pub(super) fn steps(&self) -> impl Iterator<Item = &Step<'a>> {
        self.orders.iter().flat_map(|order| &order.steps)
    }

    /// Removes the jobs that have no step left, and the links to them.
    pub(super) fn remove_empty_orders(&mut self) {
        let mut indices = 0..;
        let new_index = |order: &Order| (!order.steps.is_empty()).then(|| indices.next())?;
        let new_index = self.orders.iter().map(new_index).collect_vec();
        self.orders.retain(|order| !order.steps.is_empty());
        for order in &mut self.orders {
            order.after = order.after.iter().filter_map(|&part| new_index[part]).collect();
        }
    }

    /// Counts every time with one more decimal. What overflows is refused when the shop is put together.
    pub(super) fn add_a_decimal(&mut self) -> Result<(), Error> {
        const TEN: i64 = 10;
        let scale = |time: &mut i64| *time = time.saturating_mul(TEN);
        for order in &mut self.orders {
            order.job.due.iter_mut().chain(&mut order.deadline).for_each(scale);
            scale(&mut order.release);
            for step in &mut order.steps {
                step.modes.iter_mut().map(|mode| &mut mode.0.time).for_each(scale);
                step.rules
                    .pin
                    .iter_mut()
                    .chain([&mut step.rules.release, &mut step.wait])
                    .for_each(scale);
            }
        }
        let Features { setups, calendars, resource_calendars, .. } = &mut self.features;
        setups.iter_mut().flatten().flatten().for_each(scale);
        for calendar in calendars.iter_mut().chain(resource_calendars) {
            *calendar = scaled(calendar, TEN)?;
        }
        self.units.time_decimals += 1;
        self.tick /= TEN as f64;
        Ok(())
    }

    /// The operations of both plans in the previous order, each as its job and its operation.
    pub(super) fn in_previous_order(&self) -> Vec<((usize, usize), &'a Planned)> {
        let of_order = |(job, order): (usize, &Order<'a>)| {
            let steps = order.steps.iter().enumerate();
            steps
                .filter_map(move |(operation, step)| Some((step.planned?, (job, operation))))
                .collect_vec()
        };
        let all = self.orders.iter().enumerate().flat_map(of_order);
        all.sorted_by_key(|own| own.0.0).map(|((_, planned), place)| (place, planned)).collect()
    }

    fn note_previous_queues(&mut self) {
        let mut names = self.machines.clone();
        let mut queues = vec![Vec::new(); names.len()];
        for (place, planned) in self.in_previous_order() {
            let machine =
                names.iter().position(|name| *name == planned.machine).unwrap_or_else(|| {
                    names.push(planned.machine.clone());
                    queues.push(Vec::new());
                    queues.len() - 1
                });
            queues[machine].push(place);
        }
        self.features.previous = queues;
        let with_mode = |(place, planned): ((usize, usize), &Planned)| {
            let modes = &self.orders[place.0].steps[place.1].modes;
            let kept = planned_mode(planned, modes, &self.machines, &self.features.resources);
            (place, kept.map(|mode| modes[mode].1.clone()).unwrap_or_default())
        };
        self.features.previous_modes =
            self.in_previous_order().into_iter().map(with_mode).collect();
        self.sequel.gone_machines = names.split_off(self.machines.len());
    }

    /// The job shop, how it follows from the previous plan, and the warnings.
    pub(super) fn finish(mut self) -> Result<(Instance, Sequel, Vec<String>), Error> {
        self.note_previous_queues();
        let wanted = self.in_previous_order().into_iter().map(|own| own.0).collect_vec();
        let Self { name, orders, machines, units, mut features, mut sequel, warnings, .. } = self;
        let rules = |step: &Step| {
            let mut rules = step.rules.clone();
            rules.modes = step.modes.iter().map(|mode| mode.1.clone()).collect();
            rules
        };
        let labels = |order: &Order| {
            let mut labels = order.labels.clone();
            labels.steps = order.steps.iter().map(|step| step.name.step.clone()).collect();
            labels
        };
        let choices = |step: &Step| step.modes.iter().map(|mode| mode.0).collect();
        let waits =
            |order: &Order| order.steps.iter().dropping_back(1).map(|step| step.wait).collect();
        features.releases = orders.iter().map(|order| order.release).collect();
        features.deadlines = orders.iter().map(|order| order.deadline).collect();
        features.after = orders.iter().map(|order| order.after.clone()).collect();
        features.family_of = orders.iter().filter_map(|order| order.family).collect();
        features.waits = orders.iter().map(waits).collect();
        features.operations =
            orders.iter().map(|order| order.steps.iter().map(rules).collect()).collect();
        let operations =
            orders.iter().map(|order| order.steps.iter().map(choices).collect()).collect();
        let instance = Instance::with_labels(
            name,
            orders.iter().map(|order| order.job.clone()).collect(),
            machines,
            Shop::JobShop { operations },
            units,
            features,
            orders.iter().map(labels).collect(),
        )?;
        let modes =
            (0..orders.len()).map(|job| modes_of(&instance, job).collect_vec()).collect_vec();
        let choice_of = |job: usize, operation: usize| {
            let (_, planned) = orders[job].steps[operation].planned?;
            let resources = &instance.features().resources;
            planned_mode(planned, &modes[job][operation], instance.machines(), resources)
        };
        sequel.continuation = Some(completed(&instance, &wanted, choice_of));
        Ok((instance, sequel, warnings))
    }
}
