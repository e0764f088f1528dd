//! The operations that stand as they are: first the running ones, then the frozen ones.

use itertools::Itertools;

use super::naming;
use super::previous::INSTANT;
use super::work::{Work, planned_mode};

impl Work<'_> {
    /// `freeze` is in seconds from the start.
    pub(super) fn fix_what_stands(&mut self, freeze: Option<f64>) {
        let mut fixed = vec![0; self.orders.len()];
        self.fix_running(&mut fixed);
        if let Some(freeze) = freeze {
            self.fix_frozen(freeze, &mut fixed);
        }
        let family = |machine| {
            let name = self.sequel.families.get(machine)?;
            self.features.families.iter().position(|own| own == name)
        };
        self.features.initial = self.machines.iter().map(family).collect();
    }

    /// Leaves an operation one mode, and adds it to those that every sequence begins with. That fails
    /// if it waits for work that is not among them, or if its machine is gone. `fixed` counts them by job.
    fn fix(&mut self, job: usize, operation: usize, fixed: &mut [usize]) -> Option<usize> {
        let order = &self.orders[job];
        let step = &order.steps[operation];
        let waits = order.after.iter().any(|&part| fixed[part] < self.orders[part].steps.len());
        if waits || fixed[job] != operation {
            return None;
        }
        let planned = step.planned.and_then(|(_, planned)| {
            planned_mode(planned, &step.modes, &self.machines, &self.features.resources)
        });
        // A sheet that shows work running on one machine knows better than the previous plan.
        let has_one_machine = step.modes.iter().map(|mode| mode.0.machine).all_equal();
        let is_told = self.is_progress_told && step.is_running && has_one_machine;
        let mode = planned.or(is_told.then_some(0))?;
        let modes = &mut self.orders[job].steps[operation].modes;
        *modes = vec![modes.swap_remove(mode)];
        fixed[job] += 1;
        self.features.frozen.push(job);
        Some(modes[0].0.machine)
    }

    fn fix_running(&mut self, fixed: &mut [usize]) {
        let places = self.orders.iter().enumerate().flat_map(|(job, order)| {
            order.steps.iter().positions(|step| step.is_running).map(move |step| (job, step))
        });
        let rank = |&(job, operation): &(usize, usize)| {
            self.orders[job].steps[operation].planned.map_or(usize::MAX, |own| own.0)
        };
        let mut is_taken = vec![false; self.machines.len()];
        let mut loose = Vec::new();
        for (job, operation) in places.sorted_by_key(rank).collect_vec() {
            let machine = self.fix(job, operation, fixed);
            let order = &mut self.orders[job];
            let step = &mut order.steps[operation];
            (step.rules.pin, step.rules.release) = (None, 0);
            let Some(machine) = machine else {
                loose.push(step.name.clone());
                continue;
            };
            self.sequel.running.push(step.name.clone());
            order.release = 0;
            if !std::mem::replace(&mut is_taken[machine], true) {
                let family = order.family.map(|own| self.features.families[own].clone());
                self.sequel
                    .families
                    .extend(family.map(|own| (self.machines[machine].clone(), own)));
            }
        }
        self.warnings.extend(naming(
            "begun, but planned freely with the time that is left, since the machine is gone or not known, or earlier work is open",
            &loose,
        ));
    }

    fn fix_frozen(&mut self, freeze: f64, fixed: &mut [usize]) {
        let mut loose = Vec::new();
        for ((job, operation), planned) in self.in_previous_order() {
            if planned.start < freeze - INSTANT && !self.orders[job].steps[operation].is_running {
                match self.fix(job, operation, fixed) {
                    Some(_) => self.sequel.frozen.push(planned.name.clone()),
                    None => loose.push(&planned.name),
                }
            }
        }
        self.warnings.extend(naming(
            "not frozen, since the machine is gone, or earlier work is not frozen",
            &loose,
        ));
    }
}
