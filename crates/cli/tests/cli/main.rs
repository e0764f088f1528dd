//! Tests that run the real binary.

mod choosing;
mod conformance;
mod conventions;
mod export;
mod failed_runs;
mod figures;
mod fronts;
mod limits;
mod listing;
mod lost_work;
mod mappings;
mod next_day;
mod open;
mod paper_tables;
mod planner;
#[cfg(target_os = "linux")]
mod programs;
mod real_shops;
mod released_files;
mod result_files;
mod result_tables;
mod scoring;
mod sheets;
#[cfg(unix)]
mod slurm;
mod studies;
#[cfg(target_os = "linux")]
mod supervision;
mod totals;
mod tuning;
mod verdict;
mod work_lists;

use std::path::PathBuf;
use std::process::{Command, Output, Stdio};

use serde_json::Value;

/// An empty folder to run commands in. Their words are split at spaces, and `~` is a space within one.
struct Place(tempfile::TempDir);

impl Place {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
        self
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    fn command(&self, line: &str) -> Command {
        let shared = || std::env::var("PARETOLAB_CONFORMANCE").expect("set PARETOLAB_CONFORMANCE");
        let word = |word: &str| match word.split_once('/') {
            Some(("DATA", rest)) => format!("{}/{rest}", shared()),
            Some(("CRATE", rest)) => format!("{}/{rest}", env!("CARGO_MANIFEST_DIR")),
            _ => word.replace('~', " "),
        };
        let mut command = Command::new(env!("CARGO_BIN_EXE_paretolab"));
        command
            .current_dir(self.0.path())
            .args(line.split(' ').map(word))
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command
    }

    fn output(&self, line: &str) -> Output {
        self.command(line).output().unwrap()
    }

    #[track_caller]
    fn run(&self, line: &str) -> String {
        let output = self.output(line);
        assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }

    #[track_caller]
    fn json(&self, line: &str) -> Value {
        serde_json::from_str(&self.run(&format!("{line} --format json"))).unwrap()
    }

    #[track_caller]
    fn front(&self, line: &str) -> Vec<Vec<f64>> {
        self.json(line)["front"]
            .as_array()
            .unwrap()
            .iter()
            .map(|point| serde_json::from_value(point["values"].clone()).unwrap())
            .collect()
    }

    #[track_caller]
    fn refuses(&self, line: &str, words: &[&str]) {
        let output = self.output(line);
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(
            output.status.code() == Some(2) && words.iter().all(|word| message.contains(word)),
            "{line} should name {words:?}: {message}"
        );
    }
}
