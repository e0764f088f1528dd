//! `study` and `report`.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use crate::indicators::Convention;
use crate::reporting::{Findings, Marks, Scoring, design_warning};
use crate::study::{Event, RunOptions, Shard, Slurm};
use crate::{Error, PlannedStudy, StudyOptions};
use anyhow::bail;
use indicatif::{ProgressBar, ProgressStyle};

use super::figures::{FIGURE_FLAGS, Figures};
use super::{all_cores, positive, thread_count};
use crate::command_line::console::{self, Format, Printing, duration};
use crate::command_line::interrupt::{self, Interrupted};

#[derive(clap::Args)]
#[command(
    after_help = "Running a command again does only what is missing. New here? Start with the preset `tour`.
`paretolab list presets` describes them all.

Examples:
  paretolab study tour
  paretolab study my-study.toml --dry-run
  paretolab study single-machine --budget-scale 0.001 --runs 3
  paretolab study single-machine --slurm 100 -- --partition=long"
)]
#[command(group = clap::ArgGroup::new("style").args(FIGURE_FLAGS).multiple(true).conflicts_with_all(["shard", "slurm", "prepare"]))]
pub struct Study {
    /// A study file, a preset, or a study folder to go on with
    #[arg(default_value = "quick", value_name = "FILE.toml|PRESET")]
    study: PathBuf,
    /// The study folder [default: reports/NAME]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Runs at a time [default: one for each core]
    #[arg(long, value_name = "N", value_parser = thread_count)]
    threads: Option<usize>,
    /// Start the programs that the study names; they can do all that you can
    #[arg(long)]
    allow_commands: bool,
    /// Check everything, say how many runs there are and how long they take, and stop
    #[arg(long)]
    dry_run: bool,
    /// Write the plan and the instances to the study folder, and stop
    #[arg(long, conflicts_with_all = ["dry_run", "slurm", "shard"])]
    prepare: bool,
    /// Runs of each algorithm on each instance, in place of the study's own
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    runs: Option<u32>,
    /// Multiply the budget of each run
    #[arg(long, value_name = "FACTOR", value_parser = positive)]
    budget_scale: Option<f64>,
    /// Use these instances in place of the study's own
    #[arg(long, value_name = "PATHS", num_args = 1..)]
    instances: Vec<PathBuf>,
    /// Add algorithms, with their default settings
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    add: Vec<String>,
    /// The algorithm that the tables mark the others against [default: the leader]
    #[arg(long, value_name = "NAME", conflicts_with_all = ["shard", "slurm"])]
    control: Option<String>,
    /// The test behind those marks: Mann–Whitney against the control, or Dunn's on the ranks of all [default: rank-sum]
    #[arg(long, value_name = "rank-sum|dunn", conflicts_with_all = ["shard", "slurm"])]
    marks: Option<Marks>,
    /// Give IGD and hypervolume as that tool does, to set beside its values [default: the study's own]
    #[arg(long, value_name = "pymoo|platemo|paretolab", conflicts_with_all = ["shard", "slurm"])]
    convention: Option<Convention>,
    /// Do only the I-th of N shares of about equal cost, and write no report
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Submit N shards as a Slurm job array, and a report job that waits for them
    #[arg(long, value_name = "N", conflicts_with_all = ["shard", "threads"], value_parser = clap::value_parser!(u32).range(1..=100_000))]
    slurm: Option<u32>,
    /// Options for sbatch
    #[arg(last = true, requires = "slurm")]
    sbatch_options: Vec<String>,
    #[command(flatten)]
    printing: Printing,
    #[command(flatten)]
    figures: Figures,
}

