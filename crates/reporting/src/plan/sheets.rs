//! The sheets of a workbook, each set up to print on a page's width.

use std::collections::HashSet;

use itertools::Itertools;
use paretolab_formats::output::{Cell, printable};
use rust_xlsxwriter::{Format, FormatAlign, FormatBorder, Workbook, Worksheet, XlsxError};

/// Excel's limits.
const LONGEST_SHEET_NAME: usize = 31;
const LONGEST_TEXT: usize = 32_000;
/// In letters. Longer text wraps, so that one long name does not shrink the whole page.
const WIDEST_LISTED: usize = 28;
const WIDEST_COLUMN: usize = 70;
const MOMENT_FORMAT: &str = "ddd d mmm hh:mm";
const DAY_FORMAT: &str = "ddd d mmm yyyy";
/// As in `Wed 30 Sep 06:00`.
const DATE_WIDTH: usize = 16;
/// In inches. The upper and lower margins hold the sheet's name and the page's number.
const SIDE_MARGIN: f64 = 0.4;
const END_MARGIN: f64 = 0.7;
const HEADER_MARGIN: f64 = 0.3;

pub(super) enum Value {
    Empty,
    Plain(Cell),
    /// A date and a time of day, as spreadsheets count days.
    Moment(f64),
    Day(f64),
    /// It runs on over the empty cells to its right, and so widens no column.
    Sentence(String),
}

pub(super) fn plain(value: impl Into<Cell>) -> Value {
    Value::Plain(value.into())
}

/// Where a column of a list appears.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shown {
    Always,
    Never,
    /// Only on the sheets on which it has a value.
    IfFilled,
    /// It is there for programs, and is not printed.
    Hidden,
}

impl Shown {
    pub(super) fn when(is_wanted: bool) -> Self {
        if is_wanted { Self::Always } else { Self::Never }
    }
}

/// A heading, where it appears, and an item's value under it.
pub(super) type Column<'a, T> = (&'a str, Shown, &'a dyn Fn(&T) -> Option<Value>);

fn within_cell_limit(text: String) -> String {
    match text.char_indices().nth(LONGEST_TEXT) {
        Some((end, _)) => format!("{}… (cut short: the CSV files have all of it)", &text[..end]),
        None => text,
    }
}

pub(super) struct Book {
    book: Workbook,
    /// In lower case, as Excel compares them.
    names: HashSet<String>,
}

impl Book {
    pub(super) fn new() -> Self {
        // Excel keeps this name for itself.
        Self { book: Workbook::new(), names: ["history".into()].into() }
    }

    pub(super) fn bytes(&mut self) -> Result<Vec<u8>, XlsxError> {
        self.book.save_to_buffer()
    }

    /// The wanted name as far as Excel allows it.
    fn free_name(&mut self, wanted: &str) -> String {
        let allowed = printable(wanted).replace(['[', ']', ':', '*', '?', '/', '\\', '\''], "_");
        let numbered = |number: usize| {
            let suffix = if number > 1 { format!(" ({number})") } else { String::new() };
            let mut room = LONGEST_SHEET_NAME - suffix.len();
            let fits = |letter: &char| {
                room.checked_sub(letter.len_utf16()).map(|left| room = left).is_some()
            };
            allowed.chars().take_while(fits).chain(suffix.chars()).collect::<String>()
        };
        (1..).map(numbered).find(|name| self.names.insert(name.to_lowercase())).unwrap_or_default()
    }

    fn printed_sheet(&mut self, name: &str) -> Result<&mut Worksheet, XlsxError> {
        let name = self.free_name(name);
        // `&A` stands for the sheet's name, so an `&` in that name is not taken for a code.
        Ok(self
            .book
            .add_worksheet()
            .set_name(name)?
            .set_freeze_panes(1, 0)?
            .set_repeat_rows(0, 0)?
            .set_landscape()
            .set_print_fit_to_pages(1, 0)
            .set_print_gridlines(true)
            .set_margins(
                SIDE_MARGIN,
                SIDE_MARGIN,
                END_MARGIN,
                END_MARGIN,
                HEADER_MARGIN,
                HEADER_MARGIN,
            )
            .set_header("&L&14&B&A")
            .set_footer("&RPage &P of &N"))
    }

    pub(super) fn add(
        &mut self,
        name: &str,
        headings: &[impl AsRef<str>],
        rows: impl Iterator<Item = Vec<Value>>,
    ) -> Result<(), XlsxError> {
        fill(self.printed_sheet(name)?, headings, rows, WIDEST_COLUMN)
    }

    /// A sheet with a row for each item.
    pub(super) fn add_list<T>(
        &mut self,
        name: &str,
        columns: &[Column<T>],
        items: &[T],
    ) -> Result<(), XlsxError> {
        let is_present = |&&(_, shown, value): &&Column<T>| match shown {
            Shown::IfFilled => items.iter().any(|item| value(item).is_some()),
            _ => shown != Shown::Never,
        };
        let columns = columns.iter().filter(is_present).collect_vec();
        let row =
            |item| columns.iter().map(|column| column.2(item).unwrap_or(Value::Empty)).collect();
        let sheet = self.printed_sheet(name)?;
        let headings = columns.iter().map(|column| column.0).collect_vec();
        fill(sheet, &headings, items.iter().map(row), WIDEST_LISTED)?;
        for (place, _) in (0..).zip(&columns).filter(|(_, column)| column.1 == Shown::Hidden) {
            sheet.set_column_hidden(place)?;
        }
        Ok(())
    }
}

/// Text is written as text, whatever it begins with.
fn fill(
    sheet: &mut Worksheet,
    headings: &[impl AsRef<str>],
    rows: impl Iterator<Item = Vec<Value>>,
    widest: usize,
) -> Result<(), XlsxError> {
    let left = Format::new().set_align(FormatAlign::Left).set_align(FormatAlign::Top);
    let wrapped = left.clone().set_text_wrap();
    let bold = wrapped.clone().set_bold().set_border_bottom(FormatBorder::Thin);
    let [moment, day] = [MOMENT_FORMAT, DAY_FORMAT].map(|form| left.clone().set_num_format(form));
    let mut widths = Vec::new();
    for (column, heading) in (0..).zip(headings.iter().map(AsRef::as_ref)) {
        sheet.write_string_with_format(0, column, heading, &bold)?;
        widths.push(heading.split(' ').map(|word| word.chars().count()).max().unwrap_or(0));
    }
    for (row, values) in (1..).zip(rows) {
        for ((column, value), width) in (0..).zip(values).zip(&mut widths) {
            *width = (*width).max(match &value {
                Value::Plain(cell) => cell.text.chars().count(),
                Value::Moment(_) | Value::Day(_) => DATE_WIDTH,
                Value::Empty | Value::Sentence(_) => 0,
            });
            match value {
                Value::Empty => continue,
                Value::Moment(days) => sheet.write_number_with_format(row, column, days, &moment),
                Value::Day(days) => sheet.write_number_with_format(row, column, days, &day),
                Value::Plain(Cell { number: Some(number), .. }) => {
                    sheet.write_number_with_format(row, column, number, &left)
                }
                Value::Plain(Cell { text, .. }) => {
                    sheet.write_string_with_format(row, column, within_cell_limit(text), &wrapped)
                }
                Value::Sentence(text) => sheet.write_string(row, column, within_cell_limit(text)),
            }?;
        }
    }
    (0..).zip(widths).try_for_each(|(column, width)| {
        sheet.set_column_width(column, (width.min(widest) + 2) as f64).map(drop)
    })
}
