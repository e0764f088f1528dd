//! The machines and the setups, from files of their own or from a workbook's other sheets.

use std::collections::HashSet;
use std::path::Path;

use itertools::Itertools;
use paretolab_problems::ProblemKind;

use super::layout::{Sheet, is_setups};
use super::machines::{self, Machines};
use super::words::{Heading, Names, is_in, tokens, unit_of};
use super::{Reader, Role, setups};
use crate::Error;
use crate::input::Content;
use crate::input::text::read_bytes;
use crate::instances::draft::Draft;

fn sheets_of(file: &Path) -> Result<Vec<Sheet>, Error> {
    Content::of(read_bytes(file, crate::limits::INSTANCE_BYTES)?, &mut Vec::new())?.into_sheets()
}

fn in_sheet(name: &str, error: Error) -> Error {
    if name.is_empty() {
        error
    } else {
        Error { cause: format!("in sheet `{name}`, {}", error.cause), ..error }
    }
}

/// The draft's machines that a name stands for.
fn machines_named(name: &str, draft: &Draft, table: Option<&Machines>) -> Vec<usize> {
    let members = table.map(|table| table.named(name)).unwrap_or_default();
    let word = tokens(name).concat();
    draft
        .machines
        .iter()
        .positions(|machine| {
            members.contains(machine) || (!word.is_empty() && Heading::new(machine).word == word)
        })
        .collect()
}

/// What is left of `Setups Lathes (min)`.
fn subject(title: &str) -> String {
    let words = tokens(title.split(['(', '[']).next().unwrap_or(title));
    words
        .into_iter()
        .filter(|word| {
            !is_in("setup", word)
                && !["from", "to", "time", "times"].contains(&word.as_str())
                && (word.len() < 2 || unit_of(word).is_none())
        })
        .join(" ")
}

