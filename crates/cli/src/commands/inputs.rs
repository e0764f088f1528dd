//! The arguments that name files of fronts.

use std::path::{Path, PathBuf};

use clap::builder::BoolishValueParser;
use itertools::Itertools;
use paretolab_formats::fronts::{self, Collection, Input};
use paretolab_formats::{DecimalMark, Error, Results};
use paretolab_study::Folder;

use crate::console;

#[derive(clap::Args)]
pub(super) struct Inputs {
    /// Files of points, tables or scores; a folder for each algorithm; study folders; or - for standard input
    #[arg(required_unless_present = "pattern")]
    fronts: Vec<PathBuf>,
    /// The objectives to use, by name or by number from 1 [default: the numeric columns that are no counter, id or variable]
    #[arg(long, value_name = "COLUMNS", value_delimiter = ',')]
    objectives: Vec<String>,
    /// The objectives for which more is better, by name or by number from 1
    #[arg(long, value_name = "COLUMNS", value_delimiter = ',')]
    maximize: Vec<String>,
    /// The reference front, or a folder with a file for each instance [default: the non-dominated points of all inputs]
    #[arg(long, value_name = "FILE")]
    reference: Vec<PathBuf>,
    /// Use this instance only, and take files that name none to be about it
    #[arg(long, value_name = "NAME")]
    instance: Option<String>,
    /// How the paths name their runs, as in '{algorithm}/{instance}_{run}.txt'
    #[arg(long)]
    pattern: Option<String>,
    /// Whether the top line names the columns, where it could be a point (0,1) or a title
    #[arg(long, value_name = "yes|no", value_parser = BoolishValueParser::new(), hide_possible_values = true)]
    header: Option<bool>,
    /// The decimal mark, where 1,234 could mean two things
    #[arg(long, value_name = "point|comma")]
    decimal: Option<DecimalMark>,
}

impl Inputs {
    pub(super) fn read(self) -> Result<Collection, Error> {
        let mut options = fronts::Options::default();
        options.objectives = self.objectives;
        options.maximize = self.maximize;
        options.instance = self.instance;
        options.decimal = self.decimal;
        options.header = self.header;
        options.pattern = self.pattern;
        type Reader = fn(&Path, &fronts::Options) -> Result<Vec<Input>, Error>;
        let all = |paths: &[PathBuf], reader: Reader| -> Result<Vec<Input>, Error> {
            let read = |path: &PathBuf| match Folder::exists(path) {
                true => Ok(vec![Input::of_results(path, &Folder::open(path)?, &options)?]),
                false => reader(path, &options),
            };
            paths.iter().map(read).flatten_ok().collect()
        };
        let paths = if self.fronts.is_empty() { vec![".".into()] } else { self.fronts };
        let inputs = all(&paths, fronts::read)?;
        let references = all(&self.reference, fronts::read_references)?;
        let collection = Collection::new(inputs, references, &options)?;
        console::notes("note", &collection.outline().notes);
        Ok(collection)
    }
}
