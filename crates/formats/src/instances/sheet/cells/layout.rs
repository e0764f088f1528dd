//! Where a sheet's table stands: its headings and its rows.

use itertools::Itertools;

use super::heading::{Heading, Kind, Per};
use super::text::{folded, is_blank, is_ditto, lines_in_words, starts_with_digit};
use super::words::{is_in, tokens, unit_of};
use crate::input::grid::{Grid, Origin, Row};
use crate::input::header::{Table, plain_word};
use crate::{Error, limits};

/// A column's type is told from so many of its cells.
const SAMPLED_CELLS: usize = 1000;
/// The lists whose words head a machines table or a list of setups.
const OTHER_HEADINGS: [&str; 5] = ["group", "shifts", "closed", "rate", "count"];

/// `named` has the headings that the user has spoken of.
fn table<'a>(grid: &'a Grid, named: &[&str]) -> Option<Table<'a>> {
    let named = named.iter().map(|name| plain_word(name)).collect_vec();
    Table::find(grid, |word| {
        // A row of data may hold `MIN` or `H` as the unit of its times.
        let is_unit_code = word.len() <= 3 && unit_of(word).is_some();
        !starts_with_digit(word)
            && !is_unit_code
            && (Heading::new(word).kind != Kind::Unknown
                || OTHER_HEADINGS.iter().any(|list| is_in(list, word))
                || named.iter().any(|name| name == word))
    })
}

/// Whether a text is a sheet. Words over lines of numbers are a benchmark file's title, unless
/// the first one is `job` and the rows are as wide as they are.
pub(crate) fn has_header(grid: &Grid, named: &[&str]) -> bool {
    table(grid, named).is_some_and(|table| {
        let header = table.header;
        let are_as_wide = || table.rows().take(2).all(|row| row.width == header.width);
        let is_known = |(_, text)| Heading::new(text).kind != Kind::Unknown;
        header.filled().count() > 1
            && match grid.origin {
                Origin::Words => plain_word(header.text(0)) == "job" && are_as_wide(),
                _ => header.filled().take(limits::COLUMNS).any(is_known) || are_as_wide(),
            }
    })
}

/// The top of a column.
#[derive(Clone)]
pub(crate) struct Head {
    pub(crate) index: usize,
    /// Its heading, or `column 3` if it has none, or `Unit #2` if the heading is repeated.
    pub(crate) name: String,
    pub(crate) heading: Heading,
}

fn heads(headings: Vec<(usize, Heading)>) -> Vec<Head> {
    let copies = headings.iter().map(|(_, heading)| heading.text.clone()).counts();
    let mut seen = std::collections::HashMap::new();
    let head = |(index, heading): (usize, Heading)| {
        let text = &heading.text;
        let copy = *seen.entry(text.clone()).and_modify(|copy| *copy += 1).or_insert(1);
        let name = match copies[text] {
            _ if text.is_empty() => format!("column {}", index + 1),
            1 => text.clone(),
            _ => format!("{text} #{copy}"),
        };
        Head { index, name, heading }
    };
    headings.into_iter().map(head).collect()
}

pub(crate) struct Layout<'a> {
    pub(crate) grid: &'a Grid,
    /// The line of the header.
    pub(crate) line: usize,
    pub(crate) heads: Vec<Head>,
    pub(crate) rows: Vec<Row<'a>>,
    pub(crate) notes: Vec<String>,
}

fn is_unit(text: &str) -> bool {
    tokens(text).first().is_some_and(|word| unit_of(word).is_some())
}

fn has_data(row: Row) -> bool {
    row.filled().any(|cell| starts_with_digit(cell.1) || cell.1.starts_with('='))
}

/// One heading from a header in two rows. `group` is the upper cell that reaches over this column.
fn joined(upper: &str, lower: &str, group: &str) -> Heading {
    let both = Heading::new(&format!("{upper} {lower}"));
    if lower.is_empty() || upper == lower {
        return Heading::new(upper);
    } else if is_unit(lower) {
        return Heading::new(&format!("{upper} ({})", lower.trim_matches(['(', ')', '[', ']'])));
    } else if !upper.is_empty() && both.kind != Kind::Unknown {
        return both;
    } else if Heading::new(group).kind == Kind::Setup {
        return Heading::new(&format!("{lower} {group}"));
    }
    let (own, group) = (Heading::new(lower), Heading::new(group));
    let is_work =
        matches!(own.kind, Kind::Unknown | Kind::Time | Kind::UnitTime | Kind::Setup | Kind::Wait);
    let takes_per = own.per == Per::Nothing && own.kind == Kind::Unknown;
    Heading {
        unit: own.unit.or(group.unit.filter(|_| is_work)),
        per: if takes_per { group.per } else { own.per },
        ..own
    }
}

/// Whether two rows are one header: the lower one has units, or fills gaps in the upper one.
fn completes(upper: Row, lower: Row) -> bool {
    let fills = |(column, text)| ["", text].contains(&upper.text(column));
    !has_data(lower)
        && !has_data(upper)
        && (lower.filled().all(|cell| is_unit(cell.1))
            || (lower.filled().count() > 1 && lower.filled().any(fills)))
}

