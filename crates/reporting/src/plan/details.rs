//! An option in detail, for a page that shows one at a time.

use itertools::Itertools;
use paretolab_formats::output::{Cell, Table};
use paretolab_formats::{Error, Failure};
use paretolab_problems::Slot;
use serde_json::{Value, json};

use super::{Plan, due_at, resources_of};
use crate::page::{self, View};

/// Takes out the columns in which nothing stands.
fn without_empty_columns(mut table: Table) -> Table {
    for column in (0..table.columns.len()).rev() {
        if table.rows.iter().all(|row| row[column].text.is_empty()) {
            table.columns.remove(column);
            table.rows.iter_mut().for_each(|row| drop(row.remove(column)));
        }
    }
    table
}

impl Plan<'_> {
    /// The JSON for the page's charts, with the schedule of one option only.
    #[doc(hidden)]
    pub fn chart_data(&self, option: usize) -> Result<String, Failure> {
        let view = View::of_plan(self, self.instance, self.unit, self.clock, Some(option));
        Ok(page::data(&self.outline(), vec![view], usize::MAX)?)
    }

    /// A date if the plan has any, and else a number.
    fn moment_text(&self, time: i64) -> String {
        let time = self.instance.units().time(time);
        self.clock.map_or_else(|| Cell::from(time).text, |clock| clock.date(time))
    }

    fn crew_text(&self, slot: &Slot) -> String {
        let names = &self.instance.features().resources;
        resources_of(self.instance, slot).iter().map(|&own| &names[own]).join(" + ")
    }

    /// A job's steps in an option, and where its time goes.
    #[doc(hidden)]
    pub fn order_json(&self, option: usize, job: usize) -> Result<Value, Error> {
        let instance = self.instance;
        let slots = instance.schedule(&self.options[option].1)?;
        let own = slots.iter().filter(|slot| slot.job == job).collect_vec();
        let last =
            own.last().ok_or_else(|| Error::new("there is no such order", "pick another"))?;
        let step = |slot: &&Slot| {
            let choices = &instance.route(job)[slot.operation];
            let machines = choices.iter().map(|choice| &instance.machines()[choice.machine]);
            json!({
                "step": instance.step_name(job, slot.operation),
                "machine": instance.machines()[slot.machine],
                "machines": machines.unique().collect_vec(),
                "with": self.crew_text(slot),
                "start": self.moment_text(slot.start),
                "end": self.moment_text(slot.end),
            })
        };
        let spent = instance.time_spent(&slots, job);
        let parts = [
            ("waiting for material", spent.material),
            ("waiting for a machine", spent.machine),
            ("waiting for a changeover", spent.setup),
            ("waiting for a person or tool", spent.resource),
            ("waiting for a shift", spent.shift),
            ("fixed waits and pins", spent.fixed),
            ("in work", spent.work),
        ];
        let part = |(cause, time): (&str, i64)| json!({"cause": cause, "length": self.length(time), "share": time as f64 / last.end as f64});
        let due = due_at(instance, last);
        Ok(json!({
            "name": instance.jobs()[job].name,
            "end": self.moment_text(last.end),
            "due": due.map(|due| self.moment_text(due)),
            "late": due.filter(|&due| due < last.end).map(|due| self.length(last.end - due)),
            "steps": own.iter().map(step).collect_vec(),
            "spent": parts.into_iter().filter(|part| part.1 > 0).map(part).collect_vec(),
        }))
    }

    /// What each machine, person and tool with any work is to do in an option, under its name.
    #[doc(hidden)]
    pub fn work_lists(&self, option: usize) -> Result<Vec<(&str, Table)>, Error> {
        let instance = self.instance;
        let (machines, resources) = (instance.machines(), &instance.features().resources);
        let headings = [
            "start",
            "end",
            "order",
            "step",
            "product",
            "quantity",
            "machine",
            "with",
            "changeover",
        ];
        let mut lists = vec![Table::new(headings); machines.len() + resources.len()];
        for slot in self.slots_by_start(option)? {
            let labels = instance.labels(slot.job);
            let row = [
                self.moment_text(slot.start),
                self.moment_text(slot.end),
                instance.jobs()[slot.job].name.clone(),
                instance.step_name(slot.job, slot.operation),
                labels.product.clone().unwrap_or_default(),
                labels.quantity.map(|quantity| Cell::from(quantity).text).unwrap_or_default(),
                machines[slot.machine].clone(),
                self.crew_text(&slot),
                if slot.setup > 0 { self.length(slot.setup) } else { String::new() },
            ];
            let crew = resources_of(instance, &slot).iter().map(|own| machines.len() + own);
            for list in crew.chain([slot.machine]) {
                lists[list].push(row.iter().map(Cell::from));
            }
        }
        let named =
            machines.iter().chain(resources).zip(lists).filter(|list| !list.1.rows.is_empty());
        Ok(named.map(|(name, list)| (name.as_str(), without_empty_columns(list))).collect())
    }
}
