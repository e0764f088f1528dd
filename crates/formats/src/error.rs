use std::fmt;
use std::path::{Path, PathBuf};

use crate::input::questions::Question;

/// Why input was refused.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Error {
    /// The file at fault, if one is.
    pub file: Option<PathBuf>,
    /// Its line, or a workbook's row, from 1.
    pub line: Option<usize>,
    /// What is wrong.
    pub cause: String,
    /// What to do about it.
    pub fix: String,
    /// For a workbook: the mapping that was proposed, as TOML, with any open questions.
    #[doc(hidden)]
    pub proposal: Option<Box<str>>,
    /// The questions that the cause lists.
    pub(crate) questions: Box<[Question]>,
}

impl Error {
    /// An error with no place yet.
    pub fn new(cause: impl Into<String>, fix: impl Into<String>) -> Self {
        let (cause, fix) = (cause.into(), fix.into());
        Self { file: None, line: None, cause, fix, proposal: None, questions: Box::default() }
    }

    /// Names the line, unless one is named.
    pub fn at(mut self, line: usize) -> Self {
        self.line.get_or_insert(line);
        self
    }

    /// Names the file, unless one is named.
    pub fn in_file(mut self, file: &Path) -> Self {
        self.file.get_or_insert_with(|| file.to_owned());
        self
    }

    /// A file's format version is above the `known` one.
    #[doc(hidden)]
    pub fn newer(found: u64, known: u64) -> Self {
        Self::new(
            format!(
                "a newer release wrote it: it has format version {found}, and this program reads up to {known}"
            ),
            "use a newer paretolab; the file is left as it is",
        )
    }

    pub(crate) fn unreadable(file: &Path, error: &std::io::Error) -> Self {
        Self::new(format!("cannot be read: {error}"), "check the path and its permissions")
            .in_file(file)
    }

    pub(crate) fn check_limit(what: &str, count: usize, limit: usize) -> Result<(), Self> {
        if count > limit { Err(Self::beyond_limit(what, limit)) } else { Ok(()) }
    }

    pub(crate) fn beyond_limit(what: &str, limit: usize) -> Self {
        Self::new(
            format!("it holds more than the limit of {limit} {what}"),
            "split it, or remove what is not needed",
        )
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.file, self.line) {
            (Some(file), Some(line)) => write!(formatter, "{}, line {line}: ", file.display())?,
            (Some(file), None) => write!(formatter, "{}: ", file.display())?,
            (None, Some(line)) => write!(formatter, "line {line}: ")?,
            (None, None) => {}
        }
        write!(formatter, "{}\n  fix: {}", self.cause, self.fix)
    }
}

impl std::error::Error for Error {}

impl From<paretolab_problems::Error> for Error {
    fn from(error: paretolab_problems::Error) -> Self {
        Self::new(error.cause, error.fix)
    }
}

/// A piece of a file, short enough to quote in a message.
pub(crate) fn excerpt(text: &str) -> String {
    match text.char_indices().nth(40) {
        Some((end, _)) => format!("`{}…`", &text[..end]),
        None => format!("`{text}`"),
    }
}

/// Why work that reads input and writes files stopped.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Failure {
    /// The input is at fault.
    #[error(transparent)]
    Input(#[from] Error),
    /// The machine is at fault: a full disk, say.
    #[error(transparent)]
    Machine(#[from] std::io::Error),
}
