//! The flags that name an instance and say how to read it.

use std::path::PathBuf;

use crate::formats::DecimalMark;
use crate::formats::instances::{ColumnRole, Mapping, Rows, Start, TimeUnit};
use crate::problems::{DueFactor, Objective, ProblemKind};
use crate::{Error, ReadOptions, ShopInput};

const MOST_COLUMNS_SHOWN: usize = 60;

#[derive(clap::Args)]
pub(super) struct Source {
    /// A sheet (CSV, TSV, xlsx, ods), JSON or benchmark file; FILE#K for one of several; or taillard:51
    instance: PathBuf,
    /// What to minimise [default: two that suit the shop]
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    pub(super) objectives: Vec<Objective>,
    /// single-machine, flow-shop, no-wait-flow-shop or flexible-job-shop [default: told from the file]
    #[arg(long, value_name = "NAME", help_heading = "Reading the file")]
    problem: Option<ProblemKind>,
    /// What a column means: job, operation, machine, time, unit-time, quantity, setup, wait, family, release, due, weight, after, stage or ignore
    #[arg(
        long,
        value_name = "HEADING=ROLE",
        allow_hyphen_values = true,
        help_heading = "Reading the file"
    )]
    column: Vec<ColumnRole>,
    /// A file that says what the sheets and columns mean [default: they are guessed, or asked]
    #[arg(long, value_name = "FILE", help_heading = "Reading the file")]
    mapping: Option<PathBuf>,
    /// Write what the sheets and columns seem to mean, with any open questions, as a file to correct
    #[arg(long, value_name = "FILE", help_heading = "Reading the file")]
    save_mapping: Option<PathBuf>,
    /// Leave out a sheet of the workbook
    #[arg(long, value_name = "NAME", help_heading = "Reading the file")]
    ignore_sheet: Vec<String>,
    /// The machines table: machine, group, hours, closed, rate, family [default: a sheet of the workbook]
    #[arg(long, value_name = "FILE", help_heading = "Reading the file")]
    machines: Option<PathBuf>,
    /// The setup times between job families [default: sheets of the workbook]
    #[arg(long, value_name = "FILE", help_heading = "Reading the file")]
    setups: Option<PathBuf>,
    /// Set each due date to a factor times the job's own time
    #[arg(long, value_name = "tight|loose|NUMBER", help_heading = "Reading the file")]
    due_factor: Option<DueFactor>,
    /// When the plan starts, which gives it dates: 2026-03-02 or "2026-03-02 06:00"
    #[arg(long, value_name = "DATE", help_heading = "Reading the file")]
    pub(super) start: Option<Start>,
    /// What the times count: seconds, minutes, hours, days or weeks [default: told from the headings]
    #[arg(long, value_name = "UNIT", help_heading = "Reading the file")]
    time_unit: Option<TimeUnit>,
    /// The decimal mark, where 1,234 could mean two things
    #[arg(long, value_name = "point|comma", help_heading = "Reading the file")]
    decimal: Option<DecimalMark>,
    /// What the rows of a square matrix are; in a sheet with no operations, `machines` makes a job's rows its choice of machines
    #[arg(long, value_name = "jobs|machines", help_heading = "Reading the file")]
    rows: Option<Rows>,
}

impl Source {
    /// Reads the instance, and tells what was understood.
    pub(super) fn read(&self, mut tell: impl FnMut(String)) -> Result<ShopInput, Error> {
        let mut options = ReadOptions { due_factor: self.due_factor, ..Default::default() };
        options.file.setups.clone_from(&self.setups);
        options.file.machines.clone_from(&self.machines);
        options.file.columns.clone_from(&self.column);
        options.file.problem = self.problem;
        options.file.rows = self.rows;
        options.file.start = self.start;
        options.file.time_unit = self.time_unit;
        options.file.decimal = self.decimal;
        options.file.ignored_sheets.clone_from(&self.ignore_sheet);
        options.file.mapping = self.mapping.as_deref().map(Mapping::read).transpose()?;
        if let Some(file) = &self.save_mapping {
            std::fs::write(
                file,
                crate::formats::instances::propose_mapping(&self.instance, &options.file)?,
            )?;
        }
        let shop = crate::read(&self.instance, &options)?;
        tell(shop.summary());
        let mut columns = shop.columns().clone();
        let more = columns.rows.len().saturating_sub(MOST_COLUMNS_SHOWN);
        if !columns.rows.is_empty() {
            columns.rows.truncate(MOST_COLUMNS_SHOWN);
            columns.text().lines().for_each(|line| tell(format!("  {line}")));
        }
        (more > 0).then(|| format!("  and {more} more")).into_iter().for_each(&mut tell);
        shop.warnings().iter().for_each(|warning| tell(format!("warning: {warning}")));
        if self.objectives.is_empty() {
            shop.overlooked_by_default().into_iter().for_each(|hint| tell(format!("note: {hint}")));
        }
        Ok(shop)
    }
}
