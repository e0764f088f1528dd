//! What a file says of its machines: setups, first families, rates and calendars.

use itertools::Itertools;
use serde::Deserialize;
use serde_json::value::RawValue;

use super::json::{Entries, Source};
use super::{ByMachine, File};
use crate::Error;
use crate::instances::draft::{Draft, DraftMachine};
use crate::instances::setups::Setups;

/// The only key that may name resources as well as machines.
const CALENDARS: &str = "calendars";

pub(super) type Table<'a> = Entries<Entries<&'a RawValue>>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct CalendarEntry<'a> {
    #[serde(borrow)]
    period: Option<&'a RawValue>,
    open: Option<Vec<[&'a RawValue; 2]>>,
    closed: Option<Vec<[&'a RawValue; 2]>>,
}

fn setups(source: &Source, table: &Table) -> Result<Setups, Error> {
    let mut setups = Setups::default();
    for (from, row) in &table.0 {
        setups.mention(from)?;
        for (to, value) in &row.0 {
            let time = source.number(value, &|| format!("the setup from `{from}` to `{to}`"))?;
            setups.set(from, to, time).map_err(|error| error.at(source.line(value)))?;
        }
    }
    Ok(setups)
}

fn calendar<'a>(
    source: &Source<'a>,
    name: &str,
    value: &'a RawValue,
    machine: &mut DraftMachine,
) -> Result<(), Error> {
    let entry: CalendarEntry = source.parse(value)?;
    let time =
        |value: &RawValue| source.number(value, &|| format!("a time in the calendar of `{name}`"));
    let spans = |spans: Vec<[&RawValue; 2]>| -> Result<Vec<_>, Error> {
        spans.into_iter().map(|[from, to]| Ok([time(from)?, time(to)?])).collect()
    };
    machine.line = Some(source.line(value));
    machine.closed = spans(entry.closed.unwrap_or_default())?;
    machine.shifts = match (entry.period, entry.open) {
        (Some(period), Some(open)) => Some((time(period)?, spans(open)?)),
        (_, None) => None,
        (None, Some(_)) => {
            let cause = format!(
                "the calendar of `{name}` has no `period`, so the machine is never open again after its last span"
            );
            return Err(Error::new(cause, "add the period after which the open spans repeat")
                .at(source.line(value)));
        }
    };
    Ok(())
}

fn for_each<'a>(
    source: &Source,
    (key, entries): (&str, &ByMachine<'a>),
    draft: &mut Draft,
    read: impl Fn(&str, &'a RawValue, &mut DraftMachine) -> Result<(), Error>,
) -> Result<(), Error> {
    for (name, value) in entries.iter().flat_map(|entries| &entries.0) {
        let resource = draft.resources.iter_mut().find(|resource| resource.0 == name.trim());
        if let Some((_, resource)) = resource.filter(|_| key == CALENDARS) {
            read(name, value, resource)?;
            continue;
        }
        let Some(machine) = draft.machines.iter().position(|known| known == name.trim()) else {
            let cause = format!("`{key}` names the machine `{name}`, which does not exist");
            let fix = format!("use one of {}", draft.machines.iter().take(20).join(", "));
            return Err(Error::new(cause, fix).at(source.line(value)));
        };
        read(name, value, &mut draft.details[machine])?;
    }
    Ok(())
}

pub(super) fn read<'a>(
    source: &Source<'a>,
    file: &File<'a>,
    draft: &mut Draft,
) -> Result<(), Error> {
    draft.setups = file
        .setups
        .as_ref()
        .map(|table| setups(source, table))
        .transpose()?
        .filter(|setups| !setups.is_empty());
    for_each(source, ("machine_setups", &file.machine_setups), draft, |_, value, machine| {
        machine.setups = Some(setups(source, &source.parse(value)?)?);
        Ok(())
    })?;
    for_each(source, ("initial", &file.initial), draft, |_, value, machine| {
        machine.initial = Some(source.name(value)?);
        Ok(())
    })?;
    for_each(source, ("rates", &file.rates), draft, |name, value, machine| {
        machine.rate = Some(source.number(value, &|| format!("the rate of `{name}`"))?);
        Ok(())
    })?;
    for_each(source, (CALENDARS, &file.calendars), draft, |name, value, machine| {
        calendar(source, name, value, machine)
    })
}
