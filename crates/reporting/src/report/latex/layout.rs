//! Cutting a table into pieces that fit a page. All lengths are in points.

use std::ops::Range;

use itertools::Itertools;
use paretolab_formats::output::{Cell, Table};

use super::text::{escaped, shortened, width, wrapped};
use crate::report::tables::COUNTS_OF_MARKS;

pub(super) const COLUMN_GAP: f64 = 8.0;
/// Longer text is wrapped. Three such columns fit the narrowest page.
const WIDEST_COLUMN: f64 = 108.0;
/// A heading wraps to its column's width, but to no less than this.
const NARROWEST_HEADING: f64 = 54.0;
/// Room for a lone letter after a heading's longest word, as in "Wilcoxon p".
const LETTER_AFTER: f64 = 6.0;
/// A cell with more letters than this keeps its ends, so that a row fits a page.
const LONGEST_CELL: usize = 120;
/// What the rules of a piece and the space around them take, in lines.
const RULES: usize = 3;

/// A cell as LaTeX, and its room.
struct Set {
    code: String,
    width: f64,
    lines: usize,
}

impl Set {
    fn new(cell: &Cell, alignment: char, room: f64) -> Self {
        let text = match cell.text.strip_prefix('-').filter(|_| cell.number.is_some()) {
            Some(size) => format!("−{size}"),
            None => shortened(&cell.text, LONGEST_CELL),
        };
        let lines = wrapped(&text, cell.strong, room);
        let line = |line: &String| match cell.strong {
            true => format!("\\textbf{{{}}}", escaped(line)),
            false => escaped(line),
        };
        let mut code = lines.iter().map(line).join(r"\\");
        if lines.len() > 1 {
            code = format!("\\begin{{tabular}}[t]{{@{{}}{alignment}@{{}}}}{code}\\end{{tabular}}");
        }
        let width = lines.iter().map(|line| width(line, cell.strong)).fold(0.0, f64::max);
        Self { code, width, lines: lines.len() }
    }
}

struct Column {
    alignment: char,
    heading: Set,
    cells: Vec<Set>,
    width: f64,
}

impl Column {
    fn new(table: &Table, index: usize) -> Self {
        let alignment = if table.is_numeric(index) { 'r' } else { 'l' };
        let set = |row: &Vec<Cell>| Set::new(&row[index], alignment, WIDEST_COLUMN);
        let cells = table.rows.iter().map(set).collect_vec();
        let body = cells.iter().map(|cell| cell.width).fold(0.0, f64::max);
        let name = &table.columns[index];
        let words = name.split_inclusive([' ', '-']).map(|word| width(word, false) + LETTER_AFTER);
        let room = words.fold(body, f64::max).clamp(NARROWEST_HEADING, WIDEST_COLUMN);
        let heading = Set::new(&name.into(), alignment, room);
        Self { alignment, width: body.max(heading.width), heading, cells }
    }
}

/// One `tabular`, and its height in lines.
#[derive(PartialEq)]
pub(super) struct Piece {
    pub(super) code: String,
    pub(super) lines: usize,
}

pub(super) struct Layout {
    columns: Vec<Column>,
    /// How many of the first columns name a row, and so stand in every piece.
    keys: usize,
    rows: usize,
    has_foot: bool,
}

impl Layout {
    pub(super) fn new(table: &Table) -> Self {
        let is_used = |&index: &usize| {
            table.rows.is_empty() || table.rows.iter().any(|row| !row[index].text.is_empty())
        };
        let used = (0..table.columns.len()).filter(is_used).collect_vec();
        let first_names_rows =
            !table.is_numeric(0) && table.rows.iter().map(|row| &row[0].text).all_unique();
        Self {
            keys: used.len().min(if first_names_rows { 1 } else { 2 }),
            columns: used.into_iter().map(|index| Column::new(table, index)).collect(),
            rows: table.rows.len(),
            has_foot: table.rows.last().is_some_and(|row| row[0].text == COUNTS_OF_MARKS),
        }
    }

    /// The key columns, and some of the others.
    fn with_keys(&self, others: Range<usize>) -> impl Iterator<Item = &Column> {
        self.columns[..self.keys].iter().chain(&self.columns[others])
    }

    fn width_of(&self, others: Range<usize>) -> f64 {
        self.with_keys(others).map(|column| column.width + COLUMN_GAP).sum::<f64>() - COLUMN_GAP
    }

    pub(super) fn width(&self) -> f64 {
        self.width_of(self.keys..self.columns.len())
    }

    /// The fewest groups of columns that fit, as even as they can be.
    fn groups(&self, room: f64) -> Vec<Range<usize>> {
        let all = self.keys..self.columns.len();
        let of_at_most = |most: usize| {
            let fits =
                |group: &Range<usize>| group.len() <= most && self.width_of(group.clone()) <= room;
            runs_that_fit(all.clone(), fits)
        };
        let fullest = of_at_most(all.len());
        let even = of_at_most(all.len().div_ceil(fullest.len()));
        if even.len() == fullest.len() { even } else { fullest }
    }

    fn piece(&self, group: Range<usize>, rows: Range<usize>) -> Piece {
        let columns = self.with_keys(group).collect_vec();
        let line = |row: usize| {
            let is_foot = self.has_foot && row + 1 == self.rows;
            let cells = columns.iter().map(|column| &column.cells[row].code).join(" & ");
            format!("{}{cells} \\\\\n", if is_foot { INNER_RULE } else { "" })
        };
        let code = format!(
            "\\begin{{tabular}}{{@{{}}{}@{{}}}}\n{TOP_RULE}{} \\\\\n{INNER_RULE}{}{BOTTOM_RULE}\\end{{tabular}}\n",
            columns.iter().map(|column| column.alignment).join(""),
            columns.iter().map(|column| &column.heading.code).join(" & "),
            rows.clone().map(line).join("")
        );
        Piece { code, lines: height(&columns, rows) }
    }

    /// Each is at most `room` wide and `most_lines` high.
    pub(super) fn pieces(&self, room: f64, most_lines: usize) -> Vec<Piece> {
        let of_group = |group: Range<usize>| {
            let columns = self.with_keys(group.clone()).collect_vec();
            let pages =
                runs_that_fit(0..self.rows, |rows| height(&columns, rows.clone()) <= most_lines);
            pages.into_iter().map(move |rows| self.piece(group.clone(), rows))
        };
        self.groups(room).into_iter().flat_map(of_group).collect()
    }
}

const TOP_RULE: &str = "\\hline\\noalign{\\vskip2pt}\n";
const INNER_RULE: &str = "\\noalign{\\vskip2pt}\\hline\\noalign{\\vskip2pt}\n";
const BOTTOM_RULE: &str = "\\noalign{\\vskip2pt}\\hline\n";

fn height(columns: &[&Column], rows: Range<usize>) -> usize {
    let heading = columns.iter().map(|column| column.heading.lines).max().unwrap_or(1);
    let row = |row: usize| columns.iter().map(|column| column.cells[row].lines).max().unwrap_or(1);
    RULES + heading + rows.map(row).sum::<usize>()
}

/// Cuts a range into the longest runs that fit. There is one at least, and each moves on.
pub(super) fn runs_that_fit(
    all: Range<usize>,
    fits: impl Fn(&Range<usize>) -> bool,
) -> Vec<Range<usize>> {
    let mut runs = Vec::new();
    let mut start = all.start;
    for next in all.clone() {
        if next > start && !fits(&(start..next + 1)) {
            runs.push(start..next);
            start = next;
        }
    }
    runs.push(start..all.end);
    runs
}
