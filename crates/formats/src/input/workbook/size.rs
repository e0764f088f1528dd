//! A workbook is measured before it is unpacked.

use std::io::{Cursor, Read};

use quick_xml::events::{BytesStart, Event};

use super::{damaged, too_large_unpacked};
use crate::{Error, limits};

/// Refuses a workbook that expands past the limits. Returns whether it is an ods.
pub(super) fn measure(bytes: &[u8]) -> Result<bool, Error> {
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
        if text > limits::WORKBOOK_BYTES as f64 {
            return Err(too_large_unpacked());
        }
    }
}
