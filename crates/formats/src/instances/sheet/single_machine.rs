//! A single machine's jobs, joined to their setups.

use std::path::Path;

use itertools::Itertools;

use super::{Role, Sheet, setups};
use crate::Error;
use crate::input::Content;
use crate::input::grid::Grid;
use crate::input::text::read_bytes;
use crate::instances::draft::{Draft, numbers_to, single_machine};
use crate::instances::setup_tables::Setups;

impl Sheet<'_> {
    pub(super) fn single_machine(
        &mut self,
        path: &Path,
        other_sheets: &mut Vec<&(String, Grid)>,
    ) -> Result<Draft, Error> {
        let mut jobs = self.jobs()?;
        let processing = self.all_tickets(&jobs)?.concat();
        let families: Vec<String> = self
            .table
            .rows()
            .map(|row| {
                Ok::<_, Error>(self.name(row, Role::Family)?.unwrap_or(Setups::ONLY_FAMILY).into())
            })
            .try_collect()?;
        let distinct: Vec<String> = families.iter().cloned().sorted().dedup().collect();
        let in_workbook = other_sheets
            .iter()
            .enumerate()
            .find_map(|(index, &sheet)| Some((index, setups::find(&sheet.1, &distinct)?)));
        let setups = match (&self.options.setups, in_workbook) {
            (Some(file), _) => {
                self.setups_in(file, &distinct).map_err(|error| error.in_file(file))?
            }
            (None, Some((index, table))) => {
                let name = &other_sheets.remove(index).0;
                setups::read(&table, self.options.decimal).map_err(|error| Error {
                    cause: format!("in sheet `{name}`, {}", error.cause),
                    ..error
                })?
            }
            (None, None) if distinct.len() == 1 => Setups::default(),
            (None, None) => {
                let beside = path.with_file_name(format!(
                    "{}-setups.csv",
                    path.file_stem().unwrap_or_default().display()
                ));
                let file =
                    if beside.is_file() { beside.display().to_string() } else { "FILE".into() };
                return Err(Error::new(
                    format!(
                        "the jobs have {} families, and no setup times are given",
                        distinct.len()
                    ),
                    format!(
                        "give the matrix with --setups {file}, or as a workbook's second sheet; with no setups, remove the family column"
                    ),
                ));
            }
        };
        jobs.iter_mut().zip(families).for_each(|(job, family)| job.family = Some(family));
        let mut draft = Draft::new(
            jobs,
            numbers_to(1),
            single_machine(processing),
            std::mem::take(&mut self.times),
        );
        draft.setups = Some(setups);
        draft.expect_setups_between_families();
        Ok(draft)
    }

    fn setups_in(&self, file: &Path, families: &[String]) -> Result<Setups, Error> {
        let sheets =
            Content::of(read_bytes(file, crate::limits::INSTANCE_BYTES)?, &mut Vec::new())?
                .into_sheets()?;
        let table = sheets
            .iter()
            .rev()
            .find_map(|sheet| setups::find(&sheet.1, families))
            .ok_or_else(|| {
                Error::new(
                    "no header names the jobs' families",
                    format!("begin with a row such as from,{}", families.iter().take(5).join(",")),
                )
                .at(1)
            })?;
        setups::read(&table, self.options.decimal)
    }
}
