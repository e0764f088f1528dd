//! Submissions to a stand-in for `sbatch`. `scripts/test-slurm.sh` tries the real one.

use std::os::unix::fs::symlink;
use std::process::Output;

use crate::Place;

/// Submits a study to an `sbatch` that notes its arguments, and answers `--wait` with this script.
fn submit(place: &Place, options: &str, on_wait: &str) -> Output {
    let study = "version = 1\ninstances = [\"taillard:1\"]\nalgorithms = [\"random\"]\nruns = 1\nbudget = { seconds = 1 }\n";
    place.write("s.toml", study).write("on-wait.sh", on_wait);
    // A script that was written a moment ago may be refused as busy, so it is a link to a fixture.
    let fixture = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/sbatch.sh");
    symlink(fixture, place.path("sbatch")).unwrap();
    let mut command = place.command(&format!("study s.toml --out out --slurm 1 -- {options}"));
    command.env("PATH", place.path("")).output().unwrap()
}

#[test]
fn a_report_job_that_fails_is_told_from_one_that_is_refused() {
    for (on_wait, words) in [
        (
            "echo 8; exit 3",
            "job array 7 and report job 8 were submitted, but the report job failed",
        ),
        ("echo no account >&2; exit 1", "`sbatch` refused the job: no account"),
    ] {
        let output = submit(&Place::new(), "--wait", on_wait);
        let message = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.code() == Some(1) && message.contains(words), "{message}");
    }
    assert!(submit(&Place::new(), "--wait", "echo 8").status.success());
}

#[test]
fn the_logs_stay_in_the_study_folder_wherever_the_jobs_work() {
    for option in ["--chdir=/scratch", "--chd /scratch", "-D /scratch", "-HD/scratch"] {
        let place = Place::new();
        assert!(submit(&place, option, "").status.success());
        let logs = place.path("out/logs").canonicalize().unwrap();
        let calls = place.read("calls");
        for log in ["shard-%A-%a.log", "report-%j.log"] {
            assert!(calls.contains(&format!("--output={}", logs.join(log).display())), "{calls}");
        }
        assert_eq!(calls.matches("--chdir=/scratch").count(), 2, "{calls}");
    }
}
