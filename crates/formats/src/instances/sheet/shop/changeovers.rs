//! Gives each table of setups to the machines that it is for.

use std::collections::HashSet;

use itertools::Itertools;

use super::jobs::Job;
use super::machines::Machines;
use super::scale::Scale;
use super::setups::SetupCells;
use super::table::SetupsTable;
use crate::instances::draft::Draft;
use crate::instances::sheet::cells::Heading;
use crate::instances::sheet::cells::text::Names;
use crate::instances::sheet::cells::words::{is_in, tokens, unit_of};
use crate::{DecimalMark, Error};

/// The draft's machines that a name stands for.
fn machines_named(name: &str, draft: &Draft, table: Option<&Machines>) -> Vec<usize> {
    let members = table.map(|table| table.named(name)).unwrap_or_default();
    let word = tokens(name).concat();
    let is_meant = |machine: &String| {
        members.contains(machine)
            || machine == name
            || (!word.is_empty() && Heading::new(machine).word == word)
    };
    draft.machines.iter().positions(is_meant).collect()
}

/// The words of a title such as `Setups Lathes (min)` that may name a machine.
fn subject(title: &str) -> String {
    let is_usual = |word: &String| {
        is_in("setup", word)
            || ["from", "to", "time", "times"].contains(&word.as_str())
            || (word.len() > 1 && unit_of(word).is_some())
    };
    tokens(title.split(['(', '[']).next().unwrap_or(title))
        .into_iter()
        .filter(|word| !is_usual(word))
        .join(" ")
}

/// Where jobs have no families, the setups may be between their products.
pub(super) fn use_products_as_families(
    jobs: &mut [Job],
    tables: &[SetupsTable],
    names: &mut Names,
) {
    let rows = tables.iter().flat_map(|table| table.sheet.grid.rows());
    let cells: HashSet<&str> = rows.flat_map(|row| row.filled()).map(|cell| cell.1).collect();
    let cells: HashSet<String> = cells.into_iter().map(|cell| names.of(cell)).collect();
    let named = |name: fn(&Job) -> Option<String>| {
        jobs.iter().filter_map(name).filter(|name| cells.contains(name)).count()
    };
    if named(|job| job.order.product.clone()) > named(|job| Some(job.order.job.name.clone())) {
        jobs.iter_mut().for_each(|job| job.order.job.family = job.order.product.clone());
    }
}

/// Adds one table of setups to the draft, and returns the number of its rows.
pub(super) fn add(
    table: &SetupsTable,
    draft: &mut Draft,
    machines: Option<&Machines>,
    scale: &Scale,
    decimal: Option<DecimalMark>,
    names: &mut Names,
) -> Result<usize, Error> {
    let families: HashSet<String> = draft.jobs.iter().map(|job| job.family().into()).collect();
    let cells = SetupCells::find(table, &families, names)?;
    let titles = [cells.corner, &table.sheet.title].map(subject);
    let is_idle = |name: &str| machines.is_some_and(|table| !table.named(name).is_empty());
    let titled = titles.iter().find(|title| {
        !title.is_empty() && (is_idle(title) || !machines_named(title, draft, machines).is_empty())
    });
    let refuse = |cause: String, fix: String| Err(Error::new(cause, fix).at(cells.header.line));
    for (scope, setups) in cells.read(table, scale, decimal, names)? {
        let scope = titled.filter(|_| scope.is_empty()).unwrap_or(&scope);
        if scope.is_empty() && draft.setups.is_none() {
            draft.setups = Some(setups);
            continue;
        }
        let own = machines_named(scope, draft, machines);
        if own.is_empty() && !is_idle(scope) {
            let cause = match scope.as_str() {
                "" => "these setups name no machine, and others are given for all".into(),
                _ => format!("the setups are for `{scope}`, which is no machine of the jobs"),
            };
            return refuse(
                cause,
                format!("name one of {}", draft.machines.iter().take(20).join(", ")),
            );
        }
        for machine in own {
            if draft.details[machine].setups.replace(setups.clone()).is_some() {
                let cause =
                    format!("machine `{}` has two tables of setups", draft.machines[machine]);
                return refuse(cause, "give it one".into());
            }
        }
    }
    Ok(cells.row_count())
}

/// Says which machines of several have setups.
pub(super) fn note(draft: &Draft) -> Option<String> {
    let own =
        draft.machines.iter().zip(&draft.details).filter(|machine| machine.1.setups.is_some());
    let own = if draft.setups.is_some() {
        "every machine".into()
    } else {
        own.map(|machine| machine.0).join(", ")
    };
    (draft.machines.len() > 1 && !own.is_empty()).then(|| format!("setups on {own}"))
}
