//! Where a workbook's jobs stand: the sheet, its headings and its rows.

use itertools::Itertools;

use super::words::{Heading, is_in, kind_of, tokens, unit_of};
use crate::input::grid::{Grid, Origin, Row};
use crate::input::header::{Table, plain_word};
use crate::instances::Options;
use crate::{Error, limits};

pub(super) type Sheet = (String, Grid);

pub(super) fn starts_with_digit(text: &str) -> bool {
    text.trim_start_matches(['-', '+', '.', ',']).starts_with(|c: char| c.is_ascii_digit())
}

fn is_known(heading: &str, options: &Options) -> bool {
    !Heading::new(heading).kind.is_empty()
        || options.columns.iter().any(|column| plain_word(&column.heading) == plain_word(heading))
}

fn table<'a>(grid: &'a Grid, options: &Options) -> Option<Table<'a>> {
    Table::find(grid, |word| !starts_with_digit(word) && is_known(word, options))
}

fn kinds(table: &Table) -> Vec<&'static str> {
    table.header.filled().take(limits::COLUMNS).map(|cell| Heading::new(cell.1).kind).collect()
}

/// Whether a text is a sheet. Words over lines of numbers are a benchmark file's title, unless
/// the first one is `job` and the rows are as wide as they are.
pub(in crate::instances) fn has_header(grid: &Grid, options: &Options) -> bool {
    table(grid, options).is_some_and(|table| {
        let are_as_wide = || table.rows().take(2).all(|row| row.width == table.header.width);
        let is_split = table.header.filled().count() > 1;
        match grid.origin {
            Origin::Words => is_split && plain_word(table.header.text(0)) == "job" && are_as_wide(),
            _ => is_split && (kinds(&table).iter().any(|kind| !kind.is_empty()) || are_as_wide()),
        }
    })
}

pub(super) fn is_setups(name: &str) -> bool {
    name.to_lowercase().contains("setup") || Heading::new(name).has("setup")
}

pub(super) fn jobs_sheet<'a>(
    sheets: &'a [Sheet],
    options: &Options,
) -> Result<(usize, Table<'a>), Error> {
    let tables = sheets
        .iter()
        .enumerate()
        .filter_map(|(index, sheet)| Some((index, table(&sheet.1, options)?)));
    let unlikeliness = |(index, table): &(usize, Table)| {
        let kinds = kinds(table);
        let name = &sheets[*index].0;
        let is_other = is_setups(name) || Heading::new(name).kind == "machine";
        let has_times = kinds.iter().any(|kind| ["", "time", "unit-time"].contains(kind));
        (!kinds.contains(&"job"), is_other, kinds.iter().all(|kind| kind.is_empty()), !has_times)
    };
    tables.min_by_key(unlikeliness).ok_or_else(|| {
        Error::new(
            "no sheet has a header",
            "put headings such as job, family, processing and due above the columns",
        )
    })
}

pub(super) struct Layout<'a> {
    pub(super) grid: &'a Grid,
    /// The line of the header.
    pub(super) line: usize,
    /// Each with its column.
    pub(super) headings: Vec<(usize, Heading)>,
    pub(super) rows: Vec<Row<'a>>,
    pub(super) notes: Vec<String>,
}

/// Of a header in two rows. `group` is the upper cell that reaches over this column.
fn joined(upper: &str, lower: &str, group: &str) -> Heading {
    let both = Heading::new(&format!("{upper} {lower}"));
    let is_unit = tokens(lower).first().is_some_and(|word| unit_of(word).is_some());
    match (upper, lower) {
        (_, "") => Heading::new(upper),
        _ if upper == lower => Heading::new(upper),
        _ if is_unit => {
            Heading::new(&format!("{upper} ({})", lower.trim_matches(['(', ')', '[', ']'])))
        }
        _ if !upper.is_empty() && !both.kind.is_empty() => both,
        _ if Heading::new(group).kind == "setup" => Heading::new(&format!("{lower} {group}")),
        _ => {
            let (own, group) = (Heading::new(lower), Heading::new(group));
            let is_timed = ["", "time", "unit-time", "setup", "wait"].contains(&own.kind);
            Heading {
                unit: own.unit.or(group.unit.filter(|_| is_timed)),
                is_per_piece: own.is_per_piece || (group.is_per_piece && own.kind.is_empty()),
                ..own
            }
        }
    }
}

impl<'a> Layout<'a> {
    pub(super) fn of(table: &Table<'a>) -> Result<Self, Error> {
        table.check_shape()?;
        let grid = table.grid;
        let header = table.header;
        let columns = table.columns();
        let has_data = |row: Row| {
            row.filled().any(|cell| starts_with_digit(cell.1) || cell.1.starts_with('='))
        };
        let is_comment =
            |row: Row| row.is_comment() && (grid.origin == Origin::Words || !has_data(row));
        let mut rows =
            grid.rows().skip(table.lines_above() + 1).filter(|&row| !is_comment(row)).collect_vec();
        let completes = |upper: Row, lower: Row| {
            let is_unit =
                |text: &str| tokens(text).first().is_some_and(|word| unit_of(word).is_some());
            let fills = |column: usize| {
                upper.text(column).is_empty() || upper.text(column) == lower.text(column)
            };
            !has_data(lower)
                && !has_data(upper)
                && (lower.filled().all(|cell| is_unit(cell.1))
                    || (lower.filled().count() > 1 && lower.filled().any(|cell| fills(cell.0))))
        };
        let above = table.lines_above().checked_sub(1).map(|index| grid.row(index));
        let above = above.filter(|&row| {
            row.line + 1 == header.line && row.filled().count() > 1 && completes(row, header)
        });
        let is_needed = |row: &Row| {
            row.filled().any(|(column, text)| {
                header.text(column).is_empty()
                    || header.text(column) == text
                    || Heading::new(text).unit.is_some()
            })
        };
        let pair = match rows.first() {
            Some(&next) if rows.len() > 1 && completes(header, next) => {
                Some((header, rows.remove(0)))
            }
            _ => above.filter(is_needed).map(|above| (above, header)),
        };
        let heading = |column: usize| match pair {
            Some((upper, lower)) => {
                let group =
                    (0..=column).rev().map(|left| upper.text(left)).find(|text| !text.is_empty());
                joined(upper.text(column), lower.name(column), group.unwrap_or_default())
            }
            None => Heading::new(header.name(column)),
        };
        let notes = match pair {
            Some((upper, lower)) => {
                Some(format!("header in lines {} and {}", upper.line, lower.line))
            }
            None => (table.lines_above() > 0).then(|| format!("header in line {}", header.line)),
        };
        let headings = columns.into_iter().map(|column| (column, heading(column))).collect();
        let mut layout =
            Self { grid, line: header.line, headings, rows, notes: Vec::from_iter(notes) };
        layout.leave_out("repeats of the header", |row| {
            header.filled().all(|(column, text)| row.text(column) == text)
        });
        Ok(layout)
    }

