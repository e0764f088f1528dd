//! xlsx and ods workbooks, as the cells that their user sees.

mod looks;
mod size;
use std::fmt::Display;
use std::io::Cursor;
use std::panic::AssertUnwindSafe;

use calamine::{Data, Ods, Reader, Xlsx};

use self::looks::{Looks, Place};
use self::size::measure;
use super::grid::{Grid, Origin};
use crate::{Error, limits};

/// Stands in a cell whose formula has no value.
pub(crate) const UNCOMPUTED: &str = "=(never computed)";
/// A date this early is a duration of more than a day in a format for the time of day.
const LONGEST_DURATION_IN_DAYS: f64 = 366.0;

fn damaged(error: impl Display) -> Error {
    Error::new(
        format!("the workbook cannot be opened: {error}"),
        "save it again as xlsx, ods or CSV; it may be cut off",
    )
}

fn too_large_unpacked() -> Error {
    Error::beyond_limit("MiB when unpacked", limits::WORKBOOK_BYTES >> 20)
}

pub(crate) fn sheets(bytes: &[u8], notes: &mut Vec<String>) -> Result<Vec<(String, Grid)>, Error> {
    let is_ods = measure(bytes)?;
    // The library trusts some of a workbook's own indices.
    let sheets = std::panic::catch_unwind(AssertUnwindSafe(|| {
        if is_ods { ods(bytes, notes) } else { xlsx(bytes, notes) }
    }));
    let mut sheets = sheets.unwrap_or_else(|_| Err(damaged("its parts contradict each other")))?;
    sheets.retain(|sheet| sheet.1.len() > 0);
    if sheets.is_empty() {
        return Err(Error::new("the workbook is empty", "check that it was saved"));
    }
    Ok(sheets)
}

/// As `1:30:00`, to the millisecond, since a time for each piece is multiplied many times.
fn duration(seconds: f64) -> String {
    let milliseconds = (seconds.abs() * 1000.0).round() as u64;
    let whole = milliseconds / 1000;
    let fraction = format!(".{:03}", milliseconds % 1000);
    format!(
        "{}{}:{:02}:{:02}{}",
        if seconds < 0.0 { "-" } else { "" },
        whole / 3600,
        whole / 60 % 60,
        whole % 60,
        fraction.trim_end_matches('0').trim_end_matches('.')
    )
}

/// Of the form `PT01H30M00S`.
fn iso_seconds(text: &str) -> Option<f64> {
    let parts = text.strip_prefix("PT")?.split_inclusive(['H', 'M', 'S']);
    let seconds = |part: &str| {
        [('H', 3600.0), ('M', 60.0), ('S', 1.0)]
            .into_iter()
            .find_map(|(unit, size)| Some(part.strip_suffix(unit)?.parse::<f64>().ok()? * size))
    };
    parts.map(seconds).sum()
}

fn text_of(value: &Data, shows_time: impl FnOnce() -> bool) -> String {
    match value {
        Data::DateTime(span) if span.is_duration() || span.as_f64() < LONGEST_DURATION_IN_DAYS => {
            duration(span.as_f64() * 86_400.0)
        }
        Data::DurationIso(text) => iso_seconds(text).map_or_else(|| text.clone(), duration),
        Data::DateTime(date) => {
            let (year, month, day, hour, minute, second, _) = date.to_ymd_hms_milli();
            let has_time = (hour, minute, second) != (0, 0, 0) || shows_time();
            let time = if has_time {
                format!(" {hour:02}:{minute:02}:{second:02}")
            } else {
                String::new()
            };
            format!("{year}-{month:02}-{day:02}{time}")
        }
        other => other.to_string(),
    }
}

/// Gathers the cells of a sheet, each with whether it is a typed number.
struct Sheet<'a> {
    cells: Vec<(Place, Box<str>, bool)>,
    looks: Looks,
    /// The cells and bytes left for the whole workbook.
    room: &'a mut (usize, usize),
}

