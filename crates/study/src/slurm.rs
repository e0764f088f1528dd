//! A study as a Slurm job array, and a report job that waits for it.

use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use itertools::Itertools;
use paretolab_formats::Failure;

use crate::folder::PLAN;
use crate::runner::REFERENCE_TIME;
use crate::{Folder, Study};

/// The jobs that finish a study on a cluster whose nodes share the folder and the program.
pub struct Slurm<'a> {
    study: &'a Study,
    folder: PathBuf,
    options: &'a [String],
    array: String,
    report: String,
}

/// A word that the shell takes as it is.
fn quoted(word: &str) -> String {
    format!("'{}'", word.replace('\'', r"'\''"))
}

impl<'a> Slurm<'a> {
    /// Plans `shards` tasks that call `program`. The user's `options` go to `sbatch`, and win over ours.
    pub fn new(
        study: &'a Study,
        folder: &Path,
        shards: usize,
        program: &Path,
        options: &'a [String],
    ) -> Result<Self, Failure> {
        let stored = Folder::preview(folder, &study.plan)?;
        let folder = std::path::absolute(folder)?;
        let word = |path: &Path| {
            let refusal = || {
                paretolab_formats::Error::new(
                    "its name is not Unicode, or holds a line break",
                    "choose another name",
                )
                .in_file(path)
            };
            path.to_str()
                .filter(|text| !text.contains(['\r', '\n']))
                .map(quoted)
                .ok_or_else(refusal)
        };
        let (program, place) = (word(program)?, word(&folder)?);
        let (timing, units) = (study.timing(), study.shards(shards.max(1)));
        let seconds = |&unit: &crate::plan::Unit| {
            if unit.algorithm.is_some() { timing(unit) } else { REFERENCE_TIME.as_secs_f64() }
        };
        let longest =
            units.iter().map(|shard| shard.iter().map(seconds).sum::<f64>()).fold(0.0, f64::max);
        // The tasks follow the folder's plan, which may hold more than this study.
        let runs = |plan: &crate::plan::Plan| {
            (plan.instances.len() * plan.algorithms.len()) as f64 * f64::from(plan.runs)
        };
        // A trial on this machine says less about a node than a time budget does.
        let margin =
            if study.plan.budget.seconds(&study.instances[0]).is_some() { 1.25 } else { 4.0 };
        let minutes = (longest * margin * runs(&stored) / runs(&study.plan) / 60.0).ceil() + 5.0;
        let script = |lines: &[String], command: String| {
            format!(
                "#!/bin/sh\n{}exec {program} {command}\n",
                lines.iter().map(|line| format!("#SBATCH {line}\n")).join("")
            )
        };
        let array = script(
            &[
                "--job-name=paretolab".into(),
                format!("--array=1-{}", units.len()),
                format!("--time={minutes}"),
                "--output=logs/shard-%A-%a.log".into(),
            ],
            format!(
                "study {} --out {place} --shard \"$SLURM_ARRAY_TASK_ID/{}\" --threads \"${{SLURM_CPUS_PER_TASK:-1}}\"",
                word(&folder.join(PLAN))?,
                units.len()
            ),
        );
        let report = script(
            &[
                "--job-name=paretolab-report".into(),
                format!("--time={}", (runs(&stored) / 5000.0).ceil() + 10.0),
                "--output=logs/report-%j.log".into(),
            ],
            format!("report {place}"),
        );
        Ok(Self { study, folder, options, array, report })
    }

    /// A shell script that does what [`submit`](Self::submit) does once the folder is set up.
    pub fn script(&self) -> String {
        let options: String = [self.chdir()]
            .iter()
            .chain(self.options)
            .map(|option| format!(" {}", quoted(option)))
            .collect();
        format!(
            "#!/bin/sh\nset -e\narray=$(sbatch --parsable{options} <<'END'\n{}END\n)\nsbatch --parsable{options} --dependency=\"afterany:${{array%%;*}}\" <<'END'\n{}END\n",
            self.array, self.report
        )
    }

    fn chdir(&self) -> String {
        format!("--chdir={}", self.folder.display())
    }

    /// Sets the folder up and submits both jobs. Returns the ids of the array and the report job.
    pub fn submit(&self) -> Result<[String; 2], Failure> {
        self.study.prepare(&self.folder)?;
        std::fs::create_dir_all(self.folder.join("logs"))?;
        let array = self.sbatch(&self.array, None)?;
        // After any end, so that a cancelled task still leaves a report of what is missing.
        let report = self.sbatch(&self.report, Some(format!("--dependency=afterany:{array}")));
        let report = report.map_err(|error| {
            io::Error::other(format!(
                "job array {array} is submitted, but its report job is not: {error}"
            ))
        })?;
        Ok([array, report])
    }

    fn sbatch(&self, script: &str, dependency: Option<String>) -> io::Result<String> {
        let mut command = Command::new("sbatch");
        command.args(["--parsable", &self.chdir()]).args(self.options).args(dependency);
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().map_err(|error| match error.kind() {
            ErrorKind::NotFound => io::Error::other("`sbatch` was not found\n  fix: run this on a login node of a Slurm cluster, or use --shard I/N with another scheduler"),
            _ => io::Error::other(format!("`sbatch` cannot be started: {error}")),
        })?;
        // An sbatch that refuses its options never reads the script, and its own words say more.
        child.stdin.take().map(|mut input| input.write_all(script.as_bytes()));
        let output = child.wait_with_output()?;
        let (printed, complaint) =
            (String::from_utf8_lossy(&output.stdout), String::from_utf8_lossy(&output.stderr));
        let id = printed
            .lines()
            .filter_map(|line| {
                line.trim().split([';', ' ']).find(|word| word.parse::<u64>().is_ok())
            })
            .next_back();
        id.filter(|_| output.status.success()).map(Into::into).ok_or_else(|| {
            io::Error::other(format!("`sbatch` refused the job: {}\n  fix: pass what the cluster asks for after `--`, as in -- --partition=short", complaint.trim()))
        })
    }
}