    pub(super) fn leave_out(&mut self, what: &str, mut is_surplus: impl FnMut(Row) -> bool) {
        let lines =
            self.rows.extract_if(.., |row| is_surplus(*row)).map(|row| row.line).collect_vec();
        self.notes.extend(
            (!lines.is_empty()).then(|| format!("left out as {what}: {}", lines_in_words(&lines))),
        );
    }

    /// What a column holds, from the top.
    pub(super) fn cells(&self, column: usize) -> impl Iterator<Item = &'a str> {
        self.rows.iter().map(move |row| row.text(column)).filter(|text| !is_blank(text))
    }

    /// Whether at least half of it is numbers, durations or dates.
    pub(super) fn is_numeric(&self, column: usize) -> bool {
        let counts = self.cells(column).take(1000).counts_by(starts_with_digit);
        counts.contains_key(&true) && counts.get(&true) >= counts.get(&false)
    }

    /// Refuses a table that lies on its side, or that has a job's route along its row.
    pub(super) fn check_direction(&self, options: &Options) -> Result<(), Error> {
        let is_free = |heading: &Heading| {
            options
                .columns
                .iter()
                .all(|given| plain_word(&given.heading) != plain_word(&heading.text))
        };
        let Some(((first, corner), others)) = self.headings.split_first() else { return Ok(()) };
        let names_data = |text: &str| {
            ["time", "due", "release"].contains(&Heading::new(text).kind) && text.len() > 2
        };
        let has_machine_rows = corner.kind == "machine"
            || ["stage", "operation"].contains(&corner.word.as_str())
            || corner
                .tokens
                .first()
                .is_some_and(|word| is_in("machine", word) && corner.has("job"));
        let corner_name = if corner.text.is_empty() {
            format!("column {}", first + 1)
        } else {
            corner.text.clone()
        };
        let names_job = |(_, heading): &(usize, Heading)| {
            let stem = heading.word.trim_end_matches(|c: char| c.is_ascii_digit());
            stem != heading.word && (stem == "j" || is_in("job", stem))
        };
        let has_job_columns =
            others.len() > 1 && corner.kind != "job" && others.iter().all(names_job);
        if is_free(&Heading::new(&corner_name))
            && others
                .iter()
                .all(|other| ["", "remark"].contains(&other.1.kind) || other.1.word.len() < 2)
            && (has_machine_rows || has_job_columns || self.cells(*first).take(20).any(names_data))
        {
            return Err(Error::new(
                "the jobs seem to stand in the columns, and paretolab reads a row for each job",
                format!("turn the table (Paste Special, Transpose); if its rows are the jobs after all, add {}", super::Role::Job.flag(&corner_name)),
            ).at(self.line));
        }
        let is_step = |(column, heading): &&(usize, Heading)| {
            let stem: String = heading.word.chars().filter(|c| !c.is_ascii_digit()).collect();
            let names_place = kind_of(&stem)
                .is_some_and(|kind| ["machine", "operation"].contains(&kind.0))
                || stem == "m";
            stem != heading.word
                && names_place
                && is_free(heading)
                && self.cells(*column).next().is_some()
        };
        let is_time = |(_, heading): &&(usize, Heading)| {
            heading.kind.is_empty()
                && is_in("time", heading.word.trim_matches(|c: char| c.is_ascii_digit()))
        };
        match self.headings.iter().filter(is_step).find(|step| !self.is_numeric(step.0) || self.headings.iter().any(|other| is_time(&other))) {
            Some((_, heading)) => Err(Error::new(
                format!("`{}` names a step of a route that runs along the row, and paretolab reads a row for each operation", heading.text),
                format!("give the columns job, operation, machine and time; if the column is only a remark, add {}", super::Role::Ignore.flag(&heading.text)),
            ).at(self.line)),
            None => Ok(()),
        }
    }
}

pub(super) fn is_blank(text: &str) -> bool {
    ["", "-", "–", "—", "none", "n/a"].iter().any(|blank| text.eq_ignore_ascii_case(blank))
}

pub(super) fn lines_in_words(lines: &[usize]) -> String {
    const MOST_LISTED: usize = 8;
    let more = lines
        .len()
        .checked_sub(MOST_LISTED)
        .filter(|&more| more > 0)
        .map(|more| format!(" and {more} more"));
    format!(
        "row{} {}{}",
        if lines.len() > 1 { "s" } else { "" },
        lines.iter().take(MOST_LISTED).join(", "),
        more.unwrap_or_default()
    )
}
