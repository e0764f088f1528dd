//! A study as a Slurm job array, and a report job that waits for it.

mod options;

use std::ffi::{OsStr, OsString};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};

use itertools::Itertools;
use paretolab_formats::{Error, Failure};

use self::options::Options;
use crate::folder::PLAN;
use crate::plan::Plan;
use crate::{Folder, Study};

/// A shard's limit over its time budget, and over a trial on this machine, which says less about a node.
const MARGIN_ON_BUDGET: f64 = 1.25;
const MARGIN_ON_TRIAL: f64 = 4.0;
const SPARE_MINUTES: f64 = 5.0;
const RUNS_REPORTED_A_MINUTE: f64 = 5000.0;
/// The names of the logs, with Slurm's placeholders for the ids of jobs and tasks.
const SHARD_LOG: &str = "shard-%A-%a";
const REPORT_LOG: &str = "report-%j";
/// Variables of `sbatch` that would make the report job an array, or hold up its submission.
const UNWANTED_VARIABLES: [&str; 2] = ["SBATCH_ARRAY_INX", "SBATCH_WAIT"];

/// The jobs that finish a study on a cluster whose nodes share the folder and the program.
pub struct Slurm<'a> {
    study: &'a Study,
    folder: PathBuf,
    /// The program and the folder, as words for the shell.
    program: String,
    place: String,
    array: Job,
    report: Job,
}

struct Job {
    options: Vec<String>,
    script: String,
}

/// A word that the shell takes as it is.
fn quoted(word: &str) -> String {
    format!("'{}'", word.replace('\'', r"'\''"))
}

fn shell_word(name: impl AsRef<OsStr>) -> Result<String, Error> {
    let refusal = || {
        Error::new("its name is not Unicode, or holds a line break", "choose another name")
            .in_file(Path::new(&name))
    };
    name.as_ref()
        .to_str()
        .filter(|text| !text.contains(['\r', '\n']))
        .map(quoted)
        .ok_or_else(refusal)
}

fn run_count(plan: &Plan) -> f64 {
    (plan.instances.len() * plan.algorithms.len()) as f64 * f64::from(plan.runs)
}

/// The minutes for the longest shard. The tasks follow the `stored` plan, which may hold more than the study.
fn time_limit(study: &Study, stored: &Plan, shards: usize) -> Result<f64, Error> {
    let timing = study.measured_timing().ok_or_else(|| {
        Error::new(
            "a run of so many evaluations is a program's, or takes too long to time here, so the tasks' time limit is unknown",
            "time the slowest run with `paretolab solve`, and give a limit for a whole shard, as in -- --time=4:00:00",
        )
    })?;
    let seconds =
        study.shards(shards).into_iter().map(|shard| shard.into_iter().map(&timing).sum());
    let longest = seconds.fold(0.0, f64::max) * run_count(stored) / run_count(&study.plan);
    let is_timed = study.plan.budget.seconds(&*study.problems[0]).is_some();
    Ok((longest * if is_timed { MARGIN_ON_BUDGET } else { MARGIN_ON_TRIAL } / 60.0).ceil()
        + SPARE_MINUTES)
}

impl<'a> Slurm<'a> {
    /// Plans `shards` tasks that call `program`. The user's `options` go to `sbatch`, and win over ours.
    /// The tasks start the study's programs, so [`Study::check_commands`] comes first.
    pub fn new(
        study: &'a Study,
        folder: &Path,
        shards: usize,
        program: &Path,
        options: &'a [String],
    ) -> Result<Self, Failure> {
        let stored = Folder::preview(folder, &study.plan)?;
        if stored.has_own_problems() {
            return Err(Error::new(
                "the tasks cannot run problems of your own, which only your program can price",
                "start that program in each task, with a shard of its own",
            )
            .into());
        }
        let folder = std::path::absolute(folder)?;
        let shards = shards.max(1);
        let options = Options::new(options, shards)?;
        let program = shell_word(program)?;
        let place = shell_word(&folder)?;
        // Slurm joins a log's name to the folder, and then expands `%` and `\` in all of it.
        let is_expanded = place.contains('%') || folder.to_string_lossy().contains('\\');
        if is_expanded && options.has_relative_log && !options.has_chdir {
            let cause = "Slurm cannot put a log in a folder whose path holds % or \\";
            return Err(Error::new(cause, "leave out --output and --error, or rename the folder")
                .in_file(&folder)
                .into());
        }
        let logging = |by_slurm: &str, by_shell: &str| match is_expanded && !options.has_output {
            true => {
                format!("#SBATCH --output=/dev/null\nexec >{place}/\"logs/{by_shell}.log\" 2>&1")
            }
            false => format!("#SBATCH --output=logs/{by_slurm}.log"),
        };
        let limit = match options.has_time || std::env::var_os("SBATCH_TIMELIMIT").is_some() {
            true => String::new(),
            false => format!("#SBATCH --time={}\n", time_limit(study, &stored, shards)?),
        };
        let is_named = |label: &str| study.plan.programs().any(|own| own.0 == label);
        if stored.programs().any(|(label, _)| !is_named(label)) {
            return Err(Error::new(
                "its plan also holds programs, which this study does not name and the tasks would start",
                "submit the folder itself, with --allow-commands",
            )
            .in_file(&folder)
            .into());
        }
        let permission = if stored.programs().next().is_some() { " --allow-commands" } else { "" };
        let array = format!(
            "#!/bin/sh\n#SBATCH --job-name=paretolab\n#SBATCH --array=1-{shards}\n{limit}{}\n\
             exec {program} study {} --out {place}{permission} --shard \"$SLURM_ARRAY_TASK_ID/{shards}\" --threads \"${{SLURM_CPUS_PER_TASK:-1}}\"\n",
            logging(SHARD_LOG, "shard-$SLURM_ARRAY_JOB_ID-$SLURM_ARRAY_TASK_ID"),
            shell_word(folder.join(PLAN))?,
        );
        let report = format!(
            "#!/bin/sh\n#SBATCH --job-name=paretolab-report\n#SBATCH --time={}\n{}\nexec {program} report {place}\n",
            (run_count(&stored) / RUNS_REPORTED_A_MINUTE).ceil() + 2.0 * SPARE_MINUTES,
            logging(REPORT_LOG, "report-$SLURM_JOB_ID"),
        );
        let job = |script: String, log: &str, theirs: &[String]| {
            let mut ours = vec!["--parsable".into(), format!("--chdir={}", folder.display())];
            // The script names its log from the working folder, which the user's --chdir moves.
            if options.has_chdir && !is_expanded {
                ours.push(format!("--output={}/logs/{log}.log", folder.display()));
            }
            Job { options: [&ours, theirs].concat(), script }
        };
        let array = job(array, SHARD_LOG, &options.for_array);
        let report = job(report, REPORT_LOG, &options.for_report);
        Ok(Self { study, folder, program, place, array, report })
    }

