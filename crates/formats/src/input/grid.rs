//! Rows of cells, from text with any separator or from a workbook.

use std::ops::Range;

use itertools::Itertools;

pub(crate) use super::cell::{Cell, Origin};
use super::number::looks_numeric;
use crate::output::unguard;
use crate::{Error, limits};

/// The rows and columns of a workbook that are hidden or filtered out, counted from 0 and in order.
#[derive(Default)]
pub(crate) struct Hidden {
    pub(crate) rows: Vec<Range<u32>>,
    pub(crate) columns: Vec<Range<u32>>,
}

impl Hidden {
    pub(crate) fn has_line(&self, line: usize) -> bool {
        self.rows
            .get(self.rows.partition_point(|rows| (rows.end as usize) < line))
            .is_some_and(|rows| (rows.start as usize) < line)
    }

    pub(crate) fn has_column(&self, column: usize) -> bool {
        self.columns.iter().any(|columns| columns.contains(&(column as u32)))
    }
}

/// The rows that hold anything, with trimmed cells.
pub(crate) struct Grid {
    pub(crate) origin: Origin,
    /// Whether the text stops in the middle of a line.
    pub(crate) ends_abruptly: bool,
    pub(crate) hidden: Hidden,
    /// The cells that are merged over several rows: their column, and their first and last line.
    pub(crate) merged: Vec<(usize, [usize; 2])>,
    /// Whether its workbook numbers days from 1904, and not from 1900.
    pub(crate) counts_from_1904: bool,
    text: String,
    /// Where each cell ends in `text`, and whether it is typed.
    cells: Vec<(u32, bool)>,
    /// Each row's line, and where it ends in `cells`.
    rows: Vec<(u32, u32)>,
}

#[derive(Clone, Copy)]
pub(crate) struct Row<'a> {
    pub(crate) line: usize,
    pub(crate) width: usize,
    grid: &'a Grid,
    first: usize,
}

impl<'a> Row<'a> {
    /// Empty past the row's end.
    pub(crate) fn cell(self, column: usize) -> Cell<'a> {
        if column >= self.width {
            return Cell::default();
        }
        let cells = &self.grid.cells;
        let index = self.first + column;
        let start = index.checked_sub(1).map_or(0, |before| cells[before].0);
        Cell {
            text: &self.grid.text[start as usize..cells[index].0 as usize],
            is_typed: cells[index].1,
        }
    }

    pub(crate) fn text(self, column: usize) -> &'a str {
        self.cell(column).text
    }

    /// A cell as a name, without the mark that keeps our own CSV from being a formula.
    pub(crate) fn name(self, column: usize) -> &'a str {
        unguard(self.text(column))
    }

    /// The cells that hold something, with their columns.
    pub(crate) fn filled(self) -> impl Iterator<Item = (usize, &'a str)> {
        (0..self.width)
            .map(move |column| (column, self.text(column)))
            .filter(|cell| !cell.1.is_empty())
    }

    pub(crate) fn is_numeric(self) -> bool {
        self.filled().all(|(_, text)| looks_numeric(text))
    }

    pub(crate) fn is_comment(self) -> bool {
        self.filled().next().is_some_and(|(_, text)| is_comment(text))
    }
}

fn is_comment(text: &str) -> bool {
    text.starts_with('#') || text.starts_with("//")
}

impl Grid {
    pub(crate) fn new(origin: Origin) -> Self {
        Self {
            origin,
            ends_abruptly: false,
            hidden: Hidden::default(),
            merged: Vec::new(),
            counts_from_1904: false,
            text: String::new(),
            cells: Vec::new(),
            rows: Vec::new(),
        }
    }

