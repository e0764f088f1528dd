//! Finds the sheet of work and the sheets of setups.

use std::collections::HashSet;

use itertools::Itertools;

use super::defaults::setup_list;
use super::guess::Guess;
use crate::Error;
use crate::instances::sheet::cells::{Book, Heading, Layout, Sheet, Source, find_matrix};
use crate::instances::sheet::mapping::{Kind, Role, Shape, TableMap};

pub(super) fn is_named_setups(sheet: &Sheet) -> bool {
    sheet.title.to_lowercase().contains("setup") || Heading::new(&sheet.title).has("setup")
}

/// A sheet's columns, if it is a list of setups.
pub(super) fn as_setup_list(sheet: &Sheet) -> Option<TableMap> {
    let columns = setup_list(&Layout::of(&sheet.grid, &["from", "to"]).ok()?)?;
    let columns = Some(columns.into_iter().map(|column| column.1).collect());
    Some(TableMap { columns, ..TableMap::new(&sheet.name, Kind::Setups) })
}

/// The sheet that `FILE#NAME` or `FILE#2` chooses. A file's own name and `#1` always name its one shop.
pub(super) fn chosen<'a>(book: &'a Book, stem: &str) -> Result<Option<&'a Sheet>, Error> {
    let Some(choice) = book.choice.as_deref() else { return Ok(None) };
    let own = book.sheets.iter().filter(|sheet| sheet.source == Source::Book);
    let numbered = || own.into_iter().nth(choice.parse::<usize>().ok()?.checked_sub(1)?);
    match book.find(choice).or_else(numbered) {
        None if choice != stem => Err(book.lacks(choice)),
        sheet => Ok(sheet),
    }
}

/// The place of the sheet that most likely holds the work.
pub(super) fn work_sheet(guesses: &[Guess], chosen: Option<&Sheet>) -> Option<usize> {
    let unlikeliness = |guess: &&Guess| {
        let has_times = guess.times().next().is_some();
        let is_chosen = chosen.is_some_and(|sheet| std::ptr::eq(sheet, guess.sheet));
        let is_orders = is_chosen
            && guesses.iter().any(|other| {
                !std::ptr::eq(other, *guess)
                    && other.may_hold_work()
                    && guess.join(other).is_some()
                    && !has_times
            });
        (
            !(is_chosen && guess.may_hold_work() && !is_orders),
            !(has_times
                && guess.has(Role::Machine)
                && (guess.has(Role::Job) || guess.has(Role::Operation))),
            guess.all.iter().all(|column| {
                !matches!(column.role, Role::Job | Role::Product)
                    || column.heading.kind == Default::default() && !column.is_given
            }),
            !guess.may_hold_work(),
            !(has_times && guess.has(Role::Machine)),
            !has_times && guess.candidates().len() < 2,
        )
    };
    guesses.iter().position_min_by_key(unlikeliness)
}

/// The sheets that hold setups for some jobs, of those in `spare`.
pub(super) fn setups(spare: &[&Sheet], tables: &[&Guess], source: Source) -> Vec<TableMap> {
    let is_family = |role: Role| matches!(role, Role::Family | Role::Job | Role::Product);
    let families: HashSet<&str> = tables
        .iter()
        .flat_map(|table| {
            table
                .all
                .iter()
                .filter(|column| is_family(column.role))
                .flat_map(|column| table.cells(column))
        })
        .collect();
    let spare = spare.iter().filter(|sheet| sheet.source == source).collect_vec();
    let is_only_file = source == Source::SetupsFile && spare.len() == 1;
    let has_families =
        tables.iter().any(|table| table.has(Role::Family) && table.shape() == Shape::Single);
    let may_be_unnamed = (has_families || source == Source::SetupsFile)
        && !spare.iter().any(|sheet| is_named_setups(sheet));
    let matrix = |sheet: &Sheet| {
        let found = find_matrix(&sheet.grid, |name| families.contains(name))?;
        let first = found.columns()[0];
        let is_square = found.rows().any(|row| families.contains(row.name(first)))
            && found
                .header
                .filled()
                .all(|cell| cell.0 == first || found.rows().any(|row| row.text(first) == cell.1));
        (is_named_setups(sheet) || (may_be_unnamed && is_square)).then_some(())
    };
    let table = |sheet: &Sheet| {
        let is_listed = is_named_setups(sheet) || may_be_unnamed;
        as_setup_list(sheet).filter(|_| is_listed).or_else(|| {
            (is_only_file || matrix(sheet).is_some())
                .then(|| TableMap::new(&sheet.name, Kind::Setups))
        })
    };
    let most = if may_be_unnamed { 1 } else { usize::MAX };
    spare.into_iter().filter_map(|sheet| table(sheet)).take(most).collect()
}