impl Study {
    pub fn run(self, program: Option<&Path>) -> anyhow::Result<()> {
        let options = self.options();
        let planned = PlannedStudy::open(&self.study, &options)?;
        let folder = planned.folder();
        let threads = self.threads.unwrap_or_else(all_cores);
        console::notes("note", planned.study().notes());
        if self.prepare {
            return Ok(planned.study().prepare(folder).map(drop).map_err(Error::from)?);
        }
        if self.dry_run {
            let [algorithms, instances, runs] = planned.study().size();
            console::notes("warning", design_warning(algorithms, instances, runs).as_slice());
        }
        if self.dry_run && self.slurm.is_none() {
            planned.study().commands().iter().for_each(|line| {
                console::note(format_args!("With --allow-commands it starts {line}"))
            });
            return Ok(self.forecast(&planned, threads)?);
        }
        planned.study().check_commands(self.allow_commands).map_err(Error::from)?;
        console::note(planned.study().description());
        if let Some(shards) = self.slurm {
            return Ok(self.submit(&planned, shards as usize, program)?);
        }
        rayon::ThreadPoolBuilder::new().num_threads(threads.min(all_cores())).build_global()?;
        let summary = run_with_progress(&options.run, |tell| planned.run(tell))?;
        if summary.interrupted {
            bail!(Interrupted(format!(
                "{} finished runs are kept in {}; the same command goes on from there.",
                summary.done,
                folder.display()
            )));
        }
        match self.shard {
            Some(_) => console::note(format_args!(
                "This shard has {} finished runs. Once all shards are done: paretolab report {}",
                summary.done,
                folder.display()
            )),
            None => show(planned.report()?, folder, &self.printing)?,
        }
        if !summary.failures.is_empty() {
            bail!(
                "{} runs failed, and the same command tries them again; the first: {}",
                summary.failures.len(),
                summary.failures[0]
            );
        }
        Ok(())
    }

    fn options(&self) -> StudyOptions {
        let mut options = StudyOptions::default();
        options.out.clone_from(&self.out);
        options.control.clone_from(&self.control);
        options.marks = self.marks.unwrap_or_default();
        options.convention = self.convention;
        options.figures = self.figures.style();
        options.overrides.runs = self.runs;
        options.overrides.budget_scale = self.budget_scale;
        options.overrides.instances.clone_from(&self.instances);
        options.overrides.add.clone_from(&self.add);
        options.run.allow_commands = self.allow_commands;
        options.run.threads = self.threads;
        options.run.shard = self.shard.unwrap_or_default();
        options
    }

    fn forecast(&self, planned: &PlannedStudy, threads: usize) -> Result<(), Error> {
        let forecast =
            planned.study().forecast(planned.folder(), self.shard.unwrap_or_default())?;
        let cpu = duration(forecast.cpu_seconds);
        let wall = duration(forecast.cpu_seconds / threads.min(forecast.left).max(1) as f64);
        let doubt = match forecast.is_rough {
            true => {
                "That is from a short trial, and an algorithm's later phases can be many times slower.\n"
            }
            false => "",
        };
        Ok(console::print(&format!(
            "{}\n{} runs to do and {} done, in {}\nAbout {cpu} of CPU time: {wall} with --threads {threads}\n{doubt}",
            planned.study().description(),
            forecast.left,
            forecast.done,
            planned.folder().display()
        ))?)
    }

    /// The arguments that name this study again.
    fn preparation(&self) -> Vec<OsString> {
        let mut words: Vec<OsString> = Vec::new();
        words.extend(self.runs.map(|runs| format!("--runs={runs}").into()));
        words.extend(self.budget_scale.map(|factor| format!("--budget-scale={factor}").into()));
        words.extend(self.add.iter().map(|name| format!("--add={name}").into()));
        words.push(self.study.clone().into());
        words.extend((!self.instances.is_empty()).then(|| "--instances".into()));
        words.extend(self.instances.iter().map(Into::into));
        words
    }

