//! `solve`, and beside it `evaluate`.

mod evaluate;
mod shown;
mod source;

use std::path::PathBuf;
use std::time::Duration;

use anyhow::{anyhow, bail};
use itertools::Itertools;
use paretolab_algorithms::{Budget, Registry, Task, Value};
use paretolab_formats::output::{FilesRead, claim_folder};
use paretolab_formats::sequence;
use paretolab_problems::{Instance, Objective, Sequence, Shop};
use paretolab_reporting::{Plan, Preferences};
use serde_json::json;

pub use self::evaluate::Evaluate;
use self::shown::Shown;
use self::source::Source;
use super::{all_cores, finite, positive, thread_count};
use crate::console::{self, Printing};
use crate::interrupt::{self, Interrupted};

#[derive(clap::Args)]
#[command(after_help = "Ctrl-C stops the search, and gives the best front so far.

Examples:
  paretolab solve jobs.xlsx --out plan
  paretolab solve jobs.csv --setups setups.csv --baseline --limit makespan=700
  paretolab solve taillard:51 --algorithm nsga2 --set population=200 --time 10s --format json")]
pub struct Solve {
    /// Write the front, every schedule, the plots and a page to this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// How long to search, as in 500ms, 10s, 2m or 1h [default: 3s, and 60s for exact]
    #[arg(long, value_parser = time)]
    time: Option<Duration>,
    /// Recommend the option nearest to these weights, one for each objective [default: the knee]
    #[arg(long, value_name = "A,B", value_delimiter = ',', value_parser = finite)]
    weights: Option<Vec<f64>>,
    /// Keep only the options with at most this value
    #[arg(long, value_name = "OBJECTIVE=VALUE", value_delimiter = ',', value_parser = limit)]
    limit: Vec<(Objective, f64)>,
    /// Measure the gains against this sequence or, with none, against the sheet's own order
    #[arg(long, value_name = "SEQUENCE", num_args = 0..=1, default_missing_value = "sheet")]
    baseline: Option<String>,
    /// Also print each option's start and end times
    #[arg(long)]
    schedules: bool,
    #[command(flatten)]
    printing: Printing,
    /// One of those that `paretolab list` names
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

/// The jobs as the file lists them. In a job shop each operation takes its fastest machine.
fn own_order(instance: &Instance) -> Sequence {
    let Shop::JobShop { operations } = instance.shop() else {
        return (0..instance.jobs().len() as u32).collect_vec().into();
    };
    let steps = operations.iter().zip(0..).flat_map(|(route, job)| {
        route.iter().filter_map(move |choices| {
            Some((job, choices.iter().min_by_key(|choice| choice.time)?.machine as u32))
        })
    });
    let (jobs, machines) = steps.unzip();
    Sequence::of_operations(jobs, machines)
}

/// This command, as a shell would take it again.
fn command_line() -> String {
    let is_plain = |c: char| c.is_alphanumeric() || "-_.,/:=@+".contains(c);
    let quoted = |word: String| match !word.is_empty() && word.chars().all(is_plain) {
        true => word,
        false => format!("'{}'", word.replace('\'', r"'\''")),
    };
    let words = std::env::args_os().skip(1).map(|word| quoted(word.to_string_lossy().into()));
    format!("paretolab {}", words.format(" "))
}

impl Solve {
    pub fn run(self) -> anyhow::Result<()> {
        let given = self
            .set
            .iter()
            .map(|(key, value)| (key.as_str(), Value::from(value.as_str())))
            .collect_vec();
        let method = Registry::default().method(&self.algorithm, &given)?;
        let (source, read) = FilesRead::during(|| self.source.read());
        let (instance, objectives, understood) = source?;
        self.out.iter().try_for_each(|folder| read.check_folder(folder))?;
        method.check(&instance, &objectives)?;
        let mut preferences = Preferences::default();
        (preferences.weights, preferences.limits) = (self.weights.clone(), self.limit.clone());
        preferences.baseline = self
            .baseline
            .as_deref()
            .map(|text| {
                if text == "sheet" {
                    Ok(own_order(&instance))
                } else {
                    sequence::read(&instance, text)
                }
            })
            .transpose()?;
        preferences.check(&objectives)?;
        self.out.iter().try_for_each(|folder| claim_folder(folder, "plan"))?;

        let time = self.time.unwrap_or(Duration::from_secs(if self.algorithm == "exact" {
            60
        } else {
            3
        }));
        let (budget, task) = (
            self.evaluations.map_or(Budget::wall_time(time), Budget::evaluations),
            Task::new(instance, &objectives)?,
        );
        let outcome = interrupt::gently(|flag| {
            method.run_on_threads(
                &task,
                budget.interrupted_by(flag),
                self.seed,
                self.threads.unwrap_or_else(all_cores),
            )
        })??;
        let proof = if outcome.proven_optimal { "; the front is proven optimal" } else { "" };
        let effort = format!(
            "{} made {} evaluations in {:.2} CPU seconds{proof}",
            self.algorithm,
            outcome.evaluations,
            outcome.cpu_time.as_secs_f64()
        );
        console::note(&effort);

        // Limits that no schedule keeps are an answer, not bad input.
        let plan = Plan::new(task.instance(), &objectives, outcome.front.iter(), &preferences)
            .map_err(|error| anyhow!("{error}"))?;
        let run = json!({"algorithm": self.algorithm, "seed": self.seed, "evaluations": outcome.evaluations, "cpu_seconds": outcome.cpu_time.as_secs_f64(), "proven_optimal": outcome.proven_optimal});
        Shown {
            instance: task.instance(),
            objectives: &objectives,
            plan: &plan,
            schedules: self.schedules,
        }
        .print(&self.printing, run, plan.front())?;
        self.printing.remark(&format!("\n{}", plan.advice()))?;
        if let Some(folder) = &self.out {
            let budget = self
                .evaluations
                .map_or(format!("{time:?}"), |count| format!("{count} evaluations"));
            let facts = [
                ("Input", understood),
                ("Command", command_line()),
                ("Search", effort),
                ("Budget", budget),
                ("Seed", self.seed.to_string()),
                ("Version", concat!("paretolab ", env!("CARGO_PKG_VERSION")).into()),
            ];
            plan.write(folder, facts.map(|(heading, text)| (heading.into(), text)).into())?;
            self.printing.remark(&format!("Plan: {}", folder.join("report.html").display()))?;
        }
        if outcome.interrupted {
            bail!(Interrupted("This is the best front so far.".into()));
        }
        Ok(())
    }
}
