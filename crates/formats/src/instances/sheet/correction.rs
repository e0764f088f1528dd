//! What a user sets in a page's menus. It is laid over the mapping, whether that was proposed or stored.

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::bind::{by_headings, sheet_of};
use super::cells::{Book, Layout};
use super::mapping::{ColumnMap, Kind, Remark, Role, TableMap};
use super::proposal::Proposal;
use crate::Error;
use crate::input::questions::Question;

/// One choice in a menu.
#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(tag = "of", rename_all = "lowercase")]
#[doc(hidden)]
pub enum Correction {
    Kind { sheet: String, value: String },
    Role { sheet: String, column: String, value: String },
    Unit { sheet: String, column: String, value: String },
}

fn unknown(what: &str, name: &str) -> Error {
    Error::new(format!("there is no {what} `{name}`"), "choose one from the menu")
}

/// Takes the questions of a table or a column as answered.
fn settle(remark: &mut Remark, questions: &mut Vec<Question>) {
    questions.retain(|question| !remark.questions.contains(&question.text()));
    *remark = Remark::default();
}

/// Lists every column of the sheet. One that is not yet listed gets the role that its heading names.
fn list_columns(table: &mut TableMap, layout: &Layout) {
    let by_heading = table.columns.is_none().then(|| by_headings(layout, table.kind));
    let columns = table.columns.get_or_insert_default();
    columns.extend(by_heading.into_iter().flatten().map(|column| column.1));
    let listed = columns.iter().flat_map(|column| layout.named(&column.name)).collect_vec();
    let others = layout.heads.iter().enumerate().filter(|head| !listed.contains(&head.0));
    columns.extend(others.map(|head| ColumnMap::new(&head.1.name, Role::Ignore)));
}

fn set_kind(table: &mut TableMap, kind: Kind, questions: &mut Vec<Question>) {
    settle(&mut table.remark, questions);
    table.kind = kind;
    for column in table.columns.iter_mut().flatten().filter(|column| !kind.takes(column.role)) {
        settle(&mut column.remark, questions);
        *column = ColumnMap::new(&column.name, Role::Ignore);
    }
    // A matrix of setups has no columns to name, and a sheet with no roles yet starts from its headings.
    if table.columns.iter().flatten().all(|column| column.role == Role::Ignore) {
        table.columns = None;
    }
}

impl Correction {
    pub(super) fn apply(&self, proposal: &mut Proposal, book: &Book) -> Result<(), Error> {
        let (Self::Kind { sheet, value }
        | Self::Role { sheet, value, .. }
        | Self::Unit { sheet, value, .. }) = self;
        // A lone sheet is called by its file, whose name may change from day to day.
        let lone = book.sheets.iter().exactly_one().ok();
        let sheet = book.find(sheet).or(lone).ok_or_else(|| book.lacks(sheet))?;
        let Proposal { mapping, questions, .. } = proposal;
        let is_its = |table: &TableMap| {
            sheet_of(table, mapping, book).is_ok_and(|own| own.name == sheet.name)
        };
        let place = mapping.tables.iter().position(is_its).unwrap_or(mapping.tables.len());
        if place == mapping.tables.len() {
            mapping.tables.push(TableMap::new(&sheet.name, Kind::Ignore));
        }
        mapping.text = None;
        let table = &mut mapping.tables[place];
        let (Self::Role { column, .. } | Self::Unit { column, .. }) = self else {
            let kind = Kind::named(value).ok_or_else(|| unknown("kind", value))?;
            set_kind(table, kind, questions);
            return Ok(());
        };
        let layout = Layout::of(&sheet.grid, &[column])?;
        list_columns(table, &layout);
        let columns = table.columns.get_or_insert_default();
        let is_named = |own: &ColumnMap| layout.named(&own.name) == layout.named(column);
        let place = columns.iter().position(is_named).ok_or_else(|| unknown("column", column))?;
        if matches!(self, Self::Unit { .. }) {
            columns[place].unit = (!value.is_empty()).then(|| value.parse()).transpose()?;
            return Ok(());
        }
        let role = Role::named(value).ok_or_else(|| unknown("role", value))?;
        settle(&mut columns[place].remark, questions);
        for (index, own) in columns.iter_mut().enumerate() {
            if index == place && own.role != role {
                *own = ColumnMap::new(&own.name, role);
            } else if index != place && own.role == role && !role.may_repeat() {
                *own = ColumnMap::new(&own.name, Role::Ignore);
            }
        }
        Ok(())
    }
}
