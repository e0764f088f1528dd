//! The arguments that name files of fronts.

use std::path::PathBuf;

use itertools::Itertools;
use paretolab_formats::fronts::{self, Collection, Input};
use paretolab_formats::{DecimalMark, Error, Results};
use paretolab_study::Folder;

use crate::console;

#[derive(clap::Args)]
pub(super) struct Inputs {
    /// Point files, tables, MOEA Framework files, jMetal study folders or our own study folders
    #[arg(required = true)]
    fronts: Vec<PathBuf>,
    /// The objectives to use, by name or by number from 1 [default: all numeric columns]
    #[arg(long, value_name = "COLUMNS", value_delimiter = ',')]
    objectives: Vec<String>,
    /// The objectives for which more is better, by name or by number from 1
    #[arg(long, value_name = "COLUMNS", value_delimiter = ',')]
    maximize: Vec<String>,
    /// The reference front [default: the non-dominated points of all inputs]
    #[arg(long, value_name = "FILE")]
    reference: Vec<PathBuf>,
    /// Use this instance only, and take files that name none to be about it
    #[arg(long, value_name = "NAME")]
    instance: Option<String>,
    /// The decimal mark, where 1,234 could mean two things
    #[arg(long, value_name = "point|comma")]
    decimal: Option<DecimalMark>,
}

impl Inputs {
    pub(super) fn read(self) -> Result<Collection, Error> {
        let mut options = fronts::Options::default();
        (options.objectives, options.maximize, options.instance, options.decimal) =
            (self.objectives, self.maximize, self.instance, self.decimal);
        let read = |path: &PathBuf| match Folder::exists(path) {
            true => Ok(vec![Input::of_results(path, &Folder::open(path)?, &options)?]),
            false => fronts::read(path, &options),
        };
        let all = |paths: &[PathBuf]| {
            paths.iter().map(read).flatten_ok().collect::<Result<Vec<_>, Error>>()
        };
        let collection = Collection::new(all(&self.fronts)?, all(&self.reference)?, &options)?;
        console::notes("note", &collection.outline().notes);
        Ok(collection)
    }
}
