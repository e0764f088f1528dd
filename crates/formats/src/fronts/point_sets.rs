//! A point a line, with blank or `#` lines between the runs: the form of moocore and PISA.

use paretolab_archive::Points;

use super::{Input, check_dimension, check_runs};
use crate::input::grid::{Grid, Row};
use crate::input::number::{Spelling, looks_numeric};
use crate::{DecimalMark, Error, Run};

pub(super) fn read(grid: &Grid, decimal: Option<DecimalMark>) -> Result<Input, Error> {
    let is_title = |row: &Row| {
        row.is_comment()
            || (!row.filled().next().is_some_and(|cell| looks_numeric(cell.1))
                && row.filled().filter(|cell| looks_numeric(cell.1)).count() * 2
                    < row.filled().count())
    };
    let rows = || grid.rows().skip_while(is_title).filter(|row| !row.is_comment());
    let cells = |row| {
        Row::filled(row)
            .map(move |(column, _)| row.cell(column))
            .take_while(|cell| !cell.text.starts_with('#'))
    };
    let spelling = Spelling::of(rows().flat_map(cells), grid.origin, decimal);
    let (mut input, mut point, mut next_line) = (Input::default(), Vec::new(), 0);
    for row in rows() {
        point.clear();
        for (index, cell) in cells(row).enumerate() {
            point.push(
                spelling
                    .float(cell, &|| format!("value {}", index + 1))
                    .map_err(|error| error.at(row.line))?,
            );
            check_dimension(point.len()).map_err(|error| error.at(row.line))?;
        }
        if !input.runs.is_empty() && point.len() != input.dimension() {
            let cause = format!(
                "the point has {} values, and those before it have {}",
                point.len(),
                input.dimension()
            );
            return Err(Error::new(
                cause,
                "give every point a value for each objective; the file may be cut off",
            )
            .at(row.line));
        }
        if row.line != next_line {
            input.runs.push((
                String::new(),
                Run::new("", (input.runs.len() + 1).to_string(), Points::new(point.len())),
            ));
        }
        check_runs(input.runs.len())?;
        next_line = row.line + 1;
        input.runs.last_mut().into_iter().for_each(|run| run.1.points.push(&point));
    }
    Ok(input)
}
