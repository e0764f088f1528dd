//! What flags say about the sheets and their columns.

use std::cell::Cell;

use itertools::Itertools;

use super::cells::text::folded;
use super::cells::{Book, Layout, Sheet};
use super::mapping::{ColumnRole, Role};
use crate::Error;
use crate::instances::Options;

pub(super) struct Given<'a> {
    /// Each with whether a table that is read has its column.
    columns: Vec<(&'a ColumnRole, Cell<bool>)>,
    ignored: Vec<&'a str>,
}

/// The heading in `Orders.Qty`, if that names the sheet.
fn within<'a>(heading: &'a str, sheet: &Sheet) -> Option<&'a str> {
    let mut dots = heading.match_indices('.').map(|(at, _)| (&heading[..at], &heading[at + 1..]));
    dots.find(|(name, _)| folded(name) == folded(&sheet.name)).map(|parts| parts.1)
}

fn places(given: &ColumnRole, sheet: &Sheet, layout: &Layout) -> Vec<usize> {
    let whole = layout.named(&given.heading);
    within(&given.heading, sheet)
        .filter(|_| whole.is_empty())
        .map_or(whole, |heading| layout.named(heading))
}

impl<'a> Given<'a> {
    pub(super) fn new(book: &'a Book, options: &'a Options) -> Result<Self, Error> {
        let sheet = |name: &String| {
            book.find(name).map(|sheet| sheet.name.as_str()).ok_or_else(|| book.lacks(name))
        };
        Ok(Self {
            columns: options.columns.iter().map(|column| (column, false.into())).collect(),
            ignored: options.ignored_sheets.iter().map(sheet).try_collect()?,
        })
    }

    pub(super) fn ignores(&self, sheet: &Sheet) -> bool {
        self.ignored.contains(&sheet.name.as_str())
    }

    pub(super) fn headings(&self) -> Vec<&'a str> {
        self.columns.iter().map(|column| column.0.heading.as_str()).collect()
    }

    /// The roles for a table, each with its place in the layout's `heads`. With `only_spare`, a flag
    /// that another table has used is passed over.
    pub(super) fn roles(
        &self,
        sheet: &Sheet,
        layout: &Layout,
        only_spare: bool,
    ) -> Vec<(usize, Role)> {
        let flags = self.columns.iter().filter(|(_, is_used)| !(only_spare && is_used.get()));
        flags
            .flat_map(|(given, _)| {
                places(given, sheet, layout).into_iter().map(|place| (place, given.role))
            })
            .collect()
    }

    pub(super) fn mark_used(&self, sheet: &Sheet, layout: &Layout) {
        self.columns
            .iter()
            .filter(|(given, _)| !places(given, sheet, layout).is_empty())
            .for_each(|column| column.1.set(true));
    }

    /// Refuses a flag whose column none of the `tables` has.
    pub(super) fn check_all_used<'t>(
        &self,
        tables: impl Iterator<Item = (&'t Sheet, &'t Layout<'t>)>,
    ) -> Result<(), Error> {
        let Some((unused, _)) = self.columns.iter().find(|column| !column.1.get()) else {
            return Ok(());
        };
        let known =
            tables.map(|(sheet, layout)| sheet.place.prefix() + &layout.listed()).join("; ");
        Err(Error::new(
            format!("there is no column `{}` in the tables that are read", unused.heading),
            format!("name one of these: {known}"),
        ))
    }
}
