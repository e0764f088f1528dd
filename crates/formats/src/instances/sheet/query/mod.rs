//! A table made by an SQL query over the sheets.

mod load;
mod sandbox;

use std::time::{Duration, Instant};

use itertools::Itertools;

use self::load::Source;
use self::sandbox::{TIME_LIMIT, columns_read, database, select, sql_error};
use super::cells::{Book, Sheet};
use crate::input::grid::{Grid, Origin};
use crate::{DecimalMark, Error};

pub(super) struct Queries<'a> {
    book: &'a Book,
    decimal: Option<DecimalMark>,
    time_left: Duration,
    pub(super) warnings: Vec<String>,
    pub(super) sheets_read: Vec<String>,
    /// A note for each query, with the rows that went in and came out. A join drops rows without a word.
    pub(super) notes: Vec<String>,
}

/// Replaces each of some operators, outside quotes and comments.
fn with_operators(query: &str, replace: impl Fn(char) -> Option<&'static str>) -> String {
    const PAIRS: [(&str, &str); 6] =
        [("'", "'"), ("\"", "\""), ("`", "`"), ("[", "]"), ("--", "\n"), ("/*", "*/")];
    let mut changed = String::new();
    let mut rest = query;
    while let Some(first) = rest.chars().next() {
        let closed = PAIRS.iter().find(|pair| rest.starts_with(pair.0)).map(|(open, close)| {
            rest[open.len()..].find(close).map_or(rest.len(), |end| open.len() + end + close.len())
        });
        let (piece, after) = rest.split_at(closed.unwrap_or(first.len_utf8()));
        changed += replace(first).filter(|_| closed.is_none()).unwrap_or(piece);
        rest = after;
    }
    changed
}

fn have_same_cells(a: &Grid, b: &Grid) -> bool {
    let [a, b] = [a, b].map(|grid| grid.rows().skip(1).flat_map(|row| row.filled()));
    a.eq(b)
}

impl<'a> Queries<'a> {
    pub(super) fn new(book: &'a Book, decimal: Option<DecimalMark>) -> Self {
        let [warnings, sheets_read, notes] = Default::default();
        Self { book, decimal, time_left: TIME_LIMIT, warnings, sheets_read, notes }
    }

    fn with_sheets_listed(&self, mut error: Error, sources: &[Source]) -> Error {
        let listed =
            |sheet: &Sheet| match sources.iter().find(|source| source.sheet.name == sheet.name) {
                Some(source) => format!("`{}` ({})", sheet.name, source.layout.listed()),
                None => format!("`{}`", sheet.name),
            };
        error.fix +=
            &format!("; the sheets are {}", self.book.sheets.iter().map(listed).join(", "));
        error
    }

    /// Runs the query of the table `name`.
    pub(super) fn run(&mut self, name: &str, query: &str) -> Result<Sheet, Error> {
        let place = Sheet::of_query(name, Grid::new(Origin::Workbook)).place;
        let in_query = |error| place.locate(error);
        let lower = query.to_lowercase().replace("\"\"", "\"");
        let mentioned =
            self.book.sheets.iter().filter(|sheet| lower.contains(&sheet.name.to_lowercase()));
        // A sheet with no table in it matters only if the query fails without it.
        let (sources, unreadable): (Vec<_>, Vec<_>) = mentioned
            .map(|sheet| Source::new(sheet, query).map_err(|error| sheet.locate(error)))
            .partition_result();
        let mut database = database().map_err(sql_error).map_err(in_query)?;
        sources.iter().try_for_each(|source| source.create(&database)).map_err(in_query)?;
        let read = columns_read(&mut database, query).map_err(|error| {
            unreadable
                .into_iter()
                .next()
                .unwrap_or_else(|| in_query(self.with_sheets_listed(error, &sources)))
        })?;
        let computes = with_operators(query, |c| "*/+-".contains(c).then_some("")) != query;
        for source in &sources {
            source
                .fill(&database, &read, self.decimal)
                .map_err(|error| source.sheet.locate(error))?;
            let texts = source.texts_like_numbers(&read).into_iter();
            self.warnings.extend(texts.filter(|_| computes && !lower.contains("minutes(")).map(|(column, text)| {
                format!("the query for table `{name}` reads `{column}`, where `{text}` is text, and counts as its first digits or as 0 in a sum; minutes(…) reads a length of time")
            }));
        }

        let end = Instant::now() + self.time_left;
        let (database, grid) = select(database, query, end).map_err(in_query)?;
        let exact = with_operators(query, |c| (c == '/').then_some("*1.0/"));
        if exact != query
            && select(database, &exact, end).is_ok_and(|(_, other)| !have_same_cells(&other, &grid))
        {
            self.warnings.push(format!(
                "the query for table `{name}` divides whole numbers, which drops the remainder; to keep it, write / 60.0 or * 1.0 /"
            ));
        }
        self.time_left = end.saturating_duration_since(Instant::now());

        let used = sources
            .iter()
            .filter(|source| read.iter().any(|read| read.0 == source.sheet.name))
            .collect_vec();
        self.sheets_read.extend(used.iter().map(|source| source.sheet.name.clone()));
        let from = used
            .iter()
            .map(|source| format!("{} of `{}`", source.layout.rows.len(), source.sheet.name))
            .join(", ");
        self.notes.extend(
            (!used.is_empty()).then(|| {
                format!("the query for `{name}` made {} rows from {from}", grid.len() - 1)
            }),
        );
        Ok(Sheet::of_query(name, grid))
    }
}
