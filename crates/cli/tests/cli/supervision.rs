//! A program gets its CPU budget, no more and no less, and never outlives its study.

use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use serde_json::Value;

use crate::Place;
use crate::programs::{RECORD, STUDY, place_with, record};

fn is_running(place: &Place, id_file: &str) -> bool {
    let status = std::fs::read_to_string(format!("/proc/{}/stat", place.read(id_file).trim()));
    status.is_ok_and(|status| !status.contains(") Z "))
}

/// Waits for what must happen. The limit only keeps a failing test from hanging.
#[track_caller]
fn eventually(mut has_happened: impl FnMut() -> bool) {
    for _ in 0..6000 {
        if has_happened() {
            return;
        }
        std::thread::sleep(Duration::from_millis(10));
    }
    panic!("it never happened");
}

fn signal_group(signal: &str, leader: &Child) {
    let command = format!("kill -s {signal} -- -{}", leader.id());
    assert!(Command::new("sh").args(["-c", &command]).status().unwrap().success());
}

/// The study, started through another command such as `nohup`.
fn study_under(place: &Place, wrapper: &[&str], flags: &str) -> Command {
    let mut command = Command::new(wrapper[0]);
    command.args(&wrapper[1..]).arg(env!("CARGO_BIN_EXE_paretolab"));
    command.args(STUDY.split(' ').chain(flags.split(' '))).current_dir(place.path(""));
    command.stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

/// The study has only the program, with so many CPU seconds in all.
fn alone_with(script: &str, seconds: f64) -> Place {
    let place = place_with(script, "");
    let study = place.read("in/s.toml").replace("\"random\", ", "").replace("= 0.2", "= 0");
    place.write("in/s.toml", study.replace("= 0.1", &format!("= {seconds}")));
    place
}

/// A shell function that keeps busy until its process has used so many hundredths of a CPU second.
const WORK: &str = r#"work() {
  until=$1
  while read -r line </proc/self/stat; set -- $line; [ $((${14} + ${15})) -lt $until ]; do :; done
}"#;

#[test]
fn at_its_budget_it_is_stopped_with_all_that_it_started() {
    let busy = "sh -c 'echo $$ >$0; while :; do :; done'";
    let place = place_with(
        &format!("echo A B; (setsid {busy} detached &); {busy} child & printf 'B'; wait"),
        "",
    );
    place.run(STUDY);
    let record = record(&place);
    assert!(!is_running(&place, "in/child") && !is_running(&place, "in/detached"));
    assert!(record["cpu_seconds"].as_f64().unwrap() >= 0.3 && record["evaluations"].is_null());
    assert_eq!(record["trace"][0]["values"], serde_json::json!([6.0, 10.0]));
}

#[test]
fn one_that_waits_is_stopped_too() {
    let place = place_with("echo B A; sleep 1000", "");
    let warnings = String::from_utf8(place.output(STUDY).stderr).unwrap();
    assert!(warnings.contains("run 1 of `mine` on `shop`: it was waiting"), "{warnings}");
    assert_eq!(record(&place)["front"][0]["sequence"], "B A");
}

#[test]
fn one_that_waits_only_for_a_core_keeps_its_whole_budget() {
    let place = alone_with("echo A B; while :; do :; done", 0.15);
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let cores = status.split_once("Cpus_allowed_list:").unwrap().1.trim_start();
    let core = cores.split(|c: char| !c.is_ascii_digit()).next().unwrap();
    let mut study = study_under(&place, &["taskset", "-c", core], "--runs 24 --threads 24");
    assert!(study.output().unwrap().status.success());
    for run in 1..=24 {
        let stored = place.read(&RECORD.replace('1', &run.to_string()));
        let stored: Value = serde_json::from_str(&stored).unwrap();
        assert!(stored["record"]["cpu_seconds"].as_f64().unwrap() >= 0.15);
    }
}

