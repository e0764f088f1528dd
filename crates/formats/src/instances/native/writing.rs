//! From an instance to its text. Study folders hold checksums of it, so the spelling is fixed.

use itertools::Itertools;
use paretolab_problems::{
    Calendar, Choice, Instance, Mode, OperationRules, ProblemKind, Shop, Span,
};
use serde_json::Value;

use crate::input::number::exact_text;
use crate::instances::draft::numbers_to;

fn string(text: &str) -> String {
    Value::from(text).to_string()
}

fn list(mut items: impl Iterator<Item = String>) -> String {
    format!("[{}]", items.join(", "))
}

fn object<'a>(entries: impl Iterator<Item = (&'a str, Option<String>)>) -> String {
    format!(
        "{{{}}}",
        entries.filter_map(|(key, value)| Some(format!("{}: {}", string(key), value?))).join(", ")
    )
}

/// An instance as native JSON, a job to a line. Reading it back gives the same instance.
pub fn write(instance: &Instance) -> String {
    let writer = Writer(instance);
    let features = instance.features();
    let machines = instance.machines();
    let has_rules = !(features.resources.is_empty()
        && features.operations.is_empty()
        && features.deadlines.is_empty());
    let version = if has_rules { 3 } else { 1 + u64::from(!features.is_empty()) };
    let mut text = format!(
        "{{\"version\": {version}, \"name\": {}, \"problem\": \"{}\",\n",
        string(instance.name()),
        instance.kind()
    );
    if instance.kind() == ProblemKind::FlexibleJobShop || machines != numbers_to(machines.len()) {
        text += &format!(" \"machines\": {},\n", list(machines.iter().map(|name| string(name))));
    }
    if !features.resources.is_empty() {
        text += &format!(
            " \"resources\": {},\n",
            list(features.resources.iter().map(|name| string(name)))
        );
    }
    text += &writer.by_machine("initial", &features.initial, |family| {
        family.map(|family| string(&instance.families()[family]))
    });
    text += &writer.by_machine("rates", &features.rates, |&rate| {
        Some(exact_text(rate, instance.units().rate_decimals))
    });
    let of_resources = features.resources.iter().zip(&features.resource_calendars);
    let calendars = machines.iter().zip(&features.calendars).chain(of_resources).collect_vec();
    if !calendars.is_empty() {
        let entries = calendars
            .into_iter()
            .map(|(name, calendar)| (name.as_str(), writer.calendar(calendar)));
        text += &format!(" \"calendars\": {},\n", object(entries));
    }
    if !features.setups.iter().all_equal() {
        text += &writer.by_machine("machine_setups", &features.setups, |table| {
            (!table.is_empty()).then(|| writer.setups(table))
        });
    } else if !instance.setups_on(0).is_empty() {
        text += &format!(" \"setups\": {},\n", writer.setups(instance.setups_on(0)));
    }
    let mut jobs = (0..instance.jobs().len()).map(|job| format!("  {}", writer.job(job)));
    text + &format!(" \"jobs\": [\n{}\n]}}\n", jobs.join(",\n"))
}

struct Writer<'a>(&'a Instance);

