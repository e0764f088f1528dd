//! A setup matrix, or rows of from, to and time.

use crate::input::grid::{Grid, Row};
use crate::input::header::{Table, plain_word};
use crate::input::number::Spelling;
use crate::instances::setup_tables::Setups;
use crate::{DecimalMark, Error};

/// The first row that names one of the jobs' families past its first column, or a `from` and a `to`.
pub(super) fn find<'a>(grid: &'a Grid, families: &[String]) -> Option<Table<'a>> {
    let first_column =
        grid.rows().filter_map(|row| row.filled().next()).map(|cell| cell.0).min()?;
    let is_header = |row: Row| {
        list_columns(row).is_some()
            || row.filled().take(2000).any(|(column, _)| {
                column > first_column
                    && families
                        .binary_search_by(|family| family.as_str().cmp(row.name(column)))
                        .is_ok()
            })
    };
    grid.rows().take(100).position(is_header).map(|header| Table::at(grid, header))
}

fn list_columns(header: Row) -> Option<[usize; 3]> {
    let column = |words: &[&str]| {
        header
            .filled()
            .take(100)
            .find(|cell| words.contains(&plain_word(cell.1).as_str()))
            .map(|cell| cell.0)
    };
    Some([
        column(&["from", "fromfamily"])?,
        column(&["to", "tofamily"])?,
        column(&["setup", "setuptime", "time", "changeover", "changeovertime", "duration"])?,
    ])
}

pub(super) fn read(table: &Table, decimal: Option<DecimalMark>) -> Result<Setups, Error> {
    table.check_shape()?;
    let header = table.header;
    let columns = table.columns();
    let (from, targets) = match list_columns(header) {
        Some([from, to, time]) => (from, vec![(Some(to), time)]),
        None => (columns[0], columns[1..].iter().map(|&column| (None, column)).collect()),
    };
    if ["to", "tofrom"].contains(&plain_word(header.text(from)).as_str()) {
        let fix = "give a row for the family before and a column for the family after, with `from` in the corner";
        return Err(Error::new("the corner says that the rows are the families set up to", fix)
            .at(header.line));
    }
    let cells = table.rows().flat_map(|row| targets.iter().map(move |target| row.cell(target.1)));
    let spelling = Spelling::of(cells, table.grid.origin, decimal);
    let mut setups = Setups::default();
    for row in table.rows() {
        setups.mention(row.name(from)).map_err(|error| error.at(row.line))?;
    }
    for row in table.rows() {
        for &(to, time) in &targets {
            let from = row.name(from);
            let to = to.map_or(header.name(time), |to| row.name(to));
            if from.is_empty() || to.is_empty() {
                return Err(
                    Error::new("a setup has no family", "name every row and column").at(row.line)
                );
            }
            if from != to || !["", "-", "–", "—", "x", "X"].contains(&row.text(time)) {
                let time = spelling
                    .exact(row.cell(time), &|| format!("the setup from `{from}` to `{to}`"));
                time.and_then(|time| setups.set(from, to, time))
                    .map_err(|error| error.at(row.line))?;
            }
        }
    }
    Ok(setups)
}
