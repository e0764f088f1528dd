//! `solve` and `evaluate`.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::{anyhow, bail};
use itertools::Itertools;
use paretolab_algorithms::{Budget, Registry, Task, Value};
use paretolab_formats::instances::{self, Rows, Start, TimeUnit};
use paretolab_formats::output::{Cell, Table, claim_folder};
use paretolab_formats::{DecimalMark, Error, sequence};
use paretolab_problems::{DueFactor, Instance, Objective, ProblemKind, Sequence, Shop};
use paretolab_reporting::{Plan, Preferences, gantt};
use serde_json::json;

use super::{all_cores, finite, positive, thread_count};
use crate::console::{self, Format, Printing};
use crate::interrupt::{self, Interrupted};

#[derive(clap::Args)]
struct Source {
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
    fn read(&self) -> anyhow::Result<(Instance, Vec<Objective>, String)> {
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

impl Solve {
    pub fn run(self) -> anyhow::Result<()> {
        let given = self
            .set
            .iter()
            .map(|(key, value)| (key.as_str(), Value::from(value.as_str())))
            .collect_vec();
        let method = Registry::default().method(&self.algorithm, &given)?;
        let (instance, objectives, understood) = self.source.read()?;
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
            let command = std::env::args_os()
                .skip(1)
                .map(|word| word.to_string_lossy().into_owned())
                .map(|word| if word.contains(' ') { format!("'{word}'") } else { word })
                .join(" ");
            let facts = [
                ("Input", understood),
                ("Command", format!("paretolab {command}")),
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
        let (instance, objectives, _) = self.source.read()?;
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

/// A front on its way to standard output.
struct Shown<'a> {
    instance: &'a Instance,
    objectives: &'a [Objective],
    plan: &'a Plan<'a>,
    schedules: bool,
}

impl Shown<'_> {
    fn print(
        &self,
        printing: &Printing,
        run: serde_json::Value,
        mut front: Table,
    ) -> anyhow::Result<()> {
        const WIDEST_SEQUENCE: usize = 100;
        match printing.format {
            Format::Json => console::print(&format!("{}\n", self.json(run)?))?,
            Format::Csv => {
                printing.print(&if self.schedules { self.all_schedules()? } else { front })?
            }
            Format::Table => {
                for cell in front
                    .rows
                    .iter_mut()
                    .filter_map(|row| row.last_mut())
                    .filter(|cell| cell.text.chars().count() > WIDEST_SEQUENCE)
                {
                    cell.text = cell
                        .text
                        .chars()
                        .take(WIDEST_SEQUENCE / 2)
                        .chain(" … (--format csv has it whole)".chars())
                        .collect();
                }
                printing.print(&front)?;
                if self.schedules {
                    console::print(&format!("\n{}", self.all_schedules()?.text()))?;
                }
            }
        }
        Ok(())
    }

    fn all_schedules(&self) -> Result<Table, Error> {
        let mut all =
            Table::new(["option".into()].into_iter().chain(self.plan.schedule(0)?.columns));
        for option in 0..self.plan.options().len() {
            self.plan
                .schedule(option)?
                .rows
                .into_iter()
                .for_each(|row| all.push([(option + 1).into()].into_iter().chain(row)));
        }
        Ok(all)
    }

    fn json(&self, run: serde_json::Value) -> Result<serde_json::Value, Error> {
        let (instance, plan) = (self.instance, self.plan);
        let solution = |(values, order): &(Vec<f64>, Sequence)| {
            let mut entry = json!({"values": values.iter().map(|&value| Cell::from(value).json()).collect_vec()});
            match order.machines() {
                [] => {
                    entry["sequence"] = order
                        .jobs()
                        .iter()
                        .map(|&job| instance.jobs()[job as usize].name.as_str())
                        .collect()
                }
                _ => entry["operations"] = sequence::write(instance, order).into(),
            }
            entry
        };
        let option = |(index, option): (usize, &(Vec<f64>, Sequence))| {
            let mut entry = solution(option);
            entry["recommended"] = (index == plan.recommended()).into();
            if plan.baseline().is_some() {
                entry["gain_percent"] = plan.gains(&option.0).into();
            }
            if self.schedules {
                entry["schedule"] = plan.schedule(index)?.json();
            }
            Ok::<_, Error>(entry)
        };
        let mut all = json!({"version": 1, "instance": instance.name(), "problem": instance.kind().name(), "objectives": self.objectives.iter().map(|objective| objective.name()).collect_vec()});
        run.as_object().into_iter().flatten().for_each(|(key, value)| all[key] = value.clone());
        plan.baseline().into_iter().for_each(|baseline| all["baseline"] = solution(baseline));
        all["front"] = plan.options().iter().enumerate().map(option).try_collect()?;
        Ok(all)
    }
}
