//! What only a workbook's cells can hold: formats, merges, and another epoch.

use std::io::{Cursor, Read, Write};

use paretolab_formats::Error;
use paretolab_formats::instances::{self, Reading};
use rust_xlsxwriter::{Format, Workbook, Worksheet};

use super::{due_dates, options, routes};
use crate::assert_refused;

/// A sheet with a row for the job `a`, whose first number is 12.
fn workbook(headings: [&str; 3], edit: impl FnOnce(&mut Worksheet)) -> Vec<u8> {
    let mut book = Workbook::new();
    let sheet = book.add_worksheet().write_row(0, 0, headings).unwrap();
    sheet.write(1, 0, "a").unwrap().write(1, 1, 12).unwrap();
    edit(sheet);
    book.save_to_buffer().unwrap()
}

fn with_last_cell(headings: [&str; 3], value: f64, format: &str) -> Vec<u8> {
    workbook(headings, |sheet| {
        sheet.write_with_format(1, 2, value, &Format::new().set_num_format(format)).unwrap();
    })
}

fn read(bytes: Vec<u8>) -> Result<Reading, Error> {
    Ok(instances::parse("book.xlsx".as_ref(), bytes, &options())?.remove(0))
}

fn counted_from_1904(book: Vec<u8>) -> Vec<u8> {
    let mut old = zip::ZipArchive::new(Cursor::new(book)).unwrap();
    let mut new = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for place in 0..old.len() {
        let mut part = old.by_index(place).unwrap();
        let mut text = String::new();
        part.read_to_string(&mut text).unwrap();
        new.start_file(part.name().unwrap(), zip::write::SimpleFileOptions::default()).unwrap();
        new.write_all(text.replace("<workbookPr ", "<workbookPr date1904=\"1\" ").as_bytes())
            .unwrap();
    }
    new.finish().unwrap().into_inner()
}

#[test]
fn fractions_of_a_second_are_kept_until_they_are_multiplied() {
    // 12 pieces of 2.5 s are half a minute.
    let book = with_last_cell(["job", "quantity", "time per piece"], 2.5 / 86400.0, "mm:ss.0");
    assert_eq!(routes(&read(book).unwrap()), "a: 0.5");
}

#[test]
fn a_date_is_midnight_in_any_format_that_shows_the_time_of_day() {
    // Day 46084 is 3 March 2026, which begins at hour 24 and ends at hour 48.
    for (format, hours) in [
        ("dd.mm.yyyy hh:mm", 24.0),
        (r"dd\.mm\.yyyy\ hh\.mm", 24.0),
        (r"yyyy\-mm\-dd\ hh\:mm", 24.0),
        ("yyyy-mm-dd", 48.0),
    ] {
        let book = with_last_cell(["job", "time (h)", "due"], 46084.0, format);
        assert_eq!(due_dates(&read(book).unwrap()), [hours], "{format}");
    }
}

#[test]
fn day_numbers_count_from_the_workbooks_own_epoch() {
    // The two epochs lie 1462 days apart.
    let book = with_last_cell(["job", "time (h)", "due"], 46084.0 - 1462.0, "General");
    assert_eq!(due_dates(&read(counted_from_1904(book)).unwrap()), [48.0]);
}

#[test]
fn an_empty_merged_block_never_joins_the_order_above() {
    let book = workbook(["job", "time", "machine"], |sheet| {
        sheet.merge_range(2, 0, 3, 0, "", &Format::new()).unwrap();
        sheet.write_column(2, 1, [3, 4]).unwrap();
        sheet.write_column(1, 2, ["Saw", "Mill", "Weld"]).unwrap();
    });
    assert_refused(read(book), &["line 3", "belong to no order"]);
}
