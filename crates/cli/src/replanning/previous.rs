//! The previous plan, seen from the new start.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::Path;

use itertools::Itertools;

use super::{Sequel, Steering, StepName};
use crate::formats::instances::{Earlier, Options, Start, TimeUnit};
use crate::formats::output::PLAN_MAPPING;
use crate::problems::{Instance, ProblemKind, Slot};
use crate::{Error, ShopInput, formats, read_plan};

/// In seconds. Times that lie closer differ only by the rounding of floats.
pub(super) const INSTANT: f64 = 1e-4;

/// An operation of the previous plan. Its times are seconds from the new start.
pub(super) struct Planned {
    pub(super) name: StepName,
    pub(super) machine: String,
    /// Their names, sorted.
    pub(super) resources: Vec<String>,
    /// Which of its modes with that machine and those resources it took.
    pub(super) speed: usize,
    pub(super) family: Option<String>,
    pub(super) start: f64,
    pub(super) end: f64,
    /// What must pass between it and its job's next operation.
    pub(super) wait: f64,
    pub(super) is_begun: bool,
    /// Of the work that the export gives for it. It is 0 if it is done.
    pub(super) share_left: f64,
}

/// The chosen option of the previous plan.
pub(crate) struct Previous {
    shop: ShopInput,
    /// In the order of its sequence, which is the order on each machine.
    pub(super) planned: Vec<Planned>,
    /// The seconds from its start to the new one.
    elapsed: f64,
    pub(super) late_jobs: Vec<String>,
    /// What the new reading took over from it.
    pub(super) note: Option<String>,
}

/// The length of an instance's inner time unit. Where times have no unit, a time of 1 counts as a second.
pub(super) fn tick(instance: &Instance, unit: Option<TimeUnit>) -> f64 {
    instance.units().time(1) * unit.map_or(1, TimeUnit::seconds) as f64
}

pub(super) fn step_name(instance: &Instance, job: usize, operation: usize) -> StepName {
    StepName { job: instance.jobs()[job].name.clone(), step: instance.step_name(job, operation) }
}

/// By machine: the family that an instance has it set up for.
pub(super) fn initial_families(instance: &Instance) -> BTreeMap<String, String> {
    let pairs = instance.machines().iter().zip(&instance.features().initial);
    pairs
        .filter_map(|(name, family)| Some((name.clone(), instance.families()[(*family)?].clone())))
        .collect()
}

fn elapsed(before: Option<Start>, now: Option<Start>) -> Result<f64, Error> {
    let Some(before) = before else { return Ok(0.0) };
    match now.map(|now| now.seconds_since(before)) {
        Some(seconds @ 0..) => Ok(seconds as f64),
        Some(_) => Err(Error::input(
            format!("the start lies before that of the previous plan, {before}"),
            "give that start or a later one",
        )),
        None => Err(Error::input(
            format!("the previous plan starts at {before}, and this one has no start"),
            format!("add --start; to plan the same day again, --start \"{before}\""),
        )),
    }
}

/// The share of an operation's work that lies after `now`, which may fall within an inner time unit.
fn share_after(instance: &Instance, slot: &Slot, now: f64) -> f64 {
    let [least, most] = [0, 1].map(|more| instance.worked_before(slot, now as i64 + more) as f64);
    1.0 - (least + now.fract() * (most - least)) / slot.time.max(1) as f64
}

impl Previous {
    /// Reads a plan's folder, and fills in what the `options` for the file `name` leave open.
    pub(crate) fn open(folder: &Path, name: &Path, options: &mut Options) -> Result<Self, Error> {
        let front = read_plan(folder)?;
        let plan = front.plan()?;
        let slots = front.shop.instance().schedule(&plan.options()[plan.recommended()].1)?;
        let shop = front.shop;
        let instance = shop.instance();
        let late_jobs = super::changes::late_jobs(instance, &slots).map(|late| late.0.into());
        let mut previous = Self {
            late_jobs: late_jobs.collect(),
            elapsed: elapsed(shop.start, options.start)?,
            planned: Vec::new(),
            note: None,
            shop,
        };
        if previous.elapsed > 0.0 && previous.unit().is_none() {
            return Err(Error::input(
                "the previous plan's times have no unit, so it cannot tell what is done by the new start",
                "make that plan again with --time-unit",
            ));
        }
        previous.planned = previous.place(&slots);
        previous.lend_reading(folder, name, options)?;
        Ok(previous)
    }