    /// A shell script that does what [`submit`](Self::submit) does once the folder is set up, and
    /// stops with a message before that.
    pub fn script(&self) -> String {
        let advice = "The study folder is not set up: run paretolab study with --prepare first.";
        self.script_with(&format!(
            "[ -f {}/{PLAN} ] || {{ echo '{advice}' >&2; exit 1; }}",
            self.place
        ))
    }

    /// As [`script`](Self::script), and it first sets the folder up by `paretolab study ARGUMENTS --prepare`.
    #[doc(hidden)]
    pub fn script_after(&self, arguments: &[OsString]) -> Result<String, Failure> {
        let here = shell_word(std::env::current_dir()?)?;
        let arguments: Vec<String> = arguments.iter().map(shell_word).try_collect()?;
        let Self { program, place, .. } = self;
        Ok(self.script_with(&format!(
            "cd {here}\n{program} study {} --out {place} --prepare",
            arguments.join(" ")
        )))
    }

    fn script_with(&self, preparation: &str) -> String {
        let call = |job: &Job| {
            format!("sbatch {}", job.options.iter().map(|option| quoted(option)).join(" "))
        };
        format!(
            "#!/bin/sh\nset -e\n{preparation}\nmkdir -p {}/logs\nunset {}\narray=$({} <<'END'\n{}END\n)\n\
             {} --dependency=\"afterany:${{array%%;*}}\" <<'END'\n{}END\n",
            self.place,
            UNWANTED_VARIABLES.join(" "),
            call(&self.array),
            self.array.script,
            call(&self.report),
            self.report.script
        )
    }

    /// Sets the folder up and submits both jobs. Returns the ids of the array and the report job.
    pub fn submit(&self) -> Result<[String; 2], Failure> {
        self.study.prepare(&self.folder)?;
        std::fs::create_dir_all(self.folder.join("logs"))?;
        let (array, _) = self.array.submit(None)?;
        // After any end, so that a cancelled task still leaves a report of what is missing.
        let report = self.report.submit(Some(format!("--dependency=afterany:{array}")));
        let (report, status) = report.map_err(|error| {
            io::Error::other(format!(
                "job array {array} is submitted, but its report job is not: {error}"
            ))
        })?;
        if !status.success() {
            let cause = format!(
                "job array {array} and report job {report} were submitted, but the report job failed or was cancelled ({status})"
            );
            let fix = format!(
                "read the logs, by default in {}, and submit again",
                self.folder.join("logs").display()
            );
            return Err(io::Error::other(Error::new(cause, fix)).into());
        }
        Ok([array, report])
    }
}

impl Job {
    /// Returns its id, and the status of `sbatch`, which with `--wait` is that of the job.
    fn submit(&self, dependency: Option<String>) -> io::Result<(String, ExitStatus)> {
        let mut command = Command::new("sbatch");
        command.args(&self.options).args(dependency);
        for variable in UNWANTED_VARIABLES {
            command.env_remove(variable);
        }
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().map_err(|error| match error.kind() {
            ErrorKind::NotFound => io::Error::other(
                Error::new("`sbatch` was not found", "run this on a login node of a Slurm cluster, or use --shard I/N with another scheduler"),
            ),
            _ => io::Error::other(format!("`sbatch` cannot be started: {error}")),
        })?;
        // An sbatch that refuses its options never reads the script, and its own words say more.
        child.stdin.take().map(|mut input| input.write_all(self.script.as_bytes()));
        let output = child.wait_with_output()?;
        let printed = String::from_utf8_lossy(&output.stdout);
        let is_id = |word: &&str| word.parse::<u64>().is_ok();
        let id = printed
            .lines()
            .filter_map(|line| line.trim().split([';', ' ']).find(is_id))
            .next_back();
        let waits = self.options.iter().any(|option| option == "--wait");
        let id = id.filter(|_| output.status.success() || waits);
        id.map(|id| (id.into(), output.status))
            .ok_or_else(|| refusal(String::from_utf8_lossy(&output.stderr).trim()))
    }
}

fn refusal(complaint: &str) -> io::Error {
    let fix = match complaint.contains("Invalid job array specification") {
        true => {
            "ask for fewer shards than the cluster's MaxArraySize, which `scontrol show config` gives"
        }
        false => "pass what the cluster asks for after `--`, as in -- --partition=short",
    };
    io::Error::other(Error::new(format!("`sbatch` refused the job: {complaint}"), fix))
}
