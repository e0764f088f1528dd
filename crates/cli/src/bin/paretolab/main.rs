//! The `paretolab` command: arguments, progress and exit codes.

mod commands;
mod console;
mod interrupt;

use std::process::ExitCode;

use clap::Parser;
use paretolab::{Error, ErrorKind};

use self::commands::Command;
use self::interrupt::Interrupted;

/// A workbench for multi-objective scheduling
#[derive(Parser)]
#[command(
    name = "paretolab",
    version,
    after_help = "Examples:
  paretolab study                         compare the built-in algorithms, and write a report
  paretolab solve jobs.xlsx --out plan    trade-offs and Gantt charts for your own jobs
  paretolab compare fronts.csv --out cmp  the same report for another tool's results

Exit status: 0 done, 2 bad input or usage, 130 interrupted, 1 anything else."
)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

fn main() -> ExitCode {
    let Err(error) = Arguments::parse().command.run() else { return ExitCode::SUCCESS };
    if error.is::<Interrupted>() {
        console::note(error);
        return ExitCode::from(interrupt::STATUS);
    }
    console::note(format_args!("error: {error}"));
    let is_bad_input =
        error.downcast_ref().is_some_and(|error: &Error| error.kind == ErrorKind::Input);
    ExitCode::from(if is_bad_input { 2 } else { 1 })
}
