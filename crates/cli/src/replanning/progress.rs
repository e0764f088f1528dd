//! What is done and what is running, as the sheet tells or else as the previous plan has it.

use std::collections::{HashMap, HashSet};

use itertools::Itertools;

use super::previous::{INSTANT, Planned};
use super::work::{Step, Work};
use super::{StepName, naming};
use crate::Error;
use crate::formats::instances::Account;

/// In seconds. A time that is left is rounded up, once the inner unit is no longer than this.
const FINEST_TICK: f64 = 60.0;
/// Of an inner time unit. A time that lies closer to a whole number is one.
const ROUNDING: f64 = 1e-6;

fn names_of(pairs: &[(String, String)]) -> impl Iterator<Item = StepName> {
    pairs.iter().map(|(job, step)| StepName { job: job.clone(), step: step.clone() })
}

fn rounded_up(time: f64) -> i64 {
    (time - ROUNDING).ceil() as i64
}

impl<'a> Work<'a> {
    /// Leaves the open steps with the times that are left, and notes what is new and what is done.
    pub(super) fn take_out_what_is_done(
        &mut self,
        account: Option<&mut Account>,
    ) -> Result<(), Error> {
        let telling = account.as_deref().filter(|_| self.is_progress_told);
        match telling {
            Some(account) => self.follow_the_sheet(account),
            None => self.follow_the_previous_plan(),
        }
        let done = self.note_changes(telling);
        self.set_up_machines(&done);
        let done_jobs = self.orders.iter().filter(|order| order.steps.iter().all(Step::is_done));
        if let Some(account) = account {
            account.done_jobs += done_jobs.count();
            account.done_operations += self.steps().filter(|step| step.is_done()).count();
        }
        self.orders.iter_mut().for_each(|order| order.steps.retain(|step| !step.is_done()));
        self.remove_empty_orders();
        if self.orders.is_empty() {
            return Err(Error::input(
                "by the previous plan, all the work is done at the new start",
                "check --start, or give the sheet a column Status that tells what is open",
            ));
        }
        self.shorten(&self.resumptions(&done))
    }

    fn follow_the_sheet(&mut self, account: &Account) {
        let running: HashSet<StepName> = names_of(&account.running).collect();
        for step in self.orders.iter_mut().flat_map(|order| &mut order.steps) {
            step.is_running = running.contains(&step.name);
        }
        self.sequel.shares_left = names_of(&account.done).map(|name| (name, 0.0)).collect();
        let is_overdue = |step: &&Step| {
            !step.is_running && step.planned.is_some_and(|own| own.1.share_left == 0.0)
        };
        let overdue = self.steps().filter(is_overdue).map(|step| &step.name).collect_vec();
        let note =
            naming("open in the sheet, though the previous plan has them done by now", &overdue);
        self.sequel.notes.extend(note);
    }

    fn follow_the_previous_plan(&mut self) {
        let earlier: HashMap<_, _> = self.previous.shares_left().collect();
        for step in self.orders.iter_mut().flat_map(|order| &mut order.steps) {
            let planned = step.planned.map(|own| own.1);
            let whole_job = StepName { job: step.name.job.clone(), step: String::new() };
            let before = || earlier.get(&step.name).or(earlier.get(&whole_job)).copied();
            let share = planned.map(|own| own.share_left).or_else(before);
            step.share_left = share.unwrap_or(1.0);
            step.is_running = !step.is_done() && planned.is_some_and(|own| own.is_begun);
        }
        let begun = self.steps().filter(|step| step.share_left < 1.0);
        self.sequel.shares_left = begun.map(|step| (step.name.clone(), step.share_left)).collect();
        self.sequel.notes.push(
            "no column tells what is done (status, done-quantity or remaining), so work is done or running as the previous plan has it at the new start".into(),
        );
    }

