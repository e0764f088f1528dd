//! The headers that tools write: plain, in a comment, numbered from 0, or without the row names.

use itertools::Itertools;

use super::words::{self, PROSE, Role};
use crate::Error;
use crate::fronts::Options;
use crate::fronts::point_sets::{is_counter, is_title};
use crate::input::grid::{Grid, Origin, Row};
use crate::input::header::{Table, plain_word};
use crate::input::number::looks_numeric;
use crate::input::questions::{Question, ask};

/// A heading for each column of a grid.
pub(in crate::fronts) struct Header {
    headings: Grid,
    /// The index of the first row of data.
    body: usize,
    /// Whether an empty line ends a run, as in a point set.
    pub(super) has_blocks: bool,
}

impl Header {
    fn new(headings: &[impl AsRef<str>], line: usize, body: usize, has_blocks: bool) -> Self {
        let mut grid = Grid::new(Origin::Workbook);
        headings.iter().for_each(|heading| grid.push_cell(heading.as_ref(), false));
        // A row needs some text, and no table has a use for a header without any.
        if headings.iter().all(|heading| heading.as_ref().trim().is_empty()) {
            grid.push_cell("#", false);
        }
        grid.end_row(line);
        Self { headings: grid, body, has_blocks }
    }

    /// For a grid that holds data only.
    pub(in crate::fronts) fn given(headings: &[String]) -> Self {
        Self::new(headings, 0, 0, false)
    }

    pub(in crate::fronts) fn of_row(grid: &Grid, index: usize, lacks_row_names: bool) -> Self {
        let row = grid.row(index);
        let row_names = lacks_row_names.then_some("");
        let headings = row_names.into_iter().chain((0..row.width).map(|column| row.text(column)));
        Self::new(&headings.collect_vec(), row.line, index + 1, grid.origin == Origin::Words)
    }

    pub(in crate::fronts) fn over<'a>(&'a self, grid: &'a Grid) -> Table<'a> {
        Table::under(self.headings.row(0), grid, self.body)
    }
}

/// The header, unless the file is a point set with at most titles and comments above it.
pub(in crate::fronts) fn find_header(
    grid: &Grid,
    is_quoted: bool,
    options: &Options,
    notes: &mut Vec<String>,
) -> Result<Option<Header>, Error> {
    let Some(first) = grid.rows().position(|row| !row.is_comment()) else { return Ok(None) };
    let is_denied = options.header == Some(false);
    if !is_denied && lacks_row_names(grid, first, is_quoted || options.header == Some(true)) {
        return Ok(Some(Header::of_row(grid, first, true)));
    }
    if is_numbered(grid.row(first))
        && options.header.map_or_else(|| is_pandas_header(grid, first, notes), Ok)?
    {
        return Ok(Some(Header::of_row(grid, first, false)));
    }
    if let Some(table) = Table::find(grid, words::is_key).filter(|table| is_plain_header(table)) {
        return Ok(Some(Header::of_row(grid, table.lines_above(), false)));
    }
    if is_denied {
        return Ok(None);
    }
    let in_comment = in_comment(grid, first, options.header == Some(true), notes);
    if in_comment.is_none() && options.header == Some(true) {
        return Ok(Some(Header::of_row(grid, first, false)));
    }
    let top = grid.row(first);
    if in_comment.is_none() && is_title(&top) && is_one_short(grid, first) {
        notes.push(format!(
            "line {} is taken for a title; if it names the columns and each row begins with its name, give --header yes",
            top.line
        ));
    }
    Ok(in_comment)
}

fn is_plain_header(table: &Table) -> bool {
    let is_as_wide = table.rows().next().is_none_or(|row| {
        row.filled().count() <= table.header.filled().count() + 1
            && (table.grid.origin != Origin::Words || row.width == table.header.width)
    });
    let is_number_sign = table.header.text(0) == "#" && table.header.width > 2;
    let is_failed_trial = !is_title(&table.header)
        && table.header.filled().all(|cell| crate::fronts::trials::is_no_value(cell.1));
    is_as_wide && !is_failed_trial && (!table.header.is_comment() || is_number_sign)
}

fn rows_below(grid: &Grid, index: usize) -> impl Iterator<Item = Row<'_>> + Clone {
    grid.rows().skip(index + 1).filter(|row| !row.is_comment())
}

fn is_one_short(grid: &Grid, index: usize) -> bool {
    let header = grid.row(index);
    let mut widths =
        rows_below(grid, index).map(|row| (row.width, row.text(header.width).is_empty()));
    let is_short = widths.clone().any(|(_, is_empty)| !is_empty);
    grid.origin != Origin::Workbook
        && is_short
        && widths.all(|(width, _)| width == header.width + 1)
}

/// R's `write.table`, and a printed data frame, have no heading for the row names.
fn lacks_row_names(grid: &Grid, index: usize, is_sure: bool) -> bool {
    let header = grid.row(index);
    let are_words = header.filled().all(|cell| !looks_numeric(cell.1));
    let names = || rows_below(grid, index).map(|row| row.text(0));
    if !(are_words || is_numbered(header)) || !is_one_short(grid, index) || !names().all_unique() {
        return false;
    }
    let is_prose = header.filled().any(|cell| PROSE.contains(&&*plain_word(cell.1)));
    let are_numbered = header.filled().all(|cell| cell.1.ends_with(|c: char| c.is_ascii_digit()));
    let could_be_names = names().all(|name| name.parse::<u64>().is_ok() || !looks_numeric(name));
    let is_likely = is_counter(names())
        || (are_words && are_numbered)
        || names().all(|name| !looks_numeric(name));
    could_be_names && (is_sure || (is_likely && !is_prose))
}

