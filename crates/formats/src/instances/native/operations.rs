//! An operation: its machines with their times, or its long form with modes.

use indexmap::IndexSet;
use itertools::Itertools;
use paretolab_problems::Choice;
use serde::Deserialize;
use serde_json::value::RawValue;

use super::json::{Entries, Source, number};
use crate::Error;
use crate::instances::draft::{DraftMode, DraftRules, Times};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ModeEntry<'a> {
    #[serde(borrow)]
    machine: &'a RawValue,
    time: &'a RawValue,
    with: Option<Vec<&'a RawValue>>,
    rate: Option<&'a RawValue>,
}

/// A machine may be called `modes`, but its time is no list.
pub(super) fn is_long(operation: &Entries<&RawValue>) -> bool {
    operation.0.iter().any(|(key, value)| key == "modes" && value.get().starts_with('['))
}

/// The names that operations refer to.
pub(super) struct Stock {
    pub(super) machines: IndexSet<String>,
    /// Whether the file lists its machines, so that no other may be named.
    pub(super) is_listed: bool,
    pub(super) resources: Vec<String>,
}

impl Stock {
    fn choice(
        &mut self,
        name: &str,
        time: &RawValue,
        job: &str,
        times: &mut Times,
    ) -> Result<Choice, Error> {
        let (machine, is_new) = self.machines.insert_full(name.trim().into());
        if is_new && self.is_listed {
            let cause = format!("job `{job}` uses the machine `{name}`, which does not exist");
            return Err(Error::new(cause, "correct its name, or add it to `machines`"));
        }
        Ok(Choice {
            machine,
            time: times.ticket(number(time, &|| format!("a time of job `{job}`"))?)?,
        })
    }

    fn mode(&self, source: &Source, entry: &ModeEntry, job: &str) -> Result<DraftMode, Error> {
        let resource = |value: &&RawValue| {
            let name = source.name(value)?;
            self.resources.iter().position(|known| *known == name).ok_or_else(|| {
                let cause = format!("job `{job}` uses the resource `{name}`, which does not exist");
                Error::new(cause, "correct its name, or add it to `resources`")
                    .at(source.line(value))
            })
        };
        Ok(DraftMode {
            resources: entry.with.iter().flatten().map(resource).try_collect()?,
            rate: entry
                .rate
                .map(|rate| source.number(rate, &|| format!("a rate of job `{job}`")))
                .transpose()?,
        })
    }

    pub(super) fn operation<'a>(
        &mut self,
        source: &Source<'a>,
        operation: Entries<&'a RawValue>,
        job: &str,
        times: &mut Times,
    ) -> Result<(Vec<Choice>, DraftRules), Error> {
        let mut rules = DraftRules::default();
        let mut choices = Vec::new();
        let is_long = is_long(&operation);
        for (key, value) in operation.0 {
            let time = || {
                let read =
                    || source.number(value, &|| format!("`{key}` of an operation of job `{job}`"));
                (value.get() != "null").then(read).transpose()
            };
            match key.as_str() {
                machine if !is_long => choices.push(self.choice(machine, value, job, times)?),
                "modes" => {
                    for entry in source.parse::<Vec<ModeEntry>>(value)? {
                        choices.push(self.choice(
                            &source.name(entry.machine)?,
                            entry.time,
                            job,
                            times,
                        )?);
                        rules.modes.push(self.mode(source, &entry, job)?);
                    }
                }
                "release" => rules.release = time()?,
                "pinned" => rules.pin = time()?,
                "unbroken" => rules.is_unbroken = source.parse(value)?,
                _ => {
                    let cause = format!(
                        "an operation of job `{job}` has the unknown key `{key}` beside `modes`"
                    );
                    return Err(Error::new(cause, "use `release`, `unbroken` or `pinned`")
                        .at(source.line(value)));
                }
            }
        }
        Ok((choices, rules))
    }
}
