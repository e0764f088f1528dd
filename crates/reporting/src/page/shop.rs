//! A shop and its solutions, packed for the page's Gantt chart.
//!
//! The script works out a textbook shop's schedule from its sequence, which is far smaller. A real
//! shop's comes with its times, so that the rule for them stays in one place.

use itertools::Itertools;
use paretolab_formats::instances::{Clock, TimeUnit};
use paretolab_problems::{Choice, Instance, Sequence, Shop, Slot};
use serde_json::value::{RawValue, to_raw_value};
use serde_json::{Value, json};

use crate::plan::{has_own_steps, resources_of};
use crate::plots::{closed_by_row, shared_prefix};

/// An index as one character that is no markup, control or surrogate. The script undoes it.
fn letter(index: u32) -> char {
    let offset = match index {
        ..64 => 63,
        64..0xd000 => 0x100,
        _ => 0x10000,
    };
    char::from_u32(index + offset).unwrap_or('?')
}

/// Packs solutions, and remembers how far they reach.
pub(super) struct Packer<'a> {
    instance: &'a Instance,
    end: i64,
}

impl<'a> Packer<'a> {
    pub(super) fn new(instance: &'a Instance) -> Self {
        Self { instance, end: 0 }
    }

    pub(super) fn pack(&mut self, sequence: &Sequence) -> String {
        if self.instance.features().is_empty() {
            return sequence
                .jobs()
                .iter()
                .interleave(sequence.machines())
                .copied()
                .map(letter)
                .collect();
        }
        let slots = self.instance.schedule(sequence).unwrap_or_default();
        self.end = slots.iter().map(|slot| slot.end).fold(self.end, i64::max);
        // Most of the later ones are 0, and are left off. The rows of its resources come last.
        let numbers = |slot: &Slot| {
            let all = [
                slot.job as i64,
                slot.machine as i64,
                slot.start,
                slot.time,
                slot.setup,
                slot.end - slot.start - slot.time,
                slot.start - slot.setup_start - slot.setup,
                self.instance.rules(slot.job, slot.operation).pin.is_some().into(),
            ];
            let crew = resources_of(self.instance, slot).iter();
            let rows = crew.map(|resource| (self.instance.machines().len() + resource) as i64);
            let all = all.into_iter().chain(rows).collect_vec();
            all[..all.iter().rposition(|&number| number != 0).map_or(1, |last| last + 1)]
                .iter()
                .map(|number| format!("{number:x}"))
                .join(",")
        };
        slots.iter().map(numbers).join(" ")
    }

    fn work(&self) -> Value {
        let instance = self.instance;
        let pairs = |choices: &Vec<Choice>| {
            choices.iter().map(|choice| (choice.machine, choice.time)).collect_vec()
        };
        match instance.shop() {
            _ if !instance.features().is_empty() => {
                let features = instance.features();
                json!({"closed": closed_by_row(instance, self.end), "releases": features.releases, "deadlines": features.deadlines})
            }
            Shop::SingleMachine { families, family_of, processing, setups } => {
                json!({"families": families, "familyOf": family_of, "processing": processing, "setups": setups})
            }
            Shop::FlowShop { times, no_wait } => json!({"times": times, "noWait": no_wait}),
            _ => {
                json!({"routes": (0..instance.jobs().len()).map(|job| instance.route(job).iter().map(pairs).collect_vec()).collect_vec()})
            }
        }
    }

    /// After the solutions.
    pub(super) fn shop(
        &self,
        unit: Option<TimeUnit>,
        clock: Option<Clock>,
    ) -> Option<Box<RawValue>> {
        let instance = self.instance;
        let (names, dues): (Vec<_>, Vec<_>) =
            instance.jobs().iter().map(|job| (&job.name, job.due)).unzip();
        let labels = || (0..names.len()).map(|job| instance.labels(job));
        let shop = json!({
            "jobs": names,
            "dues": instance.has_due_dates().then_some(dues),
            "machines": instance.machines(),
            "resources": instance.features().resources,
            "prefix": shared_prefix(instance),
            "steps": has_own_steps(instance).then(|| labels().map(|own| &own.steps).collect_vec()),
            "dueOnDays": labels().positions(|own| own.is_due_on_a_day).collect_vec(),
            "unit": unit.map(|unit| unit.to_string()),
            "decimals": instance.units().time_decimals,
            "clock": clock.map(|clock| json!({"start": clock.date(0.0), "seconds": clock.unit().seconds()})),
            "work": self.work(),
        });
        to_raw_value(&shop).ok()
    }
}