impl Writer<'_> {
    fn time(&self, time: i64) -> String {
        exact_text(time, self.0.units().time_decimals)
    }

    fn by_machine<T>(
        &self,
        key: &str,
        values: &[T],
        spell: impl Fn(&T) -> Option<String>,
    ) -> String {
        match values {
            [] => String::new(),
            _ => format!(
                " \"{key}\": {},\n",
                object(self.0.machines().iter().map(String::as_str).zip(values.iter().map(spell)))
            ),
        }
    }

    fn calendar(&self, calendar: &Calendar) -> Option<String> {
        let spans = |spans: &[Span]| {
            list(spans.iter().map(|span| list(span.iter().map(|&time| self.time(time)))))
        };
        let entries = [
            ("period", calendar.shifts().map(|shifts| self.time(shifts.0))),
            ("open", calendar.shifts().map(|shifts| spans(shifts.1))),
            ("closed", (!calendar.closed().is_empty()).then(|| spans(calendar.closed()))),
        ];
        (*calendar != Calendar::default()).then(|| object(entries.into_iter()))
    }

    fn setups(&self, table: &[Vec<i64>]) -> String {
        let families = self.0.families();
        let row = |(from, row): (&String, &Vec<i64>)| {
            let others = families
                .iter()
                .zip(row)
                .map(|(to, &setup)| (to.as_str(), (to != from).then(|| self.time(setup))));
            format!("  {}: {}", string(from), object(others))
        };
        format!("{{\n{}}}", families.iter().zip(table).map(row).join(",\n"))
    }

    fn mode(&self, choice: &Choice, mode: &Mode) -> String {
        let names =
            mode.resources.iter().map(|&resource| string(&self.0.features().resources[resource]));
        let entries = [
            ("machine", Some(string(&self.0.machines()[choice.machine]))),
            ("time", Some(self.time(choice.time))),
            ("with", (!mode.resources.is_empty()).then(|| list(names))),
            ("rate", mode.rate.map(|rate| exact_text(rate, self.0.units().rate_decimals))),
        ];
        object(entries.into_iter())
    }

    fn operation(&self, job: usize, operation: usize, choices: &[Choice]) -> String {
        let rules = self.0.rules(job, operation);
        if *rules == OperationRules::default() {
            return object(choices.iter().map(|choice| {
                (self.0.machines()[choice.machine].as_str(), Some(self.time(choice.time)))
            }));
        }
        let modes = choices
            .iter()
            .enumerate()
            .map(|(index, choice)| self.mode(choice, self.0.mode(job, operation, index)));
        let entries = [
            ("modes", Some(list(modes))),
            ("release", (rules.release > 0).then(|| self.time(rules.release))),
            ("unbroken", rules.is_unbroken.then(|| "true".into())),
            ("pinned", rules.pin.map(|pin| self.time(pin))),
        ];
        object(entries.into_iter())
    }

    fn work(&self, job: usize) -> (&'static str, Option<String>) {
        let operation =
            |(operation, choices): (usize, &Vec<Choice>)| self.operation(job, operation, choices);
        let visit = |(machine, &time): (usize, &i64)| {
            let is_skipped =
                self.0.features().skips.get(job).is_some_and(|skips| skips.contains(&machine));
            if is_skipped { "null".into() } else { self.time(time) }
        };
        match self.0.shop() {
            Shop::SingleMachine { processing, .. } => {
                ("processing", Some(self.time(processing[job])))
            }
            Shop::FlowShop { times, .. } => {
                ("processing", Some(list(times[job].iter().enumerate().map(visit))))
            }
            _ => ("operations", Some(list(self.0.route(job).iter().enumerate().map(operation)))),
        }
    }

    fn job(&self, index: usize) -> String {
        let instance = self.0;
        let job = &instance.jobs()[index];
        let waits = instance.features().waits.get(index).filter(|waits| !waits.is_empty());
        let parts = instance.after(index);
        let entries = [
            ("id", Some(string(&job.name))),
            (
                "family",
                instance.family_of().get(index).map(|&family| string(&instance.families()[family])),
            ),
            self.work(index),
            ("waits", waits.map(|waits| list(waits.iter().map(|&wait| self.time(wait))))),
            (
                "after",
                (!parts.is_empty())
                    .then(|| list(parts.iter().map(|&part| string(&instance.jobs()[part].name)))),
            ),
            (
                "release",
                Some(instance.release(index))
                    .filter(|&release| release > 0)
                    .map(|release| self.time(release)),
            ),
            ("due", job.due.map(|due| self.time(due))),
            ("deadline", instance.deadline(index).map(|deadline| self.time(deadline))),
            (
                "weight",
                Some(exact_text(job.weight, instance.units().weight_decimals))
                    .filter(|weight| weight != "1"),
            ),
        ];
        object(entries.into_iter())
    }
}
