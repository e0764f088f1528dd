//! A table with a header: optional instance, algorithm and run columns, and numeric objectives.

use indexmap::IndexMap;
use itertools::Itertools;
use paretolab_archive::Points;

use super::{Input, Options, check_dimension, check_runs, choose};
use crate::input::grid::{Grid, Origin, Row};
use crate::input::header::{Table, plain_word};
use crate::input::number::Spelling;
use crate::{Error, Run};

const INSTANCE: &[&str] = &["instance", "instancename", "instanceid", "problem", "problemname"];
const ALGORITHM: &[&str] = &["algorithm", "algorithmname", "algo", "alg", "method", "solver"];
const RUN: &[&str] =
    &["run", "runid", "runno", "runnumber", "trial", "replication", "repetition", "set", "seed"];
const SEQUENCE: &[&str] = &["sequence"];
/// What `solve` writes beside a front.
const BESIDE: &[&str] = &["option", "recommended"];

fn is_known(word: &str) -> bool {
    [INSTANCE, ALGORITHM, RUN, SEQUENCE, BESIDE].iter().any(|words| words.contains(&word))
}

/// The table, unless the text above the numbers is only a title or a comment.
pub(super) fn find(grid: &Grid) -> Option<Table<'_>> {
    Table::find(grid, is_known).filter(|table| {
        let is_as_wide = table.rows().next().is_none_or(|row| {
            row.filled().count() <= table.header.filled().count() + 1
                && (grid.origin != Origin::Words || row.width == table.header.width)
        });
        is_as_wide && !table.header.is_comment()
    })
}

pub(super) fn read(table: &Table, options: &Options) -> Result<Input, Error> {
    table.check_shape()?;
    let (header, mut input) = (table.header, Input::default());
    let words: Vec<(usize, String)> = table
        .columns()
        .into_iter()
        .map(|column| (column, plain_word(header.text(column))))
        .collect();
    let column_of = |known: &[&str]| {
        known.iter().find_map(|known| words.iter().find(|word| word.1 == *known)).map(|word| word.0)
    };
    let [instance, algorithm, run, sequence] = [INSTANCE, ALGORITHM, RUN, SEQUENCE].map(column_of);
    let is_objective = |(column, word): &&(usize, String)| {
        !header.text(*column).is_empty()
            && !is_known(word)
            && !word.ends_with("gainpercent")
            && (table.is_numeric(*column)
                || options.objectives.iter().any(|name| plain_word(name) == *word))
    };
    let mut columns: Vec<usize> = words.iter().filter(is_objective).map(|word| word.0).collect();
    input.objectives = columns.iter().map(|&column| header.name(column).to_owned()).collect();
    if options.objectives.is_empty() {
        let mut unused = words
            .iter()
            .filter(|word| !is_objective(word) && !is_known(&word.1))
            .map(|word| format!("`{}`", header.text(word.0)))
            .peekable();
        input.notes.extend(
            unused.peek().is_some().then(|| format!("columns left out: {}", unused.join(", "))),
        );
    } else {
        let chosen = choose(&options.objectives, &input.objectives, columns.len())
            .map_err(|error| error.at(header.line))?;
        (columns, input.objectives) = chosen
            .into_iter()
            .map(|index| (columns[index], input.objectives[index].clone()))
            .unzip();
    }
    check_dimension(columns.len()).map_err(|error| error.at(header.line))?;
    if let Some(name) = input.objectives.iter().duplicates().next() {
        return Err(
            Error::new(format!("the column `{name}` is repeated"), "rename one").at(header.line)
        );
    }
    if columns.is_empty() {
        return Err(
            Error::new("no column holds numbers", "give each objective a column").at(header.line)
        );
    }
    let cells = table.rows().flat_map(|row| columns.iter().map(move |&column| row.cell(column)));
    let spelling = Spelling::of(cells, table.grid.origin, options.decimal);
    let (mut runs, mut point): (IndexMap<_, Run>, _) = (IndexMap::new(), Vec::new());
    let (mut block, mut next_line) = (0, 0);
    for row in table.rows() {
        let label = |column: Option<usize>| label(header, row, column);
        // With no column for them, runs stand apart as in a point set. In CSV an empty row means nothing.
        block += usize::from(
            block == 0
                || (row.line != next_line && run.is_none() && table.grid.origin == Origin::Words),
        );
        next_line = row.line + 1;
        let key = (label(instance)?, label(algorithm)?, whole_number(label(run)?), block);
        point.clear();
        for &column in &columns {
            point.push(
                spelling
                    .float(row.cell(column), &|| format!("`{}`", header.text(column)))
                    .map_err(|error| error.at(row.line))?,
            );
        }
        let name = || if run.is_some() { key.2.to_owned() } else { block.to_string() };
        let entry =
            runs.entry(key).or_insert_with(|| Run::new(key.1, name(), Points::new(columns.len())));
        entry.points.push(&point);
        entry.sequences.extend(sequence.map(|column| row.name(column).to_owned()));
        check_runs(runs.len())?;
    }
    input.runs = runs.into_iter().map(|(key, run)| (key.0.to_owned(), run)).collect();
    Ok(input)
}

fn label<'a>(header: Row, row: Row<'a>, column: Option<usize>) -> Result<&'a str, Error> {
    match column.map(|column| (row.name(column), header.text(column))) {
        Some(("", heading)) => {
            Err(Error::new(format!("the row's `{heading}` is empty"), "fill it in").at(row.line))
        }
        found => Ok(found.map_or("", |found| found.0)),
    }
}

/// `1.0` and `1,00` are run 1.
fn whole_number(text: &str) -> &str {
    match text.split_once(['.', ',']) {
        Some((whole, zeros))
            if whole.parse::<i128>().is_ok() && zeros.bytes().all(|byte| byte == b'0') =>
        {
            whole
        }
        _ => text,
    }
}
