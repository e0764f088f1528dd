//! A point a line, with blank or `#` lines between the runs: the form of moocore and PISA.

use itertools::Itertools;
use paretolab_archive::Points;

use super::trials::{self, LeftOut, is_no_value};
use super::{Input, Options, check_dimension, check_runs};
use crate::Error;
use crate::input::grid::{Cell, Grid, Origin, Row};
use crate::input::number::{Spelling, looks_numeric};

/// Fewer rows than this count upwards by chance too often.
const ROWS_OF_A_COUNTER: usize = 3;

pub(super) fn is_title(row: &Row) -> bool {
    let is_value = |text: &str| looks_numeric(text) || is_no_value(text);
    let values = row.filled().filter(|cell| is_value(cell.1)).count();
    let begins_with_value = row.filled().next().is_some_and(|cell| is_value(cell.1));
    row.is_comment() || (!begins_with_value && values * 2 < row.filled().count())
}

/// Whether texts are the numbers of their rows, from 0 or from 1.
pub(super) fn is_counter<'a>(texts: impl Iterator<Item = &'a str>) -> bool {
    let mut offsets =
        (0i64..).zip(texts).map(|(row, text)| text.parse::<i64>().ok()?.checked_sub(row));
    matches!(offsets.all_equal_value(), Ok(Some(0 | 1)))
}

fn rows(grid: &Grid) -> impl Iterator<Item = Row<'_>> {
    grid.rows().skip_while(is_title).filter(|row| !row.is_comment())
}

fn cells(row: Row<'_>) -> impl Iterator<Item = Cell<'_>> {
    let filled = row.filled().map(move |(column, _)| row.cell(column));
    filled.take_while(|cell| !cell.text.starts_with('#') || is_no_value(cell.text))
}

/// `is_quoted` says that the file begins with a quotation mark, as R's row names do.
pub(super) fn read(grid: &Grid, is_quoted: bool, options: &Options) -> Result<Input, Error> {
    let spelling = Spelling::of(rows(grid).flat_map(cells), grid.origin, options.decimal);
    let first = rows(grid).next();
    let dimension = first.map_or(0, |row| cells(row).count());
    check_dimension(dimension).map_err(|error| error.at(first.map_or(1, |row| row.line)))?;
    let mut left_out = LeftOut::default();
    let mut sets: Vec<Points> = Vec::new();
    let mut point = Vec::new();
    let mut next_line = 0;
    for row in rows(grid) {
        point.clear();
        for (index, cell) in cells(row).enumerate() {
            let value = trials::value(cell, spelling, &|| format!("value {}", index + 1));
            point.push(value.map_err(|error| error.at(row.line))?);
        }
        // pandas leaves the cell of a NaN empty.
        let has_gap =
            grid.origin != Origin::Words && first.is_some_and(|first| first.width == row.width);
        let is_cut_off = grid.ends_abruptly && row.line == grid.row(grid.len() - 1).line;
        if has_gap && !is_cut_off && point.len() < dimension {
            point.resize(dimension, f64::NAN);
        }
        if point.len() != dimension {
            return Err(Error::new(
                format!(
                    "the point has {} values, and those before it have {dimension}",
                    point.len()
                ),
                "give every point a value for each objective; the file may be cut off",
            )
            .at(row.line));
        }
        if row.line != next_line {
            sets.push(Points::new(dimension));
            check_runs(sets.len())?;
        }
        next_line = row.line + 1;
        if let Some(set) = sets.last_mut().filter(|_| left_out.admits(&point)) {
            set.push(&point);
        }
    }
    let mut input = Input::default();
    for (number, points) in (1..).zip(sets) {
        input.push_set("", number, points);
    }
    left_out.tell(&mut input);
    if options.objectives.is_empty() && dimension > 2 && rows(grid).count() >= ROWS_OF_A_COUNTER {
        set_counters_aside(grid, is_quoted, dimension, &mut input)?;
    }
    input.keep(&options.objectives)
}

/// With no header, only the values can show that a column numbers the rows or the runs.
fn set_counters_aside(
    grid: &Grid,
    is_quoted: bool,
    dimension: usize,
    input: &mut Input,
) -> Result<(), Error> {
    let column = |index: usize| rows(grid).filter_map(move |row| Some(cells(row).nth(index)?.text));
    let flag =
        |columns: std::ops::RangeInclusive<usize>| format!("--objectives {}", columns.format(","));
    if is_counter(column(0)) {
        let is_fraction = |text: &str| text.contains(['.', ',', 'e']);
        if is_quoted || (1..dimension).flat_map(column).all(is_fraction) {
            let all = flag(1..=dimension);
            input.notes.push(format!("column 1 counts the rows, and is left out; {all} keeps it"));
            return input.rearrange(&(1..dimension).collect_vec());
        }
        input.notes.push(format!(
            "column 1 is taken for an objective; if it counts the rows, leave it out with {}",
            flag(2..=dimension)
        ));
    }
    let values =
        || input.runs.iter().flat_map(|run| run.1.points.iter()).map(|point| point[dimension - 1]);
    let blocks = values().dedup_with_count().collect_vec();
    let numbers_sets = input.runs.len() == 1
        && blocks.len() > 1
        && (1..).zip(&blocks).all(|(set, &(rows, value))| rows > 1 && value == f64::from(set));
    if numbers_sets {
        input.notes.push(format!(
            "column {dimension} is taken for an objective; if it numbers the runs, add a header that calls it `run`"
        ));
    }
    Ok(())
}
