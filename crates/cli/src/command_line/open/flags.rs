//! The page says what it wants in the flags of `solve` and `compare`, and their own parsers read them.
//! So the command that a plan's folder records is the one that made it.

use std::ffi::OsString;
use std::path::Path;

use clap::{Args, FromArgMatches};
use serde::{Deserialize, Serialize};

use crate::Error;
use crate::command_line::commands::solve::command_line;

/// The flags that a page may give, with the number of their values. None of them names a file.
const ALLOWED: [(&str, usize); 17] = [
    ("--column", 1),
    ("--ignore-sheet", 1),
    ("--rows", 1),
    ("--decimal", 1),
    ("--time-unit", 1),
    ("--problem", 1),
    ("--start", 1),
    ("--objectives", 1),
    ("--time", 1),
    ("--recommend", 1),
    ("--freeze", 1),
    ("--pin", 4),
    ("--deadline", 2),
    ("--close", 3),
    ("--maximize", 1),
    ("--wide", 1),
    ("--header", 1),
];
/// Those that tell how to read a workbook, and that a mapping cannot hold.
const BESIDE_A_MAPPING: [&str; 3] = ["--decimal", "--time-unit", "--problem"];

/// Each flag with its values.
#[derive(Clone, Default, Deserialize, Serialize)]
pub(super) struct Flags(Vec<Vec<String>>);

fn is_allowed(flag: &[String]) -> bool {
    flag.split_first().is_some_and(|(name, values)| ALLOWED.contains(&(name, values.len())))
}

impl Flags {
    /// The flags of an answer to a question, if a page may give them.
    pub(super) fn of_answer(text: &str) -> Option<Self> {
        let mut words = shlex::split(text)?.into_iter();
        let mut flags = Vec::new();
        while let Some(word) = words.next() {
            flags.push(match word.split_once('=') {
                Some((name, value)) => vec![name.into(), value.into()],
                None => vec![word, words.next()?],
            });
        }
        (!flags.is_empty() && flags.iter().all(|flag| is_allowed(flag))).then_some(Self(flags))
    }

    pub(super) fn of_pairs<'a>(pairs: impl Iterator<Item = [&'a str; 2]>) -> Self {
        Self(pairs.map(|pair| pair.map(String::from).into()).collect())
    }

    pub(super) fn without_start(&self) -> Self {
        Self(
            self.0
                .iter()
                .filter(|flag| flag.first().is_some_and(|name| name != "--start"))
                .cloned()
                .collect(),
        )
    }

    pub(super) fn beside_a_mapping(&self) -> Self {
        let is_kept = |flag: &&Vec<String>| BESIDE_A_MAPPING.iter().any(|name| flag[0] == *name);
        Self(self.0.iter().filter(|flag| is_allowed(flag)).filter(is_kept).cloned().collect())
    }

    /// A lone value that looks like a flag is joined to its own, so that it stays a value.
    pub(super) fn words(&self) -> Result<Vec<OsString>, Error> {
        let mut words = Vec::new();
        for flag in &self.0 {
            if !is_allowed(flag) {
                let cause = format!("the page cannot give `{}`", flag.join(" "));
                return Err(Error::input(cause, "use the command line for that"));
            }
            match &flag[..] {
                [name, value] if value.starts_with('-') => {
                    words.push(format!("{name}={value}").into())
                }
                _ => words.extend(flag.iter().map(OsString::from)),
            }
        }
        Ok(words)
    }
}

/// The command `name` with these words and an output folder, as a shell would take it.
pub(super) fn command_text(name: &str, words: &[OsString], out: &Path) -> String {
    let name = ["paretolab", name].map(OsString::from);
    command_line(&[&name[..], words, &["--out".into(), out.into()]].concat())
}

/// Reads the words that follow a command's name.
pub(super) fn parse<A: Args + FromArgMatches>(words: &[OsString]) -> Result<A, Error> {
    let command = A::augment_args(clap::Command::new("").no_binary_name(true));
    let parsed = command.try_get_matches_from(words).and_then(|found| A::from_arg_matches(&found));
    parsed.map_err(|error| {
        let text = error.to_string();
        let cause = text.split("\n\n").next().unwrap_or_default().trim_start_matches("error: ");
        Error::input(cause, "correct it, and try again")
    })
}