impl Reader<'_> {
    /// Takes its sheet out of `rest`.
    pub(super) fn machines(
        &self,
        rest: &mut Vec<&Sheet>,
        names: &mut Names,
    ) -> Result<Option<Machines>, Error> {
        let mut read = |(name, grid): &Sheet, is_meant: bool| {
            let table = machines::find(grid, is_meant || Heading::new(name).kind == "machine")
                .filter(|_| !is_setups(name))?;
            Some(
                Machines::read(&table, &self.values, self.options.decimal, names)
                    .map_err(|error| in_sheet(name, error)),
            )
        };
        if let Some(file) = &self.options.machines {
            let missing = || {
                Error::new(
                    "it has no machines table",
                    "begin with a row such as machine,group,hours,closed",
                )
                .at(1)
            };
            let found = sheets_of(file).and_then(|sheets| {
                sheets
                    .iter()
                    .find_map(|sheet| read(sheet, sheets.len() == 1))
                    .ok_or_else(missing)?
            });
            return found.map(Some).map_err(|error| error.in_file(file));
        }
        let Some((index, found)) =
            rest.iter().enumerate().find_map(|(index, sheet)| Some((index, read(sheet, false)?)))
        else {
            return Ok(None);
        };
        rest.remove(index);
        found.map(Some)
    }

    /// Returns whether the sheet has setups that were not given yet.
    fn take_setups(
        &self,
        (title, grid): &Sheet,
        draft: &mut Draft,
        machines: Option<&Machines>,
        names: &mut Names,
    ) -> Result<bool, Error> {
        let families: HashSet<String> = draft.jobs.iter().map(|job| job.family().into()).collect();
        let Some(table) = setups::find(grid, &families, names) else { return Ok(false) };
        let is_shop = draft.machines.len() > 1;
        let titled = [setups::corner(&table), title]
            .map(|text| machines_named(&subject(text), draft, machines))
            .into_iter()
            .find(|found| is_shop && !found.is_empty());
        let is_first =
            draft.setups.is_none() && draft.details.iter().all(|machine| machine.setups.is_none());
        if titled.is_none() && !is_first && !(is_shop && is_setups(title)) {
            return Ok(false);
        }
        for (scope, setups) in
            setups::read(&table, title, &self.values, self.options.decimal, names)?
        {
            let own = match (scope.is_empty(), &titled) {
                (true, Some(titled)) => titled.clone(),
                (true, None) if draft.setups.is_none() => {
                    draft.setups = Some(setups);
                    continue;
                }
                _ => machines_named(&scope, draft, machines),
            };
            if own.is_empty() && machines.is_none_or(|table| table.named(&scope).is_empty()) {
                let cause = if scope.is_empty() {
                    "these setups name no machine, and others are given for all".into()
                } else {
                    format!("the setups are for `{scope}`, which is no machine of the jobs")
                };
                return Err(Error::new(
                    cause,
                    format!("name one of {}", draft.machines.iter().take(20).join(", ")),
                )
                .at(table.header.line));
            }
            for machine in own {
                if draft.details[machine].setups.replace(setups.clone()).is_some() {
                    return Err(Error::new(
                        format!("machine `{}` has two tables of setups", draft.machines[machine]),
                        "give it one",
                    )
                    .at(table.header.line));
                }
            }
        }
        Ok(true)
    }

    /// Takes their sheets out of `rest`. Returns whether there are any.
    pub(super) fn setups(
        &self,
        draft: &mut Draft,
        rest: &mut Vec<&Sheet>,
        machines: Option<&Machines>,
        names: &mut Names,
    ) -> Result<bool, Error> {
        let mut take = |sheet: &Sheet, draft: &mut Draft| {
            self.take_setups(sheet, draft, machines, names)
                .map_err(|error| in_sheet(&sheet.0, error))
        };
        let mut has_any = false;
        if let Some(file) = &self.options.setups {
            for sheet in sheets_of(file).map_err(|error| error.in_file(file))?.iter().rev() {
                has_any |= take(sheet, draft).map_err(|error| error.in_file(file))?;
            }
            let families = draft.jobs.iter().map(|job| job.family()).unique().take(5).join(",");
            return match (has_any, self.columns.has(Role::Family)) {
                (true, _) => Ok(true),
                (_, true) => Err(Error::new(
                    "no header names the jobs' families",
                    format!("begin with a row such as from,{families}"),
                )
                .at(1)
                .in_file(file)),
                _ => Err(self.columns.lacks("the families that the setups name", Role::Family)),
            };
        }
        let may_hold_setups = |sheet: &Sheet| {
            is_setups(&sheet.0)
                || (self.columns.has(Role::Family)
                    && self.columns.kind == ProblemKind::SingleMachine)
        };
        for sheet in std::mem::take(rest) {
            let is_taken = may_hold_setups(sheet) && take(sheet, draft)?;
            has_any |= is_taken;
            rest.extend((!is_taken).then_some(sheet));
        }
        Ok(has_any)
    }

    /// On a single machine, a column headed `family` is there for the setups.
    pub(super) fn check_families_without_setups(
        &self,
        path: &Path,
        draft: &Draft,
    ) -> Result<(), Error> {
        let families = draft.jobs.iter().map(|job| job.family()).unique().count();
        let is_odd = self.columns.kind == ProblemKind::SingleMachine
            && families > 1
            && !self.columns.has(Role::Setup);
        let Some(column) = self
            .columns
            .get(Role::Family)
            .filter(|column| is_odd && column.heading.word.contains("family"))
        else {
            return Ok(());
        };
        let beside = path.with_file_name(format!(
            "{}-setups.csv",
            path.file_stem().unwrap_or_default().display()
        ));
        let file = if beside.is_file() { beside.display().to_string() } else { "FILE".into() };
        Err(Error::new(
            format!("the jobs have {families} families, and no setup times are given"),
            format!(
                "give the matrix with --setups {file}, or as a workbook's second sheet; with no setups, add {}",
                column.flag(Role::Ignore)
            ),
        ))
    }
}
