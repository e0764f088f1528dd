//! `evaluate`.

use std::path::PathBuf;

use super::shown::{show, show_changes};
use super::source::Source;
use crate::command_line::commands::figures::{FIGURE_FLAGS, Figures};
use crate::command_line::console::{self, Printing};
use crate::formats::output::printable;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  paretolab evaluate jobs.csv --setups setups.csv --sequence \"3 4 5 2 1\" --gantt plan.png
  paretolab evaluate shop.fjs --sequence \"1@2 2@1 1@3 2@2\" --schedules")]
#[command(group = clap::ArgGroup::new("style").args(FIGURE_FLAGS).multiple(true).requires("gantt"))]
pub struct Evaluate {
    /// The jobs in order, apart by spaces; in a job shop JOB@MACHINE for each operation
    #[arg(long, allow_hyphen_values = true)]
    sequence: String,
    /// Draw the schedule to a .pdf, .svg or .png file
    #[arg(long, value_name = "FILE")]
    gantt: Option<PathBuf>,
    /// Also print the start and end times
    #[arg(long)]
    schedules: bool,
    #[command(flatten)]
    printing: Printing,
    #[command(flatten)]
    source: Source,
    #[command(flatten)]
    figures: Figures,
}

impl Evaluate {
    pub fn run(self) -> anyhow::Result<()> {
        let front = crate::evaluate(
            &self.source.read(console::note)?,
            &self.sequence,
            &self.source.objectives,
        )?;
        if let Some(file) = &self.gantt {
            let style = self.figures.style();
            // The chart has no axis for an objective.
            crate::reporting::Plan::check_style(&style, &[], false).map_err(crate::Error::from)?;
            front.clone().styled(&style)?.draw_gantt(file)?;
        }
        // One sequence is no choice, so it has no number and no mark.
        let mut table = front.plan()?.front();
        for column in [front.objectives().len() + 1, 0] {
            table.columns.remove(column);
            table.rows[0].remove(column);
        }
        show(&front, table, self.schedules, &self.printing)?;
        for miss in front.misses()? {
            self.printing.remark(&format!("Not allowed: {}.", printable(&miss)))?;
        }
        Ok(show_changes(&front, &self.printing)?)
    }
}