impl Sheet<'_> {
    fn take_room(&mut self, cells: usize, bytes: usize) -> Result<(), Error> {
        *self.room = (
            self.room
                .0
                .checked_sub(cells)
                .ok_or_else(|| Error::beyond_limit("cells", limits::WORKBOOK_CELLS))?,
            self.room.1.checked_sub(bytes).ok_or_else(too_large_unpacked)?,
        );
        Ok(())
    }

    fn add(&mut self, place: Place, text: &str, is_typed: bool) -> Result<(), Error> {
        self.take_room(1, text.len())?;
        self.cells.push((place, text.into(), is_typed));
        Ok(())
    }

    fn put(&mut self, place: Place, value: &Data) -> Result<(), Error> {
        let text = text_of(value, || self.looks.with_time.contains(&place));
        if text.is_empty() || self.looks.uncomputed.contains(&place) {
            return Ok(());
        }
        if self.cells.last().is_some_and(|last| place <= last.0) {
            return Err(damaged("its cells are out of order"));
        }
        self.add(place, &text, matches!(value, Data::Int(_) | Data::Float(_)))
    }

    /// A merged cell holds for all its rows, and a number also for all its columns. A title does not.
    fn unmerge(&mut self) -> Result<(), Error> {
        let given = self.cells.len();
        let last_row = self.cells.last().map_or(0, |cell| cell.0.0);
        for [first, last] in std::mem::take(&mut self.looks.merged) {
            let Ok(index) = self.cells[..given].binary_search_by_key(&first, |cell| cell.0) else {
                continue;
            };
            let (_, text, is_typed) = self.cells[index].clone();
            for row in first.0..=last.0.min(last_row) {
                for column in (first.1..=if is_typed { last.1 } else { first.1 })
                    .filter(|&column| (row, column) != first)
                {
                    self.add((row, column), &text, is_typed)?;
                }
            }
        }
        // What a merged cell covers cannot be seen, so the copy wins.
        self.cells.reverse();
        self.cells.sort_by_key(|cell| cell.0);
        self.cells.dedup_by_key(|cell| cell.0);
        Ok(())
    }

    fn into_grid(mut self) -> Result<Grid, Error> {
        for place in std::mem::take(&mut self.looks.uncomputed) {
            self.add(place, UNCOMPUTED, false)?;
        }
        self.cells.sort_by_key(|cell| cell.0);
        let mut grid = Grid::new(Origin::Workbook);
        let tall = self.looks.merged.iter().filter(|[first, last]| first.0 < last.0);
        let lines = |[first, last]: &[Place; 2]| [first.0 as usize + 1, last.0 as usize + 1];
        grid.merged = tall.map(|block| (block[0].1 as usize, lines(block))).collect();
        grid.counts_from_1904 = self.looks.counts_from_1904;
        self.unmerge()?;
        for row in std::mem::take(&mut self.cells).chunk_by(|a, b| a.0.0 == b.0.0) {
            let mut next = 0;
            for ((_, column), text, is_typed) in row {
                self.take_room((column - next) as usize, 0)?;
                (next..*column).for_each(|_| grid.push_cell("", false));
                grid.push_cell(text, *is_typed);
                next = column.saturating_add(1);
            }
            grid.end_row(row[0].0.0 as usize + 1);
        }
        grid.hidden = self.looks.hidden;
        Ok(grid)
    }
}

fn gather(
    names: Vec<String>,
    mut looks_of: impl FnMut(&str) -> Result<Looks, Error>,
    mut fill: impl FnMut(&str, &mut Sheet) -> Result<(), Error>,
) -> Result<Vec<(String, Grid)>, Error> {
    let mut room = (limits::WORKBOOK_CELLS, limits::WORKBOOK_BYTES);
    let each = |name: String| {
        let mut sheet = Sheet { cells: Vec::new(), looks: looks_of(&name)?, room: &mut room };
        fill(&name, &mut sheet)?;
        Ok((name, sheet.into_grid()?))
    };
    names.into_iter().map(each).collect()
}

/// The sheets that a user sees and that hold cells.
fn visible(sheets: &[calamine::Sheet], notes: &mut Vec<String>) -> Vec<String> {
    let of_cells =
        sheets.iter().filter(|sheet| sheet.typ == calamine::SheetType::WorkSheet).take(256);
    let (shown, hidden): (Vec<_>, Vec<_>) =
        of_cells.partition(|sheet| sheet.visible == calamine::SheetVisible::Visible);
    notes.extend(hidden.iter().map(|sheet| {
        format!("the sheet `{}` is hidden, and is not read until it is shown", sheet.name)
    }));
    shown.iter().map(|sheet| sheet.name.clone()).collect()
}

fn xlsx(bytes: &[u8], notes: &mut Vec<String>) -> Result<Vec<(String, Grid)>, Error> {
    let mut book = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut parts = looks::XlsxParts::open(bytes)?;
    gather(
        visible(book.sheets_metadata(), notes),
        |name| parts.looks(name),
        |name, sheet| {
            // Cell by cell, since a range would fill the whole rectangle up to a stray far cell.
            let mut cells = book.worksheet_cells_reader(name).map_err(damaged)?;
            while let Some(cell) = cells.next_cell().map_err(damaged)? {
                sheet.put(cell.get_position(), &cell.get_value().clone().into())?;
            }
            Ok(())
        },
    )
}

fn ods(bytes: &[u8], notes: &mut Vec<String>) -> Result<Vec<(String, Grid)>, Error> {
    let mut book = Ods::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut all = looks::of_ods(bytes)?;
    gather(
        visible(book.sheets_metadata(), notes),
        |name| Ok(all.remove(name).unwrap_or_default()),
        |name, sheet| {
            let range = book.worksheet_range(name).map_err(damaged)?;
            let (top, left) = range.start().unwrap_or_default();
            range.used_cells().try_for_each(|(row, column, value)| {
                sheet.put((top + row as u32, left + column as u32), value)
            })
        },
    )
}
