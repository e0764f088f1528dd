//! `solve`, and beside it `choose`, `evaluate` and `export`.

mod choose;
mod evaluate;
mod export;
mod shown;
mod source;

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

use crate::formats::output::printable;
use crate::problems::Objective;
use crate::solving::Solver;
use crate::{Baseline, Recommend, SolveOptions};
use anyhow::bail;
use itertools::Itertools;

pub use self::choose::Choose;
pub use self::evaluate::Evaluate;
pub use self::export::Export;
use self::shown::{show, show_plan_folder, show_recommendation};
use self::source::Source;
use super::figures::{FIGURE_FLAGS, Figures};
use super::{finite, positive, thread_count};
use crate::command_line::console::{self, Format, Printing};
use crate::command_line::interrupt::{self, Interrupted};

#[derive(clap::Args)]
#[command(after_help = "Ctrl-C stops the search, and gives the best front so far.

Examples:
  paretolab solve orders.xlsx --start \"2026-03-02 06:00\" --out plan
  paretolab solve orders.xlsx --start \"2026-03-03 06:00\" --previous plan --freeze 8h --out next
  paretolab solve orders.csv --column \"Run Hours=unit-time\" --dry-run
  paretolab solve exports/ --save-mapping plant.toml --dry-run
  paretolab solve exports/ --mapping plant.toml --out plan
  paretolab solve \"orders.xlsx#Week 12\" --dry-run
  paretolab solve jobs.csv --setups setups.csv --baseline --limit makespan=700
  paretolab solve taillard:51 --algorithm nsga2 --set population=200 --time 10s --format json")]
#[command(group = clap::ArgGroup::new("style").args(FIGURE_FLAGS).multiple(true).requires("out"))]
pub struct Solve {
    /// Write the front, every schedule, plan.xlsx, the mapping, the plots and a page to this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Show how the file is understood, with totals to check, and stop
    #[arg(long)]
    dry_run: bool,
    /// How long to search, as in 500ms, 10s, 2m or 1h [default: 3s, and 60s for exact]
    #[arg(long, value_parser = time)]
    time: Option<Duration>,
    /// Recommend the best compromise, or the least late option [default: on-time with --start and due dates, else knee]
    #[arg(long, value_name = "knee|on-time")]
    recommend: Option<Recommend>,
    /// Recommend the option nearest to these weights, one for each objective
    #[arg(long, value_name = "A,B", value_delimiter = ',', value_parser = finite)]
    weights: Option<Vec<f64>>,
    /// Keep only the options with at most this value
    #[arg(long, value_name = "OBJECTIVE=VALUE", value_delimiter = ',', value_parser = limit)]
    limit: Vec<(Objective, f64)>,
    /// Start from this sequence or, with none, from the sheet's own order, and measure the gains against it
    #[arg(long, value_name = "SEQUENCE", num_args = 0..=1, default_missing_value = "sheet")]
    baseline: Option<String>,
    /// Also print each option's start and end times
    #[arg(long)]
    schedules: bool,
    #[command(flatten)]
    printing: Printing,
    /// One of those that `paretolab list algorithms` names
    #[arg(long, value_name = "NAME", default_value = "auto", help_heading = "The search")]
    algorithm: String,
    /// Set a parameter of the algorithm
    #[arg(long, value_name = "KEY=VALUE", value_parser = pair, help_heading = "The search")]
    set: Vec<(String, String)>,
    /// Stop after so many priced candidates; the result is then the same on every machine
    #[arg(long, value_name = "N", conflicts_with = "time", value_parser = clap::value_parser!(u64).range(1..), help_heading = "The search")]
    evaluations: Option<u64>,
    /// The seed of the random choices
    #[arg(long, value_name = "S", default_value_t = 1, help_heading = "The search")]
    seed: u64,
    /// Threads for auto, with a time budget [default: one for each core]
    #[arg(long, value_name = "N", value_parser = thread_count, help_heading = "The search")]
    threads: Option<usize>,
    #[command(flatten, next_help_heading = None::<&str>)]
    source: Source,
    #[command(flatten)]
    figures: Figures,
}

