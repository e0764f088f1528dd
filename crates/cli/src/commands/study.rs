//! `study` and `report`.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use anyhow::bail;
use indicatif::{ProgressBar, ProgressStyle};
use paretolab_algorithms::Registry;
use paretolab_formats::Results;
use paretolab_formats::output::FilesRead;
use paretolab_reporting::{Scoring, write_report};
use paretolab_study::{Event, Folder, Overrides, RunOptions, Shard, Slurm, Summary};

use super::{all_cores, positive, thread_count};
use crate::console::{self, Printing, duration};
use crate::interrupt::{self, Interrupted};

#[derive(clap::Args)]
#[command(
    after_help = "Running a command again does only what is missing. `paretolab list` names the presets.

Examples:
  paretolab study
  paretolab study my-study.toml --dry-run
  paretolab study single-machine --budget-scale 0.001 --runs 3
  paretolab study single-machine --slurm 100 -- --partition=long"
)]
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
}

impl Study {
    pub fn run(self) -> anyhow::Result<()> {
        let mut overrides = Overrides::default();
        (overrides.runs, overrides.budget_scale) = (self.runs, self.budget_scale);
        (overrides.instances, overrides.add) = (self.instances.clone(), self.add.clone());
        let (study, read) = FilesRead::during(|| {
            paretolab_study::Study::open(&self.study, &Registry::default(), &overrides)
        });
        let study = study?;
        let (folder, threads) = (
            self.out.as_deref().unwrap_or(study.default_folder()),
            self.threads.unwrap_or_else(all_cores),
        );
        read.check_folder(folder)?;
        let scoring = with_control(self.control.as_deref(), study.labels(), &[folder])?;
        console::notes("note", study.notes());
        if let Some(shards) = self.slurm {
            console::note(study.description());
            return self.submit(&study, folder, shards as usize);
        }
        if self.prepare {
            return Ok(study.prepare(folder).map(drop)?);
        }
        if self.dry_run {
            let forecast = study.forecast(folder, self.shard.unwrap_or_default())?;
            let (cpu, wall) = (
                duration(forecast.cpu_seconds),
                duration(forecast.cpu_seconds / threads.min(forecast.left).max(1) as f64),
            );
            let (description, left, done) = (study.description(), forecast.left, forecast.done);
            let doubt = match forecast.is_rough {
                true => {
                    "That is from a short trial, and an algorithm's later phases can be many times slower.\n"
                }
                false => "",
            };
            return Ok(console::print(&format!(
                "{description}\n{left} runs to do and {done} done, in {}\nAbout {cpu} of CPU time: {wall} with --threads {threads}\n{doubt}",
                folder.display()
            ))?);
        }
        console::note(study.description());
        rayon::ThreadPoolBuilder::new().num_threads(threads.min(all_cores())).build_global()?;
        let summary = self.run_with_progress(&study, folder, threads)?;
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
            None => report(&Folder::open(folder)?, &scoring, folder, &self.printing)?,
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

    fn run_with_progress(
        &self,
        study: &paretolab_study::Study,
        folder: &Path,
        threads: usize,
    ) -> anyhow::Result<Summary> {
        let bar = ProgressBar::no_length()
            .with_style(ProgressStyle::with_template("{wide_bar} {percent:>3}%, {eta} left")?);
        let tell = |event: Event| match event {
            Event::Begun { done, left, weight, .. } => {
                if done > 0 {
                    console::note(format_args!(
                        "{done} runs are already done, and {left} are left."
                    ));
                }
                bar.set_length(weight);
                bar.reset();
            }
            Event::Ended { weight, .. } => bar.inc(weight),
            Event::Warning(text) => bar.suspend(|| console::note(format_args!("warning: {text}"))),
            _ => {}
        };
        let summary = interrupt::gently(|flag| {
            let mut options = RunOptions::default();
            (options.threads, options.shard, options.interrupt) =
                (Some(threads), self.shard.unwrap_or_default(), flag);
            study.run(folder, &options, tell)
        });
        bar.finish_and_clear();
        Ok(summary??)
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
        study: &paretolab_study::Study,
        folder: &Path,
        shards: usize,
    ) -> anyhow::Result<()> {
        let slurm =
            Slurm::new(study, folder, shards, &std::env::current_exe()?, &self.sbatch_options)?;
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
    #[command(flatten)]
    printing: Printing,
}

impl Report {
    pub fn run(self) -> anyhow::Result<()> {
        let target = self.out.as_ref().unwrap_or(&self.folders[0]);
        let others: Vec<PathBuf> =
            self.folders.iter().filter(|&folder| folder != target).cloned().collect();
        let all: Vec<&Path> = others.iter().chain([target]).map(PathBuf::as_path).collect();
        let scoring = with_control(self.control.as_deref(), Vec::new(), &all)?;
        report(&Folder::merge(target, &others)?, &scoring, target, &self.printing)
    }
}

/// Checks a control against `labels` and the folders' algorithms, before anything is run or merged.
fn with_control(
    control: Option<&str>,
    mut labels: Vec<String>,
    folders: &[&Path],
) -> anyhow::Result<Scoring> {
    let mut scoring = Scoring::default();
    scoring.control = control.map(Into::into);
    for folder in folders.iter().filter(|folder| control.is_some() && Folder::exists(folder)) {
        labels.extend_from_slice(&Folder::open(folder)?.outline().algorithms);
    }
    // With no labels there is no study folder, which has an error of its own.
    if !labels.is_empty() {
        scoring.check_control(&labels)?;
    }
    Ok(scoring)
}

pub fn report(
    results: &dyn Results,
    scoring: &Scoring,
    folder: &Path,
    printing: &Printing,
) -> anyhow::Result<()> {
    let findings = write_report(results, scoring, folder)?;
    console::notes("warning", &findings.warnings);
    printing.print(&findings.ranking)?;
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
