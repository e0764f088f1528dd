//! From jobs with named routes to the simplest shop that holds them.

use std::collections::{HashMap, HashSet};

use indexmap::IndexSet;
use itertools::Itertools;
use paretolab_problems::{Choice, ProblemKind, Shop, limits};
use unicode_normalization::UnicodeNormalization;

use super::jobs::SheetJob;
use super::machines::Machines;
use super::words::{Names, is_in};
use super::{Reader, Role};
use crate::Error;
use crate::input::number::Exact;
use crate::instances::draft::{Draft, DraftJob, Times, numbers_to, single_machine};
use crate::instances::named::machines_in_order;

fn stem(name: &str) -> &str {
    name.trim_end_matches(|c: char| c.is_ascii_digit()).trim_end()
}

/// The names in a cell. A comma always parts them. A slash or an `or` does only where the parts are plainly machines.
fn listed<'a>(cell: &'a str, is_machine: impl Fn(&str) -> bool) -> Result<Vec<&'a str>, Error> {
    if cell == "?" || is_in("undecided", &cell.to_lowercase()) {
        return Err(Error::new(
            format!("`{cell}` is no machine"),
            "list the machines that could do it, or name their group",
        ));
    }
    let trimmed = |parts: Vec<&'a str>| {
        parts.into_iter().map(str::trim).filter(|part| !part.is_empty()).collect_vec()
    };
    let are_machines = |parts: &[&str]| {
        parts.len() > 1
            && (parts.iter().any(|part| is_machine(part))
                || parts.iter().map(|part| stem(part)).all_equal())
    };
    if are_machines(&trimmed(cell.split(['+', '&']).collect())) {
        return Err(Error::new(
            format!("`{cell}` seems to need several machines at once, which is not modelled"),
            "name the one that is scarce; for a choice of machines, put commas between them",
        ));
    }
    let loosely = |part: &'a str| {
        let word = part
            .split(' ')
            .find(|word| is_in("or", word))
            .map_or("/".into(), |word| format!(" {word} "));
        Some(trimmed(part.split(&word).collect()))
            .filter(|parts| are_machines(parts))
            .unwrap_or(vec![part])
    };
    Ok(trimmed(cell.split([',', ';', '|', '\n']).collect()).into_iter().flat_map(loosely).collect())
}

/// Refuses names such as `Saw` and `saw.`, which are most likely one.
fn check_spelling<'a>(names: impl Iterator<Item = (&'a str, usize)>) -> Result<(), Error> {
    match names
        .duplicates_by(|name| {
            name.0.trim_end_matches('.').nfkc().collect::<String>().to_lowercase()
        })
        .next()
    {
        Some((name, line)) => Err(Error::new(
            format!("`{name}` is also spelled another way"),
            "spell each machine and job one way",
        )
        .at(line)),
        None => Ok(()),
    }
}

/// The machines, and for each cell of the sheet those that it stands for.
struct Places<'a> {
    machines: IndexSet<String>,
    meanings: HashMap<&'a str, Vec<usize>>,
}

