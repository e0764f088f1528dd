//! A setup matrix, or rows of from, to and time: for all machines, or for those that it names.

use std::collections::HashSet;

use indexmap::IndexMap;

use super::values::Values;
use super::words::{Heading, Names, is_in, tokens};
use crate::input::grid::{Grid, Row};
use crate::input::header::Table;
use crate::input::number::{Exact, Spelling};
use crate::instances::setup_tables::Setups;
use crate::{DecimalMark, Error};

/// The first row that names one of the jobs' families past its first column, or a `from` and a `to`.
pub(super) fn find<'a>(
    grid: &'a Grid,
    families: &HashSet<String>,
    names: &mut Names,
) -> Option<Table<'a>> {
    let first_column =
        grid.rows().filter_map(|row| row.filled().next()).map(|cell| cell.0).min()?;
    let is_header = |row: Row| {
        list_columns(row).is_some()
            || row.filled().take(2000).any(|(column, _)| {
                column > first_column && families.contains(&names.of(row.name(column)))
            })
    };
    grid.rows().take(100).position(is_header).map(|header| Table::at(grid, header))
}

fn column(header: Row, lists: &[&str]) -> Option<usize> {
    header
        .filled()
        .take(100)
        .find(|cell| lists.iter().any(|list| is_in(list, &Heading::new(cell.1).word)))
        .map(|cell| cell.0)
}

fn list_columns(header: Row) -> Option<[usize; 3]> {
    Some([
        column(header, &["from"])?,
        column(header, &["to"])?,
        column(header, &["setup", "time"])?,
    ])
}

/// What stands in a matrix's corner, which may name its machine and its unit.
pub(super) fn corner<'a>(table: &Table<'a>) -> &'a str {
    table.header.text(table.columns()[0])
}

/// By the machine or group of each row, which is empty if the table has no such column. `title` is the sheet's name.
pub(super) fn read(
    table: &Table,
    title: &str,
    values: &Values,
    decimal: Option<DecimalMark>,
    names: &mut Names,
) -> Result<IndexMap<String, Setups>, Error> {
    table.check_shape()?;
    let header = table.header;
    let columns = table.columns();
    let (from, targets, machine, label) = match list_columns(header) {
        Some([from, to, time]) => {
            (from, vec![(Some(to), time)], column(header, &["machine", "group"]), header.text(time))
        }
        None => (
            columns[0],
            columns[1..].iter().map(|&column| (None, column)).collect(),
            None,
            corner(table),
        ),
    };
    if ["to", "tofrom"].contains(&tokens(header.text(from)).concat().as_str()) {
        let fix = "give a row for the family before and a column for the family after, with `from` in the corner";
        return Err(Error::new("the corner says that the rows are the families set up to", fix)
            .at(header.line));
    }
    let above =
        table.grid.rows().take(table.lines_above()).filter_map(|row| Some(row.filled().next()?.1));
    let unit = [label, title].into_iter().chain(above).find_map(|text| Heading::new(text).unit);
    let cells = table.rows().flat_map(|row| targets.iter().map(move |target| row.cell(target.1)));
    let spelling = Spelling::of(cells, table.grid.origin, decimal);
    let mut all: IndexMap<String, Setups> = IndexMap::new();
    let scope = |row: Row| machine.map_or("", |machine| row.name(machine)).to_owned();
    for row in table.rows() {
        all.entry(scope(row))
            .or_default()
            .mention(&names.of(row.name(from)))
            .map_err(|error| error.at(row.line))?;
    }
    for row in table.rows() {
        let setups = all.entry(scope(row)).or_default();
        let from = names.of(row.name(from));
        for &(to, time) in &targets {
            let to = names.of(to.map_or(header.name(time), |to| row.name(to)));
            if from.is_empty() || to.is_empty() {
                return Err(
                    Error::new("a setup has no family", "name every row and column").at(row.line)
                );
            }
            if from != to || !["", "-", "–", "—", "x", "X"].contains(&row.text(time)) {
                // Where the jobs' times have no unit, they are taken to share the table's.
                let unit = unit.filter(|_| values.unit.is_some());
                let time = values.length(spelling, row.cell(time), unit, Exact::whole(1), &|| {
                    format!("the setup from `{from}` to `{to}`")
                });
                time.and_then(|time| setups.set(&from, &to, time))
                    .map_err(|error| error.at(row.line))?;
            }
        }
    }
    Ok(all)
}
