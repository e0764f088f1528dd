//! The sheets of a workbook, of a folder, or of tables in memory, and how an error names its sheet.

use std::path::{Path, PathBuf};

use itertools::Itertools;

use crate::input::Content;
use crate::input::grid::Grid;
use crate::input::header::natural_order;
use crate::input::text::read_bytes;
use crate::instances::TABLE_EXTENSIONS;
use crate::{Error, limits};

/// Sheets in a folder.
const MOST_SHEETS: usize = 256;

/// How a sheet came to be in the book.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Source {
    Book,
    MachinesFile,
    SetupsFile,
    Query,
}

/// What an error must say so that a user finds a row.
#[derive(Clone, Default)]
pub(crate) struct Place {
    file: Option<PathBuf>,
    /// The sheet's name, where its file has several.
    sheet: Option<String>,
    is_query: bool,
}

impl Place {
    pub(crate) fn locate(&self, mut error: Error) -> Error {
        if error.file.is_some() {
            return error;
        }
        let place = match (&self.sheet, self.is_query) {
            (None, _) => String::new(),
            (Some(name), false) => format!("in sheet `{name}`, "),
            (Some(name), true) => match error.line.take().filter(|&row| row > 0) {
                Some(row) => format!("in row {row} of the query for table `{name}`, "),
                None => format!("in the query for table `{name}`, "),
            },
        };
        Error { cause: place + &error.cause, file: self.file.clone(), ..error }
    }

    /// The start of a sentence about the sheet, which is empty if there is only one.
    pub(crate) fn prefix(&self) -> String {
        match (&self.sheet, self.file.as_deref().and_then(Path::file_name)) {
            (Some(name), _) => format!("in sheet `{name}`, "),
            (_, Some(file)) => format!("in `{}`, ", file.display()),
            _ => String::new(),
        }
    }
}

pub(crate) struct Sheet {
    pub(crate) name: String,
    /// The name of a workbook's sheet, which may tell a machine or a unit. A file's name does so only in a folder.
    pub(crate) title: String,
    pub(crate) grid: Grid,
    pub(crate) source: Source,
    pub(crate) place: Place,
}

impl Sheet {
    pub(crate) fn of_query(name: &str, grid: Grid) -> Self {
        let place = Place { file: None, sheet: Some(name.into()), is_query: true };
        Self { name: name.into(), title: name.into(), grid, source: Source::Query, place }
    }

    pub(crate) fn locate(&self, error: Error) -> Error {
        self.place.locate(error)
    }
}

/// All the sheets that a shop is read from.
#[derive(Default)]
pub(crate) struct Book {
    pub(crate) sheets: Vec<Sheet>,
    /// What follows `#` in the file's name.
    pub(crate) choice: Option<String>,
}

fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into()
}

impl Book {
    /// The sheets of one file. A text file's only sheet has no title, and is called by the file's stem.
    pub(crate) fn of_file(path: &Path, grids: Vec<(String, Grid)>) -> Self {
        let mut book = Self::default();
        book.add(path, None, grids, Source::Book);
        book
    }

    pub(crate) fn of_folder(folder: &Path, notes: &mut Vec<String>) -> Result<Self, Error> {
        let unreadable = |error| Error::unreadable(folder, &error);
        let entries = std::fs::read_dir(folder).map_err(unreadable)?;
        let mut files: Vec<PathBuf> =
            entries.map_ok(|entry| entry.path()).try_collect().map_err(unreadable)?;
        // Spreadsheet programs and file managers leave lock files and hidden copies beside the real ones.
        files.retain(|file| {
            let extension = file.extension().unwrap_or_default();
            TABLE_EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known))
                && !stem(file).starts_with(['.', '~'])
                && !file.is_dir()
        });
        if files.is_empty() {
            return Err(Error::new(
                "it is a folder with no CSV files",
                "name a file, or a folder that has a CSV file for each table",
            ));
        }
        Error::check_limit("files", files.len(), MOST_SHEETS)?;
        files.sort_by_cached_key(|file| natural_order(&file.to_string_lossy()));
        let mut book = Self::default();
        let mut room = limits::INSTANCE_BYTES;
        for file in &files {
            let bytes = read_bytes(file, limits::INSTANCE_BYTES)?;
            room = room
                .checked_sub(bytes.len())
                .ok_or_else(|| Error::beyond_limit("MiB", limits::INSTANCE_BYTES >> 20))?;
            let grids = Content::of(bytes, notes).and_then(Content::into_sheets);
            book.add(file, Some(file), grids.map_err(|error| error.in_file(file))?, Source::Book);
        }
        book.sheets.iter_mut().for_each(|sheet| sheet.title = sheet.name.clone());
        Ok(book)
    }

    /// Adds the sheets of the file behind `--machines` or `--setups`.
    pub(crate) fn add_file(&mut self, file: &Path, source: Source) -> Result<(), Error> {
        let grids = Content::of(read_bytes(file, limits::INSTANCE_BYTES)?, &mut Vec::new())
            .and_then(Content::into_sheets);
        self.add(file, Some(file), grids.map_err(|error| error.in_file(file))?, source);
        Ok(())
    }

    fn add(
        &mut self,
        path: &Path,
        file: Option<&Path>,
        grids: Vec<(String, Grid)>,
        source: Source,
    ) {
        let has_several = grids.len() > 1;
        for (title, grid) in grids {
            let wanted = if title.is_empty() { stem(path) } else { title.clone() };
            let mut name = wanted.clone();
            for copy in 2.. {
                if self.find(&name).is_none() {
                    break;
                }
                name = format!("{wanted} ({copy})");
            }
            let sheet = has_several.then(|| title.clone());
            let place = Place { file: file.map(Path::to_owned), sheet, is_query: false };
            self.sheets.push(Sheet { name, title, grid, source, place });
        }
    }

    /// The sheet of a name, whatever its case.
    pub(crate) fn find(&self, name: &str) -> Option<&Sheet> {
        let wanted = super::text::folded(name);
        self.sheets.iter().find(|sheet| super::text::folded(&sheet.name) == wanted)
    }

    pub(crate) fn lacks(&self, name: &str) -> Error {
        let names = self.sheets.iter().take(40).map(|sheet| format!("`{}`", sheet.name)).join(", ");
        Error::new(format!("there is no sheet `{name}`"), format!("name one of {names}"))
    }
}