impl Reader<'_> {
    fn places<'a>(
        &'a self,
        jobs: &[SheetJob<'a>],
        table: Option<&Machines>,
        names: &mut Names,
    ) -> Result<Places<'a>, Error> {
        let kind = self.columns.kind;
        let cells: Vec<(&str, usize)> = match kind {
            ProblemKind::FlexibleJobShop => jobs
                .iter()
                .flat_map(|job| &job.steps)
                .flat_map(|step| &step.offers)
                .map(|offer| (offer.place, offer.line))
                .unique_by(|cell| cell.0)
                .collect(),
            _ => self
                .columns
                .times()
                .map(|column| (column.heading.text.as_str(), self.columns.line))
                .collect(),
        };
        let alone: HashSet<&str> = cells.iter().map(|cell| cell.0).collect();
        let mut places = Places { machines: IndexSet::new(), meanings: HashMap::new() };
        let mut lines = Vec::new();
        for (cell, line) in cells {
            let is_in_table = |name: &str| table.is_some_and(|table| !table.named(name).is_empty());
            let parts = match kind == ProblemKind::FlexibleJobShop && !is_in_table(cell) {
                true => listed(cell, |part| alone.contains(part) || is_in_table(part))
                    .map_err(|error| error.at(line))?,
                false => vec![cell],
            };
            let mut own = Vec::new();
            for part in parts {
                own.extend(match (table, kind) {
                    (Some(table), ProblemKind::SingleMachine) => table.all(),
                    (Some(table), _) => table.require(part).map_err(|error| error.at(line))?,
                    (None, ProblemKind::SingleMachine) => numbers_to(1),
                    (None, _) => vec![names.of(part)],
                });
            }
            let own =
                own.into_iter().unique().map(|name| places.machines.insert_full(name).0).collect();
            if places.meanings.insert(cell, own).is_some() {
                return Err(Error::new(
                    format!("machine `{cell}` is repeated"),
                    "give each machine a name of its own",
                )
                .at(line));
            }
            lines.resize(places.machines.len(), line);
            Error::check_limit("machines", lines.len(), limits::MACHINES)
                .map_err(|error| error.at(line))?;
        }
        if kind == ProblemKind::FlexibleJobShop {
            check_spelling(places.machines.iter().map(String::as_str).zip(lines))?;
            check_spelling(jobs.iter().map(|entry| (entry.job.name.as_str(), entry.job.line)))?;
        }
        Ok(places)
    }

    pub(super) fn shop<'a>(
        &'a self,
        entries: Vec<SheetJob<'a>>,
        table: Option<&Machines>,
        names: &mut Names,
    ) -> Result<Draft, Error> {
        let Places { machines, meanings } = self.places(&entries, table, names)?;
        let mut times = Times::default();
        let mut jobs: Vec<DraftJob> = Vec::new();
        let mut operations = Vec::new();
        let mut notes = Vec::new();
        for SheetJob { mut job, steps, .. } in entries {
            let mut route = Vec::new();
            for step in &steps {
                let mut choices: Vec<Choice> = Vec::new();
                for offer in &step.offers {
                    for &machine in &meanings[offer.place] {
                        if choices.iter().any(|choice| choice.machine == machine) {
                            let cause = format!(
                                "job `{}` has a repeated row for this operation and machine",
                                job.name
                            );
                            return Err(Error::new(
                                cause,
                                "if it is done twice, give the operations numbers of their own",
                            )
                            .at(offer.line));
                        }
                        choices.push(Choice { machine, time: times.ticket(offer.time)? });
                    }
                }
                route.push(choices);
            }
            if self.columns.has(Role::Wait) {
                job.waits = steps.iter().map(|step| step.wait).collect();
                if job.waits.pop().is_some_and(|last| last > Exact::default()) && notes.is_empty() {
                    notes.push(format!(
                        "a wait after a job's last operation, as in row {}, is left out",
                        job.line
                    ));
                }
            }
            operations.push(route);
            jobs.push(job);
        }
        let is_one_order = machines.len() == self.columns.times().count()
            && meanings.values().all(|own| own.len() == 1)
            && jobs.iter().all(|job| job.after.is_empty());
        let (machines, shop, note) = match self.columns.kind {
            ProblemKind::SingleMachine if is_one_order => (
                machines.into_iter().collect(),
                single_machine(operations.iter().map(|route| route[0][0].time).collect()),
                None,
            ),
            ProblemKind::FlowShop if is_one_order => {
                let mut times = vec![vec![Times::ZERO; machines.len()]; jobs.len()];
                for (row, route) in times.iter_mut().zip(&operations) {
                    route.iter().flatten().for_each(|choice| row[choice.machine] = choice.time);
                }
                let note = format!("machines, in order: {}", machines.iter().join(", "));
                (
                    machines.into_iter().collect(),
                    Shop::FlowShop { times, no_wait: false },
                    Some(note),
                )
            }
            kind => {
                notes.extend((kind != ProblemKind::FlexibleJobShop).then(|| {
                    "a job shop, since jobs wait for others or have a choice of machines".into()
                }));
                jobs.iter_mut().for_each(|job| job.skips.clear());
                let machines = machines_in_order(machines, &mut operations);
                let note = format!("machines: {}", machines.join(", "));
                (machines, Shop::JobShop { operations }, Some(note))
            }
        };
        let mut draft = Draft::new(jobs, machines, shop, times);
        draft.notes = note.into_iter().chain(notes).collect();
        Ok(draft)
    }

    /// Rows such as `Press 1` and `Press 2` with no operation may be meant as a choice.
    pub(super) fn twin_warning(&self, jobs: &[SheetJob]) -> Option<String> {
        let is_open =
            self.columns.kind == ProblemKind::FlexibleJobShop && !self.columns.has(Role::Operation);
        let are_twins = |(a, b): &(&str, &str)| a != b && stem(a) == stem(b) && stem(a).len() > 1;
        let (first, second) = jobs.iter().filter(|_| is_open).find_map(|job| {
            job.steps.iter().map(|step| step.offers[0].place).tuple_windows().find(are_twins)
        })?;
        Some(format!(
            "a job goes through both `{first}` and `{second}`; if its rows are a choice of machines, add --rows machines, or a column `operation`"
        ))
    }
}
