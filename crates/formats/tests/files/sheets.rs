//! Workbooks as plants keep them. Expected values are worked by hand.
//!
//! A workbook is written as text: `|` ends a row, and with several sheets each has a line that
//! begins with its name and a colon.

mod cells;
mod layouts;
mod mappings;
mod people;
mod questions;
mod times;

use itertools::Itertools;
use paretolab_formats::Error;
use paretolab_formats::instances::{self, Options, Reading};
use paretolab_problems::Choice;

use crate::Place;

/// Monday 2 March 2026 at midnight is the start of every plan.
fn options() -> Options {
    let mut options = Options::default();
    options.start = Some("2026-03-02".parse().unwrap());
    options
}

fn with_columns(columns: &[&str]) -> Options {
    let mut options = options();
    options.columns = columns.iter().map(|column| column.parse().unwrap()).collect();
    options
}

fn with_mapping(mapping: &str) -> Options {
    let mut options = options();
    options.mapping = Some(format!("version = 1\n{mapping}").parse().unwrap());
    options
}

fn in_hours() -> Options {
    let mut options = options();
    options.time_unit = "hours".parse().ok();
    options
}

/// Writes a CSV file, or a folder of them, whose path is `book`.
fn written(book: &str) -> Place {
    let place = Place::new();
    let csv = |rows: &str| rows.replace('|', "\n") + "\n";
    match book.lines().exactly_one() {
        Ok(rows) => drop(place.write("book", csv(rows))),
        Err(lines) => {
            for (name, rows) in lines.map(|line| line.trim().split_once(": ").unwrap()) {
                place.write(&format!("book/{name}.csv"), csv(rows));
            }
        }
    }
    place
}

fn read(book: &str, options: &Options) -> Result<Reading, Error> {
    instances::read_one(&written(book).path("book"), options)
}

/// A shop in a line, as `a: Saw 2, L1 3/L2 4; b: Saw 1`. A lone machine has no name.
fn routes(reading: &Reading) -> String {
    let shop = &reading.instance;
    let choice = |choice: &Choice| {
        let name = &shop.machines()[choice.machine];
        let time = shop.units().time(choice.time);
        if shop.machines().len() == 1 { time.to_string() } else { format!("{name} {time}") }
    };
    let route =
        |job| shop.route(job).iter().map(|step| step.iter().map(choice).join("/")).join(", ");
    shop.jobs()
        .iter()
        .enumerate()
        .map(|(place, job)| format!("{}: {}", job.name, route(place)))
        .join("; ")
}

/// Checks a workbook's shop, and that the mapping which is proposed for it gives the same one.
#[track_caller]
fn assert_reads_with(book: &str, options: &Options, expected: &str) -> Reading {
    let place = written(book);
    let path = place.path("book");
    let reading =
        instances::read_one(&path, options).unwrap_or_else(|error| panic!("{book}\n{error}"));
    assert_eq!(routes(&reading), expected, "{book}");
    let mut saved = options.clone();
    saved.mapping = Some(instances::propose_mapping(&path, options).unwrap().parse().unwrap());
    saved.columns.clear();
    let again =
        instances::read_one(&path, &saved).unwrap_or_else(|error| panic!("{book}\n{error}"));
    assert_eq!(instances::write(&again.instance), instances::write(&reading.instance), "{book}");
    reading
}

#[track_caller]
fn assert_reads(book: &str, expected: &str) -> Reading {
    assert_reads_with(book, &options(), expected)
}

fn due_dates(reading: &Reading) -> Vec<f64> {
    let shop = &reading.instance;
    shop.jobs().iter().map(|job| shop.units().time(job.due.unwrap())).collect()
}
