//! A planner's table of jobs, whose columns tell the problem.

mod columns;
mod detection;
mod flow_shop;
mod job_shop;
mod rows;
mod setups;
mod single_machine;

use std::path::Path;

use itertools::Itertools;
use paretolab_problems::ProblemKind;

use self::columns::Role;
pub(super) use self::detection::has_header;
use self::detection::{is_setups, jobs_sheet, kind_of};
use self::rows::Sheet;
use super::Options;
use super::draft::Draft;
use crate::Error;
use crate::input::grid::Grid;

pub(super) fn needless_setups() -> Error {
    Error::new(
        "setups go with a single machine's sheet that has a `family` column",
        "leave out --setups, or add that column",
    )
}

pub(super) fn read(
    path: &Path,
    sheets: &[(String, Grid)],
    options: &Options,
) -> Result<Draft, Error> {
    let (index, table) = jobs_sheet(sheets)?;
    table.check_shape()?;
    let kind = kind_of(&table, options)?;
    let mut sheet = Sheet::new(table, kind, options)?;
    if options.setups.is_some()
        && (kind != ProblemKind::SingleMachine || sheet.columns.get(Role::Family).is_none())
    {
        return Err(needless_setups());
    }
    let mut rest: Vec<&(String, Grid)> = sheets[..index]
        .iter()
        .chain(&sheets[index + 1..])
        .sorted_by_key(|other| !is_setups(&other.0))
        .collect();
    let mut draft = match kind {
        ProblemKind::SingleMachine => sheet.single_machine(path, &mut rest)?,
        ProblemKind::FlexibleJobShop => sheet.job_shop()?,
        _ => sheet.flow_shop()?,
    };
    let heading = |&column: &usize| match sheet.table.header.text(column) {
        "" => format!("number {}", column + 1),
        text => format!("`{text}`"),
    };
    let notes = [
        (!sheet.columns.others.is_empty()).then(|| {
            format!("columns left out: {}", sheet.columns.others.iter().map(heading).join(", "))
        }),
        (!rest.is_empty()).then(|| {
            format!(
                "read sheet `{}`, left out {}",
                sheets[index].0,
                rest.iter().map(|other| format!("`{}`", other.0)).join(", ")
            )
        }),
        (sheet.table.lines_above() > 0)
            .then(|| format!("header in line {}", sheet.table.header.line)),
        (sheet.columns.get(Role::Weight).is_some()
            && draft.jobs.iter().any(|job| job.weight.is_none()))
        .then(|| "empty weights are 1".into()),
        (sheet.columns.get(Role::Due).is_some() && draft.jobs.iter().any(|job| job.due.is_none()))
            .then(|| "jobs with no due date are never late".into()),
    ];
    draft.notes.extend(notes.into_iter().flatten());
    Ok(draft)
}
