//! A workbook's sheets with the mapping laid over them, for a user to confirm.

use std::path::Path;

use itertools::Itertools;

use super::bind::{by_headings, sheet_of};
use super::cells::{Book, Layout, Sheet};
use super::mapping::{Kind, Role, TableMap};
use super::mapping_for;
use crate::input::grid::Origin;
use crate::instances::Options;
use crate::survey::{Preview, PreviewColumn, Survey};

fn layout_of<'a>(sheet: &'a Sheet, map: Option<&TableMap>) -> Option<Layout<'a>> {
    let columns = map.and_then(|map| map.columns.as_ref()).into_iter().flatten();
    let read = columns.filter(|column| column.role != Role::Ignore);
    let names = read.map(|column| column.name.as_str()).collect_vec();
    let is_table = sheet.grid.len() > 0;
    is_table.then(|| Layout::of(&sheet.grid, &names).unwrap_or_else(|_| Layout::plain(&sheet.grid)))
}

fn preview(sheet: &Sheet, map: Option<&TableMap>) -> Option<Preview> {
    let layout = layout_of(sheet, map)?;
    let kind = map.map_or(Kind::Ignore, |map| map.kind);
    let heads = layout.heads.iter().map(|head| (head.index, head.name.as_str()));
    let mut columns = PreviewColumn::all(heads, &layout.rows);
    columns.iter_mut().for_each(|column| column.role = Role::Ignore.name());
    let listed = map.and_then(|map| map.columns.as_ref());
    let placed = match listed {
        Some(listed) => listed
            .iter()
            .filter_map(|column| Some((*layout.named(&column.name).first()?, column.clone())))
            .collect(),
        None => by_headings(&layout, kind),
    };
    for (place, own) in placed {
        let Some(column) = columns.get_mut(place) else { continue };
        column.role = own.role.name();
        column.is_asked = !own.remark.questions.is_empty();
        column.takes_unit = own.role.is_duration() || own.role == Role::Speed;
        let unit = own.unit.or(layout.heads[place].heading.unit).or(map.and_then(|map| map.unit));
        column.unit = unit.map(|unit| unit.to_string());
    }
    let has_roles = kind != Kind::Ignore && (kind != Kind::Setups || listed.is_some());
    let roles = kind.roles().filter(|_| has_roles).map(|role| (role.name(), role.meaning()));
    Some(Preview {
        name: sheet.name.clone(),
        kind: kind.name(),
        is_asked: map.is_some_and(|map| !map.remark.questions.is_empty()),
        roles: roles.collect(),
        rows: layout.rows.len(),
        columns,
    })
}

/// The names of the sheets, their headings and their separators, which often go with a decimal mark.
/// A lone CSV file's name often has a date, and does not count.
fn shape(book: &Book) -> String {
    let of_sheet = |sheet: &Sheet| {
        let heads = layout_of(sheet, None).map(|layout| layout.heads).unwrap_or_default();
        let separator = if let Origin::Separated(byte) = sheet.grid.origin { byte } else { 0 };
        let names = heads.iter().map(|head| &head.name).sorted().join("\t");
        format!("{}\t{separator}\t{names}", sheet.title)
    };
    book.sheets.iter().map(of_sheet).sorted().join("\n")
}

/// Where no mapping can be proposed, every sheet shows as left out.
pub(crate) fn survey(path: &Path, mut book: Book, options: &Options) -> Survey {
    let proposal = mapping_for(path, &mut book, options).unwrap_or_default();
    let mapping = &proposal.mapping;
    let of_sheet = |sheet: &Sheet| {
        let is_its = |table: &&TableMap| {
            table.query.is_none()
                && sheet_of(table, mapping, &book).is_ok_and(|own| own.name == sheet.name)
        };
        preview(sheet, mapping.tables.iter().find(is_its))
    };
    Survey {
        tables: book.sheets.iter().filter_map(of_sheet).collect(),
        shape: shape(&book),
        questions: proposal.questions,
    }
}
