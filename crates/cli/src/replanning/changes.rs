//! How an option differs from the previous plan.

use std::collections::{HashMap, HashSet};

use itertools::Itertools;
use serde_json::{Value, json};

use super::previous::step_name;
use super::{Sequel, StepName, listed};
use crate::formats::output::{Cell, Table};
use crate::problems::{Instance, Sequence, Slot};
use crate::{Error, ShopInput};

/// The names of the jobs that end after their due dates, each with its delay.
pub(super) fn late_jobs<'a>(
    instance: &'a Instance,
    slots: &[Slot],
) -> impl Iterator<Item = (&'a str, i64)> {
    let last = slots.iter().filter(|slot| slot.operation + 1 == instance.operations_of(slot.job));
    let delays = last.filter_map(|slot| {
        let job = &instance.jobs()[slot.job];
        Some((job.name.as_str(), slot.end - job.due?))
    });
    delays.filter(|delay| delay.1 > 0)
}

struct Moved<'a> {
    name: StepName,
    from: &'a str,
    to: &'a str,
}

pub(crate) struct Changes<'a> {
    shop: &'a ShopInput,
    sequel: &'a Sequel,
    moved: Vec<Moved<'a>>,
    /// With their delays in the user's units. New jobs count too.
    newly_late: Vec<(&'a str, f64)>,
}

impl<'a> Changes<'a> {
    /// `None` if the shop has no previous plan.
    pub(crate) fn of(shop: &'a ShopInput, option: &Sequence) -> Result<Option<Self>, Error> {
        let Some(sequel) = &shop.sequel else { return Ok(None) };
        let instance = shop.instance();
        let slots = instance.schedule(option)?;
        let machines = instance.machines().iter().chain(&sequel.gone_machines);
        let before: HashMap<_, _> = (machines.zip(&instance.features().previous))
            .flat_map(|(machine, queue)| queue.iter().map(move |place| (*place, machine)))
            .collect();
        let moved: HashSet<_> = instance.moved_operations(&slots).into_iter().collect();
        let moved = |slot: &Slot| {
            let place = moved.get(&(slot.job, slot.operation))?;
            let name = step_name(instance, slot.job, slot.operation);
            Some(Moved { name, from: before.get(place)?, to: &instance.machines()[slot.machine] })
        };
        let late_before: HashSet<&str> = sequel.late_before.iter().map(String::as_str).collect();
        let newly_late = late_jobs(instance, &slots).filter(|late| !late_before.contains(late.0));
        Ok(Some(Self {
            shop,
            sequel,
            moved: slots.iter().sorted_by_key(|slot| slot.start).filter_map(moved).collect(),
            newly_late: newly_late.map(|(job, by)| (job, instance.units().time(by))).collect(),
        }))
    }

    /// What is the same for all options.
    fn of_the_shop(&self) -> [(&'static str, &'a [StepName]); 5] {
        let Sequel { new, done, dropped, running, frozen, .. } = self.sequel;
        [
            ("new", new),
            ("done", done),
            ("dropped", dropped),
            ("running", running),
            ("frozen", frozen),
        ]
    }

    /// Pairs of a lead and a count with names.
    pub(crate) fn facts(&self) -> Vec<(String, String)> {
        let counted = |count: usize, noun: &str, names: String| match count {
            0 => "none".into(),
            1 => format!("1 {noun} ({names})"),
            _ => format!("{count} {noun}s ({names})"),
        };
        let steps = |names: Vec<&StepName>| {
            let jobs = names.iter().map(|name| &name.job).unique().collect_vec();
            counted(names.len(), "operation", format!("of {}", listed(&jobs)))
        };
        let Sequel { new, done, dropped, running, frozen, steering, .. } = self.sequel;
        let if_any =
            |names: &Vec<StepName>| (!names.is_empty()).then(|| steps(names.iter().collect()));
        let late = self.newly_late.iter().map(|late| late.0).collect_vec();
        let has_dues = self.shop.instance().has_due_dates();
        let facts = [
            ("New", Some(steps(new.iter().collect()))),
            ("Done", Some(steps(done.iter().collect()))),
            ("No longer in the export", if_any(dropped)),
            ("Running", if_any(running)),
            ("Frozen", if_any(frozen)),
            ("Moved", Some(steps(self.moved.iter().map(|moved| &moved.name).collect()))),
            ("Your rules", (!steering.is_empty()).then(|| steering.iter().join("; "))),
            ("Newly late", has_dues.then(|| counted(late.len(), "order", listed(&late)))),
        ];
        facts.into_iter().filter_map(|(lead, text)| Some((lead.into(), text?))).collect()
    }

    /// A row for each change, with those first that a planner must act on.
    pub(crate) fn table(&self) -> Table {
        let mut table = Table::new(["change", "job", "step", "how"]);
        let unit = self.shop.time_unit.map_or(String::new(), |unit| format!(" {unit}"));
        for (job, by) in &self.newly_late {
            table.push(["newly late", job, "", &format!("by {by}{unit}")].map(Cell::from));
        }
        for Moved { name, from, to } in &self.moved {
            let how = match from == to {
                true => format!("to another place on {to}"),
                false => format!("from {from} to {to}"),
            };
            table.push(["moved", &name.job, &name.step, &how].map(Cell::from));
        }
        for (change, names) in self.of_the_shop() {
            for name in names {
                table.push([change, &name.job, &name.step, ""].map(Cell::from));
            }
        }
        table
    }

    /// The keys that differ from option to option.
    pub(crate) fn json_of_the_option(&self) -> Value {
        let moved = self.moved.iter().map(|Moved { name, from, to }| {
            json!({"job": name.job, "step": name.step, "from": from, "to": to})
        });
        let late = self
            .newly_late
            .iter()
            .map(|&(job, by)| json!({"job": job, "by": Cell::from(by).json()}));
        json!({"moved": moved.collect_vec(), "newly_late": late.collect_vec()})
    }

    pub(crate) fn json(&self) -> Value {
        let mut all = self.json_of_the_option();
        for (change, names) in self.of_the_shop() {
            all[change] = json!(names);
        }
        all["notes"] = json!(self.sequel.notes);
        all
    }
}
