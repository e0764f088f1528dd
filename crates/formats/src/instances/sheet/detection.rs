//! Which sheet holds the jobs, and which problem its columns stand for.

use paretolab_problems::ProblemKind;

use super::columns::{Columns, Role, role_of};
use super::rows::FLOW_ROLES;
use crate::Error;
use crate::input::grid::{Grid, Origin};
use crate::input::header::{Table, plain_word};
use crate::instances::Options;

fn jobs_table(grid: &Grid) -> Option<Table<'_>> {
    Table::find(grid, |word| role_of(word).is_some())
}

fn roles(table: &Table) -> Vec<Role> {
    table
        .header
        .filled()
        .take(crate::limits::COLUMNS)
        .filter_map(|cell| Some(role_of(&plain_word(cell.1))?.0))
        .collect()
}

/// Whether a text is a sheet. Words over lines of numbers are a benchmark file's title, unless
/// the first one is `job` and the rows are as wide as they are.
pub(in crate::instances) fn has_header(grid: &Grid) -> bool {
    jobs_table(grid).is_some_and(|table| {
        let are_as_wide = || table.rows().take(2).all(|row| row.width == table.header.width);
        let is_split = table.header.filled().count() > 1;
        match grid.origin {
            Origin::Words => is_split && plain_word(table.header.text(0)) == "job" && are_as_wide(),
            _ => is_split && (!roles(&table).is_empty() || are_as_wide()),
        }
    })
}

pub(super) fn is_setups(name: &str) -> bool {
    ["setup", "changeover"].iter().any(|word| name.to_lowercase().contains(word))
}

pub(super) fn jobs_sheet(sheets: &[(String, Grid)]) -> Result<(usize, Table<'_>), Error> {
    let tables =
        sheets.iter().enumerate().filter_map(|(index, sheet)| Some((index, jobs_table(&sheet.1)?)));
    tables
        .min_by_key(|(index, table)| {
            (
                !roles(table).contains(&Role::Job),
                is_setups(&sheets[*index].0),
                roles(table).is_empty(),
            )
        })
        .ok_or_else(|| {
            Error::new(
                "no sheet has a header",
                "put headings such as job, family, processing and due above the columns",
            )
        })
}

pub(super) fn kind_of(table: &Table, options: &Options) -> Result<ProblemKind, Error> {
    let has = |role: Role| roles(table).contains(&role);
    Ok(match options.problem {
        _ if has(Role::Machine)
            && has(Role::Time)
            && options.problem != Some(ProblemKind::SingleMachine) =>
        {
            ProblemKind::FlexibleJobShop
        }
        Some(ProblemKind::SingleMachine) => ProblemKind::SingleMachine,
        None if has(Role::Time)
            || options.setups.is_some()
            || has(Role::Family)
                && Columns::of(table, &FLOW_ROLES)?
                    .others
                    .iter()
                    .filter(|&&column| table.is_numeric(column))
                    .count()
                    < 2 =>
        {
            ProblemKind::SingleMachine
        }
        _ if has(Role::Machine) && has(Role::Operation) => ProblemKind::FlexibleJobShop,
        _ => ProblemKind::FlowShop,
    })
}
