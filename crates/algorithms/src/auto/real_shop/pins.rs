//! Keeps a dispatching rule from giving away a machine or a resource that a pinned operation needs.

use itertools::Itertools;
use paretolab_problems::{Choice, Instance, PartialSchedule};

use super::dispatch::Dispatcher;
use super::routes::Routes;

/// For each machine and then each resource, the pinned operations that may need it, the latest first.
/// Each is a job and its operation. A shop without pins has no lists.
#[derive(Clone)]
pub(super) struct Pins(Vec<Vec<(usize, usize)>>);

fn holders(
    instance: &Instance,
    [job, operation, index]: [usize; 3],
    machine: usize,
) -> impl Iterator<Item = usize> {
    let resources = instance.mode(job, operation, index).resources.iter();
    resources.map(|resource| instance.machines().len() + resource).chain([machine])
}

impl Pins {
    pub(super) fn new(instance: &Instance, routes: &Routes) -> Self {
        let features = instance.features();
        let all = features.operations.iter().enumerate().flat_map(|(job, route)| {
            route.iter().enumerate().filter_map(move |(step, rules)| Some((rules.pin?, job, step)))
        });
        let mut lists = Vec::new();
        for (_, job, operation) in all.sorted().rev() {
            lists.resize(instance.machines().len() + features.resources.len(), Vec::new());
            let choices = routes.choices(job, operation).iter().enumerate();
            let needed = choices.flat_map(|(index, choice)| {
                holders(instance, [job, operation, index], choice.machine)
            });
            needed.unique().for_each(|holder| lists[holder].push((job, operation)));
        }
        Self(lists)
    }

    /// A job whose pinned operation would miss its pin by more if `job` went first in its choice
    /// number `index`, with the best choice for that operation.
    pub(super) fn endangered(
        &mut self,
        shop: &mut Dispatcher,
        job: usize,
        index: usize,
    ) -> Option<(usize, usize)> {
        if self.0.is_empty() {
            return None;
        }
        let Dispatcher { instance, schedule, routes, .. } = shop;
        let operation = schedule.placed(job) as usize;
        let choice = routes.choices(job, operation)[index];
        let own_pin = instance.rules(job, operation).pin;
        holders(instance, [job, operation, index], choice.machine).find_map(|holder| {
            let list = &mut self.0[holder];
            while list.pop_if(|(job, step)| schedule.placed(*job) as usize > *step).is_some() {}
            let &(other, step) = list.last()?;
            let is_next = schedule.placed(other) as usize == step && schedule.has_its_parts(other);
            // A pin gives way only to an earlier one, so that giving way comes to an end.
            if !is_next || own_pin.is_some_and(|own| Some(own) <= instance.rules(other, step).pin) {
                return None;
            }
            let best = |schedule: &mut PartialSchedule| {
                let miss = |(index, &choice): (usize, &Choice)| {
                    schedule.try_next(other, index, choice, |_, end, missed| (missed, end, index))
                };
                routes.choices(other, step).iter().enumerate().map(miss).min()
            };
            let now = best(schedule)?;
            let later = schedule.try_next(job, index, choice, |schedule, _, _| best(schedule))?;
            (later.0 > now.0).then_some((other, now.2))
        })
    }
}
