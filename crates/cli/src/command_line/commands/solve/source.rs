//! The flags that name an instance and say how to read it.

use std::path::PathBuf;

use itertools::Itertools;

use crate::formats::DecimalMark;
use crate::formats::instances::{ColumnRole, Rows, Start, TimeUnit};
use crate::problems::{DueFactor, Objective, ProblemKind};
use crate::{Error, Freeze, Mapping, ReadOptions, ShopInput, Steering};

const MOST_COLUMNS_SHOWN: usize = 60;
const COLUMN_HELP: &str = "\
What a column means, as in \"Run Hours=unit-time\" or Orders.Qty=quantity; may be repeated

Roles:
  orders     job, product, quantity, release, due, weight, after, family, component
  steps      operation, machine, stage (a flow shop's machine)
  times      time, unit-time (for each piece), speed, setup, wait, per, unit, efficiency
  done work  status, done-quantity, remaining
  machines   machine, group, hours, closed, rate, count, efficiency, family
  setups     from, to, time, machine
  any table  ignore";

#[derive(clap::Args)]
pub(super) struct Source {
    /// A workbook (xlsx, ods), a CSV file or a folder of them; a JSON or benchmark file; FILE#SHEET or FILE#K for one of several; or taillard:51
    instance: PathBuf,
    /// What to minimise [default: two that suit the shop]
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    pub(super) objectives: Vec<Objective>,
    /// Go on from the plan in this folder: read the file as it did, leave out what is done, and trade lateness against moved operations
    #[arg(long, value_name = "PLAN_DIR", help_heading = "The next day")]
    previous: Option<PathBuf>,
    /// Keep the machines and the order of what the previous plan starts so soon, as in 8h, 90min or 2d
    #[arg(long, value_name = "TIME", help_heading = "The next day")]
    freeze: Option<Freeze>,
    /// Start an operation on this machine at this time, as in W101 20 "Lathe 1" "2026-03-03 08:00"; may be repeated
    #[arg(long, num_args = 4, value_names = ["JOB", "STEP", "MACHINE", "TIME"], allow_hyphen_values = true, help_heading = "The next day")]
    pin: Vec<String>,
    /// A job must end by this time, or by the end of this day; may be repeated
    #[arg(long, num_args = 2, value_names = ["JOB", "TIME"], allow_hyphen_values = true, help_heading = "The next day")]
    deadline: Vec<String>,
    /// A machine, a person or a tool does no work in this span; may be repeated
    #[arg(long, num_args = 3, value_names = ["NAME", "FROM", "TO"], allow_hyphen_values = true, help_heading = "The next day")]
    close: Vec<String>,
    /// single-machine, flow-shop, no-wait-flow-shop or flexible-job-shop [default: told from the file]
    #[arg(long, value_name = "NAME", help_heading = "Reading the file")]
    problem: Option<ProblemKind>,
    /// What a column means, as in "Run Hours=unit-time" or Orders.Qty=quantity; may be repeated
    #[arg(
        long,
        value_name = "HEADING=ROLE",
        allow_hyphen_values = true,
        long_help = COLUMN_HELP,
        help_heading = "Reading the file"
    )]
    column: Vec<ColumnRole>,
    /// A file from --save-mapping, or a plan's mapping.toml, that says what the sheets and columns mean [default: they are guessed, or asked]
    #[arg(long, value_name = "FILE", help_heading = "Reading the file")]
    mapping: Option<PathBuf>,
    /// Write what the sheets and columns seem to mean, with any open questions, as a file to correct
    #[arg(long, value_name = "FILE", help_heading = "Reading the file")]
    save_mapping: Option<PathBuf>,
    /// Leave out a sheet of the workbook, or a file of the folder; may be repeated
    #[arg(long, value_name = "NAME", help_heading = "Reading the file")]
    ignore_sheet: Vec<String>,
    /// The machines table: machine, group, hours, closed, rate, family, count, efficiency [default: a sheet of the workbook]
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
    start: Option<Start>,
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
    fn steering(&self) -> Vec<Steering> {
        let pin = |(job, step, machine, start)| Steering::Pin { job, step, machine, start };
        let deadline = |(job, end)| Steering::Deadline { job, end };
        let close = |(machine, from, to)| Steering::Close { machine, from, to };
        (self.pin.iter().cloned().tuples().map(pin))
            .chain(self.deadline.iter().cloned().tuples().map(deadline))
            .chain(self.close.iter().cloned().tuples().map(close))
            .collect()
    }

    pub(super) fn options(&self) -> Result<ReadOptions, Error> {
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
        options.save_mapping.clone_from(&self.save_mapping);
        options.previous.clone_from(&self.previous);
        options.freeze = self.freeze;
        options.steering = self.steering();
        Ok(options)
    }

    /// Reads the instance, and tells what was understood.
    pub(super) fn read(&self, mut tell: impl FnMut(String)) -> Result<ShopInput, Error> {
        let shop = crate::read(&self.instance, &self.options()?)?;
        tell(shop.summary());
        let mut columns = shop.columns().clone();
        let more = columns.rows.len().saturating_sub(MOST_COLUMNS_SHOWN);
        if !columns.rows.is_empty() {
            columns.rows.truncate(MOST_COLUMNS_SHOWN);
            columns.text().lines().for_each(|line| tell(format!("  {line}")));
        }
        (more > 0).then(|| format!("  and {more} more")).into_iter().for_each(&mut tell);
        shop.assumptions().iter().for_each(|note| tell(format!("note: {note}")));
        shop.warnings().iter().for_each(|warning| tell(format!("warning: {warning}")));
        if self.objectives.is_empty() {
            shop.overlooked_by_default().into_iter().for_each(|hint| tell(format!("note: {hint}")));
        }
        shop.saved.iter().for_each(|saved| tell(format!("{saved}.")));
        Ok(shop)
    }
}