/// The row above the header, if it is the header's upper half.
fn upper_half<'a>(table: &Table<'a>) -> Option<Row<'a>> {
    let header = table.header;
    let above = table.grid.row(table.lines_above().checked_sub(1)?);
    let adds = |(column, text)| {
        ["", text].contains(&header.text(column)) || Heading::new(text).unit.is_some()
    };
    (above.line + 1 == header.line
        && above.filled().count() > 1
        && completes(above, header)
        && above.filled().any(adds))
    .then_some(above)
}

impl<'a> Layout<'a> {
    /// Finds the header below any titles. `named` has the headings that the user has spoken of.
    pub(crate) fn of(grid: &'a Grid, named: &[&str]) -> Result<Self, Error> {
        let table = table(grid, named).ok_or_else(|| {
            Error::new(
                "there is no header",
                "put headings such as job, machine, time and due above the columns",
            )
        })?;
        table.check_shape()?;
        let header = table.header;
        let is_comment =
            |row: Row| row.is_comment() && (grid.origin == Origin::Words || !has_data(row));
        let mut rows =
            grid.rows().skip(table.lines_above() + 1).filter(|&row| !is_comment(row)).collect_vec();
        let pair = match rows.first() {
            Some(&next) if rows.len() > 1 && completes(header, next) => {
                Some((header, rows.remove(0)))
            }
            _ => upper_half(&table).map(|above| (above, header)),
        };
        let heading = |column: usize| match pair {
            Some((upper, lower)) => {
                let group =
                    (0..=column).rev().map(|left| upper.text(left)).find(|text| !text.is_empty());
                joined(upper.text(column), lower.name(column), group.unwrap_or_default())
            }
            None => Heading::new(header.name(column)),
        };
        let note = match pair {
            Some((upper, lower)) => {
                Some(format!("header in lines {} and {}", upper.line, lower.line))
            }
            None => (table.lines_above() > 0).then(|| format!("header in line {}", header.line)),
        };
        let heads = heads(table.columns().into_iter().map(|at| (at, heading(at))).collect());
        let mut layout = Self { grid, line: header.line, heads, rows, notes: Vec::from_iter(note) };
        layout.leave_out("repeats of the header", |row| {
            header.filled().all(|(column, text)| row.text(column) == text)
        });
        Ok(layout)
    }

    /// A table whose first row is its header, as a query's is.
    pub(crate) fn plain(grid: &'a Grid) -> Self {
        let header = grid.row(0);
        let heads = heads(header.filled().map(|(at, text)| (at, Heading::new(text))).collect());
        let rows = grid.rows().skip(1).collect();
        Self { grid, line: header.line, heads, rows, notes: Vec::new() }
    }

    pub(super) fn leave_out(&mut self, what: &str, mut is_surplus: impl FnMut(Row) -> bool) {
        let lines =
            self.rows.extract_if(.., |row| is_surplus(*row)).map(|row| row.line).collect_vec();
        self.notes.extend(
            (!lines.is_empty()).then(|| format!("left out as {what}: {}", lines_in_words(&lines))),
        );
    }

    /// The places in `heads` that a user's name stands for. An exact match comes before a loose one.
    pub(crate) fn named(&self, name: &str) -> Vec<usize> {
        let matching = |fits: &dyn Fn(&str) -> bool| {
            let is_meant = |head: &Head| {
                fits(&head.name)
                    || fits(&head.heading.text)
                    || fits(&format!("column {}", head.index + 1))
            };
            self.heads.iter().positions(is_meant).collect_vec()
        };
        let exact = matching(&|known| known == name);
        let wanted = folded(name);
        if exact.is_empty() { matching(&|known| folded(known) == wanted) } else { exact }
    }

    /// The names of the columns, for a message.
    pub(crate) fn listed(&self) -> String {
        self.heads.iter().take(40).map(|head| format!("`{}`", head.name)).join(", ")
    }

    /// What a column holds, from the top.
    pub(crate) fn cells(&self, column: usize) -> impl Iterator<Item = &'a str> {
        self.rows.iter().map(move |row| row.text(column)).filter(|text| !is_blank(text))
    }

    /// A column's cell in each row, where an empty one repeats the cell above.
    pub(crate) fn filled_down(&self, column: usize) -> Vec<&'a str> {
        let mut above = "";
        let cell = |row: &Row<'a>| {
            above = Some(row.name(column)).filter(|text| !is_ditto(text)).unwrap_or(above);
            above
        };
        self.rows.iter().map(cell).collect()
    }

    /// Whether at least half of a column's cells pass a test, and it has any.
    pub(crate) fn is_mostly(&self, column: usize, test: impl Fn(&str) -> bool) -> bool {
        let counts = self.cells(column).take(SAMPLED_CELLS).counts_by(test);
        counts.contains_key(&true) && counts.get(&true) >= counts.get(&false)
    }

    /// Whether at least half of a column is numbers, durations or dates.
    pub(crate) fn is_numeric(&self, column: usize) -> bool {
        self.is_mostly(column, starts_with_digit)
    }
}

/// The table under the first row that names a family past its first column, as a matrix of setups does.
pub(crate) fn find_matrix(
    grid: &Grid,
    mut is_family: impl FnMut(&str) -> bool,
) -> Option<Table<'_>> {
    let first_column =
        grid.rows().filter_map(|row| row.filled().next()).map(|cell| cell.0).min()?;
    let is_header = |row: Row| {
        row.filled()
            .take(2000)
            .any(|(column, _)| column > first_column && is_family(row.name(column)))
    };
    grid.rows().take(100).position(is_header).map(|header| Table::at(grid, header))
}
