//! `evaluate`.

use std::path::PathBuf;

use paretolab_formats::output::FilesRead;
use paretolab_formats::sequence;
use paretolab_reporting::{Plan, Preferences, gantt};
use serde_json::json;

use super::shown::Shown;
use super::source::Source;
use crate::console::Printing;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  paretolab evaluate jobs.csv --setups setups.csv --sequence \"3 4 5 2 1\" --gantt plan.png
  paretolab evaluate shop.fjs --sequence \"1@2 2@1 1@3 2@2\" --schedules")]
pub struct Evaluate {
    /// The jobs in order, apart by spaces; in a job shop JOB@MACHINE for each operation
    #[arg(long, allow_hyphen_values = true)]
    sequence: String,
    /// Draw the schedule to a .png or .svg file
    #[arg(long, value_name = "FILE")]
    gantt: Option<PathBuf>,
    /// Also print the start and end times
    #[arg(long)]
    schedules: bool,
    #[command(flatten)]
    printing: Printing,
    #[command(flatten)]
    source: Source,
}

impl Evaluate {
    pub fn run(self) -> anyhow::Result<()> {
        let (source, read) = FilesRead::during(|| self.source.read());
        let (instance, objectives, _) = source?;
        self.gantt.iter().try_for_each(|file| read.check_file(file))?;
        let order = sequence::read(&instance, &self.sequence)?;
        let plan = Plan::new(
            &instance,
            &objectives,
            [(&instance.values(&objectives, &order)?[..], &order)],
            &Preferences::default(),
        )?;
        if let Some(file) = &self.gantt {
            gantt(
                &instance,
                &order,
                &format!("{}: {}", instance.name(), plan.describe(&plan.options()[0].0)),
            )?
            .save(file)?;
        }
        // One sequence is no choice, so it has no number and no mark.
        let mut front = plan.front();
        for column in [objectives.len() + 1, 0] {
            front.columns.remove(column);
            front.rows[0].remove(column);
        }
        let run = json!({"algorithm": null, "seed": null, "evaluations": 1, "cpu_seconds": 0.0, "proven_optimal": false});
        Shown {
            instance: &instance,
            objectives: &objectives,
            plan: &plan,
            schedules: self.schedules,
        }
        .print(&self.printing, run, front)
    }
}
