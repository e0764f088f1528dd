//! `tune`.

use std::path::PathBuf;

use anyhow::bail;

use super::study::{run_with_progress, show};
use super::{positive, thread_count};
use crate::command_line::console::{self, Printing};
use crate::command_line::interrupt::Interrupted;
use crate::tuning::PlannedTuning;
use crate::{Error, TuneOptions};

#[derive(clap::Args)]
#[command(after_help = "The file is a study file whose algorithms have lists or ranges:
  { name = \"nsga2\", population = [50, 100], crossover_rate = { min = 0.5, max = 1.0 } }
A third of its instances are held out, to compare the winner with the defaults.
Running a command again does only what is missing.

Examples:
  paretolab tune data/tune-nsga2.toml
  paretolab tune calibration --budget-scale 0.0002 --max-runs 2000")]
pub struct Tune {
    /// A study file or a preset
    #[arg(value_name = "FILE.toml|PRESET")]
    file: PathBuf,
    /// The most runs of all races together; the comparison comes on top [default: 1000 for each algorithm]
    #[arg(long, value_name = "N")]
    max_runs: Option<u32>,
    /// The folder for the runs and the report [default: reports/NAME-tuning]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Runs at a time [default: one for each core]
    #[arg(long, value_name = "N", value_parser = thread_count)]
    threads: Option<usize>,
    /// Start the programs that the file names; they can do all that you can
    #[arg(long)]
    allow_commands: bool,
    /// Check everything, say how many runs there are, and stop
    #[arg(long)]
    dry_run: bool,
    /// Runs on each instance of the comparison, in place of the file's own
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    runs: Option<u32>,
    /// Multiply the budget of each run
    #[arg(long, value_name = "FACTOR", value_parser = positive)]
    budget_scale: Option<f64>,
    /// Use these instances in place of the file's own
    #[arg(long, value_name = "PATHS", num_args = 1..)]
    instances: Vec<PathBuf>,
    #[command(flatten)]
    printing: Printing,
}

impl Tune {
    pub fn run(self) -> anyhow::Result<()> {
        let mut options = TuneOptions {
            out: self.out,
            max_runs: self.max_runs.map(|runs| runs as usize),
            ..Default::default()
        };
        options.overrides.runs = self.runs;
        options.overrides.budget_scale = self.budget_scale;
        options.overrides.instances = self.instances;
        options.run.threads = self.threads;
        options.run.allow_commands = self.allow_commands;
        let planned = PlannedTuning::open(&self.file, &options)?;
        console::notes("note", planned.tuning.study().notes());
        if self.dry_run {
            return Ok(console::print(&format!("{}\n", planned.tuning.description()))?);
        }
        planned.tuning.study().check_commands(self.allow_commands).map_err(Error::from)?;
        console::note(planned.tuning.description());
        let folder = planned.folder.clone();
        let Some(tuned) = run_with_progress(&options.run, |tell| planned.run(&options.run, tell))?
        else {
            bail!(Interrupted(format!(
                "The finished runs are kept in {}; the same command goes on from there.",
                folder.display()
            )));
        };
        show(tuned.findings, &folder, &self.printing)?;
        self.printing
            .remark(&format!("\nFor a study file's algorithms:\n{}", tuned.winners.join("\n")))?;
        if let Some(first) = tuned.failures.first() {
            bail!(
                "{} runs failed, and in a race each counted as the worst; the first: {first}",
                tuned.failures.len()
            );
        }
        Ok(())
    }
}
