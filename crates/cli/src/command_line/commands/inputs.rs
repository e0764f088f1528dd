//! The arguments that name files of fronts.

use std::path::PathBuf;

use crate::formats::DecimalMark;
use crate::{Error, FrontOptions, FrontsInput};
use clap::builder::BoolishValueParser;

use crate::command_line::console;

#[derive(clap::Args)]
pub(crate) struct Inputs {
    /// Files of points, tables or scores; a folder for each algorithm; study folders; or - for standard input
    #[arg(required_unless_present = "pattern")]
    fronts: Vec<PathBuf>,
    /// The objectives to use, by name or by number from 1 [default: told from the headings and the table's structure]
    #[arg(long, value_name = "COLUMNS", value_delimiter = ',')]
    objectives: Vec<String>,
    /// The objectives for which more is better, by name or by number from 1
    #[arg(long, value_name = "COLUMNS", value_delimiter = ',')]
    maximize: Vec<String>,
    /// What a column means: instance, algorithm, run, step, objective, violation, score-up, score-down or ignore. May be repeated
    #[arg(long, value_name = "HEADING=ROLE", value_parser = heading_and_role)]
    column: Vec<(String, String)>,
    /// Read a column for each algorithm, holding this indicator (gap, hv, igd…), score-up or score-down
    #[arg(long, value_name = "INDICATOR")]
    wide: Option<String>,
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

/// A heading may hold an `=`, and a role does not.
fn heading_and_role(text: &str) -> Result<(String, String), &'static str> {
    let (heading, role) = text.rsplit_once('=').ok_or("write it as in purity=score-up")?;
    Ok((heading.trim().into(), role.trim().into()))
}

impl Inputs {
    pub(crate) fn into_parts(self) -> (Vec<PathBuf>, FrontOptions) {
        let mut options = FrontOptions { reference: self.reference, ..Default::default() };
        options.file.objectives = self.objectives;
        options.file.maximize = self.maximize;
        options.file.columns = self.column;
        options.file.wide = self.wide;
        options.file.instance = self.instance;
        options.file.decimal = self.decimal;
        options.file.header = self.header;
        options.file.pattern = self.pattern;
        (if self.fronts.is_empty() { vec![".".into()] } else { self.fronts }, options)
    }

    pub(super) fn read(self) -> Result<FrontsInput, Error> {
        let (paths, options) = self.into_parts();
        let fronts = crate::read_fronts(&paths, &options)?;
        console::notes("note", &fronts.results().outline().notes);
        Ok(fronts)
    }
}
