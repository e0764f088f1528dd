//! The flags that name an instance and say how to read it.

use std::path::PathBuf;

use itertools::Itertools;
use paretolab_formats::instances::{self, Rows, Start, TimeUnit};
use paretolab_formats::{DecimalMark, Error};
use paretolab_problems::{DueFactor, Instance, Objective, ProblemKind, Shop};

use crate::console;

#[derive(clap::Args)]
pub(super) struct Source {
    /// A sheet (CSV, TSV, xlsx, ods), JSON or benchmark file; FILE#K for one of several; or taillard:51
    instance: PathBuf,
    /// What to minimise [default: makespan and one more, by the problem]
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    objectives: Vec<Objective>,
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
    pub(super) fn read(&self) -> anyhow::Result<(Instance, Vec<Objective>, String)> {
        let mut options = instances::Options::default();
        (options.problem, options.setups, options.rows) =
            (self.problem, self.setups.clone(), self.rows);
        (options.start, options.time_unit, options.decimal) =
            (self.start, self.time_unit, self.decimal);
        let reading = instances::read_one(&self.instance, &options)?;
        let instance =
            self.due_factor.into_iter().try_fold(reading.instance, Instance::with_due_factor)?;
        let objectives = if self.objectives.is_empty() {
            instance.default_objectives()
        } else {
            self.objectives.clone()
        };
        instance
            .check_objectives(&objectives)
            .map_err(|error| Error::from(error).in_file(&self.instance))?;
        let count = |count: usize, one: &str, many: &str| {
            format!("{count} {}", if count == 1 { one } else { many })
        };
        let size = match instance.shop() {
            Shop::SingleMachine { families, .. } => count(families.len(), "family", "families"),
            Shop::JobShop { .. } => format!(
                "{}, {}",
                count(instance.operation_count(), "operation", "operations"),
                count(instance.machines().len(), "machine", "machines")
            ),
            _ => count(instance.machines().len(), "machine", "machines"),
        };
        let dates = if instance.has_due_dates() { ", with due dates" } else { "" };
        let summary = format!(
            "Read {}: {}, {}, {size}{dates}",
            instance.name(),
            instance.kind(),
            count(instance.jobs().len(), "job", "jobs")
        );
        let understood = [summary].into_iter().chain(reading.notes).join("; ");
        console::note(&understood);
        Ok((instance, objectives, understood))
    }
}
