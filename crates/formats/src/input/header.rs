//! Finding a table's header, and matching its wording.

use itertools::Itertools;

use super::grid::{Grid, Origin, Row};
use super::number::looks_numeric;
use crate::error::excerpt;
use crate::{Error, limits};

/// A heading with no case, spaces, punctuation or unit: `Due date (h)` gives `duedate`.
pub(crate) fn plain_word(heading: &str) -> String {
    let before_unit =
        heading.split(['(', '[']).next().filter(|part| !part.is_empty()).unwrap_or(heading);
    before_unit.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// A key that sorts `M2` before `M10`.
pub(crate) fn natural_order(name: &str) -> Vec<(usize, String)> {
    let parts = name.chars().chunk_by(char::is_ascii_digit);
    let key = |(is_number, part): (bool, String)| {
        (if is_number { part.trim_start_matches('0').len() } else { usize::MAX }, part)
    };
    parts.into_iter().map(|(is_number, part)| key((is_number, part.collect()))).collect()
}

/// The rows under a header.
pub(crate) struct Table<'a> {
    pub(crate) grid: &'a Grid,
    pub(crate) header: Row<'a>,
    /// The index of the row after the header.
    body: usize,
}

impl<'a> Table<'a> {
    /// Skips titles: the header is about as wide as the rows, comes before the first row of data,
    /// and has the most headings that `is_known` takes.
    pub(crate) fn find(grid: &'a Grid, is_known: impl Fn(&str) -> bool) -> Option<Self> {
        let filled = |row: Row| row.filled().count();
        let top = || {
            grid.rows().enumerate().take(1000).filter(|(_, row)| {
                !(row.is_comment() && (filled(*row) == 1 || grid.origin == Origin::Words))
            })
        };
        let usual = top()
            .map(|(_, row)| filled(row))
            .counts()
            .into_iter()
            .max_by_key(|&(width, rows)| (width > 1, rows, width))?
            .0;
        let mut best: Option<((usize, usize), usize)> = None;
        for (index, row) in top() {
            let known = row
                .filled()
                .take(limits::COLUMNS)
                .filter(|cell| is_known(&plain_word(cell.1)))
                .count();
            if known < 2 && filled(row) + 1 < usual.max(usual.min(2) + 1) {
                continue;
            }
            let has_numbers = row.filled().any(|cell| looks_numeric(cell.1));
            if has_numbers && (known == 0 || best.is_some_and(|best| best.0.0 > 0)) {
                if best.is_some() || filled(row) >= usual {
                    break;
                }
            } else if best.is_none_or(|best| (known, filled(row)) > best.0) {
                best = Some(((known, filled(row)), index));
            }
        }
        best.map(|best| Self::at(grid, best.1))
    }

    pub(crate) fn at(grid: &'a Grid, header: usize) -> Self {
        Self { grid, header: grid.row(header), body: header + 1 }
    }

    /// The rows from `body` on, under a header that is not one of them.
    pub(crate) fn under(header: Row<'a>, grid: &'a Grid, body: usize) -> Self {
        Self { grid, header, body }
    }

    pub(crate) fn lines_above(&self) -> usize {
        self.body - 1
    }

    /// The rows of data. A comment is told from a name that begins with `#` by its width.
    pub(crate) fn rows(&self) -> impl DoubleEndedIterator<Item = Row<'a>> + Clone + use<'a> {
        let is_words = self.grid.origin == Origin::Words;
        let grid = self.grid;
        (self.body..grid.len()).map(|index| grid.row(index)).filter(move |row| {
            !(row.is_comment() && (is_words || !row.filled().any(|cell| looks_numeric(cell.1))))
        })
    }

    /// The columns that have a heading or a value.
    pub(crate) fn columns(&self) -> Vec<usize> {
        let mut used =
            vec![false; self.grid.rows().map(|row| row.width).fold(self.header.width, usize::max)];
        self.rows()
            .chain([self.header])
            .flat_map(Row::filled)
            .for_each(|(column, _)| used[column] = true);
        used.into_iter().positions(|used| used).collect()
    }

    /// Refuses a table with no rows, and in text a row that is longer or shorter than the header.
    pub(crate) fn check_shape(&self) -> Result<(), Error> {
        let width = self.header.filled().last().map_or(0, |cell| cell.0 + 1);
        if self.grid.rows().any(|row| row.width > limits::COLUMNS) {
            return Err(Error::beyond_limit("columns", limits::COLUMNS));
        }
        let Some(last) = self.rows().next_back() else {
            return Err(Error::new(
                "there are no rows under the header",
                "add them; the file may be cut off",
            )
            .at(self.header.line));
        };
        if self.grid.origin == Origin::Workbook {
            return Ok(());
        }
        for row in self.rows() {
            if let Some((_, extra)) = row.filled().find(|cell| cell.0 >= width) {
                let cause = format!(
                    "the row is longer than the header's {width} columns, from {} on",
                    excerpt(extra)
                );
                return Err(Error::new(
                    cause,
                    "give each column a heading, and put values that hold the separator in quotes",
                )
                .at(row.line));
            }
            if row.width < width {
                let cause = format!("the row has {} of the header's {width} columns", row.width);
                return Err(
                    Error::new(cause, "complete the row; the file may be cut off").at(row.line)
                );
            }
        }
        let lacks_end = |row: Row| row.text(width - 1).is_empty();
        if self.grid.ends_abruptly
            && lacks_end(last)
            && self.rows().filter(|&row| lacks_end(row)).count() == 1
        {
            let fix =
                "complete the row, or end it with a line break if the value is meant to be empty";
            return Err(Error::new("the file is cut off in its last row", fix).at(last.line));
        }
        Ok(())
    }
}