#[test]
fn a_run_that_passes_its_budget_while_the_study_is_paused_is_made_again() {
    let overrun = "touch paused; kill -STOP $PPID; work 50; echo B A; kill -CONT $PPID";
    let place = alone_with(&format!("{WORK}\necho A B; [ -f paused ] || {{ {overrun}; }}"), 0.2);
    place.run(STUDY);
    assert!(place.path("in/paused").exists());
    assert_eq!(record(&place)["front"][0]["sequence"], "A B");
}

#[test]
fn a_pause_just_as_a_program_starts_does_not_hang_the_study() {
    let place = alone_with("echo A B", 100.0);
    let mut study = study_under(&place, &["env", "--default-signal"], "--runs 200 --threads 4");
    let mut study = study.process_group(0).spawn().unwrap();
    // Ctrl-Z and `fg` in quick turns, so that some fall within the start of a process.
    let turns = "while kill -s TSTP -- -$0; do sleep 0.001; kill -s CONT -- -$0; done 2>&-";
    let mut user = Command::new("sh").args(["-c", turns, &study.id().to_string()]).spawn().unwrap();
    eventually(|| study.try_wait().unwrap().is_some());
    assert!(study.wait().unwrap().success());
    user.wait().unwrap();
}

#[test]
fn children_count_though_nobody_waits_for_them() {
    // The shell becomes a parent that ignores SIGCHLD. Its children work in turn, 2 s in all.
    let child = "(flock 9; work 10; echo >>ended) 9>turn &";
    let script = format!(
        "{WORK}\necho A B; : >ended; for _ in $(seq 20); do {child} done\n\
         exec env --ignore-signal=CHLD sleep 1000"
    );
    let place = alone_with(&script, 0.5);
    place.run(STUDY);
    assert!(record(&place)["cpu_seconds"].as_f64().unwrap() >= 0.5);
    assert!(place.read("in/ended").lines().count() < 20);
}

#[test]
fn it_ends_with_all_that_it_started_however_the_study_dies() {
    let sleeper = "sh -c 'echo $$ >$0.id; mv $0.id $0; exec sleep 100'";
    // One child is known only by its process group, and one only by its environment.
    let script = format!(
        "echo $$ >leader; env -i {sleeper} child & (setsid {sleeper} detached &); while :; do :; done"
    );
    for signal in ["HUP", "QUIT", "KILL"] {
        let place = alone_with(&script, 100.0);
        let wrapper = ["env", "--default-signal", "prlimit", "--core=0"];
        let mut study = study_under(&place, &wrapper, "--runs 1").process_group(0).spawn().unwrap();
        let files = ["in/leader", "in/child", "in/detached"];
        eventually(|| files.iter().all(|file| place.path(file).exists()));
        signal_group(signal, &study);
        assert!(!study.wait().unwrap().success());
        eventually(|| !files.iter().any(|file| is_running(&place, file)));
        assert!(!place.path(RECORD).exists());
    }
}

#[test]
fn under_nohup_a_hangup_ends_nothing() {
    let place = alone_with("touch begun; until [ -f go ]; do sleep 0.01; done; echo A B", 100.0);
    let mut study = study_under(&place, &["nohup"], "--runs 1").process_group(0).spawn().unwrap();
    eventually(|| place.path("in/begun").exists());
    signal_group("HUP", &study);
    place.write("in/go", "");
    assert!(study.wait().unwrap().success() && place.path(RECORD).exists());
}

#[test]
fn a_signal_leaves_nothing_running() {
    for signal in ["-INT", "-TERM"] {
        let place = place_with("sleep 1000 & echo $! >id; mv id child; wait", "");
        let mut study = place.command(&format!("{STUDY} --budget-scale 1000")).spawn().unwrap();
        eventually(|| place.path("in/child").exists());
        Command::new("sh").args(["-c", &format!("kill {signal} {}", study.id())]).status().unwrap();
        assert_eq!(study.wait().unwrap().code(), Some(130));
        assert!(!is_running(&place, "in/child") && !place.path(RECORD).exists());
    }
}
