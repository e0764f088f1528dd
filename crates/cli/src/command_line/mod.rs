//! The `paretolab` command: arguments, progress and exit codes. It is public only for the binary and the Python package.

mod commands;
mod console;
mod interrupt;
mod open;

use std::ffi::OsString;
use std::path::PathBuf;

use crate::{Error, ErrorKind};
use clap::Parser;

use self::commands::Command;
use self::interrupt::Interrupted;

/// A workbench for multi-objective scheduling
#[derive(Parser)]
#[command(
    name = "paretolab",
    version,
    after_help = "Examples:
  paretolab study tour                    start here: compare seven algorithms, and write a report
  paretolab open                          plan your orders on a page in the browser
  paretolab solve jobs.xlsx --out plan    trade-offs and Gantt charts for your own jobs
  paretolab compare fronts.csv --out cmp  the same report for another tool's results

Exit status: 0 done, 2 bad input or usage, 130 interrupted, 1 anything else."
)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

/// How the command was called.
struct Call {
    words: Vec<OsString>,
    /// The file that calls it again, for a cluster's nodes.
    program: Option<PathBuf>,
}

/// Runs the command, whose name is the first of `words`, and returns its exit status.
pub fn run(words: Vec<OsString>, program: Option<PathBuf>) -> u8 {
    let command = Arguments::parse_from(&words).command;
    let Err(error) = command.run(&Call { words, program }) else { return 0 };
    if error.is::<Interrupted>() {
        console::note(error);
        return interrupt::STATUS;
    }
    console::note(format_args!("error: {error}"));
    let is_bad_input =
        error.downcast_ref().is_some_and(|error: &Error| error.kind == ErrorKind::Input);
    if is_bad_input { 2 } else { 1 }
}
