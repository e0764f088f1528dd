//! A table, as aligned text, CSV or JSON.

use std::borrow::Cow;

use itertools::Itertools;
use serde_json::Value;

/// A value in a [`Table`].
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Cell {
    /// What people see.
    pub text: String,
    /// What programs get, if it is a number.
    pub number: Option<f64>,
    /// Whether it stands out, as the best of its column does.
    pub strong: bool,
}

impl Cell {
    /// A number that people see with at most so many significant digits, but all before the point.
    pub fn rounded(number: f64, digits: i32) -> Self {
        let size = if number == 0.0 { 0 } else { number.abs().log10().floor() as i32 };
        let text = match (digits - 1 - size).max(0) as usize {
            _ if !(-4..15).contains(&size) => format!("{number:.*e}", digits.min(3) as usize - 1),
            0 => format!("{number:.0}"),
            decimals => {
                format!("{number:.decimals$}").trim_end_matches('0').trim_end_matches('.').into()
            }
        };
        Self { text, number: Some(number), strong: false }
    }

    /// A number that people see with so many decimals.
    pub fn fixed(number: f64, decimals: usize) -> Self {
        Self { text: format!("{number:.decimals$}"), number: Some(number), strong: false }
    }

    /// The same, standing out or not.
    pub fn strong_if(self, strong: bool) -> Self {
        Self { strong, ..self }
    }

    /// As JSON, in which whole numbers have no point.
    pub fn json(&self) -> Value {
        match self.number {
            Some(number) if number.fract() == 0.0 && number.abs() < 1e18 => (number as i64).into(),
            Some(number) => number.into(),
            None if self.text.is_empty() => Value::Null,
            None => self.text.as_str().into(),
        }
    }
}

impl From<f64> for Cell {
    fn from(number: f64) -> Self {
        Self { text: number.to_string(), number: Some(number), strong: false }
    }
}

impl From<usize> for Cell {
    fn from(count: usize) -> Self {
        (count as f64).into()
    }
}

impl From<String> for Cell {
    fn from(text: String) -> Self {
        Self { text, ..Self::default() }
    }
}

impl From<&str> for Cell {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl From<&String> for Cell {
    fn from(text: &String) -> Self {
        text.clone().into()
    }
}

/// Rows of cells under headings.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Table {
    /// The headings.
    pub columns: Vec<String>,
    /// Each as long as the headings.
    pub rows: Vec<Vec<Cell>>,
}

impl Table {
    /// A table with no rows yet.
    pub fn new(columns: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { columns: columns.into_iter().map_into().collect(), rows: Vec::new() }
    }

    /// Adds a row, filling it up with empty cells.
    pub fn push(&mut self, row: impl IntoIterator<Item = Cell>) {
        self.rows
            .push(row.into_iter().pad_using(self.columns.len(), |_| Cell::default()).collect());
    }

    /// Whether a column holds numbers, and so is aligned to the right.
    pub fn is_numeric(&self, column: usize) -> bool {
        self.rows.iter().any(|row| row[column].number.is_some())
    }

    /// Aligned, for a terminal.
    pub fn text(&self) -> String {
        let header: Vec<Cell> = self.columns.iter().map_into().collect();
        let rows = || [&header].into_iter().chain(&self.rows);
        let layout = |column: usize| {
            (
                rows().map(|row| row[column].text.chars().count()).max().unwrap_or(0).min(120),
                self.is_numeric(column),
            )
        };
        let layout: Vec<(usize, bool)> = (0..self.columns.len()).map(layout).collect();
        let pad = |(cell, &(width, right)): (&Cell, &(usize, bool))| match printable(&cell.text) {
            text if right => format!("{text:>width$}"),
            text => format!("{text:width$}"),
        };
        rows()
            .map(|row| row.iter().zip(&layout).map(pad).join("  ").trim_end().to_owned() + "\n")
            .collect()
    }

    /// As CSV, with numbers at full precision.
    pub fn csv(&self) -> String {
        let mut text = String::new();
        write_csv_row(&mut text, &self.columns.iter().map_into().collect_vec());
        self.rows.iter().for_each(|row| write_csv_row(&mut text, row));
        text
    }

    /// As a JSON array with an object for each row.
    pub fn json(&self) -> Value {
        let object = |row: &Vec<Cell>| {
            Value::Object(self.columns.iter().cloned().zip(row.iter().map(Cell::json)).collect())
        };
        self.rows.iter().map(object).collect()
    }
}

/// A text with spaces in place of line breaks and other control characters.
pub fn printable(text: &str) -> Cow<'_, str> {
    let is_control = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
    if text.contains(is_control) { text.replace(is_control, " ").into() } else { text.into() }
}

fn looks_like_formula(text: &str) -> bool {
    text.trim_start_matches('\'').trim_start().starts_with(['=', '+', '-', '@'])
        || text.starts_with(['\t', '\r'])
}

/// Undoes the apostrophe of [`write_csv_row`].
pub(crate) fn unguard(text: &str) -> &str {
    text.strip_prefix('\'').filter(|rest| looks_like_formula(rest)).unwrap_or(text)
}

/// Appends a line of CSV. Text that a spreadsheet would take for a formula gets an apostrophe
/// before it, which our readers take off again.
pub fn write_csv_row(line: &mut String, cells: &[Cell]) {
    for (index, cell) in cells.iter().enumerate() {
        line.push_str(if index > 0 { "," } else { "" });
        let text = match cell.number {
            Some(number) if number != 0.0 && !(1e-9..1e21).contains(&number.abs()) => {
                format!("{number:e}")
            }
            Some(number) => number.to_string(),
            None if looks_like_formula(&cell.text) => format!("'{}", cell.text),
            None => cell.text.clone(),
        };
        // Beyond the standard, since spreadsheets also split at semicolons and tabs.
        match text.bytes().any(|byte| b",;\t\"\r\n".contains(&byte)) {
            true => line.extend(["\"", &text.replace('"', "\"\""), "\""]),
            false => line.push_str(&text),
        }
    }
    line.push('\n');
}
