//! Keywords on their way in, and tables on their way out.

use std::str::FromStr;

use paretolab::formats::output::{Cell, Table};
use pyo3::prelude::*;

use crate::error::{Raised, Result};

pub(crate) fn parse_one<T: FromStr<Err: Into<Raised>>>(text: Option<&str>) -> Result<Option<T>> {
    text.map(|text| text.parse::<T>().map_err(Into::into)).transpose()
}

pub(crate) fn parse_all<T: FromStr<Err: Into<Raised>>>(texts: &[String]) -> Result<Vec<T>> {
    texts.iter().map(|text| text.parse::<T>().map_err(Into::into)).collect()
}

#[derive(IntoPyObject)]
pub(crate) enum Entry {
    Number(f64),
    Text(String),
}

/// The headings, and the rows.
pub(crate) type Rows = (Vec<String>, Vec<Vec<Entry>>);

pub(crate) fn rows(table: Table) -> Rows {
    let entry = |cell: Cell| cell.number.map_or(Entry::Text(cell.text), Entry::Number);
    (
        table.columns,
        table.rows.into_iter().map(|row| row.into_iter().map(entry).collect()).collect(),
    )
}
