//! What all readers share: from bytes to text, cells, headers and numbers.

mod cell;
pub(crate) mod compression;
pub(crate) mod grid;
pub(crate) mod header;
pub(crate) mod number;
pub(crate) mod questions;
pub(crate) mod text;
pub(crate) mod workbook;

use std::path::{Path, PathBuf};

use self::grid::Grid;
use crate::Error;

/// A file, opened as far as its kind.
pub(crate) enum Content {
    Text(String),
    /// The sheets that hold anything, with their names.
    Workbook(Vec<(String, Grid)>),
}

impl Content {
    pub(crate) fn of(bytes: Vec<u8>, notes: &mut Vec<String>) -> Result<Self, Error> {
        if bytes.starts_with(b"PK\x03\x04") {
            return workbook::sheets(&bytes, notes).map(Self::Workbook);
        }
        text::decode(bytes, notes).map(Self::Text)
    }

    pub(crate) fn into_sheets(self) -> Result<Vec<(String, Grid)>, Error> {
        match self {
            Self::Text(text) => {
                text::check_lines(&text)?;
                Ok(vec![(String::new(), Grid::of_text(&text)?)])
            }
            Self::Workbook(sheets) => Ok(sheets),
        }
    }
}

/// The paths that a name stands for: itself if it exists, else its matches as a glob.
pub(crate) fn expand(name: &Path, base: &Path) -> Result<Vec<PathBuf>, Error> {
    let path = base.join(name);
    let text = name.to_string_lossy();
    if path.exists() || !text.contains(['*', '?', '[']) {
        return Ok(vec![path]);
    }
    let pattern = Path::new(&glob::Pattern::escape(&base.to_string_lossy())).join(name);
    let matches = glob::glob(&pattern.to_string_lossy()).map_err(|error| {
        Error::new(format!("`{text}` is no valid pattern: {}", error.msg), "correct it")
    })?;
    let mut paths = Vec::new();
    for found in matches {
        paths.push(found.map_err(|error| Error::unreadable(error.path(), error.error()))?);
    }
    if paths.is_empty() {
        return Err(Error::new(
            format!("no file matches `{}`", path.display()),
            "correct the pattern",
        ));
    }
    paths.sort_by_cached_key(|path| header::natural_order(&path.to_string_lossy()));
    Ok(paths)
}
