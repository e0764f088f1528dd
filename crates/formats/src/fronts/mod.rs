//! Fronts from any tool: point sets, tables, arrays, archives and folders of them.
//!
//! [`read`] gives an [`Input`] for each file or folder, and [`Collection::new`] joins inputs into
//! [`Results`](crate::Results).

mod arrays;
mod binary;
mod coco;
mod collection;
mod file;
mod folders;
mod input;
mod ioh;
mod json;
mod moea;
mod npy;
mod npz;
mod objectives;
mod point_sets;
mod references;
mod survey;
mod table;
mod trials;

use std::path::{Path, PathBuf};

use itertools::Itertools;

pub use self::collection::Collection;
pub use self::file::parse;
pub use self::input::Input;
#[doc(hidden)]
pub use self::survey::survey;
use crate::input::expand;
use crate::{DecimalMark, Error, limits};

/// What the files cannot tell by themselves.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The objectives to keep, by name or by number from 1. All, if there is none.
    pub objectives: Vec<String>,
    /// The objectives to maximise, by name or by number from 1 among those kept.
    pub maximize: Vec<String>,
    /// The one instance to keep, and the instance of files that name none.
    pub instance: Option<String>,
    /// The decimal mark.
    pub decimal: Option<DecimalMark>,
    /// Whether the line above the points names the columns, where it could also be a point or a title.
    pub header: Option<bool>,
    /// How paths name their runs, such as `{algorithm}/{instance}_{run}.txt`.
    pub pattern: Option<String>,
    /// What columns of a table mean, as pairs of a heading and a role: `instance`, `algorithm`,
    /// `run`, `step`, `objective`, `violation`, `score-up`, `score-down` or `ignore`.
    pub columns: Vec<(String, String)>,
    /// The indicator of a table that has a column for each algorithm: one of ours, `score-up` or
    /// `score-down`.
    pub wide: Option<String>,
}

/// Reads a file, a folder, the matches of a glob, or standard input for `-`.
pub fn read(name: &Path, options: &Options) -> Result<Vec<Input>, Error> {
    let each = |path: &PathBuf| match (&options.pattern, path.is_dir()) {
        (Some(pattern), _) => folders::read_by_pattern(path, pattern, options),
        (None, true) => folders::read(path, options),
        (None, false) => match ioh::logs_of(path) {
            Some(logs) => folders::read(&logs, options),
            None => file::read(path, options),
        },
    };
    expand(name, Path::new(""))?.iter().map(each).collect()
}

/// As [`read`], for reference fronts: each file of a plain folder is named after its instance.
#[doc(hidden)]
pub fn read_references(name: &Path, options: &Options) -> Result<Vec<Input>, Error> {
    let each = |path: &PathBuf| match path.is_dir() {
        true => folders::read_references(path, options),
        false => Ok(vec![file::read(path, options)?]),
    };
    expand(name, Path::new(""))?.iter().map(each).flatten_ok().collect()
}

fn check_dimension(count: usize) -> Result<(), Error> {
    Error::check_limit("objectives", count, limits::OBJECTIVES)
}

fn check_runs(count: usize) -> Result<(), Error> {
    Error::check_limit("runs", count, limits::RUNS)
}