    /// Splits at the separator that a `sep=` line names, else at the one that the lines share.
    pub(crate) fn of_text(text: &str) -> Result<Self, Error> {
        let (first, rest) = text.split_once('\n').unwrap_or((text, ""));
        match first.trim_matches('"').as_bytes() {
            [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', separator, padding @ ..]
                if separator.is_ascii() && padding.iter().all(|byte| b",; \t".contains(byte)) =>
            {
                Self::split(rest, 2, Origin::Separated(*separator))
            }
            _ => Self::split(text, 1, sniff(text)),
        }
    }

    pub(crate) fn split(text: &str, first_line: usize, origin: Origin) -> Result<Self, Error> {
        let mut grid = Self::new(origin);
        let bytes = text.as_bytes();
        grid.ends_abruptly = !text.ends_with('\n');
        let cells = match origin {
            Origin::Separated(separator) => {
                bytes.iter().filter(|&&byte| byte == separator || byte == b'\n').count()
            }
            _ => bytes
                .iter()
                .zip(bytes.iter().skip(1))
                .filter(|&(&a, &b)| (a > b' ') & (b <= b' '))
                .count(),
        };
        if cells > limits::CELLS {
            return Err(Error::beyond_limit("values", limits::CELLS));
        }
        let Origin::Separated(separator) = origin else {
            for (index, line) in text.lines().enumerate() {
                words(line).for_each(|word| grid.push_cell(word.trim_matches('"'), false));
                grid.end_row(first_line + index);
            }
            return Ok(grid);
        };
        let mut reader = csv::ReaderBuilder::new()
            .has_headers(false)
            .flexible(true)
            .delimiter(separator)
            .from_reader(bytes);
        let mut record = csv::StringRecord::new();
        loop {
            let byte = reader.position().byte() as usize;
            let line = reader.position().line() as usize;
            let line = first_line - 1
                + line
                + bytes[byte..].iter().take_while(|&&byte| byte == b'\n').count();
            match reader.read_record(&mut record) {
                // A bare matrix may have a column for each job, and so more than a table.
                Ok(true) if record.len() > 2 * paretolab_problems::limits::JOBS => {
                    return Err(Error::beyond_limit("columns", limits::COLUMNS).at(line));
                }
                Ok(true) => record.iter().for_each(|cell| grid.push_cell(cell, false)),
                Ok(false) => return Ok(grid),
                Err(error) => {
                    return Err(Error::new(error.to_string(), "save it again as CSV").at(line));
                }
            }
            let read = &bytes[byte..reader.position().byte() as usize];
            let is_open = || read.iter().filter(|&&byte| byte == b'"').count() % 2 == 1;
            if record.iter().next_back().is_some_and(|last| last.contains('\n')) && is_open() {
                return Err(Error::new(
                    "a quotation mark is never closed",
                    "close it; the file may be cut off",
                )
                .at(line));
            }
            grid.end_row(line);
        }
    }

    pub(crate) fn push_cell(&mut self, text: &str, is_typed: bool) {
        self.text.push_str(text.trim_matches(|c: char| c.is_whitespace() || c == '\u{200b}'));
        self.cells.push((self.text.len() as u32, is_typed));
    }

    pub(crate) fn end_row(&mut self, line: usize) {
        paretolab_archive::cancel::checkpoint();
        let first = self.rows.last().map_or(0, |row| row.1 as usize);
        if first.checked_sub(1).map_or(0, |before| self.cells[before].0 as usize) == self.text.len()
        {
            self.cells.truncate(first);
        } else {
            self.rows.push((line as u32, self.cells.len() as u32));
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.rows.len()
    }

    pub(crate) fn row(&self, index: usize) -> Row<'_> {
        let first = index.checked_sub(1).map_or(0, |before| self.rows[before].1 as usize);
        let (line, end) = self.rows[index];
        Row { line: line as usize, width: end as usize - first, grid: self, first }
    }

    pub(crate) fn rows(
        &self,
    ) -> impl DoubleEndedIterator<Item = Row<'_>> + ExactSizeIterator + Clone {
        (0..self.len()).map(|index| self.row(index))
    }
}

/// The words of a line. Quotation marks hold one together, as R writes it, unless they hold the whole line.
fn words(line: &str) -> impl Iterator<Item = &str> {
    let mut rest = line.trim_ascii();
    let whole = rest.len();
    std::iter::from_fn(move || {
        let quoted = rest.strip_prefix('"').and_then(|inside| inside.find('"')).map(|end| end + 2);
        let from = quoted.filter(|&length| length < whole).unwrap_or(0);
        let end = rest[from..]
            .find(|c: char| c.is_ascii_whitespace())
            .map_or(rest.len(), |end| from + end);
        let word = &rest[..end];
        rest = rest[end..].trim_ascii_start();
        (!word.is_empty()).then_some(word)
    })
}

fn sniff(text: &str) -> Origin {
    let lines =
        text.lines().filter(|line| !line.trim().is_empty() && !is_comment(line.trim_start()));
    let sample =
        lines.take(60).map(|line| line.chars().take(20_000).collect::<String>()).join("\n");
    let shared_by = |separator: u8| {
        let grid = Grid::split(&sample, 1, Origin::Separated(separator))
            .or_else(|_| Grid::split(&sample.replace('"', ""), 1, Origin::Separated(separator)))
            .ok()?;
        let split = |row: &Row| row.width > 1;
        let widths = grid.rows().filter(split).map(|row| row.width).counts();
        let most = widths.into_values().max().filter(|_| {
            grid.rows().skip(grid.len().saturating_sub(1) / 2).any(|row| split(&row))
        })?;
        Some((most, separator, grid.rows().filter(split).all(Row::is_numeric)))
    };
    // The last of equals wins, and a comma is the likeliest to mean something else.
    let Some((_, separator, all_numbers)) =
        b",|;\t".iter().copied().filter_map(shared_by).max_by_key(|best| best.0)
    else {
        return Origin::Words;
    };
    let are_numbers = |line: &str| {
        line.split_ascii_whitespace().count() > 1
            && line.split_ascii_whitespace().all(looks_numeric)
    };
    let spaced_numbers =
        sample.lines().filter(|line| line.contains(char::from(separator))).all(are_numbers);
    if spaced_numbers && (separator == b',' || !all_numbers) {
        Origin::Words
    } else {
        Origin::Separated(separator)
    }
}