    fn submit(
        &self,
        planned: &PlannedStudy,
        shards: usize,
        program: Option<&Path>,
    ) -> Result<(), Error> {
        let folder = planned.folder();
        let slurm = Slurm::new(
            planned.study(),
            folder,
            shards,
            program.ok_or_else(|| std::io::Error::other("the path of this program is unknown"))?,
            &self.sbatch_options,
        )?;
        if self.dry_run {
            return Ok(console::print(&slurm.script_after(&self.preparation())?)?);
        }
        let [array, report] = slurm.submit()?;
        let place = folder.display();
        Ok(console::print(&format!(
            "Submitted job array {array} and report job {report}.\nThe report and the logs will be in {place}. If tasks are cancelled, submit again.\n"
        ))?)
    }
}

/// Runs `work` under a progress bar, while Ctrl-C sets the options' interrupt.
pub fn run_with_progress<T>(
    options: &RunOptions,
    work: impl FnOnce(&(dyn Fn(Event) + Sync)) -> Result<T, Error>,
) -> anyhow::Result<T> {
    if options.allow_commands {
        // Ending at once would leave the programs running.
        signal_hook::flag::register(signal_hook::consts::SIGTERM, options.interrupt.clone())?;
    }
    let bar = ProgressBar::no_length()
        .with_style(ProgressStyle::with_template("{wide_bar} {percent:>3}%, {eta} left")?);
    let tell = |event: Event| match event {
        Event::Begun { done, left, weight, .. } => {
            if done > 0 {
                console::note(format_args!("{done} runs are already done, and {left} are left."));
            }
            bar.set_length(weight);
            bar.reset();
        }
        Event::Ended { weight, .. } => bar.inc(weight),
        Event::Warning(text) => bar.suspend(|| console::note(format_args!("warning: {text}"))),
        _ => {}
    };
    let result = interrupt::gently(&options.interrupt, || work(&tell));
    bar.finish_and_clear();
    Ok(result??)
}

#[derive(clap::Args)]
#[command(after_help = "Examples:
  paretolab report reports/quick
  paretolab report shard-1 shard-2 --out whole")]
pub struct Report {
    /// A study folder, or several folders of one study to merge
    #[arg(required = true, value_name = "DIR")]
    folders: Vec<PathBuf>,
    /// The folder to merge into [default: the first]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// The algorithm that the tables mark the others against [default: the leader]
    #[arg(long, value_name = "NAME")]
    control: Option<String>,
    /// The test behind those marks: Mann–Whitney against the control, or Dunn's on the ranks of all [default: rank-sum]
    #[arg(long, value_name = "rank-sum|dunn")]
    marks: Option<Marks>,
    /// Give IGD and hypervolume as that tool does, to set beside its values [default: the study's own]
    #[arg(long, value_name = "pymoo|platemo|paretolab")]
    convention: Option<Convention>,
    #[command(flatten)]
    printing: Printing,
    #[command(flatten)]
    figures: Figures,
}

impl Report {
    pub fn run(self) -> anyhow::Result<()> {
        let target = self.out.as_ref().unwrap_or(&self.folders[0]);
        let mut scoring = Scoring::default();
        scoring.control = self.control;
        scoring.figures = self.figures.style();
        scoring.marks = self.marks.unwrap_or_default();
        scoring.convention = self.convention;
        let findings = crate::report_with(target, &self.folders, &scoring)?;
        show(findings, target, &self.printing)
    }
}

pub fn show(findings: Findings, folder: &Path, printing: &Printing) -> anyhow::Result<()> {
    console::notes("warning", &findings.warnings);
    let is_for_readers = printing.format == Format::Table;
    printing.print(if is_for_readers { &findings.shown_ranking } else { &findings.ranking })?;
    let objectives =
        findings.objectives.map(|names| format!("Objectives: {names}\n")).unwrap_or_default();
    let [page, text] = ["report.html", "report.md"].map(|name| folder.join(name));
    Ok(printing.remark(&format!(
        "\n{}\n{objectives}Report: {} and {}",
        findings.verdict,
        page.display(),
        text.display()
    ))?)
}