    /// Returns the operations of the previous plan that are done, in its order.
    fn note_changes(&mut self, telling: Option<&Account>) -> Vec<&'a Planned> {
        let listed: HashMap<&StepName, bool> =
            self.steps().map(|step| (&step.name, step.is_done())).collect();
        let told: HashSet<StepName> = telling.iter().flat_map(|own| names_of(&own.done)).collect();
        let done_jobs: HashSet<_> =
            told.iter().filter(|name| name.step.is_empty()).map(|name| &name.job).collect();
        let (mut done, mut dropped) = (Vec::new(), Vec::new());
        for planned in &self.previous.planned {
            let name = &planned.name;
            let is_told = told.contains(name) || done_jobs.contains(&name.job);
            match listed.get(name) {
                Some(false) => {}
                None if !is_told && planned.share_left > 0.0 => dropped.push(name.clone()),
                _ => done.push(planned),
            }
        }
        let new = self.steps().filter(|step| step.planned.is_none() && !step.is_done());
        self.sequel.new = new.map(|step| step.name.clone()).collect();
        self.sequel.done = done.iter().map(|planned| planned.name.clone()).collect();
        self.sequel.dropped = dropped;
        if self.steps().all(|step| step.planned.is_none()) {
            self.warnings.push(
                "no operation has the job and step of one in the previous plan, so all the work counts as new".into(),
            );
        }
        done
    }

    /// A machine is set up for what it last ran, unless the planner has changed its family in the sheet.
    fn set_up_machines(&mut self, done: &[&Planned]) {
        let families = &self.features.families;
        let of_jobs: HashMap<&String, &String> = self
            .orders
            .iter()
            .filter_map(|order| Some((&order.job.name, &families[order.family?])))
            .collect();
        let mut last = self.previous.families();
        for planned in done {
            let family = of_jobs.get(&planned.name.job).copied().or(planned.family.as_ref());
            last.extend(family.map(|family| (planned.machine.clone(), family.clone())));
        }
        let before = self.previous.listed_families();
        let changed =
            self.sequel.listed_families.iter().filter(|own| before.get(own.0) != Some(own.1));
        last.extend(changed.map(|(machine, family)| (machine.clone(), family.clone())));
        self.sequel.families = last;
    }

    /// By job: when the wait after its last done step is over, in seconds from the start.
    fn resumptions(&self, done: &[&'a Planned]) -> HashMap<&'a str, f64> {
        let mut resumptions = self.previous.resumptions();
        // A step that was done ahead of the plan may have ended only just now.
        resumptions
            .extend(done.iter().map(|own| (own.name.job.as_str(), own.end.min(0.0) + own.wait)));
        resumptions.retain(|_, seconds| *seconds > INSTANT);
        resumptions
    }

    /// Gives running steps the times that are left, and holds back the jobs that still wait.
    fn shorten(&mut self, resumptions: &HashMap<&str, f64>) -> Result<(), Error> {
        let are_times_whole = |work: &Self| {
            let left = work.steps().flat_map(|step| {
                step.modes.iter().map(|mode| mode.0.time as f64 * step.share_left)
            });
            let waits = resumptions.values().map(|seconds| seconds / work.tick);
            left.chain(waits).all(|time| (time - time.round()).abs() < ROUNDING)
        };
        while self.tick > FINEST_TICK && !are_times_whole(self) {
            self.add_a_decimal()?;
        }
        for order in &mut self.orders {
            let seconds = resumptions.get(order.job.name.as_str()).copied().unwrap_or(0.0);
            order.release = order.release.max(rounded_up(seconds / self.tick));
            for step in order.steps.iter_mut().filter(|step| step.share_left < 1.0) {
                for (choice, _) in &mut step.modes {
                    choice.time = rounded_up(choice.time as f64 * step.share_left);
                }
            }
        }
        Ok(())
    }
}

impl Step<'_> {
    fn is_done(&self) -> bool {
        self.share_left == 0.0
    }
}
