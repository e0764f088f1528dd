//! The flags that name an instance and say how to read it.

use std::path::PathBuf;

use paretolab::formats::DecimalMark;
use paretolab::formats::instances::{Rows, Start, TimeUnit};
use paretolab::problems::{DueFactor, Objective, ProblemKind};
use paretolab::{Error, ReadOptions, ShopInput};

use crate::console;

#[derive(clap::Args)]
pub(super) struct Source {
    /// A sheet (CSV, TSV, xlsx, ods), JSON or benchmark file; FILE#K for one of several; or taillard:51
    instance: PathBuf,
    /// What to minimise [default: makespan and one more, by the problem]
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    pub(super) objectives: Vec<Objective>,
    /// single-machine, flow-shop, no-wait-flow-shop or flexible-job-shop [default: told from the file]
    #[arg(long, value_name = "NAME", help_heading = "Reading the file")]
    problem: Option<ProblemKind>,
    /// The setup times between job families
    #[arg(long, value_name = "FILE", help_heading = "Reading the file")]
    setups: Option<PathBuf>,
    /// Set each due date to a factor times the job's own time
    #[arg(long, value_name = "tight|loose|NUMBER", help_heading = "Reading the file")]
    due_factor: Option<DueFactor>,
    /// When the plan starts, if due dates are calendar dates: 2026-03-02 or "2026-03-02 06:00"
    #[arg(long, value_name = "DATE", help_heading = "Reading the file")]
    start: Option<Start>,
    /// What the times count, if due dates are calendar dates: seconds, minutes, hours, days or weeks
    #[arg(long, value_name = "UNIT", help_heading = "Reading the file")]
    time_unit: Option<TimeUnit>,
    /// The decimal mark, where 1,234 could mean two things
    #[arg(long, value_name = "point|comma", help_heading = "Reading the file")]
    decimal: Option<DecimalMark>,
    /// What the rows of a square matrix are
    #[arg(long, value_name = "jobs|machines", help_heading = "Reading the file")]
    rows: Option<Rows>,
}

impl Source {
    /// Reads the instance, and says in a line what was understood.
    pub(super) fn read(&self) -> Result<ShopInput, Error> {
        let mut options = ReadOptions::default();
        options.due_factor = self.due_factor;
        options.file.setups.clone_from(&self.setups);
        options.file.problem = self.problem;
        options.file.rows = self.rows;
        options.file.start = self.start;
        options.file.time_unit = self.time_unit;
        options.file.decimal = self.decimal;
        let shop = paretolab::read(&self.instance, &options)?;
        console::note(shop.summary());
        Ok(shop)
    }
}
