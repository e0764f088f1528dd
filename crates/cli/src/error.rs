//! The one error of the library.

use std::path::PathBuf;
use std::{fmt, io};

use crate::formats::{self, Failure};

/// Whose fault an [`Error`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file or an option.
    Input,
    /// The machine: a full disk, say.
    Machine,
    /// Nobody's: no schedule that was found keeps the limits, or the deadlines and pins.
    Limits,
}

/// Why something was refused or failed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Error {
    /// Whose fault it is.
    pub kind: ErrorKind,
    /// The file at fault, if one is.
    pub file: Option<PathBuf>,
    /// Its line, or a workbook's row, from 1.
    pub line: Option<usize>,
    /// What is wrong.
    pub cause: String,
    /// What to do about it. Empty where only the system knows.
    pub fix: String,
}

impl Error {
    pub(crate) fn input(cause: impl Into<String>, fix: impl Into<String>) -> Self {
        formats::Error::new(cause, fix).into()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.fix.is_empty() {
            return formatter.write_str(&self.cause);
        }
        let mut placed = formats::Error::new(&self.cause, &self.fix);
        placed.file.clone_from(&self.file);
        placed.line = self.line;
        placed.fmt(formatter)
    }
}

impl std::error::Error for Error {}

impl From<formats::Error> for Error {
    fn from(error: formats::Error) -> Self {
        Self {
            kind: ErrorKind::Input,
            file: error.file,
            line: error.line,
            cause: error.cause,
            fix: error.fix,
        }
    }
}

impl From<crate::problems::Error> for Error {
    fn from(error: crate::problems::Error) -> Self {
        Self::input(error.cause, error.fix)
    }
}

impl From<crate::algorithms::Error> for Error {
    fn from(error: crate::algorithms::Error) -> Self {
        Self::input(error.cause, error.fix)
    }
}

impl From<paretolab_indicators::Error> for Error {
    fn from(error: paretolab_indicators::Error) -> Self {
        Self::input(error.cause, error.fix)
    }
}

impl From<io::Error> for Error {
    /// Where our crates know a fix, the error holds one of theirs.
    fn from(error: io::Error) -> Self {
        let error = error
            .downcast::<formats::Error>()
            .unwrap_or_else(|other| formats::Error::new(other.to_string(), ""));
        Self { kind: ErrorKind::Machine, ..error.into() }
    }
}

impl From<Failure> for Error {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::Input(error) => error.into(),
            Failure::Machine(error) => error.into(),
            other => io::Error::other(other).into(),
        }
    }
}