fn time(text: &str) -> Result<Duration, String> {
    let units = [("ms", 0.001), ("min", 60.0), ("s", 1.0), ("m", 60.0), ("h", 3600.0), ("", 1.0)];
    let seconds = units
        .iter()
        .find_map(|(unit, seconds)| Some(positive(text.strip_suffix(unit)?).ok()? * seconds));
    seconds
        .filter(|&seconds| seconds < 1e9)
        .map(Duration::from_secs_f64)
        .ok_or_else(|| "use a time above 0, such as 500ms, 10s, 2m or 1h".into())
}

fn pair(text: &str) -> Result<(String, String), String> {
    text.split_once('=')
        .map(|(key, value)| (key.trim().into(), value.trim().into()))
        .ok_or_else(|| "write a name, then =, then a value".into())
}

fn limit(text: &str) -> Result<(Objective, f64), String> {
    let (name, value) = pair(text)?;
    Ok((
        name.trim_end_matches('<').parse::<Objective>().map_err(|error| error.to_string())?,
        finite(&value)?,
    ))
}

/// This command, as a shell would take it again.
pub(crate) fn command_line(words: &[OsString]) -> String {
    let is_plain = |c: char| c.is_alphanumeric() || "-_.,/:=@+".contains(c);
    let quoted = |word: String| match !word.is_empty() && word.chars().all(is_plain) {
        true => word,
        false => format!("'{}'", word.replace('\'', r"'\''")),
    };
    let words = words.iter().skip(1).map(|word| quoted(word.to_string_lossy().into()));
    format!("paretolab {}", words.format(" "))
}

impl Solve {
    pub(crate) fn read_options(&self) -> Result<crate::ReadOptions, crate::Error> {
        self.source.options()
    }

    pub(crate) fn options(&self) -> SolveOptions {
        let mut options = SolveOptions::default();
        options.objectives.clone_from(&self.source.objectives);
        options.algorithm.clone_from(&self.algorithm);
        options.set =
            self.set.iter().map(|(key, value)| (key.clone(), value.as_str().into())).collect();
        options.time = self.time;
        options.evaluations = self.evaluations;
        options.seed = self.seed;
        options.threads = self.threads;
        options.weights.clone_from(&self.weights);
        options.recommend = self.recommend;
        options.limits.clone_from(&self.limit);
        options.baseline = self.baseline.as_deref().map(|text| match text {
            "sheet" => Baseline::FileOrder,
            _ => Baseline::Sequence(text.into()),
        });
        options.out.clone_from(&self.out);
        options.figures = self.figures.style();
        options
    }

    fn show_reading(&self, options: &SolveOptions) -> anyhow::Result<()> {
        let mut lines = Vec::new();
        let shop = self.source.read(|line| lines.push(printable(&line).into_owned()))?;
        self.printing.remark(&lines.join("\n"))?;
        Solver::new(&shop, options)?;
        let totals = shop.totals();
        Ok(console::print(&match self.printing.format {
            Format::Table => format!("\n{totals}"),
            Format::Csv => totals.machines().csv(),
            Format::Json => format!("{}\n", totals.to_json()),
        })?)
    }

    pub fn run(self, words: &[OsString]) -> anyhow::Result<()> {
        let mut options = self.options();
        if self.dry_run {
            options.out = None;
            return self.show_reading(&options);
        }
        let shop = self.source.read(console::note)?;
        let solver = Solver::new(&shop, &options)?;
        let front = interrupt::gently(&options.interrupt, || solver.run())??;
        console::note(front.effort());
        show(&front, front.plan()?.front(), self.schedules, &self.printing)?;
        show_recommendation(&front, &self.printing)?;
        if let Some(folder) = &self.out {
            front.write(folder, Some(&command_line(words)))?;
            show_plan_folder(&front, folder, &self.printing)?;
        }
        if front.was_interrupted() {
            bail!(Interrupted("This is the best front so far.".into()));
        }
        Ok(())
    }
}
