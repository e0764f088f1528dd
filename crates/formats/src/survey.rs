//! What a reader makes of a user's tables, as plain data for a page on which the user confirms it.

use serde::Serialize;

use crate::input::grid::Row;
pub use crate::input::questions::Question;

/// The rows and columns of a table that are shown, and the letters of a cell.
const SHOWN_ROWS: usize = 6;
const SHOWN_COLUMNS: usize = 200;
const SHOWN_LETTERS: usize = 60;

/// The tables of a file, and what is open about them.
#[derive(Default, Serialize)]
pub struct Survey {
    /// One for each sheet.
    pub tables: Vec<Preview>,
    /// They must be answered before the file is read.
    pub questions: Vec<Question>,
    /// It is the same for workbooks with the same sheets and headings.
    #[serde(skip)]
    pub shape: String,
}

/// The top of a table.
#[derive(Serialize)]
pub struct Preview {
    /// The sheet's name, or the file's.
    pub name: String,
    /// What it has a row for.
    pub(crate) kind: &'static str,
    pub(crate) is_asked: bool,
    /// The roles that its columns can have, each with its meaning.
    pub(crate) roles: Vec<(&'static str, &'static str)>,
    pub(crate) columns: Vec<PreviewColumn>,
    pub(crate) rows: usize,
}

#[derive(Default, Serialize)]
pub(crate) struct PreviewColumn {
    pub(crate) name: String,
    /// It is empty where it is not known.
    pub(crate) role: &'static str,
    pub(crate) is_asked: bool,
    pub(crate) takes_unit: bool,
    pub(crate) unit: Option<String>,
    pub(crate) cells: Vec<String>,
}

impl PreviewColumn {
    /// The columns with these indices and names, with no role yet.
    pub(crate) fn all<'a>(
        heads: impl Iterator<Item = (usize, &'a str)>,
        rows: &[Row],
    ) -> Vec<Self> {
        let column = |(index, name): (usize, &str)| {
            let cell = |row: &Row| row.text(index).chars().take(SHOWN_LETTERS).collect();
            let cells = rows.iter().take(SHOWN_ROWS).map(cell).collect();
            Self { name: name.into(), cells, ..Self::default() }
        };
        heads.take(SHOWN_COLUMNS).map(column).collect()
    }
}

impl Preview {
    /// Whether a column tells algorithms or runs apart.
    pub fn names_runs(&self) -> bool {
        self.columns.iter().any(|column| {
            matches!(column.role, "algorithm" | "run")
                || column.name.eq_ignore_ascii_case("algorithm")
        })
    }

    /// Whether the sheet is not read.
    pub fn is_left_out(&self) -> bool {
        self.kind == "ignore"
    }

    /// Whether its rows and each of its columns mean what they mean in another reading of the sheet.
    pub fn agrees_with(&self, other: &Self) -> bool {
        let mut pairs = self.columns.iter().zip(&other.columns);
        self.kind == other.kind && pairs.all(|(a, b)| (a.role, &a.unit) == (b.role, &b.unit))
    }
}