    fn place(&self, slots: &[Slot]) -> Vec<Planned> {
        let instance = self.shop.instance();
        let tick = tick(instance, self.unit());
        let earlier: HashMap<_, _> = self.shares_left().collect();
        let was_running: HashSet<_> =
            self.sequel().into_iter().flat_map(|own| &own.running).collect();
        let planned = |slot: &Slot| {
            let &Slot { job, operation, .. } = slot;
            let name = step_name(instance, job, operation);
            let [start, end] = [slot.start, slot.end].map(|time| time as f64 * tick - self.elapsed);
            let is_begun = start < -INSTANT || was_running.contains(&name);
            let share = match (is_begun, end < INSTANT) {
                (false, _) => 1.0,
                (true, true) => 0.0,
                (true, false) => share_after(instance, slot, self.elapsed / tick),
            };
            let resources = |choice| &instance.mode(job, operation, choice).resources;
            let is_alike = |&other: &usize| {
                resources(other) == resources(slot.choice)
                    && instance.route(job)[operation][other].machine == slot.machine
            };
            let names =
                resources(slot.choice).iter().map(|&own| &instance.features().resources[own]);
            let has_modes = !instance.rules(job, operation).modes.is_empty();
            Planned {
                machine: instance.machines()[slot.machine].clone(),
                resources: names.cloned().sorted().collect(),
                speed: if has_modes { (0..slot.choice).filter(is_alike).count() } else { 0 },
                family: instance.family_of().get(job).map(|&own| instance.families()[own].clone()),
                start,
                end,
                wait: instance.wait(job, operation) as f64 * tick,
                is_begun,
                share_left: share * earlier.get(&name).unwrap_or(&1.0),
                name,
            }
        };
        slots.iter().map(planned).collect()
    }

    fn lend_reading(
        &mut self,
        folder: &Path,
        name: &Path,
        options: &mut Options,
    ) -> Result<(), Error> {
        let kind = self.shop.instance().kind();
        options.problem = options.problem.or((kind == ProblemKind::NoWaitFlowShop).then_some(kind));
        self.shop.flags.lend_settings(options)?;
        let of_jobs = self.planned.iter().filter_map(|planned| planned.family.clone());
        let families = of_jobs.chain(self.families().into_values()).unique().collect();
        options.earlier = Some(Earlier { families, headings: self.shop.flags.headings.clone() });
        let is_native = name.extension().is_some_and(|extension| extension == "json");
        let Some(text) = self.shop.mapping().filter(|_| options.mapping.is_none() && !is_native)
        else {
            return Ok(());
        };
        // It is given as text and so is no input, since the new plan may go to the same folder.
        let file = folder.join(PLAN_MAPPING);
        options.mapping = Some(text.parse().map_err(|error: formats::Error| error.in_file(&file))?);
        let files = self.shop.flags.lend_files(options)?;
        let flags = [format!("--mapping {}", file.display())].into_iter().chain(files).join(" ");
        self.note = Some(format!("read as for the previous plan, with {flags}"));
        Ok(())
    }

    pub(super) fn unit(&self) -> Option<TimeUnit> {
        self.shop.time_unit
    }

    fn sequel(&self) -> Option<&Sequel> {
        self.shop.sequel.as_ref()
    }

    pub(super) fn steering(&self) -> &[Steering] {
        self.sequel().map_or(&[], |own| &own.steering)
    }

    /// What was begun before its own start, with the share that was then left.
    pub(super) fn shares_left(&self) -> impl Iterator<Item = (&StepName, f64)> {
        self.sequel().into_iter().flat_map(|own| &own.shares_left).map(|own| (&own.0, own.1))
    }

    /// By machine: the family that it was set up for at the previous start.
    pub(super) fn families(&self) -> BTreeMap<String, String> {
        self.sequel().map_or_else(|| self.listed_families(), |own| own.families.clone())
    }

    /// By machine: the family that the previous export gave it.
    pub(super) fn listed_families(&self) -> BTreeMap<String, String> {
        let own = self.sequel().map(|own| own.listed_families.clone());
        own.unwrap_or_else(|| initial_families(self.shop.instance()))
    }

    /// For each job with steps that were done before its start: when it can go on, in seconds from the new one.
    pub(super) fn resumptions(&self) -> HashMap<&str, f64> {
        let instance = self.shop.instance();
        let begun: HashSet<&str> = self.shares_left().map(|own| own.0.job.as_str()).collect();
        let release =
            |job| instance.release(job) as f64 * tick(instance, self.unit()) - self.elapsed;
        let names = instance.jobs().iter().map(|job| job.name.as_str()).zip(0..);
        names.filter(|own| begun.contains(own.0)).map(|(name, job)| (name, release(job))).collect()
    }

    /// Signs that the two plans do not count their times alike.
    pub(super) fn doubts(&self, new: &ShopInput) -> Option<String> {
        if self.shop.start.is_none() && new.start.is_some() {
            return Some(
                "the previous plan has no dates, so it is taken to start when this one does".into(),
            );
        }
        let dues = |shop: &ShopInput| -> HashMap<String, f64> {
            let (instance, unit) = (shop.instance(), shop.time_unit.or(self.unit()));
            let due = |due: i64| due as f64 * tick(instance, unit);
            instance
                .jobs()
                .iter()
                .filter_map(|job| Some((job.name.clone(), due(job.due?))))
                .collect()
        };
        let before = dues(&self.shop);
        let shifts = dues(new).into_iter().filter_map(|(job, due)| Some(due - before.get(&job)?));
        let largest = shifts.map(f64::abs).reduce(f64::max)?;
        (self.elapsed > 0.0 && largest < INSTANT).then(|| {
            "every due date lies as far from the new start as it did from the previous one; times that are given as numbers count from the new start, so give dates instead".into()
        })
    }
}