/// Whether the numbers of a row are 0, 1, 2…, as pandas names the columns of an array.
fn is_numbered(row: Row) -> bool {
    let numbers = row.filled().map(|cell| cell.1).filter(|text| looks_numeric(text)).collect_vec();
    numbers.first() == Some(&"0") && is_counter(numbers.into_iter())
}

/// Whether a first row of 0, 1… names the columns or is a point. A guess is noted.
fn is_pandas_header(grid: &Grid, index: usize, notes: &mut Vec<String>) -> Result<bool, Error> {
    let top = grid.row(index);
    let below = || rows_below(grid, index);
    let column = |column: usize| below().map(move |row| row.text(column));
    if below().next().is_none() {
        return Ok(false);
    }
    let has_index = top.text(0).is_empty() && column(0).any(|text| !text.is_empty());
    if has_index || !top.is_numeric() {
        return Ok(true);
    }
    let is_whole = |text: &str| text.parse::<i64>().is_ok();
    let columns = || top.filled().map(|cell| cell.0);
    // A writer that spells 2 as `2.0` would have spelled this row so too, and one that does not is not pandas.
    let spells_zeros =
        |text: &str| text.rsplit_once(['.', ',']).is_some_and(|parts| parts.1 == "0");
    if columns().any(|index| column(index).any(is_whole) && !column(index).all(is_whole)) {
        return Ok(false);
    }
    if columns().flat_map(column).any(spells_zeros) {
        return Ok(true);
    }
    let is_no_better = |row: Row| {
        (0..).zip(columns()).all(|(own, index)| {
            row.text(index).parse().is_ok_and(|value: f64| value >= f64::from(own))
        })
    };
    let would_dominate_all = columns().count() > 1 && below().all(is_no_better);
    let are_fractions = !columns().flat_map(column).any(is_whole);
    let is_header = grid.origin != Origin::Words && (would_dominate_all || are_fractions);
    let row = top.filled().map(|cell| cell.1).join(",");
    if is_header && begins_sorted_front(top, below()) {
        // jMetal's true fronts have tabs, and pandas writes commas unless it is told otherwise.
        if grid.origin == Origin::Separated(b'\t') {
            return Ok(false);
        }
        let question = Question::new(format!("The first row, {row}, fits the front. What is it?"))
            .or("--header no", "it is a point")
            .or("--header yes", "it is pandas's header");
        ask(&[question]).map_err(|error| error.at(top.line))?;
    }
    notes.push(match is_header {
        true => format!("the first row, {row}, is taken for pandas's header; if it is a point, give --header no"),
        false => format!("the first row, {row}, is taken for a point; if it is pandas's header, give --header yes"),
    });
    Ok(is_header)
}

/// Whether the first of two objectives rises from `top` on, while the second falls.
fn begins_sorted_front<'a>(top: Row<'a>, below: impl Iterator<Item = Row<'a>>) -> bool {
    let point = |row: Row| row.filled().map(|cell| cell.1.parse::<f64>().ok()).collect_tuple();
    let mut pairs = std::iter::once(top).chain(below).map(point).tuple_windows();
    pairs.all(|pair| match pair {
        (Some((Some(x), Some(y))), Some((Some(next_x), Some(next_y)))) => x < next_x && y > next_y,
        _ => false,
    })
}

/// `numpy.savetxt(header=…)` writes the names as a comment just above the numbers.
fn in_comment(grid: &Grid, first: usize, is_sure: bool, notes: &mut Vec<String>) -> Option<Header> {
    let names_in = |row: Row| {
        let text = (0..row.width)
            .map(|column| row.text(column))
            .join(if grid.origin == Origin::Words { " " } else { "," });
        let text = text.trim_start_matches(['#', '/', ' ']);
        let is_separated = text.contains([',', ';']);
        let names =
            text.split(|c: char| if is_separated { ",;".contains(c) } else { c.is_whitespace() });
        names.map(|name| name.trim().to_owned()).collect_vec()
    };
    let comment = grid.row(first.checked_sub(1)?);
    let names = names_in(comment);
    let fits = |(column, name): (usize, &String)| {
        let mut values = rows_below(grid, first - 1).map(|row| row.text(column));
        let is_name = name.starts_with(char::is_alphabetic)
            && !name.contains([':', '='])
            && !PROSE.contains(&&*plain_word(name));
        is_name
            && match words::role(name) {
                Role::Algorithm => !values.all(looks_numeric),
                Role::Run | Role::Instance | Role::Counter | Role::Step => values.all(|text| {
                    text.parse().is_ok_and(|value: f64| value.fract() == 0.0)
                        || !looks_numeric(text)
                }),
                _ => true,
            }
    };
    // Titles differ from run to run, and a header stays.
    let is_title_of_run = grid.rows().skip(first).tuple_windows().any(|(above, row)| {
        above.is_comment()
            && !row.is_comment()
            && names_in(above).len() == names.len()
            && names_in(above) != names
    });
    let is_likely = names.len() > 1 && names.iter().enumerate().all(fits) && !is_title_of_run;
    let is_as_wide = rows_below(grid, first - 1)
        .all(|row| row.filled().last().is_some_and(|last| last.0 < names.len()))
        && grid.row(first).filled().count() == names.len();
    if !is_as_wide || !(is_sure || is_likely) {
        return None;
    }
    if !is_sure && names.iter().any(|name| words::role(name) == Role::Unknown) {
        notes.push(format!(
            "the comment on line {} is taken for the header; if it is none, give --header no",
            comment.line
        ));
    }
    Some(Header::new(&names, comment.line, first, true))
}
