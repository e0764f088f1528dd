//! xlsx and ods workbooks, measured before they are unpacked.

use std::fmt::Display;
use std::io::{Cursor, Read};
use std::panic::AssertUnwindSafe;

use calamine::{Data, Ods, Reader, Xlsx};
use quick_xml::events::{BytesStart, Event};

use super::grid::{Grid, Origin};
use crate::{Error, limits};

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

/// Refuses a workbook that expands past the limits. Returns whether it is an ods.
fn measure(bytes: &[u8]) -> Result<bool, Error> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut room = limits::WORKBOOK_BYTES;
    let mut part = Vec::new();
    let content = archive.index_for_name("content.xml");
    for index in 0..archive.len() {
        part.clear();
        let size = archive
            .by_index(index)
            .map_err(damaged)?
            .take(room as u64 + 1)
            .read_to_end(&mut part)
            .map_err(damaged)?;
        room = room.checked_sub(size).ok_or_else(too_large_unpacked)?;
        if content == Some(index) {
            measure_repeats(&part)?;
        } else if part.windows(4).filter(|tag| tag == b"</c>").count() > limits::WORKBOOK_CELLS {
            return Err(Error::beyond_limit("cells", limits::WORKBOOK_CELLS));
        }
    }
    Ok(content.is_some())
}

/// An ods says "this cell 16,000 times, and that row a million times" in a few bytes.
fn measure_repeats(content: &[u8]) -> Result<(), Error> {
    let count = |tag: &BytesStart, name: &str| {
        let value =
            tag.try_get_attribute(name).ok().flatten().map(|found| found.value.into_owned());
        value.map_or(1.0, |value| {
            AsRef::<[u8]>::as_ref(&value)
                .iter()
                .filter(|byte| byte.is_ascii_digit())
                .fold(0.0, |sum, digit| sum * 10.0 + f64::from(digit - b'0'))
        })
    };
    let mut reader = quick_xml::Reader::from_reader(content);
    let [mut row, mut column, mut rows, mut copies, mut height, mut width, mut earlier, mut text] =
        [0.0f64; 8];
    loop {
        let before = reader.buffer_position();
        match reader.read_event().map_err(damaged)? {
            Event::Eof => return Ok(()),
            Event::Start(tag) | Event::Empty(tag) => {
                match AsRef::<[u8]>::as_ref(&tag.name().into_inner()) {
                    b"table:table" => {
                        (earlier, row, height, width) = (earlier + height * width, 0.0, 0.0, 0.0)
                    }
                    b"table:table-row" => {
                        rows = count(&tag, "table:number-rows-repeated");
                        row += rows;
                        column = 0.0;
                    }
                    b"table:table-cell" | b"table:covered-table-cell" => {
                        let columns = count(&tag, "table:number-columns-repeated");
                        column += columns;
                        copies = 0.0;
                        let holds =
                            |name: &[u8]| name.starts_with(b"office:") || name == b"table:formula";
                        if tag
                            .attributes()
                            .flatten()
                            .any(|found| holds(AsRef::<[u8]>::as_ref(&found.key.into_inner())))
                        {
                            height = row;
                            width = width.max(column);
                            copies = rows * columns;
                            text += (copies - 1.0) * (reader.buffer_position() - before) as f64;
                        }
                    }
                    b"text:s" => text += copies.max(1.0) * count(&tag, "text:c"),
                    _ => {}
                }
            }
            _ => text += (copies - 1.0).max(0.0) * (reader.buffer_position() - before) as f64,
        }
        if earlier + height * width > limits::WORKBOOK_CELLS as f64 {
            return Err(Error::beyond_limit("cells", limits::WORKBOOK_CELLS));
        }
        if text > 4.0 * limits::WORKBOOK_BYTES as f64 {
            return Err(too_large_unpacked());
        }
    }
}

/// Gathers cells that come row by row.
struct Sheet<'a> {
    grid: Grid,
    next: (u32, u32),
    /// The cells and bytes left for the whole workbook.
    room: &'a mut (usize, usize),
}

impl Sheet<'_> {
    fn put(&mut self, (row, column): (u32, u32), value: &Data) -> Result<(), Error> {
        let text = match value {
            Data::Empty => return Ok(()),
            Data::DateTime(span) if span.is_duration() || span.as_f64() < 1.0 => {
                let minutes = (span.as_f64() * 1440.0).round();
                format!("{}:{:02}", (minutes / 60.0).floor(), minutes % 60.0)
            }
            Data::DateTime(date) => {
                let (year, month, day, hour, minute, second, _) = date.to_ymd_hms_milli();
                let time = if (hour, minute, second) == (0, 0, 0) {
                    String::new()
                } else {
                    format!(" {hour:02}:{minute:02}:{second:02}")
                };
                format!("{year}-{month:02}-{day:02}{time}")
            }
            other => other.to_string(),
        };
        if (row, column) < self.next {
            return Err(damaged("its cells are out of order"));
        }
        if row > self.next.0 {
            self.grid.end_row(self.next.0 as usize + 1);
            self.next = (row, 0);
        }
        let cells = self.room.0.checked_sub((column - self.next.1) as usize + 1);
        *self.room = (
            cells.ok_or_else(|| Error::beyond_limit("cells", limits::WORKBOOK_CELLS))?,
            self.room.1.checked_sub(text.len()).ok_or_else(too_large_unpacked)?,
        );
        (self.next.1..column).for_each(|_| self.grid.push_cell("", false));
        self.grid.push_cell(&text, matches!(value, Data::Int(_) | Data::Float(_)));
        self.next.1 = column + 1;
        Ok(())
    }
}

fn gather(
    names: Vec<String>,
    mut fill: impl FnMut(&str, &mut Sheet) -> Result<(), Error>,
) -> Result<Vec<(String, Grid)>, Error> {
    let mut room = (limits::WORKBOOK_CELLS, limits::WORKBOOK_BYTES);
    let each = |name: String| {
        let mut sheet = Sheet { grid: Grid::new(Origin::Workbook), next: (0, 0), room: &mut room };
        fill(&name, &mut sheet)?;
        sheet.grid.end_row(sheet.next.0 as usize + 1);
        Ok((name, sheet.grid))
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
    gather(visible(book.sheets_metadata(), notes), |name, sheet| {
        // Cell by cell, since a range would fill the whole rectangle up to a stray far cell.
        let mut cells = book.worksheet_cells_reader(name).map_err(damaged)?;
        while let Some(cell) = cells.next_cell().map_err(damaged)? {
            sheet.put(cell.get_position(), &cell.get_value().clone().into())?;
        }
        Ok(())
    })
}

fn ods(bytes: &[u8], notes: &mut Vec<String>) -> Result<Vec<(String, Grid)>, Error> {
    let mut book = Ods::new(Cursor::new(bytes)).map_err(damaged)?;
    gather(visible(book.sheets_metadata(), notes), |name, sheet| {
        let range = book.worksheet_range(name).map_err(damaged)?;
        let (top, left) = range.start().unwrap_or_default();
        range.used_cells().try_for_each(|(row, column, value)| {
            sheet.put((top + row as u32, left + column as u32), value)
        })
    })
}
