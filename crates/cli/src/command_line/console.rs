//! Results go to standard output, and all else to standard error.

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};

use crate::formats::output::{Table, printable};

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    Table,
    Csv,
    Json,
}

#[derive(clap::Args)]
pub struct Printing {
    /// How to print the result
    #[arg(long, value_enum, default_value = "table")]
    pub format: Format,
}

impl Printing {
    pub fn print(&self, table: &Table) -> io::Result<()> {
        print(&match self.format {
            Format::Table => table.text(),
            Format::Csv => table.csv(),
            Format::Json => format!("{:#}\n", table.json()),
        })
    }

    /// Words that go with a result: beside a table, and out of the way of a program.
    pub fn remark(&self, text: &str) -> io::Result<()> {
        if self.format == Format::Table {
            return print(&format!("{}\n", lines(text)));
        }
        note(text.trim());
        Ok(())
    }
}

/// A reader that has seen enough, as `head` has, is no failure.
pub fn print(text: &str) -> io::Result<()> {
    let mut output = io::stdout().lock();
    output
        .write_all(text.as_bytes())
        .and_then(|()| output.flush())
        .or_else(|error| if error.kind() == ErrorKind::BrokenPipe { Ok(()) } else { Err(error) })
}

fn lines(text: &str) -> String {
    text.split('\n').map(printable).collect::<Vec<_>>().join("\n")
}

pub fn note(text: impl Display) {
    // With no standard error there is nowhere to complain.
    writeln!(io::stderr(), "{}", lines(&text.to_string())).ok();
}

/// The first few of some lines, each under a label.
pub fn notes(label: &str, all: &[String]) {
    const SHOWN: usize = 12;
    all.iter().take(SHOWN).for_each(|line| note(format_args!("{label}: {line}")));
    if all.len() > SHOWN {
        note(format_args!("{label}: and {} more", all.len() - SHOWN));
    }
}

/// A time in the unit that suits it.
pub fn duration(seconds: f64) -> String {
    match seconds {
        ..10.0 => format!("{seconds:.1} s"),
        ..120.0 => format!("{seconds:.0} s"),
        ..7200.0 => format!("{:.0} minutes", seconds / 60.0),
        ..36000.0 => format!("{:.1} hours", seconds / 3600.0),
        _ => format!("{:.0} hours", seconds / 3600.0),
    }
}
