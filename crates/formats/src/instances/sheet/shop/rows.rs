//! Which rows belong to one job or product, and which of those to one operation.

use indexmap::IndexMap;
use itertools::Itertools;
use paretolab_problems::limits;

use super::table::{Column, Table};
use crate::Error;
use crate::input::grid::Row;
use crate::input::header::natural_order;
use crate::instances::sheet::cells::text::{Names, is_ditto, without_point_zero};
use crate::instances::sheet::mapping::{Kind, Role, Shape};

/// The rows of one job or product.
pub(super) struct Group<'a> {
    pub(super) name: String,
    pub(super) rows: Vec<Row<'a>>,
}

/// The rows of one operation. Several are its choice of machines.
pub(super) struct StepRows<'a> {
    pub(super) label: &'a str,
    pub(super) rows: Vec<Row<'a>>,
}

/// Joins the cells of a key that takes several columns.
pub(super) const KEY_SEPARATOR: &str = "/";

fn label<'a>(table: &Table, row: Row<'a>) -> &'a str {
    table.get(Role::Operation).map_or("", |column| without_point_zero(row.name(column.index)))
}

/// Refuses a row with an empty key that cannot belong to the row above.
fn check_continues(
    table: &Table,
    key: &Column,
    row: Row,
    above: Row,
    has_merges: bool,
) -> Result<(), Error> {
    let fix = format!(
        "write the name under `{}` in this row, or delete the rows that are not needed",
        key.name
    );
    // A merged name holds for all its rows, so an empty cell among merged ones has lost its own.
    if has_merges && row.text(key.index).is_empty() {
        let mut blocks = table.layout.grid.merged.iter();
        let what =
            match blocks.find(|(column, [first, _])| (*column, *first) == (key.index, row.line)) {
                Some((_, [first, last])) => format!("the merged cell in rows {first}-{last}"),
                None => "this row's cell, among merged ones,".into(),
            };
        let cause = format!("{what} under `{}` is empty, so its rows belong to no order", key.name);
        return Err(Error::new(cause, fix).at(row.line));
    }
    let [step, step_above] = [row, above].map(|row| label(table, row));
    match step.parse::<f64>().ok().zip(step_above.parse::<f64>().ok()) {
        Some((own, before)) if own < before => {
            let cause = format!(
                "the row's `{}` is empty, and its step {step} follows step {step_above}, so it may begin another order",
                key.name
            );
            Err(Error::new(cause, fix).at(row.line))
        }
        _ => Ok(()),
    }
}

/// Whether a row only adds a component to the row above.
fn only_adds_component(table: &Table, row: Row, above: Row) -> bool {
    let others = || {
        table.columns.iter().filter(|column| !matches!(column.role, Role::Ignore | Role::Component))
    };
    let is_same = |column: &Column| row.text(column.index) == above.text(column.index);
    let is_empty = |column: &Column| row.text(column.index).is_empty();
    let is_needed = |column: &Column| column.role.is_work() || column.role == Role::Machine;
    table.with(Role::Component).any(|column| !is_same(column) && !is_empty(column))
        && others().all(|column| is_same(column) || is_empty(column))
        && others().filter(|column| is_needed(column)).map(is_empty).all_equal()
}

/// The rows by the columns of a role. Where a row is an operation, an empty key repeats the one
/// above. Elsewhere each row is a group, and with no such column it is called by its number.
pub(super) fn groups<'a>(
    table: &Table<'a>,
    role: Role,
    names: &mut Names,
) -> Result<Vec<Group<'a>>, Error> {
    let keys = table.with(role).collect_vec();
    let has_steps = table.kind != Kind::Orders && table.shape() == Shape::Routes;
    let is_merged = |key: &&Column| {
        let mut blocks = table.layout.grid.merged.iter();
        blocks.any(|(column, [first, _])| *column == key.index && *first > table.layout.line)
    };
    if !has_steps && !table.has(Role::Component) && !table.has(Role::Status) {
        Error::check_limit("jobs", table.layout.rows.len(), limits::JOBS)?;
    }
    let has_merges = keys.iter().map(is_merged).collect_vec();
    let mut by_name: IndexMap<String, Vec<Row>> = IndexMap::new();
    let mut single = Vec::new();
    let mut parts = vec![""; keys.len()];
    let mut above: Option<Row> = None;
    let mut component = Vec::new();
    for &row in &table.layout.rows {
        // The same component again means that the operation itself comes again.
        let own = table.with(Role::Component).map(|column| row.text(column.index)).collect_vec();
        let is_repeat = std::mem::replace(&mut component, own) == component;
        if !is_repeat && above.is_some_and(|above| only_adds_component(table, row, above)) {
            continue;
        }
        for ((key, part), &has_merges) in keys.iter().zip(&mut parts).zip(&has_merges) {
            match (row.name(key.index), above) {
                (text, Some(above)) if has_steps && is_ditto(text) => {
                    check_continues(table, key, row, above, has_merges)?
                }
                ("", _) => return Err(key.empty(row)),
                (text, _) => *part = text,
            }
        }
        above = Some(row);
        let name = match keys.is_empty() {
            true => (single.len() + 1).to_string(),
            false => names.of(&parts.join(KEY_SEPARATOR)),
        };
        match has_steps {
            true => by_name.entry(name).or_default().push(row),
            false => single.push(Group { name, rows: vec![row] }),
        }
    }
    Ok(by_name.into_iter().map(|(name, rows)| Group { name, rows }).chain(single).collect())
}

/// Whether operations go by their numbers. Those with names go by their rows.
pub(super) fn are_numbered(table: &Table, rows: &[Row]) -> bool {
    let is_digit = |c: char| c.is_ascii_digit();
    let labels = || rows.iter().map(|&row| label(table, row));
    table.has(Role::Operation)
        && (labels().map(|label| label.trim_end_matches(is_digit)).all_equal()
            || labels().all(|label| label.starts_with(is_digit)))
}

/// A group's operations in their order. Neighbouring rows of one operation are its choice of
/// machines, and a name that comes again later is another operation. With no column of
/// operations each row is one, unless `are_choices`.
pub(super) fn steps<'a>(
    table: &Table,
    rows: &[Row<'a>],
    are_choices: bool,
) -> Result<Vec<StepRows<'a>>, Error> {
    let mut rows = rows.to_vec();
    if let Some(column) = table.get(Role::Operation).filter(|_| table.shape() == Shape::Routes) {
        if let Some(&row) = rows.iter().find(|row| row.text(column.index).is_empty()) {
            return Err(column.empty(row));
        }
        let number = |row: &Row| label(table, *row).parse::<f64>().ok();
        // A workbook stores step 1.10 as 1.1, so only typed numbers go by their value.
        if rows.iter().all(|row| row.cell(column.index).is_typed) {
            rows.sort_by(|a, b| number(a).unwrap_or(0.0).total_cmp(&number(b).unwrap_or(0.0)));
        } else if are_numbered(table, &rows) {
            rows.sort_by_cached_key(|&row| natural_order(label(table, row)));
        }
    }
    let can_join = are_choices || table.has(Role::Operation);
    let same_step = |a: &Row, b: &Row| can_join && label(table, *a) == label(table, *b);
    let step = |rows: &[Row<'a>]| StepRows { label: label(table, rows[0]), rows: rows.to_vec() };
    Ok(rows.chunk_by(same_step).map(step).collect())
}
